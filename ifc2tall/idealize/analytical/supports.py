"""Supports at nodes, along lines and under rafts; and fixed feet where the file gives none."""

import math
from dataclasses import dataclass, field
from typing import cast

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.idealize.analytical.levels import spot_of, spots
from ifc2tall.idealize.analytical.sorting import Sorted
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.supports import PINNED
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context, LinearPart
from ifc2tall.model.building import RIGID, Springs
from ifc2tall.model.source.analytical import AnalyticalModel, Connection
from ifc2tall.model.source.analytical_geometry import distances_along, local_axes, nearest_on, xyz
from ifc2tall.model.source.physical import Element

SPACING = 1.0  # of the springs that stand for a line support, at most
ASKEW = 0.005  # the cosine below which a support's axis has no part in one of the world's


@dataclass(eq=False)
class Holds:
    """By joint. Supports that lie askew to the world's axes are kept apart, with their axes."""

    plain: dict[int, Springs] = field(default_factory=dict)
    askew: list[tuple[int, Springs, Floats]] = field(default_factory=list)

    @property
    def joints(self) -> set[int]:
        return {*self.plain, *(joint for joint, _, _ in self.askew)}

    def add(self, joint: int, springs: Springs, axes: Floats | None = None) -> None:
        if axes is not None:
            parts = [np.flatnonzero(column > ASKEW).tolist() for column in np.abs(axes).T]
            if any(len({springs[first + n] for n in part}) > 1 for part in parts for first in (0, 3)):
                self.askew.append((joint, springs, axes))
                return
            springs = cast(Springs, tuple(springs[first + part[0]] for first in (0, 3) for part in parts))
        earlier = self.plain.get(joint, (0.0,) * 6)
        self.plain[joint] = cast(Springs, tuple(a + b for a, b in zip(earlier, springs, strict=True)))


def held_places(model: AnalyticalModel, found: Sorted, snap: float) -> list[tuple[Connection, XYZ]]:
    """Where the supports need joints. A rigid line under a wall needs none but the wall's corners."""
    supports = [one for one in model.connections if one.springs]
    lines = [one for one in supports if one.dimension == 1]
    beams = [run.stick for run in found.runs if run.stick.is_level]
    under_beams = {lines[i] for i, _ in touching([spot_of(one.points) for one in lines], beams, 0.0, snap).tolist()}
    places = [(one, xyz(one.points[0])) for one in supports if one.dimension == 0]
    for line in lines:
        if line in under_beams or any(0 < value < math.inf for value in line.springs or ()):
            corners = distances_along(line.points)
            stops = np.linspace(0, corners[-1], max(math.ceil(corners[-1] / SPACING), 8) + 1)
            points = np.column_stack([np.interp(stops, corners, values) for values in line.points.T])
            places += [(line, xyz(point)) for point in points]
    return places


def find_holds(
    model: AnalyticalModel, nodes: dict[Connection, int], found: Sorted, skeleton: Skeleton, context: Context
) -> Holds:
    sticks, holds, options = [run.stick for run in found.runs], Holds(), context.job.model
    walls = {joint for panel in skeleton.panels for joint in (*panel.bottom.joints, *panel.top.joints)}
    used = sorted(joined := walls.union(*(stick.stations for stick in sticks)))
    points, tree = np.array([skeleton.places[n] for n in used]), KDTree([skeleton.places[n] for n in used])
    idle = []
    # Some programs write a support twice: on its node, and as a node of its own.
    distinct = {((one.points.round(4) + 0.0).tobytes(), one.springs): one for one in model.connections if one.springs}
    for one in distinct.values():
        assert one.springs is not None
        if one.dimension == 0 and nodes[one] in joined:
            holds.add(nodes[one], one.springs, one.axes)
        elif one.dimension == 1 and (shares := _along(one, points, tree, context.snap)):
            for n, length in shares:
                holds.add(used[n], _for_length(one.springs, length, on_wall=used[n] in walls), one.axes)
        else:
            idle.append(one)
    feet = free_feet(sticks, skeleton)
    idle = _fix_on_rafts(idle, list(feet), found, holds, skeleton, context)
    if options.base_level is not None:
        holds.plain |= {n: RIGID for n in used if skeleton.places[n][2] <= options.base_level + context.snap}
        idle = [one for one in idle if one.points[:, 2].min() > options.base_level + context.snap]
    if idle:
        names = list_names([f'"{one.name}"' if one.name else one.guid for one in idle])
        message = f"The supports {names} hold no column, beam or wall, and are left out."
        context.notes.warn("idle-support", message, (one.guid for one in idle), doubt=not found.gone)
    if not holds.joints:
        lowest = points[:, 2].min()
        holds.plain = {n: RIGID for n in feet or used if skeleton.places[n][2] <= lowest + LEVEL_TOLERANCE}
        message = f"The analysis model has no supports, so it is fixed where it is lowest, at {lowest:.2f} m"
        context.notes.warn("guessed-supports", f"{message} (model.supports, model.base_level).")
    if options.supports == "pinned":
        holds.plain |= {n: PINNED for n, springs in holds.plain.items() if springs == RIGID and n not in walls}
        context.notes.assume("The fixed supports of columns are taken as pinned (model.supports).")
    if model.is_plane:
        _keep_in_plane(used, points, holds, context)
    return holds


def free_feet(sticks: list[LinearPart], skeleton: Skeleton) -> dict[int, list[Element]]:
    """The lower ends of columns, braces and walls that stand on no other of these."""
    standing: dict[int, list[Element]] = {}
    carried = {joint for panel in skeleton.panels for joint in panel.top.joints}
    for stick in sticks:
        if not stick.is_level and len(joints := stick.joints[:: 1 if stick.heading[2] > 0 else -1]) > 1:
            standing.setdefault(joints[0], []).extend(stick.elements)
            carried.update(joints[1:])
    for panel in skeleton.panels:
        for joint in panel.bottom.corners if carried.isdisjoint(panel.bottom.joints) else ():
            standing.setdefault(joint, []).extend(panel.pier.elements)
    return {joint: elements for joint, elements in standing.items() if joint not in carried}


def _along(line: Connection, points: Floats, tree: KDTree, snap: float) -> list[tuple[int, float]]:
    """The points on a line, each with the length that is nearest to it."""
    length = distances_along(line.points)[-1]
    near = [(*nearest_on(line.points, points[n]), n) for n in tree.query_ball_point(line.points[0], length + snap)]
    on = sorted((distance, n) for distance, gap, n in near if gap <= snap)
    stops = np.array([distance for distance, _ in on])
    lengths = np.diff([0.0, *(stops[1:] + stops[:-1]) / 2, length])
    return [(n, max(share, 1e-3)) for (_, n), share in zip(on, lengths.tolist(), strict=False)]


def _for_length(springs: Springs, length: float, *, on_wall: bool) -> Springs:
    """A wall's edge that cannot move can only turn about itself, so the stiffness about it serves for all axes."""
    values = (*springs[:3], *[springs[3]] * 3) if on_wall and math.isinf(min(springs[:3])) else springs
    return cast(Springs, tuple(value * length for value in values))


def _fix_on_rafts(
    idle: list[Connection], feet: list[int], found: Sorted, holds: Holds, skeleton: Skeleton, context: Context
) -> list[Connection]:
    """Slabs do not bend here, so what stands on a supported one is fixed. Returns the supports that are still idle."""
    plates = list(found.plates)
    pairs = touching([spot_of(one.points) for one in idle], plates, context.snap).tolist()
    rafts = [plates[j] for j in dict.fromkeys(j for _, j in pairs)]
    standing = touching(spots([skeleton.places[n] for n in feet]), rafts, context.snap).tolist()
    if not standing:
        return idle
    fixed = dict.fromkeys((feet[i] for i, _ in standing), RIGID)
    holds.plain |= fixed
    message = (
        f"Fixed, since they stand on a slab that lies on supports: {pluralize(len(fixed), 'base')} of columns and walls. "
        "The bending of that slab and any springs under it are left out, so the building sways less than it will."
    )
    context.notes.warn("rigid-raft", message, (rafts[j].element.guid for _, j in standing))
    levels = {round(rafts[j].top, 1) for _, j in standing}
    under = {i for i, j in pairs if round(plates[j].top, 1) in levels}
    return [one for i, one in enumerate(idle) if i not in under]


def _keep_in_plane(used: list[int], points: Floats, holds: Holds, context: Context) -> None:
    line = shapely.get_coordinates(shapely.MultiPoint(points[:, :2]).convex_hull.simplify(0.01))
    along = line[np.linalg.norm(line - line[0], axis=1).argmax()] - line[0]
    axes = local_axes(np.append(along if along.any() else (1.0, 0.0), 0.0))
    if np.ptp(points @ axes[1]) < 0.02:
        for joint in used:
            holds.add(joint, (0.0, math.inf, 0.0, math.inf, 0.0, math.inf), axes)
        context.notes.assume("The file declares a plane model, so every joint is held across that plane.")
