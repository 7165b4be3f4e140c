"""The bars and stirrups of all beams at once, with the effective depths that those bars give."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.codes.nbr6118 import flexure, shear
from ifc2tall.codes.nbr6118.beam_bars import Layers, choose_bars
from ifc2tall.codes.nbr6118.materials import bar_area
from ifc2tall.common.geometry import Floats
from ifc2tall.job.design import DesignSpec

_MOST_PASSES = 30
_TO_SUPPORTS = 1 / 3  # of the span's bottom steel (18.3.2.4)


@dataclass(frozen=True, slots=True, eq=False)
class BeamSteel:
    """Bars are (2, 3, beams): top and bottom, at the start, in the span and at the end. Stirrups are (beams,)."""

    bars: Layers
    required: Floats
    resisting_moments: Floats
    stirrup: Floats  # the diameter
    spacing: Floats
    legs: Floats
    strut_resistance: Floats
    shear_resistance: Floats  # of the concrete with the stirrups


def reinforce(moments: Floats, force: Floats, width: Floats, depth: Floats, fck: Floats, spec: DesignSpec) -> BeamSteel:
    """For the hogging and sagging `moments` and the shear `force`.

    Bars and stirrups lower the effective depth, which asks for more of both. What is asked for never shrinks from one
    pass to the next, so the passes cannot swing between two layouts.
    """
    diameters = np.array(spec.diameters)
    asked, legs = np.zeros_like(moments), np.full_like(width, 2.0)
    stirrup = np.full_like(width, shear.STIRRUP_DIAMETERS[0])
    for _ in range(_MOST_PASSES):
        edge = spec.cover + stirrup
        bars = choose_bars(asked, legs, (width - 2 * edge, depth - 2 * edge), depth, diameters, spec.aggregate)
        d, d2 = depth - edge - bars.centroid, edge + bars.centroid[::-1]
        required = _required(moments, width, depth, d, d2, fck, spec.fyk)
        least_d = d.min(axis=(0, 1))
        strut, concrete = shear.strut_resistance(width, least_d, fck), shear.concrete_share(width, least_d, fck)
        area = shear.required_stirrups(np.minimum(force, strut) - concrete, width, least_d, fck, spec.fyk)
        spacing = shear.greatest_spacing(force / strut, least_d)
        fewest = shear.fewest_legs(force / strut, least_d, width - 2 * spec.cover - stirrup)
        thicker = np.maximum(stirrup, shear.stirrup_diameter(area, fewest, spacing, width))
        spacing, more_legs = shear.spacing_and_legs(area, thicker, np.maximum(legs, fewest), spacing)
        if (required <= asked).all() and (thicker == stirrup).all() and (more_legs == legs).all():
            break
        asked, stirrup, legs = np.maximum(asked, required), thicker, more_legs
    resisting = flexure.resisting_moment(bars.area, bars.area[::-1], width, d, d2, fck, spec.fyk)
    steel = shear.stirrup_share(legs * bar_area(stirrup) / spacing, least_d, spec.fyk)
    return BeamSteel(bars, required, resisting, stirrup, spacing, legs, strut, concrete + steel)


def _required(moments: Floats, width: Floats, depth: Floats, d: Floats, d2: Floats, fck: Floats, fyk: float) -> Floats:
    """On each face: for its own tension, as the other face's compression steel, and by the rules."""
    tension, compression = flexure.required_steel(moments, width, d, d2, fck, fyk)
    least = np.where(moments > 0, flexure.minimum_steel(width, depth, d, fck, fyk), 0.0)
    required = np.maximum(np.maximum(tension, least), compression[::-1])
    required[1] = np.maximum(required[1], _TO_SUPPORTS * required[1, 1])
    return np.asarray(np.minimum(required, width * depth))  # compression steel that lies too deep is infinite
