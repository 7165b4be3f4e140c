"""Write the IfcStructuralAnalysisModel: its structure, loads and results in turn, then the model that holds them."""

from collections.abc import Iterable

from ifc2tall.model.building import Envelope
from ifc2tall.model.results.analysis import Analysis, Combination, Response
from ifc2tall.model.results.checks import Check
from ifc2tall.model.results.spectrum import superpose
from ifc2tall.model.results.verdict import verdict_text
from ifc2tall.write.ifc.design import write_design
from ifc2tall.write.ifc.host import HostFile
from ifc2tall.write.ifc.links import link_to_elements, link_to_project
from ifc2tall.write.ifc.loads import LoadWriter
from ifc2tall.write.ifc.parts import describe_parts
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.responses import ResponseWriter, combination_of_largest_sway
from ifc2tall.write.ifc.sections import write_sections
from ifc2tall.write.ifc.step import aggregate, real, reals, typed_label, typed_text
from ifc2tall.write.ifc.structure import StructureWriter
from ifc2tall.write.ifc.texts import set_of
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.members import MemberArrays
from ifc2tall.write.rounding import round_or_none

VERSION = 1

_DESCRIPTION = "Written by ifc2tall, which replaces this model when it is run on this file."


def write_model(
    analysis: Analysis, members: MemberArrays, host: HostFile, records: Records, units: FileUnits, full: bool
) -> None:
    """Add the whole analysis model to `records`, linked to the host's project and its physical elements."""
    building = analysis.building
    if records.ifc2x3:
        records.owner_history = _add_owner_history(records)
    topology = TopologyWriter(records, host.context, building, units["LENGTHUNIT"])

    items = StructureWriter(analysis, members, records, topology, units).write()
    write_sections(members, items, records, topology, units)
    link_to_elements(building, items, host, records)
    describe_parts(analysis, items, records, topology, units)

    loads = LoadWriter(analysis.arrays, items, records, topology, units)
    responses = ResponseWriter(analysis, items, records, topology, units)
    load_groups, result_groups = _write_loads_and_results(analysis, loads, responses, records, full)

    attributes = f".LOADING_3D.,$,{aggregate(load_groups)},{aggregate(result_groups)}"
    if not records.ifc2x3:
        attributes += f",{topology.world_placement()}"
    model = records.add_marked("IFCSTRUCTURALANALYSISMODEL", f"results/{VERSION}", attributes, "ifc2tall", _DESCRIPTION)
    records.assign_to_group(model, set_of(items.all_references()))
    link_to_project(model, host, records)
    records.add_property_set([model], "ifc2tall_Analysis", _summary_properties(analysis, units))
    if building.envelope is not None:
        records.add_property_set([model], "ifc2tall_Envelope", _envelope_properties(building.envelope, topology, units))
    write_design(analysis, host, records, units)


def _add_owner_history(records: Records) -> str:
    """Add the IfcOwnerHistory that IFC2X3 demands. Its date is zero, so that the same input gives the same bytes."""
    person = records.add("IFCPERSON", "$,'ifc2tall',$,$,$,$,$,$")
    organization = records.add("IFCORGANIZATION", "$,'ifc2tall',$,$,$")
    user = records.add("IFCPERSONANDORGANIZATION", f"{person},{organization},$")
    application = records.add("IFCAPPLICATION", f"{organization},'{VERSION}','ifc2tall results','ifc2tall-results'")
    return records.add("IFCOWNERHISTORY", f"{user},{application},$,.ADDED.,$,$,$,0")


def _write_loads_and_results(
    analysis: Analysis, loads: LoadWriter, responses: ResponseWriter, records: Records, full: bool
) -> tuple[list[str], list[str]]:
    """Write the load cases, the combinations and their results.

    Returns:
        The outermost load groups, which are the combinations and any case that is in none, and the result groups.
    """
    spectrum_cases = {spectrum.case for spectrum in analysis.spectra}
    case_groups = {}
    for case in analysis.cases:
        case_groups[case.name] = loads.write_case(case, is_spectrum=case.name in spectrum_cases)

    load_groups = []
    result_groups = []
    combined_cases: set[str] = set()
    for name, factors in analysis.unsolved.items():
        load_groups.append(loads.write_combination(name, factors, case_groups, "Not solved"))
        combined_cases.update(factors)

    swaying_most = combination_of_largest_sway(analysis.combinations, analysis.building)
    for combination in analysis.combinations:
        # A load group admits one result group, so each response has its own copy of the combination.
        copies = []
        for description, response in _responses_by_description(combination).items():
            load_group = loads.write_combination(combination.name, combination.factors, case_groups, description)
            result_group = responses.write_group(
                response,
                combination.name,
                load_group,
                second_order=response is combination.second_order,
                detailed=full or combination is swaying_most,
            )
            copies.append(load_group)
            result_groups.append(result_group)
        records.add_property_set(copies, "ifc2tall_Stability", _stability_properties(combination))
        load_groups += copies
        combined_cases.update(combination.factors)

    load_groups += [group for name, group in case_groups.items() if name not in combined_cases]
    return load_groups, result_groups


def _responses_by_description(combination: Combination) -> dict[str, Response]:
    """Return a combination's response in each order, or with a response spectrum, for each sign of that."""
    first_order = combination.first_order
    if combination.spectral:
        return {
            "First order, plus the spectrum": superpose([(1.0, first_order), (1.0, combination.spectral)]),
            "First order, minus the spectrum": superpose([(1.0, first_order), (-1.0, combination.spectral)]),
        }
    responses = {"First order": first_order}
    if combination.second_order:
        responses["Second order"] = combination.second_order
    return responses


def _stability_properties(combination: Combination) -> dict[str, str | None]:
    """Return a combination's critical load factor, γz and limit state, as typed values."""
    return {
        "CriticalLoadFactor": _typed_real(combination.critical_load_factor),
        "GammaZ": _typed_real(combination.gamma_z),
        "LimitState": typed_label(combination.limit_state) if combination.limit_state else None,
    }


def _summary_properties(analysis: Analysis, units: FileUnits) -> dict[str, str | None]:
    """Return the periods, doubts, verdict and checks, as typed values."""
    doubts = [warning.message for warning in analysis.warnings if warning.doubt]
    return {
        "FormatVersion": f"IFCINTEGER({VERSION})",
        "Periods": _list_value(units.measure(mode.period, "TIMEUNIT") for mode in analysis.modes),
        "Doubts": _list_value(typed_text(doubt) for doubt in doubts),
        "Verdict": typed_text(verdict_text(analysis)) if analysis.checks else None,
        "PlaceholderLoads": "IFCBOOLEAN(.T.)" if analysis.placeholders else "IFCBOOLEAN(.F.)",
        "Checks": _list_value(typed_text(_describe_check(check)) for check in analysis.checks),
    }


def _envelope_properties(envelope: Envelope, topology: TopologyWriter, units: FileUnits) -> dict[str, str | None]:
    """Return the ground level, and the x, y and z of the corners of each block that takes wind, as typed values."""
    corners = [corner for block in envelope.blocks for corner in block]
    coordinates = reals(topology.coordinates(corners).ravel()).decode().split(",") if corners else []
    return {
        "GroundLevel": None if envelope.ground_level is None else units.measure(envelope.ground_level, "LENGTHUNIT"),
        "BlockCount": f"IFCINTEGER({len(envelope.blocks)})",
        "CornerCounts": _list_value(f"IFCINTEGER({len(block)})" for block in envelope.blocks),
        "Corners": _list_value(f"IFCLENGTHMEASURE({coordinate})" for coordinate in coordinates),
    }


def _describe_check(check: Check) -> str:
    """Return a check in one line: its value against its limit, where that is, and the result."""
    if not check.passed:
        result = "fails"
    elif check.exceeded:
        result = "noted"
    else:
        result = "passes"
    where = ", ".join(filter(None, (check.combination, check.storey)))
    figures = f"{check.format_value(check.value)} against {check.format_value(check.limit)}"
    return f"{check.title}: {figures} ({check.clause}; {where}): {result}"


def _typed_real(value: float | None) -> str | None:
    """Return a property's value of the type IfcReal, or None if the number is missing or infinite."""
    value = round_or_none(value)
    return None if value is None else f"IFCREAL({real(value)})"


def _list_value(values: Iterable[str | None]) -> str | None:
    """Return the typed values that are set as one list, or None if there are none."""
    text = aggregate(filter(None, values))
    return None if text == "$" else text
