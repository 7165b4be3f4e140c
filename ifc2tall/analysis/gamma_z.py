"""The coefficient γz of NBR 6118, an estimate of how much second-order effects add to the overturning moment."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.analysis.arrays.joint_forces import joint_forces
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.load_arrays import LoadCaseArrays


def gamma_z(
    layout: BuildingArrays, cases: Sequence[LoadCaseArrays], factors: Floats, sways: Sequence[Floats]
) -> list[float | None]:
    """1 / (1 − ΔM/M1) for each row of `factors`, in the direction in which its lateral loads overturn the building.

    M1 is their moment about the base, and ΔM that of the vertical loads on the first-order `sways` (joints, 2).
    None without lateral load, or where ΔM reaches M1.
    """
    floor_heights, joint_heights = layout.elevations - layout.base, layout.points[:, 2] - layout.base
    forces = np.array([joint_forces(layout, case) for case in cases])
    of_cases = np.array([floor_heights @ case.on_floors[:, :2] for case in cases]) + joint_heights @ forces[..., :2]
    overturning, sizes = factors @ of_cases, np.abs(factors) @ np.linalg.norm(of_cases, axis=1)
    weights = -factors @ forces[..., 2]
    values: list[float | None] = []
    for moment, size, weight, sway in zip(overturning, sizes, weights, sways, strict=True):
        ratio = weight @ sway @ moment / (moment @ moment) if np.linalg.norm(moment) > 1e-9 * size else 1.0
        values.append(float(1 / (1 - ratio)) if ratio < 1 else None)
    return values
