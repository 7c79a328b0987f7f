"""The section that a geometry file gives to a stiffener."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from planefatigue.base.errors import InputError
from planefatigue.model.checked import Checked
from planefatigue.model.geometry.cross_section import CrossSection, Rectangle, held_by
from planefatigue.model.geometry.quantities import LENGTH, Quantity
from planefatigue.model.geometry.shapes import Length


class Section(Checked):
    """A stiffener that stands on the web: a stem, with or without a flange at its tip.

    Args:
        shape: "blade", which is the stem alone; "angle", with a flange to one side; or "tee".
        height: The whole height above the web's face, in mm.
        thickness: The thickness of the stem and of the flange, in mm.
        width: The whole width of the flange, in mm. A blade has none.
        face: "front" (+z), "back", or "both", which puts the whole section on each face.

    Raises:
        InputError: A key is wrong, or the sizes do not make that shape.
    """

    shape: Literal["blade", "angle", "tee"]
    height: Annotated[Length, Quantity("Height", LENGTH, varies=True)]
    thickness: Annotated[Length, Quantity("Thickness", LENGTH, varies=True)]
    width: Annotated[Length | None, Quantity("Width", LENGTH, varies=True, shown="if given")] = None
    face: Literal["front", "back", "both"] = "front"

    @model_validator(mode="after")
    def _has_that_shape(self) -> Self:
        if self.shape == "blade":
            if self.width:
                raise InputError('a blade has no width. Remove it, or choose "angle" or "tee".')
        elif not self.width:
            raise InputError(f"the shape '{self.shape}' needs the width of its flange. Add it.")
        elif min(self.width, self.height) <= self.thickness:
            raise InputError("the width and the height must be above the thickness. Raise them.")
        return self

    @property
    def area(self) -> float:
        """The area in mm², without the web."""
        return self.on_web(0).area

    def on_web(self, web: float) -> CrossSection:
        """Place the section on a web of this thickness. An angle's fibres are on either side."""
        front = self._on_front(web / 2)
        back = [part._replace(centre=part.centre.conjugate()) for part in front]
        parts = {"front": front, "back": back, "both": front + back}[self.face]
        section = CrossSection.of_rectangles(parts)
        mirrored = (-fibre.conjugate() for fibre in section.fibres)
        return section._replace(fibres=(*section.fibres, *mirrored), in_lip=1 if self.width else 0)

    def _on_front(self, root: float) -> list[Rectangle]:
        thickness = self.thickness
        if not self.width:
            return [Rectangle(1j * (root + self.height / 2), complex(thickness, self.height))]
        flats = 2 if self.shape == "tee" else 1
        overhang = (self.width - thickness) / flats
        held = held_by(overhang, self.height)
        stem = self.height - thickness
        aside = 0 if self.shape == "tee" else overhang / 2
        tip = complex(aside, root + stem + thickness / 2)
        return [
            Rectangle(1j * (root + stem / 2), complex(thickness, stem), held),
            Rectangle(tip, complex(self.width, thickness), flats=flats),
        ]
