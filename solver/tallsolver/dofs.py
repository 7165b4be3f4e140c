"""The numbering of nodes and degrees of freedom (DOFs).

The nodes are, in this order: the joints, the floors' centres, the ends of cores, and those ends' rates of twist.
Node n has the DOFs 6n to 6n + 5 (ux, uy, uz, rx, ry, rz), whether or not it uses them all.
"""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Bools, Floats, Ints, norm
from tallsolver.model.structure import Structure

IN_PLAN = np.array([0, 1, 5])  # ux, uy and rz, the DOFs of a floor; a rate of twist uses the last of them


@dataclass(frozen=True, eq=False)
class Nodes:
    """Everything that has displacements.

    A joint has two relations to a floor. `floor_of` says to which floor it belongs, for storey P-Δ and for naming
    where a structure gives way. `diaphragm_of` says which floor's rigid motion in plan it is constrained to follow.
    They are equal as long as every floor is rigid. A joint that a rigid support holds horizontally belongs to the
    ground, and has neither.
    """

    coordinates: Floats  # (nodes, 3)
    joint_count: int
    floors: Ints  # (floors,): the node of each floor
    floor_of: Ints  # (nodes,): the node of the floor on which it lies, or −1
    diaphragm_of: Ints  # (nodes,): the node of the floor that constrains its ux, uy and rz, or −1
    core_ends: Ints  # (cores, 2): the nodes on the shear centre, at the bottom and top
    core_rates: Ints  # (cores, 2): the nodes of the rate of twist φ′
    used: Bools  # (nodes, 6): the DOFs that exist
    fixed: Bools  # (nodes, 6): the DOFs that a rigid support holds
    size: float  # a diameter of the whole structure, which does not depend on how it is turned

    @property
    def dof_count(self) -> int:
        """The length of a vector of displacements."""
        return 6 * len(self.coordinates)

    @property
    def floor_dofs(self) -> Ints:
        """(floors, 3): the DOFs ux, uy and rz of each floor."""
        return np.asarray(6 * self.floors[:, None] + IN_PLAN)

    @property
    def length_powers(self) -> Ints:
        """(DOFs,): the power of a length that makes each DOF comparable with a translation."""
        powers = np.tile([0, 0, 0, 1, 1, 1], (len(self.coordinates), 1))
        powers[self.core_rates] = 2
        return powers.ravel()


def number_nodes(structure: Structure) -> Nodes:
    """Number the nodes of a structure, and mark which of their DOFs exist and which are supported."""
    joint_count = len(structure.joints)
    first_end = joint_count + len(structure.floors)
    end_coordinates, end_indices = _core_ends(structure)
    first_rate = first_end + len(end_coordinates)
    coordinates = np.vstack([structure.joints, structure.floors, end_coordinates, end_coordinates])

    used = np.ones((len(coordinates), 6), dtype=bool)
    used[joint_count:first_end, 2:5] = False
    used[first_rate:, :5] = False
    fixed = np.zeros_like(used)
    fixed[structure.supports.joints] = np.isinf(structure.supports.springs)

    grounded = fixed[:joint_count, :2].any(axis=1)
    on_floor = np.flatnonzero((structure.joint_floors >= 0) & ~grounded)
    floor_of = np.full(len(coordinates), -1)
    floor_of[on_floor] = joint_count + structure.joint_floors[on_floor]

    radius = float(norm(structure.joints - structure.joints.mean(axis=0)).max())
    return Nodes(
        coordinates=coordinates,
        joint_count=joint_count,
        floors=np.arange(joint_count, first_end),
        floor_of=floor_of,
        diaphragm_of=floor_of.copy(),  # every floor is rigid
        core_ends=first_end + end_indices,
        core_rates=first_rate + end_indices,
        used=used,
        fixed=fixed,
        size=2 * radius or 1.0,
    )


def _core_ends(structure: Structure) -> tuple[Floats, Ints]:
    """Return the (ends, 3) coordinates of the cores' distinct ends, and the (cores, 2) index of each core's two.

    Two storeys of one section share the end between them, which spares constraints.
    """
    index_of: dict[tuple[object, ...], int] = {}
    coordinates: list[tuple[float, ...]] = []
    indices = []
    for core in structure.cores:
        for corners in (core.bottom, core.top):
            key = (core.section, *corners)
            if key not in index_of:
                index_of[key] = len(coordinates)
                level = structure.joints[corners[0], 2]
                coordinates.append((*core.section.shear_centre, level))
            indices.append(index_of[key])
    return np.reshape(coordinates, (-1, 3)), np.array(indices, dtype=int).reshape(-1, 2)


def rigid_motion(arms: Floats) -> Floats:
    """Return the (n, 6, 6) matrices that give the displacements at the tips of (n, 3) rigid arms from their roots'."""
    motion = np.tile(np.eye(6), (len(arms), 1, 1))
    x, y, z = arms.T
    motion[:, 0, 4], motion[:, 0, 5] = z, -y
    motion[:, 1, 3], motion[:, 1, 5] = -z, x
    motion[:, 2, 3], motion[:, 2, 4] = y, -x
    return motion
