"""Yagui's wall panel: a Timoshenko bar on the centre line, between a bottom and a top edge that stay straight.

Its 14 basic forces are N, T and the two moments of that bar, the axial force of each edge, and two moments for each of
four strips that bend across the wall along its sides. The bar's deformations are changes of lengths and angles between
the centre line and the edges, so no rigid motion strains a panel, however far it is out of true.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from tallsolver.arrays import (
    Floats,
    Sparse,
    block_diagonal,
    cross,
    dofs_of,
    dot,
    norm,
    perpendicular_part,
    scatter,
    selection,
    unit,
)
from tallsolver.dofs import Nodes, rigid_motion
from tallsolver.elements.base import AxialLines, ElementBlock, ElementGeometry, bending_deformations, bending_stiffness
from tallsolver.elements.wall_shear_flow import shear_flows
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Structure, WallPanels

BASIC_FORCES = 14
_CENTRE, _BOTTOM, _TOP = range(3)
_LINES = np.array([[-0.5, -0.5, 0.5, 0.5], [-1, 1, 0, 0], [0, 0, -1, 1]])  # those three as vectors, from the corners
_STRIP_CORNERS = ((0, 2), (1, 3), (0, 1), (2, 3))  # the two upright strips, then the two level ones


class PanelGeometry(ElementGeometry):
    """The shapes and the deformation matrix of the panels. Their first sides and then their second are the axial lines.

    Attributes:
        axes: (panels, 3, 3): local x, y and z.
        height: (panels,).
        width: (panels,).
        end_forces: (panels, 2, 6, 14): the section forces at the bottom and top, from the basic forces.
    """

    name = "panels"
    basic_per_element = BASIC_FORCES

    def __init__(self, structure: Structure, nodes: Nodes) -> None:
        super().__init__(structure, nodes)
        panels = structure.panels
        if not len(panels):  # many buildings have none, and working on empty arrays takes milliseconds
            return
        self.joints = panels.corners.ravel()
        self.rotated_joints = panels.corners[panels.out_of_plane].ravel()

        corners = structure.joints[panels.corners]
        centre, bottom, top = np.moveaxis(_LINES @ corners, 1, 0)
        x = unit(centre)
        mean_edge = perpendicular_part((bottom + top) / 2, x)
        y = unit(mean_edge)
        self.axes = np.stack([x, y, cross(x, y)], axis=1)
        self.height = norm(centre)
        self.width = norm(mean_edge)

        rows = _deformation_rows(corners, self.axes)
        self.deformation = scatter(rows.reshape(-1, BASIC_FORCES, 24), dofs_of(panels.corners), nodes.dof_count)
        self.end_forces = _end_forces(corners, self.axes, rows)

        sides = panels.corners.reshape(-1, 2, 2).transpose(2, 0, 1).reshape(-1, 2)
        spans = nodes.coordinates[sides[:, 1]] - nodes.coordinates[sides[:, 0]]
        self.axial_lines = AxialLines(
            ends=sides, arms=np.zeros_like(spans), spans=spans, may_tilt=np.zeros(len(sides), dtype=bool)
        )

    def layout(self, structure: Structure) -> dict[str, ArrayLike]:
        """Return the panels' joints, and how they are joined."""
        panels = structure.panels
        return {
            "WallPanels.corners": panels.corners,
            "WallPanels.on_edges": panels.on_edges,
            "WallPanels.out_of_plane": panels.out_of_plane,
            "WallPanels.continuous": panels.continuous,
        }

    def with_stiffness(self, structure: Structure) -> "PanelBlock":
        """Return the panels with their stiffness."""
        return PanelBlock(self, structure)


class PanelBlock(ElementBlock):
    """The panels with their stiffness. Shear flows couple those that are continuous."""

    geometry: PanelGeometry

    def __init__(self, geometry: PanelGeometry, structure: Structure) -> None:
        count = len(structure.panels)
        if not count:
            super().__init__(geometry, csr_array((0, 0)))
            return
        self._flows = shear_flows(structure, geometry.width, geometry.height)
        # The drift that is left when the edges' rotations are taken away, from the bar's two basic rotations.
        at_bottom = selection(2 * count + np.arange(count), BASIC_FORCES * count, geometry.height / 2)
        at_top = selection(3 * count + np.arange(count), BASIC_FORCES * count, geometry.height / 2)
        shear_drift = at_top - at_bottom
        without_shear = block_diagonal(_stiffness_without_shear(structure.panels, geometry.width, geometry.height))
        stiffness = without_shear + shear_drift.T @ self._flows.stiffness @ shear_drift
        super().__init__(geometry, csr_array(stiffness), _side_tension(geometry.width))

    def initial_deformations(self, case: LoadCase) -> Floats | None:
        """Return the free elongation of each panel's centre line."""
        if not len(case.panel_strains):
            return None
        deformations = np.zeros((BASIC_FORCES, len(case.panel_strains)))
        deformations[0] = case.panel_strains * self.geometry.height
        return deformations.ravel()

    def forces(self, basic: Floats, sway: Floats | None) -> Floats:
        """Return the (panels, 2, 6) section forces at the bottom and top, in local axes."""
        if not len(basic):
            return np.zeros((0, 2, 6))
        geometry = self.geometry
        forces: Floats = np.einsum("pefb,bp->pef", geometry.end_forces, self.by_element(basic))
        # The corners take the shear flows as lumps, but within the panel they build up over its height.
        shear = forces[:, 0, 1]
        from_mid_height = geometry.height[:, None] * (-0.5, 0.5)
        forces[:, :, 0] += np.asarray(self._flows.axial_gradient @ shear)[:, None] * from_mid_height
        forces[:, :, 5] += np.asarray(self._flows.moment_relief @ shear)[:, None] * from_mid_height
        if sway is not None:
            first_side, second_side = dot(geometry.axes, sway.reshape(2, -1, 1, 3))
            torque = (second_side - first_side)[:, 2] * geometry.width / 2
            forces[:, :, :3] += (first_side + second_side)[:, None]
            forces[:, :, 3] += torque[:, None]
        return forces


def _deformation_rows(corners: Floats, axes: Floats) -> Floats:
    """Return each panel's deformation matrix as (panels, 14, 4 corners, 6 DOFs), from its (panels, 4, 3) corners."""
    lines = np.moveaxis(_LINES @ corners, 1, 0)
    lengths = norm(lines)
    directions = unit(lines)
    centre, bottom, top = directions

    def stretching(line: int) -> Floats:
        """Return a line's elongation, from the corners' translations."""
        return np.asarray(_LINES[line, :, None] * directions[line, :, None])

    def turning(line: int, towards: Floats) -> Floats:
        """Return the change in the scalar product of a line's direction with a vector, likewise."""
        gradient = perpendicular_part(towards, directions[line]) / lengths[line, :, None]
        return np.asarray(_LINES[line, :, None] * gradient[:, None])

    rows = np.zeros((len(corners), BASIC_FORCES, 4, 6))
    on_translations = rows[..., :3]
    on_translations[:, 0] = stretching(_CENTRE)
    # The twist is the change in the triple product of the three directions.
    twist = turning(_CENTRE, cross(bottom, top))
    twist = twist + turning(_BOTTOM, cross(top, centre))
    on_translations[:, 1] = twist + turning(_TOP, cross(centre, bottom))
    # The end rotations are the changes in the angles between the centre line and the edges.
    bottom_sine = norm(cross(centre, bottom))[:, None, None]
    top_sine = norm(cross(centre, top))[:, None, None]
    on_translations[:, 2] = -(turning(_CENTRE, bottom) + turning(_BOTTOM, centre)) / bottom_sine
    on_translations[:, 3] = (turning(_CENTRE, top) + turning(_TOP, centre)) / top_sine
    on_translations[:, 4] = stretching(_BOTTOM)
    on_translations[:, 5] = stretching(_TOP)

    for strip, (start, end) in enumerate(_STRIP_CORNERS):
        side = corners[:, end] - corners[:, start]
        along = unit(side)
        across_wall = unit(perpendicular_part(axes[:, 2], along))
        bending = bending_deformations(along, across_wall, norm(side))
        rows[:, _strip_moments(strip), [start, end]] = bending.reshape(-1, 2, 2, 6)
    return rows


def _strip_moments(strip: int) -> slice:
    """Return where a strip's two end moments are among a panel's basic forces."""
    return slice(6 + 2 * strip, 8 + 2 * strip)


def _stiffness_without_shear(panels: WallPanels, width: Floats, height: Floats) -> Floats:
    """Return the (panels, 14, 14) basic stiffness, without that against shear in the plane, which neighbours share."""
    thickness = panels.thickness
    bending_modulus = panels.modulus * panels.bending_factor
    stiffness = np.zeros((len(panels), BASIC_FORCES, BASIC_FORCES))
    stiffness[:, 0, 0] = panels.modulus * width * thickness / height
    stiffness[:, 1, 1] = panels.shear_modulus * width * thickness**3 / 3 / height
    uniform_bending = bending_modulus * thickness * width**3 / 12 / height
    stiffness[:, 2:4, 2:4] = uniform_bending[:, None, None]
    edge_stretching = panels.modulus * thickness * height / 2 / width
    stiffness[:, 4, 4] = edge_stretching
    stiffness[:, 5, 5] = edge_stretching

    plate_rigidity = bending_modulus * thickness**3 / 12 * panels.out_of_plane
    upright = bending_stiffness(plate_rigidity * width / 2, height)
    level = bending_stiffness(plate_rigidity * height / 2, width)
    for strip, of_strip in enumerate((upright, upright, level, level)):
        moments = _strip_moments(strip)
        stiffness[:, moments, moments] = of_strip
    return stiffness


def _side_tension(width: Floats) -> Sparse:
    """Return the (2·panels, basic forces) matrix of the tensions in both sides that stand for N and M halfway up."""
    tension = np.zeros((len(width), 2, BASIC_FORCES))
    tension[:, :, 0] = 0.5
    tension[:, :, 2:4] = np.array([-0.5, 0.5])[:, None] / width[:, None, None]
    return block_diagonal(tension)


def _end_forces(corners: Floats, axes: Floats, rows: Floats) -> Floats:
    """Return the (panels, 2, 6, 14) resultants of the corner forces about the middle of each edge, in local axes."""
    edges = corners.reshape(-1, 2, 2, 3)
    arms = edges - edges.mean(axis=2, keepdims=True)
    corner_motions = rigid_motion(arms.reshape(-1, 3)).reshape(-1, 2, 12, 6)
    corner_forces = rows.reshape(-1, BASIC_FORCES, 2, 12).swapaxes(1, 2)
    resultants = corner_forces @ corner_motions
    resultants[:, 0] *= -1  # a section force acts on the part below it
    local = resultants.reshape(-1, 4 * BASIC_FORCES, 3) @ axes.swapaxes(1, 2)
    return local.reshape(-1, 2, BASIC_FORCES, 6).swapaxes(2, 3).copy()
