"""Parses CQL 1.2.

PyPI's cql-parser 1.0.2 misreads a term that ends in an escaped backslash.
"""

import re
from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from concat_assets.web.protocols.sru.diagnostics import DiagnosticError

MAX_CHARACTERS = 4000
MAX_DEPTH = 16
MAX_BOOLEANS = 31

_BOOLEANS = ("and", "or", "not", "prox")
_COMPARISONS = ("=", "==", "<", ">", "<=", ">=", "<>")
_TOKEN = re.compile(r'"(?P<quoted>(?:[^"\\]|\\.)*)"|(?P<sign>[<>=]=|<>|[()/<>="])|[^\s()/<>="]+', re.DOTALL)


class Clause(NamedTuple):
    context_set: str
    """Its URI if the query assigns the prefix, and else the prefix. Empty if the index has none."""
    index_name: str
    relation: str
    modifiers: tuple[str, ...]
    term: str
    """With its backslashes, which tell a masking character from a plain one."""


class Boolean(NamedTuple):
    operator: str
    modifiers: tuple[str, ...]
    left: "Node"
    right: "Node"


Node = Clause | Boolean


class _Token(NamedTuple):
    kind: str
    """word, quoted or sign."""
    text: str


def parse(query: str) -> Node:
    """Names of indexes, relations, operators and modifiers come in lower case."""
    if len(query) > MAX_CHARACTERS:
        raise DiagnosticError(12, MAX_CHARACTERS)
    return _Parser(query).whole()


class _Parser:
    def __init__(self, query: str) -> None:
        self._tokens: deque[_Token] = deque()
        self._booleans = 0
        for found in _TOKEN.finditer(query):
            if found[0] == '"':
                raise DiagnosticError(14, "A quotation mark is not closed.")
            self._tokens.append(_Token(found.lastgroup or "word", found[found.lastgroup or 0]))

    def whole(self) -> Node:
        node = self._query({}, 0)
        if self._take("sortby"):
            raise DiagnosticError(80)
        if self._tokens:
            raise self._unexpected("and, or, not or the end")
        return node

    def _query(self, prefixes: Mapping[str, str], depth: int) -> Node:
        while self._take(">"):
            first = self._text()
            prefixes = {**prefixes, **({first.lower(): self._text()} if self._take("=") else {"": first})}
        node = self._clause(prefixes, depth)
        while operator := self._take(*_BOOLEANS):
            self._booleans += 1
            if self._booleans > MAX_BOOLEANS:
                raise DiagnosticError(38, MAX_BOOLEANS)
            node = Boolean(operator, self._modifiers(), node, self._clause(prefixes, depth))
        return node

    def _clause(self, prefixes: Mapping[str, str], depth: int) -> Node:
        if self._take("("):
            if depth == MAX_DEPTH:
                raise DiagnosticError(13, f"They may be nested {MAX_DEPTH} deep.")
            node = self._query(prefixes, depth + 1)
            if not self._take(")"):
                raise self._unexpected(")")
            return node
        first = self._text()
        if not self._tokens or self._is_next(*_BOOLEANS, "sortby", ")"):
            return Clause("cql", "serverchoice", "=", (), first)
        relation = self._take(*_COMPARISONS) or self._text().lower().removeprefix("cql.")
        prefix, dot, name = first.lower().partition(".")
        prefix, name = (prefix, name) if dot else ("", prefix)
        return Clause(prefixes.get(prefix, prefix), name, relation, self._modifiers(), self._text())

    def _modifiers(self) -> tuple[str, ...]:
        modifiers = []
        while self._take("/"):
            name = self._text().lower().removeprefix("cql.")
            comparison = self._take(*_COMPARISONS)
            modifiers.append(name + comparison + self._text() if comparison else name)
        return tuple(modifiers)

    def _text(self) -> str:
        if not self._tokens or self._tokens[0].kind == "sign":
            raise self._unexpected("a term")
        return self._tokens.popleft().text

    def _is_next(self, *texts: str) -> bool:
        return (
            bool(self._tokens) and self._tokens[0].kind != "quoted" and self._tokens[0].text.lower() in texts
        )

    def _take(self, *texts: str) -> str:
        return self._tokens.popleft().text.lower() if self._is_next(*texts) else ""

    def _unexpected(self, wanted: str) -> DiagnosticError:
        found = self._tokens[0].text if self._tokens else "the end"
        return DiagnosticError(10, f"Expected {wanted}, found {found}")
