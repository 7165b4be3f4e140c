"""The connected sticks and piers as the building's bars and wall panels."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XYZ, ZERO, Floats, Ints
from ifc2tall.idealize.assemble.end_springs import BarEnds
from ifc2tall.idealize.assemble.rigid_ends import rigid_lengths
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton, SkeletonPanel
from ifc2tall.idealize.connect.stations import Stations, stations_of
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, LinearPart
from ifc2tall.model.building import RIGID, Bar, Role, Section, WallPanel

SHORTEST = 0.02
_LINTEL = Role.COUPLING_BEAM
SLIGHT = 0.005  # a smaller eccentricity is noise
COUPLING_SLENDERNESS = 5.0  # a beam between two walls in its plane is a coupling beam up to this span over depth


@dataclass
class Numbering:
    """The skeleton's joints that are used, numbered afresh."""

    numbers: dict[int, int] = field(default_factory=dict)

    def __call__(self, joint: int) -> int:
        return self.numbers.setdefault(joint, len(self.numbers))

    def of_all(self, joints: Ints) -> Ints:
        distinct, firsts = np.unique(joints, return_index=True)
        in_order = distinct[np.argsort(firsts)]
        numbers = np.zeros(joints.max(initial=0) + 1, dtype=np.int64)
        numbers[in_order] = list(map(self, in_order.tolist()))
        return numbers[joints]


def spaced_stations(sticks: list[LinearPart]) -> Stations:
    """Those that the sticks have after `space_stations`."""
    stations = stations_of(sticks)
    crowded = stations.spans[np.diff(stations.distances)[stations.spans] < SHORTEST]
    for number in set(stations.sticks[crowded].tolist()):
        space_stations(sticks[number])
    return stations_of(sticks) if len(crowded) else stations


def space_stations(stick: LinearPart) -> None:
    """Of two joints at one place along a stick, the one that it met first stays."""
    order = list(stick.stations)
    for a, b in pairwise(stick.joints):
        if a in stick.stations and stick.stations[b] - stick.stations[a] < SHORTEST:
            del stick.stations[max(a, b, key=order.index)]


def bars_of(
    sticks: list[LinearPart],
    stations: Stations,
    sections: Mapping[LinearPart, Section],
    base: float,
    supported: Collection[int],
    skeleton: Skeleton,
    number: Numbering,
) -> list[Bar]:
    """Each stick has two joints or more, and is cut at all of them. `sections` take the place of some sticks' own."""
    headings = float_rows([stick.heading for stick in sticks], 3)
    places = float_rows(skeleton.places, 3)[stations.joints]
    points, rows = _axis_points(sticks, headings, stations, places), stations.spans
    owners, (first, last), joints = stations.sticks[rows], stations.ends, number.of_all(stations.joints)
    lengths = np.linalg.norm(points[rows + 1] - points[rows], axis=1)
    per_metre = _volumes_above(sticks, base) / np.linalg.norm(points[last] - points[first], axis=1)
    rigid = rigid_lengths(sticks, headings, stations, skeleton)
    rigid = np.minimum([rigid[rows, 0], rigid[rows + 1, 1]], 0.4 * lengths).round(6)
    bars = [
        Bar(
            stick.role,
            start,
            end,
            sections.get(stick) or stick.shape.section,
            stick.material,
            stick.shape.z_axis,
            volume,
            (stick.pieces[0].element.guid,),
            stick.name,
            offsets,
            rigid_ends,
        )
        for stick, start, end, volume, offsets, rigid_ends in zip(
            map(sticks.__getitem__, owners.tolist()),
            joints[rows].tolist(),
            joints[rows + 1].tolist(),
            (per_metre[owners] * lengths).tolist(),
            _offsets(points - places, rows),
            zip(*rigid.tolist(), strict=True),
            strict=True,
        )
    ]
    ends, on_walls = BarEnds(sticks, skeleton, supported), skeleton.marked(skeleton.wall_joints)[stations.joints]
    is_plain = np.array([not stick.pinned and len(stick.pieces) == 1 for stick in sticks], dtype=bool)
    is_plain &= (stations.count(on_walls) == 0) & np.array([stick.role is not _LINTEL for stick in sticks], dtype=bool)
    for n in np.flatnonzero(~is_plain).tolist():
        own = slice(first[n] - n, last[n] - n)
        _finish(bars[own], lengths[own].tolist(), sticks[n], ends)
    return bars


def _axis_points(sticks: list[LinearPart], headings: Floats, stations: Stations, places: Floats) -> Floats:
    """Beams and plumb columns keep their own line. Braces and sloping columns run from joint to joint."""
    owners, distances = stations.sticks, stations.distances
    starts = float_rows([stick.shape.start for stick in sticks], 3)
    levels = np.array([math.nan if stick.level is None else stick.level for stick in sticks])
    starts[:, 2] = np.where(np.isnan(levels), starts[:, 2], levels)
    points = starts[owners] + distances[:, None] * headings[owners]
    is_sloping = ~np.array([stick.is_level for stick in sticks], dtype=bool) & (headings[:, 2] <= 0.9995)
    rows = np.flatnonzero(is_sloping[owners])
    first, last = (ends[owners[rows]] for ends in stations.ends)
    shares = (distances[rows] - distances[first]) / (distances[last] - distances[first])
    points[rows] = places[first] + shares[:, None] * (places[last] - places[first])
    return points


def _offsets(arms: Floats, rows: Ints) -> list[tuple[XYZ, XYZ]]:
    """For the bars that start at these rows, from the arms at all rows."""
    is_eccentric = np.einsum("nk,nk->n", arms, arms) >= SLIGHT**2
    at = {
        row: (x, y, z)
        for row, (x, y, z) in zip(np.flatnonzero(is_eccentric).tolist(), arms[is_eccentric].tolist(), strict=True)
    }
    offsets, eccentric = [(ZERO, ZERO)] * len(rows), np.flatnonzero(is_eccentric[rows] | is_eccentric[rows + 1])
    for bar, row in zip(eccentric.tolist(), rows[eccentric].tolist(), strict=True):
        offsets[bar] = at.get(row, ZERO), at.get(row + 1, ZERO)
    return offsets


def _volumes_above(sticks: list[LinearPart], base: float) -> Floats:
    sunk = base - LEVEL_TOLERANCE
    return np.array(
        [s.shape.volume * ((s.top - base) / (s.top - s.bottom) if s.bottom < sunk else 1.0) for s in sticks]
    )


def _finish(bars: list[Bar], lengths: list[float], stick: LinearPart, ends: BarEnds) -> None:
    """The roles, springs and elements of the bars of a stick that is pinned, meets a wall or is of several pieces."""
    joints = stick.joints
    for bar, length, span in zip(bars, lengths, pairwise(joints), strict=True):
        bar.role, bar.guids = _role(stick, joints, span, length, ends), _guids(stick, *span, joints)
        start, end = (ends.springs(stick, bar.role, n, joints) if n in (joints[0], joints[-1]) else RIGID for n in span)
        bar.springs = start, end


def _role(stick: LinearPart, joints: list[int], span: tuple[int, int], length: float, ends: BarEnds) -> Role:
    if stick.role is Role.COUPLING_BEAM:  # a lintel that ends on a column or on nothing couples no walls
        return stick.role if ends.leads_to_wall(joints[0]) and ends.leads_to_wall(joints[-1]) else Role.BEAM
    is_deep = stick.role is Role.BEAM and length <= COUPLING_SLENDERNESS * stick.shape.section.depth
    return Role.COUPLING_BEAM if is_deep and ends.spans_between_walls(stick, span) else stick.role


def _guids(stick: LinearPart, start: int, end: int, joints: list[int]) -> tuple[str, ...]:
    if len(stick.pieces) == 1:
        return (stick.pieces[0].element.guid,)
    low = stick.stations[start] if start != joints[0] else -math.inf
    high = stick.stations[end] if end != joints[-1] else math.inf
    inside = guids(piece.element for piece in stick.pieces if min(piece.end, high) - max(piece.start, low) > 1e-3)
    return inside or guids(stick.elements[:1])


def panel_of(panel: SkeletonPanel, number: Numbering) -> WallPanel:
    pier, bottom, top = panel.pier, panel.bottom, panel.top
    return WallPanel(
        Role.WALL,
        (number(bottom.corners[0]), number(bottom.corners[1])),
        (number(top.corners[0]), number(top.corners[1])),
        pier.thickness,
        pier.material,
        pier.weight / (pier.material.unit_weight or math.inf),
        guids(pier.elements),
        pier.elements[0].name,
        _attached(bottom, number),
        _attached(top, number),
        clear_share=pier.clear_share,
    )


def _attached(edge: Edge, number: Numbering) -> tuple[int, ...]:
    return tuple(number(joint) for joint in dict.fromkeys(edge.attached) if joint not in edge.corners)
