"""Make the joints at which frame members meet, all at once, so that none depends on the order of the members.

Meetings that lie close together along a member make one joint. That is a joint which one of their members has there
already, or else a new one at their centre.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ifc2tall.common.geometry import XYZ
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.parts import LinearPart
from ifc2tall.model.building import Role

WIDEST_GAP_SHARE = 0.87  # a row of meetings that is too long for one joint parts at gaps this near to its widest

_PRECEDENCE = {Role.COLUMN: 0, Role.BRACE: 2}  # of the member on whose axis a joint lies; beams come between


@dataclass(slots=True, eq=False)
class Place:
    """A place on a frame member at which it needs a joint.

    Attributes:
        distance: Along the member's axis, in m.
        reach: How far along the member the joint may lie from there, in m.
        joint: The joint that the member has there already, if any.
    """

    member: LinearPart
    distance: float
    reach: float
    joint: int | None = None

    @property
    def point(self) -> XYZ:
        """Where it lies, on the member's idealized axis."""
        return self.member.point(self.distance)


@dataclass(slots=True, eq=False)
class Meeting:
    """Two members that touch. A new joint lies on the host's axis, or between the two axes if they are equals."""

    guest: Place
    host: Place
    are_equals: bool = False


def place_on(member: LinearPart, distance: float, reach: float) -> Place:
    """Return a place on a member, with the joint that the member has within reach of it."""
    return Place(member, distance, reach, member.joint_near(distance, reach))


def make_joints(meetings: Sequence[Meeting], skeleton: Skeleton) -> None:
    """Join the members of all meetings.

    Members that each have a joint of their own at a meeting, as on two columns, keep those and stay apart.
    """
    for group in _group(meetings):
        places = [place for meeting in group for place in (meeting.guest, meeting.host)]
        joints = [place.joint for place in places if place.joint is not None]
        if not joints:
            joints = [skeleton.add_joint(_centre(group))]
        for meeting in group:
            point = meeting.host.point
            nearest = min(joints, key=lambda joint: math.dist(skeleton.coordinates[joint], point))
            for place, partner in ((meeting.guest, meeting.host), (meeting.host, meeting.guest)):
                if place.joint is None:
                    joint = nearest if partner.joint is None else partner.joint
                    skeleton.join(place.member, joint)


def _group(meetings: Sequence[Meeting]) -> list[list[Meeting]]:
    """Return the meetings in groups that each make one joint."""
    number_of: dict[Place, int] = {}
    links = []
    for number, meeting in enumerate(meetings):
        for place in (meeting.guest, meeting.host):
            links.append((number_of.setdefault(place, number), number))
    places_on: dict[LinearPart, list[Place]] = defaultdict(list)
    for place in number_of:
        places_on[place.member].append(place)
    for places in places_on.values():
        places.sort(key=lambda place: place.distance)
        for cluster in _clusters(places):
            links += pairwise(number_of[place] for place in cluster)
    return connected_groups(meetings, links)


def _clusters(places: list[Place]) -> list[list[Place]]:
    """Divide the places on one member, given in order along it, into those that can share a joint."""
    gaps = [after.distance - before.distance for before, after in pairwise(places)]
    reaches = [max(before.reach, after.reach) for before, after in pairwise(places)]
    parts_at = [gap > reach for gap, reach in zip(gaps, reaches, strict=True)]
    if not any(parts_at):
        if sum(gaps) <= 2 * max(reaches, default=0.0):
            return [places]
        least_gap = WIDEST_GAP_SHARE * max(gaps)
        parts_at = [gap > least_gap for gap in gaps]
    cuts = [0, *(index + 1 for index, parts in enumerate(parts_at) if parts), len(places)]
    return [cluster for start, stop in pairwise(cuts) for cluster in _clusters(places[start:stop])]


def _centre(group: list[Meeting]) -> XYZ:
    """Return the mean of a group's places on its columns, or else on its highest beams, or else on its braces."""
    places = [meeting.host for meeting in group]
    places += [meeting.guest for meeting in group if meeting.are_equals]
    ranks = [(_PRECEDENCE.get(place.member.role, 1), -(place.member.level or 0.0)) for place in places]
    first_rank = min(ranks)
    return mean_point([place.point for place, rank in zip(places, ranks, strict=True) if rank == first_rank])


def mean_point(points: Sequence[XYZ]) -> XYZ:
    """Return the mean of some points. A coordinate that they all share, such as a floor's level, stays exact."""
    x, y, z = (
        values[0] + sum(value - values[0] for value in values) / len(values) for values in zip(*points, strict=True)
    )
    return x, y, z
