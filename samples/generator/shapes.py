"""The geometry entities of an IFC file, each written shared_entity."""

from dataclasses import astuple
from typing import Any

import ifcopenshell
import shapely

from .description import Circle, IShape, Point, Point3, Rectangle, Section
from .dialects import Dialect
from .solids import UP, Solid
from .triangles import triangles

Entity = ifcopenshell.entity_instance


class Shapes:
    """Creates the geometry entities of an IFC file. Its methods take lengths in metres."""

    def __init__(self, file: ifcopenshell.file, dialect: Dialect) -> None:
        """Create the file's representation context, and its subcontext for bodies."""
        self.file = file
        self.dialect = dialect
        self._shared: dict[str, Entity] = {}
        self.context = self.shared_entity("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.axes())
        self.body = file.create_entity(
            "IfcGeometricRepresentationSubContext", "Body", "Model", ParentContext=self.context, TargetView="MODEL_VIEW"
        )

    def shared_entity(self, kind: str, *values: Any) -> Entity:
        """Return the entity of this class and these attributes, creating it only the first time."""
        key = f"{kind}{values}"
        if key not in self._shared:
            self._shared[key] = self.file.create_entity(kind, *values)
        return self._shared[key]

    def length(self, metres: float) -> float:
        """Convert a length to the file's unit, rounded so that every platform writes the same digits."""
        decimals = 4 if self.dialect.unit < 0.01 else 7
        return round(metres / self.dialect.unit, decimals) + 0.0  # adding zero turns -0.0 into 0.0

    def point(self, point: Point | Point3) -> Entity:
        """Return the IfcCartesianPoint at a point."""
        return self.shared_entity("IfcCartesianPoint", [self.length(value) for value in point])

    def direction(self, direction: Point3) -> Entity:
        """Return the IfcDirection of a unit vector."""
        return self.shared_entity("IfcDirection", [round(value, 12) + 0.0 for value in direction])

    def axes(self, origin: Point3 = (0, 0, 0), axis: Point3 = UP, across: Point3 = (1, 0, 0)) -> Entity:
        """Return the IfcAxis2Placement3D with z along `axis` and x along `across`."""
        return self.shared_entity(
            "IfcAxis2Placement3D", self.point(origin), self.direction(axis), self.direction(across)
        )

    def placement(self, parent: Entity | None, axes: Entity) -> Entity:
        """Create an IfcLocalPlacement, relative to the placement `parent` or else to the world."""
        return self.file.create_entity("IfcLocalPlacement", parent, axes)

    def shape(self, solid: Solid) -> Entity:
        """Create a solid's IfcProductDefinitionShape: an extrusion, a mapped extrusion or a mesh."""
        if self.dialect.body == "triangles":
            kind = "Tessellation"
            item = self._mesh(solid)
        else:
            profile = self._profile(solid.profile)
            depth = self.length(solid.length)
            kind = "SweptSolid"
            item = self.shared_entity("IfcExtrudedAreaSolid", profile, self.axes(), self.direction(UP), depth)
        if self.dialect.body == "mapped":
            source = self.shared_entity("IfcShapeRepresentation", self.body, "Body", kind, [item])
            target = self.shared_entity("IfcCartesianTransformationOperator3D", None, None, self.point((0, 0, 0)))
            mapping = self.shared_entity("IfcRepresentationMap", self.axes(), source)
            kind = "MappedRepresentation"
            item = self.file.create_entity("IfcMappedItem", mapping, target)
        body = self.file.create_entity("IfcShapeRepresentation", self.body, "Body", kind, [item])
        return self.file.create_entity("IfcProductDefinitionShape", None, None, [body])

    def _profile(self, profile: Section | shapely.Polygon) -> Entity:
        """Return the profile definition of a section or of a slab's outline."""
        if isinstance(profile, shapely.Polygon):
            points = [self.point((point[0], point[1])) for point in profile.exterior.coords]
            return self.shared_entity(
                "IfcArbitraryClosedProfileDef", "AREA", None, self.shared_entity("IfcPolyline", points)
            )
        kind = {Rectangle: "IfcRectangleProfileDef", Circle: "IfcCircleProfileDef", IShape: "IfcIShapeProfileDef"}
        sizes = (profile.diameter / 2,) if isinstance(profile, Circle) else astuple(profile)
        position = self.shared_entity("IfcAxis2Placement2D", self.point((0, 0)))
        return self.shared_entity(kind[type(profile)], "AREA", None, position, *map(self.length, sizes))

    def _mesh(self, solid: Solid) -> Entity:
        """Create a solid's IfcTriangulatedFaceSet, whose vertices are numbered from 1."""
        numbers: dict[tuple[float, ...], int] = {}
        faces = []
        for triangle in triangles(solid):
            face = []
            for corner in triangle:
                coordinates = tuple(map(self.length, corner))
                face.append(numbers.setdefault(coordinates, len(numbers) + 1))
            faces.append(face)
        points = self.shared_entity("IfcCartesianPointList3D", list(numbers))
        return self.file.create_entity("IfcTriangulatedFaceSet", points, None, True, faces)
