"""The ways in which different programs export the same building."""

import math
from dataclasses import dataclass
from typing import Literal

from .description import Point


@dataclass(frozen=True)
class Dialect:
    """The conventions of one exporting program: schema, unit, kind of geometry, placement and detailing."""

    schema: Literal["IFC2X3", "IFC4", "IFC4X3"] = "IFC4"
    unit: float = 1.0  # the file's length unit in metres
    body: Literal["extruded", "mapped", "triangles"] = "extruded"
    origin: Point = (0.0, 0.0)  # m, the world coordinates of the description's origin
    turn: float = 0.0  # degrees, anticlockwise from the world's x axis to the description's
    beams_to_faces: bool = True  # otherwise they run from centre line to centre line
    under_slabs: bool = False  # columns and walls end under the slab, and braces at the columns' faces
    run_through: bool = False  # one element covers several storeys or spans
    clutter: bool = False  # storeys that are no floors, and partitions that bear no load
    data: Literal["properties", "names", "none"] = "properties"  # what the file says of materials

    def turned(self, x: float, y: float) -> Point:
        """Rotate a direction of the description into world axes."""
        angle = math.radians(self.turn)
        cos = math.cos(angle)
        sin = math.sin(angle)
        return x * cos - y * sin, x * sin + y * cos

    def placed(self, x: float, y: float) -> Point:
        """Transform a point of the description into world coordinates."""
        x, y = self.turned(x, y)
        return self.origin[0] + x, self.origin[1] + y


DIALECTS = {
    "clean": Dialect(),
    "site": Dialect(
        schema="IFC2X3",
        unit=0.001,
        body="mapped",
        origin=(512_340.0, 6_120_870.0),
        turn=34.0,
        run_through=True,
        clutter=True,
        data="names",
    ),
    "mesh": Dialect(unit=0.3048, body="triangles", data="none"),
    "ifc4x3": Dialect(schema="IFC4X3", origin=(-40.0, 25.0), turn=-12.0, beams_to_faces=False),
    "faces": Dialect(unit=0.001, under_slabs=True),
}
