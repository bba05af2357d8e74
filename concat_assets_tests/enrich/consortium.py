"""A small project whose stages are called directly."""

import json

import polars as pl

from concat_assets.enrich.stages import enrich_from_isni, enrich_from_wikidata
from concat_assets.marc.columns import fields_of, record_columns
from concat_assets.match.stage import cluster_authorities
from concat_assets.merge.stage import merge_authorities
from concat_assets.prepare.clean import clean_authorities
from concat_assets.project import open_project
from concat_assets.store.tables.converted import UNIMARC_AUTHORITIES
from concat_assets_tests.builders import record

LIBRARIES = ("kyiv", "lviv")


class Consortium:
    def __init__(self, folder):
        self.config = folder / "concat.toml"
        self.configure()

    def configure(self, services=None, **settings):
        """With no services there is no [enrichment] table. With them, no default address is left."""
        text = "".join(
            f'[libraries.{name}]\nformat = "unimarc"\nauthorities = {{ file = "{name}.xml" }}\n'
            for name in LIBRARIES
        )
        if services:
            urls = {"isni_url": services.isni.url, "wikidata_url": services.wikidata.url}
            table = {"contact": "cataloguing@example.org", "pause": 0, **urls, **settings}
            text += "[enrichment]\n" + "".join(f"{key} = {json.dumps(v)}\n" for key, v in table.items())
        self.config.write_text(text)
        self.project = open_project(self.config)

    def load(self, library, *records):
        """Each record is a list of lines. Their ids are 1, 2 and so on."""
        made = [record(f"001 {n}", *lines) for n, lines in enumerate(records, 1)]
        keys = {"record_id": [each.control("001") for each in made], "digest": list(map(str, made))}
        rows = pl.DataFrame({**keys, **record_columns(made)}).with_columns(library=pl.lit(library))
        with self.project.store.open() as db:
            db.replace(UNIMARC_AUTHORITIES, rows, library)
        clean_authorities(self.project, library)

    def enrich(self, library="kyiv", online=True):
        enrich_from_isni(self.project, library, online)
        return enrich_from_wikidata(self.project, library, online)

    def build(self, online=True):
        """As the build job does, up to the union file."""
        for stage in (enrich_from_isni, enrich_from_wikidata):
            counts = [stage(self.project, library, online) for library in LIBRARIES]
        cluster_authorities(self.project)
        merge_authorities(self.project)
        return dict(zip(LIBRARIES, counts, strict=True))

    def union_fields(self, name):
        """The preferred union record of LIBRARY:RECORD_ID, as lines."""
        sql = """SELECT fields FROM merged_union_file JOIN clusters USING (union_id)
                 WHERE preferred AND library || ':' || record_id = ?"""
        with self.project.store.open() as db:
            return list(map(str, fields_of(db.query(sql, [name])["fields"])[0]))

    def rows(self, sql, *parameters):
        with self.project.store.open() as db:
            return db.query(sql, parameters).rows()

    def identifiers(self, record_id="1", library="kyiv"):
        sql = (
            "SELECT scheme || ':' || value, status FROM wikidata_enriched WHERE library = ? AND record_id = ?"
        )
        return dict(self.rows(sql, library, record_id))
