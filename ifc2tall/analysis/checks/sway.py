"""Top sway and storey drift, at the worst corner of each floor."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifc2tall.analysis.checks.limits import Limits
from ifc2tall.analysis.checks.storey_response import StoreyResponse, storey_heights
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.analysis.storeys.corners import at_corners
from ifc2tall.common.geometry import Floats
from ifc2tall.common.wording import list_names
from ifc2tall.model.results import key_figures
from ifc2tall.model.results.checks import Check

_TOWER = 0.5  # a top floor lower than this share of the highest is a podium's or a mezzanine
_HALL = 2 / 3  # where the floors end below this share of the height, the joints are checked instead


def sway_checks(setup: AnalysisContext, pushes: Sequence[StoreyResponse], limits: Limits) -> Iterator[Check | None]:
    service = [push for push in pushes if "service" in push.planned.checked_as and "earthquake" not in push.kinds]
    service = [push for push in service if push.is_lateral or "wind" in push.kinds]
    motions = [(push, checked_motion(push)) for push in service]
    if any(push.wind_only for push in service):
        limits.notes.assume("The sway and drift that are checked are those that the wind adds to any under gravity.")
    if motions:
        yield _told_if_factored(_top_sway(setup, motions, limits), service)
    heights = storey_heights(setup)
    drifts = [(push, _at_worst(setup, setup.storey_drifts.of(motion)[0]) / heights) for push, motion in motions]
    yield _told_if_factored(limits.by_storey("storey_drift", drifts), service)
    if plain := [push.name for push in pushes if "earthquake" in push.kinds and not push.quakes]:
        limits.notes.warn(
            "earthquake-drift-unchecked",
            f"The drift is not checked in {list_names(plain)}, since the behaviour factor of an earthquake that is given as "
            "forces is unknown. Multiply the results' drifts by yours, or use the table [earthquake].",
        )
    if shaken := [push for push in pushes if push.quakes]:
        limit = min((push.quakes[0][1].load.drift_limit for push in shaken), key=lambda limit: limit.value)
        drifts = [(push, _earthquake_drifts(setup, push) / heights) for push in shaken]
        yield limits.by_storey("earthquake_drift", drifts, limits.of("earthquake_drift", limit))


def checked_motion(push: StoreyResponse) -> Floats:
    """(floors, 3)."""
    if not push.wind_only:
        return push.response.floors
    return push.response.floors - push.solved.combination.first_order.floors + push.sway


def top_floors(setup: AnalysisContext) -> Floats:
    """(floors,): the height of each tower's top above the ground, and NaN for the other floors."""
    heights = setup.layout.elevations - _ground(setup)
    tops = ~np.isin(np.arange(len(heights)), setup.stack.below) & (heights >= _TOWER * heights.max(initial=0))
    return np.where(tops & (heights > 0), heights, np.nan)


def _ground(setup: AnalysisContext) -> float:
    """The height of a basement must not loosen the limit on sway."""
    wind, base = setup.job.wind, setup.layout.base
    return base if wind is None or wind.ground_level is None else max(wind.ground_level, base)


def _told_if_factored(check: Check | None, pushes: Sequence[StoreyResponse]) -> Check | None:
    """Nothing says that a given combination is for service, and its factors suggest that it is not."""
    planned = next((push.planned for push in pushes if check and push.name == check.combination), None)
    if check and planned and planned.state is None and max(map(abs, planned.factors.values())) > 1:
        return replace(check, remark="this is under factored loads; name the combinations for sway in [checks] service")
    return check


def _top_sway(setup: AnalysisContext, motions: list[tuple[StoreyResponse, Floats]], limits: Limits) -> Check | None:
    layout, limit, tops = setup.layout, limits.of("top_sway"), top_floors(setup)
    height = float(layout.points[:, 2].max() - _ground(setup))
    if not np.any(tops >= _HALL * height):
        sways = [(push, key_figures.sway(push.response)) for push, _ in motions] if height > 0 else []
        return limits.overall("top_sway", sways, replace(limit, value=limit.value * height))
    table = np.array([_at_worst(setup, motion) for _, motion in motions])
    check = limits.by_storey("top_sway", [(push, row / tops) for (push, _), row in zip(motions, table, strict=True)])
    assert check is not None
    height = float(tops[check.by_storey.index(max(filter(None, check.by_storey), default=0.0))])
    return replace(
        check, value=check.value * height, limit=check.limit * height, by_storey=tuple(table.max(axis=0).tolist())
    )


def _at_worst(setup: AnalysisContext, motion: Floats) -> Floats:
    return np.asarray(np.linalg.norm(at_corners(motion, setup.corners), axis=2).max(axis=1))


def _earthquake_drifts(setup: AnalysisContext, push: StoreyResponse) -> Floats:
    """(floors,): the design drift. The directions add up along the earthquake's own axes."""
    largest, leading, _ = push.quakes[0]
    axes = np.array([leading.along, (-leading.along[1], leading.along[0])]).T

    def along_axes(motion: Floats) -> Floats:
        return np.asarray(at_corners(setup.storey_drifts.of(motion)[0], setup.corners) @ axes)

    static, unsigned = np.zeros_like(push.lateral), np.zeros_like(setup.corners)
    for factor, quake, case in push.quakes:
        share = factor / abs(largest) * quake.drift_scale * quake.load.drift_factor
        if quake.modal:
            unsigned += abs(share) * quake.modal.of(lambda response: along_axes(response.floors))
        else:
            static += share * case.on_floors
            static[:, :2] += share * setup.carriers.gather(case.on_joints[:, :2].T).T
    total = np.abs(along_axes(push.solved.factored.solution.floor_displacements(static))) + unsigned
    return np.asarray(np.linalg.norm(total, axis=2).max(axis=1) * push.amplifiers)
