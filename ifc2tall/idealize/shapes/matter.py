"""An element's matter, which is its solids less its openings, and what can be said of any element."""

from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from shapely import Polygon

from ifc2tall.common.geometry import ZERO, Floats
from ifc2tall.idealize.shapes.blocks import block_of
from ifc2tall.idealize.shapes.closing import solids_of
from ifc2tall.idealize.shapes.kinds import Bulk
from ifc2tall.idealize.shapes.regions import common
from ifc2tall.idealize.shapes.solid import PARALLEL, UP, Solid, cut_all, frame_across
from ifc2tall.model.sections import NOISE
from ifc2tall.model.source.physical import Element

NO_VOLUME = 1e-10
_MOST_LAYERS = 24  # in which the matter that openings take is summed


class Matter:
    def __init__(self, element: Element) -> None:
        self.element = element
        self.block = block_of(element.bodies[0]) if len(element.bodies) == 1 else None
        self.bulk = self._bulk()

    @cached_property
    def _surfaces(self) -> list[Solid]:
        return [solid for body in self.element.bodies for solid in solids_of(body)]

    @cached_property
    def solids(self) -> list[Solid]:
        """Those that have a volume. One that is given twice counts once."""
        real = [solid for solid in self._surfaces if solid.volume > NO_VOLUME]
        if len(real) < 2:
            return real
        marks = (np.round([solid.volume, *solid.centre, *solid.points.min(axis=0)], 6).tolist() for solid in real)
        return list(dict(zip(map(tuple, marks), real, strict=True)).values())

    @cached_property
    def whole(self) -> Solid:
        return Solid.of(self.solids or self._surfaces)

    @cached_property
    def openings(self) -> list[Solid]:
        return [solid for prism in self.element.openings for solid in solids_of(prism) if solid.volume > NO_VOLUME]

    def _bulk(self) -> Bulk:
        if self.block and self.block.volume > 10 * NO_VOLUME:
            volume, centre, sizes = self.block.volume, self.block.centre, self.block.sizes
            hull, bottom, top = self.block.extent()
        elif self._surfaces:
            volume, centre = self.whole.volume if self.solids else 0.0, tuple(self.whole.centre.tolist())
            hull, (bottom, top), sizes = self.whole.hull, self.whole.reach(UP), self.whole.box[1].tolist()
        else:
            return Bulk(0.0, ZERO, Polygon(), 0.0, 0.0, ZERO)
        if self.element.openings and self.openings and self.solids:
            taken, moment = self._taken_by_openings()
            if taken < volume * (1 - 1e-9):
                centre = tuple(((np.multiply(centre, volume) - moment) / (volume - taken)).tolist())
                volume -= taken
            else:
                volume = 0.0
        least, middle, greatest = sorted(sizes)
        return Bulk(volume, centre, hull, bottom, top, (greatest, middle, least))

    def _taken_by_openings(self) -> tuple[float, Floats]:
        """The volume and its first moment, summed in layers across the direction that needs fewest."""
        both = Solid.of([self.whole, *self.openings])
        normal, levels = min(
            ((normal, self._stations(both, normal)) for normal in (*self.whole.main_normals[:3], UP)),
            key=lambda choice: len(choice[1]),
        )
        frame, holes = frame_across(normal), Solid.of(self.openings)
        volume, moment = 0.0, np.zeros(3)
        for level, thickness in levels:
            if not (hole := holes.cut(frame, level)).is_empty:
                taken = common(hole, cut_all(self.solids, frame, level))
                if taken.area:
                    volume += taken.area * thickness
                    moment += taken.area * thickness * (np.array([*taken.centroid.coords[0], level]) @ frame)
        return volume, moment

    def _stations(self, both: Solid, normal: Floats) -> list[tuple[float, float]]:
        """Levels and weights that integrate a cut's area: one to a layer, or Gauss's two if any face is oblique."""
        levels = np.unique(np.clip(both.points @ normal, *self.whole.reach(normal)))
        levels = levels[np.diff(levels, prepend=-np.inf) > NOISE / 10]
        if len(levels) > _MOST_LAYERS:
            levels = levels[np.linspace(0, len(levels) - 1, _MOST_LAYERS).round().astype(int)]
        cosines = abs(both.normals @ normal)
        oblique = ((cosines > PARALLEL / 10) & (cosines < 1 - 1e-8)).any()
        shares = (0.5 - 12**-0.5, 0.5 + 12**-0.5) if oblique else (0.5,)
        return [(a + (b - a) * share, (b - a) / len(shares)) for a, b in pairwise(levels.tolist()) for share in shares]


@lru_cache(maxsize=64)  # an element is measured in several ways, one straight after the other
def matter_of(element: Element) -> Matter:
    return Matter(element)


def bulk(element: Element) -> Bulk:
    """What any element has. If its bodies hold no geometry at all, the hull is empty and all else zero."""
    return matter_of(element).bulk
