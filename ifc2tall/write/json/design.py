"""The results file's `design`: the preliminary design of each of its `members`, in their order."""

from collections.abc import Iterator
from functools import cache

from ifc2tall.model.building import Building
from ifc2tall.model.results.design import BeamSection, Cage, ColumnCheck, Design, MemberDesign, ReinforcingBars
from ifc2tall.write.json.entries import Entry
from ifc2tall.write.members import all_members


def design_entries(design: Design, building: Building) -> Iterator[Entry]:
    """Yield each member's status and utilization, and its reinforcement if it has any."""
    describe_cage = cache(str)  # many members have the same cage
    for member, result in zip(all_members(building), design.members, strict=True):
        entry: Entry = {
            "guids": member.guids,
            "role": member.role,
            "status": result.status,
            "reason": result.reason,
            "utilization": _six_digits(result.utilization),
            "check": result.check,
            "combination": result.combination,
            "steel_area": _six_digits(result.steel_area),
            "required_area": _six_digits(result.required_area),
            "steel_mass": _six_digits(result.steel_mass),
            "bars": None,
        }
        if result.cage:
            entry["bars"] = describe_cage(result.cage)
            entry.update(_reinforcement_entry(result, result.cage))
        yield entry


def _reinforcement_entry(result: MemberDesign, cage: Cage) -> Entry:
    """Return a member's shear and stirrups, and the longitudinal bars of the column or of each beam section."""
    stirrups = cage.stirrups
    entry: Entry = {
        "shear": _six_digits(result.shear),
        "stirrups": {"diameter": stirrups.diameter, "spacing": _six_digits(stirrups.spacing), "legs": stirrups.legs},
    }
    if result.column is not None:
        entry["column"] = _column_entry(result.column, cage)
    else:
        entry["beam"] = {section.place: _beam_section_entry(section) for section in result.sections}
    return entry


def _column_entry(check: ColumnCheck, cage: Cage) -> Entry:
    """Return a column's main bars, and the forces and slenderness for which it was checked."""
    return {
        **_bars_entry(cage.groups["main"]),
        "compression": _six_digits(check.axial),
        "moments": [_six_digits(moment) for moment in check.moments],
        "effective_lengths": [_six_digits(length) for length in check.effective_lengths],
        "slenderness": [_six_digits(ratio) for ratio in check.slenderness],
    }


def _beam_section_entry(section: BeamSection) -> Entry:
    """Return each group of bars in a beam section, with the moment and the required area at the top and bottom."""
    entry = {name: _bars_entry(bars) for name, bars in section.cage.groups.items()}
    for face, moment, area in zip(("top", "bottom"), section.moments, section.required, strict=True):
        entry[face]["moment"] = _six_digits(moment)
        entry[face]["required_area"] = _six_digits(area)
    return entry


def _bars_entry(bars: ReinforcingBars) -> Entry:
    """Return the number and diameter of a group of reinforcing bars."""
    return {"count": bars.count, "diameter": bars.diameter}


def _six_digits(value: float | None) -> float | None:
    """Round to six significant digits, which are more than design can promise."""
    return None if value is None else float(f"{value:.6g}") + 0.0
