"""Gather the slabs and beams that touch into floors, and find the columns and walls that reach each from below."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np
import shapely

from ifc2tall.idealize.classify.elements import FITTINGS
from ifc2tall.idealize.contact_graph import ContactGraph
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours, touching
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.parts import LinearPart, Parts, SlabPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MIN_STOREY_HEIGHT_M

Upright: TypeAlias = LinearPart | Wall  # a column or a wall
Spanning: TypeAlias = SlabPart | LinearPart  # a slab or a beam

MAX_SLAB_GAP_M = 0.813  # slabs this close are one floor: a wall often lies between them
MIN_FLOOR_AREA_M2 = 6.1  # a smaller one is a landing, which says nothing of what carries the building
MIN_FLOOR_SHARE = 0.153  # of the largest floor that a wall reaches: a smaller one is a landing or a canopy
MIN_LENGTH_BELOW_M = 0.263  # an upright that starts less far under a soffit stands on that floor
MAX_SHORTFALL_M = 1.313  # an upright may end this far under its floor, as under a capital or at a ceiling
MIN_COVERED_SHARE = 0.47  # of a slab that only weighs: with this much of it at a floor, it is a finish or a ceiling


@dataclass(eq=False)
class Floor:
    """Slabs and beams that touch each other, or a roof that only weighs, with what reaches it from below."""

    slabs: list[SlabPart]
    beams: list[LinearPart]
    # For each column or wall, the slabs and beams of this floor that it touches.
    uprights: dict[Upright, list[Spanning]] = field(default_factory=lambda: defaultdict(list))

    @cached_property
    def area(self) -> float:
        """The area of its slabs, or if it has none, that of the convex hull of its beams."""
        if self.slabs:
            return sum(slab.footprint.area for slab in self.slabs)
        return plan.hull(beam.footprint for beam in self.beams).area

    @cached_property
    def tree(self) -> shapely.STRtree:
        """A search tree of the footprints of its slabs and beams."""
        members: list[Spanning] = [*self.slabs, *self.beams]
        return shapely.STRtree([member.footprint for member in members])


class Floors:
    """The floors of a model. They are found when first asked for, as a model of plain concrete never needs them."""

    def __init__(self, parts: Parts, graph: ContactGraph) -> None:
        self._parts = parts
        self._graph = graph
        self._reach = graph.reach

    def over(self, upright: Upright) -> list[Floor]:
        """Return the floors that a column or wall reaches from below. Beams alone count only where no slab does."""
        floors = self._floors_over.get(upright, [])
        floors = [floor for floor in floors if floor.slabs] or floors
        largest = max((floor.area for floor in floors), default=0.0)
        return [floor for floor in floors if floor.area > MIN_FLOOR_SHARE * largest]

    def under(self, upright: Upright) -> list[Floor]:
        """Return the floors on which a column or wall stands."""
        floors = []
        for other in self._graph.near(upright):
            if other in self._floor_of and abs(other.top - upright.bottom) < LEVEL_TOLERANCE_M:
                floors.append(self._floor_of[other])
        return list(dict.fromkeys(floors))

    @cached_property
    def _floor_of(self) -> dict[object, Floor]:
        """The floor of each slab and beam that is part of one."""
        slabs = self._parts.slabs
        members: list[Spanning] = [*slabs, *self._parts.beams]
        links = np.concatenate([self._graph.pairs_among(members), neighbours(slabs, MAX_SLAB_GAP_M, self._reach)])
        groups = connected_groups(members, links)
        roofs = self._roofs
        groups += [list(group) for group in connected_groups(roofs, neighbours(roofs, MAX_SLAB_GAP_M))]
        floor_of: dict[object, Floor] = {}
        for group in groups:
            floor = Floor(
                slabs=[member for member in group if isinstance(member, SlabPart)],
                beams=[member for member in group if isinstance(member, LinearPart)],
            )
            if floor.area > MIN_FLOOR_AREA_M2:
                floor_of.update(dict.fromkeys(group, floor))
        return floor_of

    @cached_property
    def _roofs(self) -> list[SlabPart]:
        """The sloping and light slabs that only weigh, yet need carrying: they have a storey's headroom under them."""
        parts = self._parts
        coverings = [slab for slab, _ in parts.load_only_slabs if not slab.element.part_of.startswith(FITTINGS)]
        covered_areas = [0.0] * len(coverings)
        for i, j in touching(coverings, parts.slabs, 0.0, MIN_STOREY_HEIGHT_M).tolist():
            covered_areas[i] += coverings[i].footprint.intersection(parts.slabs[j].footprint).area
        pairs = zip(coverings, covered_areas, strict=True)
        return [slab for slab, covered in pairs if covered < MIN_COVERED_SHARE * slab.footprint.area]

    @cached_property
    def _floors_over(self) -> dict[Upright, list[Floor]]:
        """The floors that each column and wall reaches. This also fills in the floors' own lists."""
        uprights: list[Upright] = [*self._parts.columns, *self._parts.walls]
        floors_over: dict[Upright, list[Floor]] = defaultdict(list)

        def link(upright: Upright, member: Spanning) -> None:
            floor = self._floor_of.get(member)
            if floor is not None and upright.bottom < member.bottom - MIN_LENGTH_BELOW_M:
                if upright not in floor.uprights:
                    floors_over[upright].append(floor)
                floor.uprights[upright].append(member)

        for upright in uprights:
            for other in self._graph.near(upright):
                if isinstance(other, SlabPart | LinearPart):
                    link(upright, other)
        for i, j in touching(uprights, self._roofs, self._reach, LEVEL_TOLERANCE_M).tolist():
            link(uprights[i], self._roofs[j])
        short = [upright for upright in uprights if not any(floor.slabs for floor in floors_over[upright])]
        slabs = self._parts.slabs
        for i, j in touching(short, slabs, self._reach, MAX_SHORTFALL_M).tolist():
            link(short[i], slabs[j])
        return floors_over
