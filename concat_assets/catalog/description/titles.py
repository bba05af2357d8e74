"""A book's title, however its set and volume were catalogued.

Libraries write one volume as 200 $aТвори$hТ. 2$iДрами, as 200 $aТвори. Т. 2. Драми, or as 200 $aДрами with
461 $tТвори$vТ. 2. All three give the title Твори, the volume 2 and the part Драми.
"""

import re
from typing import NamedTuple

from concat_assets.catalog.description.numbering import is_designation, numbers, split_designation
from concat_assets.catalog.description.words import key
from concat_assets.marc.record import Field, Record

_NO_FIELD = Field("")
_SIZE_OF_SET = re.compile(
    r"\W{0,20}\b(?:[ву]|in) \w+(?:-\w+)? (?:т|том\w*|кн|книг\w*|ч|част\w*|v|vols?|volumes)\b\.?\]?", re.I
)
_SUBTITLE_MARK = re.compile(r" ?[:;] ")


class Title(NamedTuple):
    proper: str
    """Empty for a volume that only points to its set."""
    subtitle: str
    volume: str
    part: str
    set_id: str
    shown: str


def title_of(book: Record) -> Title:
    own = next(iter(book.tagged("200")), _NO_FIELD)
    whole = _NO_FIELD if is_article(book) else next(iter(book.tagged("461")), _NO_FIELD)
    main, designation, rest = split_designation(" ; ".join(own.texts("a")))
    main, *more = _SUBTITLE_MARK.split(main, maxsplit=1)
    subtitle, later_designation, later_rest = split_designation(" : ".join([*more, *own.texts("e")]))
    designations = [designation, later_designation, *own.texts("hv")]
    part = " ".join([rest, later_rest, *own.texts("i")])
    shown = _own_title(own)
    if not (whole.first("t") or whole.first("0")):
        if not main:
            main, designations, part = own.first("a"), own.texts("hv"), " ".join(own.texts("i"))
        return Title(main, _SIZE_OF_SET.sub("", subtitle), _volume(designations), part, "", shown)

    levels = [text for field in book.tagged("461", "462", "463") for text in field.texts("vh")]
    if own.indicators.startswith("0") and main in levels and numbers(main):
        main = ""
    repeats_set = main.casefold() == whole.first("t").casefold()
    heads = [] if repeats_set else [whole.first("t"), *(text for text in levels if text not in shown)]
    return Title(
        whole.first("t"),
        _SIZE_OF_SET.sub("", subtitle if repeats_set else " ".join(whole.texts("o"))),
        _volume(levels, designations),
        part if repeats_set or is_designation(main) else f"{main} {part}",
        whole.first("0"),
        ". ".join(text.rstrip(".") for text in [*heads, shown] if text),
    )


def shown_title(book: Record) -> str:
    """As `title_of` gives it, and quicker."""
    return (
        title_of(book).shown if book.tagged("461") else _own_title(next(iter(book.tagged("200")), _NO_FIELD))
    )


def is_article(book: Record) -> bool:
    return book.leader[7:8] == "a"


def _own_title(field: Field) -> str:
    return ". ".join([text.rstrip(".") for text in field.texts("ahi")])


def _volume(*statements: list[str]) -> str:
    """Where 461 and 200 both number the volume, the one goes on from the other or repeats it."""
    found: list[str] = []
    for texts in statements:
        more = [value for text in dict.fromkeys(texts) if text for value in _designated(text)]
        if more[: len(found)] == found:
            found = more
        elif found[-len(more) :] != more:
            found += more
    return " ".join(found)


def _designated(text: str) -> list[str]:
    """A volume that has no number may have a letter or a name."""
    return numbers(text) or key(text).split()[-1:]
