import pytest
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.web.protocols.sru.cql import Boolean, Clause, parse
from concat_assets.web.protocols.sru.diagnostics import DiagnosticError
from concat_assets.web.protocols.sru.indexes import to_query

TERMS = st.text().map(lambda text: text.replace("\\", "\\\\").replace('"', '\\"'))
MODIFIERS = st.lists(st.sampled_from(["fuzzy", "distance<3"]), max_size=2).map(tuple)
CLAUSES = st.builds(
    Clause,
    st.sampled_from(["dc", "bath"]),
    st.sampled_from(["title", "name"]),
    st.sampled_from(["=", "==", "<>", "any"]),
    MODIFIERS,
    TERMS,
)
TREES = st.recursive(
    CLAUSES,
    lambda parts: st.builds(Boolean, st.sampled_from(["and", "or", "not", "prox"]), MODIFIERS, parts, parts),
    max_leaves=8,
)
PIECES = ['"', "(", ")", "/", "=", ">", "\\", " ", " and ", " not ", "dc.title", " any ", "я", "*", "^", "?"]


def written(node):
    modifiers = "".join(f"/{modifier}" for modifier in node.modifiers)
    if isinstance(node, Clause):
        return f'{node.context_set}.{node.index_name} {node.relation}{modifiers} "{node.term}"'
    return f"({written(node.left)}) {node.operator.upper()}{modifiers} ({written(node.right)})"


def bare(term):
    return Clause("cql", "serverchoice", "=", (), term)


@given(TREES)
def test_a_written_query_is_read_back(tree):
    assert parse(written(tree)) == tree


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text())
def test_any_text_is_a_query_or_gets_a_diagnostic(text):
    try:
        outcome = to_query(parse(text), "authorities")
    except DiagnosticError as error:
        outcome = error.number
    assert outcome


def test_operators_bind_from_the_left_and_alike():
    assert parse("a or b and c") == Boolean("and", (), Boolean("or", (), bare("a"), bare("b")), bare("c"))


def test_a_reserved_word_may_be_a_term():
    assert parse('"and" and title = or').right.term == "or"


def test_a_prefix_holds_only_within_its_brackets():
    tree = parse('(>x="info:srw/cql-context-set/1/dc-v1.1" x.title=a) and x.title=b')
    assert to_query(tree.left, "bibs").field == "title"
    with pytest.raises(DiagnosticError, match="context set"):
        to_query(tree.right, "bibs")
