import subprocess
import unicodedata

import pytest

from concat_assets.errors import ConcatError, UsageError
from concat_assets.marc.charsets import decode
from concat_assets.marc.raw import BrokenRecord
from concat_assets_tests.builders import program, record
from concat_assets_tests.marc.layouts import WRITERS, content, iso2709, laid_out, read

RUSSIAN = [record("001 1", "100 ## $a20200101arusy0103    ba0", "200 #1 $aЧехов$gАнтон Павлович")]
MARC21 = "00000nz   2200000n  4500"
FIXED = "008 200101n| azannaabn          |a aaa      "


def encoded(records, encoding):
    return b"".join(iso2709(source, lambda text: text.encode(encoding)) for source in records)


@pytest.mark.parametrize(
    ("records", "encoding", "name"),
    [
        (WRITERS, "cp1251", "cp1251"),
        (WRITERS, "koi8-u", "koi8-u"),
        (RUSSIAN, "koi8-r", "koi8-u"),
        (RUSSIAN, "cp866", "cp866"),
        (WRITERS, "utf-8", "utf-8"),
    ],
)
def test_the_bytes_overrule_field_100_with_a_note(records, encoding, name):
    items = read(encoded(records, encoding))
    assert content(items) == content(records)
    assert items[0].notes == (f"declared as iso-5426, read as {name}",)


@pytest.mark.parametrize("syntax", ["marcxml", "marc-in-json", "mnemonic", "irbis"])
def test_text_files_may_be_in_a_code_page(syntax):
    assert content(read(laid_out(syntax).decode().encode("cp1251"))) == content(WRITERS)


@pytest.mark.parametrize(
    ("declared", "actual", "name"),
    [
        ("UTF-8", "cp1251", "Коцюбинський"),
        ("windows-1251", "utf-8", "Стус"),
        ("windows-1253", "cp1253", "Καβάφης"),
    ],
)
def test_an_xml_declaration_is_believed_unless_the_bytes_say_otherwise(declared, actual, name):
    text = laid_out("marcxml", [record(f"200 #1 $a{name}")]).decode()
    (item,) = read(f'<?xml version="1.0" encoding="{declared}"?>{text}'.encode(actual))
    assert item.record.first("200", "a") == name


def test_utf8_under_a_leader_that_says_marc8():
    (item,) = read(iso2709(record(FIXED, "100 1# $aDvořák, Antonín", leader=MARC21)))
    assert item.record.first("100", "a") == "Dvořák, Antonín"
    assert item.notes == ("declared as marc-8, read as utf-8",)


@pytest.mark.parametrize(
    "name",
    ["Dvořák, Antonín", "Müller, Jürgen", "Wałęsa, Lech", "Шевченко, Тарас", "Ґжицький, Євгеній", "魯迅"],
)
def test_marc8_as_yaz_writes_it(name):
    command = [program("yaz-marcdump"), "-f", "utf8", "-t", "marc8", "-o", "marc", "/dev/stdin"]
    source = record(FIXED, f"100 1# $a{name}$d1900-", leader=MARC21)
    data = iso2709(source, lambda text: unicodedata.normalize("NFD", text).encode())
    (item,) = read(subprocess.run(command, input=data, capture_output=True, check=True).stdout)
    assert (item.encoding, content([item]), item.notes) == ("marc-8", content([source]), ())


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"\x1b(Qg\x1b(NVAK\x1b(Q`F", "ЇжакҐі"),
        (b"\x1b)N\xe6\xd2\x1b)!E \xe2a", "Фр á"),
        (b"H\x1bb2\x1bsO", "H₂O"),
    ],
)
def test_a_marc8_set_may_stand_in_either_half(data, text):
    assert decode(data, "marc-8") == text


@pytest.mark.parametrize("damage", [b"\xff", b"\x1b$1!0", b"\xe2a\x1b(Z"])
def test_a_byte_that_marc8_lacks_costs_its_record_and_is_never_a_blank(damage, capsys):
    good, bad = read(b"=100  1\\$a\x1b(NfRANKO\n\n=100  1\\$aFranko%b\n" % damage)
    assert good.record.first("100", "a") == "Франко"
    assert "are not marc-8" in bad.reason
    assert not capsys.readouterr().err


def test_iso5426_puts_accents_before_their_letters():
    source = record("200 #1 $aBrontX$bYmilie")
    (item,) = read(
        iso2709(source, lambda text: text.encode().replace(b"X", b"\xc8e").replace(b"Y", b"\xc2E"))
    )
    assert (item.encoding, item.record.fields[0].texts("ab")) == ("iso-5426", ["Brontë", "Émilie"])


def test_an_encoding_that_cannot_be_told_must_be_named():
    french = [record("200 #1 $aMérimée$bProsper"), record("200 #1 $aMolière"), record("200 #1 $aBrontë")]
    with pytest.raises(ConcatError, match="`encoding`"):
        read(encoded(french, "cp1252"))
    assert content(read(encoded(french, "cp1252"), "Windows-1252")) == content(french)


def test_a_named_encoding_is_obeyed():
    assert {type(item) for item in read(encoded(WRITERS, "cp1251"), "utf-8")} == {BrokenRecord}


@pytest.mark.parametrize("codec", ["base64", "unicode_escape", "utf-7"])
def test_a_codec_that_is_no_character_set_is_refused(codec):
    with pytest.raises(UsageError, match=f'"{codec}" is not known'):
        read(encoded(WRITERS, "cp1251"), codec)


def test_one_file_may_mix_utf8_with_a_code_page():
    assert content(read(encoded(WRITERS, "utf-8") + encoded(WRITERS, "cp1251"))) == content(WRITERS * 2)


def test_a_short_name_that_happens_to_be_valid_utf8_follows_its_file():
    records = [*WRITERS, record("200 #1 $aЛі$bЦі")]
    assert content(read(encoded(records, "cp1251"))) == content(records)
