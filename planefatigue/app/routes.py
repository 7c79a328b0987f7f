"""The requests that the page makes. Each names the revision of the design that it is about."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from planefatigue.app import answers, drawing, optimising, views
from planefatigue.app.bench import Bench
from planefatigue.app.editing.document import Version
from planefatigue.app.editing.edits import Edit
from planefatigue.app.editing.text import detached
from planefatigue.app.exports import Export
from planefatigue.app.loading import SERVICE, number, with_table
from planefatigue.app.session import Session
from planefatigue.app.snapshot import Snapshot, summary
from planefatigue.base import limits
from planefatigue.base.errors import InputError, located

Exported = Literal["command", "geometry", "loads", "table", "dxf", "report"]


class Ask(BaseModel):
    """The body of a request. Each route reads only the fields that it needs."""

    revision: int
    edits: list[Edit] = []
    name: Annotated[str, Field(max_length=200)] = ""
    index: int = 0
    confirmed: bool = False
    values: dict[str, str] = {}
    wanted: optimising.Wanted = optimising.Wanted()


def _pinned(session: Session, ask: Ask) -> Version:
    return session.pins[session.pin_name(ask.name, ask.index)]


def _edit_loads(session: Session, ask: Ask) -> None:
    """Set the numbers that were typed. An empty box removes its key, as it may the limit table."""
    if any(key not in SERVICE and (key != "limit" or text) for key, text in ask.values.items()):
        raise InputError("this key cannot be changed here. Change it in the load file.")
    typed = {key: text.strip() for key, text in ask.values.items()}
    session.edit_loads({key: number(key, text) if text else None for key, text in typed.items()})


def _detach(session: Session, _: Ask) -> None:
    if (now := session.document.now).drawing:
        session.document.become(detached(now.text, now.design))


def _optimise(session: Session, ask: Ask) -> None:
    if session.optimisation and session.optimisation.running:
        raise InputError("an optimisation is running. Wait for it, or cancel it.")
    session.optimisation = optimising.Optimisation(
        session.snapshot, ask.wanted, session.optimisation
    )


def _cancel(session: Session, _: Ask) -> None:
    if session.optimisation:
        session.optimisation.stop()


def _adopt(session: Session, _: Ask) -> None:
    if not session.optimisation:
        raise InputError("there is no design to adopt. Run an optimisation first.")
    session.document.become(session.optimisation.latest.winner())


_CHANGES: dict[str, Callable[[Session, Ask], object]] = {
    "edit": lambda session, ask: session.document.edit(ask.edits),
    "undo": lambda session, _: session.step(back=True),
    "redo": lambda session, _: session.step(back=False),
    "save": lambda session, ask: session.save(ask.confirmed),
    "reread": lambda session, _: session.reread(),
    "detach": _detach,
    "material": lambda session, ask: session.document.choose_material(ask.name),
    "method": lambda session, ask: session.choose_method(ask.name),
    "bay": lambda session, ask: session.update(bay=ask.name),
    "loads": _edit_loads,
    "recover": lambda session, _: session.recover(),
    "discard": lambda session, _: session.drafts.withdraw_offer(),
    "case": lambda session, ask: session.update(case=ask.name),
    "pin": lambda session, ask: session.pin(ask.name),
    "unpin": lambda session, ask: session.pins.pop(session.pin_name(ask.name, ask.index)),
    "restore": lambda session, ask: session.document.become(_pinned(session, ask).text),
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

    @router.get("/files")
    async def files() -> JSONResponse:
        return JSONResponse(await bench.quick.run(bench.folder.listing))

    @router.post("/open")
    async def open_file(ask: Ask) -> JSONResponse:
        await bench.quick.run(lambda: bench.open_file(ask.name))
        return await state()

    changes = _CHANGES | {
        "save_as": lambda _, ask: bench.save_as(ask.name, ask.confirmed),
        "load_file": lambda session, ask: session.open_loads(bench.folder.path_of(ask.name)),
    }

    @router.post("/change/{what}")
    async def change(what: str, ask: Ask) -> JSONResponse:
        if what not in changes:
            raise InputError(f"there is no change '{what}'.")
        return JSONResponse(await bench.change(ask.revision, lambda s: changes[what](s, ask)))

    @router.post("/table")
    async def table(request: Request, revision: int, name: str) -> JSONResponse:
        def check(size: int) -> None:
            with located(name):
                limits.check(size, limits.TABLE_BYTES, "bytes", "Split or shorten the file.")

        check(int(request.headers.get("content-length", 0)))
        data = bytearray()
        async for chunk in request.stream():
            check(len(data) + len(chunk))
            data += chunk

        def take(session: Session) -> None:
            old = session.snapshot.source
            design = session.document.now.design
            session.use_loads(
                with_table(old, name, bytes(data), dict(request.query_params), design)
            )

        return JSONResponse(await bench.change(revision, take))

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
        return JSONResponse(
            await bench.take(ask.revision, lambda s: s.previews.life(s.snapshot, ask.edits))
        )

    @router.post("/margins")
    async def margins(ask: Ask) -> JSONResponse:
        move = bench.moves
        answer = await bench.take(
            ask.revision,
            lambda s: s.previews.margins(s.snapshot, ask.edits),
            lambda: bench.moves == move and not bench.changing,
        )
        return JSONResponse(answer)

    @router.post("/check")
    async def check(ask: Ask) -> JSONResponse:
        snapshot = await bench.take(ask.revision, lambda s: s.snapshot)
        return JSONResponse(await bench.analyse(ask.revision, snapshot.checked))

    @router.post("/design/{which}")
    async def design(which: Literal["start", "now", "pin"], ask: Ask) -> JSONResponse:
        """Analyse the starting design or a pinned one, with the present loads, method and case."""

        def chosen(session: Session) -> Snapshot:
            versions = {"start": session.document.start, "now": session.document.now}
            return replace(session.snapshot, version=versions.get(which) or _pinned(session, ask))

        snapshot = await bench.take(ask.revision, chosen)
        answer = await bench.analyse(ask.revision, lambda: summary(snapshot))
        version = snapshot.version
        shapes = drawing.shapes(version.panel, version.design.factor)
        differs = answers.difference_lines(bench.session.document.start, version)
        return JSONResponse({"result": answer, "shapes": shapes, "differs": differs})

    @router.post("/view/{name}")
    async def view(name: str, ask: Ask) -> JSONResponse:
        snapshot = await bench.take(ask.revision, lambda s: s.snapshot)
        answer = await bench.analyse(ask.revision, lambda: views.view(snapshot, name, ask.name))
        return JSONResponse(answer)

    @router.post("/export/{kind}")
    async def export(kind: Exported, ask: Ask) -> Any:
        files = await bench.take(ask.revision, Export.of)
        lane = bench.slow if kind == "report" else bench.quick
        return await lane.run(
            files.command if kind == "command" else lambda: files.file(kind, ask.name)
        )

    @router.post("/variables")
    async def variables(ask: Ask) -> Any:
        return await bench.take(ask.revision, lambda s: optimising.variables(s.document.now.design))

    @router.get("/optimisation")
    async def optimisation() -> Any:
        session = bench.session
        if not (search := session.optimisation):
            return {"status": None}
        now = session.snapshot
        then = search.latest.snapshot
        adopted = now.version.text == search.latest.adopted
        same_inputs = now.source == then.source and now.method == then.method
        same = same_inputs and (adopted or now.version.panel == then.version.panel)
        return {"status": search.status() | {"current": same, "adopted": adopted}}

    return router
