"""Carries each heading's source tag and occurrence through conversion, in a subfield that is then removed."""

from collections.abc import Sequence

from concat_assets.marc.record import Record

MARK = "="

Traced = tuple[Record, list[str]]
"""A record, and each field's origin as TAG/OCCURRENCE, which may be empty."""


def origins_of(record: Record) -> list[str]:
    seen: dict[str, int] = {}
    origins = []
    for tag, _, subfields, _ in record.fields:
        if subfields and tag >= "100" and tag.isalnum():
            seen[tag] = occurrence = seen.get(tag, 0) + 1
            origins.append(f"{tag}/{occurrence}")
        else:
            origins.append("")
    return origins


def marked(record: Record) -> Record:
    fields = [
        field.with_subfields((*field.without(MARK).subfields, (MARK, origin)))
        if origin
        else field.without(MARK)
        for field, origin in zip(record.fields, origins_of(record), strict=True)
    ]
    return Record(record.leader, tuple(fields))


def unmarked(record: Record) -> Traced:
    plain = Record(record.leader, tuple([field.without(MARK) for field in record.fields]))
    return without_empty_fields(plain, [field.first(MARK) for field in record.fields])


def without_empty_fields(record: Record, origins: Sequence[str]) -> Traced:
    kept = [place for place, field in enumerate(record.fields) if field.subfields or field.value]
    return Record(record.leader, tuple([record.fields[place] for place in kept])), [origins[p] for p in kept]
