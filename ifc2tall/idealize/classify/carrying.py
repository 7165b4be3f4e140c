"""Find where a floor is carried by some of the columns and walls that touch it, and which others it can spare.

A slab spans the triangles between its supports that are not too large, and overhangs them by a little. A beam is a
support between two places at which it is carried itself.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.common.geometry import XY, Floats
from ifc2tall.idealize.classify.floors import Floor, Upright
from ifc2tall.idealize.contact_graph import ContactGraph, stretch
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.parts import LinearPart, SlabPart, Wall

MAX_SPAN_M = 10.3  # of a slab between two supports
MAX_BAY_RADIUS_M = 7.3  # of the circle through three supports: that of a square bay with the greatest span
MAX_OVERHANG_M = 2.57
MAX_SPAN_TO_DEPTH = 30.7  # of a beam. One of steel has no limit, as it may be the chord of a truss.
MIN_BEAM_SPAN_M = 0.613  # supports that are closer are one
SUPPORT_SPACING_M = 2.13  # of the points that stand for a wall or a beam
MAX_EDGE_DISTANCE_M = 0.613  # a point of a wall that is further from a floor carries nothing of it
MIN_CARRIED_SHARE = 0.72  # of the length of a wall, along which the floor must be carried by others
_SAMPLE_SHARES = (np.arange(9) + 0.5) / 9  # of a wall's length, at which that is tested
_SAME_POINT_M = 0.0117


@dataclass(frozen=True)
class Spared:
    """The uprights that a floor can do without, of those that were asked about, and their share by length in plan."""

    uprights: set[Upright]
    share: float


def spared_by(
    floor: Floor, suspects: Sequence[Upright], supports: Collection[Upright], overhang: float, graph: ContactGraph
) -> Spared:
    """Return those of the suspects over which the floor is carried by the given supports.

    Args:
        floor: The floor.
        suspects: The columns or walls that may not be needed.
        supports: Those of the floor's uprights that are taken to bear.
        overhang: How far the floor may reach beyond what it spans, in m.
        graph: Tells what the beams rest on.
    """
    spans = shapely.STRtree(_spans(_support_points(floor, supports, graph)))
    ends = np.array([(suspect.shape.start[:2], suspect.shape.end[:2]) for suspect in suspects])
    samples = ends[:, :1] + _SAMPLE_SHARES[:, None] * (ends[:, 1:] - ends[:, :1])
    points = np.asarray(shapely.points(samples.reshape(-1, 2)))
    is_carried = _is_within(points, spans, overhang).reshape(len(suspects), -1)
    is_at_floor = _is_within(points, floor.tree, MAX_EDGE_DISTANCE_M).reshape(len(suspects), -1)
    is_at_floor[~is_at_floor.any(axis=1)] = True
    is_spared = (is_carried & is_at_floor).sum(axis=1) > MIN_CARRIED_SHARE * is_at_floor.sum(axis=1)

    lengths = np.array([suspect.length if isinstance(suspect, Wall) else 1.0 for suspect in suspects])
    spared = {suspect for suspect, is_it in zip(suspects, is_spared.tolist(), strict=True) if is_it}
    return Spared(spared, float(lengths[is_spared].sum() / lengths.sum()))


def _is_within(points: np.ndarray, tree: shapely.STRtree, distance: float) -> np.ndarray:
    """Return, for each point, whether it is within a distance of any shape in the tree."""
    is_near = np.zeros(len(points), dtype=bool)
    is_near[tree.query(points, "dwithin", distance)[0]] = True
    return is_near


def _support_points(floor: Floor, supports: Collection[Upright], graph: ContactGraph) -> Floats:
    """Return the points (n, 2) at which the floor's slabs are held. What touches only its beams acts through those."""
    lines: list[tuple[XY, XY]] = []
    for support in supports:
        if not floor.slabs or any(isinstance(member, SlabPart) for member in floor.uprights[support]):
            start = support.shape.start if isinstance(support, Wall) else support.shape.end
            lines.append((start[:2], support.shape.end[:2]))
    slabs = set(floor.slabs)
    for beam, beam_spans in _carried_beams(floor, supports, graph).items():
        if not slabs or not slabs.isdisjoint(graph.near(beam)):
            lines += beam_spans
    points = [np.linspace(start, end, 2 + int(plan.gap(start, end) / SUPPORT_SPACING_M)) for start, end in lines]
    return np.concatenate(points) if points else np.empty((0, 2))


def _carried_beams(
    floor: Floor, supports: Collection[Upright], graph: ContactGraph
) -> dict[LinearPart, list[tuple[XY, XY]]]:
    """Return the spans of the beams that the supports carry, directly or through other beams."""
    stations: dict[LinearPart, list[float]] = defaultdict(list)
    beams = set(floor.beams)
    carried: dict[LinearPart, list[tuple[XY, XY]]] = {}
    waiting = deque(supports if beams else ())
    while waiting:
        for contact in graph.contacts(waiting.popleft()):
            beam = contact.other
            if not isinstance(beam, LinearPart) or beam not in beams:
                continue
            stations[beam] += stretch(beam.shape.start, beam.shape.end, contact.region)
            if beam_spans := _beam_spans(beam, stations[beam]):
                if beam not in carried:
                    waiting.append(beam)
                carried[beam] = beam_spans
    return carried


def _beam_spans(beam: LinearPart, stations: list[float]) -> list[tuple[XY, XY]]:
    """Return the ends in plan of the spans that a beam can bridge, between these distances along it."""
    max_span = np.inf if beam.material.kind == "steel" else MAX_SPAN_TO_DEPTH * beam.shape.section.depth
    return [
        (beam.solid_point(first)[:2], beam.solid_point(second)[:2])
        for first, second in pairwise(sorted(stations))
        if MIN_BEAM_SPAN_M < second - first < max_span
    ]


def _spans(points: Floats) -> list[shapely.Geometry]:
    """Return the supports' points, and the lines and triangles between them that a slab can span."""
    if not len(points):
        return []
    cloud = shapely.MultiPoint(points)
    edges = shapely.get_parts(shapely.delaunay_triangles(cloud, _SAME_POINT_M, only_edges=True))
    triangles = shapely.get_parts(shapely.delaunay_triangles(cloud, _SAME_POINT_M))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
    sides = np.linalg.norm(np.diff(corners, axis=1), axis=2)
    is_small = sides.prod(axis=1) < 4 * shapely.area(triangles) * MAX_BAY_RADIUS_M  # the circumradius is abc / 4A
    return [cloud, *edges[shapely.length(edges) < MAX_SPAN_M], *triangles[is_small]]
