"""Profiles as polygons in metres. Equal polygons are one object, wherever their profiles put them."""

from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely import LineString, Polygon

from ifc2tall.common.geometry import Floats
from ifc2tall.read import limits
from ifc2tall.read.ifc.geometry.curves import Curves
from ifc2tall.read.ifc.geometry.parametric_profiles import rings_of
from ifc2tall.read.ifc.parse.entities import Entity, ShapeError, attributes, descend, place

Area: TypeAlias = tuple[Polygon, Floats]  # with the matrix that puts it in the profile's plane
_MIRROR = np.diag([-1.0, 1.0, 1.0, 1.0])


class Profiles:
    def __init__(self, curves: Curves) -> None:
        self.curves = curves
        self.placements = curves.placements
        self._by_entity: dict[int, list[Area]] = {}
        self._by_sizes: dict[tuple[Any, ...], list[Polygon]] = {}
        self._by_points: dict[tuple[bytes, ...], list[Polygon]] = {}

    def areas(self, profile: Entity, trail: tuple[int, ...] = ()) -> list[Area]:
        found = self._by_entity.get(number := profile.id())
        if found is None:
            found = self._read(profile, trail)
            if not 0 < len(found) <= limits.MOST_SOLIDS:
                raise ShapeError(f"the profile {place(profile)} has {'too many parts' if found else 'no area'}")
            self._by_entity[number] = found
        return found

    def stretched(self, polygon: Polygon, matrix: Floats) -> list[Polygon]:
        """The polygon under a 2 x 2 matrix."""
        return self._polygons([shapely.get_coordinates(ring) @ matrix.T for ring in shapely.get_rings(polygon)])

    def _read(self, profile: Entity, trail: tuple[int, ...]) -> list[Area]:
        kind = profile.is_a()
        if kind in ("IfcArbitraryClosedProfileDef", "IfcArbitraryProfileDefWithVoids"):
            holes = profile.get_argument(3) or () if kind.endswith("Voids") else ()
            return self._centred([self.curves.points(curve) for curve in (profile.get_argument(2), *holes)])
        if kind == "IfcCenterLineProfileDef":
            line, half = LineString(self.curves.points(profile.Curve)), profile.Thickness * self.curves.metres / 2
            band = line.buffer(half, cap_style="flat", join_style="mitre")
            return self._centred([shapely.get_coordinates(ring) for ring in shapely.get_rings(band)])
        if kind == "IfcCompositeProfileDef":
            trail = descend(trail, profile, self.placements.name)
            return [area for part in profile.Profiles for area in self.areas(part, trail)]
        if kind in ("IfcDerivedProfileDef", "IfcMirroredProfileDef"):
            change = _MIRROR if kind == "IfcMirroredProfileDef" else self.placements.operator(profile.Operator)
            parent = self.areas(profile.ParentProfile, descend(trail, profile, self.placements.name))
            return [(polygon, change @ matrix) for polygon, matrix in parent]
        if not profile.is_a("IfcParameterizedProfileDef"):
            raise ShapeError(f"the profile {place(profile)} has no closed outline")
        position = self.placements.frame(profile.get_argument(2))
        return [(polygon, position) for polygon in self._parametric(profile, kind)]

    def _parametric(self, profile: Entity, kind: str) -> list[Polygon]:
        key = (kind, *map(profile.get_argument, range(3, len(profile))))
        if key not in self._by_sizes:
            sizes = {
                name: self.curves.angle(value) if name.endswith("Slope") else value * self.curves.metres
                for name, value in attributes(profile).items()
                if isinstance(value, int | float)
            }
            self._by_sizes[key] = self._polygons(rings_of(kind, sizes))
        return self._by_sizes[key]

    def _centred(self, rings: list[Floats]) -> list[Area]:
        """About its own middle, so that it equals its like elsewhere and keeps its precision on a far site."""
        matrix = np.eye(4)
        matrix[:2, 3] = middle = (rings[0].min(axis=0) + rings[0].max(axis=0)) / 2
        return [(polygon, matrix) for polygon in self._polygons([ring - middle for ring in rings])]

    def _polygons(self, rings: list[Floats]) -> list[Polygon]:
        """One, unless the outline crosses itself or encloses nothing."""
        rings = [ring.round(9) + 0.0 for ring in rings]  # adding zero turns -0.0 into 0.0
        key = tuple(ring.tobytes() for ring in rings)
        if key not in self._by_points:
            if not all(np.abs(ring).max() < limits.FARTHEST for ring in rings):
                raise ShapeError("a profile's size is out of all range")
            shell, *holes = (_without_repeats(ring) for ring in rings)
            whole = Polygon(shell, [hole for hole in holes if len(hole) > 2]) if len(shell) > 2 else Polygon()
            parts = [whole] if whole.is_valid else shapely.get_parts(shapely.make_valid(whole, method="structure"))
            self._by_points[key] = [part for part in parts if part.area > max(1e-12, 1e-6 * whole.area)]
        return self._by_points[key]


def _without_repeats(ring: Floats) -> Floats:
    return np.asarray(ring[np.abs(ring - np.roll(ring, -1, axis=0)).max(axis=1) > 1e-7])
