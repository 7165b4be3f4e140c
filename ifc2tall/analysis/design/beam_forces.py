"""The envelope of a beam's forces at its three design sections: its start, its span and its end.

The ends are those of the flexible length, which is the effective span of 14.6.2.4 where joints are rigid. The analysis
gives forces only at the ends and the middle of a bar's axis, so the moments elsewhere are rebuilt from its loads.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.bars import MY, MZ, VY, VZ, BarTable, N, T, design_response
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.load_arrays import LineLoads, LoadCaseArrays, PointLoads
from ifc2tall.model.results.analysis import Combination

_STATIONS = np.linspace(0, 1, 5)  # fractions of the flexible length; the span is its middle half
_GAUSS_POINTS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2  # on (0, 1)
_NEGLIGIBLE_MOMENT_N_M = 1.0


@dataclass(frozen=True, slots=True, eq=False)
class BeamForces:
    """The greatest forces over all combinations, in N and N·m. None is negative. Arrays are (beams,) if not stated."""

    moments: Floats  # (2, 3, beams) hogging and sagging, at the start, in the span and at the end
    moment_combinations: Ints  # (2, 3, beams) the combination that gives each
    shear: Floats  # the greatest anywhere in the beam
    shear_combinations: Ints
    tension: Floats
    compression: Floats
    torque: Floats
    lateral_moment: Floats  # about the beam's upright axis


def beam_forces(
    table: BarTable, beams: Ints, cases: Sequence[LoadCaseArrays], combinations: Sequence[Combination]
) -> BeamForces:
    """Return the envelope of these beams' forces, with top and bottom as they stand, whatever their local axes."""
    on_side = table.lies_on_side[beams]
    moment_component = np.where(on_side, MZ, MY)
    shear_component = np.where(on_side, VY, VZ)
    lateral_component = np.where(on_side, MY, MZ)
    sagging_axes = _sagging_axes(table)
    local_moment_axes = table.axes[beams, moment_component - T]
    sagging_sign = np.sum(sagging_axes[beams] * local_moment_axes, axis=1)

    stations = _stations(table)
    free_moments = np.array([_free_moments(table, case, stations, sagging_axes)[:, beams] for case in cases])

    rows = np.arange(len(beams))
    moments = []
    other_forces = []
    for combination in combinations:
        response = design_response(combination)
        extremes = response.bar_extremes[beams]
        factors = [combination.factors.get(case.name, 0.0) for case in cases]
        on_axis = sagging_sign * response.bar_forces[beams, :, moment_component].T
        bounds = np.sort(sagging_sign * extremes[rows, :, moment_component].T, axis=0)
        combined_free_moments = np.tensordot(factors, free_moments, 1)
        moments.append(_section_moments(on_axis, bounds, stations[:, beams], combined_free_moments))

        sizes = np.abs(extremes).max(axis=1)
        tension = extremes[:, 1, N]
        compression = -extremes[:, 0, N]
        shear = sizes[rows, shear_component]
        other_forces.append([shear, tension, compression, sizes[:, T], sizes[rows, lateral_component]])

    greatest_moments = np.max(moments, axis=0)
    by_combination = np.array(other_forces)
    shear, tension, compression, torque, lateral_moment = np.maximum(by_combination.max(axis=0), 0.0)
    return BeamForces(
        moments=np.where(greatest_moments > _NEGLIGIBLE_MOMENT_N_M, greatest_moments, 0.0),
        moment_combinations=np.argmax(moments, axis=0),
        shear=shear,
        shear_combinations=np.argmax(by_combination[:, 0], axis=0),
        tension=tension,
        compression=compression,
        torque=torque,
        lateral_moment=lateral_moment,
    )


def _sagging_axes(table: BarTable) -> Floats:
    """Return the (bars, 3) unit vector about which a sagging moment is positive."""
    upright_axes = np.where(table.lies_on_side[:, None], table.axes[:, 1], table.axes[:, 2])
    upwards = upright_axes * np.where(upright_axes[:, 2:] < 0, -1, 1)
    return np.cross(table.axes[:, 0], upwards)


def _stations(table: BarTable) -> Floats:
    """Return (6, bars) fractions of each bar's axis: five along its flexible length, and last its middle."""
    rigid_fractions = table.rigid_ends / table.arrays.bar_lengths[:, None]
    flexible_fraction = 1 - rigid_fractions.sum(axis=1)
    on_flexible_length = rigid_fractions[:, 0] + _STATIONS[:, None] * flexible_fraction
    return np.vstack([on_flexible_length, np.full(len(rigid_fractions), 0.5)])


def _section_moments(on_axis: Floats, bounds: Floats, stations: Floats, free_moments: Floats) -> Floats:
    """Return the (2, 3, beams) hogging and sagging moments at the design sections, under one combination.

    Args:
        on_axis: (3, beams) The sagging moments at the start, middle and end of the axis.
        bounds: (2, beams) The least and the greatest sagging moment anywhere.
        stations: (6, beams) As `_stations` gives them.
        free_moments: (6, beams) The moments there of the beams' own loads, on a simple span.
    """
    start, middle, end = on_axis
    diagram = start + (end - start) * stations + free_moments
    # What the loads do not explain at the middle, such as P-δ, is spread as a parabola.
    unexplained = middle - diagram[-1]
    diagram = (diagram + unexplained * 4 * stations * (1 - stations))[:-1]

    by_face = []
    for sign, bound in zip((-1, 1), bounds, strict=True):
        moments = sign * diagram
        peak = sign * bound
        peaks_between_ends = peak > np.maximum(sign * start, sign * end) + _NEGLIGIBLE_MOMENT_N_M
        in_span = np.maximum(moments[1:-1].max(axis=0), np.where(peaks_between_ends, peak, 0.0))
        by_face.append([moments[0], in_span, moments[-1]])
    return np.array(by_face)


def _free_moments(table: BarTable, case: LoadCaseArrays, stations: Floats, sagging_axes: Floats) -> Floats:
    """Return the (stations, bars) sagging moments of a load case, were each bar simply supported."""
    lengths = table.arrays.bar_lengths
    downwards = np.cross(table.axes[:, 0], sagging_axes)
    moments = np.zeros_like(stations)
    for at_station, station in zip(moments, stations, strict=True):
        for loads in (case.at_points, *_equivalent_point_loads(case.on_bars, station, lengths)):
            bars = loads.bars
            x = station[bars]
            force = np.einsum("ij,ij->i", loads.forces[:, :3], downwards[bars])
            couple = np.einsum("ij,ij->i", loads.forces[:, 3:], sagging_axes[bars])
            # The influence lines of the moment at x, for a force and for a couple.
            per_force = lengths[bars] * np.minimum(loads.at, x) * (1 - np.maximum(loads.at, x))
            is_past_load = (x >= loads.at) & (x > 0)
            per_couple = x - is_past_load
            at_station += np.bincount(bars, force * per_force + couple * per_couple, len(at_station))
    return moments


def _equivalent_point_loads(lines: LineLoads, station: Floats, lengths: Floats) -> list[PointLoads]:
    """Return two forces on each side of a station, at Gauss points, which give the line loads' exact moment there."""
    start, end = lines.stretches.T
    cut = np.clip(station[lines.bars], start, end)
    point_loads = []
    for low, high in ((start, cut), (cut, end)):
        tributary_lengths = (high - low) / 2 * lengths[lines.bars]
        for at in low + _GAUSS_POINTS[:, None] * (high - low):
            fraction = ((at - start) / np.maximum(end - start, 1e-12))[:, None]
            intensity = (1 - fraction) * lines.forces[:, 0] + fraction * lines.forces[:, 1]
            forces = intensity * tributary_lengths[:, None]
            point_loads.append(PointLoads(lines.bars, at, np.hstack([forces, np.zeros_like(forces)])))
    return point_loads
