import pytest

from concat_assets.marc.entities import entity_type, heading_text
from concat_assets.marc.identity import is_deleted, mismatch, record_id
from concat_assets.marc.reading import read_files
from concat_assets_tests.builders import field, record, shared
from concat_assets_tests.marc.layouts import WRITERS, iso2709, read

BOOK = "00000nam  2200000   4500"


def irbis(text):
    return read(f"{text}\n*****".encode())[0].record


RECORDS = {
    ("unimarc", "authorities"): WRITERS[0],
    ("marc21", "authorities"): record("100 1# $aStus, Vasyl", leader="00000nz  a2200000n  4500"),
    ("irbis", "authorities"): irbis("#920: ATHRA\n#210: ^AСтус^BВ."),
    ("unimarc", "bibs"): record(
        "100 ## $a20200101d1986    u  y0ukry50      ca", "200 1# $aВірші", leader=BOOK
    ),
    ("irbis", "bibs"): irbis("#920: PAZK\n#101: ukr\n#200: ^AВірші"),
    ("marc21", "bibs"): record("100 1# $aStus, Vasyl", "245 10 $aPalimpsests", leader=BOOK),
}


@pytest.mark.parametrize("actual", RECORDS)
@pytest.mark.parametrize("declared", RECORDS)
def test_a_wrong_format_or_kind_is_named_and_a_right_one_passes(actual, declared):
    message = mismatch(RECORDS[actual], *declared)
    if actual == declared:
        assert message is None
    elif actual[0] == declared[0] or actual[1] == declared[1]:
        assert f'"{actual[0] if actual[0] != declared[0] else actual[1]}"' in message
    else:
        assert message


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [("rusmarc-cp1251-bibs.iso", "unimarc", "irbis"), ("irbis-bibs.txt", "irbis", "unimarc")],
)
def test_real_irbis_and_rusmarc_books_are_told_apart(name, right, wrong):
    for item in read_files(shared(f"samples/{name}")):
        assert mismatch(item.record, right, "bibs") is None
        assert f'should be "{right}"' in mismatch(item.record, wrong, "bibs")


@pytest.mark.parametrize(
    ("name", "kind"), [("irbis-bibs.txt", "bibs"), ("irbis-authority.txt", "authorities")]
)
def test_irbis_exported_as_iso_2709_is_still_irbis(name, kind):
    for item in read_files(shared(f"samples/{name}")):
        fitting = (f for f in item.record.fields if len(f.tag) == 3)
        fields = tuple(f._replace(value="") if f.subfields else f for f in fitting)
        exported = read(iso2709(item.record._replace(leader=BOOK, fields=fields)))[0].record
        assert mismatch(exported, "irbis", kind) is None
        assert 'should be "irbis"' in mismatch(exported, "unimarc", kind)


def test_an_irbis_book_with_a_leader_and_an_imported_100_stays_irbis():
    book = irbis("#920: PAZK\n#100: ^A20200101d1986    u  y0ukry50      ca\n#200: ^AВірші")
    assert mismatch(book._replace(leader=BOOK), "irbis", "bibs") is None


def test_a_unimarc_body_is_not_taken_for_an_irbis_person():
    body = record("100 ## $a20200101aukry50      ca0", "210 02 $aПросвіта")
    assert 'should be "unimarc"' in mismatch(body, "irbis", "authorities")


def test_an_irbis_id_survives_another_export_and_tells_namesakes_apart():
    first = record_id(irbis("#210: ^AІванов^BО.\n#910: ^PЛьвів\n#907: ^A2020"), "irbis")
    assert first == record_id(irbis("#907: ^A2021\n#910: ^pЛьвів\n#210: ^BО.^AІванов"), "irbis")
    assert first != record_id(irbis("#210: ^AІванов^BО.\n#910: ^PКиїв"), "irbis")


def test_ids():
    assert record_id(record("001  n 17 ", "999 ## $c5"), "marc21") == "n 17"
    assert record_id(record("999 ## $c5"), "marc21") == "koha-5"
    assert record_id(record("200 #1 $aСтус"), "unimarc") == ""


def test_only_marc21_has_more_than_one_way_to_be_deleted():
    assert [s for s in "ncdosx" if is_deleted(record(leader=f"00000{s}"), "marc21")] == list("dosx")
    assert [s for s in "ncdosx" if is_deleted(record(leader=f"00000{s}"), "unimarc")] == ["d"]


@pytest.mark.parametrize(
    ("line", "entity", "shown"),
    [
        ("200 #1 $8ukr$aСтус$bВ. С.$f1938-1985$gВасиль Семенович", "a", "Стус, Василь Семенович, 1938-1985"),
        ("200 #0 $aПій$dXI$cпапа$f(1857-1939)", "a", "Пій XI (папа), 1857-1939"),
        ("200 #1 $aСтус$bВ.$xТворчість", "j", "Стус, В. -- Творчість"),
        ("200 #1 $aСтус$bВ.$tПалімпсести", "h", "Стус, В. Палімпсести"),
        ("210 12 $aФорум$bСекція$d3$f1996", "b", "Форум. Секція (3; 1996)"),
        ("240 ## $aСтус, Василь$tПалімпсести", "h", "Стус, Василь. Палімпсести"),
        ("200 #1 $8ukr$a ", "", ""),
    ],
)
def test_the_heading_gives_the_entity_type_and_the_text_shown(line, entity, shown):
    assert (entity_type(record(line)), heading_text(field(line))) == (entity, shown)
