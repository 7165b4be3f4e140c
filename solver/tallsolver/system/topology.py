"""What does not depend on the stiffness: numbering, constraints, the deformation matrix and the elimination order."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from tallsolver.arrays import Bools, Ints, Sparse
from tallsolver.constraints.cores import core_constraints
from tallsolver.constraints.elimination import eliminate_constraints
from tallsolver.constraints.equations import grounded_floor_constraints
from tallsolver.constraints.walls import WallEdges, find_wall_edges, wall_constraints
from tallsolver.dofs import number_nodes
from tallsolver.elements.bar_block import BarGeometry
from tallsolver.elements.base import AxialLines, ElementGeometry
from tallsolver.elements.support_spring import SupportSpringGeometry
from tallsolver.elements.vlasov_core import CoreGeometry, warping_cores
from tallsolver.elements.wall_panel import PanelGeometry
from tallsolver.linalg.ordering import substructures
from tallsolver.model.structure import Structure
from tallsolver.system.geometric import chord_drifts

# Basic forces and axial lines are numbered block by block, in this order. Nothing else depends on the order.
ELEMENT_TYPES: tuple[type[ElementGeometry], ...] = (
    BarGeometry,
    PanelGeometry,
    CoreGeometry,
    SupportSpringGeometry,
)


class Topology:
    """The part of a structure that can serve several factorizations with different section and material properties.

    Attributes:
        nodes: The numbering of nodes and DOFs.
        geometries: One for each type of element, with its slices of the basic forces and axial lines.
        reduced: The DOFs that are left when the constraints are eliminated.
        deformation: (basic forces, DOFs): the deformation matrix B of all elements.
        reduced_deformation: (basic forces, reduced DOFs): the same on the reduced DOFs.
        drifts: The drifts of the axial lines, on which P-Δ acts.
        reduced_drifts: (2·axial lines, reduced DOFs): their matrix on the reduced DOFs.
    """

    def __init__(self, structure: Structure) -> None:
        nodes = self.nodes = number_nodes(structure)
        self.geometries = [element_type(structure, nodes) for element_type in ELEMENT_TYPES]
        self._assign_slices()
        # These are copies, since the caller may change its own arrays in place.
        self._layout = {name: np.array(values) for name, values in self._layout_of(structure).items()}

        self._wall_edges = self._find_wall_edges(structure)
        self._warping_cores = warping_cores(structure, nodes)
        constraints = grounded_floor_constraints(structure, nodes)
        constraints += wall_constraints(self._wall_edges, nodes)
        constraints += core_constraints(structure, nodes, self._warping_cores)
        self.reduced = eliminate_constraints(nodes, constraints)

        self.deformation = csr_array(vstack([geometry.deformation for geometry in self.geometries], format="csr"))
        self.reduced_deformation = csr_array(self.deformation @ self.reduced.transform)
        axial_lines = AxialLines.concatenate([geometry.axial_lines for geometry in self.geometries])
        self.drifts = chord_drifts(axial_lines, nodes)
        self.reduced_drifts = csr_array(self.drifts.rows @ self.reduced.transform)
        self._elimination_orders: dict[bytes, list[Ints]] = {}

    def reuse_for(self, structure: Structure) -> "Topology":
        """Return this topology for a structure with other properties, or a new one if those properties change it.

        Raises:
            ValueError: The structure has another geometry or connectivity.
        """
        layout = self._layout_of(structure)
        for name, values in self._layout.items():
            if not np.array_equal(values, layout[name]):
                raise ValueError(
                    f"the structure differs in {name}: only section and material properties may change, "
                    "so call `solve` for another geometry or connectivity"
                )
        return self if self._fits(structure) else Topology(structure)

    def elimination_order(self, matrix: Sparse, retained_dofs: Bools) -> list[Ints]:
        """Return the reduced DOFs in groups, in the order of their elimination. The retained ones are the last group.

        The first stiffness matrix decides the order. That affects only the speed of later factorizations, since each
        finds the couplings and the identical fronts from its own matrix.
        """
        key = retained_dofs.tobytes()
        if key not in self._elimination_orders:
            self._elimination_orders[key] = substructures(matrix, self.reduced.dofs // 6, self.nodes, retained_dofs)
        return self._elimination_orders[key]

    def _assign_slices(self) -> None:
        """Give each block its part of the basic forces and of the axial lines."""
        first_basic = first_line = 0
        for geometry in self.geometries:
            geometry.basic_slice = slice(first_basic, first_basic + geometry.deformation.shape[0])
            geometry.line_slice = slice(first_line, first_line + len(geometry.axial_lines))
            first_basic = geometry.basic_slice.stop
            first_line = geometry.line_slice.stop

    def _layout_of(self, structure: Structure) -> dict[str, ArrayLike]:
        """Return all the input that gives a structure's geometry and connectivity, by name."""
        layout: dict[str, ArrayLike] = {
            "Structure.joints": structure.joints,
            "Structure.floors": structure.floors,
            "Structure.joint_floors": structure.joint_floors,
        }
        for geometry in self.geometries:
            layout |= geometry.layout(structure)
        return layout

    def _find_wall_edges(self, structure: Structure) -> WallEdges | None:
        """Find the walls' edges and lines, given the joints whose rotations the elements use."""
        rotated_joints = np.concatenate([geometry.rotated_joints for geometry in self.geometries])
        return find_wall_edges(structure, rotated_joints)

    def _fits(self, structure: Structure) -> bool:
        """Return whether a structure with the same layout has the same deformation matrix and constraints."""
        if not all(geometry.fits(structure) for geometry in self.geometries):
            return False
        if not np.array_equal(self._warping_cores, warping_cores(structure, self.nodes)):
            return False
        edges = self._find_wall_edges(structure)
        if edges is None or self._wall_edges is None:
            return True
        return np.array_equal(edges.line_of, self._wall_edges.line_of)  # thicknesses decide on slight kinks
