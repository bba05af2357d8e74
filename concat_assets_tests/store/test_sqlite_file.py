import pytest

from concat_assets.errors import ConcatError
from concat_assets.store.sqlite_file import SqliteFile

FIRST = ["CREATE TABLE notes (text)", "INSERT INTO notes VALUES ('old')"]
SECOND = ["ALTER TABLE notes ADD COLUMN author DEFAULT 'unknown'"]


@pytest.fixture
def path(tmp_path):
    with SqliteFile(tmp_path / "notes.sqlite", [FIRST]).transaction():
        return tmp_path / "notes.sqlite"


def test_an_older_file_is_migrated_and_the_older_release_then_refuses_it(path):
    assert SqliteFile(path, [FIRST, SECOND]).rows("SELECT * FROM notes") == [("old", "unknown")]
    with pytest.raises(ConcatError, match=r"notes\.sqlite has format version 2"):
        SqliteFile(path, [FIRST]).rows("SELECT * FROM notes")


def test_a_migration_that_breaks_off_changes_nothing(path):
    with pytest.raises(ConcatError, match="no such table"):
        SqliteFile(path, [FIRST, [*SECOND, "DROP TABLE absent"]]).rows("SELECT * FROM notes")
    assert SqliteFile(path, [FIRST]).rows("SELECT * FROM notes") == [("old",)]


def test_a_file_that_a_kill_left_empty_is_begun_again(path):
    path.write_bytes(b"")
    assert SqliteFile(path, [FIRST]).rows("SELECT * FROM notes") == [("old",)]


def test_a_damaged_file_is_named(path):
    path.write_bytes(b"not SQLite" * 100)
    with pytest.raises(ConcatError, match=r"Cannot use .*notes\.sqlite"):
        SqliteFile(path, [FIRST]).rows("SELECT * FROM notes")
