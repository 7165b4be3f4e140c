"""Reads <idealization>, where `ifc2tall convert` records its assumptions, its warnings and each IFC element's fate."""

from ifc2tall.common.notes import ElementFate, Fate, Notes
from ifc2tall.model.building import Building
from ifc2tall.model.xml_settings import building_guids
from ifc2tall.read.model_xml.node import XmlNode


def repeat_notes(root: XmlNode, notes: Notes) -> None:
    """Add the recorded assumptions and warnings to the notes. They hold until the engineer deletes them."""
    record = root.single_child("idealization")
    if record is None:
        return
    notes.assume(
        f"The XML model was idealized from {record.text('file')}, and may have been edited since. The assumptions and "
        "warnings of that step are repeated until they are deleted from its <idealization>; the job keys that they "
        "name act when the IFC file is converted."
    )
    for node in record.children("assumption", "warning"):
        text = " ".join((node.element.text or "").split())
        if node.tag == "warning":
            notes.warn(node.word("code"), text, node.words("guids"), doubt=node.flag("doubt"))
        elif text:
            notes.assume(text)


def read_element_fates(root: XmlNode, building: Building) -> tuple[ElementFate, ...]:
    """Return what became of each IFC element. One whose parts have all been deleted from the model is now ignored."""
    record = root.single_child("idealization")
    if record is None:
        return ()
    present_guids = building_guids(building)
    fates = []
    for node in record.children("element"):
        fate = Fate(node.word("fate"))
        reason = node.text("reason") or None
        is_present = node.word("guid") in present_guids or node.flag("merged")
        if fate is not Fate.IGNORED and not is_present:
            fate = Fate.IGNORED
            reason = "deleted from the XML model"
        elif fate is not Fate.STRUCTURE:
            reason = reason or "the XML model says so"
        fates.append(ElementFate(node.text("guid"), node.text("class"), node.text("name"), fate, reason))
    return tuple(fates)
