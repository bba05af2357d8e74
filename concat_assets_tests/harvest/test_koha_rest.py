import json
import re
from datetime import timedelta

import pytest

from concat_assets.errors import ConcatError
from concat_assets.harvest.protocols import base
from concat_assets.marc.writing import to_marc_in_json
from concat_assets_tests.harvest.koha import CLIENT_SECRET, DIED, ENVIRONMENT, KEYS, Koha
from concat_assets_tests.harvest.libraries import book, people, person, served_library
from concat_assets_tests.harvest.server import HTML_PAGE, Response, cut


@pytest.fixture
def koha(monkeypatch):
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
    with Koha() as stand_in:
        stand_in.save(people(7))
        stand_in.save([book(f"b{n}") for n in range(1, 5)], "biblios", ids=[2, 4, 6, 8])
        stand_in.clock += timedelta(days=5)
        yield stand_in


@pytest.fixture
def library(tmp_path, koha):
    return lambda **options: served_library(tmp_path, f'koha = "{koha.url}", {KEYS}, batch = 3', **options)


def test_changes_are_found_by_date_and_deletions_by_the_periodic_full_pass(library, koha, monkeypatch):
    kyiv = library()
    assert kyiv.harvest() == {"added": 7}
    assert json.loads(kyiv.live()["7"]) == to_marc_in_json(person(7))
    koha.save([person(2, "Стус")])
    koha.delete(3)
    assert kyiv.harvest() == {"changed": 1}
    next_week = base.now() + timedelta(days=7)
    monkeypatch.setattr(base, "now", lambda: next_week)
    assert kyiv.harvest() == {"unchanged": 6, "withdrawn": 1}


@pytest.mark.parametrize(("filters", "unchanged"), [({"timestamp"}, 0), ({"me.timestamp"}, 0), (set(), 3)])
def test_books_are_filtered_in_whichever_way_koha_takes(library, koha, filters, unchanged):
    kyiv, koha.date_filters = library(kind="bibs"), filters
    kyiv.harvest()
    koha.save([book("b2", "Гайдамаки")], "biblios", ids=[4])
    counts = kyiv.harvest()
    assert (counts["changed"], counts.get("unchanged", 0)) == (1, unchanged)


@pytest.mark.parametrize("after", [1, 2, 3])
def test_a_deletion_during_the_harvest_skips_and_mislabels_nothing(library, koha, after):
    kyiv = library(kind="bibs")
    koha.fail(lambda response: koha.delete(2, "biblios") or response, after=after)
    kyiv.harvest()
    stored = kyiv.rows("SELECT record_id, source_id FROM raw_bibs WHERE record_id != 'b1' ORDER BY 1")
    assert stored == [("b2", "4"), ("b3", "6"), ("b4", "8")]


def test_an_expired_token_is_renewed(library, koha):
    koha.fail(lambda response: koha.tokens.clear() or response, after=3)
    assert library().harvest() == {"added": 7}
    assert koha.issued == 2


@pytest.mark.parametrize("fault", [cut, HTML_PAGE, DIED, Response("{}")])
@pytest.mark.parametrize("after", [3, 4])
def test_a_ruined_page_fails_the_harvest_which_then_resumes(library, koha, fault, after):
    kyiv = library()
    koha.fail(fault, after=after, times=100)
    with pytest.raises(ConcatError):
        kyiv.harvest()
    koha.faults.clear()
    asked = len(koha.requests)
    assert kyiv.harvest() == {"added": 7}
    assert json.loads(koha.requests[asked + 1].query["q"]) == {"authority_id": {">": 3}}


def test_one_record_that_koha_dies_on_costs_only_itself(library, koha):
    koha.corrupt = {2}
    assert library().harvest() == {"added": 6, "rejected": 1}


def test_a_server_that_ignores_the_filter_is_an_error(library, koha):
    koha.fail(Response('[{"authority_id": 1}]'), after=3)
    with pytest.raises(ConcatError, match="ignores"):
        library().harvest()


@pytest.mark.parametrize(
    ("setting", "value", "advice"),
    [("oauth_enabled", False, "RESTOAuth2ClientCredentials"), ("permissions", set(), "permission catalogue")],
)
def test_a_refusal_says_what_to_switch_on(library, koha, setting, value, advice):
    setattr(koha, setting, value)
    with pytest.raises(ConcatError, match=advice):
        library().harvest()


def test_secrets_that_the_server_repeats_are_neither_logged_nor_stored(library, koha, caplog):
    caplog.set_level("INFO", "concat_assets")
    kyiv = library()
    koha.fail(Response(f"Bad token-1-e5d1 for {CLIENT_SECRET}", 403), after=3)
    with pytest.raises(ConcatError, match=r"Bad \*\*\* for \*\*\*"):
        kyiv.harvest()
    kyiv.harvest()
    written = b"".join(path.read_bytes() for path in kyiv.config.parent.rglob("*") if path.is_file())
    written += f"{caplog.text} {kyiv.rows('FROM harvests')}".encode()
    assert not [s for s in (*ENVIRONMENT.values(), *koha.tokens) if s.encode() in written]


def test_without_keys_it_says_so_and_uses_ilsdi_up_to_the_highest_id_seen(library, koha, monkeypatch, caplog):
    koha.save([person(90)])
    kyiv = library()
    kyiv.harvest()
    monkeypatch.delenv("KOHA_SECRET")
    assert kyiv.harvest() == {"changed": 8}
    assert "KOHA_ID and KOHA_SECRET are not both set in the environment, so ILS-DI is used" in caplog.text


@pytest.mark.parametrize(
    ("old", "new"),
    [("{", '{"note": "\t", '), ('"expires_in": ', '"expires_in": ' + "9" * 400), ("{", "\ufeff{")],
    ids=["control character", "endless lifetime", "byte order mark"],
)
def test_an_odd_grant_still_signs_in(library, koha, old, new):
    koha.fail(lambda response: response._replace(body=response.body.replace(old, new, 1)))
    assert library().harvest() == {"added": 7}


def test_a_record_dated_at_the_end_of_time_is_harvested(library, koha):
    def postdated(response):
        return response._replace(body=re.sub(r"2024-[^\"]+", "9999-12-31T23:59:59Z", response.body))

    koha.fail(postdated, after=1)
    assert library().harvest() == {"added": 7}
