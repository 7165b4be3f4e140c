"""Where the bars of beams lie, and how much steel they make."""

import math

import numpy as np

from ifc2tall.analysis.design.beam_steel import BeamSteel
from ifc2tall.codes.nbr6118 import flexure
from ifc2tall.codes.nbr6118.beam_bars import layer_places
from ifc2tall.codes.nbr6118.materials import bar_area
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.results.design import Cage, ReinforcingBars, Stirrups

_SHARES = np.array([0.25, 0.5, 0.25])  # of the length, over which each section's bars run
_SKIN_SPACING = 0.2  # 18.3.5


def beam_cages(steel: BeamSteel, width: Floats, depth: Floats, spec: DesignSpec) -> tuple[list[Cage], Ints]:
    """The distinct cages, and (3, beams) numbers among them."""
    bars = steel.bars
    faces = (part[face] for face in (0, 1) for part in (bars.count, bars.diameter, bars.per_layer))
    parts = np.broadcast_arrays(width, depth, steel.stirrup, steel.spacing, steel.legs, *faces)
    distinct, numbers = np.unique(np.stack(parts, axis=-1).reshape(-1, len(parts)), axis=0, return_inverse=True)
    return [_cage(row, spec) for row in distinct.tolist()], numbers.reshape(3, -1)


def _cage(row: list[float], spec: DesignSpec) -> Cage:
    width, depth, stirrup, spacing, legs = row[:5]
    half_width, half_depth = width / 2 - spec.cover - stirrup, depth / 2 - spec.cover - stirrup
    groups, places = {}, []
    for name, side, (count, diameter, per_layer) in (("top", 1, row[5:8]), ("bottom", -1, row[8:])):
        y, inwards = layer_places(int(count), diameter, int(per_layer), 2 * half_width, spec.aggregate).T
        groups[name] = ReinforcingBars(int(count), diameter)
        places.append(np.column_stack([y, side * (half_depth - inwards), np.full_like(y, diameter)]))
    if area := float(flexure.skin_steel(width, depth)):
        low, high = places[1][:, 1].max(), places[0][:, 1].min()
        count = max(math.ceil((high - low) / _SKIN_SPACING) - 1, 1)
        diameter = next((size for size in spec.diameters if 2 * count * bar_area(size) >= area), spec.diameters[-1])
        count = max(count, math.ceil(area / bar_area(diameter)))
        groups["skin"] = ReinforcingBars(2 * count, diameter)
        levels, y = np.linspace(low, high, count + 2)[1:-1], half_width - diameter / 2
        places.append(np.array([(side * y, z, diameter) for z in levels for side in (-1, 1)]))
    return Cage(width, depth, False, spec.cover, groups, np.vstack(places), Stirrups(stirrup, spacing, int(legs)))


def steel_volume(steel: BeamSteel, cages: list[Cage], cage_of: Ints, spec: DesignSpec) -> Floats:
    """For each metre. The span's bottom bars run the whole length."""
    top, bottom = steel.bars.area
    skin = np.array([cage.groups["skin"].area if "skin" in cage.groups else 0.0 for cage in cages])[cage_of]
    width, depth = np.array([(cage.width, cage.depth) for cage in cages])[cage_of[0]].T - 2 * spec.cover
    stirrups = (2 * width + steel.legs * depth) * bar_area(steel.stirrup) / steel.spacing
    return np.asarray(_SHARES @ (top + np.maximum(bottom, bottom[1]) + skin) + stirrups)
