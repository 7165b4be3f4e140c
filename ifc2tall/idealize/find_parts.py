"""Turn the elements of a physical model into whole parts, each there once, and find their contacts."""

from ifc2tall.idealize.classify.bearing_members import demote_trim
from ifc2tall.idealize.classify.elements import classify_elements
from ifc2tall.idealize.contact_graph import ContactGraph, Solid
from ifc2tall.idealize.materials.properties import Materials
from ifc2tall.idealize.parts import Context, Parts
from ifc2tall.idealize.repair.built_up import convert_planks, weld_plates
from ifc2tall.idealize.repair.casing_weights import deduct_encased_columns
from ifc2tall.idealize.repair.composite import make_composite_columns
from ifc2tall.idealize.repair.duplicates import drop_duplicates
from ifc2tall.idealize.repair.merge_pieces import merge_pieces
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M
from ifc2tall.model.source.physical import Element, PhysicalModel


def find_parts(model: PhysicalModel, context: Context) -> tuple[Parts, ContactGraph, set[Element]]:
    """Return the parts, their contact graph, and the elements that the job declares to be structure.

    The graph is built on the solids as they are. Each repair then tells it which parts stand for which solids.
    """
    materials = Materials(context.job, context.notes)
    parts, included = classify_elements(model.elements, materials, context)
    solids: list[Solid] = [*parts.frame_members, *parts.walls, *parts.slabs, *parts.footings]
    graph = ContactGraph(solids, context.snap, LEVEL_TOLERANCE_M)

    weld_plates(parts, graph, context)
    convert_planks(parts, graph, context)
    demote_trim(parts, graph, included)
    make_composite_columns(parts, graph, materials, context)
    drop_duplicates(parts, graph, materials, included, context)
    merge_pieces(parts, graph, context)
    deduct_encased_columns(parts)
    return parts, graph, included
