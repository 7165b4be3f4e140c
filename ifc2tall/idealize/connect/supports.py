"""Put supports under the feet of the columns, braces and walls that stand on the ground and on no other member.

They are fixed, or pinned under columns if the job says so. Walls that stand partly on other members get springs.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.stations import tabulate_stations
from ifc2tall.idealize.geometry.pairs import connected_labels
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.levels.terrain import HEADROOM_M
from ifc2tall.idealize.parts import Context, LinearPart
from ifc2tall.model.building import RIGID, Springs
from ifc2tall.model.source.physical import Element

PINNED: Springs = (math.inf, math.inf, math.inf, 0.0, 0.0, math.inf)
FOOTING_DEPTH_M = 0.5  # an elastic support is as stiff as this much more of the wall
SHEAR_TO_AXIAL_STIFFNESS = 0.35  # of such a support
SAME_LEVEL_M = 0.0047


@dataclass
class Feet:
    """The joints at which columns, braces and walls end below, other than on another of them."""

    supports: dict[int, Springs] = field(default_factory=dict)  # on the ground
    unheld: dict[int, list[Element]] = field(default_factory=dict)  # on neither the ground nor a beam


def find_supports(members: list[LinearPart], ground: Ground, skeleton: Skeleton, context: Context) -> Feet:
    """Return the feet that the ground supports, and those that only a slab can hold."""
    rising = [member for member in members if not member.is_level]
    stations = tabulate_stations(rising)
    carried = {joint for panel in skeleton.panels for joint in panel.top.joints}
    carried.update(stations.joints[stations.span_rows + 1].tolist())
    on_beams = set[int]().union(*[member.stations for member in members if member.is_level])

    standing: dict[int, list[Element]] = defaultdict(list)
    founded = set()
    is_carried = skeleton.joint_mask(carried)[stations.joints[stations.span_rows]]
    for row in stations.span_rows[~is_carried].tolist():
        joint = int(stations.joints[row])
        member = rising[stations.members[row]]
        standing[joint] += member.elements
        # A foot within the depth of a floor has its joint at that floor's level, some way over the foundation.
        if skeleton.coordinates[joint][2] < member.bottom + HEADROOM_M and ground.holds(member.shape.start):
            founded.add(joint)
    wall_corners = set()
    for panel in skeleton.panels:
        if not carried.isdisjoint(panel.bottom.joints):  # it spans from there, as a beam would
            on_beams.update(panel.bottom.corners)
        for joint in panel.bottom.corners:
            standing[joint] += panel.pier.elements
            wall_corners.add(joint)

    feet = Feet()
    are_columns_pinned = context.job.model.supports == "pinned"
    for joint, elements in standing.items():
        if joint in carried:
            continue
        if joint in founded or ground.holds(skeleton.coordinates[joint]):
            feet.supports[joint] = PINNED if are_columns_pinned and joint not in wall_corners else RIGID
        elif joint not in on_beams:
            feet.unheld[joint] = elements
    feet.supports |= _elastic_supports(feet.supports, skeleton)
    _note_supports([skeleton.coordinates[joint][2] for joint in feet.supports], context)
    return feet


def _elastic_supports(supports: dict[int, Springs], skeleton: Skeleton) -> dict[int, Springs]:
    """Return springs for the supports of wall edges that rest partly on the ground and partly on other members.

    Rigid supports would clamp those members through the straight edges, with huge reactions that cancel.
    """
    levels = {skeleton.coordinates[joint][2] for joint in supports}
    edges = [edge for level in levels for edge in skeleton.edges.get(level, [])]
    links = [link for edge in edges for link in pairwise(edge.joints)]
    group_of = connected_labels(len(skeleton.coordinates), links)
    mixed_groups = {group_of[joint] for edge in edges for joint in edge.joints if joint not in supports}

    axial: dict[int, float] = defaultdict(float)
    rotational: dict[int, float] = defaultdict(float)
    for edge in edges:
        pier = edge.pier
        stiffness = pier.material.modulus * pier.thickness * pier.length / len(edge.joints) / FOOTING_DEPTH_M
        for joint in edge.joints:
            if joint in supports and group_of[joint] in mixed_groups:
                axial[joint] += stiffness
                rotational[joint] += stiffness * pier.thickness**2 / 3
    springs = {}
    for joint, vertical in axial.items():
        horizontal = SHEAR_TO_AXIAL_STIFFNESS * vertical
        rocking = min(rotational[joint], supports[joint][3])
        springs[joint] = horizontal, horizontal, vertical, rocking, rocking, math.inf
    return springs


def _note_supports(levels: list[float], context: Context) -> None:
    """Tell the user how the structure is supported, and at which elevations."""
    if not levels:
        return
    low, high = min(levels), max(levels)
    where = f"at {low:.2f} m" if high - low < SAME_LEVEL_M else f"between {low:.2f} m and {high:.2f} m"
    how = "Columns are pinned and walls fixed" if context.job.model.supports == "pinned" else "The structure is fixed"
    context.notes.assume(f"{how} on rigid ground {where} (model.supports, model.base_level).")
