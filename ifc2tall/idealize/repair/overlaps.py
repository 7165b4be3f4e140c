"""Measure how far two members, two walls or two slabs are in the same place."""

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.idealize.contact_graph import ContactGraph
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import height_ranges
from ifc2tall.idealize.parts import LinearPart, SlabPart, Wall
from ifc2tall.idealize.tolerances import MODELLING_ERROR_M

MIN_SHARE_IN_PLACE = 0.78  # of a part that others must take up, for it to be in their place
PARALLEL_MEMBERS_COSINE = 0.995
PARALLEL_WALLS_SINE = 0.05
MIN_SHARED_LENGTH_M = 0.0117  # members that share less only meet end to end
MAX_SHEET_THICKNESS_M = 0.0027  # thinner steel is cladding, decking, or formwork that was left in place


def coaxial_pairs(members: list[LinearPart], graph: ContactGraph) -> list[tuple[LinearPart, LinearPart]]:
    """Return the pairs of parallel members of which one has its axis in the other, over some length."""
    if len(members) < 2:
        return []
    i, j = graph.pairs_among(members).T
    headings = float_rows([member.heading for member in members], 3)
    is_parallel = abs(np.einsum("nk,nk->n", headings[i], headings[j])) > PARALLEL_MEMBERS_COSINE
    i, j = i[is_parallel], j[is_parallel]

    # Most parallel members that touch only continue each other.
    lengths = np.array([member.length for member in members])
    middles = float_rows([member.shape.start for member in members], 3) + headings * lengths[:, None] / 2
    spacings = abs(np.einsum("nk,nk->n", middles[j] - middles[i], headings[i]))
    overlap = (lengths[i] + lengths[j]) / 2 - spacings > MIN_SHARED_LENGTH_M
    pairs = [(members[a], members[b]) for a, b in zip(i[overlap].tolist(), j[overlap].tolist(), strict=True)]
    return [(a, b) for a, b in pairs if _has_axis_in(a, b) or _has_axis_in(b, a)]


def _has_axis_in(inner: LinearPart, outer: LinearPart) -> bool:
    """Return whether a member's axis is within the bounding rectangle of the section of another, parallel one."""
    inner_middle = np.mean([inner.shape.start, inner.shape.end], axis=0)
    outer_middle = np.mean([outer.shape.start, outer.shape.end], axis=0)
    eccentricity = inner_middle - outer_middle
    along_z = float(eccentricity @ outer.shape.z_axis)
    along_y = float(eccentricity @ np.cross(outer.shape.z_axis, outer.heading))
    # Twin channels or angles stand back to back, outside each other's rectangle.
    section = outer.shape.section
    return abs(along_y) < section.width / 2 - MODELLING_ERROR_M and abs(along_z) < section.depth / 2 - MODELLING_ERROR_M


def shared_stretch(member: LinearPart, other: LinearPart) -> tuple[float, float]:
    """Return the distances along a member between which another, parallel one lies beside it."""
    low, high = sorted([member.distance_to(other.shape.start), member.distance_to(other.shape.end)])
    return plan.clamp(low, 0.0, member.length), plan.clamp(high, 0.0, member.length)


def shared_length(member: LinearPart, other: LinearPart) -> float:
    """Return the length over which two parallel members lie beside or in each other."""
    low, high = shared_stretch(member, other)
    return high - low


def mean_thickness(member: LinearPart) -> float:
    """Return the mean thickness of the walls or plates of a member's section: twice its area over its perimeter."""
    section = member.shape.section
    if section.outline is None:
        return min(section.width, section.depth)
    return 2 * section.outline.area / section.outline.length


def overlapping_walls(walls: list[Wall], graph: ContactGraph) -> list[tuple[Wall, Wall]]:
    """Return the pairs of parallel walls that share some height, and some of their thickness."""
    pairs = []
    for i, j in _pairs_at_one_height(walls, graph):
        a, b = walls[i], walls[j]
        if plan.sine_between(a.heading, b.heading) < PARALLEL_WALLS_SINE and shared_thickness(a, b) > MODELLING_ERROR_M:
            pairs.append((a, b))
    return pairs


def overlapping_slabs(slabs: list[SlabPart], graph: ContactGraph) -> list[tuple[SlabPart, SlabPart]]:
    """Return the pairs of slabs that touch and share some of their thickness."""
    return [(slabs[i], slabs[j]) for i, j in _pairs_at_one_height(slabs, graph)]


def _pairs_at_one_height(parts: list[Wall] | list[SlabPart], graph: ContactGraph) -> list[list[int]]:
    """Return the pairs of indices of the parts that touch, other than by one resting on the other."""
    if len(parts) < 2:
        return []
    pairs = graph.pairs_among(parts)
    bottoms, tops = height_ranges(parts).T
    shared_heights = tops[pairs].min(axis=1) - bottoms[pairs].max(axis=1)
    return list(pairs[shared_heights > MODELLING_ERROR_M].tolist())


def shared_thickness(wall: Wall, other: Wall) -> float:
    """Return the thickness that two parallel walls share, at the middle of the shorter. A gap is negative."""
    shorter, longer = sorted((wall, other), key=lambda each: each.length)
    middle = plan.step(shorter.shape.start, shorter.heading, shorter.length / 2)
    eccentricity = abs(plan.offset(longer.shape.start, longer.heading, middle))
    thicknesses = wall.shape.thickness, other.shape.thickness
    return min(sum(thicknesses) / 2 - eccentricity, *thicknesses)


def face_seen_on(wall: Wall, other: Wall) -> shapely.Geometry:
    """Return the face of another, parallel wall in the coordinates of this wall's face."""
    start = plan.along(wall.shape.start, wall.heading, other.shape.start)
    cosine = plan.along((0.0, 0.0), wall.heading, other.heading)
    return shapely.transform(other.shape.face, lambda points: points * (cosine, 1.0) + (start, 0.0))
