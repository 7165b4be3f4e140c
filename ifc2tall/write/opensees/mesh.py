"""The nodes and elements of the OpenSees model, as rows of the script's tables."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Bar, WallPanel

Row = tuple[object, ...]

RIGID_FACTOR = 1e4  # times a member's own stiffness: stands for rigid, and leaves the equations well conditioned
WORLD_X = (1, 0, 0)
WORLD_Y = (0, 1, 0)

_MIN_ARM_LENGTH_M = 1e-4  # a shorter rigid arm is a spring of no length


@dataclass
class ScriptMesh:
    """The model as it is built up. Nodes are numbered from 1: the building's joints first, and then those added."""

    nodes: list[Floats]  # their points, in local coordinates
    bars: list[Row] = field(default_factory=list)  # two nodes, group, local z, E, G, A, J, Iy, Iz, Avy, Avz
    links: list[Row] = field(default_factory=list)  # stiff beams: two nodes, local z, EA, GJ, EIy, EIz
    springs: list[Row] = field(default_factory=list)  # two nodes, local x, local y, six stiffnesses
    shells: list[Row] = field(default_factory=list)  # four nodes, group, E, G, thickness

    def add_node(self, point: Floats) -> int:
        """Add a node, and return its number."""
        self.nodes.append(point)
        return len(self.nodes)

    def point(self, node: int) -> Floats:
        """Return where a node lies."""
        return self.nodes[node - 1]

    def add_rigid_arm(self, start: int, end: int, axial: float, bending: float) -> None:
        """Join two nodes rigidly, compared with a member whose EA/L is `axial` and whose EI/L is `bending`."""
        span = self.point(end) - self.point(start)
        length = float(np.linalg.norm(span))
        if length < _MIN_ARM_LENGTH_M:
            stiffnesses = np.repeat([axial, bending], 3) * RIGID_FACTOR
            self.springs.append((start, end, WORLD_X, WORLD_Y, ten_digits(stiffnesses)))
            return
        z_axis = np.eye(3)[np.argmin(abs(span))]  # the world axis that is most across the arm
        rotational = bending + axial * length**2  # the member's axial force bends the arm too
        rigidities = RIGID_FACTOR * length * np.array([axial, rotational, rotational, rotational])
        self.add_link(start, end, z_axis, rigidities)

    def add_link(self, start: int, end: int, z_axis: Floats, rigidities: Iterable[float]) -> None:
        """Join two nodes by an elastic beam with these EA, GJ, EIy and EIz."""
        self.links.append((start, end, ten_digits(z_axis), *ten_digits(rigidities)))


def joint_node(joint: int) -> int:
    """Return the node of one of the building's joints."""
    return joint + 1


def stiffness_group(member: Bar | WallPanel) -> str:
    """Return the name of a member's group, such as "concrete beam". A group has one stiffness factor for cracking."""
    return f"{member.material.kind} {member.role.value}"


def ten_digits(values: Iterable[float]) -> tuple[float, ...]:
    """Return the values as plain floats with ten significant digits."""
    return tuple(float(f"{value:.10g}") + 0.0 for value in values)
