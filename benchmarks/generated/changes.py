"""What cataloguers do to a library's authority records between two harvests."""

import random

from benchmarks.generated.libraries import Held, authorities, with_notes_added
from concat_assets.marc.record import Field


def with_changes(held: list[Held], share: float, seed: int) -> list[Held]:
    """In equal parts, records get a note, get a respelled heading, are withdrawn, and are new."""
    rng, part = random.Random(seed), share / 4
    noted = with_notes_added(held, part, seed + 1)
    kept = [_respelled(each) if rng.random() < part else each for each in noted if rng.random() >= part]
    return kept + [_renumbered(each, len(held)) for each in authorities(round(part * len(held)), seed + 2)]


def _respelled(each: Held) -> Held:
    def respelled(field: Field) -> Field:
        if field.tag != ("100" if each.library == "lviv" else "200"):
            return field
        (code, name), *rest = field.subfields
        return field.with_subfields([(code, name[:2] + name[1:]), *rest])

    return each._replace(record=each.record._replace(fields=tuple(map(respelled, each.record.fields))))


def _renumbered(each: Held, start: int) -> Held:
    number, *rest = each.record.fields
    record = each.record._replace(fields=(number._replace(value=str(start + int(number.value))), *rest))
    return Held(each.library, record, start + each.identity)
