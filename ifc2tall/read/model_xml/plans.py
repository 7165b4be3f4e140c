"""Repeats the plans in their storeys."""

from itertools import pairwise

from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Role
from ifc2tall.read.model_xml.bars import add_bars, read_bar
from ifc2tall.read.model_xml.columns import add_columns
from ifc2tall.read.model_xml.draft import Draft, DraftMember, StatedFloor
from ifc2tall.read.model_xml.frames import Frame, add_frame, read_frames
from ifc2tall.read.model_xml.joining import join_level
from ifc2tall.read.model_xml.node import Node
from ifc2tall.read.model_xml.slabs import add_slab, add_weight
from ifc2tall.read.model_xml.storey import Span, StoreyDraft
from ifc2tall.read.model_xml.walls import add_panel, read_wall


class Plans:
    """Made before the single parts, which may name the plans' floors and their frames' points."""

    def __init__(self, root: Node, draft: Draft) -> None:
        self._draft = draft
        self._storeys = [StoreyDraft(number) for number in range(draft.grid.storeys + 1)]
        self._ranges = {plan: self._cover(plan) for plan in root.children("plan")}
        self._frames: dict[Node, Frame] = read_frames(list(self._ranges), draft)
        for plan, storeys in self._ranges.items():
            for node in plan.children():
                listed = len(node.words("through")) + len(node.words("at")) + len(node.element) + 1
                draft.reserve(node, len(storeys) * (self._frames[node].size if node in self._frames else listed))

    def add(self, notes: Notes) -> None:
        """Walls and columns come before frames, which put columns only where nothing stands."""
        draft = self._draft
        for tags in (("wall", "core"), ("column",), ("frame", "beam", "brace", "slab", "weight")):
            for plan, storeys in self._ranges.items():
                for node in plan.children(*tags):
                    self._add(node, [(storey, storey.floors[plan]) for storey in storeys])
        for storey, above in zip(self._storeys, [*self._storeys[1:], StoreyDraft(0)], strict=True):
            join_level(draft, storey, above, notes)
        for joint, level in draft.untied.items():
            if joint not in draft.floor_of and str(level) in self._storeys[level].floors.values():
                draft.tie(joint, str(level))

    def _cover(self, plan: Node) -> list[StoreyDraft]:
        grid = self._draft.grid
        if not grid.storeys:
            raise plan.fault('the model has no storeys; add <storeys count="10" height="3 m"/>')
        storeys = [self._storeys[number] for number in plan.selection("storeys", grid.storeys)]
        self._draft.reserve(plan, len(storeys))
        tower = f".{plan.word('tower')}" if "tower" in plan else ""
        for storey in storeys:
            floor = storey.floors[plan] = f"{storey.number}{tower}" if plan.flag("rigid_floor", True) else None
            if floor:
                stated = StatedFloor(plan, f"Floor {floor}", grid.levels[storey.number], storey=storey.number)
                self._draft.floors.setdefault(floor, stated)
        return storeys

    def _add(self, node: Node, storeys: list[tuple[StoreyDraft, str | None]]) -> None:
        draft = self._draft
        if node.tag == "frame":
            add_frame(draft, self._frames[node], storeys)
        elif node.tag in ("slab", "weight"):
            for storey, floor in storeys:
                level = draft.grid.levels[storey.number]
                if node.tag == "slab":
                    add_slab(draft, node, level, floor, storey.number)
                else:
                    add_weight(draft, node, level, floor)
        else:
            {"column": add_columns, "beam": _add_beams, "brace": _add_brace}.get(node.tag, _add_walls)(
                draft, node, storeys
            )


def _names(node: Node, piece: int, pieces: int) -> tuple[str, ...]:
    name = node.word("id")
    return ((name, f"{name}:{piece}") if pieces > 1 else (f"{name}:1", name)) if name else ()


def _add_beams(draft: Draft, node: Node, storeys: list[tuple[StoreyDraft, str | None]]) -> None:
    spec, points = read_bar(node, draft), draft.grid.listed(node, "through", 2)
    for storey, floor in storeys:
        joints = [draft.joint_of(point, storey.number, floor) for point in points]
        for piece, ends in enumerate(pairwise(joints), start=1):
            storey.spans.append(Span(spec, ends, floor, _names(node, piece, len(points) - 1)))


def _add_brace(draft: Draft, node: Node, storeys: list[tuple[StoreyDraft, str | None]]) -> None:
    spec, (foot,), (head,) = read_bar(node, draft), draft.grid.listed(node, "from"), draft.grid.listed(node, "to")
    for storey, floor in storeys:
        joints = draft.joint_of(foot, storey.number - 1), draft.joint_of(head, storey.number, floor)
        bars = add_bars(draft, spec, Role.BRACE, joints, node.word("id", node.route))
        if "id" in node:
            draft.members[node.word("id")].append(DraftMember(storey.number, bars))


def _add_walls(draft: Draft, node: Node, storeys: list[tuple[StoreyDraft, str | None]]) -> None:
    wall, points = read_wall(node, draft), draft.grid.listed(node, "through", 2)
    if any(point.foot != point.head for point in points):
        raise node.fault("a wall is upright; use points that have no top", "through")
    for storey, floor in storeys:
        feet = [draft.joint_of(point, storey.number - 1) for point in points]
        heads = [draft.joint_of(point, storey.number, floor) for point in points]
        for piece, (bottom, top) in enumerate(zip(pairwise(feet), pairwise(heads), strict=True), start=1):
            panel = add_panel(draft, node, wall, bottom, top)
            storey.walls[panel] = node, floor
            for name in _names(node, piece, len(points) - 1):
                draft.members[name].append(DraftMember(storey.number, panels=(panel,)))
                draft.wall_ids[panel] = node.word("id")
