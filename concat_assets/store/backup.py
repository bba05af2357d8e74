"""Backups of what cannot be recomputed: a zip of the kept tables and the files beside the database."""

import filecmp
import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

from concat_assets.errors import ConcatError, UsageError, refuse_newer_format
from concat_assets.store.files import put_in_place, scratch_folder
from concat_assets.store.lock import held
from concat_assets.store.sqlite_file import connect_sqlite
from concat_assets.store.store import Store
from concat_assets.store.tables import kept_tables

FORMAT_VERSION = 1
"""Of the archive, which is to say which files it holds. Each of those has a version of its own."""
KEPT_FILES = ("accounts.sqlite", "decisions.sqlite", "weights.json")

_VERSION_FILE = "format-version"


def back_up(store: Store, target: Path) -> None:
    """Safe while Concat runs. The file appears only once it is whole."""
    if not store.database_path.exists():
        raise UsageError(f"Nothing is stored in {store.folder}.")
    if target.exists():
        raise UsageError(f"{target} exists already, and was left as it is.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder(target.parent) as scratch:
        database = Store(scratch).database_path
        _copy_kept_tables(store, database)
        # After the tables, so that the backup holds every decision that its union ids rest on.
        names = [name for name in KEPT_FILES if (store.folder / name).exists()]
        for name in names:
            _copy_file(store.folder / name, scratch / name)
        (scratch / _VERSION_FILE).write_text(f"{FORMAT_VERSION}\n", "ascii")
        whole = scratch / "backup.zip"
        # It holds password hashes.
        whole.touch(mode=0o600)
        with zipfile.ZipFile(whole, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name in (_VERSION_FILE, database.name, *names):
                archive.write(scratch / name, name)
        put_in_place(whole, target)


def restore(store: Store, source: Path) -> None:
    """It replaces no data, so it can destroy none. One that broke off can be repeated."""
    if not source.is_file():
        raise UsageError(f"There is no file {source}.")
    occupied = UsageError(f"{store.folder} already holds data. Restore into a new folder with --data.")
    with held(store.locks / "database.lock"):
        # DuckDB's log of another database would be applied to this one.
        if any(store.folder.glob(f"{store.database_path.name}*")):
            raise occupied
        with scratch_folder(store.folder) as scratch:
            copy = Store(scratch)
            names = _unpack(source, copy)
            # Opening them refuses a newer format, and makes the tables that the next build fills.
            with copy.open():
                copy.decisions.latest_number()
            if any(_differs(store.folder / name, scratch / name) for name in KEPT_FILES):
                raise occupied
            # The database comes last: until it is there, nothing can be built from a part of the backup.
            for name in (*names, copy.database_path.name):
                put_in_place(scratch / name, store.folder / name)


def _copy_kept_tables(store: Store, target: Path) -> None:
    with store.open() as db:
        # ATTACH takes no parameter.
        path = str(target).replace("'", "''")
        db.execute(f"ATTACH '{path}' AS backup")
        # A transaction writes to one database only, and this one may have migrated the store.
        db.connection.commit()
        for table in kept_tables():
            db.execute(f"CREATE TABLE backup.{table.name} AS FROM {table.name}")
        db.execute("CREATE TABLE backup.store_format AS SELECT version, '' AS layout FROM store_format")
        # Closing would do this too, but would keep quiet about a full disk and leave the rows in its log.
        db.execute("CHECKPOINT backup")
        db.execute("DETACH backup")
        db.connection.begin()


def _copy_file(path: Path, target: Path) -> None:
    if path.suffix == ".sqlite":
        with connect_sqlite(path) as live, closing(sqlite3.connect(target)) as copy:
            live.backup(copy)
    else:
        shutil.copyfile(path, target)
    shutil.copymode(path, target)


def _unpack(source: Path, into: Store) -> list[str]:
    """Gives the names of the kept files that it held."""
    try:
        with zipfile.ZipFile(source) as archive:
            _check_contents(archive, source, into.database_path.name)
            needed = sum(member.file_size for member in archive.infolist())
            if needed > shutil.disk_usage(into.folder).free:
                raise ConcatError(f"{source} unpacks to {needed:,} bytes, more than the disk has free.")
            for member in archive.infolist():
                Path(archive.extract(member, into.folder)).chmod(member.external_attr >> 16 & 0o666 | 0o600)
    # The last two are how zipfile refuses an unknown compression and a password.
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, RuntimeError) as error:
        raise ConcatError(f"{source} is damaged, or is not a backup: {error}") from error
    return [name for name in KEPT_FILES if (into.folder / name).exists()]


def _check_contents(archive: zipfile.ZipFile, source: Path, database: str) -> None:
    names, needed = set(archive.namelist()), {_VERSION_FILE, database}
    if _VERSION_FILE in names:
        with archive.open(_VERSION_FILE) as file:
            refuse_newer_format(source, int(file.read(20)), FORMAT_VERSION)
    if not needed <= names <= {*needed, *KEPT_FILES}:
        raise UsageError(f"{source} is not a backup made by `concat backup`.")


def _differs(present: Path, restored: Path) -> bool:
    return present.exists() and not (restored.exists() and filecmp.cmp(present, restored, shallow=False))
