"""Give each physical element a property set with its design. That of an element of several members is their worst."""

import math
from collections import defaultdict

from ifc2tall.model.building import Role
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.design import Design, MemberDesign, Status
from ifc2tall.write.catalogue import catalogue
from ifc2tall.write.ifc.host import HostFile
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import real, typed_label, typed_text
from ifc2tall.write.ifc.texts import sets_of
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.members import all_members

DESIGN_SET = "ifc2tall_Design"  # a property set has no ObjectType to mark, so a later run knows it by this name
_SEVERITY = {Status.PASSED: 0, Status.INCOMPLETE: 1, Status.NOT_DESIGNED: 2, Status.FAILED: 3}


def write_design(analysis: Analysis, host: HostFile, records: Records, units: FileUnits) -> None:
    """Write the design of every element from which a member was made, if the analysis has a design."""
    design = analysis.design
    if design is None:
        return
    members_of_element: dict[str, list[tuple[Role, MemberDesign]]] = defaultdict(list)
    steel_masses = defaultdict(list)  # a member's steel is shared equally among its elements
    for member, result in zip(all_members(analysis.building), design.members, strict=True):
        steel_mass = result.steel_mass or 0.0
        for guid in member.guids:
            elements = host.elements(guid)
            for element in elements:
                members_of_element[element].append((member.role, result))
                steel_masses[element].append(steel_mass / len(member.guids) / len(elements))
    properties = {}
    for element, members in members_of_element.items():
        properties[element] = _design_properties(design, members, math.fsum(steel_masses[element]), units)
    _write_property_sets(properties, records)


def _write_property_sets(properties_by_element: dict[str, dict[str, str]], records: Records) -> None:
    """Write a property set for each element. Many have a property of the same value, which is written once."""
    attributes = []
    set_sizes = []
    for properties in properties_by_element.values():
        attributes += [f"'{name}',$,{value},$" for name, value in properties.items()]
        set_sizes.append(len(properties))
    distinct_attributes, indices = catalogue(attributes)
    references = records.add_all("IFCPROPERTYSINGLEVALUE", distinct_attributes)[indices]

    elements = list(properties_by_element)
    guids = records.next_guids(2 * len(elements))
    property_lists = sets_of(references, set_sizes)
    property_sets = records.add_rooted_all("IFCPROPERTYSET", guids[::2], property_lists, titles=f"'{DESIGN_SET}',$")
    records.add_rooted_all("IFCRELDEFINESBYPROPERTIES", guids[1::2], (elements,), property_sets)


def _design_properties(
    design: Design, members: list[tuple[Role, MemberDesign]], steel_mass: float, units: FileUnits
) -> dict[str, str]:
    """Return an element's typed values: the worst status of its members, the highest utilization and the most steel."""
    results = [result for _, result in members]
    worst = max(results, key=lambda result: _SEVERITY[result.status])
    properties = {"Code": typed_label(f"{design.code}, preliminary"), "Status": typed_label(worst.status.value)}
    if worst.reason:
        properties["Reason"] = typed_text(worst.reason)
    reinforced = [result for result in results if result.cage is not None]
    if not reinforced:
        return properties

    most_utilized = max(reinforced, key=lambda result: result.utilization or 0.0)
    most_reinforced = max(reinforced, key=lambda result: result.steel_area or 0.0)
    # The role tells, for one, that the numbers on a wall are those of its lintels.
    role = next(role for role, result in members if result is most_utilized)
    utilization = round(most_utilized.utilization or 0.0, 4)
    bars_by_section = " | ".join(f"{section.place}: {section.cage}" for section in most_reinforced.sections)
    return properties | {
        "DesignedAs": typed_label(role.value),
        "Utilization": f"IFCRATIOMEASURE({real(utilization)})",
        "Check": typed_label(most_utilized.check or ""),
        "Combination": typed_label(most_utilized.combination or ""),
        "SteelArea": f"IFCAREAMEASURE({units.real(most_reinforced.steel_area or 0.0, 'AREAUNIT')})",
        "SteelMass": f"IFCMASSMEASURE({units.real(round(steel_mass, 1), 'MASSUNIT')})",
        "Bars": typed_text(bars_by_section or str(most_reinforced.cage)),
    }
