"""Fit one straight prismatic bar to triangulated solids, by cutting them at stations along their axis."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.shapes.axes import longitudinal_axis, orient_section
from ifc2tall.idealize.shapes.kinds import BarShape
from ifc2tall.idealize.shapes.matter import ElementSolids
from ifc2tall.idealize.shapes.regions import convex_hull, polygons_of
from ifc2tall.idealize.shapes.solid import UP, Solid, cut_all, frame_from_normal
from ifc2tall.model.sections import section_of

# Fractions of the length, kept off the round ones at which stiffeners and joints lie.
_STATIONS = (np.arange(21) + 0.5013) / 21

_SAME_CUT_RATIO = 0.002  # two cuts are the same if area and centroid agree to this part of their size
_MIN_SAME_CUTS = 4  # fewer may agree by chance, as in a bar that tapers both ways
_MIN_CUT_AREA_RATIO = 0.005  # of the largest cut: a join can leave a thin skin where it cut a beam away
_MIN_MAIN_PIECE_RATIO = 0.903  # of a cut's area, for its largest piece to be the section

# The prism must account for this part of the volume, or for the lower part if nothing stands far out from it.
_MIN_VOLUME_RATIO = 0.9
_MIN_COMPACT_VOLUME_RATIO = 0.503
_MAX_COMPACT_SIZE_RATIO = 2.49  # of the solid's width across its axis to the section's larger size

_MAX_FLARE_ECCENTRICITY_M = 0.0213  # between the centroids of a flared column's cuts
_MAX_END_PLATE_THICKNESS_M = 0.0713
_MAX_HOLLOWED_AREA_RATIO = 0.9  # of the envelope, for a cut to count as hollowed out
_MIN_INTACT_AREA_RATIO = 0.99
_ON_ENVELOPE_M = 1e-3

_MIN_STOCKY_THICKNESS_M = 0.0413  # on average; a section of thinner parts may be steel, whose webs are no skins
_MAX_SKIN_THICKNESS_M = 0.0107


class _CrossSections(NamedTuple):
    """The cross-sections of a solid at the stations where it has any."""

    stations: Floats  # (n,) along the axis, m
    areas: Floats  # (n,) m²
    centroids: Floats  # (n, 2) across the axis, from the solid's centroid, m


def fit_straight_bar(solids: list[Solid], family: str, name: str = "") -> tuple[BarShape | None, bool]:
    """Fit one bar with the commonest cross-section of the solids.

    Args:
        solids: The solids, which are taken together.
        family: The element's family, which restricts the direction of the axis.
        name: The name to give to the section.

    Returns:
        The bar, or None if no cut gives a section; and whether the bar describes the solids well.
    """
    whole = Solid.concatenate(solids)
    frame = frame_from_normal(longitudinal_axis(whole, family))
    first, last = whole.extent_along(frame[2])
    cuts = _measure_cuts(whole, frame, first + (last - first) * _STATIONS)
    if not len(cuts.stations):
        return None, False

    same = _same_cuts(cuts)
    counts = same.sum(axis=1)
    counts[counts < _MIN_SAME_CUTS] = 1
    # The commonest section first; between equals, the one nearest to the median area, and then the larger.
    from_median = abs(cuts.areas - np.median(cuts.areas)).round(9)
    ranking = np.lexsort((-cuts.areas, from_median, -counts))
    commonest = ranking[0]
    if family == "column" and counts[commonest] > 1:
        intact = _intact_column_section(whole, frame, cuts.stations[commonest])
        if intact:
            return bar_from_outline(intact, frame, first, last, name), True

    # A cut through a hole in the web falls apart, so the next commonest section gets its turn.
    runners_up = [cut for cut in ranking if counts[cut] > 1 and not same[commonest, cut]]
    for chosen in (commonest, *runners_up[:1]):
        outline = _main_piece(solids, frame, cuts.stations[chosen])
        if outline is not None:
            break
    else:
        return None, False

    bar = bar_from_outline(_without_skins(outline), frame, first, last, name)
    bottom, top = whole.extent_along(UP)
    bar = replace(bar, volume=whole.volume, hull=whole.hull, bottom=bottom, top=top)
    section_size = np.ptp(shapely.get_coordinates(outline), axis=0)
    is_off_axis = abs(cuts.centroids - cuts.centroids[chosen]) > section_size / 2
    allowed_off_axis = 1 if counts[chosen] > 1 else 0
    if is_off_axis.any(axis=1).sum() > allowed_off_axis:
        return bar, False
    prism_volume = cuts.areas[chosen] * (last - first) * len(cuts.stations) / len(_STATIONS)
    solid_size = np.ptp(whole.points @ frame[:2].T, axis=0)
    is_compact = (solid_size < _MAX_COMPACT_SIZE_RATIO * section_size.max()).all()
    min_ratio = _MIN_COMPACT_VOLUME_RATIO if is_compact else _MIN_VOLUME_RATIO
    return bar, bool(prism_volume / whole.volume > min_ratio)


def _same_cuts(cuts: _CrossSections) -> np.ndarray:
    """Return an (n, n) table of which cuts agree in area and centroid."""
    areas, centroids = cuts.areas, cuts.centroids
    same_area = abs(areas[:, None] - areas) < _SAME_CUT_RATIO * areas
    distances = np.linalg.norm(centroids[:, None] - centroids, axis=2)
    same_centroid = distances < _SAME_CUT_RATIO * np.sqrt(areas)
    return np.asarray(same_area & same_centroid)


def _main_piece(solids: list[Solid], frame: Floats, station: float) -> Polygon | None:
    """Return the largest polygon of a cut, or None if the cut falls apart into several of some size."""
    pieces = polygons_of(cut_all(solids, frame, station))
    total_area = sum(piece.area for piece in pieces)
    if pieces and pieces[0].area > _MIN_MAIN_PIECE_RATIO * total_area:
        return pieces[0]
    return None


def _without_skins(outline: Polygon) -> Polygon:
    """Return a stocky section without the thin skins that a join leaves where it cuts a slab out of a beam."""
    is_stocky = 2 * outline.area / outline.length > _MIN_STOCKY_THICKNESS_M
    if not is_stocky or outline.area > _MIN_INTACT_AREA_RATIO * outline.convex_hull.area:
        return outline
    half_skin = _MAX_SKIN_THICKNESS_M / 2
    body = outline.buffer(-half_skin, join_style="mitre").buffer(half_skin, join_style="mitre")
    if not isinstance(body, Polygon) or body.area < _MIN_MAIN_PIECE_RATIO * outline.area:
        return outline
    return body if body.length < outline.length - 4 * _MAX_SKIN_THICKNESS_M else outline


def fit_flared_column(matter: ElementSolids) -> BarShape | None:
    """Fit a bar of the median section to a column that widens about its own axis, as into a capital or a pedestal."""
    bulk = matter.bulk
    family = matter.element.family
    height = bulk.top - bulk.bottom
    is_squat = height**2 < 2 * bulk.hull.area
    if family != "column" and (family != "proxy" or is_squat):
        return None
    frame = frame_from_normal(UP)
    cuts = _measure_cuts(matter.whole, frame, bulk.bottom + height * _STATIONS)
    if len(cuts.stations) < len(_STATIONS):
        return None
    if np.ptp(cuts.centroids, axis=0).max() > _MAX_FLARE_ECCENTRICITY_M:
        return None
    median = np.argsort(cuts.areas)[len(cuts.areas) // 2]
    pieces = polygons_of(cut_all(matter.solids, frame, cuts.stations[median]))
    if len(pieces) != 1:
        return None
    return bar_from_outline(pieces[0], frame, bulk.bottom, bulk.top)


def _intact_column_section(solid: Solid, frame: Floats, station: float) -> Polygon | None:
    """Return the full four-sided section of a column that the walls joined to it have hollowed out, or else None.

    Some length of the column, longer than an end plate is thick, must be intact. What remains at the station must
    still reach all four sides.
    """
    envelope = convex_hull(solid.points @ frame[:2].T)
    vertex_stations = np.unique((solid.points @ frame[2]).round(4))
    middles = (vertex_stations[1:] + vertex_stations[:-1]) / 2
    middles = middles[np.diff(vertex_stations) > _MAX_END_PLATE_THICKNESS_M]
    areas = _measure_cuts(solid, frame, np.append(middles, station)).areas
    if areas[-1] > _MAX_HOLLOWED_AREA_RATIO * envelope.area:
        return None
    if areas.max() < _MIN_INTACT_AREA_RATIO * envelope.area:
        return None
    remnant = solid.cut(frame, station)
    ring = shapely.get_coordinates(envelope.simplify(_ON_ENVELOPE_M))
    sides = shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1))
    touched = shapely.dwithin(sides, remnant, _ON_ENVELOPE_M)
    return envelope if len(ring) == 5 and touched.all() else None


def _measure_cuts(solid: Solid, frame: Floats, stations: Floats) -> _CrossSections:
    """Return the area and centroid of the cut at each station, by the shoelace formula on its segments."""
    segments, segment_stations = solid.cut_segments(frame, stations)
    origin = frame[:2] @ solid.centre
    starts = segments[:, 0] - origin
    ends = segments[:, 1] - origin
    x0, y0 = starts.T
    x1, y1 = ends.T
    triangle_areas = (x0 * y1 - y0 * x1) / 2
    triangle_moments = triangle_areas[:, None] * (starts + ends) / 3
    at_station = stations[:, None] == segment_stations
    sums = at_station @ np.column_stack([triangle_areas, triangle_moments])
    areas = sums[:, 0]
    kept = areas > max(1e-9, _MIN_CUT_AREA_RATIO * areas.max())
    centroids = sums[kept, 1:] / sums[kept, :1]
    return _CrossSections(stations[kept], areas[kept], centroids)


def bar_from_outline(outline: Polygon, frame: Floats, first: float, last: float, name: str = "") -> BarShape:
    """Return the bar made by sweeping an outline along the normal of its (3, 3) frame, between two stations (m)."""
    section, centroid, principal_angle = section_of(outline, name)
    cos = math.cos(principal_angle)
    sin = math.sin(principal_angle)
    rotation = np.array([[cos, sin], [-sin, cos]])
    y_axis, z_axis = (rotation @ frame[:2]).tolist()
    section, z_axis = orient_section(section, tuple(y_axis), tuple(z_axis))

    local_ends = np.array([[*centroid, first], [*centroid, last]])
    start, end = (local_ends @ frame).tolist()
    ring = shapely.get_coordinates(outline) @ frame[:2]
    vertices = np.vstack([ring + first * frame[2], ring + last * frame[2]])
    return BarShape(
        start=tuple(start),
        end=tuple(end),
        section=section,
        z_axis=z_axis,
        volume=section.area * (last - first),
        hull=convex_hull(vertices[:, :2]),
        bottom=float(vertices[:, 2].min()),
        top=float(vertices[:, 2].max()),
    )
