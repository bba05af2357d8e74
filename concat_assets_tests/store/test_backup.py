import zipfile

import pytest

from concat_assets.errors import ConcatError, UsageError
from concat_assets.store.backup import back_up, restore
from concat_assets.store.store import Store
from concat_assets_tests.builders import concat, options


@pytest.fixture
def backup(store, tmp_path):
    with store.open():
        store.decisions.add("authorities", "same", "a:1", "b:1", "tester")
    back_up(store, tmp_path / "it's a backup.zip")
    return tmp_path / "it's a backup.zip"


def test_backup_restore_and_rebuild_give_the_same_union_file(demo_copy, tmp_path):
    decision = demo_copy.store.decisions.add("bibs", "different", "gone:1", "gone:2", "tester")
    restored = Store(tmp_path / "restored")
    assert concat("backup", tmp_path / "backup.zip", *options(demo_copy)).returncode == 0
    for command in (["restore", tmp_path / "backup.zip"], ["rebuild"]):
        result = concat(*command, *options(demo_copy), "--data", restored.folder)
        assert result.returncode == 0, result.stderr
    for name in ("crosswalk.csv", "authorities.mrc", "bib_crosswalk.csv", "bibs.mrc"):
        assert (restored.export / name).read_bytes() == (demo_copy.store.export / name).read_bytes(), name
    assert restored.decisions.history() == [decision]


def test_neither_command_overwrites_anything(store, backup):
    with pytest.raises(UsageError, match="exists already"):
        back_up(store, backup)
    with pytest.raises(UsageError, match="already holds data"):
        restore(store, backup)


def test_a_cut_backup_restores_nothing(backup, tmp_path):
    backup.write_bytes(backup.read_bytes()[:-50])
    with pytest.raises(ConcatError, match="damaged"):
        restore(Store(tmp_path / "new"), backup)
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["locks"]


def test_a_zip_with_other_files_is_refused(backup, tmp_path):
    with zipfile.ZipFile(backup, "a") as archive:
        archive.writestr("../elsewhere.json", "{}")
    with pytest.raises(UsageError, match="not a backup"):
        restore(Store(tmp_path / "new"), backup)


def test_a_backup_of_a_newer_format_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "later.zip", "w") as archive:
        archive.writestr("format-version", "99")
        archive.writestr("something.new", "")
    with pytest.raises(ConcatError, match=r"later\.zip has format version 99"):
        restore(Store(tmp_path / "new"), tmp_path / "later.zip")


def test_a_restore_that_broke_off_before_the_database_can_be_repeated(backup, tmp_path):
    new = Store(tmp_path / "new")
    restore(new, backup)
    new.database_path.unlink()
    restore(new, backup)
    assert new.database_path.exists()


def test_a_restore_replaces_no_later_decision(store, backup):
    store.decisions.add("authorities", "same", "a:2", "b:2", "tester")
    store.database_path.unlink()
    with pytest.raises(UsageError, match="already holds data"):
        restore(store, backup)
    assert store.decisions.latest_number() == 2
