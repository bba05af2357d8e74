import subprocess

import pytest

from concat_assets.catalog.clean import clean_book
from concat_assets.catalog.convert import STYLESHEET, to_unimarc
from concat_assets.marc.reading import read_files, reread
from concat_assets.marc.record import Field, Record
from concat_assets.marc.writing import write_marcxml
from concat_assets.packaged import packaged
from concat_assets_tests.builders import program, shared
from concat_assets_tests.catalog.catalogues import MARC21_LEADER, book, cleaned_project, rows

FIXED = "008 120829t20132012un       b    001 0 ukr d"


def converted(*lines):
    ((result, _),) = to_unimarc([book(*lines, leader=MARC21_LEADER)], "marc21", "eng")
    return [str(field) for field in result.fields]


@pytest.mark.parametrize(
    ("marc21", "unimarc"),
    [
        (FIXED, "100 ## $a20120829h20132012u  u0engy50      ba"),
        (FIXED, "101 0# $aukr"),
        (FIXED, "102 ## $aUA"),
        ("041 1# $aengfre$hukr", "101 1# $aeng$afre$cukr"),
        ("010 ## $a  2012035454", "035 ## $a(DLC)2012035454"),
        ("020 ## $a9780306406157 (pbk.) :$c10 UAH", "010 ## $a9780306406157$bpbk.$d10 UAH"),
        ("024 3# $a4820000000000", "073 ## $a4820000000000"),
        ("080 ## $a821.161.2$x(075)", "675 ## $a821.161.2(075)"),
        ("082 04 $a891.79$223", "676 ## $a891.79$v23"),
        (
            "100 1# $aWells, H. G.$q(Herbert George),$d1866-1946.$97",
            "700 #1 $aWells$bH. G.$gHerbert George$f1866-1946$97",
        ),
        ("100 0# $aPius$bXII,$cPope.", "700 #0 $aPius$dXII$cPope"),
        ("700 1# $aRich, Vera,$etranslator.$0(DLC)n1", "702 #1 $aRich$bVera$4730$3(DLC)n1"),
        ("700 1# $aRich, Vera,$ejoint author.$4aut", "701 #1 $aRich$bVera$4070"),
        ("700 12 $aFranko, Ivan,$d1856-1916.$tMoses.", "576 ## $aFranko, Ivan, 1856-1916$tMoses"),
        ("600 30 $aSymyrenko family.", "602 ## $aSymyrenko family$2lc"),
        ("600 10 $aFranko, Ivan$xCriticism$vEssays.", "600 #1 $aFranko$bIvan$xCriticism$jEssays$2lc"),
        ("111 2# $aForum$n(2nd :$d1990 :$cKyiv)", "710 12 $aForum$d2nd$f1990$eKyiv"),
        ("650 #7 $aPoetry$zUkraine$y19th century.$2fast", "606 ## $aPoetry$yUkraine$z19th century$2fast"),
        (
            "245 10 $aWorks :$bin verse.$nVol. 2,$pPlays /$cI. Franko ; tr. V. Rich.",
            "200 1# $aWorks$ein verse$hVol. 2$iPlays$fI. Franko$gtr. V. Rich",
        ),
        ("245 10 $aMoisei =$bMoses.", "200 1# $aMoisei$dMoses"),
        ("880 10 $6245-01$aМойсей.", "200 1# $aМойсей"),
        ("260 ## $aK. :$bDnipro,$c1982.", "210 ## $aK.$cDnipro$d1982"),
        ("264 #4 $c©1982", "214 #4 $d©1982"),
        ("300 ## $axii, 383 p. :$bill. ;$c20 cm.", "215 ## $axii, 383 p.$cill.$d20 cm"),
        ("505 0# $tOne --$tTwo.", "327 ## $aOne -- Two."),
        ("773 0# $tPapers$gNo. 3$w17", "461 #1 $tPapers$vNo. 3$017"),
        ("830 #0 $aHarvard series ;$v3.$95", "410 #0 $tHarvard series$v3$35"),
        ("856 40 $uhttps://example.org/a/$zText", "856 4# $uhttps://example.org/a/$zText"),
    ],
)
def test_marc21_field(marc21, unimarc):
    assert unimarc in converted(marc21)


def test_the_stylesheet_stands_alone(tmp_path):
    with (tmp_path / "in.xml").open("wb") as file:
        write_marcxml([book("001 1", "100 1# $aRich, Vera.", "245 10 $aSongs.", leader=MARC21_LEADER)], file)
    command = [program("xsltproc"), "-o", tmp_path / "out.xml", packaged(STYLESHEET), tmp_path / "in.xml"]
    subprocess.run(command, check=True)
    (raw,) = read_files(tmp_path / "out.xml")
    assert [field.tag for field in raw.record.fields] == ["001", "100", "200", "700"]
    assert raw.record.leader == "00000nam  2200000   450 "


def test_irbis_volume():
    text = """#920: SPEC
#200: ^VТ. 2^AДрами
#461: ^CТвори^GДніпро^DК.
#215: ^A383^D5000
#702: ^4340 ред.^BО.^AБілецький
#907: ^BПетренко
*****"""
    ((result, _),) = to_unimarc([reread(text.encode(), "irbis", "utf-8")], "irbis", "ukr")
    assert [str(field) for field in result.fields if field.tag != "100"] == [
        "200 1# $aДрами",
        "215 ## $a383 с.",
        "461 #0 $tТвори$cК.$nДніпро$vТ. 2",
        "702 #1 $aБілецький$bО.$4340",
    ]


@pytest.mark.parametrize("format", ["unimarc", "marc21"])
def test_dublin_core(format):
    elements = [
        ("title", "Кобзар"),
        ("creator", "Шевченко, Тарас, 1814-1861"),
        ("creator", "Київський університет"),
        ("contributor", "Дзюба І. М."),
        ("date", "2019-05-01T10:00:00Z"),
        ("date", "1982"),
        ("publisher", "Київ: Дніпро"),
        ("language", "uk_UA"),
        ("identifier", "urn:isbn:0-306-40615-2"),
        ("identifier", "https://example.org/1.pdf"),
    ]
    source = Record("", tuple(Field(name, value=text) for name, text in elements))
    ((result, origins),) = to_unimarc([source], format, "ukr")
    assert [str(field) for field in result.fields if field.tag != "100"] == [
        "010 ## $a9780306406157",
        "101 0# $aukr",
        "200 1# $aКобзар",
        "210 ## $aКиїв$cДніпро$d1982",
        "700 #1 $aШевченко$bТарас$f1814-1861",
        "702 #1 $aДзюба$bІ. М.",
        "711 02 $aКиївський університет",
        "856 4# $uhttps://example.org/1.pdf",
    ]
    assert list(filter(None, origins)) == ["creator/1", "contributor/1", "creator/2"]


def test_names_keep_their_source_tag_and_occurrence(tmp_path):
    source = book(
        "001 1",
        "100 1# $aFranko, Ivan,$d1856-1916.$0(DLC)n1$97",
        "245 10 $aMoses.",
        "650 #0 $aPoetry.",
        "650 #0 $aProphets.$98",
        "700 1# $aRich, Vera,$etr.",
        "700 12 $aFranko, Ivan.$tPoems.",
        "700 1# $aManning, C.",
        leader=MARC21_LEADER,
    )
    project = cleaned_project(tmp_path, format="marc21", one=[source])
    found = rows(
        project,
        """SELECT source_tag, occurrence, tag, fields[field_index + 1].tag, links, entry_element, birth_year
           FROM bib_names JOIN cleaned_bibs USING (library, record_id) ORDER BY ALL""",
    )
    assert found == [
        ("100", 1, "700", "700", ["7", "(DLC)n1"], "Franko", 1856),
        ("650", 2, "606", "606", ["8"], None, None),
        ("700", 1, "702", "702", [], "Rich", None),
        ("700", 2, "576", "576", [], None, None),
        ("700", 3, "701", "701", [], "Manning", None),
    ]


def test_an_added_entry_is_shown_as_a_person():
    _, headings = clean_book(book("702 #1 $aHogarth$bWilliam$4440"), "eng")
    assert headings[0].heading == "Hogarth, William"


def test_a_record_needs_a_title_of_its_own_or_of_its_set(tmp_path):
    books = [
        book("001 untitled", "210 ## $d1982", "700 #1 $aФранко"),
        book(r"001 RU\NLR\5", "200 1# $aЗадачи"),
        book("001 issue", "461 #0 $1001RU NLR 5$vВып. 2"),
        book("001 orphan", "461 #0 $0later$vВып. 2"),
    ]
    project = cleaned_project(tmp_path, one=books)
    assert rows(project, "SELECT record_id, reason FROM bib_rejects ORDER BY ALL") == [
        ("orphan", "It has no title, and its 461 points to later, which is missing."),
        ("untitled", "It has no title."),
    ]
    project = cleaned_project(tmp_path, one=[*books, book("001 later", "200 1# $aЭтюды")])
    assert rows(project, "SELECT record_id FROM bib_rejects") == [("untitled",)]
    assert rows(project, "SELECT count(*) FROM cleaned_bibs") == [(4,)]


@pytest.mark.parametrize(
    ("name", "format", "count"),
    [
        ("rusmarc-cp1251-bibs.iso", "unimarc", 81),
        ("irbis-bibs.txt", "irbis", 10),
        ("unimarc-bnf-bibs.xml.gz", "unimarc", 60),
    ],
)
def test_real_books_load(tmp_path, name, format, count):
    project = cleaned_project(tmp_path, format=format, one=shared(f"samples/{name}"))
    assert rows(project, "SELECT count(title_key) FROM cleaned_bibs") == [(count,)]


def test_every_koha_link_survives(tmp_path):
    project = cleaned_project(tmp_path, format="marc21", one=shared("samples/marc21-koha-bibs.xml.gz"))
    linked = """SELECT count(*) FROM bib_names
                WHERE source_tag IN ('100', '600', '700') AND regexp_full_match(link, '[0-9]+')"""
    sources = [reread(*raw) for raw in rows(project, "SELECT data, syntax, encoding FROM raw_bibs")]
    in_sources = sum(bool(f.first("9")) for source in sources for f in source.tagged("100", "600", "700"))
    assert rows(project, linked) == [(in_sources,)]
    assert in_sources > 490


@pytest.mark.parametrize("format", ["marc21", "unimarc"])
def test_a_blank_leader_means_a_printed_monograph(format):
    ((result, _),) = to_unimarc([book("001 1", leader=" " * 24)], format, "eng")
    assert (result.leader[5:8], len(result.leader)) == ("nam", 24)


@pytest.mark.parametrize(
    ("format", "lines", "entered"),
    [
        ("marc21", ["005 20140507120000.0"], "20140507"),
        ("marc21", ["005 20140507120000.0", FIXED], "20120829"),
        ("marc21", ["005 00000000000000.0"], "        "),
        ("unimarc", ["100 ## $a||||||||d1986", "801 #2 $c20030101", "801 #0 $c19990203"], "19990203"),
        ("irbis", ["907 ## $a20060601", "907 ## $a20020530", "907 ## $bДСМ"], "20020530"),
    ],
)
def test_a_missing_date_entered_comes_from_the_records_own_dates(format, lines, entered):
    ((result, _),) = to_unimarc([book(*lines)], format, "eng")
    assert result.first("100", "a")[:8] == entered


@pytest.mark.parametrize("format", ["unimarc", "marc21"])
def test_no_field_can_forge_its_origin(format):
    odd = [Field(tag, "  ", (("a", "Твори"), ("3", "1"), ("=", "x"))) for tag in ("080", "7/0", "700")]
    ((_, origins),) = to_unimarc([Record("", tuple(odd))], format, "ukr")
    assert set(origins) == {"", "700/1"}


def test_an_endless_dublin_core_name_is_left_whole():
    name = "A., " * 20_000 + "1900-"
    ((result, _),) = to_unimarc([Record("", (Field("creator", value=name),))], "unimarc", "ukr")
    assert result.first("700", "a") == name
