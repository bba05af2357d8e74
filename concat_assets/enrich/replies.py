"""Keeps every whole reply, and the latest answer to each question. All libraries share them."""

import gzip
import logging
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import polars as pl

from concat_assets.enrich.identity import ANSWER_JSON, Answer, Question, ServiceName
from concat_assets.enrich.services.isni import ISNI
from concat_assets.enrich.services.service import Service
from concat_assets.enrich.services.viaf import VIAF
from concat_assets.enrich.services.wikidata import WIKIDATA
from concat_assets.harvest.http import HttpError, Reply
from concat_assets.store.database import Database
from concat_assets.store.tables.enriched import OUTSIDE_ANSWERS
from concat_assets.versions import code_version

log = logging.getLogger(__name__)

SERVICES: dict[ServiceName, Service] = {"wikidata": WIKIDATA, "isni": ISNI, "viaf": VIAF}

_READER = code_version("enrich/services", "enrich/identity.py", "names")
_REPLIES_AT_ONCE = 200


class Exchange(NamedTuple):
    service: ServiceName
    questions: Sequence[str]
    scope: str
    received_at: datetime
    reply: Reply


def last_reply(db: Database) -> int:
    return int(db.value("SELECT coalesce(max(reply), 0) FROM outside_replies"))


def keep(db: Database, exchange: Exchange, answers: Mapping[str, Answer]) -> None:
    number, reply = last_reply(db) + 1, exchange.reply
    row = [number, *exchange[:4], reply.status, gzip.compress(reply.body)]
    db.execute("INSERT INTO outside_replies VALUES (?, ?, ?, ?, ?, ?, ?)", row)
    _keep_answers(db, [(number, exchange, answers)])


def read_again(db: Database) -> None:
    """Makes the answers anew from the replies, after an upgrade or a restore."""
    db.execute("DELETE FROM outside_answers WHERE reader != ?", [_READER])
    done = int(db.value("SELECT coalesce(max(reply), 0) FROM outside_answers"))
    for start in range(done, last_reply(db), _REPLIES_AT_ONCE):
        stored = db.query(
            "FROM outside_replies WHERE reply > ? AND reply <= ? ORDER BY reply",
            [start, start + _REPLIES_AT_ONCE],
        )
        read = []
        for number, service, questions, scope, received_at, status, body in stored.iter_rows():
            exchange = Exchange(
                service, questions, scope, received_at, Reply(status, {}, gzip.decompress(body))
            )
            try:
                read.append((number, exchange, SERVICES[service].read(exchange.reply, questions)))
            except HttpError as error:
                log.warning("Stored reply %s of %s cannot be read: %s", number, service, error)
        _keep_answers(db, read)


def stored_answers(db: Database, questions: Collection[Question]) -> dict[Question, Answer | None]:
    wanted = pl.DataFrame(list(questions), {"service": pl.String, "question": pl.String}, orient="row")
    rows = db.query(
        "SELECT service, question, answer FROM outside_answers SEMI JOIN wanted USING (service, question)",
        wanted=wanted,
    )
    found = {
        Question(service, text): ANSWER_JSON.validate_json(json) for service, text, json in rows.iter_rows()
    }
    return {question: found.get(question) for question in questions}


def _keep_answers(db: Database, read: Sequence[tuple[int, Exchange, Mapping[str, Answer]]]) -> None:
    latest = {
        (each.service, question): (
            number,
            each.scope,
            each.received_at,
            _READER,
            ANSWER_JSON.dump_json(answer).decode(),
        )
        for number, each, answers in read
        for question, answer in answers.items()
    }
    if latest:
        rows = pl.DataFrame(
            [(*key, *row) for key, row in latest.items()], OUTSIDE_ANSWERS.column_names, orient="row"
        )
        db.execute(
            "DELETE FROM outside_answers WHERE (service, question) IN (SELECT service, question FROM newer)",
            newer=rows,
        )
        db.append(OUTSIDE_ANSWERS, rows)
