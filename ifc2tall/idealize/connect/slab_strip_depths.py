"""The depth of a strip of slab, with the ribs, bands and drop panels that are under it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ifc2tall.common.geometry import XY, Floats
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import SlabPart
from ifc2tall.idealize.shapes.matter import matter_of
from ifc2tall.idealize.shapes.solid import Solid, frame_across

# Places along the span, off the round fractions at which ribs lie, and the squares of a sway's moments there.
_PLACES = np.array([0.063, 0.187, 0.311, 0.689, 0.813, 0.937])
_WEIGHTS = (1 - 2 * _PLACES) ** 2
DEEPEST_RIB = 1.5


@dataclass(frozen=True, eq=False)
class _Cuts:
    """Upright planes across a strip."""

    frame: Floats
    levels: Floats
    sides: XY
    top: float

    def moments(self, solid: Solid, heights: XY) -> Floats:
        """(levels, 3): the area and its first and second moments about the top, by Green's theorem on the outline."""
        segments, level = solid.crossings(self.frame, self.levels)
        y, z = segments[:, :, 0], segments[:, :, 1]
        inside, run = np.clip(y, *self.sides), np.diff(y)
        slope = np.divide(np.diff(z), run, out=np.zeros_like(run), where=abs(run) > 1e-9)
        a, b = (np.clip(z + (inside - y) * slope, *heights) - self.top).T
        means = np.column_stack([(a + b) / 2, (a * a + a * b + b * b) / 6, (a + b) * (a * a + b * b) / 12])
        return np.asarray((self.levels[:, None] == level) @ (-np.diff(inside) * means))


class Soffits:
    """The slabs of one deck."""

    def __init__(self, plates: list[SlabPart]) -> None:
        self._plates = plates
        self._tree = shapely.STRtree([plate.footprint for plate in plates])
        self._solids: dict[SlabPart, tuple[Solid, Solid | None]] = {}

    def main(self, line: shapely.LineString) -> SlabPart:
        """The slab with most matter on a line, which a screed over it has not."""
        near: list[SlabPart] = [self._plates[number] for number in sorted(self._tree.query(line))]
        if len(near) == 1:
            return near[0]
        return max(near, key=lambda plate: round((plate.footprint & line).length * plate.thickness, 4))

    def depth(self, plate: SlabPart, start: XY, end: XY, side: float, width: float) -> float:
        """Of the solid strip that bends as much. It reaches up to `side` from its line, and is `width` wide."""
        hung = self._hung.get(plate, [])
        if hung:
            band = plan.band(start, end, 2 * side)
            hung = [one for one in hung if one.footprint.intersects(band)]
        if not hung and not _is_ribbed(plate):
            return plate.thickness
        frame = frame_across(np.array([*plan.direction(start, end), 0.0]))
        across, first = (frame[[0, 2], :2] @ start).tolist()
        cuts = _Cuts(frame, first + plan.gap(start, end) * _PLACES, (across - side, across + side), plate.top)
        lowest = plate.bottom - DEEPEST_RIB
        moments = self._moments(plate, cuts, (lowest, plate.top))
        for one in hung:
            moments += self._moments(one, cuts, (lowest, plate.bottom))
        if not (found := moments[:, 0] > 1e-4).any():
            return plate.thickness
        area, first_moment, second_moment = moments[found].T
        inertias = np.maximum(second_moment - first_moment**2 / area, 1e-9)
        inertia = _WEIGHTS[found].sum() / (_WEIGHTS[found] / inertias).sum()
        depth = (12 * inertia / width) ** (1 / 3) - (plate.shape.thickness - plate.thickness)  # less the finishes
        # Only a hollow slab can be weaker than its thickness; a shaft beside the strip must not make a solid one so.
        return float(max(depth, plate.thickness * (0.25 if _fullness(plate) < 0.95 else 1.0)))

    def _moments(self, plate: SlabPart, cuts: _Cuts, heights: XY) -> Floats:
        if plate not in self._solids:
            matter = matter_of(plate.element)
            self._solids[plate] = matter.whole, Solid.of(matter.openings) if matter.openings else None
        solid, holes = self._solids[plate]
        low, high = np.clip(cuts.sides, *solid.reach(cuts.frame[0])).tolist()  # openings reach beyond the slab
        cuts = replace(cuts, sides=(low, high))
        moments = cuts.moments(solid, heights)
        return moments - cuts.moments(holes, (plate.bottom, heights[1])) if holes else moments

    @cached_property
    def _hung(self) -> dict[SlabPart, list[SlabPart]]:
        """For each slab, the concrete ones that are cast against its soffit."""
        hung: dict[SlabPart, list[SlabPart]] = {}
        for i, j in sorted(self._tree.query(self._tree.geometries).T.tolist()) if self._plates[1:] else ():
            upper, lower = self._plates[i], self._plates[j]
            is_against = lower.bottom < upper.bottom - 0.03 < lower.top and lower.material.kind == "concrete"
            if is_against and (upper.footprint & lower.footprint).area > 0.2 * lower.footprint.area:
                hung.setdefault(upper, []).append(lower)
        return hung


def _fullness(plate: SlabPart) -> float:
    return plate.shape.volume / (plate.shape.outline.area * plate.shape.thickness)


def _is_ribbed(plate: SlabPart) -> bool:
    return plate.shape.slope < 1e-3 and abs(_fullness(plate) - 1) > 0.05
