"""Walls and braces as a medium that passes vertical shear between upright lines."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from ifc2tall.analysis.continuum.stack import NEAR, ContinuumStoreys, lower_first, repeated
from ifc2tall.analysis.continuum.sums import outer, totals
from ifc2tall.common.geometry import Floats, Ints

_SHORTEST = 0.05  # m of wall between two lines
_RIGID = 1e4  # in place of an infinite shear factor


@dataclass(frozen=True, slots=True, eq=False)
class Links:
    """Each stores ½·k·(arms·D′ + w₂ − w₁)² for each metre of height, where w is the rise of the lines at its ends."""

    storeys: Ints
    lines: Ints  # (n, 2)
    arms: Floats  # (n, 3)
    stiffness: Floats  # k
    axial: Floats  # the EA of a wall between the two lines

    def __getitem__(self, rows: Ints) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __add__(self, other: Self) -> Self:
        return type(self)(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))

    def __len__(self) -> int:
        return len(self.storeys)


def wall_links(stack: ContinuumStoreys) -> Links:
    """Each panel, cut at every joint of its top edge."""
    walls = stack.walls
    on_top = walls.on_edges[walls.on_edges[:, 1] == 1]
    owners = np.concatenate([np.arange(len(walls)).repeat(2), on_top[:, 0]])
    joints = np.concatenate([walls.corners[:, 2:].ravel(), on_top[:, 2]])
    starts, headings, widths = _in_plan(stack)
    along = np.clip(((stack.plan[joints] - starts[owners]) * headings[owners]).sum(axis=1), 0, widths[owners])
    order = np.lexsort([along, owners])
    pieces = np.column_stack([order[:-1], order[1:]])[np.diff(owners[order]) == 0]
    rows, storeys = stack.standing(walls.corners[owners[pieces[:, 0]], ::2])
    pieces = pieces[rows]
    panels, lengths = owners[pieces[:, 0]], along[pieces[:, 1]] - along[pieces[:, 0]]
    shear = (walls.shear_modulus * np.minimum(walls.shear_factor, _RIGID) * walls.thickness)[panels]
    axial = (walls.modulus * walls.bending_factor * walls.thickness)[panels] * lengths
    ends = joints[pieces]
    return Links(storeys, stack.lines[ends], stack.arms(ends), shear / np.maximum(lengths, _SHORTEST), axial)


def plate_stiffnesses(stack: ContinuumStoreys) -> tuple[Ints, Ints, Floats, Floats]:
    """Each panel's storey and line, its (n, 3, 3) bending stiffness across its plane, and its G·It."""
    walls = stack.walls
    rows, storeys = stack.standing(walls.corners[:, ::2])
    starts, headings, widths = _in_plan(stack)
    middles = starts + headings * widths[:, None] / 2
    across = np.column_stack([-headings[:, 1], headings[:, 0], (middles * headings).sum(axis=1)])
    cubes = widths * walls.thickness**3
    rigidity = walls.modulus * walls.bending_factor * walls.out_of_plane * cubes / 12
    bending = rigidity[:, None, None] * outer(across, across)
    return storeys, stack.lines[walls.corners[rows, 0]], bending[rows], (walls.shear_modulus * cubes / 3)[rows]


def brace_links(stack: ContinuumStoreys) -> Links:
    """A brace works as a strut. One that runs through several storeys is in each of them."""
    bars = stack.bars
    ends = lower_first(stack.layout, bars.joints[stack.braces])
    feet, heads = stack.elevations(ends).T
    first = np.maximum(np.searchsorted(stack.levels, feet + 10 * NEAR) - 1, 0)
    rows, storeys = repeated(first, np.minimum(np.searchsorted(stack.levels, heads - 10 * NEAR), stack.count))
    braces, rises, ends = stack.braces[rows], (heads - feet)[rows], ends[rows]
    lengths = stack.layout.bar_lengths[braces]
    slack = (1 / np.maximum(bars.springs[braces, :, 0], 1e-9)).sum(axis=1)
    axial = 1 / (lengths / np.maximum(bars.modulus * bars.area, 1e-9)[braces] + slack)
    stiffness = axial * (rises / lengths) ** 2 / np.maximum(rises, stack.heights[storeys])
    return Links(storeys, stack.lines[ends], stack.arms(ends), stiffness, np.zeros(len(rows)))


def loose_braces(stack: ContinuumStoreys, braces: Links) -> Ints:
    """The braces with an end that meets no column, wall or other brace of its storey, and so bears on a beam alone."""
    _, nodes = np.unique(braces.lines * stack.count + braces.storeys[:, None], return_inverse=True)
    nodes = nodes.reshape(-1, 2)
    alone = totals(nodes.ravel(), np.ones(nodes.size), nodes.size)[nodes] == 1
    upright = np.isin(braces.lines, stack.lines[np.append(stack.uprights.joints, stack.walls.on_edges[:, 2])])
    return np.flatnonzero((alone & ~upright & ~np.isin(braces.lines, stack.lines[stack.layout.supports])).any(axis=1))


def _in_plan(stack: ContinuumStoreys) -> tuple[Floats, Floats, Floats]:
    """Each panel's first corner, heading and width."""
    starts, ends = (stack.plan[stack.walls.corners[:, corner]] for corner in (2, 3))
    widths = np.linalg.norm(ends - starts, axis=1)
    return starts, (ends - starts) / widths[:, None], widths
