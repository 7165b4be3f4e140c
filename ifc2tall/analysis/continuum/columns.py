"""The stiffnesses of each column in each storey, before the beams that restrain it are known."""

from dataclasses import dataclass

import numpy as np

from ifc2tall.analysis.continuum.storeys import ContinuumStoreys, lower_joint_first
from ifc2tall.analysis.continuum.sums import outer, ratio
from ifc2tall.common.geometry import Floats, Ints

RIGID_SPRING = 1e30  # in place of infinity, so that sums of springs stay numbers
_MIN_CLEAR_HEIGHT_SHARE = 0.1  # of a column's height: what is left to bend, however long its rigid ends are


@dataclass(frozen=True, slots=True, eq=False)
class StoreyColumns:
    """One row for each column in each storey. Pairs of values are for sway along the section's axes y and z."""

    storeys: Ints  # (n,)
    lines: Ints  # (n,) the vertical line that each is on
    axes: Floats  # (n, 2, 2) the directions of y and z in plan
    positions: Floats  # (n, 2) in plan, in m
    axial: Floats  # (n,) EA, in N
    torsion: Floats  # (n,) GJ, in N·m²
    rigidity: Floats  # (n, 2) EI, in N·m²
    joint_stiffness: Floats  # (n, 2) of the columns over and under a joint against its rotation: 12·EI/h if plain
    bottom_fixity: Floats  # (n, 2) from 0 for a pin to 1

    def plan_tensors(self, values: Floats) -> Floats:
        """Return the (n, 2, 2) tensors in plan that have these (n, 2) principal values along the section's axes."""
        return np.asarray(self.axes.swapaxes(1, 2) * values[:, None] @ self.axes)

    def local_bending(self, beam_stiffness: Floats) -> Floats:
        """Return Laier's (n, 3, 3) j = EI·R, where R is the columns' share of the stiffness at their joint.

        Args:
            beam_stiffness: (n, 2, 2) Of the beams at each column's top, against its rotation, in N·m.
        """
        beams_by_axis = ((self.axes @ beam_stiffness) * self.axes).sum(axis=2)
        column_shares = ratio(self.joint_stiffness, self.joint_stiffness + beams_by_axis)
        bending = self.rigidity * self.bottom_fixity * column_shares
        x = self.positions[:, None, 0]
        y = self.positions[:, None, 1]
        lever_arms = x * self.axes[..., 1] - y * self.axes[..., 0]
        lines_of_action = np.concatenate([self.axes, lever_arms[..., None]], axis=2)
        by_axis = bending[..., None, None] * outer(lines_of_action, lines_of_action)
        return np.asarray(by_axis.sum(axis=1))


def storey_columns(stack: ContinuumStoreys) -> StoreyColumns:
    """Return the columns of every storey, allowing for rigid ends, shear deformation, end springs and plane frames."""
    bars = stack.bars
    ends = lower_joint_first(stack.arrays, bars.joints[stack.columns])
    rows, storeys = stack.storeys_crossed(ends)
    numbers = stack.columns[rows]
    ends = ends[rows]

    z_axis = bars.z_axis[numbers, :2] + (1e-12, 0.0)
    z_axis /= np.linalg.norm(z_axis, axis=1, keepdims=True)
    y_axis = z_axis[:, ::-1] * (1, -1)
    axes = np.stack([y_axis, z_axis], axis=1)
    planes = bars.planes[numbers]
    inertias = np.column_stack([bars.inertia_z[numbers], bars.inertia_y[numbers]])
    rigidity = bars.modulus[numbers, None] * inertias
    rigidity *= _share_in_plane_frames(axes, planes)

    # A column that is cut within a storey bends over the whole of it, and a column of two storeys over both.
    heights = np.maximum(np.diff(stack.elevations(ends)), stack.heights[storeys, None])
    rigid_lengths = bars.rigid_ends[numbers].sum(axis=1, keepdims=True)
    clear_heights = np.maximum(heights - rigid_lengths, _MIN_CLEAR_HEIGHT_SHARE * heights)
    shear_rigidity = bars.shear_modulus[numbers, None] * bars.shear_areas[numbers]
    shear_parameter = ratio(12 * rigidity / clear_heights**2, shear_rigidity)  # Timoshenko's Φ
    bottom, top = _end_fixities(stack, numbers, ends, rigidity / heights)
    fixity = (bottom + top + 2 * bottom * top) / 4
    without_shear = fixity * 12 * rigidity * heights**2 / clear_heights**3

    in_space_frame = np.isinf(planes).all(axis=1)
    return StoreyColumns(
        storeys=storeys,
        lines=stack.lines[ends[:, 0]],
        axes=axes,
        positions=stack.plan[ends].mean(axis=1),
        axial=(bars.modulus * bars.area)[numbers],
        torsion=(bars.shear_modulus * bars.torsion_constant)[numbers] * in_space_frame,
        rigidity=rigidity,
        joint_stiffness=without_shear / (1 + fixity * shear_parameter),
        bottom_fixity=bottom,
    )


def _share_in_plane_frames(axes: Floats, planes: Floats) -> Floats:
    """Return the (n, 2) share of each axis's stiffness that is left where plane frames have none out of plane."""
    is_frame = np.isfinite(planes)
    normals = np.where(is_frame, planes, 0.0)
    frame_directions = np.stack([-np.sin(normals), np.cos(normals)], axis=1)
    squared_cosines = (axes @ frame_directions) ** 2 * is_frame[:, None]
    return np.where(is_frame.any(axis=1, keepdims=True), squared_cosines.max(axis=2), 1.0)


def _end_fixities(stack: ContinuumStoreys, numbers: Ints, ends: Ints, stiffness: Floats) -> tuple[Floats, Floats]:
    """Return the (n, 2) fixities at the bottom and the top, from the end and support springs and the column's EI/h."""
    springs = stack.bars.springs[numbers][:, :, [5, 4]]  # about z and about y
    upside_down = stack.bars.joints[numbers, 0] != ends[:, 0]
    springs = np.where(upside_down[:, None, None], springs[:, ::-1], springs)
    flexibility = 1 / np.clip(springs, 1e-9, RIGID_SPRING)

    rocking_springs = stack.support_springs[:, 3:5].min(axis=1)
    support_flexibility = np.zeros(len(stack.plan))
    support_flexibility[stack.arrays.supports] = 1 / np.clip(rocking_springs, 1e-9, RIGID_SPRING)
    flexibility[:, 0] += support_flexibility[ends[:, 0], None]

    fixities = 1 / (1 + 4 * stiffness[:, None] * flexibility)
    return fixities[:, 0], fixities[:, 1]
