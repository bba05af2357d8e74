"""How two forms of a name are compared. The SQL keeps to what DuckDB and Spark both run."""

from concat_assets.match.forms import PART, SWAPPED
from concat_assets.match.model import Comparison, Level


def _apart(sound: str) -> str:
    """Edit distance as a share of the longer sound."""
    return f"levenshtein({sound}_l, {sound}_r) / greatest(length({sound}_l), length({sound}_r), 1)"


def _initials(place: str, letters: str) -> str:
    """Where one side has the word in full, its letters count, since they are the narrower."""
    one, other = (
        f"({place}_letter_l & {place}_{letters}_r) > 0",
        f"({place}_letter_r & {place}_{letters}_l) > 0",
    )
    return f"(({one} AND {place}_sound_l IS NULL) OR ({other} AND {place}_sound_r IS NULL))"


_ONE_SCRIPT = "script_l = script_r"
_SURNAMES_APART = _apart("surname_sound")
_NO_FORENAMES = "first_l IS NULL AND first_r IS NULL"
_SHORTER = "least(length(surname_sound_l), length(surname_sound_r))"

SURNAME = Comparison(
    "surname",
    "surname_l IS NULL OR surname_r IS NULL",
    (
        Level("the same", "surname_l = surname_r", 11, True),
        Level("a man's and a woman's form", "masculine_l = feminine_r OR masculine_r = feminine_l", 2, True),
        Level("sounds the same", f"surname_sound_l = surname_sound_r AND {_ONE_SCRIPT}", 9, True),
        Level("sounds the same in another script", "surname_sound_l = surname_sound_r", 11, True),
        Level(
            "the same name in translation",
            f"surname_family_l = surname_family_r AND {_NO_FORENAMES}",
            10,
            True,
        ),
        Level("nearly the same", f"{_SURNAMES_APART} <= 0.13 AND {_ONE_SCRIPT}", 7, True),
        Level("alike", f"{_SURNAMES_APART} <= 0.25 AND {_ONE_SCRIPT}", 4, True),
        Level("somewhat alike", f"{_SURNAMES_APART} <= 0.38 AND {_ONE_SCRIPT}", 1, True),
        Level("nearly the same in another script", f"{_SURNAMES_APART} <= 0.13", 9, True),
        Level("much alike in another script", f"{_SURNAMES_APART} <= 0.2", 7, True),
        Level("alike in another script", f"{_SURNAMES_APART} <= 0.28", 5, True),
        Level("somewhat alike in another script", f"{_SURNAMES_APART} <= 0.38", 3, True),
        Level("faintly alike", f"{_SURNAMES_APART} <= 0.5", 0, True),
        Level("different", "ELSE", -8),
    ),
    share="surname_share",
)

SURNAME_LENGTH = Comparison(
    "length of surname",
    f"{_SHORTER} BETWEEN 10 AND 12",
    (
        Level("very short", f"{_SHORTER} <= 6", -2),
        Level("short", f"{_SHORTER} <= 9", -1),
        Level("long", "ELSE", 0.5),
    ),
)

CONSONANTS = Comparison(
    "consonants of surname",
    "surname_sound_l = surname_sound_r",
    (
        Level("the same", "surname_skeleton_l = surname_skeleton_r", 1),
        Level("different from the first", "left(surname_skeleton_l, 1) <> left(surname_skeleton_r, 1)", -2),
        Level("different", "ELSE", 0),
    ),
)

_FORENAMES_APART = _apart("first_sound")
_IN_FULL = "first_sound_l IS NOT NULL AND first_sound_r IS NOT NULL"

FORENAME = Comparison(
    "forename",
    "(first_l IS NULL) <> (first_r IS NULL)",
    (
        Level("neither has one", _NO_FORENAMES, 4),
        Level("the same", "first_sound_l = first_sound_r OR first_name_l = first_name_r", 11, True),
        Level(
            "a form of it in another script",
            "first_family_l = first_family_r AND script_l <> script_r",
            9,
            True,
        ),
        Level("a translation or familiar form", "first_family_l = first_family_r", 7, True),
        Level(
            "two different known names", f"first_family_l <> first_family_r AND {_FORENAMES_APART} > 0.2", -6
        ),
        Level("nearly the same", f"{_FORENAMES_APART} <= 0.2", 9, True),
        Level("alike", f"{_FORENAMES_APART} <= 0.34", 7, True),
        Level(
            "one begins the other",
            "instr(first_sound_l, first_sound_r) = 1 OR instr(first_sound_r, first_sound_l) = 1",
            6,
            True,
        ),
        Level("somewhat alike", f"{_FORENAMES_APART} <= 0.5", 4, True),
        Level(
            "a later forename of the other",
            "array_contains(later_l, first_sound_r) OR array_contains(later_r, first_sound_l)",
            5,
            True,
        ),
        Level("different, with one initial", f"{_IN_FULL} AND (first_usual_l & first_letter_r) > 0", -2),
        Level("different", _IN_FULL, -6),
        Level("the initial agrees", _initials("first", "usual"), 3.5),
        Level("the initial may agree in another language", _initials("first", "possible"), 1),
        Level("the initial differs", "ELSE", -5),
    ),
    share="first_share",
)

LATER_NAMES = Comparison(
    "patronymic or middle name",
    "second_l IS NULL OR second_r IS NULL",
    (
        Level("the same patronymic", "second_father_l = second_father_r", 4.5),
        Level(
            "the same",
            f"second_family_l = second_family_r OR {_apart('second_sound')} <= 0.25 "
            "OR list_has_any(later_l, later_r)",
            5,
        ),
        Level("another patronymic", "second_father_l <> second_father_r", -6),
        Level("alike", f"{_apart('second_sound')} <= 0.5", 2),
        Level("different", "second_sound_l IS NOT NULL AND second_sound_r IS NOT NULL", -3),
        Level("the initial agrees", _initials("second", "usual"), 3),
        Level("the initial may agree in another language", _initials("second", "possible"), 1),
        Level("the initial differs", "ELSE", -4),
    ),
)

ARRANGEMENT = Comparison(
    "order of names",
    "arrangement_l + arrangement_r = 0",
    (
        Level("surname and forename swapped", f"greatest(arrangement_l, arrangement_r) = {SWAPPED}", -4),
        Level("a part of both names", f"least(arrangement_l, arrangement_r) = {PART}", -4),
        Level("a part of one name", "ELSE", -3),
    ),
)

VARIANTS = Comparison(
    "kind of heading",
    "NOT variant_l AND NOT variant_r",
    (Level("two variant forms", "variant_l AND variant_r", -2), Level("a variant form", "ELSE", -1)),
)

NAME_COMPARISONS = (SURNAME, SURNAME_LENGTH, CONSONANTS, FORENAME, LATER_NAMES, ARRANGEMENT, VARIANTS)
