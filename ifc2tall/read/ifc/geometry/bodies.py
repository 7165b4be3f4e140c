"""Reads a product's solids in world coordinates: prisms where it is extruded, and triangle meshes otherwise."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.ifc_file import IfcSource, Numbers
from ifc2tall.model.source.physical import Body, Mesh, Prism
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.curves import CurveReader
from ifc2tall.read.ifc.geometry.extrusions import Extrusion, place_all_extrusions, place_extrusion
from ifc2tall.read.ifc.geometry.faces import loft, triangulate_item
from ifc2tall.read.ifc.geometry.kernel import GeometryKernel
from ifc2tall.read.ifc.geometry.measures import coincide, encloses
from ifc2tall.read.ifc.geometry.placements import IDENTITY, PlacementReader, unit_vector
from ifc2tall.read.ifc.geometry.profiles import ProfileReader
from ifc2tall.read.ifc.geometry.representations import PlacedItem, RepresentationReader
from ifc2tall.read.ifc.parse.entities import (
    MALFORMED_DATA_ERRORS,
    Entity,
    NeedsKernelError,
    ShapeError,
    entity_label,
    text_of,
)
from ifc2tall.read.ifc.parse.entity_graph import EntityGraph

# Positions of a product's attributes.
_OBJECT_PLACEMENT = 5
_REPRESENTATION = 6


class ProductShape(NamedTuple):
    """The solids of a product: its bodies, less its openings."""

    bodies: tuple[Body, ...] = ()
    openings: tuple[Prism, ...] = ()  # those that are not cut out of the bodies
    has_uncut_opening: bool = False  # some opening is neither cut out nor listed, because its geometry failed


class BodyReader:
    """Reads the solids of the products of one file, and builds each distinct solid once.

    Attributes:
        preloaded: By product id, the prisms that `preload_extrusions` built. No openings are cut from them.
        products_with_faulty_body: The ids of the products of which one Body representation among several failed.
    """

    def __init__(self, source: IfcSource, graph: EntityGraph | None) -> None:
        self.name = source.name
        self.metres = source.units.get("LENGTHUNIT", 1.0)  # per unit of length of the file
        self.placements = PlacementReader(source.name, self.metres)
        self.representations = RepresentationReader(self.placements)
        self.profiles = ProfileReader(CurveReader(self.placements, source.units.get("PLANEANGLEUNIT")))
        self.kernel = GeometryKernel(source.name, self.metres)
        self.preloaded: dict[int, tuple[Prism, ...]] = {}
        self.products_with_faulty_body: set[int] = set()
        self._graph = graph
        self._solid_count = 0
        self._solids_by_item: dict[Hashable, Sequence[Extrusion | Mesh]] = {}

    def preload_extrusions(self, product_ids: Numbers) -> None:
        """Build the prisms of all products that consist of sound extrusions, in one array operation.

        This only saves time. It passes over any other product, which `read_shape` reads and whose faults it reports.
        """
        graph = self._graph
        if not graph:
            return
        shape_ids = graph.follow_attribute(product_ids, "IfcProduct", _REPRESENTATION)
        has_shape = shape_ids > 0
        product_ids = product_ids[has_shape]
        distinct_ids, shape_of_product = graph.deduplicate(shape_ids[has_shape])
        use_counts = np.bincount(shape_of_product).tolist()

        distinct_shapes: list[list[Extrusion]] = []
        for shape_id, use_count in zip(distinct_ids, use_counts, strict=True):
            try:
                extrusions = self._product_extrusions(graph.entity(shape_id))
            except InputError:
                return
            except (ShapeError, NeedsKernelError, *MALFORMED_DATA_ERRORS):
                extrusions = []
            distinct_shapes.append(extrusions)
            self._count_solids(len(extrusions) * use_count)

        placement_ids = graph.follow_attribute(product_ids, "IfcProduct", _OBJECT_PLACEMENT)
        to_world = self.placements.world_matrices(placement_ids, graph)
        prisms = place_all_extrusions(distinct_shapes, shape_of_product, to_world)
        self.preloaded.update(zip(product_ids.tolist(), prisms, strict=True))

    def read_shape(self, product: Entity, openings: Sequence[Entity], keep_openings: bool) -> ProductShape:
        """Read a product's solids, and cut its openings out of them.

        Args:
            product: The IfcProduct.
            openings: The opening elements that go through it.
            keep_openings: If the bodies and the openings are all prisms, list the openings and do not cut them.

        Raises:
            ShapeError: If the product's own geometry is faulty. Malformed data raises one of MALFORMED.
        """
        preloaded = self.preloaded.get(product.id())
        if preloaded and not openings:
            return ProductShape(preloaded)
        representations = self._body_representations(product)
        items = [item for _, own_items in representations for item in own_items]
        if not items:
            return ProductShape()
        to_world = self.placements.world(product.get_argument(_OBJECT_PLACEMENT))
        if not openings:
            return ProductShape(self._place_items(items, to_world))

        voids, has_faulty_opening = self._read_openings(openings)
        prism_voids = tuple(void for void in voids if isinstance(void, Prism))
        has_mesh_void = len(prism_voids) < len(voids)
        if not voids or (keep_openings and _are_extrusions(items) and not has_mesh_void):
            bodies = preloaded or self._place_items(items, to_world)
            if not voids or all(isinstance(body, Prism) for body in bodies):
                return ProductShape(bodies, prism_voids, has_faulty_opening)
        if any(item.is_a() == "IfcExtrudedAreaSolidTapered" for item, _ in items) and not has_mesh_void:
            # The kernel would close the ends of a tapered I or tube wrongly.
            return ProductShape(self._place_items(items, to_world), prism_voids, has_faulty_opening)
        try:
            meshes = tuple(self._cut_openings(product, one, openings, to_world) for one, _ in representations)
        except (ShapeError, *MALFORMED_DATA_ERRORS):
            bodies = preloaded or self._place_items(items, to_world)
            return ProductShape(bodies, prism_voids, has_faulty_opening or has_mesh_void)
        return ProductShape(meshes, (), has_faulty_opening)

    def with_listed_openings(self, bodies: Sequence[Body], openings: Sequence[Entity]) -> ProductShape:
        """Return the shape of these solids with the extruded openings listed. Any other opening stays uncut."""
        voids, has_faulty_opening = self._read_openings(openings)
        prism_voids = tuple(void for void in voids if isinstance(void, Prism))
        return ProductShape(tuple(bodies), prism_voids, has_faulty_opening or len(prism_voids) < len(voids))

    def solids_by_item(self, product: Entity) -> list[tuple[Entity, tuple[Body, ...]]]:
        """Return each item of a product's body with its solids in world coordinates. No openings are cut."""
        to_world = self.placements.world(product.get_argument(_OBJECT_PLACEMENT))
        items = [item for _, own_items in self._body_representations(product) for item in own_items]
        return [(item, self._place_items([(item, matrix)], to_world)) for item, matrix in items]

    def _body_representations(self, product: Entity) -> list[tuple[Entity, list[PlacedItem]]]:
        """Return the representations that together are a product's body, with their items.

        Several in one place show the same matter in different ways. Then the first counts, unless it is a mere piece
        of a later one.
        """
        representations = self.representations.find_bodies(product.get_argument(_REPRESENTATION))
        if len(representations) < 2:
            return representations
        kept: list[tuple[Entity, list[PlacedItem]]] = []
        kept_solids: list[tuple[Body, ...]] = []
        for representation, items in representations:
            try:
                solids = self._place_items(items, IDENTITY)
            except (ShapeError, *MALFORMED_DATA_ERRORS):
                self.products_with_faulty_body.add(product.id())
                continue
            if any(coincide(earlier, solids) and encloses(earlier, solids) for earlier in kept_solids):
                continue
            is_piece = [coincide(earlier, solids) and encloses(solids, earlier) for earlier in kept_solids]
            kept = [one for one, piece in zip(kept, is_piece, strict=True) if not piece]
            kept_solids = [one for one, piece in zip(kept_solids, is_piece, strict=True) if not piece]
            kept.append((representation, items))
            kept_solids.append(solids)
        return kept or representations[:1]

    def _read_openings(self, openings: Sequence[Entity]) -> tuple[list[Body], bool]:
        """Return the solids of the sound openings, and whether any opening is faulty."""
        voids: list[Body] = []
        has_faulty_opening = False
        for opening in openings:
            try:
                voids += self.read_shape(opening, (), keep_openings=False).bodies
            except (ShapeError, *MALFORMED_DATA_ERRORS):
                has_faulty_opening = True
        return voids, has_faulty_opening

    def _cut_openings(
        self, product: Entity, representation: Entity, openings: Sequence[Entity], to_world: Floats
    ) -> Mesh:
        """Have the geometry kernel cut a product's openings, and return the result in world coordinates."""
        to_product = np.linalg.inv(to_world)
        placed_openings = []
        for opening in openings:
            opening_to_world = self.placements.world(opening.get_argument(_OBJECT_PLACEMENT))
            placed_openings.append((opening, to_product @ opening_to_world))
        mesh = self.kernel.mesh_product(product, representation, placed_openings)
        return _transform_mesh(mesh, to_world)

    def _count_solids(self, count: int) -> None:
        """Add to the file's count of solids, and raise InputError once it exceeds the limit."""
        self._solid_count += count
        if self._solid_count > limits.MAX_SOLIDS_PER_FILE:
            raise InputError(
                f"{self.name} has more than {limits.MAX_SOLIDS_PER_FILE:,} solids, which is the limit. "
                "Export the structure of one building alone."
            )

    def _place_items(self, items: list[PlacedItem], to_world: Floats) -> tuple[Body, ...]:
        """Return the solids of a product's representation items in world coordinates."""
        self._count_solids(len(items))
        bodies: list[Body] = []
        for item, to_product in items:
            matrix = to_world if to_product is IDENTITY else to_world @ to_product
            for solid in self._item_solids(item):
                if isinstance(solid, Mesh):
                    bodies.append(_transform_mesh(solid, matrix))
                else:
                    bodies += place_extrusion(solid, matrix, self.profiles)
        return tuple(bodies)

    def _item_solids(self, item: Entity) -> Sequence[Extrusion | Mesh]:
        """Return the solids of a representation item in its own coordinates. Identical items share them."""
        key = self._graph.cache_key(item.id()) if self._graph else item.id()
        if key not in self._solids_by_item:
            try:
                if item.is_a() == "IfcExtrudedAreaSolid":
                    self._solids_by_item[key] = self._read_extrusions(item)
                elif item.is_a() == "IfcExtrudedAreaSolidTapered":
                    self._solids_by_item[key] = self._read_tapered(item)
                else:
                    self._solids_by_item[key] = [triangulate_item(item, self.metres)]
            except NeedsKernelError:
                self._solids_by_item[key] = [self.kernel.mesh_item(item)]
        return self._solids_by_item[key]

    def _product_extrusions(self, product_shape: Entity) -> list[Extrusion]:
        """Return the extrusions of a product's body in its coordinates, or none if the body holds anything else."""
        representations = self.representations.find_bodies(product_shape)
        if len(representations) != 1:
            return []
        _, items = representations[0]
        if not _are_extrusions(items):
            return []
        extrusions = []
        for item, to_product in items:
            extrusions += self._read_extrusions(item, to_product)
        return extrusions

    def _read_extrusions(self, item: Entity, transform: Floats = IDENTITY) -> list[Extrusion]:
        """Read an IfcExtrudedAreaSolid as one extrusion for each polygon of its profile, under a transform."""
        profile = item.get_argument(0)  # SweptArea
        position = self.placements.frame(item.get_argument(1))
        direction = unit_vector(item.get_argument(2).get_argument(0))
        depth = item.get_argument(3) * self.metres
        if abs(direction[2] * depth) < 1e-9:
            raise ShapeError(f"{entity_label(item)} has no depth")
        if transform is not IDENTITY:
            position = transform @ position
        profile_name = text_of(profile.get_argument(1))
        extrusions = []
        for polygon, polygon_placement in self.profiles.polygons(profile):
            matrix = polygon_placement.copy()
            matrix[:3, 2] = [depth * component for component in direction]
            extrusions.append(Extrusion(polygon, position @ matrix, profile_name))
        return extrusions

    def _read_tapered(self, item: Entity) -> list[Mesh]:
        """Read an IfcExtrudedAreaSolidTapered. The kernel would close the ends of an I or a tube wrongly.

        Raises:
            NeedsKernelError: If the corners of its two profiles do not correspond.
        """
        starts = self._read_extrusions(item)
        ends = self.profiles.polygons(item.EndSweptArea)
        if len(starts) != len(ends):
            raise NeedsKernelError
        position = self.placements.frame(item.get_argument(1))
        meshes = []
        for start, (end_profile, end_placement) in zip(starts, ends, strict=True):
            sweep = start.matrix[:3, 2]
            start_rings = _rings_in_space(start.profile, start.matrix)
            end_rings = [ring + sweep for ring in _rings_in_space(end_profile, position @ end_placement)]
            if list(map(len, start_rings)) != list(map(len, end_rings)):
                raise NeedsKernelError
            meshes.append(loft(start_rings, end_rings))
        return meshes


def _rings_in_space(profile: shapely.Polygon, matrix: Floats) -> list[Floats]:
    """Return the corners of a profile's outer ring, anticlockwise, and of its holes, under a 4 x 4 matrix."""
    rings = shapely.get_rings(shapely.orient_polygons(profile))
    return [shapely.get_coordinates(ring)[:-1] @ matrix[:3, :2].T + matrix[:3, 3] for ring in rings]


def _are_extrusions(items: list[PlacedItem]) -> bool:
    """Return whether all items are plain extrusions. Tapered ones, a subtype, are not."""
    return all(item.is_a() == "IfcExtrudedAreaSolid" for item, _ in items)


def _transform_mesh(mesh: Mesh, matrix: Floats) -> Mesh:
    """Apply a 4 x 4 matrix to a mesh. If it mirrors, the triangles are reversed so that they still face outwards."""
    linear = matrix[:3, :3]
    vertices = mesh.vertices @ linear.T + matrix[:3, 3]
    if not np.abs(vertices).max() < limits.MAX_COORDINATE_M:  # also true of NaN
        raise ShapeError("its place or size is out of all range")
    is_mirrored = np.linalg.det(linear) < 0
    return Mesh(vertices, mesh.triangles[:, ::-1] if is_mirrored else mesh.triangles)
