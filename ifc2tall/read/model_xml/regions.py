"""Reads the outlines of floors, slabs and sections as polygons, with their holes and further parts."""

import shapely
from shapely import MultiPolygon, Polygon

from ifc2tall.common import units
from ifc2tall.common.geometry import XY, Region
from ifc2tall.read.model_xml.node import COORDINATE_RANGE_M, XmlNode


def read_region(node: XmlNode, corners: list[XY] | None = None) -> Region:
    """Return the region within these corners, or else the element's outline, less its <hole>s and with its <part>s."""
    parts = [_polygon_with_holes(node, corners or _read_corners(node))]
    for part in node.children("part"):
        parts.append(_polygon_with_holes(part, _read_corners(part)))
    region = parts[0] if len(parts) == 1 else MultiPolygon(parts)
    if region.is_valid:
        return region
    # A hole at the edge becomes a notch, and parts that touch become one.
    pieces = shapely.get_parts(shapely.make_valid(region, method="structure", keep_collapsed=False))
    if not shapely.area(pieces).sum() > 0:
        raise node.error("its holes leave nothing of it; check their outlines")
    return pieces[0] if len(pieces) == 1 else MultiPolygon(list(pieces))


def _polygon_with_holes(node: XmlNode, corners: list[XY]) -> Polygon:
    """Return the polygon within these corners, with the element's <hole>s."""
    outer = _simple_polygon(node, corners)
    hole_rings = []
    for hole_node in node.children("hole"):
        hole = _simple_polygon(hole_node, _read_corners(hole_node))
        if not shapely.make_valid(outer).intersects(shapely.make_valid(hole)):
            raise hole_node.error("it lies outside the outline; give its corners in the same axes", "outline")
        hole_rings.append(hole.exterior)
    return Polygon(outer.exterior, hole_rings)


def _simple_polygon(node: XmlNode, corners: list[XY]) -> Polygon:
    """Return the polygon within these corners. It must have an area, and may touch itself but not cross itself."""
    polygon = Polygon(corners) if len(set(corners)) > 2 else Polygon()
    area = polygon.area
    # Repairing a ring changes its area only if it crosses itself.
    if not area > 0 or abs(shapely.make_valid(polygon).area - area) > 1e-6 * area + 1e-9:
        attribute = "outline" if "outline" in node else "through"
        raise node.error("it crosses itself or encloses nothing; give three or more corners, in order", attribute)
    return polygon


def _read_corners(node: XmlNode) -> list[XY]:
    """Return the corners in an element's `outline` attribute (m)."""
    values = node.quantities("outline", units.LENGTH, COORDINATE_RANGE_M)
    if len(values) % 2 or not values:
        raise node.error('write x and y of each corner, as outline="0 0; 10 0; 10 15; 0 15 m"', "outline")
    return list(zip(values[::2], values[1::2], strict=True))
