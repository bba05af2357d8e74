import json
import re
from xml.sax.saxutils import escape

import pytest

from concat_assets.errors import ConcatError
from concat_assets.marc import files
from concat_assets.marc.raw import BrokenRecord, RawRecord
from concat_assets.marc.reading import read_files, reread
from concat_assets.marc.record import Field
from concat_assets.marc.syntaxes import pieces as limits
from concat_assets.marc.writing import to_marc_in_json, to_marcxml
from concat_assets_tests.builders import field, shared
from concat_assets_tests.marc.layouts import (
    LAYOUTS,
    WRITERS,
    content,
    framed,
    iso2709,
    laid_out,
    pieces,
    read,
)

XML = laid_out("marcxml").decode()
ELEMENTS = [to_marcxml(writer, namespace=True) for writer in WRITERS]
OBJECTS = [to_marc_in_json(writer) for writer in WRITERS]


def each(template, parts=ELEMENTS):
    return "".join(map(template.format, parts))


SAME_RECORDS = {
    "no namespace": re.sub(" xmlns=[^>]*", "", XML),
    "prefix": re.sub("<(/?)", r"<\1marc:", XML).replace("xmlns", "xmlns:marc"),
    "MarcXchange": XML.replace("http://www.loc.gov/MARC21/slim", "info:lc/xmlns/marcxchange-v2"),
    "bare records": each("{}\n"),
    "commented-out record": XML.replace("\n", f"<!-- {ELEMENTS[0]} -->", 1),
    "CDATA": XML.replace("Франко", "<![CDATA[Франко]]>"),
    "OAI-PMH": '<OAI-PMH><ListRecords><record><header status="deleted"/></record>'
    + each("<record><header/><metadata>{}</metadata></record>")
    + "</ListRecords></OAI-PMH>",
    "SRU": f"<z:r xmlns:z='z'>{each('<z:record><z:recordData>{}</z:recordData></z:record>')}</z:r>",
    "SRU strings": f"<r>{each('<record><recordData>{}</recordData></record>', map(escape, ELEMENTS))}</r>",
    "line ends between records": laid_out("iso2709").decode().replace("\x1d", "\x1d\r\n") + "\x1a",
    "no last terminator": laid_out("iso2709").decode()[:-1],
    "JSON lines": each("{}\n", map(json.dumps, OBJECTS)),
    "wrapped, sorted JSON": json.dumps({"records": OBJECTS}, indent=2, sort_keys=True),
    "double-spaced mnemonic": laid_out("mnemonic").decode().replace("\n", "\r\n\r\n"),
    "IRBIS with CR": laid_out("irbis").decode().replace("\n", "\r").strip(),
}


@pytest.mark.parametrize("form", SAME_RECORDS)
@pytest.mark.parametrize("chunk_bytes", [200, 1 << 20])
def test_a_file_as_people_save_it_reads_like_a_clean_one(form, chunk_bytes, monkeypatch):
    monkeypatch.setattr(files, "CHUNK_BYTES", chunk_bytes)
    assert content(read(SAME_RECORDS[form].encode())) == content(WRITERS)


@pytest.mark.parametrize("syntax", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_each_record_keeps_its_own_bytes_and_can_be_read_from_them_again(syntax, encoding):
    data = laid_out(syntax).decode().encode(encoding)
    items = read(data)
    assert content(items) == content(WRITERS)
    assert [(item.position, item.syntax) for item in items] == [(1, syntax), (2, syntax), (3, syntax)]
    assert all(
        item.data in data and reread(item.data, syntax, item.encoding) == item.record for item in items
    )


def test_lengths_in_characters_are_recovered_with_a_note():
    items = read(b"".join(iso2709(writer, in_characters=True) for writer in WRITERS))
    assert content(items) == content(WRITERS)
    assert "counted in characters" in items[0].notes[0]


def test_the_directory_gives_the_order_of_fields():
    data = iso2709(WRITERS[0])
    (item,) = read(data[:36] + data[48:60] + data[36:48] + data[60:])
    assert [(f.tag, f.first("a")[:4]) for f in item.record.fields[1:]] == [("200", "Фран"), ("100", "2020")]


@pytest.mark.parametrize(
    ("syntax", "good", "bad", "reason"),
    [
        ("iso2709", b"\x1e 1", b" 1", "directory lists 3 fields, but its data holds 2"),
        ("marcxml", b"</subfield></datafield></record>", b"</record>", "not well-formed XML"),
        ("marcxml", "Ольга".encode(), b"<!--", "not well-formed XML"),
        ("marc-in-json", b'"ind2": "1"', b'"ind2": "1', "not valid JSON"),
        ("marc-in-json", b'{"g"', b'{"given"', "not one character"),
        ("mnemonic", b"=200", b"200", "does not start with ="),
        ("irbis", b"#200", b"200", "does not start with #"),
        ("marcxml", "Ольга".encode(), b"\xff", "not utf-8"),
    ],
)
def test_a_broken_record_is_rejected_with_its_position_bytes_and_reason(syntax, good, bad, reason):
    parts = pieces(syntax, WRITERS)
    parts[1] = parts[1].replace(good, bad)
    first, broken, last = read(framed(syntax, parts))
    assert content([first, last]) == content(WRITERS[::2])
    assert (broken.position, broken.data, broken.record_id) == (2, parts[1], "2")
    assert reason in broken.reason


def test_control_characters_and_bare_ampersands_in_xml_cost_no_record():
    item = read(XML.replace("Франко", "A\x1b&#x1F; & B &amp; C").encode())[0]
    assert item.record.first("200", "a") == "A & B & C"
    assert len(item.notes) == 2


def test_mnemonics_are_spelled_out():
    (item,) = read(b"=LDR  x\n=100  1\\$aDvo{caron}r{aacute}k, {Lstrok}. {dollar}5 {sic}\n")
    assert item.record.fields == (Field("100", "1 ", (("a", "Dvořák, Ł. $5 {sic}"),)),)


def test_embedded_fields_of_marcxchange_become_subfield_1():
    inner = '<datafield tag="200" ind1="1"><subfield code="a">Твори</subfield></datafield>'
    outer = (
        f'<datafield tag="461"><embeddeddata><controlfield tag="001">7</controlfield>{inner}</embeddeddata>'
    )
    (item,) = read(f"<record>{outer}</datafield></record>".encode())
    assert item.record.fields == (field("461 ## $10017$12001 $aТвори"),)


def test_dublin_core_keeps_its_elements():
    (item,) = read("<oai_dc:dc><dc:title>Кобзар</dc:title><dc:date/></oai_dc:dc>".encode())
    assert (item.syntax, item.record.fields) == ("dublin-core", (Field("title", value="Кобзар"),))


def test_entities_are_never_resolved(tmp_path):
    (tmp_path / "outside.txt").write_text("outside")
    doctype = f'<!DOCTYPE collection [<!ENTITY e SYSTEM "{(tmp_path / "outside.txt").as_uri()}">]>'
    items = read((doctype + XML.replace("Франко", "&e;")).encode())
    assert "'e' not defined" in items[0].reason
    assert content(items[1:]) == content(WRITERS[1:])


@pytest.mark.parametrize("syntax", ["iso2709", "marcxml", "marc-in-json", "irbis"])
def test_a_file_cut_off_anywhere_in_a_record_fails_as_a_whole(syntax):
    data, last = laid_out(syntax), pieces(syntax, WRITERS)[-1]
    for end in range(data.index(last) + 1, data.index(last) + len(last) - 1):
        with pytest.raises(ConcatError, match="cut off"):
            read(data[:end])


def test_json_lines_cut_off_anywhere_in_a_record_fail_as_a_whole():
    data = SAME_RECORDS["JSON lines"].strip().encode()
    for end in range(data.rindex(b"\n") + 2, len(data)):
        with pytest.raises(ConcatError, match="cut off"):
            read(data[:end])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (b"<collection/>", "holds no records"),
        (b"[]", "holds no records"),
        (b"<!DOCTYPE html><html><body>Log in</body></html>", "web page"),
        (b"name;born\nFranko;1856\n", "is not MARCXML"),
    ],
)
def test_an_unusable_file_is_named_with_the_cause(tmp_path, data, message):
    (tmp_path / "export.mrc").write_bytes(data)
    with pytest.raises(ConcatError, match=f"export.mrc.* {message}"):
        list(read_files(tmp_path / "export.mrc"))


@pytest.mark.parametrize("syntax", LAYOUTS)
def test_an_endless_record_is_refused_at_the_limit(syntax):
    data = laid_out(syntax).replace("Ольга".encode(), b"a" * limits.MAX_RECORD_BYTES)
    with pytest.raises(ConcatError, match="longer than 16 MB"):
        read(data)


@pytest.mark.parametrize(
    ("syntax", "word", "nested"),
    [("marcxml", "Ольга", "<i>" * 300 + "</i>" * 300), ("marc-in-json", '"2"', "[" * 9999 + "]" * 9999)],
    ids=["xml", "json"],
)
def test_a_record_nested_past_the_limit_is_rejected(syntax, word, nested):
    items = read(laid_out(syntax).replace(word.encode(), nested.encode()))
    assert [type(item) for item in items] == [RawRecord, BrokenRecord, RawRecord]
    assert re.search("depth|nested", items[1].reason)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("unimarc-idref-authorities.xml.gz", 859),
        ("unimarc-bnf-authorities.xml.gz", 191),
        ("marc21-lc-authorities.xml.gz", 273),
        ("marc21-folio-edited-authorities.mrc.gz", 2712),
        ("marc21-gnd-authorities.mrc.gz", 8),
        ("marc21-koha-bibs.xml.gz", 436),
        ("rusmarc-cp1251-bibs.iso", 81),
        ("irbis-bibs.txt", 10),
    ],
)
def test_real_files_are_read_in_full(name, count):
    assert [type(item) for item in read_files(shared(f"samples/{name}"))] == [RawRecord] * count


@pytest.mark.parametrize("extra", ["^a1" * 2000, "\n#300: 1" * 10_000], ids=["subfields", "fields"])
def test_a_record_with_too_many_parts_is_rejected(extra):
    items = read(laid_out("irbis").replace("Ольга".encode(), extra.encode()))
    assert [type(item) for item in items] == [RawRecord, BrokenRecord, RawRecord]
    assert "the limit" in items[1].reason


def test_mnemonic_text_may_end_with_an_empty_field():
    (item,) = read(b"=001  7\n=005  \n")
    assert item.record.fields == (Field("001", value="7"), Field("005"))


@pytest.mark.parametrize("number", ["1.10", "9" * 5000], ids=["fraction", "long"])
def test_a_json_number_keeps_its_digits(number):
    (item,) = read(f'{{"fields": [{{"001": {number}}}]}}'.encode())
    assert item.record.control("001") == number


def test_a_long_run_of_digits_costs_only_its_iso2709_record():
    first, _, last = pieces("iso2709", WRITERS)
    items = read(first + b"2" * 200_000 + b"\x1d" + last)
    assert content(items) == [*content(WRITERS[:1]), [], *content(WRITERS[2:])]
