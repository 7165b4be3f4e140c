"""Opens an IFC model in any of the forms in which it is saved."""

from collections.abc import Callable
from pathlib import Path

import ifcopenshell

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.read.files import check_size, read_file, sniff, unzipped
from ifc2tall.read.ifc.parse.damage import judge
from ifc2tall.read.ifc.parse.step_parse import Parsed, overlong_points, parse
from ifc2tall.read.ifc.parse.step_repair import nearest_schemas, schema_of, step_text, with_schema
from ifc2tall.read.ifc.parse.units import declared_units


def open_ifc(source: Path | bytes | ifcopenshell.file, name: str | None, notes: Notes) -> IfcSource:
    """The format is told by the content. `name` is for messages; a path gives its own by default."""
    if isinstance(source, ifcopenshell.file):
        name = name or "the model"
        judge(overlong_points(source), source, None, name, notes)
        return IfcSource(name, None, source, declared_units(source, name, notes))
    name = name or (source.name or str(source) if isinstance(source, Path) else "the input")
    data = read_file(source, name) if isinstance(source, Path) else source
    check_size(len(data), name)
    if sniff(data) == "zip":
        data = unzipped(data, name)
    kind = sniff(data)
    if kind == "step":
        parsed = parsed_step(data, name, notes)
        return source_of(parsed, parsed.text, name, notes)
    if kind != "ifcxml":
        raise InputError(_not_ifc(kind, name))
    from ifc2tall.read.ifc.parse.ifcxml import parsed_xml, stated_schema, xml_as_step

    root = parsed_xml(data, name)
    parsed = _best_fit(stated_schema(root), lambda schema: xml_as_step(root, schema, name), name, notes)
    return source_of(parsed, None, name, notes)


def parsed_step(data: bytes, name: str, notes: Notes) -> Parsed:
    text = step_text(data, name, notes)
    return _best_fit(schema_of(text, name), lambda schema: with_schema(text, schema), name, notes)


def source_of(parsed: Parsed, lines: str | None, name: str, notes: Notes) -> IfcSource:
    """`lines` is the text in which the user can look a flaw up, if there is one."""
    judge(parsed.flaws, parsed.file, lines, name, notes)
    return IfcSource(name, parsed.text, parsed.file, declared_units(parsed.file, name, notes), parsed.statements)


def _best_fit(stated: str, text_in: Callable[[str], str], name: str, notes: Notes) -> Parsed:
    """An edition that IfcOpenShell lacks is read as the neighbour that loses least of it."""
    trials = []
    for schema in nearest_schemas(stated, name):
        trials.append((parse(text_in(schema), name), schema))
        if not trials[-1][0].complaints:
            break
    parsed, schema = min(trials, key=lambda trial: trial[0].complaints)
    if schema != stated:
        notes.assume(f"The file's schema is {stated}; it is read as {schema}.")
    return parsed


def _not_ifc(kind: str, name: str) -> str:
    if kind == "empty":
        return f"{name} is empty. Export the model again."
    what = "it does not begin with ISO-10303-21"
    if kind.startswith("xml:"):
        what = f"it is XML with the root element <{kind[4:60]}>, which is not ifcXML (ISO 10303-28)"
        what += " or an ifc2tall XML model, whose root is <building> in lower case"
    return f"{name} is not an IFC file: {what}. Export the model as IFC (.ifc, .ifczip or .ifcxml)."
