"""How often verification errs, with another library's record standing in for the outside service.

python -m benchmarks.verification
"""

import random
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

from benchmarks.corpora import built, truth
from concat_assets.enrich.comparison import Person, compare
from concat_assets.enrich.identity import Date, Identity, OutsideName
from concat_assets.marc.columns import records_of
from concat_assets.project import Project

Pair = tuple[Person, Person]


def as_identity(person: Person) -> Identity:
    preferred = person.tagged("200", "700")
    names = [
        OutsideName(f"{h.entry_element} {h.numeral or ''}".strip(), h.forenames or "", h in preferred)
        for h in person.own
    ]
    life = person.life
    years = (life.birth_year, life.death_year) if life else (None, None)
    births, deaths = ((Date(year),) if year else () for year in years)
    return Identity("isni", "", names=tuple(names), births=births, deaths=deaths)


def people(project: Project, corpus: str) -> list[list[Person]]:
    """The records of each identity."""
    with project.store.open() as db:
        rows = db.query(
            """SELECT identity, leader, fields FROM cleaned_records JOIN known USING (library, record_id)
               WHERE entity_type = 'a' AND held_out ORDER BY identity, library, record_id""",
            known=truth(corpus),
        )
    groups = defaultdict(list)
    for identity, record in zip(rows["identity"], records_of(rows), strict=True):
        if (person := Person(record)).own:
            groups[identity].append(person)
    return list(groups.values())


def pairs(groups: list[list[Person]]) -> dict[str, list[Pair]]:
    firsts = [group[0] for group in groups]
    by_surname = sorted(firsts, key=lambda person: person.own[0].entry_element or "")
    return {
        "same": [pair for group in groups for pair in pairwise(group)],
        "strangers": list(pairwise(random.Random(1).sample(firsts, len(firsts)))),
        "one surname": [
            (a, b) for a, b in pairwise(by_surname) if a.own[0].entry_element == b.own[0].entry_element
        ],
    }


def share(found: Iterable[Pair], *outcomes: str) -> str:
    results = [compare(own, as_identity(other)).outcome in outcomes for own, other in found]
    return f"{sum(results) / max(len(results), 1):.1%} of {len(results):,}"


def main(data: Path) -> None:
    print("| Corpus | Same person refuted | Stranger verified | Another of that surname verified |")
    for corpus in ("cyrillic", "swiss"):
        found = pairs(people(built(corpus, data), corpus))
        refuted = share(found["same"], "other name", "other dates")
        verified = (share(found[kind], "agrees") for kind in ("strangers", "one surname"))
        print(f"| {corpus} | {refuted} | {' | '.join(verified)} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
