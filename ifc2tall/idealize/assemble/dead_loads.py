"""What only weighs is handed to the floors that carry it."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import merge

import shapely

from ifc2tall.common.notes import Fate
from ifc2tall.idealize.assemble.diaphragms import Diaphragm
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.ledger import Ledger, guids
from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, LoadOnlyPart, SlabPart
from ifc2tall.model.building import DeadWeight, Slab

ON_GROUND = "it stands on the ground, which takes its weight"
LOW = 1.8  # a lower thing goes whole to the nearest floor; a higher one stands on each floor that it passes
REACH = 3.0  # in plan, from a floor's outline


class DeadLoadAssigner:
    """The building's floors, as places for weight."""

    def __init__(self, floors: list[Diaphragm], ground: Ground, ledger: Ledger) -> None:
        self._floors, self._ground, self._ledger = floors, ground, ledger
        at_level: dict[float, list[int]] = defaultdict(list)
        for number, floor in enumerate(floors):
            at_level[floor.level].append(number)
        self._levels = sorted(at_level)
        self._numbers = [at_level[level] for level in self._levels]
        self._trees = [shapely.STRtree([floors[n].outline for n in numbers]) for numbers in self._numbers]
        self._all = shapely.STRtree([floor.outline for floor in floors])

    def floor_slabs(self) -> list[Slab]:
        self._ledger.record((plate.element for floor in self._floors for plate in floor.plates), Fate.STRUCTURE)
        return [self._slab(plate, number) for number, floor in enumerate(self._floors) for plate in floor.plates]

    def covering(self, plate: SlabPart, reason: str) -> list[Slab]:
        spot = plate.footprint.representative_point()
        if self._is_grounded((spot.x, spot.y), plate.bottom):
            self._ledger.record([plate.element], Fate.IGNORED, ON_GROUND)
            return []
        self._ledger.record([plate.element], Fate.LOAD, reason)
        return [self._slab(plate, self._nearest(plate.footprint, plate.bottom))]

    def dead_weights(self, burden: LoadOnlyPart) -> list[DeadWeight]:
        names = guids(burden.elements)
        weights = [
            DeadWeight(burden.start, burden.end, self._floors[floor].level, burden.weight * share, floor, names)
            for floor, share in self._shares(burden)
        ]
        self._ledger.record(burden.elements, *((Fate.LOAD, burden.reason) if weights else (Fate.IGNORED, ON_GROUND)))
        return weights

    def _slab(self, plate: SlabPart, floor: int) -> Slab:
        level = self._floors[floor].level
        return Slab(plate.footprint, level, plate.thickness, plate.material, plate.weight, floor, (plate.element.guid,))

    def _shares(self, burden: LoadOnlyPart) -> Iterator[tuple[int, float]]:
        middle = plan.step(
            burden.start, plan.direction(burden.start, burden.end), plan.gap(burden.start, burden.end) / 2
        )
        spot = shapely.Point(middle)
        first = None if self._is_grounded(middle, burden.bottom) else self._nearest(spot, burden.bottom)
        height = burden.top - burden.bottom
        if height < LOW:
            yield from () if first is None else [(first, 1.0)]
            return
        lowest = bisect_right(self._levels, burden.bottom + LEVEL_TOLERANCE)
        passed = list(self._around(spot, range(lowest, bisect_left(self._levels, burden.top - LEVEL_TOLERANCE))))
        stops = [burden.bottom, *(self._floors[floor].level for floor in passed), burden.top]
        for floor, low, high in zip([first, *passed], stops, stops[1:], strict=False):
            if floor is not None and high > low:
                yield floor, (high - low) / height

    def _is_grounded(self, at: plan.Place, bottom: float) -> bool:
        above = bisect_left(self._levels, bottom)
        on_floor = any(abs(level - bottom) < 0.3 for level in self._levels[max(above - 1, 0) : above + 1])
        return not on_floor and self._ground.surely_holds((at[0], at[1], bottom))

    def _around(self, shape: shapely.Geometry, levels: Iterable[int]) -> Iterator[int]:
        """At each of these levels the floor that is nearest in plan, if it is within reach of the nearest of all."""
        least = None
        for level in levels:
            nearest, distances = self._trees[level].query_nearest(shape, return_distance=True)
            distance = distances.min(initial=math.inf)
            if distance > REACH and least is None:
                least = self._all.query_nearest(shape, return_distance=True, all_matches=False)[1][0]
            if distance <= REACH + (least or 0.0):
                yield self._numbers[level][nearest.min()]

    def _nearest(self, shape: shapely.Geometry, z: float) -> int:
        """Weight goes down to a floor rather than up, unless it hangs just under one."""
        levels, above = self._levels, bisect_right(self._levels, z)
        down = ((z - levels[n], n) for n in reversed(range(above)))
        up = ((2.0 * (levels[n] - z), n) for n in range(above, len(levels)))
        return next(self._around(shape, (n for _, n in merge(down, up))))
