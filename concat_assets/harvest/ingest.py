"""Brings a library's records into the raw tables, from whatever source the settings name."""

import hashlib
import logging
from pathlib import Path

from concat_assets.config.libraries import Library
from concat_assets.config.sources import FileSource
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Holding
from concat_assets.harvest.files import harvest_files
from concat_assets.harvest.history import Attempt, no_counts, now
from concat_assets.harvest.loading import Load, live_count
from concat_assets.harvest.servers import harvest_server
from concat_assets.marc.raw import Kind
from concat_assets.project import Counts, Project
from concat_assets.store.lock import held
from concat_assets.store.store import Store

log = logging.getLogger(__name__)


def harvest(
    project: Project, library_id: str, kind: Kind, run_id: str, allow_withdrawals: bool = False
) -> Counts:
    """A harvest that fails raises ConcatError, and leaves the library's records as they were."""
    library, store = project.settings.libraries[library_id], project.store
    holding, source = Holding(library_id, kind, library.format), library.source(kind)
    if source is None:
        return _withdraw_all(store, Attempt(holding, run_id, "", "", allow_withdrawals=True))
    attempt = Attempt(holding, run_id, source.address, signature_of(library, kind), allow_withdrawals)
    with held(lock_path(store, library_id)):
        try:
            if isinstance(source, FileSource):
                counts = harvest_files(store, attempt, source)
            else:
                counts = harvest_server(project, attempt, source)
        except (ConcatError, OSError) as error:
            with store.open() as db:
                attempt.failed(db, str(error))
            raise ConcatError(f"{kind}: {error}") from error
    log.info("%s: %s", holding, ", ".join(f"{n:,} {name}" for name, n in counts.items() if n) or "no records")
    return counts


def signature_of(library: Library, kind: Kind) -> str:
    """Changes with the settings that decide which records arrive."""
    source = library.source(kind)
    return hashlib.sha256(f"{library.format} {source.identity}".encode()).hexdigest() if source else ""


def lock_path(store: Store, library_id: str) -> Path:
    return store.locks / f"harvest of {library_id}.lock"


def _withdraw_all(store: Store, attempt: Attempt) -> Counts:
    with store.open() as db:
        if not live_count(db, attempt.holding):
            return no_counts()
        reason = "its source was removed from the settings"
        counts = Load(db, attempt.holding, attempt.run_id, now(), True, True, reason).apply([])
        attempt.succeeded(db, counts, {})
        return counts
