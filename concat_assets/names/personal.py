"""Cleans one UNIMARC personal name field: an authority's X00, or a book's 600 or 70X."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from typing import NamedTuple

from concat_assets.marc.record import Field
from concat_assets.names import additions, structure, text
from concat_assets.names.capitals import capitals_mended, unsplit_name
from concat_assets.names.dates import date_fault
from concat_assets.names.dividing import run_together
from concat_assets.names.heading import Heading, heading_of, spelling
from concat_assets.names.initials import agree, initials_of, only_initials
from concat_assets.names.languages import UNDETERMINED
from concat_assets.names.plain import is_plain
from concat_assets.names.scripts import mixed_words, without_look_alikes, word_without_look_alikes
from concat_assets.names.subfields import NAME, edited, replaced

LONGEST_NAME = 1000
"""Characters in a field. Anything longer is not a name, and is only reported."""
_MOST_ROUNDS = 8

Rules = Mapping[str, Callable[[Field], Field]]


class Change(NamedTuple):
    rule: str
    before: Field
    after: Field


class Defect(NamedTuple):
    rule: str
    message: str


class CleanedName(NamedTuple):
    field: Field
    heading: Heading
    changes: tuple[Change, ...]
    defects: tuple[Defect, ...]


def _on(codes: str, edit: Callable[[str], str]) -> Callable[[Field], Field]:
    # Forenames and dates recur, and each text is seen again in the next round.
    return partial(edited, codes=codes, edit=lru_cache(maxsize=10_000)(edit))


def _look_alikes(field: Field) -> Field:
    mended = iter(without_look_alikes(field.texts(NAME)))
    return edited(edited(field, NAME, lambda _: next(mended)), "c", word_without_look_alikes)


def _dashes(field: Field) -> Field:
    return edited(edited(field, NAME, text.plain_hyphens), "f", text.plain_dashes)


# Digits are control subfields, in which a blank may hold a position.
_WORDED = "abcdefghijklmnopqrstuvwxyz"
TEXT_RULES: Rules = {
    "control_characters": _on(_WORDED, text.visible),
    "unicode_form": _on(_WORDED, text.composed),
    "spaces": _on(_WORDED, text.single_spaced),
}
_INDICATOR_RULES: Rules = {
    "first_indicator": structure.first_indicator,
    "second_indicator": structure.second_indicator,
}
NAME_RULES: Rules = {
    "subfield_codes": structure.subfield_codes,
    **TEXT_RULES,
    "stress_marks": _on(NAME, text.unstressed),
    "apostrophes": _on(NAME + "c", text.plain_apostrophes),
    "dashes": _dashes,
    "look_alikes": _look_alikes,
    "punctuation": structure.punctuation,
    "swapped_subfields": structure.swapped_subfields,
    "year_order": structure.years_in_order,
    "subfield_order": structure.subfield_order,
    "dates_in_name": additions.dates_out_of_name,
    "remarks_in_name": additions.remarks_out_of_name,
    "repeated_subfields": structure.repeats,
    "numeral_in_name": additions.numeral_out_of_name,
    "numeral_letters": additions.latin_numeral,
    "run_together": run_together,
    "titles_in_name": additions.titles_out_of_forenames,
    "initials_spacing": structure.initials_spacing,
    "capitals": capitals_mended,
    "initials_made": structure.initials_made,
    **_INDICATOR_RULES,
}


def clean_name(field: Field, language: str = UNDETERMINED) -> CleanedName:
    """`language` is the one stated for the name. Subfields that are no part of the name pass through."""
    if sum([len(part) + 1 for code, part in field.subfields if not code.isdigit()]) > LONGEST_NAME:
        field, changes = apply_rules(field, TEXT_RULES)
        defect = Defect("too_long", f"The field has more than {LONGEST_NAME:,} characters.")
        start = field._replace(subfields=(("a", field.first("a")[:100]),))
        return CleanedName(field, heading_of(start, language), changes, (defect,))
    if is_plain(field):
        field, changes = apply_rules(field, _INDICATOR_RULES)
        return CleanedName(field, heading_of(field, language), changes, ())
    field, changes = apply_rules(field, NAME_RULES)
    return CleanedName(field, heading_of(field, language), changes, tuple(_defects(field)))


def apply_rules(field: Field, rules: Rules) -> tuple[Field, tuple[Change, ...]]:
    """Until none has more to do, since one rule may uncover work for an earlier one."""
    changes: list[Change] = []
    last_used = ""
    for _ in range(_MOST_ROUNDS):
        start = field
        for name, rule in rules.items():
            if (mended := rule(field)) is not field and mended != field:
                changes.append(Change(name, field, mended))
                field, last_used = mended, name
            elif name == last_used:
                return field, tuple(changes)
        if field == start:
            break
    return field, tuple(changes)


def swap_names(field: Field) -> Field:
    """For a surname typed as the forename and the reverse. Unchanged if only initials are known."""
    entry, rest, forenames = field.first("a"), field.first("b"), field.first("g")
    if not entry or only_initials(forenames or rest) or not (forenames or rest):
        return field
    if not forenames:
        return replaced(replaced(field, "a", rest), "b", entry)
    return replaced(replaced(replaced(field, "a", forenames), "g", entry), "b", initials_of(entry))


def _defects(field: Field) -> Iterator[Defect]:
    name, rest, forenames = spelling(field), field.first("b"), field.first("g")
    if not field.first("a"):
        yield Defect("no_entry_element", "The name has no $a.")
    if repeated := [f"${code}" for code in "adf" if len(field.texts(code)) > 1]:
        yield Defect("subfield_repeated", f"{' and '.join(repeated)} may not be repeated.")
    if forenames and only_initials(rest) and not agree(rest, forenames):
        yield Defect("initials_mismatch", f"The initials {rest} do not fit the forenames {forenames}.")
    if mixed := mixed_words(name):
        yield Defect("mixed_scripts", f"Letters of two scripts are mixed in {', '.join(mixed)}.")
    if stray := re.search(r"[\d\ufffd?@#$%^*_=+|\\{}<>]", name):
        yield Defect("stray_characters", f"The name holds the character {stray[0]}.")
    if not unsplit_name(field)[2]:
        yield Defect("undivided_name", "The whole name is in $a, and nothing shows where the surname ends.")
    if (dates := field.first("f")) and (fault := date_fault(dates)):
        yield Defect("unusable_dates", f"The date {dates} is not used: {fault}.")
