"""Turn a load case into nodal forces. Loads along a bar become the equivalent nodal loads of a clamped beam."""

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.load_arrays import LineLoads, LoadCaseArrays
from ifc2tall.write.opensees.bars import BarSpans
from ifc2tall.write.opensees.mesh import Row, ScriptMesh, ten_digits

# On −1 to 1. Three points are exact for a linear load on a cubic shape function.
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


def nodal_loads(case: LoadCaseArrays, mesh: ScriptMesh, spans: BarSpans, floor_nodes: list[int]) -> list[Row]:
    """Return a row for each loaded node: its number, and its forces and moments in world axes, in N and N·m."""
    node_points = np.array(mesh.nodes)
    loads = np.zeros((len(node_points), 6))
    loads[: len(case.on_joints)] = case.on_joints
    floor_rows = np.array(floor_nodes, dtype=int) - 1
    loads[floor_rows[:, None], [0, 1, 5]] = case.on_floors  # fx, fy and mz
    _add_line_loads(loads, node_points, spans, case.on_bars)
    point_loads = case.at_points
    _add_point_loads(loads, node_points, spans, point_loads.bars, point_loads.at, point_loads.forces)

    loads[abs(loads) < 1e-12 * abs(loads).max()] = 0.0
    loaded_rows = np.flatnonzero(loads.any(axis=1))
    return [(int(row) + 1, *ten_digits(loads[row])) for row in loaded_rows]


def _add_line_loads(loads: Floats, node_points: Floats, spans: BarSpans, line_loads: LineLoads) -> None:
    """Add linearly varying loads on bars to the nodal `loads`, as point loads at the Gauss points."""
    start, end = line_loads.stretches.T  # as fractions of the bar's length
    at_start = line_loads.forces[:, 0]
    at_end = line_loads.forces[:, 1]
    bar_ends = spans.ends[line_loads.bars]
    loaded_lengths = (end - start) * np.linalg.norm(bar_ends[:, 1] - bar_ends[:, 0], axis=1)
    for fraction, weight in zip((_GAUSS_POINTS + 1) / 2, _GAUSS_WEIGHTS / 2, strict=True):
        intensities = (1 - fraction) * at_start + fraction * at_end
        forces = intensities * weight * loaded_lengths[:, None]
        actions = np.hstack([forces, np.zeros_like(forces)])
        positions = start + fraction * (end - start)
        _add_point_loads(loads, node_points, spans, line_loads.bars, positions, actions)


def _add_point_loads(
    loads: Floats, node_points: Floats, spans: BarSpans, bars: Ints, positions: Floats, actions: Floats
) -> None:
    """Add point loads on bars to the nodes at the ends of their flexible lengths.

    Each load is weighted by the shape functions of a Timoshenko beam (Przemieniecki, Theory of Matrix Structural
    Analysis): a force by the displacements, and a moment by the rotations of the section.

    Args:
        loads: (nodes, 6), changed in place.
        node_points: (nodes, 3).
        spans: Of all the bars.
        bars: (loads,): the bar that bears each load.
        positions: (loads,): as fractions of the length of the whole axis.
        actions: (loads, 6): forces and moments in world axes.
    """
    start_rows, end_rows = (spans.nodes[bars] - 1).T
    axis_starts = spans.ends[bars, 0]
    load_points = axis_starts + positions[:, None] * (spans.ends[bars, 1] - axis_starts)
    chord = node_points[end_rows] - node_points[start_rows]
    length = np.linalg.norm(chord, axis=1, keepdims=True)
    x = chord / length
    z = spans.z_axes[bars]
    y = np.cross(z, x)

    # s runs from 0 to 1 along the flexible length. A load within a rigid end is moved onto that, with its moment.
    from_start = load_points - node_points[start_rows]
    s = np.clip(np.sum(from_start * x, axis=1, keepdims=True) / length, 0, 1)
    force = actions[:, :3]
    moment = actions[:, 3:] + np.cross(from_start - s * length * x, force)

    # Axial force and torque are shared linearly.
    end_force = s * _project(force, x)
    start_moment = (1 - s) * _project(moment, x)
    end_moment = s * _project(moment, x)

    for plane, (force_axis, moment_axis) in enumerate([(y, z), (z, y)]):
        phi = spans.shear_parameters[bars, plane, None] / length**2
        shear = _project(force, force_axis) / (1 + phi)
        bending = _project(moment, moment_axis) / (1 + phi)
        span_moment = length * s * (1 - s) * np.cross(x, shear)
        end_force_of_shear = (s**2 * (3 - 2 * s) + phi * s) * shear
        end_force_of_bending = 6 * s * (1 - s) / length * np.cross(bending, x)
        end_force += end_force_of_shear + end_force_of_bending
        start_moment += (1 - s + phi / 2) * span_moment + (1 - s) * (1 - 3 * s + phi) * bending
        end_moment += -(s + phi / 2) * span_moment + s * (3 * s - 2 + phi) * bending
    np.add.at(loads, start_rows, np.hstack([force - end_force, start_moment]))
    np.add.at(loads, end_rows, np.hstack([end_force, end_moment]))


def _project(vectors: Floats, axes: Floats) -> Floats:
    """Return the part of each vector along the unit axis in its row."""
    return np.asarray(axes * np.sum(vectors * axes, axis=1, keepdims=True))
