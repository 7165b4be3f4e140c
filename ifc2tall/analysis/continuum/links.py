"""Shear links: members smeared over their storey, as a medium that passes vertical shear between vertical lines.

This module makes the links of walls and braces. Those of beams are made in `beams`.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np

from ifc2tall.analysis.continuum.storeys import TOP_EDGE, ContinuumStoreys, expand_ranges, lower_joint_first
from ifc2tall.analysis.continuum.sums import outer, sum_by_group
from ifc2tall.common.geometry import Floats, Ints

_MIN_WALL_LINK_M = 0.05  # keeps the stiffness of a link between two close lines finite
_RIGID_SHEAR_FACTOR = 1e4  # in place of an infinite one
_BRACE_OVERSHOOT_M = 0.1  # a brace that reaches no further into a storey is not in it


@dataclass(frozen=True, slots=True, eq=False)
class ShearLinks:
    """Links, each between two vertical lines in one storey. They can be indexed, and joined with `+`.

    A link stores ½·k·(arms·D′ + w₂ − w₁)² for each metre of height, where D′ is the slope of the floors' movement and w
    is the vertical displacement of the lines at its ends.
    """

    storeys: Ints  # (n,)
    lines: Ints  # (n, 2)
    arms: Floats  # (n, 3) as `ContinuumStoreys.lever_arms` gives them
    stiffness: Floats  # (n,) k, in N/m²
    axial: Floats  # (n,) the EA of a wall between the two lines, in N; zero for other members

    def __getitem__(self, rows: Ints) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __add__(self, other: Self) -> Self:
        joined = []
        for field in fields(self):
            joined.append(np.concatenate([getattr(self, field.name), getattr(other, field.name)]))
        return type(self)(*joined)

    def __len__(self) -> int:
        return len(self.storeys)


class WallPlates(NamedTuple):
    """The stiffness of each wall panel out of its plane, in each storey."""

    storeys: Ints  # (n,)
    lines: Ints  # (n,) the vertical line of its first corner
    bending: Floats  # (n, 3, 3) j, in N·m²
    torsion: Floats  # (n,) G·It, in N·m²


def wall_links(stack: ContinuumStoreys) -> ShearLinks:
    """Return the links of the wall panels, each of which is cut at every joint of its top edge."""
    walls = stack.walls
    on_top = walls.on_edges[walls.on_edges[:, 1] == TOP_EDGE]
    panel_of_cut = np.concatenate([np.arange(len(walls)).repeat(2), on_top[:, 0]])
    joint_of_cut = np.concatenate([walls.corners[:, 2:].ravel(), on_top[:, 2]])
    starts, directions, widths = _wall_traces(stack)
    from_start = stack.plan[joint_of_cut] - starts[panel_of_cut]
    distances = np.clip((from_start * directions[panel_of_cut]).sum(axis=1), 0, widths[panel_of_cut])

    # A strip lies between two successive cuts of one panel.
    order = np.lexsort([distances, panel_of_cut])
    in_same_panel = np.diff(panel_of_cut[order]) == 0
    strips = np.column_stack([order[:-1], order[1:]])[in_same_panel]
    rows, storeys = stack.storeys_crossed(walls.corners[panel_of_cut[strips[:, 0]], ::2])
    strips = strips[rows]
    panels = panel_of_cut[strips[:, 0]]
    lengths = distances[strips[:, 1]] - distances[strips[:, 0]]

    shear_per_length = walls.shear_modulus * np.minimum(walls.shear_factor, _RIGID_SHEAR_FACTOR) * walls.thickness
    axial_per_length = walls.modulus * walls.bending_factor * walls.thickness
    ends = joint_of_cut[strips]
    return ShearLinks(
        storeys=storeys,
        lines=stack.lines[ends],
        arms=stack.lever_arms(ends),
        stiffness=shear_per_length[panels] / np.maximum(lengths, _MIN_WALL_LINK_M),
        axial=axial_per_length[panels] * lengths,
    )


def wall_plates(stack: ContinuumStoreys) -> WallPlates:
    """Return the wall panels' stiffness in bending across their plane, and in Saint-Venant torsion."""
    walls = stack.walls
    rows, storeys = stack.storeys_crossed(walls.corners[:, ::2])
    starts, directions, widths = _wall_traces(stack)
    middles = starts + directions * widths[:, None] / 2
    lever_arms = (middles * directions).sum(axis=1)
    normal_lines = np.column_stack([-directions[:, 1], directions[:, 0], lever_arms])
    width_thickness_cubed = widths * walls.thickness**3
    rigidity = walls.modulus * walls.bending_factor * walls.out_of_plane * width_thickness_cubed / 12
    bending = rigidity[:, None, None] * outer(normal_lines, normal_lines)
    torsion = walls.shear_modulus * width_thickness_cubed / 3
    return WallPlates(storeys, stack.lines[walls.corners[rows, 0]], bending[rows], torsion[rows])


def brace_links(stack: ContinuumStoreys) -> ShearLinks:
    """Return the links of the braces, which work as struts. One that runs through several storeys is in each."""
    bars = stack.bars
    ends = lower_joint_first(stack.arrays, bars.joints[stack.braces])
    bottoms, tops = stack.elevations(ends).T
    first_storeys = np.maximum(np.searchsorted(stack.levels, bottoms + _BRACE_OVERSHOOT_M) - 1, 0)
    stop_storeys = np.minimum(np.searchsorted(stack.levels, tops - _BRACE_OVERSHOOT_M), stack.count)
    rows, storeys = expand_ranges(first_storeys, stop_storeys)
    braces = stack.braces[rows]
    rises = (tops - bottoms)[rows]
    ends = ends[rows]

    lengths = stack.arrays.bar_lengths[braces]
    bar_flexibility = lengths / np.maximum(bars.modulus * bars.area, 1e-9)[braces]
    spring_flexibility = (1 / np.maximum(bars.springs[braces, :, 0], 1e-9)).sum(axis=1)
    axial_stiffness = 1 / (bar_flexibility + spring_flexibility)
    vertical_stiffness = axial_stiffness * (rises / lengths) ** 2
    return ShearLinks(
        storeys=storeys,
        lines=stack.lines[ends],
        arms=stack.lever_arms(ends),
        stiffness=vertical_stiffness / np.maximum(rises, stack.heights[storeys]),
        axial=np.zeros(len(rows)),
    )


def eccentric_braces(stack: ContinuumStoreys, braces: ShearLinks) -> Ints:
    """Return the braces with an end on a beam alone: it meets no column, wall, support or brace of its storey."""
    _, nodes = np.unique(braces.lines * stack.count + braces.storeys[:, None], return_inverse=True)
    nodes = nodes.reshape(-1, 2)
    braces_at_node = sum_by_group(nodes.ravel(), np.ones(nodes.size), nodes.size)
    is_alone = braces_at_node[nodes] == 1
    vertical_joints = np.append(stack.verticals.joints, stack.walls.on_edges[:, 2])
    on_vertical = np.isin(braces.lines, stack.lines[vertical_joints])
    on_support = np.isin(braces.lines, stack.lines[stack.arrays.supports])
    return np.flatnonzero((is_alone & ~on_vertical & ~on_support).any(axis=1))


def _wall_traces(stack: ContinuumStoreys) -> tuple[Floats, Floats, Floats]:
    """Return each wall panel's first corner in plan, its unit direction and its width."""
    starts = stack.plan[stack.walls.corners[:, 2]]
    ends = stack.plan[stack.walls.corners[:, 3]]
    widths = np.linalg.norm(ends - starts, axis=1)
    return starts, (ends - starts) / widths[:, None], widths
