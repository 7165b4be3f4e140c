"""Extend parts that stop short for a reason: a column under its capital, and walls at the faces of a column."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.shapes.kinds import WallShape
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MODELLING_ERROR_M, PARALLEL_SINE

PLUMB_COSINE = 0.999  # to the vertical: sloping columns are left as they are
MAX_CAPITAL_HEIGHT_M = 1.313
MIN_COLUMN_LENGTH_M = 1.787  # a shorter one is a post, which need not reach the floor above
MAX_WALL_TO_COLUMN_GAP_M = 0.0543
MIN_SHARED_HEIGHT_M = 1.013  # parts that overlap by less belong to different storeys
MEETING_TOLERANCE_M = 0.0143  # two walls may meet this far outside the column
END_INSET_M = 0.01  # the height of a wall's end is measured this far inside it


def extend_short_columns(parts: Parts, context: Context) -> None:
    """Extend each column that carries nothing, and ends a little under a slab or beam, up to that soffit."""
    spanning: list[SlabPart | LinearPart] = [*parts.slabs, *parts.beams]
    short = _columns_between_levels(parts.columns, spanning)
    if not short:
        return
    loaded = _loaded_columns(short, parts, context.snap)
    soffits: dict[LinearPart, float] = {}
    for i, j in touching(short, spanning, MODELLING_ERROR_M, MAX_CAPITAL_HEIGHT_M).tolist():
        column = short[i]
        soffit = spanning[j].bottom
        if column not in loaded and soffit > column.top:
            soffits[column] = min(soffit, soffits.get(column, np.inf))
    if not soffits:
        return
    parts.frame_members = [
        _extend_column(member, soffits[member]) if member in soffits else member for member in parts.frame_members
    ]

    column_guids = guids(element for column in soffits for element in column.elements)
    largest_gap = max(soffit - column.top for column, soffit in soffits.items())
    message = (
        f"Ending up to {largest_gap:.2f} m under a floor, as under a capital, and carried up to it: "
        f"{pluralize(len(column_guids), 'column')}. If they bear nothing, list them under model.load_only."
    )
    context.notes.warn("short-columns", message, column_guids)


def _columns_between_levels(columns: list[LinearPart], spanning: list[SlabPart | LinearPart]) -> list[LinearPart]:
    """Return the plumb, storey-high columns whose tops are at the level of no slab or beam."""
    ranges = float_rows({(part.bottom, part.top) for part in spanning}, 2)
    lows = ranges[:, 0] - LEVEL_TOLERANCE_M
    highs = ranges[:, 1] + LEVEL_TOLERANCE_M
    columns = [column for column in columns if column.length > MIN_COLUMN_LENGTH_M and column.heading[2] > PLUMB_COSINE]
    tops = {column.top for column in columns}
    free_tops = {top for top in tops if not np.any((lows <= top) & (top <= highs))}
    return [column for column in columns if column.top in free_tops]


def _loaded_columns(columns: list[LinearPart], parts: Parts, snap: float) -> set[LinearPart]:
    """Return the columns on which a member or a wall stands."""
    others: list[LinearPart | Wall] = [*parts.frame_members, *parts.walls]
    loaded = set()
    for i, j in touching(columns, others, MODELLING_ERROR_M, snap).tolist():
        column, other = columns[i], others[j]
        if other.top > column.top + snap and other.bottom > column.bottom + LEVEL_TOLERANCE_M:
            loaded.add(column)
    return loaded


def _extend_column(column: LinearPart, top: float) -> LinearPart:
    """Return the column extended up to this elevation, with its weight unchanged."""
    end = column.point(column.length + top - column.top)
    return replace(column, shape=replace(column.shape, end=end, top=top))


def extend_walls_into_columns(parts: Parts, snap: float) -> None:
    """Extend concrete walls that end at the faces of one column to meet in it, so that shear flows between them."""
    walls = [wall for wall in parts.walls if wall.material.kind == "concrete"]
    if not walls:
        return
    columns = [column for column in parts.columns if column.material.kind == "concrete"]
    columns = [column for column in columns if column.heading[2] > PLUMB_COSINE]
    walls_at: dict[LinearPart, list[Wall]] = defaultdict(list)
    max_gap = min(snap, MAX_WALL_TO_COLUMN_GAP_M)
    for i, j in touching(columns, walls, max_gap, -MIN_SHARED_HEIGHT_M).tolist():
        walls_at[columns[i]].append(walls[j])

    meetings: dict[Wall, list[float]] = defaultdict(list)
    for column, adjoining in walls_at.items():
        for wall in adjoining:
            for other in adjoining:
                distance = _meeting_distance(wall, other, column, snap)
                if distance is not None:
                    meetings[wall].append(distance)
    parts.walls = [_extend_wall(wall, meetings[wall]) if wall in meetings else wall for wall in parts.walls]


def _meeting_distance(wall: Wall, other: Wall, column: LinearPart, snap: float) -> float | None:
    """Return the distance along a wall at which it would meet the other inside the column.

    Return None if they are of different storeys, already touch, or would not meet there.
    """
    shared_height = min(wall.top, other.top) - max(wall.bottom, other.bottom)
    if shared_height <= MIN_SHARED_HEIGHT_M or wall.footprint.dwithin(other.footprint, snap):
        return None
    start, heading = wall.shape.start, wall.heading
    if plan.sine_between(heading, other.heading) > PARALLEL_SINE:
        distance, _ = plan.crossing(start, heading, other.shape.start, other.heading)
    elif abs(plan.offset(start, heading, other.shape.start)) < wall.shape.thickness:
        distance = plan.along(start, heading, column.shape.start)
    else:
        return None
    meeting = shapely.Point(plan.step(start, heading, distance))
    return distance if column.footprint.dwithin(meeting, MEETING_TOLERANCE_M) else None


def _extend_wall(wall: Wall, distances: list[float]) -> Wall:
    """Return the wall extended to reach all these distances along it. Its weight stays: the column has that matter."""
    shape = wall.shape
    first = min(0.0, *distances)
    last = max(wall.length, *distances)
    faces: list[shapely.Geometry] = [shape.face]
    for inside, outside in ((END_INSET_M, first), (wall.length - END_INSET_M, last)):
        left, right = sorted((inside, outside))
        vertical = shapely.LineString([(inside, wall.bottom), (inside, wall.top)])
        for segment in shapely.get_parts(shape.face & vertical):
            if segment.length:
                _, low, _, high = segment.bounds
                faces.append(shapely.box(left, low, right, high))
    union = shapely.union_all(faces).simplify(1e-6)
    from_new_start = shapely.transform(union, lambda points: points - (first, 0.0))
    extended = WallShape(
        start=plan.step(shape.start, wall.heading, first),
        end=plan.step(shape.start, wall.heading, last),
        thickness=shape.thickness,
        face=plan.region(from_new_start),
        volume=shape.volume,
    )
    return replace(wall, shape=extended)
