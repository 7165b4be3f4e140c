"""The envelope of a beam's forces at its start, in its span and at its end.

The ends are those of the flexible length, which is the effective span of 14.6.2.4 where joints are rigid.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.design.bars import MY, MZ, VY, VZ, BarTable, N, T, response_of
from ifc2tall.analysis.design.scope import upright_sizes
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.load_arrays import LineLoads, LoadCaseArrays, PointLoads
from ifc2tall.model.results.analysis import Combination

_STATIONS = np.linspace(0, 1, 5)  # of the flexible length; the span is its middle half
_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
_NOISE = 1.0  # N·m


@dataclass(frozen=True, slots=True, eq=False)
class BeamForces:
    """None is negative."""

    moments: Floats  # (2, 3, beams): hogging and sagging, at the three sections
    moment_combinations: Ints
    shear: Floats  # (beams,): the greatest anywhere
    shear_combinations: Ints
    tension: Floats
    compression: Floats
    torque: Floats
    sideways: Floats  # the moment about the upright axis


def beam_forces(
    table: BarTable, beams: Ints, cases: Sequence[LoadCaseArrays], combinations: Sequence[Combination]
) -> BeamForces:
    on_side, rows = upright_sizes(table)[0], np.arange(len(beams))
    up = np.where(on_side[:, None], table.axes[:, 1], table.axes[:, 2])
    sagging_axes = np.cross(table.axes[:, 0], up * np.where(up[:, 2:] < 0, -1, 1))
    bending, shearing, sideways = (np.where(on_side[beams], *pair) for pair in ((MZ, MY), (VY, VZ), (MY, MZ)))
    sign = np.sum(sagging_axes[beams] * table.axes[beams, bending - T], axis=1)
    faces = table.rigid_ends / table.layout.bar_lengths[:, None]
    places = np.vstack([faces[:, 0] + _STATIONS[:, None] * (1 - faces.sum(axis=1)), np.full(len(faces), 0.5)])
    simple = np.array([_simply_supported(table, case, places, sagging_axes)[:, beams] for case in cases])

    moments, extremes = [], []
    for combination in combinations:
        response = response_of(combination)
        loads = np.tensordot([combination.factors.get(case.name, 0.0) for case in cases], simple, 1)
        extreme = response.bar_extremes[beams]
        known, bounds = sign * response.bar_forces[beams, :, bending].T, sign * extreme[rows, :, bending].T
        moments.append(_at_sections(known, np.sort(bounds, axis=0), places[:, beams], loads))
        size = np.abs(extreme).max(axis=1)
        extremes.append([size[rows, shearing], extreme[:, 1, N], -extreme[:, 0, N], size[:, T], size[rows, sideways]])
    greatest = np.max(moments, axis=0)
    shear, *others = np.maximum(np.array(extremes).max(axis=0), 0.0)
    worst_shear = np.argmax([extreme[0] for extreme in extremes], axis=0)
    return BeamForces(
        np.where(greatest > _NOISE, greatest, 0.0), np.argmax(moments, axis=0), shear, worst_shear, *others
    )


def _at_sections(known: Floats, bounds: Floats, places: Floats, loads: Floats) -> Floats:
    """(2, 3, beams), from the sagging moments at the start, middle and end of the axis, and their least and greatest.

    The last of the `places` is the middle. What the `loads` do not explain there, such as P-δ, is spread as a parabola.
    """
    start, middle, end = known
    along = start + (end - start) * places + loads
    along = (along + (middle - along[-1]) * 4 * places * (1 - places))[:-1]
    sections = []
    for sign, peak in ((-1, bounds[0]), (1, bounds[1])):
        inside = sign * peak > np.maximum(sign * start, sign * end) + _NOISE
        span = np.maximum((sign * along[1:-1]).max(axis=0), np.where(inside, sign * peak, 0.0))
        sections.append([sign * along[0], span, sign * along[-1]])
    return np.array(sections)


def _simply_supported(table: BarTable, case: LoadCaseArrays, places: Floats, sagging_axes: Floats) -> Floats:
    """(places, bars): the sagging moments of a case's loads, were each bar on two hinges."""
    lengths, moments = table.layout.bar_lengths, np.zeros_like(places)
    downwards = np.cross(table.axes[:, 0], sagging_axes)
    for row, place in zip(moments, places, strict=True):
        for loads in (case.at_points, *_as_points(case.on_bars, place, lengths)):
            bars, at, here = loads.bars, loads.at, place[loads.bars]
            force = np.einsum("ij,ij->i", loads.forces[:, :3], downwards[bars])
            couple = np.einsum("ij,ij->i", loads.forces[:, 3:], sagging_axes[bars])
            arm = lengths[bars] * np.minimum(at, here) * (1 - np.maximum(at, here))
            row += np.bincount(bars, force * arm + couple * (here - ((here >= at) & (here > 0))), len(row))
    return moments


def _as_points(lines: LineLoads, place: Floats, lengths: Floats) -> list[PointLoads]:
    """Two forces on each side of a place, which give the same moment there as the line loads do."""
    start, end = lines.stretches.T
    cut = np.clip(place[lines.bars], start, end)
    points = []
    for low, high in ((start, cut), (cut, end)):
        for at in low + _GAUSS[:, None] * (high - low):
            share = ((at - start) / np.maximum(end - start, 1e-12))[:, None]
            load = (1 - share) * lines.forces[:, 0] + share * lines.forces[:, 1]
            forces = load * ((high - low) / 2 * lengths[lines.bars])[:, None]
            points.append(PointLoads(lines.bars, at, np.hstack([forces, np.zeros_like(forces)])))
    return points
