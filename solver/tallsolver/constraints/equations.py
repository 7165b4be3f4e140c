"""The linear constraints that join walls and cores to their joints. No rigid motion violates any of them."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from tallsolver.arrays import UP, Bools, Floats, Ints, Sparse, cross, dofs_of, dot, norm, scatter, unit
from tallsolver.dofs import IN_PLAN, Nodes, rigid_motion
from tallsolver.elements.vlasov_core import sectorial_at
from tallsolver.model.structure import Structure

STRAIGHT = 0.02  # the sine of the angle within which two edges are always one line
KINKED = 0.15  # and beyond which they never are; in between they are if they part by under a quarter of the thickness


@dataclass(frozen=True, eq=False)
class Constraints:
    """Rows whose product with the displacements is zero, each scaled so that it measures a movement."""

    rows: Sparse
    nodes: Ints  # the node that each row is meant to hold
    lengths: Floats  # of the wall or section, which makes rotations comparable with movements


def constraint_equations(structure: Structure, nodes: Nodes, warps: Bools) -> list[Constraints]:
    ties = _grounded_floors(structure, nodes)
    if len(structure.panels):
        ties += _wall_ties(structure, nodes)
    if structure.cores:
        ties += _core_ties(structure, nodes, warps)
    return ties


def _ties(blocks: Floats, linked: Ints, lengths: Floats, kept: Bools, nodes: Nodes) -> Constraints:
    """From (n, r, 6k) blocks on (n, k) nodes, of which the first is held, those of the (n, r) rows that are kept."""
    block, row = np.nonzero(kept)
    rows = scatter(blocks[block, row, None], dofs_of(linked[block]), nodes.dofs)
    return Constraints(rows, linked[block, 0], lengths[block])


def _grounded_floors(structure: Structure, nodes: Nodes) -> list[Constraints]:
    """A floor whose joints are all held by supports is itself held by them."""
    empty = np.append(~np.isin(nodes.floors, nodes.floor_of), False)
    joints = np.flatnonzero(empty[structure.joint_floors])
    if not len(joints):
        return []
    floors = nodes.floors[structure.joint_floors[joints]]
    motion = rigid_motion((nodes.coordinates[joints] - nodes.coordinates[floors]) * [1, 1, 0])
    blocks = np.concatenate([motion, np.broadcast_to(-np.eye(6), motion.shape)], axis=2)[:, IN_PLAN]
    lengths = np.full(len(joints), nodes.size / 10)
    blocks[:, 2] *= lengths[:, None]
    return [_ties(blocks, np.column_stack([floors, joints]), lengths, nodes.fixed[joints][:, IN_PLAN], nodes)]


def _wall_ties(structure: Structure, nodes: Nodes) -> list[Constraints]:
    """Edges that meet in a straight line act as one, so each joint is tied once to each line on which it lies.

    Tying it to every edge would give rows that are redundant only to within the walls' errors of place, and what was
    left of them would lock the walls.
    """
    panels = structure.panels
    edges, edge_of = np.unique(np.sort(panels.corners.reshape(-1, 2), axis=1), axis=0, return_inverse=True)
    thickness = np.zeros(len(edges))
    np.maximum.at(thickness, edge_of, np.repeat(panels.thickness, 2))
    riders = np.column_stack([panels.on_edges[:, 2], edge_of[2 * panels.on_edges[:, 0] + panels.on_edges[:, 1]]])
    riders = riders[(edges[riders[:, 1]] != riders[:, :1]).all(axis=1)]
    contacts = np.vstack([np.column_stack([edges.ravel(), np.repeat(np.arange(len(edges)), 2)]), riders])
    # Where nothing uses a corner's rotation, panels share only its movement, as in Yagui's method.
    turning = np.zeros(nodes.joints, dtype=bool)
    for used in (structure.bars.joints, panels.corners[panels.out_of_plane], riders[:, 0], edges[riders[:, 1]]):
        turning[used] = True

    spans = nodes.coordinates[edges[:, 1]] - nodes.coordinates[edges[:, 0]]
    line_of = _lines(spans[:, :2], thickness, contacts[turning[contacts[:, 0]]])
    ends = _line_ends(nodes.coordinates, edges, spans, line_of)
    joints, lines = np.unique(np.column_stack([contacts[:, 0], line_of[contacts[:, 1]]]), axis=0).T
    linked = np.column_stack([joints, ends[lines]])
    blocks, lengths = _on_line(nodes.coordinates[linked], beyond=True)
    kept = np.zeros((len(joints), 6), dtype=bool)
    kept[:, 2] = (ends[lines] != joints[:, None]).all(axis=1)
    kept[:, 4] = turning[joints] | _independent(joints, unit(spans[lines, :2]))
    in_plane = _ties(blocks, linked, lengths, kept, nodes)

    riders = riders[np.unique(np.column_stack([riders[:, 0], line_of[riders[:, 1]]]), axis=0, return_index=True)[1]]
    linked = np.column_stack([riders[:, 0], edges[riders[:, 1]]])
    blocks, lengths = _on_line(nodes.coordinates[linked], beyond=False)
    floors = nodes.floor_of[linked]
    kept = np.zeros((len(riders), 6), dtype=bool)
    kept[:, IN_PLAN] = ((floors != floors[:, :1]) | (floors < 0)).any(axis=1)[:, None]
    kept[:, 3] = np.bincount(joints)[riders[:, 0]] == 1  # else a wall across this one already turns the joint
    return [in_plane, _ties(blocks, linked, lengths, kept, nodes)]


def _lines(spans: Floats, thickness: Floats, contacts: Ints) -> Ints:
    """For each edge, the longest edge of its line. Edges are compared by those, so that facets never close a ring."""
    lengths, directions = norm(spans).tolist(), unit(spans).tolist()
    leader = list(range(len(spans)))

    def find(edge: int) -> int:
        while leader[edge] != edge:
            leader[edge] = leader[leader[edge]]
            edge = leader[edge]
        return edge

    meeting = defaultdict(list)
    for joint, edge in contacts.tolist():
        meeting[joint].append(edge)
    for edges in meeting.values():
        for pair in combinations(edges, 2):
            short, long = sorted(map(find, pair), key=lengths.__getitem__)
            sine = abs(directions[short][0] * directions[long][1] - directions[short][1] * directions[long][0])
            if sine < STRAIGHT or (sine < KINKED and sine * lengths[short] < thickness[long] / 4):
                leader[short] = long
    return np.array([find(edge) for edge in range(len(spans))])


def _line_ends(places: Floats, edges: Ints, spans: Floats, line_of: Ints) -> Ints:
    """(edges, 2): the outermost corners of each line, in the row of its leading edge."""
    corners, lines = edges.ravel(), np.repeat(line_of, 2)
    order = np.lexsort((dot(places[corners, :2], spans[lines, :2]), lines))
    leaders, first, counts = np.unique(lines[order], return_index=True, return_counts=True)
    ends = edges.copy()
    ends[leaders] = corners[order[np.column_stack([first, first + counts - 1])]]
    return ends


def _independent(joints: Ints, directions: Floats) -> Bools:
    """Of the lines at each joint, given in order of joint: the first, and the first that clearly crosses it."""
    first = np.searchsorted(joints, joints)
    sine = directions[first, 0] * directions[:, 1] - directions[first, 1] * directions[:, 0]
    crossing = np.flatnonzero(np.abs(sine) > KINKED)
    chosen: Bools = first == np.arange(len(joints))
    chosen[crossing[np.unique(joints[crossing], return_index=True)[1]]] = True
    return chosen


def _on_line(places: Floats, *, beyond: bool) -> tuple[Floats, Floats]:
    """(n, 6, 18) rows that make a joint move with the line between two others: along it, across it and up."""
    point, start, end = np.moveaxis(places, 1, 0)
    length, along = norm(end - start), unit(end - start)
    normal = unit(cross(UP, along))
    up = cross(along, normal)
    share = dot(point - start, along) / length
    share = (share if beyond else np.clip(share, 0, 1))[:, None]
    axes = np.stack([along, normal, up], axis=1)
    rows = np.zeros((len(point), 6, 3, 6))
    rows[:, :3, 0] = axes @ rigid_motion(start + share * (end - start) - point)[:, :3]
    rows[:, 3:, 0, 3:] = axes * length[:, None, None]
    for corner, weight, sign in ((1, 1 - share, -1.0), (2, share, 1.0)):
        rows[:, :3, corner, :3] = -weight[:, None] * axes
        rows[:, 3, corner, 3:] = -weight * along * length[:, None]
        rows[:, 4, corner, :3] = sign * up
        rows[:, 5, corner, :3] = -sign * normal
    return rows.reshape(-1, 6, 18), length


def _core_ties(structure: Structure, nodes: Nodes, warps: Bools) -> list[Constraints]:
    """Each joint follows its point of the section: rigidly, less ω·φ′, and turning as the fibre there does."""
    points: dict[tuple[int, int, int], tuple[float, float]] = {}
    for core, ends, rates in zip(structure.cores, nodes.core_ends.tolist(), nodes.core_rates.tolist(), strict=True):
        plan = structure.joints[list(core.bottom), :2]
        size = float(np.linalg.norm(np.ptp(plan, axis=0)))
        for end, rate, corners, others in zip(
            ends, rates, (core.bottom, core.top), (core.on_bottom, core.on_top), strict=True
        ):
            beside = sectorial_at(core, plan, structure.joints[list(others), :2]).tolist() if others else []
            for joint, value in zip((*corners, *others), (*core.section.sectorial, *beside), strict=True):
                points.setdefault((joint, end, rate), (value, size))
    linked = np.array(list(points))
    omega, lengths = np.array(list(points.values())).T
    arms = nodes.coordinates[linked[:, 0]] - nodes.coordinates[linked[:, 1]]
    blocks = np.zeros((len(linked), 6, 18))
    blocks[:, :, :6], blocks[:, :, 6:12] = np.eye(6), -rigid_motion(arms)
    blocks[:, 2:5, 17] = np.column_stack([omega, arms[:, :2]])
    blocks[:, 3:] *= lengths[:, None, None]
    # One joint of a floor is enough to take the section along with that floor.
    floors = nodes.floor_of[linked[:, 0]]
    leads = floors < 0
    leads[np.unique(np.column_stack([linked[:, 1], floors]), axis=0, return_index=True)[1]] = True
    kept = np.ones((len(linked), 6), dtype=bool)
    kept[:, IN_PLAN] = leads[:, None]

    # Where no section at a level warps, φ′ has no stiffness and is taken out.
    warped = linked[np.isin(linked[:, 2], nodes.core_rates[warps]), 0]
    idle = np.flatnonzero(~np.isin(linked[:, 2], linked[np.isin(linked[:, 0], warped), 2]))
    still = np.zeros((len(idle), 1, 6))
    still[:, 0, 5] = lengths[idle] ** 2
    removed = _ties(still, linked[idle, 2:], lengths[idle], np.ones((len(idle), 1), dtype=bool), nodes)
    return [removed, _ties(blocks, linked, lengths, kept, nodes)]
