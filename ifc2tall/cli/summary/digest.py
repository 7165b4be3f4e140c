"""What the summary tells of an analysis, without the bulk of its results."""

from collections import Counter
from dataclasses import dataclass

from ifc2tall.common.notes import Fate, Notice
from ifc2tall.model.results import key_figures
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.continuum import Comparison
from ifc2tall.model.results.design import Status
from ifc2tall.model.results.verdict import passes, verdict_text
from ifc2tall.write.counts import counts, parts_of
from ifc2tall.write.placing import joint_points

_DIRECTIONS = ("x", "y", "twist")


@dataclass(frozen=True, slots=True)
class Designed:
    code: str
    members: Counter[Status]
    steel_mass: float


@dataclass(frozen=True, slots=True)
class Digest:
    passed: bool
    verdict: str
    code: str | None
    placeholders: bool  # whether the loads are
    checks: tuple[Check, ...]
    combinations: int
    shares: tuple[tuple[str, float], ...]  # of the governing sway, largest first
    floors: int
    height: float  # from the lowest support to the highest joint
    parts: dict[str, int]  # by their name in the singular
    fates: Counter[Fate]
    weight: float
    periods: tuple[tuple[float, str], ...]  # with the direction in which most mass moves
    critical: tuple[float, str] | None
    continuum: tuple[Comparison, ...]
    design: Designed | None
    assumptions: int
    warnings: tuple[Notice, ...]


def digest(analysis: Analysis) -> Digest:
    building, advice, design = analysis.building, analysis.advice, analysis.design
    levels = joint_points(building)[:, 2]
    return Digest(
        passed=passes(analysis),
        verdict=verdict_text(analysis),
        code=analysis.code,
        placeholders=analysis.placeholders,
        checks=analysis.checks,
        combinations=len(analysis.combinations),
        shares=tuple((share.name, share.sway / advice.sway) for share in advice.shares) if advice else (),
        floors=len(building.floors),
        height=float(levels.max() - levels[[support.joint for support in building.supports]].min()),
        parts=parts_of(counts(building)),
        fates=Counter([element.fate for element in building.elements]),
        weight=sum(storey.weight for storey in analysis.storeys),
        periods=tuple((m.period, _DIRECTIONS[m.participation.index(max(m.participation))]) for m in analysis.modes),
        critical=key_figures.critical(analysis.combinations),
        continuum=analysis.continuum.comparisons if analysis.continuum else (),
        design=Designed(design.code, Counter(m.status for m in design.members), design.steel_mass) if design else None,
        assumptions=len(analysis.assumptions),
        warnings=analysis.warnings,
    )
