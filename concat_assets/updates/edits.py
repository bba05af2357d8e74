"""Changes to single fields of a library's record, which can be made and taken back one by one."""

import json
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from concat_assets.marc.record import Field, Record

_JSON = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":"))


class Edit(NamedTuple):
    """None stands for no field."""

    before: Field | None
    after: Field | None


def fingerprint(field: Field) -> Hashable:
    """What survives being saved by Koha, whose editor may reorder subfields and compose accents."""
    texts = sorted((code, unicodedata.normalize("NFC", text).strip()) for code, text in field.subfields)
    return field.tag, field.indicators, field.value, tuple(texts)


def content(record: Record, ignored: Sequence[str] = ("001", "005")) -> Counter[Hashable]:
    return Counter(fingerprint(field) for field in record.fields if field.tag not in ignored)


def applied(record: Record, edits: Iterable[Edit]) -> Record:
    """An edit whose field is no longer there is passed over. A new field goes after the last lower tag."""
    fields = list(record.fields)
    for before, after in edits:
        if before and (place := _place(fields, before)) is not None:
            fields[place : place + 1] = [after] if after else []
        elif after and not before:
            place = len(fields)
            while place and fields[place - 1].tag > after.tag:
                place -= 1
            fields.insert(place, after)
    return Record(record.leader, tuple(fields))


def taken_back(record: Record, edits: Sequence[Edit]) -> Record:
    if not edits:
        return record
    return applied(record, (Edit(after, before) for before, after in reversed(edits)))


def overruled(record: Record, edits: Sequence[Edit]) -> list[Edit]:
    """Those whose field a cataloguer has since changed or removed."""
    return [edit for edit in edits if edit.after and _place(record.fields, edit.after) is None]


def rewritten(record: Record, held: Sequence[Edit], wanted: Sequence[Edit]) -> tuple[Record, list[Edit]]:
    """The record with other edits than those that it holds, and the edits to remember for it.

    An overruled edit is remembered, so that it is never made a second time.
    """
    if not held:
        return applied(record, wanted), list(wanted)
    unwanted = [edit for edit in held if edit not in wanted]
    result = applied(taken_back(record, unwanted), [edit for edit in wanted if edit not in held])
    return result, [*wanted, *overruled(record, unwanted)]


def differences(old: Record, new: Record) -> list[Edit]:
    """By tag. A field that went is paired with one of the same tag that came."""
    gone, came = list(old.fields), []
    for field in new.fields:
        if field in gone:
            gone.remove(field)
        else:
            came.append(field)
    found = [(field.tag, Edit(_take(gone, field.tag) if gone else None, field)) for field in came]
    found += [(field.tag, Edit(field, None)) for field in gone]
    return [edit for _, edit in sorted(found, key=itemgetter(0))]


def _take(fields: list[Field], tag: str) -> Field | None:
    for place, field in enumerate(fields):
        if field.tag == tag:
            return fields.pop(place)
    return None


def dump_edits(edits: Sequence[Edit]) -> str:
    return _JSON.encode(edits) if edits else "[]"


def load_edits(text: str) -> list[Edit]:
    return [Edit(*map(_field, pair)) for pair in json.loads(text)]


def _field(parts: Any) -> Field | None:
    return Field(parts[0], parts[1], tuple(map(tuple, parts[2])), parts[3]) if parts else None


def _place(fields: Sequence[Field], wanted: Field) -> int | None:
    """From the end, where added fields stand."""
    places = [place for place, field in enumerate(fields) if field.tag == wanted.tag][::-1]
    exact = next((place for place in places if fields[place] == wanted), None)
    if exact is not None:
        return exact
    key = fingerprint(wanted)
    return next((place for place in places if fingerprint(fields[place]) == key), None)
