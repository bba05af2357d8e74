"""Harvests a server into a spool, and opens the database only before and after."""

import json
import logging
import sqlite3
import time
from contextlib import closing
from typing import Any

from concat_assets.config import Settings
from concat_assets.config.sources import AnySource, IlsdiSource, KohaSource, OaiSource, SruSource, Z3950Source
from concat_assets.errors import ConcatError
from concat_assets.harvest.arrivals import Arrival
from concat_assets.harvest.history import Attempt, now
from concat_assets.harvest.loading import Load
from concat_assets.harvest.protocols.base import Ending, Errand, Harvester, LostPlaceError
from concat_assets.harvest.protocols.ilsdi import Ilsdi
from concat_assets.harvest.protocols.koha_api import missing_keys
from concat_assets.harvest.protocols.koha_rest import KohaRest
from concat_assets.harvest.protocols.oai import Oai
from concat_assets.harvest.protocols.sru import Sru
from concat_assets.harvest.protocols.z3950 import Z3950
from concat_assets.harvest.spool import Spool, spool_path
from concat_assets.project import Counts, Project

log = logging.getLogger(__name__)

PROGRESS_SECONDS = 10

_HARVESTERS: dict[type[AnySource], type[Harvester[Any]]] = {
    OaiSource: Oai,
    IlsdiSource: Ilsdi,
    KohaSource: KohaRest,
    SruSource: Sru,
    Z3950Source: Z3950,
}


def harvester_for(source: AnySource, errand: Errand) -> Harvester[Any]:
    if isinstance(source, KohaSource) and not source.keys:
        log.warning("%s: %s, so ILS-DI is used in place of REST", errand.holding, missing_keys(source))
        source = source.fallback
    return _HARVESTERS[type(source)](source, errand)


def contact_in(settings: Settings) -> str:
    return settings.enrichment.contact if settings.enrichment else ""


def harvest_server(project: Project, attempt: Attempt, source: AnySource) -> Counts:
    with project.store.open() as db:
        previous, highest = attempt.previous(db), attempt.highest_id(db)
    errand = Errand(
        attempt.holding, previous.bookmark if previous else {}, highest, contact_in(project.settings)
    )
    harvester, path = harvester_for(source, errand), spool_path(project.store, attempt.holding)
    signature = json.dumps([attempt.signature, harvester.name, errand.bookmark, Arrival._fields])
    try:
        with harvester.client, closing(Spool(path, signature)) as spool:
            ending = _fill(spool, harvester)
            return _load(project, attempt, spool, ending)
    except sqlite3.Error as error:
        raise ConcatError(f"Cannot keep the harvest in {path}: {error}") from error


def _fill(spool: Spool, harvester: Harvester[Any]) -> Ending:
    holding, restarts = harvester.errand.holding, 1
    if spool.cursor:
        log.info("%s: resuming after %s records", holding, f"{spool.received:,}")
        restarts += 1  # A place that went stale during the break is no fault of the server's.
    while True:
        try:
            return spool.ending or _follow(spool, harvester)
        except LostPlaceError as error:
            spool.clear()
            if not restarts:
                raise harvester.failure(str(error)) from error
            log.warning("%s: %s; starting again", holding, error)
            restarts -= 1


def _follow(spool: Spool, harvester: Harvester[Any]) -> Ending:
    pages, told_at = harvester.pages(spool.cursor), time.monotonic()
    while not spool.ending:
        spool.add(next(pages))
        if time.monotonic() - told_at > PROGRESS_SECONDS:
            log.info("%s: %s records received", harvester.errand.holding, f"{spool.received:,}")
            told_at = time.monotonic()
    return spool.ending


def _load(project: Project, attempt: Attempt, spool: Spool, ending: Ending) -> Counts:
    try:
        with project.store.open() as db:
            load = Load(
                db, attempt.holding, attempt.run_id, now(), ending.complete, attempt.allow_withdrawals
            )
            counts = load.apply(spool.arrivals())
            again = {"full_at": None} if ending.may_have_skipped and counts["withdrawn"] else {}
            attempt.succeeded(db, counts, ending.bookmark | again, ending.complete)
    except ConcatError:
        spool.discard()  # What was refused would be refused again, even after the server is put right.
        raise
    spool.discard()
    return counts
