"""Bars that lie against each other and are something else together: a floor of planks, or a welded section."""

from dataclasses import replace

from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.geometry.pairs import groups
from ifc2tall.idealize.parts import Context, LinearPart, Parts, Piece, SlabPart
from ifc2tall.idealize.shapes import bar_shapes
from ifc2tall.idealize.shapes.blocks import dot
from ifc2tall.idealize.shapes.kinds import SlabShape

NARROWEST_PLANK = 0.55
THICKEST_PLATE = 0.1


def lay_planks(parts: Parts, context: Context) -> None:
    """Precast and timber floor units often come as beams."""
    broad = [stick for stick in parts.sticks if stick.is_level and _is_plank(stick)]
    links = [(i, j) for i, j in neighbours(broad, 0.06, -0.02).tolist() if _are_abreast(broad[i], broad[j], 0.5)]
    apart = [(i, j) for i, j in links if _aside(broad[i], broad[j]) > broad[i].width / 2]
    planks = [plank for group in groups(broad, apart) if len(group) > 2 for plank in group]
    parts.drop(planks)
    for plank in planks:
        depth = plank.shape.section.depth
        shape = SlabShape(plank.footprint, plank.bottom, plank.top, depth, 0.0, plank.shape.volume)
        parts.plates.append(SlabPart(plank.elements[0], shape, plank.material, depth, plank.weight))
    if planks:
        context.notes.assume(f"Broad, flat beams that lie side by side are slabs: {pluralize(len(planks), 'plank')}.")


def _is_plank(beam: LinearPart) -> bool:
    return beam.width >= max(NARROWEST_PLANK, 1.4 * beam.shape.section.depth) and beam.material.kind != "steel"


def _aside(a: LinearPart, b: LinearPart) -> float:
    return abs(plan.beside(a.shape.start, a.heading, b.shape.start))


def _are_abreast(a: LinearPart, b: LinearPart, share: float) -> bool:
    """Parallel, and beside each other for this share of the longer."""
    low, high = sorted(a.distance_to(end) for end in (b.shape.start, b.shape.end))
    shared = min(high, a.length) - max(low, 0.0)
    return abs(dot(a.heading, b.heading)) > 0.999 and shared > share * max(a.length, b.length)


def weld_plates(parts: Parts, context: Context) -> None:
    """Detailing programs give the flanges and the web of a welded member as separate elements."""
    flats = [stick for stick in parts.sticks if stick.material.kind == "steel" and _is_flat(stick)]
    links = [(i, j) for i, j in neighbours(flats, 0.003).tolist() if _are_abreast(flats[i], flats[j], 0.8)]
    welded = {stick: group for group in groups(flats, links) if len(group) > 2 and (stick := _welded(group))}
    parts.drop([flat for group in welded.values() for flat in group])
    parts.sticks += welded
    if welded:
        context.notes.assume(f"Steel plates that touch along their length make {pluralize(len(welded), 'member')}.")


def _is_flat(stick: LinearPart) -> bool:
    section = stick.shape.section
    thin, broad = sorted((section.width, section.depth))
    return stick.length > 1.0 and thin <= min(THICKEST_PLATE, broad / 4) and section.area > 0.95 * thin * broad


def _welded(flats: list[LinearPart]) -> LinearPart | None:
    main, elements = flats[0], list(dict.fromkeys(element for flat in flats for element in flat.elements))
    shapes = bar_shapes(replace(elements[0], bodies=tuple(body for one in elements for body in one.bodies)))
    if len(shapes) != 1:
        return None
    return LinearPart(main.role, shapes[0], main.material, tuple(map(Piece, elements)), main.pinned, name=main.name)
