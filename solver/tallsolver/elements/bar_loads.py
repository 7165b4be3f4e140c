"""What the loads along bars do to the joints and to the basic forces."""

from collections.abc import Sequence

import numpy as np

from tallsolver.arrays import Floats, cross, dofs_of, dot
from tallsolver.elements.bar import PLANES, BarElements
from tallsolver.elements.bar_span_loads import SpanLoads, legendre_integrals, sections
from tallsolver.errors import MechanismError, Place
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Bars


def joint_loads(bars: Bars, elements: BarElements, loads: SpanLoads, dofs: int) -> Floats:
    """(loaded cases, displacements): what the simply supported bars put on their joints."""
    result = np.zeros((len(loads.cases), dofs))
    columns, axes = dofs_of(bars.joints).T.ravel(), elements.axes.transpose(1, 2, 0)
    for row, start, end in zip(result, loads.at_start, loads.at_end, strict=True):
        local, world = np.stack([start, -end]), np.empty((2, 6, len(bars)))
        np.einsum("eib,ijb->ejb", local[:, :3], axes, out=world[:, :3])
        np.multiply(local[:, 3:4], axes[0], out=world[:, 3:])
        if bars.offsets.any():
            world[:, 3:] += cross(bars.offsets, world[:, :3].transpose(2, 0, 1)).transpose(1, 2, 0)
        row += np.bincount(columns, world.ravel(), dofs)
    return result


def fixed_end_forces(bars: Bars, elements: BarElements, loads: SpanLoads, cases: Sequence[LoadCase]) -> Floats:
    """(cases, 6, bars): the basic forces while the joints are held."""
    free = np.zeros((len(cases), 6, len(bars)))  # the deformations that the bars would take, simply supported
    middle, half = elements.faces.mean(axis=1), np.diff(elements.faces)[:, 0] / 2
    shear, bending = legendre_integrals(loads, elements, 1)
    for plane, basic in enumerate(PLANES):
        turn = bending[:, plane, :, 0] / elements.rigidity[:, plane]
        skew = bending[:, plane, :, 1] / elements.rigidity[:, plane] * half
        skew += shear[:, plane, :, 0] * elements.shear_flexibility[:, plane] / elements.length
        free[loads.cases, basic] = np.stack([(1 - middle) * turn - skew, middle * turn + skew], axis=1)
    for deformations, case in zip(free, cases, strict=True):
        if len(case.bar_strains):
            deformations[0] = case.bar_strains[:, 0] * elements.length * (elements.stiffness[:, 0, 0] > 0)
            for plane, basic in enumerate(PLANES):
                turn = case.bar_strains[:, 1 + plane] * elements.flexible_length * elements.bends[:, plane]
                deformations[basic] += np.stack([1 - middle, middle]) * turn
    forces = np.zeros_like(free)
    strained = np.flatnonzero(free.any(axis=(1, 2)))
    forces[strained] = -np.einsum("bij,cjb->cib", elements.locked, free[strained])
    _release(forces, bars, elements, loads)
    return forces


def _release(forces: Floats, bars: Bars, elements: BarElements, loads: SpanLoads) -> None:
    """Let the end springs yield, in the order in which they were condensed."""
    if not elements.springs:
        return
    scale = np.abs(forces).max(axis=1) * (1 + 1 / elements.length)
    scale[loads.cases] += (np.abs(loads.at_start) + np.abs(loads.at_end)).max(axis=1) * (1 + elements.length)
    for spring in elements.springs:
        carried = dot(forces[:, :, spring.bars].swapaxes(1, 2), spring.force)
        face = elements.faces[spring.bars, spring.end]
        found, distance = loads.segments.locate(spring.bars, face, elements.length)
        inside = sections(loads.terms[:, :, found], distance)[:, spring.component]
        outside = (loads.at_start, loads.at_end)[spring.end][:, spring.component, spring.bars]
        carried[loads.cases] += np.where(face == spring.end, outside, inside)
        falls = spring.slack & (np.abs(carried) > 1e-9 * scale[:, spring.bars]).any(axis=0)
        if falls.any():
            bar = int(spring.bars[falls][0])
            direction = "xyz"[np.abs(elements.axes[bar, (0, 1, 2, 0, 1, 2)[spring.component]]).argmax()]
            if spring.component == 3:
                direction = "twist" if direction == "z" else f"rotation about {direction}"
            raise MechanismError(Place(direction, joints=tuple(bars.joints[bar].tolist()), bars=(bar,)))
        forces[:, :, spring.bars] -= carried[:, None] * spring.relief.T
