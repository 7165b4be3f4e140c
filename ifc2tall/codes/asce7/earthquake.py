"""ASCE 7, earthquake: the two-period spectrum, equivalent lateral forces, and the limits of chapter 12."""

from functools import partial

import numpy as np

from ifc2tall.codes.criteria import Limit
from ifc2tall.codes.spectrum_table import interpolate_spectrum
from ifc2tall.codes.standards import DirectionalProperties, EarthquakeCode, EarthquakeLoad, required
from ifc2tall.common.geometry import Floats
from ifc2tall.common.units import GRAVITY
from ifc2tall.job.site import EarthquakeSpec

# Ct and x in Ta = Ct·h^x, with h in m (table 12.8-2).
_MOMENT_FRAME_PERIOD_TERMS = {"concrete": (0.0466, 0.9), "steel": (0.0724, 0.8)}
_OTHER_PERIOD_TERMS = (0.0488, 0.75)
_NEAR_FAULT_S1_G = 0.6  # from it the base shear has a further minimum (12.8.1.1)
_TALL_BUILDING_M = 48.8  # above it, table 12.6-1 of ASCE 7-16 restricts equivalent forces


def design_spectrum(periods: Floats, sds: float, sd1: float, tl: float) -> Floats:
    """Return the design spectrum Sa, in the unit of SDS and SD1 (11.4.6 of 7-16). The periods and TL are in s."""
    ts = sd1 / sds
    up_to_ts = np.interp(periods, (0, 0.2 * ts), (0.4 * sds, sds))
    past_ts = sd1 / np.maximum(periods, ts) * tl / np.maximum(periods, tl)
    return np.where(periods <= ts, up_to_ts, past_ts)


def approximate_period(building: DirectionalProperties) -> float:
    """Return the approximate fundamental period Ta = Ct·h^x, in s (12.8.2.1)."""
    ct, x = _OTHER_PERIOD_TERMS
    if building.frames_only and building.material in _MOMENT_FRAME_PERIOD_TERMS:
        ct, x = _MOMENT_FRAME_PERIOD_TERMS[building.material]
    return float(ct * building.height**x)


def period_cap(sd1: float) -> float:
    """Return Cu, the most by which the period may exceed Ta, for SD1 in g (table 12.8-1)."""
    return float(np.interp(sd1, (0.1, 0.15, 0.2, 0.3), (1.7, 1.6, 1.5, 1.4)))


def response_coefficient(period: float, sds: float, sd1: float, tl: float, r: float, importance: float) -> float:
    """Return the seismic response coefficient Cs, from accelerations in g, before the near-fault minimum (12.8.1.1)."""
    ordinate = min(sds, sd1 / period * min(1.0, tl / period))
    return max(ordinate * importance / r, 0.044 * sds * importance, 0.01)


def theta_limit(cd: float, edition: str) -> float:
    """Return the greatest stability coefficient θmax, with β, a storey's shear over its capacity, as 1 (12.8.7)."""
    least = 0.0 if edition == "ASCE 7-16" else 0.1
    return min(max(0.5 / cd, least), 0.25)


def drift_limit(importance: float, redundancy: float) -> Limit:
    """Return the allowable storey drift ratio Δa/ρ (table 12.12-1).

    The redundancy ρ counts only for moment frames alone, in design category D and above (12.12.1.1).
    """
    if importance <= 1:
        allowed = 0.020
    elif importance <= 1.25:
        allowed = 0.015
    else:
        allowed = 0.010
    clause = "ASCE 7 table 12.12-1"
    if redundancy != 1:
        clause += ", 12.12.1.1"
    return Limit(allowed / redundancy, clause)


def torsion_factor(ratios: Floats) -> Floats:
    """Return the amplification Ax of the accidental torque, from δmax/δavg (12.8.4.3)."""
    return np.clip((ratios / 1.2) ** 2, 1.0, 3.0)


def _is_category_d_or_above(sds: float, sd1: float, importance: float) -> bool:
    """Return whether the seismic design category is D or above, which starts lower for essential facilities (11.6)."""
    least_sds, least_sd1 = (0.33, 0.133) if importance >= 1.5 else (0.5, 0.2)
    return round(sds, 9) >= least_sds or round(sd1, 9) >= least_sd1


def _earthquake_load(edition: str, spec: EarthquakeSpec, building: DirectionalProperties) -> EarthquakeLoad:
    """Return the design spectrum, the base shear of the equivalent lateral force procedure (12.8), and the limits."""
    sds = required(spec.sds) / GRAVITY
    sd1 = required(spec.sd1) / GRAVITY
    s1 = required(spec.s1) / GRAVITY
    tl = required(spec.tl)
    r = required(spec.r)
    cd = required(spec.cd)
    importance = spec.importance

    def spectrum(periods: Floats) -> Floats:
        """Return the design accelerations, from the job's table if it has one."""
        if spec.spectrum:
            return interpolate_spectrum(spec.spectrum, periods) * importance / r
        return GRAVITY * design_spectrum(periods, sds, sd1, tl) * importance / r

    ta = spec.approximate_period or approximate_period(building)
    period = min(building.period, period_cap(sd1) * ta)
    near_fault_cs = 0.5 * s1 * importance / r if round(s1, 9) >= _NEAR_FAULT_S1_G else 0.0
    cs = max(response_coefficient(period, sds, sd1, tl, r, importance), near_fault_cs)
    is_severe = _is_category_d_or_above(sds, sd1, importance)
    redundancy = spec.redundancy or (1.3 if is_severe else 1.0)  # ρ (12.3.4)

    warnings = []
    if spec.method == "forces":
        longest_period = 3.5 * sd1 / sds
        if edition == "ASCE 7-16" and is_severe and building.height > _TALL_BUILDING_M and period >= longest_period:
            warnings.append(
                "Above 48.8 m, table 12.6-1 of ASCE 7-16 allows equivalent forces for periods below 3.5·Ts = "
                f'{longest_period:.2f} s, and the building has {period:.2f} s. Use the method "spectrum".'
            )
        if spec.spectrum:
            warnings.append(
                f"The equivalent forces of {edition} follow from sds and sd1, and the job's spectrum is not used. For "
                'that, set the earthquake\'s method = "spectrum".'
            )
    return EarthquakeLoad(
        spectrum,
        acceleration=GRAVITY * cs,
        exponent=float(np.interp(period, (0.5, 2.5), (1, 2))),  # k (12.8.3)
        description=f"SDS = {sds:.3g}, SD1 = {sd1:.3g}, R = {r:g}, Ie = {importance:g}, ρ = {redundancy:g}, "
        f"Cs = {cs:.4f} at T = {period:.3g} s",
        drift_factor=cd / importance,  # 12.8.6
        drift_limit=drift_limit(importance, redundancy if is_severe and building.frames_only else 1.0),
        theta_factor=1.0,
        theta_limit=Limit(theta_limit(cd, edition), "ASCE 7 12.8.7", first_order=0.1),
        out_of_range=tuple(warnings),
        least_for_forces=GRAVITY * cs,  # 12.9.1.4
        least_for_drifts=GRAVITY * near_fault_cs if near_fault_cs >= cs else 0.0,
        redundancy=redundancy,
        vertical=0.2 * sds,  # Ev (12.4.2.2)
    )


CODES = tuple(
    EarthquakeCode(
        edition,
        required_keys={"sds": "1.0 g", "sd1": "0.6 g", "s1": "0.5 g", "tl": "8 s", "r": 8.0, "cd": 5.5},
        optional_keys=("redundancy", "approximate_period"),
        load=partial(_earthquake_load, edition),
        torsion_factor=torsion_factor,
    )
    for edition in ("ASCE 7-16", "ASCE 7-22")
)
