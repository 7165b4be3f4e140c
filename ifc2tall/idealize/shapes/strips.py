"""Finds the straight strips that make up a slender outline: a wall's legs in plan, or a bent bar's chords.

Points are complex numbers here, so that dividing by a direction gives (along, to the left).
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon, STRtree

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.shapes.regions import parts
from ifc2tall.model.sections import simplified

_FACING = math.radians(16)  # the two faces of a curve may be drawn with different chords
_CHORD = math.radians(15.5)
_SAME = 1e-3  # m
_FEW = 16  # of the longest strips, with which every other is compared


@dataclass(slots=True, eq=False)
class Strip:
    ends: list[complex]
    width: float
    joined: tuple[bool, bool] = (False, False)  # whether each end lies on another strip's centre line

    @property
    def length(self) -> float:
        return abs(self.ends[1] - self.ends[0])

    @property
    def direction(self) -> complex:
        return (self.ends[1] - self.ends[0]) / self.length

    def local(self, point: complex) -> complex:
        return (point - self.ends[0]) / self.direction

    def band(self, share: float = 1.0, longer: float = 0.0) -> Polygon:
        along, side = self.direction * longer, self.direction * 0.5j * self.width * share
        a, b = self.ends[0] - along, self.ends[1] + along
        return Polygon([(point.real, point.imag) for point in (a - side, b - side, b + side, a + side)])


def strips_of(region: Region) -> list[Strip]:
    """Strips that meet where their centre lines cross. Free ends stop where the two faces stop facing each other."""
    strips = []
    for part in parts(region):
        plain = simplified(part, min(_SAME / 2, part.area / part.length / 20))
        found = _chords(_in_line(_thinnest(_between_faces(plain)), plain))
        # What is shorter than it is wide, beside longer strips, is a nib or the inside of a corner.
        longest = max(found, key=lambda strip: strip.length * strip.width, default=None)
        found = [strip for strip in found if strip is longest or strip.length > 0.99 * strip.width or any(strip.joined)]
        found = [strip for strip in found if not any(_is_tongue(strip, other) for other in found[:_FEW])]
        _join(found, plain)
        strips += found
    return strips


def _between_faces(outline: Polygon) -> list[Strip]:
    """A strip for each pair of sides that face each other across the matter."""
    rings = [shapely.get_coordinates(ring) @ (1, 1j) for ring in shapely.get_rings(shapely.orient_polygons(outline))]
    starts, ends = np.concatenate([ring[:-1] for ring in rings]), np.concatenate([ring[1:] for ring in rings])
    starts, ends = starts[starts != ends], ends[starts != ends]
    lengths = abs(ends - starts)
    directions = (ends - starts) / lengths
    lines = np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1).view(float).reshape(-1, 2, 2)))
    i, j = STRtree(lines).query(lines, "dwithin", distance=10 * outline.area / outline.length)
    facing = (i < j) & ((directions[i] / directions[j]).real < -math.cos(_FACING))
    i, j = i[facing], j[facing]
    along = directions[i] - directions[j]
    along /= abs(along)
    a, b, c, d = ((point - starts[i]) / along for point in (starts[i], ends[i], ends[j], starts[j]))
    stations = np.array([np.maximum(a.real, c.real), np.minimum(b.real, d.real)])
    right = a.imag + (stations - a.real) * (b - a).imag / (b - a).real
    left = c.imag + (stations - c.real) * (d - c).imag / (d - c).real
    middles = starts[i] + (stations + 0.5j * (left + right)) * along
    real = (stations[1] - stations[0] > _SAME / 10) & ((left - right).min(axis=0) > 0)
    widths = (left - right).mean(axis=0)
    strips = [Strip(pair, width) for pair, width in zip(middles.T[real].tolist(), widths[real].tolist(), strict=True)]
    return [strip for strip in strips if (band := strip.band()).intersection(outline).area > 0.9 * band.area]


def _thinnest(strips: list[Strip]) -> list[Strip]:
    """Where strips claim the same matter, the thinner one runs along it and the other across."""
    strips = sorted(strips, key=lambda strip: (round(strip.width, 4), -strip.length))
    bands = [strip.band() for strip in strips]
    tree = STRtree(bands)
    kept: dict[int, Strip] = {}
    for number, band in enumerate(bands):
        claimed = sum((band & bands[other]).area for other in tree.query(band).tolist() if other in kept)
        if claimed < 0.3 * band.area:
            kept[number] = strips[number]
    return list(kept.values())


def _in_line(strips: list[Strip], outline: Polygon) -> list[Strip]:
    """Join strips of one line and width across the junctions, pilasters and chases that part them."""
    strips = sorted(strips, key=lambda strip: -strip.length)
    tree = STRtree([strip.band() for strip in strips])
    taken: set[Strip] = set()
    result = []
    for strip in strips:
        if strip in taken:
            continue
        taken.add(strip)
        while True:
            near = [strips[k] for k in sorted(tree.query(strip.band(longer=6 * strip.width))) if strips[k] not in taken]
            longer = next(((both, other) for other in near if (both := _spanning(strip, other, outline))), None)
            if longer is None:
                break
            strip = longer[0]
            taken.update(other for other in near if other is longer[1] or _lies_in(other, strip))
        result.append(strip)
    return [
        strip for strip in result if not any(_lies_in(strip, other) for other in result[:_FEW] if other is not strip)
    ]


def _spanning(strip: Strip, other: Strip, outline: Polygon) -> Strip | None:
    places = [strip.local(end) for end in other.ends]
    if abs(other.width - strip.width) > _SAME or max(abs(place.imag) for place in places) > _SAME:
        return None
    stations = [0.0, strip.length, *(place.real for place in places)]
    both = Strip([strip.ends[0] + station * strip.direction for station in (min(stations), max(stations))], strip.width)
    band = both.band()
    return (
        both if (band - outline).area < 0.5 * (both.length - strip.length - other.length) * both.width + 1e-3 else None
    )


def _lies_in(strip: Strip, other: Strip) -> bool:
    places = [other.local(end) for end in strip.ends]
    return all(-_SAME < place.real < other.length + _SAME and abs(place.imag) < other.width / 2 for place in places)


def _is_tongue(strip: Strip, other: Strip) -> bool:
    """Whether the strip is only what a notch leaves of the other's end."""
    if strip.width > other.width - _SAME or strip.length > other.length / 2:
        return False
    reach, play = 2 * other.width, (other.width - strip.width) / 2 + _SAME
    places = [other.local(end) for end in strip.ends]
    return all(-reach < place.real < other.length + reach and abs(place.imag) < play for place in places)


def _chords(strips: list[Strip]) -> list[Strip]:
    """Replace each run of strips that bends gently by as few chords as stay well within it."""
    if len(strips) < 2:
        return strips
    ends = [(strip, side) for strip in strips for side in (0, 1)]
    points = shapely.points([(strip.ends[side].real, strip.ends[side].imag) for strip, side in ends])
    pairs = STRtree(points).query(points, "dwithin", distance=[0.4 * strip.width for strip, _ in ends]).T.tolist()
    link: dict[int, int] = {}
    for m, n in sorted(pairs, key=lambda pair: points[pair[0]].distance(points[pair[1]])):
        (a, i), (b, j) = ends[m], ends[n]
        step = (b.ends[j] - a.ends[i]) / a.direction * (1 if i else -1)
        onward = (a.direction / b.direction).real * (1 if i != j else -1) > math.cos(1.3 * _FACING)
        alike = abs(a.width - b.width) < 0.15 * a.width and step.real > -0.05 * a.width
        if a is not b and onward and alike and m not in link and n not in link:
            link[m], link[n] = n, m
    chords, seen = [], set()
    for first in sorted(range(len(ends)), key=lambda end: end in link):  # open runs from an end, then rings
        run, end = [], first
        while end >= 0 and end // 2 not in seen:
            seen.add(end // 2)
            strip, side = ends[end]
            run.append(Strip(strip.ends[:: -1 if side else 1], strip.width))
            end = link.get(end ^ 1, -1)
        chords += _chords_of_run(run, closed=end == first) if len(run) > 1 else run
    return chords


def _chords_of_run(run: list[Strip], closed: bool) -> list[Strip]:
    width = sum(strip.width * strip.length for strip in run) / sum(strip.length for strip in run)
    line = [run[0].ends[0], *(_knee(a, b) for a, b in pairwise(run)), run[-1].ends[1]]
    if closed:
        line[0] = line[-1] = _knee(run[-1], run[0])
    corners = _kept_corners(line, width)
    last = len(corners) - 2
    return [Strip([a, b], width, (closed or k > 0, closed or k < last)) for k, (a, b) in enumerate(pairwise(corners))]


def _knee(a: Strip, b: Strip) -> complex:
    middle = (a.ends[1] + b.ends[0]) / 2
    crossing = _crossing(a, b)
    return (
        crossing if crossing is not None and abs(crossing - middle) < min(a.width, a.length, b.length) / 4 else middle
    )


def _kept_corners(line: list[complex], width: float) -> list[complex]:
    """Halve the line at its furthest point until each piece is nearly straight."""
    if len(line) < 3:
        return line
    points = np.array(line) - line[0]
    chord = abs(points[-1])
    offsets = abs((points * points[-1].conjugate()).imag) / chord if chord else abs(points)
    if offsets.max() <= min(width / 4, chord / 2 * math.tan(_CHORD / 4)):
        return [line[0], line[-1]]
    split = 1 + int(np.argmax(offsets[1:-1].round(6)))
    return _kept_corners(line[: split + 1], width)[:-1] + _kept_corners(line[split:], width)


def _crossing(a: Strip, b: Strip) -> complex | None:
    turn = b.direction / a.direction
    return b.ends[0] - b.direction * a.local(b.ends[0]).imag / turn.imag if abs(turn.imag) > 0.02 else None


def _join(strips: list[Strip], outline: Polygon) -> None:
    """Carry each end on to the centre line of the strip that it runs into."""
    if len(strips) < 2:
        return
    tree = STRtree([strip.band(longer=3 * strip.width) for strip in strips])
    matter = outline.buffer(_SAME)
    moves = []
    for strip in strips:
        others = [strips[k] for k in sorted(tree.query(strip.band(longer=3 * strip.width))) if strips[k] is not strip]
        for side in (0, 1):
            found = [] if strip.joined[side] else [_meeting(strip, side, other, matter) for other in others]
            if meetings := [meeting for meeting in found if meeting is not None]:
                moves.append((strip, side, min(meetings)[1:]))
    for strip, side, (x, y) in moves:
        strip.ends[side] = complex(x, y)
        strip.joined = (True, strip.joined[1]) if side == 0 else (strip.joined[0], True)


def _meeting(strip: Strip, side: int, other: Strip, matter: Polygon) -> tuple[float, float, float] | None:
    """How far on the end would go to meet the other strip, and where."""
    crossing, end = _crossing(strip, other), strip.ends[side]
    if crossing is None:
        return None
    onward = ((crossing - end) / strip.direction).real * (1 if side else -1)
    reach = 2 * (strip.width + other.width)
    if not (
        -min(strip.width, strip.length) / 4 < onward < reach
        and -reach < other.local(crossing).real < other.length + reach
    ):
        return None
    way = shapely.linestrings([(end.real, end.imag), (crossing.real, crossing.imag)])
    return (onward, crossing.real, crossing.imag) if abs(onward) < _SAME or matter.covers(way) else None
