"""Names the floor, joints and members at which a mechanism or a buckled shape moves most."""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Floats, Ints, norm
from tallsolver.dofs import IN_PLAN, Nodes
from tallsolver.errors import Place
from tallsolver.model.structure import Structure

DIRECTIONS = ("x", "y", "z", "rotation about x", "rotation about y", "twist")
MIN_NOTABLE_SHARE = 0.05  # of the largest movement: a part that moves less is not named


@dataclass(frozen=True, eq=False)
class _MemberLines:
    """The lower and upper joints of every bar, of both sides of every panel, and of one corner of every core."""

    bottoms: Ints
    tops: Ints
    bar_count: int
    panel_count: int

    def place(self, direction: str, floor: int | None, joint_sizes: Floats, line_sizes: Floats) -> Place:
        """Return the place that lists the joints and members by the sizes of their movements."""
        notable = line_sizes > MIN_NOTABLE_SHARE * line_sizes.max(initial=0)
        limits = np.cumsum([self.bar_count, self.panel_count, self.panel_count])
        bars, first_sides, second_sides, cores = np.split(np.where(notable, line_sizes, 0), limits)
        return Place(
            direction=direction,
            floor=floor,
            joints=_rank_notable(joint_sizes),
            bars=_rank_notable(bars),
            panels=_rank_notable(np.maximum(first_sides, second_sides)),
            cores=_rank_notable(cores),
        )


def locate(structure: Structure, nodes: Nodes, displacements: Floats) -> Place:
    """Return the floor that drifts most in a (DOFs,) shape or, if floors hardly move, the joints that do."""
    shape = displacements.reshape(-1, 6)
    translations = shape[: nodes.joint_count, :3]
    rotations = shape[: nodes.joint_count, 3:]
    movements = norm(translations)
    largest_rotation = np.abs(rotations).max()

    lines = _member_lines(structure)
    member_drifts = norm(translations[lines.tops] - translations[lines.bottoms])
    floor_drifts = np.abs(_floor_drifts(nodes, shape, lines))
    largest_drift = floor_drifts.max(initial=0)
    round_off = 1e-6 * max(movements.max(), nodes.size * largest_rotation)

    if largest_drift > max(MIN_NOTABLE_SHARE * member_drifts.max(initial=0), round_off):
        floor, component = np.unravel_index(floor_drifts.argmax(), floor_drifts.shape)
        on_floor = nodes.floor_of[: nodes.joint_count] == nodes.floors[floor]
        under_floor = on_floor[lines.tops] & ~on_floor[lines.bottoms]
        line_sizes = under_floor * (member_drifts + 1e-9 * largest_drift)
        return lines.place(DIRECTIONS[IN_PLAN[component]], int(floor), movements * on_floor, line_sizes)

    if movements.max() > 1e-6 * nodes.size * largest_rotation:
        vectors, directions = translations, DIRECTIONS[:3]
    else:
        vectors, directions = rotations, DIRECTIONS[3:]
    sizes = norm(vectors)
    axis = int(np.abs(vectors[sizes.argmax()]).argmax())
    return lines.place(directions[axis], None, sizes, sizes[lines.bottoms] + sizes[lines.tops])


def _member_lines(structure: Structure) -> _MemberLines:
    """Return the lines that stand for the members, each from its lower joint to its upper one."""
    core_corners = [(core.bottom[0], core.top[0]) for core in structure.cores]
    core_lines = np.array(core_corners, dtype=int).reshape(-1, 2)
    corners = structure.panels.corners
    first_sides = corners[:, ::2]
    second_sides = corners[:, 1::2]
    ends = np.vstack([structure.bars.joints, first_sides, second_sides, core_lines])
    falling = np.diff(structure.joints[ends, 2])[:, 0] < 0
    ends[falling] = ends[falling, ::-1]
    return _MemberLines(ends[:, 0], ends[:, 1], len(structure.bars), len(corners))


def _rank_notable(sizes: Floats) -> tuple[int, ...]:
    """Return the indices of the notable sizes, largest first. Sizes that differ by round-off keep their order."""
    largest = sizes.max(initial=0)
    shares = np.round(sizes / (largest or 1.0), 6)
    order = np.argsort(-shares, kind="stable")
    return tuple(order[sizes[order] > MIN_NOTABLE_SHARE * largest].tolist())


def _floor_drifts(nodes: Nodes, shape: Floats, lines: _MemberLines) -> Floats:
    """Return each floor's (floors, 3) movement against the floor on which it stands, with twist as a length."""
    drifts = shape[nodes.floors][:, IN_PLAN]
    floors_above = nodes.floor_of[lines.tops]
    floors_below = nodes.floor_of[_joints_on_floor_below(nodes, lines)]
    for drift, floor in zip(drifts, nodes.floors, strict=True):
        bases = floors_below[floors_above == floor]
        bases = bases[bases != floor]
        # It stands where most of its members stand; −1 is the ground.
        base = np.bincount(bases + 1).argmax() - 1 if len(bases) else -1
        if base >= 0:
            x, y, _ = nodes.coordinates[floor] - nodes.coordinates[base]
            drift -= shape[base, IN_PLAN] + shape[base, 5] * np.array([-y, x, 0.0])
        plan = nodes.coordinates[nodes.floor_of == floor, :2]
        if len(plan):  # measured at the middle of its joints, wherever the floor's centre is
            x, y = plan.mean(axis=0) - nodes.coordinates[floor, :2]
            drift[:2] += drift[2] * np.array([-y, x])
        if len(plan) > 1:
            drift[2] *= 2 * np.sqrt(plan.var(axis=0).sum())
        else:
            drift[2] *= nodes.size / 10
    return drifts


def _joints_on_floor_below(nodes: Nodes, lines: _MemberLines) -> Ints:
    """Follow each line down, through joints between floors, and return the joint at which that ends."""
    levels = nodes.coordinates[:, 2]
    ends_between_floors = (nodes.floor_of[lines.tops] < 0) & (levels[lines.tops] > levels[lines.bottoms])
    next_down = np.arange(nodes.joint_count)
    next_down[lines.tops[ends_between_floors]] = lines.bottoms[ends_between_floors]
    joints = lines.bottoms
    for _ in range(10):  # each round doubles the stride
        joints = next_down[joints]
        next_down = next_down[next_down]
    return joints
