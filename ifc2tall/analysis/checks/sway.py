"""Checks the top sway and the storey drift, at the worst corner of each floor."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ifc2tall.analysis.checks.limits import Limits
from ifc2tall.analysis.checks.storey_response import StoreyResponse, storey_heights
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.common.geometry import Floats
from ifc2tall.common.wording import list_names
from ifc2tall.model.floor_motion import FloorMotion
from ifc2tall.model.results import key_figures
from ifc2tall.model.results.checks import Check

_MIN_TOWER_HEIGHT_SHARE = 0.5  # a top floor lower than this share of the highest is a podium's or a mezzanine
_MIN_FLOORED_HEIGHT_SHARE = 2 / 3  # where the floors end lower, as in a hall, the joints are checked instead


def sway_checks(
    context: AnalysisContext, responses: Sequence[StoreyResponse], limits: Limits
) -> Iterator[Check | None]:
    """Yield the checks of top sway and storey drift in service, and of drift under an earthquake."""
    service = [response for response in responses if _is_checked_for_sway(response)]
    motions = [(response, checked_motion(response)) for response in service]
    if any(response.wind_only for response in service):
        limits.notes.assume("The sway and drift that are checked are those that the wind adds to any under gravity.")
    if motions:
        yield _remark_if_factored(_check_top_sway(context, motions, limits), service)

    heights = storey_heights(context)
    drift_ratios = []
    for response, motion in motions:
        drift = motion.relative_to(context.checked_tree.below)
        drift_ratios.append((response, _largest_at_corners(context, drift) / heights))
    yield _remark_if_factored(limits.check_by_storey("storey_drift", drift_ratios), service)
    yield _check_earthquake_drift(context, responses, limits)


def checked_motion(response: StoreyResponse) -> FloorMotion:
    """Return the motion that is held against the limits: all of it, or all but the first-order sway under gravity."""
    context = response.context
    total = context.floor_motion(response.final.floors)
    if not response.wind_only:
        return total
    first_order = context.floor_motion(response.solved.combination.first_order.floors)
    return total - first_order + response.sway


def tower_heights(context: AnalysisContext) -> Floats:
    """Return (floors,): the height of each tower's top floor above the ground in m, and NaN for the other floors."""
    heights = context.arrays.elevations - _ground_level(context)
    is_top = ~np.isin(np.arange(len(heights)), context.tree.below)
    is_high = heights >= _MIN_TOWER_HEIGHT_SHARE * heights.max(initial=0)
    return np.where(is_top & is_high & (heights > 0), heights, np.nan)


def _is_checked_for_sway(response: StoreyResponse) -> bool:
    """Return whether a combination is one for service, with a lateral load that is no earthquake."""
    if "service" not in response.spec.checked_as or "earthquake" in response.kinds:
        return False
    return response.is_lateral or "wind" in response.kinds


def _ground_level(context: AnalysisContext) -> float:
    """Return the level from which heights count. That of a basement must not loosen the limit on sway."""
    wind = context.job.wind
    if wind is None or wind.ground_level is None:
        return max(context.arrays.ground_level, context.arrays.base)
    return max(wind.ground_level, context.arrays.base)


def _remark_if_factored(check: Check | None, responses: Sequence[StoreyResponse]) -> Check | None:
    """Add a remark if nothing says that the governing combination is for service, and a factor above 1 suggests not."""
    if check is None:
        return None
    spec = next(response.spec for response in responses if response.name == check.combination)
    if spec.state is None and max(map(abs, spec.factors.values())) > 1:
        return replace(check, remark="this is under factored loads; name the combinations for sway in [checks] service")
    return check


def _check_top_sway(
    context: AnalysisContext, motions: list[tuple[StoreyResponse, FloorMotion]], limits: Limits
) -> Check | None:
    """Check the sway of the tower that sways most for its height, or that of any joint in a hall. The check is in m."""
    limit = limits.limit_for("top_sway")
    tops = tower_heights(context)
    height = float(context.arrays.points[:, 2].max() - _ground_level(context))
    if not np.any(tops >= _MIN_FLOORED_HEIGHT_SHARE * height):
        if height <= 0:
            return None
        joint_sways = [(response, key_figures.sway(response.final)) for response, _ in motions]
        return limits.check_overall("top_sway", joint_sways, replace(limit, value=limit.value * height))

    sways = np.array([_largest_at_corners(context, motion) for _, motion in motions])
    ratios = [(response, row / tops) for (response, _), row in zip(motions, sways, strict=True)]
    check = limits.check_by_storey("top_sway", ratios)
    assert check is not None
    worst_ratio = max(filter(None, check.by_storey), default=0.0)
    height = float(tops[check.by_storey.index(worst_ratio)])
    envelope = tuple(sways.max(axis=0).tolist())
    return replace(check, value=check.value * height, limit=check.limit * height, by_storey=envelope)


def _largest_at_corners(context: AnalysisContext, motion: FloorMotion) -> Floats:
    """Return how far the worst corner of each floor moves, in m."""
    return np.asarray(np.linalg.norm(motion.at(context.corners), axis=2).max(axis=1))


def _check_earthquake_drift(
    context: AnalysisContext, responses: Sequence[StoreyResponse], limits: Limits
) -> Check | None:
    """Check the design drift under a standard's earthquake, and warn that it is unknown for one given as forces."""
    earthquakes = [response for response in responses if "earthquake" in response.kinds]
    unchecked = [response.name for response in earthquakes if not response.seismic_terms]
    if unchecked:
        limits.notes.warn(
            "earthquake-drift-unchecked",
            f"The drift is not checked in {list_names(unchecked)}, since the behaviour factor of an earthquake that is "
            "given as forces is unknown. Multiply the results' drifts by yours, or use the table [earthquake].",
        )
    seismic = [response for response in responses if response.seismic_terms]
    if not seismic:
        return None
    drift_limits = [response.main_earthquake.load.drift_limit for response in seismic]
    strictest = min(drift_limits, key=lambda limit: limit.value)
    heights = storey_heights(context)
    ratios = [(response, _earthquake_drifts(context, response) / heights) for response in seismic]
    return limits.check_by_storey("earthquake_drift", ratios, limits.limit_for("earthquake_drift", strictest))


def _earthquake_drifts(context: AnalysisContext, response: StoreyResponse) -> Floats:
    """Return each storey's design drift at its worst corner, in m. The terms add up along the earthquake's own axes."""
    largest_factor = abs(response.seismic_terms[0].factor)
    cos, sin = response.main_earthquake.along
    axes = np.array([(cos, sin), (-sin, cos)]).T

    def corner_drifts(motion: FloorMotion) -> Floats:
        drift = motion.relative_to(context.checked_tree.below)
        return np.asarray(drift.at(context.corners) @ axes)

    static_forces = np.zeros_like(response.lateral)
    spectral_drifts = np.zeros_like(context.corners)
    for factor, seismic, case in response.seismic_terms:
        scale = factor / largest_factor * seismic.drift_scale * seismic.load.drift_factor
        if seismic.modal:
            peaks = seismic.modal.peak(lambda mode: corner_drifts(context.floor_motion(mode.floors)))
            spectral_drifts += abs(scale) * peaks
        else:
            static_forces += scale * case.on_floors
            from_joints = context.joint_floor_map.gather(case.on_joints[:, :2].T).T
            static_forces[:, :2] += scale * from_joints
    static_drifts = corner_drifts(response.solved.factorized.floor_motion(static_forces))
    total = np.abs(static_drifts) + spectral_drifts
    return np.asarray(np.linalg.norm(total, axis=2).max(axis=1) * response.amplifiers)
