"""Adds the results to an IFC file: to its text, which is quick, or to the open file."""

import hashlib
import re

import ifcopenshell.guid

from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.source.ifc_file import MARK, IfcSource
from ifc2tall.write.ifc import step
from ifc2tall.write.ifc.creation import create
from ifc2tall.write.ifc.design import DESIGN_SET
from ifc2tall.write.ifc.earlier import earlier_results, without
from ifc2tall.write.ifc.host import Host, reference
from ifc2tall.write.ifc.model import write_model
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.units import FileUnits, missing_units

_CHUNK = 1 << 18  # characters
_UNSET_LAST = re.compile(r"\$(?=\s*\)\s*;$)")


def results_ifc(analysis: Analysis, source: IfcSource, full: bool = False) -> bytes:
    return b"".join(results_ifc_chunks(analysis, source, full))


def results_ifc_chunks(analysis: Analysis, source: IfcSource, full: bool = False) -> list[bytes]:
    """The source's text with the analysis model in place of any earlier one of ours. The source is not changed.

    With `full`, every combination has its joint displacements and member forces.
    """
    text, gone = _input_alone(source.text or source.file.to_string(), source)
    host = Host(source.file, gone)
    records = Records(source.file.schema, _highest_number(text, source, gone) + 1, _guid_prefix(analysis, text))
    units = FileUnits(source.units)
    start, stop, restated = _declaration(_add_units(host, units, records), host, text)
    write_model(analysis, host, records, units, full)
    end = step.end_of_data(text)
    given = *_encoded(text, 0, start), restated.encode(), *_encoded(text, stop, end)
    return [*given, *records.chunks(), text[end:].encode()]


def add_results(analysis: Analysis, source: IfcSource, full: bool = False) -> None:
    """Add the analysis model to `source.file`, in place of any earlier one of ours.

    It takes an IfcSource, not a bare file, because the sizes of the file's units are the reader's to work out.
    """
    file = source.file
    text, gone = _input_alone(file.to_string(), source)
    host = Host(file, gone)
    records = Records(file.schema, file.get_max_id() + 1, _guid_prefix(analysis, text))
    units = FileUnits(source.units)
    added = _add_units(host, units, records)
    write_model(analysis, host, records, units, full)
    # From the last to the first, so that no long list has to be rewritten for each entity that it loses.
    for number in sorted(gone, reverse=True):
        file.remove(file.by_id(number))
    create(records, file)
    created = [file.by_id(int(unit[1:])) for unit in added]
    if created and host.unit_assignment is not None:
        host.unit_assignment.Units = [*(host.unit_assignment.Units or ()), *created]
    elif created:
        host.project.UnitsInContext = created[0]


def _input_alone(text: str, source: IfcSource) -> tuple[str, set[int]]:
    """The text without our earlier results, and the numbers of those."""
    if f"'{MARK}" not in text and DESIGN_SET not in text:
        return text, set()
    statements = step.statements(text)
    gone = earlier_results(statements, source.file.schema_identifier)
    return "".join(without(statements, gone)), gone


def _add_units(host: Host, units: FileUnits, records: Records) -> list[str]:
    """Returns the units to add to the file's assignment, or the assignment if it has none.

    New units come first and become part of the input: a later run finds them declared, and leaves them.
    """
    if host.unit_assignment is not None:
        return missing_units(host, units, records)
    if host.project is not None:
        return [records.add("IFCUNITASSIGNMENT", step.listed(missing_units(host, units, records)))]
    return []


def _declaration(added: list[str], host: Host, text: str) -> tuple[int, int, str]:
    """Where the statement that is to declare the added units starts and ends, and its new text."""
    if not added:
        return 0, 0, ""
    if (assignment := host.unit_assignment) is None:
        project = step.statement_of(text, host.project.id())
        return *project.span(), _UNSET_LAST.sub(added[0], project[0])
    assigned = step.listed([*map(reference, assignment.Units or ()), *added])
    return *step.statement_of(text, assignment.id()).span(), f"\n{reference(assignment)}=IFCUNITASSIGNMENT({assigned});"


def _highest_number(text: str, source: IfcSource, gone: set[int]) -> int:
    if source.statements is None:
        return step.highest_number(text, source.file.get_max_id())
    return next(int(number) for number in source.statements.numbers[::-1] if number not in gone)


def _encoded(text: str, start: int, end: int) -> list[bytes]:
    return [text[first : min(first + _CHUNK, end)].encode() for first in range(start, end, _CHUNK)]


def _guid_prefix(analysis: Analysis, text: str) -> str:
    """The first 15 characters of our GlobalIds: the same for the same results, and found nowhere in the input."""
    digest = hashlib.sha256(" ".join(element.guid for element in analysis.building.elements).encode(errors="replace"))
    for combination in analysis.combinations:
        digest.update(combination.first_order.reactions.tobytes())
    while (prefix := ifcopenshell.guid.compress(digest.hexdigest()[:32])[:15]) in text:
        digest.update(b".")
    return str(prefix)
