"""Only our own page, with the token, may use the console. It may load nothing from elsewhere."""

from __future__ import annotations

import re
from collections.abc import Collection
from ipaddress import ip_address
from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = re.compile(r"(?P<name>[a-z0-9_.-]+|\[[0-9a-f:.]+\])(:[0-9]{1,5})?")

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
    "Referrer-Policy": "strict-origin",  # the page's address has the token
}
_FOREIGN = (
    "Only the console's own page is served. To reach it by another name, or through a proxy,"
    " start it with: pegasus console --allow-host NAME"
)
_NO_TOKEN = (
    "Open the whole address that “pegasus console” printed, with its token."
    " The token is new each time that the console starts."
)


class Guard:
    """Refuses a foreign Host or Origin, and any path but the `public` ones without the token.

    The token is in the query, since a cookie would go to every other port of this host too.
    """

    def __init__(
        self, app: ASGIApp, token: str, public: Collection[str], allowed_hosts: Collection[str]
    ) -> None:
        self._app, self._token = app, token.encode()
        self._public, self._allowed = public, set(allowed_hosts)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "lifespan" or not (refusal := self._refusal(HTTPConnection(scope))):
            await self._app(scope, receive, send_with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await PlainTextResponse(refusal, 403)(scope, receive, send_with_policy)

    def _refusal(self, request: HTTPConnection) -> str | None:
        if not self._is_ours(request.headers):
            return _FOREIGN
        has_token = compare_digest(request.query_params.get("token", "").encode(), self._token)
        return None if has_token or request.scope["path"] in self._public else _NO_TOKEN

    def _is_ours(self, headers: Headers) -> bool:
        host, forwarded = (headers.get(key, "").lower() for key in ("host", "x-forwarded-host"))
        # A proxy may put our own address in Host. Then the page's is the one that it forwards.
        pages = {*filter(self._is_known, (host, forwarded)), *self._allowed}
        origins = {f"{scheme}://{page}" for scheme in ("http", "https") for page in pages}
        own_origin = "origin" not in headers or headers["origin"].lower() in origins
        # A picture on another site's page is fetched with no Origin, but does say this.
        embedded = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        followed_link = headers.get("sec-fetch-mode") == "navigate"
        return self._is_known(host) and own_origin and (followed_link or not embedded)

    def _is_known(self, host: str) -> bool:
        """On any port, since a forwarded one need not be the one that we listen on."""
        if not (parts := HOST.fullmatch(host)):
            return False
        return bool(self._allowed & {host, parts["name"]}) or _is_loopback(parts["name"])


def _is_loopback(name: str) -> bool:
    try:
        return ip_address(name.strip("[]")).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
