"""Tries a source without storing anything."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from concat_assets.config import Settings
from concat_assets.config.sources import AnySource, FileSource
from concat_assets.harvest.arrivals import Arrival, Holding
from concat_assets.harvest.protocols.base import Errand, Harvester
from concat_assets.harvest.servers import contact_in, harvester_for
from concat_assets.marc.reading import read_files

FILE_RECORDS = 1000
MOST_PAGES = 20


def try_source(settings: Settings, holding: Holding, source: AnySource) -> str:
    """Says what its first records are like, or raises the ConcatError that a harvest would."""
    if isinstance(source, FileSource):
        way = "file"
        sample = list(map(holding.judge, islice(read_files(source.file, source.encoding), FILE_RECORDS)))
    else:
        impatient = source.model_copy(update={"retries": min(source.retries, 1)})
        harvester = harvester_for(impatient, Errand(holding, {}, contact=contact_in(settings)))
        with harvester.client:
            way, sample = harvester.name, list(_first_page(harvester))
    faulty = [a for a in holding.screened(sample) if a.verdict in ("broken", "mismatched")]
    if not sample:
        return f"{way} answers, but gave no records"
    found = f"{way}, {len(sample) - len(faulty):,} of the first {len(sample):,} records are good"
    return f"{found} (record {faulty[0].position}: {faulty[0].reason})" if faulty else found


def _first_page(harvester: Harvester[Any]) -> Iterator[Arrival]:
    for page in islice(harvester.pages({}), MOST_PAGES):
        if page.arrivals or page.ending:
            yield from (arrival._replace(position=n) for n, arrival in enumerate(page.arrivals, 1))
            return
