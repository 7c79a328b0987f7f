"""All that one server holds: its sessions, and the two threads that work on them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from planefatigue.app.lanes import Lane, Superseded
from planefatigue.app.session import Session
from planefatigue.base.errors import InputError
from planefatigue.base.paths import examples_folder

T = TypeVar("T")
EXAMPLES = {
    "Frame web": ("frame_web", "fighter"),
    "Frame bay": ("frame_bay", "bay"),
    "Two-fastener joint": ("joint", "joint"),
    "Hole pattern": ("hole_pattern", "fighter"),
    "Cold-worked strip": ("cold_worked_strip", "tension_R01"),
}


class Bench:
    """Edits and previews run on `quick`, in order. Full analyses and figures run on `slow`."""

    def __init__(self, geometry: Path | None, loads: Path | None) -> None:
        self.quick = Lane()
        self.slow = Lane()
        self.moves = 0  # previews asked for
        self.sessions: dict[str, Session] = {}
        if geometry:
            self.session = self.sessions[""] = Session(geometry, loads)
        else:
            self.open_example(next(iter(EXAMPLES)))

    def open_example(self, name: str) -> None:
        """Change to an example. Each keeps its edits."""
        if name not in EXAMPLES or "" in self.sessions:
            raise InputError(f"there is no example '{name}'.")
        if name not in self.sessions:
            home = examples_folder()
            (geometry, loads) = EXAMPLES[name]
            files = home / "geometries" / f"{geometry}.toml", home / "loadcases" / f"{loads}.toml"
            self.sessions[name] = Session(*files, example=name)
        self.session = self.sessions[name]

    def state(self) -> dict[str, Any]:
        """The present session, and the examples to change to."""
        return self.session.state() | {"examples": list(EXAMPLES) if self.session.example else []}

    def pulse(self) -> dict[str, Any]:
        """What is being worked on, and what has changed on disk. It waits for no job."""
        return {
            "revision": self.session.revision,
            "stage": self.quick.stage or self.slow.stage,
            "changed": self.session.changed_files(),
        }

    async def change(self, revision: int, job: Callable[[Session], object]) -> dict[str, Any]:
        """Change the session, unless the page has not seen its latest state; and give the new."""

        def changed() -> dict[str, Any]:
            if revision != self.session.revision:
                raise InputError("the design was changed in another window. Make the change again.")
            job(self.session)
            self.session.update()
            return self.state()

        return await self.quick.run(changed)

    async def take(self, revision: int, job: Callable[[Session], T]) -> T:
        """Something of the session at this revision, while no edit is under way."""
        return await self.quick.run(lambda: job(self._at(revision)))

    async def analyse(self, revision: int, job: Callable[[], T]) -> T:
        """A long job, which is given up as soon as the design changes."""
        return await self.slow.run(job, lambda: self.session.revision == revision)

    def _at(self, revision: int) -> Session:
        if revision != self.session.revision:
            raise Superseded
        return self.session

    def close(self) -> None:
        """Stop all work."""
        for session in self.sessions.values():
            if session.optimisation:
                session.optimisation.cancel(wait=10)
        self.quick.close()
        self.slow.close()
