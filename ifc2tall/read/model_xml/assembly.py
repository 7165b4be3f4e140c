"""Turns a complete draft into a Building: numbers the floors, outlines them, and finds the plane of each frame."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from ifc2tall.common.geometry import XY, Region
from ifc2tall.model.building import COLUMNS, Bar, Building, Floor, FramePanel, Joint, Role, Support
from ifc2tall.read import limits
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.frames import along_and_across
from ifc2tall.read.model_xml.node import XmlNode

_MIN_PLAN_LENGTH_M = 0.01  # a bar that is shorter in plan is vertical, and gives a frame no direction
# A frame's members may lie this far from its plane: a fixed distance, and a part of its length.
_MAX_OUT_OF_PLANE_M = 0.3
_MAX_OUT_OF_PLANE_RATIO = 0.1


def number_floors(draft: Draft) -> dict[str, int]:
    """Return the index of each floor by id, lowest first.

    A plan's floor with no joints and no load is left out. Any other floor without joints is an error.
    """
    floors_with_joints = set(draft.floor_of_joint.values())
    floors_with_load = {floor for _, floor in (*draft.slabs, *draft.weights)}
    kept = []
    for floor_id, floor in draft.floors.items():
        if floor_id in floors_with_joints:
            kept.append(floor_id)
        elif floor_id in floors_with_load or floor.storey is None:
            raise floor.node.error(
                f'no member reaches floor "{floor_id}"; add what carries it, or delete it and its slabs'
            )
    kept.sort(key=lambda floor_id: draft.floors[floor_id].level)
    return {floor_id: index for index, floor_id in enumerate(kept)}


def assemble_building(root: XmlNode, draft: Draft, floor_indices: dict[str, int]) -> Building:
    """Return the draft as a Building, without loads or cores. `floor_indices` comes from `number_floors`."""

    def floor_index(floor_id: str | None) -> int | None:
        """Return the index of a floor, or None for no floor."""
        return None if floor_id is None else floor_indices[floor_id]

    origin = (0.0, 0.0)
    if "origin" in root:
        origin = root.xy("origin", (-limits.MAX_COORDINATE_M, limits.MAX_COORDINATE_M))
    joints = []
    for joint, coordinates in enumerate(draft.coordinates):
        joints.append(Joint(coordinates, floor_index(draft.floor_of_joint.get(joint))))
    frames = [_make_frame(root, draft, name, sorted(set(bars))) for name, bars in draft.frames.items()]
    return Building(
        name=root.file,
        origin=origin,
        floors=_make_floors(draft, floor_indices),
        joints=tuple(joints),
        bars=_bars_with_column_roles(draft),
        panels=tuple(draft.panels),
        supports=tuple(Support(joint, springs) for joint, springs in draft.supports.items()),
        slabs=tuple(replace(slab, floor=floor_index(floor)) for slab, floor in draft.slabs),
        dead_weights=tuple(replace(weight, floor=floor_index(floor)) for weight, floor in draft.weights),
        frames=tuple(frames),
    )


def slab_outlines_by_floor(draft: Draft) -> dict[str, list[Region]]:
    """Return the outlines of the slabs on each floor, as a defaultdict."""
    outlines = defaultdict(list)
    for slab, floor in draft.slabs:
        if floor is not None:
            outlines[floor].append(slab.outline)
    return outlines


def joint_positions_by_floor(draft: Draft) -> dict[str, list[XY]]:
    """Return the positions in plan of the joints on each floor, as a defaultdict."""
    positions = defaultdict(list)
    for joint, floor in draft.floor_of_joint.items():
        positions[floor].append(draft.plan_position(joint))
    return positions


def _bars_with_column_roles(draft: Draft) -> tuple[Bar, ...]:
    """Return the bars, with each column that belongs to a frame no longer an individual one."""
    bars = list(draft.bars)
    for frame_bars in draft.frames.values():
        for index in frame_bars:
            if bars[index].role in COLUMNS and bars[index].role is not Role.COLUMN:
                bars[index] = replace(bars[index], role=Role.COLUMN)
    return tuple(bars)


def _make_floors(draft: Draft, floor_indices: dict[str, int]) -> tuple[Floor, ...]:
    """Return the floors. One without a stated outline takes that of its slabs, or the convex hull of its joints."""
    slab_outlines = slab_outlines_by_floor(draft)
    joint_positions = joint_positions_by_floor(draft)
    floors = []
    for floor_id in floor_indices:
        floor = draft.floors[floor_id]
        outline = floor.outline or _default_outline(slab_outlines[floor_id], joint_positions[floor_id])
        floors.append(Floor(floor.name, floor.level, outline))
    return tuple(floors)


def _default_outline(slab_outlines: list[Region], joint_positions: list[XY]) -> Region:
    """Return the union of a floor's slabs, or else the hull of its joints, which is empty if they lie on one line."""
    shape = shapely.union_all(slab_outlines) if slab_outlines else shapely.MultiPoint(joint_positions).convex_hull
    return shape if isinstance(shape, Region) else shapely.Polygon()


def _make_frame(root: XmlNode, draft: Draft, name: str, bars: list[int]) -> FramePanel:
    """Return the frame of these bars. It runs along the one that is longest in plan, as far as they all reach."""
    positions = []
    for index in bars:
        bar = draft.bars[index]
        positions.append((draft.plan_position(bar.start), draft.plan_position(bar.end)))
    ends = np.array(positions)  # (bars, 2 ends, x and y)
    spans = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    longest = int(lengths.round(3).argmax())
    if lengths[longest] < _MIN_PLAN_LENGTH_M:
        raise root.error(f'frame "{name}" has no beam or brace to give its plane; add one, or take its bars out of it')
    direction = spans[longest] / lengths[longest]
    origin = ends[longest, 0]
    along, across = along_and_across(ends.reshape(-1, 2) - origin, direction)
    if np.abs(across).max() > _MAX_OUT_OF_PLANE_M + _MAX_OUT_OF_PLANE_RATIO * np.ptp(along):
        raise root.error(f'the members of frame "{name}" are not in one plane; give each frame an id of its own')
    extremes = origin + np.outer([along.min(), along.max()], direction)
    (x0, y0), (x1, y1) = extremes.tolist()
    return FramePanel(name, (x0, y0), (x1, y1), tuple(bars))
