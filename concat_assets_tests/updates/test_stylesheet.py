import subprocess

import pytest

from concat_assets.marc.conversion import to_unimarc
from concat_assets.marc.reading import read_bytes
from concat_assets.marc.xslt import transform
from concat_assets.updates.formats import STYLESHEET
from concat_assets_tests.builders import ROOT, program, record
from concat_assets_tests.updates.consortium import write_file

WHOLE = record(
    "001 17",
    "010 ## $a0000009900001078",
    "035 ## $a(DLC)n80139459",
    "035 ## $a(VIAF)123",
    "100 ## $a20240101aukry50      ca0",
    "101 ## $aukr",
    "120 ## $aba",
    "200 #1 $aФранко$bІ. Я.$gІван Якович$f1856-1916",
    "340 ## $aПисьменник",
    "400 #0 $5e$aДжеджалик",
    "700 #1 $aFranko$bIvan",
    "801 #0 $bkyiv",
    "810 ## $aЗахар Беркут$bтитул",
    "856 4# $uhttps://example.org/franko",
)


@pytest.mark.parametrize(
    ("unimarc", "marc21"),
    [
        ("#1 $aFranko$bIvan", "1# $aFranko, Ivan"),
        ("#1 $aFranko$gIvan$f1856-1916", "1# $aFranko, Ivan,$d1856-1916"),
        ("#1 $aWells$bH. G.$gHerbert George$f1866-1946", "1# $aWells, H. G.$q(Herbert George),$d1866-1946"),
        ("#1 $aWells,$bHerbert$gHerbert", "1# $aWells, Herbert"),
        ("#0 $aCharles$dXII$cKing of Sweden$f1682-1718", "0# $aCharles$bXII,$cKing of Sweden,$d1682-1718"),
        ("#1 $aScott$bWalter$cSir$f1771-1832", "1# $aScott, Walter,$cSir,$d1771-1832"),
        ("#1 $aButler$bSamuel$cPoet$f1612-1680", "1# $aButler, Samuel$c(Poet),$d1612-1680"),
        ("#0 $aЛеся$gУкраїнка", "0# $aЛеся Українка"),
    ],
)
def test_a_name_gets_the_order_and_punctuation_of_marc21(unimarc, marc21):
    (converted,) = transform(STYLESHEET, [record(f"200 {unimarc}")])
    assert str(converted.tagged("100")[0]) == f"100 {marc21}"


def test_a_record_survives_the_way_there_and_back():
    (marc21,) = transform(STYLESHEET, [WHOLE, record("210 02 $aПросвіта")])
    assert (len(marc21.leader), marc21.leader[6], len(marc21.control("008"))) == (24, "z", 40)
    assert [each.tag for each in marc21.fields] == sorted(each.tag for each in marc21.fields)
    ((back, _, left),) = to_unimarc([marc21], ["17"], "marc21", "eng")
    assert not left
    for original in WHOLE.fields[1:]:
        found = [{(c, text.lower()) for c, text in each.subfields} for each in back.tagged(original.tag)]
        assert any({(c, text.lower()) for c, text in original.subfields} <= each for each in found), original


def test_the_stylesheet_runs_without_concat(tmp_path):
    write_file(tmp_path / "in.xml", [WHOLE])
    command = [program("xsltproc"), ROOT / "xslt" / STYLESHEET, tmp_path / "in.xml"]
    (read,) = read_bytes(subprocess.run(command, capture_output=True, check=True).stdout, "xsltproc")
    assert read.record == transform(STYLESHEET, [WHOLE])[0]


def test_without_the_frame_the_same_data_fields_are_made():
    ((_, whole),), ((_, bare),) = (
        transform(STYLESHEET, [WHOLE], {"frame": frame}) for frame in ("yes", "no")
    )
    assert sorted(bare) == sorted(each for each in whole if each.tag > "008" and each.tag != "040")
