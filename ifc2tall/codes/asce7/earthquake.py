"""ASCE 7, earthquake: the two-period spectrum, equivalent lateral forces, and the limits of chapter 12."""

from functools import partial

import numpy as np

from ifc2tall.codes.criteria import Limit
from ifc2tall.codes.spectrum_table import interpolated
from ifc2tall.codes.standards import DirectionalProperties, EarthquakeCode, EarthquakeLoad, given
from ifc2tall.common.geometry import Floats
from ifc2tall.common.units import GRAVITY
from ifc2tall.job.site import EarthquakeSpec


def design_spectrum(periods: Floats, sds: float, sd1: float, tl: float) -> Floats:
    """Sa, in the unit of SDS and SD1 (11.4.6 of 7-16)."""
    corner = sd1 / sds
    rising = np.interp(periods, (0, 0.2 * corner), (0.4 * sds, sds))
    falling = sd1 / np.maximum(periods, corner) * tl / np.maximum(periods, tl)
    return np.where(periods <= corner, rising, falling)


def approximate_period(face: DirectionalProperties) -> float:
    """Ta (12.8.2.1)."""
    frames = {"concrete": (0.0466, 0.9), "steel": (0.0724, 0.8)} if face.frames_only else {}
    factor, power = frames.get(face.material, (0.0488, 0.75))
    return float(factor * face.height**power)


def period_cap(sd1: float) -> float:
    """Cu, for SD1 in g (table 12.8-1)."""
    return float(np.interp(sd1, (0.1, 0.15, 0.2, 0.3), (1.7, 1.6, 1.5, 1.4)))


def response_coefficient(period: float, sds: float, sd1: float, tl: float, r: float, importance: float) -> float:
    """Cs, for accelerations in g, before the least value near a fault (12.8.1.1)."""
    ordinate = min(sds, sd1 / period * min(1.0, tl / period))
    return max(ordinate * importance / r, 0.044 * sds * importance, 0.01)


def theta_limit(cd: float, edition: str) -> float:
    """θmax, with β, a storey's shear over its capacity, taken as 1 (12.8.7)."""
    return min(max(0.5 / cd, 0.0 if edition == "ASCE 7-16" else 0.1), 0.25)


def drift_limit(importance: float, redundancy: float) -> Limit:
    """Δa/ρ, where ρ counts only for moment frames alone in design category D and above."""
    allowed = 0.020 if importance <= 1 else 0.015 if importance <= 1.25 else 0.010
    return Limit(allowed / redundancy, "ASCE 7 table 12.12-1" + ", 12.12.1.1" * (redundancy != 1))


def torsion_factor(ratios: Floats) -> Floats:
    """Ax, from δmax/δavg (12.8.4.3)."""
    return np.clip((ratios / 1.2) ** 2, 1.0, 3.0)


def _load(edition: str, spec: EarthquakeSpec, face: DirectionalProperties) -> EarthquakeLoad:
    sds, sd1, s1 = (given(value) / GRAVITY for value in (spec.sds, spec.sd1, spec.s1))
    tl, r, cd, importance = given(spec.tl), given(spec.r), given(spec.cd), spec.importance

    def spectrum(periods: Floats) -> Floats:
        if spec.spectrum:
            return interpolated(spec.spectrum, periods) * importance / r
        return GRAVITY * design_spectrum(periods, sds, sd1, tl) * importance / r

    period = min(face.period, period_cap(sd1) * (spec.approximate_period or approximate_period(face)))
    near_fault = 0.5 * s1 * importance / r if round(s1, 9) >= 0.6 else 0.0
    coefficient = max(response_coefficient(period, sds, sd1, tl, r, importance), near_fault)
    # Design category D or above (11.6); it starts lower for essential facilities.
    least_sds, least_sd1 = (0.33, 0.133) if importance >= 1.5 else (0.5, 0.2)
    severe = round(sds, 9) >= least_sds or round(sd1, 9) >= least_sd1
    redundancy = spec.redundancy or (1.3 if severe else 1.0)
    out_of_range = []
    if (
        edition == "ASCE 7-16"
        and spec.method == "forces"
        and severe
        and face.height > 48.8
        and period >= 3.5 * sd1 / sds
    ):
        out_of_range.append(
            f"Above 48.8 m, table 12.6-1 of ASCE 7-16 allows equivalent forces for periods below 3.5·Ts = "
            f'{3.5 * sd1 / sds:.2f} s, and the building has {period:.2f} s. Use the method "spectrum".'
        )
    if spec.spectrum and spec.method == "forces":
        out_of_range.append(
            f"The equivalent forces of {edition} follow from sds and sd1, and the job's spectrum is not used. For "
            'that, set the earthquake\'s method = "spectrum".'
        )
    return EarthquakeLoad(
        spectrum,
        acceleration=GRAVITY * coefficient,
        exponent=float(np.interp(period, (0.5, 2.5), (1, 2))),
        words=f"SDS = {sds:.3g}, SD1 = {sd1:.3g}, R = {r:g}, Ie = {importance:g}, ρ = {redundancy:g}, "
        f"Cs = {coefficient:.4f} at T = {period:.3g} s",
        drift_factor=cd / importance,
        drift_limit=drift_limit(importance, redundancy if severe and face.frames_only else 1.0),
        theta_factor=1.0,
        theta_limit=Limit(theta_limit(cd, edition), "ASCE 7 12.8.7", first_order=0.1),
        out_of_range=tuple(out_of_range),
        least_for_forces=GRAVITY * coefficient,  # 12.9.1.4
        least_for_drifts=GRAVITY * near_fault if near_fault >= coefficient else 0.0,
        redundancy=redundancy,
        vertical=0.2 * sds,
    )


CODES = tuple(
    EarthquakeCode(
        edition,
        {"sds": "1.0 g", "sd1": "0.6 g", "s1": "0.5 g", "tl": "8 s", "r": 8.0, "cd": 5.5},
        ("redundancy", "approximate_period"),
        partial(_load, edition),
        torsion_factor=torsion_factor,
    )
    for edition in ("ASCE 7-16", "ASCE 7-22")
)
