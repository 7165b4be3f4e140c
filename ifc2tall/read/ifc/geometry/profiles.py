"""Reads IFC profile definitions as polygons, in metres.

Equal polygons are one object, wherever their profiles put them, so that later stages can cache section properties.
"""

from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely import LineString, Polygon

from ifc2tall.common.geometry import Floats
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.curves import CurveReader
from ifc2tall.read.ifc.geometry.parametric_profiles import parametric_rings
from ifc2tall.read.ifc.parse.entities import Entity, ShapeError, attributes, descend, entity_label

PlacedPolygon: TypeAlias = tuple[Polygon, Floats]  # with the 4 x 4 matrix that puts it in the profile's plane
_MIRROR_X = np.diag([-1.0, 1.0, 1.0, 1.0])
_FIRST_SIZE = 3  # the position from which the attributes of a parametric profile are its sizes


class ProfileReader:
    """Reads the profiles of one file, each once."""

    def __init__(self, curves: CurveReader) -> None:
        self.curves = curves
        self.placements = curves.placements
        self._by_entity: dict[int, list[PlacedPolygon]] = {}
        self._by_sizes: dict[tuple[Any, ...], list[Polygon]] = {}
        self._by_points: dict[tuple[bytes, ...], list[Polygon]] = {}

    def polygons(self, profile: Entity, trail: tuple[int, ...] = ()) -> list[PlacedPolygon]:
        """Return the polygons of an IfcProfileDef, each with its matrix. `trail` guards the recursion against cycles.

        Raises:
            ShapeError: If the profile is open, has no area, or has too many parts.
            NeedsKernelError: If its curves or its shape are of a kind that is not read here.
        """
        profile_id = profile.id()
        if profile_id not in self._by_entity:
            polygons = self._read_profile(profile, trail)
            if not polygons:
                raise ShapeError(f"the profile {entity_label(profile)} has no area")
            if len(polygons) > limits.MAX_SOLIDS_PER_ELEMENT:
                raise ShapeError(f"the profile {entity_label(profile)} has too many parts")
            self._by_entity[profile_id] = polygons
        return self._by_entity[profile_id]

    def transform_polygon(self, polygon: Polygon, matrix: Floats) -> list[Polygon]:
        """Apply a 2 x 2 matrix to a polygon. The result is one polygon, unless it degenerates."""
        return self._make_polygons([ring @ matrix.T for ring in _rings(polygon)])

    def _read_profile(self, profile: Entity, trail: tuple[int, ...]) -> list[PlacedPolygon]:
        """Read a profile by its class."""
        ifc_class = profile.is_a()
        if ifc_class in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
            curves = [profile.get_argument(2)]  # OuterCurve
            if ifc_class.endswith("Voids"):
                curves += profile.get_argument(3) or ()  # InnerCurves
            return self._centre_rings([self.curves.points(curve) for curve in curves])
        if ifc_class == "IfcCenterLineProfileDef":
            centre_line = LineString(self.curves.points(profile.Curve))
            half_thickness = profile.Thickness * self.curves.metres / 2
            band = centre_line.buffer(half_thickness, cap_style="flat", join_style="mitre")
            return self._centre_rings(_rings(band))
        if ifc_class == "IfcCompositeProfileDef":
            trail = descend(trail, profile, self.placements.name)
            polygons = []
            for part in profile.Profiles:
                polygons += self.polygons(part, trail)
            return polygons
        if ifc_class in ("IfcDerivedProfileDef", "IfcMirroredProfileDef"):
            is_mirrored = ifc_class == "IfcMirroredProfileDef"
            transform = _MIRROR_X if is_mirrored else self.placements.operator(profile.Operator)
            parent = self.polygons(profile.ParentProfile, descend(trail, profile, self.placements.name))
            return [(polygon, transform @ matrix) for polygon, matrix in parent]
        if not profile.is_a("IfcParameterizedProfileDef"):
            raise ShapeError(f"the profile {entity_label(profile)} has no closed outline")
        position = self.placements.frame(profile.get_argument(2))
        return [(polygon, position) for polygon in self._parametric_polygons(profile, ifc_class)]

    def _parametric_polygons(self, profile: Entity, ifc_class: str) -> list[Polygon]:
        """Return the polygons of a parametric profile. Profiles of equal class and sizes share them."""
        stated_sizes = [profile.get_argument(position) for position in range(_FIRST_SIZE, len(profile))]
        key = (ifc_class, *stated_sizes)
        if key not in self._by_sizes:
            sizes = {}
            for name, value in attributes(profile).items():
                if isinstance(value, int | float):
                    sizes[name] = self.curves.angle(value) if name.endswith("Slope") else value * self.curves.metres
            self._by_sizes[key] = self._make_polygons(parametric_rings(ifc_class, sizes))
        return self._by_sizes[key]

    def _centre_rings(self, rings: list[Floats]) -> list[PlacedPolygon]:
        """Make polygons about the centre of the outer ring's bounding box, with the matrix that moves them back.

        Equal outlines in different places then give the same polygon, and one on a far site keeps its precision.
        """
        outer = rings[0]
        centre = (outer.min(axis=0) + outer.max(axis=0)) / 2
        matrix = np.eye(4)
        matrix[:2, 3] = centre
        polygons = self._make_polygons([ring - centre for ring in rings])
        return [(polygon, matrix) for polygon in polygons]

    def _make_polygons(self, rings: list[Floats]) -> list[Polygon]:
        """Return the valid polygons that an outer ring and its holes bound. Equal rings give the same objects."""
        rings = [ring.round(9) + 0.0 for ring in rings]  # adding zero turns -0.0 into 0.0
        key = tuple(ring.tobytes() for ring in rings)
        if key not in self._by_points:
            self._by_points[key] = _valid_polygons(rings)
        return self._by_points[key]


def _rings(polygon: Polygon) -> list[Floats]:
    """Return the points of a polygon's outer ring and of its holes."""
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)]


def _valid_polygons(rings: list[Floats]) -> list[Polygon]:
    """Build one polygon from an outer ring and its holes: several if the outline crosses itself, none if it is flat."""
    if not all(np.abs(ring).max() < limits.MAX_COORDINATE_M for ring in rings):
        raise ShapeError("a profile's size is out of all range")
    outer, *holes = (_drop_repeated_points(ring) for ring in rings)
    if len(outer) <= 2:
        return []
    polygon = Polygon(outer, [hole for hole in holes if len(hole) > 2])
    parts = [polygon] if polygon.is_valid else shapely.get_parts(shapely.make_valid(polygon, method="structure"))
    sliver_area = max(1e-12, 1e-6 * polygon.area)
    return [part for part in parts if part.area > sliver_area]


def _drop_repeated_points(ring: Floats) -> Floats:
    """Return a ring without the points that coincide with the next one."""
    following = np.roll(ring, -1, axis=0)
    gaps = np.abs(ring - following).max(axis=1)
    return np.asarray(ring[gaps > 1e-7])
