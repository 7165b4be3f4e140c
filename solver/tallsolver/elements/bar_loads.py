"""The equivalent joint loads and the fixed-end forces of the loads and free strains on bars."""

from collections.abc import Sequence

import numpy as np

from tallsolver.arrays import Floats, cross, dofs_of, dot
from tallsolver.elements.bar import BarElements
from tallsolver.elements.bar_span_loads import SpanLoads, legendre_integrals, section_forces
from tallsolver.elements.base import BENDING_PLANES
from tallsolver.errors import MechanismError, Place
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Bars

_AXIS_OF_COMPONENT = (0, 1, 2, 0, 1, 2)  # the local axis along which a bar moves, or twists, when a release lets go


def joint_loads(bars: Bars, elements: BarElements, loads: SpanLoads, dof_count: int) -> Floats:
    """Return the (loaded cases, DOFs) loads that the simply supported bars put on their joints, in world axes."""
    result = np.zeros((len(loads.cases), dof_count))
    dofs = dofs_of(bars.joints).T.ravel()
    axes = elements.axes.transpose(1, 2, 0)
    for row, at_start, at_end in zip(result, loads.at_start, loads.at_end, strict=True):
        local = np.stack([at_start, -at_end])
        world = np.empty((2, 6, len(bars)))
        forces, moments = world[:, :3], world[:, 3:]
        np.einsum("eib,ijb->ejb", local[:, :3], axes, out=forces)
        np.multiply(local[:, 3:4], axes[0], out=moments)  # a simple support takes no moment but the torque
        if bars.offsets.any():
            moments += cross(bars.offsets, forces.transpose(2, 0, 1)).transpose(1, 2, 0)
        row += np.bincount(dofs, world.ravel(), dof_count)
    return result


def fixed_end_forces(bars: Bars, elements: BarElements, loads: SpanLoads, cases: Sequence[LoadCase]) -> Floats:
    """Return the (cases, 6, bars) basic forces while the joints are held.

    Raises:
        MechanismError: A bar's releases leave nothing to carry a load on it.
    """
    deformations = _free_deformations(elements, loads, cases)
    forces = np.zeros_like(deformations)
    deformed = np.flatnonzero(deformations.any(axis=(1, 2)))
    forces[deformed] = -np.einsum("bij,cjb->cib", elements.locked_stiffness, deformations[deformed])
    _release_springs(forces, bars, elements, loads)
    return forces


def _free_deformations(elements: BarElements, loads: SpanLoads, cases: Sequence[LoadCase]) -> Floats:
    """Return the (cases, 6, bars) basic deformations that the bars would take if they were simply supported."""
    deformations = np.zeros((len(cases), 6, len(elements.length)))
    middle = elements.faces.mean(axis=1)
    half_width = np.diff(elements.faces)[:, 0] / 2
    shear_integrals, moment_integrals = legendre_integrals(loads, elements, 1)
    for plane, moments in enumerate(BENDING_PLANES):
        rigidity = elements.rigidity[:, plane]
        symmetric = moment_integrals[:, plane, :, 0] / rigidity
        antisymmetric = moment_integrals[:, plane, :, 1] / rigidity * half_width
        antisymmetric += shear_integrals[:, plane, :, 0] * elements.shear_flexibility[:, plane] / elements.length
        at_start = (1 - middle) * symmetric - antisymmetric
        at_end = middle * symmetric + antisymmetric
        deformations[loads.cases, moments] = np.stack([at_start, at_end], axis=1)
    for of_case, case in zip(deformations, cases, strict=True):
        if not len(case.bar_strains):
            continue
        resists_stretching = elements.stiffness[:, 0, 0] > 0
        of_case[0] = case.bar_strains[:, 0] * elements.length * resists_stretching
        for plane, moments in enumerate(BENDING_PLANES):
            angle = case.bar_strains[:, 1 + plane] * elements.flexible_length * elements.bends[:, plane]
            of_case[moments] += np.stack([1 - middle, middle]) * angle
    return deformations


def _release_springs(forces: Floats, bars: Bars, elements: BarElements, loads: SpanLoads) -> None:
    """Change the fixed-end forces as the end springs yield, in the order in which they were condensed."""
    if not elements.springs:
        return
    scale = np.abs(forces).max(axis=1) * (1 + 1 / elements.length)
    largest_reactions = (np.abs(loads.at_start) + np.abs(loads.at_end)).max(axis=1)
    scale[loads.cases] += largest_reactions * (1 + elements.length)
    for spring in elements.springs:
        in_spring = dot(forces[:, :, spring.bars].swapaxes(1, 2), spring.force)
        face = elements.faces[spring.bars, spring.end]
        segments, distance = loads.segments.locate(spring.bars, face, elements.length)
        at_face = section_forces(loads.terms[:, :, segments], distance)[:, spring.component]
        # Without a rigid end, the spring also carries a point load at the very end.
        at_support = (loads.at_start, loads.at_end)[spring.end][:, spring.component, spring.bars]
        in_spring[loads.cases] += np.where(face == spring.end, at_support, at_face)

        loaded = (np.abs(in_spring) > 1e-9 * scale[:, spring.bars]).any(axis=0)
        unsupported = spring.bars[spring.slack & loaded]
        if len(unsupported):
            raise _loose_bar_error(bars, elements, int(unsupported[0]), spring.component)
        forces[:, :, spring.bars] -= in_spring[:, None] * spring.relief.T


def _loose_bar_error(bars: Bars, elements: BarElements, bar: int, component: int) -> MechanismError:
    """Return the error for a bar whose releases let it move under a load, with the nearest world axis."""
    local_axis = elements.axes[bar, _AXIS_OF_COMPONENT[component]]
    direction = "xyz"[np.abs(local_axis).argmax()]
    if component == 3:
        direction = "twist" if direction == "z" else f"rotation about {direction}"
    return MechanismError(Place(direction, joints=tuple(bars.joints[bar].tolist()), bars=(bar,)))
