"""Pages, volumes and height, from 215."""

import re
from functools import lru_cache
from typing import NamedTuple

from concat_assets.catalog.description.words import typed_digits

_VOLUMES = re.compile(r"\W*(\d{0,4}) ?(?:v|vols?|volumes?|pts?|parts?|bde?|t|т|том\w*|кн)\b(?!,| p\.)", re.I)
_PAGES = r"(?<![^\W\d])(?:p|pp|pages?|s|seiten|[сc]|стор\w*|стр\w*|l|ℓ|leaves|арк|л|columns)\b"
_PAGE_UNIT = re.compile(_PAGES, re.I)
_COUNT_OF_PAGES = re.compile(rf"\d\]? ?{_PAGES}", re.I)
# In a book with a preface in Roman numerals, a last page under 5 is a statement cut short.
_CUT_SHORT = re.compile(r"[ivxl]+ ?p\.,? ?[1-4]?\W*")
_UNNUMBERED = re.compile(r"\[[^\]]{0,200}\]")
_THOUSANDS = re.compile(r"(?<=\b[1-4]),(?=0\d\d)")
# Preliminary and blank leaves, plates, and a height that strayed here.
_NOT_PAGES = re.compile(
    r"\b\d ?(?:p\. ?|prelim\. ?)?[lLℓ]\b\.?"
    r"|\d{1,9}\]? (?:col\. )?(?:(?:p\.|pages|leaves|leaf|l\.) of |of )?(?:plates|pl\.|illus|maps|ports?\b)"
    r"|\d{1,9}\]? (?:л|арк)\. (?:ил|іл)|\d{1,9} ?(?:cm|см)"
)
_NUMBER = re.compile(r"(?<!\d)(\d{1,5})(?![\d]|\]? ?-)")


class Extent(NamedTuple):
    pagination: tuple[int, ...] = ()
    volumes: int | None = None

    @property
    def pages(self) -> int | None:
        return max(self.pagination, default=None)


@lru_cache(maxsize=100_000)
def extent(text: str) -> Extent:
    volumes = None
    if found := _VOLUMES.match(text):
        text = text[found.end() :] if _COUNT_OF_PAGES.search(text) else ""
        volumes = int(found[1]) if found[1] else None if text else 0
    text = _NOT_PAGES.sub("", _THOUSANDS.sub("", typed_digits(text)))
    # A bare number is pages too. With another unit, as in "1 DVD", it is not.
    if _CUT_SHORT.fullmatch(text) or (not _PAGE_UNIT.search(text) and re.search(r"(?i)[^\W\divxl]", text)):
        text = ""
    counted = _NUMBER.findall(_UNNUMBERED.sub("", text.replace("[i.e.", ",").replace("[i. e.", ",")))
    bracketed = _NUMBER.findall(text)
    pagination = (
        bracketed if max(map(int, bracketed), default=0) > max(map(int, counted), default=0) else counted
    )
    return Extent(tuple(sorted({int(run) for run in pagination} - {0})), None if volumes == 1 else volumes)


def height(text: str) -> int | None:
    """Rounded up to a whole centimetre, as cataloguing rules ask. RUSMARC leaves the unit out."""
    found = re.match(r"\W*(\d\d)(?!\d)([.,]\d| ?1/2| ?½)?(?:.*(?:cm|см)|\s*$)", text)
    return int(found[1]) + bool(found[2]) if found else None
