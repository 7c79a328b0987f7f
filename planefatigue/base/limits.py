"""Size limits. Larger input is refused before it uses memory. docs/formats.md lists the limits."""

from planefatigue.base.errors import InputError

HOLES = 2_000
CORNERS = 5_000
ELEMENTS = 500_000
FORCES = 100  # names
ELEMENT_LOADS = 10_000_000  # elements times unit loads
STATE_LOADS = 200_000_000  # states times unit loads
STATES = 20_000_000
PIN_STATES = 100
VARIANTS = 100_000
ENTITIES = 100_000
TABLE_BYTES = 1_000_000_000
DRAWING_BYTES = 100_000_000
TOML_BYTES = 5_000_000
MAGNITUDE = 1e12


class TooLarge(InputError):
    """An input is past one of these limits."""


def check(count: float, limit: int, what: str, mend: str) -> None:
    """Refuse a count above its limit."""
    if count > limit:
        raise TooLarge(f"{count:,.0f} {what} are more than the limit of {limit:,}. {mend}")
