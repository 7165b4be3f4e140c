"""What bars, wall panels and cores have in common.

A member is described by its basic deformations, which no rigid motion changes, and by the basic forces that work on
them. Those of one kind of member are numbered deformation by deformation: the first of every member, then the second.

Bending in a plane is described alike everywhere. With the deflection along a unit vector and V the shear along it,
the sagging moment M has M′ = V, and the two basic forces are its values at the ends.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Bools, Floats, Ints, Sparse, cross, zeros_batch_last


@dataclass(frozen=True, eq=False)
class AxialLines:
    """The lines along which members carry axial force into P-Δ."""

    ends: Ints  # (struts, 2): nodes
    arms: Floats  # (struts, 3): in plan, from the nodes to the line
    spans: Floats  # (struts, 3): from one end of the member to the other
    may_tilt: Bools  # whether it can lie far from the vertical
    tension: Sparse  # (struts, basic forces)


@dataclass(frozen=True, eq=False)
class ElementMatrices:
    deformation: Sparse  # (basic forces, displacements)
    stiffness: Sparse  # (basic forces, basic forces)
    struts: AxialLines


def no_members(displacements: int) -> ElementMatrices:
    """Many buildings have no walls or no cores, and working on empty arrays takes milliseconds."""
    nothing, vectors = csr_array((0, 0)), np.zeros((0, 3))
    struts = AxialLines(np.zeros((0, 2), dtype=int), vectors, vectors, np.zeros(0, dtype=bool), nothing)
    return ElementMatrices(csr_array((0, displacements)), nothing, struts)


def bending_rows(axis: Floats, deflection: Floats, length: Floats) -> Floats:
    """(n, 2, 12): the end rotations against the chord, from the six displacements of both ends."""
    rows = zeros_batch_last(len(length), 2, 12)
    chord, turn = deflection / length[:, None], cross(axis, deflection)
    rows[:, 0, 0:3], rows[:, 0, 3:6], rows[:, 0, 6:9] = chord, turn, -chord
    rows[:, 1, 0:3], rows[:, 1, 6:9], rows[:, 1, 9:12] = -chord, chord, -turn
    return rows


def bending_stiffness(
    rigidity: Floats, length: Floats, shear_flexibility: Floats | float = 0.0, faces: Floats | None = None
) -> Floats:
    """(n, 2, 2): of a Timoshenko bar that bends between its `faces`, given as shares of its length."""
    start, end = (np.zeros(len(length)), np.ones(len(length))) if faces is None else faces.T
    middle, flexible = (start + end) / 2, (end - start) * length
    # A uniform moment, and one that vanishes in the middle of the flexible length, do no work on each other.
    uniform = rigidity / flexible
    linear = uniform / ((end - start) ** 2 / 12 + rigidity * shear_flexibility / length**2)
    shape = np.stack([-middle, 1 - middle])
    return np.asarray(uniform + linear * shape[:, None] * shape).T
