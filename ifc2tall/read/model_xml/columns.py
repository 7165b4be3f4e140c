"""Adds the columns of plans and of their frames, and refuses two that conflict at one point."""

import math
from dataclasses import replace

from ifc2tall.common.geometry import XYZ
from ifc2tall.model.building import Role
from ifc2tall.read.model_xml.bars import GLOBAL_X, BarSpec, add_bars, read_bar_spec
from ifc2tall.read.model_xml.draft import Draft, DraftMember
from ifc2tall.read.model_xml.grid import GridPoint
from ifc2tall.read.model_xml.node import XmlNode
from ifc2tall.read.model_xml.storey import PlanColumn, PlanStoreys, StoreyDraft

_SAME_ORIENTATION_RAD = 1e-3  # two frames that turn a column by less than this agree on it


def add_columns(draft: Draft, node: XmlNode, storeys: PlanStoreys) -> None:
    """Add a <column> at each of its points in each storey."""
    spec = read_bar_spec(node, draft)
    bottom_points = draft.grid.named_points(node, "at")
    top_points = draft.grid.named_points(node, "to") if "to" in node else bottom_points
    if "to" in node and len(bottom_points) * len(storeys) > 1:
        raise node.error("it is for one column in one storey; to slope through several, give the <point> a top", "to")
    for storey, floor in storeys:
        for name, bottom, top in zip(node.words("at"), bottom_points, top_points, strict=True):
            add_column(draft, spec, (bottom, top), storey, floor, name)


def add_column(
    draft: Draft,
    spec: BarSpec,
    points: tuple[GridPoint, GridPoint],
    storey: StoreyDraft,
    floor: str | None,
    name: str,
    frame_direction: XYZ | None = None,
) -> None:
    """Add a column in one storey, between a point on the level below and one on the level above.

    A frame's column has its depth along `frame_direction`, and is left out where a column stands already.
    """
    bottom_point, top_point = points
    bottom = draft.joint_at_point(bottom_point, storey.number - 1)
    top = draft.joint_at_point(top_point, storey.number, floor)
    existing = storey.columns.setdefault(top, [])
    for other in existing:
        if frame_direction is None:
            if draft.bars[other.bar].start == bottom:
                raise spec.node.error(
                    f"storey {storey.number} has a column at {name} already, from line {other.spec.node.line}; "
                    "delete one"
                )
        elif other.from_frame and not _is_same_column(spec, frame_direction, other):
            raise spec.node.error(
                f"the frame in line {other.spec.node.line} puts a different column at {name}, or turns it another way; "
                f'state that column itself, with <column at="{name}" section="..." angle="..."/>'
            )
    from_frame = frame_direction is not None
    if existing and from_frame:
        return
    z_axis = frame_direction or GLOBAL_X
    (bar,) = add_bars(draft, spec, Role.INDIVIDUAL_COLUMN, (bottom, top), name, z_axis)
    existing.append(PlanColumn(spec, bar, z_axis, from_frame))
    draft.columns[draft.snap(bottom_point.base)].append(DraftMember(storey.number, (bar,)))


def _is_same_column(spec: BarSpec, z_axis: XYZ, other: PlanColumn) -> bool:
    """Return whether two columns have the same properties, and the same orientation where that matters."""
    if replace(spec, angle=0.0) != replace(other.spec, angle=0.0):
        return False
    section = spec.section
    if math.isclose(section.inertia_y, section.inertia_z) and section.shear_area_y == section.shear_area_z:
        return True
    orientation = math.atan2(z_axis[1], z_axis[0]) + spec.angle
    difference = orientation - math.atan2(other.z_axis[1], other.z_axis[0]) - other.spec.angle
    return abs(math.sin(difference)) < _SAME_ORIENTATION_RAD
