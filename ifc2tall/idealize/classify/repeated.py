"""Most members are shifted copies of a few. One of each kind is measured and judged for all."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import shapely
from shapely import Geometry

from ifc2tall.common.geometry import XY, XYZ
from ifc2tall.idealize.parts import LinearPart, Parts, SlabPart, Wall
from ifc2tall.model.source.physical import Element

Shape = TypeVar("Shape", bound=Geometry)


@dataclass(eq=False, slots=True)
class Original:
    """Where the first element of a kind lies, and what it has become."""

    at: XYZ
    sticks: list[LinearPart]
    walls: list[Wall]
    plates: list[SlabPart]
    _footprints: dict[tuple[LinearPart | SlabPart, float, float], Any] = field(default_factory=dict)

    def copy_to(self, at: XYZ, element: Element, parts: Parts) -> None:
        """Add the parts of an element that is alike."""
        dx, dy, dz = shift = at[0] - self.at[0], at[1] - self.at[1], at[2] - self.at[2]
        for stick in self.sticks:
            parts.sticks.append(stick.shifted(shift, self._footprint(stick, dx, dy), element))
        for wall in self.walls:
            start, end = ((x + dx, y + dy) for x, y in (wall.shape.start, wall.shape.end))
            standing = replace(wall.shape, start=start, end=end, face=_shifted(wall.shape.face, (0.0, dz)))
            parts.walls.append(replace(wall, element=element, shape=standing))
        for plate in self.plates:
            outline = self._footprint(plate, dx, dy)
            lying = replace(plate.shape, outline=outline, bottom=plate.bottom + dz, top=plate.top + dz)
            parts.plates.append(replace(plate, element=element, shape=lying))

    def _footprint(self, part: LinearPart | SlabPart, dx: float, dy: float) -> Any:
        """Copies that lie over each other share one, so that what touches it in plan is found once."""
        footprint = self._footprints.get((part, dx, dy))
        if footprint is None:
            footprint = self._footprints[part, dx, dy] = _shifted(part.footprint, (dx, dy))
        return footprint


def _shifted(shape: Shape, shift: XY) -> Shape:
    return shapely.transform(shape, lambda points: np.add(points, shift)) if any(shift) else shape
