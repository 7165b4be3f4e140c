"""An element's solids and openings, and the net volume, centroid and extent that follow from them."""

from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from shapely import Polygon

from ifc2tall.common.geometry import ZERO, Floats
from ifc2tall.idealize.shapes.blocks import as_block
from ifc2tall.idealize.shapes.kinds import Bulk
from ifc2tall.idealize.shapes.meshes import solids_of
from ifc2tall.idealize.shapes.regions import intersection
from ifc2tall.idealize.shapes.solid import PARALLEL_RAD, UP, Solid, cut_all, frame_from_normal
from ifc2tall.model.sections import SAME_OUTLINE_M
from ifc2tall.model.source.physical import Element

_MIN_VOLUME_M3 = 1e-10  # anything smaller is a sheet
_MAX_LAYER_BOUNDS = 24  # limits the cuts by which the volume of the openings is integrated
_MIDPOINT = (0.5,)
_GAUSS_POINTS = (0.5 - 12**-0.5, 0.5 + 12**-0.5)  # of the two-point rule on [0, 1]


class ElementSolids:
    """The geometry of one element. Its bodies are triangulated only when a measurement asks for them.

    Attributes:
        element: The element.
        block: Its only body as a right prism or a box, if it is one.
        bulk: Its net volume and extent.
    """

    def __init__(self, element: Element) -> None:
        self.element = element
        self.block = as_block(element.bodies[0]) if len(element.bodies) == 1 else None
        self.bulk = self._measure_bulk()

    @cached_property
    def _shells(self) -> list[Solid]:
        """The closed surfaces of all bodies, including sheets without volume."""
        return [solid for body in self.element.bodies for solid in solids_of(body)]

    @cached_property
    def solids(self) -> list[Solid]:
        """The solids that have a volume. One that the file gives twice counts once."""
        solids = [solid for solid in self._shells if solid.volume > _MIN_VOLUME_M3]
        if len(solids) < 2:
            return solids
        distinct = {}
        for solid in solids:
            signature = np.round([solid.volume, *solid.centre, *solid.points.min(axis=0)], 6)
            distinct[tuple(signature.tolist())] = solid
        return list(distinct.values())

    @cached_property
    def whole(self) -> Solid:
        """All the solids as one surface, or all the sheets if there is no solid."""
        return Solid.concatenate(self.solids or self._shells)

    @cached_property
    def openings(self) -> list[Solid]:
        """The solids of the element's openings, which may reach beyond the element."""
        solids = [solid for opening in self.element.openings for solid in solids_of(opening)]
        return [solid for solid in solids if solid.volume > _MIN_VOLUME_M3]

    def _measure_bulk(self) -> Bulk:
        """Measure the gross volume and extent, and deduct the openings."""
        block = self.block
        if block and block.volume > 10 * _MIN_VOLUME_M3:
            volume = block.volume
            centre = block.centre
            sizes = block.sizes
            hull, bottom, top = block.extent()
        elif self._shells:
            whole = self.whole
            volume = whole.volume if self.solids else 0.0
            centre = tuple(whole.centre.tolist())
            hull = whole.hull
            bottom, top = whole.extent_along(UP)
            sizes = whole.box.sizes.tolist()
        else:
            return Bulk(volume=0.0, centre=ZERO, hull=Polygon(), bottom=0.0, top=0.0, size=ZERO)
        if self.element.openings and self.openings and self.solids:
            void_volume, void_moment = self._integrate_voids()
            if void_volume < volume * (1 - 1e-9):
                net_moment = np.multiply(centre, volume) - void_moment
                volume -= void_volume
                centre = tuple((net_moment / volume).tolist())
            else:
                volume = 0.0
        least, middle, greatest = sorted(sizes)
        return Bulk(volume, centre, hull, bottom, top, (greatest, middle, least))

    def _integrate_voids(self) -> tuple[float, Floats]:
        """Return the volume (m³) that the openings take from the solids, and its (3,) first moment (m⁴).

        The area of the cut is integrated across whichever main direction needs the fewest cuts.
        """
        with_openings = Solid.concatenate([self.whole, *self.openings])
        normals = (*self.whole.main_normals[:3], UP)
        rules = [(normal, self._integration_points(with_openings, normal)) for normal in normals]
        normal, points = min(rules, key=lambda rule: len(rule[1]))
        frame = frame_from_normal(normal)
        openings = Solid.concatenate(self.openings)
        volume = 0.0
        moment = np.zeros(3)
        for level, weight in points:
            holes = openings.cut(frame, level)
            if holes.is_empty:
                continue
            void = intersection(holes, cut_all(self.solids, frame, level))
            if void.area:
                centroid = np.array([*void.centroid.coords[0], level]) @ frame
                volume += void.area * weight
                moment += void.area * weight * centroid
        return volume, moment

    def _integration_points(self, with_openings: Solid, normal: Floats) -> list[tuple[float, float]]:
        """Return the levels along a normal and the weights (both m) that integrate the area of a cut.

        The vertices divide the element into layers. Each has its midpoint, or two Gauss points if any face is oblique.
        """
        lowest, highest = self.whole.extent_along(normal)
        bounds = np.unique(np.clip(with_openings.points @ normal, lowest, highest))
        bounds = bounds[np.diff(bounds, prepend=-np.inf) > SAME_OUTLINE_M / 10]
        if len(bounds) > _MAX_LAYER_BOUNDS:
            evenly_spaced = np.linspace(0, len(bounds) - 1, _MAX_LAYER_BOUNDS)
            bounds = bounds[evenly_spaced.round().astype(int)]
        cosines = abs(with_openings.normals @ normal)
        is_oblique = (cosines > PARALLEL_RAD / 10) & (cosines < 1 - 1e-8)
        fractions = _GAUSS_POINTS if is_oblique.any() else _MIDPOINT
        points = []
        for low, high in pairwise(bounds.tolist()):
            thickness = high - low
            for fraction in fractions:
                points.append((low + thickness * fraction, thickness / len(fractions)))
        return points


@lru_cache(maxsize=64)  # an element is measured in several ways, one straight after the other
def element_solids(element: Element) -> ElementSolids:
    """Return an element's geometry, from a small cache."""
    return ElementSolids(element)


def bulk(element: Element) -> Bulk:
    """Return an element's net volume and extent. If it has no geometry at all, the hull is empty and all else zero."""
    return element_solids(element).bulk
