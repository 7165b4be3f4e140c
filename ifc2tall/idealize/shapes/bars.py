"""Measures an element as straight bars."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon, STRtree, affinity

from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.shapes.axes import UPRIGHT, axis_of, forwards, is_right_handed, may_run, way_up
from ifc2tall.idealize.shapes.blocks import Block, Profile, mixed, scaled
from ifc2tall.idealize.shapes.kinds import BarShape, Bulk
from ifc2tall.idealize.shapes.matter import Matter, matter_of
from ifc2tall.idealize.shapes.regions import hull_of, parts
from ifc2tall.idealize.shapes.solid import UP, Solid, cut_all, frame_across
from ifc2tall.idealize.shapes.strips import Strip, strips_of
from ifc2tall.model.building import Section
from ifc2tall.model.sections import measured_rectangle, section_of
from ifc2tall.model.source.physical import Element, Prism

_STATIONS = (np.arange(21) + 0.5013) / 21  # off the round fractions at which stiffeners and joints lie
_FRAMING = ("column", "beam")


def bar_shapes(element: Element) -> list[BarShape]:
    """The element's straight bars, which share its volume; none if it is not bar-like."""
    matter = matter_of(element)
    if not matter.bulk.volume:
        return []
    bar = _of_block(matter.block, matter.bulk, element.family) if matter.block else None
    bars = [bar] if bar else _of_solids(matter)
    return bars if len(bars) != 1 or _is_bar(bars[0], element.family) else []


def _is_bar(bar: BarShape, family: str) -> bool:
    length, section = math.dist(bar.start, bar.end), bar.section
    if family in _FRAMING:  # anything but a floor plate
        height = bar.top - bar.bottom
        across = min(section.width, section.depth) if abs(bar.end[2] - bar.start[2]) > length / 2 else section.width
        return across < max(2.0, 4 * height)
    return length >= 1.99 * max(section.width, section.depth)


def _of_block(block: Block, bulk: Bulk, family: str) -> BarShape | None:
    axes, sizes = block.axes, block.sizes
    if block.profile:
        axis, length = forwards(axes[2]), sizes[2]
        stub = family == "column" and axis[2] > UPRIGHT and sizes[0] <= 2.0
        if not (stub or length * sizes[1] >= block.profile.area) or not may_run(family, axis[2], length, bulk.size[1]):
            return None
        mirrored = not is_right_handed(axis, axes[0], axes[1])
        section, angle = _profile_section(block.profile, mirrored)
        first, second = axes[0], scaled(axes[1], -1.0) if mirrored else axes[1]
        c, s = math.cos(angle), math.sin(angle)
        section, z_axis = way_up(section, mixed(c, first, s, second), mixed(-s, first, c, second))
    else:
        order = sorted((2, 1, 0), key=sizes.__getitem__, reverse=True)
        along = next((k for k in order if may_run(family, axes[k][2], sizes[k], bulk.size[1])), order[0])
        order.remove(along)
        deep, wide = order
        axis, length = forwards(axes[along]), sizes[along]
        if axis[2] < UPRIGHT and abs(axes[wide][2]) > abs(axes[deep][2]) + 1e-3:
            deep, wide = wide, deep
        section = measured_rectangle(sizes[wide], sizes[deep], block.name if along == 2 else "")
        z_axis = axes[deep] if axes[deep][2] >= 0 else scaled(axes[deep], -1.0)
    start, end = mixed(1.0, block.centre, -length / 2, axis), mixed(1.0, block.centre, length / 2, axis)
    return BarShape(start, end, section, z_axis, bulk.volume, bulk.hull, bulk.bottom, bulk.top)


@lru_cache(maxsize=4096)
def _profile_section(profile: Profile, mirrored: bool) -> tuple[Section, float]:
    outline = affinity.scale(profile.outline, 1, -1, origin=(0, 0)) if mirrored else profile.outline
    section, _, angle = section_of(outline, profile.name)
    return section, angle


def _of_solids(matter: Matter) -> list[BarShape]:
    element, bulk = matter.element, matter.bulk
    body = element.bodies[0]
    name = body.profile_name if isinstance(body, Prism) and len(element.bodies) == 1 else ""
    bar, fits = _straight(matter.solids, element.family, name)
    if not fits and (flared := _flared(matter)):
        bar, fits = flared, True
    bars = [] if fits else _assembly(matter.solids) if len(matter.solids) > 1 else _bent(matter.whole)
    if len(bars) < 2:
        if bar and bars and bars[0].section is bar.section:  # it reaches over its end plates
            bars = [bar]
        bars = bars or ([bar] if bar and (fits or element.family in _FRAMING) else [])
        return [replace(bar, volume=bulk.volume, hull=bulk.hull, bottom=bulk.bottom, top=bulk.top) for bar in bars]
    nominal = sum(bar.volume for bar in bars)
    return [replace(bar, volume=bar.volume * bulk.volume / nominal) for bar in bars]


def _straight(solids: list[Solid], family: str, name: str = "") -> tuple[BarShape | None, bool]:
    """The solids as one bar of the section that prevails, and whether that describes them well."""
    whole = Solid.of(solids)
    frame = frame_across(axis_of(whole, family))
    first, last = whole.reach(frame[2])
    levels, areas, centres = _survey(whole, frame, first + (last - first) * _STATIONS)
    if not len(levels):
        return None, False
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)
    alike = (abs(areas[:, None] - areas) < 0.002 * areas) & (apart < 0.002 * np.sqrt(areas))
    counts = alike.sum(axis=1)
    counts[counts < 4] = 1  # in a bar that tapers both ways, stations pair up by chance
    ranked = np.lexsort((-areas, abs(areas - np.median(areas)).round(9), -counts))
    if family == "column" and counts[ranked[0]] > 1 and (uncut := _uncut(whole, frame, levels[ranked[0]])):
        return _bar(uncut, frame, first, last, name), True
    # A cut through a hole in the web falls apart, so the next commonest section gets its turn.
    for station in (ranked[0], *[k for k in ranked if counts[k] > 1 and not alike[ranked[0], k]][:1]):
        pieces = parts(cut_all(solids, frame, levels[station]))
        if pieces and pieces[0].area > 0.9 * sum(piece.area for piece in pieces):
            break
    else:
        return None, False
    bar = _bar(pieces[0], frame, first, last, name)
    size = np.ptp(shapely.get_coordinates(pieces[0]), axis=0)
    astray = (abs(centres - centres[station]) > size / 2).any(axis=1).sum()
    explained = areas[station] * (last - first) * len(levels) / len(_STATIONS) / whole.volume
    compact = (np.ptp(whole.points @ frame[:2].T, axis=0) < 2.5 * size.max()).all()
    straight = astray <= (1 if counts[station] > 1 else 0) and (explained > 0.9 or (compact and explained > 0.5))
    bottom, top = whole.reach(UP)
    return replace(bar, volume=whole.volume, hull=whole.hull, bottom=bottom, top=top), bool(straight)


def _flared(matter: Matter) -> BarShape | None:
    """A column that widens about its own axis, as into a capital or a pedestal, with its median section."""
    bulk, family = matter.bulk, matter.element.family
    height = bulk.top - bulk.bottom
    if family != "column" and (family != "proxy" or height**2 < 2 * bulk.hull.area):
        return None
    frame = frame_across(UP)
    levels, areas, centres = _survey(matter.whole, frame, bulk.bottom + height * _STATIONS)
    if len(levels) < len(_STATIONS) or np.ptp(centres, axis=0).max() > 0.02:
        return None
    pieces = parts(cut_all(matter.solids, frame, levels[np.argsort(areas)[len(areas) // 2]]))
    return _bar(pieces[0], frame, bulk.bottom, bulk.top) if len(pieces) == 1 else None


def _uncut(solid: Solid, frame: Floats, level: float) -> Polygon | None:
    """The section of a column that the walls joined to it have hollowed out, if a length of it is left whole.

    What remains at the level must still reach all its sides, and the whole length be more than an end plate.
    """
    envelope = hull_of(solid.points @ frame[:2].T)
    heights = np.unique((solid.points @ frame[2]).round(4))
    _, areas, _ = _survey(solid, frame, np.append(((heights[1:] + heights[:-1]) / 2)[np.diff(heights) > 0.07], level))
    if areas[-1] > 0.9 * envelope.area or areas.max() < 0.99 * envelope.area:
        return None
    remnant = solid.cut(frame, level)
    sides = shapely.get_coordinates(envelope.simplify(1e-3))
    touched = shapely.dwithin(shapely.linestrings(np.stack([sides[:-1], sides[1:]], axis=1)), remnant, 1e-3)
    return envelope if len(sides) == 5 and touched.all() else None


def _survey(solid: Solid, frame: Floats, levels: Floats) -> tuple[Floats, Floats, Floats]:
    """The levels at which there is matter, with the area and the centroid of the cut at each."""
    segments, level = solid.crossings(frame, levels)
    origin = frame[:2] @ solid.centre
    a, b = segments[:, 0] - origin, segments[:, 1] - origin
    swept = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2
    sums = (levels[:, None] == level) @ np.column_stack([swept, swept[:, None] * (a + b) / 3])
    real = sums[:, 0] > max(1e-9, 0.005 * sums[:, 0].max())  # a join can leave a skin where it cut a beam away
    return levels[real], sums[real, 0], sums[real, 1:] / sums[real, :1]


def _bar(outline: Polygon, frame: Floats, first: float, last: float, name: str = "") -> BarShape:
    """The bar that an outline makes between two levels of its frame."""
    section, centroid, angle = section_of(outline, name)
    c, s = math.cos(angle), math.sin(angle)
    y_axis, z_axis = (np.array([[c, s], [-s, c]]) @ frame[:2]).tolist()
    section, z_axis = way_up(section, tuple(y_axis), tuple(z_axis))
    start, end = (np.array([[*centroid, first], [*centroid, last]]) @ frame).tolist()
    around = shapely.get_coordinates(outline) @ frame[:2]
    points = np.vstack([around + first * frame[2], around + last * frame[2]])
    bottom, top = float(points[:, 2].min()), float(points[:, 2].max())
    volume = section.area * (last - first)
    return BarShape(tuple(start), tuple(end), section, z_axis, volume, hull_of(points[:, :2]), bottom, top)


def _assembly(solids: list[Solid]) -> list[BarShape]:
    """The bars of separate solids, without the plates and bolts."""
    largest = max(solid.volume for solid in solids)
    bars: list[BarShape] = []
    for solid in solids:
        if solid.volume < 0.002 * largest:
            continue
        bar, fits = _straight([solid], "")
        if not fits and (chords := _bent(solid)):
            bars += chords
        elif bar and (_is_slender(bar) or (solid.volume > 0.3 * largest and solid.box[1][2] > 0.15 * solid.box[1][1])):
            bars.append(bar)
    return _spliced(bars)


def _is_slender(bar: BarShape) -> bool:
    return math.dist(bar.start, bar.end) > max(0.3, 3 * bar.section.width, 3 * bar.section.depth)


def _spliced(bars: list[BarShape]) -> list[BarShape]:
    """Join the bars that continue each other with one section."""
    tree = STRtree([bar.hull for bar in bars])
    taken: set[int] = set()
    result = []
    for number in sorted(range(len(bars)), key=lambda k: float(np.dot(bars[k].start, _direction(bars[k])))):
        if number in taken:
            continue
        bar = bars[number]
        gap = 2 * max(bar.section.width, bar.section.depth)
        while True:
            near = sorted(set(tree.query(bar.hull, "dwithin", distance=gap).tolist()) - taken)
            following = next((k for k in near if _continues(bar, bars[k], gap)), None)
            if following is None:
                break
            taken.add(following)
            other = bars[following]
            hull = hull_of(shapely.get_coordinates([bar.hull, other.hull]))
            bar = replace(bar, end=other.end, volume=bar.volume + other.volume, hull=hull, top=other.top)
        result.append(bar)
    return result


def _direction(bar: BarShape) -> Floats:
    return np.asarray(np.subtract(bar.end, bar.start) / math.dist(bar.start, bar.end))


def _continues(bar: BarShape, other: BarShape, gap: float) -> bool:
    if other.section is not bar.section:
        return False
    ends = np.subtract([other.start, other.end], bar.end) @ frame_across(_direction(bar)).T
    return bool(abs(ends[:, :2]).max() < 1e-3 and -1e-3 < ends[0, 2] < gap and ends[1, 2] > 1e-3)


def _bent(solid: Solid) -> list[BarShape]:
    """The chords of a curved or cranked bar, or the members of a frame or truss, that lies in one plane."""
    for normal in solid.box[0][:0:-1]:  # a deep beam with a slight bend is thinnest within its plane
        frame = frame_across(normal)
        strips = strips_of(solid.shadow(frame))
        bars = [bar for strip in strips if (bar := _along(solid, strip, frame))]
        bars = [bar for bar in bars if bar.volume > 0.002 * solid.volume]
        slender = sum(strip.length for strip in strips) > 4 * max((strip.width for strip in strips), default=0.0)
        if len(bars) > 1 and slender and 0.75 < sum(bar.volume for bar in bars) / solid.volume < 1.4:
            return bars
    return []


def _along(solid: Solid, strip: Strip, plane: Floats) -> BarShape | None:
    ends = np.array([[end.real, end.imag, 0.0] for end in strip.ends]) @ plane
    frame = frame_across(np.array(forwards(tuple(((ends[1] - ends[0]) / strip.length).tolist()))))
    local = ends @ frame.T
    first, last = sorted(local[:, 2].tolist())
    # The strip's own matter, seen along it: a band through its centre line, normal to the plane.
    normal, middle = complex(*frame[:2] @ plane[2]), complex(*local[0, :2])
    band = Strip([middle + normal * level for level in solid.reach(plane[2])], strip.width).band(1.6, strip.width)
    cuts = [parts(solid.cut(frame, first + share * (last - first)) & band) for share in (0.31, 0.503, 0.69)]
    outlines = sorted((cut[0] for cut in cuts if cut), key=lambda outline: outline.area)
    if not outlines:
        return None
    bar = _bar(outlines[0], frame, first, last)
    # The chords keep to the strips' centre lines, so that they meet.
    start, end = ends[np.argsort(local[:, 2])] + plane[2] * (plane[2] @ bar.start)
    return replace(bar, start=tuple(start.tolist()), end=tuple(end.tolist()))
