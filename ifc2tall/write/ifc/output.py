"""Add the results to an IFC file: to its text, which is quick, or to the file that is open in IfcOpenShell."""

import hashlib
import re

import ifcopenshell.guid

from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.source.ifc_file import MARK, IfcSource
from ifc2tall.write.ifc import step
from ifc2tall.write.ifc.creation import create_entities
from ifc2tall.write.ifc.design import DESIGN_SET
from ifc2tall.write.ifc.earlier import find_earlier_results, remove_entities
from ifc2tall.write.ifc.header import description_with_view, restate_description
from ifc2tall.write.ifc.host import HostFile, reference
from ifc2tall.write.ifc.model import write_model
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.units import FileUnits, add_missing_units, ambiguous_units
from ifc2tall.write.members import MemberArrays, member_arrays

_CHARACTERS_PER_CHUNK = 1 << 18
_UNSET_LAST_ATTRIBUTE = re.compile(r"\$(?=\s*\)\s*;$)")


def results_ifc(analysis: Analysis, source: IfcSource, full: bool = False) -> bytes:
    """Return the IFC results file in one piece. See `results_ifc_chunks`."""
    return b"".join(results_ifc_chunks(analysis, source, full))


def results_ifc_chunks(
    analysis: Analysis, source: IfcSource, full: bool = False, members: MemberArrays | None = None
) -> list[bytes]:
    """Return the source's text with the analysis model added, in place of any that an earlier run wrote.

    Args:
        analysis: The building with its loads, and its results if it was solved.
        source: The input file, which is not changed.
        full: Give every combination its joint displacements and member forces, and not only that which sways most.
        members: The analysis's `member_arrays`, if the caller has them already.
    """
    text, removed = _without_earlier_results(source.text or source.file.to_string(), source)
    host = HostFile(source.file, removed)
    first_id = _highest_number(text, source, removed) + 1
    records = Records(source.file.schema, first_id, _guid_prefix(analysis, text))
    units = FileUnits(source.units, ambiguous_units(host, source.units))
    new_units = _add_units(host, units, records)
    restatements = [restate_description(source.file, text), _restate_units(new_units, host, text)]
    write_model(analysis, members or member_arrays(analysis.arrays), host, records, units, full)
    end_of_data = step.end_of_data(text)
    chunks = []
    position = 0
    for start, stop, statement in restatements:
        if statement:
            chunks += [*_encode_in_chunks(text, position, start), statement.encode()]
            position = stop
    chunks += _encode_in_chunks(text, position, end_of_data)
    return [*chunks, *records.chunks(), text[end_of_data:].encode()]


def add_results(analysis: Analysis, source: IfcSource, full: bool = False) -> None:
    """Add the analysis model to `source.file`, in place of any that an earlier run wrote.

    It takes an IfcSource, not a bare file, because the sizes of the file's units are the reader's to work out.
    """
    file = source.file
    text, removed = _without_earlier_results(file.to_string(), source)
    host = HostFile(file, removed)
    records = Records(file.schema, file.get_max_id() + 1, _guid_prefix(analysis, text))
    units = FileUnits(source.units, ambiguous_units(host, source.units))
    new_units = _add_units(host, units, records)
    write_model(analysis, member_arrays(analysis.arrays), host, records, units, full)
    # From the last to the first, so that no long list has to be rewritten for each entity that it loses.
    for number in sorted(removed, reverse=True):
        file.remove(file.by_id(number))
    create_entities(records, file)
    file.header.file_description.description = description_with_view(file)

    unit_entities = [file.by_id(int(unit.removeprefix("#"))) for unit in new_units]
    if not unit_entities:
        return
    if host.unit_assignment is None:
        host.project.UnitsInContext = unit_entities[0]
    else:
        host.unit_assignment.Units = [*(host.unit_assignment.Units or ()), *unit_entities]


def _without_earlier_results(text: str, source: IfcSource) -> tuple[str, set[int]]:
    """Return the text without the results of an earlier run, and the entity numbers of those."""
    if f"'{MARK}" not in text and DESIGN_SET not in text:
        return text, set()
    statements = step.split_statements(text)
    removed = find_earlier_results(statements, source.file.schema_identifier)
    return "".join(remove_entities(statements, removed)), removed


def _add_units(host: HostFile, units: FileUnits, records: Records) -> list[str]:
    """Add the units that the file lacks. Return their references, or that of a new assignment if the file has none.

    New units come first and become part of the input: a later run finds them declared, and leaves them.
    """
    if host.unit_assignment is not None:
        return add_missing_units(host, units, records)
    if host.project is not None:
        new_units = add_missing_units(host, units, records)
        return [records.add("IFCUNITASSIGNMENT", step.aggregate(new_units))]
    return []


def _restate_units(new_units: list[str], host: HostFile, text: str) -> tuple[int, int, str]:
    """Return the start, the end and the new text of the statement that is to declare what `_add_units` added."""
    if not new_units:
        return 0, 0, ""
    assignment = host.unit_assignment
    if assignment is None:
        statement = step.find_statement(text, host.project.id())
        new_text = _UNSET_LAST_ATTRIBUTE.sub(new_units[0], statement[0])  # the project's UnitsInContext
    else:
        statement = step.find_statement(text, assignment.id())
        old_units = [reference(unit) for unit in assignment.Units or ()]
        new_text = f"\n{reference(assignment)}=IFCUNITASSIGNMENT({step.aggregate(old_units + new_units)});"
    return statement.start(), statement.end(), new_text


def _highest_number(text: str, source: IfcSource, removed: set[int]) -> int:
    """Return the highest number of an entity that stays, from the reader's index if there is one."""
    if source.statements is None:
        return step.highest_number(text, source.file.get_max_id())
    return next(int(number) for number in source.statements.numbers[::-1] if number not in removed)


def _encode_in_chunks(text: str, start: int, end: int) -> list[bytes]:
    """Encode `text[start:end]` in chunks, without a copy of it all."""
    chunks = []
    for chunk_start in range(start, end, _CHARACTERS_PER_CHUNK):
        chunk_end = min(chunk_start + _CHARACTERS_PER_CHUNK, end)
        chunks.append(text[chunk_start:chunk_end].encode())
    return chunks


def _guid_prefix(analysis: Analysis, text: str) -> str:
    """Return the first 15 characters of the new GlobalIds: the same for the same results, and nowhere in the input."""
    element_guids = " ".join(element.guid for element in analysis.building.elements)
    digest = hashlib.sha256(element_guids.encode(errors="replace"))
    for combination in analysis.combinations:
        digest.update(combination.first_order.reactions.tobytes())
    while True:
        prefix = ifcopenshell.guid.compress(digest.hexdigest()[:32])[:15]
        if prefix not in text:
            return str(prefix)
        digest.update(b".")
