"""Puts the analysis model together, and ties it to the project and the physical elements."""

from collections.abc import Iterable

import numpy as np

from ifc2tall.model.building import Core
from ifc2tall.model.results.analysis import Analysis, Combination, Response
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.spectrum import added
from ifc2tall.model.results.verdict import verdict_text
from ifc2tall.write.catalogue import members_by
from ifc2tall.write.ifc.columns import set_of, strings
from ifc2tall.write.ifc.design import write_design
from ifc2tall.write.ifc.host import Host
from ifc2tall.write.ifc.links import link_to_elements, link_to_project
from ifc2tall.write.ifc.loads import LoadWriter
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.responses import ResponseWriter, largest_sway
from ifc2tall.write.ifc.sections import write_sections
from ifc2tall.write.ifc.step import label, listed, real
from ifc2tall.write.ifc.structure import Items, StructureWriter
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.rounding import round_or_none

VERSION = 1

_DESCRIPTION = "Written by ifc2tall, which replaces this model when it is run on this file."


def write_model(analysis: Analysis, host: Host, records: Records, units: FileUnits, full: bool) -> None:
    building = analysis.building
    if records.ifc2x3:
        records.owner_history = _owner_history(records)
    topology = TopologyWriter(records, host.context, building, units["LENGTHUNIT"])
    items = StructureWriter(analysis, records, topology, units).write()
    write_sections(building, items, records, topology, units)
    link_to_elements(building, items, host, records)
    _describe_parts(analysis, items, records, topology, units)
    loads = LoadWriter(building, items, records, topology, units)
    responses = ResponseWriter(analysis, items, records, topology, units)
    load_groups, result_groups = _loads_and_results(analysis, loads, responses, records, full)

    attributes = f".LOADING_3D.,$,{listed(load_groups)},{listed(result_groups)}"
    if not records.ifc2x3:
        attributes += f",{topology.placement()}"
    model = records.marked("IFCSTRUCTURALANALYSISMODEL", f"results/{VERSION}", attributes, "ifc2tall", _DESCRIPTION)
    records.group(model, set_of(items.every()))
    link_to_project(model, host, records)
    summary = {
        "FormatVersion": f"IFCINTEGER({VERSION})",
        "Periods": _list(units.typed(mode.period, "TIMEUNIT") for mode in analysis.modes),
        "Doubts": _list(f"IFCTEXT({label(w.message, limit=None)})" for w in analysis.warnings if w.doubt),
        "Verdict": f"IFCTEXT({label(verdict_text(analysis), limit=None)})" if analysis.checks else None,
        "PlaceholderLoads": f"IFCBOOLEAN({'.T.' if analysis.placeholders else '.F.'})",
        "Checks": _list(f"IFCTEXT({label(_check(check), limit=None)})" for check in analysis.checks),
    }
    records.property_set([model], "ifc2tall_Analysis", summary)
    write_design(analysis, host, records, units)


def _owner_history(records: Records) -> str:
    """IFC2X3 demands one, with a date. That is left at zero, so that the same input gives the same bytes."""
    person = records.add("IFCPERSON", "$,'ifc2tall',$,$,$,$,$,$")
    organization = records.add("IFCORGANIZATION", "$,'ifc2tall',$,$,$")
    user = records.add("IFCPERSONANDORGANIZATION", f"{person},{organization},$")
    application = records.add("IFCAPPLICATION", f"{organization},'{VERSION}','ifc2tall results','ifc2tall-results'")
    return records.add("IFCOWNERHISTORY", f"{user},{application},$,.ADDED.,$,$,$,0")


def _loads_and_results(
    analysis: Analysis, loads: LoadWriter, responses: ResponseWriter, records: Records, full: bool
) -> tuple[list[str], list[str]]:
    """The outermost load groups, and the result groups."""
    spectra = {spectrum.case for spectrum in analysis.spectra}
    cases = {case.name: loads.case(case, spectrum=case.name in spectra) for case in analysis.cases}
    governing = largest_sway(analysis.combinations, analysis.building)
    load_groups = [loads.combination(name, factors, cases, "Not solved") for name, factors in analysis.unsolved.items()]
    result_groups = []
    for combination in analysis.combinations:
        name, detailed = combination.name, full or combination is governing
        own = []
        # A load group admits one result group, so each has its own copy of the combination.
        for description, response in _results(combination).items():
            own.append(loads.combination(name, combination.factors, cases, description))
            second = response is combination.second_order
            result_groups.append(responses.group(response, name, own[-1], second_order=second, detailed=detailed))
        records.property_set(own, "ifc2tall_Stability", _stability(combination))
        load_groups += own
    combined = {
        name for row in (*analysis.unsolved.values(), *(c.factors for c in analysis.combinations)) for name in row
    }
    return load_groups + [group for name, group in cases.items() if name not in combined], result_groups


def _results(combination: Combination) -> dict[str, Response]:
    first, second, unsigned = combination.first_order, combination.second_order, combination.spectral
    if unsigned:
        ways = {"First order, plus the spectrum": 1.0, "First order, minus the spectrum": -1.0}
        return {words: added([(1.0, first), (sign, unsigned)]) for words, sign in ways.items()}
    return {"First order": first} | ({"Second order": second} if second else {})


def _check(check: Check) -> str:
    result = "fails" if not check.passed else "noted" if check.exceeded else "passes"
    where = ", ".join(filter(None, (check.combination, check.storey)))
    figures = f"{check.shown(check.value)} against {check.shown(check.limit)}"
    return f"{check.title}: {figures} ({check.clause}; {where}): {result}"


def _stability(combination: Combination) -> dict[str, str | None]:
    values = {"CriticalLoadFactor": combination.critical_load_factor, "GammaZ": combination.gamma_z}
    found = {name: f"IFCREAL({real(round_or_none(v))})" for name, v in values.items() if round_or_none(v) is not None}
    return found | {"LimitState": combination.limit_state and f"IFCLABEL({label(combination.limit_state)})"}


def _describe_parts(
    analysis: Analysis, items: Items, records: Records, topology: TopologyWriter, units: FileUnits
) -> None:
    """What IFC has no entity for: rigid floors, frame panels and cores."""
    building = analysis.building
    for floor, centre, storey in zip(strings(items.floors), strings(items.centres), analysis.storeys, strict=True):
        values = {"RigidInPlane": "IFCBOOLEAN(.T.)", "Weight": units.typed(storey.weight, "FORCEUNIT")}
        if storey.rigidity_centre is not None:
            x, y = (f"IFCLENGTHMEASURE({real(v)})" for v in topology.coordinates([storey.rigidity_centre])[0].tolist())
            values |= {"RigidityCentreX": x, "RigidityCentreY": y}
        records.property_set([floor, centre], "ifc2tall_RigidFloor", values)
    for frame in building.frames:
        group = records.marked("IFCGROUP", "frame_panel", name=frame.name)
        records.group(group, set_of(items.bars[list(dict.fromkeys(frame.bars))]))
    shares = strings(np.array([panel.clear_share for panel in building.panels], dtype=float))
    for share, panels in members_by(shares, strings(items.panels)).items():
        if share != "1.0":
            records.property_set(panels, "ifc2tall_WallPanel", {"ClearShare": f"IFCREAL({share})"})
    for core in building.cores:
        group = records.marked("IFCGROUP", "core_section", name=core.name)
        records.group(group, set_of(items.panels[list(dict.fromkeys(core.panels))]))
        records.property_set([group], "ifc2tall_CoreSection", _core_section(core, topology, units))


def _core_section(core: Core, topology: TopologyWriter, units: FileUnits) -> dict[str, str | None]:
    section = core.section
    centroid, centre = topology.coordinates([section.centroid, section.shear_centre]).tolist()
    places = dict(zip(("CentroidX", "CentroidY", "ShearCentreX", "ShearCentreY"), centroid + centre, strict=True))
    return {name: f"IFCLENGTHMEASURE({real(value)})" for name, value in places.items()} | {
        "Bottom": units.typed(core.bottom, "LENGTHUNIT"),
        "Top": units.typed(core.top, "LENGTHUNIT"),
        "Area": units.typed(section.area, "AREAUNIT"),
        "PrincipalAngle": units.typed(section.principal_angle, "PLANEANGLEUNIT"),
        "GreatestInertia": units.typed(section.inertias[0], "MOMENTOFINERTIAUNIT"),
        "LeastInertia": units.typed(section.inertias[1], "MOMENTOFINERTIAUNIT"),
        "TorsionConstant": units.typed(section.torsion_constant, "MOMENTOFINERTIAUNIT"),
        "WarpingConstant": units.typed(section.warping_constant, "WARPINGCONSTANTUNIT"),
    }


def _list(values: Iterable[str | None]) -> str | None:
    text = listed(filter(None, values))
    return None if text == "$" else text
