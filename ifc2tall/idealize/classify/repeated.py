"""Copy the parts of an element for its shifted copies. Most members are such copies, and need not be measured."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import shapely
from shapely import Geometry

from ifc2tall.common.geometry import XY, XYZ
from ifc2tall.idealize.parts import LinearPart, Parts, SlabPart, Wall
from ifc2tall.model.source.physical import Element

GeometryT = TypeVar("GeometryT", bound=Geometry)


@dataclass(eq=False, slots=True)
class Prototype:
    """The first of some identical elements: the point by which it is placed, and the parts that it has become."""

    origin: XYZ
    members: list[LinearPart]
    walls: list[Wall]
    slabs: list[SlabPart]
    _footprints: dict[tuple[LinearPart | SlabPart, float, float], Any] = field(default_factory=dict)

    def copy_to(self, origin: XYZ, element: Element, parts: Parts) -> None:
        """Add to `parts` those of an identical element that is placed at `origin`."""
        dx = origin[0] - self.origin[0]
        dy = origin[1] - self.origin[1]
        dz = origin[2] - self.origin[2]
        for member in self.members:
            footprint = self._footprint(member, dx, dy)
            parts.frame_members.append(member.translate((dx, dy, dz), footprint, element))
        for wall in self.walls:
            x0, y0 = wall.shape.start
            x1, y1 = wall.shape.end
            face = _translate(wall.shape.face, (0.0, dz))
            wall_shape = replace(wall.shape, start=(x0 + dx, y0 + dy), end=(x1 + dx, y1 + dy), face=face)
            parts.walls.append(replace(wall, element=element, shape=wall_shape))
        for slab in self.slabs:
            outline = self._footprint(slab, dx, dy)
            slab_shape = replace(slab.shape, outline=outline, bottom=slab.bottom + dz, top=slab.top + dz)
            parts.slabs.append(replace(slab, element=element, shape=slab_shape))

    def _footprint(self, part: LinearPart | SlabPart, dx: float, dy: float) -> Any:
        """Return a part's footprint moved in plan.

        Copies that lie over each other share one object, so that the contact search examines it once.
        """
        key = part, dx, dy
        footprint = self._footprints.get(key)
        if footprint is None:
            footprint = _translate(part.footprint, (dx, dy))
            self._footprints[key] = footprint
        return footprint


def _translate(shape: GeometryT, shift: XY) -> GeometryT:
    """Return a shape moved in its plane, which is the same object if the shift is zero."""
    if not any(shift):
        return shape
    return shapely.transform(shape, lambda points: np.add(points, shift))
