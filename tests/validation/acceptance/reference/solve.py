"""A building's expected values, in its own axes."""

import numpy as np
from scipy.linalg import block_diag

from .opensees import Model
from .sections import core
from .weights import GRAVITY, floor_inertias, geometric_stiffness, weights


def expected_values(building, point, push, floor_load):
    """`push` acts at `point` on every floor, along x and then along y."""
    floors = sorted(building.slabs, key=lambda slab: (slab.level, slab.outline.centroid.x))
    model = Model(building, floors, point)
    flexibility = model.flexibility()
    in_place, carried = (weights(building, floor_load, on_supports=flag) for flag in (False, True))
    mass = block_diag(*floor_inertias(in_place, floors, point)) / GRAVITY
    softening = flexibility @ geometric_stiffness(floor_inertias(carried, floors, point), floors)
    loads = {"X": np.tile([push, 0, 0], len(floors)), "Y": np.tile([0, push, 0], len(floors))}
    values = {
        "elevations": [slab.level for slab in floors],
        "centres": [slab.outline.centroid.coords[0] for slab in floors],
        "point": point,
        "weight": in_place[:, 3].sum(),
        "periods": 2 * np.pi * np.sqrt(_largest_eigenvalues(flexibility @ mass)[:3]),
        "critical_load_factor": 1 / _largest_eigenvalues(softening)[0],
        "sway": {case: _sway(flexibility @ load, softening) for case, load in loads.items()},
        "coupling_beams": sum(len(wall.openings) for wall in building.walls),
    }
    if not building.walls:
        values["reactions"] = model.reactions(loads["X"])
    if section := core([wall for wall in building.walls if wall.bottom == 0]):
        values["core"] = section
    return _rounded(values)


def _largest_eigenvalues(matrix):
    return np.sort(np.linalg.eigvals(matrix).real)[::-1]


def _sway(first, softening):
    second = np.linalg.solve(np.eye(len(first)) - softening, first)
    return {"first_order": first.reshape(-1, 3), "second_order": second.reshape(-1, 3)}


def _rounded(value):
    """Plain lists and numbers, to six digits."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_rounded(item) for item in value]
    return value if isinstance(value, int) else float(f"{round(value, 12):.6g}") + 0.0
