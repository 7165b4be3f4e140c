"""Frame panels: stated once, and repeated in their storeys and in other frames."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.model.building import Role
from ifc2tall.read.model_xml.bars import BarSpec, add_bars, read_bar
from ifc2tall.read.model_xml.columns import add_column
from ifc2tall.read.model_xml.draft import TOUCH, Draft, DraftMember
from ifc2tall.read.model_xml.grid import MOST_LINES, Point
from ifc2tall.read.model_xml.node import Node
from ifc2tall.read.model_xml.storey import Span, StoreyDraft

# Each diagonal's foot and head, as shares of its bay.
_PATTERNS: dict[str, list[tuple[float, float]]] = {
    "rising": [(0, 1)],
    "falling": [(1, 0)],
    "cross": [(0, 1), (1, 0)],
    "chevron": [(0, 0.5), (1, 0.5)],
}
_OFF_LINE = 0.05  # m


@dataclass(frozen=True, slots=True)
class Frame:
    node: Node
    bays: int  # between two stated points
    points: list[Point]
    names: list[str]  # of the points
    parts: dict[str, list[Node]]  # its <columns>, <beams> and <diagonals>

    @property
    def size(self) -> int:
        """About as many bars as it has in a storey."""
        return len(self.points) * (1 + len(self.parts["beams"]) + 2 * len(self.parts["diagonals"]))


def read_frames(plans: list[Node], draft: Draft) -> dict[Node, Frame]:
    """Also names their points. A name that would mean different points in different storeys is left out."""
    frames: dict[Node, Frame] = {}
    latest: dict[str, Frame] = {}
    unclear = set()
    for node in (node for plan in plans for node in plan.children("frame")):
        like = node.named("like", node.word("like"), latest, "earlier <frame>") if "like" in node else None
        frame = frames[node] = latest[node.word("id")] = _frame(node, like, draft)
        for number, point in enumerate(frame.points, start=1):
            if draft.grid.points.setdefault(name := f"{node.word('id')}.{number}", point) != point:
                unclear.add(name)
    for name in unclear:
        del draft.grid.points[name]
    return frames


def _frame(node: Node, like: Frame | None, draft: Draft) -> Frame:
    stated, bays = draft.grid.listed(node, "through", 2), node.whole("bays", like.bays if like else 1, MOST_LINES)
    draft.grid.check_room(node, len(stated) * bays)
    points = [a.towards(b, n / bays) for a, b in pairwise(stated) for n in range(bays)] + stated[-1:]
    names = [f"{node.word('id')}.{number}" for number in range(1, len(points) + 1)]
    names[::bays] = node.words("through")
    for line in (np.array([point.foot for point in stated]), np.array([point.head for point in stated])):
        heading = (line[-1] - line[0]) / (np.linalg.norm(line[-1] - line[0]) or 1.0)
        along, across = ((line - line[0]) @ [[heading[0], -heading[1]], [heading[1], heading[0]]]).T
        if np.diff(along).min() < TOUCH * bays or np.abs(across).max() > _OFF_LINE:
            raise node.fault("its points must lie on one line, in order; start a new frame at a corner", "through")
    node.only("columns")
    tags = ("columns", "beams", "diagonals")
    parts = {tag: list(node.children(tag)) or (like.parts[tag] if like else []) for tag in tags}
    if not parts["beams"]:
        raise node.fault('it has no beams; put <beams section="..."/> in it, or name another frame with like="..."')
    return Frame(node, bays, points, names, parts)


def add_frame(draft: Draft, frame: Frame, storeys: list[tuple[StoreyDraft, str | None]]) -> None:
    name, count = frame.node.word("id"), len(frame.points) - 1
    specs = {tag: [read_bar(node, draft, frame.node) for node in nodes] for tag, nodes in frame.parts.items()}
    beams = {bay: spec for spec in specs["beams"] for bay in spec.node.selection("bays", count)}
    diagonals = {bay: spec for spec in specs["diagonals"] for bay in spec.node.selection("bays", count)}
    draft.frames.setdefault(name, [])
    for storey, floor in storeys:
        for spec in specs["columns"]:
            _add_columns(draft, frame, spec, storey, floor)
        for bay, spec in sorted(beams.items()):
            start, end = (draft.joint_of(point, storey.number, floor) for point in frame.points[bay - 1 : bay + 1])
            storey.spans.append(Span(spec, (start, end), floor, (name, f"{name}:{bay}"), name))
        for bay, spec in sorted(diagonals.items()):
            _add_diagonals(draft, name, spec, frame.points[bay - 1 : bay + 1], storey, floor)
        heads = (
            draft.on_level[storey.number].get(draft.snapped(draft.grid.place(p, storey.number))) for p in frame.points
        )
        storey.framed += [(name, head) for head in heads if head is not None]


def _add_columns(draft: Draft, frame: Frame, spec: BarSpec, storey: StoreyDraft, floor: str | None) -> None:
    places = [draft.grid.place(point, storey.number) for point in frame.points]
    (x0, y0), (x1, y1) = places[0], places[-1]
    length = math.dist(places[0], places[-1])
    along = (x1 - x0) / length, (y1 - y0) / length, 0.0
    walls = shapely.MultiLineString([[draft.places[j][:2] for j in draft.panels[n].top] for n in storey.walls])
    on_wall = np.asarray(shapely.dwithin(walls, shapely.points(places), TOUCH))
    for point, name, is_on_wall in zip(frame.points, frame.names, on_wall, strict=True):
        if not is_on_wall:
            add_column(draft, spec, (point, point), storey, floor, name, along)


def _add_diagonals(
    draft: Draft, name: str, spec: BarSpec, bay: list[Point], storey: StoreyDraft, floor: str | None
) -> None:
    for low, high in _PATTERNS[spec.node.word("pattern", "rising")]:
        foot = draft.joint_of(bay[0].towards(bay[1], low), storey.number - 1)
        head = draft.joint_of(bay[0].towards(bay[1], high), storey.number, floor)
        bars = add_bars(draft, spec, Role.BRACE, (foot, head), f"{name}:diagonals")
        draft.frames[name] += bars
        draft.members[f"{name}:diagonals"].append(DraftMember(storey.number, bars))
