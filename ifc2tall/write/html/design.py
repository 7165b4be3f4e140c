"""The preliminary design as data for the 3D view. What many members share is given once, and referred to by index."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.model.results.design import Cage, Design, MemberDesign
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits


def design_data(design: Design, units: DisplayUnits) -> Data:
    """Return each member's outcome, utilization and reinforcement cages, and the cages' interaction surfaces."""
    members = design.members
    outcomes, outcome_of = catalogue((m.status, m.reason, m.check, m.combination) for m in members)
    outcome_data = []
    for status, reason, check, combination in outcomes:
        if reason:
            reason = units.with_equivalents(reason)
        outcome_data.append({"status": status, "reason": reason, "check": check, "combination": combination})

    cages, cage_of = catalogue(cage for member in members for cage in _three_cages(member))
    surfaces, surface_of = catalogue(cage.interaction if cage else None for cage in cages)
    cage_data = []
    for cage, surface_index in zip(cages, surface_of, strict=True):
        cage_data.append(_cage_data(cage, surface_index, units) if cage else None)
    surface_data = [{"axial": surface.axial, "moments": surface.moments} if surface else None for surface in surfaces]
    return {
        "outcomes": outcome_data,
        "outcomeOf": np.array(outcome_of, dtype=int),
        "utilizations": np.array([member.utilization for member in members], dtype=float),
        "figures": np.array([_steel_and_demand(member) for member in members], dtype=float),
        "cages": cage_data,
        "cagesOf": np.array(cage_of, dtype=int),
        "interactions": surface_data,
    }


def _three_cages(member: MemberDesign) -> Sequence[Cage | None]:
    """Return the cages at a beam's start, span and end, or a column's one cage and two Nones."""
    if member.sections:
        return [section.cage for section in member.sections]
    return member.cage, None, None


def _steel_and_demand(member: MemberDesign) -> tuple[float | None, ...]:
    """Return the provided and required steel areas, the steel's mass, and a column's axial force and two moments."""
    demand = (member.column.axial, *member.column.moments) if member.column else (None, None, None)
    return member.steel_area, member.required_area, member.steel_mass, *demand


def _cage_data(cage: Cage, surface_index: int, units: DisplayUnits) -> Data:
    """Return what the drawing of a reinforced section needs."""
    return {
        "width": cage.width,
        "depth": cage.depth,
        "circular": cage.circular,
        "cover": cage.cover,
        "stirrup": cage.stirrups.diameter,
        "places": cage.bar_positions,
        "words": units.with_equivalents(str(cage)),
        "interaction": surface_index,
    }
