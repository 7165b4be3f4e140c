"""The results of the preliminary design of concrete members, in SI. Members with equal reinforcement share one Cage."""

import math
from dataclasses import dataclass
from enum import StrEnum

from ifc2tall.common.geometry import Floats


class Status(StrEnum):
    """The outcome of the design of one member."""

    PASSED = "passed"
    FAILED = "failed"  # no reinforcement within the code's limits is enough, or the section itself is not allowed
    INCOMPLETE = "incomplete"  # its steel was found, but something that the method leaves out matters
    NOT_DESIGNED = "not_designed"  # outside the method: it has no numbers


@dataclass(frozen=True, slots=True)
class ReinforcingBars:
    """Longitudinal bars of one size."""

    count: int
    diameter: float

    @property
    def area(self) -> float:
        """The area of all the bars, in m²."""
        return self.count * math.pi * self.diameter**2 / 4

    def __str__(self) -> str:
        return f"{self.count} Ø{self.diameter * 1e3:g}"


@dataclass(frozen=True, slots=True)
class Stirrups:
    """A beam's stirrups or a column's ties."""

    diameter: float
    spacing: float
    legs: int  # that carry shear; a column has them in both directions

    def __str__(self) -> str:
        legs = f", {self.legs} legs" if self.legs > 2 else ""
        return f"Ø{self.diameter * 1e3:g} at {self.spacing * 1e3:.0f} mm{legs}"


@dataclass(frozen=True, slots=True, eq=False)
class Interaction:
    """The forces that a column's section resists. It is symmetric about both axes, so a quadrant is given."""

    axial: Floats  # (levels,): rising from the resistance in tension to that in compression, which is positive
    moments: Floats  # (levels, directions, 2): my and mz, from my alone (first) to mz alone (last)


@dataclass(frozen=True, slots=True, eq=False)
class Cage:
    """A section with its reinforcement. A column's is on its local axes; a beam's stands upright, with z upwards."""

    width: float  # along y
    depth: float  # along z
    circular: bool
    cover: float  # to the stirrups
    # "top", "bottom" and, in a deep beam, "skin" (both sides together); in a column "main"
    groups: dict[str, ReinforcingBars]
    bar_positions: Floats  # (bars, 3): y, z and diameter of every bar, from the middle of the section
    stirrups: Stirrups
    interaction: Interaction | None = None  # of a column

    def __str__(self) -> str:
        bars = ", ".join(str(bars) if name == "main" else f"{name} {bars}" for name, bars in self.groups.items())
        return f"{bars}; {'ties' if 'main' in self.groups else 'stirrups'} {self.stirrups}"


@dataclass(frozen=True, slots=True)
class BeamSection:
    """One of a beam's three sections. Each pair is for the top steel (hogging), then the bottom steel (sagging)."""

    place: str  # "start", "span" or "end"
    cage: Cage
    moments: tuple[float, float]  # neither is negative
    required: tuple[float, float]  # areas


@dataclass(frozen=True, slots=True)
class ColumnCheck:
    """A column under the combination that governs its section. Pairs are about y, then about z."""

    axial: float  # compression is positive
    moments: tuple[float, float]  # with the minimum moments and local second order; neither is negative
    effective_lengths: tuple[float, float]
    slenderness: tuple[float, float]


@dataclass(frozen=True, slots=True)
class MemberDesign:
    """The design of one bar or wall panel.

    One that is not designed, or too small for any bars, has only a status and a reason.
    """

    status: Status
    reason: str | None = None  # given unless it passed; members with the same trouble have the same words
    utilization: float | None = None  # the greatest of demand over resistance, with the bars that were chosen
    check: str | None = None  # which that is: "bending", "shear", "axial force and bending" or "maximum steel"
    combination: str | None = None  # under which
    steel_area: float | None = None  # of the longitudinal bars chosen, skin bars aside, in the heaviest section
    required_area: float | None = None  # in that section, at least the code's minimum
    steel_mass: float | None = None  # of all bars and stirrups, in kg, without laps and anchorages
    shear: float | None = None  # the greatest design shear force
    cage: Cage | None = None  # of that section
    sections: tuple[BeamSection, ...] = ()  # of a beam
    column: ColumnCheck | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Design:
    """The design of all members of a building."""

    code: str  # such as "NBR 6118:2014"
    combinations: tuple[str, ...]  # the ultimate ones that were used
    members: tuple[MemberDesign, ...]  # the Building's bars, then its wall panels

    @property
    def steel_mass(self) -> float:
        """The mass of all reinforcement in kg, that of failed members included."""
        return math.fsum(member.steel_mass or 0.0 for member in self.members)

    def count(self, status: Status) -> int:
        """Return the number of members with this status."""
        return sum(member.status == status for member in self.members)
