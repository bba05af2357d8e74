import pytest
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.catalog.clean import clean_book
from concat_assets.catalog.description.book import describe
from concat_assets.catalog.description.words import key
from concat_assets.marc.record import Field, Record
from concat_assets_tests.catalog.catalogues import BOOK_LEADER, book


def described(*lines):
    return describe(clean_book(book(*lines), "ukr")[0])


@pytest.mark.parametrize(
    "date", ["1982", "[1982]", "©1982", "cop. 1982", "c1982.", "l982", "DL 1982", "1982 р."]
)
def test_one_year_in_many_spellings(date):
    found = described(f"210 ## $d{date}")
    assert (found["year"], found["year_uncertain"]) == (1982, False)


@pytest.mark.parametrize("date", ["[198?]", "[198-?]", "[19--]", "[б. г.]", "б. р.", "[s.d.]", ""])
def test_a_date_that_says_nothing(date):
    assert described(f"210 ## $d{date}")["year"] is None


def test_the_coded_date_serves_only_where_the_imprint_has_none():
    coded = "100 ## $a20200101d1980    u  y0ukry50      ca"
    assert described(coded)["year"] == 1980
    assert described(coded, "210 ## $d[198?]")["year"] is None


@pytest.mark.parametrize(
    ("date", "years"), [("1857-72", [1857, 1872]), ("[1982?]", [1982]), ("[бл. 1900]", [1900])]
)
def test_uncertain_years(date, years):
    found = described(f"210 ## $d{date}")
    assert (found["years"], found["year_uncertain"]) == (years, True)


@pytest.mark.parametrize(
    "text",
    ["[б. м.]", "Б.м.", "[s.l.]", "[S. l. : s. n.]", "[n.p.]", "[Place of publication not identified]"],
)
def test_no_place(text):
    assert described(f"210 ## $a{text}")["places"] == []


@pytest.mark.parametrize("text", ["[б. в.]", "[Б. и.]", "[s.n.]", "[publisher not identified]"])
def test_no_publisher(text):
    assert described(f"210 ## $c{text}")["publisher_words"] == []


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("К.", "Київ"),
        ("K.", "Киев"),
        ("Kyïv", "[Київ]"),
        ("М.", "Москва"),
        ("Х.", "Харків"),
        ("Ростов н/Д", "Ростов-на-Дону"),
        ("К. [та ін.]", "Київ"),
    ],
)
def test_one_place(one, other):
    assert described(f"210 ## $a{one}")["places"] == described(f"210 ## $a{other}")["places"] != []


@pytest.mark.parametrize(
    "text", ["0-8044-2957-X", "080442957х (в опр.)", "ISBN 978-0-8044-2957-3", "9780804429573 : 20 грн"]
)
def test_isbn_10_and_13_are_one(text):
    assert described(f"010 ## $a{text}")["isbns"] == ["9780804429573"]


def test_an_isbn_with_a_wrong_check_digit_says_nothing():
    assert described("010 ## $a0-8044-2957-1")["isbns"] == []


@pytest.mark.parametrize(
    ("text", "pages", "volumes"),
    [
        ("383 с.", 383, None),
        ("383, [1] c.", 383, None),
        ("383", 383, None),
        ("X, 499, [1] с., [16] л. ил.", 499, None),
        ("3 p. l., [5]-55 p.", 55, None),
        ("xv, 1,040 p.", 1040, None),
        ("[64] p.", 64, None),
        ("1 volume (382 pages)", 382, None),
        ("v, 411 p.", 411, None),
        ("Т. 2. 383 сторінки", 383, None),
        ("xvii p., 1", None, None),
        ("2 v. (900 p.)", 900, 2),
        ("xvi, 46 p., 100 plates", 46, None),
        ("38 p., [112] p. of illus.", 38, None),
        ("246 p. illus.", 246, None),
        ("5 v.", None, 5),
        ("2 т.", None, 2),
        ("v.", None, 0),
        ("p. cm.", None, None),
        ("1 DVD vidéo", None, None),
    ],
)
def test_extent(text, pages, volumes):
    found = described(f"215 ## $a{text}")
    assert (found["pages"], found["volumes"]) == (pages, volumes)


@pytest.mark.parametrize(
    "text", ["2-ге вид., випр.", "Изд. 2-е, испр.", "2nd ed.", "Second edition", "Видання друге"]
)
def test_second_edition(text):
    assert described(f"205 ## $a{text}")["edition"] == 2


@pytest.mark.parametrize(
    "lines",
    [
        ["200 1# $aТвори$eу 5 т.$hТ. 2$iДрами"],
        ["200 1# $aТвори. Том другий. Драми"],
        ["200 1# $aТвори$eу 5 т. Т. ІІ: Драми"],
        ["200 1# $aДрами", "461 #0 $tТвори$vТ. 2"],
        ["200 1# $aДрами", "461 #0 $1001set$12001 $aТвори$vТ. 2"],
        ["200 0# $aТ. 2$iДрами", "461 #0 $tТвори$vТ. 2"],
    ],
)
def test_one_volume_however_catalogued(lines):
    found = described(*lines)
    assert [found[name] for name in ("title_key", "subtitle_key", "volume", "part_key")] == [
        "tvori",
        None,
        "2",
        "drami",
    ]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Iсторiя XX столiття", "Історія ХХ століття"),
        ("Пам'ять", "Памʼять"),
        ("Ёлка", "Елка"),
        ("Les Misérables", "les miserables"),
    ],
)
def test_one_key(one, other):
    assert key(one) == key(other)


def test_a_romanised_title_has_the_key_of_the_original():
    assert key("Istorii͡a ukraïnsʹkoho narodu, khronyka", romanised=True) == key(
        "Історія українського народу: хроника"
    )


TEXT = st.text("0123456789 .,:;-[]()?ivxIVXТтвипІХ²٣pl", max_size=25) | st.text(max_size=15)
SUBFIELDS = st.lists(st.tuples(st.sampled_from("acdehitv01"), TEXT), min_size=1, max_size=4).map(tuple)
TAGS = st.sampled_from(["010", "100", "200", "205", "210", "215", "225", "461"])


@given(st.lists(st.builds(Field, TAGS, st.sampled_from(["0 ", "1 "]), SUBFIELDS), max_size=6))
def test_any_record_can_be_described(fields):
    found = describe(clean_book(Record(BOOK_LEADER, tuple(fields)), "ukr")[0])
    assert found["pages"] is None or 0 < found["pages"] < 100_000
    assert (found["title_key"] or "").isascii()


@pytest.mark.parametrize("filler", ["1", "[", ". "])
def test_a_long_run_of_one_sign_hides_neither_pages_nor_title(filler):
    found = described(f"200 1# $aКобзар$eвірші {filler * 50_000}", f"215 ## $a200 с., {filler * 50_000}")
    assert (found["pages"], found["title_key"]) == (200, key("Кобзар"))
