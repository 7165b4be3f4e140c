"""Checks for tension on the foundations. Walls that touch stand on one foundation."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifc2tall.analysis.checks.limits import Limits, worst_index
from ifc2tall.analysis.checks.storey_response import StoreyResponse
from ifc2tall.analysis.job_check import generates_combinations
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.analysis.storeys.joint_floors import foundation_labels
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.analysis import Response
from ifc2tall.model.results.checks import Check

_ROUND_OFF = 1e-6  # of the whole weight
_MIN_FOUNDATION_WIDTH_M = 0.5  # across less, walls lie in one plane
_MIN_REPORTED_TENSION_N = 1e3  # at a wall's end


@dataclass(frozen=True, slots=True, eq=False)
class _Overturning:
    """The foundation of some walls as it turns about each of its edges, held down at the far side."""

    foundation: int
    supports: Ints
    levers: Floats  # (edges, supports, 3): from the reactions fz, mx and my to the force at the far side


def uplift_checks(
    context: AnalysisContext, responses: Sequence[StoreyResponse], limits: Limits
) -> Iterator[Check | None]:
    """Yield the check of the greatest tension on a foundation, in the ultimate combinations with permanent load.

    Under a code's combinations, the force that keeps the walls of one foundation from overturning counts too.
    """
    ultimate = [response for response in responses if "ultimate" in response.spec.checked_as]
    checked = [response for response in ultimate if "permanent" in response.kinds]
    if not checked:
        return
    arrays = context.arrays
    points = arrays.points[arrays.supports, :2]
    _, foundations = np.unique(foundation_labels(arrays), return_inverse=True)
    overturnings = list(_overturnings(points, foundations)) if generates_combinations(context.job) else []
    # The foundation to which each force of `compressions` belongs.
    owners = np.unique(foundations).tolist()
    for overturning in overturnings:
        owners += [overturning.foundation] * len(overturning.levers)

    def compressions(response: Response) -> Floats:
        """Return the vertical force on each foundation, then that at the far side for each way of overturning."""
        forces = [np.asarray(np.bincount(foundations, response.reactions[:, 2]), dtype=float)]
        for overturning in overturnings:
            forces.append(np.tensordot(overturning.levers, response.reactions[overturning.supports, 2:5]))
        return np.concatenate(forces)

    tensions = np.array([_tension(response, compressions) for response in checked])
    number, column = divmod(worst_index("uplift", tensions), tensions.shape[1])
    governing = checked[number]
    tension = float(tensions[number, column])
    weight = abs(governing.final.reactions[:, 2].sum())
    if tension <= _ROUND_OFF * weight:
        tension = 0.0
    check = limits.judge("uplift", tension, limits.limit_for("uplift"), governing)

    remark = ""
    if check.value:
        x, y = points[foundations == owners[column]].mean(axis=0) + arrays.building.origin
        what = "the walls overturn " if column > foundations.max() else ""
        remark = f"{what}at x = {x:.1f} m, y = {y:.1f} m"
        if check.remark:
            remark += f"; {check.remark}"
    else:
        at_wall_end = max(_tension(response, _vertical_reactions).max() for response in checked)
        if at_wall_end > _MIN_REPORTED_TENSION_N:
            remark = f"none on a whole wall or core, but {check.format_value(at_wall_end)} at a wall's end"
    yield replace(check, remark=remark, combinations=tuple(response.name for response in checked))


def _overturnings(points: Floats, foundations: Ints) -> Iterator[_Overturning]:
    """Yield the levers of each foundation with several supports. It is taken to reach no further than their hull."""
    for foundation in np.flatnonzero(np.bincount(foundations) > 1).tolist():
        supports = np.flatnonzero(foundations == foundation)
        hull = shapely.convex_hull(shapely.multipoints(points[supports]))
        sides = np.diff(shapely.get_coordinates(hull), axis=0)
        sides /= np.linalg.norm(sides, axis=1, keepdims=True)
        normals = sides[:, ::-1] * (1, -1)
        # Along the sides too, for a plane wall turns about its ends.
        directions = np.vstack([sides, normals, -sides, -normals])
        offsets = directions @ points[supports].T
        offsets -= offsets.min(axis=1, keepdims=True)
        dx, dy = directions.T[..., None]
        arms = np.stack(np.broadcast_arrays(offsets, dy, -dx), axis=2)
        widths = offsets.max(axis=1)
        is_wide = widths >= _MIN_FOUNDATION_WIDTH_M
        yield _Overturning(foundation, supports, arms[is_wide] / widths[is_wide, None, None])


def _vertical_reactions(response: Response) -> Floats:
    """Return the compression on each support."""
    return response.reactions[:, 2]


def _tension(response: StoreyResponse, compression: Callable[[Response], Floats]) -> Floats:
    """Return the opposite of a `compression` that is linear in the response, with any spectrum at its worst."""
    tension = -compression(response.final)
    for factor, seismic, _ in response.seismic_terms:
        if seismic.modal:
            tension += abs(factor) * response.amplifiers.max(initial=1.0) * seismic.modal.peak(compression)
    return tension
