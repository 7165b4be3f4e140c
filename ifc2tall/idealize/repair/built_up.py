"""Recognize bars that lie against each other and form something else: a floor of planks, or a welded section."""

from dataclasses import replace

from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.contact_graph import ContactGraph
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.parts import Context, LinearPart, Parts, Piece, SlabPart
from ifc2tall.idealize.shapes import bar_shapes
from ifc2tall.idealize.shapes.blocks import dot
from ifc2tall.idealize.shapes.kinds import SlabShape

PARALLEL_COSINE = 0.999
MIN_GROUP_SIZE = 3  # two bars side by side may well be twin members

# A plank is a broad, flat beam that lies close beside the next.
MIN_PLANK_WIDTH_M = 0.543
MIN_PLANK_WIDTH_TO_DEPTH = 1.37
MAX_PLANK_GAP_M = 0.0643
MIN_PLANK_HEIGHT_OVERLAP_M = 0.017
MIN_PLANK_LENGTH_SHARE = 0.47

# A plate of a welded member is a long, thin, solid rectangle that touches the next.
MIN_PLATE_LENGTH_M = 0.97
MAX_PLATE_THICKNESS_M = 0.103
MIN_PLATE_BREADTH_TO_THICKNESS = 3.9
MIN_PLATE_SOLIDITY = 0.95  # the section's area over that of its bounding rectangle
MAX_WELD_GAP_M = 0.0063
MIN_WELD_LENGTH_SHARE = 0.78


def convert_planks(parts: Parts, graph: ContactGraph, context: Context) -> None:
    """Turn broad, flat beams that lie side by side into slabs. Precast and timber floor units often come as beams."""
    candidates = [member for member in parts.frame_members if member.is_level and _is_plank(member)]
    links = []
    for i, j in neighbours(candidates, MAX_PLANK_GAP_M, -MIN_PLANK_HEIGHT_OVERLAP_M).tolist():
        a, b = candidates[i], candidates[j]
        offset = abs(plan.offset(a.shape.start, a.heading, b.shape.start))
        if _run_together(a, b, MIN_PLANK_LENGTH_SHARE) and offset > a.width / 2:
            links.append((i, j))
    planks = []
    for group in connected_groups(candidates, links):
        if len(group) >= MIN_GROUP_SIZE:
            planks += group
    parts.drop(planks)
    for plank in planks:
        slab = _as_slab(plank)
        parts.slabs.append(slab)
        graph.replace([plank], slab)
    if planks:
        context.notes.assume(f"Broad, flat beams that lie side by side are slabs: {pluralize(len(planks), 'plank')}.")


def _is_plank(beam: LinearPart) -> bool:
    """Return whether a beam is broad and flat, and not of steel."""
    min_width = max(MIN_PLANK_WIDTH_M, MIN_PLANK_WIDTH_TO_DEPTH * beam.shape.section.depth)
    return beam.width >= min_width and beam.material.kind != "steel"


def _as_slab(plank: LinearPart) -> SlabPart:
    """Return a plank as a level slab."""
    depth = plank.shape.section.depth
    shape = SlabShape(
        outline=plank.footprint,
        bottom=plank.bottom,
        top=plank.top,
        thickness=depth,
        slope=0.0,
        volume=plank.shape.volume,
    )
    return SlabPart(plank.elements[0], shape, plank.material, depth, plank.weight)


def _run_together(a: LinearPart, b: LinearPart, share: float) -> bool:
    """Return whether two members are parallel, and beside each other for this share of the longer one's length."""
    low, high = sorted([a.distance_to(b.shape.start), a.distance_to(b.shape.end)])
    shared_length = min(high, a.length) - max(low, 0.0)
    is_parallel = abs(dot(a.heading, b.heading)) > PARALLEL_COSINE
    return is_parallel and shared_length > share * max(a.length, b.length)


def weld_plates(parts: Parts, graph: ContactGraph, context: Context) -> None:
    """Make one member of steel plates that touch along their length.

    Detailing programs give the flanges and the web of a welded member as separate elements.
    """
    plates = [member for member in parts.frame_members if member.material.kind == "steel" and _is_plate(member)]
    links = []
    for i, j in neighbours(plates, MAX_WELD_GAP_M).tolist():
        if _run_together(plates[i], plates[j], MIN_WELD_LENGTH_SHARE):
            links.append((i, j))
    welded_members = []
    welded_plates = []
    for group in connected_groups(plates, links):
        member = _weld(group) if len(group) >= MIN_GROUP_SIZE else None
        if member is not None:
            welded_members.append(member)
            welded_plates += group
            graph.replace(group, member)
    parts.drop(welded_plates)
    parts.frame_members += welded_members
    if welded_members:
        count = pluralize(len(welded_members), "member")
        context.notes.assume(f"Steel plates that touch along their length make {count}.")


def _is_plate(member: LinearPart) -> bool:
    """Return whether a member is long, and has a thin, solid rectangle for its section."""
    section = member.shape.section
    thickness, breadth = sorted((section.width, section.depth))
    is_thin = thickness <= min(MAX_PLATE_THICKNESS_M, breadth / MIN_PLATE_BREADTH_TO_THICKNESS)
    is_solid = section.area > MIN_PLATE_SOLIDITY * thickness * breadth
    return member.length > MIN_PLATE_LENGTH_M and is_thin and is_solid


def _weld(plates: list[LinearPart]) -> LinearPart | None:
    """Return the member that the plates' solids make together, or None if they do not make one straight bar."""
    elements = list(dict.fromkeys(element for plate in plates for element in plate.elements))
    bodies = tuple(body for element in elements for body in element.bodies)
    shapes = bar_shapes(replace(elements[0], bodies=bodies))
    if len(shapes) != 1:
        return None
    first = plates[0]
    shape = shapes[0]
    if not first.is_level and shape.start[2] > shape.end[2]:
        shape = replace(shape, start=shape.end, end=shape.start)
    pieces = tuple(Piece(element) for element in elements)
    return LinearPart(first.role, shape, first.material, pieces, first.pinned, name=first.name)
