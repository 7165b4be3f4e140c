"""Vertices, edges and faces in world coordinates, and the structural items that they place."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building
from ifc2tall.write.ifc.columns import Part, Texts, sets_of
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.rounding import to_world


class TopologyWriter:
    def __init__(self, records: Records, context: str | None, building: Building, length_unit: float) -> None:
        self._records = records
        self._building = building
        self._length_unit = length_unit
        self._axes = records.add("IFCAXIS2PLACEMENT3D", f"{records.shared('IFCCARTESIANPOINT', '(0.0,0.0,0.0)')},$,$")
        self._context = context or records.add(
            "IFCGEOMETRICREPRESENTATIONCONTEXT", f"$,'Model',3,1.E-05,{self._axes},$"
        )

    def coordinates(self, local_points: ArrayLike) -> Floats:
        """Points as the file gives them: in world coordinates and its length unit."""
        return np.round(to_world(self._building, local_points) / self._length_unit, 9) + 0.0

    def vertices(self, local_points: Floats) -> Texts:
        """A vertex for each point. Those at one place stay apart, since joints there need not be joined."""
        return self._records.add_all("IFCVERTEXPOINT", self._points(local_points))

    def direction(self, ratios: str) -> str:
        return self._records.shared("IFCDIRECTION", f"({ratios})")

    def directions(self, vectors: Floats) -> Texts:
        return self._records.shared_all("IFCDIRECTION", (vectors,))

    def edges(self, starts: Texts, ends: Texts) -> Texts:
        return self._records.add_all("IFCEDGE", starts, ends)

    def loops(self, vertices: Texts, sizes: Sequence[int]) -> Texts:
        """A closed loop through each run of the vertices."""
        following, ends = np.arange(1, len(vertices) + 1), np.cumsum(sizes, dtype=np.int64)
        following[ends - 1] -= np.array(sizes, dtype=np.int64)
        sides = self._records.add_all("IFCORIENTEDEDGE", "*,*", self.edges(vertices, vertices[following]), ".T.")
        return self._records.add_all("IFCEDGELOOP", sets_of(sides, sizes))

    def faces(self, loops: Texts, sizes: Sequence[int], origins: Floats, z_axes: Part, x_axes: Part) -> Texts:
        """A plane face for each run of the loops, which are its outline and its holes."""
        add_all = self._records.add_all
        kinds = ["IFCFACEBOUND" if hole else "IFCFACEOUTERBOUND" for size in sizes for hole in range(size)]
        bounds = sets_of(add_all(kinds, loops, ".T."), sizes)
        planes = add_all("IFCPLANE", add_all("IFCAXIS2PLACEMENT3D", self._points(origins), z_axes, x_axes))
        return add_all("IFCFACESURFACE", bounds, planes, ".T.")

    def placement(self) -> str:
        """The world's axes."""
        return self._records.shared("IFCLOCALPLACEMENT", f"$,{self._axes}")

    def placements(self, number: int) -> Part:
        """All items share one, except in IFC2X3, which forbids that."""
        if self._records.ifc2x3:
            return self._records.add_all("IFCLOCALPLACEMENT", "$", np.full(number, self._axes.encode()))
        return self.placement()

    def representations(self, kind: str, items: Texts) -> Texts:
        return self._records.add_all("IFCTOPOLOGYREPRESENTATION", self._context, f"'Reference','{kind}'", (items,))

    def placed(self, kind: str, items: Texts) -> tuple[Part, Texts]:
        """The attributes ObjectPlacement and Representation of products that are one "Vertex", "Edge" or "Face"."""
        shapes = self._records.add_all("IFCPRODUCTDEFINITIONSHAPE", "$,$", (self.representations(kind, items),))
        return self.placements(len(items)), shapes

    def _points(self, local_points: Floats) -> Texts:
        return self._records.shared_all("IFCCARTESIANPOINT", (self.coordinates(local_points.reshape(-1, 3)),))
