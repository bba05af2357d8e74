"""Splits names into words, and gives each distinct word its keys."""

from collections.abc import Callable
from functools import lru_cache

import jellyfish
import polars as pl
from anyascii import anyascii

from concat_assets.names.keys.forenames import forename, may_be_known, patronymic
from concat_assets.names.keys.initials import initial_class, letter, possible_initials, usual_initials
from concat_assets.names.keys.sounds import MERGED_CLASSES, READINGS, sounds
from concat_assets.parallel import map_batches

MAX_WORD = 40
MAX_WORDS = 12
_WORDS_AT_ONCE = 10_000

_PARTICLES = """
bn ebn ул уль saint st sankt святий святой свята святая св
af al ad an ar as at az aš aṣ aṭ aḍ aẓ ash el ul bin bint ibn abu abū abī da dal das de degli dei del della
den der des di do dos du la las le les lo los ten ter van vom von zu und sir аль ал ад ас ат аз аш ель эль
ібн ибн бін бин абу да дас де дель делла дер ді ди ду дю дос душ ла ле ван фон цу сер сэр огли оглы кизи
кызы
"""
# How many of each letter of a sound have a bit.
_COUNTED = dict.fromkeys("aioKS", 3) | dict.fromkeys("eukPTVLRMNlrn", 2) | dict.fromkeys("bpdtgfszcxqjm", 1)


def name_words(text: pl.Expr) -> pl.Expr:
    """The lower-case words and initials of a name. Apostrophes and loose marks do not part words."""
    bare = (
        text.fill_null("").str.normalize("NFC").str.to_lowercase().str.replace_all(r"['’‘`\p{Lm}\p{M}]", "")
    )
    return bare.str.extract_all(rf"[\p{{L}}\d]{{1,{MAX_WORD}}}").list.head(MAX_WORDS)


def without_particles(words: pl.Expr) -> pl.Expr:
    """A name that is nothing but particles, such as Le or Ван, stays."""
    kept = words.list.filter(~pl.element().is_in(_PARTICLES.split()))
    return pl.when(kept.list.len() > 0).then(kept).otherwise(words)


def skeleton_of(sound: pl.Expr) -> pl.Expr:
    """As sounds.skeleton, for a column. A word of vowels alone is its own skeleton."""
    classes = sound.str.replace_all("[a-z0-9]", "")
    for consonant in MERGED_CLASSES:
        classes = classes.str.replace_all(f"{consonant}{{2,}}", consonant)
    return pl.when(classes == "").then(sound).otherwise(classes)


def per_distinct(values: pl.Series, work: Callable[[pl.Expr], pl.Expr]) -> pl.Series:
    """For work on text, which costs far more than looking its result up."""
    results = values.unique().to_frame("value").with_columns(result=work(pl.col("value")))
    found = values.to_frame("value").join(results, on="value", nulls_equal=True, maintain_order="left")
    return found["result"].alias(values.name)


def letter_bits(sound: pl.Expr) -> pl.Expr:
    """A bit for each letter that a sound has, another for each that it has twice, and so on."""
    bits, place = [], 0
    for each, most in _COUNTED.items():
        count = sound.str.count_matches(each, literal=True).clip(0, most)
        bits.append(pl.lit(pl.Series([(2**times - 1) << place for times in range(most + 1)])).gather(count))
        place += most
    return pl.sum_horizontal(bits)


def word_sounds(words: pl.Series) -> pl.DataFrame:
    """One row per distinct word, with a column for each reading."""
    distinct = words.drop_nulls().unique().to_list()
    starts = range(0, max(len(distinct), 1), _WORDS_AT_ONCE)
    return pl.concat(map_batches(_heard, (distinct[start : start + _WORDS_AT_ONCE] for start in starts)))


def _heard(words: list[str]) -> pl.DataFrame:
    return pl.DataFrame({"word": words, **sounds(words)}, dict.fromkeys(("word", *READINGS), pl.String))


def soundex(words: pl.Series) -> pl.Series:
    """Soundex reads only Latin letters, so the words are romanised first."""
    distinct = words.drop_nulls().unique().to_list()
    letters = {ord(each): anyascii(each) for each in set("".join(distinct))}
    codes = {word: jellyfish.soundex(word.translate(letters)) for word in distinct}
    return words.replace_strict(codes, default=None, return_dtype=pl.String)


_MEANING = {
    "word": pl.String,
    "name": pl.String,
    "family": pl.String,
    "gender": pl.String,
    "father": pl.String,
    "father_gender": pl.String,
    "start": pl.String,
    "letter": pl.Int64,
    "usual": pl.Int64,
    "possible": pl.Int64,
}
_UNKNOWN = (None,) * 5


def word_meanings(heard: pl.DataFrame) -> pl.DataFrame:
    """What each word of `word_sounds` is as a forename or a patronymic, and the initials that it allows."""
    words = heard.select("word", "romanised", "slavic", "german")
    known = words.select(may_be_known(*map(pl.col, words.columns))).to_series()
    # Any other word has only initials, which follow from its start.
    others = words.filter(~known).select("word", key=pl.col("word").str.head(3))
    starts = [(start, *_UNKNOWN, *_initials(start)) for start in others["key"].unique()]
    initials = pl.DataFrame(starts, _MEANING, orient="row").rename({"word": "key"})
    meanings = pl.DataFrame([_meaning(*row) for row in words.filter(known).rows()], _MEANING, orient="row")
    return pl.concat([meanings, others.join(initials, on="key").drop("key")])


def _meaning(word: str, *readings: str) -> tuple[str | int | None, ...]:
    known = forename(word, *readings) if len(word) > 1 else None
    if known:
        # A group of translations says little about the initial of any one of them.
        usual = usual_initials([word, *known.spellings] if known.name else [word])
        initials = initial_class(word), letter(word), usual, usual | usual_initials(known.spellings)
        return word, *known[:3], None, None, *initials
    father = patronymic(*readings) if len(word) > 4 else None
    return word, None, None, None, *(father or (None, None)), *_initials(word[:3])


@lru_cache(maxsize=50_000)
def _initials(start: str) -> tuple[str, int, int, int]:
    return initial_class(start), letter(start), usual_initials([start]), possible_initials(start)
