"""The requests that the page makes. Each names the revision of the design that it is about."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from planefatigue.app import drawing, optimising, views
from planefatigue.app.bench import Bench
from planefatigue.app.editing.edits import Edit
from planefatigue.app.editing.text import detached
from planefatigue.app.exports import Export
from planefatigue.app.loading import LoadSource
from planefatigue.app.session import Session
from planefatigue.app.snapshot import summary
from planefatigue.base import limits
from planefatigue.base.errors import InputError, located


class Ask(BaseModel):
    """The body of a request. Each route reads only the fields that it needs."""

    revision: int
    edits: list[Edit] = []
    name: Annotated[str, Field(max_length=200)] = ""
    index: int = 0
    wanted: optimising.Wanted = optimising.Wanted()


def _unpin(session: Session, ask: Ask) -> None:
    session.pinned(ask.index)
    session.pins = [pin for i, pin in enumerate(session.pins) if i != ask.index]


def _detach(session: Session, _: Ask) -> None:
    if (now := session.document.now).drawing:
        session.document.become(detached(now.text, now.design))


def _optimise(session: Session, ask: Ask) -> None:
    if session.optimisation and session.optimisation.running:
        raise InputError("an optimisation is running. Wait for it, or cancel it.")
    session.optimisation = optimising.Optimisation(session.snapshot, ask.wanted)


def _cancel(session: Session, _: Ask) -> None:
    if session.optimisation:
        session.optimisation.cancel()


def _adopt(session: Session, _: Ask) -> None:
    if not session.optimisation:
        raise InputError("there is no design to adopt. Run an optimisation first.")
    session.document.become(session.optimisation.winner())


_CHANGES: dict[str, Callable[[Session, Ask], object]] = {
    "edit": lambda session, ask: session.document.edit(ask.edits),
    "undo": lambda session, _: session.document.step(back=True),
    "redo": lambda session, _: session.document.step(back=False),
    "save": lambda session, _: session.save(),
    "reread": lambda session, _: session.reread(),
    "detach": _detach,
    "material": lambda session, ask: session.document.choose_material(ask.name),
    "method": lambda session, ask: session.update(method=ask.name),
    "case": lambda session, ask: session.update(case=ask.name),
    "pin": lambda session, ask: session.pin(ask.name),
    "unpin": _unpin,
    "restore": lambda session, ask: session.document.become(session.pinned(ask.index).text),
    "optimise": _optimise,
    "cancel": _cancel,
    "adopt": _adopt,
}


def changing(bench: Bench) -> APIRouter:
    """Build the routes that change the session and answer with its state."""
    router = APIRouter()

    @router.get("/state")
    async def state() -> JSONResponse:
        return JSONResponse(await bench.quick.run(bench.state))

    @router.post("/example")
    async def example(ask: Ask) -> JSONResponse:
        await bench.quick.run(lambda: bench.open_example(ask.name))
        return await state()

    @router.post("/change/{what}")
    async def change(what: str, ask: Ask) -> JSONResponse:
        if what not in _CHANGES:
            raise InputError(f"there is no change '{what}'.")
        return JSONResponse(await bench.change(ask.revision, lambda s: _CHANGES[what](s, ask)))

    @router.post("/table")
    async def table(request: Request, revision: int, name: str) -> JSONResponse:
        def check(size: int) -> None:
            with located(name):
                limits.check(size, limits.TABLE_BYTES, "bytes", "Split or shorten the file.")

        check(int(request.headers.get("content-length", 0)))
        suffix = "".join(c for c in Path(name).suffix[:9] if c.isalnum())
        with tempfile.TemporaryDirectory(prefix="planefatigue-") as folder:
            copy = Path(folder, f"uploaded-table.{suffix or 'txt'}")
            fields = request.query_params
            with copy.open("wb") as file:
                async for chunk in request.stream():
                    check(file.tell() + len(chunk))
                    file.write(chunk)
            source = await bench.quick.run(lambda: LoadSource.received(copy, name, dict(fields)))
        return JSONResponse(await bench.change(revision, lambda s: s.update(source=source)))

    return router


def answering(bench: Bench) -> APIRouter:
    """Build the routes that change nothing."""
    router = APIRouter()

    @router.get("/pulse")
    def pulse() -> JSONResponse:
        return JSONResponse(bench.pulse())

    @router.post("/preview")
    async def preview(ask: Ask) -> JSONResponse:
        bench.moves += 1
        return JSONResponse(await bench.take(ask.revision, lambda s: s.preview(ask.edits)))

    @router.post("/margins")
    async def margins(ask: Ask) -> JSONResponse:
        move = bench.moves
        snapshot = await bench.take(ask.revision, lambda s: s.snapshot)
        found = await bench.slow.run(
            lambda: snapshot.margins(snapshot.version.moved(ask.edits)), lambda: bench.moves == move
        )
        return JSONResponse(found)

    @router.post("/check")
    async def check(ask: Ask) -> JSONResponse:
        snapshot = await bench.take(ask.revision, lambda s: s.snapshot)
        return JSONResponse(await bench.analyse(ask.revision, snapshot.checked))

    @router.post("/design/{which}")
    async def design(which: Literal["start", "pin"], ask: Ask) -> JSONResponse:
        """Analyse the starting design or a pinned one, with the present loads, method and case."""
        snapshot = await bench.take(
            ask.revision,
            lambda s: replace(
                s.snapshot, version=s.pinned(ask.index) if which == "pin" else s.document.start
            ),
        )
        found = await bench.analyse(ask.revision, lambda: summary(snapshot))
        version = snapshot.version
        shapes = drawing.shapes(version.panel, version.design.factor)
        return JSONResponse({"result": found, "shapes": shapes})

    @router.post("/view/{name}")
    async def view(name: str, ask: Ask) -> JSONResponse:
        snapshot = await bench.take(ask.revision, lambda s: s.snapshot)
        found = await bench.analyse(ask.revision, lambda: views.view(snapshot, name, ask.name))
        return JSONResponse(found)

    @router.post("/export/{kind}")
    async def export(kind: Literal["command", "geometry", "dxf", "report"], ask: Ask) -> Any:
        files = await bench.take(ask.revision, Export.of)
        lane = bench.slow if kind == "report" else bench.quick
        return await lane.run(files.command if kind == "command" else lambda: files.file(kind))

    @router.post("/variables")
    async def variables(ask: Ask) -> Any:
        return await bench.take(ask.revision, lambda s: optimising.variables(s.document.now.design))

    @router.get("/optimisation")
    async def optimisation() -> Any:
        session = bench.session
        if not (search := session.optimisation):
            return {"status": None}
        now = session.snapshot
        then = search.snapshot
        adopted = now.version.text == search.adopted
        same_inputs = now.source == then.source and now.method == then.method
        same = same_inputs and (adopted or now.version.panel == then.version.panel)
        return {"status": search.status() | {"current": same, "adopted": adopted}}

    return router
