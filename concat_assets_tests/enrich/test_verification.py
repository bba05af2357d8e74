from concat_assets.marc.columns import fields_of
from concat_assets.store.tables.enriched import OUTSIDE_FIELDS
from concat_assets_tests.enrich.services import Assigned, isni, item
from concat_assets_tests.harvest.server import Response

FRANKO = "200 #1 $aФранко$gІван$f1856-1916"
LABELS = {"uk": "Іван Франко", "ru": "Иван Яковлевич Франко", "en": "Ivan Franko"}


def added(consortium, record_id="1"):
    with consortium.project.store.open() as db:
        rows = db.read(OUTSIDE_FIELDS).filter(record_id=record_id)
    return sorted(str(field) for fields in fields_of(rows["fields"]) for field in fields)


def test_a_verified_identifier_brings_the_others_and_the_facts(consortium, services):
    facts = 'wdt:P21 wd:Q6581097 ; wdt:P1412 [ wdt:P220 "deu" ] ; wdt:P27 [ wdt:P297 "UA" ], wd:Q28513'
    site = "https://uk.wikipedia.org/"
    services.wikidata.load(
        item(
            "Q1", LABELS, "1856-08-27", 1916, {"uk": "Вічний революціонер"}, facts, P213=isni(1), P7029="77"
        ),
        f"<{site}wiki/F> schema:about wd:Q1 ; schema:isPartOf <{site}> .",
    )
    services.isni.assigned = [Assigned(isni(1), "Franko", "Ivan Iakovych", "1856-1916", lc="n 50-25165")]
    consortium.load("kyiv", ["035 ## $a(wikidata)Q1", FRANKO])
    assert consortium.enrich()["pending"] == 0
    expected = ["wikidata:Q1", f"isni:{isni(1)}", "nlr:77", "lc:n50025165"]
    assert consortium.identifiers() == dict.fromkeys(expected, "verified")
    assert added(consortium) == [
        "101 ## $ager",
        "102 ## $aUA",
        "104 ## $ad18560827 $bd1916     ",
        "120 ## $aba",
        "700 #1 $7ca0yba0y$8ukreng$aFranko$bI. I.$gIvan Iakovych$f1856-1916",
        "700 #1 $7ca0yca0y$8ukrrus$aФранко$bИ. Я.$gИван Яковлевич$f1856-1916",
        f"856 4# $u{site}wiki/F$zWikipedia",
    ]
    assert consortium.rows("SELECT tag FROM outside_headings WHERE heading ILIKE '%революціонер%'") == [
        ("400",)
    ]


def test_a_namesake_or_a_thing_refutes_an_identifier(consortium, services):
    services.wikidata.load(item("Q1", LABELS, 1962, P213=isni(1)), item("Q2", LABELS, kind="Q11424"))
    services.isni.assigned = [Assigned(isni(1), "Franko", "Ivan")]
    consortium.load("kyiv", [f"010 ## $a{isni(1)}", "035 ## $a(wikidata)Q2", "035 ## $a(viaf)55", FRANKO])
    consortium.enrich()
    assert consortium.identifiers() == {
        f"isni:{isni(1)}": "refuted",
        "wikidata:Q2": "refuted",
        "viaf:55": "unverified",
    }
    assert consortium.rows("SELECT note FROM isni_enriched") == [
        ("it belongs to Ivan Franko (1962-), Wikidata Q1, and the dates conflict",)
    ]
    assert (added(consortium), consortium.rows("FROM outside_headings")) == ([], [])
    assert not services.viaf.requests


def test_wikidata_is_asked_for_merged_numbers_and_bridges_to_isnis_latin_names(consortium, services):
    services.wikidata.load(item("Q1", {"uk": "Леся Українка", "en": "Larysa Kosach"}, P213=isni(3)))
    services.isni.assigned = [
        Assigned(isni(2), "Kosach", "Larysa", merged=(isni(1), isni(3)), lc="n80000001")
    ]
    consortium.load("kyiv", [f"010 ## $a{isni(1)}", "200 #0 $aЛеся Українка"])
    consortium.enrich()
    assert consortium.identifiers() == {
        f"isni:{isni(1)}": "superseded",
        **dict.fromkeys([f"isni:{isni(2)}", "wikidata:Q1", "lc:n80000001"], "verified"),
    }


def test_a_redirected_item_is_replaced(consortium, services):
    services.wikidata.load(item("Q1", LABELS), "wd:Q2 owl:sameAs wd:Q1 .")
    consortium.load("kyiv", ["035 ## $a(wikidata)Q2", FRANKO])
    consortium.enrich()
    assert consortium.identifiers() == {"wikidata:Q2": "superseded", "wikidata:Q1": "verified"}


def test_a_pen_name_with_its_own_record_takes_nothing_from_the_writers_item(consortium, services):
    services.wikidata.load(item("Q1", {"uk": "Олена Вентцель"}, aliases={"uk": "Ірина Грекова"}, P214="11"))
    writer, pen_name = "#1 $aВентцель$gОлена", "#1 $aГрекова$gІрина"
    consortium.load(
        "kyiv",
        ["035 ## $a(viaf)11", f"200 {pen_name}", f"500 {writer}"],
        ["035 ## $a(wikidata)Q1", f"200 {writer}", f"500 {pen_name}"],
    )
    consortium.enrich()
    assert consortium.identifiers("1") == {"viaf:11": "verified"}
    assert consortium.rows("SELECT record_id, entry_element FROM outside_headings") == [("2", "Вентцель")]


def test_a_swap_needs_more_than_the_order_of_a_label(consortium, services):
    services.wikidata.load(item("Q1", {"uk": "Франко Іван"}), item("Q2", {"uk": "Франко Іван Якович"}))
    swapped = ["200 #1 $aІван$gФранко", "400 #1 $aФранко$gІван", "400 #1 $aІван$gМирон", "500 #1 $aГук$gЛев"]
    consortium.load("kyiv", ["035 ## $a(wikidata)Q1", *swapped], ["035 ## $a(wikidata)Q2", *swapped])
    consortium.enrich()
    sql = """SELECT list(entry_element ORDER BY field_index) FROM current_headings
             GROUP BY record_id ORDER BY record_id"""
    assert consortium.rows(sql) == [
        (["Іван", "Франко", "Іван", "Гук"],),
        (["Франко", "Франко", "Мирон", "Гук"],),
    ]


def test_a_label_confirms_a_language_and_a_missing_one_changes_none(consortium, services):
    services.wikidata.load(
        item("Q1", {"uk": "Антон Чехов", "ru": "Антон Чехов"}), item("Q2", {"ru": "Антон Чехов"})
    )
    chekhov = "200 #1 $8ukrukr$aЧехов$gАнтон"
    consortium.load("kyiv", ["035 ## $a(wikidata)Q1", chekhov], ["035 ## $a(wikidata)Q2", chekhov])
    consortium.enrich()
    sql = "SELECT language, language_certain FROM current_headings ORDER BY record_id"
    assert consortium.rows(sql) == [("ukr", True), ("ukr", False)]


def test_viaf_is_asked_when_its_address_is_set_and_within_its_budget(consortium, services):
    cluster = """{"ns1:VIAFCluster": {"ns1:viafID": 12, "ns1:nameType": "Personal", "ns1:birthDate": 1856,
        "ns1:deathDate": 0, "ns1:sources": {"ns1:source": {"content": "DNB|118535021"}}, "ns1:mainHeadings":
        {"ns1:mainHeadingEl": {"ns1:datafield": {"ns1:subfield":
        {"code": "a", "content": "Franko, Ivan,"}}}}}}"""
    services.viaf.replies = {"11": Response(status=301, headers={"Location": "/12"}), "12": Response(cluster)}
    consortium.configure(services, viaf_url=services.viaf.url, viaf_per_day=2)
    consortium.load("kyiv", *([f"035 ## $a(viaf){n}", FRANKO] for n in (11, 22, 33)))
    assert consortium.enrich()["pending"] == 1
    assert consortium.identifiers() == {
        "viaf:11": "superseded",
        "viaf:12": "verified",
        "gnd:118535021": "verified",
    }
    assert [request.path for request in services.viaf.requests] == ["/11", "/12", "/22"]


def test_a_cataloguers_word_overrules_the_services_and_needs_none(consortium, services):
    services.wikidata.load(item("Q1", LABELS), item("Q2", {"uk": "Джеджалик"}, P214="11"))
    consortium.load("kyiv", ["035 ## $a(wikidata)Q1", FRANKO])
    decisions = consortium.project.store.decisions
    decisions.add("identifier", "different", "kyiv:1", "wikidata:Q1", "tester")
    decisions.add("identifier", "same", "kyiv:1", "wikidata:Q2", "tester")
    consortium.enrich()
    decided = {"wikidata:Q1": "refuted", "wikidata:Q2": "verified"}
    assert consortium.identifiers() == {**decided, "viaf:11": "verified"}
    consortium.configure()
    consortium.enrich()
    assert consortium.identifiers() == decided
    assert consortium.rows("FROM outside_headings") == []
