"""Only the page that the printed address opened may talk to the server."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planefatigue.base import limits

UPLOAD = "/api/table"  # which counts its own bytes
_HOSTS = ("127.0.0.1", "localhost")
_HEADERS = {
    "content-security-policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "cross-origin-resource-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
}


def _same(text: str | None, secret: str) -> bool:
    return secrets.compare_digest((text or "").encode(errors="replace"), secret.encode())


class Guard:
    """A filter that requires the token, this Host, and no other Origin.

    A browser sends its cookies to every port of a host. The cookie is therefore another secret,
    which opens only the page's own files. The page keeps the token, and sends it in a header.
    """

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app = app
        self._token = token
        self._hosts = [name if port == 80 else f"{name}:{port}" for name in _HOSTS]
        self._cookie = f"planefatigue-{port}"
        self._for_files = secrets.token_urlsafe(32)

    def _refusal(self, request: HTTPConnection, by_token: bool) -> tuple[int, str] | None:
        headers = request.headers
        origin = f"http://{headers.get('host')}"
        if headers.get("host") not in self._hosts or headers.get("origin", origin) != origin:
            return 403, "This request comes from another site."
        is_file = request.scope["method"] == "GET" and not request.scope["path"].startswith("/api/")
        by_cookie = is_file and _same(request.cookies.get(self._cookie), self._for_files)
        if not (by_token or by_cookie or _same(headers.get("x-token"), self._token)):
            return 403, "Open the whole address that `planefatigue app` printed, with its token."
        if request.scope["path"] != UPLOAD and (
            "transfer-encoding" in headers
            or int(headers.get("content-length", 0)) > limits.TOML_BYTES
        ):
            return 413, "This request is too large, or does not give its size."
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        by_token = _same(request.query_params.get("token"), self._token)
        refusal = self._refusal(request, by_token)

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if by_token and not refusal:
                    cookie = f"{self._cookie}={self._for_files}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("set-cookie", cookie)
            await send(message)

        app = PlainTextResponse(refusal[1], refusal[0]) if refusal else self._app
        await app(scope, receive, marked)
