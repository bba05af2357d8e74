"""One request for a page: who asks, in which language, and what they may do."""

import getpass
import hmac
import re
import secrets
from functools import cached_property
from typing import Annotated, Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from fastapi import Depends, Form, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response

from concat_assets.project import Project
from concat_assets.web.access.accounts import Accounts
from concat_assets.web.access.exposure import Exposure
from concat_assets.web.wording import LANGUAGES, preferred_language

SESSION_COOKIE = "concat_session"
_FORM_COOKIE, _LANGUAGE_COOKIE = "concat_form", "concat_language"
_YEAR = 365 * 24 * 3600
_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")
_PAGE_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "private, no-cache",
}


class RefusalError(Exception):
    """Ends a request with a page that says why. The message is translated, and the detail is not."""

    def __init__(self, status: int, message: str, detail: str = "") -> None:
        self.status, self.message, self.detail = status, message, detail


class SignInNeededError(Exception):
    """The page or the form is for cataloguers."""


class MovedError(Exception):
    """The record now has the address that is this error's text."""


class Visit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.project: Project = request.app.state.project
        self.exposure: Exposure = request.app.state.exposure
        self.accounts = Accounts(self.project.store.folder)
        kept = request.cookies.get(_FORM_COOKIE, "")
        self.token = kept if re.fullmatch(r"[0-9a-f]{32}", kept) else secrets.token_hex(16)

    @cached_property
    def language(self) -> str:
        chosen = (self.request.query_params.get("lang"), self.request.cookies.get(_LANGUAGE_COOKIE))
        return next(
            (language for language in chosen if language in LANGUAGES),
            preferred_language(self.request.headers.get("accept-language", "")),
        )

    @cached_property
    def has_accounts(self) -> bool:
        return bool(self.accounts.names())

    @cached_property
    def cataloguer(self) -> str | None:
        """The name that decisions will carry, or None for a reader."""
        if self.has_accounts:
            return self.accounts.signed_in(self.request.cookies.get(SESSION_COOKIE, ""))
        # A proxy on this computer passes on requests from anywhere.
        forwarded = any(header in self.request.headers for header in _PROXY_HEADERS)
        return getpass.getuser() if self.exposure.is_private and not forwarded else None

    @property
    def may_decide(self) -> bool:
        return bool(self.cataloguer) and not self.exposure.read_only

    @property
    def came_from(self) -> str:
        """The page of this site that led here, if the browser tells."""
        _, found, rest = self.request.headers.get("referer", "").partition(f"//{self.request.url.netloc}/")
        return local(f"/{rest}") if found else ""

    def here(self, **changes: object) -> str:
        """This page's address with some parameters changed, and without those that count only once."""
        url = self.request.url
        return with_parameters(f"{local(url.path)}?{url.query}", **{"lang": None, "done": None, **changes})

    def page(self, template: str, status: int = 200, /, **values: Any) -> Response:
        html = self.request.app.state.templates[self.language].get_template(template)
        response = HTMLResponse(html.render(visit=self, **values), status, _PAGE_HEADERS)
        if self.token != self.request.cookies.get(_FORM_COOKIE):
            self.set_cookie(response, _FORM_COOKIE, self.token, _YEAR)
        if "lang" in self.request.query_params:
            self.set_cookie(response, _LANGUAGE_COOKIE, self.language, _YEAR)
        return response

    def set_cookie(self, response: Response, name: str, value: str, seconds: int) -> None:
        secure = self.request.url.scheme == "https" or self.request.headers.get("origin", "")[:6] == "https:"
        response.set_cookie(name, value, seconds, httponly=True, samesite="lax", secure=secure)


def with_parameters(address: str, **changes: object) -> str:
    """None removes a parameter."""
    path, _, query = address.partition("?")
    kept = {name: value for name, value in (dict(parse_qsl(query)) | changes).items() if value is not None}
    return f"{path}?{urlencode(kept, safe=':,')}" if kept else path


def local(address: str) -> str:
    """The address if it is on this site, and else the first page."""
    return address if re.fullmatch(r"/(?![/\\])[^\\\x00-\x20]*", address) else "/"


def see_other(address: str, **changes: object) -> Response:
    return RedirectResponse(with_parameters(local(address), **changes), 303)


async def _reader(request: Request) -> Visit:
    return Visit(request)


Reader = Annotated[Visit, Depends(_reader)]


def _cataloguer(visit: Reader) -> Visit:
    if not visit.cataloguer:
        raise SignInNeededError
    return visit


async def _sender(visit: Reader, token: Annotated[str, Form()] = "") -> Visit:
    """Cookies are shared between the ports of a host, so the origin is checked as well as the token."""
    headers = visit.request.headers
    own = (headers["host"].lower(), urlsplit(str(visit.project.settings.web.url)).netloc.lower())
    foreign = "origin" in headers and headers["origin"].lower().partition("://")[2] not in own
    if foreign or not hmac.compare_digest(token.encode(), visit.token.encode()):
        raise RefusalError(403, "The form did not come from this site. Open the page again and repeat.")
    return visit


Sender = Annotated[Visit, Depends(_sender)]


def _decider(visit: Sender) -> Visit:
    if visit.exposure.read_only:
        raise RefusalError(403, "This server takes no decisions.")
    return _cataloguer(visit)


Cataloguer = Annotated[Visit, Depends(_cataloguer)]
Decider = Annotated[Visit, Depends(_decider)]
