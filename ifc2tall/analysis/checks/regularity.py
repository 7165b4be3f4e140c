"""Checks for torsional irregularity and soft storeys."""

from collections.abc import Iterator, Sequence

import numpy as np

from ifc2tall.analysis.checks.limits import Limits
from ifc2tall.analysis.checks.storey_response import StoreyResponse, storey_heights
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.analysis.storeys.corners import max_to_mean_ratio
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.checks import Check

_MIN_DRIFT_SHARE = 0.05  # of the largest drift; a basement hardly moves, and its ratio means nothing
# The limit against the mean of three storeys is a step above that against one: 70% for 60%, and 80% for 70%.
_THREE_STOREY_SCALE = 6 / 7


def regularity_checks(
    context: AnalysisContext, responses: Sequence[StoreyResponse], limits: Limits
) -> Iterator[Check | None]:
    """Yield the two checks, under the earthquake if there is one, else under the loads for sway."""
    lateral = [response for response in responses if response.is_lateral]
    checked = [response for response in lateral if "earthquake" in response.kinds]
    if not checked:
        checked = [response for response in lateral if "service" in response.spec.checked_as]

    torsion_ratios = [(response, _torsion_ratios(context, response)) for response in checked]
    yield limits.check_by_storey("torsional_irregularity", torsion_ratios)

    above = _floors_above(context)
    stiffness_ratios = [(response, _stiffness_ratios(response.stiffness, above)) for response in checked]
    soft = limits.check_by_storey("soft_storey", stiffness_ratios)
    yield soft
    by_forces = any(response.seismic_terms and not response.main_earthquake.modal for response in checked)
    if soft and soft.remark and by_forces:
        limits.notes.warn(
            "earthquake-out-of-range",
            f'Equivalent forces hold for buildings that are regular in elevation, and storey "{soft.storey}" is soft. '
            'Set the earthquake\'s method = "spectrum".',
        )


def _torsion_ratios(context: AnalysisContext, response: StoreyResponse) -> Floats:
    """Return each storey's drift at its worse end along its shear, over the mean of both ends; NaN if still."""
    drifts = response.drift.at(context.corners)
    drift_ratios = np.linalg.norm(drifts, axis=2).max(axis=1) / storey_heights(context)
    is_moving = drift_ratios > _MIN_DRIFT_SHARE * np.fmax.reduce(drift_ratios)
    has_shear = response.shears.any(axis=1)
    return np.where(has_shear & is_moving, max_to_mean_ratio(drifts, response.shears), np.nan)


def _floors_above(context: AnalysisContext) -> Ints:
    """Return (floors + 1,): the floor that stands on each and carries most others, or −1, which leads to −1 again."""
    tree = context.checked_tree
    above = np.full(len(tree.below) + 1, -1)
    order = np.argsort(tree.carries.sum(axis=1), kind="stable")
    above[tree.below[order]] = order
    above[-1] = -1
    return above


def _stiffness_ratios(stiffness: Floats, above: Ints) -> Floats:
    """Return each storey's stiffness over that of the one above, or over the mean of the three above if worse."""
    first = above[:-1]
    second = above[first]
    third = above[second]
    upper = np.append(stiffness, np.nan)[[first, second, third]]
    against_one = stiffness / upper[0]
    against_three = _THREE_STOREY_SCALE * stiffness / upper.mean(axis=0)
    return np.asarray(np.fmin(against_one, against_three))
