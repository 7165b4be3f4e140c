"""The parts that are stated one by one: floors, joints, bars, panels, slabs, weights and supports."""

import math
from bisect import bisect_left
from dataclasses import replace

from ifc2tall.common import units
from ifc2tall.model.building import RIGID, Role, Springs
from ifc2tall.read.model_xml.bars import add_bars, read_bar, read_springs
from ifc2tall.read.model_xml.draft import TOUCH, Draft, DraftMember, StatedFloor
from ifc2tall.read.model_xml.node import PLACE, Node
from ifc2tall.read.model_xml.regions import read_region
from ifc2tall.read.model_xml.slabs import add_slab, add_weight
from ifc2tall.read.model_xml.walls import add_panel, read_wall

_PINNED: Springs = (math.inf, math.inf, math.inf, 0.0, 0.0, 0.0)


def add_singles(root: Node, draft: Draft) -> None:
    """All but the supports, which wait for the joints of the plans."""
    for node in root.children("floor"):
        outline = read_region(node) if "outline" in node else None
        level = node.size("level", units.LENGTH, PLACE)
        node.enter(draft.floors, StatedFloor(node, node.text("name", node.word("id")), level, outline))
    ends = ("from", "to", "bottom", "top")
    reached = {name for node in root.children("bar", "panel") for key in ends for name in node.words(key)}
    reached |= {name for node in root.children("panel") for key in ("on_bottom", "on_top") for name in node.words(key)}
    for node in root.children("joint"):
        _add_joint(node, draft, node.word("id") in reached)
    for node in root.children("bar", "panel", "slab", "weight"):
        draft.reserve(node, 1)
        if node.word("id") in draft.members:
            raise node.fault("the name is taken; give each its own", "id")
        if node.tag == "bar":
            _add_bar(node, draft)
        elif node.tag == "panel":
            _add_panel(node, draft)
        else:
            (add_slab if node.tag == "slab" else add_weight)(draft, node, *_placed(node, draft))
    draft.frames = dict(sorted(draft.frames.items(), key=lambda frame: (len(frame[0]), frame[0])))  # F9 before F10


def add_supports(root: Node, draft: Draft) -> None:
    for node in root.children("support"):
        springs = read_springs(node, _PINNED if node.word("kind") == "pinned" else RIGID)
        names = [name for name in node.words("at") if draft.joint_ids.get(name, 0) is not None]
        for joint in draft.existing_joints(node, "at", [0], names):
            if joint in draft.supports:
                raise node.fault("a joint here has a support already; state each once", "at")
            draft.supports[joint] = springs
    draft.supports = dict.fromkeys(draft.grounded, RIGID) | draft.supports
    if not draft.supports:
        raise root.fault('it has no support; add <support at="..."/>, or a <plan> with columns or walls in storey 1')


def _add_joint(node: Node, draft: Draft, reached: bool) -> None:
    if node.word("id") in draft.grid.points:
        raise node.fault("a point has this name; give each its own", "id")
    place, floor = node.xyz("at"), _floor(node, draft)
    node.enter(draft.joint_ids, joint := len(draft.places) if reached else None)
    if joint is not None:
        draft.places.append(place)
        draft.tie(joint, floor)
        levels = draft.grid.levels
        level = bisect_left(levels, place[2] - TOUCH)
        if draft.grid.storeys and level < len(levels) and levels[level] < place[2] + TOUCH:
            draft.on_level[level].setdefault(draft.snapped(place[:2]), joint)


def _floor(node: Node, draft: Draft) -> str | None:
    if "floor" not in node:
        return None
    node.named("floor", node.word("floor"), draft.floors, "floor")
    return node.word("floor")


def _placed(node: Node, draft: Draft) -> tuple[float, str | None]:
    if (floor := _floor(node, draft)) is None and "level" not in node:
        raise node.fault('say where it lies, with floor="..." or level="...", or put it in a <plan>')
    return node.size("level", units.LENGTH, PLACE, draft.floors[floor].level if floor else 0.0), floor


def _joints(node: Node, attribute: str, draft: Draft) -> tuple[int, ...]:
    joints = []
    for name in node.words(attribute):
        if (joint := draft.joint_ids.get(name)) is None:
            point, level = draft.point_and_level(node, attribute, name)
            if level is None:
                raise node.fault(f'"{name}" is a point in plan; add its level, as in {name}@1', attribute)
            joint = draft.joint_of(point, level)
            draft.untied[joint] = level
        joints.append(joint)
    return tuple(joints)


def _add_bar(node: Node, draft: Draft) -> None:
    z_axis = None
    if "z_axis" in node:
        if len(numbers := node.numbers("z_axis")) != 3:
            raise node.fault('write a direction as three numbers, such as "0 1 0"', "z_axis")
        z_axis = numbers[0], numbers[1], numbers[2]
    joints = *_joints(node, "from", draft), *_joints(node, "to", draft)
    bars = add_bars(draft, read_bar(node, draft), Role(node.word("role")), joints, node.word("id", node.route), z_axis)
    if "id" in node:
        draft.members[node.word("id")].append(DraftMember(bars=bars))
    for frame in node.words("frames"):
        draft.frames.setdefault(frame, []).extend(bars)


def _add_panel(node: Node, draft: Draft) -> None:
    bottom, top = (_joints(node, edge, draft) for edge in ("bottom", "top"))
    if len(bottom) != 2 or len(top) != 2:
        raise node.fault("name two joints as its bottom, and the two over them as its top")
    on_bottom, on_top = (_joints(node, edge, draft) for edge in ("on_bottom", "on_top"))
    if {*on_bottom, *on_top} & {*bottom, *top}:
        raise node.fault("a corner is also in on_bottom or on_top; list only other joints there")
    wall = replace(read_wall(node, draft), on_bottom=on_bottom, on_top=on_top)
    panel = add_panel(draft, node, wall, (bottom[0], bottom[1]), (top[0], top[1]))
    if "id" in node:
        draft.members[node.word("id")].append(DraftMember(panels=(panel,)))
