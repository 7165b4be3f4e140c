"""Only what reaches a support is structure. The rest is named, and its weight is still carried."""

from collections.abc import Collection
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.arrays import int_rows
from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.assemble.members import spaced_stations
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.stations import Stations
from ifc2tall.idealize.geometry.pairs import leaders
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context, LinearPart, Parts
from ifc2tall.idealize.walls.piers import Pier
from ifc2tall.model.source.physical import Element

Marks: TypeAlias = NDArray[np.bool_]

UNCONNECTED = "nothing joins it to the supports"
DOUBTFUL = 0.1  # of the members' weight
LONGEST_CANTILEVER, CANTILEVER_SLENDERNESS = 6.0, 15.0  # in m, and in depths


def keep_connected(
    parts: Parts, skeleton: Skeleton, supported: Collection[int], on_floors: Collection[int], context: Context
) -> Stations:
    """The stations of the sticks that stay."""
    sticks, stations = parts.sticks, spaced_stations(parts.sticks)
    grounded = _grounded(stations, skeleton, supported)
    kept = grounded[stations.joints]  # of the stations' rows
    _drop_unconnected(_chosen(sticks, stations.count(kept) == 0), grounded, parts, skeleton, context)
    bearings = skeleton.marked([*supported, *skeleton.wall_joints])
    overhanging = _overhanging(sticks, stations, kept, bearings)
    parts.demote(_chosen(sticks, overhanging), "held at one point only, and too slender to be a cantilever")
    kept &= ~overhanging[stations.sticks]
    trimmed = _without_free_ends(stations, kept, bearings | skeleton.marked(on_floors))
    for row in np.flatnonzero(kept & ~trimmed).tolist():
        del sticks[stations.sticks[row]].stations[int(stations.joints[row])]
    parts.demote([stick for stick in parts.sticks if not stick.stations], "a stub or post that joins no two members")
    return stations.only(trimmed)


def _chosen(sticks: list[LinearPart], marks: Marks) -> list[LinearPart]:
    return [sticks[number] for number in np.flatnonzero(marks).tolist()]


def _grounded(stations: Stations, skeleton: Skeleton, supported: Collection[int]) -> Marks:
    """Of the joints. A rigid floor carries no weight, so it is no link here."""
    of_walls = (link for panel in skeleton.panels for link in pairwise([*panel.bottom.joints, *panel.top.joints]))
    of_sticks = stations.joints[stations.spans[:, None] + (0, 1)]
    first = leaders(len(skeleton.places), np.concatenate([of_sticks, int_rows(of_walls, 2)]))
    return skeleton.marked(first[list(supported)])[first]


def _drop_unconnected(
    sticks: list[LinearPart], grounded: Marks, parts: Parts, skeleton: Skeleton, context: Context
) -> None:
    piers = [panel.pier for panel in skeleton.panels if not grounded[panel.top.corners[0]]]
    if not sticks and not piers:
        return
    total = sum(stick.weight for stick in parts.sticks) + sum(panel.pier.weight for panel in skeleton.panels)
    skeleton.panels = [panel for panel in skeleton.panels if grounded[panel.top.corners[0]]]
    strays = [stick for stick in sticks if stick.elements[0].family == "proxy"]
    parts.drop(strays)  # furniture and site objects come as proxies too
    context.ledger.record(
        (e for stick in strays for e in stick.elements), Fate.IGNORED, "a proxy that touches no member"
    )
    sticks = [stick for stick in sticks if stick.elements[0].family != "proxy"]
    parts.demote(sticks, UNCONNECTED)
    parts.burdens += [pier.as_burden(UNCONNECTED) for pier in piers]
    lost: list[LinearPart | Pier] = [*sticks, *piers]
    elements = [element for part in lost if part.weight > 0 for element in part.elements]
    _report(elements, sum(part.weight for part in lost) / (total or 1.0), context)


def _are_held(stations: Stations, kept: Marks, anchored: Marks) -> Marks:
    """The rows, of those that are kept, whose joints another stick has too, or that are anchored."""
    users = np.bincount(stations.joints[kept], minlength=len(anchored))
    return np.asarray(kept & ((users > 1) | anchored)[stations.joints])


def _overhanging(sticks: list[LinearPart], stations: Stations, kept: Marks, bearings: Marks) -> Marks:
    """A beam that is held at one point and could never cantilever from it must lie on something unmodelled."""
    held, overhanging = _are_held(stations, kept, bearings), np.zeros(len(sticks), dtype=bool)
    only = held & (stations.count(held) == 1)[stations.sticks]
    for number, at in zip(stations.sticks[only].tolist(), stations.distances[only].tolist(), strict=True):
        beam = sticks[number]
        longest = max(LONGEST_CANTILEVER, CANTILEVER_SLENDERNESS * beam.shape.section.depth)
        overhanging[number] = beam.is_level and max(at, beam.length - at) > longest
    return overhanging


def _without_free_ends(stations: Stations, kept: Marks, anchored: Marks) -> Marks:
    """Posts and stubs that end in the air stiffen nothing, and would only add modes of their own."""
    while True:
        held = _are_held(stations, kept, anchored)
        held &= (stations.count(held) > 1)[stations.sticks]
        if np.array_equal(held, kept):
            return kept
        kept = held


def _report(lost: list[Element], share: float, context: Context) -> None:
    if not lost:
        return
    message = (
        f"Not joined to the rest, and so counted as weight only: {pluralize(len(guids(lost)), 'element')}, {share:.1%} "
        f"of the members' weight, such as {lost[0].name} ({lost[0].guid}). Close the gaps, or raise model.snap."
    )
    context.notes.warn("unconnected", message, guids(lost), doubt=share > DOUBTFUL)
