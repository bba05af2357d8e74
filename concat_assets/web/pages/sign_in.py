"""Signing in and out."""

from fastapi import APIRouter
from fastapi.responses import Response

from concat_assets.web.access.accounts import SESSION_SECONDS, plain_name
from concat_assets.web.pages import Text
from concat_assets.web.visit import SESSION_COOKIE, Reader, RefusalError, Sender, local, see_other

router = APIRouter()


@router.get("/sign-in")
def form(visit: Reader, back: str = "/") -> Response:
    return visit.page("sign_in.html", back=local(back), name="", failed=False)


@router.post("/sign-in")
def sign_in(visit: Sender, name: Text = "", password: Text = "", back: Text = "/") -> Response:
    attempts, client = visit.request.app.state.attempts, visit.request.client
    attempt = (client.host if client else "", plain_name(name)[:100])
    if not attempts.allow(*attempt):
        raise RefusalError(429, "Too many wrong passwords. Try again in five minutes.")
    token = visit.accounts.sign_in(name, password)
    if not token:
        return visit.page("sign_in.html", 403, back=local(back), name=name, failed=True)
    attempts.succeeded(*attempt)
    response = see_other(back)
    visit.set_cookie(response, SESSION_COOKIE, token, SESSION_SECONDS)
    return response


@router.post("/sign-out")
def sign_out(visit: Sender) -> Response:
    visit.accounts.sign_out(visit.request.cookies.get(SESSION_COOKIE, ""))
    response = see_other("/")
    response.delete_cookie(SESSION_COOKIE)
    return response
