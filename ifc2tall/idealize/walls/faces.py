"""One storey of a wall seen from the side: where it stands from floor to floor, and where it is open."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import shapely

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.parts import LEVEL_TOLERANCE

CRACK = 0.1  # a lower opening is a joint between elements
SLOT = 0.2  # and a narrower one too
DUCT_WIDTH, DUCT_SHARE = 1.0, 0.3  # an opening within this width and this share of the storey's height is ignored
THICKEST_SLAB = 0.35


@dataclass(frozen=True, slots=True)
class Stretch:
    """A length of the wall that is either a pier or an opening with what is left above and below it."""

    start: float
    end: float
    area: float  # of the wall's face
    void: float = 0.0  # the height that is missing; none in a pier
    lintel: float = 0.0  # from the opening's head to the floor above
    sill: float = 0.0

    @property
    def is_pier(self) -> bool:
        return self.void == 0.0


def stretches(face: Region, bottom: float, top: float, headroom: float) -> list[Stretch]:
    """The face between two levels, in order along the wall. It may stop `headroom` short, under a slab or beam."""
    breaks = np.unique(np.round(shapely.get_coordinates(face)[:, 0], 6)).tolist()
    slices = [_slice(face, start, end, bottom, top, headroom) for start, end in pairwise(breaks)]
    runs = _runs(slices)
    for number in range(1, len(runs) - 1):
        run = runs[number]
        if runs[number - 1].is_pier and runs[number + 1].is_pier and _is_slight(run, top - bottom):
            runs[number] = replace(run, void=0.0, lintel=0.0, sill=0.0)
    return _runs(runs)


def _is_slight(opening: Stretch, height: float) -> bool:
    width = opening.end - opening.start
    return width < SLOT or (width <= DUCT_WIDTH and opening.void <= DUCT_SHARE * height)


def _slice(face: Region, start: float, end: float, bottom: float, top: float, headroom: float) -> Stretch:
    middle = (start + end) / 2
    cut = shapely.get_parts(face.intersection(shapely.LineString([(middle, bottom), (middle, top)])))
    solids = sorted((part.bounds[1], part.bounds[3]) for part in cut if part.length > 1e-6)
    if not solids:
        return Stretch(start, end, 0.0, void=top - bottom)
    area = (end - start) * sum(high - low for low, high in solids)
    foot, head = solids[0][0], solids[-1][1]
    voids = [(below[1], above[0]) for below, above in pairwise(solids) if above[0] - below[1] > CRACK]
    if foot > bottom + min(LEVEL_TOLERANCE, 0.4 * (top - bottom)) + 1e-6:
        voids.insert(0, (bottom, foot))
    if head < top - headroom:
        voids.append((head, top))
    if not voids:
        return Stretch(start, end, area)
    # A slab on the lintel works with it; a beam on it is a member of its own.
    lintel_top = top if top - head < THICKEST_SLAB else head
    lintel = lintel_top - voids[-1][1] if head - voids[-1][1] > CRACK / 2 else 0.0
    return Stretch(start, end, area, sum(high - low for low, high in voids), lintel, voids[0][0] - bottom)


def _runs(slices: list[Stretch]) -> list[Stretch]:
    runs = []
    for _, alike in groupby(slices, key=lambda piece: (piece.is_pier, piece.lintel > 0)):
        run = list(alike)
        least = (min(getattr(piece, key) for piece in run) for key in ("lintel", "sill"))
        runs.append(Stretch(run[0].start, run[-1].end, sum(p.area for p in run), max(p.void for p in run), *least))
    return runs
