import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from concat_assets.names.keys.sounds import READINGS, skeleton, sounds
from concat_assets.names.keys.words import name_words, skeleton_of, word_meanings, word_sounds


def heard(word):
    return {each for (each,) in sounds([word]).values()}


def meanings(words):
    return word_meanings(word_sounds(pl.Series(words.split())))


@pytest.mark.parametrize(
    "words",
    [
        "грушевський грушевский hrushevskyi grushevskii hruszewski gruševskij",
        "гайдеґґер хайдеггер heidegger",
        "щербак shcherbak szczerbak ščerbak schtscherbak",
        "крупська крупская krupskaya",
        "аксьонов аксёнов aksyonov aksenov",
        "шовен chauvin",
        "кейв cave",
        "джакометти giacometti",
        "маккінлі mckinli",
    ],
)
def test_spellings_of_one_name_share_a_sound(words):
    first, *others = words.split()
    assert [word for word in others if not heard(word) & heard(first)] == []


def test_different_names_do_not():
    assert not heard("петренко") & heard("титаренко")


@pytest.mark.parametrize(
    "words", ["олексій алексей aleksei oleksiy alexej", "микола николай nicholas", "bill william"]
)
def test_forenames_of_one_family(words):
    (family,) = set(meanings(words)["family"])
    assert family not in (None, meanings("олександр")["family"][0])


@pytest.mark.parametrize(
    "words",
    [
        "миколайович николаевич nikolayevich миколаївна",
        "якович яковлевич",
        "ілліч ильинична",
        "сергійович sergeevič",
    ],
)
def test_patronymics_from_one_father(words):
    (father,) = set(meanings(words)["father"])
    assert father not in (None, meanings("петрович")["father"][0])


@pytest.mark.parametrize(
    ("initial", "word", "agree"),
    [
        ("о", "алексей", True),
        ("н", "микола", True),
        ("j", "джон", True),
        ("н", "михайло", False),
        ("j", "дмитро", False),
    ],
)
def test_initials_agree_across_languages(initial, word, agree):
    assert bool(meanings(initial)["letter"][0] & meanings(word)["usual"][0]) == agree


@settings(max_examples=15)
@given(st.lists(st.text(), max_size=8))
def test_any_text_gives_each_of_its_words_one_sound_in_each_reading(texts):
    words = (
        pl.select(name_words(pl.lit(pl.Series(texts, dtype=pl.String)))).to_series().explode().drop_nulls()
    )
    found = word_sounds(words)
    assert word_meanings(found).height == words.n_unique()
    assert all(sounds([word])[READINGS[0]] == [sound] for word, sound in found["word", READINGS[0]].rows())


def test_a_sound_has_one_skeleton_alone_and_in_a_column():
    heard = word_sounds(pl.Series(["малала", "мономах", "бабель", "ганнібал", "rorer"]))[READINGS[0]]
    assert pl.select(skeleton_of(pl.lit(heard))).to_series().to_list() == [skeleton(each) for each in heard]
