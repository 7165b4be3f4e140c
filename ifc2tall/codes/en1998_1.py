"""EN 1998-1, earthquake, with the recommended values: the design spectrum, lateral forces, and limits on drift."""

from typing import NamedTuple

import numpy as np

from ifc2tall.codes.criteria import Cracking, Limit
from ifc2tall.codes.spectrum_table import interpolate_spectrum
from ifc2tall.codes.standards import DirectionalProperties, EarthquakeCode, EarthquakeLoad, required
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import EarthquakeSpec

CRACKING = Cracking(beams=0.5, columns=0.5, walls=0.5, slabs=0.5, clause="EN 1998-1 4.3.1(7)")


class _SpectrumShape(NamedTuple):
    """The soil factor S, and the corner periods in s."""

    soil: float
    tb: float
    tc: float
    td: float


# By ground type: the spectra of type 1 and type 2 (tables 3.2 and 3.3).
_SHAPES = {
    "A": (_SpectrumShape(1.0, 0.15, 0.4, 2.0), _SpectrumShape(1.0, 0.05, 0.25, 1.2)),
    "B": (_SpectrumShape(1.2, 0.15, 0.5, 2.0), _SpectrumShape(1.35, 0.05, 0.25, 1.2)),
    "C": (_SpectrumShape(1.15, 0.2, 0.6, 2.0), _SpectrumShape(1.5, 0.1, 0.25, 1.2)),
    "D": (_SpectrumShape(1.35, 0.2, 0.8, 2.0), _SpectrumShape(1.8, 0.1, 0.3, 1.2)),
    "E": (_SpectrumShape(1.4, 0.15, 0.5, 2.0), _SpectrumShape(1.6, 0.05, 0.25, 1.2)),
}
_LOWER_BOUND_FACTOR = 0.2  # β (3.2.2.5)
_MAX_SPECTRUM_PERIOD_S = 4.0  # 3.2.2.2
_MAX_LATERAL_FORCE_PERIOD_S = 2.0  # and at most 4·TC (4.3.3.2.1)


def design_spectrum(periods: Floats, acceleration: float, ground: str, kind: int, behaviour: float) -> Floats:
    """Return the design spectrum Sd, in the unit of `acceleration` (3.2.2.5).

    Args:
        periods: In s.
        acceleration: The design ground acceleration ag.
        ground: The ground type, "A" to "E".
        kind: The type of spectrum, 1 or 2.
        behaviour: The behaviour factor q.
    """
    soil, tb, tc, td = _SHAPES[ground][kind - 1]
    plateau = soil * 2.5 / behaviour
    up_to_tc = np.interp(periods, (0, tb), (soil * 2 / 3, plateau))
    past_tc = plateau * tc / np.maximum(periods, tc) * td / np.maximum(periods, td)
    return acceleration * np.where(periods <= tc, up_to_tc, np.maximum(past_tc, _LOWER_BOUND_FACTOR))


def mass_share(use: str, psi2: float) -> float:
    """Return ψE = φ·ψ2, the share of the live load that counts as mass, for correlated occupancies (4.2.4)."""
    phi = 0.8 if use in ("residential", "office", "assembly") else 1.0
    return round(psi2 * phi, 6)


def _earthquake_load(spec: EarthquakeSpec, building: DirectionalProperties) -> EarthquakeLoad:
    """Return the design spectrum, the base shear of the lateral force method (4.3.3.2), and the limits."""
    behaviour = required(spec.behaviour)

    def spectrum(periods: Floats) -> Floats:
        """Return the design accelerations, from the job's table if it has one."""
        if spec.spectrum:
            return interpolate_spectrum(spec.spectrum, periods) * spec.importance / behaviour
        ag = required(spec.acceleration) * spec.importance
        return design_spectrum(periods, ag, required(spec.ground), spec.spectrum_type, behaviour)

    if spec.spectrum:
        correction = 1.0
        longest_period = _MAX_LATERAL_FORCE_PERIOD_S
        source = "the job's spectrum"
    else:
        tc = _SHAPES[required(spec.ground)][spec.spectrum_type - 1].tc
        correction = 0.85 if building.period <= 2 * tc and building.storeys > 2 else 1.0  # λ (4.3.3.2.2)
        longest_period = min(4 * tc, _MAX_LATERAL_FORCE_PERIOD_S)
        source = f"agR = {spec.acceleration:.3g} m/s², ground {spec.ground}, spectrum of type {spec.spectrum_type}"

    damage_reduction = 0.5 if spec.importance <= 1 else 0.4  # ν (4.4.3.2)
    # With a response spectrum 1/(1 − θ) stands in for the second order, and holds only up to 0.2.
    max_theta = 0.2 if spec.method == "spectrum" else 0.3
    return EarthquakeLoad(
        spectrum,
        acceleration=correction * float(spectrum(np.array(building.period))),
        exponent=1.0,
        description=f"{source}, γI = {spec.importance:g}, q = {behaviour:g}",
        drift_factor=behaviour * damage_reduction,
        drift_limit=Limit(0.005, "EN 1998-1 4.4.3.2"),
        theta_factor=behaviour,
        theta_limit=Limit(max_theta, "EN 1998-1 4.4.2.2", first_order=0.1),
        out_of_range=_range_warnings(spec, building.period, longest_period),
    )


def _range_warnings(spec: EarthquakeSpec, period: float, longest_period: float) -> tuple[str, ...]:
    """Return warnings for a period past the range of the lateral force method, or past the end of the spectra."""
    warnings = []
    if spec.method == "forces" and period > longest_period:
        warnings.append(
            f"The lateral force method of EN 1998-1 holds for periods up to {longest_period:g} s, and the building's "
            f'is {period:.2f} s. Set the earthquake\'s method = "spectrum".'
        )
    if not spec.spectrum and period > _MAX_SPECTRUM_PERIOD_S:
        warnings.append(
            f"The spectra of EN 1998-1 are drawn up to 4 s, and the building's period is {period:.2f} s. "
            "Give the site's own as the earthquake's `spectrum`."
        )
    return tuple(warnings)


STANDARDS = (
    EarthquakeCode(
        "EN 1998-1",
        required_keys={"acceleration": "0.25 g", "ground": tuple(_SHAPES), "behaviour": 3.0},
        optional_keys=("spectrum_type",),
        load=_earthquake_load,
        replaced_by_table=("acceleration", "ground"),
    ),
)
