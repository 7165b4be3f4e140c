"""Find the depth of the solid slab strip that is as stiff as the real slab, with its ribs, bands and drop panels.

The slab is cut at six places along the strip. Their second moments of area are averaged as flexibilities, weighted by
the square of the bending moment under sway, as virtual work gives.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from ifc2tall.common.geometry import XY, Floats
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import SlabPart
from ifc2tall.idealize.shapes.matter import element_solids
from ifc2tall.idealize.shapes.solid import Solid, frame_from_normal
from ifc2tall.idealize.tolerances import LEVEL_SLAB_SLOPE_RAD

# Fractions of the span, off the round ones at which ribs lie, and the squares of a sway's bending moments there.
_CUT_FRACTIONS = np.array([0.063, 0.187, 0.311, 0.689, 0.813, 0.937])
_CUT_WEIGHTS = (1 - 2 * _CUT_FRACTIONS) ** 2

MAX_RIB_DEPTH_M = 1.5  # under the soffit
MIN_CUT_AREA_M2 = 1e-4  # a cut with less passes through an opening
SOLIDITY_TOLERANCE = 0.05  # a slab whose volume differs more from that of a solid plate is ribbed or hollow
MIN_HOLLOW_DEPTH_SHARE = 0.25  # of its thickness: the least equivalent depth of a hollow slab

# A drop panel or band reaches this far under a slab's soffit, with this share of its area under that slab.
MIN_DROP_M = 0.027
MIN_DROP_AREA_SHARE = 0.207


@dataclass(frozen=True, eq=False)
class _StripCuts:
    """Vertical planes across a strip."""

    frame: Floats  # (3, 3): the unit vectors across the strip, upwards and along it
    positions: Floats  # (cuts,): of the planes, along the strip
    sides: XY  # the strip's limits across it
    top: float  # the elevation about which moments are taken

    def area_moments(self, solid: Solid, height_range: XY) -> Floats:
        """Return the area of each cut through a solid, and its first and second moments about the top, as (cuts, 3).

        Only what lies within the strip's sides and this range of elevations counts. The integrals are taken round the
        outline, by Green's theorem.
        """
        segments, segment_positions = solid.cut_segments(self.frame, self.positions)
        y = segments[:, :, 0]
        z = segments[:, :, 1]
        run = np.diff(y)
        slope = np.divide(np.diff(z), run, out=np.zeros_like(run), where=abs(run) > 1e-9)
        clipped_y = np.clip(y, *self.sides)
        clipped_z = np.clip(z + (clipped_y - y) * slope, *height_range)
        a, b = (clipped_z - self.top).T
        # The means of z, z²/2 and z³/3 along each segment, from height a to height b.
        means = np.column_stack(
            [
                (a + b) / 2,
                (a * a + a * b + b * b) / 6,
                (a + b) * (a * a + b * b) / 12,
            ]
        )
        is_in_cut = self.positions[:, None] == segment_positions
        return np.asarray(is_in_cut @ (-np.diff(clipped_y) * means))


class StripDepths:
    """Measures the slabs of one deck for its strips."""

    def __init__(self, slabs: list[SlabPart]) -> None:
        self._slabs = slabs
        self._tree = shapely.STRtree([slab.footprint for slab in slabs])
        self._solids_and_openings: dict[SlabPart, tuple[Solid, Solid | None]] = {}

    def main_slab(self, line: shapely.LineString) -> SlabPart:
        """Return the slab with the largest section along a line, so that a screed over it is passed over."""
        slabs: list[SlabPart] = [self._slabs[index] for index in sorted(self._tree.query(line))]
        if len(slabs) == 1:
            return slabs[0]
        return max(slabs, key=lambda slab: round((slab.footprint & line).length * slab.thickness, 4))

    def equivalent_depth(self, slab: SlabPart, start: XY, end: XY, half_width: float, width: float) -> float:
        """Return the depth, in m, of the solid rectangular strip that bends as much as the real one.

        Args:
            slab: The strip's main slab.
            start: One end of its centre line.
            end: The other end.
            half_width: How far it may reach to each side of that line.
            width: The width of the rectangle, which is less than twice that at the edge of a slab.
        """
        drops = self._drops.get(slab, [])
        if drops:
            footprint = plan.band(start, end, 2 * half_width)
            drops = [drop for drop in drops if drop.footprint.intersects(footprint)]
        if not drops and not _is_ribbed(slab):
            return slab.thickness

        frame = frame_from_normal(np.array([*plan.direction(start, end), 0.0]))
        across, along = (frame[[0, 2], :2] @ start).tolist()
        positions = along + plan.gap(start, end) * _CUT_FRACTIONS
        cuts = _StripCuts(frame, positions, (across - half_width, across + half_width), slab.top)
        lowest = slab.bottom - MAX_RIB_DEPTH_M
        moments = self._area_moments(slab, cuts, (lowest, slab.top))
        for drop in drops:
            moments += self._area_moments(drop, cuts, (lowest, slab.bottom))
        has_area = moments[:, 0] > MIN_CUT_AREA_M2
        if not has_area.any():
            return slab.thickness

        area, first_moment, second_moment = moments[has_area].T
        inertias = np.maximum(second_moment - first_moment**2 / area, 1e-9)
        weights = _CUT_WEIGHTS[has_area]
        inertia = weights.sum() / (weights / inertias).sum()
        finishes = slab.shape.thickness - slab.thickness
        depth = (12 * inertia / width) ** (1 / 3) - finishes
        # Only a hollow slab can be weaker than its thickness; a shaft beside the strip must not make a solid one so.
        is_hollow = _solidity(slab) < 1 - SOLIDITY_TOLERANCE
        min_depth = slab.thickness * MIN_HOLLOW_DEPTH_SHARE if is_hollow else slab.thickness
        return float(max(depth, min_depth))

    def _area_moments(self, slab: SlabPart, cuts: _StripCuts, height_range: XY) -> Floats:
        """Return `_StripCuts.area_moments` of a slab's solid, less those of its openings."""
        if slab not in self._solids_and_openings:
            matter = element_solids(slab.element)
            self._solids_and_openings[slab] = (
                matter.whole,
                Solid.concatenate(matter.openings) if matter.openings else None,
            )
        solid, openings = self._solids_and_openings[slab]
        low, high = np.clip(cuts.sides, *solid.extent_along(cuts.frame[0])).tolist()  # openings reach beyond the slab
        cuts = replace(cuts, sides=(low, high))
        moments = cuts.area_moments(solid, height_range)
        if openings:
            return moments - cuts.area_moments(openings, (slab.bottom, height_range[1]))
        return moments

    @cached_property
    def _drops(self) -> dict[SlabPart, list[SlabPart]]:
        """For each slab, the concrete slabs that are cast against its soffit, such as drop panels and bands."""
        drops: dict[SlabPart, list[SlabPart]] = {}
        if len(self._slabs) < 2:
            return drops
        for i, j in sorted(self._tree.query(self._tree.geometries).T.tolist()):
            upper, lower = self._slabs[i], self._slabs[j]
            if lower.material.kind == "concrete" and lower.bottom < upper.bottom - MIN_DROP_M < lower.top:
                shared_area = (upper.footprint & lower.footprint).area
                if shared_area > MIN_DROP_AREA_SHARE * lower.footprint.area:
                    drops.setdefault(upper, []).append(lower)
        return drops


def _solidity(slab: SlabPart) -> float:
    """Return a slab's volume over that of a solid plate with its outline and thickness."""
    shape = slab.shape
    return shape.volume / (shape.outline.area * shape.thickness)


def _is_ribbed(slab: SlabPart) -> bool:
    """Return whether a level slab has ribs or voids."""
    return slab.shape.slope < LEVEL_SLAB_SLOPE_RAD and abs(_solidity(slab) - 1) > SOLIDITY_TOLERANCE
