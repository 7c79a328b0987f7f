"""The state of one server: its sessions, and the two threads that work on them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from planefatigue.app.files import Folder, free_path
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
    "Ring frame": ("ring_frame", "ring"),
}


class Bench:
    """The state of one server. `quick` runs edits and previews, and `slow` runs analyses."""

    def __init__(self, geometry: Path | None, loads: Path | None) -> None:
        self.quick = Lane()
        self.slow = Lane()
        self.moves = 0  # previews asked for
        self.changing = 0  # changes that wait, to which the margins of a preview give way
        self.folder = Folder()
        self.sessions: dict[str | Path, Session] = {}  # by an example's name, or by the file
        self._examples = [] if geometry else list(EXAMPLES)
        if geometry:
            self.session = self.sessions[geometry.resolve()] = Session(geometry, loads)
        else:
            self.open_example(next(iter(EXAMPLES)))

    def open_file(self, name: str) -> None:
        """Change to a geometry file or, with no name, to a new bay. Each keeps its edits."""
        if name:
            path = self.folder.path_of(name)
        else:
            taken = tuple(key for key in self.sessions if isinstance(key, Path))
            path = free_path(Path("untitled.toml"), taken)
        if path.resolve() not in self.sessions:
            saved = path.with_name(f"{path.stem}_loads.toml")
            self.sessions[path.resolve()] = Session(path, saved if saved.exists() else None)
        self.session = self.sessions[path.resolve()]

    def save_as(self, name: str, confirmed: bool) -> None:
        """Save the design under a new name, which it has from then on."""
        path = self.folder.path_of(name if name.lower().endswith(".toml") else f"{name}.toml")
        other = self.sessions.get(path.resolve(), self.session)
        if other is not self.session and other.dirty:
            raise InputError(f"{path} is open with unsaved changes. Give another name.")
        self.session.save(confirmed, path)
        self.sessions = {key: x for key, x in self.sessions.items() if x is not self.session}
        self.sessions[path.resolve()] = self.session

    def open_example(self, name: str) -> None:
        """Change to an example. Each keeps its edits."""
        if name not in self._examples:
            raise InputError(f"there is no example '{name}'.")
        if name not in self.sessions:
            home = examples_folder()
            geometry_name, loads_name = EXAMPLES[name]
            geometry = home / "geometries" / f"{geometry_name}.toml"
            loads = home / "loadcases" / f"{loads_name}.toml"
            self.sessions[name] = Session(geometry, loads, example=name)
        self.session = self.sessions[name]

    def state(self) -> dict[str, Any]:
        """Describe the present session, and list the examples that the user can open."""
        return self.session.state() | {"examples": self._examples}

    def pulse(self) -> dict[str, Any]:
        """Report the work under way and the files that changed on disk. It does not wait."""
        return {
            "revision": self.session.revision,
            "serial": self.session.serial,
            "stage": self.quick.stage or self.slow.stage,
            "changed": self.session.changed_files(),
        }

    async def change(self, revision: int, job: Callable[[Session], object]) -> dict[str, Any]:
        """Apply `job` to the session and return the new state. Refuse an outdated `revision`."""

        def changed() -> dict[str, Any]:
            if revision != self.session.revision:
                raise InputError("the design was changed in another window. Make the change again.")
            job(self.session)
            self.session.update()
            return self.state()

        self.changing += 1
        try:
            return await self.quick.run(changed)
        finally:
            self.changing -= 1

    async def take(
        self, revision: int, job: Callable[[Session], T], wanted: Callable[[], bool] = lambda: True
    ) -> T:
        """Read from the session with `job`, at this revision and while no edit is under way."""
        return await self.quick.run(lambda: job(self._at(revision)), wanted)

    async def analyse(self, revision: int, job: Callable[[], T]) -> T:
        """Run a long job, and give it up as soon as the design changes."""
        return await self.slow.run(job, lambda: self.session.revision == revision)

    def _at(self, revision: int) -> Session:
        if revision != self.session.revision:
            raise Superseded
        return self.session

    def interrupt(self) -> None:
        """Have every job give up at its next step, and do not wait for that."""
        self.quick.open = self.slow.open = False

    def close(self) -> None:
        """Stop all work."""
        for session in self.sessions.values():
            if session.optimisation:
                session.optimisation.cancel(wait=10)
        self.quick.close()
        self.slow.close()
