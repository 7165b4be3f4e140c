"""A product's solids in world coordinates: prisms where it is extruded, and meshes otherwise."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.ifc_file import IfcSource, Numbers
from ifc2tall.model.source.physical import Body, Mesh, Prism
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.curves import Curves
from ifc2tall.read.ifc.geometry.extrusions import Extrusion, prisms_of, prisms_of_all
from ifc2tall.read.ifc.geometry.faces import mesh_of
from ifc2tall.read.ifc.geometry.kernel import Kernel
from ifc2tall.read.ifc.geometry.placements import IDENTITY, Placements, unit_vector
from ifc2tall.read.ifc.geometry.profiles import Profiles
from ifc2tall.read.ifc.geometry.representations import Item, Representations
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, NeedsKernelError, ShapeError, place, text_of
from ifc2tall.read.ifc.parse.entity_graph import EntityGraph


class Shape(NamedTuple):
    bodies: tuple[Body, ...] = ()
    openings: tuple[Prism, ...] = ()
    uncut: bool = False  # some opening could not be taken out


class Bodies:
    def __init__(self, source: IfcSource, graph: EntityGraph | None) -> None:
        self.name = source.name
        self.metres = source.units.get("LENGTHUNIT", 1.0)
        self.placements = Placements(source.name, self.metres)
        self.representations = Representations(self.placements)
        self.profiles = Profiles(Curves(self.placements, source.units.get("PLANEANGLEUNIT")))
        self.kernel = Kernel(source.name, self.metres)
        self.extruded: dict[int, tuple[Prism, ...]] = {}  # by the product's number, before any openings are cut
        self._graph = graph
        self._count = 0
        self._solids: dict[Hashable, Sequence[Extrusion | Mesh]] = {}

    def extrude(self, products: Numbers) -> None:
        """Reads ahead, all together, those that are soundly extruded. `shape` reads the rest, and tells any fault."""
        if not (graph := self._graph):
            return
        shapes = graph.referred(products, "IfcProduct", 6)
        products, shapes = products[shapes > 0], shapes[shapes > 0]
        firsts, kind_of = graph.deduplicate(shapes)
        kinds: list[list[Extrusion]] = [[] for _ in firsts]
        for kind, uses in enumerate(np.bincount(kind_of).tolist()):
            try:
                kinds[kind] = self._all_extrusions(graph.entity(firsts[kind]))
            except InputError:
                return
            except (ShapeError, NeedsKernelError, *MALFORMED):
                continue
            self._count_in(len(kinds[kind]) * uses)
        worlds = self.placements.worlds(graph.referred(products, "IfcProduct", 5), graph)
        self.extruded.update(zip(products.tolist(), prisms_of_all(kinds, kind_of, worlds), strict=True))

    def shape(self, product: Entity, openings: Sequence[Entity], keeps_openings: bool) -> Shape:
        """With `keeps_openings`, prisms that are openings in prisms are handed on instead of being cut."""
        extruded = self.extruded.get(product.id())
        if extruded and not openings:
            return Shape(extruded)
        representation, items = self.representations.body(product.get_argument(6))
        if not items:
            return Shape()
        world = self.placements.world(product.get_argument(5))
        if not openings:
            return Shape(self._placed(items, world))
        holes, lost = self._holes(openings)
        prisms = tuple(hole for hole in holes if isinstance(hole, Prism))
        if not holes or (keeps_openings and _are_extruded(items) and len(prisms) == len(holes)):
            bodies = extruded or self._placed(items, world)
            if not holes or all(isinstance(body, Prism) for body in bodies):
                return Shape(bodies, prisms, lost)
        try:
            inverse = np.linalg.inv(world)
            placed = [(opening, inverse @ self.placements.world(opening.get_argument(5))) for opening in openings]
            return Shape((_moved(self.kernel.cut(product, representation, placed), world),), uncut=lost)
        except (ShapeError, *MALFORMED):
            return Shape(extruded or self._placed(items, world), prisms, lost or len(prisms) < len(holes))

    def _holes(self, openings: Sequence[Entity]) -> tuple[list[Body], bool]:
        holes: list[Body] = []
        lost = False
        for opening in openings:
            try:
                holes += self.shape(opening, (), False).bodies
            except (ShapeError, *MALFORMED):
                lost = True
        return holes, lost

    def _count_in(self, solids: int) -> None:
        self._count += solids
        if self._count > limits.MOST_SOLIDS_IN_ALL:
            raise InputError(
                f"{self.name} has more than {limits.MOST_SOLIDS_IN_ALL:,} solids, which is the limit. "
                "Export the structure of one building alone."
            )

    def _placed(self, items: list[Item], world: Floats) -> tuple[Body, ...]:
        self._count_in(len(items))
        bodies: list[Body] = []
        for item, matrix in items:
            whole = world if matrix is IDENTITY else world @ matrix
            for solid in self._solids_of(item):
                bodies += [_moved(solid, whole)] if isinstance(solid, Mesh) else prisms_of(solid, whole, self.profiles)
        return tuple(bodies)

    def _solids_of(self, item: Entity) -> Sequence[Extrusion | Mesh]:
        kind = self._graph.kind(item.id()) if self._graph else item.id()
        if kind not in self._solids:
            try:
                is_extruded = item.is_a() == "IfcExtrudedAreaSolid"
                self._solids[kind] = self._extrusions(item) if is_extruded else [mesh_of(item, self.metres)]
            except NeedsKernelError:
                self._solids[kind] = [self.kernel.item(item)]
        return self._solids[kind]

    def _all_extrusions(self, shapes: Entity) -> list[Extrusion]:
        """In the product's coordinates. Empty if it holds anything else."""
        _, items = self.representations.body(shapes)
        if not _are_extruded(items):
            return []
        return [one for item, matrix in items for one in self._extrusions(item, matrix)]

    def _extrusions(self, item: Entity, within: Floats = IDENTITY) -> list[Extrusion]:
        profile, position = item.get_argument(0), self.placements.frame(item.get_argument(1))
        direction, depth = unit_vector(item.get_argument(2).get_argument(0)), item.get_argument(3) * self.metres
        if abs(direction[2] * depth) < 1e-9:
            raise ShapeError(f"{place(item)} has no depth")
        position = position if within is IDENTITY else within @ position
        name, found = text_of(profile.get_argument(1)), []
        for polygon, matrix in self.profiles.areas(profile):
            columns = matrix.copy()
            columns[:3, 2] = [depth * part for part in direction]
            found.append(Extrusion(polygon, position @ columns, name))
        return found


def _are_extruded(items: list[Item]) -> bool:
    return all(item.is_a() == "IfcExtrudedAreaSolid" for item, _ in items)


def _moved(mesh: Mesh, matrix: Floats) -> Mesh:
    vertices = mesh.vertices @ matrix[:3, :3].T + matrix[:3, 3]
    if not np.abs(vertices).max() < limits.FARTHEST:
        raise ShapeError("its place or size is out of all range")
    return Mesh(vertices, mesh.triangles[:, ::-1] if np.linalg.det(matrix[:3, :3]) < 0 else mesh.triangles)
