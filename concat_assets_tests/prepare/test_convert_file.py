import pytest

from concat_assets.errors import ConcatError, UsageError
from concat_assets.marc.reading import read_files
from concat_assets.prepare.convert_file import FileConversion
from concat_assets_tests.builders import concat

STUS = "=LDR  00000nz  a2200000n  4500\n=001  1\n=100  1\\$aСтус, Василь\n=371  \\\\$mx\n\n"
BOOK = "=LDR  00000nam a2200000 a 4500\n=001  2\n=245  10$aПалімпсести\n\n"


@pytest.fixture
def source(tmp_path):
    (tmp_path / "in.mrk").write_text(STUS)
    return tmp_path / "in.mrk"


@pytest.mark.parametrize(("name", "syntax"), [("out.xml", "marcxml"), ("OUT.MRC", "iso2709")])
def test_the_command_converts_and_reports_without_dagster(source, name, syntax):
    source.write_text(STUS + BOOK + STUS.replace("=100", "=400") + STUS)
    output = source.with_name(name)
    done = concat("convert", source, "--from", "marc21", "--output", output, PYTHONPROFILEIMPORTTIME="1")
    assert done.returncode == 0
    assert [(item.syntax, item.record.first("200", "b")) for item in read_files(output)] == [
        (syntax, "Василь")
    ] * 2
    for part in (
        "record 2 (2): it is a bibliographic",
        "record 3 (1): it has no heading",
        "371 $m (2)",
        "2 rejected",
    ):
        assert part in done.stderr
    assert "dagster" not in done.stderr


def test_books_are_converted_too(source):
    source.write_text(BOOK)
    FileConversion("marc21", "ukr").run(source, source.with_name("out.xml"))
    assert [item.record.first("200", "a") for item in read_files(source.with_name("out.xml"))] == [
        "Палімпсести"
    ]


def test_a_record_too_long_for_iso2709_is_rejected(source):
    source.write_text(STUS + STUS.replace("Василь", "я" * 6000))
    conversion = FileConversion("marc21", "ukr")
    conversion.run(source, source.with_name("out.mrc"))
    assert (conversion.converted, conversion.rejected) == (1, 1)


def test_a_failure_leaves_the_earlier_output_and_nothing_else(source):
    output = source.with_name("out.xml")
    output.write_text("earlier")
    with pytest.raises(ConcatError, match="it is MARC 21, not UNIMARC"):
        FileConversion("unimarc", "ukr").run(source, output)
    assert (output.read_text(), set(source.parent.iterdir())) == ("earlier", {source, output})


@pytest.mark.parametrize(
    ("name", "cause"), [("out.txt", "must end in"), ("no/out.xml", "folder"), ("in.xml", "overwritten")]
)
def test_an_unusable_output_is_refused(source, name, cause):
    source = source.rename(source.with_name("in.xml"))
    with pytest.raises(UsageError, match=cause):
        FileConversion("marc21", "ukr").run(source, source.parent / name)
