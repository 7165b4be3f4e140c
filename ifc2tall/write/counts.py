"""Counts the parts of a building as an engineer would."""

from collections import Counter
from typing import Any

import numpy as np
import shapely

from ifc2tall.model.building import Building, Role
from ifc2tall.write.placing import joint_points

_SAME_LINE = 0.05  # m in plan
_PARTS = {
    "frame_panels": "frame panel",
    "individual_columns": "individual column",
    "cores": "core",
    "coupling_beams": "coupling beam",
}


def counts(building: Building) -> dict[str, Any]:
    """As the JSON results give them."""
    roles = Counter([member.role for members in (building.bars, building.panels) for member in members])
    return {
        "frame_panels": len(building.frames),
        "individual_columns": roles[Role.INDIVIDUAL_COLUMN] and _column_lines(building),
        "cores": len({core.name for core in building.cores}),
        "coupling_beams": roles[Role.COUPLING_BEAM] and roles[Role.COUPLING_BEAM] - _splices_in_lintels(building),
        "joints": len(building.joints),
        "supports": len(building.supports),
        "members": {role.value: roles[role] for role in Role},
    }


def parts_of(found: dict[str, Any]) -> dict[str, int]:
    """The counts that are told in words, by their name in the singular."""
    return {noun: found[key] for key, noun in _PARTS.items()}


def _column_lines(building: Building) -> int:
    """Individual columns that stand over each other count once, sloping ones too."""
    joints = [(bar.start, bar.end) for bar in building.bars if bar.role is Role.INDIVIDUAL_COLUMN]
    in_plan = np.unique(np.round(joint_points(building)[np.array(joints), :2], 3), axis=0)
    traces = shapely.buffer(shapely.linestrings(in_plan), _SAME_LINE / 2, quad_segs=2)
    return int(shapely.get_num_geometries(shapely.union_all(traces)))


def _splices_in_lintels(building: Building) -> int:
    """A beam that ends on a lintel cuts it into two bars, which meet away from any wall."""
    ends = Counter(joint for bar in building.bars if bar.role is Role.COUPLING_BEAM for joint in (bar.start, bar.end))
    on_walls = {joint for p in building.panels for joint in (*p.bottom, *p.top, *p.on_bottom, *p.on_top)}
    return sum(bars == 2 and joint not in on_walls for joint, bars in ends.items())
