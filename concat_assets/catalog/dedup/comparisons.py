"""What is compared between two books. In each comparison the first level that holds is the finding.

A level's number is a guess at its weight in bits. Fitting moves it as far as labelled pairs warrant, so a
level that they never show, such as a shared ISBN, keeps it. A value that is missing weighs nothing.
"""

from concat_assets.match.model import Comparison, Level

CONFLICT = -30
"""The weight of a finding that makes two books of them, whatever else agrees."""
DOUBTS = frozenset(
    (
        "namesakes, under a short title",
        "different authors, under a short title",
        "different names, under a short title",
        "different numbers of pages",
        "different publishers",
        "different ISBNs",
        "different EANs",
        "different languages",
    )
)
"""Findings after which only a cataloguer may join the two."""


def _missing(column: str) -> str:
    return f"({column}_l IS NULL OR {column}_r IS NULL)"


def _empty(column: str) -> str:
    return f"len({column}_l) = 0 OR len({column}_r) = 0"


def _either(condition: str) -> str:
    """Written with {a} and {b} for the sides, it holds one way round or the other."""
    return f"(({condition.format(a='l', b='r')}) OR ({condition.format(a='r', b='l')}))"


def _begins(text: str, start: str) -> str:
    return _either(f"starts_with({text}_{{a}} || ' ', {start}_{{b}} || ' ')")


def _nested(column: str) -> str:
    """One list holds all of the other."""
    return _either(f"list_has_all({column}_{{a}}, {column}_{{b}})")


def _stray(words: str, side: str, text: str = "all") -> str:
    """The share of one side's words that the other record lacks."""
    stems, other = f"{words}_stems_{side}", f"{text}_text_{'r' if side == 'l' else 'l'}"
    lacking = f"len(list_filter({stems}, lambda stem: NOT contains({other}, stem)))"
    # Splink fetches only the columns that it sees outside a lambda.
    return f"(CASE WHEN len({stems}) > 0 AND {other} IS NOT NULL THEN {lacking} / len({stems}) END)"


def _least_stray(words: str, text: str = "all") -> str:
    return f"least({_stray(words, 'l', text)}, {_stray(words, 'r', text)})"


def _mistyped(column: str) -> str:
    """One slip, and one more in each 40 letters. The edit distance is slow, so quick tests come first."""
    a, b = f"{column}_l", f"{column}_r"
    return f"""CASE WHEN least(len({a}), len({b})) >= 5 AND abs(len({a}) - len({b})) <= 3
        AND jaro_similarity({a}, {b}) > 0.8 AND {_nested("title_numbers")}
        THEN damerau_levenshtein({a}, {b}) <= 1 + least(len({a}), len({b})) / 40 END"""


_SAME_TITLE = "(letters_l = letters_r OR whole_letters_l = whole_letters_r)"
_SHORT_TITLE = "least(len(whole_stems_l), len(whole_stems_r)) < 4"
_LETTERS = "least(len(letters_l), len(letters_r))"
_MISTYPED = _mistyped("letters")
_NAMESAKES = "author_l = author_r AND author_initial_l != author_initial_r"
_ALIKE_AUTHORS = "jaro_winkler_similarity(author_l, author_r) >= 0.9"
_OTHER_AUTHORS = f"author_l != author_r AND NOT {_ALIKE_AUTHORS} AND {_least_stray('author')} > 0.5"
_SIGNED_ALIKE = """(author_l != author_r OR author_initial_l != author_initial_r)
    AND len(responsibility_words_l) >= 2 AND responsibility_words_l = responsibility_words_r"""
_PAGES_APART = "abs(pages_l - pages_r)"
_FEWER_PAGES = "least(pages_l, pages_r)"
_PAGES_MISTYPED = f"""({_FEWER_PAGES} <= 4 AND {_PAGES_APART} > 40
    OR {_PAGES_APART} > 20 AND greatest(pages_l, pages_r) >= 100
       AND levenshtein(cast(pages_l AS VARCHAR), cast(pages_r AS VARCHAR)) = 1)"""
_SAME_EXTENT = "(pages_l = pages_r OR (volumes_l = volumes_r AND volumes_l > 0))"
_CYRILLIC = "(cyrillic_l OR cyrillic_r)"
# Before ISBNs, Anglo-American practice kept reprints on one record. GOST gives each year its own.
_OLD = f"greatest(year_l, year_r) < 1970 AND NOT {_CYRILLIC}"
_PRINTINGS = f"{_OLD} AND ({_SAME_EXTENT} OR {_PAGES_APART} <= 3)"
_NO_EDITION_WORDS = "len(edition_words_l) + len(edition_words_r) = 0"
_REPRODUCIBLE = "('text', 'electronic', 'microform')"

_TITLE = (
    Level(
        "the same long title", f"{_SAME_TITLE} AND least(len(proper_stems_l), len(proper_stems_r)) >= 4", 7
    ),
    Level("the same title", _SAME_TITLE, 6),
    # Microeconomics and macroeconomics are one letter apart too.
    Level(
        "titles a letter apart, on books of different lengths",
        f"{_PAGES_APART} > 5 AND {_LETTERS} < 40 AND {_MISTYPED}",
        CONFLICT,
    ),
    Level("the same title but for a typing error", _MISTYPED, 5),
    Level(
        "the same title and subtitle but for a typing error",
        f"{_SAME_EXTENT} AND {_mistyped('whole_letters')}",
        5,
    ),
    Level("one title goes on from the other", _begins("whole", "title_key"), 4),
    Level("one is catalogued under its set", _either("part_key_{a} = title_key_{b}"), 5),
    Level("one title's words are all in the other record", f"{_least_stray('proper')} = 0", 3),
    Level("most words of the titles agree", f"{_least_stray('proper')} < 0.25", 0),
    Level("the titles begin alike", f"{_LETTERS} > 35 AND left(letters_l, 35) = left(letters_r, 35)", -1),
    Level("unlike titles", "ELSE", CONFLICT),
)
_WORDING = (
    Level("the same words", f"{_stray('whole', 'l')} + {_stray('whole', 'r')} = 0", 1),
    Level("one only adds words", f"{_least_stray('whole')} = 0", 0),
    Level(
        "different numbers in the titles",
        f"NOT {_nested('title_numbers')}",
        CONFLICT,
    ),
    Level(
        "the same words but for typing errors",
        f"{_MISTYPED} AND (letters_l != letters_r OR jaro_similarity(whole_l, whole_r) > 0.97)",
        0,
    ),
    Level("each has a few words of its own", f"{_least_stray('whole')} <= 0.2", -2),
    Level("each has words of its own", "ELSE", -5),
)
_VOLUME = (
    Level("the same volume", "volume_l = volume_r", 2),
    Level(
        "the same volume, numbered more fully in one",
        f"pages_l = pages_r AND {_begins('volume', 'volume')}",
        0,
    ),
    Level("different volumes", "volume_l != volume_r", CONFLICT),
    Level("only one is numbered, on books of one length", f"{_PAGES_APART} <= 2", -1),
    Level(
        "a set and one of its volumes",
        _either("volume_{a} IS NULL AND volumes_{a} IS NOT NULL AND volumes_{b} IS NULL"),
        CONFLICT,
    ),
    Level("only one is a numbered volume", "ELSE", -5),
)
_PART = (
    Level("the same part", f"{_least_stray('part')} <= 0.2", 1),
    Level("one volume under two titles", "volume_l = volume_r", -4),
    Level("different parts", "ELSE", CONFLICT),
)
_NAMES = (
    Level("the same statement of responsibility", _SIGNED_ALIKE, 1),
    Level("namesakes, under a short title", f"{_NAMESAKES} AND {_SHORT_TITLE}", -4),
    Level("one surname with different initials", _NAMESAKES, -2),
    Level("the same main entry", "author_l = author_r", 2),
    # A publisher's series has many a "Selected works" of one year and one length.
    Level("different authors, under a short title", f"{_SHORT_TITLE} AND {_OTHER_AUTHORS}", -10),
    Level("different authors", _OTHER_AUTHORS, -8),
    Level("a name in common", "list_has_any(names_l, names_r)", 1.5),
    Level("alike names", f"{_ALIKE_AUTHORS} OR {_least_stray('name')} <= 0.5", 0),
    Level("different names, under a short title", _SHORT_TITLE, -5),
    Level("different names", "ELSE", -3),
)
_YEAR = (
    Level("the same year", "year_l = year_r", 3),
    Level("a year in common", "list_has_any(years_l, years_r)", 1),
    Level("different years, one of them uncertain", "year_uncertain_l OR year_uncertain_r", -4),
    Level(
        "printings of an old edition, coded with one year",
        f"{_OLD} AND coded_year_l = coded_year_r AND coalesce({_PAGES_APART}, 0) <= 5",
        0,
    ),
    Level("printings of an old edition", _PRINTINGS, -4),
    Level("different years", "ELSE", CONFLICT),
)
_EDITION = (
    Level("the same edition", "edition_l = edition_r", 1),
    Level("different editions", "edition_l != edition_r", CONFLICT),
    Level("only one is a later edition", "coalesce(edition_l, edition_r) > 1", -3),
    Level("alike edition statements", "list_has_any(edition_words_l, edition_words_r)", 0.5),
    Level("only one says that it is the first edition", _NO_EDITION_WORDS, 0),
    Level("unlike edition statements", "ELSE", -2),
)
_EXTENT = (
    Level("the same number of pages", "pages_l = pages_r", 4),
    Level("within five pages", f"{_PAGES_APART} <= least(5, greatest(2, {_FEWER_PAGES} / 10))", 2),
    Level("one run of pages in common", "list_max(list_intersect(pagination_l, pagination_r)) > 50", 1),
    Level("the same number of volumes", "volumes_l = volumes_r", 2),
    Level("a set that is incomplete in one", "volumes_l = 0 OR volumes_r = 0", 0),
    Level("different numbers of volumes", "volumes_l IS NOT NULL OR volumes_r IS NOT NULL", -4),
    Level(
        "different numbers of pages, on otherwise equal books",
        f"NOT {_CYRILLIC} AND year_l = year_r AND whole_l = whole_r "
        f"AND len(whole_stems_l) >= 4 AND {_PAGES_APART} < 100",
        -5,
    ),
    Level(
        "somewhat different numbers of pages",
        f"NOT {_CYRILLIC} AND {_PAGES_APART} <= greatest(10, {_FEWER_PAGES} / 10)",
        -4,
    ),
    Level("a number of pages that may be mistyped", f"NOT {_CYRILLIC} AND {_PAGES_MISTYPED}", -4),
    Level("different numbers of pages", "ELSE", -7),
)
_PUBLISHER = (
    Level("the same publisher", f"{_least_stray('publisher', 'publisher')} = 0", 2),
    Level(
        "alike publishers",
        f"{_least_stray('publisher', 'publisher')} < 1 "
        "OR jaro_similarity(publisher_text_l, publisher_text_r) > 0.85",
        0,
    ),
    Level(
        "a publisher and its initials",
        _either("list_contains(publisher_words_{a}, publisher_initials_{b})"),
        1,
    ),
    Level("different publishers, on books of one length", f"{_SAME_EXTENT} OR {_PAGES_APART} <= 2", -4),
    Level("different publishers", "ELSE", -5),
)
_PLACE = (
    Level("the same place", "list_has_any(places_l, places_r)", 1),
    Level(
        "alike places",
        f"{_least_stray('place', 'place')} < 1 OR jaro_similarity(place_text_l, place_text_r) > 0.88",
        0,
    ),
    Level("different places", "ELSE", -3),
)
_ISBN = (Level("the same ISBN", "list_has_any(isbns_l, isbns_r)", 6), Level("different ISBNs", "ELSE", -6))
_EAN = (Level("the same EAN", "list_has_any(eans_l, eans_r)", 6), Level("different EANs", "ELSE", -6))
_SERIES = (
    Level("the same number in a series", _nested("series_numbers"), 1),
    Level("articles in different issues", "level_l = 'article' AND level_r = 'article'", CONFLICT),
    Level("different numbers in one series", "series_key_l = series_key_r", -5),
    Level("different series", "ELSE", -1),
)
_HEIGHT = (
    Level("the same height", "abs(height_l - height_r) <= 1", 0.5),
    Level("different heights", "ELSE", -1),
)
_LANGUAGE = (
    # A Ukrainian book and its Russian translation often have one title, author, publisher and year.
    Level("different languages", _CYRILLIC, -4),
    Level("different language codes", "ELSE", -2),
)
_MEDIUM = (
    Level("only one is an article", "medium_l = medium_r", -4),
    Level("a text and its reproduction", f"medium_l IN {_REPRODUCIBLE} AND medium_r IN {_REPRODUCIBLE}", -2),
    Level("different kinds of material", "ELSE", CONFLICT),
)

COMPARISONS = (
    Comparison("title", _missing("title_key"), _TITLE),
    Comparison(
        "wording", f"{_missing('title_key')} OR ({_SAME_TITLE} AND {_missing('subtitle_key')})", _WORDING
    ),
    Comparison("volume", "volume_l IS NULL AND volume_r IS NULL", _VOLUME),
    Comparison("part", _missing("part_key"), _PART),
    Comparison("names", _empty("names"), _NAMES),
    Comparison("year", _missing("year"), _YEAR),
    Comparison("edition", f"edition_l IS NULL AND edition_r IS NULL AND {_NO_EDITION_WORDS}", _EDITION),
    Comparison("extent", _either("pages_{a} IS NULL AND volumes_{a} IS NULL"), _EXTENT),
    Comparison("publisher", _empty("publisher_words"), _PUBLISHER),
    Comparison("place", _empty("places"), _PLACE),
    Comparison("isbn", _empty("isbns"), _ISBN),
    Comparison("ean", _empty("eans"), _EAN),
    Comparison("series", _empty("series_numbers"), _SERIES),
    Comparison("height", _missing("height"), _HEIGHT),
    Comparison("language", f"{_missing('language')} OR language_l = language_r", _LANGUAGE),
    Comparison("medium", "medium_l = medium_r AND (level_l = 'article') = (level_r = 'article')", _MEDIUM),
)
