"""The results of the continuum method, set beside those of the discrete model as a second opinion."""

from dataclasses import dataclass

from ifc2tall.common.geometry import XY


@dataclass(frozen=True, slots=True)
class Comparison:
    """One quantity by the continuum method and by the discrete model."""

    quantity: str  # "period" (s), "top_sway" (m, first order) or "critical_load_factor"
    of: str  # "mode 1", or the name of a combination
    continuum: float
    discrete: float
    tolerance: float  # the share by which the larger may exceed the smaller before the run warns

    @property
    def difference(self) -> float:
        """The continuum's excess over the discrete figure, as a share of the latter."""
        return self.continuum / self.discrete - 1

    @property
    def agrees(self) -> bool:
        """Whether the two figures are within the tolerance of each other."""
        return max(self.continuum, self.discrete) <= (1 + self.tolerance) * min(self.continuum, self.discrete)


@dataclass(frozen=True, slots=True)
class EquivalentPanel:
    """The stiffnesses of one part of the bracing in its lowest storey. Each pair is for sway along x and along y."""

    name: str  # such as "Core 1", "Wall 2", "Braced bay 1", "Lintels 1" or "Frames 1"
    bending: XY  # j, in N·m²: of columns between floors, and of walls across their plane
    shear: XY  # s or GA, in N
    overturning: XY  # K0, or a wall's EI, in N·m²
    torsion: float  # in N·m², without warping: GIt, closed cells, and lintels that close a cell
    moment_shares: XY  # of the overturning moment at the base, under a force at the centre of every floor


@dataclass(frozen=True, slots=True)
class Continuum:
    """The continuum method's periods, its comparisons with the discrete model, and its equivalent panels."""

    periods: tuple[float, ...]  # longest first; none without mass
    comparisons: tuple[Comparison, ...] = ()  # periods, then top sways, then the critical load factor
    panels: tuple[EquivalentPanel, ...] = ()

    @property
    def agrees(self) -> bool:
        """Whether every comparison agrees."""
        return all(comparison.agrees for comparison in self.comparisons)
