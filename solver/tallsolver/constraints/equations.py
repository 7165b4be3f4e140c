"""Linear constraint equations between DOFs, and those that hold a floor which lies on supports.

`walls` and `cores` give the others. No rigid motion violates any of them.
"""

from dataclasses import dataclass

import numpy as np

from tallsolver.arrays import Bools, Floats, Ints, Sparse, dofs_of, scatter
from tallsolver.dofs import IN_PLAN, Nodes, rigid_motion
from tallsolver.model.structure import Structure


@dataclass(frozen=True, eq=False)
class Constraints:
    """Equations rows·displacements = 0, each scaled so that it measures a translation."""

    rows: Sparse  # (equations, DOFs)
    nodes: Ints  # (equations,): the node that each is meant to constrain
    lengths: Floats  # (equations,): of the wall or section, which makes rotations comparable with translations


def select_constraints(blocks: Floats, linked: Ints, lengths: Floats, active: Bools, nodes: Nodes) -> Constraints:
    """Gather the active rows of dense blocks of equations.

    Args:
        blocks: (n, r, 6k): r equations on the DOFs of k nodes.
        linked: (n, k): those nodes. The first is the one to be constrained.
        lengths: (n,): the length by which each block's rotations are scaled.
        active: (n, r): the equations that apply.
        nodes: The structure's nodes.
    """
    block, row = np.nonzero(active)
    rows = scatter(blocks[block, row, None], dofs_of(linked[block]), nodes.dof_count)
    return Constraints(rows, linked[block, 0], lengths[block])


def grounded_floor_constraints(structure: Structure, nodes: Nodes) -> list[Constraints]:
    """Constrain each floor whose joints are all held by supports to move with those supports."""
    grounded = ~np.isin(nodes.floors, nodes.floor_of)
    grounded = np.append(grounded, False)  # for the index −1 of a joint on no floor
    joints = np.flatnonzero(grounded[structure.joint_floors])
    if not len(joints):
        return []
    floors = nodes.floors[structure.joint_floors[joints]]
    arms_in_plan = (nodes.coordinates[joints] - nodes.coordinates[floors]) * [1, 1, 0]
    on_floor = rigid_motion(arms_in_plan)
    on_joint = np.broadcast_to(-np.eye(6), on_floor.shape)
    blocks = np.concatenate([on_floor, on_joint], axis=2)[:, IN_PLAN]
    lengths = np.full(len(joints), nodes.size / 10)
    blocks[:, 2] *= lengths[:, None]
    active = nodes.fixed[joints][:, IN_PLAN]
    return [select_constraints(blocks, np.column_stack([floors, joints]), lengths, active, nodes)]
