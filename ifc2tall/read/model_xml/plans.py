"""Reads each <plan>, and repeats its members in the storeys that it covers."""

from itertools import pairwise

from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Role
from ifc2tall.read.model_xml.bars import add_bars, read_bar_spec
from ifc2tall.read.model_xml.columns import add_columns
from ifc2tall.read.model_xml.draft import Draft, DraftFloor, DraftMember
from ifc2tall.read.model_xml.frames import add_frame, read_frames
from ifc2tall.read.model_xml.joining import join_level
from ifc2tall.read.model_xml.node import XmlNode
from ifc2tall.read.model_xml.slabs import add_slab, add_weight
from ifc2tall.read.model_xml.storey import PlanBeam, PlanStoreys, StoreyDraft
from ifc2tall.read.model_xml.walls import add_panel, read_wall_template

# Walls and columns are added before frames, which put columns only where nothing stands.
_PASSES = (("wall", "core"), ("column",), ("frame", "beam", "brace", "slab", "weight"))


class PlanReader:
    """Adds the plans to a draft in two steps.

    Making the reader declares the plans' floors and their frames' points, which individual parts may name.
    `add_members` follows once those parts are read.
    """

    def __init__(self, root: XmlNode, draft: Draft) -> None:
        self._draft = draft
        self._storeys = [StoreyDraft(number) for number in range(draft.grid.storey_count + 1)]
        self._storeys_by_plan = {plan: self._declare_floors(plan) for plan in root.children("plan")}
        self._frames = read_frames(list(self._storeys_by_plan), draft)
        for plan, storeys in self._storeys_by_plan.items():
            for node in plan.children():
                draft.count_parts(node, len(storeys) * self._parts_per_storey(node))

    def add_members(self, notes: Notes) -> None:
        """Add the members of all plans to the draft, and join them on each level."""
        draft = self._draft
        for tags in _PASSES:
            for plan, storeys in self._storeys_by_plan.items():
                plan_storeys = [(storey, storey.floors[plan]) for storey in storeys]
                for node in plan.children(*tags):
                    self._add_element(node, plan_storeys)
        nothing_above = StoreyDraft(0)
        for storey, above in pairwise([*self._storeys, nothing_above]):
            join_level(draft, storey, above, notes)
        # A joint that only individual parts name, as P@3, moves with the plans' floor there unless that is a tower's.
        for joint, level in draft.named_joint_levels.items():
            floor = str(level)
            if joint not in draft.floor_of_joint and floor in self._storeys[level].floors.values():
                draft.attach_to_floor(joint, floor)

    def _declare_floors(self, plan: XmlNode) -> list[StoreyDraft]:
        """Declare a plan's rigid floors, with ids such as "3" or for a tower "3.A", and return its storeys."""
        grid = self._draft.grid
        if not grid.storey_count:
            raise plan.error('the model has no storeys; add <storeys count="10" height="3 m"/>')
        storeys = [self._storeys[number] for number in plan.selection("storeys", grid.storey_count)]
        self._draft.count_parts(plan, len(storeys))
        is_rigid = plan.flag("rigid_floor", True)
        suffix = f".{plan.word('tower')}" if "tower" in plan else ""
        for storey in storeys:
            floor_id = f"{storey.number}{suffix}" if is_rigid else None
            storey.floors[plan] = floor_id
            if floor_id:
                floor = DraftFloor(plan, f"Floor {floor_id}", grid.levels[storey.number], storey=storey.number)
                self._draft.floors.setdefault(floor_id, floor)
        return storeys

    def _parts_per_storey(self, node: XmlNode) -> int:
        """Estimate how many parts an element of a plan makes in each storey."""
        if node in self._frames:
            return self._frames[node].bars_per_storey
        point_count = len(node.words("through")) + len(node.words("at"))
        return point_count + len(node.element) + 1

    def _add_element(self, node: XmlNode, storeys: PlanStoreys) -> None:
        """Add one element of a plan in each of its storeys."""
        draft = self._draft
        match node.tag:
            case "frame":
                add_frame(draft, self._frames[node], storeys)
            case "column":
                add_columns(draft, node, storeys)
            case "beam":
                _add_beams(draft, node, storeys)
            case "brace":
                _add_braces(draft, node, storeys)
            case "wall" | "core":
                _add_walls(draft, node, storeys)
            case "slab":
                for storey, floor in storeys:
                    add_slab(draft, node, draft.grid.levels[storey.number], floor, storey.number)
            case "weight":
                for storey, floor in storeys:
                    add_weight(draft, node, draft.grid.levels[storey.number], floor)


def _segment_names(node: XmlNode, segment: int, segment_count: int) -> tuple[str, ...]:
    """Return the names of one segment of a beam or wall, such as "B" and "B:2". The last is the segment's own."""
    name = node.word("id")
    if not name:
        return ()
    if segment_count == 1:
        return f"{name}:1", name
    return name, f"{name}:{segment}"


def _add_beams(draft: Draft, node: XmlNode, storeys: PlanStoreys) -> None:
    """Record the spans of a <beam> in each storey. They become bars when the level is joined."""
    spec = read_bar_spec(node, draft)
    points = draft.grid.named_points(node, "through", minimum=2)
    for storey, floor in storeys:
        joints = [draft.joint_at_point(point, storey.number, floor) for point in points]
        for segment, ends in enumerate(pairwise(joints), start=1):
            names = _segment_names(node, segment, len(points) - 1)
            storey.beams.append(PlanBeam(spec, ends, floor, names))


def _add_braces(draft: Draft, node: XmlNode, storeys: PlanStoreys) -> None:
    """Add a <brace> in each storey, from one point on the level below to another on the level above."""
    spec = read_bar_spec(node, draft)
    (bottom_point,) = draft.grid.named_points(node, "from")
    (top_point,) = draft.grid.named_points(node, "to")
    name = node.word("id", node.default_name)
    for storey, floor in storeys:
        bottom = draft.joint_at_point(bottom_point, storey.number - 1)
        top = draft.joint_at_point(top_point, storey.number, floor)
        bars = add_bars(draft, spec, Role.BRACE, (bottom, top), name)
        if "id" in node:
            draft.members[name].append(DraftMember(storey.number, bars))


def _add_walls(draft: Draft, node: XmlNode, storeys: PlanStoreys) -> None:
    """Add a <wall> or <core> in each storey, as one panel from each of its points to the next."""
    template = read_wall_template(node, draft)
    points = draft.grid.named_points(node, "through", minimum=2)
    if any(point.base != point.top for point in points):
        raise node.error("a wall is upright; use points that have no top", "through")
    for storey, floor in storeys:
        bottom_joints = [draft.joint_at_point(point, storey.number - 1) for point in points]
        top_joints = [draft.joint_at_point(point, storey.number, floor) for point in points]
        edges = zip(pairwise(bottom_joints), pairwise(top_joints), strict=True)
        for segment, (bottom, top) in enumerate(edges, start=1):
            panel = add_panel(draft, node, template, bottom, top)
            storey.walls[panel] = (node, floor)
            for name in _segment_names(node, segment, len(points) - 1):
                draft.members[name].append(DraftMember(storey.number, panels=(panel,)))
                draft.wall_ids[panel] = node.word("id")
