"""Rules that move dates, numerals, titles and remarks out of the name into their own subfields."""

import re

from concat_assets.marc.record import Field
from concat_assets.names.dates import is_date
from concat_assets.names.initials import agree, initials_of, only_initials, spaced
from concat_assets.names.numerals import roman_numeral
from concat_assets.names.subfields import NAME, added, edited, replaced
from concat_assets.names.text import folded, single_spaced, unbracketed
from concat_assets.names.words import has_title, is_generation, is_particle, is_title

_BRACKETS = re.compile(r"\(([^()]*)\)")
_ABOUT_THEM = re.compile(r"(?:^|[\s-]+)((?:о|об|про) (?:нем|нём|ней|них|нього|неї))\.?$", re.IGNORECASE)
_DATE_START = re.compile(r"(?<=[ ,(])(?=[^ ,(])|(?<=[^\W\d])(?=\d{4})")
_NUMERAL = re.compile(r"[IVXІХ]+|[Ⅰ-Ⅻ]|[IVX]{2,}\.")
_LONGEST_DATE = 50


def dates_out_of_name(field: Field) -> Field:
    for code in "abgc":
        text = field.first(code)
        if not text or not re.search(r"\d{3}|\d-v\d", text):
            continue
        for start in _DATE_START.finditer(text, max(0, len(text) - _LONGEST_DATE)):
            name, dates = text[: start.start()].rstrip(" ,("), text[start.start() :].rstrip(") ")
            # In $c a year may be that of a reign or an office, so it needs brackets or a comma before it.
            apart = code != "c" or text[: start.start()].rstrip().endswith((",", "("))
            if name and apart and not dates[:1].isupper() and is_date(dates):
                if field.first("f") in ("", dates):
                    field = added(replaced(field, code, name), "f", dates)
                break
    return field


def remarks_out_of_name(field: Field) -> Field:
    """What stands in brackets is a fuller form of the forenames, or else a qualifier."""
    for code in NAME:
        text = field.first(code)
        if not text:
            continue
        if code == "g" and text != unbracketed(text) and not _is_remark(unbracketed(text)):
            field = replaced(field, code, unbracketed(text))
            continue
        about = _ABOUT_THEM.search(text)
        name = text[: about.start()] if about else text
        # Brackets inside a word, as in Ann(e), are part of its spelling.
        if (not about and "(" not in name) or re.search(r"\w\(\w{1,3}\)", name):
            continue
        remarks = [remark.strip() for remark in _BRACKETS.findall(name)]
        name = single_spaced(_BRACKETS.sub(" ", name)).strip(" ,")
        if code != "a" or (name and text.startswith(name)):
            field = replaced(field, code, name)
            for remark in remarks + ([about[1].lower()] if about else []):
                field = _placed(field, remark, name if code != "g" else "")
    return field


def titles_out_of_forenames(field: Field) -> Field:
    for code in "bg":
        if not (text := field.first(code)):
            continue
        name, titles = _without_titles(text, [folded(addition) for addition in field.texts("c")])
        if name != text:
            if code == "g" and initials_of(text) == spaced(field.first("b")):
                # The initials were made from the title too, as in S. J. for Sir James.
                field = replaced(field, "b", initials_of(name))
            field = replaced(field, code, name)
            for title in titles:
                field = _qualified(field, title)
    found = re.fullmatch(r"(.+?),? ((?:le )?(\S+))", field.first("a"))
    if found and is_generation(found[3]):
        field = _qualified(replaced(field, "a", found[1]), found[2])
    return field


def numeral_out_of_name(field: Field) -> Field:
    if field.first("d"):
        return field
    for code in "abgc":
        name, _, last = field.first(code).rpartition(" ")
        if not _NUMERAL.fullmatch(last) or not (numeral := roman_numeral(last)):
            continue
        # A lone I, V or X may be an initial, unless the name is entered under a forename.
        direct = (
            field.indicators[1:] == "0" and not field.first("g") and (code == "b" or not field.first("b"))
        )
        if (len(numeral) > 1 or direct) and (not name if code == "c" else name or code != "a"):
            return added(replaced(field, code, name.rstrip(",")), "d", numeral)
    return field


def latin_numeral(field: Field) -> Field:
    return edited(field, "d", lambda text: roman_numeral(text) or text)


def _is_remark(text: str) -> bool:
    words = [word for word in text.split() if not is_particle(word)]
    plain = bool(words) and (words[0].islower() or all(map(has_title, words)))
    return plain or bool(re.search(r'[«"„“\d]', text))


def _placed(field: Field, remark: str, name: str) -> Field:
    if is_date(remark) and field.first("f") in ("", remark):
        return added(field, "f", remark)
    fuller = name and not field.first("g") and not _is_remark(remark) and not remark.isupper()
    rest = field.first("b")
    if (
        fuller
        and rest
        and (only_initials(spaced(rest)) or agree(rest, remark) or rest.split()[0] in remark.split())
    ):
        return added(field, "g", remark)
    if remark.isupper() and len(remark) > 4:
        remark = remark[0] + remark[1:].capitalize() if remark[0] in '«"„“' else remark.lower()
    return _qualified(field, remark)


def _qualified(field: Field, addition: str) -> Field:
    known = {folded(text) for text in field.texts("c")}
    return field if folded(addition) in known else added(field, "c", addition)


def _without_titles(text: str, additions: list[str]) -> tuple[str, list[str]]:
    name, *tails = text.split(", ")
    titles: list[str] = []
    for tail in tails:
        lower_case = tail[:1].islower() and not all(map(is_particle, tail.split()))
        if titles or lower_case or has_title(tail) or folded(tail) in additions:
            titles.append(tail)
        else:
            name += ", " + tail
    words = name.split()
    if len(words) > 1 and has_title(words[0]) and (words[1] == "of" or _of_a_place(words)):
        return "", [text]
    leading = []
    while words and is_title(words[0]) and not all(map(is_particle, words[1:] or ["-"])):
        leading.append(words.pop(0))
    for place, word in enumerate(words):
        # What follows a title belongs to it, as in "Otto Fürst von".
        if is_title(word):
            titles.insert(0, " ".join(words[place:]))
            del words[place:]
            break
    return " ".join(words), leading + titles


def _of_a_place(words: list[str]) -> bool:
    """As in "comte de Hollande", where no forename follows the title."""
    return words[0].islower() and words[1][0].islower()
