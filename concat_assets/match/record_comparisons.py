"""How all but the names of two records are compared. The SQL keeps to what DuckDB and Spark both run."""

from concat_assets.match.model import Comparison, Level


def _shared(column: str) -> str:
    return f"array_length(array_intersect({column}_l, {column}_r))"


def _either_lacks(column: str) -> str:
    return f"{column}_l IS NULL OR {column}_r IS NULL"


def _year(name: str, same: float) -> Comparison:
    gap = f"abs({name}_l - {name}_r)"
    return Comparison(
        f"year of {name}",
        _either_lacks(name),
        (
            Level("the same", f"{gap} = 0", same),
            Level("close", f"{gap} <= greatest({name}_slack_l, {name}_slack_r)", 1),
            Level("different", "ELSE", -7),
        ),
    )


DATES = Comparison(
    "dates",
    "(alive_from_l IS NULL) = (alive_from_r IS NULL)",
    (Level("only one has them", "ELSE", 0),),
)

LIFETIME = Comparison(
    "lifetime",
    "alive_from_l IS NULL OR alive_from_r IS NULL "
    "OR (alive_from_l <= alive_to_r AND alive_from_r <= alive_to_l)",
    (Level("they did not live at one time", "ELSE", -7),),
)

NUMERAL = Comparison(
    "numeral",
    "numeral_l IS NULL AND numeral_r IS NULL",
    (
        Level("the same", "numeral_l = numeral_r", 4),
        Level("different", "numeral_l <> numeral_r", -10),
        Level("only one has one", "ELSE", -2),
    ),
)

GENDER = Comparison(
    "gender", _either_lacks("gender") + " OR gender_l = gender_r", (Level("different", "ELSE", -5),)
)

GENERATION = Comparison(
    "generation",
    _either_lacks("generation"),
    (Level("the same", "generation_l = generation_r", 3), Level("elder and younger", "ELSE", -10)),
)

IDENTIFIERS = Comparison(
    "identifiers",
    _either_lacks("schemes") + " OR NOT list_has_any(schemes_l, schemes_r)",
    (
        Level("one is shared", "list_has_any(identifiers_l, identifiers_r)", 12),
        Level("different", "ELSE", -4),
    ),
)

BORROWING = Comparison(
    "record number",
    _either_lacks("number") + " OR number_l <> number_r",
    (Level("the same, as in a borrowed record", "ELSE", 10),),
)

DESCRIPTION = Comparison(
    "notes and qualifiers",
    _either_lacks("note_words"),
    (
        Level("share several words", f"{_shared('note_words')} >= 3", 4),
        Level("share a word", f"{_shared('note_words')} >= 1", 2),
        Level("share no word", "ELSE", -0.5),
    ),
)

LIBRARY = Comparison("library", "library_l <> library_r", (Level("the same", "ELSE", -1),))

RECORD_COMPARISONS = (
    _year("birth", 5),
    _year("death", 4),
    DATES,
    LIFETIME,
    NUMERAL,
    GENDER,
    GENERATION,
    IDENTIFIERS,
    BORROWING,
    DESCRIPTION,
    LIBRARY,
)
