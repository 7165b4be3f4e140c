"""Sort out the joints that lie at one place along a member, as where a beam touches both of two twin columns."""

import math

import numpy as np

from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.stations import tabulate_stations
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.idealize.tolerances import MAX_CONTACT_GAP_M, MIN_JOINT_SPACING_M
from ifc2tall.model.building import Role

_SPREAD_SPACING_M = 1.01 * MIN_JOINT_SPACING_M  # clear of the least spacing, whatever the round-off


def thin_out_joints(members: list[LinearPart], skeleton: Skeleton) -> None:
    """Of the joints at one place along a member, leave it the nearest to its solid.

    Several that are as near all stay, with a very short bar between them. A member whose ends may turn keeps only
    one, since two would clamp it.
    """
    stations = tabulate_stations(members)
    rows = stations.span_rows
    crowded_rows = rows[np.diff(stations.distances)[rows] < MIN_JOINT_SPACING_M]
    for index in set(stations.members[crowded_rows].tolist()):
        member = members[index]
        places = _joints_by_place(member)
        may_keep_several = len(places) > 1 and not member.pinned and member.role is not Role.COUPLING_BEAM
        kept = []
        for joints in places:
            nearest = _nearest_joints(member, joints, skeleton)
            kept += nearest if may_keep_several else nearest[:1]
        distances = {}
        last = -math.inf
        for joint in kept:
            last = distances[joint] = max(member.stations[joint], last + _SPREAD_SPACING_M)
        member.stations = distances


def _joints_by_place(member: LinearPart) -> list[list[int]]:
    """Return a member's joints in order along it, with those at one place in one list."""
    places: list[list[int]] = []
    last = -math.inf
    for joint in member.joints:
        if member.stations[joint] - last >= MIN_JOINT_SPACING_M:
            places.append([])
        places[-1].append(joint)
        last = member.stations[joint]
    return places


def _nearest_joints(member: LinearPart, joints: list[int], skeleton: Skeleton) -> list[int]:
    """Return those of the joints that lie within a member's width, or else nearest to it. The nearest comes first."""
    offsets = {joint: math.dist(skeleton.coordinates[joint], member.point(member.stations[joint])) for joint in joints}
    max_offset = max(min(offsets.values()), member.width / 2) + MAX_CONTACT_GAP_M
    return sorted((joint for joint in joints if offsets[joint] <= max_offset), key=offsets.__getitem__)
