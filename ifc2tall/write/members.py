"""What the writers add to a building's arrays: catalogues of sections and materials, and local axes rounded for print.

A member is a bar or a wall panel. Members are numbered with the bars first.
"""

from dataclasses import dataclass

import numpy as np

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import Bar, Building, Material, Role, Section, WallPanel
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.write.catalogue import catalogue

ROLES = tuple(Role)

_AXIS_DECIMALS = 10


@dataclass(frozen=True, slots=True, eq=False)
class MemberArrays:
    """A building's members as the output files describe them."""

    geometry: BuildingArrays  # the points, joints, ends and offsets, in local coordinates
    floor_of_joint: Ints  # (joints,): the floor on which each lies, even if a support holds it; −1 off the floors
    bar_z_axes: Floats  # (bars, 3): local z, rounded
    panel_loops: Ints  # (panels, 4): the corner joints in order round the panel, the bottom edge first
    panel_z_axes: Floats  # (panels, 3): local z, across the wall, rounded
    thicknesses: Floats  # (panels,), in m
    roles: Ints  # (members,): indices into ROLES
    sections: list[Section]  # the distinct ones, in order of first use
    section_of: Ints  # (bars,): indices into `sections`
    materials: list[Material]  # the distinct ones, in order of first use
    material_of: Ints  # (members,): indices into `materials`


def member_arrays(geometry: BuildingArrays) -> MemberArrays:
    """Gather the members' roles, sections, materials and axes. Do it once for a set of outputs, and pass it on."""
    building = geometry.building
    members = all_members(building)
    sections, section_of = catalogue([bar.section for bar in building.bars])
    materials, material_of = catalogue([member.material for member in members])
    role_index = {role: index for index, role in enumerate(ROLES)}
    joint_floors = [-1 if joint.floor is None else joint.floor for joint in building.joints]
    bottom_joints = geometry.panel_joints[:, 0]
    top_joints = geometry.panel_joints[:, 1]
    return MemberArrays(
        geometry=geometry,
        floor_of_joint=np.array(joint_floors, dtype=int),
        bar_z_axes=bar_z_axes(geometry),
        panel_loops=np.hstack([bottom_joints, top_joints[:, ::-1]]),
        panel_z_axes=_panel_z_axes(geometry),
        thicknesses=np.array([panel.thickness for panel in building.panels], dtype=float),
        roles=np.array([role_index[member.role] for member in members], dtype=int),
        sections=sections,
        section_of=np.array(section_of, dtype=int),
        materials=materials,
        material_of=np.array(material_of, dtype=int),
    )


def all_members(building: Building) -> list[Bar | WallPanel]:
    """Return the bars and then the wall panels, which is the order of the members in every output."""
    return [*building.bars, *building.panels]


def bar_z_axes(geometry: BuildingArrays) -> Floats:
    """Return each bar's local z axis, (bars, 3), rounded so that no round-off shows in print."""
    return np.round(geometry.bar_axes[:, 2], _AXIS_DECIMALS) + 0.0


def panel_corners(geometry: BuildingArrays) -> Floats:
    """Return the wall panels' corners, (panels, 2, 2, 3): the bottom and the top edge, each from first to second."""
    return np.asarray(geometry.points[geometry.panel_joints])


def _panel_z_axes(geometry: BuildingArrays) -> Floats:
    """Return the level unit normal of each panel's bottom edge, (panels, 3), rounded."""
    bottom = panel_corners(geometry)[:, 0]
    normals = np.cross([0.0, 0.0, 1.0], bottom[:, 1] - bottom[:, 0])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return np.asarray(np.round(normals / lengths, _AXIS_DECIMALS) + 0.0)
