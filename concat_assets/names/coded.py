"""The coded fields of an authority record: ISNI (010), general data (100), 120, and dates (103, 104, 640)."""

import re
from functools import lru_cache

from concat_assets.marc.record import Field, Record
from concat_assets.names.dates import NO_DATES, Dates, parse_dates
from concat_assets.names.identifiers import identifier
from concat_assets.names.languages import language_code
from concat_assets.names.personal import Change, Defect
from concat_assets.names.subfields import replaced

Mended = tuple[Field, tuple[Change, ...], tuple[Defect, ...]]
_LANGUAGE = slice(9, 12)
_CODED_DATE = re.compile(r"([ cd+-]?)(\d{4})[\d ]{0,4}(\??)")


def cataloguing_language(record: Record) -> str:
    return language_code(record.first("100", "a")[_LANGUAGE])


def gender(record: Record) -> str | None:
    return {"a": "female", "b": "male"}.get(record.first("120", "a")[:1])


def undifferentiated(record: Record) -> bool:
    return record.first("120", "a")[1:2] == "b"


@lru_cache(maxsize=10_000)
def mend_general_data(field: Field, language: str) -> Mended:
    data = field.first("a")
    typed = data[_LANGUAGE]
    if typed == language or len(typed) < 3:
        return field, (), ()
    if typed.strip(" |#") and not language_code(typed):
        return (
            field,
            (),
            (Defect("unknown_language", f'"{typed}" is no language code; {language} is assumed.'),),
        )
    mended = replaced(field, "a", data[: _LANGUAGE.start] + language + data[_LANGUAGE.stop :])
    return mended, (Change("language_code", field, mended),), ()


def mend_isni(field: Field) -> Mended:
    """An invalid ISNI moves to $z, where it is reported at each cleaning."""
    changes = []
    for place, (code, text) in enumerate(field.subfields):
        if code == "a":
            isni = identifier("isni", text)
            rule, new = (
                ("isni_form", ("a", isni.value)) if isni.valid else ("isni_set_aside", ("z", isni.value))
            )
            if new != (code, text):
                mended = field._replace(
                    subfields=(*field.subfields[:place], new, *field.subfields[place + 1 :])
                )
                changes.append(Change(rule, field, mended))
                field = mended
    wrong = [isni for text in field.texts("z") if not (isni := identifier("isni", text)).valid]
    defects = [Defect("invalid_isni", f"The ISNI {isni.value} is invalid: {isni.note}.") for isni in wrong]
    return field, tuple(changes), tuple(defects)


def coded_dates(record: Record) -> Dates:
    """From 640, or the French agencies' 103. The dates of 104 alone may be only years of activity."""
    if not record.tagged("640", "103", "104"):
        return NO_DATES
    events = {field.indicators[:1]: field.first("f") for field in record.tagged("640")}
    spans = [("", events.get("1", ""), events.get("2", ""))] if events else []
    for field in record.tagged("103", "104"):
        # BnF puts both dates in $a.
        start, end = field.first("a"), field.first("b") or field.first("a")[10:]
        spans.append(("fl." if field.tag == "104" else "", start, end))
    found = (parse_dates(f"{kind}{_year(start)}-{_year(end)}") for kind, start, end in spans)
    return next((dates for dates in found if dates != NO_DATES), NO_DATES)


def _year(coded: str) -> str:
    found = _CODED_DATE.match(coded)
    return found[2] + found[3] + (" B.C." if found[1] in ("c", "-") else "") if found else ""
