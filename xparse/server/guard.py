"""Who may ask what. A page on another site can reach a local port, so being local is not enough."""

import hmac
import ipaddress
import socket
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

EDITING = "/edit"
_ON_EVERY_ANSWER = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def _address(name: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(name)
    except ValueError:
        return None


def is_loopback(name: str) -> bool:
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"


@dataclass(frozen=True)
class Access:
    host: str = "127.0.0.1"  # the address listened on
    other_names: Sequence[str] = ()
    token: str | None = None
    most_bytes: int = 4 << 20

    @property
    def is_local(self) -> bool:
        return is_loopback(self.host) and not self.other_names

    def knows(self, name: str) -> bool:
        """A foreign name may be pointed at this machine (DNS rebinding); a number cannot be."""
        if is_loopback(name) or name in map(str.lower, self.other_names):
            return True
        machine = socket.gethostname().lower()
        own = name in (self.host.lower(), machine, f"{machine}.local")
        return not is_loopback(self.host) and (own or _address(name) is not None)


class Guard:
    def __init__(self, app: ASGIApp, access: Access) -> None:
        self.app, self.access = app, access
        self.too_large = f"The request is larger than {access.most_bytes:,} bytes.\n"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send) if scope["type"] == "lifespan" else None
        size = 0

        async def counted() -> Message:
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            if size > self.access.most_bytes:
                raise HTTPException(413, self.too_large)
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_ON_EVERY_ANSWER)
            await send(message)

        answer = self._refusal(scope) or self.app
        return await answer(scope, counted, with_headers)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not self.access.knows(_host_name(host)):
            return PlainTextResponse("This server has another name; see --allow-host.\n", 400)
        is_editing = scope["path"].startswith(f"{EDITING}/")
        if is_editing or scope["method"] not in ("GET", "HEAD"):
            is_foreign = origin is not None and origin.lower().partition("://")[2] != host
            if is_foreign or headers.get("sec-fetch-site") in ("cross-site", "same-site"):
                return PlainTextResponse("Requests from other sites are refused.\n", 403)
        if is_editing and not self._has_token(headers):
            return PlainTextResponse("Open the whole address that xparse serve printed.\n", 401)
        # A form cannot send JSON, and a script on another site would first have to ask.
        is_json = headers.get("content-type", "").startswith("application/json")
        if is_editing and scope["method"] == "POST" and not is_json:
            return PlainTextResponse("The request must be application/json.\n", 415)
        declared = headers.get("content-length", "")
        size = len(scope["query_string"]) + (int(declared[:20]) if declared.isdecimal() else 0)
        return PlainTextResponse(self.too_large, 413) if size > self.access.most_bytes else None

    def _has_token(self, headers: Headers) -> bool:
        if self.access.token is None:
            return self.access.is_local
        given = headers.get("authorization", "").encode("latin-1")
        return hmac.compare_digest(given, f"Bearer {self.access.token}".encode())


def _host_name(host: str) -> str:
    try:
        parts = urlsplit(f"//{host}")
        return parts.hostname or "" if parts.netloc == host and "@" not in host else ""
    except ValueError:
        return ""
