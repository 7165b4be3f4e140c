"""Concrete beams take a flange from the slab that is cast with them."""

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import PARALLEL, LinearPart, SlabPart
from ifc2tall.model.building import Section
from ifc2tall.model.sections import with_flange

OVERHANG = 0.06  # of the span, on each side: NBR 6118, 14.6.2.2, for a beam that is continuous at both ends


def flanged_sections(deck: Deck, bearings: set[int]) -> dict[LinearPart, Section]:
    """`bearings` are the joints on columns and walls, between which a beam's span is measured."""
    plates = [plate for plate in deck.plates if plate.material.kind == "concrete"]
    beams = [beam for beam in deck.beams if beam.material.kind == "concrete" and beam.shape.z_axis[2] > 0.99]
    if not plates or not beams:
        return {}
    sides = _Sides(beams)
    overhangs = _overhangs(sides, beams, bearings)
    tips = list(np.asarray(shapely.points(sides.out(0.95 * overhangs))))
    under: dict[int, SlabPart] = {}
    for side, j in plan_pairs(tips, [plate.footprint for plate in plates], 0.0).tolist():
        beam, plate = beams[side // 2], plates[j]
        is_cast_on = beam.top > plate.bottom - 0.05 and beam.bottom < plate.top
        if is_cast_on and (side not in under or plate.thickness > under[side].thickness):
            under[side] = plate
    lent = np.bincount(np.array(list(under), dtype=np.int64) // 2, overhangs[list(under)], len(beams)).tolist()
    sections, made = {}, dict[tuple[int, float, float, float], Section]()
    for number, beam in enumerate(beams):
        if slab := under.get(2 * number) or under.get(2 * number + 1):
            rise = 0.0 if slab.shape.slope > 1e-3 else slab.top - beam.top  # a slab to falls has no one top
            key = id(beam.shape.section), beam.width + lent[number], slab.thickness, rise
            if key not in made:
                made[key] = with_flange(beam.shape.section, *(round(size, 3) for size in key[1:]))
            sections[beam] = made[key]
    return sections


class _Sides:
    """The left and then the right side of each beam, at its middle."""

    def __init__(self, beams: list[LinearPart]) -> None:
        rows = [(*beam.shape.start[:2], *beam.heading[:2], beam.length, beam.width) for beam in beams]
        starts, self.headings, lengths, self._widths = np.hsplit(np.repeat(float_rows(rows, 6), 2, axis=0), [2, 4, 5])
        self._middles = starts + lengths / 2 * self.headings
        self._outwards = self.headings[:, ::-1] * np.tile([(-1, 1), (1, -1)], (len(beams), 1))

    def out(self, distances: Floats | float) -> Floats:
        """(sides, 2): the points in plan this far out from the faces."""
        return np.asarray(self._middles + (self._widths / 2 + np.reshape(distances, (-1, 1))) * self._outwards)


def _overhangs(sides: _Sides, beams: list[LinearPart], bearings: set[int]) -> Floats:
    """No flange reaches past half way to the next beam."""
    overhangs = np.repeat([OVERHANG * _span(beam, bearings) for beam in beams], 2)
    probes = np.asarray(shapely.linestrings(np.stack([sides.out(0.01), sides.out(2 * overhangs + 0.02)], axis=1)))
    footprints = np.fromiter([beam.footprint for beam in beams], object)
    side, other = shapely.STRtree(footprints).query(probes, "intersects")
    own, others = sides.headings[side].T, sides.headings[2 * other].T
    beside = (side // 2 != other) & (abs(own[0] * others[1] - own[1] * others[0]) < PARALLEL)
    side, other = side[beside], other[beside]
    np.minimum.at(overhangs, side, shapely.distance(footprints[other], shapely.points(sides.out(0.0)[side])) / 2)
    return overhangs


def _span(beam: LinearPart, bearings: set[int]) -> float:
    places = beam.stations.values()
    length = max(places) - min(places) if places else beam.length
    return length / max(len(bearings.intersection(beam.stations)) - 1, 1)
