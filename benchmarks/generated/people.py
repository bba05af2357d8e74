"""Invented people, with names in Ukrainian and Russian and a long tail of surnames."""

import random
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from stdnum.iso7064 import mod_11_2

# With these, the commonest surname is borne by about one person in 400.
SURNAMES = 700_000
_SHIFT, _EXPONENT = 30, 0.95


def _forms(text: str) -> list[list[str]]:
    """Ukrainian/Russian, or one form for both."""
    return [(word.split("/") * 2)[:2] for word in text.split()]


_ONSETS = _forms("б в г д ж з к л м н п р с т х ц ч ш бр вл гр др кр пр ст тр гл кл пл сл св шв")
_VOWELS = _forms("а а а о о о у е е и/ы и і/и і/е")
_CODAS = _forms("б в д ж з к л м н п р с т х ч ш нд рб рч ст лд рм")
_MALE_ENDINGS = _forms("енко енко енко ук юк ак ик ко ович ець/ец ов ов ін/ин ський/ский ський/ский ан")
_FEMALE = {"ов": "ова", "ін": "іна", "ин": "ина", "ський": "ська", "ский": "ская"}
_MEN = _forms(
    """Олександр/Александр Володимир/Владимир Сергій/Сергей Микола/Николай Іван/Иван Віктор/Виктор
    Василь/Василий Юрій/Юрий Андрій/Андрей Анатолій/Анатолий Михайло/Михаил Олексій/Алексей Петро/Пётр
    Ігор/Игорь Олег Дмитро/Дмитрий Валерій/Валерий Павло/Павел Григорій/Григорий Борис Євген/Евгений
    Віталій/Виталий Леонід/Леонид Роман Богдан Степан Федір/Фёдор Костянтин/Константин Максим Тарас
    Вадим Ярослав Антон Денис Артем/Артём Семен/Семён Яків/Яков Станіслав/Станислав Руслан Кирило/Кирилл"""
)
_WOMEN = _forms(
    """Олена/Елена Наталія/Наталья Тетяна/Татьяна Ольга Ірина/Ирина Людмила Світлана/Светлана Галина
    Марія/Мария Валентина Ганна/Анна Оксана Юлія/Юлия Катерина/Екатерина Надія/Надежда Лариса Ніна/Нина
    Любов/Любовь Вікторія/Виктория Марина Віра/Вера Алла Тамара Лідія/Лидия Софія/София Дарина/Дарья"""
)
_FATHERS = _forms(
    """Іванов/Иванов Миколайов/Николаев Володимиров/Владимиров Олександров/Александров Васильов/Васильев
    Михайлов Петров Вікторов/Викторов Сергійов/Сергеев Григоров/Григорьев Анатолійов/Анатольев
    Олексійов/Алексеев Юрійов/Юрьев Андрійов/Андреев Павлов Дмитров/Дмитриев Степанов Федоров/Фёдоров
    Борисов Леонідов/Леонидов Романов Ігоров/Игорев Олегов Семенов/Семёнов Богданов Антонов"""
)
_LATIN = dict(
    pair.split("=")
    for pair in """а=a б=b в=v г=h ґ=g д=d е=e є=ie ж=zh з=z и=y і=i ї=i й=i к=k л=l м=m н=n о=o п=p р=r с=s
    т=t у=u ф=f х=kh ц=ts ч=ch ш=sh щ=shch ь= ю=iu я=ia""".split()  # noqa: SIM905
)


class Name(NamedTuple):
    surname: str
    forename: str
    patronymic: str


class Person(NamedTuple):
    number: int
    ukrainian: Name
    russian: Name
    born: int
    died: int | None

    @property
    def latin(self) -> Name:
        return Name(*map(romanised, self.ukrainian))

    @property
    def isni(self) -> str:
        digits = f"00000099{self.number:07}"
        return digits + mod_11_2.calc_check_digit(digits)


def invent_person(number: int, rng: random.Random) -> Person:
    (rank,) = rng.choices(range(SURNAMES), cum_weights=_tail(SURNAMES, _SHIFT))
    female = rng.random() < 0.4
    stems, endings = _surname(rank)
    forenames, fathers = _common(_WOMEN if female else _MEN, rng), _common(_FATHERS, rng)
    surnames = [
        (stem + (_FEMALE.get(ending, ending) if female else ending)).capitalize()
        for stem, ending in zip(stems, endings, strict=True)
    ]
    patronymics = [fathers[0][:-2] + "івна", fathers[1] + "на"] if female else [f"{f}ич" for f in fathers]
    born = round(rng.triangular(1800, 2000, 1960))
    died = born + rng.randint(35, 95)
    names = map(Name, surnames, forenames, patronymics)
    return Person(number, next(names), next(names), born, died if died < 2026 else None)


def invent_word(rng: random.Random) -> str:
    """For titles: drawn from the same long tail."""
    (rank,) = rng.choices(range(SURNAMES), cum_weights=_tail(SURNAMES, 2))
    return _surname(rank + SURNAMES)[0][0] + "аиеою"[rank % 5]


def romanised(text: str) -> str:
    latin = "".join(_LATIN.get(letter, letter) for letter in text.lower())
    return (f"y{latin[1:]}" if text[:1] in "ЄЮЯ" else latin).capitalize()


@cache
def _tail(size: int, shift: int) -> list[float]:
    return list(accumulate((rank + shift) ** -_EXPONENT for rank in range(1, size + 1)))


def _common(forms: list[list[str]], rng: random.Random) -> list[str]:
    return rng.choices(forms, cum_weights=_tail(len(forms), 4))[0]


@cache
def _surname(rank: int) -> tuple[list[str], list[str]]:
    rng = random.Random(rank)
    syllables = rng.choices((1, 2, 3), (1, 8, 1))[0]
    parts = [rng.choice(kind) for _ in range(syllables) for kind in (_ONSETS, _VOWELS)] + [rng.choice(_CODAS)]
    return ["".join(part[side] for part in parts) for side in (0, 1)], rng.choice(_MALE_ENDINGS)
