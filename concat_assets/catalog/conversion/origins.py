"""Carries each heading's source tag and occurrence through conversion, in a subfield that is then removed."""

from collections import Counter

from concat_assets.marc.record import Field, Record

MARK = "="


def marked(record: Record) -> Record:
    seen: Counter[str] = Counter()
    fields = []
    for field in record.fields:
        if field.subfields and field.tag >= "100":
            seen[field.tag] += 1
            mark = (MARK, f"{field.tag}/{seen[field.tag]}")
            kept = [pair for pair in field.subfields if pair[0] != MARK]
            field = Field(field.tag, field.indicators, (*kept, mark))
        fields.append(field)
    return Record(record.leader, tuple(fields))


def unmarked(record: Record) -> tuple[Record, list[str]]:
    """The record without marks or empty fields, and each remaining field's mark, which may be empty."""
    fields, origins = [], []
    for field in record.fields:
        origin = field.first(MARK)
        plain = field.without(MARK) if origin else field
        if plain.subfields or plain.value:
            fields.append(plain)
            origins.append(origin)
    return Record(record.leader, tuple(fields)), origins
