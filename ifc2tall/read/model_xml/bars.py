"""The attributes that all bars share, and the bars that they make between joints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import cast

from ifc2tall.common import units
from ifc2tall.common.geometry import XY, XYZ, ZERO
from ifc2tall.model.building import RIGID, Bar, Material, Role, Section, Springs
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.node import FACTOR, NOT_NEGATIVE, SIZE, Node

_FREEDOMS = {"ux": units.LINE_FORCE, "uy": units.LINE_FORCE, "uz": units.LINE_FORCE} | dict.fromkeys(
    ("rx", "ry", "rz"), units.TURNING_STIFFNESS
)
_HINGE: Springs = (math.inf, math.inf, math.inf, math.inf, 0.0, 0.0)
_UP: XYZ = (0.0, 0.0, 1.0)
_EAST: XYZ = (1.0, 0.0, 0.0)


@dataclass(frozen=True, slots=True)
class BarSpec:
    """A bar as it is stated, before it has joints."""

    node: Node = field(compare=False)
    section: Section
    material: Material
    angle: float
    weight_factor: float
    offsets: tuple[XYZ, XYZ]
    rigid_ends: XY
    springs: tuple[Springs, Springs]
    axially_rigid: bool
    axial_length: float
    guids: tuple[str, ...]


def read_bar(node: Node, draft: Draft, frame: Node | None = None) -> BarSpec:
    section = draft.properties.section(node)
    if not node.flag("shear_deformation", True):
        section = replace(section, shear_area_y=math.inf, shear_area_z=math.inf)
    (start_arm, start), (end_arm, end) = _end(node, "start"), _end(node, "end")
    return BarSpec(
        node,
        section,
        draft.properties.material(node, frame),
        node.size("angle", units.ANGLE),
        node.number("weight_factor", 1.0, FACTOR),
        (start_arm, end_arm),
        node.pair("rigid_ends", units.LENGTH, NOT_NEGATIVE),
        (start, end),
        node.flag("axially_rigid") and draft.rigid_joints,
        node.size("axial_length", units.LENGTH, SIZE),
        tuple(node.words("guids")),
    )


def read_springs(node: Node, defaults: Springs) -> Springs:
    springs = list(defaults)
    for number, (key, dimension) in enumerate(_FREEDOMS.items()):
        if (word := node.word(key)) in ("rigid", "free"):
            springs[number] = math.inf if word == "rigid" else 0.0
        elif word[:1].isalpha():
            raise node.fault(f'write "rigid", "free" or a stiffness such as "{dimension.example}"', key)
        elif key in node:
            springs[number] = node.size(key, dimension, (0.0, 1e30))
    return cast(Springs, tuple(springs))


def _end(node: Node, which: str) -> tuple[XYZ, Springs]:
    springs = _HINGE if node.word("pinned") in (which, "both") else RIGID
    if (end := node.only(which)) is None:
        return ZERO, springs
    return end.xyz("offset") if "offset" in end else ZERO, read_springs(end, springs)


def add_bars(
    draft: Draft, spec: BarSpec, role: Role, joints: Sequence[int], name: str, z_axis: XYZ | None = None
) -> tuple[int, ...]:
    """One member through joints that are in line, as a bar from each to the next. Returns their numbers."""
    places = [draft.places[joint] for joint in joints]
    span = math.dist(places[0], places[-1]) or 1.0
    inner = (_mixed(*spec.offsets, math.dist(places[0], place) / span) for place in places[1:-1])
    arms = [spec.offsets[0], *inner, spec.offsets[1]]
    axis = [(x + dx, y + dy, z + dz) for (x, y, z), (dx, dy, dz) in zip(places, arms, strict=True)]
    whole, first = math.dist(axis[0], axis[-1]), len(draft.bars)
    for n, (start, end) in enumerate(pairwise(joints)):
        length, is_first, is_last = math.dist(axis[n], axis[n + 1]), n == 0, n == len(joints) - 2
        rigid = spec.rigid_ends[0] * is_first, spec.rigid_ends[1] * is_last
        if start == end or length < 1e-6:
            raise spec.node.fault("it has no length; give it two different places")
        if length * (1 - 1e-6) <= sum(rigid):
            raise spec.node.fault(f"they leave nothing of a length of {length:g} m; shorten them", "rigid_ends")
        stretching = spec.axial_length * length / whole or (length - sum(rigid) if spec.axially_rigid else None)
        bar = Bar(
            role,
            start,
            end,
            spec.section,
            spec.material,
            _z_axis(spec, axis[0], axis[-1], z_axis),
            spec.weight_factor * spec.section.area * length,
            spec.guids,
            spec.node.text("name", name),
            (arms[n], arms[n + 1]),
            rigid,
            (spec.springs[0] if is_first else RIGID, spec.springs[1] if is_last else RIGID),
            stretching,
        )
        draft.bars.append(bar)
    return tuple(range(first, len(draft.bars)))


def _mixed(a: XYZ, b: XYZ, share: float) -> XYZ:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


def _cross(a: XYZ, b: XYZ) -> XYZ:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _z_axis(spec: BarSpec, start: XYZ, end: XYZ, given: XYZ | None) -> XYZ:
    length = math.dist(start, end)
    x = (end[0] - start[0]) / length, (end[1] - start[1]) / length, (end[2] - start[2]) / length
    z = given or (_EAST if abs(x[2]) > 0.9995 else _UP)
    y = _cross(z, x)
    if (size := math.hypot(*y)) <= 1e-5 * math.hypot(*z):
        raise spec.node.fault("its depth would lie along its axis; state a <bar> with a z_axis across it", "z_axis")
    if not spec.angle:
        return z
    cos, sin, z = math.cos(spec.angle) / size, math.sin(spec.angle) / size, _cross(x, y)
    return cast(XYZ, tuple(round(cos * a - sin * b, 15) + 0.0 for a, b in zip(z, y, strict=True)))
