"""Back-substitution for many combinations, by the few patterns of sway of which they all consist.

A pass through the factor costs in proportion to its columns. Dozens of combinations sway in much the same ways, and
each round of P-Δ hardly adds a new one, so only the patterns are passed through, each of them once.
"""

from collections.abc import Callable

import numpy as np

from tallsolver.arrays import Floats, ratio

NEGLIGIBLE = 1e-9  # of a column: what the patterns may leave of what second order adds


class Patterns:
    """A linear function of columns, which remembers its values on an orthonormal basis of the columns it has seen."""

    def __init__(self, function: Callable[[Floats], Floats]) -> None:
        self._function = function
        self._known: tuple[Floats, Floats] | None = None

    def __call__(self, columns: Floats) -> Floats:
        basis, values = self._known or (np.zeros((len(columns), 0)), None)
        left = ratio(columns, np.linalg.norm(columns, axis=0))
        directions, sizes, _ = np.linalg.svd(left - basis @ (basis.T @ left), full_matrices=False)
        new = directions[:, sizes > NEGLIGIBLE]
        if values is None or new.size:
            # Round-off leaves a direction of small size far from orthogonal to the basis.
            new = np.linalg.qr(np.hstack([basis, new]))[0][:, basis.shape[1] :]
            found = self._function(new)
            basis, values = self._known = (
                np.hstack([basis, new]),
                found if values is None else np.hstack([values, found]),
            )
        return np.asarray(values @ (basis.T @ columns))
