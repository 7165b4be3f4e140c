"""Periods and shapes of free vibration, in a canonical form."""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Bools, Floats, Sparse, ratio, selection
from tallsolver.dofs import IN_PLAN, Nodes
from tallsolver.linalg.cholesky import Cholesky
from tallsolver.linalg.krylov import leading_eigenpairs
from tallsolver.linalg.whitened_operator import WhitenedOperator
from tallsolver.model.structure import Masses
from tallsolver.results import Mode
from tallsolver.system.assembly import Assembly

EQUAL = 1e-6  # the relative gap within which the squares of two periods are the same


def lumped_masses(nodes: Nodes, masses: Masses | None) -> Floats:
    """The mass that goes with each displacement."""
    lumped = np.zeros((len(nodes.coordinates), 6))
    if masses is not None:
        lumped[: len(masses.joints), :2] = masses.joints[:, None]
        lumped[nodes.floors[: len(masses.floors), None], IN_PLAN] = masses.floors[:, [0, 0, 1]]
    return lumped.ravel()


def mass_rows(assembly: Assembly, lumped: Floats) -> Sparse:
    """The movement of each mass times its root, from the unknowns."""
    dofs = np.flatnonzero(lumped)
    return csr_array(selection(dofs, len(lumped), np.sqrt(lumped[dofs])) @ assembly.unknowns.transform)


def find_modes(assembly: Assembly, factor: Cholesky, lumped: Floats, rows: Sparse, count: int) -> tuple[Mode, ...]:
    """`rows` are the `mass_rows`."""
    nodes = assembly.nodes
    if not rows.nnz or count < 1:
        return ()
    inertia = WhitenedOperator(factor, rows)
    # A few more than asked for, so that a group of equal periods is complete before it is resolved.
    values, vectors = leading_eigenpairs(lambda z: inertia.loads(inertia.slopes(z)), inertia.size, count + 3)
    real = values > 1e-13 * values[0]
    values, vectors = values[real], vectors[:, real] / np.sqrt(values[real])
    rigid = _rigid_motions(nodes, lumped, np.diff(rows.indptr) > 0)
    vectors = (vectors @ _canonical(values, inertia.slopes(vectors), rigid))[:, :count]
    shares = (inertia.slopes(vectors).T @ rigid) ** 2
    shapes = (assembly.unknowns.transform @ inertia.unknowns(vectors)).T.reshape(len(shares), -1, 6)
    return tuple(
        Mode(float(2 * np.pi * np.sqrt(value)), shape[nodes.floors][:, IN_PLAN], shape[: nodes.joints], (x, y, twist))
        for value, shape, (x, y, twist) in zip(values, shapes, shares.tolist(), strict=False)
    )


def _rigid_motions(nodes: Nodes, lumped: Floats, moving: Bools) -> Floats:
    """(masses, 3): unit vectors for a shift along x and y and a twist, of the masses that can move."""
    dofs = np.flatnonzero(lumped)
    roots = (np.sqrt(lumped[dofs]) * moving)[:, None]
    along_x, along_y, about_z = (dofs % 6 == axis for axis in IN_PLAN)
    x, y, _ = (nodes.coordinates[dofs // 6] - nodes.coordinates[dofs[0] // 6]).T
    shifts = roots * np.column_stack([along_x, along_y])
    shifts = ratio(shifts, np.linalg.norm(shifts, axis=0))
    twist = roots[:, 0] * (about_z + x * along_y - y * along_x)
    central = twist - shifts @ (shifts.T @ twist)
    size = np.linalg.norm(central)
    return np.column_stack([shifts, central / size if size > 1e-9 * np.linalg.norm(twist) else 0 * central])


def _canonical(values: Floats, shapes: Floats, rigid: Floats) -> Floats:
    """The turn that aligns shapes of equal period with x, then y, then twist, each with a positive main share."""
    arbitrary = np.random.default_rng(0).standard_normal((len(shapes), len(values))) / np.sqrt(len(shapes))
    shares = shapes.T @ np.hstack([rigid, arbitrary])
    turn = np.zeros((len(values), len(values)))
    for low, high in pairwise([0, *(np.flatnonzero(values[1:] < (1 - EQUAL) * values[:-1]) + 1), len(values)]):
        left = shares[low:high].copy()
        for mode in range(low, high):
            sizes = np.linalg.norm(left, axis=0)
            lead = np.argmax(sizes > 1e-4 * sizes.max())
            turn[low:high, mode] = direction = left[:, lead] / sizes[lead]
            left -= np.outer(direction, direction @ left)
    shares = turn.T @ shares[:, :4] * [1, 1, 1, 1e-4]
    main = (np.abs(shares) > (1 - 1e-4) * np.abs(shares).max(axis=1, keepdims=True)).argmax(axis=1)
    return np.asarray(turn * np.copysign(1.0, shares[np.arange(len(main)), main]))
