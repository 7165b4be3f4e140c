"""Turn the elements of a physical model into whole parts, each there once, and find their contacts."""

from ifc2tall.idealize.classify.elements import classify_elements
from ifc2tall.idealize.contact_graph import ContactGraph, Solid
from ifc2tall.idealize.parts import Context, Parts
from ifc2tall.idealize.repair.built_up import convert_planks, weld_plates
from ifc2tall.idealize.repair.duplicates import drop_duplicates
from ifc2tall.idealize.repair.merge_pieces import merge_pieces
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.source.physical import Element, PhysicalModel


def find_parts(model: PhysicalModel, context: Context) -> tuple[Parts, ContactGraph, set[Element]]:
    """Return the parts, their contact graph, and the elements that the job declares to be structure."""
    parts, included = classify_elements(model.elements, context)
    weld_plates(parts, context)
    convert_planks(parts, context)
    drop_duplicates(parts, context)
    merge_pieces(parts, context)
    solids: list[Solid] = [*parts.frame_members, *parts.walls, *parts.slabs, *parts.footings]
    return parts, ContactGraph(solids, context.snap, LEVEL_TOLERANCE_M), included
