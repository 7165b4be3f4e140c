"""Joins the runs to each other and to the walls: at the file's nodes, and wherever else they meet."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifc2tall.common.geometry import XYZ
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.analytical.levels import spots
from ifc2tall.idealize.analytical.runs import ON, MemberRun
from ifc2tall.idealize.assemble.members import SHORTEST
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import plan_pairs, touching
from ifc2tall.idealize.geometry.pairs import labels
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import LEVEL_TOLERANCE, PARALLEL, Context, LinearPart
from ifc2tall.model.building import Role

SEATED = 0.5  # at most, from the axis of a member to a beam that lies on it
_Pass = tuple[float, LinearPart, int, float]  # the gap between a stick and a joint, and how far along the stick that is


def join_runs(
    runs: list[MemberRun], held: list[XYZ], decks: list[Deck], skeleton: Skeleton, context: Context
) -> list[int]:
    """Gives each stick its stations. Returns the joints of the `held` places, where there are supports."""
    places = [*(place for run in runs for place in run.places), *held]
    # A column that runs along a wall meets it at the floors only; anything else meets it at any height.
    firm = [run.role is not Role.COLUMN for run in runs for _ in run.places] + [True] * len(held)
    joints = _joints_at(places, firm, decks, skeleton, context.snap)
    walls = {joint for panel in skeleton.panels for joint in (*panel.bottom.joints, *panel.top.joints)}
    own = iter(joints)
    for run in runs:
        stick = run.stick
        for distance in (0.0, stick.length, *map(stick.distance_to, run.places[2:])):
            stick.stations.setdefault(next(own), distance)
    supported = list(own)
    known = dict.fromkeys([*zip(places, joints, strict=True), *((skeleton.places[n], n) for n in sorted(walls))])
    passes = _passes(runs, list(known), context.snap)
    for gap, stick, joint, distance in passes:
        if gap < ON and SHORTEST < distance < stick.length - SHORTEST:
            stick.stations.setdefault(joint, distance)
    sticks = [run.stick for run in runs]
    merged = _close_gaps(sticks, passes, walls, set(supported), skeleton, context)
    for deck in decks:
        _cross(deck, skeleton)
    _seat_columns(sticks, decks, skeleton, context.snap)
    return [merged.get(joint, joint) for joint in supported]


def chains(sticks: list[LinearPart], skeleton: Skeleton) -> list[int]:
    """For each joint, a number that it shares with all that members join it to. A rigid floor is no link."""
    rows = [list(stick.stations) for stick in sticks] + [[*p.bottom.joints, *p.top.joints] for p in skeleton.panels]
    return labels(len(skeleton.places), [link for row in rows for link in pairwise(row)])


def _joints_at(places: list[XYZ], firm: list[bool], decks: list[Deck], skeleton: Skeleton, snap: float) -> list[int]:
    if not places:
        return []
    clusters = labels(len(places), KDTree(places).query_pairs(ON, output_type="ndarray"))
    firsts = np.unique(clusters, return_index=True)[1].tolist()
    points, is_firm = [places[n] for n in firsts], np.bincount(clusters, firm) > 0
    nearest: dict[int, tuple[float, Edge]] = {}
    for i, j in touching(spots(points), [panel.pier for panel in skeleton.panels], snap).tolist():
        panel, point = skeleton.panels[j], points[i]
        edge = min((panel.bottom, panel.top), key=lambda edge: abs(edge.level - point[2]))
        pier, rise = edge.pier, abs(edge.level - point[2])
        foot = plan.step(
            pier.start, pier.heading, plan.clamp(plan.along(pier.start, pier.heading, point), 0, pier.length)
        )
        gap = round(plan.gap(foot, point) + rise, 4) + 1e-5 * (not edge.is_top)
        if (is_firm[i] or rise < LEVEL_TOLERANCE) and gap < nearest.get(i, (math.inf,))[0]:
            nearest[i] = gap, edge
    levels = {round(deck.level, 2): deck.level for deck in decks}
    joints = []
    for i, (x, y, z) in enumerate(points):
        if i in nearest:
            edge = nearest[i][1]
            joints.append(skeleton.joint_on(edge, plan.along(edge.pier.start, edge.pier.heading, (x, y))))
        else:
            level = levels.get(round(z, 2), z)
            joints.append(skeleton.add_joint((x, y, level if abs(level - z) < ON else z)))
    return [joints[cluster] for cluster in clusters]


def _passes(runs: list[MemberRun], known: list[tuple[XYZ, int]], snap: float) -> list[_Pass]:
    """The joints near each run's axis, or near the line between its nodes, nearest first."""
    if not runs:
        return []
    points = np.array([place for place, _ in known])
    lines = np.array([(run.stick.point(0.0), run.stick.point(run.stick.length), *run.places[:2]) for run in runs])
    lines = lines.reshape(-1, 2, 3)
    spans = lines[:, 1] - lines[:, 0]
    reaches = snap + 2 * np.repeat([min(run.stick.radius, SEATED) for run in runs], 2)
    near = KDTree(points).query_ball_point(lines.mean(axis=1), np.linalg.norm(spans, axis=1) / 2 + reaches)
    rows = np.repeat(np.arange(len(lines)), [len(found) for found in near])
    columns = np.concatenate(list(near)).astype(int)
    spokes, spans = points[columns] - lines[rows, 0], spans[rows]
    shares = np.clip((spokes * spans).sum(axis=1) / np.maximum((spans * spans).sum(axis=1), 1e-12), 0, 1)
    gaps = np.linalg.norm(spokes - shares[:, None] * spans, axis=1).round(6)
    passes = []
    for n in sorted(np.flatnonzero(gaps <= reaches[rows]).tolist(), key=gaps.__getitem__):
        stick, (place, joint) = runs[rows[n] // 2].stick, known[columns[n]]
        if joint not in stick.stations:
            passes.append((float(gaps[n]), stick, joint, plan.clamp(stick.distance_to(place), 0.0, stick.length)))
    return passes


def _close_gaps(
    sticks: list[LinearPart], passes: list[_Pass], walls: set[int], held: set[int], skeleton: Skeleton, context: Context
) -> dict[int, int]:
    """A loose end, or a part that nothing else joins, is joined to a member that it nearly touches.

    Returns the joints that gave way to others.
    """
    users = Counter(joint for stick in sticks for joint in stick.stations)
    owner = {joint: stick for stick in sticks for joint in stick.stations}
    chain = chains(sticks, skeleton)
    merged: dict[int, int] = {}
    settled: set[int] = set()
    bridged: list[LinearPart] = []
    supported = {chain[joint] for joint in held}
    standing = supported | {chain[n] for n in walls} | {chain[s.joints[0]] for s in sticks if s.role is Role.COLUMN}
    for gap, stick, joint, distance in passes:
        if joint in stick.stations or joint in settled:
            continue
        # Purlins and joists may lie on their bearers, and exports leave out the rigid links between the two.
        is_seated = users[joint] and chain[joint] not in standing
        if gap > context.snap + (stick.radius + owner[joint].radius if is_seated else 0.0):
            continue
        is_loose = users[joint] <= 1 and joint not in walls and (joint not in held or not users[joint])
        if is_loose and users[joint] and not stick.stations.keys().isdisjoint(owner[joint].stations):
            continue  # a short member that stands out from this one
        pair = {chain[joint], chain[next(iter(stick.stations))]}
        if not is_loose and (len(pair) == 1 or pair <= supported):  # joined already, or apart by design
            continue
        there = stick.joint_near(distance, context.snap)
        if there is None:
            stick.stations[joint] = distance
        elif (target := merged.get(there, there)) != joint and not {joint, target} <= walls:
            gone, kept = (target, joint) if joint in walls else (joint, target)
            merged = {old: kept if new == gone else new for old, new in merged.items()} if gone in settled else merged
            merged[gone] = kept
            settled.update((gone, kept))
        settled.add(joint)
        bridged.append(owner.get(joint, stick))
    for stick in sticks if merged else ():
        stick.stations = {merged.get(joint, joint): distance for joint, distance in stick.stations.items()}
    if elements := guids(element for stick in bridged for element in stick.elements):
        message = f"Joined across gaps in the file, to what they lie on or come within {context.snap:g} m of"
        context.notes.warn("gaps-closed", f"{message}: {pluralize(len(elements), 'member')} (model.snap).", elements)
    return merged


def _cross(deck: Deck, skeleton: Skeleton) -> None:
    """The beams of a floor bear on the beams and walls that they cross."""
    beams = deck.beams
    others: list[LinearPart | Edge] = [*beams, *skeleton.edges.get(deck.level, [])]
    ends = [
        (one.pier.start, one.pier.end) if isinstance(one, Edge) else (one.shape.start[:2], one.shape.end[:2])
        for one in others
    ]
    lines = list(np.asarray(shapely.linestrings(ends))) if beams else []
    for i, j in plan_pairs(lines[: len(beams)], lines, 0.0).tolist():
        beam, other = beams[i], others[j]
        joints = other.joints if isinstance(other, Edge) else other.stations
        if i >= j or not beam.stations.keys().isdisjoint(joints):
            continue
        heading = plan.direction(*ends[j])
        if abs(plan.cross(beam.heading, heading)) > PARALLEL and abs((beam.level or 0.0) - (other.level or 0.0)) < ON:
            here, there = plan.crossing(beam.shape.start, beam.heading, ends[j][0], heading)
            if beam.joint_near(here, SHORTEST) is None:
                if isinstance(other, Edge):
                    beam.stations.setdefault(skeleton.joint_on(other, there), here)
                else:
                    beam.stations.setdefault(skeleton.joint_along(other, there, SHORTEST), here)
            elif isinstance(other, LinearPart):
                other.stations.setdefault(skeleton.joint_along(beam, here, SHORTEST), there)


def _seat_columns(sticks: list[LinearPart], decks: list[Deck], skeleton: Skeleton, snap: float) -> None:
    """A column has a joint in each slab that it reaches, whether or not the file has a node there."""
    for deck in decks:
        heights = sorted({plate.top for plate in deck.plates}, key=lambda top: abs(top - deck.level))
        low, high = min(heights) - snap, max(heights) + snap
        for column in (s for s in sticks if s.role is Role.COLUMN and s.shape.bottom <= high and s.shape.top >= low):
            distances = [(top - column.shape.start[2]) / column.heading[2] for top in heights]
            distance = next((d for d in distances if -snap <= d <= column.length + snap), None)
            if distance is not None and deck.slab.dwithin(
                shapely.Point(column.point(distance)[:2]), column.radius + snap
            ):
                joint = skeleton.joint_along(column, plan.clamp(distance, 0.0, column.length), LEVEL_TOLERANCE)
                deck.seats += [joint] * (joint not in skeleton.seats)
                skeleton.seats[joint].append(column)
