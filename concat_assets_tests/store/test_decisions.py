import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from concat_assets.errors import ConcatError
from concat_assets.store.decisions import DecisionError


def decide(store, verdict, left, right, topic="authorities"):
    return store.decisions.add(topic, verdict, left, right, "tester")


def test_an_undone_decision_no_longer_stands_and_stays_in_the_history(store):
    decide(store, "same", "b:1", "a:1")
    decide(store, "undo", "a:1", "b:1")
    assert store.decisions.standing("authorities") == []
    assert [(d.verdict, d.author) for d in store.decisions.history()] == [
        ("same", "tester"),
        ("undo", "tester"),
    ]


def test_different_is_refused_along_a_chain_of_same(store):
    decide(store, "same", "a:1", "b:1")
    decide(store, "same", "b:1", "c:1")
    with pytest.raises(DecisionError, match=r"(?s)same a:1 b:1.*same b:1 c:1"):
        decide(store, "different", "a:1", "c:1")


def test_same_is_refused_where_it_would_bridge_different(store):
    decide(store, "different", "a:1", "d:1")
    decide(store, "same", "c:1", "d:1")
    decide(store, "same", "a:1", "b:1")
    with pytest.raises(DecisionError, match="different a:1 d:1"):
        decide(store, "same", "b:1", "c:1")


def test_a_name_field_is_linked_to_one_person(store):
    decide(store, "same", "a:1#700/1", "a:7", topic="link")
    decide(store, "different", "a:1#700/1", "a:9", topic="link")
    with pytest.raises(DecisionError, match="a:7"):
        decide(store, "same", "a:1#700/1", "a:8", topic="link")


def test_repeating_a_decision_adds_nothing_and_undoing_none_is_refused(store):
    assert decide(store, "same", "a:1", "b:1") == decide(store, "same", "b:1", "a:1")
    with pytest.raises(DecisionError, match="no decision"):
        decide(store, "undo", "a:1", "c:1")


def test_decisions_made_at_once_are_all_kept(store):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: decide(store, "same", f"a:{number}", f"b:{number}"), range(20)))
    assert len(store.decisions.standing("authorities")) == 20


def test_a_newer_format_is_refused(store):
    decide(store, "same", "a:1", "b:1")
    with closing(sqlite3.connect(store.decisions.path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(ConcatError, match="format version 99"):
        store.decisions.history()
