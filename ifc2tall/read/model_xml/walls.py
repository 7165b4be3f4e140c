"""Makes wall panels, for the walls and cores of plans and for individual <panel> elements."""

import math
from dataclasses import replace

from ifc2tall.common import units
from ifc2tall.model.building import Role, WallPanel
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.node import FACTOR_RANGE, SIZE_RANGE_M, XmlNode
from ifc2tall.read.model_xml.properties import read_shear_factor

_RECTANGLE_SHEAR_FACTOR = 5 / 6
_CLEAR_SHARE_RANGE = (1e-6, 1.0)


def read_wall_template(node: XmlNode, draft: Draft) -> WallPanel:
    """Read a wall's attributes as a template for `add_panel`: it has no corners, and the volume of one square metre."""
    thickness = node.quantity("thickness", units.LENGTH, SIZE_RANGE_M)
    has_shear_deformation = node.flag("shear_deformation", True)
    return WallPanel(
        role=Role.WALL,
        bottom=(0, 0),
        top=(0, 0),
        thickness=thickness,
        material=draft.properties.material(node),
        volume=thickness * node.number("weight_factor", 1.0, FACTOR_RANGE),
        guids=tuple(node.words("guids")),
        name=node.text("name", node.word("id", node.default_name)),
        shear_factor=read_shear_factor(node, _RECTANGLE_SHEAR_FACTOR) if has_shear_deformation else math.inf,
        clear_height_share=node.number("clear_share", 1.0, _CLEAR_SHARE_RANGE),
    )


def add_panel(draft: Draft, node: XmlNode, template: WallPanel, bottom: tuple[int, int], top: tuple[int, int]) -> int:
    """Add a panel between two joints at its bottom and the two above them, and return its index."""
    (x0, y0, z0), (x1, y1, z1) = (draft.coordinates[joint] for joint in bottom)
    (x2, y2, z2), (x3, y3, z3) = (draft.coordinates[joint] for joint in top)
    if not (z2 > z0 and z3 > z1):
        raise node.error("its top is not above its bottom; check the joints' levels")
    edges_dot_product = (x1 - x0) * (x3 - x2) + (y1 - y0) * (y3 - y2)
    if edges_dot_product <= 0:
        raise node.error("a panel has no width, or its edges run in opposite directions; check its corners")
    width = math.dist((x0, y0), (x1, y1))
    area = width * (z2 - z0)
    draft.panels.append(replace(template, bottom=bottom, top=top, volume=template.volume * area))
    return len(draft.panels) - 1
