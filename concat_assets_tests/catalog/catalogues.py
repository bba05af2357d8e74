"""Small catalogues, taken through the book stages."""

import json

from concat_assets.catalog.clean import clean_bibs
from concat_assets.catalog.convert import convert_bibs
from concat_assets.harvest.ingest import harvest
from concat_assets.marc.writing import write_marcxml
from concat_assets.project import open_project
from concat_assets_tests.builders import record

BOOK_LEADER = "00000nam0 2200000   450 "
MARC21_LEADER = "00000nam a2200000 a 4500"


def book(*lines, leader=BOOK_LEADER):
    return record(*lines, leader=leader)


def cleaned_project(folder, settings="", format="unimarc", **libraries):
    """Each keyword is a library: its books, or the path of its file."""
    tables = []
    for name, books in libraries.items():
        path = books
        if isinstance(books, list):
            path = folder / f"{name}.xml"
            with path.open("wb") as file:
                write_marcxml(books, file)
        tables.append(
            f'[libraries.{name}]\nformat = "{format}"\nbibs = {{ file = {json.dumps(str(path))} }}\n'
        )
    (folder / "concat.toml").write_text("".join(tables) + settings, "utf-8")
    project = open_project(folder / "concat.toml")
    for name in libraries:
        harvest(project, name, "bibs", "test", True)
        convert_bibs(project, name)
        clean_bibs(project, name)
    return project


def rows(project, sql):
    with project.store.open() as db:
        return db.query(sql).rows()
