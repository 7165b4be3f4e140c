"""Count the parts of a building as an engineer would: a column over many storeys is one column."""

from collections import Counter
from typing import Any

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.model.building import Building, Role

_SAME_COLUMN_LINE_M = 0.05  # columns this close in plan stand over each other
_NOUNS = {
    "frame_panels": "frame panel",
    "individual_columns": "individual column",
    "cores": "core",
    "coupling_beams": "coupling beam",
}


def count_parts(building: Building) -> dict[str, Any]:
    """Return the number of each kind of part, under the keys of `model.counts` in the JSON results."""
    roles = Counter(bar.role for bar in building.bars)
    roles.update(panel.role for panel in building.panels)
    return {
        "frame_panels": len(building.frames),
        "individual_columns": _count_column_lines(building),
        "cores": len({core.name for core in building.cores}),
        "coupling_beams": _count_coupling_beams(building),
        "joints": len(building.joints),
        "supports": len(building.supports),
        "members": {role.value: roles[role] for role in Role},
    }


def counts_by_noun(part_counts: dict[str, Any]) -> dict[str, int]:
    """Return those of the `count_parts` that a summary tells in words, keyed by their noun in the singular."""
    return {noun: part_counts[key] for key, noun in _NOUNS.items()}


def _count_column_lines(building: Building) -> int:
    """Count the individual columns. Those that stand over each other count once, sloping ones too."""
    ends = []
    for bar in building.bars:
        if bar.role is Role.INDIVIDUAL_COLUMN:
            ends.append(building.joints[bar.start].at)
            ends.append(building.joints[bar.end].at)
    if not ends:
        return 0
    ends_in_plan = float_rows(ends, 3).reshape(-1, 2, 3)[..., :2]
    segments = np.unique(np.round(ends_in_plan, 3), axis=0)
    traces = shapely.buffer(shapely.linestrings(segments), _SAME_COLUMN_LINE_M / 2, quad_segs=2)
    return int(shapely.get_num_geometries(shapely.union_all(traces)))


def _count_coupling_beams(building: Building) -> int:
    """Count the coupling beams. A beam that ends on one cuts it into two bars, which meet away from any wall."""
    bars = [bar for bar in building.bars if bar.role is Role.COUPLING_BEAM]
    if not bars:
        return 0
    bars_at_joint = Counter(bar.start for bar in bars)
    bars_at_joint.update(bar.end for bar in bars)
    wall_joints: set[int] = set()
    for panel in building.panels:
        wall_joints.update(panel.bottom, panel.top, panel.on_bottom, panel.on_top)
    splices = [joint for joint, count in bars_at_joint.items() if count == 2 and joint not in wall_joints]
    return len(bars) - len(splices)
