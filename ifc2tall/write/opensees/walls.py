"""Each wall panel as shells, between stiff beams that keep its bottom and top edges straight."""

from collections import Counter
from itertools import pairwise, product

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Building, WallPanel
from ifc2tall.write.opensees.mesh import STIFF, WallMesh, figures, group

ROWS = 4  # the same in every panel, so that neighbours share the nodes of their upright edges
WIDEST = 1.5  # m, of a shell
NEAR = 0.02  # m: nodes this close are one
# An edge's torsional stiffness, in D·h, spreads a moment on a corner. It is fitted to match the panel's strips.
SPREAD = 3.0
UP = np.array([0.0, 0.0, 1.0])


def add_walls(mesh: WallMesh, building: Building) -> None:
    uprights: dict[tuple[int, int], list[int]] = {}  # the nodes from a bottom joint to a top one
    sides = Counter(side for panel in building.panels for side in zip(panel.bottom, panel.top, strict=True))
    for panel in building.panels:
        corners = np.array([[mesh.place(joint + 1) for joint in edge] for edge in (panel.bottom, panel.top)])
        stems = [pair for pair in product(panel.on_bottom, panel.on_top) if pair in sides]
        columns = _columns(mesh, panel, corners, stems, uprights)
        _add_shells(mesh, panel, columns)
        for row, riders in ((0, panel.on_bottom), (-1, panel.on_top)):
            _stiffen(mesh, panel, [column[row] for column in columns], riders, corners)
        if panel.clear_share < 1:
            is_joined = any(sides[side] > 1 for side in zip(panel.bottom, panel.top, strict=True))
            _brace(mesh, panel, columns[len(columns) // 2], corners, is_joined=is_joined)


def _brace(mesh: WallMesh, panel: WallPanel, column: list[int], corners: Floats, *, is_joined: bool) -> None:
    """Lintels act on the shells at a point, but on a pier over their depth, so that less of it bends.

    A spring halfway up, between two rigid arms, adds the difference. It resists racking and nothing else.
    """
    span, height = corners[1, 1] - corners[1, 0], float(corners[1, 0, 2] - corners[0, 0, 2])
    width, material = float(np.linalg.norm(span)), panel.material
    shear = height / (5 / 6 * material.shear_modulus * panel.thickness * width)
    bending = (height / width) ** 3 / (material.modulus * panel.thickness) / (3 if is_joined else 1)
    added = 1 / (shear + panel.clear_share**2 * bending) - 1 / (shear + bending)
    ends = column[0], column[-1]
    tips = [mesh.node((mesh.place(ends[0]) + mesh.place(ends[1])) / 2) for _ in ends]
    for end, tip in zip(ends, tips, strict=True):
        mesh.arm(end, tip, added / 100, added * height**2 / 100)
    mesh.springs.append((*tips, figures(span / width), (0, 0, 1), figures([added, 0, 0, 0, 0, 0])))


def _columns(
    mesh: WallMesh,
    panel: WallPanel,
    corners: Floats,
    stems: list[tuple[int, int]],
    uprights: dict[tuple[int, int], list[int]],
) -> list[list[int]]:
    """Lines of nodes, upwards: at both sides, at each wall that ends on this one, and between those."""

    def shared(bottom: int, top: int) -> list[int]:
        if (bottom, top) not in uprights:
            inner = np.linspace(mesh.place(bottom + 1), mesh.place(top + 1), ROWS + 1)[1:-1]
            uprights[bottom, top] = [bottom + 1, *map(mesh.node, inner), top + 1]
        return uprights[bottom, top]

    start, span = corners[1, 0], corners[1, 1] - corners[1, 0]
    width = float(np.linalg.norm(span))
    stations = {0.0: shared(panel.bottom[0], panel.top[0]), 1.0: shared(panel.bottom[1], panel.top[1])}
    for bottom, top in stems:
        share = float((mesh.place(top + 1) - start) @ span) / width**2
        if 0 < share < 1 and min(abs(share - other) for other in stations) * width > 5 * NEAR:
            stations[share] = shared(bottom, top)
    for low, high in pairwise(sorted(stations)):
        for share in np.linspace(low, high, max(int((high - low) * width / WIDEST) + 2, 3))[1:-1]:
            ends = corners[:, 0] + share * (corners[:, 1] - corners[:, 0])
            stations[float(share)] = list(map(mesh.node, np.linspace(ends[0], ends[1], ROWS + 1)))
    return [stations[share] for share in sorted(stations)]


def _add_shells(mesh: WallMesh, panel: WallPanel, columns: list[list[int]]) -> None:
    properties = figures([panel.material.modulus, panel.material.shear_modulus, panel.thickness])
    for (left, right), row in product(pairwise(columns), range(ROWS)):
        mesh.shells.append((left[row], right[row], right[row + 1], left[row + 1], group(panel), *properties))


def _stiffen(mesh: WallMesh, panel: WallPanel, edge: list[int], riders: tuple[int, ...], corners: Floats) -> None:
    """Stiff in the wall's plane only: one that could not twist in its middle would keep a core from warping."""
    span, height = corners[1, 1] - corners[1, 0], float(corners[1, 0, 2] - corners[0, 0, 2])
    width, sheet = float(np.linalg.norm(span)), panel.material.modulus * panel.thickness
    plate = sheet * panel.thickness**2 / 12
    in_plane = STIFF / 100 * sheet * width**2 * max(width, height) / 12
    for number, (start, end) in enumerate(pairwise(edge)):
        torsion = plate * height * (0.1 if number == (len(edge) - 1) // 2 else SPREAD)
        mesh.link(start, end, UP, [STIFF / 100 * sheet * height, torsion, in_plane, plate * height])
    for node in (joint + 1 for joint in riders if joint + 1 not in edge):
        held = _nearest(mesh, edge, node)
        mesh.arm(held, node, sheet / 10, plate)
        # The spring at a beam's end already stands for the wall's bending between the beam and the corners.
        if held != (corner := _nearest(mesh, [edge[0], edge[-1]], node)):
            mesh.link(corner, held, UP, [0.0, STIFF / 100 * plate * height, 0.0, 0.0])


def _nearest(mesh: WallMesh, nodes: list[int], node: int) -> int:
    return min(nodes, key=lambda other: float(np.linalg.norm(mesh.place(other) - mesh.place(node))))
