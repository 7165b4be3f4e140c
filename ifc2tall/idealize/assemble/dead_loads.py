"""Assign the weight of slabs, and of the parts that are load only, to the floors that carry it."""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator

import shapely

from ifc2tall.common.geometry import XY
from ifc2tall.common.notes import Fate
from ifc2tall.idealize.assemble.diaphragms import FLOOR_MARGIN_M, Diaphragm
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.ledger import Ledger, guids
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.levels.terrain import STEP_M
from ifc2tall.idealize.parts import LoadOnlyPart, SlabPart
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.building import DeadWeight, Slab

ON_GROUND_REASON = "it stands on the ground, which takes its weight"
MIN_DIVIDED_HEIGHT_M = 1.793  # a lower part goes whole to the nearest floor; a higher one to each floor that it passes
FLOOR_REACH_M = 3.013  # in plan: a floor carries what lies this far outside its outline
ON_FLOOR_M = 0.313  # a part whose bottom is this near the level of a floor stands on that, and not on the ground
HANGING_PENALTY = 2.07  # on the distance to a floor above: weight goes down, unless it hangs just under a floor


class DeadLoadAssigner:
    """Finds the floor that carries each weight, and records the fate of its elements in the ledger."""

    def __init__(self, floors: list[Diaphragm], ground: Ground, ledger: Ledger) -> None:
        self._floors = floors
        self._ground = ground
        self._ledger = ledger
        floors_at: dict[float, list[int]] = defaultdict(list)
        for index, floor in enumerate(floors):
            floors_at[floor.level].append(index)
        self._levels = sorted(floors_at)
        # For each of those levels, the indices of its floors and a search tree of their outlines.
        self._level_floors = [floors_at[level] for level in self._levels]
        self._level_trees = [shapely.STRtree([floors[i].outline for i in indices]) for indices in self._level_floors]
        self._tree = shapely.STRtree([floor.outline for floor in floors])

    def assign_floor_slabs(self) -> list[Slab]:
        """Return the floors' own slabs as loads."""
        slabs = []
        for index, floor in enumerate(self._floors):
            self._ledger.record([slab.element for slab in floor.slabs], Fate.STRUCTURE)
            slabs += [self._make_slab(slab, index) for slab in floor.slabs]
        return slabs

    def assign_covering(self, slab: SlabPart, reason: str) -> list[Slab]:
        """Return a slab that is load only as a load on the nearest floor, or nothing if it lies on the ground."""
        point = slab.footprint.representative_point()
        if self._is_on_ground((point.x, point.y), slab.bottom):
            self._ledger.record([slab.element], Fate.IGNORED, ON_GROUND_REASON)
            return []
        self._ledger.record([slab.element], Fate.LOAD, reason)
        return [self._make_slab(slab, self._nearest_floor(slab.footprint, slab.bottom))]

    def assign_weight(self, part: LoadOnlyPart) -> list[DeadWeight]:
        """Return a dead weight on each floor that carries some of a part."""
        part_guids = guids(part.elements)
        weights = []
        for floor, share in self._floor_shares(part):
            level = self._floors[floor].level
            weights.append(DeadWeight(part.start, part.end, level, part.weight * share, floor, part_guids))
        if weights:
            self._ledger.record(part.elements, Fate.LOAD, part.reason)
        else:
            self._ledger.record(part.elements, Fate.IGNORED, ON_GROUND_REASON)
        return weights

    def _make_slab(self, slab: SlabPart, floor: int) -> Slab:
        """Return a slab as a load on the floor with this index."""
        return Slab(
            outline=slab.footprint,
            elevation=self._floors[floor].level,
            thickness=slab.thickness,
            material=slab.material,
            weight=slab.weight,
            floor=floor,
            guids=(slab.element.guid,),
        )

    def _floor_shares(self, part: LoadOnlyPart) -> Iterator[tuple[int, float]]:
        """Yield the index of each floor that carries some of a part, with the share of its height that stands there."""
        heading = plan.direction(part.start, part.end)
        middle = plan.step(part.start, heading, plan.gap(part.start, part.end) / 2)
        point = shapely.Point(middle)
        lowest_floor = None
        if not self._is_on_ground(middle, part.bottom):
            lowest_floor = self._nearest_floor(point, part.bottom)
        height = part.top - part.bottom
        if height < MIN_DIVIDED_HEIGHT_M:
            if lowest_floor is not None:
                yield lowest_floor, 1.0
            return
        start = bisect_right(self._levels, part.bottom + LEVEL_TOLERANCE_M)
        stop = bisect_left(self._levels, part.top - LEVEL_TOLERANCE_M)
        passed_floors = list(self._floors_near(point, range(start, stop)))
        passed_levels = [self._floors[floor].level for floor in passed_floors]
        floors = [lowest_floor, *passed_floors]
        bottoms = [part.bottom, *passed_levels]
        tops = [*passed_levels, part.top]
        for floor, bottom, top in zip(floors, bottoms, tops, strict=True):
            if floor is not None and top > bottom:
                yield floor, (top - bottom) / height

    def _is_on_ground(self, point: XY, bottom: float) -> bool:
        """Return whether a part with its bottom at this point and elevation stands on the ground, and on no floor."""
        place = shapely.Point(point)
        lower_levels = reversed(range(bisect_right(self._levels, bottom + ON_FLOOR_M)))
        for level in lower_levels:
            if len(self._level_trees[level].query(place, "dwithin", FLOOR_MARGIN_M)):
                return False
        return self._ground.holds((*point, bottom)) or bottom < self._ground.level_near(place) + STEP_M

    def _floors_near(self, shape: shapely.Geometry, levels: Iterable[int]) -> Iterator[int]:
        """Yield, for each of these indices of levels, the floor there that is nearest to a shape in plan.

        A level is skipped if that floor is out of reach. The reach grows by the distance to the nearest floor of all,
        so that some floor carries even what lies far outside the building.
        """
        least_distance = None
        for level in levels:
            nearest, distances = self._level_trees[level].query_nearest(shape, return_distance=True)
            distance = distances.min(initial=math.inf)
            if distance > FLOOR_REACH_M and least_distance is None:
                _, overall = self._tree.query_nearest(shape, return_distance=True, all_matches=False)
                least_distance = overall[0]
            if distance <= FLOOR_REACH_M + (least_distance or 0.0):
                yield self._level_floors[level][nearest.min()]

    def _nearest_floor(self, shape: shapely.Geometry, z: float) -> int:
        """Return the index of the floor that carries a shape at this elevation, preferring floors below it."""
        levels = self._levels
        above = bisect_right(levels, z)
        downwards = ((z - levels[index], index) for index in reversed(range(above)))
        upwards = ((HANGING_PENALTY * (levels[index] - z), index) for index in range(above, len(levels)))
        nearest_first = (index for _, index in heapq.merge(downwards, upwards))
        return next(self._floors_near(shape, nearest_first))
