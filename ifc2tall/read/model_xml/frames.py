"""Reads each <frame>, a plane frame along a line in plan, and adds its columns, beams and diagonals in each storey.

A frame may take its members from an earlier one, which it names with `like`.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.common.geometry import XY, Floats
from ifc2tall.model.building import Role
from ifc2tall.read.model_xml.bars import BarSpec, add_bars, read_bar_spec
from ifc2tall.read.model_xml.columns import add_column
from ifc2tall.read.model_xml.draft import SAME_POINT_M, Draft, DraftMember
from ifc2tall.read.model_xml.grid import MAX_GRID_LINES, GridPoint
from ifc2tall.read.model_xml.node import XmlNode
from ifc2tall.read.model_xml.storey import PlanBeam, PlanStoreys, StoreyDraft

# The bottom and top of each diagonal, as fractions of its bay.
_BRACING_PATTERNS: dict[str, list[tuple[float, float]]] = {
    "rising": [(0, 1)],
    "falling": [(1, 0)],
    "cross": [(0, 1), (1, 0)],
    "chevron": [(0, 0.5), (1, 0.5)],
}
_MAX_OFF_LINE_M = 0.05  # allows for the rounded coordinates of a skew frame


@dataclass(frozen=True, slots=True)
class PlanFrame:
    """A <frame>, with its bays laid out."""

    node: XmlNode
    bays: int  # between each two stated points
    points: list[GridPoint]  # at the ends of all bays
    point_names: list[str]
    members: dict[str, list[XmlNode]]  # its <columns>, <beams> and <diagonals>, by tag

    @property
    def bars_per_storey(self) -> int:
        """An estimate of its number of bars in a storey."""
        bars_per_point = 1 + len(self.members["beams"]) + 2 * len(self.members["diagonals"])
        return len(self.points) * bars_per_point


def read_frames(plans: list[XmlNode], draft: Draft) -> dict[XmlNode, PlanFrame]:
    """Read the frames of all plans, and add their points to the grid as F.1, F.2, ... for the frame F.

    A name that would mean different points in different storeys is left out.
    """
    frames: dict[XmlNode, PlanFrame] = {}
    latest_by_id: dict[str, PlanFrame] = {}
    ambiguous_names = set()
    for plan in plans:
        for node in plan.children("frame"):
            template = None
            if "like" in node:
                template = node.look_up("like", node.word("like"), latest_by_id, "earlier <frame>")
            frame = _read_frame(node, template, draft)
            frames[node] = frame
            latest_by_id[node.word("id")] = frame
            for number, point in enumerate(frame.points, start=1):
                name = f"{node.word('id')}.{number}"
                if draft.grid.points.setdefault(name, point) != point:
                    ambiguous_names.add(name)
    for name in ambiguous_names:
        del draft.grid.points[name]
    return frames


def along_and_across(offsets: Floats, direction: Floats) -> tuple[Floats, Floats]:
    """Resolve vectors in plan, shape (n, 2), along a unit vector and to the left of it."""
    cosine, sine = direction
    along, across = (offsets @ [[cosine, -sine], [sine, cosine]]).T
    return along, across


def _read_frame(node: XmlNode, template: PlanFrame | None, draft: Draft) -> PlanFrame:
    """Read one <frame>. The template gives the bays and the members that it does not state."""
    stated_points = draft.grid.named_points(node, "through", minimum=2)
    bays = node.integer("bays", template.bays if template else 1, MAX_GRID_LINES)
    draft.grid.check_point_limit(node, len(stated_points) * bays)
    _check_straight(node, [point.base for point in stated_points], bays)
    _check_straight(node, [point.top for point in stated_points], bays)

    points = []
    for start, end in pairwise(stated_points):
        points += [start.towards(end, n / bays) for n in range(bays)]
    points.append(stated_points[-1])
    point_names = [f"{node.word('id')}.{number}" for number in range(1, len(points) + 1)]
    point_names[::bays] = node.words("through")

    node.single_child("columns")  # refuses a second one
    members = {}
    for tag in ("columns", "beams", "diagonals"):
        inherited = template.members[tag] if template else []
        members[tag] = list(node.children(tag)) or inherited
    if not members["beams"]:
        raise node.error('it has no beams; put <beams section="..."/> in it, or name another frame with like="..."')
    return PlanFrame(node, bays, points, point_names, members)


def _check_straight(node: XmlNode, positions: list[XY], bays: int) -> None:
    """Raise an error unless a frame's stated points lie in order on one line, with room for the bays between them."""
    offsets = np.array(positions) - positions[0]
    direction = offsets[-1] / (np.linalg.norm(offsets[-1]) or 1.0)
    along, across = along_and_across(offsets, direction)
    if np.diff(along).min() < SAME_POINT_M * bays or np.abs(across).max() > _MAX_OFF_LINE_M:
        raise node.error("its points must lie on one line, in order; start a new frame at a corner", "through")


def add_frame(draft: Draft, frame: PlanFrame, storeys: PlanStoreys) -> None:
    """Add a frame's columns and diagonals in each storey, and record its beams there for `joining`."""
    name = frame.node.word("id")
    specs = {}
    for tag, nodes in frame.members.items():
        specs[tag] = [read_bar_spec(node, draft, frame.node) for node in nodes]
    bays = list(pairwise(frame.points))
    beams = _specs_by_bay(specs["beams"], len(bays))
    diagonals = _specs_by_bay(specs["diagonals"], len(bays))
    draft.frames.setdefault(name, [])
    for storey, floor in storeys:
        for spec in specs["columns"]:
            _add_frame_columns(draft, frame, spec, storey, floor)
        for bay, spec in beams:
            start, end = (draft.joint_at_point(point, storey.number, floor) for point in bays[bay - 1])
            storey.beams.append(PlanBeam(spec, (start, end), floor, names=(name, f"{name}:{bay}"), frame=name))
        for bay, spec in diagonals:
            _add_diagonals(draft, name, spec, bays[bay - 1], storey, floor)
        for point in frame.points:
            joint = draft.find_joint(point, storey.number)
            if joint is not None:
                storey.frame_joints.append((name, joint))


def _specs_by_bay(specs: list[BarSpec], bay_count: int) -> list[tuple[int, BarSpec]]:
    """Return each bay that has a member, in order from 1, with the last member that selects it."""
    by_bay = {}
    for spec in specs:
        for bay in spec.node.selection("bays", bay_count):
            by_bay[bay] = spec
    return sorted(by_bay.items())


def _add_frame_columns(draft: Draft, frame: PlanFrame, spec: BarSpec, storey: StoreyDraft, floor: str | None) -> None:
    """Add a column at each of a frame's points that is not on a wall, with its depth in the frame's plane."""
    positions = [draft.grid.position(point, storey.number) for point in frame.points]
    x0, y0 = positions[0]
    x1, y1 = positions[-1]
    length = math.dist(positions[0], positions[-1])
    direction = ((x1 - x0) / length, (y1 - y0) / length, 0.0)
    wall_lines = []
    for panel in storey.walls:
        wall_lines.append([draft.plan_position(joint) for joint in draft.panels[panel].top])
    walls = shapely.MultiLineString(wall_lines)
    on_wall = np.asarray(shapely.dwithin(walls, shapely.points(positions), SAME_POINT_M))
    for point, name, is_on_wall in zip(frame.points, frame.point_names, on_wall, strict=True):
        if not is_on_wall:
            add_column(draft, spec, (point, point), storey, floor, name, direction)


def _add_diagonals(
    draft: Draft,
    frame_name: str,
    spec: BarSpec,
    bay: tuple[GridPoint, GridPoint],
    storey: StoreyDraft,
    floor: str | None,
) -> None:
    """Add the diagonals of one bay in one storey."""
    start, end = bay
    name = f"{frame_name}:diagonals"
    for bottom_fraction, top_fraction in _BRACING_PATTERNS[spec.node.word("pattern", "rising")]:
        bottom = draft.joint_at_point(start.towards(end, bottom_fraction), storey.number - 1)
        top = draft.joint_at_point(start.towards(end, top_fraction), storey.number, floor)
        bars = add_bars(draft, spec, Role.BRACE, (bottom, top), name)
        draft.frames[frame_name] += bars
        draft.members[name].append(DraftMember(storey.number, bars))
