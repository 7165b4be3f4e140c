"""Find how a member's section is turned from the solid that the member stands for."""

import math
from functools import cached_property

import numpy as np
import shapely

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.analytical import MemberProfile
from ifc2tall.model.source.analytical_geometry import local_axes
from ifc2tall.read.ifc.analytical.context import ReadingContext
from ifc2tall.read.ifc.geometry.measures import corners_of
from ifc2tall.read.ifc.physical import read_physical

_LINEAR_FAMILIES = ("column", "beam", "member", "proxy")
_REACH_M = 0.53  # from the middle of a member to its solid: a beam's line often lies in the slab above it
_MAX_MISFIT_RATIO = 0.031  # of the profile's size: the mean distance of the solid's corners from its outline
_EQUAL_MISFIT_M = 0.0004  # turns that fit within this of the best are as good, as in a symmetric section
_MAX_SIDES = 4  # of the solid's convex outline, longest first, that are tried against the profile's longest


class SolidOrientations:
    """Fits profiles to the file's solids, which are read only when the first member needs them."""

    def __init__(self, context: ReadingContext) -> None:
        self._context = context
        self._fits: dict[tuple[MemberProfile, bytes], tuple[float, float]] = {}

    def z_axis(self, path: Floats, profile: MemberProfile, guess: Floats) -> Floats | None:
        """Return the (3,) local z at which a profile fits a solid along a straight path, or None if it fits none.

        Of directions that fit equally well, it is the nearest to `guess`.
        """
        if len(path) != 2 or not profile.parts or not self._corners:
            return None
        _, y, z = local_axes(path[1] - path[0], guess)
        middle = path.mean(axis=0)
        fits = []
        for number in self._solids_near(middle):
            seen_along = (self._corners[number] - middle) @ np.array([y, z]).T
            misfit, angle = self._fit(profile, seen_along - seen_along[0])
            if misfit < _MAX_MISFIT_RATIO * _size(profile):
                offset = math.hypot(*seen_along.mean(axis=0))
                fits.append((offset, angle))
        if not fits:
            return None
        _, angle = min(fits)
        return np.asarray(z * math.cos(angle) - y * math.sin(angle))

    @cached_property
    def _corners(self) -> list[Floats]:
        """The (n, 3) corners of each column, beam or brace, about the analysis model's origin."""
        source = self._context.source
        try:
            model = read_physical(source, Notes())
        except InputError:  # a fault of the solids does not spoil the analysis model
            return []
        shift = np.array([*model.origin, 0.0]) - self._context.topology.origin
        elements = [element for element in model.elements if element.bodies and element.family in _LINEAR_FAMILIES]
        return [corners_of(element.bodies) + shift for element in elements]

    @cached_property
    def _boxes(self) -> tuple[shapely.STRtree, Floats]:
        """A search tree of the solids' bounds in plan, and their (solids, 2) ranges of height, with a margin."""
        lows = np.array([corners.min(axis=0) for corners in self._corners]) - _REACH_M
        highs = np.array([corners.max(axis=0) for corners in self._corners]) + _REACH_M
        tree = shapely.STRtree(shapely.box(lows[:, 0], lows[:, 1], highs[:, 0], highs[:, 1]))
        return tree, np.column_stack([lows[:, 2], highs[:, 2]])

    def _solids_near(self, point: Floats) -> list[int]:
        """Return the numbers of the solids whose bounds hold a point."""
        tree, heights = self._boxes
        numbers = tree.query(shapely.Point(point[:2]))
        is_at_height = (heights[numbers, 0] < point[2]) & (point[2] < heights[numbers, 1])
        return list(numbers[is_at_height].tolist())

    def _fit(self, profile: MemberProfile, points: Floats) -> tuple[float, float]:
        """Return the misfit and the angle of `_best_turn`, which most members share with others."""
        if np.ptp(points, axis=0).max() > 2 * _size(profile):  # the solid runs another way
            return math.inf, 0.0
        key = profile, (points.round(5) + 0.0).tobytes()
        if key not in self._fits:
            self._fits[key] = _best_turn(profile, points)
        return self._fits[key]


def _size(profile: MemberProfile) -> float:
    """Return the diagonal of a profile's bounding box, m."""
    min_y, min_z, max_y, max_z = shapely.total_bounds(profile.parts)
    return math.hypot(max_y - min_y, max_z - min_z)


def _best_turn(profile: MemberProfile, points: Floats) -> tuple[float, float]:
    """Return the mean distance (m) of (n, 2) points from a profile's outline at the best turn, and that turn (rad)."""
    outline = shapely.boundary(shapely.union_all(profile.parts))
    corners = shapely.get_coordinates(outline)
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    reference = _side_angles(corners)[0]
    angles = [0.0]
    for side in _side_angles(points)[:_MAX_SIDES]:
        angles += [math.remainder(side - reference + quarter * math.pi / 2, math.tau) for quarter in range(4)]
    misfits = []
    for angle in angles:
        cosine, sine = math.cos(angle), math.sin(angle)
        turned_back = points @ np.array([[cosine, -sine], [sine, cosine]])
        turned_back += centre - (turned_back.min(axis=0) + turned_back.max(axis=0)) / 2
        misfits.append(float(np.mean(shapely.distance(outline, shapely.points(turned_back)))))
    least = min(misfits)
    fitting = [angle for angle, misfit in zip(angles, misfits, strict=True) if misfit < least + _EQUAL_MISFIT_M]
    return least, min(fitting, key=abs)


def _side_angles(points: Floats) -> list[float]:
    """Return the directions of the sides of the convex hull of (n, 2) points, longest first, rad."""
    hull = shapely.MultiPoint(points).convex_hull.simplify(1e-5)
    sides = np.diff(shapely.get_coordinates(hull), axis=0)
    longest_first = np.argsort(-np.hypot(*sides.T))
    return list(np.arctan2(sides[longest_first, 1], sides[longest_first, 0]).tolist())
