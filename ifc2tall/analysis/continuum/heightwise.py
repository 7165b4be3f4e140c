"""What a storey's panels owe to the storeys over them, and to the ground.

Stiffnesses are (panels, storeys, 3, 3), and are changed in place. Storeys that are alike share a number in `kinds`.
"""

import numpy as np

from ifc2tall.analysis.continuum.section import inverse, positive_part
from ifc2tall.common.geometry import Floats, Ints


def bridge_openings(shear: Floats, overturning: Floats, heights: Floats, kinds: Ints) -> None:
    """A whole wall makes the piers under it overturn as one, while each bends by itself between the two floors."""
    under = np.flatnonzero(np.diff(kinds))
    own = overturning[:, under]
    overturning[:, under] += positive_part(overturning[:, under + 1] - own)
    bending = (inverse(own) - inverse(overturning[:, under])) * heights[under, None, None] ** 2 / 12
    shear[:, under] = _softened(shear[:, under], bending)


def carry_down(overturning: Floats, kinds: Ints) -> None:
    """Columns go on carrying their frames' overturning where they pass a floor without beams, or enter a wall."""
    for storey in np.flatnonzero(np.diff(kinds))[::-1].tolist():
        alike = np.flatnonzero(np.diff(kinds[: storey + 1], prepend=-1))[-1]
        overturning[:, alike : storey + 1] += positive_part(overturning[:, storey + 1] - overturning[:, storey])[
            :, None
        ]


def put_on_springs(overturning: Floats, on_rock: Floats, on_springs: Floats) -> None:
    """The last two are (panels, 3, 3): the lowest storey's own K0, without and with the give of its supports."""
    overturning[:, 0] = _softened(overturning[:, 0], inverse(on_springs) - inverse(on_rock))


def _softened(stiffness: Floats, flexibility: Floats) -> Floats:
    in_series = np.linalg.solve(np.eye(3) + stiffness @ positive_part(flexibility), stiffness)
    return positive_part(np.asarray(in_series, dtype=float))
