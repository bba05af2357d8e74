"""The sample, and beside it a library with a wrongly merged namesake and markup wherever text can stand."""

import shutil

import polars as pl

from concat_assets.harvest.ingest import harvest
from concat_assets.marc.writing import write_marcxml
from concat_assets.project import open_project
from concat_assets.publish.stage import publish
from concat_assets.sample import write_sample
from concat_assets.store.tables.enriched import IDENTIFIER_SUGGESTIONS
from concat_assets_tests.builders import concat, options, record

MARKUP = '"><blink>x</blink>'
ODD_ID = f"a/../b?c#d&{MARKUP}"
NAMESAKE = "odd:chemist"
_BOOK = "00000nam0 2200000   450 "
_SETTINGS = f"""
[libraries.odd]
name = '{MARKUP}'
format = "unimarc"
authorities = {{ file = "odd-authorities.xml" }}
bibs = {{ file = "odd-bibs.xml" }}
"""


def build(folder):
    settings = write_sample(folder)
    settings.write_text(settings.read_text("utf-8") + _SETTINGS, "utf-8")
    project = open_project(settings)
    _write(folder / "odd-bibs.xml", _books())
    _write(folder / "odd-authorities.xml", _people("Хімік"))
    harvest(project, "odd", "authorities", "first-run")
    _write(folder / "odd-authorities.xml", _people("Інженерка-хімік"))
    result = concat("run", *options(project))
    assert result.returncode == 0, result.stderr
    with project.store.open() as db:
        hits = {"library": "odd", "record_id": ODD_ID, "scheme": "wikidata", "value": ["Q1", "Q2"]}
        db.append(
            IDENTIFIER_SUGGESTIONS,
            pl.DataFrame(hits | dict.fromkeys(["label", "description", "reason"], MARKUP)),
        )
    publish(project)
    return project


def copy(project, folder):
    shutil.copytree(project.config_path.parent, folder, symlinks=True)
    return open_project(folder / "concat.toml")


def union_id(project, name, table="clusters"):
    with project.store.snapshot() as db:
        return db.value(f"SELECT union_id FROM {table} WHERE library || ':' || record_id = ?", [name])


def _people(profession):
    def marked(record_id, forenames, years):
        return record(
            f"001 {record_id}",
            f"200 #1 $aРозмітченко$g{forenames}$c{MARKUP}$f{years}",
            f"300 0# $a{MARKUP}",
            f"400 #0 $a{MARKUP}",
            f"500 #0 $aІнший {MARKUP}",
            "856 4# $ujavascript:alert(1)",
        )

    return [
        record("001 chemist", "200 #1 $aКостенко$gЛіна Василівна", f"340 ## $a{profession}"),
        marked(ODD_ID, "Остап Петрович", "1901-1980"),
        marked("twin", "Остап Петрович", "1901-1980"),
        marked("doubt", "Остап Іванович", "1901-1980"),
    ]


def _books():
    def book(record_id, name):
        lines = (f"200 1# $aРозмітка {MARKUP}$f{MARKUP}", f"210 ## $aКиїв$c{MARKUP}$d1960", "215 ## $a200 с.")
        return record(f"001 {record_id}", *lines, f"700 #1 {name}", leader=_BOOK)

    return [
        book(ODD_ID, "$3twin$aРозмітченко$gОстап Петрович"),
        book("copy", "$3twin$aРозмітченко$gОстап Петрович"),
        record(
            "001 vague", f"200 1# $aІнше {MARKUP}", f"700 #1 $aРозмітченко$gОстап$c{MARKUP}", leader=_BOOK
        ),
    ]


def _write(path, records):
    with path.open("wb") as file:
        write_marcxml(records, file)
