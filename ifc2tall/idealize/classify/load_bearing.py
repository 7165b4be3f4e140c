"""Decide which walls and frame members bear load, and turn the others into load.

Those are partitions, infill, cladding, the facing leaves of cavity walls, and members flagged as non-bearing. The
file's LoadBearing flag is often absent or wrong, so thickness, material and what else carries the floors count too.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.contact_graph import ContactGraph
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import ContactSolid, height_ranges, neighbours, touching
from ifc2tall.idealize.geometry.pairs import keys_in_ranges
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.source.physical import Element

THINNEST_WALL = 0.075
THINNEST_UNFLAGGED = 0.135  # without the file's word for it, a thinner wall is a partition
LOWEST_STOREY = 0.95  # not a round height, at which round-off would decide
LONGEST_OVERHANG = 2.5
LONGEST_REACH = 7.0  # of a slab from its nearest support
LANDING = 6.0  # in m²: a smaller slab says nothing of what carries the floors
LARGEST_TIE = 0.07  # in m², of a column that only confines masonry
GREATEST_STRESS = 9e6  # the mean under self-weight alone, to which no frame of such columns is designed
FRAMED = 0.9  # the share of a floor that a frame must carry for the walls under it to be infill
PROPPED = 0.7  # and that other members must carry for thin walls to be partitions


def keep_bearing(parts: Parts, graph: ContactGraph, included: set[Element], context: Context) -> None:
    """Demote to load what does not bear."""
    _demote_ornaments(parts, included)
    doubtful = {wall for wall in parts.walls if wall.element not in included}
    parts.demote(_partitions(doubtful, parts), "a thin partition")
    # The flags say something only if the modeller set some of them, among walls of one kind.
    trusted = {wall.material.kind for wall in parts.walls if wall.element.load_bearing}
    denied = [
        w for w in parts.walls if w in doubtful and w.element.load_bearing is False and w.material.kind in trusted
    ]
    parts.demote(denied, "the file says that it bears no load")
    infill = [wall for wall in _infill(parts) if wall in doubtful]
    if infill and _are_tie_columns(parts, infill):
        context.notes.assume("The walls bear load: their slender columns could not carry the floors (model.load_only).")
        infill = []
    elif infill:
        context.notes.assume(
            f"Infill in frames only weighs: {pluralize(len(guids(w.element for w in infill)), 'wall')} (model.include)."
        )
    others = doubtful.difference(infill)
    cladding = [wall for wall in _standing_on(denied, parts) if wall in others]
    parts.demote(infill, "infill: the frame carries the floor above")
    parts.demote(cladding, "cladding: it stands over a wall that bears no load, and the frame carries the floors")
    leaves = [wall for wall in _facing_leaves(parts.walls) if wall in doubtful]
    parts.demote(leaves, "a facing leaf beside a stronger wall")
    _report([*infill, *cladding, *leaves], [wall for wall in parts.walls if wall in doubtful], context)


def _partitions(doubtful: set[Wall], parts: Parts) -> list[Wall]:
    """Thin walls, unless the file says that they bear or the floor above plainly needs them."""
    thin = [wall for wall in parts.walls if wall in doubtful and wall.thickness < THINNEST_UNFLAGGED]
    slight = [wall for wall in thin if wall.thickness < THINNEST_WALL]
    unflagged = [wall for wall in thin if wall.thickness >= THINNEST_WALL and not wall.element.load_bearing]
    left_out = {*slight, *unflagged}
    return slight + _in_frames(unflagged, parts, [wall for wall in parts.walls if wall not in left_out], PROPPED)


def _demote_ornaments(parts: Parts, included: set[Element]) -> None:
    """Members flagged as not bearing are believed where most of their kind are flagged as bearing."""
    if not any(stick.pieces[0].element.load_bearing is False for stick in parts.frame_members):
        return
    for family in ("column", "beam", "member"):
        sticks = [stick for stick in parts.frame_members if stick.elements[0].family == family]
        denied = [s for s in sticks if s.elements[0].load_bearing is False and s.elements[0] not in included]
        witnesses = parts.frame_members if family == "member" else sticks
        if sum(stick.elements[0].load_bearing is True for stick in witnesses) > len(denied):
            parts.demote(denied, "the file says that it bears no load")


def _is_surely_structural(wall: Wall) -> bool:
    """Concrete by the file's word, or of unknown material and not denied."""
    return wall.material.kind == "concrete" and (wall.known_material or wall.element.load_bearing is not False)


def _infill(parts: Parts) -> list[Wall]:
    candidates = [wall for wall in parts.walls if not _is_surely_structural(wall)]
    return _in_frames(candidates, parts, [wall for wall in parts.walls if _is_surely_structural(wall)])


def _are_tie_columns(parts: Parts, infill: list[Wall]) -> bool:
    """Confined masonry looks like a frame with infill, but its columns are far too slight for the weight."""
    level = min(wall.bottom for wall in infill) + 1.5
    columns = [column for column in parts.columns if column.bottom < level < column.top]
    slight = [c for c in columns if c.material.kind == "concrete" and c.shape.section.area < LARGEST_TIE]
    if not slight or len(slight) < 0.8 * len(columns):
        return False
    walls = [wall for wall in parts.walls if wall.bottom < level < wall.top and _is_surely_structural(wall)]
    area = sum(column.shape.section.area for column in columns) + sum(wall.length * wall.thickness for wall in walls)
    every: list[LinearPart | Wall | SlabPart] = [*parts.frame_members, *parts.walls, *parts.slabs]
    return sum(part.weight for part in every if part.bottom > level) > GREATEST_STRESS * area


def _in_frames(candidates: list[Wall], parts: Parts, others: list[Wall], share: float = FRAMED) -> list[Wall]:
    """The candidates in storeys whose floors stand on the columns and the other walls alone."""
    if not candidates or not (spanning := _spanning(parts)):
        return []
    levels = sorted({part.top for part in spanning})
    # A wall is under the first floor at or above its top, or else over the last.
    under = [levels[min(bisect_left(levels, wall.top - LEVEL_TOLERANCE_M), len(levels) - 1)] for wall in candidates]
    wanted = sorted(set(under))
    storeys = _near(wanted, spanning), _near(wanted, [*parts.columns, *others]), _near(wanted, parts.beams)
    framed = {level for level, *storey in zip(wanted, *storeys, strict=True) if _carried_share(level, *storey) > share}
    return [wall for wall, level in zip(candidates, under, strict=True) if level in framed]


def _spanning(parts: Parts) -> list[SlabPart] | list[LinearPart]:
    return [plate for plate in parts.slabs if plate.footprint.area > LANDING] or parts.beams


def _near(levels: list[float], parts: Sequence[ContactSolid]) -> list[list[ContactSolid]]:
    """For each level, the parts that come near enough to have any bearing on it."""
    bottoms, tops = height_ranges(parts).T
    found: list[list[ContactSolid]] = [[] for _ in levels]
    for part, level in np.column_stack(keys_in_ranges(np.array(levels), bottoms - 2.0, tops + 2.0)).tolist():
        found[level].append(parts[part])
    return found


def _carried_share(
    level: float, spanning: list[ContactSolid], uprights: list[ContactSolid], beams: list[ContactSolid]
) -> float:
    floor = shapely.union_all([part.footprint for part in spanning if abs(part.top - level) < LEVEL_TOLERANCE_M])
    under = [part.footprint for part in uprights if part.bottom < level - LOWEST_STOREY and part.top > level - 1.5]
    if not under or not floor.area:
        return 0.0
    supports = shapely.union_all(under)
    girders = [beam.footprint for beam in beams if level - 1.0 < beam.top < level + LEVEL_TOLERANCE_M]
    reached = shapely.union_all(shapely.buffer([*under, *girders], LONGEST_REACH, quad_segs=4))
    carried = floor.intersection(supports.convex_hull.buffer(LONGEST_OVERHANG)).intersection(reached)
    return float(carried.area / floor.area)


def _standing_on(denied: list[Wall], parts: Parts) -> list[Wall]:
    """Walls over walls that bear nothing. Taking them as structure would invent a soft storey."""
    if not denied:
        return []
    walls = [*parts.walls, *denied]
    touched: dict[int, list[int]] = defaultdict(list)
    for i, j in touching(parts.walls, walls, 0.0, 1.0).tolist():
        touched[j].append(i)
    found: dict[Wall, None] = {}
    below = list(range(len(parts.walls), len(walls)))
    while below:
        below = sorted({i for j in below for i in touched[j] if walls[i] not in found and _is_over(walls[i], walls[j])})
        found |= dict.fromkeys(walls[i] for i in below)
    return _in_frames(list(found), parts, [wall for wall in parts.walls if wall not in found])


def _is_over(upper: Wall, lower: Wall) -> bool:
    shared = upper.footprint.intersection(lower.footprint).area
    return upper.bottom > lower.top - LEVEL_TOLERANCE_M and shared > 0.6 * upper.footprint.area


def _facing_leaves(walls: list[Wall]) -> list[Wall]:
    """The weaker leaf of a cavity wall: covered on one side, over most of its face, by stronger walls."""
    covered: dict[Wall, float] = {}
    for pair in neighbours(walls, 0.25, -0.5).tolist():
        weak, strong = sorted((walls[number] for number in pair), key=_strength)
        if abs(plan.cross(weak.heading, strong.heading)) > 0.05 or _strength(weak) > 0.98 * _strength(strong):
            continue
        if abs(plan.offset(strong.shape.start, strong.heading, weak.shape.start)) < strong.shape.thickness / 2:
            continue
        low, high = sorted(
            plan.along(weak.shape.start, weak.heading, end) for end in (strong.shape.start, strong.shape.end)
        )
        length = min(high, weak.length) - max(low, 0.0)
        height = min(weak.top, strong.top) - max(weak.bottom, strong.bottom)
        covered[weak] = covered.get(weak, 0.0) + max(length, 0.0) * height
    return [wall for wall, area in covered.items() if area > 0.5 * wall.length * (wall.top - wall.bottom)]


def _strength(wall: Wall) -> float:
    return wall.material.modulus * wall.thickness


def _report(demoted: list[Wall], kept: list[Wall], context: Context) -> None:
    if overruled := guids(wall.element for wall in demoted if wall.element.load_bearing):
        message = (
            "Flagged as load-bearing, but taken as infill or cladding that only weighs: "
            f"{pluralize(len(overruled), 'wall')}. To count their stiffness, list them under model.include."
        )
        context.notes.warn("walls-as-load", message, overruled)
    if overruled := guids(wall.element for wall in kept if wall.element.load_bearing is False):
        message = (
            "Flagged as not load-bearing, but taken as structure for being of concrete or needed by the floors: "
            f"{pluralize(len(overruled), 'wall')}. To count only their weight, list them under model.load_only."
        )
        context.notes.warn("walls-as-structure", message, overruled)
    if guessed := guids(wall.element for wall in kept if wall.element.load_bearing is None):
        context.notes.assume(
            "Walls with no LoadBearing flag are taken as structure for their thickness and material: "
            f"{pluralize(len(guessed), 'wall')} (model.load_only overrules this)."
        )
