"""Everything that has displacements: joints, then floors, then the ends of cores, then their rates of twist.

Each node has six places in a vector of displacements, whether or not it uses them all.
"""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Bools, Floats, Ints, norm
from tallsolver.model.structure import Structure

IN_PLAN = np.array([0, 1, 5])  # the displacements of a floor; a rate of twist takes the last of them


@dataclass(frozen=True, eq=False)
class Nodes:
    coordinates: Floats  # (nodes, 3)
    joints: int
    floors: Ints  # the node of each floor
    floor_of: Ints  # (nodes,): the node of the floor that it follows, or −1
    core_ends: Ints  # (cores, 2): the nodes on the shear centre, at the bottom and top
    core_rates: Ints  # (cores, 2): the nodes of φ′
    used: Bools  # (nodes, 6)
    fixed: Bools  # (nodes, 6): by a rigid support
    size: float  # of the whole structure, whichever way it is turned

    @property
    def dofs(self) -> int:
        return 6 * len(self.coordinates)

    @property
    def length_powers(self) -> Ints:
        """For each displacement, the power of a length that turns it into a movement."""
        powers = np.tile([0, 0, 0, 1, 1, 1], (len(self.coordinates), 1))
        powers[self.core_rates] = 2
        return powers.ravel()


def number_nodes(structure: Structure) -> Nodes:
    joints, floors = len(structure.joints), len(structure.floors)
    # Two storeys of one section share their node, which spares the ties between two of them.
    ends: dict[tuple[object, ...], int] = {}
    centres: list[tuple[float, ...]] = []
    core_ends = []
    for core in structure.cores:
        for corners in (core.bottom, core.top):
            core_ends.append(ends.setdefault((core.section, *corners), len(ends)))
            if len(ends) > len(centres):
                centres.append((*core.section.shear_centre, structure.joints[corners[0], 2]))
    places = np.vstack([structure.joints, structure.floors, np.reshape(centres * 2, (-1, 3))])
    end_nodes = joints + floors + np.array(core_ends, dtype=int).reshape(-1, 2)

    used = np.ones((len(places), 6), dtype=bool)
    used[joints : joints + floors, 2:5] = False
    used[len(places) - len(ends) :, :5] = False
    fixed = np.zeros_like(used)
    fixed[structure.supports.joints] = np.isinf(structure.supports.springs)
    floor_of = np.full(len(places), -1)
    follows = np.flatnonzero((structure.joint_floors >= 0) & ~fixed[:joints, :2].any(axis=1))
    floor_of[follows] = joints + structure.joint_floors[follows]
    size = 2 * float(norm(structure.joints - structure.joints.mean(axis=0)).max()) or 1.0
    floor_nodes = joints + np.arange(floors)
    return Nodes(places, joints, floor_nodes, floor_of, end_nodes, end_nodes + len(ends), used, fixed, size)


def rigid_motion(arms: Floats) -> Floats:
    """(n, 6, 6): the displacements at the tips of rigid arms, from those at their roots."""
    motion = np.tile(np.eye(6), (len(arms), 1, 1))
    x, y, z = arms.T
    motion[:, 0, 4], motion[:, 0, 5] = z, -y
    motion[:, 1, 3], motion[:, 1, 5] = -z, x
    motion[:, 2, 3], motion[:, 2, 4] = y, -x
    return motion
