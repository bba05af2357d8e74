"""What CQL's indexes, relations and terms mean in the search index."""

import re
from typing import Literal, NamedTuple

from concat_assets.marc.raw import Kind
from concat_assets.search.query import MAX_CHARACTERS, Combined, Index, Query, Relation, Term
from concat_assets.web.protocols.sru.cql import Clause, Node
from concat_assets.web.protocols.sru.diagnostics import DiagnosticError

CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
}


class Meaning(NamedTuple):
    field: Index
    """Among books."""
    entity_types: str | None = None
    """Among authorities, the index stands for the headings of these types; of all, if it is empty."""

    def field_of(self, kind: Kind) -> Index:
        return "name" if kind == "authorities" and self.entity_types is not None else self.field


INDEXES = {
    "cql.serverChoice": Meaning("any"),
    "cql.anywhere": Meaning("any"),
    "cql.anyIndexes": Meaning("any"),
    "cql.keywords": Meaning("any"),
    "cql.allRecords": Meaning("all"),
    "bath.name": Meaning("name", ""),
    "dc.creator": Meaning("name", "abe"),
    "dc.author": Meaning("name", "abe"),
    "dc.contributor": Meaning("name", "abe"),
    "bath.personalName": Meaning("name", "a"),
    "bath.corporateName": Meaning("name", "b"),
    "bath.conferenceName": Meaning("name", "b"),
    "dc.title": Meaning("title", "fghi"),
    "bath.uniformTitle": Meaning("title", "fg"),
    "dc.subject": Meaning("subject", ""),
    "dc.date": Meaning("date"),
    "dc.identifier": Meaning("identifier"),
    "bath.isbn": Meaning("identifier"),
    "bath.standardIdentifier": Meaning("identifier"),
    "rec.identifier": Meaning("identifier"),
    "rec.id": Meaning("identifier"),
}
BROWSABLE: dict[Index, str] = {"any": "name", "name": "name", "title": "title", "subject": "subject"}
"""The list of headings that a scan of each reads."""
RELATIONS: dict[str, Relation] = {
    "=": "all", "scr": "all", "all": "all", "any": "any", "==": "exact", "exact": "exact"
}  # fmt: skip

_PREFIXES = {name: prefix for prefix, uri in CONTEXT_SETS.items() for name in (prefix, uri)}
_OPERATORS: dict[str, Literal["and", "or", "not"]] = {"and": "and", "or": "or", "not": "not"}
_ALWAYS_SO = ("relevant", "ignorecase", "ignoreaccents", "masked", "word")


def meaning_of(clause: Clause) -> Meaning:
    """An index may be named without its prefix."""
    if clause.context_set and clause.context_set not in _PREFIXES:
        raise DiagnosticError(15, clause.context_set)
    if clause.relation not in RELATIONS:
        raise DiagnosticError(19, clause.relation)
    for full_name, meaning in INDEXES.items():
        prefix, name = full_name.lower().split(".")
        if name == clause.index_name and _PREFIXES.get(clause.context_set, prefix) == prefix:
            return meaning
    raise DiagnosticError(16, clause.index_name)


def to_query(node: Node, kind: Kind) -> Query:
    if isinstance(node, Clause):
        return _clause(node, kind)
    if node.operator not in _OPERATORS:
        raise DiagnosticError(39)
    if node.modifiers:
        raise DiagnosticError(46, node.modifiers[0])
    return Combined(_OPERATORS[node.operator], to_query(node.left, kind), to_query(node.right, kind))


def unescaped(term: str) -> str:
    """A character that was escaped to be plain must not be read as truncation."""
    return re.sub(r"\\(.)", lambda found: " " if found[1] == "*" else found[1], term, flags=re.DOTALL)


def _clause(clause: Clause, kind: Kind) -> Query:
    meaning = meaning_of(clause)
    if meaning.field == "all":
        return Term("all", "")
    if len(clause.term) > MAX_CHARACTERS:
        raise DiagnosticError(23, MAX_CHARACTERS)
    if not clause.term.strip():
        raise DiagnosticError(27)
    term = Term(meaning.field_of(kind), unescaped(clause.term), _relation(clause, meaning))
    if kind == "authorities" and meaning.entity_types:
        return Combined("and", term, Term("type", meaning.entity_types))
    return term


def _relation(clause: Clause, meaning: Meaning) -> Relation:
    relation = RELATIONS[clause.relation]
    for modifier in clause.modifiers:
        if modifier == "fuzzy" and relation == "all":
            relation = "similar"
        elif modifier not in _ALWAYS_SO:
            raise DiagnosticError(20, modifier)
    marks = re.sub(r"\\.", ".", clause.term.strip(), flags=re.DOTALL)
    if meaning.field != "identifier":
        return _anchored(marks, relation)
    if "*" in marks:
        raise DiagnosticError(28, "An identifier cannot be truncated.")
    return relation


def _anchored(term: str, relation: Relation) -> Relation:
    """A question mark that ends a word is punctuation, since Koha passes titles on as they were typed."""
    if re.search(r"\?\w", term):
        raise DiagnosticError(28, "?")
    whole = relation == "exact" or term.startswith("^")
    if re.search(r"(?<!\w)\*|\*\w", term) or (whole and "*" in term[:-1]):
        raise DiagnosticError(49, "* may only end a word, or the beginning of a heading.")
    if "^" in term[1:-1] or (term.endswith("^") and not whole):
        raise DiagnosticError(32, "^ may begin a term, or stand at both ends.")
    if not whole:
        return relation
    return "exact" if term.endswith("^") or (relation == "exact" and not term.endswith("*")) else "starts"
