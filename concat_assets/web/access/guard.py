"""What every request passes first: the check of its Host and of its size."""

from fastapi import HTTPException
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from concat_assets.web.access.exposure import Exposure

MAX_BODY_BYTES = 1_000_000
_TOO_LARGE = f"A request may hold {MAX_BODY_BYTES:,} bytes."
_WRONG_HOST = "This server does not answer to that host name. Give it as `url` under [web] in the settings.\n"


class Guard:
    def __init__(self, app: ASGIApp, exposure: Exposure) -> None:
        self._app, self._exposure = app, exposure

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if not self._exposure.answers_to(Headers(scope=scope).get("host", "")):
            return await PlainTextResponse(_WRONG_HOST, 400)(scope, receive, send)
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > MAX_BODY_BYTES:
                raise HTTPException(413, _TOO_LARGE)
            return message

        async def send_typed(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["X-Content-Type-Options"] = "nosniff"
            await send(message)

        return await self._app(scope, receive_within_limit, send_typed)
