"""Chooses the bars and stirrups of all beams at once, iterating on the effective depths that they give."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.bars import Mask
from ifc2tall.codes.nbr6118 import flexure, shear
from ifc2tall.codes.nbr6118.beam_bars import BarLayers, choose_bars
from ifc2tall.codes.nbr6118.materials import bar_area
from ifc2tall.common.geometry import Floats
from ifc2tall.job.design import DesignSpec

TOP, BOTTOM = range(2)  # a beam's faces
START, SPAN, END = range(3)  # its design sections

MAX_PASSES = 30
_BOTTOM_STEEL_SHARE_AT_SUPPORTS = 1 / 3  # of that in the span (18.3.2.4)


@dataclass(frozen=True, slots=True, eq=False)
class BeamSteel:
    """The reinforcement of beams. The first three fields are (faces, sections, beams), and the others (beams,)."""

    bars: BarLayers
    required_areas: Floats  # in m²
    resisting_moments: Floats  # in N·m, with that face in tension
    stirrup_diameter: Floats  # in m
    stirrup_spacing: Floats  # in m
    legs: Floats  # of each stirrup
    strut_resistance: Floats  # VRd2, in N
    shear_resistance: Floats  # of the concrete with the stirrups, in N
    converged: Mask  # false where the last pass still asked for more steel than it had chosen


def reinforce_beams(
    moments: Floats, shear_force: Floats, width: Floats, depth: Floats, fck: Floats, spec: DesignSpec
) -> BeamSteel:
    """Choose the longitudinal bars and the stirrups of rectangular beams.

    Bars and stirrups lower the effective depth, which asks for more of both. What is asked for never shrinks from one
    pass to the next, so the passes cannot swing between two layouts.

    Args:
        moments: (2, 3, beams) The hogging and sagging design moments at the three sections, in N·m.
        shear_force: (beams,) The design shear, in N.
        width: (beams,) In m.
        depth: (beams,) In m.
        fck: (beams,) In Pa.
        spec: The cover, the steel and the bar sizes on offer.
    """
    diameters = np.array(spec.diameters)
    target_areas = np.zeros_like(moments)
    legs = np.full_like(width, 2.0)
    stirrup = np.full_like(width, shear.STIRRUP_DIAMETERS_M[0])
    for _ in range(MAX_PASSES):
        inset = spec.cover + stirrup
        inside_stirrup = (width - 2 * inset, depth - 2 * inset)
        bars = choose_bars(target_areas, legs, inside_stirrup, depth, diameters, spec.aggregate)
        d = depth - inset - bars.centroid
        d2 = inset + bars.centroid[::-1]  # the opposite face's bars are the compression steel
        required = _required_areas(moments, width, depth, d, d2, fck, spec.fyk)

        least_d = d.min(axis=(0, 1))
        strut_resistance = shear.strut_resistance(width, least_d, fck)
        concrete_share = shear.concrete_share(width, least_d, fck)
        on_stirrups = np.minimum(shear_force, strut_resistance) - concrete_share
        area_per_metre = shear.required_stirrups(on_stirrups, width, least_d, fck, spec.fyk)
        strut_ratio = shear_force / strut_resistance
        max_spacing = shear.greatest_spacing(strut_ratio, least_d)
        min_legs = shear.fewest_legs(strut_ratio, least_d, width - 2 * spec.cover - stirrup)
        next_stirrup = np.maximum(stirrup, shear.stirrup_diameter(area_per_metre, min_legs, max_spacing, width))
        spacing, next_legs = shear.spacing_and_legs(
            area_per_metre, next_stirrup, np.maximum(legs, min_legs), max_spacing
        )

        has_enough_bars = (required <= target_areas).all(axis=(0, 1))
        converged = has_enough_bars & (next_stirrup == stirrup) & (next_legs == legs)
        if converged.all():
            break
        target_areas = np.maximum(target_areas, required)
        stirrup = next_stirrup
        legs = next_legs

    stirrup_share = shear.stirrup_share(legs * bar_area(stirrup) / spacing, least_d, spec.fyk)
    return BeamSteel(
        bars=bars,
        required_areas=required,
        resisting_moments=flexure.resisting_moment(bars.area, bars.area[::-1], width, d, d2, fck, spec.fyk),
        stirrup_diameter=stirrup,
        stirrup_spacing=spacing,
        legs=legs,
        strut_resistance=strut_resistance,
        shear_resistance=concrete_share + stirrup_share,
        converged=converged,
    )


def _required_areas(
    moments: Floats, width: Floats, depth: Floats, d: Floats, d2: Floats, fck: Floats, fyk: float
) -> Floats:
    """Return the steel on each face: for its own tension, as the other face's compression steel, and by the minima."""
    tension, compression = flexure.required_steel(moments, width, d, d2, fck, fyk)
    minimum = np.where(moments > 0, flexure.minimum_steel(width, depth, d, fck, fyk), 0.0)
    required = np.maximum(np.maximum(tension, minimum), compression[::-1])
    required[BOTTOM] = np.maximum(required[BOTTOM], _BOTTOM_STEEL_SHARE_AT_SUPPORTS * required[BOTTOM, SPAN])
    return np.asarray(np.minimum(required, width * depth))  # compression steel that lies too deep is infinite
