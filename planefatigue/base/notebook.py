"""What panels and results share for notebooks: data frames, plots, HTML and lists by name.

Each class supplies plain data: its `rows` or its `plan`. pandas and matplotlib are imported only
when a user asks for a frame or a picture.
"""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, Protocol, TypeVar

from planefatigue.base.errors import InputError, choose_from
from planefatigue.base.plan import DamageLines, Notes, Plan

T = TypeVar("T")


class HasRows(Protocol):
    """A result, or a part of one, that can be written as a table."""

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows of the table, each as a dict by column name."""


def frame_of(table: HasRows) -> Any:
    """Return the rows of a table as a pandas data frame."""
    try:
        import pandas
    except ImportError:
        raise InputError("to_frame needs pandas. Install it: pip install pandas") from None
    return pandas.DataFrame(table.rows())


class Framed:
    """Gives `to_frame` to a class that has `rows`."""

    __slots__ = ()

    def to_frame(self: HasRows) -> Any:
        """Return the table as a pandas data frame, in mm and MPa."""
        return frame_of(self)


class Drawn:
    """Gives `plot` to a class that has a `plan`."""

    __slots__ = ()

    def plan(self) -> Plan:
        """Collect the shapes of the panel as plain arrays."""
        raise NotImplementedError

    def damage_lines(self) -> DamageLines | None:
        """Collect the damage along the edges. A panel that is not analysed has none."""
        return None

    def plot(self, ax: Any = None) -> Any:
        """Draw the plan of the panel. For a result, the edges are coloured by their damage.

        Args:
            ax: The matplotlib axes to draw on. By default, a new figure is made.

        Returns:
            The axes, with x and y in mm.
        """
        from planefatigue.base import drawing

        ax = drawing.axes_or_new(ax)
        drawing.draw_view(ax, self.plan(), self.damage_lines())
        return ax


def html_view(
    drawn: Drawn,
    notes: Notes,
    title: str,
    text: str = "",
    table: Sequence[Sequence[str]] = (),
    warnings: Sequence[str] = (),
) -> str:
    """Write the HTML that a notebook shows. The first row of `table` holds the column names."""
    from planefatigue.base import drawing

    parts = [f"<b>{escape(title)}</b>"]
    if text:
        parts.append(f"<br>{escape(text)}")
    if table:
        rows = [f"<tr>{_elements('th', table[0])}</tr>"]
        rows += [f"<tr>{_elements('td', row)}</tr>" for row in table[1:]]
        parts.append(f"<table>{''.join(rows)}</table>")
    if warnings:
        parts.append(f"<div><b>Warnings</b><ul>{_elements('li', warnings)}</ul></div>")
    picture = drawing.svg_address(
        lambda: drawing.view_figure(drawn.plan(), notes, drawn.damage_lines())
    )
    style = "width: 100%; background: white"
    parts.append(f'<img src="{picture}" alt="The plan of the panel" style="{style}">')
    return "\n".join(['<div style="max-width: 760px">', *parts, "</div>"])


def _elements(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


class ByName(tuple[T, ...], Framed):
    """A tuple of holes or edges, in which `["H1"]` finds one by its name."""

    __slots__ = ()

    def _named(self) -> dict[str, T]:
        return {str(getattr(item, "hole", getattr(item, "name", ""))): item for item in self}

    def __contains__(self, key: object) -> bool:
        return key in self._named() if isinstance(key, str) else super().__contains__(key)

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return super().__getitem__(key)
        if key not in (named := self._named()):
            raise InputError(f"nothing is named '{key}'. {choose_from(key, named)}")
        return named[key]

    def rows(self) -> list[dict[str, Any]]:
        """Return a row for each hole or hot spot, or for each point of each edge."""
        rows: list[dict[str, Any]] = []
        item: Any
        for item in self:
            rows += item.rows() if hasattr(item, "rows") else [item.record()]
        return rows
