"""The Timoshenko bar: its deformation matrix, and its basic stiffness with rigid ends, springs and releases.

Its six basic forces are N, T, and the sagging moments at both ends in the x-y plane and then in the x-z plane.
"""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Bools, Floats, Ints, cross, dot, norm, perpendicular_part, ratio, unit, zeros_batch_last
from tallsolver.elements.base import BENDING_PLANES, bending_deformations, bending_stiffness
from tallsolver.model.structure import Bars, Structure

MAX_FRAME_SKEW_SINE = 0.035  # about 2°: within it, a principal axis counts as normal to a plane frame
TO_SAGGING_ORDER = [0, 1, 2, 3, 5, 4]  # from (n, vy, vz, t, my, mz) to the order with the x-y plane's moment first


@dataclass(frozen=True, eq=False)
class EndSpring:
    """The springs or releases of several bars at the same end and component, as one step of their condensation."""

    bars: Ints  # (n,)
    end: int  # 0 for the start, 1 for the end
    component: int  # of n, vy, vz, t and the two sagging moments
    force: Floats  # (n, 6): the force in the spring, from the basic forces
    relief: Floats  # (n, 6): the basic forces that are lost when a unit force in the locked spring is let go
    slack: Bools  # (n,): where earlier releases have left nothing to carry that force


@dataclass(frozen=True, eq=False)
class BarElements:
    """The properties of all bars, from which their loads, forces and P-δ are worked out."""

    axes: Floats  # (bars, 3, 3): local x, y and z
    length: Floats  # (bars,): of the axis
    faces: Floats  # (bars, 2): the ends of the flexible length, as shares of the length
    bends: Bools  # (bars, 2): whether it has bending stiffness in each plane
    bows: Bools  # (bars, 2): whether P-δ acts in each plane
    rigidity: Floats  # (bars, 2): EI; 1 where it does not bend, since hinges then make any value do
    shear_flexibility: Floats  # (bars, 2): 1/GA
    locked_stiffness: Floats  # (bars, 6, 6): the basic stiffness without end springs
    springs: tuple[EndSpring, ...]  # in the order of their condensation
    stiffness: Floats  # (bars, 6, 6): the basic stiffness with them
    p_delta_bars: Ints  # the bars that take part in P-Δ: all but those within one floor

    @property
    def flexible_length(self) -> Floats:
        """(bars,): the length between the rigid ends."""
        return (self.faces[:, 1] - self.faces[:, 0]) * self.length


def bar_spans(structure: Structure) -> Floats:
    """Return the (bars, 3) vectors from the start of each bar's axis to its end."""
    bars = structure.bars
    start = structure.joints.take(bars.joints[:, 0], axis=0) + bars.offsets[:, 0]
    end = structure.joints.take(bars.joints[:, 1], axis=0) + bars.offsets[:, 1]
    return np.asfortranarray(end - start)


def local_axes(structure: Structure) -> tuple[Floats, Floats]:
    """Return the bars' (bars, 3, 3) local x, y and z as unit vectors, and their (bars,) lengths."""
    span = bar_spans(structure)
    x = unit(span)
    z = unit(perpendicular_part(np.asfortranarray(structure.bars.z_axis), x))
    axes = zeros_batch_last(len(span), 3, 3)
    axes[:, 0] = x
    axes[:, 1] = cross(z, x)
    axes[:, 2] = z
    axes[np.abs(axes) < 1e-14] = 0.0
    return axes, norm(span)


def bar_deformations(bars: Bars, axes: Floats, length: Floats) -> tuple[Floats, Bools]:
    """Return each bar's (bars, 6, 12) deformation matrix, and the (bars, 2) planes in which its frames let it bend."""
    rows = zeros_batch_last(len(bars), 6, 12)
    along = axes[:, 0]
    rows[:, 0, 0:3] = rows[:, 1, 3:6] = -along
    rows[:, 0, 6:9] = rows[:, 1, 9:12] = along
    for plane, moments in enumerate(BENDING_PLANES):
        rows[:, moments] = bending_deformations(along, axes[:, 1 + plane], length)
    may_bend = _align_with_frames(rows, bars, axes)
    _add_offsets(rows, bars.offsets)
    return rows, may_bend


def _align_with_frames(rows: Floats, bars: Bars, axes: Floats) -> Bools:
    """Make a bar of one plane frame turn about that frame's normal exactly, and return the planes that may bend.

    Otherwise the slightest kink in a frame would be a hinge, since nothing resists the rotation out of its plane.
    """
    may_bend = np.ones((len(bars), 2), dtype=bool)
    framed = np.flatnonzero(np.isfinite(bars.planes).any(axis=1))
    angles = bars.planes[framed]
    first_angle, second_angle = np.where(np.isfinite(angles), angles, angles[:, ::-1]).T
    normals = np.column_stack([np.cos(first_angle), np.sin(first_angle), np.zeros(len(framed))])
    normals[np.abs(normals) < 1e-14] = 0.0
    in_one_frame = np.abs(np.sin(first_angle - second_angle)) < MAX_FRAME_SKEW_SINE
    for plane, moments in enumerate(BENDING_PLANES):
        rotation_axes = cross(axes[framed, 0], axes[framed, 1 + plane])
        aligned = in_one_frame & (norm(cross(rotation_axes, normals)) < MAX_FRAME_SKEW_SINE)
        senses = np.sign(dot(rotation_axes, normals))
        exact_axes = (senses[:, None] * normals)[aligned]
        rows[framed[aligned], moments.start, 3:6] = exact_axes
        rows[framed[aligned], moments.start + 1, 9:12] = -exact_axes
        may_bend[framed[aligned], 1 - plane] = False
    return may_bend


def _add_offsets(rows: Floats, offsets: Floats) -> None:
    """Refer the deformation matrices to the joints, from which rigid arms lead to the ends of the axis."""
    offset_bars = np.flatnonzero(offsets.any(axis=(1, 2)))
    for end, first in enumerate((0, 6)):
        translations = slice(first, first + 3)
        rotations = slice(first + 3, first + 6)
        arms = offsets[offset_bars, end, None]
        rows[offset_bars, :, rotations] += cross(arms, rows[offset_bars, :, translations])


def bar_elements(bars: Bars, axes: Floats, length: Floats, may_bend: Bools, p_delta_bars: Ints) -> BarElements:
    """Work out the basic stiffness of the bars from their sections, rigid ends and end springs."""
    start_face = bars.rigid_ends[:, 0] / length
    end_face = 1 - bars.rigid_ends[:, 1] / length
    faces = np.stack([start_face, end_face]).T

    rigidity = (bars.modulus * np.stack([bars.inertia_z, bars.inertia_y])).T
    bends = (rigidity > 0) & may_bend
    rigidity = np.where(bends, rigidity, 1.0)
    shear_areas = np.where(bends & np.isfinite(bars.shear_areas), bars.shear_areas, 0.0)
    shear_flexibility = ratio(1.0, bars.shear_modulus[:, None] * shear_areas)
    axial_length = np.where(bars.axial_length > 0, bars.axial_length, length)
    axial = bars.modulus * bars.area / axial_length
    torsional = bars.shear_modulus * bars.torsion_constant / (length - bars.rigid_ends.sum(axis=1))
    torsional[np.isfinite(bars.planes).any(axis=1)] = 0.0

    locked = zeros_batch_last(len(bars), 6, 6)
    # Where there is no axial or torsional stiffness, a stand-in shares out the span loads between the ends.
    locked[:, 0, 0] = np.where(axial > 0, axial, 1.0)
    locked[:, 1, 1] = np.where(torsional > 0, torsional, 1.0)
    for plane, moments in enumerate(BENDING_PLANES):
        locked[:, moments, moments] = bending_stiffness(rigidity[:, plane], length, shear_flexibility[:, plane], faces)

    stiffness, springs = _condense_springs(locked, bars.springs, bends, faces, length)
    stiffness[axial == 0, 0, 0] = 0.0
    stiffness[torsional == 0, 1, 1] = 0.0
    return BarElements(
        axes=axes,
        length=length,
        faces=faces,
        bends=bends,
        bows=bends & bars.bows[:, None],
        rigidity=rigidity,
        shear_flexibility=shear_flexibility,
        locked_stiffness=locked,
        springs=springs,
        stiffness=stiffness,
        p_delta_bars=p_delta_bars,
    )


def _condense_springs(
    locked: Floats, end_springs: Floats, bends: Bools, faces: Floats, length: Floats
) -> tuple[Floats, tuple[EndSpring, ...]]:
    """Put the (bars, 2, 6) springs in series with the bars, one after the other. Return the stiffness and the steps."""
    stiffness = locked.copy(order="K")
    if bends.all() and np.isinf(end_springs).all():
        return stiffness, ()
    springs = end_springs[:, :, TO_SAGGING_ORDER]
    springs[:, :, 4:] = np.where(bends[:, None], springs[:, :, 4:], 0.0)  # a plane that does not bend is hinged
    yields = np.isfinite(springs)
    steps = []
    for end, component in np.argwhere(yields.any(axis=0)).tolist():
        bars = np.flatnonzero(yields[:, end, component])
        force = _spring_force(component, faces[bars, end], length[bars])
        coupling = dot(stiffness[bars], force[:, None])
        pivot = dot(coupling, force) + springs[bars, end, component]
        locked_pivot = dot(dot(locked[bars], force[:, None]), force)
        slack = pivot <= 1e-12 * locked_pivot
        relief = ratio(coupling, np.where(slack, 0.0, pivot)[:, None])
        condensed = stiffness[bars] - relief[:, :, None] * coupling[:, None]
        scale = np.sqrt(np.einsum("nii->ni", locked[bars]))
        round_off = 1e-13 * scale[:, :, None] * scale[:, None]
        stiffness[bars] = np.where(np.abs(condensed) > round_off, condensed, 0.0)
        steps.append(EndSpring(bars, end, component, force, relief, slack))
    return stiffness, tuple(steps)


def _spring_force(component: int, face: Floats, length: Floats) -> Floats:
    """Return the (n, 6) rows that give one section force at a share `face` of the length, from the basic forces."""
    force = np.zeros((len(face), 6))
    if component == 0:  # the axial force
        force[:, 0] = 1.0
    elif component < 3:  # a shear
        force[:, BENDING_PLANES[component - 1]] = np.array([-1.0, 1.0]) / length[:, None]
    elif component == 3:  # the torque
        force[:, 1] = 1.0
    else:  # a sagging moment
        force[:, BENDING_PLANES[component - 4]] = np.column_stack([1 - face, face])
    return force
