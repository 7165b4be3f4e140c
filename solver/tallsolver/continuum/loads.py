"""Horizontal loads, weights and masses on a tower, and their vectors and matrices on the Ritz functions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.arrays import Floats
from tallsolver.continuum.basis import SLOPE, VALUE, Basis, sum_kronecker


@dataclass(frozen=True, eq=False)
class Load:
    """A horizontal load. Each value is given once, or for each storey from the lowest up.

    Attributes:
        force: (fx, fy) in N/m, or in N if `on_floors`.
        at: The point (x, y) in plan through which the force acts, in m.
        torque: A further torque, anticlockwise seen from above, in N·m/m, or in N·m if `on_floors`.
        on_floors: Whether each value is the whole load of the floor at the storey's top. Otherwise it is spread over
            the storey, and given for each unit of height.
    """

    force: ArrayLike
    at: ArrayLike = (0.0, 0.0)
    torque: ArrayLike = 0.0
    on_floors: bool = False


@dataclass(frozen=True, eq=False)
class Weight:
    """A gravity load, or a mass. Each value is given once, or for each storey from the lowest up.

    Attributes:
        amount: A downward load in N/m or a mass in kg/m; in N or kg if `on_floors`.
        centre: Its centroid (x, y) in plan, in m.
        radius: Its radius of gyration in plan about the centre, in m. For an a × b rectangle it is √((a² + b²)/12).
        on_floors: Whether each amount is that of the floor at the storey's top. Otherwise it is spread over the
            storey, and given for each unit of height.
    """

    amount: ArrayLike
    centre: ArrayLike = (0.0, 0.0)
    radius: ArrayLike = 0.0
    on_floors: bool = False


def load_vector(basis: Basis, load: Load) -> Floats:
    """Return the (3·functions,) generalized forces of a load: along x, along y and in twist about the origin."""
    storey_count = len(basis.levels) - 1
    fx, fy = by_storey("force", load.force, storey_count, 2).T
    x, y = by_storey("at", load.at, storey_count, 2).T
    torque = by_storey("torque", load.torque, storey_count) + x * fy - y * fx
    functions = basis.evaluate(basis.levels[1:])[VALUE] if load.on_floors else basis.integrals(VALUE)
    return np.asarray((np.array([fx, fy, torque]) @ functions).ravel())


def mass_matrix(basis: Basis, mass: Weight) -> Floats:
    """Return the (3·functions, 3·functions) consistent mass matrix. Raises ValueError for a negative mass."""
    inertias = plan_inertias(mass, len(basis.levels) - 1)
    if (inertias[:, 0, 0] < 0).any():
        raise ValueError("a mass cannot be negative")
    if not mass.on_floors:
        return sum_kronecker(inertias, basis.products(VALUE))
    at_floors = basis.evaluate(basis.levels[1:])[VALUE]
    return sum_kronecker(inertias, at_floors[:, :, None] * at_floors[:, None])


def geometric_stiffness(basis: Basis, weight: Weight) -> Floats:
    """Return the (3·functions, 3·functions) stiffness that a weight takes away as the building leans (P-Δ)."""
    heights = np.diff(basis.levels)
    of_storey = plan_inertias(weight, len(heights))
    if not weight.on_floors:
        of_storey = of_storey * heights[:, None, None]
    at_storey_bottom = np.cumsum(of_storey[::-1], axis=0)[::-1]
    if weight.on_floors:
        return sum_kronecker(at_storey_bottom, basis.products(SLOPE))
    from_above = sum_kronecker(at_storey_bottom - of_storey, basis.products(SLOPE))
    from_within = sum_kronecker(of_storey, basis.products(SLOPE, falling=True))
    return from_above + from_within


def plan_inertias(weight: Weight, storey_count: int) -> Floats:
    """Return the (storeys, 3, 3) rigid-body inertia about the origin, for movement along x, along y and in twist.

    It is the amount times Laier's matrix G, plus the radius of gyration that lets a building buckle in twist.
    """
    x, y = by_storey("centre", weight.centre, storey_count, 2).T
    radius = by_storey("radius", weight.radius, storey_count)
    amount = by_storey("amount", weight.amount, storey_count)
    ones = np.ones(storey_count)
    zeros = np.zeros(storey_count)
    polar = x**2 + y**2 + radius**2
    per_unit = np.array([[ones, zeros, -y], [zeros, ones, x], [-y, x, polar]])
    return np.asarray(per_unit * amount).transpose(2, 0, 1)


def by_storey(name: str, values: ArrayLike, storey_count: int, *shape: int) -> Floats:
    """Return the values as (storeys, *shape), repeating what is given once. A bare zero suits any shape.

    Raises:
        ValueError: They have another shape, or are not finite. The message calls them `name`.
    """
    array = np.asarray(values, dtype=float)
    full_shape = (storey_count, *shape)
    is_bare_zero = not array.ndim and not array
    if array.shape not in (shape, full_shape) and not is_bare_zero:
        raise ValueError(f"{name} must have the shape {shape}, or {full_shape} by storey, not {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite")
    return np.broadcast_to(array, full_shape)
