"""Make one wall of strips that differ in thickness or material and stand on each other within the height of a panel."""

from dataclasses import replace
from itertools import pairwise

import shapely

from ifc2tall.common.notes import Notes
from ifc2tall.idealize.analytical.tolerances import SAME_POINT_M
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.parts import Wall
from ifc2tall.idealize.tolerances import MODELLING_ERROR_M


def stacked_pairs(walls: list[Wall], snap: float) -> list[tuple[int, int]]:
    """Return the numbers of each wall and of one that stands on it, along the same line."""
    pairs = []
    for first, second in neighbours(walls, 0.0, snap).tolist():
        lower, upper = sorted((first, second), key=lambda number: walls[number].bottom)
        is_on_top = abs(walls[upper].bottom - walls[lower].top) < snap
        if is_on_top and _shared_length(walls[lower], walls[upper]) > snap:
            pairs.append((lower, upper))
    return pairs


def are_alike(a: Wall, b: Wall) -> bool:
    """Return whether two walls have one material, one thickness and one centre line."""
    has_same_section = a.material == b.material and abs(a.thickness - b.thickness) < MODELLING_ERROR_M
    return has_same_section and _greatest_offset(a, b) < SAME_POINT_M


def _greatest_offset(a: Wall, b: Wall) -> float:
    """Return how far the ends of the shorter of two walls lie from the centre line of the longer, m."""
    shorter, longer = sorted((a, b), key=lambda wall: wall.length)
    ends = shorter.shape.start, shorter.shape.end
    return max(abs(plan.offset(longer.shape.start, longer.heading, end)) for end in ends)


def _shared_length(a: Wall, b: Wall) -> float:
    """Return the length over which one wall lies along another in plan, m. It is zero if they only cross."""
    if _greatest_offset(a, b) > (a.thickness + b.thickness) / 2:
        return 0.0
    low, high = sorted(plan.along(a.shape.start, a.heading, end) for end in (b.shape.start, b.shape.end))
    return min(high, a.length) - max(low, 0.0)


def even_out_strips(walls: list[Wall], cut_levels: list[list[float]], snap: float, notes: Notes) -> list[Wall]:
    """Return the walls, with unlike strips between the same two cuts given one section that is as stiff as they are.

    Args:
        walls: The walls.
        cut_levels: For each wall, the elevations at which it will be cut into panels.
        snap: The distance within which one wall stands on another, m.
        notes: Receives the assumption.
    """
    pairs = stacked_pairs(walls, snap)
    between_cuts = [pair for pair in pairs if not _is_near(walls[pair[0]].top, cut_levels[pair[0]], snap)]
    unlike = {lower for lower, upper in between_cuts if not are_alike(walls[lower], walls[upper])}
    if not unlike:
        return walls
    notes.assume("Strips of wall that differ within the height of one panel act as one wall of the same stiffness.")
    evened = []
    for stack in connected_groups(list(range(len(walls))), between_cuts):
        stacked_walls = [walls[number] for number in stack]
        if unlike.isdisjoint(stack):
            evened += stacked_walls
            continue
        bottom = min(wall.bottom for wall in stacked_walls)
        top = max(wall.top for wall in stacked_walls)
        inner_cuts = {level for number in stack for level in cut_levels[number] if bottom + snap < level < top - snap}
        for low, high in pairwise([bottom, *sorted(inner_cuts), top]):
            strips = [_between(wall, low, high) for wall in stacked_walls]
            evened += _in_series([strip for strip in strips if strip is not None])
    return evened


def _is_near(elevation: float, levels: list[float], snap: float) -> bool:
    """Return whether an elevation is at one of the levels."""
    return any(abs(elevation - level) < snap for level in levels)


def _between(wall: Wall, bottom: float, top: float) -> Wall | None:
    """Return the part of a wall between two elevations, or None if it has none."""
    if min(wall.top, top) - max(wall.bottom, bottom) < SAME_POINT_M:
        return None
    face = plan.region(wall.shape.face.intersection(shapely.box(-1.0, bottom, wall.length + 1, top)))
    if face.is_empty:
        return None
    share = face.area / wall.shape.face.area
    shape = replace(wall.shape, face=face, volume=share * wall.shape.volume)
    return replace(wall, shape=shape, weight=share * wall.weight)


def _in_series(strips: list[Wall]) -> list[Wall]:
    """Return the strips on the line and in the material of the largest, each with its own weight.

    Their thickness gives the harmonic mean of modulus times thickness, so they shorten and shear as much as before.
    """
    if not strips:
        return []
    main = max(strips, key=lambda strip: (round(strip.shape.volume, 2), strip.material.modulus))
    area = sum(strip.shape.face.area for strip in strips)
    flexibility = sum(strip.shape.face.area / (strip.material.modulus * strip.thickness) for strip in strips)
    thickness = area / (flexibility * main.material.modulus)
    evened = []
    for strip in strips:
        stations = (plan.along(main.shape.start, main.heading, end) for end in (strip.shape.start, strip.shape.end))
        start, end = (plan.step(main.shape.start, main.heading, station) for station in stations)
        shape = replace(strip.shape, start=start, end=end, thickness=thickness)
        evened.append(replace(strip, shape=shape, material=main.material, thickness=thickness))
    return evened
