"""What rules out that two records, or two groups of records, are one person."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import polars as pl
from rapidfuzz.distance import Levenshtein

from concat_assets.match.forms import AS_ENTERED
from concat_assets.match.records import Prepared

# Beyond the tolerance, one year may still be this far out if the other one agrees exactly.
_MISREMEMBERED = 10
_ENDINGS = ("masculine", "feminine")
_READ = (
    *("form", "record", "arrangement", "reading", "minor", "variant", "later", *_ENDINGS),
    "^(first|second)(_(sound|family|father|letter|possible))?$",
)

_ONLY = itemgetter(0)


class Word(NamedTuple):
    """A forename, patronymic or initial. An initial has no sound."""

    text: str
    sound: str | None
    family: str | None
    father: str | None
    letter: int
    possible: int


class Facts(NamedTuple):
    birth: int | None
    death: int | None
    birth_slack: int | None
    death_slack: int | None
    alive_from: int | None
    alive_to: int | None
    numeral: str | None
    gender: str | None
    generation: str | None
    spirit: bool | None
    identifiers: str | None
    """One on each line."""


class Profile(NamedTuple):
    """All that a group of records says. Sets, since many records say the same."""

    facts: frozenset[Facts] = frozenset()
    firsts: frozenset[Word] = frozenset()
    """The first forenames of the main headings. Only main headings can conflict."""
    seconds: frozenset[Word] = frozenset()
    other_firsts: frozenset[Word] = frozenset()
    """Those of variant and rearranged headings, which can only show that there is no conflict."""
    other_seconds: frozenset[Word] = frozenset()
    later: frozenset[str] = frozenset()
    """The sounds of all forenames but the first."""
    masculine: frozenset[str] = frozenset()
    feminine: frozenset[str] = frozenset()
    libraries: frozenset[str] = frozenset()

    def joined(self, other: "Profile") -> "Profile":
        return Profile._make(
            [a if b <= a else b if a <= b else a | b for a, b in zip(self, other, strict=True)]
        )


NOTHING_KNOWN = Profile()


def profiles(prepared: Prepared, wanted: pl.Series, matched_forms: pl.Series) -> dict[int, Profile]:
    """Of the wanted records. A rearranged name counts only where it is what matched."""
    is_wanted = pl.col("record").is_in(wanted.implode())
    entered = (pl.col("arrangement") == AS_ENTERED) & (pl.col("reading") == 0)
    matched = pl.col("form").is_in(matched_forms.implode())
    forms = prepared.forms.select(_READ).filter(is_wanted, (entered & ~pl.col("minor")) | matched)
    main, others = (forms.filter((entered & ~pl.col("variant")) == is_main) for is_main in (True, False))
    records = prepared.records.filter(is_wanted)
    facts = records.select("record", *Facts._fields).with_columns(pl.col("identifiers").list.join("\n"))
    parts: list[tuple[pl.DataFrame, Callable[[Any], Any]]] = [
        (facts, Facts._make),
        *((_words(some, place), Word._make) for some in (main, others) for place in ("first", "second")),
        (forms["record", "later"].explode("later").drop_nulls(), _ONLY),
        *((main["record", ending].drop_nulls(), _ONLY) for ending in _ENDINGS),
        (records["record", "library"], _ONLY),
    ]
    columns = [_sets(records["record",], *part) for part in parts]
    return dict(zip(records["record"], map(Profile._make, zip(*columns, strict=True)), strict=True))


def conflict(one: Profile, other: Profile) -> str | None:
    """The first conflict, in plain words."""
    found = None
    for mine in one.facts:
        for theirs in other.facts:
            if mine is not theirs and (each := _facts_conflict(mine, theirs)):
                found = min(each, found or each)
    return found or _forenames_conflict(one[1:6], other[1:6]) or _endings_conflict(one, other)


def _words(forms: pl.DataFrame, place: str) -> pl.DataFrame:
    father = "second_father" if place == "second" else pl.lit(None, pl.String)
    return forms.filter(pl.col(place).is_not_null()).select(
        "record", place, f"{place}_sound", f"{place}_family", father, f"{place}_letter", f"{place}_possible"
    )


def _sets(records: pl.DataFrame, rows: pl.DataFrame, make: Callable[[Any], Any]) -> list[frozenset[Any]]:
    """For each record, the set of what `make` gives for its rows. Records that say the same share one set."""
    columns = rows.columns[1:]
    distinct = rows.select(columns).unique().with_row_index("item")
    items = list(map(make, distinct.drop("item").iter_rows()))
    held = (
        rows.join(distinct, on=columns, nulls_equal=True)
        .group_by("record")
        .agg(pl.col("item").unique().sort())
    )
    held = records.join(
        held.with_columns(key=pl.col("item").hash()), on="record", how="left", maintain_order="left"
    )
    sets = {
        key: frozenset([items[number] for number in numbers or ()])
        for key, numbers in held.unique("key")["key", "item"].iter_rows()
    }
    return [sets[key] for key in held["key"].to_list()]


def _facts_conflict(one: Facts, other: Facts) -> str | None:
    if one == other:
        return None
    if bool(one.spirit) != bool(other.spirit):
        return "only one of the two is a spirit or a fictitious or legendary character"
    for what, mine, theirs in (
        ("numerals", one.numeral, other.numeral),
        ("generations", one.generation, other.generation),
        ("genders", one.gender, other.gender),
    ):
        if mine and theirs and mine != theirs:
            return _differ(what, mine, theirs)
    found = _years_conflict(one, other)
    if found or not (one.identifiers and other.identifiers):
        return found
    return _identifiers_conflict(one.identifiers.split("\n"), other.identifiers.split("\n"))


def _years_conflict(one: Facts, other: Facts) -> str | None:
    if one.alive_from is None or other.alive_from is None:
        return None
    anchored = (one.birth and one.birth == other.birth) or (one.death and one.death == other.death)
    for event in ("birth", "death"):
        mine, theirs = getattr(one, event), getattr(other, event)
        if mine is not None and theirs is not None:
            slack = max(getattr(one, f"{event}_slack"), getattr(other, f"{event}_slack"))
            if abs(mine - theirs) > (_MISREMEMBERED if anchored else slack):
                return _differ(f"years of {event}", mine, theirs)
    if max(one.alive_from, other.alive_from) > min(one.alive_to or 0, other.alive_to or 0) and not anchored:
        return "they did not live at one time"
    return None


def _identifiers_conflict(one: list[str], other: list[str]) -> str | None:
    for mine in one:
        scheme = mine.partition(":")[0] + ":"
        theirs = [each for each in other if each.startswith(scheme)]
        if theirs and not set(theirs) & set(one):
            return _differ("identifiers", mine, theirs[0])
    return None


@lru_cache(maxsize=200_000)
def _forenames_conflict(*forenames: tuple[Any, ...]) -> str | None:
    """Takes only the forenames of two profiles, since the same ones meet again and again."""
    one, other = (Profile(frozenset(), *each) for each in forenames)
    mine, theirs = _fullest(one.firsts), _fullest(other.firsts)
    if not (mine and theirs) or _any(_alike, mine, theirs):
        return _seconds_conflict(one, other)
    # People are often known by their second forename.
    if _any(_same, mine, other.seconds) or _any(_same, one.seconds, theirs):
        return None
    if _any(_alike, _fullest(one.firsts | one.other_firsts), _fullest(other.firsts | other.other_firsts)):
        return None
    return _differ("forenames", _shown(mine), _shown(theirs))


def _seconds_conflict(one: Profile, other: Profile) -> str | None:
    if not (one.seconds and other.seconds) or one.later & other.later:
        return None
    if _any(_alike, _fullest(one.seconds), _fullest(other.seconds)):
        return None
    if _any(_alike, _fullest(one.seconds | one.other_seconds), _fullest(other.seconds | other.other_seconds)):
        return None
    return _differ(
        "patronymics or middle names", _shown(_fullest(one.seconds)), _shown(_fullest(other.seconds))
    )


def _endings_conflict(one: Profile, other: Profile) -> str | None:
    """A woman's full forename outweighs it, since other languages often drop her surname's ending."""
    opposed = (one.masculine & other.feminine) or (one.feminine & other.masculine)
    shared = (one.masculine & other.masculine) or (one.feminine & other.feminine)
    if opposed and not shared and not _any(_same, one.firsts, other.firsts):
        return "one surname is a man's and the other a woman's"
    return None


def _fullest(words: frozenset[Word]) -> list[Word]:
    return [word for word in words if word.sound] or list(words)


def _any(test: Callable[[Word, Word], bool], one: Iterable[Word], other: Iterable[Word]) -> bool:
    return any(test(mine, theirs) for mine in one for theirs in other)


def _same(one: Word, other: Word) -> bool:
    if not (one.sound and other.sound):
        return False
    known = one.family and one.family == other.family
    return bool(known) or Levenshtein.normalized_distance(one.sound, other.sound) <= 0.1


@lru_cache(maxsize=100_000)
def _alike(one: Word, other: Word) -> bool:
    if not (one.sound and other.sound):
        return bool(
            (not one.sound and one.letter & other.possible)
            or (not other.sound and other.letter & one.possible)
        )
    distance = Levenshtein.normalized_distance(one.sound, other.sound)
    if one.father and other.father:
        return one.father == other.father or distance <= 0.1
    if one.family and other.family:
        return one.family == other.family or distance <= 0.2
    return (
        distance <= (0.6 if one.letter & other.possible else 0.5)
        or one.sound in other.sound
        or other.sound in one.sound
    )


def _shown(words: Iterable[Word]) -> str:
    word = min(words, key=lambda each: each.text)
    return word.text.capitalize() + ("" if word.sound else ".")


def _differ(what: str, one: object, other: object) -> str:
    return f"the {what} differ ({one} and {other})"
