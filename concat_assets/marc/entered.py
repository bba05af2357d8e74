"""The date entered on file, in UNIMARC 100 $a/0-7."""

import re

from concat_assets.marc.record import Field, Record

_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")


def with_date_entered(record: Record, *known: str) -> Record:
    """Where 100 has no such date, the earliest of `known` stands in, else that of 005, else of an 801."""
    general = next(iter(record.tagged("100")), None)
    if general is None or not (coded := general.first("a")) or coded[:8].isdigit():
        return record
    offered = [*sorted(known), record.control("005"), *sorted(f.first("c") for f in record.tagged("801"))]
    date = next((found[0] for text in offered if (found := _DATE.match(text))), None)
    if date is None:
        return record
    dated = Field("100", general.indicators, (("a", date + coded[8:]), *general.without("a").subfields))
    return Record(record.leader, tuple(dated if field is general else field for field in record.fields))
