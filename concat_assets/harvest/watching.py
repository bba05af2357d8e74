"""Tells, without asking any server, whether a library's sources differ from what was last harvested."""

import hashlib
import time
from typing import get_args

from concat_assets.config.libraries import Library
from concat_assets.config.sources import FileSource
from concat_assets.harvest.files import contents_digest
from concat_assets.harvest.history import last_success
from concat_assets.harvest.ingest import signature_of
from concat_assets.marc.files import matching_files
from concat_assets.marc.raw import Kind
from concat_assets.project import Project

SETTLE_SECONDS = 10
"""A file that was written more recently may still be arriving."""


def fingerprint(library: Library) -> str | None:
    """Cheap, and changes with the sources' settings and files. None while a file is absent or arriving."""
    marks: list[object] = []
    for kind in get_args(Kind):
        marks.append(signature_of(library, kind))
        if isinstance(source := library.source(kind), FileSource):
            try:
                files = [(path, path.stat()) for path in matching_files(source.file)]
            except OSError:
                return None
            if not files or any(abs(time.time() - stat.st_mtime) < SETTLE_SECONDS for _, stat in files):
                return None
            marks += [(path, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns) for path, stat in files]
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:16]


def needs_harvest(project: Project, library_id: str) -> bool:
    library = project.settings.libraries[library_id]
    with project.store.open() as db:
        harvests = {kind: last_success(db, library_id, kind) for kind in get_args(Kind)}
    for kind, last in harvests.items():
        if (last.signature if last else "") != signature_of(library, kind):
            return True
        source = library.source(kind)
        if last and isinstance(source, FileSource):
            try:
                if last.bookmark.get("contents") != contents_digest(source):
                    return True
            except OSError:
                return True  # The harvest will say what is wrong.
    return False


def has_harvested(project: Project) -> bool:
    if not project.store.database_path.exists():
        return False
    with project.store.open() as db:
        return bool(db.value("SELECT count(*) FROM harvests WHERE error IS NULL"))
