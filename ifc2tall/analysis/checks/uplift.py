"""Tension on the foundations. Walls that touch stand on one."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ifc2tall.analysis.checks.limits import Limits, worst
from ifc2tall.analysis.checks.storey_response import StoreyResponse
from ifc2tall.analysis.job_check import generates_combinations
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.analysis.storeys.carriers import foundations
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.analysis import Response
from ifc2tall.model.results.checks import Check

_ROUND_OFF = 1e-6  # of the whole weight
_NARROWEST = 0.5  # m; across less, walls lie in one plane


@dataclass(frozen=True, slots=True, eq=False)
class _Tipping:
    """The foundation of some walls as it turns about each of its edges, held down at the far side."""

    group: int
    supports: Ints
    levers: Floats  # (edges, supports, 3): from the reactions fz, mx and my to the force at the far side


def uplift_checks(setup: AnalysisContext, pushes: Sequence[StoreyResponse], limits: Limits) -> Iterator[Check | None]:
    chosen = [push for push in pushes if "ultimate" in push.planned.checked_as and push.kinds & {"permanent"}]
    if not chosen:
        return
    places = setup.layout.points[setup.layout.supports, :2]
    groups = np.unique(foundations(setup.layout), return_inverse=True)[1]
    tippings = list(_tippings(places, groups)) if generates_combinations(setup.job) else []
    owners = np.concatenate([np.unique(groups), *(np.full(len(each.levers), each.group) for each in tippings)])

    def on_foundations(response: Response) -> Floats:
        far_sides = (np.tensordot(each.levers, response.reactions[each.supports, 2:5]) for each in tippings)
        return np.concatenate([np.bincount(groups, response.reactions[:, 2]), *far_sides])

    tensions = np.array([_tension(push, on_foundations) for push in chosen])
    number, column = divmod(worst("uplift", tensions), tensions.shape[1])
    value = float(tensions[number, column])
    value *= value > _ROUND_OFF * abs(chosen[number].response.reactions[:, 2].sum())
    check = limits.judged("uplift", max(0.0, value), limits.of("uplift"), chosen[number])
    if check.value:
        x, y = places[groups == owners[column]].mean(axis=0) + setup.layout.building.origin
        what = "the walls overturn " if column > groups.max() else ""
        remark = "; ".join(filter(None, (f"{what}at x = {x:.1f} m, y = {y:.1f} m", check.remark)))
    else:
        edge = max(_tension(push, lambda response: response.reactions[:, 2]).max() for push in chosen)
        remark = f"none on a whole wall or core, but {check.shown(edge)} at a wall's end" if edge > 1e3 else ""
    yield replace(check, remark=remark, combinations=tuple(push.name for push in chosen))


def _tippings(places: Floats, groups: Ints) -> Iterator[_Tipping]:
    """A foundation is taken to reach no further than the hull of its walls."""
    for group in np.flatnonzero(np.bincount(groups) > 1).tolist():
        supports = np.flatnonzero(groups == group)
        ring = shapely.get_coordinates(shapely.convex_hull(shapely.multipoints(places[supports])))
        sides = np.diff(ring, axis=0)
        sides /= np.linalg.norm(sides, axis=1, keepdims=True)
        # Along the sides too, for a plane wall turns about its ends.
        ways = np.vstack([sides, sides[:, ::-1] * (1, -1)])
        ways = np.vstack([ways, -ways])
        offsets = ways @ places[supports].T
        offsets -= offsets.min(axis=1, keepdims=True)
        arms = np.stack(np.broadcast_arrays(offsets, ways[:, 1:], -ways[:, :1]), axis=2)
        wide = (widths := offsets.max(axis=1)) >= _NARROWEST
        yield _Tipping(group, supports, arms[wide] / widths[wide, None, None])


def _tension(push: StoreyResponse, compression: Callable[[Response], Floats]) -> Floats:
    tension = -compression(push.response)
    for factor, quake, _ in push.quakes:
        if quake.modal:
            tension += abs(factor) * push.amplifiers.max(initial=1.0) * quake.modal.of(compression)
    return tension
