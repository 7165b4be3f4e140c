"""Decide which proxies of no structural material are members, by their shape and by what they touch.

A proxy (IfcBuildingElementProxy) can be anything: a beam, a desk, or a whole building.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifc2tall.common.geometry import XYZ, Region
from ifc2tall.common.notes import Guess
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import ContactSolid, touching
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.shapes import bar_shapes, bulk, slab_shapes, wall_shapes
from ifc2tall.idealize.shapes.kinds import BarShape
from ifc2tall.idealize.shapes.matter import element_solids
from ifc2tall.idealize.shapes.solid import Solid
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MAX_BAR_BREADTH_M, MIN_STOREY_HEIGHT_M
from ifc2tall.model.source.physical import Element, Mesh

MAX_TRIANGLES = 300  # furniture, plant and trees have more, and are slow to measure
TRIANGLES_PER_PRISM = 60  # what an extrusion counts as

# A proxy that holds a whole building is at least this large, and one of its solids is a sheet.
MIN_BUILDING_AREA_M2 = 10.3
MIN_BUILDING_SOLIDS = 4
MIN_SHEET_BREADTH_TO_THICKNESS = 4.9

# The sizes of members.
MIN_MEMBER_THICKNESS_M = 0.087
MAX_COLUMN_LEAN_M = 0.213
MAX_BEAM_RISE_M = 0.113
MIN_ROUND_COLUMN_DIAMETER_M = 0.243  # any other round bar is a pipe
MAX_WALL_THICKNESS_M = 0.557
MIN_SLAB_AREA_M2 = 6.1

MIN_UPRIGHTS = 4  # the columns and walls that a structure of proxies alone must have

# How a member meets what it carries.
MAX_BEARING_GAP_M = 0.0543
MIN_SHARE_UNDER = 0.17  # of its footprint
MIN_SLAB_SUPPORTS = 2
MIN_COVERED_SHARE = 0.47  # of a slab-like proxy: with this much of it at a floor, it is a finish or a ceiling


@dataclass(frozen=True, eq=False)
class _MemberLikeProxy:
    """A proxy that has the shape and size of a member."""

    element: Element
    family: str  # what it looks like: "column", "beam", "member" (a brace), "wall" or "slab"
    footprint: Region
    bottom: float
    top: float
    volume: float  # in m³
    ends: tuple[XYZ, ...] = ()  # of its axis, if it is a bar


def separate_solids(element: Element) -> list[Element]:
    """Return one element for each solid of a proxy that holds a whole building, and else the proxy itself."""
    whole = bulk(element)
    if whole.top - whole.bottom < MIN_STOREY_HEIGHT_M or whole.hull.area < MIN_BUILDING_AREA_M2:
        return [element]
    solids = element_solids(element).solids
    if len(solids) < MIN_BUILDING_SOLIDS or not any(_is_sheet(solid) for solid in solids):
        return [element]
    return [replace(element, bodies=(_as_mesh(solid),)) for solid in solids]


def _is_sheet(solid: Solid) -> bool:
    """Return whether a solid is broad and thin, like a slab or a wall."""
    _, breadth, thickness = solid.box[1]
    return bool(breadth > MAX_BAR_BREADTH_M and thickness < breadth / MIN_SHEET_BREADTH_TO_THICKNESS)


def _as_mesh(solid: Solid) -> Mesh:
    """Return a solid's triangles as a mesh with shared vertices."""
    vertices, indices = np.unique(solid.points, axis=0, return_inverse=True)
    return Mesh(vertices, indices.reshape(-1, 3))


def structural_proxies(proxies: list[Element], parts: Parts, context: Context) -> list[Element]:
    """Return the proxies that must be members, and record a guess for those that may be.

    If the model has no other column or wall, all that look like members are taken, provided that they make a
    structure. Otherwise those are that carry something: furniture, ducts and fins do not.
    """
    candidates = []
    for proxy in proxies:
        if _is_worth_measuring(proxy) and (candidate := _measure(proxy)):
            candidates.append(candidate)
    if not candidates:
        return []
    has_other_uprights = bool(parts.columns or parts.walls)
    if has_other_uprights:
        accepted = _carrying(candidates, parts, context.snap)
        accepted_set = set(accepted)
        _guess_of_rejected([each for each in candidates if each not in accepted_set], parts, context)
    else:
        accepted = candidates if _make_a_structure(candidates, parts) else []
    elements = [candidate.element for candidate in accepted]
    if elements:
        message = (
            f"Proxies of no structural material are taken as members for their shape and place: "
            f"{pluralize(len(elements), 'element')}. List any that are not under model.exclude."
        )
        context.notes.warn("proxies-as-structure", message, guids(elements), doubt=not has_other_uprights)
    return elements


def _make_a_structure(candidates: list[_MemberLikeProxy], parts: Parts) -> bool:
    """Return whether the proxies include enough columns and walls, and there is something for those to carry."""
    upright_count = sum(candidate.family in ("column", "wall") for candidate in candidates)
    has_floor = upright_count < len(candidates) or bool(parts.slabs or parts.beams)
    return upright_count >= MIN_UPRIGHTS and has_floor


def _is_worth_measuring(proxy: Element) -> bool:
    """Return whether a proxy is simple in form, and not flagged as non-bearing."""
    triangle_count = 0
    for body in proxy.bodies:
        triangle_count += len(body.triangles) if isinstance(body, Mesh) else TRIANGLES_PER_PRISM
    return proxy.load_bearing is not False and triangle_count <= MAX_TRIANGLES


def _measure(proxy: Element) -> _MemberLikeProxy | None:
    """Return the member that a proxy looks like, if any."""
    whole = bulk(proxy)
    length, breadth, thickness = whole.size
    if length < MIN_STOREY_HEIGHT_M or thickness < MIN_MEMBER_THICKNESS_M:
        return None
    bars = bar_shapes(proxy)
    family = None
    ends: tuple[XYZ, ...] = ()
    if len(bars) == 1 and breadth < MAX_BAR_BREADTH_M:
        family = _bar_family(bars[0])
        ends = bars[0].start, bars[0].end
    elif whole.hull.area > MIN_SLAB_AREA_M2 and slab_shapes(proxy):
        family = "slab"
    elif whole.top - whole.bottom > MIN_STOREY_HEIGHT_M:
        walls = wall_shapes(proxy)
        if walls and all(wall.thickness < MAX_WALL_THICKNESS_M for wall in walls):
            family = "wall"
    if family is None:
        return None
    return _MemberLikeProxy(proxy, family, whole.hull, whole.bottom, whole.top, whole.volume, ends)


def _bar_family(bar: BarShape) -> str | None:
    """Return "column", "beam" or "member" by the direction of a bar, or None if it looks like a pipe."""
    section = bar.section
    is_round = section.inertia_y == section.inertia_z == section.torsion_constant / 2
    if plan.gap(bar.start, bar.end) < MAX_COLUMN_LEAN_M:
        is_pipe = is_round and section.width < MIN_ROUND_COLUMN_DIAMETER_M
        return None if is_pipe else "column"
    if is_round:
        return None
    rise = abs(bar.end[2] - bar.start[2])
    return "beam" if rise < MAX_BEAM_RISE_M else "member"


def _carrying(candidates: list[_MemberLikeProxy], parts: Parts, snap: float) -> list[_MemberLikeProxy]:
    """Return the columns and walls that carry a floor, then the beams and slabs that rest on the structure."""
    slabs = _uncovered([each for each in candidates if each.family == "slab"], parts.slabs)
    roofs = [slab for slab, _ in parts.load_only_slabs if slab.shape.slope > 0]
    uprights = [each for each in candidates if each.family in ("column", "wall")]
    uprights = _under(uprights, [*parts.slabs, *roofs, *parts.beams, *slabs], MAX_BEARING_GAP_M)

    columns: list[ContactSolid] = [*parts.columns, *(each for each in uprights if each.family == "column")]
    supports: list[ContactSolid] = [*parts.frame_members, *parts.walls, *uprights]
    beams = [each for each in candidates if each.family == "beam"]
    under_slabs = _under(beams, [*parts.slabs, *slabs], MAX_BEARING_GAP_M)
    accepted = {*uprights, *_held_at_both_ends(beams, columns, snap), *_held_at_both_ends(under_slabs, supports, snap)}

    for i, count in Counter(_resting(slabs, supports)).items():
        if count >= MIN_SLAB_SUPPORTS:
            accepted.add(slabs[i])
    return [candidate for candidate in candidates if candidate in accepted]


def _uncovered(proxies: list[_MemberLikeProxy], slabs: list[SlabPart]) -> list[_MemberLikeProxy]:
    """Return the slab-like proxies that are not just over or under a floor."""
    covered_areas = [0.0] * len(proxies)
    for i, j in touching(proxies, slabs, 0.0, 2 * LEVEL_TOLERANCE_M).tolist():
        if proxies[i].top - proxies[i].bottom < 2 * LEVEL_TOLERANCE_M:
            covered_areas[i] += proxies[i].footprint.intersection(slabs[j].footprint).area
    pairs = zip(proxies, covered_areas, strict=True)
    return [proxy for proxy, covered in pairs if covered < MIN_COVERED_SHARE * proxy.footprint.area]


def _under(proxies: list[_MemberLikeProxy], spanning: list[ContactSolid], max_gap: float) -> list[_MemberLikeProxy]:
    """Return the proxies that have a slab or beam on their upper half, or within a gap above it."""
    shared_areas = [0.0] * len(proxies)
    for i, j in touching(proxies, spanning, 0.0, max_gap).tolist():
        proxy, other = proxies[i], spanning[j]
        if other.top > (proxy.bottom + proxy.top) / 2:
            shared_areas[i] += proxy.footprint.intersection(other.footprint).area
    pairs = zip(proxies, shared_areas, strict=True)
    return [proxy for proxy, shared in pairs if shared > MIN_SHARE_UNDER * proxy.footprint.area]


def _resting(slabs: list[_MemberLikeProxy], supports: list[ContactSolid]) -> Iterator[int]:
    """Yield the index of a slab-like proxy for each member or wall on which it rests."""
    for i, j in touching(slabs, supports, 0.0, MAX_BEARING_GAP_M).tolist():
        slab, support = slabs[i], supports[j]
        shared_area = slab.footprint.intersection(support.footprint).area
        if support.bottom < slab.bottom - MAX_BEARING_GAP_M and shared_area > MIN_SHARE_UNDER * support.footprint.area:
            yield i


def _held_at_both_ends(
    bars: list[_MemberLikeProxy], supports: list[ContactSolid], snap: float
) -> list[_MemberLikeProxy]:
    """Return the bars that have one of the supports at each end."""
    held_ends: list[set[int]] = [set() for _ in bars]
    for i, j in touching(bars, supports, snap).tolist():
        support = supports[j]
        for side, (x, y, z) in enumerate(bars[i].ends):
            is_at_height = support.bottom - LEVEL_TOLERANCE_M < z < support.top + LEVEL_TOLERANCE_M
            if is_at_height and support.footprint.dwithin(shapely.Point(x, y), 2 * snap):
                held_ends[i].add(side)
    return [bar for bar, sides in zip(bars, held_ends, strict=True) if len(sides) == 2]


def _guess_of_rejected(rejected: list[_MemberLikeProxy], parts: Parts, context: Context) -> None:
    """Record a guess for the rejected proxies that might bear: diagonals in the frame, and walls that nearly reach."""
    diagonals = [proxy for proxy in rejected if proxy.family == "member"]
    walls = [proxy for proxy in rejected if proxy.family == "wall"]
    suspects = _held_at_both_ends(diagonals, list(parts.frame_members), context.snap)
    suspects += _under(walls, [*parts.slabs, *parts.beams], context.snap)
    if not suspects:
        return
    members: list[LinearPart | Wall] = [*parts.frame_members, *parts.walls]
    suspect_guids = guids(proxy.element for proxy in suspects)
    guess = Guess(
        code="proxies-left-out",
        taken=(
            "Proxies of no structural material are left out, though they lie like braces or walls "
            f"({pluralize(len(suspect_guids), 'element')})"
        ),
        otherwise="they bear load",
        alternative={"model": {"include": suspect_guids}},
        remedy="List those that bear under model.include, and the others under model.exclude.",
        share=min(sum(proxy.volume for proxy in suspects) / sum(member.shape.volume for member in members), 1.0),
        elements=suspect_guids,
    )
    context.notes.guesses.append(guess)
