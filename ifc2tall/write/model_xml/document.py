"""The XML model's text, with remarks that tell an engineer what can be edited."""

from collections.abc import Iterable, Iterator, Mapping

from ifc2tall.common.notes import Fate, Notes
from ifc2tall.model.building import Building
from ifc2tall.model.xml_settings import building_guids
from ifc2tall.write.model_xml.loads import loading_lines
from ifc2tall.write.model_xml.parts import PartWriter
from ifc2tall.write.model_xml.spelling import Attributes, escaped, lengths, tag, words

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
    """`with_frames` writes which bars form each frame, for frames that would not be found again from the beams."""
    parts = PartWriter(building, with_frames)
    chapters: list[tuple[str, Iterable[str]]] = [
        ("Settings. A job's keys overrule them.", _settings(settings)),
        (
            "Materials and sections. A rectangle's properties follow from its sides; its inertia_y_factor allows for a"
            "\n       flange of slab. A <section> is stiff by its stated properties, whatever its outline.",
            parts.properties(),
        ),
        ("Rigid floors. Their outlines are what the wind sees.", parts.floors()),
        ("Joints. One that no member reaches is left out, with its support.", parts.joints()),
        ("Supports, rigid in each direction that is not stated.", parts.supports()),
        (
            "Bars. Each weighs its section times its length times its weight_factor. An offset is a rigid arm.",
            parts.bars(),
        ),
        ("Wall panels. Those that share corners, and are not in one plane, form a core.", parts.panels()),
        ("Slabs. They weigh and take floor loads; their stiffness is in the flanges and slab strips.", parts.slabs()),
        ("Dead weights.", parts.weights()),
        ("Loads. A job that defines cases replaces them.", loading_lines(building, parts.floor_ids)),
        ("How the model was made. Delete a warning once you have settled it.", _record(building, applied, notes)),
    ]
    lines = []
    for remark, chapter in chapters:
        if found := list(chapter):
            lines += ["", f"<!-- {remark} -->", *found]
    root = tag(
        "building", {"version": "1", "origin": lengths(*building.origin) if any(building.origin) else None}, lines
    )
    return "\n".join([_PREFACE, *(line.rstrip(" ") for line in root), ""]).encode()


def _settings(settings: Mapping[str, Mapping[str, object]]) -> Iterator[str]:
    for name, values in settings.items():
        if values:
            yield from tag(name, {key: str(value).lower() for key, value in values.items()})


def _record(building: Building, applied: Mapping[str, str], notes: Notes) -> list[str]:
    def entries() -> Iterator[str]:
        for warning in notes.warnings:
            attributes = {"code": warning.code, "doubt": "true" * warning.doubt, "guids": words(warning.elements)}
            yield f"{tag('warning', dict(attributes))[0][:-2]}>{escaped(warning.message)}</warning>"
        yield from (f"<assumption>{escaped(text)}</assumption>" for text in notes.assumptions)
        for key, value in applied.items():
            yield from tag("applied", {"key": key, "value": value or " "})
        present = building_guids(building)
        for element in building.elements:
            is_merged = element.fate is not Fate.IGNORED and element.guid not in present
            names: Attributes = {"guid": element.guid or " ", "class": element.ifc_class, "name": element.name}
            fate: Attributes = {"fate": element.fate.value, "reason": element.reason, "merged": "true" * is_merged}
            yield from tag("element", names | fate)

    return tag("idealization", {"file": building.name}, entries())
