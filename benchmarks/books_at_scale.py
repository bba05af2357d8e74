"""Generates Ukrainian catalogues with known duplicates, and times each book stage on them.

    python -m benchmarks.books_at_scale RECORDS FOLDER

Titles, authors and publishers have long tails. A tenth of the titles are generic, and works have several
editions and volumes, so that the common keys make large blocks. A record's id starts with its edition's.
"""

import argparse
import random
import resource
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from stdnum import ean

from concat_assets.catalog.clean import clean_bibs
from concat_assets.catalog.consolidation.stage import consolidate_bibs
from concat_assets.catalog.convert import convert_bibs
from concat_assets.catalog.dedup.stage import cluster_bibs
from concat_assets.catalog.linking.relink import relink_bibs
from concat_assets.catalog.linking.stage import link_names
from concat_assets.harvest.ingest import harvest
from concat_assets.marc.record import Field, Record
from concat_assets.marc.writing import to_iso2709
from concat_assets.project import Project, open_project

LIBRARIES = ("kyiv", "lviv", "odesa")
SYLLABLES = [consonant + vowel for consonant in "бвгдзклмнпрстхчш" for vowel in "аеиіоу"]
GENERIC = ("Вибрані твори", "Твори", "Поезії", "Історія України", "Фізика", "Вища математика", "Праці")
PLACES = (("Київ", "К."), ("Харків", "Х."), ("Львів", "Л."), ("Одеса", "О."))

Description = dict[str, str]


def word(rng: random.Random, vocabulary: int, ending: str = "") -> str:
    """The chance of the nth word falls as 1/n."""
    own = random.Random(f"{ending}{int(vocabulary ** rng.random())}")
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


def generate(records: int, folder: Path) -> Path:
    rng, written = random.Random(1), 0
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        files = [stack.enter_context((folder / f"{name}.mrc").open("wb")) for name in LIBRARIES]
        for number, edition in enumerate(editions(rng)):
            for file in rng.sample(files, rng.choice((1, 1, 1, 2, 3))):
                file.write(to_iso2709(catalogued(rng, f"{number}-{written}", edition)))
                written += 1
            if written >= records:
                break
    tables = (f'[libraries.{name}]\nformat = "unimarc"\nbibs.file = "{name}.mrc"\n' for name in LIBRARIES)
    (folder / "concat.toml").write_text("".join(tables))
    return folder / "concat.toml"


def accuracy(project: Project) -> str:
    with project.store.open() as db:
        right, claimed, true = (
            db.value(
                f"""SELECT sum(n * (n - 1) / 2) FROM (SELECT count(*) AS n FROM (
                        SELECT *, split_part(record_id, '-', 1) AS edition FROM bib_clusters)
                    GROUP BY {keys})"""
            )
            for keys in ("union_id, edition", "union_id", "edition")
        )
    return f"precision {right / claimed:.4f}, recall {right / true:.4f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("records", type=int)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    project = open_project(generate(arguments.records, arguments.folder), arguments.folder / "data")
    stages = {
        "raw_bibs": lambda: [harvest(project, library, "bibs", "benchmark") for library in LIBRARIES],
        "unimarc_bibs": lambda: [convert_bibs(project, library) for library in LIBRARIES],
        "cleaned_bibs": lambda: [clean_bibs(project, library) for library in LIBRARIES],
        "bib_links": lambda: link_names(project),
        "linked_bibs": lambda: [relink_bibs(project, library) for library in LIBRARIES],
        "bib_clusters": lambda: cluster_bibs(project),
        "union_catalog": lambda: consolidate_bibs(project),
    }
    for name, stage in stages.items():
        start, before = time.perf_counter(), time.process_time()
        stage()
        spent = time.process_time() - before
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
        main_process = f"{spent:.1f} s of CPU, peak so far {peak:.2f} GB"
        print(f"{name}: {time.perf_counter() - start:.1f} s; in the main process {main_process}", flush=True)
    print(accuracy(project))


if __name__ == "__main__":
    main()
