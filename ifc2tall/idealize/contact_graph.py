"""The contact graph of a model's solids as they are: what rests on, leans against or lies inside what, and where.

It is built once, before anything is moved. The rules for casings, infill, site works, foundations and supports ask it
their questions. A solid counts as an upright prism over its footprint. Where it has a sloping axis or an uneven wall
face, its height is taken at the place of each contact.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.common.geometry import Ints, Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.parts import Footing, LinearPart, SlabPart, Wall

Solid: TypeAlias = LinearPart | Wall | SlabPart | Footing

MIN_SHARE_INSIDE = 0.78  # of a solid's prism, for it to lie inside another
_MIN_BEARING_SHARE = 0.07  # of the smaller footprint: solids that share less in plan only touch at their sides
_SAME_HEIGHT_M = 0.0117  # a smaller step between two tops or two bottoms is a fault of drawing
_REMOVED = -1
_MIN_SLOPING_RISE = 0.107  # a bar whose axis runs further than this in plan for each metre of height is no prism


class Relation(Enum):
    """How one solid lies to another that it touches."""

    RESTS_ON = "its foot is on or in the other, which starts lower"
    CARRIES = "the other's foot is on or in it"
    INSIDE = "most of it lies in the other, and not the other way round"
    AROUND = "most of the other lies in it, and not the other way round"
    COINCIDES = "most of each lies in the other"
    BESIDE = "they meet at their sides, or one passes through the other"


@dataclass(frozen=True, slots=True, eq=False)
class Contact:
    """One solid's contact with another.

    Attributes:
        other: The solid that is touched.
        relation: How the solid lies to the other.
        region: What they share in plan, or the shortest line between them if they share nothing.
        gap: The clear distance between them in plan, in m.
        bottom: The elevation at which their common height begins, at that place.
        top: The elevation at which it ends. It is below `bottom` if there is air between them.
    """

    other: Solid
    relation: Relation
    region: BaseGeometry
    gap: float
    bottom: float
    top: float

    @property
    def area(self) -> float:
        """The area that they share in plan, in m²."""
        return self.region.area

    @property
    def clearance(self) -> float:
        """The height of the air between them, in m."""
        return max(self.bottom - self.top, 0.0)


class ContactGraph:
    """All pairs of solids that touch. A contact is measured when it is first asked for, as most never are.

    Solids are numbered as they were at first. One that replaces others takes the number of the first of them.
    """

    def __init__(self, solids: Sequence[Solid], reach: float, rise: float) -> None:
        """Find the solids that come within `reach` of each other in plan and within `rise` in height, in m."""
        self.reach = reach
        self._rise = rise
        self._solids = list(solids)
        self._number = {solid: number for number, solid in enumerate(self._solids)}
        self._pairs = neighbours(self._solids, reach, rise)
        self._successors = np.arange(len(self._solids))  # for each number, that of the solid which stands for it now
        self._predecessors: dict[int, list[int]] = {}  # the reverse, for the solids that replace others
        self._contacts: dict[Solid, list[Contact]] = {}
        # The footprints are kept so that no other object takes their ids.
        self._overlaps: dict[tuple[int, int], tuple[BaseGeometry, float, Region, Region]] = {}

    def __contains__(self, solid: Solid) -> bool:
        return solid in self._number

    @property
    def solids(self) -> list[Solid]:
        """The solids that are in the graph now."""
        return list(self._number)

    def contacts(self, solid: Solid, *relations: Relation) -> list[Contact]:
        """Return a solid's contacts: those of the given relations, or else all."""
        if solid not in self._contacts:
            measured = [self._measure(solid, other) for other in self.near(solid)]
            self._contacts[solid] = [contact for contact in measured if contact.clearance <= self._rise]
        if not relations:
            return self._contacts[solid]
        return [contact for contact in self._contacts[solid] if contact.relation in relations]

    def near(self, solid: Solid) -> list[Solid]:
        """Return the solids whose prisms touch that of a solid. This is quick, as nothing is measured."""
        number = self._number[solid]
        starts, others = self._adjacency
        found = set()
        for original in self._predecessors.get(number, (number,)):
            found.update(self._successors[others[starts[original] : starts[original + 1]]].tolist())
        return [self._solids[other] for other in sorted(found - {number, _REMOVED})]

    def pairs_among(self, solids: Sequence[Solid]) -> Ints:
        """Return the sorted pairs of indices (i, j), with i < j, of those of these solids whose prisms touch."""
        count = len(solids)
        index_of = np.full(len(self._solids) + 1, _REMOVED)  # removed solids are looked up in its last place
        index_of[[self._number[solid] for solid in solids]] = np.arange(count)
        first, second = index_of[self._successors][self._pairs.T]
        low, high = np.minimum(first, second), np.maximum(first, second)
        codes = np.sort((low * count + high)[(low != _REMOVED) & (low != high)])
        codes = codes[np.diff(codes, prepend=-1) > 0]
        return np.column_stack(np.divmod(codes, max(count, 1)))

    def replace(self, old: Sequence[Solid], new: Solid) -> None:
        """Let one solid stand for those of which it was made. It touches what they touched."""
        number = self._number[old[0]]
        originals = self._take_out(old)
        self._solids[number] = new
        self._number[new] = number
        self._predecessors[number] = originals
        self._successors[originals] = number

    def remove(self, solids: Iterable[Solid]) -> None:
        """Take out solids that are not there in the building, or not as structure, such as copies and casings."""
        self._successors[self._take_out(solids)] = _REMOVED

    def _take_out(self, solids: Iterable[Solid]) -> list[int]:
        """Forget these solids and all measured contacts. Return the numbers of the original solids they stood for."""
        originals = []
        for solid in solids:
            number = self._number.pop(solid)
            originals += self._predecessors.pop(number, [number])
        if originals:
            self._contacts.clear()
        return originals

    @cached_property
    def _adjacency(self) -> tuple[list[int], Ints]:
        """The numbers of the original solids' neighbours in one array, after the place at which each one's begin."""
        both_ways = np.concatenate([self._pairs, self._pairs[:, ::-1]])
        both_ways = both_ways[np.argsort(both_ways[:, 0], kind="stable")]
        starts = np.searchsorted(both_ways[:, 0], np.arange(len(self._solids) + 1))
        return starts.tolist(), both_ways[:, 1]

    def _measure(self, solid: Solid, other: Solid) -> Contact:
        """Measure and classify the contact of a solid with another."""
        region, gap = self._plan_overlap(solid, other)
        own_bottom, own_top = heights_at(solid, region, self.reach)
        other_bottom, other_top = heights_at(other, region, self.reach)
        bottom = max(own_bottom, other_bottom)
        top = min(own_top, other_top)

        shared_volume = region.area * max(top - bottom, 0.0)
        is_inside = shared_volume > MIN_SHARE_INSIDE * solid.footprint.area * (own_top - own_bottom)
        is_around = shared_volume > MIN_SHARE_INSIDE * other.footprint.area * (other_top - other_bottom)
        bears = region.area > _MIN_BEARING_SHARE * min(solid.footprint.area, other.footprint.area)
        starts_higher = own_bottom > other_bottom + _SAME_HEIGHT_M
        starts_lower = own_bottom < other_bottom - _SAME_HEIGHT_M
        if is_inside and is_around:
            relation = Relation.COINCIDES
        elif is_inside:
            relation = Relation.INSIDE
        elif is_around:
            relation = Relation.AROUND
        elif bears and starts_higher and own_top > other_top - _SAME_HEIGHT_M:
            relation = Relation.RESTS_ON
        elif bears and starts_lower and other_top > own_top - _SAME_HEIGHT_M:
            relation = Relation.CARRIES
        else:
            relation = Relation.BESIDE
        return Contact(other, relation, region, gap, bottom, top)

    def _plan_overlap(self, solid: Solid, other: Solid) -> tuple[BaseGeometry, float]:
        """Return what two footprints share and the gap between them. Typical floors share the footprints and this."""
        key = id(solid.footprint), id(other.footprint)
        if key not in self._overlaps:
            region = solid.footprint.intersection(other.footprint)
            gap = 0.0
            if region.is_empty:
                region = shapely.shortest_line(solid.footprint, other.footprint)
                gap = region.length
            self._overlaps[key] = region, gap, solid.footprint, other.footprint
        return self._overlaps[key][:2]


def heights_at(solid: Solid, region: BaseGeometry, reach: float) -> tuple[float, float]:
    """Return the lowest and the highest elevation of a solid within `reach` of a region in plan."""
    if isinstance(solid, Wall):
        return _wall_heights_at(solid, region, reach)
    if isinstance(solid, LinearPart) and not solid.is_level:
        return _bar_heights_at(solid, region)
    return solid.bottom, solid.top


def stretch(start: plan.PlanPoint, end: plan.PlanPoint, region: BaseGeometry) -> tuple[float, float]:
    """Return the least and the greatest distance along a line in plan at which a region lies."""
    heading = plan.direction(start, end)
    distances = (shapely.get_coordinates(region) - start[:2]) @ heading
    return float(distances.min()), float(distances.max())


def _wall_heights_at(wall: Wall, region: BaseGeometry, reach: float) -> tuple[float, float]:
    """Return the range of heights of the part of a wall's face that is at a region, such as a gable's low end."""
    face = wall.shape.face
    if face.area > 0.999 * wall.length * (wall.top - wall.bottom):  # a plain rectangle
        return wall.bottom, wall.top
    first, last = stretch(wall.shape.start, wall.shape.end, region)
    part = shapely.clip_by_rect(face, first - reach, wall.bottom - 1.0, last + reach, wall.top + 1.0)
    if part.is_empty:
        return wall.bottom, wall.top
    return part.bounds[1], part.bounds[3]


def _bar_heights_at(bar: LinearPart, region: BaseGeometry) -> tuple[float, float]:
    """Return the range of heights of the part of a column or brace that is at a region."""
    start, end = bar.shape.start, bar.shape.end
    run = plan.gap(start, end)
    rise = end[2] - start[2]
    if run <= _MIN_SLOPING_RISE * abs(rise):
        return bar.bottom, bar.top
    first, last = stretch(start, end, region)
    margin = bar.radius * bar.length / run  # the vertical half-depth of a sloping bar
    bottom = start[2] + rise * first / run - margin
    top = start[2] + rise * last / run + margin
    return plan.clamp(bottom, bar.bottom, bar.top), plan.clamp(top, bar.bottom, bar.top)
