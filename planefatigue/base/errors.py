"""planefatigue's two kinds of error, its warning, and helpers that word their messages."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input is wrong. The message says where the error is, and how to fix it."""


class ComputationError(RuntimeError):
    """The input is valid, but meshing, a solver or a root finder failed on it."""


class FatigueWarning(UserWarning):
    """A result needs a second look, mostly because a method is outside its range."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file, line or key in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(f"{place}: "):
            raise
        raise InputError(f"{place}: {error}") from None


@contextmanager
def in_bay(name: str | None) -> Iterator[None]:
    """Put the name of a frame's bay in front of any error. A lone panel has no such name."""
    try:
        yield
    except (InputError, ComputationError) as error:
        if name is None or str(error).startswith(f"bay {name}: "):
            raise
        kind = InputError if isinstance(error, InputError) else ComputationError
        raise kind(f"bay {name}: {error}") from None


def choose_from(word: str, known: Iterable[str]) -> str:
    """Write the advice for an unknown name: suggest a similar name, or list the known ones."""
    names = {name.lower(): name for name in known}
    near = difflib.get_close_matches(word.lower(), names, n=1)
    if near:
        return f"Did you mean '{names[near[0]]}'?"
    return f"Choose from: {listed(names.values())}." if names else "None is defined."


def listed(names: Iterable[object], most: int = 16) -> str:
    """Join names with commas. Names beyond the first `most` are only counted."""
    words = [str(name) for name in names]
    more = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more


def announce(messages: Iterable[str], depth: int = 1) -> None:
    """Raise a result's warnings as Python warnings, so that a script cannot miss them."""
    for message in messages:
        warnings.warn(message, FatigueWarning, stacklevel=2 + depth)


@contextmanager
def quietly() -> Iterator[None]:
    """Suppress each `FatigueWarning` in the block, for a caller that shows the warnings itself."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FatigueWarning)
        yield
