"""Harvests a file, a folder or a glob."""

import hashlib

from concat_assets.config.sources import FileSource
from concat_assets.harvest.history import Attempt, now
from concat_assets.harvest.loading import Load
from concat_assets.marc.files import matching_files
from concat_assets.marc.reading import read_files
from concat_assets.project import Counts
from concat_assets.store.store import Store
from concat_assets.versions import code_version


def harvest_files(store: Store, attempt: Attempt, source: FileSource) -> Counts:
    bookmark = {"contents": contents_digest(source), "reader": code_version("marc", "harvest")}
    with store.open() as db:
        previous = attempt.previous(db)
        if previous and previous.bookmark == bookmark:
            counts = _read_again(previous.counts)
        else:
            load = Load(db, attempt.holding, attempt.run_id, now(), True, attempt.allow_withdrawals)
            counts = load.apply(map(attempt.holding.judge, read_files(source.file, source.encoding)))
        # Files that were rewritten meanwhile must be read next time, whatever they then hold.
        attempt.succeeded(db, counts, bookmark if bookmark["contents"] == contents_digest(source) else {})
    return counts


def contents_digest(source: FileSource) -> str:
    digest = hashlib.sha256()
    for path in matching_files(source.file):
        with path.open("rb") as file:
            digest.update(bytes(path) + hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def _read_again(counts: Counts) -> Counts:
    """What reading the same files once more would give."""
    unchanged = counts["added"] + counts["changed"] + counts["unchanged"]
    return counts | {"added": 0, "changed": 0, "unchanged": unchanged, "withdrawn": 0}
