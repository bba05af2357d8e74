import polars as pl
import pytest

from concat_assets.catalog.linking.likeness import book_likeness
from concat_assets_tests.catalog.linking.network import Network, book, person

PETRENKO = "$aПетренко$gВасиль"
PHYSICS = ("606 ## $aКвантова оптика", "675 ## $a535.14", "701 #1 $aГнатюк$gОстап")
BEES = ("606 ## $aБджільництво", "675 ## $a638.1")
KYIV = [
    person("physicist", f"{PETRENKO}$f1927-"),
    person("beekeeper", f"{PETRENKO}$f1962-"),
    person("heidegger", "$aГайдеґґер$gМартін$f1889-1976"),
    person("kostenko", "$aКостенко$gЛіна Василівна"),
    person("stevens", "$aStevens$gWallace"),
    person("brook", "$aBrook$gKelly"),
    person("cited", "$aМороз$gІгор$f1950-", "810 ## $aГідрологія Дністровського лиману, 1999"),
    person("uncited", "$aМороз$gІгор$f1970-"),
    book("p1", "Лазерна спектроскопія", f"700 #1 $3physicist{PETRENKO}", *PHYSICS),
    book("b1", "Пасіка взимку", f"700 #1 $3beekeeper{PETRENKO}", *BEES),
    book("b2", "Пасіка влітку", f"700 #1 $3beekeeper{PETRENKO}", *BEES),
    book("b3", "Пасіка восени", f"700 #1 $3beekeeper{PETRENKO}", *BEES),
    book("novel", "Маруся Чурай", "700 #1 $3kostenko$aКостенко$bЛ. В.", year=1979),
    book("film", "House of nine", "702 #1 $3brook$aBrook$gKelly", "702 #1 $aBrook$gClaudio"),
    book("kyiv-new", "Вірші", "700 #1 $aЖадан$bС. В.$gСергій Вікторович$f1974-"),
]
LVIV = [
    person("colleague", "$aБортник$gІван"),
    book("spring", "Пасіка навесні", "700 #1 $3colleague$aБортник$gІван", *BEES),
    book("optics", "Нелінійна оптика", f"700 #1 {PETRENKO}", *PHYSICS),
    book("dated", "Спогади", f"700 #1 {PETRENKO}$f1962-"),
    book("early", "Нариси", f"700 #1 {PETRENKO}", year=1960),
    book("unclear", "Листи", f"700 #1 {PETRENKO}"),
    book("third", "Казки", f"700 #1 {PETRENKO}$f1990-", year=2020),
    book("latin", "Sein und Zeit", "700 #1 $aHeidegger$bMartin", language="ger"),
    book("unrelated", "Гуманітарна аура нації", "700 #1 $aКостенко$gЛіна", year=2019),
    book("estuary", "Гідрологія Дністровського лиману", "700 #1 $aМороз$gІгор"),
    book("unix", "Network programming", "700 #1 $aStevens$bW. Richard"),
    book("lviv-new", "Ворошиловград", "700 #1 $aЖадан$bС. В.$gСергей Викторович$f1974-", language="rus"),
    book("about", "Про поета", "600 #1 $aЖадан$bС. В.$gСергій Вікторович$f1974-$xКритика"),
]
UNCLEAR = "lviv:unclear#700/петренко-в/1"


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    return Network(tmp_path_factory.mktemp("linking"), kyiv=KYIV, lviv=LVIV)


@pytest.mark.parametrize(
    ("book_id", "authority"),
    [
        pytest.param("latin", "heidegger", id="one match in another script"),
        pytest.param("unrelated", "kostenko", id="one match, with unrelated books"),
        pytest.param("optics", "physicist", id="subjects and co-authors"),
        pytest.param("dated", "beekeeper", id="dates"),
        pytest.param("estuary", "cited", id="a title that the record cites"),
    ],
)
def test_a_clear_match_is_linked(network, book_id, authority):
    assert network.links(book_id)[0] == ("matched", network.union_id(authority))


def test_namesakes_without_evidence_go_to_review_with_reasons(network):
    assert network.links("unclear") == [("review", None)]
    review = network.rows("SELECT candidate, reason FROM link_review WHERE field = ?", UNCLEAR)
    assert {candidate for candidate, _ in review} == {"kyiv:physicist", "kyiv:beekeeper"}
    assert all("nothing in common" in reason for _, reason in review)


@pytest.mark.parametrize(
    ("book_id", "authority"),
    [("early", "beekeeper"), ("third", "beekeeper"), ("unix", "stevens"), ("film", "brook")],
)
def test_an_impossible_or_doubtful_person_is_not_linked(network, book_id, authority):
    assert network.links(book_id)[-1][1] != network.union_id(authority)


def test_a_provisional_record_is_marked_and_shared_across_libraries_and_languages(network):
    ((how, union_id),) = {link for name in ("kyiv-new", "lviv-new", "about") for link in network.links(name)}
    records = network.records("FROM published_authorities WHERE provisional AND union_id = ?", union_id)
    assert how == "provisional"
    assert {each.control("001") for each in records} == {f"{union_id}-ukr", f"{union_id}-rus"}
    assert all(
        each.first("100", "a")[8] == "c" and "Provisional" in each.first("830", "a") for each in records
    )
    assert not any(each.first("200", "x") for each in records)


def test_the_order_of_libraries_and_records_changes_nothing(network, tmp_path):
    other = Network(tmp_path, lviv=LVIV[::-1], kyiv=KYIV[::-1])
    for table in ("bib_links", "link_review", "provisional_authorities", "linked_bibs"):
        assert other.rows(f"FROM {table} ORDER BY ALL") == network.rows(f"FROM {table} ORDER BY ALL")


def test_likeness_is_high_for_books_on_one_subject_and_null_without_books(network):
    pairs = pl.DataFrame({"record_id_a": ["beekeeper", "physicist", "heidegger"]}).with_columns(
        library_a=pl.lit("kyiv"), library_b=pl.lit("lviv"), record_id_b=pl.lit("colleague")
    )
    with network.project.store.open() as db:
        same, unrelated, bookless = book_likeness(db, pairs)["likeness"]
    assert same > 3 > unrelated
    assert bookless is None


def test_a_cluster_that_may_mix_namesakes_gets_no_link_unasked(network, tmp_path):
    network = network.copy(tmp_path)
    assert network.links("dated")[0][0] == "matched"
    with network.project.store.open() as db:
        db.execute(
            """INSERT INTO scored_pairs BY NAME SELECT 'kyiv' AS library_a, 'beekeeper' AS record_id_a,
               'kyiv' AS library_b, 'kostenko' AS record_id_b, true AS joins,
               [{'comparison': 'namesakes', 'finding': '', 'weight': -8}] AS evidence"""
        )
    network.link()
    assert network.links("dated") == [("review", None)]


def test_decisions_outrank_the_model_and_written_links_and_follow_a_name_that_moves(network, tmp_path):
    network = network.copy(tmp_path)
    for verdict, field, authority in (
        ("same", UNCLEAR, "kyiv:beekeeper"),
        ("different", "lviv:latin#700/heidegger-m/1", "kyiv:heidegger"),
        ("different", "kyiv:novel#700/костенко-л-в/1", "kyiv:kostenko"),
        ("same", "kyiv:film#702/brook-c/1", "kyiv:stevens"),
    ):
        network.project.store.decisions.add("link", verdict, field, authority, "tester")
    with network.project.store.open() as db:
        db.execute("UPDATE bib_names SET occurrence = 3 - occurrence WHERE record_id = 'film'")
    network.link()
    assert network.links("unclear") == [("decided", network.union_id("beekeeper"))]
    assert [network.links(name)[0][0] for name in ("latin", "novel")] == ["provisional"] * 2
    assert [how for how, _ in network.links("film")] == ["relinked", "decided"]


def test_a_provisional_id_lasts_and_then_redirects_to_the_real_record(tmp_path):
    poems = book("poems", "Вірші", "700 #1 $aЖадан$gСергій$f1974-")
    essays = book("essays", "Есеї", "700 #1 $aАндрухович$gЮрій")
    network = Network(tmp_path, kyiv=[poems])
    ((_, provisional),) = network.links("poems")
    network.load(kyiv=[essays, poems])
    assert network.links("poems") == [("provisional", provisional)]
    network.load(kyiv=[poems, person("zhadan", "$aЖадан$gСергій Вікторович$f1974-")])
    assert network.rows("FROM redirects") == [(provisional, network.union_id("zhadan"))]
    assert not network.rows("FROM published_authorities WHERE union_id = ?", provisional)


def test_the_nine_kafkas_become_one_and_no_book_loses_its_link(tmp_path):
    headings = [
        "$aКафка$bФ.",
        "$aКафка$gФранц",
        "$aКафка$bФ.$gФранц",
        "$aКафка$bФ.$cписатель",
        "$aКафка$bФ.$gФранц$f1883-1924",
        "$aКафка$bФ.$cавстр. писатель$gФранц$f1883-1924",
        "$aКАФКА ФРАНЦ$b(ПИСАТЕЛЬ) - О НЕМ",
        "$aКАФКА Ф.$b(«ДНЕВНИКИ»)",
        "$aКАФКА Ф.$b(«ПРЕВРАЩЕНИЕ»)",
    ]
    titles = ["Замок", "Процесс", "Америка", "Письма", "Дневники", "Превращение"]
    records = [person(n, heading, language="rus") for n, heading in enumerate(headings)]
    for n, (title, heading) in enumerate(zip([*titles, *titles[3:]], headings, strict=True)):
        records.append(book(f"b{n}", title, f"{700 if n < 6 else 600} #1 $3{n}{heading}", language="rus"))
    network = Network(tmp_path, region=records)
    heading = f"#1 $3{network.union_id('5')}-rus{headings[5]}"
    assert {line[4:] for n in range(9) for line in network.headings(f"b{n}")} == {heading}
