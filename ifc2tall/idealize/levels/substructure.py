"""Sort out what is less than a storey above the feet: ground beams, plinths, stem walls, and floors over crawl spaces.

The search from below takes every slab and beam there to lie on the ground. Some span clear of it, and stay structure.
"""

from ifc2tall.idealize.contact_graph import ContactGraph, Solid
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.levels.founding import Founding
from ifc2tall.idealize.levels.outlines import Upright, is_broad, is_upright, shared_area
from ifc2tall.idealize.levels.terrain import HEADROOM_M
from ifc2tall.idealize.parts import Footing, LinearPart, SlabPart, Wall
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, LEVEL_TOLERANCE_M, PARALLEL_SINE

MIN_CLEARANCE_M = 0.27  # of beams over the feet of their columns, for them to span clear of the foundations
MIN_SPANNED_SHARE = 0.53  # of a level's plan, between the columns and walls that hold it clear
MIN_PLINTH_DEPTH_TO_WIDTH = 4.3
MAX_CORBEL_LENGTH_M = 1.27
MAX_LANDING_AREA_M2 = 31.0
MIN_LANDING_HEIGHT_M = 1.33  # over the feet round it
MAX_PLINTH_HEIGHT_M = 1.57
MIN_BEARING_SHARE = 0.107  # of the smaller of two footprints, for one to lie on the other
MAX_OFFSET_SHARE = 0.43  # of a wall's thickness, for a sill to be in its line
MAX_STEM_UPSTAND_M = 0.37  # a stem wall may end this far over the slab on grade


def lift_suspended(found: Founding, graph: ContactGraph, has_storey: bool) -> set[LinearPart]:
    """Take out of `found` the low slabs and beams that span clear of the ground, and the feet that stand on them.

    Args:
        found: It is changed in place.
        graph: The contacts of the solids.
        has_storey: Whether any slab or beam is off the ground. If none is, a low slab is the only floor.

    Returns:
        The beams among them, which tie the columns together.
    """
    parts = [solid for solid in found.lying if _may_span(solid)]
    parts = [part for part in parts if part not in found.pads or _is_base_slab_on_beams(part, found, graph)]
    lifted: list[SlabPart | LinearPart] = []
    pairs = neighbours(parts, JOINT_TOLERANCE_M).tolist()
    for level in connected_groups(parts, [(i, j) for i, j in pairs if _are_level(parts[i], parts[j])]):
        members = [part for part in level if isinstance(part, SlabPart | LinearPart)]
        if _spans_clear(members, found, graph, has_storey):
            lifted += members
    for member in lifted:
        del found.lying[member]
        found.pads.discard(member)
    for member in lifted:
        for foot in _feet_at(member, found, graph):
            is_founded = any(_is_under(contact.other, foot, found) for contact in graph.contacts(foot))
            if foot.bottom > member.bottom + JOINT_TOLERANCE_M / 2 and not is_founded:
                del found.feet[foot]
    return {member for member in lifted if isinstance(member, LinearPart)}


def _may_span(solid: Solid) -> bool:
    """Return whether a solid is a slab or a beam."""
    return not is_upright(solid) and not isinstance(solid, Footing)


def _is_base_slab_on_beams(part: Solid, found: Founding, graph: ContactGraph) -> bool:
    """Return whether a broad slab that the file calls a base slab lies on beams, which may hold it clear."""
    if not isinstance(part, SlabPart) or not is_broad(part):
        return False
    others = [contact.other for contact in graph.contacts(part) if contact.other in found.lying]
    return any(isinstance(other, LinearPart) and other.is_level and other.bottom < part.bottom for other in others)


def _is_panel(beam: LinearPart) -> bool:
    """Return whether a beam is a thin concrete plinth panel, which is not cast into the columns."""
    return beam.material.kind == "concrete" and beam.top - beam.bottom > MIN_PLINTH_DEPTH_TO_WIDTH * beam.width


def _are_level(a: Solid, b: Solid) -> bool:
    """Return whether two touching slabs or beams belong to one level."""
    return abs(a.top - b.top) < LEVEL_TOLERANCE_M


def _feet_at(member: Solid, found: Founding, graph: ContactGraph) -> list[Upright]:
    """Return the columns and walls on the ground that touch a slab or beam."""
    others = [contact.other for contact in graph.contacts(member)]
    return [other for other in others if isinstance(other, LinearPart | Wall) and other in found.feet]


def _is_under(solid: Solid, upright: Upright, found: Founding) -> bool:
    """Return whether a solid is a foundation under the foot of a column or wall."""
    return solid in found.lying and solid.bottom < upright.bottom and shared_area(solid, upright) > 0


def _spans_clear(members: list[SlabPart | LinearPart], found: Founding, graph: ContactGraph, has_storey: bool) -> bool:
    """Return whether a low level is held clear of the ground: by its beams, or as a landing or the only floor."""
    members = [member for member in members if not (isinstance(member, LinearPart) and _is_panel(member))]
    beams = [member for member in members if isinstance(member, LinearPart)]
    holders: set[Upright] = set()
    for member in beams or members:
        feet = _feet_at(member, found, graph)
        holders.update(foot for foot in feet if found.feet[foot].level < member.bottom - MIN_CLEARANCE_M)
    if not holders:
        return False
    if not beams and has_storey:
        return _is_landing(members, found, graph)
    if len(beams) == len(members) and not any(_may_lie(beam, found, graph) for beam in beams):
        return True
    spanned = plan.hull(holder.footprint for holder in holders)
    return spanned.area > MIN_SPANNED_SHARE * plan.hull(member.footprint for member in beams or members).area


def _may_lie(beam: LinearPart, found: Founding, graph: ContactGraph) -> bool:
    """Return whether a beam could lie on the ground: it is of concrete and no corbel, or it is on a foundation."""
    if beam.material.kind == "concrete" and beam.length > MAX_CORBEL_LENGTH_M:
        return True
    return any(contact.other in found.pads for contact in graph.contacts(beam))


def _is_landing(slabs: list[SlabPart | LinearPart], found: Founding, graph: ContactGraph) -> bool:
    """Return whether slabs are part of the way up all the columns and walls that they touch.

    Large ones must moreover be so far over z = 0, as a slab on grade may lie over deep footings.
    """
    top = max(slab.top for slab in slabs)
    levels = [found.feet[foot].level for slab in slabs for foot in _feet_at(slab, found, graph)]
    is_small = sum(slab.footprint.area for slab in slabs) < MAX_LANDING_AREA_M2
    is_over_datum = abs(max(levels)) < LEVEL_TOLERANCE_M and top > MIN_LANDING_HEIGHT_M
    return (is_small or is_over_datum) and max(levels) < top - MIN_LANDING_HEIGHT_M


def sink_low_uprights(found: Founding, graph: ContactGraph) -> None:
    """Count as foundations the stem walls, the plinth walls and what is cast into a foundation. `found` is changed."""
    low = [part for part in found.feet if part.top - part.bottom < HEADROOM_M]
    sunk = [part for part in low if _is_buried(part, found, graph) or _is_plinth(part, graph)]
    for part in sunk:
        del found.feet[part]
        found.lying[part] = None


def _is_buried(part: Upright, found: Founding, graph: ContactGraph) -> bool:
    """Return whether a low wall or post ends at or under the top of a foundation or a slab on grade that it touches."""
    others = [contact.other for contact in graph.contacts(part)]
    if isinstance(part, LinearPart) and any(_stands_on(other, part) for other in others):
        return False  # it is the lowest length of a column
    for other in others:
        is_foundation = other in found.lying and (isinstance(other, SlabPart | Footing) or isinstance(part, LinearPart))
        if is_foundation and part.top < other.top + MAX_STEM_UPSTAND_M:
            return True
    return False


def _is_plinth(part: Upright, graph: ContactGraph) -> bool:
    """Return whether a low wall carries nothing, and is no sill in the line of a higher wall."""
    if not isinstance(part, Wall) or part.top - part.bottom > MAX_PLINTH_HEIGHT_M:
        return False
    for contact in graph.contacts(part):
        other = contact.other
        is_over = contact.area > MIN_BEARING_SHARE * min(part.footprint.area, other.footprint.area)
        if is_over and other.bottom > (part.bottom + part.top) / 2:
            return False
        if isinstance(other, Wall) and other.top > part.top + LEVEL_TOLERANCE_M and _are_in_line(part, other):
            return False
    return True


def _stands_on(other: Solid, part: Upright) -> bool:
    """Return whether a solid is a column or wall that stands on the head of a part."""
    return is_upright(other) and other.bottom > part.top - JOINT_TOLERANCE_M and shared_area(other, part) > 0


def _are_in_line(a: Wall, b: Wall) -> bool:
    """Return whether one wall continues another."""
    is_parallel = plan.sine_between(a.heading, b.heading) < PARALLEL_SINE
    return (
        is_parallel and abs(plan.offset(b.shape.start, b.heading, a.shape.start)) < MAX_OFFSET_SHARE * b.shape.thickness
    )
