"""Budgets, stored replies, and services that fail."""

from datetime import timedelta

import pytest

from concat_assets.enrich import budgets
from concat_assets.enrich.stages import has_open_questions
from concat_assets.store.lock import is_held
from concat_assets_tests.enrich.services import QUOTA_BLOCK, Assigned, isni, item
from concat_assets_tests.harvest.server import HTML_PAGE, Response, cut, hang_up

FRANKO = "200 #1 $aФранко$gІван"


def with_isnis(*numbers):
    return [[f"010 ## $a{isni(n)}", FRANKO] for n in numbers]


@pytest.fixture
def pass_days(monkeypatch):
    start = budgets.now()
    return lambda days: monkeypatch.setattr(budgets, "now", lambda: start + timedelta(days=days))


def test_5000_isnis_need_at_most_100_requests_and_then_none(consortium, services):
    numbers = range(1, 5001)
    services.wikidata.load(*(item(f"Q{n}", {"uk": "Іван Франко"}, P213=isni(n)) for n in numbers))
    consortium.configure(services, isni_per_day=0)
    consortium.load("kyiv", *with_isnis(*numbers))
    assert consortium.enrich()["verified"] == 10_000
    requests = services.requests
    assert requests <= 100
    consortium.enrich()
    assert services.requests == requests


def test_replies_are_shared_reused_read_again_and_renewed(consortium, services, pass_days):
    services.wikidata.load(item("Q1", {"uk": "Іван Франко"}, P213=isni(1)))
    for library in ("kyiv", "lviv"):
        consortium.load(library, *with_isnis(1))
        consortium.enrich(library)
    assert services.requests == 3
    assert "cataloguing@example.org" in services.wikidata.requests[0].headers["User-Agent"]
    assert not has_open_questions(consortium.project)

    pass_days(181)
    consortium.rows("DELETE FROM outside_answers; DELETE FROM verifications")
    assert consortium.enrich(online=False)["verified"] == 2
    assert services.requests == 3
    assert has_open_questions(consortium.project)

    services.wikidata.load('wd:Q1 wdt:P214 "11" .')
    assert consortium.enrich()["verified"] == 3
    assert consortium.rows("SELECT count(*) FROM outside_replies") == [(6,)]


def test_isnis_budget_lasts_a_day_and_goes_first_to_what_wikidata_lacks(consortium, services, pass_days):
    services.wikidata.load(*(item(f"Q{n}", {"uk": "Іван Франко"}, P213=isni(n)) for n in range(1, 11)))
    consortium.configure(services, isni_per_day=15)
    consortium.load("kyiv", *with_isnis(*range(1, 26)))
    assert [consortium.enrich()["pending"] for _ in range(2)] == [10, 10]
    assert sorted(services.isni.numbers_asked) == [isni(n) for n in range(11, 26)]
    assert len(services.isni.requests) == 2
    pass_days(1)
    assert consortium.enrich()["pending"] == 0


def test_isnis_block_is_not_stored_and_ends_the_day(consortium, services, pass_days):
    services.isni.assigned = [Assigned(isni(n), "Franko", "Ivan") for n in range(30)]
    services.isni.fail(QUOTA_BLOCK, after=1)
    consortium.load("kyiv", *with_isnis(*range(30)))
    counts = consortium.enrich()
    assert (counts["verified"], counts["unverified"], counts["pending"]) == (10, 20, 20)
    assert consortium.rows("SELECT count(*) FROM outside_replies WHERE service = 'isni'") == [(1,)]
    assert len(services.isni.requests) == 2
    pass_days(1)
    assert consortium.enrich()["verified"] == 30


def timed_out(response):
    return Response(cut(response).body + b"\nSPARQL-QUERY: java.util.concurrent.TimeoutException")


@pytest.mark.parametrize(
    ("fault", "most_requests"),
    [
        (Response("Slow down", 429, {"Retry-After": "3600"}), 3),
        (HTML_PAGE._replace(status=403), 3),
        (HTML_PAGE, 9),
        (lambda response: timed_out(response._replace(body=b'{"results": {"bindings": []}}', status=200)), 9),
        (hang_up, 18),
    ],
    ids=["429", "HTML refusal", "HTML as success", "cut", "down"],
)
def test_a_failing_service_leaves_nothing_behind(consortium, services, pass_days, fault, most_requests):
    services.wikidata.load(item("Q1", {"uk": "Іван Франко"}))
    for service in services:
        service.fail(fault, times=99)
    consortium.configure(services, viaf_url=services.viaf.url)
    consortium.load("kyiv", [*with_isnis(1)[0], "035 ## $a(viaf)11", "035 ## $a(wikidata)Q1"])
    counts = consortium.enrich()
    assert (counts["unverified"], counts["pending"]) == (3, 1)
    assert consortium.rows("FROM outside_replies") == consortium.rows("FROM outside_answers") == []
    assert services.requests <= most_requests
    for service in services:
        service.faults.clear()
    pass_days(1)
    counts = consortium.enrich()
    assert (counts["verified"], counts["pending"]) == (1, 0)


def test_a_query_that_timed_out_is_asked_again_in_halves(consortium, services):
    services.wikidata.load(*(item(f"Q{n}", {"uk": "Іван Франко"}) for n in (1, 2)))
    services.wikidata.fail(timed_out)
    consortium.load("kyiv", *([f"035 ## $a(wikidata)Q{n}", FRANKO] for n in (1, 2)))
    assert consortium.enrich()["verified"] == 2
    assert consortium.rows("SELECT questions FROM outside_replies") == [
        (["wikidata:Q1"],),
        (["wikidata:Q2"],),
    ]


def test_the_database_is_closed_while_a_server_answers(consortium, services):
    held = []
    lock = consortium.project.store.locks / "database.lock"
    for service in (services.wikidata, services.isni):
        service.fail(lambda response: held.append(is_held(lock)) or response)
    consortium.load("kyiv", *with_isnis(1))
    consortium.enrich()
    assert held == [False, False]
