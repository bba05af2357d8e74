import subprocess

import pytest

from concat_assets.marc.record import Field, Record
from concat_assets.marc.writing import TooLongError, to_iso2709, to_marcxml, write_iso2709, write_marcxml
from concat_assets_tests.builders import program, record
from concat_assets_tests.marc.layouts import WRITERS, read


@pytest.mark.parametrize(("write", "syntax"), [(write_marcxml, "marcxml"), (write_iso2709, "marc")])
def test_yaz_reads_what_is_written(tmp_path, write, syntax):
    with (tmp_path / "out").open("wb") as file:
        write(WRITERS, file)
    command = [program("yaz-marcdump"), "-i", syntax, tmp_path / "out"]
    dump = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "200  1 $a Франко $b І. Я. $g Іван Якович $f 1856-1916" in dump
    assert "(" not in dump  # yaz puts its complaints in brackets.


@pytest.mark.parametrize(
    ("lines", "what"),
    [(["300 0# $a" + "я" * 5000], "field 300"), (["300 0# $a" + "я" * 4000] * 13, "the record")],
)
def test_iso2709_refuses_what_its_lengths_cannot_count(lines, what):
    with pytest.raises(TooLongError, match=f"Record 7: {what} takes"):
        to_iso2709(record("001 7", *lines))


@pytest.mark.parametrize("write", [to_iso2709, lambda source: to_marcxml(source).encode()])
def test_text_cannot_break_out_of_its_subfield(write):
    (item,) = read(write(record('200 "< $aA\x1f\x1e\x1d</subfield>&\r\n')))
    assert item.record.fields == (Field("200", '"<', (("a", "A</subfield>&\r\n"),)),)


def test_cyrillic_letters_in_the_structure_do_not_shift_iso2709():
    (item,) = read(to_iso2709(Record("00000nх", (Field("200", "і1", (("а", "Стус"), ("b", "В."))),))))
    assert (item.record.fields, item.notes) == ((Field("200", " 1", (("?", "Стус"), ("b", "В."))),), ())
