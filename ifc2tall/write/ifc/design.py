"""A property set with the design of each physical element. That of an element made of several members is the worst."""

import math
from collections import defaultdict

from ifc2tall.model.building import Bar, Role, WallPanel
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.design import Design, MemberDesign, Status
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.ifc.columns import sets_of
from ifc2tall.write.ifc.host import Host
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import label, real
from ifc2tall.write.ifc.units import FileUnits

DESIGN_SET = "ifc2tall_Design"  # a property set cannot bear our mark, so a later run knows it by this name
_RANK = {Status.PASSED: 0, Status.INCOMPLETE: 1, Status.NOT_DESIGNED: 2, Status.FAILED: 3}


def write_design(analysis: Analysis, host: Host, records: Records, units: FileUnits) -> None:
    if (design := analysis.design) is None:
        return
    parts: list[Bar | WallPanel] = [*analysis.building.bars, *analysis.building.panels]
    members_of: dict[str, list[tuple[Role, MemberDesign]]] = defaultdict(list)
    masses = defaultdict(list)
    for part, member in zip(parts, design.members, strict=True):
        for guid in part.guids:
            elements = host.elements(guid)
            for element in elements:
                members_of[element].append((part.role, member))
                masses[element].append((member.steel_mass or 0.0) / len(part.guids) / len(elements))
    sets = [_values(design, members, math.fsum(masses[element]), units) for element, members in members_of.items()]
    # Many elements have the same value, which is written once.
    values = [f"'{name}',$,{value},$" for own in sets for name, value in own.items()]
    distinct, places = catalogue(values)
    properties = sets_of(records.add_all("IFCPROPERTYSINGLEVALUE", distinct)[places], map(len, sets))
    guids = records.guids(2 * len(sets))
    written = records.rooted_all("IFCPROPERTYSET", guids[::2], properties, titles=f"'{DESIGN_SET}',$")
    records.rooted_all("IFCRELDEFINESBYPROPERTIES", guids[1::2], (list(members_of),), written)


def _values(design: Design, parts: list[tuple[Role, MemberDesign]], mass: float, units: FileUnits) -> dict[str, str]:
    members = [member for _, member in parts]
    worst = max(members, key=lambda member: _RANK[member.status])
    values = {"Code": _label(f"{design.code}, preliminary"), "Status": _label(worst.status.value)}
    if worst.reason:
        values["Reason"] = _text(worst.reason)
    if designed := [member for member in members if member.cage is not None]:
        busiest = max(designed, key=lambda member: member.utilization or 0.0)
        heaviest = max(designed, key=lambda member: member.steel_area or 0.0)
        values |= {
            # The numbers on a wall are those of its lintels.
            "DesignedAs": _label(next(role.value for role, member in parts if member is busiest)),
            "Utilization": f"IFCRATIOMEASURE({real(round(busiest.utilization or 0.0, 4))})",
            "Check": _label(busiest.check or ""),
            "Combination": _label(busiest.combination or ""),
            "SteelArea": f"IFCAREAMEASURE({units.plain(heaviest.steel_area or 0.0, 'AREAUNIT')})",
            "SteelMass": f"IFCMASSMEASURE({units.plain(round(mass, 1), 'MASSUNIT')})",
            "Bars": _text(" | ".join(f"{s.place}: {s.cage}" for s in heaviest.sections) or str(heaviest.cage)),
        }
    return values


def _label(text: str) -> str:
    return f"IFCLABEL({label(text)})"


def _text(text: str) -> str:
    return f"IFCTEXT({label(text, limit=None)})"
