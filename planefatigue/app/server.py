"""The server: on 127.0.0.1 alone, behind the guard."""

import secrets
import socket
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import FrameType

import uvicorn
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response

from planefatigue.app import routes
from planefatigue.app.bench import Bench
from planefatigue.app.guard import Guard
from planefatigue.app.lanes import Superseded
from planefatigue.app.messages import for_page
from planefatigue.app.session import NeedsConfirmation
from planefatigue.base.errors import ComputationError, InputError
from planefatigue.base.paths import examples_folder

_STATIC = Path(__file__).parent / "static"
# Not from `mimetypes`: on Windows it may call a script plain text, which a browser will not run.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".md": "text/plain"}


async def _refused(bench: Bench, _: Request, error: Exception) -> Response:
    """Answer bad input or an outdated request with a message, and not with an HTTP error."""
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return JSONResponse({"error": f"{first['loc'][-1]}: {first['msg']}."})
    if isinstance(error, Superseded):
        return JSONResponse({"superseded": True})
    text = for_page(str(error), bench.session.document.now.design.factor)
    asks = {"confirm": True} if isinstance(error, NeedsConfirmation) else {}
    return JSONResponse({"error": text} | asks)


class _Uvicorn(uvicorn.Server):
    """A server that stops the workbench's jobs as soon as it is told to end."""

    def __init__(self, config: uvicorn.Config, bench: Bench) -> None:
        super().__init__(config)
        self._bench = bench

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._bench.interrupt()
        # A second Ctrl+C would make uvicorn abandon the requests under way, with a traceback.
        if not self.should_exit:
            super().handle_exit(sig, frame)


def _application(bench: Bench) -> FastAPI:
    app = FastAPI(openapi_url=None)
    for kind in (InputError, ComputationError, Superseded, RequestValidationError):
        app.add_exception_handler(kind, partial(_refused, bench))
    for router in (routes.answering(bench), routes.changing(bench)):
        app.include_router(router, prefix="/api")
    files = {p.relative_to(_STATIC).as_posix(): p for p in _STATIC.rglob("*") if p.suffix in _TYPES}
    files |= {f"docs/{page.name}": page for page in examples_folder().glob("docs/*.md")}

    @app.get("/{name:path}")
    async def page(name: str) -> Response:
        if not (path := files.get(name or "index.html")):
            return Response(status_code=404)
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])

    return app


def _listen(port: int) -> socket.socket:
    # With the protocol named, asyncio sends small answers at once, and not 40 ms later.
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if sys.platform != "win32":  # where it would let two servers share a port
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(("127.0.0.1", port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise InputError(
            f"port {port} cannot be used ({error.strerror}). Give another --port, or none."
        ) from None
    return listener


class Server:
    """The workbench's server. It listens once it is made, and answers while `run` runs."""

    def __init__(self, geometry: Path | None, loads: Path | None, port: int = 0) -> None:
        self._bench = Bench(geometry, loads)
        self._socket = _listen(port)
        port = self._socket.getsockname()[1]
        token = secrets.token_urlsafe(32)
        self.address = f"http://127.0.0.1:{port}/?token={token}"
        config = uvicorn.Config(
            Guard(_application(self._bench), port, token),
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
        )
        self._server = _Uvicorn(config, self._bench)

    def run(self) -> None:
        """Answer until Ctrl+C or `stop`."""
        try:
            with suppress(KeyboardInterrupt):
                self._server.run([self._socket])
        finally:
            with suppress(KeyboardInterrupt):
                self._bench.close()
            self._socket.close()

    def stop(self) -> None:
        """End `run`, from another thread."""
        self._bench.interrupt()
        self._server.should_exit = True

    def unsaved(self) -> str:
        """Return the unsaved changes of all sessions as a diff, so that they are not lost."""
        changes = (session.document.changes() for session in self._bench.sessions.values())
        return "\n".join(filter(None, changes))
