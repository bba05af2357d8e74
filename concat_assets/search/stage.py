"""Builds the search index from the union file and the union catalogue."""

import polars as pl

from concat_assets.gpu import collect
from concat_assets.marc.raw import Kind
from concat_assets.project import Counts, Project
from concat_assets.search import terms
from concat_assets.search.sources import SOURCES, Sources
from concat_assets.store.database import Database
from concat_assets.store.tables.search import SEARCH_ENTRIES, SEARCH_HEADINGS, SEARCH_INDEX, SEARCH_SOUNDS
from concat_assets.versions import code_version

CODE_VERSION = code_version("search/stage.py", "search/sources.py", "search/terms.py", "names/keys")

_ENTRIES_AT_ONCE = 100_000


def index_for_search(project: Project) -> Counts:
    with project.store.open() as db:
        for table in (SEARCH_ENTRIES, SEARCH_INDEX, SEARCH_HEADINGS):
            db.execute(f"DELETE FROM {table.name}")
        name_words = [_index(db, kind, sources) for kind, sources in SOURCES.items()]
        _store_sounds(db, pl.concat(name_words).unique())
        return {"entries": db.count(SEARCH_ENTRIES), "terms": db.count(SEARCH_INDEX)}


def _index(db: Database, kind: Kind, sources: Sources) -> pl.Series:
    """Returns the distinct words of the names."""
    entries = db.value(
        f"""INSERT INTO search_entries BY NAME
            SELECT ? AS kind, row_number() OVER (ORDER BY uses DESC, heading, union_id) - 1 AS entry,
                   * EXCLUDE uses
            FROM ({sources.entries}) ORDER BY entry""",
        [kind],
    )
    names = pl.Series("word", dtype=pl.String)
    if not entries:
        return names
    for name, sql in (("texts", sources.texts), ("identifiers", sources.identifiers)):
        db.execute(
            f"""CREATE OR REPLACE TEMP TABLE {name} AS SELECT entry, s.* EXCLUDE union_id
                FROM ({sql}) s JOIN search_entries USING (union_id) WHERE kind = ? AND text != ''""",
            [kind],
        )
    for table in (SEARCH_INDEX, SEARCH_HEADINGS):
        db.execute(f"CREATE OR REPLACE TEMP TABLE new_{table.name} AS FROM {table.name} LIMIT 0")
    # In pieces, since Polars cannot turn to the disk. DuckDB can, and sorts the whole.
    for start in range(0, entries, _ENTRIES_AT_ONCE):
        names = pl.concat([names, _add_terms(db, start)]).unique()
    for table, order in ((SEARCH_INDEX, "term"), (SEARCH_HEADINGS, "field, filed_as, entry")):
        db.execute(
            f"INSERT INTO {table.name} SELECT * REPLACE (? AS kind) FROM new_{table.name} ORDER BY {order}",
            [kind],
        )
    return names


def _add_terms(db: Database, start: int) -> pl.Series:
    texts, identifiers = (
        db.query(f"FROM {name} WHERE entry >= $1 AND entry < $1 + $2", [start, _ENTRIES_AT_ONCE]).lazy()
        for name in ("texts", "identifiers")
    )
    texts = collect(texts.unique()).lazy()
    headings = (
        texts.filter("filed")
        .group_by("field", "entry", filed_as=terms.filed_as(pl.col("text")))
        .agg(heading=pl.col("text").min())
        .filter(pl.col("filed_as") != "")
    )
    found = collect(_words(texts)).lazy()
    vocabulary = found.select(pl.col("word").unique()).with_columns(term=terms.term(pl.col("word")))
    numbers = identifiers.select("entry", "field", leads=True, term=terms.identifier_term(pl.col("text")))
    index = (
        pl.concat([found.join(vocabulary, on="word").drop("word"), numbers])
        .group_by("term", "field", "entry")
        .agg(pl.col("leads").any())
    )
    db.execute("INSERT INTO new_search_headings BY NAME FROM headings", headings=collect(headings))
    db.execute("INSERT INTO new_search_index BY NAME FROM terms", terms=collect(index))
    return collect(found.filter(field="name").select("word").unique()).to_series()


def _words(texts: pl.LazyFrame) -> pl.LazyFrame:
    return (
        texts.select("entry", "field", word=terms.words(pl.col("text")))
        .with_columns(first=pl.col("word").list.first())
        .explode("word")
        .drop_nulls("word")
        .select("entry", "field", "word", leads=pl.col("word") == pl.col("first"))
    )


def _store_sounds(db: Database, words: pl.Series) -> None:
    """Reading a word aloud is the slow part, so the last build's readings are kept."""
    known = db.query(
        """SELECT word, sound, skeleton, term FROM search_sounds SEMI JOIN wanted USING (word)
           WHERE reader = ?""",
        [CODE_VERSION],
        wanted=words.to_frame(),
    )
    unknown = words.to_frame().join(known, on="word", how="anti")
    new = terms.readings(unknown.to_series()).with_columns(term=terms.term(pl.col("word")))
    if new.height or known.height != db.count(SEARCH_SOUNDS):
        sounds = pl.concat([known, new]).with_columns(reader=pl.lit(CODE_VERSION))
        db.replace(SEARCH_SOUNDS, sounds.sort("skeleton"))
