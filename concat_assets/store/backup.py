"""Backups of what cannot be recomputed: a zip of the kept tables and the files beside the database."""

import shutil
import sqlite3
import zipfile
import zlib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from concat_assets.errors import ConcatError, UsageError
from concat_assets.store.lock import held
from concat_assets.store.store import Store
from concat_assets.store.table import Table
from concat_assets.store.tables import declared

# Decisions, accounts and trained weights. What lies in the data folder's subfolders can be made again.
_KEPT_FILES = ("*.sqlite", "*.json")


def back_up(store: Store, target: Path) -> None:
    """Safe while Concat runs. The file appears only once it is whole."""
    if not store.database_path.exists():
        raise UsageError(f"Nothing is stored in {store.folder}.")
    if target.exists():
        raise UsageError(f"{target} exists already, and was left as it is.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=target.parent, prefix=".backup-") as temporary:
        copy = Store(Path(temporary))
        _copy_kept_tables(store, copy.database_path)
        files = [path for pattern in _KEPT_FILES for path in store.folder.glob(pattern)]
        for path in files:
            _copy_file(path, copy.folder / path.name)
        whole = copy.folder / "backup.zip"
        # It holds password hashes.
        whole.touch(mode=0o600)
        with zipfile.ZipFile(whole, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name in (store.database_path.name, *(path.name for path in files)):
                archive.write(copy.folder / name, name)
        whole.replace(target)


def restore(store: Store, source: Path) -> None:
    """Only into a data folder that holds nothing yet, so that it can destroy nothing."""
    if not source.is_file():
        raise UsageError(f"There is no file {source}.")
    with held(store.locks / "database.lock"):
        if store.database_path.exists() or store.decisions.path.exists():
            raise UsageError(f"{store.folder} already holds data. Restore into a new folder with --data.")
        with TemporaryDirectory(dir=store.folder, prefix=".restore-") as temporary:
            copy = Store(Path(temporary))
            names = _unpack(source, copy)
            # Opening them refuses a newer format, and makes the tables that the next build fills.
            with copy.open():
                copy.decisions.latest_number()
            for name in names:
                (copy.folder / name).replace(store.folder / name)


def _copy_kept_tables(store: Store, target: Path) -> None:
    with store.open() as db:
        # ATTACH takes no parameter.
        path = str(target).replace("'", "''")
        db.execute(f"ATTACH '{path}' AS backup")
        db.connection.commit()
        db.connection.begin()
        for table in declared():
            if isinstance(table, Table) and table.kept:
                db.execute(f"CREATE TABLE backup.{table.name} AS FROM {table.name}")
        db.execute("CREATE TABLE backup.store_format AS SELECT version, '' AS layout FROM store_format")


def _copy_file(path: Path, target: Path) -> None:
    if path.suffix == ".sqlite":
        with closing(sqlite3.connect(path, timeout=60)) as live, closing(sqlite3.connect(target)) as copy:
            live.backup(copy)
    else:
        shutil.copyfile(path, target)
    shutil.copymode(path, target)


def _unpack(source: Path, into: Store) -> list[str]:
    try:
        with zipfile.ZipFile(source) as archive:
            names, database = archive.namelist(), into.database_path.name
            others = [name for name in names if name != database]
            if database not in names or not all(map(_is_kept_file, others)):
                raise UsageError(f"{source} is not a backup made by `concat backup`.")
            needed = sum(member.file_size for member in archive.infolist())
            if needed > shutil.disk_usage(into.folder).free:
                raise ConcatError(f"{source} unpacks to {needed:,} bytes, more than the disk has free.")
            for member in archive.infolist():
                Path(archive.extract(member, into.folder)).chmod(member.external_attr >> 16 & 0o666 | 0o600)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise ConcatError(f"{source} is damaged, or is not a backup: {error}") from error
    return [*others, database]


def _is_kept_file(name: str) -> bool:
    return name == Path(name).name and any(Path(name).match(pattern) for pattern in _KEPT_FILES)
