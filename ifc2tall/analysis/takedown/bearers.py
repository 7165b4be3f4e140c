"""Finds what can carry a slab at a given level: top edges of walls, beams and column heads."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays

SAME_LEVEL = 0.06  # m
_STEEP = np.sin(np.radians(65))  # rise over length, past which a bar is a post and no rafter
_WITHIN_REACH = 4.0  # m up or down, in which members off the floors may carry a slab
_APART = 1.5  # m in plan; what lies closer to a bearer at the slab's own level has nothing to add


@dataclass(frozen=True, slots=True, eq=False)
class Bearers:
    """Lines in plan between two joints; a column head has no length. Where two coincide, the first bears."""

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

    def only(self, rows: Ints) -> "Bearers":
        return Bearers(self.ends[rows], self.joints[rows], self.bars[rows])


class BearerFinder:
    def __init__(self, layout: BuildingArrays) -> None:
        self._layout = layout
        # A joint of a floor is at that floor's level, even if it lies a step higher or lower.
        self._levels = layout.points[:, 2].copy()
        on_floor = layout.joint_floors >= 0
        self._levels[on_floor] = layout.elevations[layout.joint_floors[on_floor]]
        rises = np.abs(layout.bar_ends[:, 1, 2] - layout.bar_ends[:, 0, 2])
        self._steep = rises > _STEEP * layout.bar_lengths
        self._starts, self._ends = layout.bar_joints.T.copy()

    def at(self, elevation: float) -> Bearers:
        """What lies at the level itself."""
        layout = self._layout
        here = np.minimum(np.abs(self._levels - elevation), np.abs(layout.points[:, 2] - elevation)) <= SAME_LEVEL
        walls = np.flatnonzero(here[layout.panel_joints[:, 1]].all(axis=1))
        starts_here, ends_here = here.take(self._starts), here.take(self._ends)
        beams = np.flatnonzero(starts_here & ends_here & ~self._steep)
        lines = self._edges(layout.panel_joints[walls, 1]) + self._bars(beams)

        reaching = layout.bar_joints[np.flatnonzero(starts_here ^ ends_here)]
        from_below = reaching[self._levels[reaching].min(axis=1) < elevation - SAME_LEVEL]
        heads = np.zeros_like(here)
        heads[from_below] = heads[layout.supports] = True
        # A column takes its load through the beams that meet on it.
        on_walls = np.array([joint for wall in walls for joint in layout.building.panels[wall].on_top], dtype=np.int64)
        heads[lines.joints] = heads[on_walls] = False
        return lines + self._points(np.flatnonzero(heads & here))

    def around(self, elevation: float, found: Bearers) -> Bearers:
        """For roofs, ramps and landings: members off the floors, and those that pass the level, clear of `found`."""
        layout = self._layout
        bar_levels, edge_levels = self._levels[layout.bar_joints], self._levels[layout.panel_joints[:, :, 0]]
        gaps = np.maximum(bar_levels.min(axis=1) - elevation, elevation - bar_levels.max(axis=1))
        off_floor = layout.joint_floors < 0
        rafters = np.flatnonzero(~self._steep & off_floor[layout.bar_joints].any(axis=1) & (gaps <= _WITHIN_REACH))
        posts = np.flatnonzero(self._steep & (gaps < -SAME_LEVEL))
        walls = np.flatnonzero((edge_levels[:, 0] < elevation - SAME_LEVEL) & (edge_levels[:, 1] > elevation))
        near = (
            self._edges(layout.panel_joints[walls, _nearer(edge_levels[walls], elevation)])
            + self._bars(rafters[np.argsort(np.round(gaps[rafters], 3), kind="stable")])
            + self._points(layout.bar_joints[posts, _nearer(bar_levels[posts], elevation)])
        )
        if not len(found) or not len(near):
            return near
        probes = np.asarray(shapely.points(np.concatenate([near.ends, near.ends.mean(axis=1, keepdims=True)], axis=1)))
        traces = np.asarray(shapely.convex_hull(shapely.multipoints(found.ends)))
        close = np.zeros(probes.size, dtype=bool)
        close[shapely.STRtree(traces).query(probes.ravel(), "dwithin", _APART + 1e-4)[0]] = True
        return near.only(np.flatnonzero(~close.reshape(-1, 3).all(axis=1)))

    def nearest(self, elevation: float) -> Bearers:
        """The last resort: the joints that are nearest in height."""
        gaps = np.round(np.abs(self._levels - elevation), 3)
        joints = np.flatnonzero(gaps <= gaps.min() + _APART)
        return self._points(joints[np.argsort(gaps[joints], kind="stable")])

    def _bars(self, bars: Ints) -> Bearers:
        return Bearers(self._layout.bar_ends[bars, :, :2], self._layout.bar_joints[bars], bars)

    def _edges(self, joints: Ints) -> Bearers:
        return Bearers(self._layout.points[joints, :2], joints, np.full(len(joints), -1))

    def _points(self, joints: Ints) -> Bearers:
        return self._edges(np.column_stack([joints, joints]))


def _nearer(levels: Floats, elevation: float) -> Ints:
    return np.asarray(np.argmin(np.round(np.abs(levels - elevation), 3), axis=1))
