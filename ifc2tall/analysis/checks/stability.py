"""Checks how near the building is to buckling: γz, α, the storeys' Q and θ, and the critical load factor."""

from collections.abc import Iterator, Sequence

import numpy as np

from ifc2tall.analysis.checks.limits import Limits
from ifc2tall.analysis.checks.storey_response import StoreyResponse
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.codes.nbr6118 import stability as nbr
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import COLUMNS
from ifc2tall.model.results.checks import Check

_MEASURES = ("gamma_z", "alpha", "stability_index")


def stability_checks(
    context: AnalysisContext, responses: Sequence[StoreyResponse], limits: Limits
) -> Iterator[Check | None]:
    """Yield the measures of second-order effects that the code uses or the job limits, then θ and the critical load.

    None stands for a check that does not apply.
    """
    ultimate = [response for response in responses if "ultimate" in response.spec.checked_as]
    service = [response for response in responses if "service" in response.spec.checked_as]
    non_seismic = [response for response in ultimate if not response.seismic_terms]
    swaying = [response for response in non_seismic if response.is_lateral and response.vertical.any()]
    measures = set(limits.family.stability if limits.family else _MEASURES)
    measures.update(name for name in _MEASURES if limits.is_set(name))
    storey_count = len(np.unique(context.arrays.elevations.round(1)))
    if "gamma_z" in measures:
        yield _check_gamma_z(swaying, storey_count, limits)
    if "alpha" in measures:
        yield _check_alpha(context, service, storey_count, limits)
    if "stability_index" in measures:
        yield limits.check_by_storey("stability_index", [(response, response.stability_index) for response in swaying])

    seismic = [response for response in responses if response.seismic_terms and response.vertical.any()]
    if seismic:
        theta_limits = [response.main_earthquake.load.theta_limit for response in seismic]
        strictest = min(theta_limits, key=lambda limit: limit.value)
        thetas = [(response, response.theta) for response in seismic]
        yield limits.check_by_storey("theta", thetas, limits.limit_for("theta", strictest))

    load_factors = []
    for response in ultimate:
        factor = response.solved.combination.critical_load_factor
        if factor is not None:
            load_factors.append((response, factor))
    yield limits.check_overall("critical_load_factor", load_factors)


def _check_gamma_z(responses: list[StoreyResponse], storey_count: int, limits: Limits) -> Check | None:
    """Check γz of NBR 6118, and warn where it does not hold."""
    if storey_count < nbr.MIN_STOREYS_FOR_GAMMA_Z:
        if limits.family:
            limits.notes.warn(
                "gamma-z-out-of-range",
                f"γz holds from {nbr.MIN_STOREYS_FOR_GAMMA_Z} storeys, and the building has {storey_count}, "
                "so it is not checked.",
            )
        return None
    values = []
    unbounded = []
    for response in responses:
        if "imperfection" in response.kinds and "wind" not in response.kinds:
            continue  # beside an imperfection alone, the sway under gravity would swamp it
        value = response.solved.combination.gamma_z
        if value is None:
            unbounded.append(response.name)
        elif value:
            values.append((response, value))
    if unbounded and limits.family:
        limits.notes.warn(
            "gamma-z-out-of-range",
            f"γz holds while ΔM is less than M1, which it is not in {list_names(unbounded)}, so these are not checked. "
            "The building leans under its weight, or is near buckling: go by Q and the critical load factor.",
        )
    return limits.check_overall("gamma_z", values)


def _check_alpha(
    context: AnalysisContext, responses: list[StoreyResponse], storey_count: int, limits: Limits
) -> Check | None:
    """Check the instability parameter α = H·√(N/EI) of NBR 6118.

    EI is that of the uniform cantilever whose top sways as the highest floor does, under the same forces.
    """
    heights = context.arrays.elevations - context.arrays.base
    values = []
    for response in responses:
        if not (response.is_lateral and response.characteristic_weight > 0):
            continue
        height = float(heights[-1])
        influence = heights**2 * (3 * height - heights) / 6
        cantilever_sway = influence @ response.lateral[:, :2]  # for EI = 1
        projection = float(cantilever_sway @ response.sway.at_centres[-1, :2])
        if projection > 0:
            rigidity = float(cantilever_sway @ cantilever_sway) / projection
            values.append((response, nbr.alpha(height, response.characteristic_weight, rigidity)))
    building = context.arrays.building
    has_frames = any(bar.role in COLUMNS for bar in building.bars)
    limit = nbr.alpha_limit(storey_count, walls=bool(building.panels), frames=has_frames)
    return limits.check_overall("alpha", values, limits.limit_for("alpha", limit))
