"""Complete the load path with strips of slab, and keep only the weight of what still reaches no support."""

import shapely

from ifc2tall.idealize.analytical.classify import LOAD_ONLY, ClassifiedMembers, element_names
from ifc2tall.idealize.analytical.connectivity import free_bases, joint_components
from ifc2tall.idealize.analytical.extents import UprightExtent
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.analytical.supports import JointSupports
from ifc2tall.idealize.assemble.load_path import DOUBTFUL_UNCONNECTED_SHARE, UNCONNECTED_REASON
from ifc2tall.idealize.assemble.members import space_stations
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.slab_strips import add_strips
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import Context, LinearPart, LoadOnlyPart, Parts, SlabPart
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.idealize.walls.piers import OVERHANG_REASON, Pier


def add_slab_strips(
    members: ClassifiedMembers, decks: list[Deck], supports: JointSupports, skeleton: Skeleton, context: Context
) -> None:
    """Add the strips of slab that act as beams to the runs, and warn of low bases that nothing holds."""
    linear_parts = members.linear_parts
    held = supports.joints.union(*(part.stations for part in linear_parts if part.is_level))
    bases = free_bases(linear_parts, skeleton)
    unheld = {joint: elements for joint, elements in bases.items() if joint not in held}
    strips = Parts()
    add_strips(strips, decks, unheld, skeleton, context)
    members.runs += map(MemberRun.from_part, strips.frame_members)

    on_strips = {joint for strip in strips.frame_members for joint in strip.stations}
    lowest_support = min(skeleton.coordinates[joint][2] for joint in supports.joints)
    hanging = []
    for joint, elements in unheld.items():
        if joint not in on_strips and skeleton.coordinates[joint][2] < lowest_support + LEVEL_TOLERANCE_M:
            hanging += elements
    if hanging:
        message = (
            f"The file has no support under {element_names(hanging)}, so nothing holds the lower end. "
            "If it should, set model.base_level."
        )
        context.notes.warn("no-support", message, guids(hanging), doubt=True)


def demote_unsupported(
    members: ClassifiedMembers, supports: JointSupports, skeleton: Skeleton, context: Context
) -> None:
    """Take the runs and panels that reach no support out of the structure, keep their weight, and name them."""
    linear_parts = members.linear_parts
    total_weight = sum(part.weight for part in linear_parts) + sum(panel.pier.weight for panel in skeleton.panels)
    for part in linear_parts:
        space_stations(part)
    component = joint_components(linear_parts, skeleton)
    supported = {component[joint] for joint in supports.joints}

    collapsed = []
    unconnected = []
    supported_runs = []
    for run in members.runs:
        if len(run.part.stations) < 2:
            collapsed.append(run.part)
        elif component[run.part.joints[0]] not in supported:
            unconnected.append(run.part)
        else:
            supported_runs.append(run)
    members.runs = supported_runs
    members.parts.demote(collapsed, "both its ends are at one joint")
    members.parts.demote(unconnected, UNCONNECTED_REASON)

    supported_panels = []
    for panel in skeleton.panels:
        if component[panel.top.corners[0]] in supported:
            supported_panels.append(panel)
        else:
            members.parts.load_only.append(panel.pier.as_load(UNCONNECTED_REASON))
    skeleton.panels = supported_panels
    _warn_of_weight_only(_without_parapets(members, skeleton, context.snap), total_weight, context)


def _without_parapets(members: ClassifiedMembers, skeleton: Skeleton, snap: float) -> list[LoadOnlyPart]:
    """Return what counts as weight only, but for the tops of walls that hold nothing, and so would stiffen nothing."""
    overhangs = [part for part in members.parts.load_only if part.reason == OVERHANG_REASON]
    feet = []
    above_feet = []
    for part in overhangs:
        line = shapely.LineString([part.start, part.end])
        feet.append(UprightExtent(line, part.bottom, part.bottom))
        above_feet.append(UprightExtent(line, min(part.bottom + 2 * snap, part.top), part.top))
    piers = [panel.pier for panel in skeleton.panels]
    pier_feet = [UprightExtent(pier.footprint, pier.bottom, pier.bottom) for pier in piers]
    bases: list[SlabPart | Pier] = [*members.slab_members, *piers]
    held: list[SlabPart | LinearPart | UprightExtent] = [*members.slab_members, *members.linear_parts, *pier_feet]
    standing = {number for number, _ in touching(feet, bases, snap).tolist()}
    holding = {number for number, _ in touching(above_feet, held, snap).tolist()}
    parapets = {id(overhangs[number]) for number in standing - holding}
    return [part for part in members.parts.load_only if id(part) not in parapets]


def _warn_of_weight_only(load_only: list[LoadOnlyPart], total_weight: float, context: Context) -> None:
    """Warn once for each reason why members count as weight only, unless the job asked for it."""
    by_reason: dict[str, list[LoadOnlyPart]] = {}
    for part in load_only:
        if part.weight and part.reason != LOAD_ONLY:
            by_reason.setdefault(part.reason, []).append(part)
    for reason, parts in by_reason.items():
        elements = [element for part in parts for element in part.elements]
        share = sum(part.weight for part in parts) / (total_weight or 1.0)
        code = "weight-only"
        message = f"Counted as weight only, {share:.1%} of the members' weight: {element_names(elements)} ({reason})."
        if reason == UNCONNECTED_REASON:
            code = "unconnected"
            message += " Close the gaps, or raise model.snap."
        context.notes.warn(code, message, guids(elements), doubt=share > DOUBTFUL_UNCONNECTED_SHARE)
