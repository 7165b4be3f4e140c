"""Join the runs to each other and to the walls: at the file's nodes, and wherever else they meet."""

import math
from bisect import bisect_left

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifc2tall.common.geometry import XY, XYZ
from ifc2tall.idealize.analytical.classify import ClassifiedMembers
from ifc2tall.idealize.analytical.extents import point_extents
from ifc2tall.idealize.analytical.gaps import close_gaps, find_nearby_joints
from ifc2tall.idealize.analytical.tolerances import SAME_POINT_M
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import plan_pairs, touching
from ifc2tall.idealize.geometry.pairs import connected_labels
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import Context, LinearPart, Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MIN_JOINT_SPACING_M, PARALLEL_SINE
from ifc2tall.model.building import Role


def join_runs(
    members: ClassifiedMembers, support_points: list[XYZ], decks: list[Deck], skeleton: Skeleton, context: Context
) -> list[int]:
    """Create the joints, and enter each in the stations of the runs that it lies on.

    Returns:
        The joint at each of the support points.
    """
    runs = members.runs
    points = [point for run in runs for point in run.nodes] + support_points
    # A column that runs along a wall meets it at the floors only. Anything else meets it at any height.
    at_any_height = [run.role is not Role.COLUMN for run in runs for _ in run.nodes]
    at_any_height += [True] * len(support_points)
    joints = _create_joints(points, at_any_height, members.parts.walls, decks, skeleton, context.snap)
    remaining_joints = iter(joints)
    for run in runs:
        part = run.part
        inner_stations = [part.distance_to(node) for node in run.nodes[2:]]
        for station in (0.0, part.length, *inner_stations):
            part.stations.setdefault(next(remaining_joints), station)
    support_joints = list(remaining_joints)

    # A joint is looked for where the file has its node, which may lie a little off a wall's edge.
    wall_joints = skeleton.wall_joints
    located_joints = list(zip(points, joints, strict=True))
    located_joints += [(skeleton.coordinates[joint], joint) for joint in sorted(wall_joints)]
    nearby_joints = find_nearby_joints(runs, list(dict.fromkeys(located_joints)), context.snap)
    for gap, part, joint, station in nearby_joints:
        if gap < SAME_POINT_M and MIN_JOINT_SPACING_M < station < part.length - MIN_JOINT_SPACING_M:
            part.stations.setdefault(joint, station)

    parts = [run.part for run in runs]
    replaced_by = close_gaps(parts, nearby_joints, wall_joints, set(support_joints), skeleton, context)
    for deck in decks:
        _join_crossings(deck, skeleton)
    columns = [part for part in parts if part.role is Role.COLUMN]
    for deck in decks:
        _join_columns_to_slab(columns, deck, skeleton, context.snap)
    return [replaced_by.get(joint, joint) for joint in support_joints]


def _create_joints(
    points: list[XYZ], at_any_height: list[bool], walls: list[Wall], decks: list[Deck], skeleton: Skeleton, snap: float
) -> list[int]:
    """Return a joint for each point. Coincident points share one, and a point on a wall gets one on a panel's edge."""
    if not points:
        return []
    coincident = KDTree(points).query_pairs(SAME_POINT_M, output_type="ndarray")
    clusters = connected_labels(len(points), coincident)
    _, first_of_cluster = np.unique(clusters, return_index=True)
    distinct_points = [points[number] for number in first_of_cluster.tolist()]
    cluster_at_any_height = np.bincount(clusters, at_any_height) > 0
    wall_edges = _nearest_wall_edges(distinct_points, cluster_at_any_height.tolist(), walls, skeleton, snap)
    deck_levels = sorted(deck.level for deck in decks)
    joints = []
    for number, (x, y, z) in enumerate(distinct_points):
        if number in wall_edges:
            edge = wall_edges[number]
            station = plan.along(edge.pier.start, edge.pier.heading, (x, y))
            joints.append(skeleton.joint_on(edge, station))
        else:
            above = bisect_left(deck_levels, z - SAME_POINT_M)
            level = deck_levels[above] if above < len(deck_levels) else z
            elevation = level if abs(level - z) < SAME_POINT_M else z
            joints.append(skeleton.add_joint((x, y, elevation)))
    return [joints[cluster] for cluster in clusters]


def _nearest_wall_edges(
    points: list[XYZ], at_any_height: list[bool], walls: list[Wall], skeleton: Skeleton, snap: float
) -> dict[int, Edge]:
    """Return the nearest top or bottom edge of a panel, by the number of each point that is joined to a wall."""
    piers = [panel.pier for panel in skeleton.panels]
    edges: dict[int, Edge] = {}
    least_gaps: dict[int, float] = {}
    extents = point_extents(points)
    on_walls = {number for number, _ in touching(extents, walls, snap).tolist()}
    pairs = touching(extents, piers, snap).tolist()
    # A wall may reach a little beyond its panel, as a kerb does above a floor.
    beyond_panels = on_walls.difference(number for number, _ in pairs)
    pairs += [pair for pair in touching(extents, piers, snap, LEVEL_TOLERANCE_M).tolist() if pair[0] in beyond_panels]
    for number, panel_number in pairs:
        point = points[number]
        panel = skeleton.panels[panel_number]
        edge = min((panel.bottom, panel.top), key=lambda edge: abs(edge.level - point[2]))
        vertical_gap = abs(edge.level - point[2])
        if not (at_any_height[number] or vertical_gap < LEVEL_TOLERANCE_M):
            continue
        pier = edge.pier
        station = plan.clamp(plan.along(pier.start, pier.heading, point), 0, pier.length)
        on_edge = plan.step(pier.start, pier.heading, station)
        gap = plan.gap(on_edge, point) + vertical_gap
        if not edge.is_top:
            gap += SAME_POINT_M  # between equals, the top of the panel below is preferred
        if gap < least_gaps.get(number, math.inf):
            least_gaps[number] = gap
            edges[number] = edge
    return edges


def _plan_ends(line: LinearPart | Edge) -> tuple[XY, XY]:
    """Return the two ends in plan of a beam or a wall's edge."""
    if isinstance(line, Edge):
        return line.pier.start, line.pier.end
    return line.shape.start[:2], line.shape.end[:2]


def _join_crossings(deck: Deck, skeleton: Skeleton) -> None:
    """Join the beams of a floor to the beams and walls that they cross at their own level."""
    beams = deck.beams
    others: list[LinearPart | Edge] = [*beams, *skeleton.edges.get(deck.level, [])]
    ends = [_plan_ends(other) for other in others]
    lines = list(np.asarray(shapely.linestrings(ends))) if beams else []
    for beam_number, other_number in plan_pairs(lines[: len(beams)], lines, 0.0).tolist():
        beam = beams[beam_number]
        other = others[other_number]
        other_joints = other.joints if isinstance(other, Edge) else other.stations
        if beam_number >= other_number or not beam.stations.keys().isdisjoint(other_joints):
            continue
        other_start, other_end = ends[other_number]
        other_heading = plan.direction(other_start, other_end)
        is_across = abs(plan.cross(beam.heading, other_heading)) > PARALLEL_SINE
        is_same_level = abs((beam.level or 0.0) - (other.level or 0.0)) < SAME_POINT_M
        if not (is_across and is_same_level):
            continue
        station, other_station = plan.crossing(beam.shape.start, beam.heading, other_start, other_heading)
        if beam.joint_near(station, MIN_JOINT_SPACING_M) is None:
            if isinstance(other, Edge):
                joint = skeleton.joint_on(other, other_station)
            else:
                joint = skeleton.joint_along(other, other_station, MIN_JOINT_SPACING_M)
            beam.stations.setdefault(joint, station)
        elif isinstance(other, LinearPart):
            other.stations.setdefault(skeleton.joint_along(beam, station, MIN_JOINT_SPACING_M), other_station)


def _join_columns_to_slab(columns: list[LinearPart], deck: Deck, skeleton: Skeleton, snap: float) -> None:
    """Give each column that reaches a deck's slab a joint in it, whether or not the file has a node there."""
    slab_levels = sorted({slab.top for slab in deck.slabs}, key=lambda top: abs(top - deck.level))
    lowest = min(slab_levels) - snap
    highest = max(slab_levels) + snap
    for column in columns:
        if column.shape.bottom > highest or column.shape.top < lowest:
            continue
        stations = [(level - column.shape.start[2]) / column.heading[2] for level in slab_levels]
        on_column = [station for station in stations if -snap <= station <= column.length + snap]
        if not on_column:
            continue
        station = on_column[0]
        position = shapely.Point(column.point(station)[:2])
        if deck.slab.dwithin(position, column.radius + snap):
            joint = skeleton.joint_along(column, plan.clamp(station, 0.0, column.length), LEVEL_TOLERANCE_M)
            if joint not in skeleton.columns_at:
                deck.column_joints.append(joint)
            skeleton.columns_at[joint].append(column)
