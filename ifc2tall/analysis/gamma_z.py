"""The coefficient γz of NBR 6118, an estimate of how much second-order effects add to the overturning moment."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays


def gamma_z(
    arrays: BuildingArrays, cases: Sequence[LoadCaseArrays], factors: Floats, sways: Sequence[Floats]
) -> list[float | None]:
    """Return γz = 1 / (1 − ΔM/M1) for each combination (NBR 6118, 15.5.3).

    M1 is the moment of the lateral loads about the base, and ΔM that of the vertical loads on the first-order sway.
    Both are taken in the direction in which the lateral loads overturn the building.

    Args:
        factors: (combinations, cases): the load factors.
        sways: For each combination, (joints, 2): the first-order ux and uy, in m.

    Returns:
        γz, or None for a combination that has no lateral load, or in which ΔM reaches M1.
    """
    floor_heights = arrays.elevations - arrays.base
    joint_heights = arrays.points[:, 2] - arrays.base
    forces = np.array([joint_forces(arrays, case) for case in cases])
    floor_moments = np.array([floor_heights @ case.on_floors[:, :2] for case in cases])
    case_moments = floor_moments + joint_heights @ forces[..., :2]

    moments = factors @ case_moments
    moment_scales = np.abs(factors) @ np.linalg.norm(case_moments, axis=1)
    joint_weights = -factors @ forces[..., 2]
    values: list[float | None] = []
    for moment, scale, weights, sway in zip(moments, moment_scales, joint_weights, sways, strict=True):
        if np.linalg.norm(moment) <= 1e-9 * scale:  # no lateral load
            values.append(None)
            continue
        ratio = weights @ sway @ moment / (moment @ moment)  # ΔM/M1; from 1 up, the amplification has no limit
        values.append(float(1 / (1 - ratio)) if ratio < 1 else None)
    return values
