"""Takes from an analysis the quantities that the reference files name: in SI, storey by storey from the lowest.

Members are named by their points in plan, in world coordinates, so that a reference does not depend on their numbers.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ifc2tall.common.geometry import XY, Floats
from ifc2tall.model.floor_motion import FloorMotion
from ifc2tall.model.results.analysis import FORCE_NAMES, WORLD_FORCES, Analysis, Combination, Response
from ifc2tall.model.results.bracing import CORE_FORCE_NAMES

_SAME_POINT_M = 0.01
_BAR_STATIONS = ("start", "middle", "end")
_CORE_STATIONS = ("foot", "top")
# The weights that extrapolate a parabola through the middles of three equal storeys to the foot of the first.
_EXTRAPOLATION_TO_BASE = np.array([15, -10, 3]) / 8


def measure(analysis: Analysis, kind: str, **arguments: Any) -> Floats:
    """Return one quantity as a flat array.

    Args:
        analysis: The solved building.
        kind: The name of the quantity, such as "sway" or "period".
        **arguments: Those of the function for that kind. A response is chosen by `combination` and `order` (1 or 2),
            and the response to the combination `less` is subtracted from it.
    """
    if kind in _BUILDING_QUANTITIES:
        return np.ravel(_BUILDING_QUANTITIES[kind](analysis, **arguments))
    name = arguments.pop("combination")
    order = arguments.pop("order", 1)
    subtracted_name = arguments.pop("less", None)

    def under(combination_name: str) -> Floats:
        combination = _combination(analysis, combination_name)
        response = combination.second_order if order == 2 else combination.first_order
        if response is None:
            return np.zeros(0)
        return np.ravel(_RESPONSE_QUANTITIES[kind](analysis, response, **arguments))

    if subtracted_name:
        return under(name) - under(subtracted_name)
    return under(name)


def _combination(analysis: Analysis, name: str) -> Combination:
    """Return the combination of this name."""
    return next(combination for combination in analysis.combinations if combination.name == name)


def _members_between(analysis: Analysis, ends: Floats, start: XY, end: XY) -> list[int]:
    """Return, lowest first, those of the members with these (n, 2, 3) ends that run between two points in plan."""
    world_ends = ends[..., :2] + analysis.building.origin
    distances = np.abs(world_ends - [start, end]).max(axis=(1, 2), initial=0)
    members = np.flatnonzero(distances < _SAME_POINT_M)
    return list(members[np.argsort(ends[members, 0, 2])])


def _nearest(analysis: Analysis, local_points: Floats, targets: Sequence[XY]) -> list[int]:
    """Return for each target in world coordinates the index of the nearest of these (n, 2) points."""
    world_points = local_points + analysis.building.origin
    return [int(np.linalg.norm(world_points - target, axis=1).argmin()) for target in targets]


def _sway(analysis: Analysis, response: Response, at: XY, direction: XY) -> Floats:
    """Return each floor's displacement at a point, in a direction."""
    centres = np.array([storey.centre for storey in analysis.storeys])
    point = np.subtract(at, analysis.building.origin)
    on_each_floor = np.tile(point, (len(centres), 1, 1))
    displacements = FloorMotion(centres, response.floors).at(on_each_floor)
    return np.asarray(displacements[:, 0] @ direction)


def _bar_force(analysis: Analysis, response: Response, start: XY, end: XY, force: str, place: str) -> Floats:
    """Return a section force at the start, middle or end of the bars between two points."""
    bars = _members_between(analysis, analysis.arrays.bar_ends, start, end)
    return response.bar_forces[bars, _BAR_STATIONS.index(place), FORCE_NAMES.index(force)]


def _column_moment(analysis: Analysis, response: Response, at: XY, direction: XY) -> Floats:
    """Return the moment at each column's foot, positive as in a cantilever that is pushed in this direction."""
    columns = _members_between(analysis, analysis.arrays.bar_ends, at, at)
    z_axes = analysis.arrays.bar_axes[columns, 2]
    y_axes = np.cross(z_axes, (0, 0, 1))
    my, mz = response.bar_forces[columns, 0, 4:].T
    moments = my[:, None] * y_axes + mz[:, None] * z_axes
    return np.asarray(moments @ (-direction[1], direction[0], 0))


def _wall_force(analysis: Analysis, response: Response, start: XY, end: XY, force: str) -> Floats:
    """Return a section force at the foot of the wall panels between two points."""
    bottom_edges = analysis.arrays.points[analysis.arrays.panel_joints[:, 0]]
    panels = _members_between(analysis, bottom_edges, start, end)
    return response.panel_forces[panels, 0, FORCE_NAMES.index(force)]


def _shear_share(analysis: Analysis, response: Response, bracing: str, direction: XY) -> Floats:
    """Return the storey shear that one frame, wall or core carries in a direction."""
    names = [part.name for part in analysis.bracings]
    return np.asarray(response.shares[:, names.index(bracing), :2] @ direction)


def _core_number(analysis: Analysis, name: str) -> int:
    """Return the index of the core of this name."""
    return [core.name for core in analysis.building.cores].index(name)


def _core_corners(analysis: Analysis, core: str, points: Sequence[XY]) -> list[int]:
    """Return the indices of the corners of a core's section that lie at these points."""
    section = analysis.building.cores[_core_number(analysis, core)].section
    return _nearest(analysis, np.array(section.corners), points)


def _bimoment(analysis: Analysis, response: Response, core: str, place: str) -> Floats:
    """Return a core's bimoment at the foot or the top of each storey."""
    forces = response.cores[_core_number(analysis, core)].forces
    return forces[:, _CORE_STATIONS.index(place), CORE_FORCE_NAMES.index("bimoment")]


def _stress(analysis: Analysis, response: Response, core: str, at: Sequence[XY], levels: int) -> Floats:
    """Return a core's normal stresses at some corners, from the base up.

    They are as Silva tabulates them: at the floors for a Vlasov bar, and at mid-storey for wall panels.
    """
    number = _core_number(analysis, core)
    stresses = response.cores[number].stresses[..., _core_corners(analysis, core, at)]
    if analysis.core_storeys[number][0].vlasov:
        return np.vstack([stresses[:1, 0], stresses[:, 1]])[:levels]
    at_mid_storey = stresses.mean(axis=1)
    at_base = _EXTRAPOLATION_TO_BASE @ at_mid_storey[:3]
    return np.vstack([at_base, at_mid_storey])[:levels]


def _reactions(analysis: Analysis, response: Response, at: Sequence[XY], force: str) -> Floats:
    """Return one component of the reactions of the supports at these points."""
    support_points = analysis.arrays.points[analysis.arrays.supports, :2]
    return response.reactions[_nearest(analysis, support_points, at), WORLD_FORCES.index(force)]


def _core_property(analysis: Analysis, core: str, name: str, at: Sequence[XY] = ()) -> Floats:
    """Return a field of a core's section: a point in world coordinates, and a list by corner only `at` some."""
    section = analysis.building.cores[_core_number(analysis, core)].section
    value = np.array(getattr(section, name))
    if name in ("centroid", "shear_centre"):
        return np.asarray(value + analysis.building.origin)
    return value[_core_corners(analysis, core, at)] if at else value


def _growth(analysis: Analysis, **arguments: Any) -> float:
    """Return the share by which the roof's sway grows from the first order to the second."""
    first = measure(analysis, "sway", order=1, **arguments)[-1]
    second = measure(analysis, "sway", order=2, **arguments)[-1]
    return float(second / first - 1)


def _period(analysis: Analysis, mode: int) -> list[float]:
    """Return the period of a mode, counted from 1, or nothing if there is no such mode."""
    return [each.period for each in analysis.modes[mode - 1 : mode]]


_RESPONSE_QUANTITIES: dict[str, Callable[..., Any]] = {
    "sway": _sway,
    "twist": lambda _, response: response.floors[:, 2],
    "weight": lambda _, response: response.reactions[:, 2].sum(),
    "reactions": _reactions,
    "bar_force": _bar_force,
    "column_moment": _column_moment,
    "wall_force": _wall_force,
    "shear_share": _shear_share,
    "bimoment": _bimoment,
    "stress": _stress,
}
_BUILDING_QUANTITIES: dict[str, Callable[..., Any]] = {
    "period": _period,
    "critical_load_factor": lambda analysis, of: _combination(analysis, of).critical_load_factor or math.nan,
    "core_property": _core_property,
    "growth": _growth,
}
