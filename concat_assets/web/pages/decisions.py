"""Making, listing and undoing decisions. These are the only routes that write any."""

import re
from collections.abc import Sequence
from typing import Annotated, Literal

from fastapi import APIRouter, Form
from fastapi.responses import Response

from concat_assets.review.deciding import decide_pair
from concat_assets.store.database import Database
from concat_assets.store.decisions import Decision, Topic
from concat_assets.trace.finding import record_key, union_id_of
from concat_assets.web.actions import revert, split_off
from concat_assets.web.dependencies import Snapshot
from concat_assets.web.pages import PageNumber, Text
from concat_assets.web.shelves import AUTHORITIES, BOOKS, SHELVES
from concat_assets.web.views.cluster import headings_of
from concat_assets.web.views.union import member_names
from concat_assets.web.visit import Cataloguer, Decider, RefusalError, see_other

router = APIRouter()

_PAGE_SIZE = 50
_GONE = "A new build has changed these records. Open the page again."


@router.get("/decisions")
def history(visit: Cataloguer, db: Snapshot, author: str = "", page: PageNumber = 1) -> Response:
    everything = visit.project.store.decisions.history()
    latest = {(d.topic, d.left, d.right): d.number for d in everything}
    chosen = [d for d in reversed(everything) if d.verdict != "undo" and author in ("", d.author)]
    shown = chosen[(page - 1) * _PAGE_SIZE : page * _PAGE_SIZE]
    names = [name for d in shown for name in (d.left, d.left.rpartition("#")[0], d.right)]
    return visit.page(
        "decisions.html",
        decisions=shown,
        standing=set(latest.values()),
        headings={shelf: headings_of(db, shelf, names) for shelf in (AUTHORITIES, BOOKS)},
        authors=sorted({d.author for d in everything}),
        author=author,
        total=len(chosen),
        page=page,
        page_size=_PAGE_SIZE,
    )


@router.post("/decisions")
def decide(
    visit: Decider,
    db: Snapshot,
    topic: Annotated[Topic, Form()],
    verdict: Annotated[Literal["same", "different"], Form()],
    left: Text,
    right: Text,
    back: Text = "/",
) -> Response:
    store, author = visit.project.store, visit.cataloguer or ""
    if topic in ("authorities", "bibs"):
        decide_pair(store, verdict, [left, right], author, books=topic == "bibs")
    elif _is_open(db, topic, left, right):
        store.decisions.add(topic, verdict, left, right, author)
    else:
        raise RefusalError(409, _GONE)
    return see_other(back)


@router.post("/decisions/pin")
def pin(visit: Decider, db: Snapshot, pin: Text, back: Text = "/") -> Response:
    key = record_key(pin)
    if not union_id_of(db, "authorities", key):
        raise RefusalError(409, _GONE)
    name = ":".join(key)
    return _done(
        back, [visit.project.store.decisions.add("heading", "same", name, name, visit.cataloguer or "")]
    )


@router.post("/decisions/split")
def split(
    visit: Decider,
    db: Snapshot,
    shelf: Annotated[Literal["authorities", "books"], Form()],
    union_id: Text,
    leaving: Annotated[list[str], Form()],
    back: Text = "/",
) -> Response:
    kind, cluster = SHELVES[shelf].kind, member_names(db, SHELVES[shelf], union_id)
    if not set(leaving) <= set(cluster):
        raise RefusalError(409, _GONE)
    return _done(
        back, split_off(visit.project.store.decisions, kind, leaving, cluster, visit.cataloguer or "")
    )


@router.post("/decisions/undo")
def undo(visit: Decider, numbers: Text, back: Text = "/") -> Response:
    wanted = {int(number) for number in re.findall(r"[0-9]{1,18}", numbers)}
    revert(visit.project.store.decisions, wanted, visit.cataloguer or "")
    return see_other(back)


def _is_open(db: Database, topic: Topic, left: str, right: str) -> bool:
    """The build holds the name field and the person, or suggests the identifier."""
    if topic == "link":
        field = db.value("SELECT true FROM bib_links WHERE field = ?", [left])
        return bool(field and union_id_of(db, "authorities", record_key(right)))
    suggested = """SELECT true FROM identifier_suggestions
                   WHERE library || ':' || record_id = ? AND scheme || ':' || value = ?"""
    return topic == "identifier" and bool(db.value(suggested, [left, right]))


def _done(back: str, made: Sequence[Decision]) -> Response:
    """The page then says that it is stored, and offers to undo it."""
    return see_other(back, done=",".join(str(decision.number) for decision in made) or None)
