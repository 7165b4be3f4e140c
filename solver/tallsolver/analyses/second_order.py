"""Second order and critical loads, for many combinations at once."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from tallsolver.arrays import Floats, Ints, Sparse, norm
from tallsolver.diagnosis import locate
from tallsolver.dofs import IN_PLAN
from tallsolver.elements.bar_p_small_delta import Curvature
from tallsolver.errors import BucklingError, Place
from tallsolver.linalg.krylov import conjugate_gradients, greatest_eigenvalues
from tallsolver.linalg.reduced_basis import LowRankColumns, ReducedBasis
from tallsolver.linalg.whitened_operator import WhitenedOperator
from tallsolver.results import Buckling
from tallsolver.system.assembly import Assembly
from tallsolver.system.elastic import MANY, ElasticStiffness

AT_CRITICAL = 1 - 1e-9
MOST_ROUNDS = 200
FEW = 8  # combinations, among which a search for common patterns would not pay


@dataclass(frozen=True, eq=False)
class Shape:
    """A buckled shape."""

    factor: float
    displacements: Floats
    slopes: Floats


class SecondOrder:
    """P-Δ, and with `curvature` P-δ too. Compressions are (struts, combinations)."""

    def __init__(
        self, assembly: Assembly, stiffness: ElasticStiffness, drifts: Sparse, curvature: Curvature | None
    ) -> None:
        self._assembly, self._stiffness, self.curvature = assembly, stiffness, curvature
        self.drift_count = drifts.shape[0]
        self._struts = np.tile(np.arange(self.drift_count // 2), 2)
        self.rows, bows = drifts, None
        if curvature is not None:
            self._struts = np.concatenate([self._struts, curvature.struts])
            self.rows = csr_array(vstack([drifts, curvature.from_ends @ stiffness.deformation], format="csr"))
            padding = csr_array((self.drift_count, curvature.from_inside.shape[1]))
            bows = csr_array(vstack([padding, curvature.from_inside], format="csr"))
        self._softening = WhitenedOperator(stiffness.factor, self.rows, bows)
        self._tension = csr_array(assembly.tension @ stiffness.basic_forces)

    def _on_slopes(self, compression: Floats) -> Floats:
        spread = compression.take(self._struts, axis=0)
        if self.curvature is not None:
            own = spread[self.drift_count :]
            np.maximum(own, self.curvature.least_compression[:, None], out=own)
        return spread

    def shapes(self, compression: Floats) -> list[Shape | None]:
        """The lowest buckled shape under each column, or None if no factor on it buckles the structure."""
        softening, found = self._softening, list[Shape | None]([None] * compression.shape[1])
        pressed = np.flatnonzero((compression > 0).any(axis=0) & (softening.size > 0))
        width = max(1, 1_000_000 // max(softening.size, 1))  # bounds the memory of the iteration
        for first in range(0, len(pressed), width):
            columns = pressed[first : first + width]
            operator = softening.under(self._on_slopes(compression[:, columns]))
            values, vectors = greatest_eigenvalues(operator, softening.size, len(columns))
            assert vectors is not None
            displacements = self._assembly.unknowns.transform @ softening.unknowns(vectors)
            for column, value, shape, slopes in zip(
                columns, values, displacements.T, softening.slopes(vectors).T, strict=True
            ):
                found[column] = Shape(float(1 / value), shape, slopes) if value > 0 else None
        return found

    def buckling(self, shape: Shape) -> Buckling:
        """The shape, scaled so that the largest movement of a joint, or of a bar from its chord, is 1."""
        nodes = self._assembly.nodes
        values = shape.displacements.reshape(-1, 6)
        moves = values[: nodes.joints, :3]
        largest = max(norm(moves[:, :2]).max(), np.abs(moves[:, 2]).max(), self._largest_bow(shape)[0])
        values = values / np.copysign(largest or 1.0, moves.ravel()[np.abs(moves).argmax()])
        return Buckling(shape.factor, values[nodes.floors][:, IN_PLAN], values[: nodes.joints])

    def _largest_bow(self, shape: Shape) -> tuple[float, int, int]:
        if self.curvature is None or not len(self.curvature.struts):
            return 0.0, 0, 0
        bars, planes, sizes = self.curvature.bows(shape.slopes[self.drift_count :])
        return float(sizes.max()), int(bars[sizes.argmax()]), int(planes[sizes.argmax()])

    def refusal(self, combination: int, shape: Shape) -> BucklingError:
        assembly = self._assembly
        size, bar, plane = self._largest_bow(shape)
        if size > norm(shape.displacements.reshape(-1, 6)[: assembly.nodes.joints, :3]).max():
            direction = "xyz"[np.abs(assembly.bars.axes[bar, 1 + plane]).argmax()]
            place = Place(direction, joints=tuple(assembly.structure.bars.joints[bar].tolist()), bars=(bar,))
        else:
            place = locate(assembly.structure, assembly.nodes, shape.displacements)
        return BucklingError(combination, min(shape.factor, 1.0), place)

    def solve(
        self, combinations: Ints, compression: Floats, slopes: Floats, tolerance: float
    ) -> tuple[Floats, LowRankColumns]:
        """Compression times slope in second order, from both in first order; and what that adds to the unknowns."""
        softening = self._softening
        if not softening.size or not compression.any():
            return self._on_slopes(compression) * slopes, LowRankColumns(
                np.zeros((self.rows.shape[1], len(combinations)))
            )
        z, current = np.zeros((softening.size, len(combinations))), compression
        slopes, allowed = slopes.copy(), np.zeros(len(combinations))
        by_patterns = softening.reduced and len(combinations) > FEW and self.rows.shape[1] >= MANY
        patterns = ReducedBasis(softening.unknowns, 0.1 * tolerance) if by_patterns else None
        for _ in range(MOST_ROUNDS):
            used, spread = current, self._on_slopes(current)
            operator, loads = softening.under(spread), softening.loads(spread * slopes)
            allowed = np.maximum(allowed, 0.01 * tolerance * np.linalg.norm(loads, axis=0))
            step, residual, failed = conjugate_gradients(operator, loads - z, allowed)
            if failed.any():
                break
            z += step
            slopes += softening.slopes(step)
            balanced = z + residual  # with the residual, it balances the thrusts exactly
            added = patterns(balanced) if patterns else LowRankColumns(softening.unknowns(balanced))
            current = compression - added.through(self._tension)
            failed = _largest(current - used) > tolerance * _largest(current)
            if not failed.any():
                # Loads that do not excite a buckled shape converge past its critical load, so that is tested apart.
                values, _ = greatest_eigenvalues(operator, softening.size, len(combinations), only_below=1.0)
                failed = values >= AT_CRITICAL
                if failed.any():
                    break
                thrusts = spread * slopes
                exact = self._stiffness.exact
                return thrusts, added if exact else LowRankColumns(self._stiffness.solve(self.rows.T @ thrusts))
        column = int(failed.argmax())
        shapes = [shape for shape in self.shapes(np.column_stack([compression[:, column], used[:, column]])) if shape]
        unmoved = Shape(1.0, self._assembly.unknowns.transform @ softening.unknowns(z)[:, column], slopes[:, column])
        raise self.refusal(int(combinations[column]), (shapes or [unmoved])[0])


def _largest(columns: Floats) -> Floats:
    return np.asarray(np.abs(columns.T, order="C").max(axis=1))
