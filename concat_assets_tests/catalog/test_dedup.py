import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.catalog.dedup.books import comparable_books, with_word_lists
from concat_assets.catalog.dedup.candidates import WINDOW, candidate_pairs
from concat_assets.catalog.dedup.comparisons import COMPARISONS, DOUBTS
from concat_assets.catalog.dedup.groups import groups_of
from concat_assets.catalog.dedup.scoring import objection, score_pairs, shipped_weights
from concat_assets.catalog.dedup.stage import EXACT, cluster_bibs
from concat_assets.catalog.dedup.works import works_of
from concat_assets.catalog.explain import explain_book, explain_pair
from concat_assets.errors import UsageError
from concat_assets.match.clustering import Clustering, Link
from concat_assets_tests.catalog.catalogues import book, cleaned_project, rows

USUAL = {
    "101": "101 0# $aukr",
    "200": "200 1# $aТигролови$eроман",
    "210": "210 ## $aКиїв$cДніпро$d1982",
    "215": "215 ## $a383 с.",
    "700": "700 #1 $aБагряний$bІ. П.",
}
ISBN, SAME_ISBN, OTHER_ISBN = "010 ## $a0-306-40615-2", "010 ## $a978-0-306-40615-7", "010 ## $a0-8044-2957-X"

# The outcome, and how each of two records departs from the usual one. A bare tag removes the field.
CASES = {
    "equal records": ("one book", [], []),
    "a year in brackets": ("one book", [], ["210 ## $aКиїв$cДніпро$d[1982]"]),
    "a copyright year": ("one book", ["210 ## $aКиїв$cДніпро$d©1982"], ["210 ## $aКиїв$cДніпро$dcop. 1982"]),
    "a decade": ("one book", [], ["210 ## $aКиїв$cДніпро$d[198?]"]),
    "no year or place": ("one book", [], ["210 ## $a[б. м.]$cДніпро$d[б. г.]"]),
    "no imprint": ("one book", [], ["210"]),
    "no pages": ("one book", [], ["215"]),
    "no author": ("one book", [], ["700"]),
    "an abbreviated place": ("one book", [], ["210 ## $aК.$cВид-во «Дніпро»$d1982"]),
    "isbn 10 and 13": ("one book", [ISBN, "210", "215"], [SAME_ISBN]),
    "a typo and two pages": ("one book", [], ["200 1# $aТигралови$eроман", "215 ## $a381 с."]),
    "a typo in a short title": ("one book", ["200 1# $aКобзар"], ["200 1# $aКобзр", "215 ## $a381 с."]),
    "swapped letters": (
        "one book",
        ["200 1# $aІсторія міста"],
        ["200 1# $aІстроія міста", "215 ## $a381 с."],
    ),
    "a Latin letter": ("one book", [], ["200 1# $aТигрoлoви"]),
    "an abbreviated subtitle": (
        "one book",
        ["200 1# $aФізика$eнавч. посіб."],
        ["200 1# $aФізика$eнавчальний посібник"],
    ),
    "a romanised title": ("one book", [], ["200 1# $aTyhrolovy", "210 ## $aKyïv$cDnipro$d1982"]),
    "a volume in two styles": (
        "one book",
        ["200 1# $aТвори$hТ. 2$iДрами"],
        ["200 1# $aДрами", "461 #0 $tТвори$vТ. II"],
    ),
    "a volume and a series": (
        "one book",
        ["200 1# $aДрами", "225 1# $aТвори$v2"],
        ["200 1# $aДрами", "461 #0 $tТвори$v2"],
    ),
    "one isbn on unlike titles": ("two works", [ISBN], [ISBN, "200 1# $aСад Гетсиманський$eроман"]),
    "one isbn on titles with a word in common": (
        "two works",
        [ISBN, "200 1# $aІсторія Литви"],
        [ISBN, "200 1# $aІсторія Польщі"],
    ),
    "two volumes": ("two works", [ISBN, "200 1# $aТвори$hТ. 1"], [ISBN, "200 1# $aТвори$hТ. 2"]),
    "two volumes in the title": ("two works", ["200 1# $aТвори. Том 1"], ["200 1# $aТвори. Том 2"]),
    "two volumes with no stop": ("two works", ["200 1# $aТвори том I"], ["200 1# $aТвори том II"]),
    "two centuries": ("two works", ["200 1# $aПоезія ХІХ століття"], ["200 1# $aПоезія XX століття"]),
    "two lettered volumes": ("two works", ["200 1# $aТвори$hЧ. А"], ["200 1# $aТвори$hЧ. Б"]),
    "two named parts": ("two works", ["200 1# $aФізика$iОптика"], ["200 1# $aФізика$iМеханіка"]),
    "a set and its volume": ("two works", ["200 1# $aТвори", "215 ## $a2 т."], ["200 1# $aТвори$hТ. 1"]),
    "two classes": ("two works", ["200 1# $aАлгебра$eдля 7 класу"], ["200 1# $aАлгебра$eдля 8 класу"]),
    "two classes in the title": ("two works", ["200 1# $aАлгебра 7"], ["200 1# $aАлгебра 8"]),
    "a letter and many pages apart": (
        "two works",
        ["200 1# $aМікроекономіка"],
        ["200 1# $aМакроекономіка", "215 ## $a320 с."],
    ),
    "two authors": ("two works", ["200 1# $aВибране"], ["200 1# $aВибране", "700 #1 $aІнший$bІ. П."]),
    "two years": ("two editions", [ISBN, "210 ## $aК.$cДніпро$d2010"], [ISBN, "210 ## $aК.$cДніпро$d2011"]),
    "two early years": ("two editions", ["210 ## $aК.$cДніпро$d1927"], ["210 ## $aК.$cДніпро$d1928"]),
    "two edition numbers": ("two editions", ["205 ## $a2-ге вид."], ["205 ## $aВид. 3-тє"]),
    "two lengths": ("two editions", [], ["215 ## $a350 с."]),
    "two publishers": ("two editions", ["215"], ["210 ## $aКиїв$cВеселка$d1982"]),
    "two eans": ("two editions", ["073 #0 $a3259119624134"], ["073 #0 $a3259119624127"]),
    "two ismns": ("two editions", ["013 ## $aM-2306-7118-7"], ["013 ## $a979-0-2600-0043-8"]),
    "an ismn and its ean": ("one book", ["013 ## $aM-2306-7118-7"], ["073 #0 $a9790230671187"]),
    "an isbn and another's ean": ("two editions", [OTHER_ISBN], ["073 #0 $a9780306406157"]),
    "an isbn and a trade barcode": ("one book", [ISBN], ["073 #0 $a3259119624134"]),
    "a mistyped ean": ("one book", ["073 #0 $a3259119624134"], ["073 #0 $a3259119624135"]),
    "two isbns": ("two editions", [ISBN], [OTHER_ISBN]),
    "a translation": ("two editions", [], ["101 1# $arus"]),
    "a translation under another title": (
        "two editions",
        [],
        ["101 1# $aeng", "200 1# $aThe hunters", "454 #0 $tТигролови"],
    ),
    "only a title and an author": ("two editions", ["210", "215"], ["210", "215"]),
}


def variant(record_id, *changes):
    lines = USUAL | {line[:3]: line for line in changes}
    return book(f"001 {record_id}", *(line for _, line in sorted(lines.items()) if len(line) > 3))


def clustered(folder, settings="", **libraries):
    project = cleaned_project(folder, settings, **libraries)
    cluster_bibs(project)
    return project


def groups(project):
    found = rows(project, "SELECT list(record_id ORDER BY record_id) FROM bib_clusters GROUP BY union_id")
    return sorted(" ".join(members) for (members,) in found)


def dated(record_id, year, *changes):
    return variant(record_id, f"210 ## $aКиїв$cДніпро$d{year}", *changes)


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    """All cases are scored in one call, since starting Splink costs more than scoring."""
    books = [
        variant(f"{number:02}{side}", *changes)
        for number, (_, *sides) in enumerate(CASES.values())
        for side, changes in zip("ab", sides, strict=True)
    ]
    with cleaned_project(tmp_path_factory.mktemp("cases"), one=books).store.open() as db:
        books = with_word_lists(comparable_books(db))
    pairs = pl.DataFrame({"a": range(0, books.height, 2), "b": range(1, books.height, 2)})
    scored = score_pairs(books, pairs, shipped_weights()).sort("a")
    joins = scored.select(objection().is_null() & (pl.col("weight") >= 0)).to_series()
    return dict(zip(CASES, zip(books.iter_slices(2), joins, strict=True), strict=True))


@pytest.mark.parametrize("name", CASES)
def test_two_records(cases, name):
    two, joins = cases[name]
    if joins and candidate_pairs(two).height:
        outcome = "one book"
    else:
        works = works_of(two.with_columns(cluster="unique_id"))
        outcome = "two editions" if works.n_unique() == 1 else "two works"
    assert outcome == CASES[name][0]


def test_the_shipped_weights_fit_the_comparisons():
    findings = {each.name: [level.finding for level in each.levels] for each in COMPARISONS}
    assert {name: list(found) for name, found in shipped_weights().items() if name != "prior"} == findings
    assert {finding for found in findings.values() for finding in found} >= DOUBTS


def test_a_common_title_makes_no_quadratic_block(cases):
    one = cases["equal records"][0].head(1)
    many = one.select(pl.all().gather([0] * 2000)).with_columns(unique_id=pl.int_range(2000))
    assert candidate_pairs(many).height <= 2000 * WINDOW


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    issue = ["200 0# $aВып. 13", "210 ## $d1997", "215 ## $a80 с.", "700"]
    return clustered(
        tmp_path_factory.mktemp("catalogue"),
        kyiv=[
            dated("2010", 2010),
            dated("2011", 2011),
            book(r"001 RU\NLR\5", "200 1# $aЗадачи и этюды", "210 ## $aСПб.$cУт"),
            book("001 other-set", "200 1# $aВопросы химии"),
            variant("issue", *issue, "461 #0 $1001RU NLR 5"),
            variant("other-issue", *issue, "461 #0 $0other-set"),
        ],
        lviv=[
            dated("2010-twin", 2010),
            dated("2011-typo", 2011, "200 1# $aТигролоыи"),
            dated("undated", "[б. р.]"),
            variant("issue-flat", *issue, "200 1# $aЗадачи и этюды$hВып. 13"),
        ],
    )


def test_clusters_of_a_small_catalogue(catalogue):
    joined = [group for group in groups(catalogue) if " " in group]
    assert joined == ["2010 2010-twin", "2011 2011-typo", "issue issue-flat"]


def test_an_undated_record_between_two_editions_goes_to_review(catalogue):
    assert rows(catalogue, "SELECT record_id_a, record_id_b FROM bib_review_pairs ORDER BY ALL") == [
        ("2010", "undated"),
        ("2011", "undated"),
    ]


def test_one_book_is_explained(catalogue):
    with catalogue.store.open() as db:
        placed = explain_book(db, "kyiv:2010")
        assert explain_book(db, placed.book.union_id) == placed
        with pytest.raises(UsageError, match="no book kyiv:none"):
            explain_book(db, "kyiv:none")
    assert [other.record for other in placed.duplicates] == ["lviv:2010-twin"]
    assert [other.year for other in placed.editions] == [2011, None]
    reasons = {pair.b.record: pair.reason for pair in placed.pairs}
    assert (reasons["lviv:2010-twin"], reasons["kyiv:2011"]) == (EXACT, "different years")


def test_two_books_that_the_build_never_compared_are_explained(catalogue):
    with catalogue.store.open() as db:
        pair = explain_pair(db, "lviv:2010-twin", "kyiv:issue")
    assert (pair.outcome, pair.reason) == ("different", "unlike titles")
    assert pair.probability == pytest.approx(
        1 / (1 + 2 ** -sum(found.weight for found in pair.evidence)), rel=0.01
    )


def test_decisions_outrank_the_model(tmp_path):
    other = "200 1# $aСад Гетсиманський"
    books = [
        dated("a", 2010),
        dated("b", 2010, "215 ## $a382 с."),
        dated("c", 2011),
        variant("x", other),
        variant("y", other),
    ]
    project = clustered(tmp_path, one=books)
    assert groups(project) == ["a b", "c", "x y"]
    project.store.decisions.add("bibs", "same", "one:a", "one:c", "Olha")
    project.store.decisions.add("bibs", "different", "one:x", "one:y", "Olha")
    project.store.decisions.add("bibs", "same", "one:x", "one:withdrawn", "Olha")
    cluster_bibs(project)
    assert groups(project) == ["a b c", "x", "y"]
    assert rows(project, "FROM bib_review_pairs") == []


def test_the_threshold_can_be_moved(tmp_path):
    books = [variant("a"), variant("b", "200 1# $aТигралови", "215 ## $a381 с."), variant("c")]
    project = clustered(tmp_path, "[catalog]\nmerge_threshold = 1\n", one=books)
    assert groups(project) == ["a c", "b"]
    assert rows(project, "SELECT count(*) FROM bib_review_pairs") == [(1,)]


def test_an_empty_catalogue(tmp_path):
    assert groups(clustered(tmp_path, one=[book("001 untitled", "210 ## $d1982")])) == []


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(13, 20)), unique=True))
def test_groups_with_no_conflict_are_those_that_careful_growing_gives(pairs):
    groups = groups_of(pl.DataFrame(pairs, dict.fromkeys("ab", pl.Int64), orient="row"))
    careful = Clustering({}, [Link(*pair, 1000 - place) for place, pair in enumerate(pairs)])
    assert groups.joining.rows() == [link[:2] for link in careful.grow(0)]
    lowest = {careful.cluster_of(book): book for book in reversed(range(21))}
    assert all(groups.firsts.get(book, book) == lowest[careful.cluster_of(book)] for book in range(21))
