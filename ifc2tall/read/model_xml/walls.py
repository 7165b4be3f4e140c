"""Wall panels, of plans and on their own."""

import math
from dataclasses import replace

from ifc2tall.common import units
from ifc2tall.model.building import Role, WallPanel
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.node import FACTOR, SIZE, Node
from ifc2tall.read.model_xml.properties import shear_factor


def read_wall(node: Node, draft: Draft) -> WallPanel:
    """A panel without corners, whose volume is that of one square metre."""
    thickness = node.size("thickness", units.LENGTH, SIZE)
    return WallPanel(
        Role.WALL,
        (0, 0),
        (0, 0),
        thickness,
        draft.properties.material(node),
        thickness * node.number("weight_factor", 1.0, FACTOR),
        tuple(node.words("guids")),
        node.text("name", node.word("id", node.route)),
        shear_factor=shear_factor(node, 5 / 6) if node.flag("shear_deformation", True) else math.inf,
        clear_share=node.number("clear_share", 1.0, (1e-6, 1.0)),
    )


def add_panel(draft: Draft, node: Node, wall: WallPanel, bottom: tuple[int, int], top: tuple[int, int]) -> int:
    a, b, c, d = (draft.places[joint] for joint in (*bottom, *top))
    if not (c[2] > a[2] and d[2] > b[2]):
        raise node.fault("its top is not above its bottom; check the joints' levels")
    if (b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1]) <= 0:
        raise node.fault("a panel has no width, or its edges run in opposite directions; check its corners")
    area = math.dist(a[:2], b[:2]) * (c[2] - a[2])
    draft.panels.append(replace(wall, bottom=bottom, top=top, volume=wall.volume * area))
    return len(draft.panels) - 1
