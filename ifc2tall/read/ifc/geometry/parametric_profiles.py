"""The outlines of IFC's parametric profiles, each about the centre of its bounding box."""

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
Corners: TypeAlias = list[tuple[float, float, float]]  # x, y and the radius that rounds the corner
_FILLET_STEPS = 4


def rings_of(ifc_class: str, given: Sizes) -> list[Floats]:
    """The outer ring, then any hole."""
    sizes = defaultdict(float, given)
    wall = sizes["WallThickness"]
    if ifc_class in ("IfcCircleProfileDef", "IfcCircleHollowProfileDef"):
        radius = sizes["Radius"]
        return [ellipse(r, r) for r in ([radius, radius - wall] if 0 < wall < radius else [radius])]
    if ifc_class == "IfcEllipseProfileDef":
        return [ellipse(sizes["SemiAxis1"], sizes["SemiAxis2"])]
    if "Rectangle" in ifc_class:
        x, y = sizes["XDim"] / 2, sizes["YDim"] / 2
        rings = [_box(x, y, sizes["RoundingRadius"] or sizes["OuterFilletRadius"])]
        rings += [_box(x - wall, y - wall, sizes["InnerFilletRadius"])] if 0 < wall < min(x, y) else []
        return [_rounded(ring) for ring in rings]
    if ifc_class not in _SHAPES:
        raise NeedsKernelError
    return [_rounded(_SHAPES[ifc_class](sizes))]


def _box(x: float, y: float, radius: float) -> Corners:
    return [(-x, -y, radius), (x, -y, radius), (x, y, radius), (-x, y, radius)]


def _mirrored(corners: Corners, x_sign: int, y_sign: int) -> Corners:
    """One half of an outline, followed by its mirror image."""
    return corners + [(x_sign * x, y_sign * y, radius) for x, y, radius in reversed(corners)]


def _flange(sizes: Sizes, side: str, width: float, thickness: float) -> Corners:
    """The right half of an I's bottom flange. If it tapers, its thickness is that halfway along the outstand."""
    x, y, web = width / 2, -sizes["OverallDepth"] / 2, sizes["WebThickness"] / 2
    taper = (x - web) / 2 * math.tan(sizes[f"{side}FlangeSlope"])
    fillet = sizes[f"{side}FlangeFilletRadius"] or (0.0 if side == "Top" else sizes["FilletRadius"])
    return [
        (x, y, 0),
        (x, y + thickness - taper, sizes[f"{side}FlangeEdgeRadius"]),
        (web, y + thickness + taper, fillet),
    ]


def _i_shape(sizes: Sizes) -> Corners:
    return _mirrored(_mirrored(_flange(sizes, "", sizes["OverallWidth"], sizes["FlangeThickness"]), 1, -1), -1, 1)


def _asymmetric_i_shape(sizes: Sizes) -> Corners:
    # IFC2X3 names the bottom flange's sizes as those of a plain I.
    thickness = sizes["BottomFlangeThickness"] or sizes["FlangeThickness"]
    bottom = _flange(sizes, "Bottom", sizes["BottomFlangeWidth"] or sizes["OverallWidth"], thickness)
    top = _flange(sizes, "Top", sizes["TopFlangeWidth"], sizes["TopFlangeThickness"] or thickness)
    return _mirrored(bottom + [(x, -y, radius) for x, y, radius in reversed(top)], -1, 1)


def _l_shape(sizes: Sizes) -> Corners:
    x, y, t = (sizes["Width"] or sizes["Depth"]) / 2, sizes["Depth"] / 2, sizes["Thickness"]
    slope, edge = math.tan(sizes["LegSlope"]), sizes["EdgeRadius"]
    # A tapering leg has its thickness on the profile's axis.
    root = np.linalg.solve([[1, slope], [slope, 1]], [t - x, t - y])
    inner = [(x, t - y - x * slope, edge), (root[0], root[1], sizes["FilletRadius"]), (t - x - y * slope, y, edge)]
    return [(-x, -y, 0), (x, -y, 0), *inner, (-x, y, 0)]


def _t_shape(sizes: Sizes) -> Corners:
    x, y, web = sizes["FlangeWidth"] / 2, sizes["Depth"] / 2, sizes["WebThickness"] / 2
    under, flange_slope = y - sizes["FlangeThickness"], math.tan(sizes["FlangeSlope"])
    web_slope = math.tan(sizes["WebSlope"])
    root = np.linalg.solve([[1, -web_slope], [-flange_slope, 1]], [web, under - x / 2 * flange_slope])
    half = [
        (web - y * web_slope, -y, sizes["WebEdgeRadius"]),
        (root[0], root[1], sizes["FilletRadius"]),
        (x, under + x / 2 * flange_slope, sizes["FlangeEdgeRadius"]),
        (x, y, 0),
    ]
    return _mirrored(half, -1, 1)


def _u_shape(sizes: Sizes) -> Corners:
    x, y, slope = sizes["FlangeWidth"] / 2, sizes["Depth"] / 2, math.tan(sizes["FlangeSlope"])
    web, inside = sizes["WebThickness"] - x, sizes["FlangeThickness"] - y
    inner = [(x, inside - x * slope, sizes["EdgeRadius"]), (web, inside - web * slope, sizes["FilletRadius"])]
    return _mirrored([(-x, -y, 0), (x, -y, 0), *inner], 1, -1)


def _c_shape(sizes: Sizes) -> Corners:
    x, y, t, inner = sizes["Width"] / 2, sizes["Depth"] / 2, sizes["WallThickness"], sizes["InternalFilletRadius"]
    outer, lip = inner + t if inner else 0.0, sizes["Girth"] - y
    half = [(-x, -y, outer), (x, -y, outer), (x, lip, 0), (x - t, lip, 0), (x - t, t - y, inner), (t - x, t - y, inner)]
    return _mirrored(half, 1, -1)


def _z_shape(sizes: Sizes) -> Corners:
    y, web = sizes["Depth"] / 2, sizes["WebThickness"] / 2
    x, inside = sizes["FlangeWidth"] - web, sizes["FlangeThickness"] - y
    half = [(-web, -y, 0), (x, -y, 0), (x, inside, sizes["EdgeRadius"]), (web, inside, sizes["FilletRadius"])]
    return half + [(-x, -y, radius) for x, y, radius in half]


def _trapezium(sizes: Sizes) -> Corners:
    bottom, y, start = sizes["BottomXDim"], sizes["YDim"] / 2, sizes["TopXOffset"]
    end = start + sizes["TopXDim"]
    middle = (min(0.0, start) + max(bottom, end)) / 2
    return [(-middle, -y, 0), (bottom - middle, -y, 0), (end - middle, y, 0), (start - middle, y, 0)]


_SHAPES: dict[str, Callable[[Sizes], Corners]] = {
    "IfcIShapeProfileDef": _i_shape,
    "IfcAsymmetricIShapeProfileDef": _asymmetric_i_shape,
    "IfcLShapeProfileDef": _l_shape,
    "IfcTShapeProfileDef": _t_shape,
    "IfcUShapeProfileDef": _u_shape,
    "IfcCShapeProfileDef": _c_shape,
    "IfcZShapeProfileDef": _z_shape,
    "IfcTrapeziumProfileDef": _trapezium,
}


def _rounded(corners: Corners) -> Floats:
    places = [complex(x, y) for x, y, _ in corners]
    points: list[complex] = []
    for number, (_, _, radius) in enumerate(corners):
        points += _fillet(places[number - 1], places[number], places[(number + 1) % len(places)], radius)
    return np.array([(point.real, point.imag) for point in points])


def _fillet(before: complex, corner: complex, after: complex, radius: float) -> list[complex]:
    """The points that replace a corner. The inner ones lie a little outside the arc, which keeps the area true."""
    arriving, leaving = corner - before, after - corner
    if radius <= 0 or not arriving or not leaving or abs(turn := cmath.phase(leaving / arriving)) < 1e-6:
        return [corner]
    reach = min(radius * math.tan(abs(turn) / 2), abs(arriving), abs(leaving))
    along = arriving / abs(arriving)
    start = corner - reach * along
    centre = start + 1j * along * reach / math.tan(turn / 2)
    step, inner = turn / _FILLET_STEPS, _FILLET_STEPS - 2
    swell = (math.sqrt(1 + inner * turn / math.sin(step)) - 1) / inner
    between = [centre + swell * (start - centre) * cmath.exp(1j * step * n) for n in range(1, _FILLET_STEPS)]
    return [start, *between, corner + reach * leaving / abs(leaving)]
