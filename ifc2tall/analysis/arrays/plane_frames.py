"""Frames and walls without stiffness out of their plane, as in the theses of Becker and Silva."""

import math

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building_arrays import BuildingArrays

_ACROSS = math.sin(math.radians(10))
_UPRIGHT = math.sin(math.radians(65))


def frame_members(layout: BuildingArrays) -> tuple[Ints, Ints, Floats]:
    """For each bar of each frame: the bar, the frame, and the frame's angle from x."""
    frames = layout.building.frames
    own = [np.array(sorted(set(frame.bars)), dtype=np.int64) for frame in frames]
    numbers = np.repeat(np.arange(len(frames)), [len(bars) for bars in own])
    angles = np.array([math.atan2(f.end[1] - f.start[1], f.end[0] - f.start[0]) for f in frames])
    return np.concatenate([np.zeros(0, dtype=np.int64), *own]), numbers, angles[numbers]


def bar_planes(layout: BuildingArrays) -> Floats:
    """(bars, 2): the normals of a bar's first frame and of that most across it; infinite for a space bar."""
    bars, _, angles = frame_members(layout)
    planes = np.full((len(layout.bar_joints), 2), math.inf)
    framed, first = np.unique(bars, return_index=True)
    planes[framed, 0] = angles[first]
    order = np.argsort(-np.abs(np.sin(angles - planes[bars, 0])), kind="stable")
    planes[framed, 1] = angles[order][np.unique(bars[order], return_index=True)[1]]
    alone = framed[np.abs(np.sin(planes[framed, 1] - planes[framed, 0])) < _ACROSS]
    crossed = alone[_meets_a_beam_across(layout, alone, planes[alone, 0], framed)]
    planes[crossed, 1] += math.pi / 2
    planes[_off_floor(layout, layout.bar_joints)] = math.inf
    return np.asarray(planes + math.pi / 2)


def plates(layout: BuildingArrays) -> NDArray[np.bool_]:
    """(panels,): those that must still bend across their plane."""
    return _off_floor(layout, layout.panel_joints.reshape(-1, 4))


def note_plane_frames(layout: BuildingArrays, notes: Notes) -> None:
    notes.assume(
        'Frame panels and walls have no stiffness out of their plane, and frames no torsion (frames = "plane"). '
        "Bars in no frame panel, such as individual columns and coupling beams, have both, "
        "and a column on which such a beam ends bends both ways."
    )
    framed = layout.bar_joints[np.unique(frame_members(layout)[0])]
    if kept := int(_off_floor(layout, framed).sum() + plates(layout).sum()):
        notes.assume(
            f"Stiffness out of the plane is kept in {pluralize(kept, 'member')} with a joint off the floors, "
            "which nothing else would hold."
        )


def _meets_a_beam_across(layout: BuildingArrays, bars: Ints, angles: Floats, framed: Ints) -> NDArray[np.bool_]:
    """Columns that must bend out of their frame, to take the end moment of a beam that is in no frame."""
    others = np.setdiff1d(np.arange(len(layout.bar_joints)), framed)
    along, spread = layout.bar_axes[others, 0, :2], np.zeros((len(layout.points), 2, 2))
    np.add.at(spread, layout.bar_joints[others], (along[:, :, None] * along[:, None])[:, None])
    normals = np.column_stack([-np.sin(angles), np.cos(angles)])
    across = np.einsum("bi,beij,bj->b", normals, spread[layout.bar_joints[bars]], normals)
    return np.asarray((across > _ACROSS**2) & (np.abs(layout.bar_axes[bars, 0, 2]) > _UPRIGHT))


def _off_floor(layout: BuildingArrays, joints: Ints) -> NDArray[np.bool_]:
    return np.asarray(layout.free_joints[joints].any(axis=1))
