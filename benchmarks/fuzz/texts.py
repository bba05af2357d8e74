"""The parsers of single fields and subfields."""

from collections.abc import Iterator
from functools import partial

from benchmarks.fuzz.records import check_numbers
from benchmarks.fuzz.target import Target, text_of
from concat_assets.catalog.description import extent, imprint, numbering, words
from concat_assets.catalog.description.book import isbns
from concat_assets.marc.record import Field
from concat_assets.names.dates import date_fault, is_date, parse_dates
from concat_assets.names.identifiers import SCHEMES, identifier, recognise
from concat_assets.names.personal import clean_name
from concat_assets.sample import sample_records

_DESCRIBERS = (
    extent.extent, extent.height, imprint.years, imprint.places, imprint.publisher_words, numbering.numbers,
    numbering.split_designation, numbering.edition, words.key, isbns,
)  # fmt: skip


def _check_heading(data: bytes) -> None:
    subfields = tuple((part[0], part[1:]) for part in text_of(data).split("$") if part)
    check_numbers(clean_name(Field("200", " 1", subfields), "ukr").heading)


def _check_date(data: bytes) -> None:
    text = text_of(data)
    dates = parse_dates(text)
    check_numbers(dates)
    is_date(text)
    assert not (date_fault(text) and any(dates))
    assert not (dates.birth_year and dates.death_year) or dates.birth_year <= dates.death_year


def _check_identifier(data: bytes) -> None:
    text = text_of(data)
    for found in (recognise(text), *(identifier(scheme, text) for scheme in SCHEMES)):
        if found and found.valid and found.scheme in SCHEMES:
            assert identifier(found.scheme, found.value) == found


def _check_description(data: bytes) -> None:
    check_numbers([describe(text_of(data)) for describe in _DESCRIBERS])


def _fields(kind: str, *tags: str) -> Iterator[Field]:
    for library in ("kyiv", "odesa", "lviv"):
        for record in sample_records(f"{library}-{kind}"):
            yield from record.tagged(*tags)


def _heading_seeds() -> Iterator[bytes]:
    for field in _fields("authorities", "200", "400"):
        yield "".join(f"${code}{text}" for code, text in field.subfields).encode()


def _subfield_seeds(kind: str, tags: str, codes: str, *more: str) -> Iterator[bytes]:
    found = [text for field in _fields(kind, *tags.split()) for text in field.texts(codes)]
    return map(str.encode, [*found, *more])


_DATES = ("XII ст. до н. е.", "ca. 19..-1950?", "fl. 12th cent.", "27.08.1856-28.05.1916")
_IDENTIFIERS = (
    "https://viaf.org/viaf/123/", "(DLC)n 79-21164", "http://d-nb.info/gnd/118540238", "RU\\NLR\\AUTH\\77",
    "FRBNF119070966", "https://www.wikidata.org/wiki/Q1#a", "(NUKAT)n 94001234",
)  # fmt: skip
TARGETS = {
    "headings": Target(_check_heading, _heading_seeds, "$a $b $c $d $f $g", ("names",)),
    "dates": Target(
        _check_date, partial(_subfield_seeds, "authorities", "200", "f", *_DATES), "", ("names/dates.py",)
    ),
    "identifiers": Target(
        _check_identifier,
        partial(_subfield_seeds, "authorities", "010 035", "a", *_IDENTIFIERS),
        sources=("names/identifiers.py",),
    ),
    "descriptions": Target(
        _check_description,
        partial(_subfield_seeds, "bibs", "010 200 205 210 215 225 260 300", "acdhv", "Т. 2, кн. IV"),
        sources=("catalog/description",),
    ),
}
