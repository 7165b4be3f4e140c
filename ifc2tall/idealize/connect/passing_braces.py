"""Join a brace through several storeys, a rafter or a truss's chord to the beams, columns and walls on its way."""

from ifc2tall.idealize.connect.meetings import Meeting, make_joints, place_on
from ifc2tall.idealize.connect.member_boxes import MemberBoxes
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, LEVEL_TOLERANCE_M, MODELLING_ERROR_M, PARALLEL_SINE
from ifc2tall.model.building import Role

NEAR_JOINT_M = 2 * LEVEL_TOLERANCE_M  # a brace with a joint this near gets no other for passing a column's joint


def join_passing_braces(members: list[LinearPart], boxes: MemberBoxes, skeleton: Skeleton, snap: float) -> None:
    """Join each brace, between its ends, to the beams and columns that it touches and the walls that it lies on."""
    braces = [member for member in members if member.role is Role.BRACE]
    if not braces:
        return
    for brace in braces:
        levels = skeleton.levels_near((brace.bottom + brace.top) / 2, (brace.top - brace.bottom) / 2 + snap)
        for _, edge in skeleton.edges_near([brace.footprint], levels, MODELLING_ERROR_M):
            _join_over_wall(brace, edge, skeleton, snap)

    others = [member for member in members if member.role is not Role.BRACE]
    meetings = []
    for i, j in touching(braces, others, snap).tolist():
        meeting = _passing(braces[i], others[j], boxes, skeleton, snap)
        if meeting:
            meetings.append(meeting)
    make_joints(meetings, skeleton)


def _passing(
    brace: LinearPart, other: LinearPart, boxes: MemberBoxes, skeleton: Skeleton, snap: float
) -> Meeting | None:
    """Return the meeting of a brace with a beam or column that it touches in passing, if they need a joint there."""
    if not brace.stations.keys().isdisjoint(other.stations):
        return None
    box, other_box = boxes[brace], boxes[other]
    closest = box.closest_approach(other_box)
    if closest is None:
        return None
    on_brace, on_other = closest
    if not 0 < on_brace < box.length or box.gap_at(on_brace, other_box) > snap:
        return None
    on_other = other.distance_to(other_box.nearest_point(other_box.point(on_other)))
    is_brace_held = brace.joint_near(on_brace, NEAR_JOINT_M) is not None
    other_joint = other.joint_near(on_other, NEAR_JOINT_M)
    if is_brace_held and other_joint in skeleton.columns_at:
        return None
    reach = plan.clamp(box.half_overlap(other_box), JOINT_TOLERANCE_M, LEVEL_TOLERANCE_M) + MODELLING_ERROR_M
    host = place_on(other, on_other, reach if other.is_level else LEVEL_TOLERANCE_M)
    guest = place_on(brace, on_brace, JOINT_TOLERANCE_M)
    if host.joint is not None:
        guest.joint = None  # or the two would stay apart
    return Meeting(guest, host)


def _join_over_wall(brace: LinearPart, edge: Edge, skeleton: Skeleton, snap: float) -> None:
    """Join a brace to the top of a wall that it crosses at that height, as a rafter that overhangs its eaves does."""
    pier = edge.pier
    heading = plan.direction(brace.shape.start, brace.shape.end)
    if not edge.is_top or plan.sine_between(heading, pier.heading) < PARALLEL_SINE:
        return
    in_plan, on_wall = plan.crossing(brace.shape.start, heading, pier.start, pier.heading)
    cosine = plan.gap(brace.shape.start, brace.shape.end) / brace.length  # of its slope
    on_brace = in_plan / cosine
    rise_over_wall = pier.overall_thickness / 2 * brace.heading[2] / cosine
    clearance = abs(brace.point(on_brace)[2] - edge.level) - brace.radius / cosine - rise_over_wall
    if clearance <= snap and 0 < on_brace < brace.length and brace.joint_near(on_brace, LEVEL_TOLERANCE_M) is None:
        skeleton.join(brace, skeleton.joint_on(edge, on_wall))
