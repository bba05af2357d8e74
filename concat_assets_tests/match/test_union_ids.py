import duckdb
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from concat_assets.match.union_ids import assign_union_ids
from concat_assets.store.database import Database
from concat_assets.store.schema import ensure_schema


def empty_database():
    db = Database(duckdb.connect())
    ensure_schema(db)
    return db


@pytest.fixture
def db():
    return empty_database()


def build(db, *clusters):
    """Each cluster is a string of one-letter records. Gives each cluster's id."""
    rows = [("kyiv", record, number) for number, cluster in enumerate(clusters) for record in cluster]
    schema = {"library": pl.String, "record_id": pl.String, "cluster": pl.Int64}
    db.execute("DELETE FROM cluster_changes")  # As publishing the build before does.
    found = assign_union_ids(db, "A", pl.DataFrame(rows, schema, orient="row"))
    ids = dict(found.select("record_id", "union_id").iter_rows())
    assert all(len({ids[record] for record in cluster}) == 1 for cluster in clusters)
    return [ids[cluster[0]] for cluster in clusters]


def redirects(db):
    return dict(db.query("FROM redirects").iter_rows())


def changes(db):
    return dict(db.query("SELECT union_id, change FROM cluster_changes").iter_rows())


def test_first_ids_do_not_depend_on_order(db):
    assert build(db, "dc", "ba") == ["A000000002", "A000000001"]
    assert set(changes(db).values()) == {"created"}


def test_on_a_join_the_older_id_survives_though_it_had_fewer_records(db):
    (older,) = build(db, "z")
    _, newer = build(db, "z", "ab")
    assert build(db, "abz") == [older]
    assert redirects(db) == {newer: older}
    assert changes(db) == {older: "joined", newer: "retired"}


def test_on_a_split_the_larger_part_keeps_the_id(db):
    (whole,) = build(db, "abc")
    small, large = build(db, "a", "bc")
    assert large == whole != small
    assert changes(db) == {small: "split", large: "split"}


def test_when_a_join_is_undone_the_old_id_leads_to_its_own_records(db):
    first, second = build(db, "ab", "c")
    build(db, "abc")
    kept, new = build(db, "ab", "c")
    assert kept == first
    assert new != second
    assert redirects(db) == {second: new}


def test_a_record_that_comes_back_has_its_id_again_and_nobody_else_gets_it(db):
    (away,) = build(db, "a")
    (other,) = build(db, "b")
    assert other != away
    assert build(db, "a", "b") == [away, other]


def test_a_new_or_withdrawn_member_is_a_change(db):
    ids = build(db, "a", "cd", "e")
    assert build(db, "ab", "c", "e") == ids
    assert changes(db) == {ids[0]: "changed", ids[1]: "changed"}


partitions = st.dictionaries(st.sampled_from("abcdef"), st.integers(0, 3)).map(
    lambda labels: [
        "".join(sorted(record for record in labels if labels[record] == label))
        for label in sorted(set(labels.values()))
    ]
)


@settings(max_examples=20)
@given(st.lists(partitions, min_size=2, max_size=5))
def test_unchanged_clusters_keep_their_ids_and_redirects_never_come_back_or_chain(history):
    db, previous, redirected = empty_database(), {}, set()
    for clusters in history:
        ids = dict(zip(clusters, build(db, *clusters), strict=True))
        assert len(set(ids.values())) == len(ids)
        assert all(ids[cluster] == previous[cluster] for cluster in ids.keys() & previous.keys())
        redirected |= redirects(db).keys()
        assert not redirected & set(ids.values())
        assert not redirected & set(redirects(db).values())
        previous = ids
