"""Each bar as a chain: joint, rigid arm, rigid end, spring, the flexible length, and the same in reverse."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job import ModelSpec
from ifc2tall.model.building import RIGID, Bar, Building
from ifc2tall.write.opensees.mesh import STIFF, WallMesh, figures, group
from ifc2tall.write.placing import bar_ends, bar_z_axes

RELEASED = 1e-6  # of the bar's stiffness: OpenSees cannot solve for a joint that turns freely
NO_SHEAR = 1e6  # times the area


@dataclass(frozen=True, slots=True, eq=False)
class Spans:
    """Where the loads on each bar go."""

    nodes: Ints  # (bars, 2): at the ends of the flexible length
    axes: Floats  # (bars, 2, 3): the ends of the whole axis
    z_axes: Floats  # (bars, 3)
    shearing: Floats  # (bars, 2): 12·EI/(G·Av), for loads along local y and z


def add_bars(mesh: WallMesh, building: Building, options: ModelSpec) -> Spans:
    ends, z_axes = bar_ends(building), bar_z_axes(building)
    each = zip(building.bars, ends, z_axes, strict=True)
    nodes = [_add_bar(mesh, bar, axis, z, options) for bar, axis, z in each]
    shearing = np.reshape([_shearing(bar) for bar in building.bars], (-1, 2)) * options.shear_deformation
    return Spans(np.array(nodes, dtype=np.int64).reshape(-1, 2), ends, z_axes, shearing)


def _shearing(bar: Bar) -> tuple[float, float]:
    section, ratio = bar.section, 12 * bar.material.modulus / bar.material.shear_modulus
    return ratio * section.inertia_z / section.shear_area_y, ratio * section.inertia_y / section.shear_area_z


def _add_bar(mesh: WallMesh, bar: Bar, ends: Floats, z: Floats, options: ModelSpec) -> list[int]:
    section, modulus = bar.section, bar.material.modulus
    length = float(np.linalg.norm(ends[1] - ends[0]))
    x = (ends[1] - ends[0]) / length
    area = section.area * length / (bar.axial_length or length)
    inertias = np.array([section.inertia_y, section.inertia_z])
    axial, bending = modulus * area / length, modulus * float(inertias.max()) / length
    nodes = []
    for side, (joint, inwards) in enumerate(((bar.start, x), (bar.end, -x))):
        node = joint + 1
        if any(bar.offsets[side]):
            mesh.arm(node, node := mesh.node(ends[side]), axial, bending)
        if (rigid := bar.rigid_ends[side] * options.rigid_joints) > 0:
            face = mesh.node(ends[side] + rigid * inwards)
            mesh.link(node, node := face, z, [modulus * area, *[STIFF * bending * rigid] * 3])
        if bar.springs[side] != RIGID:
            own = np.repeat([axial, bending], 3)
            springs = np.where(np.isinf(bar.springs[side]), STIFF * own, np.maximum(bar.springs[side], RELEASED * own))
            inner = mesh.node(mesh.place(node))
            mesh.springs.append((node, node := inner, figures(x), figures(np.cross(z, x)), figures(springs)))
        nodes.append(node)
    shear_areas = (section.shear_area_y, section.shear_area_z) if options.shear_deformation else (np.inf, np.inf)
    torsion = max(section.torsion_constant, RELEASED * inertias.max())
    sizes = area, torsion, *np.maximum(inertias, RELEASED * inertias.max()), *np.minimum(shear_areas, NO_SHEAR * area)
    mesh.bars.append((*nodes, group(bar), figures(z), *figures([modulus, bar.material.shear_modulus, *sizes])))
    return nodes
