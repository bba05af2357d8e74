"""Cleans a whole UNIMARC authority record."""

from functools import cache
from typing import NamedTuple

from concat_assets.marc.entities import entity_type
from concat_assets.marc.record import Field, Record
from concat_assets.names.coded import cataloguing_language, coded_dates, mend_general_data, mend_isni
from concat_assets.names.dates import NO_DATES, Dates
from concat_assets.names.heading import Heading, heading_of, spelling
from concat_assets.names.languages import (
    UNDETERMINED,
    cyrillic_languages,
    language_code,
    suits,
    usual_language,
    usual_script,
)
from concat_assets.names.personal import TEXT_RULES, Change, CleanedName, Defect, apply_rules, clean_name
from concat_assets.names.scripts import CYRILLIC, LATIN, RIGHT_TO_LEFT
from concat_assets.names.text import clean_text

NAME_TAGS = ("200", "400", "500", "700")
# After these the heading is usable, but a form that a cataloguer typed properly is better.
_DAMAGE = {
    *("capitals", "run_together", "swapped_subfields"),
    *(
        "undivided_name",
        "no_entry_element",
        "mixed_scripts",
        "stray_characters",
        "too_long",
        "unusable_dates",
    ),
}


class CleanedRecord(NamedTuple):
    """Each heading, change and defect comes with its field's place in the record."""

    record: Record
    headings: list[tuple[int, Heading]]
    changes: list[tuple[int, Change]]
    defects: list[tuple[int, Defect]]
    language: str
    """That of the first heading."""
    malformed: bool


def clean_record(record: Record, library_language: str) -> CleanedRecord:
    person = entity_type(record) == "a"
    cataloguing = cataloguing_language(record) or library_language
    fields = []
    headings: list[tuple[int, Heading]] = []
    changes: list[tuple[int, Change]] = []
    defects: list[tuple[int, Defect]] = []
    for place, field in enumerate(record.fields):
        if person and field.tag in NAME_TAGS:
            field, heading, made, found = _clean_heading(field, cataloguing, library_language)
            headings.append((place, heading))
        else:
            field, made, found = _clean_other(field, cataloguing)
        fields.append(field)
        for change in made:
            changes.append((place, change))
        for defect in found:
            defects.append((place, defect))
    record = Record(record.leader, tuple(fields))
    main, heading_language = None, cataloguing
    for place, heading in headings:
        if fields[place].tag == "200":
            main, heading_language = place, heading.language
            break
    malformed = bool(changes or defects) and not _DAMAGE.isdisjoint(
        [change.rule for place, change in changes if place == main]
        + [defect.rule for place, defect in defects if place == main]
    )
    return CleanedRecord(record, _dated(record, headings), changes, defects, heading_language, malformed)


def headings_of(record: Record) -> list[tuple[int, Heading]]:
    """The rows of `cleaned` for a record that is already mended, each with its field's place."""
    cataloguing = cataloguing_language(record) or UNDETERMINED
    headings = [
        (place, _read_heading(field, _stated_language(field) or cataloguing))
        for place, field in enumerate(record.fields)
        if field.tag in NAME_TAGS
    ]
    return _dated(record, headings) if entity_type(record) == "a" else []


def with_language(field: Field, cataloguing: str, language: str, script: str | None) -> Field:
    """With $7 and $8: the script and language of cataloguing, then those of the heading."""
    scripts = field.first("7")
    if len(scripts) != 8 or scripts[4:6] != script:
        scripts = _script_codes(cataloguing, script or "zz")
    rest = field.without("78").subfields
    place = 0
    while place < len(rest) and rest[place][0] in "0123456":
        place += 1
    return field.with_subfields((*rest[:place], ("7", scripts), ("8", cataloguing + language), *rest[place:]))


@cache
def _script_codes(cataloguing: str, script: str) -> str:
    scripts = (usual_script(cataloguing), script)
    return "".join(each + ("1y" if each in RIGHT_TO_LEFT else "0y") for each in scripts)


def _typed_language(field: Field) -> str:
    codes = field.first("8").strip(" |#")
    return codes[3:] if len(codes) > 3 else codes


def _stated_language(field: Field) -> str:
    return language_code(_typed_language(field))


def _read_heading(field: Field, language: str) -> Heading:
    heading = heading_of(field, language)
    return heading._replace(
        language=language, language_certain=heading.language_certain and heading.language == language
    )


def _clean_heading(field: Field, cataloguing: str, library_language: str) -> CleanedName:
    typed = _typed_language(field)
    stated = language_code(typed)
    expected = stated or cataloguing
    mended, heading, changes, defects = clean_name(field, expected)
    if heading.language == UNDETERMINED and stated != UNDETERMINED:
        heading = heading._replace(language=_assumed(mended, heading, cataloguing, library_language))
    coded = with_language(mended, cataloguing, heading.language, heading.script)
    # $7 and $8 that only repeat what the record says elsewhere correct nothing, and are not logged.
    if heading.language != expected and (stated or field.tag == "200"):
        changes += (Change("language_by_letters", mended, coded),)
    elif stated != typed:
        changes += (Change("language_code", mended, coded),)
    elif not stated and field.tag == "700":
        changes += (Change("language_added", mended, coded),)
    east_slavic = heading.script == CYRILLIC and heading.language in ("ukr", "rus")
    if east_slavic and not heading.language_certain and not cyrillic_languages(spelling(mended)):
        defects += (Defect("mixed_alphabets", "No one language has all the letters of this name."),)
    return CleanedName(coded, heading, changes, defects)


def _assumed(field: Field, heading: Heading, cataloguing: str, library_language: str) -> str:
    """The language of a name whose letters refute the stated one and show no other."""
    stated, script = _stated_language(field), heading.script or ""
    if script == LATIN and stated and (field.first("7")[7:] not in ("", "y") or suits(cataloguing, LATIN)):
        return stated  # a romanised name
    if suits(cataloguing, script):
        return cataloguing
    if field.tag in ("400", "500") or (field.tag == "700" and script != LATIN):
        return UNDETERMINED
    return library_language if suits(library_language, script) else usual_language(script)


def _clean_other(field: Field, cataloguing: str) -> tuple[Field, tuple[Change, ...], tuple[Defect, ...]]:
    if field.tag == "100":
        return mend_general_data(field, cataloguing)
    if field.tag == "010":
        return mend_isni(field)
    # In the blocks of identifiers and coded data, a blank may hold a position.
    if field.tag >= "200":
        for _, text in field.subfields:
            if not text or text != clean_text(text):
                return *apply_rules(field, TEXT_RULES), ()
    return field, (), ()


def _dated(record: Record, headings: list[tuple[int, Heading]]) -> list[tuple[int, Heading]]:
    """A heading without dates takes the record's coded ones."""
    dates = coded_dates(record)
    if dates == NO_DATES:
        return headings
    return [
        (place, heading._replace(**dates._asdict()) if _undated(record.fields[place], heading) else heading)
        for place, heading in headings
    ]


def _undated(field: Field, heading: Heading) -> bool:
    return field.tag == "200" and all(getattr(heading, name) is None for name in Dates._fields[:2])
