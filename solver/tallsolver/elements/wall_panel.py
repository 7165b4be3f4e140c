"""Yagui's wall panel: a Timoshenko bar on the centre line, between a bottom and a top edge that stay straight.

Its basic forces are N, T and the two moments of that bar, the axial force of each edge, and two moments for each of
four strips that bend across the wall along its sides. The bar's deformations are changes of lengths and angles between
the centre line and the edges, so no rigid motion strains a panel, however far it is out of true.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from tallsolver.arrays import Floats, across, block_diagonal, cross, dofs_of, dot, norm, scatter, selection, unit
from tallsolver.dofs import Nodes, rigid_motion
from tallsolver.elements.base import AxialLines, ElementMatrices, bending_rows, bending_stiffness, no_members
from tallsolver.elements.wall_shear_flow import ShearFlows, shear_flows
from tallsolver.model.structure import Structure, WallPanels

BASIC = 14
_LINES = np.array([[-0.5, -0.5, 0.5, 0.5], [-1, 1, 0, 0], [0, 0, -1, 1]])  # centre line and edges, from the corners
_SIDES = ((0, 2), (1, 3), (0, 1), (2, 3))


@dataclass(frozen=True, eq=False)
class PanelShapes:
    corners: Floats  # (panels, 4, 3)
    axes: Floats  # (panels, 3, 3): local x, y and z
    height: Floats
    width: Floats


@dataclass(frozen=True, eq=False)
class PanelElements:
    shapes: PanelShapes
    end_forces: Floats  # (panels, 2, 6, basic forces)
    flows: ShearFlows
    members: ElementMatrices

    def forces(self, basic: Floats, sway: Floats | None) -> Floats:
        """(panels, 2, 6), from the basic forces and the (2·panels, 3) forces of the leaning sides."""
        if not len(basic):
            return np.zeros((0, 2, 6))
        forces: Floats = np.einsum("pefb,bp->pef", self.end_forces, basic.reshape(BASIC, -1))
        # The corners take the shear flows as lumps, but within the panel they build up over its height.
        shear, to_ends = forces[:, 0, 1], self.shapes.height[:, None] * (-0.5, 0.5)
        forces[:, :, 0] += np.asarray(self.flows.axial @ shear)[:, None] * to_ends
        forces[:, :, 5] += np.asarray(self.flows.relief @ shear)[:, None] * to_ends
        if sway is not None:
            first, second = dot(self.shapes.axes, sway.reshape(2, -1, 1, 3))
            forces[:, :, :3] += (first + second)[:, None]
            forces[:, :, 3] += ((second - first)[:, 2] * self.shapes.width / 2)[:, None]
        return forces


def panel_shapes(structure: Structure) -> PanelShapes:
    corners = structure.joints[structure.panels.corners]
    centre, bottom, top = np.moveaxis(_LINES @ corners, 1, 0)
    x = unit(centre)
    along = across((bottom + top) / 2, x)
    y = unit(along)
    return PanelShapes(corners, np.stack([x, y, cross(x, y)], axis=1), norm(centre), norm(along))


def panel_elements(structure: Structure, nodes: Nodes) -> PanelElements:
    panels, shapes = structure.panels, panel_shapes(structure)
    count, flows = len(panels), shear_flows(structure, shapes.width, shapes.height)
    if not count:
        return PanelElements(shapes, np.zeros((0, 2, 6, BASIC)), flows, no_members(nodes.dofs))
    rows = _deformations(shapes)
    tension = np.zeros((count, 2, BASIC))  # of the two sides, halfway up
    tension[:, :, 0] = 0.5
    tension[:, :, 2:4] = np.array([-0.5, 0.5])[:, None] / shapes.width[:, None, None]
    sides = panels.corners.reshape(-1, 2, 2).transpose(2, 0, 1).reshape(-1, 2)
    spans = nodes.coordinates[sides[:, 1]] - nodes.coordinates[sides[:, 0]]
    struts = AxialLines(sides, np.zeros_like(spans), spans, np.zeros(len(sides), dtype=bool), block_diagonal(tension))
    deformation = scatter(rows.reshape(count, BASIC, 24), dofs_of(panels.corners), nodes.dofs)
    bottom, top = (selection(end * count + np.arange(count), BASIC * count, shapes.height / 2) for end in (2, 3))
    stiffness = block_diagonal(_stiffness(panels, shapes)) + (top - bottom).T @ flows.stiffness @ (top - bottom)
    return PanelElements(
        shapes, _end_forces(shapes, rows), flows, ElementMatrices(deformation, csr_array(stiffness), struts)
    )


def _deformations(shapes: PanelShapes) -> Floats:
    """(panels, basic forces, 4 corners, 6)."""
    lines = np.moveaxis(_LINES @ shapes.corners, 1, 0)
    lengths, directions = norm(lines), unit(lines)
    centre, bottom, top = directions

    def stretching(line: int) -> Floats:
        return np.asarray(_LINES[line, :, None] * directions[line, :, None])

    def turning(line: int, towards: Floats) -> Floats:
        gradient = across(towards, directions[line]) / lengths[line, :, None]
        return np.asarray(_LINES[line, :, None] * gradient[:, None])

    rows = np.zeros((len(centre), BASIC, 4, 6))
    moves = rows[..., :3]
    moves[:, 0], moves[:, 4], moves[:, 5] = stretching(0), stretching(1), stretching(2)
    moves[:, 1] = turning(0, cross(bottom, top)) + turning(1, cross(top, centre)) + turning(2, cross(centre, bottom))
    moves[:, 2] = -(turning(0, bottom) + turning(1, centre)) / norm(cross(centre, bottom))[:, None, None]
    moves[:, 3] = (turning(0, top) + turning(2, centre)) / norm(cross(centre, top))[:, None, None]
    for strip, (start, end) in enumerate(_SIDES):
        side = shapes.corners[:, end] - shapes.corners[:, start]
        bending = bending_rows(unit(side), unit(across(shapes.axes[:, 2], unit(side))), norm(side))
        rows[:, 6 + 2 * strip : 8 + 2 * strip, [start, end]] = bending.reshape(-1, 2, 2, 6)
    return rows


def _stiffness(panels: WallPanels, shapes: PanelShapes) -> Floats:
    """Without the stiffness against shear in the plane, which neighbours share."""
    width, height, thickness = shapes.width, shapes.height, panels.thickness
    stiffness = np.zeros((len(panels), BASIC, BASIC))
    stiffness[:, 0, 0] = panels.modulus * width * thickness / height
    stiffness[:, 1, 1] = panels.shear_modulus * width * thickness**3 / 3 / height
    cracked = panels.modulus * panels.bending_factor
    stiffness[:, 2:4, 2:4] = (cracked * thickness * width**3 / 12 / height)[:, None, None]
    stiffness[:, 4, 4] = stiffness[:, 5, 5] = panels.modulus * thickness * height / 2 / width
    plate = cracked * thickness**3 / 12 * panels.out_of_plane
    for strip, (breadth, span) in enumerate([(width, height)] * 2 + [(height, width)] * 2):
        basic = slice(6 + 2 * strip, 8 + 2 * strip)
        stiffness[:, basic, basic] = bending_stiffness(plate * breadth / 2, span)
    return stiffness


def _end_forces(shapes: PanelShapes, rows: Floats) -> Floats:
    """The resultants of the corner forces about the middle of each edge, in local axes."""
    edges = shapes.corners.reshape(-1, 2, 2, 3)
    arms = rigid_motion((edges - edges.mean(axis=2, keepdims=True)).reshape(-1, 3)).reshape(-1, 2, 12, 6)
    resultants = rows.reshape(-1, BASIC, 2, 12).swapaxes(1, 2) @ arms
    resultants[:, 0] *= -1
    local = resultants.reshape(-1, 4 * BASIC, 3) @ shapes.axes.swapaxes(1, 2)
    return local.reshape(-1, 2, BASIC, 6).swapaxes(2, 3).copy()
