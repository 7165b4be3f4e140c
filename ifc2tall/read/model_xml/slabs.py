"""Adds slabs and dead weights, which load the structure and do not stiffen it."""

from ifc2tall.common import units
from ifc2tall.model.building import DeadWeight, Slab
from ifc2tall.read.model_xml.draft import Draft, DraftMember
from ifc2tall.read.model_xml.node import NOT_NEGATIVE, SIZE_RANGE_M, XmlNode
from ifc2tall.read.model_xml.regions import read_region

_THICKNESS_RANGE_M = (0.0, SIZE_RANGE_M[1])


def add_slab(draft: Draft, node: XmlNode, elevation: float, floor: str | None, storey: int | None = None) -> None:
    """Add a <slab> at an elevation (m). `storey` is given for the slab of a plan."""
    if ("outline" in node) == ("through" in node):
        raise node.error('give its corners, either as outline="0 0; 10 0; 10 15 m" or as points in through="A1 B1 B2"')
    points = draft.grid.named_points(node, "through", minimum=3) if "through" in node else []
    corners = [draft.grid.position(point, storey or 0) for point in points]
    outline = read_region(node, corners)
    thickness = node.quantity("thickness", units.LENGTH, _THICKNESS_RANGE_M)
    material = draft.properties.material(node)
    weight_per_area = thickness * material.unit_weight + node.quantity("added_weight", units.PRESSURE)
    if weight_per_area < -1e-6:
        raise node.error("it takes away more than the slab weighs; check it and the thickness", "added_weight")
    if "id" in node:
        index = len(draft.slabs)
        draft.members[node.word("id")].append(DraftMember(storey, slabs=(index,)))
    slab = Slab(
        outline=outline,
        elevation=elevation,
        thickness=thickness,
        material=material,
        weight=max(weight_per_area, 0.0) * outline.area,
        floor=None,  # set once the floors are numbered
        guids=tuple(node.words("guids")),
    )
    draft.slabs.append((slab, floor))


def add_weight(draft: Draft, node: XmlNode, elevation: float, floor: str | None) -> None:
    """Add a <weight> at an elevation (m), at a point or along a line."""
    start = node.xy("from")
    weight = DeadWeight(
        start=start,
        end=node.xy("to") if "to" in node else start,
        elevation=elevation,
        weight=node.quantity("total", units.FORCE, NOT_NEGATIVE),
        floor=None,  # set once the floors are numbered
        guids=tuple(node.words("guids")),
    )
    draft.weights.append((weight, floor))
