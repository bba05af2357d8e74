"""Harvests a file, a folder or a glob."""

import hashlib
from collections.abc import Iterator
from itertools import chain, islice

from concat_assets.config.sources import FileSource
from concat_assets.harvest.arrivals import Arrival
from concat_assets.harvest.history import Attempt, now
from concat_assets.harvest.known import KnownRecords
from concat_assets.harvest.loading import Load
from concat_assets.marc.files import matching_files
from concat_assets.marc.reading import cut_files
from concat_assets.parallel import map_batches
from concat_assets.project import Counts, Project
from concat_assets.store.store import Store
from concat_assets.store.tables.raw import RAW
from concat_assets.versions import code_version

_BATCH_RECORDS = 2_000
_LARGE_BYTES = 10 << 20


def harvest_files(store: Store, attempt: Attempt, source: FileSource) -> Counts:
    bookmark = {"contents": contents_digest(source), "reader": code_version("marc", "harvest")}
    with store.open() as db:
        previous = attempt.previous(db)
        if previous and previous.bookmark == bookmark:
            counts = _read_again(previous.counts)
        else:
            holding = attempt.holding
            reader = f"{bookmark['reader']} {holding.format}"
            load = Load(db, holding, attempt.run_id, now(), True, attempt.allow_withdrawals, reader=reader)
            counts = load.apply(_arrivals(KnownRecords(db, holding, reader), source))
        # Files that were rewritten meanwhile must be read next time, whatever they then hold.
        attempt.succeeded(db, counts, bookmark if bookmark["contents"] == contents_digest(source) else {})
    return counts


def _arrivals(known: KnownRecords, source: FileSource) -> Iterator[Arrival]:
    pieces = cut_files(source.file, source.encoding)
    if known.by_digest:
        # Few records change between two exports, and sending them all to workers would cost more.
        return map(known.judge, pieces)
    batches = iter(lambda: list(islice(pieces, _BATCH_RECORDS)), [])
    return chain.from_iterable(map_batches(known.holding.judge_pieces, batches))


def is_large_first_harvest(project: Project) -> bool:
    """Then the workers are sure to be needed."""
    sources = [library.source(kind) for library in project.settings.libraries.values() for kind in RAW]
    files = (path for each in sources if isinstance(each, FileSource) for path in matching_files(each.file))
    try:
        return (
            not project.store.database_path.exists() and sum(f.stat().st_size for f in files) > _LARGE_BYTES
        )
    except OSError:  # The harvest will say what is wrong.
        return False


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
