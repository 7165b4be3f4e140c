"""Find the straight strips that make up a slender outline: a wall's legs in plan, or a bent bar's chords.

A strip is first laid between each pair of facing sides. Overlapping strips are dropped, collinear ones merged and
curves replaced by chords. Last, each end is extended to the centre line of the strip that it runs into.

Points are complex numbers, in metres, so that dividing by a direction gives (along) + i (to the left).
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon, STRtree

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.shapes.regions import TO_COMPLEX, polygons_of
from ifc2tall.model.sections import simplify_outline

_SAME_POINT_M = 1e-3
_MAX_FACING_ANGLE_RAD = math.radians(16)  # the two faces of a curve may be drawn with different chords
_MIN_INSIDE_RATIO = 0.897  # of a strip's area, that must lie within the outline
_MAX_OVERLAP_RATIO = 0.303  # of a strip's area, that thinner strips may cover
_MIN_LENGTH_TO_WIDTH = 0.99  # a shorter strip beside longer ones is a nib, or the inside of a corner
_MAX_COMPARED = 16  # every strip is compared with only so many of the longest, for speed
_MAX_GAP_TO_WIDTH = 6.03  # between collinear strips that are merged
_MAX_GAP_VOID_RATIO = 0.503  # of that gap's area
_VOID_ALLOWANCE_M2 = 1e-3

# Two strips are successive pieces of a curve within these limits.
_MAX_CURVE_KINK_RAD = 1.3 * _MAX_FACING_ANGLE_RAD
_MAX_CURVE_GAP_TO_WIDTH = 0.403
_MAX_CURVE_OVERLAP_TO_WIDTH = 0.05
_MAX_CURVE_WIDTH_CHANGE = 0.153

_MAX_CHORD_ARC_RAD = math.radians(15.5)  # the arc that one chord may replace
_MIN_CROSSING_SINE = 0.02  # centre lines that are more nearly parallel do not cross


@dataclass(slots=True, eq=False)
class Strip:
    """A rectangle, given by its centre line and its width."""

    ends: list[complex]  # the start and the end of the centre line
    width: float  # m
    joined: tuple[bool, bool] = (False, False)  # whether each end lies on another strip's centre line

    @property
    def length(self) -> float:
        """The length of the centre line, m."""
        return abs(self.ends[1] - self.ends[0])

    @property
    def direction(self) -> complex:
        """The unit vector from the start to the end."""
        return (self.ends[1] - self.ends[0]) / self.length

    def to_local(self, point: complex) -> complex:
        """Return a point as (distance along the strip from its start) + i (distance to its left)."""
        return (point - self.ends[0]) / self.direction

    def rectangle(self, width_factor: float = 1.0, extension: float = 0.0) -> Polygon:
        """Return the strip's outline, with its width scaled and each end extended by a length (m)."""
        along = self.direction * extension
        to_left = self.direction * 0.5j * self.width * width_factor
        start = self.ends[0] - along
        end = self.ends[1] + along
        corners = (start - to_left, end - to_left, end + to_left, start + to_left)
        return Polygon([(corner.real, corner.imag) for corner in corners])


def find_strips(region: Region) -> list[Strip]:
    """Return the strips of a region. They meet where their centre lines cross, and free ends stop with their faces."""
    all_strips = []
    for polygon in polygons_of(region):
        outline = simplify_outline(polygon, min(_SAME_POINT_M / 2, polygon.area / polygon.length / 20))
        strips = _strips_between_facing_sides(outline)
        strips = _drop_overlapping(strips)
        strips = _merge_collinear(strips, outline)
        strips = _replace_curves_by_chords(strips)
        strips = _drop_nibs_and_tongues(strips)
        _extend_to_junctions(strips, outline)
        all_strips += strips
    return all_strips


def _sides(outline: Polygon) -> tuple[np.ndarray, np.ndarray]:
    """Return the complex starts and ends of an outline's sides, each with the material on its left."""
    oriented = shapely.orient_polygons(outline)
    rings = [shapely.get_coordinates(ring) @ TO_COMPLEX for ring in shapely.get_rings(oriented)]
    starts = np.concatenate([ring[:-1] for ring in rings])
    ends = np.concatenate([ring[1:] for ring in rings])
    has_length = starts != ends
    return starts[has_length], ends[has_length]


def _strips_between_facing_sides(outline: Polygon) -> list[Strip]:
    """Return a strip for each pair of sides that face each other across the material."""
    starts, ends = _sides(outline)
    directions = (ends - starts) / abs(ends - starts)
    coordinates = np.stack([starts, ends], axis=1).view(float).reshape(-1, 2, 2)
    lines = np.asarray(shapely.linestrings(coordinates))
    max_width = 10 * outline.area / outline.length  # five times the mean width
    right, left = STRtree(lines).query(lines, "dwithin", distance=max_width)
    cosines = (directions[right] / directions[left]).real
    facing = (right < left) & (cosines < -math.cos(_MAX_FACING_ANGLE_RAD))
    right = right[facing]
    left = left[facing]

    # In axes along each pair's bisector, the right side runs from a to b and the left side from c to d.
    origin = starts[right]
    along = directions[right] - directions[left]
    along /= abs(along)
    a = (starts[right] - origin) / along
    b = (ends[right] - origin) / along
    c = (ends[left] - origin) / along
    d = (starts[left] - origin) / along
    stations = np.array([np.maximum(a.real, c.real), np.minimum(b.real, d.real)])  # (2, pairs): where both run
    right_offsets = _offsets_at(stations, a, b)
    left_offsets = _offsets_at(stations, c, d)
    centre_lines = origin + (stations + 0.5j * (left_offsets + right_offsets)) * along
    end_widths = left_offsets - right_offsets
    has_length = stations[1] - stations[0] > _SAME_POINT_M / 10
    valid = has_length & (end_widths.min(axis=0) > 0)
    widths = end_widths.mean(axis=0)

    strips = []
    for centre_line, width in zip(centre_lines.T[valid].tolist(), widths[valid].tolist(), strict=True):
        strip = Strip(centre_line, width)
        rectangle = strip.rectangle()
        if rectangle.intersection(outline).area > _MIN_INSIDE_RATIO * rectangle.area:
            strips.append(strip)
    return strips


def _offsets_at(stations: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Return the imaginary part of the line from start to end, where its real part is at the stations."""
    side = end - start
    return np.asarray(start.imag + (stations - start.real) * side.imag / side.real)


def _drop_overlapping(strips: list[Strip]) -> list[Strip]:
    """Keep the thinner of strips that cover the same material: it runs along the material, and the other across."""
    strips = sorted(strips, key=lambda strip: (round(strip.width, 4), -strip.length))
    rectangles = [strip.rectangle() for strip in strips]
    tree = STRtree(rectangles)
    kept: dict[int, Strip] = {}
    for number, rectangle in enumerate(rectangles):
        rivals = [rectangles[other] for other in tree.query(rectangle).tolist() if other in kept]
        overlap = sum((rectangle & rival).area for rival in rivals)
        if overlap < _MAX_OVERLAP_RATIO * rectangle.area:
            kept[number] = strips[number]
    return list(kept.values())


def _merge_collinear(strips: list[Strip], outline: Polygon) -> list[Strip]:
    """Merge strips of one line and width across the junctions, pilasters and chases that part them."""
    strips = sorted(strips, key=lambda strip: -strip.length)
    tree = STRtree([strip.rectangle() for strip in strips])
    used: set[Strip] = set()
    merged = []
    for strip in strips:
        if strip in used:
            continue
        used.add(strip)
        while True:
            search_area = strip.rectangle(extension=_MAX_GAP_TO_WIDTH * strip.width)
            nearby = [strips[k] for k in sorted(tree.query(search_area)) if strips[k] not in used]
            for other in nearby:
                spanning = _strip_spanning(strip, other, outline)
                if spanning:
                    strip = spanning
                    used.add(other)
                    break
            else:
                break  # nothing more continues it
            used.update(other for other in nearby if _lies_within(other, strip))
        merged.append(strip)
    longest = merged[:_MAX_COMPARED]
    return [strip for strip in merged if not any(_lies_within(strip, other) for other in longest if other is not strip)]


def _strip_spanning(strip: Strip, other: Strip, outline: Polygon) -> Strip | None:
    """Return one strip over both, or None if they differ in line or width, or the gap between them is mostly void."""
    other_ends = [strip.to_local(end) for end in other.ends]
    offset = max(abs(end.imag) for end in other_ends)
    if abs(other.width - strip.width) > _SAME_POINT_M or offset > _SAME_POINT_M:
        return None
    stations = [0.0, strip.length, *(end.real for end in other_ends)]
    start = strip.ends[0] + min(stations) * strip.direction
    end = strip.ends[0] + max(stations) * strip.direction
    spanning = Strip([start, end], strip.width)
    gap = spanning.length - strip.length - other.length
    void_area = (spanning.rectangle() - outline).area
    if void_area < _MAX_GAP_VOID_RATIO * gap * spanning.width + _VOID_ALLOWANCE_M2:
        return spanning
    return None


def _ends_near(strip: Strip, other: Strip, max_overhang: float, max_offset: float) -> bool:
    """Return whether both ends of a strip lie this near to the other's centre line, along it and across it."""
    for end in strip.ends:
        local = other.to_local(end)
        if not (-max_overhang < local.real < other.length + max_overhang and abs(local.imag) < max_offset):
            return False
    return True


def _lies_within(strip: Strip, other: Strip) -> bool:
    """Return whether a strip's centre line lies inside the other strip."""
    return _ends_near(strip, other, _SAME_POINT_M, other.width / 2)


def _drop_nibs_and_tongues(strips: list[Strip]) -> list[Strip]:
    """Drop the loose strips that are shorter than they are wide, and those that are left by notches."""
    largest = max(strips, key=lambda strip: strip.length * strip.width, default=None)
    kept = []
    for strip in strips:
        if strip is largest or strip.length > _MIN_LENGTH_TO_WIDTH * strip.width or any(strip.joined):
            kept.append(strip)
    longest = kept[:_MAX_COMPARED]
    return [strip for strip in kept if not any(_is_tongue(strip, other) for other in longest)]


def _is_tongue(strip: Strip, other: Strip) -> bool:
    """Return whether the strip is only what a notch leaves of the other's end."""
    if strip.width > other.width - _SAME_POINT_M or strip.length > other.length / 2:
        return False
    max_offset = (other.width - strip.width) / 2 + _SAME_POINT_M
    return _ends_near(strip, other, 2 * other.width, max_offset)


def _replace_curves_by_chords(strips: list[Strip]) -> list[Strip]:
    """Replace each chain of strips that bends gently by as few chords as stay well within it."""
    if len(strips) < 2:
        return strips
    ends = [(strip, side) for strip in strips for side in (0, 1)]  # strip k has the ends 2k and 2k + 1
    linked_end = _link_curve_ends(ends)
    chords = []
    visited = set()
    # Open chains are walked from a free end. What is left after them are rings.
    for first_end in sorted(range(len(ends)), key=lambda end: end in linked_end):
        chain = []
        end = first_end
        while end >= 0 and end // 2 not in visited:
            visited.add(end // 2)
            strip, side = ends[end]
            onward_ends = strip.ends[::-1] if side else strip.ends[:]
            chain.append(Strip(onward_ends, strip.width))
            far_end = end ^ 1
            end = linked_end.get(far_end, -1)
        if len(chain) > 1:
            chords += _chords_of_chain(chain, closed=end == first_end)
        else:
            chords += chain
    return chords


def _link_curve_ends(ends: list[tuple[Strip, int]]) -> dict[int, int]:
    """Return, by number, the end that continues each (strip, side) end in a curve. The nearest are paired first."""
    positions = [strip.ends[side] for strip, side in ends]
    points = shapely.points([(position.real, position.imag) for position in positions])
    max_gaps = [_MAX_CURVE_GAP_TO_WIDTH * strip.width for strip, _ in ends]
    pairs = STRtree(points).query(points, "dwithin", distance=max_gaps).T.tolist()
    pairs.sort(key=lambda pair: points[pair[0]].distance(points[pair[1]]))
    linked_end: dict[int, int] = {}
    for first, second in pairs:
        if first not in linked_end and second not in linked_end and _continues_curve(*ends[first], *ends[second]):
            linked_end[first] = second
            linked_end[second] = first
    return linked_end


def _continues_curve(strip: Strip, side: int, other: Strip, other_side: int) -> bool:
    """Return whether the other strip goes on from this one's end, with a slight kink and much the same width."""
    if strip is other:
        return False
    step = (other.ends[other_side] - strip.ends[side]) / strip.direction
    gap = step.real if side else -step.real
    cosine = (strip.direction / other.direction).real
    kink_cosine = cosine if side != other_side else -cosine
    return (
        kink_cosine > math.cos(_MAX_CURVE_KINK_RAD)
        and abs(strip.width - other.width) < _MAX_CURVE_WIDTH_CHANGE * strip.width
        and gap > -_MAX_CURVE_OVERLAP_TO_WIDTH * strip.width
    )


def _chords_of_chain(chain: list[Strip], closed: bool) -> list[Strip]:
    """Return the chords of a chain of strips that run head to tail, with the chain's mean width."""
    area = sum(strip.width * strip.length for strip in chain)
    width = area / sum(strip.length for strip in chain)
    kinks = [_kink_point(before, after) for before, after in pairwise(chain)]
    line = [chain[0].ends[0], *kinks, chain[-1].ends[1]]
    if closed:
        line[0] = line[-1] = _kink_point(chain[-1], chain[0])
    corners = _simplify_line(line, width)
    last = len(corners) - 2
    chords = []
    for number, (start, end) in enumerate(pairwise(corners)):
        joined = (closed or number > 0, closed or number < last)
        chords.append(Strip([start, end], width, joined))
    return chords


def _kink_point(before: Strip, after: Strip) -> complex:
    """Return where two successive centre lines cross if that is near their ends, or else the middle of the gap."""
    middle = (before.ends[1] + after.ends[0]) / 2
    crossing = _crossing(before, after)
    max_distance = min(before.width, before.length, after.length) / 4
    if crossing is not None and abs(crossing - middle) < max_distance:
        return crossing
    return middle


def _simplify_line(line: list[complex], width: float) -> list[complex]:
    """Split a polyline at its furthest point until each piece is nearly straight (Douglas and Peucker's method)."""
    if len(line) < 3:
        return line
    points = np.array(line) - line[0]
    chord = abs(points[-1])
    offsets = abs((points * points[-1].conjugate()).imag) / chord if chord else abs(points)
    max_sagitta = chord / 2 * math.tan(_MAX_CHORD_ARC_RAD / 4)
    if offsets.max() <= min(width / 4, max_sagitta):
        return [line[0], line[-1]]
    split = 1 + int(np.argmax(offsets[1:-1].round(6)))
    head = _simplify_line(line[: split + 1], width)
    tail = _simplify_line(line[split:], width)
    return head[:-1] + tail


def _crossing(strip: Strip, other: Strip) -> complex | None:
    """Return the point where two centre lines cross, or None if they are nearly parallel."""
    sine = (other.direction / strip.direction).imag
    if abs(sine) > _MIN_CROSSING_SINE:
        offset = strip.to_local(other.ends[0]).imag
        return other.ends[0] - other.direction * offset / sine
    return None


def _extend_to_junctions(strips: list[Strip], outline: Polygon) -> None:
    """Move each free end, in place, on to the nearest centre line of a strip that it runs into."""
    if len(strips) < 2:
        return
    search_areas = [strip.rectangle(extension=3 * strip.width) for strip in strips]
    tree = STRtree(search_areas)
    material = outline.buffer(_SAME_POINT_M)
    moves = []
    for strip, search_area in zip(strips, search_areas, strict=True):
        others = [strips[k] for k in sorted(tree.query(search_area)) if strips[k] is not strip]
        for side in (0, 1):
            if strip.joined[side]:
                continue
            candidates = [_junction(strip, side, other, material) for other in others]
            junctions = [junction for junction in candidates if junction is not None]
            if junctions:
                _, x, y = min(junctions)
                moves.append((strip, side, complex(x, y)))
    for strip, side, point in moves:
        strip.ends[side] = point
        start_joined, end_joined = strip.joined
        strip.joined = (True, end_joined) if side == 0 else (start_joined, True)


def _junction(strip: Strip, side: int, other: Strip, material: Polygon) -> tuple[float, float, float] | None:
    """Return the extension, x and y at which an end meets the other strip within the material, or else None."""
    crossing = _crossing(strip, other)
    if crossing is None:
        return None
    end = strip.ends[side]
    along = ((crossing - end) / strip.direction).real
    extension = along if side else -along
    max_extension = 2 * (strip.width + other.width)
    max_shortening = min(strip.width, strip.length) / 4
    if not -max_shortening < extension < max_extension:
        return None
    if not -max_extension < other.to_local(crossing).real < other.length + max_extension:
        return None
    path = shapely.linestrings([(end.real, end.imag), (crossing.real, crossing.imag)])
    if abs(extension) < _SAME_POINT_M or material.covers(path):
        return extension, crossing.real, crossing.imag
    return None
