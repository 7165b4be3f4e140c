"""Extracts the few figures by which a result is judged at a glance: sway, weight and critical load factor."""

from collections.abc import Iterable

import numpy as np

from ifc2tall.model.results.analysis import Combination, Response


def sway(response: Response) -> float:
    """Return the largest horizontal displacement of any joint in m, so that twist counts."""
    return float(np.hypot(response.joints[:, 0], response.joints[:, 1]).max())


def largest_sway(combination: Combination) -> float:
    """Return the largest sway of any joint in m: in second order where there is one, and with any spectrum."""
    response = combination.second_order or combination.first_order
    displacements = np.abs(response.joints[:, :2])
    if combination.spectral:
        displacements += combination.spectral.joints[:, :2]
    return float(np.hypot(displacements[:, 0], displacements[:, 1]).max())


def vertical_load(response: Response) -> float:
    """Return the sum of the vertical reactions, in N."""
    return float(response.reactions[:, 2].sum())


def lowest_critical_load_factor(combinations: Iterable[Combination]) -> tuple[float, str] | None:
    """Return the lowest critical load factor and the first combination that has it, or None if none has one."""
    candidates = []
    for combination in combinations:
        if combination.critical_load_factor is not None:
            candidates.append((combination.critical_load_factor, combination.name))
    # Compared to six digits, so that round-off does not choose among equal ones.
    return min(candidates, key=lambda candidate: float(f"{candidate[0]:.6g}"), default=None)
