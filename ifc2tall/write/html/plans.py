"""Group the floors that look the same from above, so that each distinct plan is drawn once."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import Building
from ifc2tall.write.members import MemberArrays

_GRID_M = 0.02  # floors are compared on this grid, since a smaller difference does not show in a plan
_GRID_BIAS = 0.137  # of a step: keeps round dimensions off the edge between two steps, where round-off would decide


@dataclass(frozen=True, slots=True, eq=False)
class FloorPlan:
    """One drawing, and the floors for which it stands."""

    floors: list[int]  # none for a structure without rigid floors, which is seen from above as a whole
    members: Ints  # of the first of those floors: its beams, and the columns and walls that it stands on


def distinct_plans(building: Building, members: MemberArrays) -> list[FloorPlan]:
    """Return a plan for each group of floors with the same outline and the same members, lowest first."""
    if not building.floors:
        return [FloorPlan(floors=[], members=np.arange(len(members.roles)))]
    member_floors = _member_floors(members)
    by_floor = np.argsort(member_floors, kind="stable")
    floor_starts = np.searchsorted(member_floors[by_floor], range(len(building.floors)))
    members_of_floor = np.split(by_floor, floor_starts)[1:]  # the first piece is on no floor

    signatures = _member_signatures(members)
    floors_by_plan: dict[object, list[int]] = defaultdict(list)
    for index, floor in enumerate(building.floors):
        outline = _snap_to_grid(shapely.get_coordinates(floor.outline.simplify(_GRID_M)))
        plan = _row_set(outline), _row_set(signatures[members_of_floor[index]])
        floors_by_plan[plan].append(index)
    return [FloorPlan(floors, members_of_floor[floors[0]]) for floors in floors_by_plan.values()]


def _member_floors(members: MemberArrays) -> Ints:
    """Return the floor at each member's top, or −1, (members,)."""
    levels = members.geometry.points[:, 2]
    starts, ends = members.geometry.bar_joints.T
    bar_tops = np.where(levels[starts] > levels[ends], starts, ends)
    panel_tops = members.geometry.panel_joints[:, 1]
    floor_of_joint = members.floor_of_joint
    return np.concatenate([floor_of_joint[bar_tops], floor_of_joint[panel_tops].max(axis=1)])


def _member_signatures(members: MemberArrays) -> Ints:
    """Return what a plan shows of each member, whichever way round it runs, on the grid: (members, 8).

    That is its role, the two sizes of its section, its bounding box in plan, and how its section is turned.
    """
    geometry = members.geometry
    panel_ends = geometry.points[geometry.panel_joints[:, 0], :2]
    ends = np.concatenate([geometry.bar_ends[..., :2], panel_ends])
    section_sizes = np.array([(section.width, section.depth) for section in members.sections]).reshape(-1, 2)
    panel_sizes = np.outer(members.thicknesses, (1, 0))
    sizes = np.concatenate([section_sizes[members.section_of], panel_sizes])
    turns = np.concatenate([np.abs(members.bar_z_axes[:, 0]), np.zeros(len(panel_ends))])
    return _snap_to_grid(np.column_stack([members.roles, sizes, ends.min(axis=1), ends.max(axis=1), turns]))


def _snap_to_grid(values: Floats) -> Ints:
    """Return values as whole steps of the grid."""
    return np.asarray(np.rint(values / _GRID_M + _GRID_BIAS), dtype=np.int64)


def _row_set(table: Ints) -> frozenset[bytes]:
    """Return the rows of a table as a set, so that their order does not count."""
    row_bytes = table.shape[1] * table.itemsize
    rows = np.ascontiguousarray(table).view(f"V{row_bytes}")
    return frozenset(rows.ravel().tolist())
