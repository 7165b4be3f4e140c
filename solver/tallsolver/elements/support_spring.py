"""Elastic supports, as elements. Each spring has one basic force, and its deformation is one DOF of its joint."""

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.arrays import Floats, Ints, dofs_of, selection
from tallsolver.dofs import Nodes
from tallsolver.elements.base import ElementBlock, ElementGeometry
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Structure


class SupportSpringGeometry(ElementGeometry):
    """Which DOFs of the supports rest on springs.

    Attributes:
        support_dofs: (6·supports,): all DOFs of the supported joints.
        elastic: (springs,): the indices among those that are neither rigid nor free.
    """

    name = "support springs"
    basic_per_element = 1

    def __init__(self, structure: Structure, nodes: Nodes) -> None:
        super().__init__(structure, nodes)
        self.support_dofs = dofs_of(structure.supports.joints[:, None]).ravel()
        self.elastic = _elastic_components(structure)
        self.deformation = selection(self.support_dofs[self.elastic], nodes.dof_count)

    def layout(self, structure: Structure) -> dict[str, ArrayLike]:
        """Return the supported joints, and which of their DOFs are rigidly held."""
        supports = structure.supports
        return {"Supports.joints": supports.joints, "which Supports.springs are rigid": np.isinf(supports.springs)}

    def fits(self, structure: Structure) -> bool:
        """Return whether the same DOFs have springs."""
        return np.array_equal(self.elastic, _elastic_components(structure))

    def with_stiffness(self, structure: Structure) -> "SupportSpringBlock":
        """Return the springs with their stiffness."""
        return SupportSpringBlock(self, structure)


class SupportSpringBlock(ElementBlock):
    """The springs between supported joints and the ground."""

    geometry: SupportSpringGeometry

    def __init__(self, geometry: SupportSpringGeometry, structure: Structure) -> None:
        springs = structure.supports.springs.ravel()[geometry.elastic]
        super().__init__(geometry, selection(np.arange(len(springs)), len(springs), springs))

    def initial_deformations(self, case: LoadCase) -> Floats | None:
        """Return the settlement of the ground under each spring."""
        if not len(case.settlements):
            return None
        return case.settlements.ravel()[self.geometry.elastic]


def _elastic_components(structure: Structure) -> Ints:
    """Return the indices of the finite, positive entries in the flattened table of support springs."""
    springs = structure.supports.springs.ravel()
    return np.flatnonzero(np.isfinite(springs) & (springs > 0))
