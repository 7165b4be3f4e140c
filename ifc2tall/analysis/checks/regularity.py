"""Torsional irregularity and soft storeys."""

from collections.abc import Iterator, Sequence

import numpy as np

from ifc2tall.analysis.checks.limits import Limits
from ifc2tall.analysis.checks.storey_response import StoreyResponse, storey_heights
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.analysis.storeys.corners import at_corners, over_mean
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.results.checks import Check

_STILL = 0.05  # of the largest drift; a basement's ratio means nothing
# The limit against the mean of three storeys is a step above that against one: 70% for 60%, and 80% for 70%.
_AGAINST_THREE = 6 / 7


def regularity_checks(
    setup: AnalysisContext, pushes: Sequence[StoreyResponse], limits: Limits
) -> Iterator[Check | None]:
    """Under the earthquake if there is one, else under the loads for sway."""
    lateral = [push for push in pushes if push.is_lateral]
    shaken = [push for push in lateral if "earthquake" in push.kinds]
    chosen = shaken or [push for push in lateral if "service" in push.planned.checked_as]
    above = _floors_above(setup)
    yield limits.by_storey("torsional_irregularity", [(push, _twisting(setup, push)) for push in chosen])
    soft = limits.by_storey("soft_storey", [(push, _softness(push.stiffness, above)) for push in chosen])
    yield soft
    if soft and soft.remark and any(push.quakes and not push.quakes[0][1].modal for push in chosen):
        limits.notes.warn(
            "earthquake-out-of-range",
            f'Equivalent forces hold for buildings that are regular in elevation, and storey "{soft.storey}" is soft. '
            'Set the earthquake\'s method = "spectrum".',
        )


def _twisting(setup: AnalysisContext, push: StoreyResponse) -> Floats:
    """(floors,): the drift of the worse end along the storey's shear, over the mean of the two ends."""
    corners = at_corners(push.drifts, setup.corners)
    sizes = np.linalg.norm(corners, axis=2).max(axis=1) / storey_heights(setup)
    real = push.shears.any(axis=1) & (sizes > _STILL * np.fmax.reduce(sizes))
    return np.where(real, over_mean(corners, push.shears), np.nan)


def _floors_above(setup: AnalysisContext) -> Ints:
    """(floors + 1,): the floor that stands on each and carries most others, or −1; the last entry is for that −1."""
    stack = setup.storeys
    above = np.full(len(stack.below) + 1, -1)
    order = np.argsort(stack.carries.sum(axis=1), kind="stable")
    above[stack.below[order]] = order
    above[-1] = -1
    return above


def _softness(stiffness: Floats, above: Ints) -> Floats:
    """(floors,): each storey's stiffness over that of the one above, or over the mean of the three above."""
    first = above[:-1]
    upper = np.append(stiffness, np.nan)[[first, above[first], above[above[first]]]]
    return np.asarray(np.fmin(stiffness / upper[0], _AGAINST_THREE * stiffness / upper.mean(axis=0)))
