"""The quantities that reference files name, taken from an analysis in SI, storey by storey from the lowest.

Members are named by their points in plan, so that a reference does not depend on how they are numbered.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ifc2tall.common.geometry import XY, Floats
from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import FORCE_NAMES, WORLD_FORCES, Analysis, Combination, Response
from ifc2tall.model.results.bracing import CORE_FORCE_NAMES

_NEAR = 0.01  # m


def measure(analysis: Analysis, kind: str, **where: Any) -> Floats:
    """`combination` and `order` choose the response, from which that to the combination `less` is taken away."""
    if kind in _OF_BUILDING:
        return np.ravel(_OF_BUILDING[kind](analysis, **where))
    order, less = where.pop("order", 1), where.pop("less", None)

    def under(name: str) -> Floats:
        combination = _combination(analysis, name)
        response = combination.second_order if order == 2 else combination.first_order
        return np.ravel(_OF_RESPONSE[kind](analysis, response, **where)) if response else np.zeros(0)

    found = under(where.pop("combination"))
    return found - under(less) if less else found


def _combination(analysis: Analysis, name: str) -> Combination:
    return next(combination for combination in analysis.combinations if combination.name == name)


def _between(building: Building, ends: Floats, start: XY, end: XY) -> list[int]:
    """Of members with these (n, 2, 3) ends, those that run between two points in plan, lowest first."""
    found = np.flatnonzero(np.abs(ends[..., :2] + building.origin - [start, end]).max(axis=(1, 2), initial=0) < _NEAR)
    return list(found[np.argsort(ends[found, 0, 2])])


def _sway(analysis: Analysis, response: Response, at: XY, direction: XY) -> Floats:
    dx, dy = (np.subtract(at, analysis.building.origin) - [storey.centre for storey in analysis.storeys]).T
    ux, uy, rz = response.floors.T
    return np.asarray((ux - rz * dy) * direction[0] + (uy + rz * dx) * direction[1])


def _bar_force(analysis: Analysis, response: Response, start: XY, end: XY, force: str, place: str) -> Floats:
    bars = _between(analysis.building, analysis.arrays.bar_ends, start, end)
    return response.bar_forces[bars, ("start", "middle", "end").index(place), FORCE_NAMES.index(force)]


def _column_moment(analysis: Analysis, response: Response, at: XY, direction: XY) -> Floats:
    """At its foot, in the sense of a cantilever that is pushed in this direction."""
    columns = _between(analysis.building, analysis.arrays.bar_ends, at, at)
    z_axes, (my, mz) = analysis.arrays.bar_axes[columns, 2], response.bar_forces[columns, 0, 4:].T
    moments = my[:, None] * np.cross(z_axes, (0, 0, 1)) + mz[:, None] * z_axes
    return np.asarray(moments @ (-direction[1], direction[0], 0))


def _wall_force(analysis: Analysis, response: Response, start: XY, end: XY, force: str) -> Floats:
    """At the panels' feet."""
    panels = _between(analysis.building, analysis.arrays.points[analysis.arrays.panel_joints[:, 0]], start, end)
    return response.panel_forces[panels, 0, FORCE_NAMES.index(force)]


def _shear_share(analysis: Analysis, response: Response, bracing: str, direction: XY) -> Floats:
    return np.asarray(response.shares[:, [part.name for part in analysis.bracings].index(bracing), :2] @ direction)


def _core_number(analysis: Analysis, core: str) -> int:
    return [found.name for found in analysis.building.cores].index(core)


def _corners(analysis: Analysis, core: str, points: Sequence[XY]) -> list[int]:
    corners = np.add(analysis.building.cores[_core_number(analysis, core)].section.corners, analysis.building.origin)
    return [int(np.linalg.norm(corners - point, axis=1).argmin()) for point in points]


def _bimoment(analysis: Analysis, response: Response, core: str, place: str) -> Floats:
    forces = response.cores[_core_number(analysis, core)].forces
    return forces[:, ("foot", "top").index(place), CORE_FORCE_NAMES.index("bimoment")]


def _stress(analysis: Analysis, response: Response, core: str, at: Sequence[XY], levels: int) -> Floats:
    """From the base up, as Silva tabulates it: at the floors for a Vlasov bar, and at mid-storey for wall panels."""
    number = _core_number(analysis, core)
    stresses = response.cores[number].stresses[..., _corners(analysis, core, at)]
    if analysis.core_storeys[number][0].vlasov:
        return np.vstack([stresses[:1, 0], stresses[:, 1]])[:levels]
    middles = stresses.mean(axis=1)
    return np.vstack([np.array([15, -10, 3]) / 8 @ middles[:3], middles])[:levels]


def _reactions(analysis: Analysis, response: Response, at: Sequence[XY], force: str) -> Floats:
    building = analysis.building
    places = np.add([building.joints[support.joint].at[:2] for support in building.supports], building.origin)
    rows = [int(np.linalg.norm(places - point, axis=1).argmin()) for point in at]
    return response.reactions[rows, WORLD_FORCES.index(force)]


def _core_property(analysis: Analysis, core: str, name: str, at: Sequence[XY] = ()) -> Floats:
    value = np.array(getattr(analysis.building.cores[_core_number(analysis, core)].section, name))
    if name in ("centroid", "shear_centre"):
        return np.asarray(value + analysis.building.origin)
    return value[_corners(analysis, core, at)] if at else value


def _growth(analysis: Analysis, **where: Any) -> float:
    """Of the roof's sway, from the first order to the second."""
    first, second = (measure(analysis, "sway", order=order, **where)[-1] for order in (1, 2))
    return float(second / first - 1)


_OF_RESPONSE: dict[str, Callable[..., Any]] = {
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
_OF_BUILDING: dict[str, Callable[..., Any]] = {
    "period": lambda analysis, mode: [found.period for found in analysis.modes[mode - 1 : mode]],
    "critical_load_factor": lambda analysis, of: _combination(analysis, of).critical_load_factor or math.nan,
    "core_property": _core_property,
    "growth": _growth,
}
