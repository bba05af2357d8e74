# ruff: noqa: E501
# A case reads best with its source and its result on one line.
import io
import re
import subprocess

import pytest

from concat_assets.marc.conversion import STYLESHEET, to_unimarc
from concat_assets.marc.reading import read_files
from concat_assets.marc.writing import write_marcxml
from concat_assets.marc.xslt import transform
from concat_assets.packaged import packaged
from concat_assets_tests.builders import field, program, record, shared
from concat_assets_tests.marc.layouts import read
from concat_assets_tests.marc.structure import faults

LEADER = "00000nz  a2200000n  4500"
STUS = "100 1# $aStus, Vasyl"


def fixed(**positions):
    """An 008 of fill characters, but for positions such as p09="c"."""
    codes = list("850904" + "|" * 34)
    for name, code in positions.items():
        codes[int(name[1:])] = code
    return "008 " + "".join(codes)


def converted(*lines, leader=LEADER, format="marc21"):
    (result,) = to_unimarc([record(*lines, leader=leader)], ["7"], format, "ukr")
    return result


def sample(name):
    return [item.record for item in read_files(shared(f"samples/{name}"))]


@pytest.mark.parametrize(
    ("source", "target", "entity"),
    [
        ("100 1# $aWells, H. G.$q(Herbert George),$d1866-1946.", "200 #1 $aWells$bH. G.$gHerbert George$f1866-1946", "a"),
        ("100 0# $aPius$bXI,$cPope,$d1857-1939,$eauthor.", "200 #0 $aPius$dXI$cPope$f1857-1939$4070", "a"),
        ("100 2# $aКвітка-Основ'яненко, Г.Ф.", "200 #1 $aКвітка-Основ'яненко$bГ.Ф.", "a"),
        ("100 ## $aLotman, Yu.,$d19..-....$4trl", "200 #1 $aLotman$bYu.$f19..-....$4730", "a"),
        ("100 1# $aWu, Li.", "200 #1 $aWu$bLi", "a"),
        ("100 1# $aLesia,$c(Poet)", "200 #1 $aLesia$cPoet", "a"),
        ("100 0# $aHomer$vMaps$xStyle$y1900$zGreece.", "200 #0 $aHomer$jMaps$xStyle$z1900$yGreece", "j"),
        ("100 3# $aKosach family,$cVolyn,$d1700-", "220 ## $aKosach family$dVolyn$f1700-", "e"),
        ("100 1# $aFranko, I.,$d1856-1916.$tMoisei.$lPolish", "240 ## $aFranko, I., 1856-1916$tMoisei. Polish", "h"),
        ("110 1# $aUkraine.$bRada", "210 01 $aUkraine$bRada", "b"),
        ("111 2# $aForum$n(3rd :$d1996 :$cAmes, Ia.)", "210 12 $aForum$d3rd$f1996$eAmes, Ia.", "b"),
        ("130 #0 $aBible.$pPsalms.$lUkrainian", "230 ## $aBible$iPsalms$mUkrainian", "f"),
        ("150 ## $aPoets$zUkraine", "250 ## $aPoets$yUkraine", "j"),
        ("151 ## $aLviv (Ukraine)", "215 ## $aLviv (Ukraine)", "c"),
        ("155 ## $aSonnets", "280 ## $aSonnets", "l"),
        ("180 ## $xHistory$vSources", "250 ## $aHistory$jSources", "j"),
    ],
)  # fmt: skip
def test_headings(source, target, entity):
    result = converted(source)
    assert result.record.tagged(target[:3]) == [field(target)]
    assert (result.record.leader[9], result.unconverted) == (entity, {})
    assert transform(STYLESHEET, [record(source)])[0].leader[9] == entity


@pytest.mark.parametrize(
    ("sources", "targets"),
    [
        ("024 7# $a0000000121032683$z1$2ISNI", "010 ## $a0000000121032683$z1"),
        ("010 ## $an  85001 $zn  2|016 ## $a3|024 7# $aQ4$2wikidata|035 ## $a(X)5",
         "035 ## $a(DLC)n  85001$z(DLC)n  2|035 ## $a(CaOONL)3|035 ## $a(wikidata)Q4|035 ## $a(X)5"),
        ("377 #7 $auk$aru$2iso639-1", "101 #7 $auk$aru$2iso639-1"),
        ("046 ## $f1938-01-06$g1985?$2edtf", "104 ## $ad19380106 $bd1985    ?"),
        ("046 ## $f-0426$g19XX", "104 ## $ac0427     $bd19       "),
        ("046 ## $f1938|370 ## $aRakhnivka$bPerm$cUkraine$2naf",
         "640 1# $2naf$dRakhnivka$fd1938     |640 2# $2naf$dPerm|640 0# $2naf$aUkraine"),
        ("370 ## $eKyiv$s1963$t1972$0(X)1", "640 4# $3(X)1$dKyiv$fd1963     $id1972     "),
        ("375 ## $aMales$2lcdgt", "120 ## $ab|"),
        ("375 ## $aFEMALE", "120 ## $aa|"),
        ("375 ## $amale|375 ## $afemale", "120 ## $ac|"),
        ("375 ## $afemale$s1972", "120 ## $ac|"),
        ("375 ## $anot known", "120 ## $au|"),
        ("378 ## $qVasyl Semenovych", "200 #1 $aStus$bVasyl$gVasyl Semenovych"),
        ("400 1# $wnnea$aStous, V.", "400 #1 $5x0$aStous$bV."),
        ("500 1# $wr$iReal identity:$aKosach, L.$0(X)1", "500 #1 $0Real identity$3(X)1$5f$aKosach$bL."),
        ("500 1# $wb$aStus, V.$tPalimpsests", "540 ## $5b$aStus, V.$tPalimpsests"),
        ("700 17 $aСтус, Василь$2nbu", "700 #1 $2nbu$aСтус$bВасиль"),
        ("663 ## $aSee also$bPetryk", "305 0# $aSee also$bPetryk"),
        ("664 ## $aSee$bPetryk", "310 0# $aSee$bPetryk"),
        ("665 ## $aOne.$aTwo.", "300 0# $aOne. Two."),
        ("666 ## $aNames with Mac", "320 ## $aNames with Mac"),
        ("680 ## $iNot the$aActor", "330 0# $aNot the Actor"),
        ("678 0# $aPoet.$bDissident.|372 ## $aPoetry$2lcsh|373 ## $aUHG$s1979|374 ## $aPoets$aCritics$2lcsh",
         "340 ## $aPoet. Dissident.|340 ## $dPoetry$2lcsh|340 ## $pUHG$f1979-|340 ## $cPoets$2lcsh"
         "|340 ## $cCritics$2lcsh"),
        ("080 ## $a821.161.2$x(092)$22011", "675 ## $a821.161.2(092)$v2011"),
        ("083 04 $a891.79$223", "676 ## $a891.79$v23"),
        ("053 #0 $aPG3949", "680 ## $aPG3949"),
        ("065 ## $a84$2rubbk", "686 ## $a84$2rubbk"),
        ("008 850904|005 20200102030405.0|040 ## $aDLC$cUA-KyNB$dUk$dXY$dUk|003 DE-101",
         "801 #0 $aUS$bDLC$c19850904$2marc21|801 #1 $aUA$bUA-KyNB$c19850904$2marc21"
         "|801 #2 $aGB$bUk$c20200102$2marc21|801 #2 $bXY$2marc21|801 #3 $aDE$bDE-101$c20200102$2marc21"),
        ("670 ## $aBook, 1970:$bt.p.|672 #0 $aPalimpsests$f1986", "810 ## $aBook, 1970:$bt.p.|810 ## $aPalimpsests 1986"),
        ("670 ## $aSite$uhttps://example.org/", "856 4# $uhttps://example.org/"),
        ("675 ## $aOne;$aTwo", "815 ## $aOne;$aTwo"),
        ("667 ## $aChecked", "830 ## $aChecked"),
        ("644 ## $af$5DLC", "830 ## $aSeries analysis practice: f (DLC)"),
        ("005 20200102030405.0|682 ## $iReplaced by$aStus, V.", "835 ## $aReplaced by$bStus, V.$d20200102"),
    ],
)  # fmt: skip
def test_fields(sources, targets):
    expected = [field(line) for line in re.split(r"\|(?=\d{3} )", targets)]
    result = converted(STUS, *sources.split("|"))
    assert result.record.tagged(expected[0].tag) == expected
    assert result.unconverted == {}


@pytest.mark.parametrize(
    ("lines", "target"),
    [
        ([STUS, fixed()], "100 ## $a19850904aukry50      ca0"),
        ([STUS, fixed(p00="0", p07="e", p08="f", p33="d")], "100 ## $a20050904cfreb50      ba0"),
        ([STUS, fixed(p07="g", p08="b", p33="n"), "040 ## $bheb"], "100 ## $a19850904xhebf50      ha1"),
        ([STUS, fixed(p14="b", p15="a")], "106 ## $a2"),
        ([STUS, fixed(p14="a", p15="b")], "106 ## $a1"),
        ([STUS, fixed(p32="b")], "120 ## $aub"),
        (["110 1# $aUkraine", fixed(p28="f")], "150 ## $aa"),
        (["110 2# $aProsvita", fixed(p28=" ")], "150 ## $ay"),
        ([STUS, fixed(p10="b", p11="c")], "152 ## $aAACR1$bmesh"),
        ([STUS, fixed(p10="z", p11="k"), "040 ## $bfre$erda"], "152 ## $arda$bcaf"),
        (["130 #0 $aBible", fixed(p12="n")], "154 ## $ax"),
    ],
)
def test_coded_data(lines, target):
    assert converted(*lines).record.tagged(target[:3]) == [field(target)]


@pytest.mark.parametrize(
    ("status", "kind", "level", "expected"),
    [("n", "a", "n", "nx "), ("a", "c", "o", "cy3"), ("s", "b", "n", "dz ")],
)
def test_leader(status, kind, level, expected):
    leader = converted(STUS, fixed(p09=kind), leader=f"00000{status}z  a2200000{level}  4500").record.leader
    assert leader[5:7] + leader[17] == expected


def test_a_heading_in_another_script_becomes_a_linked_form():
    result = converted(STUS, "880 1# $6100-01$aСтус, Василь")
    assert result.record.tagged("700") == [field("700 #1 $aСтус$bВасиль")]


def test_what_finds_no_place_is_counted():
    result = converted(
        f"{STUS}$d1938-$d1985$ewizard", "009 x", "046 ## $f1938$t1980", "371 ## $ma$mb", "599 ## $ax"
    )
    assert result.unconverted == {
        ("100", "d"): 1, ("100", "e"): 1, ("009", ""): 1, ("046", "t"): 1, ("371", "m"): 2, ("599", "a"): 1
    }  # fmt: skip
    assert result.record.tagged("104") == [field("104 ## $ad1938     ")]


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        (["100 ## $a20200101arusy0189    ca0"], "20200101arusy50      ca0"),
        (["100 ## $a20200101afre"], "20200101afrey50      ba0"),
        (["005 20110203040506.0"], "20110203aukry50      ca0"),
    ],
)
def test_unimarc_comes_to_declare_unicode_and_its_entity_type(stated, expected):
    result = converted("001  7 ", *stated, "210 02 $aПросвіта", leader="#####cx  а22", format="unimarc")
    assert (result.record.control("001"), result.record.first("100", "a")) == ("7", expected)
    assert result.record.leader == "00000cx  b2200000   450 "


def test_irbis_persons_become_unimarc_persons():
    text = """#920: ATHRA\n#907: ^A20200101^BSTAFF\n#910: ^PІнститут^YДА\n#300: Примітка
        #210: ^AУкраїнка^bЛ.^GЛеся^1поетеса^F1871-1913^8ukr\n#510: ^AКосач^GЛариса^5f0^3к7
        #410: ^AПій^DXI\n#710: ^ALesya^91^8eng\n*****"""
    (result,) = to_unimarc([item.record for item in read(text.encode())], ["7"], "irbis", "rus")
    assert result.record == record(
        "001 7",
        "100 ## $a        aukry50      ca0",
        "200 #1 $8ukr$aУкраїнка$bЛ.$gЛеся$cпоетеса$f1871-1913",
        "300 0# $aПримітка",
        "340 ## $pІнститут",
        "400 #0 $aПій$dXI",
        "500 #1 $3к7$5f0$aКосач$gЛариса",
        "700 #1 $8eng$aLesya",
    )
    assert result.unconverted == {("907", "a"): 1, ("907", "b"): 1, ("910", "y"): 1}


@pytest.mark.parametrize(
    ("name", "format"), [("marc21-*-authorities.*", "marc21"), ("irbis-authority.txt", "irbis")]
)
def test_every_converted_sample_record_has_the_structure_of_unimarc(name, format):
    records = [item.record for item in read_files(shared("samples") / name)]
    results = [r for r in to_unimarc(records, ["1"] * len(records), format, "eng") if r.entity_type]
    assert len(results) > 0.9 * len(records)
    assert [fault for result in results for fault in faults(result.record)] == []


def test_text_that_is_not_counted_as_unconverted_is_in_the_result():
    coded = {"008", "040", "046", "375"}
    records = sample("marc21-lc-authorities.xml.gz") + sample("marc21-folio-100-authorities.mrc")
    for source, result in zip(
        records, to_unimarc(records, [""] * len(records), "marc21", "eng"), strict=True
    ):
        words = set(re.findall(r"\w+", " ".join(t for f in result.record.fields for _, t in f.subfields)))
        for tag, _, subfields, _ in source.fields:
            for code, text in subfields:
                if not (tag in coded or code in "w2" or (tag, code) in result.unconverted):
                    assert set(re.findall(r"\w+", text)) <= words, (tag, code, text)


def test_the_stylesheet_gives_the_same_under_xsltproc():
    records, file = sample("marc21-folio-100-authorities.mrc"), io.BytesIO()
    write_marcxml(records, file)
    command = [program("xsltproc"), packaged(f"xslt/{STYLESHEET}"), "-"]
    output = subprocess.run(command, input=file.getvalue(), capture_output=True, check=True).stdout
    assert [item.record for item in read(output)] == transform(STYLESHEET, records)


def test_a_blank_date_entered_comes_from_005():
    result = converted(
        "005 20140507120000.0", "100 ## $a||||||||aukry50      ca0", "200 #1 $aСтус", format="unimarc"
    )
    assert result.record.first("100", "a") == "20140507aukry50      ca0"


def test_a_language_stated_in_the_gnd_way_goes_into_subfield_8():
    result = converted(
        "040 ## $bger",
        STUS,
        "400 1# $9U:Cyrl$9L:bel$aСтус, Васіль",
        "700 14 $aСтус, Василий$9L:rus",
        "700 14 $aStus, V.$9L:?",
    )
    assert [f.first("8") for f in result.record.tagged("400", "700")] == ["gerbel", "gerrus", ""]
    assert (result.unconverted["400", "9"], result.unconverted["700", "9"]) == (1, 1)
