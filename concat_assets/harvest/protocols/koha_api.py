"""A signed-in connection to Koha's REST API."""

import json
import time
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from concat_assets.config.sources import KohaSource
from concat_assets.errors import ConcatError
from concat_assets.harvest.http import BadReplyError, HttpClient, Reply

RENEW_EARLY_SECONDS = 30

_TOKEN_ADVICE: dict[int, str] = {
    400: "In Koha, set the system preference RESTOAuth2ClientCredentials to Enable.",
    401: "Koha does not know this client id and secret, or the key is revoked.",
    403: "Koha does not know this client id and secret, or the key is revoked.",
    404: "The address must be that of Koha's staff interface or OPAC.",
}


class KohaApi:
    """Gets an OAuth2 token when there is none, when it is about to expire, and when Koha refuses it."""

    def __init__(self, source: KohaSource, client: HttpClient) -> None:
        if not source.keys:
            raise ConcatError(f"{source.address}: {missing_keys(source)}")
        self.client, self._keys = client, source.keys
        self.url = f"{source.site}/api/v1"
        self._token, self._renew_at = "", 0.0
        for key in self._keys:
            client.conceal(key)

    def request(self, method: str, route: str, headers: dict[str, str], **options: Any) -> Reply:
        """Gives the final reply, whatever its status. The options are those of HttpClient.request."""
        for refused in (False, True):
            if refused or time.monotonic() >= self._renew_at:
                self._sign_in()
            signed = {**headers, "Authorization": f"Bearer {self._token}"}
            reply = self.client.request(method, self.url + route, headers=signed, **options)
            if reply.status != HTTPStatus.UNAUTHORIZED:
                break
        return reply

    def _sign_in(self) -> None:
        form = {
            "grant_type": "client_credentials",
            "client_id": self._keys[0],
            "client_secret": self._keys[1],
        }
        reply = self.client.post(f"{self.url}/oauth/token", data=form, check=json_check(_is_grant))
        if not reply.ok:
            advice = _TOKEN_ADVICE.get(reply.status, "")
            raise ConcatError(f"{self.url} gives no token: {self.client.describe(reply)}. {advice}".strip())
        grant = json_in(reply.body)
        self._token, lifetime = grant["access_token"], grant.get("expires_in")
        self.client.conceal(self._token)
        seconds = lifetime if isinstance(lifetime, int | float) and 0 <= lifetime < 1e9 else 3600
        self._renew_at = time.monotonic() + max(seconds - RENEW_EARLY_SECONDS, seconds / 2)


def missing_keys(source: KohaSource) -> str:
    if source.client_id_env:
        return f"{source.client_id_env} and {source.client_secret_env} are not both set in the environment"
    return "the settings name no client_id_env and client_secret_env"


def json_in(body: bytes) -> Any:
    """Leniently, since one record's bad bytes must not cost a page."""
    return json.loads(body.decode("utf-8-sig", "replace"), strict=False)


def json_check(is_right: Callable[[Any], bool]) -> Callable[[Reply], None]:
    """Makes the client ask again after a successful reply that is not such JSON."""

    def check(reply: Reply) -> None:
        try:
            right = not reply.ok or is_right(json_in(reply.body))
        except (ValueError, RecursionError):
            right = False
        if not right:
            raise BadReplyError("the reply is cut off, or is not the JSON that Koha sends")

    return check


def _is_grant(value: Any) -> bool:
    token = value.get("access_token") if isinstance(value, dict) else None
    return isinstance(token, str) and token.isascii() and token.isprintable() and bool(token)
