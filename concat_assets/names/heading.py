"""A mended personal name field, read into the parts that matching compares."""

from functools import lru_cache
from typing import NamedTuple

from concat_assets.marc.entities import heading_text
from concat_assets.marc.record import Field
from concat_assets.names.capitals import capitalised, forenames_capitalised, unsplit_name
from concat_assets.names.dates import parse_dates
from concat_assets.names.initials import fullest, initials_of, only_initials
from concat_assets.names.languages import UNDETERMINED, language_shown
from concat_assets.names.numerals import numeral_in
from concat_assets.names.scripts import script_of
from concat_assets.names.subfields import NAME
from concat_assets.names.text import unbracketed


class Heading(NamedTuple):
    """The columns of the table `cleaned` from `heading` on, in their order. Absent text is None."""

    heading: str | None
    entry_element: str | None
    forenames: str | None
    initials: str | None
    numeral: str | None
    qualifiers: tuple[str, ...]
    under_surname: bool
    birth_year: int | None
    death_year: int | None
    birth_uncertain: bool
    death_uncertain: bool
    active_from: int | None
    active_to: int | None
    language: str
    language_certain: bool
    script: str | None


def heading_of(field: Field, language: str = UNDETERMINED) -> Heading:
    """`language` is the one stated for the name. It is kept unless the name's letters refute it."""
    entry, unsplit, _ = unsplit_name(field)
    first = dict(reversed(field.subfields)).get
    rest, forenames = first("b", ""), first("g", "")
    if unsplit:
        # The field is left as it is for a cataloguer, but matching needs the likeliest division.
        entry, forenames = capitalised(entry), forenames_capitalised(unsplit)
    forenames, initials = _forenames_and_initials(rest, forenames)
    name = spelling(field)
    script = script_of(name)
    language, certain = language_shown(name, script, language)
    return Heading(
        heading_text(field) or None,
        entry or None,
        forenames or None,
        initials or None,
        numeral_in(first("d", "")) or None,
        tuple(filter(None, map(unbracketed, field.texts("c")))) if first("c") is not None else (),
        field.indicators[1:] != "0",
        *parse_dates(first("f", "")),
        language,
        certain,
        script or None,
    )


@lru_cache(maxsize=50_000)
def _forenames_and_initials(rest: str, in_full: str) -> tuple[str, str]:
    forenames = fullest(rest, in_full) if rest and in_full else rest or in_full
    initials = initials_of(forenames)
    if only_initials(rest) and not initials.startswith(initials_of(rest)):
        initials = initials_of(rest)
    return forenames, initials


def spelling(field: Field) -> str:
    """The name alone, whose letters tell its script and language."""
    return " ".join(field.texts(NAME))
