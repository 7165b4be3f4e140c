"""Put supports under the feet of the columns, braces and walls that stand on the ground and on no other member.

They are fixed, or pinned under columns if the job says so. Walls that stand partly on other members get springs.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.stations import tabulate_stations
from ifc2tall.idealize.geometry.pairs import connected_labels
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.ground import Footed, Ground
from ifc2tall.idealize.parts import Context, LinearPart
from ifc2tall.model.building import RIGID, Springs
from ifc2tall.model.source.physical import Element

PINNED: Springs = (math.inf, math.inf, math.inf, 0.0, 0.0, math.inf)
FOOTING_DEPTH = 0.5  # a yielding support is as stiff as this much more of the wall
SHEARING = 0.35  # its stiffness in shear over that in compression
HIGHEST_GUESS = 8.0  # above the base: a support guessed higher up is more likely a gap in the model


@dataclass
class SupportCandidates:
    supports: dict[int, Springs] = field(default_factory=dict)
    unheld: dict[int, list[Element]] = field(default_factory=dict)  # on no beam, column, wall or ground


def find_supports(sticks: list[LinearPart], ground: Ground, skeleton: Skeleton, context: Context) -> SupportCandidates:
    carried = {joint for panel in skeleton.panels for joint in panel.top.joints}
    rising = [stick for stick in sticks if not stick.is_level]
    on_beams = set[int]().union(*[stick.stations for stick in sticks if stick.is_level])
    stations = tabulate_stations(rising)
    spans = stations.span_rows
    carried.update(stations.joints[spans + 1].tolist())
    standing: dict[int, list[Element]] = {}
    for row in spans[~skeleton.joint_mask(carried)[stations.joints[spans]]].tolist():
        standing.setdefault(int(stations.joints[row]), []).extend(rising[stations.members[row]].elements)
    of_walls = set()
    for panel in skeleton.panels:
        if not carried.isdisjoint(panel.bottom.joints):  # it spans from there, as a beam would
            on_beams.update(panel.bottom.corners)
        for joint in panel.bottom.corners:
            standing.setdefault(joint, []).extend(panel.pier.elements)
            of_walls.add(joint)
    feet, guessed = SupportCandidates(), {}
    for joint in (joint for joint in standing if joint not in carried):
        footed = ground.holds(skeleton.coordinates[joint], on_beams=joint in on_beams)
        if footed:
            is_pinned = context.job.model.supports == "pinned" and joint not in of_walls
            feet.supports[joint] = PINNED if is_pinned else RIGID
        elif joint not in on_beams:
            feet.unheld[joint] = standing[joint]
        if footed is Footed.BY_GUESS:
            guessed[joint] = standing[joint]
    feet.supports |= _yielding(feet.supports, skeleton)
    _report(feet, guessed, ground, skeleton, context)
    return feet


def _yielding(supports: dict[int, Springs], skeleton: Skeleton) -> dict[int, Springs]:
    """Springs for wall edges that rest partly on the ground and partly on other members.

    Rigid supports would clamp those members through the straight edges, with huge reactions that cancel.
    """
    levels = {skeleton.coordinates[joint][2] for joint in supports}
    edges = [edge for level in levels for edge in skeleton.edges.get(level, [])]
    group = connected_labels(len(skeleton.coordinates), [link for edge in edges for link in pairwise(edge.joints)])
    mixed = {group[joint] for edge in edges for joint in edge.joints if joint not in supports}
    stiffness: dict[int, tuple[float, float]] = {}
    for edge in edges:
        pier = edge.pier
        axial = pier.material.modulus * pier.thickness * pier.length / len(edge.joints) / FOOTING_DEPTH
        for joint in edge.joints:
            if joint in supports and group[joint] in mixed:
                upwards, turning = stiffness.get(joint, (0.0, 0.0))
                stiffness[joint] = upwards + axial, turning + axial * pier.thickness**2 / 3
    springs = {}
    for joint, (upwards, turning) in stiffness.items():
        sideways, turning = SHEARING * upwards, min(turning, supports[joint][3])
        springs[joint] = sideways, sideways, upwards, turning, turning, math.inf
    return springs


def _report(
    feet: SupportCandidates, guessed: dict[int, list[Element]], ground: Ground, skeleton: Skeleton, context: Context
) -> None:
    if not feet.supports:
        return
    levels = [skeleton.coordinates[joint][2] for joint in feet.supports]
    low, high = min(levels), max(levels)
    where = f"at {low:.2f} m" if high - low < 0.005 else f"between {low:.2f} m and {high:.2f} m"
    how = "Columns are pinned and walls fixed" if context.job.model.supports == "pinned" else "The structure is fixed"
    context.notes.assume(f"{how} on rigid ground {where} (model.supports, model.base_level).")
    if guessed:
        elements = guids(element for standing in guessed.values() for element in standing)
        highest = max(skeleton.coordinates[joint][2] for joint in guessed)
        message = (
            f"Taken as founded above the base, up to {highest:.2f} m, for having nothing below: "
            f"{pluralize(len(elements), 'element')}. If the ground does not hold them there, set model.base_level."
        )
        places = [skeleton.coordinates[joint] for joint in guessed]
        in_the_air = highest > ground.base + HIGHEST_GUESS or any(
            ground.surrounds(at) or ground.is_upstairs(at) for at in places
        )
        context.notes.warn("guessed-supports", message, elements, doubt=in_the_air)
