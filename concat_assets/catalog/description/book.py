"""The comparable values of one UNIMARC book: a row of cleaned_bibs."""

import re
from functools import lru_cache
from typing import Any

from stdnum import ean, isbn

from concat_assets.catalog.description import imprint
from concat_assets.catalog.description.extent import Extent, extent, height
from concat_assets.catalog.description.indexed import IndexedBook
from concat_assets.catalog.description.numbering import edition, numbers
from concat_assets.catalog.description.titles import is_article, title_of
from concat_assets.catalog.description.words import key, telling
from concat_assets.marc.record import Field, Record
from concat_assets.names.languages import language_code

_ISBN = re.compile(r"(?<![\dX])(?:97[89][ -]?)?(?:\d[ -]?){9}[\dX](?!\d)")
_EAN = re.compile(r"(?<!\d)(?:\d[ -]?){12}\d(?!\d)")
_OLD_ISMN = re.compile(r"\b[MМ](?=[ -]?\d)")
_ISBN_EAN = re.compile(r"978|979[1-9]")
_ISBN_LETTERS = str.maketrans("xхХ–—‐‑", "XXX----")
_ARTICLE = re.compile(r"^(?:the|an?|l[ae]?|les|der|die|das|el) (?=.)")
_NAME_TAGS = frozenset(f"7{kind}{rank}" for kind in "012" for rank in "012")
_NO_LANGUAGE = ("", "und", "mul", "zxx")
_SCHEMES = {"675": "udc", "676": "ddc", "680": "lcc", "686": "other"}
_MEDIA = {"ab": "text", "cd": "music", "ef": "map", "g": "video", "ij": "sound", "l": "electronic"}
_FORMS = {"s": "electronic", "t": "microform", "g": "microform", "f": "braille"}
_DESIGNATIONS = {"electronic": "ele[ck]tron", "microform": "mi[ck]ro", "braille": "brail"}

Row = dict[str, Any]


def describe(record: Record) -> Row:
    book = IndexedBook.of(record)
    language = language_of(book)
    romanised = language in ("ukr", "rus", "bel")
    row = {
        **_titles(book, romanised),
        **_names(book, romanised),
        **_imprint(book, romanised),
        **_years(book),
        **_extent(book),
        **_series(book, romanised),
        **_subjects(book),
        "medium": _medium(book.leader[6:7], book.first("106", "a")[:1], book.first("200", "b")),
        "level": {"a": "article", "s": "serial"}.get(book.leader[7:8], "monograph"),
        **_standard_numbers(book),
        "language": language,
    }
    return {name: None if value == "" else value for name, value in row.items()}


def language_of(book: Record) -> str:
    for field in book.tagged("101"):
        for text in field.texts("a"):
            if (code := language_code(text)) not in _NO_LANGUAGE:
                return code
    return ""


@lru_cache(maxsize=10_000)
def isbns(text: str) -> tuple[str, ...]:
    found = _ISBN.findall(text.translate(_ISBN_LETTERS))
    return tuple(filter(None, [_as_isbn13(number.replace("-", "").replace(" ", "")) for number in found]))


def _as_isbn13(number: str) -> str:
    """Empty if its check digit is wrong."""
    if len(number) == 13 and number.isascii():  # The usual case needs none of stdnum's slow tidying.
        return number if ean.calc_check_digit(number[:-1]) == number[-1] else ""
    return isbn.to_isbn13(number) if isbn.is_valid(number) else ""


def _standard_numbers(book: IndexedBook) -> Row:
    """An ISMN is an EAN, and an EAN in the ranges kept for books is an ISBN."""
    stated = {found for text in book.texts("010", "a") for found in isbns(text)}
    texts = book.texts("073", "a") + [_OLD_ISMN.sub("9790", text) for text in book.texts("013", "a")]
    if not texts:
        return {"isbns": sorted(stated), "eans": []}
    typed = (number for text in texts for number in _EAN.findall(text.translate(_ISBN_LETTERS)))
    eans = {ean.compact(number) for number in typed if ean.is_valid(number)}
    of_books = set(filter(_ISBN_EAN.match, eans))
    return {"isbns": sorted(stated | of_books), "eans": sorted(eans - of_books)}


def _titles(book: IndexedBook, romanised: bool) -> Row:
    title = title_of(book)
    proper, subtitle, part = (key(text, romanised) for text in (title.proper, title.subtitle, title.part))
    uniform = next((f.first("a") for f in book.tagged("500") if f.indicators == "11"), "")
    return {
        "title": title.shown,
        "title_key": _ARTICLE.sub("", proper),
        "subtitle_key": subtitle,
        "part_key": part,
        "uniform_key": _ARTICLE.sub("", key(book.first("454", "t") or uniform or book.first("500", "a"))),
        "title_words": telling(f"{proper} {subtitle} {part}"),
        "volume": title.volume,
        "set_id": title.set_id,
    }


def _names(book: IndexedBook, romanised: bool) -> Row:
    names = [
        (f.tag, key(" ".join(f.texts("ab" if f.tag[1] == "1" else "a")), romanised))
        for f in book.fields
        if f.tag in _NAME_TAGS
    ]
    statement = " ; ".join(text for field in book.tagged("200")[:1] for text in field.texts("fg"))
    return {
        "responsibility": statement,
        "responsibility_words": [word for word in telling(key(statement, romanised)) if len(word) > 2],
        "author": next((name for tag, name in names if tag.endswith("0")), ""),
        "author_initial": key(book.first("700", "b") or book.first("700", "g"), romanised)[:1],
        "names": sorted({name for _, name in names if name}),
    }


def _publication(book: IndexedBook) -> list[Field]:
    """210, else 214. A volume may keep them in its 461."""
    stated = book.tagged("210") or [f for f in book.tagged("214") if f.indicators[1:] not in ("3", "4")]
    return stated[:1] if len(book.tagged("200")) > 1 else stated


def _imprint(book: IndexedBook, romanised: bool) -> Row:
    stated = _publication(book)
    places = [text for field in stated for text in field.texts("a")] or book.texts("461", "c")
    publishers = [text for field in stated for text in field.texts("c")] or book.texts("461", "n")
    statement = next((" ".join(f.texts("ab")) for f in book.tagged("205")), "") or book.first("461", "e")
    number, words = edition(statement) if statement else (None, [])
    return {
        "places": list(dict.fromkeys(name for text in places for name in imprint.places(text, romanised))),
        "publisher_words": list(
            dict.fromkeys(word for text in publishers for word in imprint.publisher_words(text, romanised))
        ),
        "edition": number,
        "edition_words": words,
    }


def _years(book: IndexedBook) -> Row:
    """The imprint's own words decide. The coded dates stand in only where it has no date at all."""
    dates = [text for field in [*_publication(book), *book.tagged("214")] for text in field.texts("dh")]
    if is_article(book):
        dates += book.texts("463", "d") + book.texts("461", "d")
    coded = book.first("100", "a")
    if not dates and coded[8:9] not in ("f", "u"):
        dates = [coded[9:13]]
    found = imprint.years(", ".join(dates))
    return {
        "year": next(iter(found.all), None),
        "years": list(found.all),
        "year_uncertain": found.uncertain,
        "coded_year": next(iter(imprint.years(coded[9:13]).all), None),
    }


def _extent(book: IndexedBook) -> Row:
    stated = ", ".join(text for field in book.tagged("215")[:1] for text in field.texts("a"))
    found = extent(stated or (book.first("463", "p") if is_article(book) else ""))
    if found == Extent() and re.search(r"\d\d ?[pс]\.", details := book.first("215", "c")):
        # Old punctuation often put the rest of the pagination among the illustrations.
        found = extent(details)
    heads_a_set = book.leader[8:9] == "1" and not found.pagination
    return {
        "pages": found.pages,
        "pagination": list(found.pagination),
        "volumes": 0 if heads_a_set and found.volumes is None else found.volumes,
        "height": height(book.first("215", "d")),
    }


def _series(book: IndexedBook, romanised: bool) -> Row:
    if is_article(book):
        hosts = book.tagged("461", "463")
        titles = [field.first("t") for field in hosts]
        numbering = " ".join([*titles[1:], *(text for field in hosts for text in field.texts("vh"))])
    else:
        series = book.tagged("225") or book.tagged("410")
        titles = [field.first("a" if field.tag == "225" else "t") for field in series]
        numbering = series[0].first("v") if series else ""
    return {
        "series_key": _ARTICLE.sub("", key(titles[0], romanised)) if titles else "",
        "series_numbers": numbers(numbering) if numbering else [],
    }


def _subjects(book: IndexedBook) -> Row:
    subjects, classes = [], []
    for field in book.fields:
        if field.tag in _SCHEMES:
            scheme = (field.first("2") if field.tag == "686" else "") or _SCHEMES[field.tag]
            classes += [f"{scheme}:{''.join(text.split())}" for text in field.texts("a")]
        elif "600" <= field.tag <= "610":
            subjects += [key(text.partition("--")[0]) for text in field.texts("a")]
    return {
        "subjects": list(dict.fromkeys(filter(None, subjects))),
        "classification": list(dict.fromkeys(classes)),
    }


@lru_cache(maxsize=1000)
def _medium(type_of_record: str, form: str, designation: str) -> str:
    medium = next((name for types, name in _MEDIA.items() if type_of_record in types), "other")
    stated = (name for name, pattern in _DESIGNATIONS.items() if re.search(pattern, key(designation)))
    return _FORMS.get(form) or next(stated, medium) if medium == "text" else medium
