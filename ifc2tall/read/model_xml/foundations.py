"""Reads each <foundation>, with the supports that stand on it."""

from shapely import Polygon

from ifc2tall.common import units
from ifc2tall.model.building import Foundation
from ifc2tall.read.model_xml.draft import Draft
from ifc2tall.read.model_xml.node import COORDINATE_RANGE_M, XmlNode
from ifc2tall.read.model_xml.regions import read_region


def read_foundations(root: XmlNode, draft: Draft) -> tuple[Foundation, ...]:
    """Return the foundations. A joint that has lost its members or its support no longer stands on one."""
    support_numbers = {joint: number for number, joint in enumerate(draft.supports)}
    unused_joint_ids = {name for name, joint in draft.joint_by_id.items() if joint is None}
    foundations = []
    for node in root.children("foundation"):
        draft.count_parts(node, 1)
        bottom = node.quantity("bottom", units.LENGTH, COORDINATE_RANGE_M)
        top = node.quantity("top", units.LENGTH, COORDINATE_RANGE_M)
        if top < bottom:
            raise node.error("it lies under the bottom; give both as levels", "top")
        names = [name for name in node.words("supports") if name not in unused_joint_ids]
        joints = draft.existing_joints(node, "supports", [0], names) if names else []
        supports = tuple(support_numbers[joint] for joint in joints if joint in support_numbers)
        outline = read_region(node) if "outline" in node else Polygon()
        foundations.append(Foundation(node.word("kind"), outline, bottom, top, supports, tuple(node.words("guids"))))
    return tuple(foundations)
