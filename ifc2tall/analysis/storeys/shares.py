"""Each bracing's share of the storey shear, its torque and the overturning moment."""

import math
from collections.abc import Sequence

import numpy as np

from ifc2tall.analysis.arrays.plane_frames import frame_members
from ifc2tall.analysis.storeys.stack import StoreyTree
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.bracing import Bracing

_CROSSING = np.sin(np.radians(15)) ** 2  # frames that meet at less are taken as parallel


class Shares:
    """A column in frames that cross gives each the component of its shear along that frame, so it counts once."""

    def __init__(self, layout: BuildingArrays, stack: StoreyTree, bracings: Sequence[Bracing], centres: Floats) -> None:
        bars = len(layout.bar_joints)
        self._levers, self._shape = stack.levers, (len(centres), len(bracings), 3)
        floors, members, ends = stack.cuts[np.argsort(stack.cuts[:, 1], kind="stable")].T

        owned, owners, splits, portions = _memberships(layout, bracings)
        first, last = (np.searchsorted(members, owned, side) for side in ("left", "right"))
        pair = np.repeat(np.arange(len(owned)), last - first)
        cut = np.arange(len(pair)) + (last - np.cumsum(last - first))[pair]

        # What acts on a member's start is the opposite of the section force there.
        to_world = np.vstack([layout.bar_axes, layout.panel_axes])[members].swapaxes(1, 2)
        to_world *= np.where(ends | (members >= bars), 1.0, -1.0)[:, None, None]
        middles = layout.points[layout.panel_joints[members[members >= bars] - bars]].mean(axis=(1, 2))
        heads = np.vstack([layout.bar_ends[members[members < bars], ends[members < bars]], middles])[:, :2]
        arms = (heads - centres[floors])[cut]
        blocks = np.zeros((len(pair), 3, 6))
        blocks[:, :2, :3] = splits[pair] @ to_world[cut, :2]
        blocks[:, 2, :3] = arms[:, :1] * blocks[:, 1, :3] - arms[:, 1:] * blocks[:, 0, :3]
        blocks[:, 2, 3:] = portions[pair, None] * to_world[cut, 2]
        block, row, column = np.nonzero(blocks)
        rows, values = 3 * (floors[cut] * len(bracings) + owners[pair])[block] + row, blocks[block, row, column]
        member, end = members[cut[block]], ends[cut[block]]
        bar, panel = member < bars, member >= bars
        # The places of the bars' forces are those in which the solver keeps them: by station, component and bar.
        self._of_bars = rows[bar], ((12 * end + column) * bars + member)[bar], values[bar]
        self._of_panels = rows[panel], (6 * (member - bars) + column)[panel], values[panel]

    def of(self, bar_forces: Floats, panel_forces: Floats) -> Floats:
        """(floors, bracings, 5)."""
        shears = self._sums(*self._of_bars, bar_forces.transpose(1, 2, 0))
        if len(panel_forces):  # halfway up, a panel's forces hold nothing of the shear flow from its neighbours
            shears += self._sums(*self._of_panels, panel_forces.mean(axis=1))
        return np.dstack([shears, -self._levers @ shears[..., 1], self._levers @ shears[..., 0]])

    def _sums(self, rows: Ints, places: Ints, values: Floats, forces: Floats) -> Floats:
        sums = np.bincount(rows, values * forces.take(places), math.prod(self._shape))
        return sums.astype(float, copy=False).reshape(self._shape)


def _memberships(layout: BuildingArrays, bracings: Sequence[Bracing]) -> tuple[Ints, Ints, Floats, Floats]:
    """For each member of each bracing: both of them, the (2, 2) part of its shear, and the part of its own torque."""
    count = len(layout.bar_joints)
    bars, frames, angles = frame_members(layout)
    along = np.column_stack([np.cos(angles), np.sin(angles)])
    projections, sums = along[:, :, None] * along[:, None], np.zeros((count, 2, 2))
    np.add.at(sums, bars, projections)
    portions = 1 / np.bincount(bars)[bars]
    splits = portions[:, None, None] * np.eye(2)
    determinants = (sums[:, 0, 0] * sums[:, 1, 1] - sums[:, 0, 1] ** 2)[bars]
    crossing = determinants > _CROSSING
    adjugates = sums[bars[crossing], ::-1, ::-1] * [[1, -1], [-1, 1]]
    splits[crossing] = projections[crossing] @ adjugates / determinants[crossing, None, None]

    rest = [
        (member, number)
        for number, bracing in enumerate(bracings)
        if bracing.kind != "frame"
        for member in (*bracing.bars, *(count + panel for panel in bracing.panels))
    ]
    members, owners = np.vstack([np.column_stack([bars, frames]), np.array(rest, dtype=np.int64).reshape(-1, 2)]).T
    whole = np.tile(np.eye(2), (len(rest), 1, 1))
    return members, owners, np.vstack([splits, whole]), np.concatenate([portions, np.ones(len(rest))])
