"""Load cases as forces on nodes. Loads on a bar go to its ends as to those of a clamped beam."""

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.write.opensees.bars import Spans
from ifc2tall.write.opensees.mesh import Row, WallMesh, figures

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(3)  # exact for a linear load on a cubic shape


def nodal_loads(case: LoadCaseArrays, mesh: WallMesh, spans: Spans, floors: list[int]) -> list[Row]:
    places = np.array(mesh.nodes)
    loads = np.zeros((len(places), 6))
    loads[: len(case.on_joints)] = case.on_joints
    loads[np.array(floors, dtype=int)[:, None] - 1, [0, 1, 5]] = case.on_floors
    lines, points = case.on_bars, case.at_points
    low, high = lines.stretches.T
    lengths = (high - low) * np.linalg.norm(np.diff(spans.axes[lines.bars], axis=1)[:, 0], axis=1)
    for share, weight in zip((_GAUSS + 1) / 2, _WEIGHTS / 2, strict=True):
        forces = ((1 - share) * lines.forces[:, 0] + share * lines.forces[:, 1]) * weight * lengths[:, None]
        _to_ends(loads, places, spans, lines.bars, low + share * (high - low), np.pad(forces, ((0, 0), (0, 3))))
    _to_ends(loads, places, spans, points.bars, points.at, points.forces)
    loads[abs(loads) < 1e-12 * abs(loads).max()] = 0.0
    return [(int(node) + 1, *figures(loads[node])) for node in np.flatnonzero(loads.any(axis=1))]


def _to_ends(loads: Floats, places: Floats, spans: Spans, bars: Ints, at: Floats, actions: Floats) -> None:
    start, end = (spans.nodes[bars] - 1).T
    point = spans.axes[bars, 0] + at[:, None] * (spans.axes[bars, 1] - spans.axes[bars, 0])
    length = np.linalg.norm(places[end] - places[start], axis=1, keepdims=True)
    x = (places[end] - places[start]) / length
    s = np.clip(np.sum((point - places[start]) * x, axis=1, keepdims=True) / length, 0, 1)
    force = actions[:, :3]
    moment = actions[:, 3:] + np.cross(point - places[start] - s * length * x, force)  # from within a rigid end
    z = spans.z_axes[bars]
    y = np.cross(z, x)
    far, near_moment, far_moment = s * _along(force, x), (1 - s) * _along(moment, x), s * _along(moment, x)
    # Timoshenko's cubics in each plane, and their rotations for the moments.
    for across, about, shearing in (y, z, spans.shearing[bars, :1]), (z, y, spans.shearing[bars, 1:]):
        phi = shearing / length**2
        shear, bending = _along(force, across) / (1 + phi), _along(moment, about) / (1 + phi)
        turning = length * s * (1 - s) * np.cross(x, shear)
        far += (s**2 * (3 - 2 * s) + phi * s) * shear + 6 * s * (1 - s) / length * np.cross(bending, x)
        near_moment += (1 - s + phi / 2) * turning + (1 - s) * (1 - 3 * s + phi) * bending
        far_moment += -(s + phi / 2) * turning + s * (3 * s - 2 + phi) * bending
    np.add.at(loads, start, np.hstack([force - far, near_moment]))
    np.add.at(loads, end, np.hstack([far, far_moment]))


def _along(vectors: Floats, axes: Floats) -> Floats:
    return np.asarray(axes * np.sum(vectors * axes, axis=1, keepdims=True))
