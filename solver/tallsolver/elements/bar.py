"""The bar element. Its basic forces are N, T, and the sagging moments at both ends in the x-y and the x-z plane."""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import (
    Bools,
    Floats,
    Ints,
    across,
    block_diagonal,
    cross,
    dofs_of,
    dot,
    norm,
    ratio,
    scatter,
    selection,
    unit,
    zeros_batch_last,
)
from tallsolver.dofs import Nodes
from tallsolver.elements.base import AxialLines, ElementMatrices, bending_rows, bending_stiffness
from tallsolver.model.structure import Bars, Structure

PLANES = (slice(2, 4), slice(4, 6))  # of the basic forces
IN_PLANE = 0.035  # the sine of the angle within which a principal axis counts as normal to a plane frame


@dataclass(frozen=True, eq=False)
class Spring:
    """One end spring or release of some bars, as a step of their condensation."""

    bars: Ints
    end: int
    component: int  # of n, vy, vz, t and the two sagging moments
    force: Floats  # (n, 6): in the spring, from the basic forces
    relief: Floats  # (n, 6): the basic forces that a unit force in the locked spring loses as it yields
    slack: Bools  # where earlier releases have left nothing to carry that force


@dataclass(frozen=True, eq=False)
class BarElements:
    axes: Floats  # (bars, 3, 3): local x, y and z
    length: Floats
    faces: Floats  # (bars, 2): the ends of the flexible length, as shares of the length
    bends: Bools  # (bars, 2): in each plane
    bows: Bools  # (bars, 2): the planes in which P-δ acts
    rigidity: Floats  # (bars, 2): EI; 1 where it does not bend, since hinges then make any value do
    shear_flexibility: Floats  # (bars, 2): 1/GA
    locked: Floats  # (bars, 6, 6): the stiffness without springs
    springs: tuple[Spring, ...]
    stiffness: Floats  # (bars, 6, 6)
    leaning: Ints  # the bars that take part in P-Δ: all but those within one floor
    members: ElementMatrices

    @property
    def flexible_length(self) -> Floats:
        return (self.faces[:, 1] - self.faces[:, 0]) * self.length


def bar_spans(structure: Structure) -> Floats:
    """(bars, 3): from the start of each one's axis to its end."""
    bars = structure.bars
    start, end = (structure.joints.take(bars.joints[:, k], axis=0) + bars.offsets[:, k] for k in (0, 1))
    return np.asfortranarray(end - start)


def local_axes(structure: Structure) -> tuple[Floats, Floats]:
    """The (bars, 3, 3) axes of the bars, and their lengths."""
    bars = structure.bars
    span, axes = bar_spans(structure), zeros_batch_last(len(bars), 3, 3)
    x = axes[:, 0] = unit(span)
    z = axes[:, 2] = unit(across(np.asfortranarray(bars.z_axis), x))
    axes[:, 1] = cross(z, x)
    axes[np.abs(axes) < 1e-14] = 0.0
    return axes, norm(span)


def bar_elements(structure: Structure, nodes: Nodes) -> BarElements:
    bars = structure.bars
    axes, length = local_axes(structure)
    faces = np.stack([bars.rigid_ends[:, 0] / length, 1 - bars.rigid_ends[:, 1] / length]).T
    rows = zeros_batch_last(len(bars), 6, 12)
    rows[:, 0, 0:3] = rows[:, 1, 3:6] = -axes[:, 0]
    rows[:, 0, 6:9] = rows[:, 1, 9:12] = axes[:, 0]
    for plane, basic in enumerate(PLANES):
        rows[:, basic] = bending_rows(axes[:, 0], axes[:, 1 + plane], length)
    rigidity = (bars.modulus * np.stack([bars.inertia_z, bars.inertia_y])).T
    bends = (rigidity > 0) & _keep_to_frames(bars, axes, rows)
    _add_arms(rows, bars.offsets)

    rigidity = np.where(bends, rigidity, 1.0)
    shears = bends & np.isfinite(bars.shear_areas)
    shear_flexibility = ratio(1.0, bars.shear_modulus[:, None] * np.where(shears, bars.shear_areas, 0.0))
    axial = bars.modulus * bars.area / np.where(bars.axial_length > 0, bars.axial_length, length)
    torsional = bars.shear_modulus * bars.torsion_constant / (length - bars.rigid_ends.sum(axis=1))
    torsional[np.isfinite(bars.planes).any(axis=1)] = 0.0
    locked = zeros_batch_last(len(bars), 6, 6)
    for basic_force, value in enumerate((axial, torsional)):
        locked[:, basic_force, basic_force] = np.where(value > 0, value, 1.0)  # a stand-in shares out the span loads
    for plane, basic in enumerate(PLANES):
        locked[:, basic, basic] = bending_stiffness(rigidity[:, plane], length, shear_flexibility[:, plane], faces)

    stiffness, springs = _condense(locked, bars.springs, bends, faces, length)
    stiffness[axial == 0, 0, 0] = stiffness[torsional == 0, 1, 1] = 0.0

    floors = nodes.floor_of[bars.joints]
    leaning = np.flatnonzero((floors[:, 0] != floors[:, 1]) | (floors[:, 0] < 0))
    spans = (axes[:, 0] * length[:, None])[leaning]
    tension = selection(leaning, 6 * len(bars))
    struts = AxialLines(bars.joints[leaning], np.zeros_like(spans), spans, np.ones(len(spans), dtype=bool), tension)
    members = ElementMatrices(scatter(rows, dofs_of(bars.joints), nodes.dofs), block_diagonal(stiffness), struts)
    bows = bends & bars.bows[:, None]
    return BarElements(
        axes, length, faces, bends, bows, rigidity, shear_flexibility, locked, springs, stiffness, leaning, members
    )


def _keep_to_frames(bars: Bars, axes: Floats, rows: Floats) -> Bools:
    """The planes in which each bar may bend. A bar of one plane frame turns about that frame's normal exactly.

    Otherwise the slightest kink in a frame would be a hinge, since nothing resists the rotation out of its plane.
    """
    bends = np.ones((len(bars), 2), dtype=bool)
    framed = np.flatnonzero(np.isfinite(bars.planes).any(axis=1))
    angles = bars.planes[framed]
    angles = np.where(np.isfinite(angles), angles, angles[:, ::-1])
    normals = np.column_stack([np.cos(angles[:, 0]), np.sin(angles[:, 0]), np.zeros(len(framed))])
    normals[np.abs(normals) < 1e-14] = 0.0
    one_frame = np.abs(np.sin(angles[:, 0] - angles[:, 1])) < IN_PLANE
    for plane, basic in enumerate(PLANES):
        turn = cross(axes[framed, 0], axes[framed, 1 + plane])
        kept = one_frame & (norm(cross(turn, normals)) < IN_PLANE)
        turn = (np.sign(dot(turn, normals))[:, None] * normals)[kept]
        rows[framed[kept], basic.start, 3:6], rows[framed[kept], basic.start + 1, 9:12] = turn, -turn
        bends[framed[kept], 1 - plane] = False
    return bends


def _add_arms(rows: Floats, offsets: Floats) -> None:
    moved = np.flatnonzero(offsets.any(axis=(1, 2)))
    for end, first in enumerate((0, 6)):
        rows[moved, :, first + 3 : first + 6] += cross(offsets[moved, end, None], rows[moved, :, first : first + 3])


def _condense(
    locked: Floats, given: Floats, bends: Bools, faces: Floats, length: Floats
) -> tuple[Floats, tuple[Spring, ...]]:
    """Put the (bars, 2, 6) springs in series with the bars, one after the other."""
    stiffness, springs = locked.copy(order="K"), []
    if bends.all() and np.isinf(given).all():
        return stiffness, ()
    values = given[:, :, [0, 1, 2, 3, 5, 4]]
    values[:, :, 4:] = np.where(bends[:, None], values[:, :, 4:], 0.0)
    yields = np.isfinite(values)
    for end, component in np.argwhere(yields.any(axis=0)).tolist():
        bars = np.flatnonzero(yields[:, end, component])
        force = np.zeros((len(bars), 6))
        if component in (0, 3):
            force[:, component // 3] = 1.0
        elif component < 3:
            force[:, PLANES[component - 1]] = np.array([-1.0, 1.0]) / length[bars, None]
        else:
            force[:, PLANES[component - 4]] = np.column_stack([1 - faces[bars, end], faces[bars, end]])
        pull = dot(stiffness[bars], force[:, None])
        total = dot(pull, force) + values[bars, end, component]
        slack = total <= 1e-12 * dot(dot(locked[bars], force[:, None]), force)
        relief = ratio(pull, np.where(slack, 0.0, total)[:, None])
        left = stiffness[bars] - relief[:, :, None] * pull[:, None]
        scale = np.sqrt(np.einsum("nii->ni", locked[bars]))
        stiffness[bars] = np.where(np.abs(left) > 1e-13 * scale[:, :, None] * scale[:, None], left, 0.0)
        springs.append(Spring(bars, end, component, force, relief, slack))
    return stiffness, tuple(springs)
