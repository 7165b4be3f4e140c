"""The constraints that make the joints of a Vlasov core move as points of its section."""

import numpy as np

from tallsolver.arrays import Bools, Floats, Ints, first_of_each_row
from tallsolver.constraints.equations import Constraints, select_constraints
from tallsolver.dofs import IN_PLAN, Nodes, rigid_motion
from tallsolver.elements.vlasov_core import sectorial_at
from tallsolver.model.structure import Structure


def core_constraints(structure: Structure, nodes: Nodes, warps: Bools) -> list[Constraints]:
    """Return the constraints on idle rates of twist, and those on the joints. `warps` marks the cores that warp."""
    if not structure.cores:
        return []
    linked, omega, lengths = _section_points(structure, nodes)
    return [_idle_rate_constraints(linked, lengths, warps, nodes), _joint_constraints(linked, omega, lengths, nodes)]


def _section_points(structure: Structure, nodes: Nodes) -> tuple[Ints, Floats, Floats]:
    """List the joints on the cores' ends.

    Returns:
        The (n, 3) joint, end node and node of φ′; the joint's sectorial coordinate ω; and the size of its section.
    """
    points: dict[tuple[int, int, int], tuple[float, float]] = {}
    for core, ends, rates in zip(structure.cores, nodes.core_ends.tolist(), nodes.core_rates.tolist(), strict=True):
        plan = structure.joints[list(core.bottom), :2]
        size = float(np.linalg.norm(np.ptp(plan, axis=0)))
        for end, (corners, others) in enumerate([(core.bottom, core.on_bottom), (core.top, core.on_top)]):
            omegas = list(core.section.sectorial)
            if others:
                omegas += sectorial_at(core, plan, structure.joints[list(others), :2]).tolist()
            for joint, omega in zip((*corners, *others), omegas, strict=True):
                points.setdefault((joint, ends[end], rates[end]), (omega, size))
    sectorial, sizes = np.array(list(points.values())).T
    return np.array(list(points)), sectorial, sizes


def _joint_constraints(linked: Ints, omega: Floats, lengths: Floats, nodes: Nodes) -> Constraints:
    """Make each joint follow its point of the section: rigidly, less ω·φ′, and turning as the fibre there does."""
    joints, ends, _ = linked.T
    arms = nodes.coordinates[joints] - nodes.coordinates[ends]
    blocks = np.zeros((len(linked), 6, 18))
    blocks[:, :, :6] = np.eye(6)
    blocks[:, :, 6:12] = -rigid_motion(arms)
    blocks[:, 2:5, 17] = np.column_stack([omega, arms[:, :2]])
    blocks[:, 3:] *= lengths[:, None, None]

    # One joint of a diaphragm is enough to take the section along with it in plan.
    diaphragms = nodes.diaphragm_of[joints]
    needed_in_plan = diaphragms < 0
    needed_in_plan[first_of_each_row(ends, diaphragms)] = True
    active = np.ones((len(linked), 6), dtype=bool)
    active[:, IN_PLAN] = needed_in_plan[:, None]
    return select_constraints(blocks, linked, lengths, active, nodes)


def _idle_rate_constraints(linked: Ints, lengths: Floats, warps: Bools, nodes: Nodes) -> Constraints:
    """Set φ′ to zero where no section at a level warps, since it has no stiffness there."""
    joints, _, rates = linked.T
    warped_joints = joints[np.isin(rates, nodes.core_rates[warps])]
    stiff_rates = rates[np.isin(joints, warped_joints)]
    idle = np.flatnonzero(~np.isin(rates, stiff_rates))
    blocks = np.zeros((len(idle), 1, 6))
    blocks[:, 0, 5] = lengths[idle] ** 2
    active = np.ones((len(idle), 1), dtype=bool)
    return select_constraints(blocks, rates[idle, None], lengths[idle], active, nodes)
