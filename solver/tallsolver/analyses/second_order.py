"""Second-order analysis and linear buckling, for many combinations at once, on the elastic factorization alone.

"Slopes" are the chord drifts of the axial lines, followed with P-δ by the bars' own slope terms. "Thrusts" are slopes
times their compression. With K = L·Lᵀ and z = Lᵀ·q, the geometric stiffness becomes an operator G on z. Second order
solves z − G·z = loads by conjugate gradients, and the critical load factor is 1 over the greatest eigenvalue of G.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from tallsolver.analyses.recovery import SecondOrderIncrement
from tallsolver.arrays import Floats, Ints, norm
from tallsolver.diagnosis import locate
from tallsolver.dofs import IN_PLAN
from tallsolver.elements.bar_p_small_delta import MemberCurvature
from tallsolver.errors import BucklingError, Place
from tallsolver.linalg.krylov import conjugate_gradients, greatest_eigenvalues
from tallsolver.linalg.reduced_basis import LowRankColumns, ReducedBasis
from tallsolver.linalg.whitened_operator import WhitenedOperator
from tallsolver.results import Buckling
from tallsolver.system.assembly import Assembly
from tallsolver.system.elastic import LARGE_SYSTEM_DOFS, ElasticStiffness

CRITICAL_LOAD_SHARE = 1 - 1e-9  # loads of this share of the critical load count as reaching it
MAX_AXIAL_FORCE_ITERATIONS = 200
MIN_COMBINATIONS_FOR_BASIS = 9  # among fewer, a search for common patterns of sway would not pay
MAX_LANCZOS_ENTRIES = 1_000_000  # in one batch of vectors, which bounds the memory of the iteration


@dataclass(frozen=True, eq=False)
class BuckledShape:
    """A buckling mode, at any scale."""

    factor: float  # on the compression for which it was found
    displacements: Floats  # (DOFs,)
    slopes: Floats  # (slopes,)


class SecondOrderAnalysis:
    """P-Δ, and with a `curvature` P-δ too. Compressions are (axial lines, combinations)."""

    def __init__(self, assembly: Assembly, stiffness: ElasticStiffness, curvature: MemberCurvature | None) -> None:
        self._assembly = assembly
        self._topology = assembly.topology
        self._stiffness = stiffness
        self.curvature = curvature
        drifts = self._topology.reduced_drifts
        self._drift_count = drifts.shape[0]
        self._line_of_slope = np.tile(np.arange(self._drift_count // 2), 2)
        self._slope_rows = drifts  # (slopes, reduced DOFs)
        from_internal = None
        if curvature is not None:
            self._line_of_slope = np.concatenate([self._line_of_slope, curvature.lines])
            bow_rows = curvature.from_ends @ self._topology.reduced_deformation
            self._slope_rows = csr_array(vstack([drifts, bow_rows], format="csr"))
            no_drifts = csr_array((self._drift_count, curvature.from_internal.shape[1]))
            from_internal = csr_array(vstack([no_drifts, curvature.from_internal], format="csr"))
        self._geometric = WhitenedOperator(stiffness.factor, self._slope_rows, from_internal)
        self._tension = csr_array(assembly.tension @ stiffness.basic_forces)  # (axial lines, reduced DOFs)

    def buckled_shapes(self, compression: Floats) -> list[BuckledShape | None]:
        """Return the lowest buckling mode under each column, or None if no factor on it buckles the structure."""
        geometric = self._geometric
        shapes: list[BuckledShape | None] = [None] * compression.shape[1]
        if not geometric.size:
            return shapes
        compressed = np.flatnonzero((compression > 0).any(axis=0))
        batch_size = max(1, MAX_LANCZOS_ENTRIES // geometric.size)
        for first in range(0, len(compressed), batch_size):
            columns = compressed[first : first + batch_size]
            operator = geometric.geometric_stiffness(self._compression_on_slopes(compression[:, columns]))
            eigenvalues, vectors = greatest_eigenvalues(operator, geometric.size, len(columns))
            assert vectors is not None
            displacements = self._topology.reduced.transform @ geometric.displacements(vectors)
            slopes = geometric.slopes(vectors)
            for k, column in enumerate(columns):
                if eigenvalues[k] > 0:
                    factor = float(1 / eigenvalues[k])
                    shapes[column] = BuckledShape(factor, displacements[:, k], slopes[:, k])
        return shapes

    def normalize(self, shape: BuckledShape) -> Buckling:
        """Scale a shape so that the largest movement of a joint, or of a bar from its chord, is 1."""
        nodes = self._topology.nodes
        by_node = shape.displacements.reshape(-1, 6)
        translations = by_node[: nodes.joint_count, :3]
        largest_bow, _, _ = self._largest_bow(shape)
        largest_sway = norm(translations[:, :2]).max()
        largest_rise = np.abs(translations[:, 2]).max()
        largest = max(largest_sway, largest_rise, largest_bow)
        main_component = translations.ravel()[np.abs(translations).argmax()]
        by_node = by_node / np.copysign(largest or 1.0, main_component)
        return Buckling(shape.factor, by_node[nodes.floors][:, IN_PLAN], by_node[: nodes.joint_count])

    def buckling_error(self, combination: int, shape: BuckledShape) -> BucklingError:
        """Return the error for buckling in this shape. It names a bar if that bows more than any joint moves."""
        structure = self._assembly.structure
        nodes = self._topology.nodes
        translations = shape.displacements.reshape(-1, 6)[: nodes.joint_count, :3]
        largest_bow, bar, plane = self._largest_bow(shape)
        if largest_bow > norm(translations).max():
            deflection = self._assembly.bars.elements.axes[bar, 1 + plane]
            direction = "xyz"[np.abs(deflection).argmax()]
            place = Place(direction, joints=tuple(structure.bars.joints[bar].tolist()), bars=(bar,))
        else:
            place = locate(structure, nodes, shape.displacements)
        return BucklingError(combination, min(shape.factor, 1.0), place)

    def solve(self, combinations: Ints, compression: Floats, slopes: Floats, tolerance: float) -> SecondOrderIncrement:
        """Find second-order equilibrium, updating the axial forces until they settle.

        Args:
            combinations: (n,): their indices, for an error.
            compression: (axial lines, n), in first order.
            slopes: (slopes, n), in first order.
            tolerance: The change in the axial forces at which to stop, as a share of the largest.

        Raises:
            BucklingError: A combination is at or past its critical load, or its axial forces do not settle.
        """
        geometric = self._geometric
        count = len(combinations)
        if not geometric.size or not compression.any():
            nothing = LowRankColumns(np.zeros((self._slope_rows.shape[1], count)))
            return SecondOrderIncrement(nothing, self._compression_on_slopes(compression) * slopes, self.curvature)

        basis = self._reduced_basis(count, tolerance)
        z = np.zeros((geometric.size, count))
        slopes = slopes.copy()
        allowed_residual = np.zeros(count)
        updated = compression
        for _ in range(MAX_AXIAL_FORCE_ITERATIONS):
            assumed = updated
            on_slopes = self._compression_on_slopes(assumed)
            operator = geometric.geometric_stiffness(on_slopes)
            loads = geometric.loads(on_slopes * slopes)
            allowed_residual = np.maximum(allowed_residual, 0.01 * tolerance * np.linalg.norm(loads, axis=0))
            step, residual, failed = conjugate_gradients(operator, loads - z, allowed_residual)
            if failed.any():
                break
            z += step
            slopes += geometric.slopes(step)

            balanced = z + residual  # with the residual, it balances the thrusts exactly
            displacements = basis(balanced) if basis else LowRankColumns(geometric.displacements(balanced))
            updated = compression - displacements.left_multiply(self._tension)
            failed = _column_maxima(updated - assumed) > tolerance * _column_maxima(updated)
            if failed.any():
                continue

            # Loads that do not excite a buckled shape converge past its critical load, so that is tested apart.
            eigenvalues, _ = greatest_eigenvalues(operator, geometric.size, count, only_below=1.0)
            failed = eigenvalues >= CRITICAL_LOAD_SHARE
            if failed.any():
                break
            thrusts = on_slopes * slopes
            if self._stiffness.needs_refinement:
                displacements = LowRankColumns(self._stiffness.solve(self._slope_rows.T @ thrusts))
            return SecondOrderIncrement(displacements, thrusts, self.curvature)

        column = int(failed.argmax())
        shapes = self.buckled_shapes(np.column_stack([compression[:, column], assumed[:, column]]))
        shape = shapes[0] or shapes[1]
        if shape is None:  # the displacements reached so far show the place
            reached = self._topology.reduced.transform @ geometric.displacements(z)[:, column]
            shape = BuckledShape(1.0, reached, slopes[:, column])
        raise self.buckling_error(int(combinations[column]), shape)

    def _reduced_basis(self, combination_count: int, tolerance: float) -> ReducedBasis | None:
        """Return a back-substitution through the combinations' common patterns of sway, where that is quicker."""
        is_large = self._slope_rows.shape[1] >= LARGE_SYSTEM_DOFS
        if self._geometric.on_retained_dofs and is_large and combination_count >= MIN_COMBINATIONS_FOR_BASIS:
            return ReducedBasis(self._geometric.displacements, 0.1 * tolerance)
        return None

    def _compression_on_slopes(self, compression: Floats) -> Floats:
        """Return the (slopes, n) compression that acts on each slope. On a bow, tension counts only up to a limit."""
        on_slopes = compression.take(self._line_of_slope, axis=0)
        if self.curvature is not None:
            on_bows = on_slopes[self._drift_count :]
            np.maximum(on_bows, self.curvature.least_compression[:, None], out=on_bows)
        return on_slopes

    def _largest_bow(self, shape: BuckledShape) -> tuple[float, int, int]:
        """Return the largest deflection of a bar from its chord, with that bar and its plane; zeros without P-δ."""
        if self.curvature is None or not len(self.curvature.lines):
            return 0.0, 0, 0
        bars, planes, deflections = self.curvature.largest_deflections(shape.slopes[self._drift_count :])
        largest = deflections.argmax()
        return float(deflections[largest]), int(bars[largest]), int(planes[largest])


def _column_maxima(columns: Floats) -> Floats:
    """Return the largest magnitude in each column."""
    return np.asarray(np.abs(columns.T, order="C").max(axis=1))
