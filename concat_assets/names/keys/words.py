"""Splits names into words, and gives each distinct word its keys."""

from functools import lru_cache

import jellyfish
import polars as pl
from anyascii import anyascii

from concat_assets.names.keys.forenames import forename, patronymic
from concat_assets.names.keys.initials import initial_class, letter, possible_initials, usual_initials
from concat_assets.names.keys.sounds import READINGS, sounds

MAX_WORD = 40
MAX_WORDS = 12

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
    for consonant in "PTKVS":
        classes = classes.str.replace_all(f"{consonant}{{2,}}", consonant)
    return pl.when(classes == "").then(sound).otherwise(classes)


def letter_bits(sounds: pl.Series) -> pl.Series:
    """For each sound, a bit for each letter that it has, and another for each that it has twice, and so on."""
    distinct = sounds.unique()
    counts = [(distinct.str.count_matches(letter, literal=True), most) for letter, most in _COUNTED.items()]
    flags = [count > times for count, most in counts for times in range(most)]
    bits = pl.select(pl.sum_horizontal(flag.cast(pl.Int64) * 2**place for place, flag in enumerate(flags)))
    return sounds.replace_strict(distinct, bits.to_series(), default=None, return_dtype=pl.Int64)


def word_sounds(words: pl.Series) -> pl.DataFrame:
    """One row per distinct word, with a column for each reading."""
    distinct = words.drop_nulls().unique().to_list()
    return pl.DataFrame({"word": distinct, **sounds(distinct)}, dict.fromkeys(("word", *READINGS), pl.String))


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


def word_meanings(heard: pl.DataFrame) -> pl.DataFrame:
    """What each word of `word_sounds` is as a forename or a patronymic, and the initials that it allows."""
    rows = heard.select("word", "romanised", "slavic", "german").iter_rows()
    return pl.DataFrame([_meaning(*row) for row in rows], _MEANING, orient="row")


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
