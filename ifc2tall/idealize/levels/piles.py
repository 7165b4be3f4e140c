"""Find the piles that the file gives as columns, beams or proxies.

A shaft is a column with a bare tip, which touches nothing until its head and has the building over it. So is a column
of the lowest storey. What tells a pile is its cap, its class, or a length that no storey has.
"""

import math

from ifc2tall.common.notes import Guess
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.contact_graph import ContactGraph, Solid
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.outlines import is_broad, is_upright, shared_area
from ifc2tall.idealize.levels.terrain import DATUM_REACH_M, HEADROOM_M, STEP_M
from ifc2tall.idealize.parts import Context, Footing, LinearPart, SlabPart, Wall, part_guids
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import Role
from ifc2tall.model.source.physical import Element

MAX_HEAD_M = 1.53  # what touches a shaft within this of its top is at its head
MAX_CAP_STEP_M = 4.07  # caps differ in level by this much, as at a lift pit
MIN_CAP_DEPTH_M = 0.39
MAX_CAP_LENGTH_TO_WIDTH = 5.3  # a longer cap is a beam
MAX_GROUP_GAP_M = 1.73  # between the piles of a group
MAX_BASEMENT_HEIGHT_M = 5.43
MAX_BASEMENT_SLENDERNESS = 9.7  # of its columns: length over width
MAX_CONCRETE_COLUMN_M = 8.03
MAX_CONCRETE_SLENDERNESS = 29.3
SAME_AXIS_M = 0.053
SAME_SECTION_RATIO = 0.97


def find_piles(graph: ContactGraph, included: set[Element], context: Context) -> list[LinearPart]:
    """Return the columns that are piles, and tell the user of those that the file calls columns."""
    shafts = _find_shafts(graph, included)
    if not shafts:
        return []
    grouped = {shafts[index] for pair in neighbours(shafts, MAX_GROUP_GAP_M).tolist() for index in pair}
    start = _lowest_declared_foot(graph)
    highest = max(solid.top for solid in graph.solids)
    piles, unsure_piles, unsure_columns = [], [], []
    for shaft in shafts:
        is_sunk = _is_sunk(shaft, start)
        if _is_capped(shaft, shaft in grouped, graph) or (is_sunk and _ends_in_block(shaft, graph)):
            piles.append(shaft)
            continue
        if _goes_on(shaft, graph) or _stands_at_datum(shaft):
            continue
        is_under_raft = _is_too_long_for_basement(shaft) and _is_under_thick_slab(shaft, graph)
        has_sign = is_sunk or (is_under_raft and shaft in grouped)
        if has_sign or _is_too_long(shaft, highest) or _heads(shaft, graph, Footing):
            piles.append(shaft)
            is_sure = (has_sign and _is_under_datum(shaft, highest)) or (is_sunk and _is_too_long_for_basement(shaft))
            if not (is_sure or _is_surely_buried(shaft, highest, graph)):
                unsure_piles.append(shaft)
        elif is_under_raft:
            unsure_columns.append(shaft)
    _report(piles, unsure_piles, context)
    _guess_columns(unsure_columns, context)
    return piles


def _find_shafts(graph: ContactGraph, included: set[Element]) -> list[LinearPart]:
    """Return the columns that have a bare tip, touch nothing under their heads, and are under the building."""
    highest = max((solid.top for solid in graph.solids), default=0.0)
    lowest_cap = min((solid.top for solid in graph.solids if not is_upright(solid)), default=-math.inf)
    ceiling = min(lowest_cap + MAX_CAP_STEP_M, highest - HEADROOM_M)
    low = [solid for solid in graph.solids if solid.top < ceiling and isinstance(solid, LinearPart)]
    columns = [member for member in low if member.role is Role.COLUMN and member.length > STEP_M]
    shafts = []
    for column in columns:
        if not _may_be_pile(column, graph):
            continue
        is_held = any(_holds_shaft(contact.other, column) for contact in graph.contacts(column))
        if not is_held and column.elements[0] not in included:
            shafts.append(column)
    return shafts


def _may_be_pile(column: LinearPart, graph: ContactGraph) -> bool:
    """Return whether a column has any sign of a pile: another class, a great length, or a foundation or block near."""
    if column.elements[0].family != "column" or _is_too_long_for_basement(column):
        return True
    return any(isinstance(other, Footing) or _is_block(other) for other in graph.near(column))


def _holds_shaft(other: Solid, column: LinearPart) -> bool:
    """Return whether a solid touches a column under its head, and is neither a deep cap nor the next pile of a row."""
    if other.bottom > column.top - min(MAX_HEAD_M, column.length / 2):
        return False
    return isinstance(other, Wall) or other.top < column.top - LEVEL_TOLERANCE_M


def _heads(shaft: LinearPart, graph: ContactGraph, kind: type = object) -> list[Solid]:
    """Return the solids of some kind in which a shaft ends."""
    over = [contact.other for contact in graph.contacts(shaft) if shared_area(contact.other, shaft) > 0]
    return [head for head in over if isinstance(head, kind) and head.bottom > shaft.bottom + STEP_M]


def _is_under_thick_slab(shaft: LinearPart, graph: ContactGraph) -> bool:
    """Return whether a shaft ends in a slab that is thick enough for a raft."""
    return any(head.top - head.bottom > MIN_CAP_DEPTH_M for head in _heads(shaft, graph, SlabPart))


def _is_capped(shaft: LinearPart, is_grouped: bool, graph: ContactGraph) -> bool:
    """Return whether a shaft ends in a footing that is no floor, or with others close by in a thick block."""
    if footings := _heads(shaft, graph, Footing):
        may_be_floor = all(map(is_broad, footings)) and not _is_too_long_for_basement(shaft)
        return is_grouped or not (may_be_floor or _goes_on(shaft, graph))
    if not is_grouped or _goes_on(shaft, graph):
        return False
    return any(_is_block(head) and head.top - head.bottom > MIN_CAP_DEPTH_M for head in _heads(shaft, graph))


def _is_under_datum(shaft: LinearPart, highest: float) -> bool:
    """Return whether a shaft is under z = 0, in a model that rises over that."""
    return shaft.top < DATUM_REACH_M and highest > HEADROOM_M


def _is_surely_buried(shaft: LinearPart, highest: float, graph: ContactGraph) -> bool:
    """Return whether a long shaft has a cap of its own, or is under z = 0 and a raft and longer than any column."""
    if _ends_in_block(shaft, graph):
        return True
    is_under_raft = _is_under_datum(shaft, highest) and _is_under_thick_slab(shaft, graph)
    return is_under_raft and shaft.length > MAX_CONCRETE_COLUMN_M


def _stands_at_datum(shaft: LinearPart) -> bool:
    """Return whether a shaft rises by a storey from about z = 0, as a column of the ground floor does."""
    return abs(shaft.bottom) < DATUM_REACH_M and shaft.top > HEADROOM_M


def _ends_in_block(shaft: LinearPart, graph: ContactGraph) -> bool:
    """Return whether a shaft has a cap of its own."""
    return any(_is_block(contact.other) for contact in graph.contacts(shaft))


def _is_block(solid: Solid) -> bool:
    """Return whether a solid has the plan of a pile cap: a small slab, or a short and wide bar."""
    if isinstance(solid, SlabPart):
        return not is_broad(solid)
    if isinstance(solid, LinearPart) and solid.material.kind == "concrete":
        return solid.length < MAX_CAP_LENGTH_TO_WIDTH * solid.width
    return False


def _lowest_declared_foot(graph: ContactGraph) -> float | None:
    """Return the lowest foot of what the file calls columns and walls, if it has such a column at all."""
    members = [solid for solid in graph.solids if isinstance(solid, LinearPart) and solid.role is Role.COLUMN]
    feet = [column.bottom for column in members if column.elements[0].family == "column"]
    wall_feet = [solid.bottom for solid in graph.solids if isinstance(solid, Wall)]
    lowest = min([*feet, *wall_feet], default=None)
    return lowest if feet or (lowest is not None and lowest < DATUM_REACH_M) else None


def _is_sunk(shaft: LinearPart, start: float | None) -> bool:
    """Return whether a shaft of another class ends where the columns and walls begin."""
    return start is not None and shaft.elements[0].family != "column" and shaft.top < start + LEVEL_TOLERANCE_M


def _is_too_long_for_basement(shaft: LinearPart) -> bool:
    """Return whether a shaft is longer and more slender than the columns of most basements."""
    return shaft.length > MAX_BASEMENT_HEIGHT_M and shaft.length > MAX_BASEMENT_SLENDERNESS * 2 * shaft.radius


def _is_too_long(shaft: LinearPart, highest: float) -> bool:
    """Return whether a shaft is too long for a basement if it is under z = 0, or else for any concrete column."""
    if _is_under_datum(shaft, highest) and _is_too_long_for_basement(shaft):
        return True
    is_long_concrete = shaft.material.kind == "concrete" and shaft.length > MAX_CONCRETE_COLUMN_M
    return is_long_concrete and shaft.length > MAX_CONCRETE_SLENDERNESS * 2 * shaft.radius


def _column_over(shaft: LinearPart, graph: ContactGraph) -> LinearPart | None:
    """Return the column that stands on a shaft's axis, if one does, with at most a slab or cap between them."""
    near = [contact.other for contact in graph.contacts(shaft)]
    between = [solid for solid in near if not is_upright(solid)]
    near += [contact.other for solid in between for contact in graph.contacts(solid)]
    for other in near:
        if not isinstance(other, LinearPart) or other.top < shaft.top + HEADROOM_M:
            continue
        if plan.gap(other.shape.start, shaft.shape.end) < SAME_AXIS_M:
            return other
    return None


def _goes_on(shaft: LinearPart, graph: ContactGraph) -> bool:
    """Return whether a column of the same section stands on a shaft, which is then the column of a high storey."""
    upper = _column_over(shaft, graph)
    if upper is None:
        return False
    smaller, larger = sorted((upper.shape.section.area, shaft.shape.section.area))
    return smaller > SAME_SECTION_RATIO * larger


def _report(piles: list[LinearPart], unsure: list[LinearPart], context: Context) -> None:
    """Warn of the piles that the file calls columns. Those that may stand free are a guess."""
    names = guids(element for pile in piles for element in pile.elements if element.family == "column")
    if names:
        message = (
            f"Taken as piles in rigid ground, for their shape and place: {pluralize(len(names), 'column')} under "
            f"{max(pile.top for pile in piles):.2f} m. If they stand free, list them under model.include."
        )
        context.notes.warn("columns-as-piles", message, names)
    if unsure:
        names = part_guids(unsure)
        guess = Guess(
            code="piles-or-columns",
            taken=f"{pluralize(len(names), 'column')} under the lowest floor are taken as piles",
            otherwise="they stand free",
            alternative={"model": {"include": list(names)}},
            remedy="List them under model.include if they stand free, or under model.exclude if they are piles.",
            share=len(unsure) / len(piles),
            elements=names,
        )
        context.notes.guesses.append(guess)


def _guess_columns(columns: list[LinearPart], context: Context) -> None:
    """Record that long columns under a thick slab are taken to stand free, though they may be the piles of a raft."""
    if not columns:
        return
    names = part_guids(columns)
    guess = Guess(
        code="piles-or-columns",
        taken=f"{pluralize(len(names), 'long column')} under a thick slab are taken to stand free",
        otherwise="they are piles",
        alternative={"model": {"exclude": list(names)}},
        remedy="List them under model.include if they stand free, or under model.exclude if they are piles.",
        share=1.0,
        elements=names,
    )
    context.notes.guesses.append(guess)
