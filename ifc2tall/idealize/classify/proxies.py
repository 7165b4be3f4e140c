"""Proxies can be anything. Those of no structural material are judged by their shape and by what they touch."""

from dataclasses import dataclass, replace

import numpy as np

from ifc2tall.common.geometry import XYZ, Region
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, Context, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.shapes import bar_shapes, bulk, slab_shapes, wall_shapes
from ifc2tall.idealize.shapes.matter import matter_of
from ifc2tall.idealize.shapes.solid import Solid
from ifc2tall.model.source.physical import Element, Mesh

MOST_TRIANGLES = 300  # furniture, plant and trees have more, and are slow to measure
STOREY = 2.0
DOUBTFUL = 0.05  # of the members' volume


@dataclass(frozen=True, eq=False)
class _Likeness:
    """A proxy that has the shape and size of a member."""

    element: Element
    family: str
    footprint: Region
    bottom: float
    top: float
    volume: float
    ends: tuple[XYZ, ...] = ()


def separate_solids(element: Element) -> list[Element]:
    """A proxy that holds a whole building, with its slabs, as one element for each solid; else just itself."""
    whole = bulk(element)
    if whole.top - whole.bottom < STOREY or whole.hull.area < 10.0 or len(solids := matter_of(element).solids) < 4:
        return [element]
    if not any(solid.box[1][1] > 2.4 and solid.box[1][2] < solid.box[1][1] / 5 for solid in solids):
        return [element]
    return [replace(element, bodies=(_mesh(solid),)) for solid in solids]


def _mesh(solid: Solid) -> Mesh:
    vertices, numbers = np.unique(solid.points, axis=0, return_inverse=True)
    return Mesh(vertices, numbers.reshape(-1, 3))


def structural_proxies(proxies: list[Element], parts: Parts, context: Context) -> list[Element]:
    """Those that must be members. Others that may well be are named in a warning."""
    likely = [likeness for proxy in proxies if _is_plain(proxy) and (likeness := _likeness(proxy))]
    if not likely:
        return []
    if not parts.columns and not parts.walls:
        uprights = sum(one.family in ("column", "wall") for one in likely)
        taken = likely if uprights >= 4 and (uprights < len(likely) or parts.plates or parts.beams) else []
    else:
        taken = _between_columns([one for one in likely if one.family == "beam"], parts.columns, context.snap)
        _report_rest([one for one in likely if one not in set(taken)], parts, context)
    if taken:
        message = (
            f"Proxies of no structural material are taken as members for their shape and place: "
            f"{pluralize(len(taken), 'element')}. List any that are not under model.exclude."
        )
        is_all = not parts.columns and not parts.walls
        context.notes.warn("proxies-as-structure", message, guids(one.element for one in taken), doubt=is_all)
    return [one.element for one in taken]


def _is_plain(proxy: Element) -> bool:
    sizes = (len(body.triangles) if isinstance(body, Mesh) else 60 for body in proxy.bodies)
    return proxy.load_bearing is not False and sum(sizes) <= MOST_TRIANGLES


def _likeness(proxy: Element) -> _Likeness | None:
    whole = bulk(proxy)
    if whole.size[0] < STOREY or whole.size[2] < 0.09:
        return None
    found = _Likeness(proxy, "wall", whole.hull, whole.bottom, whole.top, whole.volume)
    if len(bars := bar_shapes(proxy)) == 1 and whole.size[1] < 2.4:
        start, end, section = bars[0].start, bars[0].end, bars[0].section
        is_round = section.inertia_y == section.inertia_z == section.torsion_constant / 2
        family = "column" if plan.gap(start, end) < 0.2 else "beam" if abs(end[2] - start[2]) < 0.1 else "member"
        is_pipe = is_round and (family != "column" or section.width < 0.25)
        return None if is_pipe else replace(found, family=family, ends=(start, end))
    if whole.top - whole.bottom > STOREY:
        return found if (walls := wall_shapes(proxy)) and all(wall.thickness < 0.55 for wall in walls) else None
    return replace(found, family="slab") if whole.hull.area > 6.0 and slab_shapes(proxy) else None


def _between_columns(beams: list[_Likeness], columns: list[LinearPart], snap: float) -> list[_Likeness]:
    """Beams with a column at each end."""
    held = {
        (i, side)
        for i, j in touching(beams, columns, snap).tolist()
        for side, end in enumerate(beams[i].ends)
        if plan.gap(end, columns[j].shape.start) < columns[j].radius + 2 * snap
    }
    return [beam for i, beam in enumerate(beams) if (i, 0) in held and (i, 1) in held]


def _report_rest(rest: list[_Likeness], parts: Parts, context: Context) -> None:
    members: list[LinearPart | Wall] = [*parts.sticks, *parts.walls]
    structure: list[LinearPart | Wall | SlabPart] = [*members, *parts.plates]
    lowest = min(member.bottom for member in members)
    rest = [one for one in rest if one.top > lowest + STOREY + LEVEL_TOLERANCE]
    if near := [rest[i] for i in np.unique(touching(rest, structure, context.snap)[:, 0])]:
        share = sum(one.volume for one in near) / sum(member.shape.volume for member in members)
        message = (
            f"Left out for having no structural material, though they have the shape of members and touch the "
            f"structure: {pluralize(len(near), 'proxy element')}, such as {near[0].element.name} "
            f"({near[0].element.guid}). If they bear load, list them under model.include."
        )
        context.notes.warn("proxies-left-out", message, guids(one.element for one in near), doubt=share > DOUBTFUL)
