"""Turns a query into SQL that gives each matching entry once, with a score."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import polars as pl
from rapidfuzz.distance import Levenshtein

from concat_assets.catalog.description.book import isbns
from concat_assets.marc.raw import Kind
from concat_assets.names.identifiers import LOCAL, SCHEMES, identifier, recognise
from concat_assets.names.keys.forenames import forename
from concat_assets.search import terms
from concat_assets.search.query import MAX_CHARACTERS, MAX_WORDS, Combined, Query, QueryTooLongError, Term
from concat_assets.store.database import Database

_NOTHING = "SELECT 0 AS entry, 0 AS score WHERE false"
_LAST_CHARACTER = "\U0010ffff"
_IDENTIFIER_SCORE = 1000
_MAX_SPELLINGS = 40
_NAMED_ID = re.compile(
    r"\(([\w-]+)\) ?(.+)|([\w-]+): ?(.+)|(" + "|".join(SCHEMES) + ") (.+)", re.ASCII | re.IGNORECASE
)
_TYPED = terms.words(pl.col("text"), truncation=True).explode().drop_nulls()
_TYPED_TERMS = terms.term(_TYPED)


class Compiled(NamedTuple):
    sql: str
    parameters: list[object]

    def on(self, kind: Kind) -> "Compiled":
        """The same query on the other kind of record, which spares looking its words up again."""
        return Compiled(self.sql, [kind, *self.parameters[1:]])


def compiled(db: Database, kind: Kind, query: Query) -> Compiled:
    compiler = Compiler(db, kind)
    return Compiled(compiler.sql(query), compiler.parameters)


class Compiler:
    """Serves one query. The searcher's text goes into `parameters` and never into the SQL. $1 is the kind."""

    def __init__(self, db: Database, kind: Kind) -> None:
        self._db = db
        self._words = 0
        self.parameters: list[object] = [kind]

    def sql(self, query: Query) -> str:
        if isinstance(query, Term):
            return self._term(query)
        left, right = self.sql(query.left), self.sql(query.right)
        # Unless each step is materialized, nested operators take exponential time to plan.
        return f"WITH step AS MATERIALIZED ({_combined(query, left, right)}) FROM step"

    def _term(self, term: Term) -> str:
        typed = [] if len(term.text) > MAX_CHARACTERS else _typed_words(term.text)
        self._words += max(len(typed), 1)
        if len(term.text) > MAX_CHARACTERS or self._words > MAX_WORDS:
            raise QueryTooLongError
        if term.field in ("all", "type"):
            wanted = f"contains({self._bind(term.text)}, entity_type)" if term.field == "type" else "true"
            return f"SELECT entry, 0 AS score FROM search_entries WHERE kind = $1 AND {wanted}"
        if term.field == "identifier":
            return self._identifier(term.text)
        fields = terms.WORD_FIELDS if term.field == "any" else (term.field,)
        if term.relation in ("exact", "starts") and term.field != "date":
            found = self._heading(term, fields)
        else:
            found = self._all_words(term, typed, fields)
        return _together([found, self._identifier(term.text)], 1) if term.field == "any" else found

    def _all_words(self, term: Term, typed: Sequence[tuple[str, str]], fields: Sequence[str]) -> str:
        named = [word for word, _ in typed if not word.endswith("*")] if "name" in fields else []
        spellings = _spellings(self._db, named, term.relation == "similar")
        open_ended = term.relation in ("typed", "similar")
        parts = [
            self._word(text.rstrip("*"), spellings.get(word, ()), fields, open_ended or word.endswith("*"))
            for word, text in typed
        ]
        return _together(parts, 1 if term.relation == "any" else len(parts)) if parts else _NOTHING

    def _word(self, text: str, spellings: Iterable[str], fields: Sequence[str], prefix: bool) -> str:
        """The word itself beats another spelling, that beats a longer word, and a first word counts more."""
        start, end = self._bind(text), self._bind(text + _LAST_CHARACTER if prefix else text)
        # A condition with OR would read the whole table, so each has a scan of its own.
        scans = [
            f"""SELECT entry, if(term = {start}, 6, 1) + 2 * leads::INTEGER AS score FROM search_index
                WHERE kind = $1 AND term BETWEEN {start} AND {end} AND field IN {self._list(fields)}"""
        ]
        if others := [spelling for spelling in spellings if spelling != text]:
            scans.append(
                f"""SELECT entry, 5 + 2 * leads::INTEGER FROM search_index
                    WHERE kind = $1 AND term IN {self._list(others)} AND field = 'name'"""
            )
        return f"SELECT entry, max(score) AS score FROM ({' UNION ALL '.join(scans)}) GROUP BY entry"

    def _heading(self, term: Term, fields: Sequence[str]) -> str:
        filed = pl.select(terms.filed_as(pl.lit(term.text))).item()
        if not filed:
            return _NOTHING
        start, end = self._bind(filed), self._bind(filed + _LAST_CHARACTER)
        rest = f"substr(filed_as, length({start}) + 1)"
        whole = f"{rest} = '' OR (field = 'name' AND regexp_full_match({rest}, '( [0-9]+)+'))"
        return f"""SELECT DISTINCT entry, 1 AS score FROM search_headings
                   WHERE kind = $1 AND field IN {self._list(fields)} AND filed_as BETWEEN {start} AND {end}
                   AND ({whole if term.relation == "exact" else "true"})"""

    def _identifier(self, text: str) -> str:
        meanings = _as_identifiers(text.strip())
        values = pl.select(terms.identifier_term(pl.lit(pl.Series([value for _, value in meanings]))))
        scans = []
        for (scheme, _), value in zip(meanings, values.to_series(), strict=True):
            field = f"= {self._bind(scheme)}" if scheme else f"NOT IN {self._list(terms.WORD_FIELDS)}"
            scans.append(
                f"SELECT entry FROM search_index WHERE kind = $1 AND term = {self._bind(value)} "
                f"AND field {field}"
            )
        return f"SELECT DISTINCT entry, {_IDENTIFIER_SCORE} AS score FROM ({' UNION ALL '.join(scans)})"

    def _bind(self, value: object) -> str:
        self.parameters.append(value)
        return f"${len(self.parameters)}"

    def _list(self, values: Iterable[str]) -> str:
        return f"({', '.join(map(self._bind, values))})"


def _combined(query: Combined, left: str, right: str) -> str:
    if query.operator == "not":
        return f"SELECT entry, score FROM ({left}) ANTI JOIN ({right}) USING (entry)"
    return _together([left, right], 2 if query.operator == "and" else 1)


def _together(parts: Sequence[str], needed: int) -> str:
    """The entries that are in all the parts, or else in any one."""
    if needed == len(parts):
        joins = "".join(f" JOIN ({part}) p{n} USING (entry)" for n, part in enumerate(parts[1:], 1))
        scores = " + ".join(f"p{n}.score" for n in range(len(parts)))
        return f"SELECT entry, {scores} AS score FROM ({parts[0]}) p0{joins}"
    united = " UNION ALL ".join(f"({part})" for part in parts)
    return f"SELECT entry, sum(score)::INTEGER AS score FROM ({united}) GROUP BY entry"


def _typed_words(text: str) -> list[tuple[str, str]]:
    """Each distinct word with its term."""
    return list(dict.fromkeys(pl.DataFrame({"text": [text]}).select(word=_TYPED, term=_TYPED_TERMS).rows()))


def _spellings(db: Database, words: Sequence[str], misspelt: bool) -> dict[str, list[str]]:
    """For each word, the terms that sound like it or are the same forename in another language."""
    heard = terms.sounds_of(words)
    alike = _with_skeletons(db, {key for sounds in heard.values() for key in sounds.values()})
    found = {}
    for word, sounds in heard.items():
        near = sorted(
            (distance, term)
            for sound, key in sounds.items()
            for other, term in alike[key]
            if (distance := Levenshtein.distance(sound, other)) <= (2 if misspelt else 0)
        )
        known = forename(word, *sounds)
        found[word] = list(dict.fromkeys(term for _, term in near))[:_MAX_SPELLINGS]
        found[word] += _as_terms(known.spellings) if known else ()
    return found


def _with_skeletons(db: Database, skeletons: set[str]) -> dict[str, list[tuple[str, str]]]:
    """The sounds and terms under each."""
    found = defaultdict(list)
    if skeletons:
        marks = ", ".join("?" * len(skeletons))
        sql = f"SELECT skeleton, sound, term FROM search_sounds WHERE skeleton IN ({marks})"
        for key, sound, term in db.connection.execute(sql, list(skeletons)).fetchall():
            found[key].append((sound, term))
    return found


@cache
def _as_terms(spellings: tuple[str, ...]) -> list[str]:
    return [term for _, term in _typed_words(" ".join(spellings))]


def _as_identifiers(text: str) -> list[tuple[str, str]]:
    """The fields and values that a text may stand for. An empty field is any."""
    meanings = [("", text), *(("isbn", number) for number in isbns(text))]
    if (known := recognise(text)) and known.scheme != LOCAL:
        meanings.append((known.scheme, known.value))
    if named := _NAMED_ID.fullmatch(text):
        name, value = filter(None, named.groups())
        name = name.lower()
        meanings.append((f"@{name}", value))
        if name in SCHEMES:
            meanings.append((name, identifier(name, value).value))
    return list(dict.fromkeys(meanings))
