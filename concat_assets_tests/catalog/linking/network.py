"""A few libraries with authority records and books, taken through the stages up to linked_bibs."""

import copy
import shutil

import polars as pl

from concat_assets.catalog.clean import clean_bibs
from concat_assets.catalog.convert import convert_bibs
from concat_assets.catalog.linking.relink import relink_bibs
from concat_assets.catalog.linking.stage import link_names
from concat_assets.catalog.linking.usage import gather_usage
from concat_assets.enrich.stages import enrich_from_isni, enrich_from_wikidata
from concat_assets.harvest.ingest import harvest
from concat_assets.marc.columns import records_of
from concat_assets.marc.writing import write_marcxml
from concat_assets.match.stage import cluster_authorities
from concat_assets.merge.stage import merge_authorities
from concat_assets.prepare.clean import clean_authorities
from concat_assets.prepare.convert import convert_authorities
from concat_assets.project import open_project
from concat_assets.publish.exports import links
from concat_assets_tests.builders import record
from concat_assets_tests.catalog.catalogues import book as bibliographic


def person(number, heading, *lines, language="ukr"):
    return record(f"001 {number}", f"100 ## $a20200101a{language}y50      ca0", f"200 #1 {heading}", *lines)


def book(number, title, *lines, year=2000, language="ukr"):
    described = (f"101 0# $a{language}", f"200 1# $a{title}", f"210 ## $d{year}")
    return bibliographic(f"001 {number}", *described, *lines)


class Network:
    def __init__(self, folder, settings="", **libraries):
        self.folder = folder
        self.load(settings, **libraries)

    def load(self, settings="", **libraries):
        """Each keyword is a library: its records of both kinds, or the text of its table in the settings."""
        text = "".join(f"[libraries.{name}]\n{self._table(name, held)}" for name, held in libraries.items())
        (self.folder / "concat.toml").write_text(text + settings, "utf-8")
        self.project = project = open_project(self.folder / "concat.toml")
        for name in libraries:
            for kind in ("authorities", "bibs"):
                harvest(project, name, kind, "test", True)
            for stage in (convert_authorities, clean_authorities, convert_bibs, clean_bibs, gather_usage):
                stage(project, name)
            enrich_from_isni(project, name, False)
            enrich_from_wikidata(project, name, False)
        cluster_authorities(project)
        merge_authorities(project)
        self.link()

    def copy(self, folder):
        other = copy.copy(self)
        other.folder = shutil.copytree(self.folder, folder / "copy")
        other.project = open_project(other.folder / "concat.toml")
        return other

    def link(self):
        link_names(self.project)
        return [relink_bibs(self.project, name) for name in self.project.settings.libraries]

    def rows(self, sql, *parameters):
        with self.project.store.open() as db:
            return db.query(sql, parameters).rows()

    def union_id(self, authority):
        return self.rows("SELECT union_id FROM clusters WHERE record_id = ?", authority)[0][0]

    def links(self, book_id):
        return self.rows(
            "SELECT how, union_id FROM bib_links WHERE record_id = ? ORDER BY field_index", book_id
        )

    def records(self, sql, *parameters):
        with self.project.store.open() as db:
            return records_of(db.query(sql, parameters))

    def headings(self, book_id):
        (linked,) = self.records("FROM linked_bibs WHERE record_id = ?", book_id)
        return [str(field) for field in linked.fields if "600" <= field.tag < "800"]

    def exported(self, name):
        with self.project.store.open() as db:
            links.write(self.project, db, self.folder / "out")
        return pl.read_csv(self.folder / "out" / name, infer_schema=False)

    def _table(self, name, held):
        if isinstance(held, str):
            return held
        table = 'format = "unimarc"\n'
        for kind in ("authorities", "bibs"):
            if records := [each for each in held if (each.leader[6] == "x") == (kind == "authorities")]:
                with (self.folder / f"{name}-{kind}.xml").open("wb") as file:
                    write_marcxml(records, file)
                table += f'{kind} = {{ file = "{name}-{kind}.xml" }}\n'
        return table
