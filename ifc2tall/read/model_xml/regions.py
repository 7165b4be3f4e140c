"""Outlines in plan and of sections, with their holes and parts."""

import shapely
from shapely import MultiPolygon, Polygon

from ifc2tall.common import units
from ifc2tall.common.geometry import XY, Region
from ifc2tall.read.model_xml.node import PLACE, Node


def read_region(node: Node, corners: list[XY] | None = None) -> Region:
    """The element's outline, or else these corners, less its <hole>s and with its <part>s."""
    parts = [_polygon(node, corners or _ring(node)), *(_polygon(part, _ring(part)) for part in node.children("part"))]
    region = parts[0] if len(parts) == 1 else MultiPolygon(parts)
    if region.is_valid:
        return region
    # A hole at the edge is a notch, and parts that touch are one.
    pieces = shapely.get_parts(shapely.make_valid(region, method="structure", keep_collapsed=False))
    if not shapely.area(pieces).sum() > 0:
        raise node.fault("its holes leave nothing of it; check their outlines")
    return pieces[0] if len(pieces) == 1 else MultiPolygon(list(pieces))


def _polygon(node: Node, corners: list[XY]) -> Polygon:
    whole = _enclosed(node, corners)
    holes = []
    for hole in node.children("hole"):
        holes.append(_enclosed(hole, _ring(hole)))
        if not shapely.make_valid(whole).intersects(shapely.make_valid(holes[-1])):
            raise hole.fault("it lies outside the outline; give its corners in the same axes", "outline")
    return Polygon(whole.exterior, [hole.exterior for hole in holes])


def _enclosed(node: Node, corners: list[XY]) -> Polygon:
    polygon = Polygon(corners) if len(set(corners)) > 2 else Polygon()
    # A ring that only touches itself still encloses what it seems to.
    if not polygon.area > 0 or abs(shapely.make_valid(polygon).area - polygon.area) > 1e-6 * polygon.area + 1e-9:
        attribute = "outline" if "outline" in node else "through"
        raise node.fault("it crosses itself or encloses nothing; give three or more corners, in order", attribute)
    return polygon


def _ring(node: Node) -> list[XY]:
    sizes = node.sizes("outline", units.LENGTH, PLACE)
    if len(sizes) % 2 or not sizes:
        raise node.fault('write x and y of each corner, as outline="0 0; 10 0; 10 15; 0 15 m"', "outline")
    return list(zip(sizes[::2], sizes[1::2], strict=True))
