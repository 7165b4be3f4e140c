"""Model the bending of flat slabs by beams of an effective width, called strips.

Strips lead from each concrete column, and from whatever stands on the slab alone, to the supports around it, in the
directions in which no beam or wall does. Their width follows Hwang and Moehle, "Models for Laterally Loaded
Slab-Column Frames".
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XY, Floats
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.connect.skeleton import Edge, Skeleton
from ifc2tall.idealize.connect.slab_strip_depths import StripDepths
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import plan_pairs
from ifc2tall.idealize.geometry.pairs import equal_pairs
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.levels.decks import Deck
from ifc2tall.idealize.parts import Context, LinearPart, Parts, Piece, level_beam_shape
from ifc2tall.idealize.tolerances import JOINT_TOLERANCE_M, MODELLING_ERROR_M
from ifc2tall.model.building import Role
from ifc2tall.model.sections import rectangle
from ifc2tall.model.source.physical import Element

MAX_STRIP_SPAN_M = 12.007
SAME_DIRECTION_COSINE = math.cos(math.radians(50.3))  # members from a joint are further apart, so no bay has diagonals
COLUMN_MARGIN_M = 0.607  # a column's axis may lie this far outside its slab, or from the end of its beam
BEAM_TARGET_PENALTY = 1.213  # on the span: a column or a wall is a better support than a passing beam
DEFAULT_COLUMN_SIZE_M = 0.2  # for the width of a strip with no column at either end

Directions = dict[int, list[XY]]  # for each joint, the unit vectors along which members already leave it
Target = int | Edge | LinearPart  # where a strip may end: a column's joint, the top of a wall, or a beam


@dataclass(slots=True)
class _StripCandidate:
    """A possible strip, from a joint to the nearest point of a support."""

    cost: float  # its span in m, with any penalty
    joint: int
    end_point: XY
    target: Target


def add_strips(
    parts: Parts, decks: list[Deck], unheld: dict[int, list[Element]], skeleton: Skeleton, context: Context
) -> None:
    """Add the slab strips of all decks to the frame members in `parts`.

    `unheld` maps the feet that stand on no beam, column or wall to their elements. Those on a slab get strips even if
    the job wants none, with a warning.
    """
    elements_on_slabs: list[Element] = []
    strips: list[LinearPart] = []
    decks = [deck for deck in decks if deck.slabs]
    for deck, feet in zip(decks, _feet_on_slabs(decks, list(unheld), skeleton), strict=True):
        column_joints = []
        if context.job.model.slab_strips and any(slab.material.kind == "concrete" for slab in deck.slabs):
            for joint in deck.column_joints:
                if any(column.material.kind == "concrete" for column in skeleton.columns_at[joint]):
                    column_joints.append(joint)
        sources = list(dict.fromkeys(column_joints + feet))
        strips += _lay_strips(deck, sources, skeleton)
        for joint in feet:
            elements_on_slabs += unheld[joint]
    parts.frame_members += strips
    if strips:
        context.notes.assume(
            "Where no beam leaves a column, the slab joins it to its neighbours as an uncracked strip, as wide as "
            "twice the column plus a third of the span (model.slab_strips, stiffness.beams)."
        )
    if elements_on_slabs:
        element_guids = guids(elements_on_slabs)
        message = (
            f"Standing on a slab with no beam, column or wall below: {pluralize(len(element_guids), 'element')}. "
            "Strips of the slab are made to carry them; if they bear nothing, list them under model.load_only."
        )
        context.notes.warn("on-slab", message, element_guids)


def _feet_on_slabs(decks: list[Deck], joints: list[int], skeleton: Skeleton) -> list[list[int]]:
    """Return, for each deck, those of the joints that lie on its slab."""
    decks_at = defaultdict(list)
    for index, deck in enumerate(decks):
        decks_at[deck.level].append(index)
    joints_at = defaultdict(list)
    for joint in joints:
        joints_at[skeleton.coordinates[joint][2]].append(joint)
    feet: list[list[int]] = [[] for _ in decks]
    for level, level_joints in joints_at.items():
        deck_indices = decks_at[level]
        slabs = [decks[index].slab for index in deck_indices]
        points = [shapely.Point(skeleton.coordinates[joint][:2]) for joint in level_joints]
        for i, j in plan_pairs(slabs, points, COLUMN_MARGIN_M).tolist():
            feet[deck_indices[i]].append(level_joints[j])
    return feet


def _lay_strips(deck: Deck, sources: list[int], skeleton: Skeleton) -> list[LinearPart]:
    """Return the strips from these joints of a deck, in each direction in which no beam or wall leaves them."""
    if not sources:
        return []
    extent = shapely.envelope(shapely.multipoints([skeleton.coordinates[joint][:2] for joint in sources]))
    beams = [*deck.beams, *deck.lintels]
    edges = [edge for _, edge in skeleton.edges_near([extent], [deck.level], 2 * MAX_STRIP_SPAN_M)]
    taken = _taken_directions(beams, edges, skeleton)
    sources = [joint for joint in sources if _has_free_direction(taken[joint])]
    if not sources:
        return []
    candidates = _find_candidates(sources, taken, deck, beams, edges, skeleton)
    if not candidates:
        return []
    obstacles = [beam.footprint for beam in beams] + [edge.footprint for edge in edges]
    return _choose_strips(candidates, taken, deck, obstacles, skeleton)


def _choose_strips(
    candidates: list[_StripCandidate],
    taken: Directions,
    deck: Deck,
    obstacles: list[shapely.Polygon],
    skeleton: Skeleton,
) -> list[LinearPart]:
    """Make strips of the candidates, cheapest first, that stay on the slab and keep clear of what is there already."""
    slab_area = deck.slab.buffer(COLUMN_MARGIN_M, join_style="mitre")
    shapely.prepare(slab_area)
    obstacle_tree = shapely.STRtree(obstacles)
    depths = StripDepths(deck.slabs)
    strips = []
    lines_in_cell: dict[tuple[int, int], list[shapely.LineString]] = defaultdict(list)
    for candidate in sorted(candidates, key=lambda candidate: round(candidate.cost, 4)):
        start = candidate.joint
        start_point = skeleton.coordinates[start]
        outwards = plan.direction(start_point, candidate.end_point)
        backwards = plan.direction(candidate.end_point, start_point)
        taken_at_end = taken[candidate.target] if isinstance(candidate.target, int) else []
        if _is_taken(outwards, taken[start]) or _is_taken(backwards, taken_at_end):
            continue

        inset = min(COLUMN_MARGIN_M, candidate.cost / 3)  # the ends may touch their supports
        inner_start = plan.step(start_point, outwards, inset)
        inner_end = plan.step(candidate.end_point, backwards, inset)
        line = shapely.LineString([inner_start, inner_end])
        if not slab_area.covers(line) or len(obstacle_tree.query(line, "intersects")):
            continue
        # Crossing strips would count the same slab twice. But a foot needs two strips to stand at all.
        cells = _grid_cells(line)
        is_held = len(taken[start]) > 1
        if is_held and any(shapely.crosses(line, lines_in_cell[cell]).any() for cell in cells):
            continue

        end = _end_joint(candidate, skeleton)
        strip = _make_strip(start, end, deck, depths, skeleton) if end != start else None
        if strip is not None:
            strips.append(strip)
            for cell in cells:
                lines_in_cell[cell].append(line)
            taken[start].append(outwards)
            taken[end].append(backwards)
    return strips


def _grid_cells(line: shapely.LineString) -> list[tuple[int, int]]:
    """Return the cells of a coarse grid that a line's bounding box reaches."""
    left, bottom, right, top = (math.floor(bound / MAX_STRIP_SPAN_M) for bound in line.bounds)
    return list(product(range(left, right + 1), range(bottom, top + 1)))


def _taken_directions(beams: list[LinearPart], edges: list[Edge], skeleton: Skeleton) -> Directions:
    """Return the directions in which beams, and the walls under the floor, leave each joint."""
    taken: Directions = defaultdict(list)
    for beam in beams:
        dx, dy, _ = beam.heading
        for joint, distance in beam.stations.items():
            if distance < beam.length - COLUMN_MARGIN_M:
                taken[joint].append((dx, dy))
            if distance > COLUMN_MARGIN_M:
                taken[joint].append((-dx, -dy))
    for edge in edges:
        if not edge.is_top:
            continue
        dx, dy = edge.pier.heading
        for joint in edge.joints:
            distance = plan.along(edge.pier.start, (dx, dy), skeleton.coordinates[joint])
            if distance < edge.pier.length - JOINT_TOLERANCE_M:
                taken[joint].append((dx, dy))
            if distance > JOINT_TOLERANCE_M:
                taken[joint].append((-dx, -dy))
    return taken


def _has_free_direction(taken: list[XY]) -> bool:
    """Return whether the directions leave an angle between them that is wide enough for a strip."""
    if not taken:
        return True
    angles = sorted([math.atan2(y, x) for x, y in taken])
    angles.append(angles[0] + math.tau)
    widest = max([after - before for before, after in pairwise(angles)])
    return widest > 2 * math.acos(SAME_DIRECTION_COSINE)


def _is_taken(heading: XY, taken: list[XY]) -> bool:
    """Return whether a direction is too close to any of those that are taken."""
    dx, dy = heading
    return any(dx * x + dy * y > SAME_DIRECTION_COSINE for x, y in taken)


def _find_candidates(
    sources: list[int],
    taken: Directions,
    deck: Deck,
    beams: list[LinearPart],
    edges: list[Edge],
    skeleton: Skeleton,
) -> list[_StripCandidate]:
    """Return a candidate from each source to the nearest point of each support around it, in the free directions."""
    heads = []  # the joints of the columns under the deck
    for joint in deck.column_joints:
        if any(column.bottom < deck.bottom - MODELLING_ERROR_M for column in skeleton.columns_at[joint]):
            heads.append(joint)
    walls = [edge for edge in edges if edge.is_top]
    targets: list[Target] = [*heads, *walls, *beams]
    lines, footprints = _target_geometry(heads, walls, beams, skeleton)

    starts = float_rows([skeleton.coordinates[joint][:2] for joint in sources], 2)
    start_points = list(np.asarray(shapely.points(starts)))
    source, target = plan_pairs(start_points, footprints, MAX_STRIP_SPAN_M).T
    origins = lines[target, :2]
    headings = lines[target, 2:4]
    projections = ((starts[source] - origins) * headings).sum(axis=1)
    distances = np.clip(projections, 0.0, lines[target, 4])
    end_points = origins + distances[:, None] * headings
    vectors = end_points - starts[source]
    spans = np.hypot(*vectors.T)

    # Compare each candidate with each direction that is taken at its source.
    directions = float_rows([direction for joint in sources for direction in taken[joint]], 2)
    direction_sources = np.repeat(np.arange(len(sources)), [len(taken[joint]) for joint in sources])
    candidate, direction = equal_pairs(source, direction_sources)
    components = (vectors[candidate] * directions[direction]).sum(axis=1)
    is_free = spans > JOINT_TOLERANCE_M
    is_free[candidate[components > SAME_DIRECTION_COSINE * spans[candidate]]] = False

    is_beam = target >= len(heads) + len(walls)
    costs = spans * np.where(is_beam, BEAM_TARGET_PENALTY, 1.0)
    table = [array[is_free].tolist() for array in (costs, source, end_points, target)]
    candidates = []
    for cost, i, (x, y), j in zip(*table, strict=True):
        candidates.append(_StripCandidate(cost, sources[i], (x, y), targets[j]))
    return candidates


def _target_geometry(
    heads: list[int], walls: list[Edge], beams: list[LinearPart], skeleton: Skeleton
) -> tuple[Floats, list[shapely.Geometry]]:
    """Return the centre line and the footprint of each target. A column's joint is a line of no length.

    The lines are (targets, 5): x and y of the start, x and y of the heading, and the length.
    """
    rows = [(*skeleton.coordinates[joint][:2], 0.0, 0.0, 0.0) for joint in heads]
    rows += [(*edge.pier.start, *edge.pier.heading, edge.pier.length) for edge in walls]
    rows += [(*beam.shape.start[:2], *beam.heading[:2], beam.length) for beam in beams]
    lines = float_rows(rows, 5)
    footprints = list(np.asarray(shapely.points(lines[: len(heads), :2])))
    footprints += [edge.footprint for edge in walls]
    footprints += [beam.footprint for beam in beams]
    return lines, footprints


def _end_joint(candidate: _StripCandidate, skeleton: Skeleton) -> int:
    """Return the joint at which a strip would end, making one on a wall or beam if there is none."""
    target = candidate.target
    if isinstance(target, Edge):
        distance = plan.along(target.pier.start, target.pier.heading, candidate.end_point)
        return skeleton.joint_on(target, distance)
    if isinstance(target, LinearPart):
        distance = plan.along(target.shape.start, target.heading, candidate.end_point)
        return skeleton.joint_along(target, distance, COLUMN_MARGIN_M)
    return target


def _make_strip(start: int, end: int, deck: Deck, depths: StripDepths, skeleton: Skeleton) -> LinearPart | None:
    """Return a weightless strip between two joints, or None if it would be too short or too narrow.

    Each side adds c + l/6 to its width, as far as there is slab: c is the smallest column's size and l the span.
    """
    start_point = skeleton.coordinates[start][:2]
    end_point = skeleton.coordinates[end][:2]
    span = plan.gap(start_point, end_point)
    if span < JOINT_TOLERANCE_M:
        return None
    heading = plan.direction(start_point, end_point)
    columns = skeleton.columns_at.get(start, []) + skeleton.columns_at.get(end, [])
    column_size = min((2 * column.distance_to_face(heading) for column in columns), default=DEFAULT_COLUMN_SIZE_M)
    half_width = min(column_size + span / 6, span / 2 + JOINT_TOLERANCE_M)

    middle = plan.step(start_point, heading, span / 2)
    across = -heading[1], heading[0]
    section_line = shapely.LineString([plan.step(middle, across, -half_width), plan.step(middle, across, half_width)])
    on_slab = section_line if deck.slab.covers(section_line) else deck.slab & section_line
    width = round(on_slab.length, 3)
    if width < JOINT_TOLERANCE_M:
        return None

    slab = depths.main_slab(section_line)
    depth = depths.equivalent_depth(slab, start_point, end_point, half_width, width)
    section = rectangle(width, round(depth, 4))
    return LinearPart(
        role=Role.SLAB_STRIP,
        shape=level_beam_shape(start_point, end_point, deck.level, section, volume=0.0),
        material=slab.material,
        pieces=(Piece(slab.element),),
        level=deck.level,
        name=f"Strip of {slab.element.name}",
        stations={start: 0.0, end: span},
    )
