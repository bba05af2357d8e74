import gzip
import time

import pytest

from concat_assets.harvest.http import HttpClient, HttpError, Manners
from concat_assets_tests.harvest.server import Response, StandIn, hang_up


@pytest.fixture
def server():
    with StandIn() as stand_in:
        yield stand_in


@pytest.mark.parametrize(
    "fault", [Response(status=502), hang_up, Response("fi", headers={"Content-Length": "4"})]
)
def test_passing_trouble_is_retried_with_growing_waits(server, waits, fault):
    server.fail(fault, times=3)
    assert HttpClient().get(server.url).body == b"fine"
    assert waits == [1, 2, 4]


@pytest.mark.parametrize("header", ["30", "Fri, 01 Mar 2024 12:00:30 GMT"])
def test_retry_after_is_obeyed_by_the_servers_clock(server, waits, header):
    server.fail(Response(status=429, headers={"Retry-After": header}))
    assert HttpClient().get(server.url).ok
    assert waits == [30]


@pytest.mark.parametrize(("status", "header"), [(200, "60"), (403, "60"), (429, "86400")])
def test_a_final_reply_is_given_without_waiting(server, waits, status, header):
    server.fail(Response("why", status, {"Retry-After": header}))
    reply = HttpClient().get(server.url)
    assert (reply.status, reply.body, waits) == (status, b"why", [])


def test_requests_are_spaced_and_say_who_asks(server, waits):
    client = HttpClient(Manners(pause=50), contact="бібліотека@example.org\r\nX: y")
    client.get(server.url)
    client.post(server.url, data={"a": "b"})
    assert waits == [pytest.approx(50, abs=5)]
    headers = server.requests[1].headers
    assert headers["User-Agent"].startswith("Concat/")
    assert "@example.org" in headers["User-Agent"]
    assert "X" not in headers


@pytest.mark.parametrize("headers", [None, {"Content-Encoding": "gzip"}])
def test_gzip_is_unpacked_announced_or_not_but_only_up_to_the_limit(server, headers):
    server.fail(Response(gzip.compress(b"x" * 5000), headers=headers), times=2)
    assert HttpClient().get(server.url).body == b"x" * 5000
    with pytest.raises(HttpError, match="limit of 4,999 bytes"):
        HttpClient(Manners(max_bytes=4999)).get(server.url)


def test_a_silent_server_times_out(server):
    server.fail(lambda response: time.sleep(1))
    with pytest.raises(HttpError, match="too long"):
        HttpClient(Manners(timeout=0.05, retries=0)).get(server.url)


def test_only_a_get_follows_a_redirect(server):
    server.faults = dict.fromkeys([1, 3], Response("moved", 307, {"Location": "/new"}))
    assert HttpClient().get(server.url).body == b"fine"
    assert HttpClient().post(server.url, data={"secret": "s"}).status == 307


def test_a_redirect_to_nowhere_is_a_plain_error(server):
    server.fail(Response(status=302, headers={"Location": "http://[nowhere"}))
    with pytest.raises(HttpError, match="not valid"):
        HttpClient().get(server.url)


def test_secrets_are_in_no_message(server, caplog):
    caplog.set_level("INFO", "concat_assets")
    client = HttpClient(Manners(retries=1))
    client.conceal("s3/cret")
    server.fail(Response("no s3/cret here", 403))
    assert client.describe(client.get(server.url)) == 'HTTP 403 ("no *** here")'
    server.fail(hang_up, times=2)
    with pytest.raises(HttpError) as failure:
        client.get(f"{server.url}/s3%2Fcret?key=private")
    assert str(failure.value).startswith(f"{server.url}/***: no connection")
    assert f"{server.url}/***: no connection" in caplog.text
