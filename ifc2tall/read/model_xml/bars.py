"""Reads the attributes that columns, beams and braces share, and makes their bars between joints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import cast

from ifc2tall.common import units
from ifc2tall.common.geometry import XY, XYZ, ZERO
from ifc2tall.model.building import RIGID, Bar, Material, Role, Section, Springs
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.node import FACTOR_RANGE, NOT_NEGATIVE, SIZE_RANGE_M, XmlNode

GLOBAL_X: XYZ = (1.0, 0.0, 0.0)
_GLOBAL_Z: XYZ = (0.0, 0.0, 1.0)
_MIN_VERTICAL_COSINE = 0.9995  # a bar within about 1.8° of plumb is oriented as a column

_SPRING_DIMENSIONS = {  # by degree of freedom
    "ux": units.LINE_FORCE,
    "uy": units.LINE_FORCE,
    "uz": units.LINE_FORCE,
    "rx": units.TURNING_STIFFNESS,
    "ry": units.TURNING_STIFFNESS,
    "rz": units.TURNING_STIFFNESS,
}
_SPRING_RANGE = (0.0, 1e30)
_HINGE: Springs = (math.inf, math.inf, math.inf, math.inf, 0.0, 0.0)  # frees bending, and holds torsion


@dataclass(frozen=True, slots=True)
class BarSpec:
    """A member as it is stated, before it has joints. Each pair is for its start and its end."""

    node: XmlNode = field(compare=False)
    section: Section
    material: Material
    angle: float  # rad, by which the section is turned about the member's axis
    weight_factor: float  # on its self-weight
    offsets: tuple[XYZ, XYZ]  # m, from the joints to the ends of its axis
    rigid_ends: XY  # m, the lengths that do not bend
    springs: tuple[Springs, Springs]
    axially_rigid: bool  # its rigid ends do not stretch either
    axial_length: float  # m, the length that stretches; 0 if it is not stated
    guids: tuple[str, ...]  # of the IFC elements that it stands for


def read_bar_spec(node: XmlNode, draft: Draft, frame: XmlNode | None = None) -> BarSpec:
    """Read a member's attributes. `frame` is the <frame> that uses the member, if any."""
    section = draft.properties.section(node)
    if not node.flag("shear_deformation", True):
        section = replace(section, shear_area_y=math.inf, shear_area_z=math.inf)
    start_offset, start_springs = _read_end(node, "start")
    end_offset, end_springs = _read_end(node, "end")
    return BarSpec(
        node=node,
        section=section,
        material=draft.properties.material(node, frame),
        angle=node.quantity("angle", units.ANGLE),
        weight_factor=node.number("weight_factor", 1.0, FACTOR_RANGE),
        offsets=(start_offset, end_offset),
        rigid_ends=node.end_values("rigid_ends", units.LENGTH, NOT_NEGATIVE),
        springs=(start_springs, end_springs),
        axially_rigid=node.flag("axially_rigid") and draft.rigid_joints,
        axial_length=node.quantity("axial_length", units.LENGTH, SIZE_RANGE_M),
        guids=tuple(node.words("guids")),
    )


def read_springs(node: XmlNode, defaults: Springs) -> Springs:
    """Read the stiffnesses ux to rz of a member's end or a support (N/m, N·m/rad). "rigid" is infinite, "free" 0."""
    springs = list(defaults)
    for dof, (key, dimension) in enumerate(_SPRING_DIMENSIONS.items()):
        word = node.word(key)
        if word == "rigid":
            springs[dof] = math.inf
        elif word == "free":
            springs[dof] = 0.0
        elif word[:1].isalpha():
            raise node.error(f'write "rigid", "free" or a stiffness such as "{dimension.example}"', key)
        elif key in node:
            springs[dof] = node.quantity(key, dimension, _SPRING_RANGE)
    return cast(Springs, tuple(springs))


def _read_end(node: XmlNode, which: str) -> tuple[XYZ, Springs]:
    """Return the offset and springs of a member's "start" or "end"."""
    springs = _HINGE if node.word("pinned") in (which, "both") else RIGID
    end = node.single_child(which)
    if end is None:
        return ZERO, springs
    offset = end.xyz("offset") if "offset" in end else ZERO
    return offset, read_springs(end, springs)


def add_bars(
    draft: Draft, spec: BarSpec, role: Role, joints: Sequence[int], name: str, z_axis: XYZ | None = None
) -> tuple[int, ...]:
    """Add a member through collinear joints, as one bar from each to the next, and return the bars' indices.

    The springs and rigid ends go to the member's two ends. `name` is used unless the element has its own, and
    `z_axis` is the direction of the section's depth, if that is not the default.
    """
    points = [draft.coordinates[joint] for joint in joints]
    offsets = _interpolate_offsets(points, *spec.offsets)
    axis_points = [add_vectors(point, offset) for point, offset in zip(points, offsets, strict=True)]
    member_length = math.dist(axis_points[0], axis_points[-1])
    first_bar = len(draft.bars)
    for n, (start, end) in enumerate(pairwise(joints)):
        is_first = n == 0
        is_last = n == len(joints) - 2
        length = math.dist(axis_points[n], axis_points[n + 1])
        rigid_ends = (spec.rigid_ends[0] if is_first else 0.0, spec.rigid_ends[1] if is_last else 0.0)
        if start == end or length < 1e-6:
            raise spec.node.error("it has no length; give it two different places")
        if length * (1 - 1e-6) <= sum(rigid_ends):
            raise spec.node.error(f"they leave nothing of a length of {length:g} m; shorten them", "rigid_ends")

        axial_length = None
        if spec.axial_length:
            axial_length = spec.axial_length * length / member_length
        elif spec.axially_rigid:
            axial_length = length - sum(rigid_ends)
        bar = Bar(
            role=role,
            start=start,
            end=end,
            section=spec.section,
            material=spec.material,
            z_axis=_local_z_axis(spec, axis_points[0], axis_points[-1], z_axis),
            volume=spec.weight_factor * spec.section.area * length,
            guids=spec.guids,
            name=spec.node.text("name", name),
            offsets=(offsets[n], offsets[n + 1]),
            rigid_ends=rigid_ends,
            springs=(spec.springs[0] if is_first else RIGID, spec.springs[1] if is_last else RIGID),
            axial_length=axial_length,
        )
        draft.bars.append(bar)
    return tuple(range(first_bar, len(draft.bars)))


def add_vectors(a: XYZ, b: XYZ) -> XYZ:
    """Return a + b."""
    ax, ay, az = a
    bx, by, bz = b
    return ax + bx, ay + by, az + bz


def _interpolate_offsets(points: list[XYZ], start_offset: XYZ, end_offset: XYZ) -> list[XYZ]:
    """Return the offset at each of a member's joints, linear between those at its ends."""
    span = math.dist(points[0], points[-1]) or 1.0
    offsets = [start_offset]
    for point in points[1:-1]:
        fraction = math.dist(points[0], point) / span
        x, y, z = (a + fraction * (b - a) for a, b in zip(start_offset, end_offset, strict=True))
        offsets.append((x, y, z))
    offsets.append(end_offset)
    return offsets


def _cross(a: XYZ, b: XYZ) -> XYZ:
    """Return the cross product a × b."""
    ax, ay, az = a
    bx, by, bz = b
    x = ay * bz - az * by
    y = az * bx - ax * bz
    z = ax * by - ay * bx
    return x, y, z


def _local_z_axis(spec: BarSpec, start: XYZ, end: XYZ, stated: XYZ | None) -> XYZ:
    """Return the direction of a member's depth, turned by its angle about the axis from start to end.

    Unless it is stated, the depth lies along global x for a vertical member, and in the vertical plane for any other.
    """
    length = math.dist(start, end)
    x_axis = cast(XYZ, tuple((b - a) / length for a, b in zip(start, end, strict=True)))
    is_vertical = abs(x_axis[2]) > _MIN_VERTICAL_COSINE
    reference = stated or (GLOBAL_X if is_vertical else _GLOBAL_Z)
    y_axis = _cross(reference, x_axis)
    norm = math.hypot(*y_axis)
    if norm <= 1e-5 * math.hypot(*reference):
        raise spec.node.error("its depth would lie along its axis; state a <bar> with a z_axis across it", "z_axis")
    if not spec.angle:
        return reference
    z_axis = _cross(x_axis, y_axis)  # as long as y_axis
    cosine = math.cos(spec.angle) / norm
    sine = math.sin(spec.angle) / norm
    turned = (cosine * z - sine * y for z, y in zip(z_axis, y_axis, strict=True))
    return cast(XYZ, tuple(round(component, 15) + 0.0 for component in turned))  # right angles give exact zeros
