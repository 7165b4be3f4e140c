"""The preliminary design, as data for the 3D view."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.model.results.design import Cage, Design, MemberDesign
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.html.packing import Data
from ifc2tall.write.html.units import DisplayUnits

_OUTCOME = ("status", "reason", "check", "combination")


def design_data(design: Design, units: DisplayUnits) -> Data:
    members = design.members
    outcomes, outcome_of = catalogue((m.status, m.reason, m.check, m.combination) for m in members)
    cages, cage_of = catalogue(cage for member in members for cage in _cages(member))
    surfaces, surface_of = catalogue(cage.interaction if cage else None for cage in cages)
    return {
        "outcomes": [dict(zip(_OUTCOME, (s, r and units.words(r), *rest), strict=True)) for s, r, *rest in outcomes],
        "outcomeOf": np.array(outcome_of, dtype=int),
        "utilizations": np.array([member.utilization for member in members], dtype=float),
        "figures": np.array(list(map(_figures, members)), dtype=float),
        "cages": [cage and _cage(cage, surface, units) for cage, surface in zip(cages, surface_of, strict=True)],
        "cagesOf": np.array(cage_of, dtype=int),
        "interactions": [surface and {"axial": surface.axial, "moments": surface.moments} for surface in surfaces],
    }


def _cages(member: MemberDesign) -> Sequence[Cage | None]:
    """Always three: at a beam's start, span and end, or a column's one."""
    return [section.cage for section in member.sections] or (member.cage, None, None)


def _figures(member: MemberDesign) -> tuple[float | None, ...]:
    demand = (member.column.axial, *member.column.moments) if member.column else (None, None, None)
    return member.steel_area, member.required_area, member.steel_mass, *demand


def _cage(cage: Cage, interaction: int, units: DisplayUnits) -> Data:
    return {
        "width": cage.width,
        "depth": cage.depth,
        "circular": cage.circular,
        "cover": cage.cover,
        "stirrup": cage.stirrups.diameter,
        "places": cage.places,
        "words": units.words(str(cage)),
        "interaction": interaction,
    }
