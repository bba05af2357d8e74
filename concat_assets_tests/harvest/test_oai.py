import gzip
import re
from datetime import timedelta

import pytest

from concat_assets.errors import ConcatError
from concat_assets.store.lock import is_held
from concat_assets_tests.builders import shared
from concat_assets_tests.harvest.libraries import book, marcxml, people, person, served_library
from concat_assets_tests.harvest.repository import DAYS, SECONDS, Repository
from concat_assets_tests.harvest.server import HTML_PAGE, Response, cut, hang_up

DUBLIN_CORE = '<oai_dc:dc xmlns:oai_dc="urn:a" xmlns:dc="urn:b"><dc:title>Кобзар</dc:title></oai_dc:dc>'


@pytest.fixture
def server():
    with Repository() as repository:
        repository.save(people(8))
        repository.clock += timedelta(days=2)
        yield repository


@pytest.fixture
def library(tmp_path, server):
    def make(more=', prefix = "marcxml"', **options):
        return served_library(tmp_path, f'oai = "{server.url}"{more}', **options)

    return make


@pytest.fixture
def always_full(library):
    return library(', prefix = "marcxml", full_every_days = 0')


def edited(old, new):
    return lambda response: response._replace(body=re.sub(old, new, response.body, count=1))


def test_records_are_stored_byte_for_byte_without_their_wrapping(library):
    kyiv = library("")
    assert kyiv.harvest() == {"added": 8}
    assert kyiv.live() == {marc.control("001"): marcxml(marc).encode() for marc in people(8)}


@pytest.mark.parametrize(
    ("announced", "accepted", "since"),
    [(SECONDS, SECONDS, "2024-03-03T12:00:00Z"), (DAYS, DAYS, "2024-03-03"), (SECONDS, DAYS, "2024-03-03")],
)
def test_later_harvests_ask_for_changes_by_the_servers_clock(library, server, announced, accepted, since):
    kyiv, server.announced, server.accepted = library(), announced, {accepted}
    kyiv.harvest()
    server.save([person(2, "Стус"), person(9)])
    server.put(3, None)
    assert kyiv.harvest() == {"added": 1, "changed": 1, "deleted": 1, "withdrawn": 1}
    assert server.requests[-1].query["from"] == since
    assert "3" not in kyiv.live()


@pytest.mark.parametrize(("zone", "since"), [("+05:45", "06:15"), ("-05:00", "12:00")])
def test_a_clock_that_is_not_utc_is_read_on_the_safe_side(library, server, zone, since):
    kyiv = library()
    server.fail(edited("Z</responseDate>", f"{zone}</responseDate>"))
    kyiv.harvest()
    assert kyiv.harvest() == {}
    assert server.requests[-1].query["from"] == f"2024-03-03T{since}:00Z"


def test_a_server_that_takes_no_dates_is_harvested_whole(library, server):
    kyiv, server.accepted = library(), set()
    kyiv.harvest()
    del server.items[1]
    assert kyiv.harvest() == {"unchanged": 7, "withdrawn": 1}


def test_another_set_starts_a_complete_harvest(library, server):
    server.save(people(4), "names:persons")
    library().harvest()
    assert library(', set = "names:persons"').harvest() == {"unchanged": 4, "withdrawn": 4}


def test_a_record_that_shifting_offsets_skipped_is_back_after_the_next_harvest(library, server):
    library().harvest()
    kyiv = library("")
    server.fail(lambda response: server.items.pop(1) and response, after=1)
    assert kyiv.harvest() == {"unchanged": 7, "withdrawn": 1}
    kyiv.harvest()
    assert sorted(kyiv.live()) == list("2345678")


def test_a_record_whose_001_changed_replaces_the_old_one(library, server):
    kyiv = library()
    kyiv.harvest()
    server.put(1, marcxml(person(100)))
    assert kyiv.harvest() == {"added": 1, "withdrawn": 1}


def test_books_come_as_dublin_core_where_there_is_no_marc(library, server):
    server.prefixes, server.items = ["oai_dc"], {}
    server.put(5, DUBLIN_CORE)
    with pytest.raises(ConcatError, match="offers no MARC, only oai_dc"):
        library("").harvest()
    with pytest.raises(ConcatError, match='no prefix "marcxml", only oai_dc'):
        library(kind="bibs").harvest()
    kyiv = library("", kind="bibs")
    kyiv.harvest()
    assert kyiv.live() == {"KOHA:5": DUBLIN_CORE.encode()}


def test_blemishes_cost_nothing(always_full, server):
    server.put(1, marcxml(person(1)).replace("Іван", "Ів\x0bан & син"))
    server.put(2, re.sub(' xmlns="[^"]*"', "", marcxml(person(2))))
    server.faults = {
        1: lambda r: Response(gzip.compress(r.body.encode())),
        2: Response(status=503, headers={"Retry-After": "Sun, 03 Mar 2024 12:00:09 GMT"}),
        3: lambda r: Response("\ufeff<b>Warning</b>\n" + r.body + "\n0.03 s", headers={"Retry-After": "60"}),
        4: server.reply("<ListRecords><resumptionToken>06//</resumptionToken></ListRecords>"),
        5: edited("</ListRecords>", "<resumptionToken> </resumptionToken></ListRecords>"),
    }
    assert always_full.harvest() == {"added": 8}


def test_a_broken_or_empty_record_is_rejected_and_keeps_its_good_version(always_full, server):
    always_full.harvest()
    server.put(1, "")
    server.put(2, marcxml(person(2)).replace("</subfield>", "", 1))
    server.put(3, marcxml(book(3)))
    assert always_full.harvest() == {"unchanged": 5, "rejected": 3}
    assert len(always_full.live()) == 8


@pytest.mark.parametrize("fault", [cut, hang_up, HTML_PAGE, Response(), Response(status=500)])
def test_a_ruined_page_is_asked_for_again_and_never_ends_the_list(always_full, server, fault):
    server.fail(fault, after=1, times=2)
    assert always_full.harvest() == {"added": 8}
    server.fail(fault, after=1, times=3)
    with pytest.raises(ConcatError, match=server.url):
        always_full.harvest()
    asked = len(server.requests)
    assert always_full.harvest() == {"unchanged": 8}
    assert server.requests[asked].query["resumptionToken"] == "3//"


def test_an_expired_token_starts_the_list_again_but_only_once(always_full, server):
    expired = server.error("badResumptionToken", 422)
    server.fail(expired, after=2)
    assert always_full.harvest() == {"added": 8}
    server.fail(expired, after=1)
    server.fail(expired, after=3)
    with pytest.raises(ConcatError, match="expired"):
        always_full.harvest()


@pytest.mark.parametrize("token", [lambda asked: "3//", lambda asked: "0" * asked + "//"])
def test_tokens_that_lead_nowhere_are_an_error(always_full, server, token):
    server.fail(lambda r: edited(r"\d+//", token(len(server.requests)))(r), times=1000)
    with pytest.raises(ConcatError, match="loop"):
        always_full.harvest()


def test_a_list_that_ends_on_nothing_withdraws_nothing(always_full, server):
    always_full.harvest()
    server.fail(server.error("noRecordsMatch"), after=1)
    assert always_full.harvest() == {"unchanged": 3}
    server.tells_size = True
    for after in (1, 3):
        server.fail(server.reply("<ListRecords/>"), after=after)
    with pytest.raises(ConcatError, match="broke off after 3 of 8"):
        always_full.harvest()


def test_mass_deletion_needs_the_flag(library, server):
    kyiv, server.page_size = library(), 100
    server.save(people(120))
    kyiv.harvest()
    for number in range(1, 102):
        server.put(number, None)
    with pytest.raises(ConcatError, match="--allow-withdrawals"):
        kyiv.harvest()
    assert kyiv.harvest(allow_withdrawals=True)["withdrawn"] == 101


def test_the_database_is_free_while_the_server_is_asked(library, server):
    kyiv, seen = library(), []
    kyiv.harvest()
    server.fail(lambda r: seen.append(is_held(kyiv.project.store.locks / "database.lock")) or r, times=2)
    kyiv.harvest()
    assert seen == [False, False]


def test_a_koha_with_the_service_off_is_told_what_to_switch_on(library, server):
    server.fail(Response("OAI-PMH service is disabled", 404))
    with pytest.raises(ConcatError, match="preference OAI-PMH"):
        library().harvest()


@pytest.mark.parametrize(
    ("name", "status", "kind", "added"),
    [
        ("dnb-listrecords-authority", 200, "authorities", 1),
        ("alma-listrecords-marc21", 200, "bibs", 100),
        ("subjectsplus-listrecords", 200, "bibs", 1),
        ("zenodo-norecordsmatch", 422, "bibs", 0),
    ],
)
def test_real_replies_are_read(library, server, name, status, kind, added):
    body = shared(f"responses/oai/{name}.xml").read_bytes()
    server.faults = {1: Response(re.sub(rb"<resumptionToken[^>]*>[^<]+</[^>]*>", b"", body), status)}
    kyiv = library(kind=kind, format="marc21")
    assert kyiv.harvest().get("added", 0) == added
    assert all(data in body for data in kyiv.live().values())


def test_a_reply_without_the_protocols_namespace_is_read(library, server):
    server.fail(edited(' xmlns="http://www.openarchives.org/OAI/2.0/"', ""), times=9)
    assert library().harvest() == {"added": 8}
