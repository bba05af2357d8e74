"""Every failure that a visitor can cause or meet gets a page that says what to do."""

import logging

import duckdb
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse, Response

from concat_assets.errors import ConcatError, UsageError
from concat_assets.store.decisions import DecisionError
from concat_assets.web.builds import NotPublishedError
from concat_assets.web.visit import MovedError, RefusalError, SignInNeededError, Visit, see_other

log = logging.getLogger(__name__)

_OLD_BUILD = 503, "The published build is from another version of Concat. Run concat rebuild."
_FAILURES: dict[type[Exception] | int, tuple[int, str]] = {
    404: (404, "There is no such page."),
    RequestValidationError: (400, "The address or the form is incomplete."),
    ConcatError: (503, "The server cannot use its data, and stored nothing. Its log says why."),
    UsageError: (400, "That cannot be done."),
    DecisionError: (409, "That contradicts an earlier decision, so it was not stored."),
    NotPublishedError: (503, "Nothing has been published yet. The pages open after the first concat run."),
    duckdb.CatalogException: _OLD_BUILD,
    duckdb.BinderException: _OLD_BUILD,
}


def show_failures_as_pages(app: FastAPI) -> None:
    for failure in (*_FAILURES, RefusalError):
        app.add_exception_handler(failure, _failure_page)
    app.add_exception_handler(SignInNeededError, _sign_in_first)
    # Not a permanent redirect, which browsers would keep: a join can be undone, and the id then returns.
    app.add_exception_handler(MovedError, lambda _, moved: RedirectResponse(str(moved), 302))


def _failure_page(request: Request, error: Exception) -> Response:
    if isinstance(error, duckdb.Error) or type(error) is ConcatError:
        log.warning("%s: %s", request.url.path, error)
    if not isinstance(error, RefusalError):
        known = next((_FAILURES[kind] for kind in type(error).__mro__ if kind in _FAILURES), _FAILURES[404])
        error = RefusalError(*known, str(error) if isinstance(error, UsageError) else "")
    return Visit(request).page("failure.html", error.status, failure=error)


def _sign_in_first(request: Request, _: Exception) -> Response:
    visit = Visit(request)
    if request.method == "GET" and visit.has_accounts:
        return see_other("/sign-in", back=visit.here())
    return _failure_page(request, RefusalError(403, "Only a cataloguer who has signed in may do that."))
