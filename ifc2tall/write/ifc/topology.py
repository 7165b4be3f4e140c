"""Write the vertices, edges and faces that give the structural items their shape, in world coordinates."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building
from ifc2tall.write.ifc.columns import Field, Texts
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.texts import sets_of
from ifc2tall.write.rounding import to_world


class TopologyWriter:
    """Adds topology to the records. Its methods take points in local coordinates, in m, and return references."""

    def __init__(self, records: Records, context: str | None, building: Building, length_unit: float) -> None:
        """`context` refers to the file's representation context, if it has one. `length_unit` is the file's, in m."""
        self._records = records
        self._building = building
        self._length_unit = length_unit
        origin = records.add_shared("IFCCARTESIANPOINT", "(0.0,0.0,0.0)")
        self._world_axes = records.add("IFCAXIS2PLACEMENT3D", f"{origin},$,$")
        if context is None:
            context = records.add("IFCGEOMETRICREPRESENTATIONCONTEXT", f"$,'Model',3,1.E-05,{self._world_axes},$")
        self._context = context

    def coordinates(self, local_points: ArrayLike) -> Floats:
        """Return points as the file gives them: in world coordinates and its length unit."""
        return np.round(to_world(self._building, local_points) / self._length_unit, 9) + 0.0

    def vertices(self, local_points: Floats) -> Texts:
        """Add a vertex for each point. Those at one place stay apart, since joints there need not be joined."""
        return self._records.add_all("IFCVERTEXPOINT", self._points(local_points))

    def direction(self, ratios: str) -> str:
        """Return the shared IfcDirection with these ratios, such as "0.0,0.0,1.0"."""
        return self._records.add_shared("IFCDIRECTION", f"({ratios})")

    def directions(self, vectors: Floats) -> Texts:
        """Return a shared IfcDirection for each row of `vectors`."""
        return self._records.add_shared_all("IFCDIRECTION", (vectors,))

    def edges(self, starts: Texts, ends: Texts) -> Texts:
        """Add a straight edge between each pair of vertices."""
        return self._records.add_all("IFCEDGE", starts, ends)

    def loops(self, vertices: Texts, sizes: Sequence[int]) -> Texts:
        """Cut the vertices into consecutive groups of these sizes, and add a closed loop of edges through each."""
        next_vertex = np.arange(1, len(vertices) + 1)
        last_of_loop = np.cumsum(sizes, dtype=np.int64) - 1
        next_vertex[last_of_loop] -= np.array(sizes, dtype=np.int64)
        edges = self.edges(vertices, vertices[next_vertex])
        oriented_edges = self._records.add_all("IFCORIENTEDEDGE", "*,*", edges, ".T.")
        return self._records.add_all("IFCEDGELOOP", sets_of(oriented_edges, sizes))

    def faces(self, loops: Texts, sizes: Sequence[int], origins: Floats, z_axes: Field, x_axes: Field) -> Texts:
        """Cut the loops into consecutive groups of these sizes, each an outline and its holes, and add a face for each.

        The origins, (faces, 3), and the directions `z_axes` and `x_axes` place the faces' planes.
        """
        records = self._records
        bound_classes = []
        for size in sizes:
            bound_classes.append("IFCFACEOUTERBOUND")
            bound_classes += ["IFCFACEBOUND"] * (size - 1)
        bounds = records.add_all(bound_classes, loops, ".T.")
        positions = records.add_all("IFCAXIS2PLACEMENT3D", self._points(origins), z_axes, x_axes)
        planes = records.add_all("IFCPLANE", positions)
        return records.add_all("IFCFACESURFACE", sets_of(bounds, sizes), planes, ".T.")

    def world_placement(self) -> str:
        """Return the shared IfcLocalPlacement on the world's axes."""
        return self._records.add_shared("IFCLOCALPLACEMENT", f"$,{self._world_axes}")

    def representations(self, kind: str, items: Texts) -> Texts:
        """Add a topology representation of each item, whose kind is "Vertex", "Edge" or "Face"."""
        return self._records.add_all("IFCTOPOLOGYREPRESENTATION", self._context, f"'Reference','{kind}'", (items,))

    def place_products(self, kind: str, items: Texts) -> tuple[Field, Texts]:
        """Return the attributes ObjectPlacement and Representation of products that are each one of the items."""
        representations = self.representations(kind, items)
        shapes = self._records.add_all("IFCPRODUCTDEFINITIONSHAPE", "$,$", (representations,))
        if not self._records.ifc2x3:
            return self.world_placement(), shapes
        # IFC2X3 forbids products to share a placement.
        world_axes = np.full(len(items), self._world_axes.encode())
        return self._records.add_all("IFCLOCALPLACEMENT", "$", world_axes), shapes

    def _points(self, local_points: Floats) -> Texts:
        """Return a shared IfcCartesianPoint for each point."""
        coordinates = self.coordinates(local_points.reshape(-1, 3))
        return self._records.add_shared_all("IFCCARTESIANPOINT", (coordinates,))
