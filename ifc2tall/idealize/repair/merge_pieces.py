"""Merge frame members that were exported in short pieces into whole members."""

import math
from dataclasses import replace

from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.contact_graph import ContactGraph
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.parts import Context, LinearPart, Parts, Piece

MAX_PIECE_LENGTH_M = 0.987  # longer pieces simply meet at a joint

# Pieces of one member agree this well in their section's properties, its orientation, and their line.
SAME_SECTION_TOLERANCE = 0.01
SAME_ORIENTATION_COSINE = 0.99
IN_LINE_M = 0.0173


def merge_pieces(parts: Parts, graph: ContactGraph, context: Context) -> None:
    """Merge each short member with those that it continues in line, with the same section and material."""
    members = parts.frame_members
    index_of = {member: index for index, member in enumerate(members)}
    links = []
    for piece in (member for member in members if member.length < MAX_PIECE_LENGTH_M):
        for other in graph.near(piece):
            if isinstance(other, LinearPart) and other in index_of and _continues(piece, other, context.snap):
                links.append((index_of[piece], index_of[other]))
    if not links:
        return
    chains = connected_groups(members, links)
    parts.frame_members = [chain[0] if len(chain) == 1 else _merge(chain) for chain in chains]
    for chain, whole in zip(chains, parts.frame_members, strict=True):
        if len(chain) > 1:
            graph.replace(chain, whole)
    count = sum(len(chain) for chain in chains if len(chain) > 1)
    context.notes.assume(f"{pluralize(count, 'piece')} in line and of one section were merged into whole members.")


def _continues(a: LinearPart, b: LinearPart, snap: float) -> bool:
    """Return whether `a` is like `b`, lies on its line, and overlaps it or comes within the snap distance."""
    if a.role != b.role or a.material != b.material or not _have_same_section(a, b):
        return False
    distances = []
    for end in (a.shape.start, a.shape.end):
        distance = b.distance_to(end)
        if math.dist(b.point(distance), end) >= IN_LINE_M:
            return False
        distances.append(distance)
    return min(distances) < b.length + snap and max(distances) > -snap


def _have_same_section(a: LinearPart, b: LinearPart) -> bool:
    """Return whether two members have the same section, turned the same way."""
    for key in ("area", "inertia_y", "inertia_z"):
        value_a = getattr(a.shape.section, key)
        value_b = getattr(b.shape.section, key)
        if not math.isclose(value_a, value_b, rel_tol=SAME_SECTION_TOLERANCE):
            return False
    if math.isclose(a.shape.section.inertia_y, a.shape.section.inertia_z, rel_tol=SAME_SECTION_TOLERANCE):
        return True  # every axis of a square or round section is a principal one
    cosine = sum(p * q for p, q in zip(a.shape.z_axis, b.shape.z_axis, strict=True))
    return abs(cosine) >= SAME_ORIENTATION_COSINE


def _merge(chain: list[LinearPart]) -> LinearPart:
    """Return one member that spans all the pieces, with the section and name of the longest."""
    longest = max(chain, key=lambda member: member.length)
    ends = [end for member in chain for end in (member.shape.start, member.shape.end)]
    ends.sort(key=longest.distance_to)
    shape = replace(
        longest.shape,
        start=ends[0],
        end=ends[-1],
        volume=sum(member.shape.volume for member in chain),
        hull=plan.hull(member.footprint for member in chain),
        bottom=min(member.bottom for member in chain),
        top=max(member.top for member in chain),
    )
    whole = LinearPart(longest.role, shape, longest.material, (), longest.pinned, name=longest.name)
    pieces = []
    for member in chain:
        start, end = sorted([whole.distance_to(member.shape.start), whole.distance_to(member.shape.end)])
        pieces.append(Piece(member.elements[0], start, end))
    whole.pieces = tuple(pieces)
    return whole
