"""The constraints that keep the bottom and top edges of wall panels straight, and join other joints to them.

Edges that meet in a straight line act as one, so each joint is constrained once to each line on which it lies.
Constraining it to every edge would give equations that are redundant only to within the walls' errors of position, and
what was left of them would lock the walls.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from tallsolver.arrays import UP, Bools, Floats, Ints, cross, dot, first_of_each_row, norm, unit
from tallsolver.constraints.equations import Constraints, select_constraints
from tallsolver.dofs import IN_PLAN, Nodes, rigid_motion
from tallsolver.model.structure import Structure

MAX_STRAIGHT_SINE = 0.02  # of the angle within which two edges are always one line
MIN_KINKED_SINE = 0.15  # and beyond which they never are
MAX_KINK_TO_THICKNESS = 0.25  # in between they are one line if they part by less than this share of the thickness

# Rows of `_follow_line`, which has the translations along the line, across it and up, and then the rotations.
_UPWARD, _ABOUT_LINE, _IN_WALL_PLANE = 2, 3, 4


@dataclass(frozen=True, eq=False)
class WallEdges:
    """The distinct bottom and top edges of the panels, the joints on them, and the straight lines that they form."""

    corners: Ints  # (edges, 2): joints
    spans: Floats  # (edges, 3): from the first corner to the second
    edge_joints: Ints  # (n, 2): a joint that moves with an edge but is not its corner, and that edge
    contacts: Ints  # (m, 2): a joint and its edge, for the corners and for the edge joints
    turning: Bools  # (joints,): whether anything uses the joint's rotation
    line_of: Ints  # (edges,): the longest edge of its line


def find_wall_edges(structure: Structure, rotated_joints: Ints) -> WallEdges | None:
    """Find the edges and their lines, or None without panels. Elements use the rotations of `rotated_joints`."""
    panels = structure.panels
    if not len(panels):
        return None
    panel_edges = np.sort(panels.corners.reshape(-1, 2), axis=1)
    corners, edge_of = np.unique(panel_edges, axis=0, return_inverse=True)
    thickness = np.zeros(len(corners))
    np.maximum.at(thickness, edge_of, np.repeat(panels.thickness, 2))

    panel, bottom_or_top, joint = panels.on_edges.T
    edge = edge_of[2 * panel + bottom_or_top]
    is_corner = (corners[edge] == joint[:, None]).any(axis=1)
    edge_joints = np.column_stack([joint, edge])[~is_corner]
    corner_contacts = np.column_stack([corners.ravel(), np.repeat(np.arange(len(corners)), 2)])
    contacts = np.vstack([corner_contacts, edge_joints])

    # Where nothing uses a corner's rotation, panels share only its translation, as in Yagui's method.
    turning = np.zeros(len(structure.joints), dtype=bool)
    turning[rotated_joints] = True
    turning[edge_joints[:, 0]] = True
    turning[corners[edge_joints[:, 1]]] = True

    spans = structure.joints[corners[:, 1]] - structure.joints[corners[:, 0]]
    line_of = _merge_into_lines(spans[:, :2], thickness, contacts[turning[contacts[:, 0]]])
    return WallEdges(corners, spans, edge_joints, contacts, turning, line_of)


def wall_constraints(edges: WallEdges | None, nodes: Nodes) -> list[Constraints]:
    """Return the constraints in the walls' planes, and then the others on the edge joints."""
    if edges is None:
        return []
    contacts = np.column_stack([edges.contacts[:, 0], edges.line_of[edges.contacts[:, 1]]])
    joints, lines = np.unique(contacts, axis=0).T
    return [_in_plane_constraints(edges, joints, lines, nodes), _edge_joint_constraints(edges, joints, nodes)]


def _in_plane_constraints(edges: WallEdges, joints: Ints, lines: Ints, nodes: Nodes) -> Constraints:
    """Make each of these joints rise with its line, and turn with it in the wall's plane."""
    line_ends = _line_ends(nodes.coordinates, edges)[lines]
    linked = np.column_stack([joints, line_ends])
    blocks, lengths = _follow_line(nodes.coordinates[linked], extrapolate=True)
    active = np.zeros((len(joints), 6), dtype=bool)
    active[:, _UPWARD] = (line_ends != joints[:, None]).all(axis=1)
    independent = _independent_lines(joints, unit(edges.spans[lines, :2]))
    active[:, _IN_WALL_PLANE] = edges.turning[joints] | independent
    return select_constraints(blocks, linked, lengths, active, nodes)


def _edge_joint_constraints(edges: WallEdges, joints_on_lines: Ints, nodes: Nodes) -> Constraints:
    """Make each edge joint follow its edge in plan, unless one diaphragm holds them both, and roll with the edge.

    `joints_on_lines` lists each joint once for every line on which it lies.
    """
    joints, their_edges = edges.edge_joints.T
    once_per_line = first_of_each_row(joints, edges.line_of[their_edges])
    joints, their_edges = edges.edge_joints[once_per_line].T
    linked = np.column_stack([joints, edges.corners[their_edges]])
    blocks, lengths = _follow_line(nodes.coordinates[linked], extrapolate=False)

    diaphragms = nodes.diaphragm_of[linked]
    in_one_diaphragm = ((diaphragms == diaphragms[:, :1]) & (diaphragms >= 0)).all(axis=1)
    active = np.zeros((len(joints), 6), dtype=bool)
    active[:, IN_PLAN] = ~in_one_diaphragm[:, None]
    # At a joint on two lines, the wall across this one already turns the joint.
    active[:, _ABOUT_LINE] = np.bincount(joints_on_lines)[joints] == 1
    return select_constraints(blocks, linked, lengths, active, nodes)


def _merge_into_lines(spans: Floats, thickness: Floats, contacts: Ints) -> Ints:
    """Return the longest edge of each edge's line, by union-find over the edges that meet at the contacts.

    Lines are compared by their longest edges, so that the facets of a round wall never close into a ring.
    """
    lengths = norm(spans).tolist()
    directions = unit(spans).tolist()
    parent = list(range(len(spans)))

    def find_root(edge: int) -> int:
        """Return the longest edge of this edge's line so far."""
        while parent[edge] != edge:
            parent[edge] = parent[parent[edge]]
            edge = parent[edge]
        return edge

    edges_at_joint = defaultdict(list)
    for joint, edge in contacts.tolist():
        edges_at_joint[joint].append(edge)
    for edges in edges_at_joint.values():
        for pair in combinations(edges, 2):
            short, long = sorted(map(find_root, pair), key=lengths.__getitem__)
            short_x, short_y = directions[short]
            long_x, long_y = directions[long]
            sine = abs(short_x * long_y - short_y * long_x)
            within_thickness = sine * lengths[short] < MAX_KINK_TO_THICKNESS * thickness[long]
            if sine < MAX_STRAIGHT_SINE or (sine < MIN_KINKED_SINE and within_thickness):
                parent[short] = long
    return np.array([find_root(edge) for edge in range(len(spans))])


def _line_ends(coordinates: Floats, edges: WallEdges) -> Ints:
    """Return the two outermost corners of each line, in the row of its longest edge, as (edges, 2)."""
    corners = edges.corners.ravel()
    lines = np.repeat(edges.line_of, 2)
    along_line = dot(coordinates[corners, :2], edges.spans[lines, :2])
    order = np.lexsort((along_line, lines))
    longest_edges, first, counts = np.unique(lines[order], return_index=True, return_counts=True)
    outermost = order[np.column_stack([first, first + counts - 1])]
    ends = edges.corners.copy()
    ends[longest_edges] = corners[outermost]
    return ends


def _independent_lines(joints: Ints, directions: Floats) -> Bools:
    """Mark the first line at each joint, and the first that clearly crosses it. The joints are given in order."""
    first = np.searchsorted(joints, joints)
    x, y = directions.T
    sine = x[first] * y - y[first] * x
    crossing = np.flatnonzero(np.abs(sine) > MIN_KINKED_SINE)
    _, first_crossing = np.unique(joints[crossing], return_index=True)
    independent: Bools = first == np.arange(len(joints))
    independent[crossing[first_crossing]] = True
    return independent


def _follow_line(coordinates: Floats, *, extrapolate: bool) -> tuple[Floats, Floats]:
    """Write the equations that make a joint move with the straight line between two others, on a rigid arm.

    Args:
        coordinates: (n, 3 joints, 3): the joint, and the line's start and end.
        extrapolate: Whether the line goes on beyond its ends. If not, the arm starts at the nearer end.

    Returns:
        The (n, 6, 18) equations, and the lines' lengths. The equations are for the translations along the line, across
        it and up, and for the rotations about those directions times the length.
    """
    point, start, end = np.moveaxis(coordinates, 1, 0)
    length = norm(end - start)
    along = unit(end - start)
    normal = unit(cross(UP, along))
    up = cross(along, normal)
    axes = np.stack([along, normal, up], axis=1)
    share = (dot(point - start, along) / length)[:, None]
    if not extrapolate:
        share = np.clip(share, 0, 1)
    arm = start + share * (end - start) - point

    rows = np.zeros((len(point), 6, 3, 6))
    rows[:, :3, 0] = axes @ rigid_motion(arm)[:, :3]
    rows[:, 3:, 0, 3:] = axes * length[:, None, None]
    for corner, weight, sign in ((1, 1 - share, -1.0), (2, share, 1.0)):
        rows[:, :3, corner, :3] = -weight[:, None] * axes
        rows[:, 3, corner, 3:] = -weight * along * length[:, None]
        rows[:, 4, corner, :3] = sign * up
        rows[:, 5, corner, :3] = -sign * normal
    return rows.reshape(-1, 6, 18), length
