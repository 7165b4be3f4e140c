"""Where a building's parts lie, as arrays, so that no later step loops over members."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import ZERO, Floats, Ints
from ifc2tall.model.bar_properties import BarProperties, bar_properties
from ifc2tall.model.building import Building, bar_joints, joint_places


@dataclass(frozen=True, slots=True, eq=False)
class BuildingArrays:
    building: Building
    points: Floats  # (joints, 3)
    joint_floors: Ints  # (joints,): the floor with which each sways, or −1
    held: NDArray[np.bool_]  # (joints,): kept from swaying by a support
    supports: Ints  # (supports,): their joints
    elevations: Floats  # (floors,)
    base: float  # the level of the lowest support
    bars: BarProperties
    bar_joints: Ints  # (bars, 2)
    bar_offsets: Floats  # (bars, 2, 3)
    bar_ends: Floats  # (bars, 2, 3): of the axis
    bar_lengths: Floats  # (bars,)
    bar_axes: Floats  # (bars, 3, 3): local x, y and z
    panel_joints: Ints  # (panels, 2, 2): the bottom and the top edge
    panel_axes: Floats  # (panels, 3, 3)
    edge_joints: Ints  # (any, 3): a panel, its edge (0 bottom, 1 top), and another joint that moves with that edge

    @property
    def free_joints(self) -> NDArray[np.bool_]:
        """Those that neither a floor nor a support holds in plan."""
        return (self.joint_floors < 0) & ~self.held


def building_arrays(building: Building) -> BuildingArrays:
    points = joint_places(building)
    floors = np.array([-1 if joint.floor is None else joint.floor for joint in building.joints], dtype=np.int64)
    supports = np.array([support.joint for support in building.supports], dtype=np.int64)
    held = np.zeros(len(points), dtype=bool)
    held[supports] = [np.isinf(support.springs[:2]).any() for support in building.supports]
    bars = bar_properties(building.bars)
    joints, offsets, none = bar_joints(building), np.zeros((len(building.bars), 2, 3)), (ZERO, ZERO)
    eccentric = [number for number, bar in enumerate(building.bars) if bar.offsets != none]
    offsets[eccentric] = float_rows([arm for n in eccentric for arm in building.bars[n].offsets], 6).reshape(-1, 2, 3)
    ends = points[joints] + offsets
    panel_joints = np.array([(p.bottom, p.top) for p in building.panels], dtype=np.int64).reshape(-1, 2, 2)
    corners = points[panel_joints]
    riders = [
        (number, edge, joint)
        for number, panel in enumerate(building.panels)
        for edge, joints in enumerate((panel.on_bottom, panel.on_top))
        for joint in joints
    ]
    return BuildingArrays(
        building=building,
        points=points,
        joint_floors=np.where(held, -1, floors),
        held=held,
        supports=supports,
        elevations=np.array([floor.elevation for floor in building.floors], dtype=float),
        base=float(points[supports if len(supports) else slice(None), 2].min()),
        bars=bars,
        bar_joints=joints,
        bar_offsets=offsets,
        bar_ends=ends,
        bar_lengths=np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1),
        bar_axes=_axes(ends[:, 1] - ends[:, 0], bars.z_axes),
        panel_joints=panel_joints,
        panel_axes=_panel_axes(corners),
        edge_joints=np.array(riders, dtype=np.int64).reshape(-1, 3),
    )


def _axes(along: Floats, towards_z: Floats) -> Floats:
    x, y = _unit(along), _unit(np.cross(towards_z, along))
    return np.stack([x, y, np.cross(x, y)], axis=1)


def _panel_axes(corners: Floats) -> Floats:
    upwards, along = (np.diff(corners.mean(axis=other), axis=1)[:, 0] for other in (2, 1))
    return _axes(upwards, np.cross(upwards, along))


def _unit(vectors: Floats) -> Floats:
    """A member without length is left for the solver to refuse."""
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300))
