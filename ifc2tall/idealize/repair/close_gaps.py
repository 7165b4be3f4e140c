"""Members that stop short for a reason: a column under its capital, and walls at the faces of a column."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, PARALLEL, Context, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.shapes.kinds import WallShape

HIGHEST_CAPITAL = 1.3


def raise_columns(parts: Parts, context: Context) -> None:
    """A column that carries nothing, and ends a little under a slab or beam, is carried up to it."""
    spanning: list[SlabPart | LinearPart] = [*parts.plates, *parts.beams]
    spans = float_rows({(part.bottom, part.top) for part in spanning}, 2)
    columns = [column for column in parts.columns if column.length > 1.8 and column.heading[2] > 0.999]
    tops = {column.top for column in columns}
    clear = {z for z in tops if not np.any((spans[:, 0] - LEVEL_TOLERANCE <= z) & (z <= spans[:, 1] + LEVEL_TOLERANCE))}
    if not (short := [column for column in columns if column.top in clear]):
        return
    others: list[LinearPart | Wall] = [*parts.sticks, *parts.walls]
    loaded = {
        short[i]
        for i, j in touching(short, others, 0.0, context.snap).tolist()
        if others[j].top > short[i].top + context.snap and others[j].bottom > short[i].bottom + LEVEL_TOLERANCE
    }
    soffits: dict[LinearPart, float] = {}
    for i, j in touching(short, spanning, 0.0, HIGHEST_CAPITAL).tolist():
        if short[i] not in loaded and spanning[j].bottom > short[i].top:
            soffits[short[i]] = min(spanning[j].bottom, soffits.get(short[i], np.inf))
    if soffits:
        parts.sticks = [_raised(stick, soffits[stick]) if stick in soffits else stick for stick in parts.sticks]
        names = guids(element for column in soffits for element in column.elements)
        message = (
            f"Ending up to {max(z - column.top for column, z in soffits.items()):.2f} m under a floor, as under a "
            f"capital, and carried up to it: {pluralize(len(names), 'column')}. If they bear nothing, list them under "
            "model.load_only."
        )
        context.notes.warn("short-columns", message, names)


def _raised(column: LinearPart, top: float) -> LinearPart:
    end = column.point(column.length + top - column.top)
    return replace(column, shape=replace(column.shape, end=end, top=top))


def join_through_columns(parts: Parts, snap: float) -> None:
    """Concrete walls that end at the faces of one column meet in it, so that shear flows from one to the other."""
    walls = [wall for wall in parts.walls if wall.material.kind == "concrete"]
    columns = [c for c in (parts.columns if walls else ()) if c.material.kind == "concrete" and c.heading[2] > 0.999]
    around: dict[LinearPart, list[Wall]] = defaultdict(list)
    for i, j in touching(columns, walls, min(snap, 0.05), -1.0).tolist():
        around[columns[i]].append(walls[j])
    reaches: dict[Wall, list[float]] = defaultdict(list)
    for column, here in around.items():
        for wall in here:
            beside = [other for other in here if min(wall.top, other.top) - max(wall.bottom, other.bottom) > 1.0]
            reaches[wall] += [at for other in beside if (at := _meeting(wall, other, column, snap)) is not None]
    parts.walls = [_lengthened(wall, reaches[wall]) if reaches.get(wall) else wall for wall in parts.walls]


def _meeting(wall: Wall, other: Wall, column: LinearPart, snap: float) -> float | None:
    """How far along the wall it would meet the other within the column, if they are apart."""
    if wall.footprint.dwithin(other.footprint, snap):
        return None
    start, heading = wall.shape.start, wall.heading
    if abs(plan.cross(heading, other.heading)) > PARALLEL:
        at = plan.crossing(start, heading, other.shape.start, other.heading)[0]
    elif abs(plan.beside(start, heading, other.shape.start)) < wall.shape.thickness:
        at = plan.along(start, heading, column.shape.start)
    else:
        return None
    return at if column.footprint.dwithin(shapely.Point(plan.step(start, heading, at)), 0.01) else None


def _lengthened(wall: Wall, reaches: list[float]) -> Wall:
    """Its weight stays, since the column has the matter."""
    shape, first, last = wall.shape, min(0.0, *reaches), max(wall.length, *reaches)
    faces: list[shapely.Geometry] = [shape.face]
    for inside, outside in ((0.01, first), (wall.length - 0.01, last)):
        edge = shape.face & shapely.LineString([(inside, wall.bottom), (inside, wall.top)])
        spans = [part.bounds for part in shapely.get_parts(edge) if part.length]
        faces += [shapely.box(min(inside, outside), low, max(inside, outside), high) for _, low, _, high in spans]
    face = plan.region(shapely.transform(shapely.union_all(faces).simplify(1e-6), lambda points: points - (first, 0.0)))
    start, end = (plan.step(shape.start, wall.heading, at) for at in (first, last))
    return replace(wall, shape=WallShape(start, end, shape.thickness, face, shape.volume))
