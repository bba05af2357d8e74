"""Tries a source without storing anything."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from concat_assets.config import Settings
from concat_assets.config.sources import AnySource, FileSource
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Arrival, Holding
from concat_assets.harvest.protocols.base import Errand, Harvester
from concat_assets.harvest.servers import contact_in, harvester_for
from concat_assets.marc.misreading import misreading
from concat_assets.marc.reading import read_files

FILE_RECORDS = 1000
MOST_PAGES = 20


def try_source(settings: Settings, holding: Holding, source: AnySource) -> str:
    """Says what its first records are like, or raises ConcatError if a harvest would fail or garble them."""
    if isinstance(source, FileSource):
        way = "file"
        sample = list(map(holding.judge, islice(read_files(source.file, source.encoding), FILE_RECORDS)))
    else:
        impatient = source.model_copy(update={"retries": min(source.retries, 1)})
        harvester = harvester_for(impatient, Errand(holding, {}, contact=contact_in(settings)))
        with harvester.client:
            way, sample = harvester.name, list(_first_page(harvester))
    if source.encoding:
        _check_encoding(source, source.encoding, sample)
    faulty = [a for a in holding.screened(sample) if a.verdict in ("broken", "mismatched")]
    if not sample:
        return f"{way} answers, but gave no records"
    found = f"{way}, {len(sample) - len(faulty):,} of the first {len(sample):,} records are good"
    return f"{found} (record {faulty[0].position}: {faulty[0].reason})" if faulty else found


def _check_encoding(source: AnySource, encoding: str, sample: list[Arrival]) -> None:
    if any(arrival.encoding.startswith(("utf-16", "utf-32")) for arrival in sample):
        return  # These are known by their bytes, whatever the settings say.
    if reason := misreading([arrival.data for arrival in sample if arrival.data], encoding):
        raise ConcatError(
            f"{source.address}: the records do not read in {encoding}: {reason}. Change or remove `encoding`."
        )


def _first_page(harvester: Harvester[Any]) -> Iterator[Arrival]:
    for page in islice(harvester.pages({}), MOST_PAGES):
        if page.arrivals or page.ending:
            yield from (arrival._replace(position=n) for n, arrival in enumerate(page.arrivals, 1))
            return
