"""Corrections to a storey's panel stiffnesses for the storeys above it, and for the foundation below.

The shear stiffness s and the overturning stiffness K0 are (panels, storeys, 3, 3), and are changed in place. Identical
storeys share a number in the (storeys,) `storey_types`.
"""

import numpy as np

from ifc2tall.analysis.continuum.section import positive_part, pseudo_inverse
from ifc2tall.common.geometry import Floats, Ints


def bridge_openings(shear: Floats, overturning: Floats, heights: Floats, storey_types: Ints) -> None:
    """Let the piers under a solid wall overturn as one, while each bends by itself between the two floors."""
    under_change = np.flatnonzero(np.diff(storey_types))
    of_piers = overturning[:, under_change]
    overturning[:, under_change] += positive_part(overturning[:, under_change + 1] - of_piers)
    flexibility_removed = pseudo_inverse(of_piers) - pseudo_inverse(overturning[:, under_change])
    pier_bending = flexibility_removed * heights[under_change, None, None] ** 2 / 12
    shear[:, under_change] = _in_series(shear[:, under_change], pier_bending)


def carry_overturning_down(overturning: Floats, storey_types: Ints) -> None:
    """Let columns go on carrying their frames' overturning where they pass a floor without beams, or enter a wall."""
    for storey in np.flatnonzero(np.diff(storey_types))[::-1].tolist():
        run_starts = np.flatnonzero(np.diff(storey_types[: storey + 1], prepend=-1))
        identical_storeys = slice(run_starts[-1], storey + 1)
        shortfall = positive_part(overturning[:, storey + 1] - overturning[:, storey])
        overturning[:, identical_storeys] += shortfall[:, None]


def add_foundation_flexibility(overturning: Floats, on_rigid_supports: Floats, on_springs: Floats) -> None:
    """Soften the lowest storey's K0 by the difference between its (panels, 3, 3) values without and with springs."""
    flexibility = pseudo_inverse(on_springs) - pseudo_inverse(on_rigid_supports)
    overturning[:, 0] = _in_series(overturning[:, 0], flexibility)


def _in_series(stiffness: Floats, flexibility: Floats) -> Floats:
    """Return (K⁻¹ + F)⁻¹, in a form that allows a singular K."""
    softened = np.linalg.solve(np.eye(3) + stiffness @ positive_part(flexibility), stiffness)
    return positive_part(np.asarray(softened, dtype=float))
