"""Finds what can carry a slab at a given level: top edges of walls, beams and column heads."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays

SAME_LEVEL_M = 0.06  # levels that differ by less are one
_MAX_RAFTER_SINE = np.sin(np.radians(65))  # rise over length, past which a bar is a post and no rafter
_MAX_VERTICAL_REACH_M = 4.0  # up or down, within which members off the floors may carry a slab
_MIN_BEARER_SPACING_M = 1.5  # in plan; what lies closer to a bearer at the slab's own level has nothing to add
_NEAREST_JOINTS_BAND_M = 1.5  # in height, beyond the nearest joint


@dataclass(frozen=True, slots=True, eq=False)
class Bearers:
    """What can carry a slab, as lines in plan between two joints. A column head is a line of no length.

    Where two coincide, the first bears.
    """

    ends: Floats  # (n, 2, 2)
    joints: Ints  # (n, 2)
    bars: Ints  # (n,): the bar that takes the load along its axis, or −1 where the joints take it

    def __len__(self) -> int:
        return len(self.bars)

    def __add__(self, other: Self) -> "Bearers":
        return Bearers(
            np.concatenate([self.ends, other.ends]),
            np.concatenate([self.joints, other.joints]),
            np.concatenate([self.bars, other.bars]),
        )

    def select(self, rows: Ints) -> "Bearers":
        """Return some of the bearers, by their rows."""
        return Bearers(self.ends[rows], self.joints[rows], self.bars[rows])


class BearerFinder:
    """Finds the bearers for a slab at any level: at that level, around it, or as a last resort the nearest joints."""

    def __init__(self, arrays: BuildingArrays) -> None:
        self._arrays = arrays
        # A joint of a floor is at that floor's level, even if it lies a step higher or lower.
        self._levels = arrays.points[:, 2].copy()
        on_floor = arrays.joint_floors >= 0
        self._levels[on_floor] = arrays.elevations[arrays.joint_floors[on_floor]]
        rises = np.abs(arrays.bar_ends[:, 1, 2] - arrays.bar_ends[:, 0, 2])
        self._is_steep = rises > _MAX_RAFTER_SINE * arrays.bar_lengths
        self._start_joints, self._end_joints = arrays.bar_joints.T.copy()

    def at(self, elevation: float) -> Bearers:
        """Return the bearers at the level itself: tops of walls, beams, and the heads of columns that neither meets."""
        arrays = self._arrays
        floor_gaps = np.abs(self._levels - elevation)
        joint_gaps = np.abs(arrays.points[:, 2] - elevation)
        here = np.minimum(floor_gaps, joint_gaps) <= SAME_LEVEL_M
        walls = np.flatnonzero(here[arrays.panel_joints[:, 1]].all(axis=1))
        starts_here = here.take(self._start_joints)
        ends_here = here.take(self._end_joints)
        beams = np.flatnonzero(starts_here & ends_here & ~self._is_steep)
        lines = self._edges(arrays.panel_joints[walls, 1]) + self._bars(beams)

        reaching = arrays.bar_joints[np.flatnonzero(starts_here ^ ends_here)]
        from_below = reaching[self._levels[reaching].min(axis=1) < elevation - SAME_LEVEL_M]
        heads = np.zeros_like(here)
        heads[from_below] = heads[arrays.supports] = True
        # A column takes its load through the beams that meet on it.
        heads[lines.joints] = False
        for wall in walls:
            heads[list(arrays.building.panels[wall].on_top)] = False
        return lines + self._points(np.flatnonzero(heads & here))

    def around(self, elevation: float, existing: Bearers) -> Bearers:
        """Return further bearers for roofs, ramps and landings, clear of the `existing` ones.

        They are the members off the floors, and the walls and posts that pass the level.
        """
        arrays = self._arrays
        bar_levels = self._levels[arrays.bar_joints]
        edge_levels = self._levels[arrays.panel_joints[:, :, 0]]
        # How far each bar is above or below the level; negative for one that passes it.
        gaps = np.maximum(bar_levels.min(axis=1) - elevation, elevation - bar_levels.max(axis=1))
        is_off_floor = (arrays.joint_floors < 0)[arrays.bar_joints].any(axis=1)
        rafters = np.flatnonzero(~self._is_steep & is_off_floor & (gaps <= _MAX_VERTICAL_REACH_M))
        rafters = rafters[np.argsort(np.round(gaps[rafters], 3), kind="stable")]
        posts = np.flatnonzero(self._is_steep & (gaps < -SAME_LEVEL_M))
        bottoms, tops = edge_levels.T
        walls = np.flatnonzero((bottoms < elevation - SAME_LEVEL_M) & (tops > elevation))
        wall_edges = arrays.panel_joints[walls, _nearer_end(edge_levels[walls], elevation)]
        post_ends = arrays.bar_joints[posts, _nearer_end(bar_levels[posts], elevation)]
        near = self._edges(wall_edges) + self._bars(rafters) + self._points(post_ends)
        if not len(existing) or not len(near):
            return near

        # Drop those whose ends and middle all lie close to an existing bearer.
        middles = near.ends.mean(axis=1, keepdims=True)
        probes = np.asarray(shapely.points(np.concatenate([near.ends, middles], axis=1)))
        traces = np.asarray(shapely.convex_hull(shapely.multipoints(existing.ends)))
        close_probes, _ = shapely.STRtree(traces).query(probes.ravel(), "dwithin", _MIN_BEARER_SPACING_M + 1e-4)
        is_close = np.zeros(probes.size, dtype=bool)
        is_close[close_probes] = True
        return near.select(np.flatnonzero(~is_close.reshape(-1, 3).all(axis=1)))

    def nearest(self, elevation: float) -> Bearers:
        """Return the joints that are nearest in height, as a last resort."""
        gaps = np.round(np.abs(self._levels - elevation), 3)
        joints = np.flatnonzero(gaps <= gaps.min() + _NEAREST_JOINTS_BAND_M)
        return self._points(joints[np.argsort(gaps[joints], kind="stable")])

    def _bars(self, bars: Ints) -> Bearers:
        """Return bars as bearers, which take their load along the axis."""
        return Bearers(self._arrays.bar_ends[bars, :, :2], self._arrays.bar_joints[bars], bars)

    def _edges(self, joints: Ints) -> Bearers:
        """Return lines between pairs of joints (n, 2) as bearers, whose joints take the load."""
        return Bearers(self._arrays.points[joints, :2], joints, np.full(len(joints), -1))

    def _points(self, joints: Ints) -> Bearers:
        """Return single joints as bearers."""
        return self._edges(np.column_stack([joints, joints]))


def _nearer_end(levels: Floats, elevation: float) -> Ints:
    """Return which of each member's two `levels` (n, 2) is nearer to an elevation: 0 or 1."""
    return np.asarray(np.argmin(np.round(np.abs(levels - elevation), 3), axis=1))
