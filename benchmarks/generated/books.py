"""Ukrainian catalogues with known duplicates.

Titles, authors and publishers have long tails. A tenth of the titles are generic, and works have several
editions and volumes, so that the common keys make large blocks. No name has a link, which is the most work.
"""

import random
from collections.abc import Iterator
from functools import cache

from stdnum import ean

from benchmarks.generated.libraries import LIBRARIES, Held
from concat_assets.marc.record import Field, Record

SYLLABLES = [consonant + vowel for consonant in "бвгдзклмнпрстхчш" for vowel in "аеиіоу"]
GENERIC = ("Вибрані твори", "Твори", "Поезії", "Історія України", "Фізика", "Вища математика", "Праці")
PLACES = (("Київ", "К."), ("Харків", "Х."), ("Львів", "Л."), ("Одеса", "О."))

Description = dict[str, str]


def word(rng: random.Random, vocabulary: int, ending: str = "") -> str:
    """The chance of the nth word falls as 1/n."""
    return nth_word(int(vocabulary ** rng.random()), ending)


@cache
def nth_word(number: int, ending: str) -> str:
    own = random.Random(f"{ending}{number}")
    return "".join(own.choices(SYLLABLES, k=own.randint(2, 4))) + ending


def editions(rng: random.Random) -> Iterator[Description]:
    while True:
        words = " ".join(word(rng, 100_000) for _ in range(rng.randint(1, 6)))
        work = {
            "title": rng.choice(GENERIC) if rng.random() < 0.1 else words.capitalize(),
            "surname": word(rng, 200_000, "нко").capitalize(),
            "initials": " ".join(f"{letter}." for letter in rng.choices("АБВГДІЛМОПСТЮ", k=2)),
        }
        for year in rng.sample(range(1950, 2026), rng.choice((1, 1, 1, 1, 2, 4))):
            imprint = {"year": str(year), "publisher": word(rng, 3000, "ка").capitalize()}
            for volume in [""] if rng.random() < 0.92 else ["Т. 1", "Т. 2", "Т. 3"]:
                digits = f"978966{rng.randrange(10**6):06}"
                isbn = digits + ean.calc_check_digit(digits) if year > 1990 else ""
                yield work | imprint | {"volume": volume, "pages": str(rng.randint(40, 600)), "isbn": isbn}


def catalogued(rng: random.Random, record_id: str, edition: Description) -> Record:
    """As one library might have it."""
    title, year, pages = edition["title"], edition["year"], int(edition["pages"])
    if rng.random() < 0.05:
        slip = rng.randrange(1, len(title))
        title = title[:slip] + rng.choice("аоеи") + title[slip + 1 :]
    date = rng.choices((year, f"[{year}]", f"©{year}", f"[{year[:3]}?]"), (85, 8, 4, 3))[0]
    place = rng.choice(PLACES[len(edition["publisher"]) % len(PLACES)])
    parts = {
        "010": {"a": edition["isbn"] if rng.random() < 0.7 else ""},
        "101": {"a": "ukr"},
        "200": {"a": title, "h": edition["volume"], "f": f"{edition['initials']} {edition['surname']}"},
        "210": {"a": place, "c": edition["publisher"] if rng.random() < 0.95 else "[б. в.]", "d": date},
        "215": {"a": f"{pages + rng.choice((0, 0, 0, 0, 1, -2))} с." if rng.random() < 0.95 else ""},
        "606": {"a": word(rng, 5000).capitalize()},
        "700": {"a": edition["surname"], "b": edition["initials"]},
    }
    stated = {tag: tuple(pair for pair in found.items() if pair[1]) for tag, found in parts.items()}
    fields = [Field(tag, " 1" if tag == "700" else "  ", pairs) for tag, pairs in stated.items() if pairs]
    return Record("00000nam0 2200000   450 ", (Field("001", value=record_id), *fields))


def books(count: int, seed: int) -> list[Held]:
    rng, held = random.Random(seed), []
    for number, edition in enumerate(editions(rng)):
        for library in rng.sample(list(LIBRARIES), rng.choice((1, 1, 1, 2, 3))):
            held.append(Held(library, catalogued(rng, str(len(held)), edition), number))
        if len(held) >= count:
            break
    return held[:count]
