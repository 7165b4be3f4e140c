"""Close the small gaps of an analysis model: join loose ends and unconnected parts to the members that they pass."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ifc2tall.common.geometry import XYZ
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.analytical.connectivity import joint_components
from ifc2tall.idealize.analytical.runs import MemberRun
from ifc2tall.idealize.analytical.tolerances import SAME_POINT_M
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context, LinearPart
from ifc2tall.idealize.tolerances import PARALLEL_SINE
from ifc2tall.model.building import Role

_MAX_HALF_DEPTH_M = 0.507  # limits the search from the axis of a member for the beams that lie on it


class NearbyJoint(NamedTuple):
    """A joint that lies near a run, but is not one of its own."""

    gap: float  # from the run, m
    part: LinearPart  # of the run
    joint: int
    station: float  # of the nearest point along the run, m


def find_nearby_joints(runs: list[MemberRun], located_joints: list[tuple[XYZ, int]], snap: float) -> list[NearbyJoint]:
    """Return the joints near each run's axis, or near the line between its end nodes, nearest first."""
    if not runs:
        return []
    points = np.array([position for position, _ in located_joints])
    # Run k has the lines 2k and 2k + 1.
    ends = []
    for run in runs:
        ends.append([run.part.point(0.0), run.part.point(run.part.length)])
        ends.append(run.nodes[:2])
    lines = np.array(ends)
    spans = lines[:, 1] - lines[:, 0]
    half_depths = [min(run.part.radius, _MAX_HALF_DEPTH_M) for run in runs]
    max_gaps = snap + 2 * np.repeat(half_depths, 2)
    search_radii = np.linalg.norm(spans, axis=1) / 2 + max_gaps
    candidates = KDTree(points).query_ball_point(lines.mean(axis=1), search_radii)

    # One row for each pair of a line and a point.
    line_numbers = np.repeat(np.arange(len(lines)), [len(numbers) for numbers in candidates])
    point_numbers = np.concatenate(list(candidates)).astype(int)
    to_points = points[point_numbers] - lines[line_numbers, 0]
    spans = spans[line_numbers]
    squared_lengths = np.maximum((spans * spans).sum(axis=1), 1e-12)
    fractions = np.clip((to_points * spans).sum(axis=1) / squared_lengths, 0, 1)
    gaps = np.linalg.norm(to_points - fractions[:, None] * spans, axis=1).round(6)
    near_pairs = np.flatnonzero(gaps <= max_gaps[line_numbers]).tolist()

    nearby = []
    for pair in sorted(near_pairs, key=gaps.__getitem__):
        part = runs[line_numbers[pair] // 2].part
        position, joint = located_joints[point_numbers[pair]]
        if joint not in part.stations:
            station = plan.clamp(part.distance_to(position), 0.0, part.length)
            nearby.append(NearbyJoint(float(gaps[pair]), part, joint, station))
    return nearby


def close_gaps(
    parts: list[LinearPart],
    nearby_joints: list[NearbyJoint],
    wall_joints: set[int],
    support_joints: set[int],
    skeleton: Skeleton,
    context: Context,
) -> dict[int, int]:
    """Join each loose end, and each part that nothing else joins, to a member that it nearly touches.

    Returns:
        For each joint that was merged into another, that other joint.
    """
    rule = _GapRule(parts, wall_joints, support_joints, skeleton, context.snap)
    replaced_by: dict[int, int] = {}
    settled: set[int] = set()
    joined_parts: list[LinearPart] = []
    for gap, part, joint, station in nearby_joints:
        if joint in part.stations or joint in settled or not rule.should_join(joint, part, gap, station):
            continue
        existing = part.joint_near(station, context.snap)
        if existing is None:
            part.stations[joint] = station
        else:
            existing = replaced_by.get(existing, existing)
            if existing != joint and not {joint, existing} <= wall_joints:
                removed, kept = sorted((joint, existing), key=rule.importance)
                if removed in settled:  # other joints may have been merged into it
                    replaced_by = {old: kept if new == removed else new for old, new in replaced_by.items()}
                replaced_by[removed] = kept
                settled.update((removed, kept))
        settled.add(joint)
        joined_parts.append(rule.part_at_joint.get(joint, part))

    if replaced_by:
        for part in parts:
            part.stations = {replaced_by.get(joint, joint): station for joint, station in part.stations.items()}
    joined_guids = guids(element for part in joined_parts for element in part.elements)
    if joined_guids:
        message = (
            f"Joined across gaps in the file, to what they lie on or come within {context.job.model.snap:g} m of: "
            f"{pluralize(len(joined_guids), 'member')} (model.snap)."
        )
        context.notes.warn("gaps-closed", message, joined_guids)
    return replaced_by


class _GapRule:
    """Decides whether a gap is a fault of the export, from how the model was connected before any gap was closed."""

    def __init__(
        self, parts: list[LinearPart], wall_joints: set[int], support_joints: set[int], skeleton: Skeleton, snap: float
    ) -> None:
        self.part_at_joint = {joint: part for part in parts for joint in part.stations}
        self._part_counts = Counter(joint for part in parts for joint in part.stations)
        self._parts_at: dict[int, list[LinearPart]] = defaultdict(list)
        for part in parts:
            for joint in part.stations:
                self._parts_at[joint].append(part)
        self._wall_joints = wall_joints
        self._support_joints = support_joints
        self._snap = snap
        self._coordinates = skeleton.coordinates
        self._on_uprights = wall_joints.union(*(part.stations for part in parts if not part.is_level))
        self._component = joint_components(parts, skeleton)
        self._supported_components = {self._component[joint] for joint in support_joints}
        column_joints = [part.joints[0] for part in parts if part.role is Role.COLUMN]
        standing_joints = [*support_joints, *wall_joints, *column_joints]
        self._standing_components = {self._component[joint] for joint in standing_joints}

    def importance(self, joint: int) -> tuple[bool, bool, bool, int, float]:
        """Return the key by which, of two joints that are merged, the greater keeps its place."""
        return (
            joint in self._wall_joints,
            joint in self._on_uprights,
            joint in self._support_joints and self._part_counts[joint] > 0,
            self._part_counts[joint],
            self._coordinates[joint][2],
        )

    def _ends_within(self, joint: int, girder: LinearPart, station: float) -> bool:
        """Return whether a beam ends within the depth of one across it, although their lines are at other heights."""
        if joint in self._on_uprights or joint in self._support_joints or not girder.is_level:
            return False
        across = [
            beam for beam in self._parts_at[joint] if plan.sine_between(beam.heading, girder.heading) > PARALLEL_SINE
        ]
        if not across:
            return False
        end, on_girder = self._coordinates[joint], girder.point(station)
        mean_depth = (max(beam.shape.section.depth for beam in across) + girder.shape.section.depth) / 2
        return plan.gap(end, on_girder) < self._snap and abs(end[2] - on_girder[2]) < mean_depth - SAME_POINT_M

    def should_join(self, joint: int, part: LinearPart, gap: float, station: float) -> bool:
        """Return whether a joint should be joined to a member that passes it at this distance and station (m)."""
        part_count = self._part_counts[joint]
        max_gap = self._snap
        if part_count and self._component[joint] not in self._standing_components:
            # Purlins and joists may lie on their bearers, and exports leave out the rigid links between the two.
            max_gap += part.radius + max(other.radius for other in self._parts_at[joint])
        if gap > max_gap:
            return self._ends_within(joint, part, station)
        if joint not in self._wall_joints:
            if part_count == 0:  # a support that holds nothing
                return True
            if part_count == 1 and joint not in self._support_joints:
                # A loose end, unless it is the tip of a short member that stands out from this one.
                return part.stations.keys().isdisjoint(self.part_at_joint[joint].stations)
        joint_of_part = next(iter(part.stations))
        components = {self._component[joint], self._component[joint_of_part]}
        is_joined_already = len(components) == 1
        is_apart_by_design = components <= self._supported_components
        return not (is_joined_already or is_apart_by_design)
