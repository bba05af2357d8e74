"""Three libraries' files: UKRMARC as MARCXML, RUSMARC as ISO 2709 and MARC 21 as ISO 2709."""

import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.generated.people import Name, Person, invent_person, invent_word
from concat_assets.marc.record import Field, Record
from concat_assets.marc.writing import write_iso2709, write_marcxml

LIBRARIES = {"kyiv": ("unimarc", "xml"), "odesa": ("unimarc", "mrc"), "lviv": ("marc21", "mrc")}
_LOOK_ALIKES = str.maketrans("аеор", "aeop")


class Held(NamedTuple):
    """A library's record, and the number of the person or edition that it describes."""

    library: str
    record: Record
    identity: int


def authorities(count: int, seed: int) -> list[Held]:
    rng, held = random.Random(seed), []
    while len(held) < count:
        person = invent_person(len(held), rng)
        for library in _holders(rng):
            held.append(Held(library, _authority(library, str(len(held)), person, rng), person.number))
    return held[:count]


def with_notes_added(held: list[Held], share: float, seed: int) -> list[Held]:
    """The same authority records after cataloguers have edited some."""
    rng = random.Random(seed)

    def edited(each: Held) -> Held:
        note = _field("670" if each.library == "lviv" else "810", "  ", a=f"{invent_word(rng)}, 2026")
        return each._replace(record=each.record._replace(fields=(*each.record.fields, note)))

    return [edited(each) if rng.random() < share else each for each in held]


def write_libraries(folder: Path, kind: str, held: list[Held]) -> Path:
    """Returns the settings file. Books are UNIMARC in every library."""
    folder.mkdir(parents=True, exist_ok=True)
    settings = []
    for library, (format_, suffix) in LIBRARIES.items():
        with (folder / f"{library}.{suffix}").open("wb") as file:
            records = (each.record for each in held if each.library == library)
            (write_marcxml if suffix == "xml" else write_iso2709)(records, file)
        format_ = format_ if kind == "authorities" else "unimarc"
        settings.append(f'[libraries.{library}]\nformat = "{format_}"\n{kind}.file = "{library}.{suffix}"\n')
    (folder / "concat.toml").write_text("\n".join(settings))
    return folder / "concat.toml"


def _holders(rng: random.Random) -> Iterator[str]:
    for library in rng.sample(list(LIBRARIES), rng.choices((1, 2, 3), (50, 35, 15))[0]):
        yield from [library] * (2 if rng.random() < 0.03 else 1)


def _field(tag: str, indicators: str, **subfields: str) -> Field:
    return Field(tag, indicators, tuple((code[-1], text) for code, text in subfields.items() if text))


def _mistyped(word: str, rng: random.Random) -> str:
    chance, place = rng.random(), rng.randrange(1, len(word) - 1)
    if chance < 0.01:
        return word[:place] + word[place + 1 :]
    if chance < 0.02:
        return word[:place] + word[place + 1] + word[place] + word[place + 2 :]
    if chance < 0.04:
        return word[:place] + word[place].translate(_LOOK_ALIKES) + word[place + 1 :]
    return word.upper() if chance < 0.05 else word


def _authority(library: str, number: str, person: Person, rng: random.Random) -> Record:
    name = {"kyiv": person.ukrainian, "odesa": person.russian, "lviv": person.latin}[library]
    name = name._replace(surname=_mistyped(name.surname, rng))
    years = f"{person.born}-{person.died or ''}" if rng.random() < 0.5 else ""
    isni = person.isni if rng.random() < 0.15 else ""
    spelled_out = rng.random() >= 0.12
    if library == "lviv":
        forenames = name.forename + (f" {name.patronymic}" if rng.random() < 0.3 else "")
        heading = f"{name.surname}, {forenames if spelled_out else name.forename[0] + '.'}"
        fields = [
            Field("008", value="200101n| azannaabn          |a aaa      "),
            _field("024", "7 ", a=isni, _2="isni" if isni else ""),
            _field("040", "  ", a="UaLv", b="eng"),
            _field("100", "1 ", a=heading + ("," if years else ""), d=years),
        ]
        return _record("00000nz  a2200000n  4500", number, fields)
    fields = [
        _field("010", "  ", a=isni),
        _field("100", "  ", a=f"20200101a{'ukr' if library == 'kyiv' else 'rus'}y50      ca0"),
        _heading("200", name, years, spelled_out),
    ]
    if rng.random() < 0.1:
        fields.append(_field("700", " 1", _8="eng", a=person.latin.surname, g=person.latin.forename, f=years))
    return _record("00000nx  a2200000   450 ", number, fields)


def _heading(tag: str, name: Name, years: str, spelled_out: bool) -> Field:
    initials = f"{name.forename[0]}. {name.patronymic[0]}."
    forenames = f"{name.forename} {name.patronymic}" if spelled_out else ""
    return _field(tag, " 1", a=name.surname, b=initials, g=forenames, f=years)


def _record(leader: str, number: str, fields: list[Field]) -> Record:
    return Record(leader, (Field("001", value=number), *(f for f in fields if f.subfields or f.value)))
