"""Drop the parts that lie in the ground or far under the building, which would make its base too low.

Those are piles of any class, stray elements deep below the rest, and all that is under the job's base level.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import height_ranges, touching
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context, Footing, LinearPart, Parts, SlabPart, Wall, elements_of
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.source.physical import Element

DATUM = 1.5  # most models have their ground floor within this of z = 0
THINNEST_CAP, LARGEST_CAP = 0.4, 40.0
PILE = "a pile or anchor under the base"
STRAY = 0.05  # of the weight


def drop_buried(parts: Parts, included: set[Element], context: Context) -> None:
    """Leave out piles, whatever their class, strays deep below, and all that is under the job's base level."""
    bury(_strays(parts), "it lies far under the building and touches nothing of it", parts, context)
    columns = [column for column in parts.columns if column.pieces[0].element not in included]
    bury([*_under_footings(columns, parts, context.snap), *_sunk(columns, parts)], PILE, parts, context)
    if piles := _piles([column for column in parts.columns if column.pieces[0].element not in included], parts):
        bury(piles, PILE, parts, context)
        names = guids(element for pile in piles for element in pile.elements)
        message = (
            f"Taken as piles in rigid ground, for their shape and place: {pluralize(len(names), 'column')} under "
            f"{max(pile.top for pile in piles):.2f} m. If they stand free, list them under model.include."
        )
        context.notes.warn("columns-as-piles", message, names)
    if (base := context.job.model.base_level) is not None:
        under = [part for part in _all(parts) if part.top < base + context.snap]
        bury(under, "under the job's base level", parts, context)


def bury(gone: Sequence[LinearPart | Wall | SlabPart], reason: str, parts: Parts, context: Context) -> None:
    parts.drop(gone)
    context.ledger.record((element for part in gone for element in elements_of(part)), Fate.IGNORED, reason)


def _all(parts: Parts) -> list[LinearPart | Wall | SlabPart]:
    return [*parts.frame_members, *parts.walls, *parts.slabs]


def _strays(parts: Parts) -> list[LinearPart | Wall | SlabPart]:
    """The little that lies under a height at which there is nothing at all."""
    every = _all(parts)
    spans = height_ranges(every)
    order = np.argsort(spans[:, 0], kind="stable")
    voids = np.flatnonzero(spans[order[1:], 0] - np.maximum.accumulate(spans[order[:-1], 1]) > 3.0)
    if not len(voids):
        return []
    weights = np.cumsum([every[number].weight for number in order])
    slight = voids[weights[voids] < STRAY * weights[-1]]
    return [every[number] for number in order[: slight.max(initial=-1) + 1]]


def _under_footings(columns: list[LinearPart], parts: Parts, snap: float) -> list[LinearPart]:
    return [
        columns[i]
        for i, j in touching(columns, parts.footings, 0.0, snap).tolist()
        if columns[i].top < parts.footings[j].top + snap and columns[i].bottom < parts.footings[j].bottom - 1.0
    ]


def _sunk(columns: list[LinearPart], parts: Parts) -> list[LinearPart]:
    """Uprights of other classes that end where the columns and walls begin. Under walls alone they may be columns."""
    feet = [stick.bottom for stick in parts.columns if stick.pieces[0].element.family == "column"]
    lowest = min([*feet, *(wall.bottom for wall in parts.walls)], default=-np.inf)
    return [
        stick
        for stick in columns
        if stick.pieces[0].element.family != "column"
        and stick.top < lowest + LEVEL_TOLERANCE_M
        and (feet or stick.top < DATUM or not 2.0 < stick.length < 40 * stick.radius)
    ]


def _piles(columns: list[LinearPart], parts: Parts) -> list[LinearPart]:
    """Columns that touch nothing below their heads, under the rest of the building, and are no storey's columns."""
    floor_of_walls = min((wall.bottom for wall in parts.walls), default=np.inf)
    spanning: list[SlabPart | LinearPart] = [*parts.slabs, *parts.beams]
    ceiling = min((part.top for part in spanning), default=-np.inf) + 4.0  # caps differ in depth, as at a lift pit
    low = [c for c in columns if c.length > 2.0 and c.top < ceiling and c.bottom < floor_of_walls - 1.0]
    highest = max((part.top for part in parts.columns), default=0.0)
    highest = max([highest, *(wall.top for wall in parts.walls)])
    low = [column for column in low if column.top < highest - 2.0]
    caps = [plate for plate in parts.slabs if plate.thickness >= THINNEST_CAP and plate.footprint.area < LARGEST_CAP]
    under: dict[int, list[LinearPart]] = defaultdict(list)
    for i, j in touching(low, caps, 0.0, 0.05).tolist():
        if low[i].top < caps[j].top + 0.05:
            under[j].append(low[i])
    grouped = {column for group in under.values() if len(group) > 1 for column in group}
    piles = [column for column in low if _is_pile_like(column, is_grouped=column in grouped)]
    others: list[SlabPart | LinearPart | Footing] = [*spanning, *parts.footings]
    held = {
        i for i, j in touching(piles, others, 0.15, LEVEL_TOLERANCE_M).tolist() if others[j].top < piles[i].top - 1.5
    }
    held.update(i for i, j in touching(piles, columns, 0.0, 1.0).tolist() if _goes_on_as(piles[i], columns[j]))
    return [pile for number, pile in enumerate(piles) if number not in held]


def _goes_on_as(column: LinearPart, upper: LinearPart) -> bool:
    """A column of a high basement has its like on top of it."""
    ratio = upper.shape.section.area / column.shape.section.area
    is_over = upper.bottom > column.top - LEVEL_TOLERANCE_M and plan.gap(upper.shape.start, column.shape.end) < 0.05
    return is_over and 0.98 < ratio < 1.02


def _is_pile_like(column: LinearPart, *, is_grouped: bool) -> bool:
    slenderness = column.length / (2 * column.radius)
    if column.top < DATUM:
        return is_grouped or (column.length > 5.4 and slenderness > 10)
    is_long = column.length > 8.0 and column.material.kind == "concrete"
    return (is_grouped and column.length > 5.4) or (is_long and slenderness > 30)
