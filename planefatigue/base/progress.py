"""Long work reports its progress, and a listener decides how to show it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

COMPILING = "Compiling (first run only)"
T = TypeVar("T")
Listener = Callable[[str, float, float], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the progress of the work inside to `listener(stage, done, total)`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell(stage: str, done: float, total: float) -> None:
    """Say that `done` of `total` steps of a stage are finished."""
    if listener := _listener.get():
        listener(stage, done, total)


def tracked(stage: str, items: Iterable[T], total: int) -> Iterator[T]:
    """Yield the items, and report progress after each one."""
    tell(stage, 0, total)
    for done, item in enumerate(items, 1):
        yield item
        tell(stage, done, total)


def step(stage: str, done: int, total: int) -> AbstractContextManager[None]:
    """Report all the work inside a block as one step of a stage, if that has several steps."""
    outer = _listener.get()
    if outer is None or total == 1:
        return nullcontext()
    outer(stage, done, total)
    return listening(lambda *news: outer(*news if news[0] == COMPILING else (stage, done, total)))


def quiet() -> AbstractContextManager[None]:
    """Report nothing of the work inside a block, except that it waits for the compiler."""
    outer = _listener.get()
    if outer is None:
        return nullcontext()
    return listening(lambda *news: outer(*news) if news[0] == COMPILING else None)


class Enough(Exception):
    """A listener raises this to end a search early. The best design so far is then confirmed."""
