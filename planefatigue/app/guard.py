"""Only the page that the printed address opened may talk to the server."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planefatigue.base import limits

UPLOAD = "/api/table"  # which counts its own bytes
_HEADERS = {
    "content-security-policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "cross-origin-resource-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}


class Guard:
    """A filter that requires the token or its cookie, this Host, and no other Origin."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app = app
        self._token = token
        self._host = "127.0.0.1" if port == 80 else f"127.0.0.1:{port}"
        self._cookie = f"planefatigue-{port}"  # a browser shares cookies among ports

    def _is_token(self, text: str | None) -> bool:
        return secrets.compare_digest((text or "").encode(errors="replace"), self._token.encode())

    def _refusal(self, request: HTTPConnection, by_token: bool) -> tuple[int, str] | None:
        headers = request.headers
        own = f"http://{self._host}"
        if headers.get("host") != self._host or headers.get("origin", own) != own:
            return 403, "This request comes from another site."
        if not by_token:
            if not self._is_token(request.cookies.get(self._cookie)):
                return (
                    403,
                    "Open the whole address that `planefatigue app` printed, with its token.",
                )
            unnamed = request.scope["method"] != "GET" and "origin" not in headers
            if unnamed or headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
                return 403, "This request comes from another site."
        if request.scope["path"] != UPLOAD and (
            "transfer-encoding" in headers
            or int(headers.get("content-length", 0)) > limits.TOML_BYTES
        ):
            return 413, "This request is too large, or does not give its size."
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        by_token = self._is_token(request.query_params.get("token"))
        refusal = self._refusal(request, by_token)

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if by_token and not refusal:
                    cookie = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("set-cookie", cookie)
            await send(message)

        app = PlainTextResponse(refusal[1], refusal[0]) if refusal else self._app
        await app(scope, receive, marked)
