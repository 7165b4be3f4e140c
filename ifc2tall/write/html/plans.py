"""Finds the floors that look alike, so that each distinct plan is drawn once."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import Building
from ifc2tall.write.members import MemberArrays

_GRID = 0.02  # m: floors whose members lie this close are alike


@dataclass(frozen=True, slots=True, eq=False)
class Plan:
    floors: list[int]  # none for a structure without rigid floors, which is seen from above as a whole
    members: Ints  # of the first of those floors: its beams, and the columns and walls that it stands on


def distinct_plans(building: Building, members: MemberArrays) -> list[Plan]:
    if not building.floors:
        return [Plan([], np.arange(len(members.roles)))]
    floor_of, traits = _floor_of(members), _traits(members)
    order = np.argsort(floor_of, kind="stable")
    on_floors = np.split(order, np.searchsorted(floor_of[order], range(len(building.floors))))[1:]
    alike: dict[object, list[int]] = defaultdict(list)
    for number, floor in enumerate(building.floors):
        outline = _on_grid(shapely.get_coordinates(floor.outline.simplify(_GRID)))
        alike[_as_set(outline), _as_set(traits[on_floors[number]])].append(number)
    return [Plan(floors, on_floors[floors[0]]) for floors in alike.values()]


def _floor_of(members: MemberArrays) -> Ints:
    """(members,): the floor of each member's top, or −1."""
    of_joint = members.floor_of_joint
    first, second = members.geometry.bar_joints.T
    tops = np.where(members.geometry.points[first, 2] > members.geometry.points[second, 2], first, second)
    return np.concatenate([of_joint[tops], of_joint[members.panel_loops[:, 2:]].max(axis=1)])


def _traits(members: MemberArrays) -> Ints:
    """(members, 8): what a plan shows of each, whichever way round it runs."""
    ends = np.concatenate([members.geometry.bar_ends[..., :2], members.geometry.points[members.panel_loops[:, :2], :2]])
    of_sections = np.array([(section.width, section.depth) for section in members.sections]).reshape(-1, 2)
    sizes = np.concatenate([of_sections[members.section_of], np.outer(members.thicknesses, (1, 0))])
    turns = np.concatenate([np.abs(members.bar_z_axes[:, 0]), np.zeros(len(members.thicknesses))])
    return _on_grid(np.column_stack([members.roles, sizes, ends.min(axis=1), ends.max(axis=1), turns]))


def _on_grid(values: Floats) -> Ints:
    # The bias keeps round dimensions off the edge between two steps, where noise would decide.
    return np.asarray(np.rint(values / _GRID + 0.137), dtype=np.int64)


def _as_set(rows: Ints) -> frozenset[bytes]:
    return frozenset(np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}").ravel().tolist())
