"""The columns of plans."""

import math
from dataclasses import replace

from ifc2tall.common.geometry import XYZ
from ifc2tall.model.building import Role
from ifc2tall.read.model_xml.bars import BarSpec, add_bars, read_bar
from ifc2tall.read.model_xml.draft import Draft, DraftMember
from ifc2tall.read.model_xml.grid import Point
from ifc2tall.read.model_xml.node import Node
from ifc2tall.read.model_xml.storey import Post, StoreyDraft

_EAST: XYZ = (1.0, 0.0, 0.0)


def add_columns(draft: Draft, node: Node, storeys: list[tuple[StoreyDraft, str | None]]) -> None:
    spec, feet = read_bar(node, draft), draft.grid.listed(node, "at")
    heads = draft.grid.listed(node, "to") if "to" in node else feet
    if "to" in node and len(feet) * len(storeys) > 1:
        raise node.fault("it is for one column in one storey; to slope through several, give the <point> a top", "to")
    for storey, floor in storeys:
        for name, foot, head in zip(node.words("at"), feet, heads, strict=True):
            add_column(draft, spec, (foot, head), storey, floor, name)


def add_column(
    draft: Draft,
    spec: BarSpec,
    points: tuple[Point, Point],
    storey: StoreyDraft,
    floor: str | None,
    name: str,
    along_frame: XYZ | None = None,
) -> None:
    """A frame's column is left out where one stands already."""
    foot, head = draft.joint_of(points[0], storey.number - 1), draft.joint_of(points[1], storey.number, floor)
    posts = storey.posts.setdefault(head, [])
    for other in posts:
        if along_frame is None and draft.bars[other.bar].start == foot:
            raise spec.node.fault(
                f"storey {storey.number} has a column at {name} already, from line {other.spec.node.line}; delete one"
            )
        if along_frame is not None and other.from_frame and not _is_same(spec, along_frame, other):
            raise spec.node.fault(
                f"the frame in line {other.spec.node.line} puts a different column at {name}, or turns it another way; "
                f'state that column itself, with <column at="{name}" section="..." angle="..."/>'
            )
    if posts and along_frame is not None:
        return
    (bar,) = add_bars(draft, spec, Role.INDIVIDUAL_COLUMN, (foot, head), name, along_frame or _EAST)
    posts.append(Post(spec, bar, along_frame or _EAST, along_frame is not None))
    draft.columns[draft.snapped(points[0].foot)].append(DraftMember(storey.number, (bar,)))


def _is_same(spec: BarSpec, z_axis: XYZ, other: Post) -> bool:
    if replace(spec, angle=0.0) != replace(other.spec, angle=0.0):
        return False
    section = spec.section
    turn = math.atan2(z_axis[1], z_axis[0]) + spec.angle - math.atan2(other.z_axis[1], other.z_axis[0])
    is_round = math.isclose(section.inertia_y, section.inertia_z) and section.shear_area_y == section.shear_area_z
    return is_round or abs(math.sin(turn - other.spec.angle)) < 1e-3
