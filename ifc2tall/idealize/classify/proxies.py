"""Decide which proxies of no structural material are members, by their shape and by what they touch.

A proxy (IfcBuildingElementProxy) can be anything: a beam, a desk, or a whole building.
"""

from dataclasses import dataclass, replace

import numpy as np

from ifc2tall.common.geometry import XYZ, Region
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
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
MIN_BUILDING_AREA_M2 = 10.0
MIN_BUILDING_SOLIDS = 4
MIN_SHEET_BREADTH_TO_THICKNESS = 5

# The sizes of members.
MIN_MEMBER_THICKNESS_M = 0.09
MAX_COLUMN_LEAN_M = 0.2
MAX_BEAM_RISE_M = 0.1
MIN_ROUND_COLUMN_DIAMETER_M = 0.25  # any other round bar is a pipe
MAX_WALL_THICKNESS_M = 0.55
MIN_SLAB_AREA_M2 = 6.0

MIN_UPRIGHTS = 4  # the columns and walls that a structure of proxies alone must have
DOUBTFUL_LEFT_OUT_SHARE = 0.05  # of the members' volume: with more left out, the result may not be the building's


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
    """Return the proxies that must be members, and warn of those that may be.

    If the model has no other column or wall, all that look like members are taken, provided that they make a
    structure. Otherwise only beams that span between two columns are.
    """
    candidates = []
    for proxy in proxies:
        if _is_worth_measuring(proxy) and (candidate := _measure(proxy)):
            candidates.append(candidate)
    if not candidates:
        return []
    has_other_uprights = bool(parts.columns or parts.walls)
    if has_other_uprights:
        beams = [candidate for candidate in candidates if candidate.family == "beam"]
        accepted = _beams_between_columns(beams, parts.columns, context.snap)
        accepted_set = set(accepted)
        rejected = [candidate for candidate in candidates if candidate not in accepted_set]
        _warn_of_rejected(rejected, parts, context)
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
    elif whole.top - whole.bottom > MIN_STOREY_HEIGHT_M:
        walls = wall_shapes(proxy)
        if walls and all(wall.thickness < MAX_WALL_THICKNESS_M for wall in walls):
            family = "wall"
    elif whole.hull.area > MIN_SLAB_AREA_M2 and slab_shapes(proxy):
        family = "slab"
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


def _beams_between_columns(
    beams: list[_MemberLikeProxy], columns: list[LinearPart], snap: float
) -> list[_MemberLikeProxy]:
    """Return the beams that have a column at each end."""
    supported_ends: list[set[int]] = [set() for _ in beams]
    for i, j in touching(beams, columns, snap).tolist():
        column = columns[j]
        for side, end in enumerate(beams[i].ends):
            if plan.gap(end, column.shape.start) < column.radius + 2 * snap:
                supported_ends[i].add(side)
    return [beam for beam, sides in zip(beams, supported_ends, strict=True) if len(sides) == 2]


def _warn_of_rejected(rejected: list[_MemberLikeProxy], parts: Parts, context: Context) -> None:
    """Warn of the rejected proxies that touch the structure and reach above its lowest storey."""
    members: list[LinearPart | Wall] = [*parts.frame_members, *parts.walls]
    structure: list[LinearPart | Wall | SlabPart] = [*members, *parts.slabs]
    lowest = min(member.bottom for member in members)
    elevated = [proxy for proxy in rejected if proxy.top > lowest + MIN_STOREY_HEIGHT_M + LEVEL_TOLERANCE_M]
    contacts = touching(elevated, structure, context.snap)
    suspects = [elevated[index] for index in np.unique(contacts[:, 0])]
    if not suspects:
        return
    member_volume = sum(member.shape.volume for member in members)
    share = sum(proxy.volume for proxy in suspects) / member_volume
    elements = [proxy.element for proxy in suspects]
    message = (
        f"Left out for having no structural material, though they have the shape of members and touch the "
        f"structure: {pluralize(len(elements), 'proxy element')}, such as {elements[0].name} "
        f"({elements[0].guid}). If they bear load, list them under model.include."
    )
    context.notes.warn("proxies-left-out", message, guids(elements), doubt=share > DOUBTFUL_LEFT_OUT_SHARE)
