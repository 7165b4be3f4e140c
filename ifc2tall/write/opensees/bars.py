"""Model each bar as a chain: joint, rigid arm, rigid end, spring, the flexible length, and the same in reverse."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job import ModelSpec
from ifc2tall.model.building import RIGID, Bar
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.write.members import bar_z_axes
from ifc2tall.write.opensees.mesh import RIGID_FACTOR, ScriptMesh, joint_node, stiffness_group, ten_digits

_RELEASE_FACTOR = 1e-6  # of the bar's stiffness, for none: OpenSees cannot solve for a joint that turns freely
_MAX_SHEAR_AREA_TO_AREA = 1e6  # stands for no shear deformation


@dataclass(frozen=True, slots=True, eq=False)
class BarSpans:
    """What is needed to carry the loads along each bar to its nodes."""

    nodes: Ints  # (bars, 2): at the ends of the flexible length
    ends: Floats  # (bars, 2, 3): of the whole axis
    z_axes: Floats  # (bars, 3)
    shear_parameters: Floats  # (bars, 2): 12·EI/(G·Av), in m², for loads along local y and z


def add_bars(mesh: ScriptMesh, geometry: BuildingArrays, options: ModelSpec) -> BarSpans:
    """Add the chain of each bar to the mesh."""
    bars = geometry.building.bars
    z_axes = bar_z_axes(geometry)
    nodes = []
    for bar, ends, z_axis in zip(bars, geometry.bar_ends, z_axes, strict=True):
        nodes.append(_add_bar(mesh, bar, ends, z_axis, options))
    shear_parameters = np.zeros((len(bars), 2))
    if options.shear_deformation:
        shear_parameters = np.reshape([_shear_parameters(bar) for bar in bars], (-1, 2))
    return BarSpans(
        nodes=np.array(nodes, dtype=np.int64).reshape(-1, 2),
        ends=geometry.bar_ends,
        z_axes=z_axes,
        shear_parameters=shear_parameters,
    )


def _shear_parameters(bar: Bar) -> tuple[float, float]:
    """Return 12·EI/(G·Av) for loads along local y and z. Over L², it is the Φ of a Timoshenko beam."""
    section = bar.section
    ratio = 12 * bar.material.modulus / bar.material.shear_modulus
    return ratio * section.inertia_z / section.shear_area_y, ratio * section.inertia_y / section.shear_area_z


def _add_bar(mesh: ScriptMesh, bar: Bar, ends: Floats, z_axis: Floats, options: ModelSpec) -> list[int]:
    """Add one bar's chain, and return the nodes at the ends of its flexible length."""
    modulus = bar.material.modulus
    length = float(np.linalg.norm(ends[1] - ends[0]))
    x_axis = (ends[1] - ends[0]) / length
    area = bar.section.area * length / (bar.axial_length or length)  # so that EA/L is the bar's
    axial = modulus * area / length
    bending = modulus * max(bar.section.inertia_y, bar.section.inertia_z) / length

    nodes = []
    for side, (joint, inwards) in enumerate(((bar.start, x_axis), (bar.end, -x_axis))):
        # Walk inwards from the joint. Each link of the chain ends in a new node.
        node = joint_node(joint)
        if any(bar.offsets[side]):
            axis_end = mesh.add_node(ends[side])
            mesh.add_rigid_arm(node, axis_end, axial, bending)
            node = axis_end
        rigid_length = bar.rigid_ends[side] * options.rigid_joints
        if rigid_length > 0:
            face = mesh.add_node(ends[side] + rigid_length * inwards)
            rigidity = RIGID_FACTOR * bending * rigid_length
            mesh.add_link(node, face, z_axis, [modulus * area, rigidity, rigidity, rigidity])  # it does stretch
            node = face
        if bar.springs[side] != RIGID:
            stiffnesses = _finite_springs(np.array(bar.springs[side]), axial, bending)
            inner = mesh.add_node(mesh.point(node))
            y_axis = np.cross(z_axis, x_axis)
            mesh.springs.append((node, inner, ten_digits(x_axis), ten_digits(y_axis), ten_digits(stiffnesses)))
            node = inner
        nodes.append(node)

    properties = _element_properties(bar, area, options)
    mesh.bars.append((*nodes, stiffness_group(bar), ten_digits(z_axis), *ten_digits(properties)))
    return nodes


def _finite_springs(springs: Floats, axial: float, bending: float) -> Floats:
    """Return an end's six springs, with rigid and free as multiples of the bar's EA/L and EI/L."""
    bar_stiffnesses = np.repeat([axial, bending], 3)
    not_free = np.maximum(springs, _RELEASE_FACTOR * bar_stiffnesses)
    return np.asarray(np.where(np.isinf(springs), RIGID_FACTOR * bar_stiffnesses, not_free))


def _element_properties(bar: Bar, area: float, options: ModelSpec) -> list[float]:
    """Return E, G, A, J, Iy, Iz, Avy and Avz of the flexible length, none of them zero or infinite."""
    section = bar.section
    min_inertia = _RELEASE_FACTOR * max(section.inertia_y, section.inertia_z)
    max_shear_area = _MAX_SHEAR_AREA_TO_AREA * area
    shear_areas = [max_shear_area, max_shear_area]
    if options.shear_deformation:
        shear_areas = [min(section.shear_area_y, max_shear_area), min(section.shear_area_z, max_shear_area)]
    return [
        bar.material.modulus,
        bar.material.shear_modulus,
        area,
        max(section.torsion_constant, min_inertia),
        max(section.inertia_y, min_inertia),
        max(section.inertia_z, min_inertia),
        *shear_areas,
    ]
