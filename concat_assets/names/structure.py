"""Rules that put the parts of a personal name into the right subfields, under the right indicators."""

import re
from functools import lru_cache

from concat_assets.marc.record import Field
from concat_assets.names.dates import NO_DATES, is_date, parse_dates
from concat_assets.names.initials import agree, initials_of, is_initial, only_initials, spaced
from concat_assets.names.scripts import CYRILLIC, RIGHT_TO_LEFT, script_of
from concat_assets.names.subfields import NAME, added, edited, replaced

_CODE_TWINS = str.maketrans("ABCDFGасАС", "abcdfgacac")


def subfield_codes(field: Field) -> Field:
    """$A, and $а typed in Cyrillic."""
    return field.with_subfields([(code.translate(_CODE_TWINS), text) for code, text in field.subfields])


def punctuation(field: Field) -> Field:
    """Marks that only divide subfields on a card, or <<enclose>> what filing skips."""
    # The Library of Congress's mark on headings that it converted from cards unchecked.
    field = edited(field, NAME + "cf", lambda text: text.replace("[from old catalog]", "").rstrip())
    field = edited(field, NAME + "d", _unpunctuated)
    field = edited(field, "c", lambda text: text.strip(" ,;:،"))
    return edited(field, "f", _bare_dates)


def repeats(field: Field) -> Field:
    """A subfield given twice, forenames spread over several $g, and the surname repeated in $g."""
    parts = field.subfields
    once = [part for place, part in enumerate(parts) if part[0].isdigit() or part not in parts[:place]]
    field = field.with_subfields(once)
    for code in "bg":
        texts = field.texts(code)
        if len(texts) > 1 and not any(map(is_date, texts)):
            words = " ".join(texts).split()
            field = added(field.without(code), code, " ".join(words if code == "b" else dict.fromkeys(words)))
    surname, forenames, rest = field.first("a"), field.first("g"), field.first("b")
    # The initials tell a repeated surname from a forename that equals it.
    if surname and surname in forenames and initials_of(forenames) != initials_of(rest):
        shorter = (
            forenames.removeprefix(surname + ", ").removeprefix(surname + " ").removesuffix(" " + surname)
        )
        if forenames == surname and rest and rest[0] != surname[0]:
            field = replaced(field, "g", "")
        elif agree(rest, shorter):
            field = replaced(field, "g", shorter)
    return field


def swapped_subfields(field: Field) -> Field:
    dates = field.first("f")
    for code in "gbcd":
        text = field.first(code)
        if not text or not re.search(r"\d{3}|\d\d\.\.", text) or not is_date(text):
            continue
        if not dates or dates == text:
            return added(replaced(field, code, ""), "f", text)
        if not re.search(r"\d", dates) and not is_date(dates):
            return replaced(replaced(field, code, dates), "f", text)
    entry, rest, forenames = field.first("a"), field.first("b"), field.first("g")
    if re.fullmatch("[IVX]+", dates) and not field.first("d"):
        return added(replaced(field, "f", ""), "d", dates)
    if _is_name(dates) and not forenames and only_initials(rest) and initials_of(dates) == rest:
        return added(replaced(field, "f", ""), "g", dates)
    if "." in forenames and _is_name(rest) and initials_of(rest) == spaced(forenames):
        return replaced(replaced(field, "b", forenames), "g", rest)
    # Other traditions do enter names under an initial, as in "L., Martinus".
    if "." in entry and script_of(entry) == CYRILLIC and only_initials(spaced(entry)) and _is_name(rest):
        return replaced(replaced(field, "a", rest), "b", entry)
    return field


def years_in_order(field: Field) -> Field:
    """Years that lost their hyphen, or that right-to-left typing put in the order in which they are seen."""
    found = re.fullmatch(r"(1\d{3})(\d{4})|(\d{3,4})[-־](\d{3,4})", field.first("f"))
    if not found or parse_dates(found[0]) != NO_DATES:
        return field
    if not found[1] and script_of(field.first("a")) not in RIGHT_TO_LEFT:
        return field
    dates = f"{found[1]}-{found[2]}" if found[1] else f"{found[4]}-{found[3]}"
    return field if parse_dates(dates) == NO_DATES else replaced(field, "f", dates)


def subfield_order(field: Field) -> Field:
    """The entry element comes first, and the rest of the name next."""
    places = [place for place, (code, _) in enumerate(field.subfields) if code in "abgdcf"]
    parts = [field.subfields[place] for place in places]
    codes = "".join(code for code, _ in parts)
    if "a" not in codes or (codes[0] == "a" and not re.search("[gf].*b", codes)):
        return field
    subfields = list(field.subfields)
    for place, part in zip(places, sorted(parts, key=lambda part: "abgdcf".index(part[0])), strict=True):
        subfields[place] = part
    return field._replace(subfields=tuple(subfields))


def initials_spacing(field: Field) -> Field:
    made = initials_of(field.first("g"))
    if made and field.first("b").upper().replace(" ", "").replace(".", "") == re.sub("[ .]", "", made):
        # ТГ and т.г. can be told from a short name only by the forenames.
        return field if field.first("b") == field.first("g") else replaced(field, "b", made)
    return edited(field, "bg", spaced)


def initials_made(field: Field) -> Field:
    forenames = field.first("g")
    if field.first("b") or not field.first("a") or (field.first("d") and field.indicators[1:] == "0"):
        return field
    if only_initials(forenames):
        return added(replaced(field, "g", ""), "b", forenames)
    return added(field, "b", initials_of(forenames))


def first_indicator(field: Field) -> Field:
    indicators = " " + (field.indicators[1:2] or " ")
    return field if indicators == field.indicators else field._replace(indicators=indicators)


def second_indicator(field: Field) -> Field:
    """1 for a name entered under a surname, 0 for one in direct order."""
    stated = field.indicators[1:]
    if field.first("b") or (field.first("g") and not field.first("d")):
        form = "1"
    elif field.first("d"):
        form = "0"
    elif stated in ("0", "1"):
        form = stated
    else:
        form = "1" if field.first("a").isupper() and " " in field.first("a") else "0"
    return field if form == stated else field._replace(indicators=field.indicators[0] + form)


@lru_cache(maxsize=20_000)
def _unpunctuated(text: str) -> str:
    text = re.sub("<<(.*?)>>", r"\1", text).lstrip(" ,;:،").rstrip(" ,;:،/=")
    if text.count("(") + text.count(")") == 1:
        text = text.removeprefix("(").removesuffix(")")
    # A stop after a shorter word may mark an abbreviation.
    return re.sub(r"(?<=[^\W\d_]{6})\.$|(?<=\))\.$", "", text) if any(map(str.isalnum, text)) else ""


@lru_cache(maxsize=20_000)
def _bare_dates(text: str) -> str:
    text = re.sub(r"\)\.$", ")", text.strip(" ,;:،"))
    if text.count("(") <= 1 and text.count(")") <= 1 and "(" not in text[1:] and ")" not in text[:-1]:
        text = text.strip("() ")
    return re.sub(r"(?<=\d{4})\.$", "", re.sub(r"(?<=[\d?]) ?- ?(?=[\d.]|$)", "-", text))


def _is_name(text: str) -> bool:
    return (
        text[:1].isupper() and not any(map(is_initial, spaced(text).split())) and not re.search(r"\d", text)
    )
