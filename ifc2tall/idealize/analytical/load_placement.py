"""Place loads that are given by position on the bars, wall panels, slabs and joints that lie there.

All vectors are in global axes. A force has six components: three forces (N) and three moments (N·m). A line load
has (2, 3) ends, and (2, 6) intensities for each metre at those ends, between which it varies linearly.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import cast

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.idealize.analytical.tolerances import SAME_POINT_M
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import Building
from ifc2tall.model.load_cases import FloorAction, JointAction, LineAction, PointAction, Six, SlabAction
from ifc2tall.model.source.analytical_geometry import xyz

POINT_LOAD_SPACING_M = 0.5  # the longest piece into which a line load is divided
_PATCH_HALF_WIDTH_M = 0.05  # of the area on which a point or line load stands on a slab
_PARALLEL_COSINE = 0.998  # between a line load and a bar that it runs along
_SAME_LINE_M = 0.05  # a bar that lies further from a line load than the nearest bar by this much takes none of it
_GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)  # of the two-point rule on [0, 1]
_MOMENTS_ONLY = (0, 0, 0, 1, 1, 1)


@dataclass(eq=False)
class PlacedLoads:
    """The loads of one case, as they are collected."""

    floors: list[FloorAction] = field(default_factory=list)
    joints: dict[int, Floats] = field(default_factory=lambda: defaultdict(lambda: np.zeros(6)))  # (6,) totals
    bars: list[LineAction | PointAction] = field(default_factory=list)
    slabs: list[SlabAction] = field(default_factory=list)
    moved_count: int = 0  # of the forces that went to a joint away from their position
    clipped_count: int = 0  # of the loads that lost a part that lies on nothing

    def joint_actions(self) -> tuple[JointAction, ...]:
        """Return the joint loads that are not zero."""
        return tuple(JointAction(joint, as_six(force)) for joint, force in self.joints.items() if force.any())


class LoadPlacer:
    """Finds the parts of a building that lie under a load, and adds the load to a `PlacedLoads`.

    Attributes:
        slabs: The building's slabs, followed by a weightless one for each patch that has been loaded.
        bar_lengths: The (bars,) lengths of the bars' axes, m.
    """

    def __init__(self, building: Building) -> None:
        self._building = building
        self._joint_points = np.array([joint.at for joint in building.joints])
        bar_joints = np.array([(bar.start, bar.end) for bar in building.bars], dtype=int).reshape(-1, 2)
        offsets = np.array([bar.offsets for bar in building.bars]).reshape(-1, 2, 3)
        self._bar_ends = self._joint_points[bar_joints] + offsets  # (bars, 2, 3)
        self.bar_lengths = np.linalg.norm(self._bar_ends[:, 1] - self._bar_ends[:, 0], axis=1)
        corners = [(*panel.bottom, *panel.top) for panel in building.panels]
        self._panel_corners = np.array(corners, dtype=int).reshape(-1, 4)
        self.slabs = list(building.slabs)
        self._patch_slabs: dict[tuple[int, bytes], int] = {}  # by the slab under a patch, and the patch's outline

    @cached_property
    def _joint_tree(self) -> KDTree:
        """A search tree of the joints."""
        return KDTree(self._joint_points)

    @cached_property
    def _slab_tree(self) -> shapely.STRtree:
        """A search tree of the outlines of the building's own slabs."""
        return shapely.STRtree([slab.outline for slab in self._building.slabs])

    def _nearest_joint(self, point: Floats) -> tuple[float, int]:
        """Return the distance to the nearest joint, and its number."""
        distance, joint = self._joint_tree.query(point)
        return float(distance), int(joint)

    def bars_along(self, ends: Floats, reach: float) -> list[int]:
        """Return the bars whose two ends lie within reach (m) of the infinite line through a line load."""
        _, distances = _project_on_line(self._bar_ends, ends)
        return list(np.flatnonzero(distances <= reach).tolist())

    def place_line_on_bars(self, bars: list[int], ends: Floats, forces: Floats, loads: PlacedLoads) -> float:
        """Place a line load on the nearest of these bars that it runs along. Return the part of its length taken."""
        length = math.dist(*ends)
        stations, distances = _project_on_line(self._bar_ends[bars], ends)
        loaded_stations = np.clip(stations, 0, length)
        projected_lengths = stations[:, 1] - stations[:, 0]  # negative for a bar that runs against the load
        is_parallel = np.abs(projected_lengths) > _PARALLEL_COSINE * self.bar_lengths[bars]
        is_under_load = is_parallel & (np.ptp(loaded_stations, axis=1) > 1e-6)
        least_distance = distances[is_under_load].min(initial=math.inf)
        is_loaded = is_under_load & (distances <= least_distance + _SAME_LINE_M)
        total_length = 0.0
        for row in np.flatnonzero(is_loaded).tolist():
            fractions = np.clip((loaded_stations[row] - stations[row, 0]) / projected_lengths[row], 0, 1)
            first, last = fractions.round(9).tolist()
            load_fractions = loaded_stations[row, :, None] / length
            intensities = forces[0] + load_fractions * (forces[1] - forces[0])
            at_first, at_last = intensities
            end_forces = (xyz(at_first[:3]), xyz(at_last[:3]))
            loads.bars.append(LineAction(bars[row], end_forces, (first, last)))
            loaded_length = float(np.ptp(loaded_stations[row]))
            total_length += loaded_length
            if intensities[:, 3:].any():  # a distributed moment becomes two concentrated ones
                for fraction in _GAUSS_POINTS.tolist():
                    intensity = at_first + fraction * (at_last - at_first)
                    moment = intensity * _MOMENTS_ONLY * loaded_length / 2
                    loads.bars.append(PointAction(bars[row], first + fraction * (last - first), as_six(moment)))
        return total_length / length

    def place_on_nearest_bar(
        self, bars: list[int] | None, point: Floats, force: Floats, reach: float, loads: PlacedLoads
    ) -> bool:
        """Place a force on the nearest of these bars, or of all if None. Return whether one lies within reach (m)."""
        bar_ends = self._bar_ends if bars is None else self._bar_ends[bars]
        starts = bar_ends[:, 0]
        spans = bar_ends[:, 1] - starts
        squared_lengths = (spans * spans).sum(axis=1)
        fractions = np.clip(((point - starts) * spans).sum(axis=1) / squared_lengths, 0, 1)
        distances = np.linalg.norm(starts + fractions[:, None] * spans - point, axis=1)
        if not len(distances) or distances.min() > reach:
            return False
        row = int(distances.argmin())
        bar = row if bars is None else bars[row]
        loads.bars.append(PointAction(bar, round(float(fractions[row]), 9), as_six(force)))
        return True

    def place_at_point(self, point: Floats, force: Floats, reach: float, loads: PlacedLoads) -> None:
        """Place a force on what lies at a point: a joint, a bar, a wall, a joint within reach (m), or a slab.

        If nothing does, it goes to the nearest joint and is counted as moved.
        """
        distance, joint = self._nearest_joint(point)
        if distance > SAME_POINT_M:
            if self.place_on_nearest_bar(None, point, force, SAME_POINT_M, loads):
                return
            if self._place_on_wall(point, force, reach, loads):
                return
        if distance <= reach:
            loads.joints[joint] += force
            if distance > 1e-6:
                loads.joints[joint][3:] += np.cross(point - self._joint_points[joint], force[:3])
            return
        slab = self._slab_under(point)
        if slab is not None:
            patch = shapely.Point(point[:2]).buffer(_PATCH_HALF_WIDTH_M, cap_style="square")
            self.place_on_slab(slab, patch, force[:3], loads)
            loads.joints[joint][3:] += force[3:]
        else:  # without the moment of the distance, which a pinned joint could not take
            loads.joints[joint] += force
            loads.moved_count += 1

    def place_line_as_points(self, ends: Floats, forces: Floats, reach: float, loads: PlacedLoads) -> None:
        """Place a line load as statically equivalent forces, at the two Gauss points of each short piece."""
        length = math.dist(*ends)
        bounds = np.linspace(0, 1, math.ceil(length / POINT_LOAD_SPACING_M) + 1)
        for low, high in pairwise(bounds):
            for fraction in low + _GAUSS_POINTS * (high - low):
                point = ends[0] + fraction * (ends[1] - ends[0])
                intensity = forces[0] + fraction * (forces[1] - forces[0])
                self.place_at_point(point, intensity * (high - low) * length / 2, reach, loads)

    def place_line_on_slab(self, slab: int, ends: Floats, forces: Floats, loads: PlacedLoads) -> None:
        """Place a line load on a slab as a pressure on a narrow band, in steps if it varies."""
        length = math.dist(*ends)
        varies = (forces[0] != forces[1]).any()
        steps = math.ceil(length / POINT_LOAD_SPACING_M) if varies else 1
        points = np.linspace(ends[0], ends[1], steps + 1)
        middle_intensities = np.linspace(forces[0], forces[1], 2 * steps + 1)[1::2]
        for (start, end), intensity in zip(pairwise(points), middle_intensities, strict=True):
            band = shapely.LineString([start[:2], end[:2]]).buffer(_PATCH_HALF_WIDTH_M, cap_style="square")
            self.place_on_slab(slab, band, intensity[:3] * length / steps, loads)

    def place_on_slab(self, slab: int, patch: Region | None, force: Floats, loads: PlacedLoads) -> None:
        """Spread a (3,) force over a slab, or over a patch of it.

        The vertical part becomes a pressure. The horizontal part acts on the rigid floor, or on the nearest joint.
        """
        host = self._building.slabs[slab]
        outline = host.outline if patch is None else patch
        if force[2]:
            loaded_slab = slab if patch is None else self._patch_slab(slab, patch)
            loads.slabs.append(SlabAction(loaded_slab, float(-force[2] / outline.area)))
        if force[:2].any():
            x, y = outline.centroid.coords[0]
            if host.floor is None:
                _, joint = self._nearest_joint(np.array([x, y, host.elevation]))
                loads.joints[joint][:2] += force[:2]
                loads.moved_count += 1
            else:
                floor_force = (float(force[0]), float(force[1]), 0.0)
                loads.floors.append(FloorAction(host.floor, floor_force, (x, y)))

    def _patch_slab(self, slab: int, patch: Region) -> int:
        """Return the number of the weightless slab that stands for a patch, adding it if it is new."""
        key = (slab, patch.wkb)
        if key not in self._patch_slabs:
            self._patch_slabs[key] = len(self.slabs)
            self.slabs.append(replace(self._building.slabs[slab], outline=patch, weight=0.0))
        return self._patch_slabs[key]

    def _slab_under(self, point: Floats) -> int | None:
        """Return the number of the slab that a point lies on, if any."""
        in_plan = self._slab_tree.query(shapely.Point(point[:2]), "dwithin", _PATCH_HALF_WIDTH_M)
        slabs = self._building.slabs
        distances = {slab: abs(slabs[slab].elevation - point[2]) for slab in sorted(in_plan.tolist())}
        nearest: int | None = min(distances, key=distances.__getitem__, default=None)
        return nearest if nearest is not None and distances[nearest] <= LEVEL_TOLERANCE_M else None

    def _place_on_wall(self, point: Floats, force: Floats, reach: float, loads: PlacedLoads) -> bool:
        """Share a force bilinearly among the nearest panel's corners. Return whether one lies within reach (m)."""
        if not len(self._panel_corners):
            return False
        origins = self._joint_points[self._panel_corners[:, 0]]
        sides = self._joint_points[self._panel_corners[:, 1:3]] - origins[:, None]  # (panels, 2, 3): along and up
        to_point = point - origins
        squared_lengths = (sides * sides).sum(axis=2)
        fractions = np.clip(np.einsum("psd,pd->ps", sides, to_point) / squared_lengths, 0, 1)
        eccentricities = to_point - np.einsum("ps,psd->pd", fractions, sides)
        distances = np.linalg.norm(eccentricities, axis=1)
        panel = int(distances.argmin())
        if distances[panel] > reach:
            return False
        moment = force[3:] + np.cross(eccentricities[panel], force[:3]).round(6)
        resultant = np.concatenate([force[:3], moment])
        along, up = fractions[panel]
        weights = np.outer((1 - up, up), (1 - along, along))
        for joint, weight in zip(self._panel_corners[panel].tolist(), weights.flat, strict=True):
            loads.joints[joint] += weight * resultant
        return True


def _project_on_line(bar_ends: Floats, line: Floats) -> tuple[Floats, Floats]:
    """Return the (n, 2) stations of bars' ends along a (2, 3) line, and the (n,) greater of their distances from it."""
    direction = (line[1] - line[0]) / math.dist(*line)
    from_start = bar_ends - line[0]
    stations = from_start @ direction
    distances = np.linalg.norm(from_start - stations[..., None] * direction, axis=2)
    return stations, distances.max(axis=1)


def as_six(values: Floats) -> Six:
    """Return a (6,) array as a tuple."""
    return cast(Six, tuple(values.tolist()))
