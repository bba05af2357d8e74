from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from concat_assets.match.clustering import Clustering, Link
from concat_assets.match.conflicts import Facts, Profile, conflict
from concat_assets_tests.match.files import clustered, prepared_project
from concat_assets_tests.match.test_stage import RECORDS

SIZE = 8
pairs = st.sampled_from(list(combinations(range(SIZE), 2)))
links = st.dictionaries(pairs, st.sampled_from([-1.0, 4.0, 6.0, 12.0, 20.0])).map(
    lambda weights: [Link(*pair, weight) for pair, weight in weights.items()]
)


def born(year, library="k"):
    facts = Facts(year, None, 2, None, year, year and year + 110, None, None, None, False, None)
    return Profile(frozenset([facts]), libraries=frozenset([library]))


profiles = st.lists(st.sampled_from([None, None, 1900, 1902, 1904, 1960]), min_size=SIZE, max_size=SIZE).map(
    lambda years: dict(enumerate(map(born, years)))
)


def groups(clustering, size=SIZE):
    clustering.grow(3)
    return [
        [clustering.cluster_of(n) for n in range(size)].index(clustering.cluster_of(n)) for n in range(size)
    ]


@settings(max_examples=300)
@given(profiles, links)
def test_no_cluster_holds_a_conflict(profiles, links):
    found = groups(Clustering(profiles, links))
    for left, right in combinations(range(SIZE), 2):
        assert found[left] != found[right] or not conflict(profiles[left], profiles[right])


@settings(max_examples=300)
@given(profiles, links, st.lists(st.integers(0, 3), min_size=SIZE, max_size=SIZE), st.sets(pairs))
def test_no_decision_is_ever_broken(profiles, links, identities, decided):
    clustering = Clustering(profiles, links)
    same = {pair for pair in decided if identities[pair[0]] == identities[pair[1]]}
    for pair in sorted(same):
        clustering.keep_together(*pair)
    for pair in decided - same:
        clustering.keep_apart(*pair)
    found = groups(clustering)
    assert {(left, right) for left, right in decided if found[left] == found[right]} == same


@given(profiles, links, st.randoms())
def test_the_order_of_links_changes_nothing(profiles, links, random):
    assert groups(Clustering(profiles, links)) == groups(
        Clustering(profiles, random.sample(links, len(links)))
    )


@pytest.fixture(scope="module")
def seen():
    return {}


@settings(max_examples=2)
@given(st.permutations(list(RECORDS.items())))
def test_the_order_of_records_changes_nothing(tmp_path_factory, seen, records):
    ids = clustered(prepared_project(tmp_path_factory.mktemp("order"), dict(records)))
    assert seen.setdefault("ids", ids) == ids


def test_a_much_better_link_settles_an_ambiguity():
    people = {0: born(1900), 1: born(1960), 2: born(None)}
    assert groups(Clustering(people, [Link(0, 2, 6), Link(1, 2, 5)]), 3) == [0, 1, 2]
    assert groups(Clustering(people, [Link(0, 2, 16), Link(1, 2, 5)]), 3) == [0, 1, 0]


def test_clusters_that_several_libraries_keep_apart_need_a_stronger_link():
    people = dict(enumerate(born(None, library) for library in "abcabc"))
    firm = [Link(0, 1, 20), Link(1, 2, 20), Link(3, 4, 20), Link(4, 5, 20)]
    assert groups(Clustering(people, [*firm, Link(0, 4, 5)]), 6) == [0, 0, 0, 3, 3, 3]
    assert groups(Clustering(people, [*firm, Link(0, 4, 9)]), 6) == [0] * 6
