"""Draws the outlines of IFC's parametric profiles (IfcParameterizedProfileDef), centred on their bounding boxes."""

import cmath
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.read.ifc.geometry.curves import ellipse
from ifc2tall.read.ifc.parse.entities import NeedsKernelError

Sizes: TypeAlias = Mapping[str, float]  # by attribute name, in metres and radians; zero if unset
Corners: TypeAlias = list[tuple[float, float, float]]  # anticlockwise: x, y and the radius that rounds the corner
_FILLET_SEGMENTS = 4


def parametric_rings(ifc_class: str, stated_sizes: Sizes) -> list[Floats]:
    """Return a profile's outer ring, and then its hole if it is hollow. Each has shape (n, 2), in metres.

    Raises:
        NeedsKernelError: If the class is not one of the usual shapes.
    """
    sizes = defaultdict(float, stated_sizes)
    if ifc_class in ("IfcCircleProfileDef", "IfcCircleHollowProfileDef"):
        return _circle_rings(sizes)
    if ifc_class == "IfcEllipseProfileDef":
        return [ellipse(sizes["SemiAxis1"], sizes["SemiAxis2"])]
    if "Rectangle" in ifc_class:
        return _rectangle_rings(sizes)
    if ifc_class not in _OUTLINES:
        raise NeedsKernelError
    corners = _OUTLINES[ifc_class](sizes)
    return [_round_corners(corners)]


def _circle_rings(sizes: Sizes) -> list[Floats]:
    """Return the rings of a solid or hollow circle."""
    radius = sizes["Radius"]
    wall = sizes["WallThickness"]
    rings = [ellipse(radius, radius)]
    if 0 < wall < radius:
        rings.append(ellipse(radius - wall, radius - wall))
    return rings


def _rectangle_rings(sizes: Sizes) -> list[Floats]:
    """Return the rings of a solid, rounded or hollow rectangle."""
    x = sizes["XDim"] / 2
    y = sizes["YDim"] / 2
    wall = sizes["WallThickness"]
    outlines = [_rectangle(x, y, sizes["RoundingRadius"] or sizes["OuterFilletRadius"])]
    if 0 < wall < min(x, y):
        outlines.append(_rectangle(x - wall, y - wall, sizes["InnerFilletRadius"]))
    return [_round_corners(outline) for outline in outlines]


def _rectangle(x: float, y: float, radius: float) -> Corners:
    """Return the corners of the rectangle from (−x, −y) to (x, y)."""
    return [
        (-x, -y, radius),
        (x, -y, radius),
        (x, y, radius),
        (-x, y, radius),
    ]


def _flip_x(corners: Corners) -> Corners:
    """Return the mirror image of a part of an outline about the y axis, still anticlockwise."""
    return [(-x, y, radius) for x, y, radius in reversed(corners)]


def _flip_y(corners: Corners) -> Corners:
    """Return the mirror image of a part of an outline about the x axis, still anticlockwise."""
    return [(x, -y, radius) for x, y, radius in reversed(corners)]


def _half_flange(sizes: Sizes, prefix: str, width: float, thickness: float) -> Corners:
    """Return the right half of a flange of an I, drawn at the bottom.

    `prefix` starts the names of its attributes: "Top", "Bottom" or "". A tapered flange has its nominal thickness
    halfway along the outstand.
    """
    x = width / 2
    y = -sizes["OverallDepth"] / 2
    web_face = sizes["WebThickness"] / 2
    taper = (x - web_face) / 2 * math.tan(sizes[f"{prefix}FlangeSlope"])
    fillet = sizes[f"{prefix}FlangeFilletRadius"]
    if not fillet and prefix != "Top":
        fillet = sizes["FilletRadius"]
    return [
        (x, y, 0),
        (x, y + thickness - taper, sizes[f"{prefix}FlangeEdgeRadius"]),
        (web_face, y + thickness + taper, fillet),
    ]


def _i_shape(sizes: Sizes) -> Corners:
    """Return the corners of a doubly symmetric I."""
    bottom = _half_flange(sizes, "", sizes["OverallWidth"], sizes["FlangeThickness"])
    right_half = bottom + _flip_y(bottom)
    return right_half + _flip_x(right_half)


def _asymmetric_i_shape(sizes: Sizes) -> Corners:
    """Return the corners of an I with unequal flanges."""
    # IFC2X3 names the bottom flange's sizes as those of a plain I.
    bottom_width = sizes["BottomFlangeWidth"] or sizes["OverallWidth"]
    bottom_thickness = sizes["BottomFlangeThickness"] or sizes["FlangeThickness"]
    top_thickness = sizes["TopFlangeThickness"] or bottom_thickness
    bottom = _half_flange(sizes, "Bottom", bottom_width, bottom_thickness)
    top = _half_flange(sizes, "Top", sizes["TopFlangeWidth"], top_thickness)
    right_half = bottom + _flip_y(top)
    return right_half + _flip_x(right_half)


def _l_shape(sizes: Sizes) -> Corners:
    """Return the corners of an angle, with its heel at the bottom left."""
    x = (sizes["Width"] or sizes["Depth"]) / 2
    y = sizes["Depth"] / 2
    thickness = sizes["Thickness"]
    slope = math.tan(sizes["LegSlope"])
    # The root is where the inner faces meet. A tapered leg has its nominal thickness on the profile's axis.
    root_x, root_y = np.linalg.solve([[1, slope], [slope, 1]], [thickness - x, thickness - y])
    return [
        (-x, -y, 0),
        (x, -y, 0),
        (x, thickness - y - x * slope, sizes["EdgeRadius"]),
        (root_x, root_y, sizes["FilletRadius"]),
        (thickness - x - y * slope, y, sizes["EdgeRadius"]),
        (-x, y, 0),
    ]


def _t_shape(sizes: Sizes) -> Corners:
    """Return the corners of a T, with its flange at the top."""
    x = sizes["FlangeWidth"] / 2
    y = sizes["Depth"] / 2
    web_face = sizes["WebThickness"] / 2
    underside = y - sizes["FlangeThickness"]
    web_slope = math.tan(sizes["WebSlope"])
    flange_slope = math.tan(sizes["FlangeSlope"])
    flange_taper = x / 2 * flange_slope
    # The root is where the face of the web meets the underside of the flange.
    root_x, root_y = np.linalg.solve([[1, -web_slope], [-flange_slope, 1]], [web_face, underside - flange_taper])
    right_half = [
        (web_face - y * web_slope, -y, sizes["WebEdgeRadius"]),
        (root_x, root_y, sizes["FilletRadius"]),
        (x, underside + flange_taper, sizes["FlangeEdgeRadius"]),
        (x, y, 0),
    ]
    return right_half + _flip_x(right_half)


def _u_shape(sizes: Sizes) -> Corners:
    """Return the corners of a channel, with its web on the left."""
    x = sizes["FlangeWidth"] / 2
    y = sizes["Depth"] / 2
    slope = math.tan(sizes["FlangeSlope"])
    web_face = sizes["WebThickness"] - x
    flange_face = sizes["FlangeThickness"] - y
    bottom_half = [
        (-x, -y, 0),
        (x, -y, 0),
        (x, flange_face - x * slope, sizes["EdgeRadius"]),
        (web_face, flange_face - web_face * slope, sizes["FilletRadius"]),
    ]
    return bottom_half + _flip_y(bottom_half)


def _c_shape(sizes: Sizes) -> Corners:
    """Return the corners of a lipped channel, with its web on the left."""
    x = sizes["Width"] / 2
    y = sizes["Depth"] / 2
    wall = sizes["WallThickness"]
    inner_radius = sizes["InternalFilletRadius"]
    outer_radius = inner_radius + wall if inner_radius else 0.0
    lip_end = sizes["Girth"] - y
    bottom_half = [
        (-x, -y, outer_radius),
        (x, -y, outer_radius),
        (x, lip_end, 0),
        (x - wall, lip_end, 0),
        (x - wall, wall - y, inner_radius),
        (wall - x, wall - y, inner_radius),
    ]
    return bottom_half + _flip_y(bottom_half)


def _z_shape(sizes: Sizes) -> Corners:
    """Return the corners of a Z, with its bottom flange to the right."""
    y = sizes["Depth"] / 2
    web_face = sizes["WebThickness"] / 2
    x = sizes["FlangeWidth"] - web_face
    flange_face = sizes["FlangeThickness"] - y
    bottom_half = [
        (-web_face, -y, 0),
        (x, -y, 0),
        (x, flange_face, sizes["EdgeRadius"]),
        (web_face, flange_face, sizes["FilletRadius"]),
    ]
    top_half = [(-x, -y, radius) for x, y, radius in bottom_half]
    return bottom_half + top_half


def _trapezium(sizes: Sizes) -> Corners:
    """Return the corners of a trapezium with a horizontal top and bottom."""
    y = sizes["YDim"] / 2
    bottom_end = sizes["BottomXDim"]
    top_start = sizes["TopXOffset"]
    top_end = top_start + sizes["TopXDim"]
    middle = (min(0.0, top_start) + max(bottom_end, top_end)) / 2
    return [
        (-middle, -y, 0),
        (bottom_end - middle, -y, 0),
        (top_end - middle, y, 0),
        (top_start - middle, y, 0),
    ]


_OUTLINES: dict[str, Callable[[Sizes], Corners]] = {
    "IfcIShapeProfileDef": _i_shape,
    "IfcAsymmetricIShapeProfileDef": _asymmetric_i_shape,
    "IfcLShapeProfileDef": _l_shape,
    "IfcTShapeProfileDef": _t_shape,
    "IfcUShapeProfileDef": _u_shape,
    "IfcCShapeProfileDef": _c_shape,
    "IfcZShapeProfileDef": _z_shape,
    "IfcTrapeziumProfileDef": _trapezium,
}


def _round_corners(corners: Corners) -> Floats:
    """Return an outline as points, shape (n, 2), with each corner that has a radius replaced by a fillet."""
    vertices = [complex(x, y) for x, y, _ in corners]
    points: list[complex] = []
    for index, (_, _, radius) in enumerate(corners):
        before = vertices[index - 1]
        after = vertices[(index + 1) % len(vertices)]
        points += _fillet(before, vertices[index], after, radius)
    return np.array([(point.real, point.imag) for point in points])


def _fillet(before: complex, corner: complex, after: complex, radius: float) -> list[complex]:
    """Return the points that replace a corner by an arc, whose radius is reduced if a side is too short for it.

    The points between the two tangent points lie a little outside the arc, which keeps the area true.
    """
    incoming = corner - before
    outgoing = after - corner
    if radius <= 0 or not incoming or not outgoing:
        return [corner]
    turn = cmath.phase(outgoing / incoming)
    if abs(turn) < 1e-6:
        return [corner]
    tangent_length = min(radius * math.tan(abs(turn) / 2), abs(incoming), abs(outgoing))
    direction = incoming / abs(incoming)
    start = corner - tangent_length * direction
    end = corner + tangent_length * outgoing / abs(outgoing)
    centre = start + 1j * direction * tangent_length / math.tan(turn / 2)

    # With the inner points at k times the radius, the triangles about the centre have the sector's area if
    # (inner_segments·k² + 2k)·sin(step) = turn.
    step = turn / _FILLET_SEGMENTS
    inner_segments = _FILLET_SEGMENTS - 2
    enlargement = (math.sqrt(1 + inner_segments * turn / math.sin(step)) - 1) / inner_segments
    spoke = enlargement * (start - centre)
    inner_points = [centre + spoke * cmath.exp(1j * step * n) for n in range(1, _FILLET_SEGMENTS)]
    return [start, *inner_points, end]
