"""The nodes and elements of the script. Node n + 1 is joint n; the rest follow."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Bar, WallPanel

Row = tuple[object, ...]
STIFF = 1e4  # times the member's own stiffness: stands for rigid, and leaves the equations well conditioned


@dataclass
class WallMesh:
    nodes: list[Floats]
    bars: list[Row] = field(default_factory=list)
    links: list[Row] = field(default_factory=list)
    springs: list[Row] = field(default_factory=list)
    shells: list[Row] = field(default_factory=list)

    def node(self, place: Floats) -> int:
        self.nodes.append(place)
        return len(self.nodes)

    def place(self, node: int) -> Floats:
        return self.nodes[node - 1]

    def arm(self, start: int, end: int, axial: float, bending: float) -> None:
        """A rigid arm for a member with these values of EA/L and EI/L."""
        span = self.place(end) - self.place(start)
        length = float(np.linalg.norm(span))
        if length < 1e-4:
            self.springs.append((start, end, (1, 0, 0), (0, 1, 0), figures(np.repeat([axial, bending], 3) * STIFF)))
            return
        across = np.eye(3)[np.argmin(abs(span))]
        self.link(start, end, across, STIFF * length * np.array([axial, *[bending + axial * length**2] * 3]))

    def link(self, start: int, end: int, z_axis: Floats, rigidities: Iterable[float]) -> None:
        """With EA, GJ, EIy and EIz."""
        self.links.append((start, end, figures(z_axis), *figures(rigidities)))


def group(member: Bar | WallPanel) -> str:
    """Members of one group crack alike."""
    return f"{member.material.kind} {member.role.value}"


def figures(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(float(f"{value:.10g}") + 0.0 for value in values)
