"""Each bracing's share of the storey shear, its torque and the overturning moment."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ifc2tall.analysis.arrays.plane_frames import frame_members
from ifc2tall.analysis.storeys.tree import StoreyTree
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.bracing import Bracing

_MIN_CROSSING_SINE_SQUARED = np.sin(np.radians(15)) ** 2  # frames that meet at less are taken as parallel


class _SparseMap(NamedTuple):
    """A sparse matrix in coordinate form, from members' flattened forces to the flattened shares."""

    rows: Ints
    columns: Ints
    values: Floats


class _Memberships(NamedTuple):
    """One row for each member of each bracing. Members are numbered bars first, then panels."""

    members: Ints
    bracings: Ints
    shear_parts: Floats  # (rows, 2, 2): from the member's shear in plan to the part that counts for the bracing
    torque_parts: Floats  # (rows,): the part of the member's own torque that counts


class ShearShares:
    """Sums the forces in the members that are cut just under each floor, bracing by bracing.

    The sums are linear in the forces, so they are set up once, as two sparse matrices. A column in frames that cross
    gives each the component of its shear along that frame, so that it counts once.
    """

    def __init__(self, arrays: BuildingArrays, tree: StoreyTree, bracings: Sequence[Bracing], centres: Floats) -> None:
        bar_count = len(arrays.bar_joints)
        self._levers = tree.levers
        self._shape = (len(centres), len(bracings), 3)
        by_member = np.argsort(tree.cuts[:, 1], kind="stable")
        floors, members, ends = tree.cuts[by_member].T

        # Pair each membership with each cut through its member.
        memberships = _memberships(arrays, bracings)
        first = np.searchsorted(members, memberships.members, "left")
        last = np.searchsorted(members, memberships.members, "right")
        counts = last - first
        membership = np.repeat(np.arange(len(counts)), counts)
        cut = np.arange(len(membership)) + (last - np.cumsum(counts))[membership]

        # For each pair, a block from the six section forces to fx, fy and the torque about the floor's centre.
        to_world, points = _cut_sections(arrays, members, ends)
        arms = (points - centres[floors])[cut]
        blocks = np.zeros((len(cut), 3, 6))
        blocks[:, :2, :3] = memberships.shear_parts[membership] @ to_world[cut, :2]
        to_fx = blocks[:, 0, :3]
        to_fy = blocks[:, 1, :3]
        arm_x, arm_y = arms.T[..., None]
        blocks[:, 2, :3] = arm_x * to_fy - arm_y * to_fx
        blocks[:, 2, 3:] = memberships.torque_parts[membership, None] * to_world[cut, 2]

        block, share, force = np.nonzero(blocks)
        values = blocks[block, share, force]
        targets = floors[cut] * len(bracings) + memberships.bracings[membership]
        rows = 3 * targets[block] + share
        member = members[cut[block]]
        end = ends[cut[block]]
        # The solver keeps the bars' forces by station (start, middle, end), component and bar.
        bar_columns = (12 * end + force) * bar_count + member
        panel_columns = 6 * (member - bar_count) + force
        is_bar = member < bar_count
        self._from_bars = _SparseMap(rows[is_bar], bar_columns[is_bar], values[is_bar])
        self._from_panels = _SparseMap(rows[~is_bar], panel_columns[~is_bar], values[~is_bar])

    def compute(self, bar_forces: Floats, panel_forces: Floats) -> Floats:
        """Return the share of each bracing in each storey.

        Args:
            bar_forces: (bars, 3, 6): the section forces at the start, middle and end.
            panel_forces: (panels, 2, 6): those at the bottom and top.

        Returns:
            (floors, bracings, 5): fx and fy in N; the torque mz and the overturning moments mx and my in N·m.
        """
        shears = self._multiply(self._from_bars, bar_forces.transpose(1, 2, 0))
        if len(panel_forces):  # halfway up, a panel's forces hold nothing of the shear flow from its neighbours
            shears += self._multiply(self._from_panels, panel_forces.mean(axis=1))
        moments_x = -self._levers @ shears[..., 1]
        moments_y = self._levers @ shears[..., 0]
        return np.dstack([shears, moments_x, moments_y])

    def _multiply(self, matrix: _SparseMap, forces: Floats) -> Floats:
        """Apply a sparse matrix to members' forces, to give (floors, bracings, 3)."""
        terms = matrix.values * forces.take(matrix.columns)
        sums = np.bincount(matrix.rows, terms, math.prod(self._shape))
        return sums.astype(float, copy=False).reshape(self._shape)


def _cut_sections(arrays: BuildingArrays, members: Ints, ends: Ints) -> tuple[Floats, Floats]:
    """Return each cut's signed rotation (3, 3) from local to world axes, and its point in plan. `members` ascend."""
    bar_count = len(arrays.bar_joints)
    is_panel = members >= bar_count
    to_world = np.vstack([arrays.bar_axes, arrays.panel_axes])[members].swapaxes(1, 2)
    # What acts on a member's start is the opposite of the section force there.
    signs = np.where(ends | is_panel, 1.0, -1.0)
    to_world *= signs[:, None, None]

    bar_heads = arrays.bar_ends[members[~is_panel], ends[~is_panel]]
    panel_joints = arrays.panel_joints[members[is_panel] - bar_count]
    panel_middles = arrays.points[panel_joints].mean(axis=(1, 2))
    return to_world, np.vstack([bar_heads, panel_middles])[:, :2]


def _memberships(arrays: BuildingArrays, bracings: Sequence[Bracing]) -> _Memberships:
    """List the members of all bracings. Only a bar of several frames is divided among them."""
    bar_count = len(arrays.bar_joints)
    bars, frames, angles = frame_members(arrays)
    portions = 1 / np.bincount(bars)[bars]
    splits = _split_shear(bar_count, bars, angles, portions)

    undivided = []
    for number, bracing in enumerate(bracings):
        if bracing.kind != "frame":
            undivided += [(bar, number) for bar in bracing.bars]
            undivided += [(bar_count + panel, number) for panel in bracing.panels]
    members, owners = np.array(undivided, dtype=np.int64).reshape(-1, 2).T
    identities = np.tile(np.eye(2), (len(undivided), 1, 1))
    return _Memberships(
        members=np.concatenate([bars, members]),
        bracings=np.concatenate([frames, owners]),
        shear_parts=np.vstack([splits, identities]),
        torque_parts=np.concatenate([portions, np.ones(len(undivided))]),
    )


def _split_shear(bar_count: int, bars: Ints, angles: Floats, portions: Floats) -> Floats:
    """Return the (2, 2) part of a bar's shear for each of its frames. One bar's parts add up to the identity.

    Parallel frames take equal `portions`. Frames that cross take P·(ΣP)⁻¹, where P projects on a frame's direction.
    """
    along = np.column_stack([np.cos(angles), np.sin(angles)])
    projections = along[:, :, None] * along[:, None]
    sums = np.zeros((bar_count, 2, 2))
    np.add.at(sums, bars, projections)
    sums = sums[bars]
    determinants = sums[:, 0, 0] * sums[:, 1, 1] - sums[:, 0, 1] ** 2
    crossing = determinants > _MIN_CROSSING_SINE_SQUARED
    adjugates = sums[crossing, ::-1, ::-1] * [[1, -1], [-1, 1]]

    splits = portions[:, None, None] * np.eye(2)
    splits[crossing] = projections[crossing] @ adjugates / determinants[crossing, None, None]
    return splits
