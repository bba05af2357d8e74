"""A real HTTP server on loopback, on which the stand-ins for library systems are built."""

import sys
import threading
from datetime import UTC, datetime
from email.message import Message
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit


class Request(NamedTuple):
    method: str
    path: str
    query: dict[str, str]
    headers: Message
    body: bytes


class Response(NamedTuple):
    body: bytes | str = b""
    status: int = 200
    headers: dict[str, str] | None = None


class StandIn:
    """Subclasses override `answer`. `faults` maps a request's number, from 1, to what comes instead:
    a Response, or a function from the right Response to a wrong one, or to None to hang up.
    """

    def __init__(self):
        self.requests, self.faults = [], {}
        self.clock = datetime(2024, 3, 1, 12, tzinfo=UTC)
        self._server = _Server(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def answer(self, request):
        return Response("fine")

    def fail(self, fault, after=0, times=1):
        """Lets `after` more requests pass, and then spoils `times` of them."""
        first = len(self.requests) + after + 1
        self.faults |= dict.fromkeys(range(first, first + times), fault)

    def respond(self, request):
        self.requests.append(request)
        fault = self.faults.get(len(self.requests), lambda response: response)
        return fault(self.answer(request)) if callable(fault) else fault


class _Server(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), ConnectionError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        stand_in, address = self.server.stand_in, urlsplit(self.path)
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        query = dict(parse_qsl(address.query, keep_blank_values=True))
        response = stand_in.respond(Request(self.command, address.path, query, self.headers, sent))
        if response is None:
            return
        body = response.body.encode() if isinstance(response.body, str) else response.body
        headers = {"Content-Length": str(len(body)), "Date": format_datetime(stand_in.clock, usegmt=True)}
        self.send_response_only(response.status)
        for name, value in (headers | (response.headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    do_POST = do_PUT = do_DELETE = do_GET


HTML_PAGE = Response("<!DOCTYPE html><html><body><h1>Down for maintenance</h1></body></html>")


def cut(response):
    """Half of the body, under a length that fits it."""
    return response._replace(body=response.body[: len(response.body) // 2])


def hang_up(response):
    return None
