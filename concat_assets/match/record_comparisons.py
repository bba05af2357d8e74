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


BIRTH, DEATH = _year("birth", 5), _year("death", 4)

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
    _either_lacks("schemes") + " OR NOT arrays_overlap(schemes_l, schemes_r)",
    (
        Level("one is shared", "arrays_overlap(identifiers_l, identifiers_r)", 12),
        Level("different", "ELSE", -4),
    ),
)

BORROWING = Comparison(
    "record number",
    _either_lacks("number") + " OR number_l <> number_r",
    (Level("the same, as in a borrowed record", "ELSE", 10),),
)

# Two libraries often hold different books by one person. That counts against only where namesakes are known.
_UNCONTESTED = "NOT (contested_l OR contested_r)"

NAMESAKES = Comparison(
    "namesakes",
    f"{_UNCONTESTED} OR (birth_l = birth_r AND (library_l <> library_r OR death_l = death_r))",
    (Level("a library keeps several people of this name apart", "ELSE", -8),),
)

_TOPICS = _shared("topics")
_OVERLAP = f"{_TOPICS} / least(array_length(topics_l), array_length(topics_r))"

TOPICS = Comparison(
    "words of notes and titles",
    f"{_either_lacks('topics')} OR ({_UNCONTESTED} AND NOT arrays_overlap(topics_l, topics_r))",
    (
        Level("many are shared", f"{_TOPICS} >= 4 AND {_OVERLAP} >= 0.2", 7),
        Level("several are shared", f"{_TOPICS} >= 3 OR ({_TOPICS} = 2 AND {_OVERLAP} >= 0.2)", 4),
        Level("a few are shared", f"{_TOPICS} >= 1", 1),
        Level("none is shared", "ELSE", -0.5),
    ),
)


def _in_common(name: str, column: str, guess: float) -> Comparison:
    silent = f"{_either_lacks(column)} OR NOT arrays_overlap({column}_l, {column}_r)"
    return Comparison(name, silent, (Level("one or more in common", "ELSE", guess),))


_BEFORE_BIRTH = "first_book_l < birth_r OR first_book_r < birth_l"
_YEARS_APART = "greatest(first_book_l - last_book_r, first_book_r - last_book_l)"

PUBLICATION = Comparison(
    "years of publication",
    f"({_either_lacks('first_book')} OR {_UNCONTESTED}) AND NOT coalesce({_BEFORE_BIRTH}, false)",
    (
        Level("a book came out before the birth", _BEFORE_BIRTH, -6),
        Level("within ten years", f"{_YEARS_APART} <= 10", 1),
        Level("within forty years", f"{_YEARS_APART} <= 40", -0.5),
        Level("further apart", "ELSE", -3),
    ),
)

LIBRARY = Comparison("library", "library_l <> library_r", (Level("the same", "ELSE", -1),))

WORKS = (
    TOPICS,
    _in_common("titles", "titles", 8),
    _in_common("co-authors", "coauthors", 5),
    _in_common("subjects", "subjects", 3),
    _in_common("classification", "classification", 2),
)

RECORD_COMPARISONS = (
    BIRTH,
    DEATH,
    DATES,
    LIFETIME,
    NUMERAL,
    GENDER,
    GENERATION,
    IDENTIFIERS,
    BORROWING,
    NAMESAKES,
    *WORKS,
    PUBLICATION,
    LIBRARY,
)
