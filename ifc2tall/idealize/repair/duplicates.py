"""Elements that lie inside others: copies and casings. Counting both would double the stiffness."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Ints
from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.kinds import substance_named
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart, Wall, elements_of
from ifc2tall.model.building import Role
from ifc2tall.model.sections import turned

Part = TypeVar("Part", LinearPart, Wall, SlabPart)
INSIDE = 0.8  # the share of a part that must lie in another


def drop_duplicates(parts: Parts, context: Context) -> None:
    _make_composite(parts, context)
    sticks = _losers(parts.sticks, _parallel_pairs(parts.sticks), _stick_lies_in, _stick_rank)
    walls = _losers(parts.walls, neighbours(parts.walls, 0.0, -0.05), _wall_lies_in, _weight_rank)
    plates = _losers(parts.plates, neighbours(parts.plates, 0.0, -0.01), _plate_lies_in, _weight_rank)
    parts.drop(sticks)
    parts.drop(walls)
    parts.drop(plates)
    gone: list[LinearPart | Wall | SlabPart] = [*sticks, *walls, *plates]
    if elements := [element for part in gone for element in elements_of(part)]:
        context.ledger.record(elements, Fate.IGNORED, "a copy or casing of another element in the same place")
        message = (
            f"Left out as copies or casings of others in the same place: {pluralize(len(guids(elements)), 'element')}. "
            "To keep the other of a pair, list the one that was kept under model.exclude."
        )
        context.notes.warn("duplicates", message, guids(elements))


def _make_composite(parts: Parts, context: Context) -> None:
    """A steel section and the concrete that fills or encases it act as one, if the file names both materials."""
    if {"steel", "concrete"} - {stick.material.kind for stick in parts.sticks}:
        return
    told = [stick for stick in parts.sticks if stick.elements[0].load_bearing is not False]
    made: dict[LinearPart, LinearPart] = {}
    taken: set[LinearPart] = set()
    for pair in _parallel_pairs(told).tolist():
        concrete, steel = sorted((told[number] for number in pair), key=lambda stick: stick.material.kind)
        is_pair = (concrete.material.kind, steel.material.kind, steel.role) == ("concrete", "steel", Role.COLUMN)
        if is_pair and taken.isdisjoint((concrete, steel)) and _is_cast_with(steel, concrete):
            made[steel] = _composite(steel, concrete)
            taken.update((concrete, steel))
    if made:
        parts.sticks = [made.get(stick, stick) for stick in parts.sticks if stick in made or stick not in taken]
        context.notes.assume(
            f"Steel and the concrete in or around it act as one uncracked section in {pluralize(len(made), 'column')} "
            "(model.load_only leaves either as weight)."
        )


def _is_cast_with(steel: LinearPart, concrete: LinearPart) -> bool:
    """A finish round a column often has a placeholder for its material, which is taken for concrete too."""
    is_named = any(substance_named(layer.material.name) for layer in concrete.elements[0].layers)
    return is_named and _stick_lies_in(steel, concrete) and _stick_lies_in(concrete, steel)


def _composite(steel: LinearPart, concrete: LinearPart) -> LinearPart:
    """The steel member, with the concrete added in the ratio of the moduli, and of the unit weights."""
    own, other, ratio = steel.shape.section, concrete.shape.section, concrete.material.modulus / steel.material.modulus
    if abs(float(np.dot(steel.shape.z_axis, concrete.shape.z_axis))) < math.sqrt(0.5):
        other = turned(other, 1)
    keys = ("area", "inertia_y", "inertia_z", "torsion_constant", "shear_area_y", "shear_area_z")
    sums: dict[str, Any] = {key: getattr(own, key) + ratio * getattr(other, key) for key in keys}
    width, depth = max(own.width, other.width), max(own.depth, other.depth)
    section = replace(own, name=f"{own.name} + {other.name}", width=width, depth=depth, **sums)
    volume = (steel.weight + concrete.weight) / (steel.material.unit_weight or math.inf)
    hull = plan.hull([steel.footprint, concrete.footprint])
    shape = replace(steel.shape, section=section, volume=volume, hull=hull)
    return replace(steel, shape=shape, pieces=steel.pieces + concrete.pieces)


def _losers(
    parts: Sequence[Part],
    pairs: Ints,
    lies_in: Callable[[Part, Part], bool],
    rank: Callable[[Part], tuple[float, ...]],
) -> list[Part]:
    lost: dict[Part, None] = {}
    for i, j in pairs.tolist():
        a, b = parts[i], parts[j]
        if a in lost or b in lost or elements_of(a) == elements_of(b):
            continue
        a_in_b, b_in_a = lies_in(a, b), lies_in(b, a)
        if b_in_a and (not a_in_b or rank(b) <= rank(a)):
            lost[b] = None
        elif a_in_b:
            lost[a] = None
    return list(lost)


def _parallel_pairs(sticks: list[LinearPart]) -> Ints:
    """Only sticks that overlap along a common direction, which spares the usual ones a closer look."""
    pairs = neighbours(sticks, 0.0, -0.005)
    if not len(pairs):
        return pairs
    headings = float_rows([stick.heading for stick in sticks], 3)
    return np.asarray(pairs[abs(np.sum(headings[pairs[:, 0]] * headings[pairs[:, 1]], axis=1)) > 0.995])


def _stick_lies_in(inner: LinearPart, outer: LinearPart) -> bool:
    low, high = sorted(outer.distance_to(end) for end in (inner.shape.start, inner.shape.end))
    if min(high, outer.length) - max(low, 0.0) < INSIDE * inner.length:
        return False
    middle = np.mean([inner.shape.start, inner.shape.end], axis=0)
    apart = middle - np.mean([outer.shape.start, outer.shape.end], axis=0)
    along_z = float(apart @ outer.shape.z_axis)
    along_y = float(apart @ np.cross(outer.shape.z_axis, outer.heading))
    # Twin channels or angles stand back to back, outside each other's box.
    return abs(along_y) < outer.shape.section.width / 2 and abs(along_z) < outer.shape.section.depth / 2


def _stick_rank(stick: LinearPart) -> tuple[float, ...]:
    section = stick.shape.section
    stiffness = stick.material.modulus * math.sqrt(section.inertia_y * section.inertia_z)
    element = stick.elements[0]
    return (
        element.load_bearing is not False,
        bool(element.layers),
        round(math.log(stiffness), 3),
        round(stick.length, 3),
    )


def _weight_rank(part: Wall | SlabPart) -> tuple[float, ...]:
    return part.element.load_bearing is not False, round(part.weight)


def _wall_lies_in(inner: Wall, outer: Wall) -> bool:
    if abs(plan.cross(inner.heading, outer.heading)) > 0.05:
        return False
    shared_plan = inner.footprint.intersection(outer.footprint).area / inner.footprint.area
    shared_height = (min(inner.top, outer.top) - max(inner.bottom, outer.bottom)) / (inner.top - inner.bottom)
    if shared_plan * shared_height < INSIDE:
        return False
    # A wall that fills an opening of another is no copy.
    spot = inner.shape.face.representative_point()
    distance = plan.along(outer.shape.start, outer.heading, plan.step(inner.shape.start, inner.heading, spot.x))
    return bool(outer.shape.face.intersects(type(spot)(distance, spot.y)))


def _plate_lies_in(inner: SlabPart, outer: SlabPart) -> bool:
    shared_height = (min(inner.top, outer.top) - max(inner.bottom, outer.bottom)) / (inner.top - inner.bottom)
    return shared_height * inner.footprint.intersection(outer.footprint).area > INSIDE * inner.footprint.area
