import gzip
import io
import zipfile
from contextlib import suppress

import pytest

from concat_assets.errors import ConcatError
from concat_assets.marc.files import FREE_BYTES, matching_files
from concat_assets.marc.reading import read_files
from concat_assets_tests.marc.layouts import WRITERS, content, laid_out, read


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def test_folders_and_globs_give_files_by_name_without_the_hidden_ones(tmp_path):
    folder = tmp_path / "export [2024]"
    (folder / "old").mkdir(parents=True)
    for name in ("b.mrc", "a.mrc", "old/c.xml", ".DS_Store", "Thumbs.db"):
        (folder / name).touch()
    assert [file.name for file in matching_files(folder)] == ["a.mrc", "b.mrc", "c.xml"]
    assert [file.name for file in matching_files(folder / "*.mrc")] == ["a.mrc", "b.mrc"]
    assert [file.name for file in matching_files(folder / "**/*.xml")] == ["c.xml"]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ConcatError, match=r"none\.mrc: there is no such file"):
        list(read_files(tmp_path / "gone" / "none.mrc"))


def test_a_name_that_the_system_refuses_is_named(tmp_path):
    with pytest.raises(ConcatError, match=r"Cannot read .*aaa: File name too long"):
        list(read_files(tmp_path / ("a" * 300)))


def test_each_member_of_an_archive_is_a_source_of_its_own():
    members = {"b.xml.gz": gzip.compress(laid_out("marcxml", WRITERS[1:])), "__MACOSX/._a": b"\0"}
    items = read(zipped(members | {"a.mrc": laid_out("iso2709", WRITERS[:1])}))
    assert content(items) == content(WRITERS)
    assert [item[:2] for item in items] == [("test/a.mrc", 1), ("test/b.xml.gz", 1), ("test/b.xml.gz", 2)]


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a": data})])
def test_a_cut_off_archive_fails(pack):
    with pytest.raises(ConcatError, match="cut off"):
        read(pack(laid_out("iso2709"))[:-20])


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_with_any_byte_changed_is_read_or_refused(method):
    data = zipped({"київ": laid_out("iso2709")}, method)
    for place in range(4, len(data)):
        with suppress(ConcatError):
            assert content(read(data[:place] + b"\xf0" + data[place + 1 :])) == content(WRITERS)


def test_archives_nested_past_the_limit_are_refused():
    data = gzip.compress(gzip.compress(gzip.compress(laid_out("iso2709"))))
    assert content(read(data)) == content(WRITERS)
    with pytest.raises(ConcatError, match="nested more than 3 deep"):
        read(gzip.compress(data))


def test_an_archive_that_unpacks_past_the_limit_is_refused():
    megabyte = gzip.compress(b"\n" * (1 << 20) + laid_out("iso2709"))
    with pytest.raises(ConcatError, match="more than 500 times its size"):
        read(gzip.compress(laid_out("iso2709")) + megabyte * (1 + (FREE_BYTES >> 20)))
