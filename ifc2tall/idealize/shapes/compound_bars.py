"""Measure an element that holds several bars: an assembly of solids, or one solid that is bent or branched."""

import math
from dataclasses import replace

import numpy as np
import shapely
from shapely import STRtree

from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.shapes.axes import positive_sense
from ifc2tall.idealize.shapes.kinds import BarShape
from ifc2tall.idealize.shapes.regions import convex_hull, polygons_of
from ifc2tall.idealize.shapes.solid import Solid, frame_from_normal
from ifc2tall.idealize.shapes.straight_bars import bar_from_outline, fit_straight_bar
from ifc2tall.idealize.shapes.strips import Strip, find_strips

_MIN_BAR_VOLUME_RATIO = 0.002  # of the largest solid: anything smaller is a bolt or a fitting
_MIN_SLENDER_LENGTH_M = 0.303
_MIN_SLENDER_LENGTH_TO_SIZE = 3.01
# A stocky solid is still a bar if it is a main part of the assembly and is no plate.
_MIN_MAIN_PART_VOLUME_RATIO = 0.3
_MAX_PLATE_THICKNESS_TO_WIDTH = 0.151

_MAX_SPLICE_GAP_TO_SIZE = 1.99
_COLLINEAR_M = 1e-3

_MIN_BENT_LENGTH_TO_WIDTH = 4.01
# The chords must account for the solid's volume, though they overlap at the joints.
_MIN_CHORD_VOLUME_RATIO = 0.75
_MAX_CHORD_VOLUME_RATIO = 1.4
_CHORD_STATIONS = (0.31, 0.503, 0.69)  # fractions of a chord's length, clear of its joints
_CHORD_WINDOW_TO_WIDTH = 1.6  # a cut is trimmed to this width, to leave out the neighbouring members


def bars_of_assembly(solids: list[Solid]) -> list[BarShape]:
    """Return the bars among separate solids, leaving out plates and bolts and joining spliced lengths."""
    largest_volume = max(solid.volume for solid in solids)
    bars: list[BarShape] = []
    for solid in solids:
        if solid.volume < _MIN_BAR_VOLUME_RATIO * largest_volume:
            continue
        bar, fits = fit_straight_bar([solid], "")
        chords = [] if fits else bars_of_bent_solid(solid)
        if chords:
            bars += chords
        elif bar and (_is_slender(bar) or _is_main_part(solid, largest_volume)):
            bars.append(bar)
    return _join_splices(bars)


def _is_slender(bar: BarShape) -> bool:
    """Return whether a bar is long, both in metres and beside its section."""
    size = max(bar.section.width, bar.section.depth)
    return math.dist(bar.start, bar.end) > max(_MIN_SLENDER_LENGTH_M, _MIN_SLENDER_LENGTH_TO_SIZE * size)


def _is_main_part(solid: Solid, largest_volume: float) -> bool:
    """Return whether a solid is among the largest of its assembly, and is no plate."""
    if not solid.volume > _MIN_MAIN_PART_VOLUME_RATIO * largest_volume:
        return False
    _, width, thickness = solid.box.sizes
    return bool(thickness > _MAX_PLATE_THICKNESS_TO_WIDTH * width)


def _join_splices(bars: list[BarShape]) -> list[BarShape]:
    """Join the bars of one section that continue each other in a line."""
    tree = STRtree([bar.hull for bar in bars])
    start_stations = [float(np.dot(bar.start, _direction(bar))) for bar in bars]
    absorbed: set[int] = set()
    joined = []
    for number in sorted(range(len(bars)), key=start_stations.__getitem__):
        if number in absorbed:
            continue
        bar = bars[number]
        max_gap = _MAX_SPLICE_GAP_TO_SIZE * max(bar.section.width, bar.section.depth)
        while True:
            nearby = set(tree.query(bar.hull, "dwithin", distance=max_gap).tolist())
            continuations = (k for k in sorted(nearby - absorbed) if _is_continued_by(bar, bars[k], max_gap))
            following = next(continuations, None)
            if following is None:
                break
            absorbed.add(following)
            other = bars[following]
            hull = convex_hull(shapely.get_coordinates([bar.hull, other.hull]))
            bar = replace(bar, end=other.end, volume=bar.volume + other.volume, hull=hull, top=other.top)
        joined.append(bar)
    return joined


def _direction(bar: BarShape) -> Floats:
    """Return the unit vector from a bar's start to its end."""
    return np.asarray(np.subtract(bar.end, bar.start) / math.dist(bar.start, bar.end))


def _is_continued_by(bar: BarShape, other: BarShape, max_gap: float) -> bool:
    """Return whether the other bar has the same section and goes on from this one's end, along the same line."""
    if other.section is not bar.section:
        return False
    frame = frame_from_normal(_direction(bar))
    local_ends = np.subtract([other.start, other.end], bar.end) @ frame.T
    is_collinear = abs(local_ends[:, :2]).max() < _COLLINEAR_M
    gap, extension = local_ends[:, 2]
    return bool(is_collinear and -_COLLINEAR_M < gap < max_gap and extension > _COLLINEAR_M)


def bars_of_bent_solid(solid: Solid) -> list[BarShape]:
    """Return the chords of a curved or cranked bar, or the members of a frame or truss, that lies in one plane.

    The plane is sought normal to the shortest axis of the bounding box, and then to the middle one, since a deep
    beam with a slight bend is thinnest within its plane. The list is empty if neither gives two bars that fit.
    """
    _, middle_axis, shortest_axis = solid.box.axes
    for normal in (shortest_axis, middle_axis):
        plane = frame_from_normal(normal)
        strips = find_strips(solid.projection(plane))
        bars = []
        for strip in strips:
            bar = _bar_along_strip(solid, strip, plane)
            if bar and bar.volume > _MIN_BAR_VOLUME_RATIO * solid.volume:
                bars.append(bar)
        if len(bars) < 2:
            continue
        total_length = sum(strip.length for strip in strips)
        is_slender = total_length > _MIN_BENT_LENGTH_TO_WIDTH * max(strip.width for strip in strips)
        bars_volume = sum(bar.volume for bar in bars)
        if is_slender and _MIN_CHORD_VOLUME_RATIO < bars_volume / solid.volume < _MAX_CHORD_VOLUME_RATIO:
            return bars
    return []


def _bar_along_strip(solid: Solid, strip: Strip, plane: Floats) -> BarShape | None:
    """Return the bar along one strip of the solid's projection on a plane, with the smallest of three cuts."""
    ends = np.array([[end.real, end.imag, 0.0] for end in strip.ends]) @ plane
    direction = (ends[1] - ends[0]) / strip.length
    axis = positive_sense(tuple(direction.tolist()))
    frame = frame_from_normal(np.array(axis))
    local_ends = ends @ frame.T
    first, last = sorted(local_ends[:, 2].tolist())

    # Seen along the strip, its own material lies in a band through its centre line, normal to the plane.
    normal = complex(*frame[:2] @ plane[2])
    middle = complex(*local_ends[0, :2])
    through_plane = Strip([middle + normal * level for level in solid.extent_along(plane[2])], strip.width)
    window = through_plane.rectangle(width_factor=_CHORD_WINDOW_TO_WIDTH, extension=strip.width)
    outlines = []
    for fraction in _CHORD_STATIONS:
        cut = solid.cut(frame, first + fraction * (last - first))
        outlines += polygons_of(cut & window)[:1]
    if not outlines:
        return None
    smallest = min(outlines, key=lambda outline: outline.area)
    bar = bar_from_outline(smallest, frame, first, last)

    # The chords keep to the strips' centre lines, so that they meet.
    out_of_plane = plane[2] * (plane[2] @ bar.start)
    start, end = ends[np.argsort(local_ends[:, 2])] + out_of_plane
    return replace(bar, start=tuple(start.tolist()), end=tuple(end.tolist()))
