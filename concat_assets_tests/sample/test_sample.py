import pytest

from concat_assets.config import load_settings
from concat_assets.errors import UsageError
from concat_assets.marc.reading import read_files
from concat_assets.sample import sample_records, write_sample


def test_the_written_files_hold_the_sample_s_records(tmp_path):
    settings = load_settings(write_sample(tmp_path))
    assert list(settings.libraries) == ["kyiv", "odesa", "lviv"]
    files = list(tmp_path.glob("*-*"))
    assert len(files) == 6
    for path in files:
        read = [raw.record.fields for raw in read_files(path)]
        assert read == [record.fields for record in sample_records(path.stem)]


def test_the_rusmarc_file_is_in_windows_1251(tmp_path):
    write_sample(tmp_path)
    assert "Шевченко".encode("cp1251") in (tmp_path / "odesa-authorities.iso").read_bytes()


def test_edits_to_a_written_sample_are_kept(tmp_path):
    write_sample(tmp_path).write_text("# edited")
    assert write_sample(tmp_path).read_text() == "# edited"


def test_another_project_s_folder_is_refused(tmp_path):
    (tmp_path / "concat.toml").write_text("# mine")
    with pytest.raises(UsageError, match="another project"):
        write_sample(tmp_path)
