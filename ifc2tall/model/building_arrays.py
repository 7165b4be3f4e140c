"""The geometry of a building as arrays. It is derived once, and shared by the analysis, the design and the writers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import ZERO, Floats, Ints
from ifc2tall.model.bar_properties import BarProperties, bar_properties
from ifc2tall.model.building import Building, bar_joints, joint_coordinates


@dataclass(frozen=True, slots=True, eq=False)
class BuildingArrays:
    """Where a building's joints and members lie, in m about its local origin and in the order of its parts."""

    building: Building
    points: Floats  # (joints, 3)
    joint_floors: Ints  # (joints,): the floor with which each sways, or −1
    held: NDArray[np.bool_]  # (joints,): kept from swaying by a support
    supports: Ints  # (supports,): their joints
    elevations: Floats  # (floors,)
    base: float  # the level of the lowest support
    bars: BarProperties
    bar_joints: Ints  # (bars, 2): the start and the end
    bar_offsets: Floats  # (bars, 2, 3): rigid arms from the joints to the ends of the axis
    bar_ends: Floats  # (bars, 2, 3): of the axis
    bar_lengths: Floats  # (bars,)
    bar_axes: Floats  # (bars, 3, 3): local x, y and z
    panel_joints: Ints  # (panels, 2, 2): the bottom and the top edge
    panel_axes: Floats  # (panels, 3, 3): local x (upwards), y (along the wall) and z
    edge_joints: Ints  # (any, 3): a panel, its edge (0 bottom, 1 top), and another joint that moves with that edge

    @property
    def ground_level(self) -> float:
        """The level of the ground that the model shows, or else that of the lowest support."""
        envelope = self.building.envelope
        if envelope is None or envelope.ground_level is None:
            return self.base
        return envelope.ground_level

    @property
    def free_joints(self) -> NDArray[np.bool_]:
        """(joints,): whether neither a floor nor a support holds the joint in plan."""
        return (self.joint_floors < 0) & ~self.held


def building_arrays(building: Building) -> BuildingArrays:
    """Derive the arrays of a building's geometry."""
    points = joint_coordinates(building)
    floors = np.array([-1 if joint.floor is None else joint.floor for joint in building.joints], dtype=np.int64)
    supports = np.array([support.joint for support in building.supports], dtype=np.int64)
    held = np.zeros(len(points), dtype=bool)
    held[supports] = [np.isinf(support.springs[:2]).any() for support in building.supports]
    base_points = points[supports] if len(supports) else points

    bars = bar_properties(building.bars)
    joints = bar_joints(building)
    offsets = _bar_offsets(building)
    ends = points[joints] + offsets
    spans = ends[:, 1] - ends[:, 0]

    panel_edges = [(panel.bottom, panel.top) for panel in building.panels]
    panel_joints = np.array(panel_edges, dtype=np.int64).reshape(-1, 2, 2)
    return BuildingArrays(
        building=building,
        points=points,
        joint_floors=np.where(held, -1, floors),
        held=held,
        supports=supports,
        elevations=np.array([floor.elevation for floor in building.floors], dtype=float),
        base=float(base_points[:, 2].min()),
        bars=bars,
        bar_joints=joints,
        bar_offsets=offsets,
        bar_ends=ends,
        bar_lengths=np.linalg.norm(spans, axis=1),
        bar_axes=_local_axes(spans, bars.z_axes),
        panel_joints=panel_joints,
        panel_axes=_panel_axes(points[panel_joints]),
        edge_joints=_edge_joints(building),
    )


def _bar_offsets(building: Building) -> Floats:
    """Return the rigid arms at both ends of each bar, shape (bars, 2, 3)."""
    offsets = np.zeros((len(building.bars), 2, 3))
    eccentric = [number for number, bar in enumerate(building.bars) if bar.offsets != (ZERO, ZERO)]
    arms = [arm for number in eccentric for arm in building.bars[number].offsets]
    offsets[eccentric] = float_rows(arms, 6).reshape(-1, 2, 3)
    return offsets


def _edge_joints(building: Building) -> Ints:
    """Return a row of panel, edge and joint for each joint that moves with a panel's edge."""
    rows = []
    for number, panel in enumerate(building.panels):
        rows += [(number, 0, joint) for joint in panel.on_bottom]
        rows += [(number, 1, joint) for joint in panel.on_top]
    return np.array(rows, dtype=np.int64).reshape(-1, 3)


def _local_axes(along: Floats, towards_z: Floats) -> Floats:
    """Return the rows x, y and z, shape (n, 3, 3), with x `along` and z in the plane of x and `towards_z`."""
    x = _unit(along)
    y = _unit(np.cross(towards_z, along))
    return np.stack([x, y, np.cross(x, y)], axis=1)


def _panel_axes(corners: Floats) -> Floats:
    """Return the local axes of panels with these corners, shape (panels, 2 edges, 2 ends, 3)."""
    edge_middles = corners.mean(axis=2)
    side_middles = corners.mean(axis=1)
    upwards = edge_middles[:, 1] - edge_middles[:, 0]
    along = side_middles[:, 1] - side_middles[:, 0]
    return _local_axes(upwards, np.cross(upwards, along))


def _unit(vectors: Floats) -> Floats:
    """Scale each row to unit length. A member without length is left for the solver to refuse."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300))
