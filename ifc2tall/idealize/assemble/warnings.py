"""Warn of signs that the idealized model, though it stands, is not the real building."""

from itertools import groupby

import numpy as np
import shapely

from ifc2tall.common.arrays import int_rows
from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.geometry.pairs import connected_groups, equal_pairs
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import SLOPING_SLAB_REASON, LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MIN_BLOCK_AREA_M2, MIN_BLOCK_SHARE, MIN_STOREY_HEIGHT_M
from ifc2tall.idealize.walls.curves import warn_of_curved_walls
from ifc2tall.model.building import Building, Role, bar_joints, joint_coordinates

MIN_MOVEMENT_JOINT_M = 0.0127  # a narrower gap is a fault of drawing
MAX_SLAB_REACH_M = 10.0  # no slab spans further than this from its nearest beam, column or wall
MAX_UNSUPPORTED_SHARE = 0.1  # of a slab's area
SAMPLES_PER_SIDE = 7  # of the grid of points at which a slab is tested
MIN_RAMP_AREA_M2 = 20.3
DOUBTFUL_RAMP_SHARE = 0.25  # of the slabs' weight: with more in ramps, the result may not be the building's
_NO_FLOOR = -1


def warn_of_doubts(building: Building, notes: Notes) -> None:
    """Warn of what the building itself shows: slabs far from any support, curved walls, and floors with no slab."""
    _warn_of_unsupported_slabs(building, notes)
    warn_of_curved_walls(building, notes)
    _warn_of_missing_slabs(building, notes)


def _warn_of_missing_slabs(building: Building, notes: Notes) -> None:
    """Warn of the floors that have no slab, and so no slab's weight."""
    with_slab = {slab.floor for slab in building.slabs}
    names = [floor.name for index, floor in enumerate(building.floors) if index not in with_slab]
    if names:
        message = (
            f"The model has no slab on {pluralize(len(names), 'floor')} ({list_names(names)}). Such a floor is taken "
            "as rigid in its plane, and no slab's weight is counted: add that to the floor_load of a load case."
        )
        notes.warn("no-slab", message)


def warn_of_ramps(building: Building, parts: Parts, notes: Notes) -> None:
    """Warn of large, sloping concrete slabs under the top floor. They tie the floors together, which is left out."""
    top = building.floors[-1].elevation
    ramps = []
    for slab, reason in parts.load_only_slabs:
        is_sloping_concrete = reason == SLOPING_SLAB_REASON and slab.material.kind == "concrete"
        if is_sloping_concrete and slab.footprint.area > MIN_RAMP_AREA_M2 and slab.top < top + LEVEL_TOLERANCE_M:
            ramps.append(slab)
    if any(ramp.bottom < top - MIN_STOREY_HEIGHT_M for ramp in ramps):
        total_weight = sum(slab.weight for slab in building.slabs) or 1.0
        share = sum(ramp.weight for ramp in ramps) / total_weight
        message = (
            f"Ramps and other sloping slabs only weigh: {pluralize(len(ramps), 'slab')}. They neither brace the floors "
            "that they join nor hold the columns beside them. To count that, add sloping beams to the model."
        )
        notes.warn("ramps-as-load", message, guids(ramp.element for ramp in ramps), doubt=share > DOUBTFUL_RAMP_SHARE)


def warn_of_movement_joints(decks: list[Deck], notes: Notes) -> None:
    """Warn of floors with a gap right through. Blocks at a movement joint sway on their own, but the gap is bridged."""
    divided = [deck for deck in decks if deck.is_floor and len(deck.slabs) > 1 and _has_separate_blocks(deck)]
    if divided:
        levels = list_names([f"{deck.level:+.2f} m" for deck in divided])
        message = (
            f"A gap runs right through the floor at {levels}, and its sides "
            "are taken as one. If it is a movement joint, analyse each block with the others under model.exclude."
        )
        notes.warn("movement-joint", message, guids(slab.element for deck in divided for slab in deck.slabs))


def _has_separate_blocks(deck: Deck) -> bool:
    """Return whether a deck has two large parts that no slab, beam or wall joins."""
    parts: list[SlabPart | LinearPart | Wall] = [*deck.members, *deck.walls]
    footprints = [part.footprint for part in parts]
    areas = []
    for block in connected_groups(parts, plan_pairs(footprints, footprints, MIN_MOVEMENT_JOINT_M)):
        areas.append(sum(part.footprint.area for part in block if isinstance(part, SlabPart)))
    min_area = max(MIN_BLOCK_AREA_M2, MIN_BLOCK_SHARE * sum(areas))
    return sum(area > min_area for area in areas) > 1


def _warn_of_unsupported_slabs(building: Building, notes: Notes) -> None:
    """Warn of slabs that lie far from any support. What carries them is missing, or was taken for a partition."""
    all_lines, line_floors = _support_lines(building)
    unsupported: list[str] = []
    cache: dict[tuple[bytes, bytes], bool] = {}  # typical floors are judged once
    for floor, slabs in groupby(building.slabs, key=lambda slab: slab.floor):
        large_slabs = [slab for slab in slabs if slab.outline.area > MAX_SLAB_REACH_M**2]
        if not large_slabs:
            continue
        lines = all_lines[line_floors == (_NO_FLOOR if floor is None else floor)]
        if not len(lines):
            continue
        line_bytes = lines.reshape(-1, 4).view("V32")  # the four coordinates of each line as one value
        layout = np.sort(line_bytes, axis=0).tobytes()
        for slab in large_slabs:
            key = layout, slab.outline.wkb
            if key not in cache:
                cache[key] = _is_far_from_supports(slab.outline, lines)
            if cache[key]:
                unsupported += slab.guids
    if unsupported:
        message = (
            f"Much of {pluralize(len(unsupported), 'slab')} lies over {MAX_SLAB_REACH_M:g} m from any beam, column or "
            "wall. If walls that were taken as load carry it, list them under model.include."
        )
        notes.warn("unsupported-slab", message, unsupported, doubt=True)


def _support_lines(building: Building) -> tuple[Floats, Ints]:
    """Return the ends in plan (lines, 2, 2) of all that may carry a slab, and the floor (lines,) at which each does."""
    points = joint_coordinates(building)
    strip = Role.SLAB_STRIP
    is_real_member = np.array([bar.role is not strip for bar in building.bars], dtype=bool)
    wall_tops = int_rows([panel.top[::-1] for panel in building.panels], 2)
    ends = np.concatenate([bar_joints(building)[is_real_member], wall_tops])
    floor_of = np.array([_NO_FLOOR if joint.floor is None else joint.floor for joint in building.joints], np.int64)

    # A floor may lie on the ground beside its basement, so a support at its level counts as a very short line.
    support_points = points[[support.joint for support in building.supports]]
    elevations = [floor.elevation for floor in building.floors]
    support, support_floors = equal_pairs(support_points[:, 2].round(3), np.round(elevations, 3))
    ground_lines = support_points[support, None, :2] + [(0.0, 0.0), (0.01, 0.0)]

    lines = np.concatenate([points[ends, :2], ground_lines])
    floors = np.concatenate([floor_of[ends[:, 1]], support_floors])
    return lines, floors


def _is_far_from_supports(outline: Region, lines: Floats) -> bool:
    """Return whether much of a slab, sampled on a grid, is out of reach of these lines (n, 2, 2)."""
    left, bottom, right, top = outline.bounds
    xs = np.linspace(left, right, SAMPLES_PER_SIDE + 2)[1:-1]
    ys = np.linspace(bottom, top, SAMPLES_PER_SIDE + 2)[1:-1]
    x, y = np.meshgrid(xs, ys)
    is_inside = shapely.contains_xy(outline, x, y)
    if not is_inside.any():
        return False
    supports = shapely.multilinestrings(np.asarray(shapely.linestrings(lines)))
    shapely.prepare(supports)
    samples = shapely.points(x[is_inside], y[is_inside])
    is_far = ~shapely.dwithin(supports, samples, MAX_SLAB_REACH_M)
    return bool(np.mean(is_far) > MAX_UNSUPPORTED_SHARE)
