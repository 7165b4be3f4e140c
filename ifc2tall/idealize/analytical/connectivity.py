"""Questions about which joints the bars and wall panels of an analysis model use, and how those are connected."""

from itertools import pairwise

from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry.pairs import connected_labels
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.model.source.physical import Element


def member_joints(parts: list[LinearPart], skeleton: Skeleton) -> set[int]:
    """Return the joints that lie on a column, beam, brace or wall panel."""
    return skeleton.wall_joints.union(*(part.stations for part in parts))


def wall_top_joints(skeleton: Skeleton) -> set[int]:
    """Return the joints on the top edges of the wall panels."""
    return {joint for panel in skeleton.panels for joint in panel.top.joints}


def joints_upwards(part: LinearPart) -> list[int]:
    """Return the joints of a column or a brace, lowest first."""
    return part.joints if part.heading[2] > 0 else part.joints[::-1]


def joint_components(parts: list[LinearPart], skeleton: Skeleton) -> list[int]:
    """Return a label for each joint, shared by all joints that members connect. A rigid floor does not connect."""
    joints_by_member = [list(part.stations) for part in parts]
    joints_by_member += [[*panel.bottom.joints, *panel.top.joints] for panel in skeleton.panels]
    links = [link for joints in joints_by_member for link in pairwise(joints)]
    return connected_labels(len(skeleton.coordinates), links)


def free_bases(parts: list[LinearPart], skeleton: Skeleton) -> dict[int, list[Element]]:
    """Return the bottom joints of the columns, braces and walls that stand on none of these, with what stands there."""
    bases: dict[int, list[Element]] = {}
    carried = wall_top_joints(skeleton)
    for part in parts:
        joints = [] if part.is_level else joints_upwards(part)
        if len(joints) > 1:
            bases.setdefault(joints[0], []).extend(part.elements)
            carried.update(joints[1:])
    for panel in skeleton.panels:
        if carried.isdisjoint(panel.bottom.joints):
            for joint in panel.bottom.corners:
                bases.setdefault(joint, []).extend(panel.pier.elements)
    return {joint: elements for joint, elements in bases.items() if joint not in carried}
