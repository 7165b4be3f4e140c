"""Turn piers into wall panels with joints at their corners, and connect each storey's to those of the storey below."""

import math
from collections import defaultdict
from typing import NamedTuple

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XY, Floats
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton, SkeletonPanel
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import nearest_points, plan_pairs
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, MODELLING_ERROR_M, PARALLEL_SINE
from ifc2tall.idealize.walls.junctions import WallPlan
from ifc2tall.idealize.walls.pieces import SAME_PLACE_M, Pier

MAX_CORNER_SHIFT_M = 0.117  # a corner this near the one under it may stand on it, as where a wall thins on one side
# It does not if that would turn the foot of a pier, or change its length, by more than this.
MAX_TURN_RAD = math.radians(0.53)
MAX_LENGTH_CHANGE = 0.053
MAX_OFFSET_TO_THICKNESSES = 0.447  # of the sum of two walls' thicknesses: nearly a half, so their solids must overlap


class _Seat(NamedTuple):
    """An edge to which a corner of the other storey could be attached. The lowest rank wins."""

    rank: tuple[bool, bool, float, float]
    joint: int
    edge: Edge


def stack_walls(plans: list[WallPlan], skeleton: Skeleton) -> None:
    """Add a panel for each pier to the skeleton, from the lowest storey up, and connect those that meet at a level."""
    heads_at: dict[float, list[int]] = defaultdict(list)  # the top corners, by level
    head_points_at: dict[float, Floats] = {}  # a level's heads are all there by the time anything stands on them
    tied_feet: list[tuple[Edge, int]] = []
    storeys = [storey for storey in plans if storey.piers]
    storeys.sort(key=lambda storey: storey.piers[0].bottom)
    for storey in storeys:
        bottom = storey.piers[0].bottom
        top = storey.piers[0].top
        if bottom not in head_points_at:
            head_points_at[bottom] = float_rows([skeleton.coordinates[joint][:2] for joint in heads_at[bottom]], 2)
        feet = _foot_joints(storey, bottom, heads_at[bottom], head_points_at[bottom], skeleton)
        heads = [skeleton.add_joint((*corner, top)) for corner in storey.corners]
        heads_at[top] += heads

        panels = []
        for pier, (start, end) in zip(storey.piers, storey.ends, strict=True):
            bottom_edge = Edge(pier, bottom, (feet[start], feet[end]))
            top_edge = Edge(pier, top, (heads[start], heads[end]))
            panels.append(SkeletonPanel(pier, bottom_edge, top_edge))
        for through, corner in storey.ties:
            tied_feet.append((panels[through].bottom, feet[corner]))
            panels[through].bottom.attached.append(feet[corner])
            panels[through].top.attached.append(heads[corner])
        skeleton.panels += panels

    for edges in skeleton.index_edges().values():
        lower = [edge for edge in edges if edge.is_top]
        upper = [edge for edge in edges if not edge.is_top]
        _connect_edges(lower, upper, skeleton)
    # An edge that two storeys share now has its joints in the lower panel. But shear flows into a panel only from a
    # wall that it has on both its own edges.
    for edge, joint in tied_feet:
        if joint not in edge.attached:
            edge.attached.append(joint)


def _foot_joints(
    storey: WallPlan, level: float, heads: list[int], head_points: Floats, skeleton: Skeleton
) -> list[int]:
    """Return a joint for each corner of a storey: the head below on which it stands, or a new one.

    No head is taken twice. The nearest corner gets it. A corner with a joint of its own is attached to the walls
    below later.
    """
    corner_on: dict[int, int] = {}  # by joint
    for corner, head in nearest_points(storey.corners, head_points, MAX_CORNER_SHIFT_M).items():
        corner_on.setdefault(heads[head], corner)
    joint_under = {corner: joint for joint, corner in corner_on.items()}
    while distorting := _distorting_corners(storey, joint_under, skeleton):
        for corner in distorting:
            del joint_under[corner]
    feet = []
    for corner, point in enumerate(storey.corners):
        if corner in joint_under:
            feet.append(joint_under[corner])
        else:
            feet.append(skeleton.add_joint((*point, level)))
    return feet


def _distorting_corners(storey: WallPlan, joint_under: dict[int, int], skeleton: Skeleton) -> set[int]:
    """Return the corners that would put a pier out of shape, if they moved to the joints under them."""
    feet = list(storey.corners)
    for corner, joint in joint_under.items():
        feet[corner] = skeleton.coordinates[joint][:2]
    moved = {corner for corner in joint_under if plan.gap(feet[corner], storey.corners[corner]) > MODELLING_ERROR_M}
    distorting: set[int] = set()
    for pier, (start, end) in zip(storey.piers, storey.ends, strict=True):
        if not moved.isdisjoint((start, end)) and _is_distorted(pier, feet[start], feet[end]):
            distorting |= moved & {start, end}
    return distorting


def _is_distorted(pier: Pier, start: XY, end: XY) -> bool:
    """Return whether an edge between two points is turned from a pier, or differs from it in length."""
    sideways = abs(plan.offset(start, pier.heading, end))
    stretch = abs(plan.along(start, pier.heading, end) - pier.length)
    is_turned = sideways > max(MAX_TURN_RAD * pier.length, MODELLING_ERROR_M)
    return is_turned or stretch > max(MAX_LENGTH_CHANGE * pier.length, SAME_PLACE_M)


def _connect_edges(lower: list[Edge], upper: list[Edge], skeleton: Skeleton) -> None:
    """Connect the walls under a level to those over it, where their corners do not match.

    A corner of either storey is attached to the other storey's edge on which it lies. A foot that lies on none may
    stand just beside a wall below, and bears on that through the slab, as on a corbel.
    """
    heads = {joint for edge in lower for joint in edge.corners}
    feet = {joint for edge in upper for joint in edge.corners}
    seats: list[_Seat] = []
    pairs = _edge_pairs(lower, upper, JOINT_TOLERANCE_M)
    for below, above in pairs:
        seats += _seats(above, below, heads, skeleton) + _seats(below, above, feet, skeleton)
    attached: set[int] = set()
    for seat in sorted(seats, key=lambda seat: seat.rank):
        if seat.joint not in attached:
            seat.edge.attached.append(seat.joint)
            attached.add(seat.joint)
    supported = heads | attached
    for below, above in pairs:
        _attach_at_crossing(below, above, supported, skeleton)


def _seats(edge: Edge, target: Edge, shared: set[int], skeleton: Skeleton) -> list[_Seat]:
    """Return the seats that the corners of an edge find on one of the other storey. `shared` corners need none."""
    pier = target.pier
    thicknesses = edge.pier.overall_thickness + pier.overall_thickness
    reach = MAX_OFFSET_TO_THICKNESSES * thicknesses
    is_parallel = _sine_between(edge, target) < PARALLEL_SINE
    seats = []
    for joint in edge.corners:
        if joint in shared:
            continue
        point = skeleton.coordinates[joint]
        arm = pier.gap_to(point)
        is_on = arm <= reach and edge.footprint.dwithin(target.footprint, MODELLING_ERROR_M)
        is_alongside = is_parallel and -reach < pier.distance_to(point) < pier.length + reach
        is_beside = target.is_top and is_alongside and arm <= thicknesses / 2 + JOINT_TOLERANCE_M
        if is_on or is_beside:
            # A wall along its own is the one that a corner really stands on, and then the nearest and longest.
            seats.append(_Seat((not is_on, not is_parallel, arm // SAME_PLACE_M, -pier.length), joint, target))
    return seats


def _edge_pairs(these: list[Edge], those: list[Edge], reach: float) -> list[tuple[Edge, Edge]]:
    """Return the pairs of edges, one from each list, that come within reach of each other in plan."""
    pairs = plan_pairs([edge.footprint for edge in these], [edge.footprint for edge in those], reach)
    return [(these[i], those[j]) for i, j in pairs.tolist()]


def _sine_between(a: Edge, b: Edge) -> float:
    """Return the sine of the angle between two edges."""
    return plan.sine_between(a.pier.heading, b.pier.heading)


def _attach_at_crossing(below: Edge, above: Edge, supported: set[int], skeleton: Skeleton) -> None:
    """Let a wall with an unsupported corner bear on a wall that it passes over, at a joint where they cross."""
    if supported.issuperset(above.corners) or not set(below.joints).isdisjoint(above.joints):
        return
    if _sine_between(below, above) > PARALLEL_SINE:
        lower, upper = below.pier, above.pier
        on_lower, on_upper = plan.crossing(lower.start, lower.heading, upper.start, upper.heading)
        if 0 < on_lower < lower.length and 0 < on_upper < upper.length:
            above.attached.append(skeleton.joint_on(below, on_lower))
