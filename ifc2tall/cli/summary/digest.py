"""Extracts the few figures of an analysis that the summary shows. They are small enough to send between machines."""

from collections import Counter
from dataclasses import dataclass

from ifc2tall.common.notes import AuditFinding, Fate, Notice
from ifc2tall.model.results import key_figures
from ifc2tall.model.results.analysis import Analysis, Mode
from ifc2tall.model.results.audit import Transfer
from ifc2tall.model.results.bracing import Advice
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.continuum import Comparison
from ifc2tall.model.results.design import Design, Status
from ifc2tall.model.results.verdict import passes, verdict_text
from ifc2tall.write.counts import count_parts, counts_by_noun

_DIRECTIONS = ("x", "y", "twist")


@dataclass(frozen=True, slots=True)
class DesignDigest:
    """The outcome of the member design: the number of members of each status, and their steel in kg."""

    code: str
    members: Counter[Status]
    steel_mass: float


@dataclass(frozen=True, slots=True)
class Digest:
    """The verdict, the main figures and the warnings of one analysis, in SI."""

    passed: bool
    verdict: str
    code: str | None
    placeholders: bool  # whether the loads are placeholders
    checks: tuple[Check, ...]
    combinations: int
    shares: tuple[tuple[str, float], ...]  # of the governing sway, largest first
    floors: int
    height: float  # from the lowest support to the highest joint
    parts: dict[str, int]  # by their name in the singular
    fates: Counter[Fate]
    weight: float  # in N
    periods: tuple[tuple[float, str], ...]  # with the direction in which most mass moves
    critical: tuple[float, str] | None  # the lowest critical load factor, and its combination
    continuum: tuple[Comparison, ...]
    design: DesignDigest | None
    assumptions: int
    warnings: tuple[Notice, ...]
    audit: tuple[AuditFinding, ...] = ()
    transfers: tuple[Transfer, ...] = ()  # the most heavily loaded first

    @property
    def doubts(self) -> list[Notice]:
        """The warnings that cast doubt on the whole result."""
        return [notice for notice in self.warnings if notice.doubt]


def make_digest(analysis: Analysis) -> Digest:
    """Return what the summary shows of an analysis."""
    building = analysis.building
    top = analysis.arrays.points[:, 2].max()
    return Digest(
        passed=passes(analysis),
        verdict=verdict_text(analysis),
        code=analysis.code,
        placeholders=analysis.placeholders,
        checks=analysis.checks,
        combinations=len(analysis.combinations),
        shares=_sway_shares(analysis.advice),
        floors=len(building.floors),
        height=float(top - analysis.arrays.base),
        parts=counts_by_noun(count_parts(building)),
        fates=Counter(element.fate for element in building.elements),
        weight=analysis.weight,
        periods=tuple((mode.period, _main_direction(mode)) for mode in analysis.modes),
        critical=key_figures.lowest_critical_load_factor(analysis.combinations),
        continuum=analysis.continuum.comparisons if analysis.continuum else (),
        design=_design_digest(analysis.design),
        assumptions=len(analysis.assumptions),
        warnings=analysis.warnings,
        audit=analysis.audit,
        transfers=analysis.transfers,
    )


def _sway_shares(advice: Advice | None) -> tuple[tuple[str, float], ...]:
    """Return each group of members with its share of the governing sway."""
    if advice is None:
        return ()
    return tuple((share.name, share.sway / advice.sway) for share in advice.shares)


def _main_direction(mode: Mode) -> str:
    """Return the direction in which a mode moves most mass."""
    return _DIRECTIONS[mode.participation.index(max(mode.participation))]


def _design_digest(design: Design | None) -> DesignDigest | None:
    """Count the designed members by their status."""
    if design is None:
        return None
    statuses = Counter(member.status for member in design.members)
    return DesignDigest(design.code, statuses, design.steel_mass)
