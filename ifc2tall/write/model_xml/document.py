"""Assemble the XML model's text, with comments that tell an engineer what can be edited."""

from collections.abc import Iterable, Iterator, Mapping

from ifc2tall.common.notes import Fate, Notes
from ifc2tall.model.building import Building
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.model.xml_settings import building_guids
from ifc2tall.write.model_xml.loads import loading_lines
from ifc2tall.write.model_xml.parts import PartWriter
from ifc2tall.write.model_xml.syntax import element, lengths, name_list, text_element

_PREFACE = """<?xml version="1.0" encoding="UTF-8"?>
<!-- An ifc2tall model. Edit it, then give it to `ifc2tall run` with the job that it was converted with.
     x and y are measured from the origin. Cores, frames, weights and slab loads are worked out again on each run.
     To find a member, search for its GlobalId. `ifc2tall schema model` describes every element. -->"""


def model_xml(
    building: Building,
    settings: Mapping[str, Mapping[str, object]],
    applied: Mapping[str, str],
    notes: Notes,
    with_frames: bool,
) -> bytes:
    """Return a building as an XML model, in UTF-8.

    Args:
        building: The idealized building.
        settings: The job's keys that the model is to state, by the name of their element.
        applied: The job's keys that are already built into the model, with their values.
        notes: The warnings and assumptions of the idealization, which the model keeps.
        with_frames: Write which bars form each frame, for frames that would not be found again from the beams.
    """
    parts = PartWriter(building_arrays(building), with_frames)
    chapters: list[tuple[str, Iterable[str]]] = [
        ("Settings. A job's keys overrule them.", _settings_lines(settings)),
        (
            "Materials and sections. A rectangle's properties follow from its sides; its inertia_y_factor allows for a"
            "\n       flange of slab. A <section> is stiff by its stated properties, whatever its outline.",
            parts.properties(),
        ),
        ("Rigid floors. The wind sees their outlines, and the envelope.", parts.floors()),
        ("Joints. One that no member reaches is left out, with its support.", parts.joints()),
        ("Supports, rigid in each direction that is not stated.", parts.supports()),
        (
            "Bars. Each weighs its section times its length times its weight_factor. An offset is a rigid arm.",
            parts.bars(),
        ),
        ("Wall panels. Those that share corners, and are not in one plane, form a core.", parts.panels()),
        ("Slabs. They weigh and take floor loads; their stiffness is in the flanges and slab strips.", parts.slabs()),
        ("Dead weights.", parts.weights()),
        ("Foundations. They have no stiffness and no weight.", parts.foundations()),
        (
            "The ground, and what takes wind beyond the floors' outlines. Move or delete a block with its storey.",
            parts.envelope(),
        ),
        ("Loads. A job that defines cases replaces them.", loading_lines(building, parts.floor_ids)),
        (
            "How the model was made. Delete a warning once you have settled it.",
            element("idealization", {"file": building.name}, _idealization_lines(building, applied, notes)),
        ),
    ]
    body = []
    for comment, chapter in chapters:
        if chapter_lines := list(chapter):
            body += ["", f"<!-- {comment} -->", *chapter_lines]
    origin = lengths(*building.origin) if any(building.origin) else None
    root = element("building", {"version": "1", "origin": origin}, body)
    lines = [line.rstrip(" ") for line in root]  # an empty line was indented too
    return "\n".join([_PREFACE, *lines, ""]).encode()


def _settings_lines(settings: Mapping[str, Mapping[str, object]]) -> Iterator[str]:
    """Yield an element for each table of settings that is not empty."""
    for name, values in settings.items():
        if values:
            yield from element(name, {key: str(value).lower() for key, value in values.items()})


def _idealization_lines(building: Building, applied: Mapping[str, str], notes: Notes) -> Iterator[str]:
    """Yield the record of how the model was made: warnings, assumptions, applied keys, and each element's fate."""
    for warning in notes.warnings:
        doubt = "true" if warning.doubt else None
        attributes = {"code": warning.code, "doubt": doubt, "guids": name_list(warning.elements)}
        yield text_element("warning", attributes, warning.message)
    for assumption in notes.assumptions:
        yield text_element("assumption", {}, assumption)
    for key, value in applied.items():
        yield from element("applied", {"key": key, "value": value or " "})  # an empty attribute would be left out

    guids_on_parts = building_guids(building)
    for source in building.elements:
        is_merged = source.fate is not Fate.IGNORED and source.guid not in guids_on_parts
        attributes = {
            "guid": source.guid or " ",
            "class": source.ifc_class,
            "name": source.name,
            "fate": source.fate.value,
            "reason": source.reason,
            "merged": "true" if is_merged else None,
        }
        yield from element("element", attributes)
