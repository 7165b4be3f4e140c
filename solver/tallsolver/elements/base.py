"""The interface between the elements and the rest of the solver, and the bending formulas that elements share.

An element is described by its basic deformations, which no rigid motion changes, and by the basic forces that work on
them. With the deformation matrix B and the basic stiffness k, its stiffness matrix is Bᵀ·k·B.

All elements of one type form a block. Its basic forces are numbered deformation by deformation: the first of every
element, then the second. A new type needs a subclass of `ElementGeometry` and one of `ElementBlock`, and a line in
`tallsolver.system.topology.ELEMENT_TYPES`. It then takes part in every analysis, and each response files its forces
under its name. Only the public classes (`Structure`, `Response`, `Work`, `Place`) name the types one by one.

Bending in a plane is described alike everywhere. With the deflection along a unit vector and V the shear along it,
the sagging moment M has M′ = V, and the two basic forces are its values at the ends.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from tallsolver.arrays import Bools, Floats, Ints, Sparse, cross, zeros_batch_last
from tallsolver.dofs import Nodes
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Structure

BENDING_PLANES = (slice(2, 4), slice(4, 6))  # the end moments of each plane, among a bar's or a core's basic forces


@dataclass(frozen=True, eq=False)
class AxialLines:
    """The lines along which elements carry axial force into P-Δ: a bar's axis, a panel's sides, a core's fibres."""

    ends: Ints  # (lines, 2): nodes
    arms: Floats  # (lines, 3): in plan, from the nodes to the line
    spans: Floats  # (lines, 3): from one end of the line to the other
    may_tilt: Bools  # (lines,): whether it can lie far from the vertical

    def __len__(self) -> int:
        return len(self.ends)

    @classmethod
    def empty(cls) -> "AxialLines":
        """Return no lines."""
        vectors = np.zeros((0, 3))
        return cls(np.zeros((0, 2), dtype=int), vectors, vectors, np.zeros(0, dtype=bool))

    @classmethod
    def concatenate(cls, parts: Sequence["AxialLines"]) -> "AxialLines":
        """Return the lines of all the parts, in their order."""
        return cls(
            ends=np.concatenate([part.ends for part in parts]),
            arms=np.concatenate([part.arms for part in parts]),
            spans=np.concatenate([part.spans for part in parts]),
            may_tilt=np.concatenate([part.may_tilt for part in parts]),
        )


@dataclass(frozen=True, eq=False)
class ElementLoads:
    """What the loads within a block's elements do while all nodes are held."""

    loaded_cases: Ints  # the cases that have such loads
    on_nodes: Floats  # (loaded cases, DOFs): what the simply supported elements put on their nodes
    fixed_end: Floats  # (all cases, basic forces): the fixed-end forces, with those of any initial strains


class ElementGeometry(ABC):
    """The part of a block that does not depend on its stiffness, and so serves any number of factorizations.

    This constructor describes a block without elements. A subclass calls it, and then sets what it has.

    Attributes:
        deformation: (basic forces, DOFs): the deformation matrix B.
        axial_lines: The lines on which its axial forces act in P-Δ.
        joints: The joints that it connects. If one of them can translate freely, the structure is a mechanism.
        rotated_joints: The joints to whose rotations it gives stiffness. A wall at such a joint turns with it.
        basic_slice: Its part of the whole structure's basic forces. `Topology` sets it.
        line_slice: Its part of the whole structure's axial lines, likewise.
    """

    name: ClassVar[str]  # under which its results are filed
    basic_per_element: ClassVar[int]  # the first of these basic forces is the axial force

    def __init__(self, structure: Structure, nodes: Nodes) -> None:
        self.deformation: Sparse = csr_array((0, nodes.dof_count))
        self.axial_lines = AxialLines.empty()
        self.joints: Ints = np.zeros(0, dtype=int)
        self.rotated_joints: Ints = np.zeros(0, dtype=int)
        self.basic_slice = slice(0)
        self.line_slice = slice(0)

    @abstractmethod
    def layout(self, structure: Structure) -> dict[str, ArrayLike]:
        """Return the input that gives the elements' geometry and connectivity, by the names that the user knows."""

    def fits(self, structure: Structure) -> bool:
        """Return whether this geometry also holds for a structure with the same layout and other properties."""
        return True

    @abstractmethod
    def with_stiffness(self, structure: Structure) -> "ElementBlock":
        """Return the block that has this geometry and the structure's section and material properties."""


class ElementBlock:
    """All the elements of one type, with their stiffness. Arrays of basic forces here hold only the block's own.

    Attributes:
        geometry: Its deformation matrix, its axial lines and its slices.
        stiffness: (basic forces, basic forces): the basic stiffness k, as a CSR array.
        tension: (axial lines, basic forces): the tension in each line, likewise. By default there is none.
    """

    def __init__(self, geometry: ElementGeometry, stiffness: Sparse, tension: Sparse | None = None) -> None:
        self.geometry = geometry
        self.stiffness = stiffness
        if tension is None:
            tension = csr_array((len(geometry.axial_lines), stiffness.shape[0]))
        self.tension = tension

    def initial_deformations(self, case: LoadCase) -> Floats | None:
        """Return the (basic forces,) deformations that a case imposes free of force, or None if there are none."""
        return None

    def element_loads(self, cases: Sequence[LoadCase]) -> ElementLoads | None:
        """Return the effects of loads within the elements, or None for a type that takes none.

        Their fixed-end forces replace those of `initial_deformations`.
        """
        return None

    def to_sway_axes(self, directions: Floats) -> Floats:
        """Turn (2, 3, axial lines) vectors from world axes into those in which the block takes its sway forces."""
        return directions

    def forces(self, basic: Floats, sway: Floats | None) -> Floats:
        """Recover the forces that are reported, with a row for each element. By default they are the basic forces.

        Args:
            basic: (basic forces,), under one combination.
            sway: (axial lines, 3): the transverse force in each drifted line. None in first order.
        """
        return self.by_element(basic).T.copy()

    def split_work(self, work: Floats) -> Floats:
        """Sum the (basic forces,) virtual work to (elements, 2): that of the axial force, and all the rest."""
        by_element = self.by_element(work)
        return np.column_stack([by_element[0], by_element[1:].sum(axis=0)])

    def by_element(self, basic: Floats) -> Floats:
        """Reshape (..., basic forces) to (..., basic forces of one element, elements)."""
        per_element = self.geometry.basic_per_element
        return basic.reshape(*basic.shape[:-1], per_element, basic.shape[-1] // per_element)


def bending_deformations(axis: Floats, deflection: Floats, length: Floats) -> Floats:
    """Return the rows of the deformation matrix for bending in one plane: the end rotations against the chord.

    Args:
        axis: (n, 3): unit vectors from start to end.
        deflection: (n, 3): unit vectors across the axis, in the plane of bending.
        length: (n,).

    Returns:
        (n, 2, 12), on the six DOFs of the start and of the end.
    """
    rows = zeros_batch_last(len(length), 2, 12)
    chord_rotation = deflection / length[:, None]
    rotation_axis = cross(axis, deflection)
    rows[:, 0, 0:3] = chord_rotation
    rows[:, 0, 3:6] = rotation_axis
    rows[:, 0, 6:9] = -chord_rotation
    rows[:, 1, 0:3] = -chord_rotation
    rows[:, 1, 6:9] = chord_rotation
    rows[:, 1, 9:12] = -rotation_axis
    return rows


def bending_stiffness(
    rigidity: Floats, length: Floats, shear_flexibility: Floats | float = 0.0, faces: Floats | None = None
) -> Floats:
    """Return the (n, 2, 2) basic stiffness of Timoshenko bars for bending in one plane.

    Args:
        rigidity: (n,): EI.
        length: (n,).
        shear_flexibility: (n,): 1/GA, with the shear area.
        faces: (n, 2): the ends of the flexible length, as shares of the length. By default all of it bends.
    """
    if faces is None:
        start = np.zeros(len(length))
        end = np.ones(len(length))
    else:
        start, end = faces.T
    middle = (start + end) / 2
    flexible_length = (end - start) * length
    # A uniform moment, and one that vanishes in the middle of the flexible length, do no work on each other.
    uniform = rigidity / flexible_length
    linear = uniform / ((end - start) ** 2 / 12 + rigidity * shear_flexibility / length**2)
    linear_diagram = np.stack([-middle, 1 - middle])
    return np.asarray(uniform + linear * linear_diagram[:, None] * linear_diagram).T
