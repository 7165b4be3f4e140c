"""The reinforcement cages of beams: the position of every bar, the skin bars, and the volume of steel."""

import math

import numpy as np

from ifc2tall.analysis.design.beam_steel import BOTTOM, SPAN, START, TOP, BeamSteel
from ifc2tall.codes.nbr6118 import flexure
from ifc2tall.codes.nbr6118.beam_bars import bar_positions
from ifc2tall.codes.nbr6118.materials import bar_area
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.results.design import Cage, ReinforcingBars, Stirrups

_LENGTH_SHARES = np.array([0.25, 0.5, 0.25])  # over which the bars of the start, the span and the end run
_MAX_SKIN_SPACING_M = 0.2  # 18.3.5


def beam_cages(steel: BeamSteel, width: Floats, depth: Floats, spec: DesignSpec) -> tuple[list[Cage], Ints]:
    """Return the distinct cages, and the (3, beams) index of the cage at each design section."""
    bars = steel.bars
    parameters = [width, depth, steel.stirrup_diameter, steel.stirrup_spacing, steel.legs]
    for face in (TOP, BOTTOM):
        parameters += [bars.count[face], bars.diameter[face], bars.per_layer[face]]
    rows = np.stack(np.broadcast_arrays(*parameters), axis=-1).reshape(-1, len(parameters))
    distinct_rows, indices = np.unique(rows, axis=0, return_inverse=True)
    return [_build_cage(row, spec) for row in distinct_rows.tolist()], indices.reshape(3, -1)


def steel_volume(steel: BeamSteel, cages: list[Cage], cage_indices: Ints, spec: DesignSpec) -> Floats:
    """Return each beam's mean volume of bars and stirrups, in m³/m. The span's bottom bars run the whole length."""
    top, bottom = steel.bars.area
    skin_by_cage = np.array([cage.groups["skin"].area if "skin" in cage.groups else 0.0 for cage in cages])
    longitudinal = top + np.maximum(bottom, bottom[SPAN]) + skin_by_cage[cage_indices]

    sizes_by_cage = np.array([(cage.width, cage.depth) for cage in cages])
    stirrup_width, stirrup_height = sizes_by_cage[cage_indices[START]].T - 2 * spec.cover
    stirrup_length = 2 * stirrup_width + steel.legs * stirrup_height
    stirrups = stirrup_length * bar_area(steel.stirrup_diameter) / steel.stirrup_spacing
    return np.asarray(_LENGTH_SHARES @ longitudinal + stirrups)


def _build_cage(parameters: list[float], spec: DesignSpec) -> Cage:
    """Return the cage for one row of the parameters that `beam_cages` lists."""
    width, depth, stirrup, spacing, legs = parameters[:5]
    half_width = width / 2 - spec.cover - stirrup  # inside the stirrup
    half_depth = depth / 2 - spec.cover - stirrup

    groups = {}
    positions = {}  # (bars, 3): y, z and the diameter
    for name, z_sign, face in (("top", 1, parameters[5:8]), ("bottom", -1, parameters[8:])):
        count, diameter, per_layer = face
        y, inwards = bar_positions(int(count), diameter, int(per_layer), 2 * half_width, spec.aggregate).T
        groups[name] = ReinforcingBars(int(count), diameter)
        positions[name] = np.column_stack([y, z_sign * (half_depth - inwards), np.full_like(y, diameter)])

    skin_area = float(flexure.skin_steel(width, depth))
    if skin_area:
        lowest = positions["bottom"][:, 1].max()
        highest = positions["top"][:, 1].min()
        groups["skin"], positions["skin"] = _skin_bars(skin_area, lowest, highest, half_width, spec)
    return Cage(
        width=width,
        depth=depth,
        circular=False,
        cover=spec.cover,
        groups=groups,
        bar_positions=np.vstack(list(positions.values())),
        stirrups=Stirrups(stirrup, spacing, int(legs)),
    )


def _skin_bars(
    area: float, lowest: float, highest: float, half_width: float, spec: DesignSpec
) -> tuple[ReinforcingBars, Floats]:
    """Return the bars that give an area on each side between two levels, and their (bars, 3) y, z and diameter."""
    count = max(math.ceil((highest - lowest) / _MAX_SKIN_SPACING_M) - 1, 1)
    # The thinnest size that needs no more than twice the fewest bars.
    sufficient = [size for size in spec.diameters if 2 * count * bar_area(size) >= area]
    diameter = sufficient[0] if sufficient else spec.diameters[-1]
    count = max(count, math.ceil(area / bar_area(diameter)))

    y = half_width - diameter / 2
    positions = []
    for z in np.linspace(lowest, highest, count + 2)[1:-1]:
        positions += [(-y, z, diameter), (y, z, diameter)]
    return ReinforcingBars(2 * count, diameter), np.array(positions)
