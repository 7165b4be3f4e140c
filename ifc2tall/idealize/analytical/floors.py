"""Rigid floors: where there are slabs, and where levels of beams show that the export has left the slabs out."""

from collections import defaultdict

import numpy as np
import shapely

from ifc2tall.idealize.assemble.diaphragms import MARGIN, Diaphragm, find_diaphragms
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.levels.decks import HEADROOM, SMALLEST_FLOOR, Deck
from ifc2tall.idealize.parts import Context, LinearPart
from ifc2tall.job import Job
from ifc2tall.model.building import Role


def find_floors(decks: list[Deck], sticks: list[LinearPart], skeleton: Skeleton, context: Context) -> list[Diaphragm]:
    """Lowest first, each with its joints. Only a level that a column, brace or wall rises to can be one."""
    walls = {joint for panel in skeleton.panels for joint in (*panel.bottom.joints, *panel.top.joints)}
    used = np.array(sorted(walls.union(*(stick.stations for stick in sticks))))
    points = np.array(skeleton.places)[used]
    heads = {joint for panel in skeleton.panels for joint in panel.top.joints}
    heads.update(n for s in sticks if not s.is_level for n in s.joints[:: 1 if s.heading[2] > 0 else -1][1:])
    floors = find_diaphragms(decks, Skeleton(), ())
    deck_of = {plate: deck for deck in decks for plate in deck.plates}
    nearest, owners = np.full(len(used), MARGIN), np.full(len(used), -1)
    for number, floor in enumerate(floors):
        deck = deck_of[floor.plates[0]]
        heights = np.unique(
            [floor.level, *(part.top for part in deck.members), *(skeleton.places[n][2] for n in deck.seats)]
        )
        rows = np.flatnonzero(np.abs(points[:, 2] - floor.level) < HEADROOM)
        rows = rows[np.abs(points[rows, 2, None] - heights).min(axis=1) <= min(context.snap, 0.05)]
        gaps = shapely.distance(floor.outline, shapely.points(points[rows, :2]))
        closer = gaps < nearest[rows]
        nearest[rows[closer]], owners[rows[closer]] = gaps[closer], number
    for number, floor in enumerate(floors):
        floor.joints = used[owners == number].tolist()
    floors = [floor for floor in floors if not heads.isdisjoint(floor.joints)]
    free = used[owners < 0].tolist()
    floors += _bare_floors(floors, free, heads, sticks, skeleton, context)
    return sorted(floors, key=lambda floor: floor.level)


def _bare_floors(
    floors: list[Diaphragm],
    free: list[int],
    heads: set[int],
    sticks: list[LinearPart],
    skeleton: Skeleton,
    context: Context,
) -> list[Diaphragm]:
    at_level: dict[float, list[int]] = defaultdict(list)
    for joint in free:
        at_level[round(skeleton.places[joint][2], 2)].append(joint)
    lines: dict[float, list[list[plan.Place]]] = defaultdict(list)
    spans = [(stick.joints[0], stick.joints[-1]) for stick in sticks if stick.is_level]
    for span in [*spans, *(panel.top.corners for panel in skeleton.panels)]:
        lines[round(skeleton.places[span[0]][2], 2)].append([skeleton.places[joint][:2] for joint in span])
    at_level = {level: joints for level, joints in at_level.items() if not heads.isdisjoint(joints)}
    bays = [floor for level, joints in at_level.items() for floor in _bays(lines[level], joints, skeleton)]
    bays = _spaced([floor for floor in bays if not heads.isdisjoint(floor.joints)], floors)
    if len({round(floor.level, 1) for floor in (*floors, *bays)}) > 1:  # a shed of one storey stays as it is modelled
        return bays
    is_stick = not skeleton.panels and all(s.role is Role.COLUMN for s in sticks)
    is_stick = is_stick and all(len(joints) == 1 for joints in at_level.values())  # to which a rigid floor adds nothing
    if floors or not (is_stick or _loads_storeys(context.job)):
        return []
    levels = [level for level in at_level if lines[level]] or list(at_level)
    hulls = [plan.hull(shapely.Point(skeleton.places[n][:2]) for n in at_level[level]) for level in levels]
    every = [
        Diaphragm(skeleton.places[at_level[z][0]][2], hull, [], at_level[z])
        for z, hull in zip(levels, hulls, strict=True)
    ]
    return bays or _spaced(every, [])


def _loads_storeys(job: Job) -> bool:
    of_cases = (case.storey_force or case.storey_table or case.wind or case.earthquake for case in job.cases.values())
    return bool(job.wind or job.earthquake or any(of_cases))


def _bays(lines: list[list[plan.Place]], joints: list[int], skeleton: Skeleton) -> list[Diaphragm]:
    """The areas that the beams and walls of one level enclose."""
    if len(lines) < 3:
        return []
    rings = shapely.buffer(shapely.linestrings(lines), 0.05, cap_style="square")
    areas = plan.polygons(plan.filled(rings, 0.1).buffer(-0.2, join_style="mitre").buffer(0.15, join_style="mitre"))
    points, level = shapely.points([skeleton.places[n][:2] for n in joints]), skeleton.places[joints[0]][2]
    return [
        Diaphragm(level, area, [], np.array(joints)[shapely.dwithin(area, points, 0.1)].tolist())
        for area in areas
        if area.area >= SMALLEST_FLOOR
    ]


def _spaced(wanted: list[Diaphragm], floors: list[Diaphragm]) -> list[Diaphragm]:
    """The largest and highest first, and none too close over or under another to be a storey."""
    kept: list[Diaphragm] = []
    for floor in sorted(wanted, key=lambda floor: (-round(floor.outline.area), -floor.level)):
        close = (other for other in (*floors, *kept) if abs(other.level - floor.level) < HEADROOM)
        if all(other.outline.distance(floor.outline) > MARGIN for other in close):
            kept.append(floor)
    return kept
