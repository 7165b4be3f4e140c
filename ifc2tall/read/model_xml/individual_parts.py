"""Reads the parts that are stated one by one: floors, joints, bars, panels, slabs, weights and supports."""

import math
from bisect import bisect_left
from dataclasses import replace

from ifc2tall.common import units
from ifc2tall.model.building import RIGID, Role, Springs
from ifc2tall.read.model_xml.bars import add_bars, read_bar_spec, read_springs
from ifc2tall.read.model_xml.draft import SAME_POINT_M, Draft, DraftFloor, DraftMember
from ifc2tall.read.model_xml.node import COORDINATE_RANGE_M, XmlNode
from ifc2tall.read.model_xml.regions import read_region
from ifc2tall.read.model_xml.slabs import add_slab, add_weight
from ifc2tall.read.model_xml.walls import add_panel, read_wall_template

_PINNED_SUPPORT: Springs = (math.inf, math.inf, math.inf, 0.0, 0.0, 0.0)
_JOINT_ATTRIBUTES = {"bar": ("from", "to"), "panel": ("bottom", "top", "on_bottom", "on_top")}


def add_individual_parts(root: XmlNode, draft: Draft) -> None:
    """Add all individual parts but the supports, which wait for the joints of the plans."""
    for node in root.children("floor"):
        outline = read_region(node) if "outline" in node else None
        level = node.quantity("level", units.LENGTH, COORDINATE_RANGE_M)
        name = node.text("name", node.word("id"))
        node.register(draft.floors, DraftFloor(node, name, level, outline))

    used_joint_ids: set[str] = set()
    for node in root.children("bar", "panel"):
        for attribute in _JOINT_ATTRIBUTES[node.tag]:
            used_joint_ids.update(node.words(attribute))
    for node in root.children("joint"):
        _add_joint(node, draft, is_used=node.word("id") in used_joint_ids)

    for node in root.children("bar", "panel", "slab", "weight"):
        draft.count_parts(node, 1)
        if node.word("id") in draft.members:
            raise node.error("the name is taken; give each its own", "id")
        if node.tag == "bar":
            _add_bar(node, draft)
        elif node.tag == "panel":
            _add_panel(node, draft)
        elif node.tag == "slab":
            add_slab(draft, node, *_elevation_and_floor(node, draft))
        else:
            add_weight(draft, node, *_elevation_and_floor(node, draft))
    frame_names = sorted(draft.frames, key=lambda name: (len(name), name))  # F9 before F10
    draft.frames = {name: draft.frames[name] for name in frame_names}


def add_supports(root: XmlNode, draft: Draft) -> None:
    """Add each <support>, and a fixed one at every other joint that stands at a grid point on the base."""
    unused_joint_ids = {name for name, joint in draft.joint_by_id.items() if joint is None}
    for node in root.children("support"):
        defaults = _PINNED_SUPPORT if node.word("kind") == "pinned" else RIGID
        springs = read_springs(node, defaults)
        names = [name for name in node.words("at") if name not in unused_joint_ids]
        for joint in draft.existing_joints(node, "at", [0], names):
            if joint in draft.supports:
                raise node.error("a joint here has a support already; state each once", "at")
            draft.supports[joint] = springs
    draft.supports = dict.fromkeys(draft.base_joints, RIGID) | draft.supports
    if not draft.supports:
        raise root.error('it has no support; add <support at="..."/>, or a <plan> with columns or walls in storey 1')


def _add_joint(node: XmlNode, draft: Draft, is_used: bool) -> None:
    """Add a <joint>. One that no member uses only reserves its name, and one on a level is shared with the plans."""
    if node.word("id") in draft.grid.points:
        raise node.error("a point has this name; give each its own", "id")
    x, y, z = node.xyz("at")
    floor = _floor_id(node, draft)
    if not is_used:
        node.register(draft.joint_by_id, None)
        return
    joint = len(draft.coordinates)
    node.register(draft.joint_by_id, joint)
    draft.coordinates.append((x, y, z))
    draft.attach_to_floor(joint, floor)
    levels = draft.grid.levels
    level = bisect_left(levels, z - SAME_POINT_M)
    is_on_level = level < len(levels) and levels[level] < z + SAME_POINT_M
    if draft.grid.storey_count and is_on_level:
        draft.joints_by_level[level].setdefault(draft.snap((x, y)), joint)


def _floor_id(node: XmlNode, draft: Draft) -> str | None:
    """Return the floor that an element names, which must exist, or None if it names none."""
    if "floor" not in node:
        return None
    floor = node.word("floor")
    node.look_up("floor", floor, draft.floors, "floor")
    return floor


def _elevation_and_floor(node: XmlNode, draft: Draft) -> tuple[float, str | None]:
    """Return the elevation (m) and the floor of a slab or weight. The elevation is its floor's by default."""
    floor = _floor_id(node, draft)
    if floor is None and "level" not in node:
        raise node.error('say where it lies, with floor="..." or level="...", or put it in a <plan>')
    default = draft.floors[floor].level if floor else 0.0
    return node.quantity("level", units.LENGTH, COORDINATE_RANGE_M, default), floor


def _read_joints(node: XmlNode, attribute: str, draft: Draft) -> tuple[int, ...]:
    """Return the joints that an attribute lists, by id or as a point with a level, such as P1@3."""
    joints = []
    for name in node.words(attribute):
        joint = draft.joint_by_id.get(name)
        if joint is None:
            point, level = draft.parse_point_name(node, attribute, name)
            if level is None:
                raise node.error(f'"{name}" is a point in plan; add its level, as in {name}@1', attribute)
            joint = draft.joint_at_point(point, level)
            draft.named_joint_levels[joint] = level
        joints.append(joint)
    return tuple(joints)


def _add_bar(node: XmlNode, draft: Draft) -> None:
    """Add a <bar>, and enter it in the frames that it names."""
    z_axis = None
    if "z_axis" in node:
        components = node.numbers("z_axis")
        if len(components) != 3:
            raise node.error('write a direction as three numbers, such as "0 1 0"', "z_axis")
        x, y, z = components
        z_axis = (x, y, z)
    joints = _read_joints(node, "from", draft) + _read_joints(node, "to", draft)
    spec = read_bar_spec(node, draft)
    name = node.word("id", node.default_name)
    bars = add_bars(draft, spec, Role(node.word("role")), joints, name, z_axis)
    if "id" in node:
        draft.members[name].append(DraftMember(bars=bars))
    for frame in node.words("frames"):
        draft.frames.setdefault(frame, []).extend(bars)


def _add_panel(node: XmlNode, draft: Draft) -> None:
    """Add a <panel>, with any further joints on its bottom and top edges."""
    bottom = _read_joints(node, "bottom", draft)
    top = _read_joints(node, "top", draft)
    if len(bottom) != 2 or len(top) != 2:
        raise node.error("name two joints as its bottom, and the two over them as its top")
    on_bottom = _read_joints(node, "on_bottom", draft)
    on_top = _read_joints(node, "on_top", draft)
    if set(on_bottom + on_top) & set(bottom + top):
        raise node.error("a corner is also in on_bottom or on_top; list only other joints there")
    template = replace(read_wall_template(node, draft), on_bottom=on_bottom, on_top=on_top)
    panel = add_panel(draft, node, template, bottom, top)
    if "id" in node:
        draft.members[node.word("id")].append(DraftMember(panels=(panel,)))
