"""Give concrete beams an effective flange from the slab that is cast with them, after NBR 6118, 14.6.2.2."""

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LinearPart, SlabPart
from ifc2tall.idealize.tolerances import LEVEL_SLAB_SLOPE_RAD, MODELLING_ERROR_M, PARALLEL_SINE
from ifc2tall.model.building import Section
from ifc2tall.model.sections import with_flange

OVERHANG_TO_SPAN = 0.06  # on each side, as for a beam that is continuous at both ends
UPRIGHT_WEB_COSINE = 0.99  # a beam whose section is tilted further takes no flange
MIN_OVERHANG_SHARE_IN_SLAB = 0.95  # a side has a flange if the slab reaches this far along its overhang
MAX_GAP_UNDER_SLAB_M = 0.0532
PROBE_CLEARANCE_M = 0.0127  # the search for the next beam starts this far from a beam's own face


def flanged_sections(deck: Deck, bearing_joints: set[int]) -> dict[LinearPart, Section]:
    """Return the T or L section of each of a deck's beams that takes a flange.

    `bearing_joints` are those on columns and walls, between which a beam's span is measured.
    """
    slabs = [slab for slab in deck.slabs if slab.material.kind == "concrete"]
    beams = [beam for beam in deck.beams if beam.material.kind == "concrete"]
    beams = [beam for beam in beams if beam.shape.z_axis[2] > UPRIGHT_WEB_COSINE]
    if not slabs or not beams:
        return {}
    sides = _BeamSides(beams)
    overhangs = _overhangs(sides, beams, bearing_joints)
    slab_at = _slabs_at_sides(sides, overhangs, beams, slabs)
    flanged_sides = np.array(list(slab_at), dtype=np.int64)
    added_widths = np.bincount(flanged_sides // 2, overhangs[flanged_sides], len(beams)).tolist()

    sections = {}
    cache: dict[tuple[int, float, float, float], Section] = {}
    for index, beam in enumerate(beams):
        left, right = slab_at.get(2 * index), slab_at.get(2 * index + 1)
        slab = _better_flange(left, right) if left and right else left or right
        if slab is None:
            continue
        web = beam.shape.section
        width = beam.width + added_widths[index]
        rise = 0.0 if slab.shape.slope > LEVEL_SLAB_SLOPE_RAD else slab.top - beam.top  # a slab to falls has no one top
        key = id(web), width, slab.thickness, rise
        if key not in cache:
            cache[key] = with_flange(web, round(width, 3), round(slab.thickness, 3), round(rise, 3))
        sections[beam] = cache[key]
    return sections


class _BeamSides:
    """The sides of some beams at midspan. Side 2·i is the left of beam i, and side 2·i + 1 its right.

    Attributes:
        headings: (sides, 2) the unit vector along each side's beam.
    """

    def __init__(self, beams: list[LinearPart]) -> None:
        rows = [(*beam.shape.start[:2], *beam.heading[:2], beam.length, beam.width) for beam in beams]
        table = np.repeat(float_rows(rows, 6), 2, axis=0)
        starts, self.headings, lengths, self._widths = np.hsplit(table, [2, 4, 5])
        self._middles = starts + lengths / 2 * self.headings
        signs = np.tile([(-1, 1), (1, -1)], (len(beams), 1))
        self._normals = self.headings[:, ::-1] * signs

    def points_at(self, distances: Floats | float) -> Floats:
        """Return the points in plan (sides, 2) that lie this far out from the beams' faces."""
        from_axis = self._widths / 2 + np.reshape(distances, (-1, 1))
        return np.asarray(self._middles + from_axis * self._normals)


def _overhangs(sides: _BeamSides, beams: list[LinearPart], bearing_joints: set[int]) -> Floats:
    """Return the width of flange (sides,) that each side may take: no more than half way to the next parallel beam."""
    overhangs = np.repeat([OVERHANG_TO_SPAN * _mean_span(beam, bearing_joints) for beam in beams], 2)
    probe_starts = sides.points_at(PROBE_CLEARANCE_M)
    probe_ends = sides.points_at(2 * overhangs + 2 * PROBE_CLEARANCE_M)
    probes = np.asarray(shapely.linestrings(np.stack([probe_starts, probe_ends], axis=1)))
    footprints = np.fromiter([beam.footprint for beam in beams], object)
    side, other = shapely.STRtree(footprints).query(probes, "intersects")

    dx, dy = sides.headings[side].T
    other_dx, other_dy = sides.headings[2 * other].T
    is_parallel = abs(dx * other_dy - dy * other_dx) < PARALLEL_SINE
    is_neighbour = is_parallel & (side // 2 != other)
    side = side[is_neighbour]
    other = other[is_neighbour]
    faces = shapely.points(sides.points_at(0.0)[side])
    clear_gaps = shapely.distance(footprints[other], faces)
    np.minimum.at(overhangs, side, clear_gaps / 2)
    return overhangs


def _slabs_at_sides(
    sides: _BeamSides, overhangs: Floats, beams: list[LinearPart], slabs: list[SlabPart]
) -> dict[int, SlabPart]:
    """Return the thickest slab that is cast with the beam, for each side whose overhang lies in one."""
    tips = shapely.points(sides.points_at(MIN_OVERHANG_SHARE_IN_SLAB * overhangs))
    footprints = [slab.footprint for slab in slabs]
    slab_at: dict[int, SlabPart] = {}
    for side, index in plan_pairs(list(np.asarray(tips)), footprints, MODELLING_ERROR_M).tolist():
        beam = beams[side // 2]
        slab = slabs[index]
        is_cast_with_beam = beam.top > slab.bottom - MAX_GAP_UNDER_SLAB_M and beam.bottom < slab.top - MODELLING_ERROR_M
        if is_cast_with_beam:
            slab_at[side] = _better_flange(slab_at.get(side, slab), slab)
    return slab_at


def _better_flange(a: SlabPart, b: SlabPart) -> SlabPart:
    """Return the thicker of two slabs, or the higher if they are as thick."""
    if abs(a.thickness - b.thickness) > MODELLING_ERROR_M:
        return a if a.thickness > b.thickness else b
    return a if a.top >= b.top else b


def _mean_span(beam: LinearPart, bearing_joints: set[int]) -> float:
    """Return a beam's length between its outermost joints, over the number of spans between its bearings."""
    distances = beam.stations.values()
    length = max(distances) - min(distances) if distances else beam.length
    span_count = len(bearing_joints.intersection(beam.stations)) - 1
    return length / max(span_count, 1)
