"""Cut each storey at mid-height, and compare the area of the file's columns and walls with that of the model's."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.audit.evidence import look_bearing
from ifc2tall.idealize.audit.members import Members
from ifc2tall.idealize.audit.solids import MAX_STRAIGHT_WALL_M, Mask, Solids
from ifc2tall.model.building import Floor
from ifc2tall.model.results.audit import record_failure, record_pass

MAX_DROPPED_SHARE = 0.053
DOUBTFUL_DROPPED_SHARE = 0.107
MAX_MISSING_SHARE = 0.021
DOUBTFUL_MISSING_SHARE = 0.053
MIN_STOREY_HEIGHT_M = 1.857
HEAD_ROOM_M = 0.827  # a column or wall that stops this far under a floor may carry its beams
UNDER_FLOOR_M = 0.407  # in plan, from the outline of a floor to a column or wall that may carry it
MIN_SHARE_UNDER_FLOOR = 0.47  # of its plan: a garden wall that only starts at the building has less
SAME_PLACE_M = 0.207  # in plan, from a solid to the axis of a member that stands in for it
MIN_COVERED_SHARE = 0.47  # of a wall's length
_CUT_HEIGHT_SHARE = 0.537


@dataclass(frozen=True, slots=True)
class _Loss:
    """The columns and walls of one storey that the model does not have."""

    floor: Floor
    share: float  # of the area of all
    rows: Ints


def audit_storeys(solids: Solids, members: Members, notes: Notes) -> None:
    """Find the share of each storey's columns and walls that was dropped, and the share that was lost.

    One is dropped if it looks like a bearing one and its fate is not structure. It is lost if its fate is
    structure and the model has no member there.
    """
    dropped: list[_Loss] = []
    lost: list[_Loss] = []
    for floor, rows, areas, total in _absent_by_storey(solids, members):
        is_lost = solids.is_structure[rows]
        dropped.append(_Loss(floor, areas[~is_lost].sum() / total, rows[~is_lost]))
        lost.append(_Loss(floor, areas[is_lost].sum() / total, rows[is_lost]))

    words = "look like bearing ones but are not structure. Settle it with model.include or model.load_only."
    _record("dropped_area", dropped, (MAX_DROPPED_SHARE, DOUBTFUL_DROPPED_SHARE), words, solids, notes)
    words = "are listed as structure, but the model has no member in their place. Check their solids and model.snap."
    _record("missing_area", lost, (MAX_MISSING_SHARE, DOUBTFUL_MISSING_SHARE), words, solids, notes)


def _record(
    name: str, losses: list[_Loss], limits: tuple[float, float], words: str, solids: Solids, notes: Notes
) -> None:
    """Record the worst storey's share, given the limits for a warning and for a doubt."""
    limit, doubtful = limits
    faulty = [loss for loss in losses if loss.share > limit]
    if not faulty:
        record_pass(notes, name, max((loss.share for loss in losses), default=0.0), limit)
        return
    worst = max(faulty, key=lambda loss: loss.share)
    others = f" The like holds for {pluralize(len(faulty) - 1, 'other storey')}." if len(faulty) > 1 else ""
    message = (
        f'Under the floor "{worst.floor.name}", {worst.share:.0%} of the columns and walls by area {words}{others}'
    )
    guids = solids.guids(np.concatenate([loss.rows for loss in faulty]))
    record_failure(notes, name, worst.share, limit, message, guids, doubt=worst.share > doubtful)


def _absent_by_storey(solids: Solids, members: Members) -> Iterator[tuple[Floor, Ints, Floats, float]]:
    """Yield each floor that lacks bearing solids under it, with their rows, their areas and the area of all."""
    heights = solids.tops - solids.bottoms
    is_upright = solids.of_family("column", "wall") & (heights > MIN_STOREY_HEIGHT_M) & ~solids.is_set_aside
    uprights = np.flatnonzero(is_upright & (solids.volumes > 0))
    bottoms, tops = solids.bottoms[uprights], solids.tops[uprights]
    links = members.links[members.is_upright[members.links[:, 0]]]
    link_bottoms, link_tops = members.bottoms[links[:, 0]], members.tops[links[:, 0]]

    for floor, level in _cuts(members, bottoms.min(initial=np.inf)):
        rows = uprights[(bottoms < level) & (tops > max(level, floor.elevation - HEAD_ROOM_M))]
        is_named = np.zeros(len(heights), dtype=bool)
        is_named[links[(link_bottoms < level) & (link_tops > level), 1]] = True
        absent = rows[~is_named[rows]]
        if not len(absent):
            continue
        standing = np.flatnonzero(members.is_upright & (members.bottoms < level) & (members.tops > level))
        absent = absent[_are_under(floor, absent, solids)]
        absent = absent[solids.is_structure[absent] | look_bearing(absent, standing, solids, members)]
        absent = absent[~_has_stand_in(absent, standing, solids, members)]
        if len(absent):
            counted = np.concatenate([absent, rows[is_named[rows]]])
            areas = solids.volumes[counted] / heights[counted]
            yield floor, absent, areas[: len(absent)], float(areas.sum())


def _are_under(floor: Floor, rows: Ints, solids: Solids) -> Mask:
    """Return whether each solid lies largely under a floor, or along its edge."""
    hulls = solids.hulls(rows)
    areas_under = shapely.area(shapely.intersection(hulls, floor.outline.buffer(UNDER_FLOOR_M)))
    return np.asarray(areas_under > MIN_SHARE_UNDER_FLOOR * shapely.area(hulls))


def _cuts(members: Members, bottom: float) -> Iterator[tuple[Floor, float]]:
    """Yield each floor with a level near the middle of the storey under it. The lowest storey starts at `bottom`."""
    floors = members.building.floors
    levels = np.array([max(bottom, members.support_points[:, 2].min(initial=np.inf)), *(f.elevation for f in floors)])
    for floor in floors:
        lower = levels[levels < floor.elevation - MIN_STOREY_HEIGHT_M]
        if len(lower):
            yield floor, float(lower.max() + _CUT_HEIGHT_SHARE * (floor.elevation - lower.max()))


def _has_stand_in(rows: Ints, standing: Ints, solids: Solids, members: Members) -> Mask:
    """Return whether one of the standing members is in the place of each solid, as for a copy, casing or leaf."""
    lines = members.plan_lines(standing)
    places = shapely.buffer(solids.hulls(rows), SAME_PLACE_M)
    place, line = shapely.STRtree(lines).query(places, "intersects")
    lengths = shapely.length(shapely.intersection(places[place], lines[line]))
    # A cross wall stands in for no length of a wall, and a column for about its own width.
    spans = np.diff(members.points[members.ends[standing[line]]], axis=1)[:, 0]
    sines = np.abs((spans * solids.axes(rows[place])[:, 2]).sum(axis=1)) / np.linalg.norm(spans, axis=1)
    along = lengths * np.sqrt(np.maximum(1 - sines**2, 0.0))
    is_straight = solids.sizes[rows[place], 2] < MAX_STRAIGHT_WALL_M
    lengths = np.where(is_straight, along, lengths)
    lengths += np.where(standing[line] < members.bar_count, 2 * SAME_PLACE_M, 1e-3)
    covered = np.bincount(place, lengths, minlength=len(rows))
    wall_lengths = shapely.length(solids.hulls(rows)) / 2 - solids.sizes[rows, 2]
    return np.asarray(covered > MIN_COVERED_SHARE * np.where(solids.of_family("wall")[rows], wall_lengths, 0.0))
