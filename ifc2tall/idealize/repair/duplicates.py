"""Resolve parts that lie inside others, since counting both would double the stiffness.

A steel column and the concrete in or around it become one composite section. Of any other such pair, one is dropped
as a copy or a casing.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Ints
from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.kinds import substance_from_name
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart, Wall, elements_of
from ifc2tall.model.building import Role
from ifc2tall.model.sections import rotate_section

Part = TypeVar("Part", LinearPart, Wall, SlabPart)

MIN_SHARE_INSIDE = 0.8  # a part with this much of itself in another is a duplicate
PARALLEL_MEMBERS_COSINE = 0.995
PARALLEL_WALLS_SINE = 0.05

# Parts whose heights overlap by less merely rest on each other.
MIN_MEMBER_OVERLAP_M = 0.005
MIN_WALL_OVERLAP_M = 0.05
MIN_SLAB_OVERLAP_M = 0.01


def drop_duplicates(parts: Parts, context: Context) -> None:
    """Make composite columns, then drop the members, walls and slabs that duplicate others, with a warning."""
    _make_composite_columns(parts, context)
    member_pairs = _parallel_pairs(parts.frame_members)
    wall_pairs = neighbours(parts.walls, 0.0, -MIN_WALL_OVERLAP_M)
    slab_pairs = neighbours(parts.slabs, 0.0, -MIN_SLAB_OVERLAP_M)
    members = _find_duplicates(parts.frame_members, member_pairs, _member_lies_in, _member_rank)
    walls = _find_duplicates(parts.walls, wall_pairs, _wall_lies_in, _weight_rank)
    slabs = _find_duplicates(parts.slabs, slab_pairs, _slab_lies_in, _weight_rank)
    duplicates: list[LinearPart | Wall | SlabPart] = [*members, *walls, *slabs]
    parts.drop(duplicates)
    elements = [element for part in duplicates for element in elements_of(part)]
    if elements:
        context.ledger.record(elements, Fate.IGNORED, "a copy or casing of another element in the same place")
        message = (
            f"Left out as copies or casings of others in the same place: {pluralize(len(guids(elements)), 'element')}. "
            "To keep the other of a pair, list the one that was kept under model.exclude."
        )
        context.notes.warn("duplicates", message, guids(elements))


def _make_composite_columns(parts: Parts, context: Context) -> None:
    """Merge each steel column with the concrete that fills or encases it, if the file names both materials."""
    kinds = {member.material.kind for member in parts.frame_members}
    if "steel" not in kinds or "concrete" not in kinds:
        return
    candidates = [member for member in parts.frame_members if member.elements[0].load_bearing is not False]
    composites: dict[LinearPart, LinearPart] = {}  # by the steel member
    absorbed: set[LinearPart] = set()  # the concrete members
    for i, j in _parallel_pairs(candidates).tolist():
        concrete, steel = candidates[i], candidates[j]
        if concrete.material.kind == "steel":
            concrete, steel = steel, concrete
        is_steel_column = steel.material.kind == "steel" and steel.role is Role.COLUMN
        if not is_steel_column or concrete.material.kind != "concrete":
            continue
        if steel not in composites and concrete not in absorbed and _is_cast_with(steel, concrete):
            composites[steel] = _composite_column(steel, concrete)
            absorbed.add(concrete)
    if composites:
        parts.frame_members = [
            composites.get(member, member) for member in parts.frame_members if member not in absorbed
        ]
        count = pluralize(len(composites), "column")
        context.notes.assume(
            f"Steel and the concrete in or around it act as one uncracked section in {count} "
            "(model.load_only leaves either as weight)."
        )


def _is_cast_with(steel: LinearPart, concrete: LinearPart) -> bool:
    """Return whether two members lie in each other, and the file names the material of the concrete one.

    The name matters because a finish round a column often has a placeholder material, which defaults to concrete.
    """
    is_named = any(substance_from_name(layer.material.name) for layer in concrete.elements[0].layers)
    return is_named and _member_lies_in(steel, concrete) and _member_lies_in(concrete, steel)


def _composite_column(steel: LinearPart, concrete: LinearPart) -> LinearPart:
    """Return the steel member with the transformed section: the concrete is added times the modular ratio Ec/Es.

    Its volume is that of the steel which would weigh as much as both.
    """
    steel_section = steel.shape.section
    concrete_section = concrete.shape.section
    cosine = abs(float(np.dot(steel.shape.z_axis, concrete.shape.z_axis)))
    if cosine < math.sqrt(0.5):  # their z axes are over 45° apart
        concrete_section = rotate_section(concrete_section, 1)
    ratio = concrete.material.modulus / steel.material.modulus
    section = replace(
        steel_section,
        name=f"{steel_section.name} + {concrete_section.name}",
        width=max(steel_section.width, concrete_section.width),
        depth=max(steel_section.depth, concrete_section.depth),
        area=steel_section.area + ratio * concrete_section.area,
        inertia_y=steel_section.inertia_y + ratio * concrete_section.inertia_y,
        inertia_z=steel_section.inertia_z + ratio * concrete_section.inertia_z,
        torsion_constant=steel_section.torsion_constant + ratio * concrete_section.torsion_constant,
        shear_area_y=steel_section.shear_area_y + ratio * concrete_section.shear_area_y,
        shear_area_z=steel_section.shear_area_z + ratio * concrete_section.shear_area_z,
    )
    volume = (steel.weight + concrete.weight) / (steel.material.unit_weight or math.inf)
    hull = plan.hull([steel.footprint, concrete.footprint])
    shape = replace(steel.shape, section=section, volume=volume, hull=hull)
    return replace(steel, shape=shape, pieces=steel.pieces + concrete.pieces)


def _find_duplicates(
    parts: Sequence[Part],
    pairs: Ints,
    lies_in: Callable[[Part, Part], bool],
    rank: Callable[[Part], tuple[float, ...]],
) -> list[Part]:
    """Return the part of each pair that lies in the other. If each lies in the other, it is the one of lower rank."""
    duplicates: dict[Part, None] = {}  # an ordered set
    for i, j in pairs.tolist():
        a, b = parts[i], parts[j]
        if a in duplicates or b in duplicates or elements_of(a) == elements_of(b):
            continue
        a_in_b = lies_in(a, b)
        b_in_a = lies_in(b, a)
        if b_in_a and (not a_in_b or rank(b) <= rank(a)):
            duplicates[b] = None
        elif a_in_b:
            duplicates[a] = None
    return list(duplicates)


def _parallel_pairs(members: list[LinearPart]) -> Ints:
    """Return the indices (pairs, 2) of members that overlap and are parallel. This spares the rest a closer look."""
    pairs = neighbours(members, 0.0, -MIN_MEMBER_OVERLAP_M)
    if not len(pairs):
        return pairs
    headings = float_rows([member.heading for member in members], 3)
    first, second = pairs.T
    cosines = np.sum(headings[first] * headings[second], axis=1)
    return np.asarray(pairs[abs(cosines) > PARALLEL_MEMBERS_COSINE])


def _member_lies_in(inner: LinearPart, outer: LinearPart) -> bool:
    """Return whether most of a member's axis lies within the bounding box of another, parallel one."""
    low, high = sorted([outer.distance_to(inner.shape.start), outer.distance_to(inner.shape.end)])
    shared_length = min(high, outer.length) - max(low, 0.0)
    if shared_length < MIN_SHARE_INSIDE * inner.length:
        return False
    inner_middle = np.mean([inner.shape.start, inner.shape.end], axis=0)
    outer_middle = np.mean([outer.shape.start, outer.shape.end], axis=0)
    eccentricity = inner_middle - outer_middle
    along_z = float(eccentricity @ outer.shape.z_axis)
    along_y = float(eccentricity @ np.cross(outer.shape.z_axis, outer.heading))
    # Twin channels or angles stand back to back, outside each other's box.
    section = outer.shape.section
    return abs(along_y) < section.width / 2 and abs(along_z) < section.depth / 2


def _member_rank(member: LinearPart) -> tuple[float, ...]:
    """Rank a member by whether it may bear load, then whether it has a material, then its stiffness and length."""
    section = member.shape.section
    stiffness = member.material.modulus * math.sqrt(section.inertia_y * section.inertia_z)
    element = member.elements[0]
    return (
        element.load_bearing is not False,
        bool(element.layers),
        round(math.log(stiffness), 3),
        round(member.length, 3),
    )


def _weight_rank(part: Wall | SlabPart) -> tuple[float, ...]:
    """Rank a wall or slab by whether it may bear load, and then by its weight."""
    return part.element.load_bearing is not False, round(part.weight)


def _height_share(inner: Wall | SlabPart, outer: Wall | SlabPart) -> float:
    """Return the share of a part's height that lies within the height of another."""
    shared_height = min(inner.top, outer.top) - max(inner.bottom, outer.bottom)
    return shared_height / (inner.top - inner.bottom)


def _wall_lies_in(inner: Wall, outer: Wall) -> bool:
    """Return whether most of a wall lies in another, parallel one."""
    if plan.sine_between(inner.heading, outer.heading) > PARALLEL_WALLS_SINE:
        return False
    plan_share = inner.footprint.intersection(outer.footprint).area / inner.footprint.area
    if plan_share * _height_share(inner, outer) < MIN_SHARE_INSIDE:
        return False
    # A wall that fills an opening of another is no copy.
    sample = inner.shape.face.representative_point()
    sample_in_plan = plan.step(inner.shape.start, inner.heading, sample.x)
    distance = plan.along(outer.shape.start, outer.heading, sample_in_plan)
    return bool(outer.shape.face.intersects(shapely.Point(distance, sample.y)))


def _slab_lies_in(inner: SlabPart, outer: SlabPart) -> bool:
    """Return whether most of a slab lies in another."""
    shared_area = inner.footprint.intersection(outer.footprint).area
    return _height_share(inner, outer) * shared_area > MIN_SHARE_INSIDE * inner.footprint.area
