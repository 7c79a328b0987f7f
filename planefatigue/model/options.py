"""The choices within the damage methods."""

from typing import Annotated

from pydantic import Field

from planefatigue.model.checked import Checked, Positive


class Options(Checked):
    """Choices within the methods. Each method records the ones that it uses."""

    surface_factor: Annotated[Positive, Field(le=2)] = 1.0
