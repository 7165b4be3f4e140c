"""Find the rigid floor diaphragms: which parts of a deck move as one, which joints go with them, and their names."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats, Ints, Region
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import SlabPart
from ifc2tall.idealize.tolerances import MIN_BLOCK_AREA_M2, MIN_BLOCK_SHARE
from ifc2tall.model.source.physical import StoreyLabel

FLOOR_MARGIN_M = 1.013  # joints this near a floor's outline are on it
MAX_BRIDGED_GAP_M = 3.013  # large slabs further apart than this are separate floors, even if beams join them
MIN_SLAB_SHARE = 0.393  # of a deck's area: a smaller slab is a mezzanine in a hall of beams
MAX_STOREY_OFFSET_M = 1.013  # a floor takes the name of a storey this near to it


@dataclass(eq=False)
class Diaphragm:
    """A floor, or a separate part of one, that is rigid in its plane."""

    level: float  # its elevation, in m
    outline: Region
    slabs: list[SlabPart]  # its slabs
    joints: list[int]  # the skeleton's joints that sway and twist with it


def find_diaphragms(decks: list[Deck], skeleton: Skeleton, supported: Collection[int]) -> list[Diaphragm]:
    """Return the diaphragms of the decks that are floors, lowest first, each with its joints.

    A supported joint is on the ground, and so on no floor.
    """
    floors_at: dict[float, list[Diaphragm]] = defaultdict(list)
    for deck in decks:
        if deck.is_floor:
            floors_at[deck.level] += _divide_deck(deck)

    points = float_rows(skeleton.coordinates, 3)
    free_joints = np.flatnonzero(~skeleton.joint_mask([*supported, *skeleton.off_floor_joints]))
    elevations, inverse = np.unique(points[free_joints, 2], return_inverse=True)
    levels = [round(z, 5) for z in elevations.tolist()]
    joints_at: dict[float, list[int]] = defaultdict(list)
    for joint, index in zip(free_joints.tolist(), inverse.tolist(), strict=True):
        joints_at[levels[index]].append(joint)

    for level, floors in floors_at.items():
        joints = np.array(joints_at[round(level, 5)], dtype=np.int64)
        nearest = _nearest_outlines([floor.outline for floor in floors], points[joints, :2])
        for joint, index in zip(joints.tolist(), nearest.tolist(), strict=True):
            if index < len(floors):
                floors[index].joints.append(joint)
    return [floor for level in sorted(floors_at) for floor in floors_at[level]]


def _nearest_outlines(outlines: list[Region], points: Floats) -> Ints:
    """Return the index of the outline nearest to each point (n, 2), or `len(outlines)` if none is within the margin.

    Of outlines that are equally near, it is the first.
    """
    is_in_first = shapely.intersects_xy(outlines[0], points)  # which is quick, and usual
    nearest = np.where(is_in_first, 0, len(outlines))
    others = np.flatnonzero(nearest)
    if len(others):
        tree = shapely.STRtree(outlines)
        (point, outline), distances = tree.query_nearest(shapely.points(points[others]), return_distance=True)
        is_near = distances <= FLOOR_MARGIN_M
        np.minimum.at(nearest, others[point[is_near]], outline[is_near])
    return nearest


def _divide_deck(deck: Deck) -> list[Diaphragm]:
    """Return a diaphragm, with no joints yet, for each large and separate part of a deck's slabs."""
    if not deck.slabs:
        return [Diaphragm(deck.level, deck.footprint, slabs=[], joints=[])]
    islands = plan.polygons(plan.fill_gaps([deck.slab], MAX_BRIDGED_GAP_M))
    largest_area = max((island.area for island in islands), default=0.0)
    min_area = max(MIN_BLOCK_SHARE * largest_area, MIN_BLOCK_AREA_M2)
    islands = [island for island in islands if island.area > min_area]
    if len(islands) < 2:
        # Open bays go with the slab, unless it is only a mezzanine.
        takes_open_bays = deck.slab.area > MIN_SLAB_SHARE * deck.footprint.area
        outline = deck.footprint if takes_open_bays else plan.region(deck.slab.convex_hull)
        return [Diaphragm(deck.level, outline, deck.slabs, joints=[])]
    floors = [Diaphragm(deck.level, island, slabs=[], joints=[]) for island in islands]
    for slab in deck.slabs:
        nearest = int(np.argmin(shapely.distance(islands, slab.footprint)))
        floors[nearest].slabs.append(slab)
    return floors


def floor_names(levels: list[float], storeys: Sequence[StoreyLabel]) -> list[str]:
    """Return a name for the floor at each level. A name that recurs gets a number, so that no two are the same."""
    names = []
    counts: Counter[str] = Counter()
    for level in levels:
        name = _nearest_storey_name(level, storeys) or f"Floor at {level:.2f} m"
        counts[name] += 1
        names.append(name if counts[name] == 1 else f"{name} ({counts[name]})")
    return names


def _nearest_storey_name(level: float, storeys: Sequence[StoreyLabel]) -> str | None:
    """Return the name of the named storey that is nearest to a level, if it is near enough."""
    name = None
    least_offset = math.inf
    for storey in storeys:
        offset = abs(storey.elevation - level)
        if storey.name and offset < 2 * MAX_STOREY_OFFSET_M and round(offset, 3) < least_offset:
            name = storey.name
            least_offset = round(offset, 3)
    return name if least_offset <= MAX_STOREY_OFFSET_M else None
