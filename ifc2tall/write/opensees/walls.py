"""Model each wall panel as a grid of shells, between stiff beams that keep its bottom and top edges straight.

A panel's `corners` are (2, 2, 3): the bottom and the top edge, each from its first corner to its second.
"""

from collections import Counter
from itertools import pairwise, product

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building, WallPanel
from ifc2tall.write.opensees.mesh import RIGID_FACTOR, ScriptMesh, joint_node, stiffness_group, ten_digits

Side = tuple[int, int]  # an upright edge of a panel: its bottom and its top joint

_SHELL_ROWS = 4  # the same in every panel, so that neighbours share the nodes of their sides
_MAX_SHELL_WIDTH_M = 1.5
_MIN_SHELL_WIDTH_M = 0.1  # a wall that ends nearer than this to a column of nodes gets no column of its own
_EDGE_FACTOR = RIGID_FACTOR / 100  # times the panel's own stiffness, for the beams on its edges
# An edge beam's torsional rigidity, in D·h. It spreads a moment on a corner, and is fitted to match the panel's strips.
_EDGE_TORSION = 3.0
_EDGE_TORSION_IN_MIDDLE = 0.1  # an edge that could not twist there would keep a core from warping
_UP = np.array([0.0, 0.0, 1.0])


def add_walls(mesh: ScriptMesh, building: Building) -> None:
    """Add the shells, edge beams and any racking spring of each wall panel to the mesh."""
    side_nodes: dict[Side, list[int]] = {}  # from the bottom up; panels that meet share them
    panels_on_side = Counter(side for panel in building.panels for side in _sides(panel))
    for panel in building.panels:
        bottom_corners = [mesh.point(joint_node(joint)) for joint in panel.bottom]
        top_corners = [mesh.point(joint_node(joint)) for joint in panel.top]
        corners = np.array([bottom_corners, top_corners])
        abutting_sides = [side for side in product(panel.on_bottom, panel.on_top) if side in panels_on_side]
        columns = _add_node_columns(mesh, panel, corners, abutting_sides, side_nodes)
        _add_shells(mesh, panel, columns)
        _add_edge_beam(mesh, panel, corners, [column[0] for column in columns], panel.on_bottom)
        _add_edge_beam(mesh, panel, corners, [column[-1] for column in columns], panel.on_top)
        if panel.clear_height_share < 1:
            is_joined = any(panels_on_side[side] > 1 for side in _sides(panel))
            _add_racking_spring(mesh, panel, corners, columns[len(columns) // 2], is_joined=is_joined)


def _sides(panel: WallPanel) -> list[Side]:
    """Return a panel's two upright edges."""
    return list(zip(panel.bottom, panel.top, strict=True))


def _width_and_height(corners: Floats) -> tuple[float, float]:
    """Return a panel's size, in m."""
    width = float(np.linalg.norm(corners[1, 1] - corners[1, 0]))
    height = float(corners[1, 0, 2] - corners[0, 0, 2])
    return width, height


def _add_node_columns(
    mesh: ScriptMesh, panel: WallPanel, corners: Floats, abutting_sides: list[Side], side_nodes: dict[Side, list[int]]
) -> list[list[int]]:
    """Return a panel's columns of nodes, each upwards: at both sides, at each wall that ends on it, and between."""
    top_start = corners[1, 0]
    edge_spans = corners[:, 1] - corners[:, 0]
    width, _ = _width_and_height(corners)
    first_side, second_side = _sides(panel)
    columns = {  # by their fraction of the width
        0.0: _side_column(mesh, first_side, side_nodes),
        1.0: _side_column(mesh, second_side, side_nodes),
    }
    for side in abutting_sides:
        top = mesh.point(joint_node(side[1]))
        fraction = float((top - top_start) @ edge_spans[1]) / width**2
        gap = min(abs(fraction - other) for other in columns) * width
        if 0 < fraction < 1 and gap > _MIN_SHELL_WIDTH_M:
            columns[fraction] = _side_column(mesh, side, side_nodes)

    for low, high in pairwise(sorted(columns)):
        shell_count = max(int((high - low) * width / _MAX_SHELL_WIDTH_M) + 1, 2)
        for fraction in np.linspace(low, high, shell_count + 1)[1:-1]:
            bottom, top = corners[:, 0] + fraction * edge_spans
            points = np.linspace(bottom, top, _SHELL_ROWS + 1)
            columns[float(fraction)] = [mesh.add_node(point) for point in points]
    return [columns[fraction] for fraction in sorted(columns)]


def _side_column(mesh: ScriptMesh, side: Side, side_nodes: dict[Side, list[int]]) -> list[int]:
    """Return the nodes up the side of a panel, adding them if no panel has done so."""
    if side not in side_nodes:
        bottom, top = map(joint_node, side)
        inner_points = np.linspace(mesh.point(bottom), mesh.point(top), _SHELL_ROWS + 1)[1:-1]
        side_nodes[side] = [bottom, *map(mesh.add_node, inner_points), top]
    return side_nodes[side]


def _add_shells(mesh: ScriptMesh, panel: WallPanel, columns: list[list[int]]) -> None:
    """Add the four-node shells between each two columns of nodes."""
    properties = ten_digits([panel.material.modulus, panel.material.shear_modulus, panel.thickness])
    for left, right in pairwise(columns):
        for row in range(_SHELL_ROWS):
            nodes = left[row], right[row], right[row + 1], left[row + 1]
            mesh.shells.append((*nodes, stiffness_group(panel), *properties))


def _add_edge_beam(
    mesh: ScriptMesh, panel: WallPanel, corners: Floats, edge: list[int], edge_joints: tuple[int, ...]
) -> None:
    """Add a beam along the nodes of an edge, stiff in the wall's plane only, and attach the edge's other joints."""
    width, height = _width_and_height(corners)
    membrane_stiffness = panel.material.modulus * panel.thickness  # E·t
    plate_stiffness = membrane_stiffness * panel.thickness**2 / 12  # D
    axial = _EDGE_FACTOR * membrane_stiffness * height
    in_plane = _EDGE_FACTOR * membrane_stiffness * width**2 * max(width, height) / 12
    out_of_plane = plate_stiffness * height
    middle = (len(edge) - 1) // 2
    for index, (start, end) in enumerate(pairwise(edge)):
        torsion = out_of_plane * (_EDGE_TORSION_IN_MIDDLE if index == middle else _EDGE_TORSION)
        mesh.add_link(start, end, _UP, [axial, torsion, in_plane, out_of_plane])

    for node in map(joint_node, edge_joints):
        if node in edge:
            continue
        anchor = _nearest_node(mesh, edge, node)
        mesh.add_rigid_arm(anchor, node, membrane_stiffness / 10, plate_stiffness)
        # The spring at a beam's end already stands for the wall's bending between the beam and the corners. So the
        # anchor twists with the nearer corner.
        corner = _nearest_node(mesh, [edge[0], edge[-1]], node)
        if anchor != corner:
            mesh.add_link(corner, anchor, _UP, [0.0, _EDGE_FACTOR * plate_stiffness * height, 0.0, 0.0])


def _add_racking_spring(
    mesh: ScriptMesh, panel: WallPanel, corners: Floats, column: list[int], *, is_joined: bool
) -> None:
    """Stiffen a pier beside openings, of which only the clear height bends.

    Lintels act on the shells at a point, but on a real pier over their depth. A spring halfway up, between rigid arms
    from the ends of a column of nodes, adds the difference. It resists racking and nothing else. A pier that
    `is_joined` to another wall has a flange, and bends a third as much.
    """
    width, height = _width_and_height(corners)
    material = panel.material
    shear_flexibility = height / (5 / 6 * material.shear_modulus * panel.thickness * width)
    bending_flexibility = (height / width) ** 3 / (material.modulus * panel.thickness)
    if is_joined:
        bending_flexibility /= 3
    pier_stiffness = 1 / (shear_flexibility + panel.clear_height_share**2 * bending_flexibility)
    shell_stiffness = 1 / (shear_flexibility + bending_flexibility)
    stiffness = pier_stiffness - shell_stiffness

    bottom, top = column[0], column[-1]
    middle = (mesh.point(bottom) + mesh.point(top)) / 2
    tips = []
    for end in (bottom, top):
        tip = mesh.add_node(middle)
        mesh.add_rigid_arm(end, tip, stiffness / 100, stiffness * height**2 / 100)
        tips.append(tip)
    along_wall = (corners[1, 1] - corners[1, 0]) / width
    stiffnesses = ten_digits([stiffness, 0, 0, 0, 0, 0])
    mesh.springs.append((*tips, ten_digits(along_wall), (0, 0, 1), stiffnesses))


def _nearest_node(mesh: ScriptMesh, candidates: list[int], node: int) -> int:
    """Return the one of the candidates that is nearest to a node."""
    return min(candidates, key=lambda other: float(np.linalg.norm(mesh.point(other) - mesh.point(node))))
