"""Builds the search index from the union file and the union catalogue."""

import polars as pl

from concat_assets.marc.raw import Kind
from concat_assets.project import Counts, Project
from concat_assets.search import terms
from concat_assets.search.sources import SOURCES, Sources
from concat_assets.store.database import Database
from concat_assets.store.tables.search import SEARCH_ENTRIES, SEARCH_HEADINGS, SEARCH_INDEX, SEARCH_SOUNDS
from concat_assets.versions import code_version

CODE_VERSION = code_version("search/stage.py", "search/sources.py", "search/terms.py", "names/keys")


def index_for_search(project: Project) -> Counts:
    with project.store.open() as db:
        for table in (SEARCH_ENTRIES, SEARCH_INDEX, SEARCH_HEADINGS):
            db.execute(f"DELETE FROM {table.name}")
        name_words = [_index(db, kind, sources) for kind, sources in SOURCES.items()]
        _store_sounds(db, pl.concat(name_words).unique())
        return {"entries": db.count(SEARCH_ENTRIES), "terms": db.count(SEARCH_INDEX)}


def _index(db: Database, kind: Kind, sources: Sources) -> pl.Series:
    """Returns the distinct words of the names."""
    db.execute(
        f"""INSERT INTO search_entries BY NAME
            SELECT ? AS kind, row_number() OVER (ORDER BY uses DESC, heading, union_id) - 1 AS entry,
                   * EXCLUDE uses
            FROM ({sources.entries}) ORDER BY entry""",
        [kind],
    )
    texts = _with_entries(db, kind, sources.texts)
    headings = texts.filter("filed").with_columns(filed_as=terms.filed_as(pl.col("text")))
    db.execute(
        """INSERT INTO search_headings SELECT ?, field, filed_as, min(text), entry FROM headings
           WHERE filed_as != '' GROUP BY field, filed_as, entry ORDER BY field, filed_as, entry""",
        [kind],
        headings=headings,
    )
    found = _words(texts)
    vocabulary = found.select(pl.col("word").unique()).with_columns(term=terms.term(pl.col("word")))
    identifiers = _with_entries(db, kind, sources.identifiers).select(
        terms.identifier_term(pl.col("text")).alias("term"), "field", "entry"
    )
    db.execute(
        """INSERT INTO search_index SELECT ?, term, field, entry, bool_or(leads)
           FROM (SELECT term, field, entry, leads FROM found JOIN vocabulary USING (word)
                 UNION ALL SELECT term, field, entry, true FROM identifiers)
           GROUP BY term, field, entry ORDER BY term""",
        [kind],
        found=found,
        vocabulary=vocabulary,
        identifiers=identifiers,
    )
    return found.filter(field="name")["word"].unique()


def _with_entries(db: Database, kind: Kind, sql: str) -> pl.DataFrame:
    return db.query(
        f"""SELECT DISTINCT entry, s.* EXCLUDE union_id FROM ({sql}) s JOIN search_entries USING (union_id)
            WHERE kind = ? AND text != ''""",
        [kind],
    )


def _words(texts: pl.DataFrame) -> pl.DataFrame:
    return (
        texts.lazy()
        .select("entry", "field", word=terms.words(pl.col("text")))
        .with_columns(first=pl.col("word").list.first())
        .explode("word")
        .drop_nulls("word")
        .select("entry", "field", "word", leads=pl.col("word") == pl.col("first"))
        .collect()
    )


def _store_sounds(db: Database, words: pl.Series) -> None:
    """Reading a word aloud is the slow part, so the last build's readings are kept."""
    known = db.query(
        "SELECT word, sound, skeleton FROM search_sounds SEMI JOIN wanted USING (word) WHERE reader = ?",
        [CODE_VERSION],
        wanted=words.to_frame(),
    )
    new = terms.readings(words.filter(~words.is_in(known["word"].implode())))
    sounds = pl.concat([known, new]).with_columns(
        term=terms.term(pl.col("word")), reader=pl.lit(CODE_VERSION)
    )
    db.replace(SEARCH_SOUNDS, sounds.sort("skeleton"))
