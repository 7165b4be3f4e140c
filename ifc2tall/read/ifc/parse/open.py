"""Opens an IFC model that is saved as STEP text or ifcXML, zipped or not, or that is open already."""

from collections.abc import Callable
from pathlib import Path

import ifcopenshell

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.read.files import check_size, detect_format, read_file, unzip_model
from ifc2tall.read.ifc.parse.damage import assess_flaws
from ifc2tall.read.ifc.parse.step_parse import ParsedStep, find_overlong_points, parse_step
from ifc2tall.read.ifc.parse.step_repair import header_schema, nearest_schemas, repair_step_text, replace_schema
from ifc2tall.read.ifc.parse.units import declared_units


def open_ifc(source: Path | bytes | ifcopenshell.file, name: str | None, notes: Notes) -> IfcSource:
    """Open an IFC model and check it for damage. The format is detected from the content.

    Args:
        source: A path, the bytes of a file, or a file that IfcOpenShell has opened.
        name: What messages call the model. For a path, the default is the file's name.
        notes: Receives the assumptions and warnings.

    Returns:
        The open file, with its text and its units.

    Raises:
        InputError: If the input cannot be read, is not IFC, or is damaged in a way that affects the structure.
    """
    if isinstance(source, ifcopenshell.file):
        name = name or "the model"
        assess_flaws(find_overlong_points(source), source, None, name, notes)
        return IfcSource(name=name, text=None, file=source, units=declared_units(source, name, notes))

    if isinstance(source, Path):
        name = name or source.name or str(source)
        data = read_file(source, name)
    else:
        name = name or "the input"
        data = source
    check_size(len(data), name)
    if detect_format(data) == "zip":
        data = unzip_model(data, name)

    file_format = detect_format(data)
    if file_format == "step":
        parsed = parse_step_bytes(data, name, notes)
        return make_source(parsed, parsed.text, name, notes)
    if file_format == "ifcxml":
        parsed = _parse_ifcxml_bytes(data, name, notes)
        return make_source(parsed, None, name, notes)
    raise InputError(_not_ifc_message(file_format, name))


def parse_step_bytes(data: bytes, name: str, notes: Notes) -> ParsedStep:
    """Decode, repair and parse a STEP file."""
    text = repair_step_text(data, name, notes)
    schema = header_schema(text, name)
    return _parse_in_best_schema(schema, lambda candidate: replace_schema(text, candidate), name, notes)


def _parse_ifcxml_bytes(data: bytes, name: str, notes: Notes) -> ParsedStep:
    """Convert an ifcXML file to STEP text, and parse that."""
    from ifc2tall.read.ifc.parse.ifcxml import convert_to_step, parse_xml, stated_schema

    root = parse_xml(data, name)
    schema = stated_schema(root)
    return _parse_in_best_schema(schema, lambda candidate: convert_to_step(root, candidate, name), name, notes)


def make_source(parsed: ParsedStep, user_text: str | None, name: str, notes: Notes) -> IfcSource:
    """Assess the flaws of a parsed file and read its units.

    `user_text` is the text whose line numbers are those of the user's file, or None if there is no such text.
    """
    assess_flaws(parsed.flaws, parsed.file, user_text, name, notes)
    units = declared_units(parsed.file, name, notes)
    return IfcSource(name=name, text=parsed.text, file=parsed.file, units=units, statements=parsed.statements)


def _parse_in_best_schema(stated: str, text_for_schema: Callable[[str], str], name: str, notes: Notes) -> ParsedStep:
    """Parse a model in its stated schema, or if IfcOpenShell lacks that, in the neighbouring one that fits best."""
    trials = []
    for schema in nearest_schemas(stated, name):
        parsed = parse_step(text_for_schema(schema), name)
        trials.append((parsed, schema))
        if not parsed.complaints:
            break
    parsed, schema = min(trials, key=lambda trial: trial[0].complaints)
    if schema != stated:
        notes.assume(f"The file's schema is {stated}; it is read as {schema}.")
    return parsed


def _not_ifc_message(file_format: str, name: str) -> str:
    """Return the error message for a file whose format, as `detect_format` gives it, is not IFC."""
    if file_format == "empty":
        return f"{name} is empty. Export the model again."
    reason = "it does not begin with ISO-10303-21"
    if file_format.startswith("xml:"):
        reason = f"it is XML with the root element <{file_format[4:60]}>, which is not ifcXML (ISO 10303-28)"
        reason += " or an ifc2tall XML model, whose root is <building> in lower case"
    return f"{name} is not an IFC file: {reason}. Export the model as IFC (.ifc, .ifczip or .ifcxml)."
