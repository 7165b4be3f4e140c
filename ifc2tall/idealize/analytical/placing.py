"""Puts forces that are given by their place on the bars, wall panels, slabs and joints that are there."""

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
from ifc2tall.idealize.analytical.runs import ON
from ifc2tall.idealize.parts import LEVEL_TOLERANCE
from ifc2tall.model.building import Building
from ifc2tall.model.load_cases import FloorAction, JointAction, LineAction, PointAction, Six, SlabAction
from ifc2tall.model.source.analytical_geometry import xyz

PATCH = 0.05  # half the width on which a point or line load stands on a slab
STEP = 0.5  # between the point loads that stand for a spread one
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)


@dataclass(eq=False)
class Placed:
    """The loads of one case so far."""

    floors: list[FloorAction] = field(default_factory=list)
    joints: dict[int, Floats] = field(default_factory=lambda: defaultdict(lambda: np.zeros(6)))
    bars: list[LineAction | PointAction] = field(default_factory=list)
    slabs: list[SlabAction] = field(default_factory=list)
    moved: int = 0  # how many forces went to a joint away from their place
    cut: int = 0  # how many lost a part that lies on nothing

    def on_joints(self) -> tuple[JointAction, ...]:
        return tuple(JointAction(joint, six(force)) for joint, force in self.joints.items() if force.any())


class Placer:
    def __init__(self, building: Building) -> None:
        self.building, self.slabs = building, list(building.slabs)
        self.points = np.array([joint.at for joint in building.joints])
        ends = self.points[np.array([(bar.start, bar.end) for bar in building.bars], dtype=int).reshape(-1, 2)]
        self.axes = ends + np.array([bar.offsets for bar in building.bars]).reshape(-1, 2, 3)
        self.lengths = np.linalg.norm(self.axes[:, 1] - self.axes[:, 0], axis=1)
        corners = np.array([(*panel.bottom, *panel.top) for panel in building.panels], dtype=int).reshape(-1, 4)
        self._corners, self._patches = corners, dict[tuple[int, bytes], int]()

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points)

    @cached_property
    def _outlines(self) -> shapely.STRtree:
        return shapely.STRtree([slab.outline for slab in self.building.slabs])

    def nearest_joint(self, at: Floats) -> tuple[float, int]:
        gap, joint = self._tree.query(at)
        return float(gap), int(joint)

    def on_bars(self, bars: list[int], ends: Floats, forces: Floats, placed: Placed) -> float:
        """A line load on those of the bars that it runs along. Returns the share of its length that they take."""
        length = math.dist(*ends)
        along = (ends[1] - ends[0]) / length
        spokes = self.axes[bars] - ends[0]
        stops = spokes @ along
        gaps = np.linalg.norm(spokes - stops[..., None] * along, axis=2).max(axis=1)
        covered = np.clip(stops, 0, length)
        runs = (np.abs(stops[:, 1] - stops[:, 0]) > 0.998 * self.lengths[bars]) & (np.ptp(covered, axis=1) > 1e-6)
        taken = 0.0
        for n in np.flatnonzero(runs & (gaps <= gaps[runs].min(initial=math.inf) + 0.05)).tolist():
            stretch = np.clip((covered[n] - stops[n, 0]) / (stops[n, 1] - stops[n, 0]), 0, 1)
            values = forces[0] + covered[n, :, None] / length * (forces[1] - forces[0])
            low, high = stretch.round(9).tolist()
            placed.bars.append(LineAction(bars[n], (xyz(values[0, :3]), xyz(values[1, :3])), (low, high)))
            taken += (loaded := float(np.ptp(covered[n])))
            for share in _GAUSS.tolist() if values[:, 3:].any() else ():
                moment = (values[0] + share * (values[1] - values[0])) * (0, 0, 0, 1, 1, 1) * loaded / 2
                placed.bars.append(PointAction(bars[n], low + share * (high - low), six(moment)))
        return taken / length

    def bars_along(self, ends: Floats, reach: float) -> list[int]:
        along = (ends[1] - ends[0]) / math.dist(*ends)
        spokes = self.axes - ends[0]
        gaps = np.linalg.norm(spokes - (spokes @ along)[..., None] * along, axis=2)
        return list(np.flatnonzero(gaps.max(axis=1) <= reach).tolist())

    def on_nearest_bar(self, bars: list[int] | None, at: Floats, force: Floats, reach: float, placed: Placed) -> bool:
        axes = self.axes if bars is None else self.axes[bars]
        spans = axes[:, 1] - axes[:, 0]
        shares = np.clip(((at - axes[:, 0]) * spans).sum(axis=1) / (spans * spans).sum(axis=1), 0, 1)
        gaps = np.linalg.norm(axes[:, 0] + shares[:, None] * spans - at, axis=1)
        if not len(gaps) or gaps.min() > reach:
            return False
        n = int(gaps.argmin())
        placed.bars.append(PointAction(n if bars is None else bars[n], round(float(shares[n]), 9), six(force)))
        return True

    def at_point(self, at: Floats, force: Floats, reach: float, placed: Placed) -> None:
        """On whatever is there: a joint, a bar, a wall or a slab."""
        gap, joint = self.nearest_joint(at)
        if gap > ON and (self.on_nearest_bar(None, at, force, ON, placed) or self._on_wall(at, force, reach, placed)):
            return
        if gap > reach and (slab := self._slab_under(at)) is not None:
            patch = shapely.Point(at[:2]).buffer(PATCH, cap_style="square")
            self.on_slab(slab, patch, force[:3], placed)
            placed.joints[joint][3:] += force[3:]
        elif gap <= reach:
            placed.joints[joint] += force
            placed.joints[joint][3:] += np.cross(at - self.points[joint], force[:3]) * (gap > 1e-6)
        else:  # a pinned joint could not take the moment of the distance
            placed.joints[joint] += force
            placed.moved += 1

    def along_line(self, ends: Floats, forces: Floats, reach: float, placed: Placed) -> None:
        """As point loads with the same resultant."""
        length = math.dist(*ends)
        stops = np.linspace(0, 1, math.ceil(length / STEP) + 1)
        for low, high in pairwise(stops):
            for share in low + _GAUSS * (high - low):
                force = (forces[0] + share * (forces[1] - forces[0])) * (high - low) * length / 2
                self.at_point(ends[0] + share * (ends[1] - ends[0]), force, reach, placed)

    def across_slab(self, slab: int, ends: Floats, forces: Floats, placed: Placed) -> None:
        """A line load on narrow bands, in steps if it varies."""
        length = math.dist(*ends)
        steps = math.ceil(length / STEP) if (forces[0] != forces[1]).any() else 1
        points, values = (
            np.linspace(ends[0], ends[1], steps + 1),
            np.linspace(forces[0], forces[1], 2 * steps + 1)[1::2],
        )
        for (start, end), value in zip(pairwise(points), values, strict=True):
            band = shapely.LineString([start[:2], end[:2]]).buffer(PATCH, cap_style="square")
            self.on_slab(slab, band, value[:3] * length / steps, placed)

    def on_slab(self, slab: int, part: Region | None, force: Floats, placed: Placed) -> None:
        """A force spread over a slab, or over a part that becomes a weightless slab of its own."""
        host = self.building.slabs[slab]
        outline = host.outline if part is None else part
        if force[2]:
            if part is not None:
                slab = self._patches.setdefault((slab, part.wkb), len(self.slabs))
                self.slabs += [replace(host, outline=part, weight=0.0)] * (slab == len(self.slabs))
            placed.slabs.append(SlabAction(slab, float(-force[2] / outline.area)))
        if force[:2].any():
            x, y = outline.centroid.coords[0]
            if host.floor is None:
                placed.joints[self.nearest_joint(np.array([x, y, host.elevation]))[1]][:2] += force[:2]
                placed.moved += 1
            else:
                placed.floors.append(FloorAction(host.floor, (float(force[0]), float(force[1]), 0.0), (x, y)))

    def _slab_under(self, at: Floats) -> int | None:
        slabs = self.building.slabs
        near = sorted(self._outlines.query(shapely.Point(at[:2]), "dwithin", PATCH).tolist())
        slab = min(near, key=lambda n: abs(slabs[n].elevation - at[2]), default=None)
        return slab if slab is not None and abs(slabs[slab].elevation - at[2]) <= LEVEL_TOLERANCE else None

    def _on_wall(self, at: Floats, force: Floats, reach: float, placed: Placed) -> bool:
        """Shared among the corners of the nearest panel, which keeps its resultant."""
        if not len(self._corners):
            return False
        origin = self.points[self._corners[:, 0]]
        sides = self.points[self._corners[:, 1:3]] - origin[:, None]
        shares = np.clip(np.einsum("psd,pd->ps", sides, at - origin) / (sides * sides).sum(axis=2), 0, 1)
        arms = at - origin - np.einsum("ps,psd->pd", shares, sides)
        panel = int((gaps := np.linalg.norm(arms, axis=1)).argmin())
        if gaps[panel] > reach:
            return False
        across, up = shares[panel]
        whole = np.concatenate([force[:3], force[3:] + np.cross(arms[panel], force[:3]).round(6)])
        for joint, weight in zip(
            self._corners[panel].tolist(), np.outer((1 - up, up), (1 - across, across)).flat, strict=True
        ):
            placed.joints[joint] += weight * whole
        return True


def six(values: Floats) -> Six:
    return cast(Six, tuple(values.tolist()))
