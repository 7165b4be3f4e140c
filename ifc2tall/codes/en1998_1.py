"""EN 1998-1, earthquake, with the recommended values."""

import numpy as np

from ifc2tall.codes.criteria import Cracking, Limit
from ifc2tall.codes.spectrum_table import interpolated
from ifc2tall.codes.standards import DirectionalProperties, EarthquakeCode, EarthquakeLoad, given
from ifc2tall.common.geometry import Floats
from ifc2tall.job.site import EarthquakeSpec

CRACKING = Cracking(0.5, 0.5, 0.5, 0.5, "EN 1998-1 4.3.1(7)")

# By ground type: S, TB, TC and TD of the spectra of type 1 and type 2 (tables 3.2 and 3.3).
_GROUND = {
    "A": ((1.0, 0.15, 0.4, 2.0), (1.0, 0.05, 0.25, 1.2)),
    "B": ((1.2, 0.15, 0.5, 2.0), (1.35, 0.05, 0.25, 1.2)),
    "C": ((1.15, 0.2, 0.6, 2.0), (1.5, 0.1, 0.25, 1.2)),
    "D": ((1.35, 0.2, 0.8, 2.0), (1.8, 0.1, 0.3, 1.2)),
    "E": ((1.4, 0.15, 0.5, 2.0), (1.6, 0.05, 0.25, 1.2)),
}


def design_spectrum(periods: Floats, acceleration: float, ground: str, kind: int, behaviour: float) -> Floats:
    """Sd, for the design ground acceleration ag (3.2.2.5)."""
    soil, tb, tc, td = _GROUND[ground][kind - 1]
    plateau = soil * 2.5 / behaviour
    rising = np.interp(periods, (0, tb), (soil * 2 / 3, plateau))
    falling = plateau * tc / np.maximum(periods, tc) * td / np.maximum(periods, td)
    return acceleration * np.where(periods <= tc, rising, np.maximum(falling, 0.2))


def mass_share(use: str, psi2: float) -> float:
    """ψE = φ·ψ2, for storeys whose occupancies are correlated (4.2.4)."""
    return round(psi2 * (0.8 if use in ("residential", "office", "assembly") else 1.0), 6)


def _load(spec: EarthquakeSpec, face: DirectionalProperties) -> EarthquakeLoad:
    behaviour = given(spec.behaviour)

    def spectrum(periods: Floats) -> Floats:
        if spec.spectrum:
            return interpolated(spec.spectrum, periods) * spec.importance / behaviour
        peak = given(spec.acceleration) * spec.importance
        return design_spectrum(periods, peak, given(spec.ground), spec.spectrum_type, behaviour)

    if spec.spectrum:
        correction, longest, words = 1.0, 2.0, "the job's spectrum"
    else:
        corner = _GROUND[given(spec.ground)][spec.spectrum_type - 1][2]
        correction = 0.85 if face.period <= 2 * corner and face.storeys > 2 else 1.0  # λ (4.3.3.2.2)
        longest = min(4 * corner, 2.0)
        words = f"agR = {spec.acceleration:.3g} m/s², ground {spec.ground}, spectrum of type {spec.spectrum_type}"
    out_of_range = []
    if spec.method == "forces" and face.period > longest:
        out_of_range.append(
            f"The lateral force method of EN 1998-1 holds for periods up to {longest:g} s, and the building's is "
            f'{face.period:.2f} s. Set the earthquake\'s method = "spectrum".'
        )
    if not spec.spectrum and face.period > 4:
        out_of_range.append(
            f"The spectra of EN 1998-1 are drawn up to 4 s, and the building's period is {face.period:.2f} s. "
            "Give the site's own as the earthquake's `spectrum`."
        )
    return EarthquakeLoad(
        spectrum,
        acceleration=correction * float(spectrum(np.array(face.period))),
        exponent=1.0,
        words=f"{words}, γI = {spec.importance:g}, q = {behaviour:g}",
        drift_factor=behaviour * (0.5 if spec.importance <= 1 else 0.4),  # ν
        drift_limit=Limit(0.005, "EN 1998-1 4.4.3.2"),
        theta_factor=behaviour,
        theta_limit=Limit(0.2, "EN 1998-1 4.4.2.2", first_order=0.1)
        if spec.method == "spectrum"  # 1/(1 − θ) stands in for the second order, and holds only so far
        else Limit(0.3, "EN 1998-1 4.4.2.2", first_order=0.1),
        out_of_range=tuple(out_of_range),
    )


STANDARDS = (
    EarthquakeCode(
        "EN 1998-1",
        {"acceleration": "0.25 g", "ground": tuple(_GROUND), "behaviour": 3.0},
        ("spectrum_type",),
        _load,
        replaced_by_table=("acceleration", "ground"),
    ),
)
