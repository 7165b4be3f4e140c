"""The contact graph of a model's solids as they are: what rests on, leans against or lies inside what, and where.

It is built once, before anything is moved. The rules for casings, infill, site works, foundations and supports ask it
their questions. A solid counts as an upright prism over its footprint. Where it has a sloping axis or an uneven wall
face, its height is taken at the place of each contact.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.parts import Footing, LinearPart, SlabPart, Wall

Solid: TypeAlias = LinearPart | Wall | SlabPart | Footing

MIN_SHARE_INSIDE = 0.78  # of a solid's prism, for it to lie inside another
_MIN_BEARING_SHARE = 0.07  # of the smaller footprint: solids that share less in plan only touch at their sides
_SAME_HEIGHT_M = 0.0117  # a smaller step between two tops or two bottoms is a fault of drawing
_MIN_SLOPING_RISE = 0.1  # a bar whose axis runs further than this in plan for each metre of height is no prism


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
    """All pairs of solids that touch. A contact is measured when it is first asked for, as most never are."""

    def __init__(self, solids: Sequence[Solid], reach: float, rise: float) -> None:
        """Find the solids that come within `reach` of each other in plan and within `rise` in height, in m."""
        self.solids = list(solids)
        self._reach = reach
        self._rise = rise
        self._index = {solid: index for index, solid in enumerate(self.solids)}
        pairs = neighbours(self.solids, reach, rise)
        both_ways = np.concatenate([pairs, pairs[:, ::-1]])
        both_ways = both_ways[np.lexsort((both_ways[:, 1], both_ways[:, 0]))]
        self._neighbours = both_ways[:, 1]
        self._starts = np.searchsorted(both_ways[:, 0], np.arange(len(self.solids) + 1))
        self._contacts: dict[Solid, list[Contact]] = {}
        self._overlaps: dict[tuple[int, int], tuple[BaseGeometry, float]] = {}

    def __contains__(self, solid: Solid) -> bool:
        return solid in self._index

    def contacts(self, solid: Solid, *relations: Relation) -> list[Contact]:
        """Return a solid's contacts: those of the given relations, or else all."""
        if solid not in self._contacts:
            index = self._index[solid]
            others = self._neighbours[self._starts[index] : self._starts[index + 1]].tolist()
            measured = [self._measure(solid, self.solids[other]) for other in others]
            self._contacts[solid] = [contact for contact in measured if contact.clearance <= self._rise]
        if not relations:
            return self._contacts[solid]
        return [contact for contact in self._contacts[solid] if contact.relation in relations]

    def _measure(self, solid: Solid, other: Solid) -> Contact:
        """Measure and classify the contact of a solid with another."""
        region, gap = self._plan_overlap(solid, other)
        own_bottom, own_top = heights_at(solid, region, self._reach)
        other_bottom, other_top = heights_at(other, region, self._reach)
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
            self._overlaps[key] = region, gap
        return self._overlaps[key]


def heights_at(solid: Solid, region: BaseGeometry, reach: float) -> tuple[float, float]:
    """Return the lowest and the highest elevation of a solid within `reach` of a region in plan."""
    if isinstance(solid, Wall):
        return _wall_heights_at(solid, region, reach)
    if isinstance(solid, LinearPart) and not solid.is_level:
        return _bar_heights_at(solid, region)
    return solid.bottom, solid.top


def _stretch(start: plan.PlanPoint, end: plan.PlanPoint, region: BaseGeometry) -> tuple[float, float]:
    """Return the least and the greatest distance along a line in plan at which a region lies."""
    heading = plan.direction(start, end)
    distances = (shapely.get_coordinates(region) - start[:2]) @ heading
    return float(distances.min()), float(distances.max())


def _wall_heights_at(wall: Wall, region: BaseGeometry, reach: float) -> tuple[float, float]:
    """Return the range of heights of the part of a wall's face that is at a region, such as a gable's low end."""
    face = wall.shape.face
    if face.area > 0.999 * wall.length * (wall.top - wall.bottom):  # a plain rectangle
        return wall.bottom, wall.top
    first, last = _stretch(wall.shape.start, wall.shape.end, region)
    part = shapely.clip_by_rect(face, first - reach, wall.bottom - 1.0, last + reach, wall.top + 1.0)
    if part.is_empty:
        return wall.bottom, wall.top
    return part.bounds[1], part.bounds[3]


def _bar_heights_at(bar: LinearPart, region: BaseGeometry) -> tuple[float, float]:
    """Return the range of heights of the part of a column or brace that is at a region."""
    start, end = bar.shape.start, bar.shape.end
    run = plan.gap(start, end)
    rise = end[2] - start[2]
    if run < _MIN_SLOPING_RISE * rise:
        return bar.bottom, bar.top
    first, last = _stretch(start, end, region)
    margin = bar.radius * bar.length / run  # the vertical half-depth of a sloping bar
    bottom = start[2] + rise * first / run - margin
    top = start[2] + rise * last / run + margin
    return plan.clamp(bottom, bar.bottom, bar.top), plan.clamp(top, bar.bottom, bar.top)
