"""The few figures by which a result is judged at a glance."""

from collections.abc import Iterable

import numpy as np

from ifc2tall.model.results.analysis import Combination, Response


def sway(response: Response) -> float:
    """The largest horizontal movement of any joint, so that twist counts."""
    return float(np.hypot(response.joints[:, 0], response.joints[:, 1]).max())


def largest_sway(combination: Combination) -> float:
    """In second order where there is one, and with any spectrum."""
    moves = np.abs((combination.second_order or combination.first_order).joints[:, :2])
    if combination.spectral:
        moves += combination.spectral.joints[:, :2]
    return float(np.hypot(moves[:, 0], moves[:, 1]).max())


def vertical_load(response: Response) -> float:
    return float(response.reactions[:, 2].sum())


def critical(combinations: Iterable[Combination]) -> tuple[float, str] | None:
    """The lowest critical load factor, and the first combination that has it."""
    found = [(c.critical_load_factor, c.name) for c in combinations if c.critical_load_factor is not None]
    return min(found, key=lambda pair: float(f"{pair[0]:.6g}"), default=None)
