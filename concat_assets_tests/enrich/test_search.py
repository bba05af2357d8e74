from concat_assets_tests.builders import concat, record
from concat_assets_tests.enrich.services import Assigned, isni, item
from concat_assets_tests.updates.consortium import write_file

STUS = "200 #1 $aСтус$gВасиль Семенович"


def cluster(consortium, *clusters):
    """As an earlier build left them. Each cluster is a string of LIBRARY:RECORD_ID."""
    rows = [(*name.split(":"), f"A{n}") for n, names in enumerate(clusters) for name in names.split()]
    consortium.rows(
        "INSERT INTO clusters (library, record_id, union_id) SELECT unnest(?), unnest(?), unnest(?)",
        *map(list, zip(*rows, strict=True)),
    )


def suggestions(consortium):
    return consortium.rows("SELECT record_id, value, reason FROM identifier_suggestions ORDER BY ALL")


def test_a_hit_needs_more_than_the_name_and_a_cataloguer_settles_the_rest(consortium, services):
    services.wikidata.load(
        item("Q1", {"uk": "Василь Стус"}, 1938, more='wdt:P800 [ rdfs:label "Зимові дерева"@uk ]'),
        item("Q2", {"uk": "Василь Стус"}, 1938, kind="Q11424"),
    )
    consortium.load(
        "kyiv", [f"{STUS}$f1938-"], [STUS, "810 ## $aЗимові дерева. Брюссель, 1970"], [STUS], [STUS]
    )
    cluster(consortium, "kyiv:1", "kyiv:2", "kyiv:3", "kyiv:4")
    assert consortium.enrich()["verified"] == 2
    assert suggestions(consortium) == [(n, "Q1", "nothing but the name agrees") for n in "34"]
    for name, verdict in (("kyiv:3", "same"), ("kyiv:4", "different")):
        consortium.project.store.decisions.add("identifier", verdict, name, "wikidata:Q1", "tester")
    consortium.enrich()
    assert [consortium.identifiers(n) for n in "1234"] == [{"wikidata:Q1": "verified"}] * 3 + [{}]
    assert suggestions(consortium) == []


def test_a_linked_book_backs_a_hit_unless_anyone_could_have_written_it(consortium, services):
    works = 'wdt:P800 [ rdfs:label "The Merry Cemetery"@en ], [ rdfs:label "Вибрані твори"@uk ]'
    services.wikidata.load(item("Q1", {"uk": "Василь Стус"}, more=works))
    consortium.load("kyiv", [STUS], [STUS])
    cluster(consortium, "kyiv:1", "kyiv:2")
    consortium.enrich()
    usage = "('kyiv', '1', ['merry cemetery']), ('kyiv', '2', ['vibrani tvori'])"
    consortium.rows(f"INSERT INTO authority_usage (library, record_id, titles) VALUES {usage}")
    consortium.enrich()
    assert [consortium.identifiers(n) for n in "12"] == [{"wikidata:Q1": "verified"}, {}]


def test_of_two_good_hits_neither_is_taken(consortium, services):
    services.wikidata.load(item("Q1", {"uk": "Василь Стус"}, 1938), item("Q2", {"uk": "Стус Василь"}))
    consortium.load("kyiv", [f"{STUS}$f1938-"])
    cluster(consortium, "kyiv:1")
    assert consortium.enrich()["identifiers"] == 0
    assert suggestions(consortium) == [
        ("1", "Q1", "the year of birth agrees, but 2 people of this name fit"),
        ("1", "Q2", "2 people of this name fit"),
    ]


def test_isni_is_searched_when_wikidata_has_nobody(consortium, services):
    crowd = [Assigned(isni(n), "Smith", "John", f"{1900 + n}-") for n in range(2, 14)]
    services.isni.assigned = [Assigned(isni(1), "Stus", "Vasyl", "1938-1985"), *crowd]
    consortium.load("kyiv", [f"{STUS}$f1938-", "700 #1 $aStus$gVasyl"], ["200 #1 $aSmith$gJohn$f1902-"])
    cluster(consortium, "kyiv:1", "kyiv:2")
    consortium.enrich()
    assert [consortium.identifiers(n) for n in "12"] == [{f"isni:{isni(1)}": "verified"}, {}]
    assert consortium.rows("SELECT spent FROM outside_budgets WHERE service = 'isni'") == [(20,)]


def test_one_search_a_cluster_the_most_used_first_and_none_where_a_library_has_an_id(consortium, services):
    names = ["Стус$gВасиль", "Драч$gІван$f1936-", "Костенко$gЛіна", "Франко$bІ."]
    consortium.configure(services, searches_per_day=1, isni_per_day=0)
    consortium.load("kyiv", *([f"200 #1 $a{name}"] for name in names))
    consortium.load("lviv", ["200 #1 $aДрач$gИван"], ["035 ## $a(viaf)11", "200 #1 $aКостенко$gЛіна"])
    assert consortium.enrich()["awaiting clusters"] == 3
    assert services.requests == 0

    cluster(consortium, "kyiv:1", "kyiv:2 lviv:1", "kyiv:3 lviv:2", "kyiv:4")
    consortium.rows(
        "INSERT INTO authority_usage (library, record_id, books) VALUES ('kyiv', '1', 9), ('kyiv', '2', 3)"
    )
    asked = "SELECT questions FROM outside_replies WHERE questions[1] LIKE 'name:%' ORDER BY reply"
    consortium.enrich("lviv")
    assert consortium.rows(asked) == [(["name:ukr|Стус|Василь"],)]
    consortium.configure(services, isni_per_day=0)
    consortium.enrich("kyiv")
    assert consortium.rows(asked)[1:] == [(["name:ukr|Драч|Іван"],)]


def test_the_first_run_builds_again_to_search_for_names(consortium, services):
    services.wikidata.load(item("Q1", {"uk": "Василь Стус"}, 1938))
    for library in ("kyiv", "lviv"):
        write_file(consortium.config.with_name(f"{library}.xml"), [record("001 1", f"{STUS}$f1938-")])
    result = concat("run", "--config", consortium.config)
    assert result.returncode == 0, result.stderr
    assert "(WIKIDATA)Q1" in (consortium.project.store.export / "authorities.xml").read_text()
