"""Measures an element as straight, upright lengths of wall."""

from dataclasses import replace
from functools import reduce

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.idealize.shapes.blocks import EXACT
from ifc2tall.idealize.shapes.kinds import WallShape
from ifc2tall.idealize.shapes.matter import Matter, matter_of
from ifc2tall.idealize.shapes.regions import common, less, parts, region_of, shifted, tightest_rectangle, united
from ifc2tall.idealize.shapes.solid import PARALLEL, PLAN, Solid, frame_across
from ifc2tall.idealize.shapes.strips import Strip, strips_of
from ifc2tall.model.source.physical import Element

CAVITY = 0.16  # the widest gap between the layers of one wall
_HAIR = 1e-3


def wall_shapes(element: Element) -> list[WallShape]:
    """The element's straight legs, which share its volume; none if it is not wall-like."""
    matter = matter_of(element)
    if not matter.bulk.volume:
        return []
    legs = _legs(matter)
    nominal = sum(leg.volume for leg in legs)
    if not legs or not _is_wall(element, legs, matter.bulk.volume / nominal):
        return []
    return [replace(leg, volume=leg.volume * matter.bulk.volume / nominal) for leg in legs]


def _is_wall(element: Element, legs: list[WallShape], filled: float) -> bool:
    main = max(legs, key=lambda leg: leg.volume)
    length = sum(leg.face.bounds[2] for leg in legs)
    height = main.face.bounds[3] - main.face.bounds[1]
    if not 0.4 < filled < 1.6:
        return False
    if element.family == "wall":  # exporters cut walls into stubs and single courses
        return main.thickness <= max(height, 1.0)
    return main.thickness >= 0.05 and min(length, height) >= 1.99 * main.thickness


def _legs(matter: Matter) -> list[WallShape]:
    block, bulk = matter.block, matter.bulk
    if block and not block.profile and max(abs(axis[2]) for axis in block.axes) > 1 - EXACT:
        strip = _round(bulk.hull)
        face = shapely.box(0, bulk.bottom, strip.length, bulk.top)
        return _pieces(strip, _less_openings(matter, strip, face))
    shadows = [solid.shadow(PLAN) for solid in matter.solids]
    plan = united(shadows, CAVITY) if len(shadows) > 1 else shadows[0]
    strips = strips_of(plan)
    if sum(strip.length * strip.width for strip in strips) < 0.6 * plan.area:
        strips = [_round(part) for part in parts(plan)]
    legs, doubtful = [], False
    for strip in strips:
        doubtful |= not _settle_faces(strip, matter.whole)
        legs += _pieces(strip, _less_openings(matter, strip, _face(matter, strip, plan)))
    if doubtful and len(strips) == 1 and legs:  # it tapers or leans, so that its plan is wider than it is thick
        share = min(1.0, bulk.volume / sum(leg.volume for leg in legs))
        if share < 0.4:
            return []
        return [replace(leg, thickness=leg.thickness * share, volume=leg.volume * share) for leg in legs]
    return legs


def _round(outline: Region) -> Strip:
    """The strip that is the outline's tightest rectangle."""
    points = shapely.get_coordinates(outline)
    (c, s), _, width = tightest_rectangle(points)
    local = points @ (1, 1j) / complex(c, s)
    middle = 0.5j * (local.imag.min() + local.imag.max())
    return Strip([complex(x + middle) * complex(c, s) for x in (local.real.min(), local.real.max())], width)


def _frame(strip: Strip) -> tuple[Floats, float, float]:
    """The frame (along, up, to the right), and where the strip starts along it and across it."""
    start = strip.ends[0] / strip.direction
    return frame_across(np.array([strip.direction.imag, -strip.direction.real, 0.0])), start.real, -start.imag


def _settle_faces(strip: Strip, whole: Solid) -> bool:
    """Narrow the strip to the two faces that prevail over the height, since its plan includes plinths and ledges."""
    frame, start, middle = _frame(strip)
    local = whole.corners @ frame.T - (start, 0.0, middle)
    facing, offsets = whole.faces @ frame[2], local[:, :, 2].mean(axis=1)
    beside = (local[:, :, 0].max(axis=1) > _HAIR) & (local[:, :, 0].min(axis=1) < strip.length - _HAIR)
    beside &= (abs(facing) > whole.areas * (1 - PARALLEL**2 / 2)) & (abs(offsets) < strip.width / 2 + _HAIR)
    faces = []
    for sign in (1, -1):
        chosen = beside & (sign * facing > 0)
        if not chosen.any():
            return False
        outward, areas = sign * offsets[chosen], sign * facing[chosen]
        order = np.argsort(outward)
        plane = np.cumsum(np.diff(outward[order], prepend=-np.inf) > _HAIR) - 1
        totals = np.bincount(plane, areas[order])
        outermost = order[plane == np.flatnonzero(totals >= 0.7 * totals.max())[-1]]
        faces.append(sign * float(np.average(outward[outermost], weights=areas[outermost])))
    if faces[0] - faces[1] < _HAIR:
        return False
    if faces[0] - faces[1] < strip.width - _HAIR:
        strip.ends = [end - 0.5j * sum(faces) * strip.direction for end in strip.ends]
        strip.width = faces[0] - faces[1]
    return True


def _levels(solid: Solid, normal: Floats, level: float) -> list[float]:
    """The level, or one on each side of it if the solid has a face there and noise would decide."""
    across = solid.corners @ normal - level
    return [level - _HAIR, level + _HAIR] if (abs(across).max(axis=1) < _HAIR / 2).any() else [level]


def _face(matter: Matter, strip: Strip, plan: Region) -> Region:
    """The cut along the centre line. A layer that lies beside it is cut just under its nearer face."""
    frame, start, middle = _frame(strip)
    cuts = []
    for solid in matter.solids:
        near, far = solid.reach(frame[2])
        if near < middle + strip.width / 2 - _HAIR and far > middle - strip.width / 2 + _HAIR:
            inset = min(2 * _HAIR, (far - near) / 2)
            level = min(max(middle, near + inset), far - inset)
            cuts += [solid.cut(frame, at) for at in _levels(solid, frame[2], level)]
    before, after = (0.0 if joined else _overrun(strip, side, plan) for side, joined in enumerate(strip.joined))
    window = shapely.box(-before, matter.bulk.bottom - 1, strip.length + after, matter.bulk.top + 1)
    return common(shifted(united(cuts), -start), window)


def _overrun(strip: Strip, side: int, plan: Region) -> float:
    """How far past a free end the wall goes on in a mitre or a tongue. Where a thicker one follows, not at all."""
    end, onward = strip.ends[side], strip.direction * (1 if side else -1)
    reach = 3 * strip.width
    beyond = Strip([end + onward * _HAIR, end + onward * reach], strip.width).band(0.98) & plan
    return reach if beyond.area < 0.6 * reach * strip.width else 0.0


def _less_openings(matter: Matter, strip: Strip, face: Region) -> Region:
    if not matter.openings:
        return face
    frame, start, middle = _frame(strip)
    holes = Solid.of(matter.openings)
    through = reduce(common, [holes.cut(frame, level) for level in _levels(holes, frame[2], middle)])
    return less(face, shifted(through, -start))


def _pieces(strip: Strip, face: Region) -> list[WallShape]:
    """A wall for each stretch of the face, since an opening of full height leaves two."""
    stretches: list[list[shapely.Polygon]] = []
    reached = -np.inf
    for part in sorted(parts(face), key=lambda part: part.bounds[0]):
        if part.bounds[0] > reached + _HAIR:
            stretches.append([])
        stretches[-1].append(part)
        reached = max(reached, part.bounds[2])
    walls = []
    for own in map(region_of, stretches):
        first, _, last, _ = own.bounds
        if last - first > 2 * _HAIR and last > 0 and first < strip.length:
            a, b = (strip.ends[0] + station * strip.direction for station in (first, last))
            own = shifted(own, -first) if first else own
            walls.append(WallShape((a.real, a.imag), (b.real, b.imag), strip.width, own, own.area * strip.width))
    return walls
