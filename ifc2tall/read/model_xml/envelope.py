"""Reads <envelope>: the level of the ground, and the blocks that take wind beyond the floors' outlines."""

from ifc2tall.common import units
from ifc2tall.common.geometry import XYZ
from ifc2tall.model.building import Building, Envelope
from ifc2tall.read.model_xml.node import COORDINATE_RANGE_M, XmlNode

_MAX_REACH_M = 251.0  # a corner that is further beyond the joints is in the wrong unit


def read_envelope(root: XmlNode, building: Building) -> Envelope | None:
    """Return the model's envelope, or None if it states none."""
    node = root.single_child("envelope")
    if node is None:
        return None
    coordinates = list(zip(*(joint.at for joint in building.joints), strict=True))
    extents = [(min(values), max(values)) for values in coordinates]
    ground_level = None
    if "ground_level" in node:
        ground_level = node.quantity("ground_level", units.LENGTH, COORDINATE_RANGE_M)
        bottom, top = extents[2]
        if not bottom - _MAX_REACH_M < ground_level < top:
            remedy = f"the structure lies between {bottom:+.2f} m and {top:+.2f} m; give the ground in those levels"
            raise node.error(remedy, "ground_level")
    return Envelope(tuple(_read_block(block, extents) for block in node.children("block")), ground_level)


def _read_block(node: XmlNode, extents: list[tuple[float, float]]) -> tuple[XYZ, ...]:
    """Return a block's corners, which must lie near the structure's `extents` along x, y and z."""
    values = node.quantities("corners", units.LENGTH, COORDINATE_RANGE_M)
    if len(values) % 3 or len(values) < 9:
        raise node.error('write x, y and z of three or more corners, as "0 0 9; 10 0 9; 5 0 12 m"', "corners")
    for axis, (least, most) in enumerate(extents):
        if min(values[axis::3]) < least - _MAX_REACH_M or max(values[axis::3]) > most + _MAX_REACH_M:
            raise node.error("it reaches far from the structure; check its unit, and the origin", "corners")
    return tuple(zip(values[::3], values[1::3], values[2::3], strict=True))
