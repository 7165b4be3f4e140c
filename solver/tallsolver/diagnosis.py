"""Where a structure gives way, in words that an engineer can act on."""

import numpy as np

from tallsolver.arrays import Floats, Ints, norm
from tallsolver.dofs import IN_PLAN, Nodes
from tallsolver.errors import Place
from tallsolver.model.structure import Structure

DIRECTIONS = ("x", "y", "z", "rotation about x", "rotation about y", "twist")
NOTABLE = 0.05  # of the largest movement


def locate(structure: Structure, nodes: Nodes, displacements: Floats) -> Place:
    """The floor that drifts most in a shape or, if floors hardly move, the joints that do."""
    shape = displacements.reshape(-1, 6)
    joints = shape[: nodes.joints]
    bottoms, tops, kinds = _member_sides(structure)
    drift = _floor_drifts(nodes, shape, bottoms, tops)
    movement = norm(joints[:, :3])
    if np.abs(drift).max(initial=0) > NOTABLE * norm(joints[tops, :3] - joints[bottoms, :3]).max(initial=0) and (
        np.abs(drift).max() > 1e-6 * max(movement.max(), nodes.size * np.abs(joints[:, 3:]).max())
    ):
        floor, direction = np.unravel_index(np.abs(drift).argmax(), drift.shape)
        on_floor = nodes.floor_of[: nodes.joints] == nodes.floors[floor]
        under = on_floor[tops] & ~on_floor[bottoms]
        sizes = under * (norm(joints[tops, :3] - joints[bottoms, :3]) + 1e-9 * np.abs(drift).max())
        return Place(DIRECTIONS[IN_PLAN[direction]], int(floor), _ranked(movement * on_floor), *_members(sizes, kinds))
    first = 0 if movement.max() > 1e-6 * nodes.size * np.abs(joints[:, 3:]).max() else 3
    movement = norm(joints[:, first : first + 3])
    axis = first + int(np.abs(joints[movement.argmax(), first : first + 3]).argmax())
    return Place(DIRECTIONS[axis], None, _ranked(movement), *_members(movement[bottoms] + movement[tops], kinds))


def _member_sides(structure: Structure) -> tuple[Ints, Ints, Ints]:
    """The lower and upper joint of every bar, and of one side of every panel and core; and how many of each."""
    cores = np.array([(core.bottom[0], core.top[0]) for core in structure.cores], dtype=int).reshape(-1, 2)
    corners = structure.panels.corners
    ends = np.vstack([structure.bars.joints, corners[:, ::2], corners[:, 1::2], cores])
    falling = np.diff(structure.joints[ends, 2])[:, 0] < 0
    ends[falling] = ends[falling, ::-1]
    return ends[:, 0], ends[:, 1], np.array([len(structure.bars), len(corners), len(corners)])


def _members(sizes: Floats, kinds: Ints) -> tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]]:
    bars, first, second, cores = np.split(np.where(sizes > NOTABLE * sizes.max(initial=0), sizes, 0), np.cumsum(kinds))
    return _ranked(bars), _ranked(np.maximum(first, second)), _ranked(cores)


def _ranked(sizes: Floats) -> tuple[int, ...]:
    largest = sizes.max(initial=0)
    order = np.argsort(-np.round(sizes / (largest or 1.0), 6), kind="stable")
    return tuple(order[sizes[order] > NOTABLE * largest].tolist())


def _floor_drifts(nodes: Nodes, shape: Floats, bottoms: Ints, tops: Ints) -> Floats:
    """(floors, 3): each floor's movement against the floor on which it stands; twist as a movement of its joints."""
    drift = shape[nodes.floors][:, IN_PLAN]
    under = bottoms.copy()
    down = np.arange(nodes.joints)  # from a joint between floors, the way to the floor below
    between = (nodes.floor_of[tops] < 0) & (nodes.coordinates[tops, 2] > nodes.coordinates[bottoms, 2])
    down[tops[between]] = bottoms[between]
    for _ in range(10):
        under, down = down[under], down[down]
    for row, floor in zip(drift, nodes.floors, strict=True):
        standing = nodes.floor_of[under[nodes.floor_of[tops] == floor]]
        standing = standing[standing != floor]
        below = np.bincount(standing + 1).argmax() - 1 if len(standing) else -1
        if below >= 0:
            x, y, _ = nodes.coordinates[floor] - nodes.coordinates[below]
            row -= shape[below, IN_PLAN] + shape[below, 5] * np.array([-y, x, 0.0])
        plan = nodes.coordinates[nodes.floor_of == floor, :2]
        if len(plan):  # about the middle of its joints, wherever the floor's centre is
            x, y = plan.mean(axis=0) - nodes.coordinates[floor, :2]
            row[:2] += row[2] * np.array([-y, x])
        row[2] *= 2 * np.sqrt(plan.var(axis=0).sum()) if len(plan) > 1 else nodes.size / 10
    return drift
