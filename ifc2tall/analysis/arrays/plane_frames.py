"""Finds the planes in which members are stiff under `frames = "plane"`, as in the theses of Becker and Silva.

In that idealization, frames and walls have no stiffness out of their plane.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building_arrays import BuildingArrays

_MIN_CROSSING_SINE = math.sin(math.radians(10))  # directions in plan that differ by less are one plane
_MIN_UPRIGHT_SINE = math.sin(math.radians(65))  # a bar that rises more steeply is a column


def frame_members(arrays: BuildingArrays) -> tuple[Ints, Ints, Floats]:
    """Return a row for each bar of each frame, as three arrays: the bar, the frame, and its angle from x in rad."""
    frames = arrays.building.frames
    bars = [np.array(sorted(set(frame.bars)), dtype=np.int64) for frame in frames]
    numbers = np.repeat(np.arange(len(frames)), [len(members) for members in bars])
    angles = np.zeros(len(frames))
    for number, frame in enumerate(frames):
        dx, dy = np.subtract(frame.end, frame.start)
        angles[number] = math.atan2(dy, dx)
    return np.concatenate([np.zeros(0, dtype=np.int64), *bars]), numbers, angles[numbers]


def bar_planes(arrays: BuildingArrays) -> Floats:
    """Return the two vertical planes in which each bar bends: that of its first frame, and that most across it.

    Returns:
        (bars, 2): the angles of the planes' normals from x, in rad. Infinite for a bar that is stiff in space.
    """
    bars, _, angles = frame_members(arrays)
    planes = np.full((len(arrays.bar_joints), 2), math.inf)
    framed, first_rows = np.unique(bars, return_index=True)
    planes[framed, 0] = angles[first_rows]

    crossing_sines = np.abs(np.sin(angles - planes[bars, 0]))
    order = np.argsort(-crossing_sines, kind="stable")
    _, most_across = np.unique(bars[order], return_index=True)
    planes[framed, 1] = angles[order][most_across]

    between_planes = planes[framed, 1] - planes[framed, 0]
    in_one_plane = framed[np.abs(np.sin(between_planes)) < _MIN_CROSSING_SINE]
    is_crossed = _meets_a_beam_across(arrays, in_one_plane, planes[in_one_plane, 0], framed)
    planes[in_one_plane[is_crossed], 1] += math.pi / 2
    planes[_off_floor(arrays, arrays.bar_joints)] = math.inf
    return np.asarray(planes + math.pi / 2)


def out_of_plane_panels(arrays: BuildingArrays) -> NDArray[np.bool_]:
    """Mark the wall panels that must still bend out of their plane, since nothing else holds one of their joints."""
    return _off_floor(arrays, arrays.panel_joints.reshape(-1, 4))


def note_plane_frames(arrays: BuildingArrays, notes: Notes) -> None:
    """Note what plane frames assume, and how many members are exempt."""
    notes.assume(
        'Frame panels and walls have no stiffness out of their plane, and frames no torsion (frames = "plane"). '
        "Bars in no frame panel, such as individual columns and coupling beams, have both, "
        "and a column on which such a beam ends bends both ways."
    )
    framed_bars = np.unique(frame_members(arrays)[0])
    framed = arrays.bar_joints[framed_bars]
    if kept := int(_off_floor(arrays, framed).sum() + out_of_plane_panels(arrays).sum()):
        notes.assume(
            f"Stiffness out of the plane is kept in {pluralize(kept, 'member')} with a joint off the floors, "
            "which nothing else would hold."
        )


def _meets_a_beam_across(arrays: BuildingArrays, bars: Ints, angles: Floats, framed: Ints) -> NDArray[np.bool_]:
    """Mark the `bars` that are columns and must bend out of their frame, to take the moment of a beam in no frame."""
    others = np.setdiff1d(np.arange(len(arrays.bar_joints)), framed)
    along = arrays.bar_axes[others, 0, :2]
    # At each joint, the sum of d·dᵀ over the directions d of the bars that are in no frame.
    spread = np.zeros((len(arrays.points), 2, 2))
    outer_products = along[:, :, None] * along[:, None]
    np.add.at(spread, arrays.bar_joints[others], outer_products[:, None])

    normals = np.column_stack([-np.sin(angles), np.cos(angles)])
    across = np.einsum("bi,beij,bj->b", normals, spread[arrays.bar_joints[bars]], normals)
    is_upright = np.abs(arrays.bar_axes[bars, 0, 2]) > _MIN_UPRIGHT_SINE
    return np.asarray((across > _MIN_CROSSING_SINE**2) & is_upright)


def _off_floor(arrays: BuildingArrays, joints: Ints) -> NDArray[np.bool_]:
    """Mark the rows of `joints` that have a joint which neither a floor nor a support holds in plan."""
    return np.asarray(arrays.free_joints[joints].any(axis=1))
