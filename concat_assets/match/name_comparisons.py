"""How two forms of a name are compared. The SQL keeps to what DuckDB and Spark both run."""

from concat_assets.match.forms import PART, SWAPPED
from concat_assets.match.model import Comparison, Level


def _apart(sound: str) -> str:
    """Edit distance as a share of the longer sound."""
    return f"levenshtein({sound}_l, {sound}_r) / greatest(length({sound}_l), length({sound}_r), 1)"


def _begins(sound: str) -> str:
    return f"(instr({sound}_l, {sound}_r) = 1 OR instr({sound}_r, {sound}_l) = 1)"


def _initials(place: str, letters: str) -> str:
    """Where one side has the word in full, its letters count, since they are the narrower."""
    one, other = (
        f"({place}_letter_l & {place}_{letters}_r) > 0",
        f"({place}_letter_r & {place}_{letters}_l) > 0",
    )
    return f"(({one} AND {place}_sound_l IS NULL) OR ({other} AND {place}_sound_r IS NULL))"


def _within(apart: str, limits: dict[str, tuple[float, float, float]]) -> list[Level]:
    """For each finding its limit, and its guesses within one spelling system and between two."""
    near = [
        Level(finding, f"{apart} <= {limit} AND {_ONE_SPELLING}", guess, True)
        for finding, (limit, guess, _) in limits.items()
    ]
    far = [
        Level(f"{finding} in another language", f"{apart} <= {limit}", guess, True)
        for finding, (limit, _, guess) in limits.items()
    ]
    return near + far


# Within one spelling system a difference is a slip at best. Between two it is to be expected.
_ONE_SPELLING = "spelling_l = spelling_r"
_NO_FORENAMES = "first_l IS NULL AND first_r IS NULL"
_TRANSLATED = f"surname_family_l = surname_family_r AND {_NO_FORENAMES}"
_SHORTER = "least(length(surname_sound_l), length(surname_sound_r))"

SURNAME = Comparison(
    "surname",
    "surname_l IS NULL OR surname_r IS NULL",
    (
        Level("the same", "surname_l = surname_r", 11, True),
        Level("a man's and a woman's form", "masculine_l = feminine_r OR masculine_r = feminine_l", 2, True),
        Level("sounds the same", f"surname_sound_l = surname_sound_r AND {_ONE_SPELLING}", 9, True),
        Level("sounds the same in another language", "surname_sound_l = surname_sound_r", 11, True),
        Level("the same name in translation", _TRANSLATED, 10, True),
        *_within(
            _apart("surname_sound"),
            {
                "nearly the same": (0.1, 7, 10),
                "very much alike": (0.15, 5.5, 8.5),
                "much alike": (0.2, 4, 7),
                "alike": (0.28, 2, 5),
                "somewhat alike": (0.38, 0, 3),
                "faintly alike": (0.5, -2, 0),
            },
        ),
        Level("different", "ELSE", -8),
    ),
    share="surname_share",
)

NEAR_SURNAMES = [number for number, level in enumerate(SURNAME.levels) if level.guess >= 7]
"""The levels at which two surnames differ by no more than a slip or a respelling."""

SURNAME_LENGTH = Comparison(
    "length of surname",
    f"{_SHORTER} BETWEEN 10 AND 13",
    (
        Level("very short", f"{_SHORTER} <= 6", -1),
        Level("short", f"{_SHORTER} <= 9", -0.5),
        Level("long", "ELSE", 0.5),
    ),
)

DIFFERENCE = Comparison(
    "difference in surname",
    f"surname_sound_l = surname_sound_r OR ({_TRANSLATED})",
    (
        Level("each form is borne by other people", "surname_shared_l AND surname_shared_r", -2),
        Level("two letters changed places", "surname_letters_l = surname_letters_r", 3),
        Level("one letter", "levenshtein(surname_l, surname_r) = 1", 1),
        Level("in vowels or kindred consonants", "surname_skeleton_l = surname_skeleton_r", 1),
        Level("one runs on", _begins("surname_sound"), 1),
        Level("from the first consonant", "left(surname_skeleton_l, 1) <> left(surname_skeleton_r, 1)", -2),
        Level("in later consonants", "ELSE", 0),
    ),
)

_FORENAMES_APART = _apart("first_sound")
_IN_FULL = "first_sound_l IS NOT NULL AND first_sound_r IS NOT NULL"
_ONE_FAMILY = "first_family_l = first_family_r"
_LATIN = "spelling_l = 'ba' AND spelling_r = 'ba'"

FORENAME = Comparison(
    "forename",
    "(first_l IS NULL) <> (first_r IS NULL)",
    (
        Level("neither has one", _NO_FORENAMES, 4),
        Level("the same", f"(first_l = first_r AND {_IN_FULL}) OR first_name_l = first_name_r", 10, True),
        Level("sounds the same", f"first_sound_l = first_sound_r AND {_ONE_SPELLING}", 8, True),
        Level(
            "sounds the same in another language",
            f"arrays_overlap(first_sounds_l, first_sounds_r) AND NOT {_ONE_SPELLING}",
            10,
            True,
        ),
        Level("a familiar or foreign form", f"{_ONE_FAMILY} AND {_ONE_SPELLING}", 6, True),
        Level("a form of it in another language", f"{_ONE_FAMILY} AND {_FORENAMES_APART} <= 0.4", 9, True),
        Level("a translation", _ONE_FAMILY, 7, True),
        Level(
            "two different known names", f"first_family_l <> first_family_r AND {_FORENAMES_APART} > 0.2", -6
        ),
        Level("one is short for the other", _begins("first_sound"), 6, True),
        *_within(
            _FORENAMES_APART,
            {
                "nearly the same": (0.15, 6, 9),
                "much alike": (0.25, 4, 7),
                "alike": (0.35, 2, 5),
                "somewhat alike": (0.5, -1, 2),
            },
        ),
        Level(
            "a later forename of the other",
            "array_contains(later_l, first_sound_r) OR array_contains(later_r, first_sound_l)",
            5,
            True,
        ),
        Level("different, with one initial", f"{_IN_FULL} AND (first_usual_l & first_letter_r) > 0", -2),
        Level("different", _IN_FULL, -6),
        Level("the initial agrees in Latin letters", f"{_initials('first', 'usual')} AND {_LATIN}", 3.5),
        Level("the initial agrees", _initials("first", "usual"), 3.5),
        Level("the initial may agree in another language", _initials("first", "possible"), 1),
        Level("the initial differs", "ELSE", -5),
    ),
    share="first_share",
)

LATER_NAMES = Comparison(
    "patronymic or middle name",
    "second_l IS NULL AND second_r IS NULL",
    (
        Level(
            "only one has it, in another language",
            f"(second_l IS NULL OR second_r IS NULL) AND NOT {_ONE_SPELLING}",
            0,
        ),
        Level("only one has it", "second_l IS NULL OR second_r IS NULL", -1),
        Level("the same patronymic", "second_father_l = second_father_r", 4.5),
        Level(
            "another patronymic", f"second_father_l <> second_father_r AND {_apart('second_sound')} > 0.1", -6
        ),
        Level(
            "the same",
            f"second_family_l = second_family_r OR {_apart('second_sound')} <= 0.25 "
            "OR arrays_overlap(later_l, later_r)",
            5,
        ),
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

NAME_COMPARISONS = (SURNAME, SURNAME_LENGTH, DIFFERENCE, FORENAME, LATER_NAMES, ARRANGEMENT, VARIANTS)
