"""The results file's `design`: an entry for each of its `members`, in their order."""

from collections.abc import Iterator
from functools import cache

from ifc2tall.model.building import Bar, WallPanel
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.design import BeamSection, Cage, ColumnCheck, Design, MemberDesign, ReinforcingBars
from ifc2tall.write.json.entries import Entry


def design_entry(design: Design, analysis: Analysis) -> Iterator[Entry]:
    parts: list[Bar | WallPanel] = [*analysis.building.bars, *analysis.building.panels]
    words = cache(str)
    return (
        {"guids": part.guids, "role": part.role, "status": member.status, "reason": member.reason}
        | _numbers(member)
        | ({"bars": words(member.cage), **_details(member, member.cage)} if member.cage else {"bars": None})
        for part, member in zip(parts, design.members, strict=True)
    )


def _numbers(member: MemberDesign) -> Entry:
    return {
        "utilization": _short(member.utilization),
        "check": member.check,
        "combination": member.combination,
        "steel_area": _short(member.steel_area),
        "required_area": _short(member.required_area),
        "steel_mass": _short(member.steel_mass),
    }


def _details(member: MemberDesign, cage: Cage) -> Entry:
    stirrups = cage.stirrups
    entry = {
        "shear": _short(member.shear),
        "stirrups": {"diameter": stirrups.diameter, "spacing": _short(stirrups.spacing), "legs": stirrups.legs},
    }
    if member.column is not None:
        return entry | {"column": _column(member.column, cage)}
    return entry | {"beam": {section.place: _section(section) for section in member.sections}}


def _column(check: ColumnCheck, cage: Cage) -> Entry:
    return _bars(cage.groups["main"]) | {
        "compression": _short(check.axial),
        "moments": list(map(_short, check.moments)),
        "effective_lengths": list(map(_short, check.effective_lengths)),
        "slenderness": list(map(_short, check.slenderness)),
    }


def _section(section: BeamSection) -> Entry:
    entry = {name: _bars(bars) for name, bars in section.cage.groups.items()}
    for face, moment, area in zip(("top", "bottom"), section.moments, section.required, strict=True):
        entry[face] |= {"moment": _short(moment), "required_area": _short(area)}
    return entry


def _bars(bars: ReinforcingBars) -> Entry:
    return {"count": bars.count, "diameter": bars.diameter}


def _short(value: float | None) -> float | None:
    """Six digits are more than design can promise."""
    return None if value is None else float(f"{value:.6g}") + 0.0
