"""What `convert` recorded of the idealization: its assumptions, its warnings and the fate of each element."""

from ifc2tall.common.notes import ElementFate, Fate, Notes
from ifc2tall.model.building import Building
from ifc2tall.model.xml_settings import building_guids
from ifc2tall.read.model_xml.node import Node


def repeat_notes(root: Node, notes: Notes) -> None:
    """They still hold unless the engineer has settled them, and only the engineer knows that."""
    if (record := root.only("idealization")) is None:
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


def read_elements(root: Node, building: Building) -> tuple[ElementFate, ...]:
    """An element whose parts have all been deleted from the model is no longer structure or load."""
    record, present, fates = root.only("idealization"), building_guids(building), []
    for node in record.children("element") if record else ():
        fate, reason = Fate(node.word("fate")), node.text("reason") or None
        if fate is not Fate.IGNORED and node.word("guid") not in present and not node.flag("merged"):
            fate, reason = Fate.IGNORED, "deleted from the XML model"
        elif fate is not Fate.STRUCTURE:
            reason = reason or "the XML model says so"
        fates.append(ElementFate(node.text("guid"), node.text("class"), node.text("name"), fate, reason))
    return tuple(fates)
