"""Piers become panels with joints at their corners, and each storey's are set on those of the storey below."""

from collections import defaultdict

import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.connect.skeleton import NEAR, Edge, Skeleton, SkeletonPanel
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import nearest_points, plan_pairs
from ifc2tall.idealize.parts import PARALLEL
from ifc2tall.idealize.walls.junctions import WallPlan

SHIFT = 0.12  # a corner this near the one under it stands on it, as where a wall thins on one side


def stack_walls(plans: list[WallPlan], skeleton: Skeleton) -> None:
    heads: dict[float, list[int]] = defaultdict(list)
    places: dict[float, Floats] = {}  # of the heads, which are all there by the time that anything stands on them
    for storey in sorted((storey for storey in plans if storey.piers), key=lambda storey: storey.piers[0].bottom):
        bottom, top = storey.piers[0].bottom, storey.piers[0].top
        if bottom not in places:
            places[bottom] = float_rows([skeleton.places[joint][:2] for joint in heads[bottom]], 2)
        feet = _feet(storey, bottom, heads[bottom], places[bottom], skeleton)
        tops = [skeleton.add_joint((*corner, top)) for corner in storey.corners]
        heads[top] += tops
        panels = [
            SkeletonPanel(pier, Edge(pier, bottom, (feet[i], feet[j])), Edge(pier, top, (tops[i], tops[j])))
            for pier, (i, j) in zip(storey.piers, storey.ends, strict=True)
        ]
        for through, corner in storey.tees:
            panels[through].bottom.attached.append(feet[corner])
            panels[through].top.attached.append(tops[corner])
        skeleton.panels += panels
    for edges in skeleton.index_edges().values():
        lower = [edge for edge in edges if edge.is_top]
        upper = [edge for edge in edges if not edge.is_top]
        _rest_on(lower, upper, skeleton)


def _feet(storey: WallPlan, level: float, below: list[int], places: Floats, skeleton: Skeleton) -> list[int]:
    """For each corner, the joint of the storey below that it stands on, or a new one. None is taken twice."""
    taken: dict[int, int] = {}
    for corner, head in nearest_points(storey.corners, places, SHIFT).items():
        taken.setdefault(below[head], corner)
    feet = {corner: joint for joint, corner in taken.items()}
    return [feet[n] if n in feet else skeleton.add_joint((*corner, level)) for n, corner in enumerate(storey.corners)]


def _rest_on(lower: list[Edge], upper: list[Edge], skeleton: Skeleton) -> None:
    """Where the corners do not match, those of each storey move with the other storey's edge that they lie on."""
    overlaps = plan_pairs([edge.footprint for edge in lower], [edge.footprint for edge in upper], 0.0).tolist()
    heads = {joint for edge in lower for joint in edge.corners}
    feet = {joint for edge in upper for joint in edge.corners}
    pairs = [(lower[i], upper[j]) for i, j in overlaps]
    # Walls along each other come first, so that a corner goes to the wall that it really stands on.
    pairs.sort(key=lambda pair: abs(plan.cross(pair[0].pier.heading, pair[1].pier.heading)) > PARALLEL)
    tied: set[int] = set()
    for below, above in pairs:
        reach = 0.45 * (below.pier.breadth + above.pier.breadth)
        for edge, corners, shared in ((below, above.corners, heads), (above, below.corners, feet)):
            for joint in corners:
                if joint not in shared and joint not in tied and _lies_on(edge, skeleton.places[joint], reach):
                    edge.attached.append(joint)
                    tied.add(joint)
    _corbel(lower, upper, heads, tied, skeleton)
    held = heads | tied
    for below, above in pairs:
        _cross(below, above, held, skeleton)


def _corbel(lower: list[Edge], upper: list[Edge], heads: set[int], tied: set[int], skeleton: Skeleton) -> None:
    """A wall that stands just beside the one below bears on it through the slab between them, as on a corbel."""
    loose = [edge for edge in upper if any(joint not in heads and joint not in tied for joint in edge.corners)]
    for i, j in plan_pairs([edge.footprint for edge in loose], [edge.footprint for edge in lower], NEAR).tolist():
        above, below = loose[i], lower[j]
        reach = (below.pier.breadth + above.pier.breadth) / 2 + NEAR
        for joint in above.corners if abs(plan.cross(below.pier.heading, above.pier.heading)) < PARALLEL else ():
            if joint not in heads and joint not in tied and _lies_on(below, skeleton.places[joint], reach):
                below.attached.append(joint)
                tied.add(joint)


def _lies_on(edge: Edge, point: plan.Place, reach: float) -> bool:
    return bool(shapely.LineString([edge.pier.start, edge.pier.end]).dwithin(shapely.Point(point[:2]), reach))


def _cross(below: Edge, above: Edge, held: set[int], skeleton: Skeleton) -> None:
    """A wall with a free corner bears on each wall that it passes over."""
    a, b = below.pier, above.pier
    if held.issuperset(above.corners) or set(below.joints) & set(above.joints):
        return
    if abs(plan.cross(a.heading, b.heading)) > PARALLEL:
        on_below, on_above = plan.crossing(a.start, a.heading, b.start, b.heading)
        if 0 < on_below < a.length and 0 < on_above < b.length:
            above.attached.append(skeleton.joint_on(below, on_below))
