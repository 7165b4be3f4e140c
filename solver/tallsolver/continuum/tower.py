"""A tower of bracing panels that rigid floors join, solved by the Rayleigh-Ritz method.

Statics, buckling and vibration all use one stiffness matrix K = L·Lᵀ on the Ritz coefficients q. They are solved in
the whitened coordinates Lᵀ·q, in which the stiffness is the identity.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from tallsolver.arrays import Floats
from tallsolver.continuum.basis import CURVATURE, SLOPE, choose_basis, sum_kronecker
from tallsolver.continuum.history import dynamic_factors
from tallsolver.continuum.loads import Load, Weight, geometric_stiffness, load_vector, mass_matrix, plan_inertias
from tallsolver.continuum.panels import Panel, SpacePanel
from tallsolver.continuum.results import Mode, Shape
from tallsolver.continuum.stiffness import (
    BENDING,
    DIRECT_SHEAR,
    condense_section_rotation,
    is_positive_definite,
    panel_stiffnesses,
)
from tallsolver.errors import BucklingError, MechanismError, Place

_TIME_HISTORY_MODES = 18  # higher modes follow the load statically
_MAX_EXPONENT = 700  # `math.exp` overflows a little above this


class Tower:
    """A building as a continuous medium: bracing panels that floors, rigid in plan, make sway and twist together.

    Any consistent units will do; those quoted are SI.

    Args:
        storeys: The storeys' heights in m, lowest first. If nothing varies with height, the building's height will do.
        panels: The frames, walls and cores that brace it.
        base: The rotational stiffness of the foundation as a whole, in N·m/rad: once, or for sway along x and along
            y. By default the base is fixed.
        plane: Whether it can sway along x only, as a row of panels in one plane does.

    Raises:
        ValueError: A height is not positive, there is no panel, or a stiffness is negative or has the wrong shape.
        MechanismError: The panels of some storey are all parallel, or all pass through one point.
    """

    def __init__(
        self,
        storeys: ArrayLike,
        panels: Sequence[Panel | SpacePanel],
        *,
        base: ArrayLike = math.inf,
        plane: bool = False,
    ) -> None:
        heights = np.atleast_1d(np.asarray(storeys, dtype=float))
        base_springs = np.asarray(base, dtype=float)
        if heights.ndim > 1 or not heights.size or not (np.isfinite(heights) & (heights > 0)).all():
            raise ValueError(f"storeys must be positive heights, not {storeys!r}")
        if base_springs.shape not in ((), (2,)) or not (base_springs > 0).all():
            raise ValueError(f"base must be one positive stiffness or two, not {base!r}")
        if not panels:
            raise ValueError("a tower needs at least one panel")

        self._storey_count = len(heights)
        self._stiffnesses = np.array([panel_stiffnesses(panel, len(heights)) for panel in panels])
        direction_count = 1 if plane else 3
        totals = self._stiffnesses.sum(axis=0)
        _check_no_mechanism(totals[..., :direction_count, :direction_count], heights)
        levels = np.append(0.0, np.cumsum(heights))
        self._basis = choose_basis(levels, np.einsum("ksii->ski", totals))

        slopes = self._basis.products(SLOPE)
        curvatures = self._basis.products(CURVATURE)
        slopes[:, -1] = slopes[:, :, -1] = 0.0  # rotating with the base strains no panel
        self._section_rotations = tuple(
            condense_section_rotation(matrices, slopes, curvatures) for matrices in self._stiffnesses
        )
        stiffness = sum_kronecker(totals[BENDING], curvatures) + sum_kronecker(totals[DIRECT_SHEAR], slopes)
        for rotation in self._section_rotations:
            stiffness += rotation.stiffness

        # The last function is the base's rotation. An infinite spring takes a coefficient out of the problem.
        springs = np.zeros((3, self._basis.size))
        springs[:2, -1] = base_springs
        springs[2, -1] = math.inf
        springs[direction_count:] = math.inf
        self._is_free = np.isfinite(springs).ravel()
        stiffness = self._free_block(stiffness) + np.diag(springs.ravel()[self._is_free])
        try:
            self._factor = linalg.cholesky(stiffness, lower=True)
        except linalg.LinAlgError:
            raise MechanismError(Place("x")) from None

    def sway(self, load: Load, weight: Weight | None = None) -> Shape:
        """Return the deflected shape under a horizontal load.

        Args:
            load: The horizontal load.
            weight: The gravity load for a second-order (P-Δ) analysis. Without it the analysis is of first order.

        Raises:
            BucklingError: The weight is at or past the critical load.
        """
        forces = self._whiten(self._free_loads(load))
        if weight is None:
            return self._shape(forces)
        load_ratios, buckling_modes = self._eigenpairs(geometric_stiffness(self._basis, weight))
        _check_stable(float(load_ratios[0]))
        amplitudes = forces @ buckling_modes / (1 - load_ratios)
        return self._shape(buckling_modes @ amplitudes)

    def critical_load_factor(self, weight: Weight) -> float:
        """Return the factor on a gravity load at which the tower buckles, in sway or twist.

        It is infinite if the load causes no compression.
        """
        load_ratios, _ = self._eigenpairs(geometric_stiffness(self._basis, weight), 1)
        load_ratio = float(load_ratios[0])
        amounts = plan_inertias(weight, self._storey_count)[:, 0, 0]
        if load_ratio > 0 and amounts.max() > 0:
            return 1 / load_ratio
        return math.inf

    def amplification(self, weight: Weight, creep: float = 0.0) -> float:
        """Return the factor by which a gravity load amplifies the sway: Laier's γs = 1/(1 − N/Ncr).

        It errs on the safe side at the top.

        Args:
            weight: The gravity load N.
            creep: The creep coefficient φ. With it the result is γs·γφ, where γφ = exp(φ/(Ncr/N − 1)) by Dischinger's
                law. That holds for the permanent weight and a lean that lasts, and never for wind.

        Raises:
            ValueError: The creep coefficient is negative.
            BucklingError: The weight is at or past the critical load.
        """
        if not creep >= 0:
            raise ValueError(f"creep cannot be negative, and is {creep!r}")
        load_ratio = 1 / self.critical_load_factor(weight)
        _check_stable(load_ratio)
        exponent = creep * load_ratio / (1 - load_ratio)
        if exponent < _MAX_EXPONENT:
            return math.exp(exponent) / (1 - load_ratio)
        return math.inf

    def modes(self, mass: Weight, count: int = 3) -> tuple[Mode, ...]:
        """Return the modes of free vibration, longest period first.

        Args:
            mass: The mass and its distribution.
            count: How many modes to find. There are fewer if the mass has fewer ways to move.

        Raises:
            ValueError: A mass is negative, or `count` is less than 1.
        """
        eigenvalues, vectors = self._vibration_modes(mass_matrix(self._basis, mass), count)
        vectors = vectors / np.sqrt(eigenvalues)  # to a unit generalized mass

        masses = plan_inertias(mass, self._storey_count)[:, 0, 0]
        total_mass = masses.sum() if mass.on_floors else masses @ np.diff(self._basis.levels)
        inertia_loads = []  # for a unit acceleration along x, and along y
        for direction in np.eye(2):
            load = Load(np.outer(masses, direction), at=mass.centre, on_floors=mass.on_floors)
            inertia_loads.append(self._free_loads(load))
        participation_factors = vectors.T @ self._whiten(np.column_stack(inertia_loads))
        mass_ratios = participation_factors**2 / total_mass

        modes = []
        for eigenvalue, vector, (along_x, along_y) in zip(eigenvalues, vectors.T, mass_ratios.tolist(), strict=True):
            period = 2 * math.pi * math.sqrt(eigenvalue)
            modes.append(Mode(period, self._shape(vector), (along_x, along_y)))
        return tuple(modes)

    def response(self, load: Load, mass: Weight, factors: ArrayLike, step: float, damping: float = 0.0) -> Floats:
        """Return the time history of the top's displacement, from rest, by modal superposition.

        The first 18 modes are integrated exactly, and the others follow the load statically.

        Args:
            load: The load's distribution in space.
            mass: The mass and its distribution.
            factors: (samples,) The factor on the load at each instant. It varies linearly between them.
            step: The time between samples, in s.
            damping: The first mode's damping ratio. Damping is proportional to stiffness, so each other mode's ratio
                is greater in proportion to its frequency.

        Returns:
            (samples, 3): ux and uy at the origin in m, and the twist rz in rad.

        Raises:
            ValueError: There is no mass, the factors are not finite, the step is not positive, or the damping is
                negative.
        """
        history = np.asarray(factors, dtype=float)
        is_list_of_numbers = history.ndim == 1 and np.isfinite(history).all()
        if not is_list_of_numbers or not 0 < step < math.inf or not damping >= 0:
            raise ValueError("factors must be a list of numbers, step positive, and damping zero or more")
        eigenvalues, vectors = self._vibration_modes(mass_matrix(self._basis, mass), _TIME_HISTORY_MODES)
        if not len(eigenvalues):
            raise ValueError("a response in time needs a mass")

        # The top's static displacement, and each mode's part in it.
        forces = self._whiten(self._free_loads(load))
        modal_parts = vectors * (forces @ vectors)
        static = self._top_displacement(forces)
        static_by_mode = np.array([self._top_displacement(part) for part in modal_parts.T])

        frequencies = 1 / np.sqrt(eigenvalues)
        damping_ratios = damping * frequencies / frequencies[0]
        dynamic_excess = dynamic_factors(frequencies, damping_ratios, history, step) - history[:, None]
        return np.asarray(np.outer(history, static) + dynamic_excess @ static_by_mode)

    def _free_loads(self, load: Load) -> Floats:
        """Return a load's generalized forces on the free coefficients."""
        return load_vector(self._basis, load)[self._is_free]

    def _free_block(self, matrix: Floats) -> Floats:
        """Return a matrix's rows and columns for the free coefficients."""
        return np.asarray(matrix[np.ix_(self._is_free, self._is_free)])

    def _whiten(self, forces: Floats) -> Floats:
        """Return L⁻¹·forces: the forces in whitened coordinates, where they equal their displacements."""
        return np.asarray(linalg.solve_triangular(self._factor, forces, lower=True, check_finite=False))

    def _eigenpairs(self, matrix: Floats, count: int | None = None) -> tuple[Floats, Floats]:
        """Return the greatest eigenvalues λ of matrix·q = λ·K·q, or all of them, and their whitened vectors."""
        size = len(self._factor)
        whitened = self._whiten(self._whiten(self._free_block(matrix)).T)
        lowest = max(size - (count or size), 0)
        values, vectors = linalg.eigh(whitened, subset_by_index=(lowest, size - 1))
        return values[::-1], vectors[:, ::-1]

    def _vibration_modes(self, mass: Floats, count: int) -> tuple[Floats, Floats]:
        """Return 1/ω² for a mass matrix, and the whitened mode shapes, each with its largest entry positive."""
        if count < 1:
            raise ValueError(f"count must be at least 1, not {count!r}")
        eigenvalues, vectors = self._eigenpairs(mass, count)
        largest_entries = vectors[np.abs(vectors).argmax(axis=0), np.arange(len(eigenvalues))]
        vectors = vectors * np.sign(largest_entries)
        has_mass = eigenvalues > 1e-12 * max(eigenvalues[0], 0.0)
        return eigenvalues[has_mass], vectors[:, has_mass]

    def _shape(self, whitened: Floats) -> Shape:
        """Return the deflected shape with these whitened coordinates."""
        coefficients = np.zeros(len(self._is_free))
        coefficients[self._is_free] = linalg.solve_triangular(
            self._factor, whitened, lower=True, trans="T", check_finite=False
        )
        return Shape(self._basis, self._stiffnesses, self._section_rotations, coefficients.reshape(3, -1))

    def _top_displacement(self, whitened: Floats) -> Floats:
        """Return ux, uy and rz of the top at the origin, for these whitened coordinates."""
        return np.asarray(self._shape(whitened).movements(self._basis.levels[-1])[0])


def _check_no_mechanism(totals: Floats, heights: Floats) -> None:
    """Raise MechanismError for the lowest storey that its (kinds, storeys, k, k) stiffnesses leave free to move."""
    bending, shear, _, direct_shear = totals
    stiffness = bending / heights.sum() ** 2 + shear + direct_shear
    free_storeys = np.flatnonzero(~is_positive_definite(stiffness))
    if not len(free_storeys):
        return
    storey = int(free_storeys[0])
    if not is_positive_definite(stiffness[storey, :1, :1]):
        direction = "x"
    elif not is_positive_definite(stiffness[storey, :2, :2]):
        direction = "y"
    else:
        direction = "twist"
    raise MechanismError(Place(direction, storey))


def _check_stable(load_ratio: float) -> None:
    """Raise BucklingError if the ratio N/Ncr of the weight to the critical load is 1 or more."""
    if load_ratio >= 1:
        raise BucklingError(0, 1 / load_ratio, Place("sway"))
