"""Warns of what an XML model may validly state, but more often states by mistake."""

import math
from collections import Counter, defaultdict

import numpy as np
import shapely

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.model.building import Bar, Role
from ifc2tall.model.load_cases import ModelLoadCase, ModelLoads
from ifc2tall.read.model_xml.assembly import joint_positions_by_floor, slab_outlines_by_floor
from ifc2tall.read.model_xml.draft import SAME_POINT_M, Draft

_ON_LEVEL_M = 1e-4  # a joint that is further from its floor's level is mentioned
_MAX_OFF_LEVEL_M = 2.0  # and one that is further than this is taken for a mistake
_NEAR_LEVEL_M = 0.05  # a joint this close to a floor's level may be meant to be on that floor
_MAX_OUT_OF_PLUMB_M = 0.5  # more than a wall's centre line steps where its thickness changes
# The part of the area within a floor's joints that its slabs should cover.
_MIN_SLAB_COVERAGE = 0.75  # less gives a warning
_DOUBTFUL_SLAB_COVERAGE = 0.25  # less puts the results in doubt
_MIN_FLOOR_AREA_M2 = 1.0  # the joints of a plane frame enclose no area to compare with


def warn_of_structure(draft: Draft, notes: Notes) -> None:
    """Add the warnings and assumptions on a complete structure to the notes."""
    _warn_of_hanging_columns(draft, notes)
    _warn_of_joints_off_level(draft, notes)
    _note_joints_without_floor(draft, notes)
    _warn_of_supports_on_floors(draft, notes)
    _warn_of_empty_storeys(draft, notes)
    _warn_of_small_slabs(draft, notes)
    _warn_of_coincident_bars(draft, notes)
    _warn_of_leaning_panels(draft, notes)


def warn_of_missing_loads(loads: ModelLoads, notes: Notes) -> None:
    """Warn of empty cases, and note a lack of self-weight. This is for typed cases that the run will use."""
    empty = [f'"{case.name}"' for case in loads.cases if case == ModelLoadCase(case.name, case.kind)]
    if empty:
        notes.warn("empty-case", f"The model has no load in {list_names(empty)}. Fill the <case>, or delete it.")
    has_permanent_case = any(case.kind == "permanent" for case in loads.cases)
    has_self_weight = any(case.self_weight for case in loads.cases)
    if has_permanent_case and not has_self_weight:
        notes.assume(
            'No load case holds the self-weight, and none is added. If one should, give it self_weight="true".'
        )


def _warn_of_hanging_columns(draft: Draft, notes: Notes) -> None:
    """Warn of a plan's column whose foot meets nothing. It hangs from the floor above, which the solver allows."""
    member_counts = Counter(joint for bar in draft.bars for joint in (bar.start, bar.end))
    for panel in draft.panels:
        member_counts.update((*panel.bottom, *panel.top, *panel.on_bottom, *panel.on_top))
    hanging = []
    for columns in draft.columns.values():
        for column in columns:
            bar = draft.bars[column.bars[0]]
            if member_counts[bar.start] == 1 and bar.start not in draft.supports:
                hanging.append(bar)
    if hanging:
        example = hanging[0]
        notes.warn(
            "loose-end",
            f"Nothing lies under the foot of {pluralize(len(hanging), 'column')}, such as {example.name} at level "
            f"{draft.coordinates[example.start][2]:+.2f} m. Add a column, a beam or a <support> there.",
            doubt=True,
        )


def _warn_of_joints_off_level(draft: Draft, notes: Notes) -> None:
    """Note the joints that a rigid floor holds above or below its level, and warn if one is far off."""
    distances = {}
    for joint, floor in draft.floor_of_joint.items():
        distance = abs(draft.coordinates[joint][2] - draft.floors[floor].level)
        if distance > _ON_LEVEL_M:
            distances[joint] = distance
    if not distances:
        return
    farthest = max(distances, key=lambda joint: distances[joint])
    distance = distances[farthest]
    notes.assume(
        f"Rigid floors also hold {pluralize(len(distances), 'joint')} off their level, "
        f"by up to {1000 * distance:.0f} mm."
    )
    if distance > _MAX_OFF_LEVEL_M:
        name = next((name for name, joint in draft.joint_by_id.items() if joint == farthest), "")
        notes.warn(
            "joint-off-floor",
            f'Joint {name} lies {distance:.1f} m from the level of floor "{draft.floor_of_joint[farthest]}", '
            "which holds it. Check its z and its floor.",
            doubt=True,
        )


def _note_joints_without_floor(draft: Draft, notes: Notes) -> None:
    """Note each <joint> that lies at the level of a rigid floor, and is neither on a floor nor supported."""
    levels = np.array([floor.level for floor in draft.floors.values()])
    names = []
    for name, joint in draft.joint_by_id.items():
        if joint is None or joint in draft.floor_of_joint or joint in draft.supports:
            continue
        z = draft.coordinates[joint][2]
        if (np.abs(levels - z) < _NEAR_LEVEL_M).any():
            names.append(name)
    if names:
        notes.assume(
            f'No rigid floor holds {list_names(names)}, though one lies at that level. Add floor="..." if it should.'
        )


def _warn_of_supports_on_floors(draft: Draft, notes: Notes) -> None:
    """Warn of a support that is rigid in plan on a rigid floor. Its joint leaves the floor, so it does not prop it."""
    floors = []
    for joint, springs in draft.supports.items():
        if math.inf in springs[:2] and joint in draft.floor_of_joint:
            floors.append(f'"{draft.floor_of_joint[joint]}"')
    if floors:
        names = list_names(list(dict.fromkeys(floors)))
        notes.warn(
            "support-on-floor",
            f"A rigid support on floor {names} holds its own joint, and the floor only through the members that "
            'meet there. To prop the floor itself, give it stiff springs, such as ux="1e9 kN/m" uy="1e9 kN/m".',
        )


def _warn_of_empty_storeys(draft: Draft, notes: Notes) -> None:
    """Warn of empty storeys at the top, as when the count of storeys is raised and the plans' ranges are not."""
    top = max(z for _, _, z in draft.coordinates)
    storey_bottoms = draft.grid.levels[:-1]
    empty_count = sum(bottom > top - SAME_POINT_M for bottom in storey_bottoms)
    if empty_count:
        notes.warn(
            "empty-storey",
            f"Nothing stands in the top {pluralize(empty_count, 'storey')} of {draft.grid.storey_count}, so the "
            f'building ends at {top:+.2f} m. Let the ranges of the plans reach the top, as in storeys="7-top".',
            doubt=True,
        )


def _warn_of_small_slabs(draft: Draft, notes: Notes) -> None:
    """Warn of a floor whose slabs cover little of it, comparing the convex hulls of the slabs and of the joints.

    A floor without an outline of its own is only as large as its slabs, for the wind and for the floor loads.
    """
    joint_positions = joint_positions_by_floor(draft)
    coverage_by_floor = {}
    for floor, outlines in slab_outlines_by_floor(draft).items():
        if draft.floors[floor].outline is not None:
            continue
        floor_area = shapely.MultiPoint(joint_positions[floor]).convex_hull.area
        if floor_area > _MIN_FLOOR_AREA_M2:
            coverage_by_floor[floor] = shapely.GeometryCollection(outlines).convex_hull.area / floor_area
    small = [f'"{floor}"' for floor, coverage in coverage_by_floor.items() if coverage < _MIN_SLAB_COVERAGE]
    if small:
        least = min(coverage_by_floor.values())
        notes.warn(
            "small-slab",
            f"The slabs of floor {list_names(small)} reach over as little as {least:.0%} of the area within "
            "its joints. The rest takes no floor load and no wind. Check their corners and their unit.",
            doubt=least < _DOUBTFUL_SLAB_COVERAGE,
        )


def _warn_of_coincident_bars(draft: Draft, notes: Notes) -> None:
    """Warn of bars with the same ends. Those that stand for different IFC elements were checked in the conversion."""
    bars_by_ends: dict[object, list[Bar]] = defaultdict(list)
    for bar in draft.bars:
        if bar.role is not Role.SLAB_STRIP:
            ends = frozenset(zip((bar.start, bar.end), bar.offsets, strict=True))
            bars_by_ends[ends].append(bar)
    groups = []
    for bars in bars_by_ends.values():
        distinct_sources = {bar.guids for bar in bars if bar.guids}
        if len(bars) > 1 and len(distinct_sources) < len(bars):
            groups.append(bars)
    if groups:
        names = dict.fromkeys(f'"{bar.name}"' for bars in groups for bar in bars)
        notes.warn(
            "coincident-members",
            f"Bars lie in each other at {pluralize(len(groups), 'place')}, and all count: {list_names(list(names))}. "
            "Delete what is stated twice.",
        )


def _warn_of_leaning_panels(draft: Draft, notes: Notes) -> None:
    """Warn of a panel that is far from an upright rectangle, since it is analysed as one wherever its corners are."""
    leaning = []
    for panel in draft.panels:
        bottom_start, bottom_end = (draft.coordinates[joint] for joint in panel.bottom)
        top_start, top_end = (draft.coordinates[joint] for joint in panel.top)
        deviation = max(
            math.dist(bottom_start[:2], top_start[:2]),
            math.dist(bottom_end[:2], top_end[:2]),
            abs(bottom_start[2] - bottom_end[2]),
            abs(top_start[2] - top_end[2]),
        )
        if deviation > _MAX_OUT_OF_PLUMB_M:
            leaning.append(panel)
    if leaning:
        names = dict.fromkeys(panel.name for panel in leaning)
        notes.warn(
            "leaning-panel",
            f"The corners of {list_names(list(names))} do not make an upright "
            "rectangle, and a wall panel is stiff as if they did. Check its joints.",
            (guid for panel in leaning for guid in panel.guids),
            doubt=True,
        )
