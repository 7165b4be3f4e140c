"""Slabs and dead weights, which load the structure and do not stiffen it."""

from ifc2tall.common import units
from ifc2tall.model.building import DeadWeight, Slab
from ifc2tall.read.model_xml.draft import Draft, DraftMember
from ifc2tall.read.model_xml.node import NOT_NEGATIVE, SIZE, Node
from ifc2tall.read.model_xml.regions import read_region


def add_slab(draft: Draft, node: Node, level: float, floor: str | None, storey: int | None = None) -> None:
    if ("outline" in node) == ("through" in node):
        raise node.fault('give its corners, either as outline="0 0; 10 0; 10 15 m" or as points in through="A1 B1 B2"')
    points = draft.grid.listed(node, "through", 3) if "through" in node else []
    outline = read_region(node, [draft.grid.place(point, storey or 0) for point in points])
    thickness, material = node.size("thickness", units.LENGTH, (0.0, SIZE[1])), draft.properties.material(node)
    pressure = thickness * material.unit_weight + node.size("added_weight", units.PRESSURE)
    if pressure < -1e-6:
        raise node.fault("it takes away more than the slab weighs; check it and the thickness", "added_weight")
    if "id" in node:
        draft.members[node.word("id")].append(DraftMember(storey, slabs=(len(draft.slabs),)))
    weight = max(pressure, 0.0) * outline.area
    draft.slabs.append((Slab(outline, level, thickness, material, weight, None, tuple(node.words("guids"))), floor))


def add_weight(draft: Draft, node: Node, level: float, floor: str | None) -> None:
    ends = node.xy("from"), node.xy("to" if "to" in node else "from")
    total = node.size("total", units.FORCE, NOT_NEGATIVE)
    draft.weights.append((DeadWeight(*ends, level, total, None, tuple(node.words("guids"))), floor))
