"""The stage authority_usage: what a library's books tell about the authority records that they link to."""

import polars as pl

from concat_assets.catalog.description.words import key
from concat_assets.catalog.linking.written_links import own_links
from concat_assets.catalog.presence import has_had_books
from concat_assets.names.languages import cyrillic_languages, suits
from concat_assets.names.scripts import CYRILLIC
from concat_assets.project import Counts, Project
from concat_assets.store.database import Database
from concat_assets.store.tables.linked import AUTHORITY_USAGE, LIBRARY_LINKS
from concat_assets.versions import code_version

CODE_VERSION = code_version("catalog/linking/usage.py", "catalog/linking/written_links.py", "marc/links.py")

MOST_VALUES = 200
_SETTLING_SHARE = 2 / 3
_LISTS = {
    "titles": "[title_key, uniform_key]",
    "title_words": "title_words",
    "coauthors": "[name FOR name IN names IF name IS DISTINCT FROM own_name]",
    "subjects": "[name FOR name IN subjects IF name IS DISTINCT FROM own_name]",
    "classification": "classification",
    "years": "[year]",
    "languages": "[language]",
}


def gather_usage(project: Project, library_id: str) -> Counts:
    with project.store.open() as db:
        if not has_had_books(db, library_id):
            return {}
        links = own_links(db, library_id)
        db.replace(LIBRARY_LINKS, links, library_id)
        _gather_uses(db, library_id)
        usage = db.query("SELECT authority_id, count(*) AS books FROM uses GROUP BY ALL")
        for name, values in _LISTS.items():
            usage = usage.join(_most_frequent(db, name, values), on="authority_id", how="left")
        usage = usage.with_columns(pl.col(*_LISTS).fill_null([]), library=pl.lit(library_id))
        usage = usage.join(_settled_languages(db, library_id), on="authority_id", how="left")
        db.replace(AUTHORITY_USAGE, usage.rename({"authority_id": "record_id"}), library_id)
        return {"links": links.height, "records in use": usage.height}


def _gather_uses(db: Database, library: str) -> None:
    """Fills the temporary table `uses`: one row per authority record and book."""
    entries = db.query(
        """SELECT DISTINCT entry_element FROM bib_names SEMI JOIN library_links
           USING (library, record_id, field_index) WHERE library = ? AND entry_element IS NOT NULL""",
        [library],
    )
    db.execute(
        """CREATE OR REPLACE TEMP TABLE uses AS
           SELECT authority_id, own_name, title_key, uniform_key, title_words, names, subjects,
                  classification, year, language
           FROM (SELECT library, record_id, authority_id, min(own_name) AS own_name
                 FROM library_links JOIN bib_names USING (library, record_id, field_index)
                 LEFT JOIN entries USING (entry_element) WHERE library = ? GROUP BY ALL)
           JOIN cleaned_bibs USING (library, record_id)""",
        [library],
        entries=entries.with_columns(own_name=pl.Series(map(key, entries["entry_element"]), dtype=pl.String)),
    )


def _most_frequent(db: Database, name: str, values: str) -> pl.DataFrame:
    counted = db.query(
        f"""SELECT authority_id, value, count(*) AS books
            FROM (SELECT authority_id, unnest({values}) AS value FROM uses)
            WHERE value IS NOT NULL GROUP BY ALL ORDER BY books DESC, value"""
    )
    return counted.group_by("authority_id").agg(pl.col("value").head(MOST_VALUES).alias(name))


def _settled_languages(db: Database, library: str) -> pl.DataFrame:
    """Books decide only where the heading's letters, its $8 and the language of cataloguing do not."""
    open_cases = db.query(
        """SELECT authority_id, concat_ws(' ', entry_element, forenames) AS name, script, u.language, books,
                  [f FOR f IN fields IF f.tag = '100'][1].subfields[1].text[10:12] AS cataloguing
           FROM (SELECT authority_id, language, count(*) AS books FROM uses
                 WHERE language IS NOT NULL GROUP BY ALL) u
           JOIN (FROM cleaned WHERE library = $library AND tag = '200'
                 QUALIFY field_index = min(field_index) OVER (PARTITION BY record_id)) c
             ON c.record_id = authority_id
           JOIN unimarc_authorities a ON a.library = $library AND a.record_id = authority_id
           WHERE NOT language_certain AND script IS NOT NULL
             AND '8' NOT IN [s.code FOR s IN [f FOR f IN fields IF f.tag = '200'][1].subfields]""",
        {"library": library},
    )
    fitting = [_may_be(*row) for row in open_cases.select("language", "name", "script", "cataloguing").rows()]
    return (
        open_cases.filter(pl.Series(fitting, dtype=pl.Boolean))
        .filter(pl.col("books") >= _SETTLING_SHARE * pl.col("books").sum().over("authority_id"))
        .select("authority_id", heading_language="language")
    )


def _may_be(language: str, name: str, script: str, cataloguing: str | None) -> bool:
    # Cyrillic names are spelt as the book spells them; other names follow the catalogue, if they can.
    if script == CYRILLIC:
        return language in cyrillic_languages(name)
    return suits(language, script) and not (cataloguing and suits(cataloguing, script))
