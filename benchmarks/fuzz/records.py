"""Whatever a reader may return, through conversion, cleaning and writing.

An input is a format's name, a leader and one field a line, so that nearly every change leaves a record.
"""

from collections.abc import Iterator
from functools import partial
from typing import get_args

from benchmarks.fuzz.files import check_writing
from benchmarks.fuzz.target import Target, text_of
from concat_assets.catalog import convert as books
from concat_assets.catalog.clean import clean_book
from concat_assets.catalog.description.book import describe
from concat_assets.marc.conversion import to_unimarc
from concat_assets.marc.raw import Format, Kind
from concat_assets.marc.record import Field, Record
from concat_assets.marc.syntaxes.pieces import RecordError, check_counts
from concat_assets.names.authority import clean_record
from concat_assets.names.identifiers import identifiers_of
from concat_assets.sample import sample_records

_MORE_SEEDS: dict[Kind, list[str]] = {
    "authorities": [
        "irbis\n\n210   $aФранко$bІ. Я.$gІван Якович$f1856-1916\n410   $aМирон\n920 ATHRA\n907   $a20200101",
        "unimarc\n00000nx  a\n010   $a0000000121032683\n035   $a(DLC)n79021164\n103   $a 18560827 $b 19160528"
        "\n120   $aba\n200  0$7ca$8ukrukr$aПетро$dI$cцар$f1672-1725\n500  1$3x$5e$aМирон\n700  1$aPeter",
        "marc21\n00000nz\n024 7 $aQ1$2wikidata\n046   $f1856-08-27$g1916\n100 1 $aFranko, I.$q(Ivan),"
        "$d1856-1916$tPoems\n375   $amale\n670   $aA$bB\n880 1 $6100-01$aФранко, Іван",
    ],
    "bibs": [
        "irbis\n\n010   $a966-03-1234-5\n101 ukr\n200   $aКобзар$vТ. 1\n210   $aК.$cДніпро$d1980\n"
        "215   $a200$1с.\n461   $cТвори$xШевченко Т. Г.\n463   $cВсесвіт$j1990$s5-9\n700   $aШевченко$bТ. Г."
        "\n920 PAZK\n961   $aФранко$zДА",
        "unimarc\n\ntitle Кобзар\ncreator Шевченко, Тарас, 1814-1861\ndate 1840\nlanguage uk\n"
        "identifier ISBN 9660312345\nsubject Поезія\npublisher Київ : Дніпро\nformat 200 с.",
        "unimarc\n00000nam2\n200 1 $aВірші$hТ. 2$iПоеми\n205   $a2-ге вид.\n215   $aXII, 200 с.$d20 см\n"
        "225 1 $aСерія$vвип. 3\n461  1$1001x$12001 $aТвори$vТ. 2$1700 1$aФранко\n604   $1700 1$aФранко",
    ],
}


def record_in(data: bytes) -> tuple[Format, Record]:
    name, leader, *lines = [*text_of(data).split("\n"), ""]
    format = next((format for format in get_args(Format) if format[0] == name[:1]), "unimarc")
    record = Record(leader, tuple(map(_field, filter(None, lines))))
    try:
        check_counts(record)
    except RecordError:  # No reader returns it.
        return format, Record(leader, ())
    return format, record


def _field(line: str) -> Field:
    tag, _, rest = line.partition(" ")
    head, *parts = rest.split("$")
    if not parts:
        return Field(tag, value=head)
    return Field(tag, head[:2].ljust(2), tuple((part[0], part[1:]) for part in parts if part), head[2:])


def _seeds(kind: Kind) -> Iterator[bytes]:
    for library, format in (("kyiv", "unimarc"), ("odesa", "unimarc"), ("lviv", "marc21")):
        for record in sample_records(f"{library}-{kind}"):
            lines = (
                f"{tag} {indicators}{value}" + "".join(f"${code}{text}" for code, text in subfields)
                for tag, indicators, subfields, value in record.fields
            )
            yield "\n".join([format, record.leader, *lines]).encode()
    yield from map(str.encode, _MORE_SEEDS[kind])


def check_numbers(value: object) -> None:
    """Each must fit a column of type INTEGER."""
    if isinstance(value, int):
        assert abs(value) < 2**31, value
    elif isinstance(value, list | tuple):
        for each in value:
            check_numbers(each)


def _check_authority(data: bytes) -> None:
    format, record = record_in(data)
    (converted,) = to_unimarc([record], ["1"], format, "ukr")
    if converted.entity_type:
        cleaned = clean_record(converted.record, "ukr")
        check_numbers(cleaned.headings)
        identifiers_of(cleaned.record)
        check_writing(cleaned.record)


def _check_book(data: bytes) -> None:
    format, record = record_in(data)
    ((converted, origins),) = books.to_unimarc([record], format, "ukr")
    book, headings = clean_book(converted, "ukr")
    assert len(origins) == len(book.fields)
    assert all(origin.count("/") == 1 for origin in origins if origin)
    check_numbers([*describe(book).values(), *headings.values()])
    check_writing(book)


_CODES = " ".join(f"${code}" for code in "abcdefghiqtvxz01234678=")
TARGETS = {
    "authorities": Target(
        _check_authority, partial(_seeds, "authorities"), _CODES, ("names", "marc/irbis_authorities.py")
    ),
    "books": Target(
        _check_book, partial(_seeds, "bibs"), _CODES, ("catalog/conversion", "catalog/description")
    ),
}
