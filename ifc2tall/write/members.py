"""A building's members as arrays. A member's number counts the bars and then the wall panels."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.common.arrays import int_rows
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import Building, Material, Role, Section
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.placing import bar_ends, bar_joints, bar_z_axes, joint_points, once, panel_z_axes

ROLES = tuple(Role)


@dataclass(frozen=True, slots=True, eq=False)
class MemberArrays:
    points: Floats  # (joints, 3)
    floor_of_joint: Ints  # (joints,): −1 off the floors
    supports: Ints  # (supports,): their joints
    bar_joints: Ints  # (bars, 2)
    bar_ends: Floats  # (bars, 2, 3)
    z_axes: Floats  # (bars, 3)
    panel_joints: Ints  # (panels, 4): round the panel, the bottom edge first
    panel_z_axes: Floats  # (panels, 3)
    thicknesses: Floats  # (panels,)
    roles: Ints  # (members,): places in ROLES
    sections: list[Section]
    section_of: Ints  # (bars,)
    materials: list[Material]
    material_of: Ints  # (members,)


@once
def members_of(building: Building) -> MemberArrays:
    bars, panels = building.bars, building.panels
    sections, section_of = catalogue([bar.section for bar in bars])
    materials, material_of = catalogue([part.material for parts in (bars, panels) for part in parts])
    place = {role: number for number, role in enumerate(ROLES)}
    return MemberArrays(
        points=joint_points(building),
        floor_of_joint=np.array([-1 if joint.floor is None else joint.floor for joint in building.joints], dtype=int),
        supports=np.array([support.joint for support in building.supports], dtype=int),
        bar_joints=bar_joints(building),
        bar_ends=bar_ends(building),
        z_axes=bar_z_axes(building),
        panel_joints=int_rows([(*panel.bottom, *panel.top[::-1]) for panel in panels], 4),
        panel_z_axes=panel_z_axes(building),
        thicknesses=np.array([panel.thickness for panel in panels], dtype=float),
        roles=np.array([place[part.role] for parts in (bars, panels) for part in parts], dtype=int),
        sections=sections,
        section_of=np.array(section_of, dtype=int),
        materials=materials,
        material_of=np.array(material_of, dtype=int),
    )
