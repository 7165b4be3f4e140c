"""Of two solids in one place, keep the one that bears. Counting both would double the stiffness.

The other is a copy or a casing. It may run through several storeys, and so lie in the place of several parts.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import shapely

from ifc2tall.common.notes import Fate, Guess
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.contact_graph import ContactGraph, Relation
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.properties import Materials
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart, Wall, elements_of
from ifc2tall.idealize.repair import overlaps
from ifc2tall.idealize.repair.overlaps import MIN_SHARE_IN_PLACE
from ifc2tall.idealize.tolerances import MIN_STOREY_HEIGHT_M, MODELLING_ERROR_M
from ifc2tall.model.building import Role
from ifc2tall.model.source.physical import Element

Part: TypeAlias = LinearPart | Wall | SlabPart
PartT = TypeVar("PartT", LinearPart, Wall, SlabPart)

CASING_REASON = "a casing round a member"
MAX_LINING_M = 0.113  # a solid that is this much larger than a member on each side may be its casing
MAX_SHELL_SOLIDITY = 0.63  # the area of a hollow section, over that of its convex hull
MIN_CORE_SHARE = 0.37  # of the thickness of a wall or slab, for another inside it to be its core and not a finish
MIN_COLUMN_SHARE = 0.43  # of the footprint of a "wall", for it to be the casing of the column in it
MAX_BEARING_GAP_M = 0.0543  # between a part and what it carries
SAME_SIZE_RATIO = 1.013  # stiffnesses and lengths that differ by less are equal


def drop_duplicates(
    parts: Parts, graph: ContactGraph, materials: Materials, included: set[Element], context: Context
) -> None:
    """Drop the members, walls and slabs that are in the place of others, with a warning.

    A casing with a named material of its own still weighs.
    """
    judge = _Judge(graph, materials, included)
    displaced: dict[Part, Sequence[Part]] = {}
    displaced.update(_displaced(overlaps.coaxial_pairs(parts.frame_members, graph), _member_share, judge).items())
    displaced.update(_displaced(overlaps.overlapping_walls(parts.walls, graph), _wall_share, judge).items())
    displaced.update(_displaced(overlaps.overlapping_slabs(parts.slabs, graph), _slab_share, judge).items())
    for wall in parts.walls:
        columns = [column for column in judge.columns_cased_by(wall) if column not in displaced]
        if columns and wall not in displaced:
            displaced[wall] = columns
    _guess_casings(displaced, judge, len(parts.columns), context)
    graph.remove(displaced)
    parts.drop(list(displaced))

    elements = _drop_copied_coverings(parts)
    for part, kept in displaced.items():
        if not isinstance(part, SlabPart) and judge.is_casing_with_weight(part, kept[0]):
            parts.add_as_load([part], CASING_REASON)
        else:
            elements += elements_of(part)
    if elements:
        context.ledger.record(elements, Fate.IGNORED, "a copy or casing of another element in the same place")
        message = (
            f"Left out as copies or casings of others in the same place: {pluralize(len(guids(elements)), 'element')}. "
            "To keep the other of a pair, list the one that was kept under model.exclude."
        )
        context.notes.warn("duplicates", message, guids(elements))


def _guess_casings(displaced: dict[Part, Sequence[Part]], judge: "_Judge", column_count: int, context: Context) -> None:
    """Record a guess for the columns that stay in the place of slighter ones, and may only be their casings."""
    blocks = [block for part, kept in displaced.items() for block in kept if judge.may_be_casing(block, part)]
    block_guids = tuple(guids([element for block in blocks for element in elements_of(block)]))
    if not block_guids:
        return
    guess = Guess(
        code="columns-may-be-casings",
        taken=f"Of two columns in one place the larger is kept ({pluralize(len(block_guids), 'column')})",
        otherwise="it is only a casing",
        alternative={"model": {"exclude": block_guids}},
        remedy="List these under model.include if they bear, or under model.exclude if they are casings.",
        share=min(len(blocks) / column_count, 1.0),
        elements=block_guids,
    )
    context.notes.guesses.append(guess)


def _drop_copied_coverings(parts: Parts) -> list[Element]:
    """Drop the slabs that only weigh and are there twice, and return the copies' elements."""
    slabs = [slab for slab, _ in parts.load_only_slabs]
    copies: dict[SlabPart, None] = {}  # an ordered set
    for i, j in neighbours(slabs, 0.0, 0.0).tolist():
        if _are_copies(slabs[i], slabs[j]):
            copies[max(slabs[i], slabs[j], key=_identity)] = None
    parts.load_only_slabs = [(slab, reason) for slab, reason in parts.load_only_slabs if slab not in copies]
    return [slab.element for slab in copies]


def _are_copies(a: SlabPart, b: SlabPart) -> bool:
    """Return whether two slabs, level or sloping, are of two elements and the same in material, heights and outline."""
    tolerance = min(MODELLING_ERROR_M, a.shape.thickness / 2)
    if (
        a.element is b.element
        or a.material != b.material
        or max(abs(a.top - b.top), abs(a.bottom - b.bottom)) > tolerance
    ):
        return False
    return bool(SAME_SIZE_RATIO * a.footprint.intersection(b.footprint).area > max(a.footprint.area, b.footprint.area))


@dataclass
class _Judge:
    """Hears the witnesses on which of two parts in one place is the structural one."""

    graph: ContactGraph
    materials: Materials
    included: set[Element]

    def prefers(self, a: Part, b: Part) -> bool:
        """Return whether `a` has the better claim. The first witness that tells the two apart decides."""
        witnesses: tuple[Callable[[Part, Part], bool], ...] = (
            lambda part, _: elements_of(part)[0] in self.included,
            lambda part, other: not self._is_shell_round(part, other),
            lambda part, _: self._is_named_concrete_or_steel(part),
            lambda part, other: not self._is_lining_round(part, other),
            lambda part, _: self._carries(part),
            lambda part, _: elements_of(part)[0].load_bearing is not False,
            lambda part, _: self._is_named(part),
            lambda part, other: _stiffness(part) > SAME_SIZE_RATIO * _stiffness(other),
            lambda part, other: _extent(part) > SAME_SIZE_RATIO * _extent(other),
            lambda part, _: elements_of(part)[0].load_bearing is True,
            lambda part, _: elements_of(part)[0].family != "proxy",
        )
        for witness in witnesses:
            for_a, for_b = witness(a, b), witness(b, a)
            if for_a != for_b:
                return for_a
        return _identity(a) < _identity(b)

    def is_casing_with_weight(self, part: LinearPart | Wall, kept: Part) -> bool:
        """Return whether a displaced part is real matter round a member: the file gives it a material of its own."""
        if not isinstance(kept, LinearPart) or not self._is_named(part):
            return False
        is_hollow = isinstance(part, LinearPart) and _is_hollow(part)
        return (is_hollow or part.material.kind != kept.material.kind) and _size(part) > _size(kept) + MODELLING_ERROR_M

    def may_be_casing(self, kept: Part, part: Part) -> bool:
        """Return whether a column that stays is much larger than the one in it, and has no word in its favour."""
        if not isinstance(kept, LinearPart) or not isinstance(part, LinearPart) or kept.role is not Role.COLUMN:
            return False
        is_affirmed = kept.elements[0].load_bearing is not False and part.elements[0].load_bearing is False
        if is_affirmed or kept.elements[0] in self.included or self._is_named_concrete_or_steel(kept):
            return False
        is_storey_high = part.length > MIN_STOREY_HEIGHT_M
        is_board = min(part.shape.section.width, part.shape.section.depth) < MAX_LINING_M
        return is_storey_high and not is_board and (_size(kept) - _size(part)) / 2 > MAX_LINING_M

    def columns_cased_by(self, wall: Wall) -> list[LinearPart]:
        """Return the columns that fill a short wall which is not of named concrete, as a block round them."""
        is_block = wall.length * MIN_COLUMN_SHARE < 2 * wall.shape.thickness
        if not is_block or wall.element in self.included or self._is_named_concrete_or_steel(wall):
            return []
        columns = []
        filled_volume = 0.0
        for contact in self.graph.contacts(wall):
            column = contact.other
            if isinstance(column, LinearPart) and column.role is Role.COLUMN and contact.top > contact.bottom:
                columns.append(column)
                filled_volume += contact.area * (contact.top - contact.bottom)
        return columns if filled_volume > MIN_COLUMN_SHARE * wall.footprint.area * (wall.top - wall.bottom) else []

    def _is_named(self, part: Part) -> bool:
        """Return whether the file or the job tells the kind of a part's material."""
        return self.materials.is_known(elements_of(part)[0])

    def _is_named_concrete_or_steel(self, part: Part) -> bool:
        """Return whether a part is known to be of concrete or steel."""
        return part.material.kind in ("concrete", "steel") and self._is_named(part)

    def _is_shell_round(self, part: Part, other: Part) -> bool:
        """Return whether a member is hollow, and has the other in it. A named steel tube may bear all the same."""
        if not isinstance(part, LinearPart) or not isinstance(other, LinearPart):
            return False
        if not _is_hollow(part) or _size(part) < _size(other) + MODELLING_ERROR_M:
            return False
        is_steel_tube = part.material.kind == "steel" and self._is_named(part)
        is_denied = part.elements[0].load_bearing is False and other.elements[0].load_bearing is not False
        is_sheet = overlaps.mean_thickness(part) < overlaps.MAX_SHEET_THICKNESS_M
        return not is_steel_tube or is_denied or is_sheet

    def _is_lining_round(self, part: Part, other: Part) -> bool:
        """Return whether a solid member, not of named concrete or steel, is larger than the other by a lining."""
        if not isinstance(part, LinearPart) or not isinstance(other, LinearPart):
            return False
        is_affirmed = part.elements[0].load_bearing is True and other.elements[0].load_bearing is False
        if is_affirmed or self._is_named_concrete_or_steel(part):
            return False
        return MODELLING_ERROR_M < (_size(part) - _size(other)) / 2 < MAX_LINING_M

    def _carries(self, part: Part) -> bool:
        """Return whether anything rests on a part."""
        return any(contact.clearance < MAX_BEARING_GAP_M for contact in self.graph.contacts(part, Relation.CARRIES))


def _displaced(
    pairs: Iterable[tuple[PartT, PartT]], share: Callable[[PartT, list[PartT]], float], judge: _Judge
) -> dict[PartT, list[PartT]]:
    """Return the parts that must go, each with those that stay in its place.

    First those go whose place is taken by parts with a better claim. Then those go that still lie within others, as
    a stub does in a longer member, whatever their claim.

    Args:
        pairs: The parts that overlap.
        share: Gives the share of a part that some others take up.
        judge: Tells which of two has the better claim.
    """
    rivals: dict[PartT, list[PartT]] = defaultdict(list)
    for a, b in pairs:
        if elements_of(a) != elements_of(b):
            rivals[a].append(b)
            rivals[b].append(a)
    contested = [part for part in rivals if share(part, rivals[part]) > MIN_SHARE_IN_PLACE]
    betters = {part: [rival for rival in rivals[part] if judge.prefers(rival, part)] for part in contested}
    # The best claims are settled first, so that no part gives way to one that goes itself.
    contested.sort(key=lambda part: (len(betters[part]), _identity(part)))

    displaced: dict[PartT, list[PartT]] = {}
    for claimants in (betters, rivals):
        for part in contested:
            staying = [rival for rival in claimants[part] if rival not in displaced]
            if part not in displaced and staying and share(part, staying) > MIN_SHARE_IN_PLACE:
                displaced[part] = staying
        contested.reverse()
    return displaced


def _member_share(member: LinearPart, others: list[LinearPart]) -> float:
    """Return the share of a member's length along which coaxial others lie."""
    covered = 0.0
    reached = 0.0
    for low, high in sorted(overlaps.shared_stretch(member, other) for other in others):
        covered += max(high - max(low, reached), 0.0)
        reached = max(reached, high)
    return covered / member.length


def _wall_share(wall: Wall, others: list[Wall]) -> float:
    """Return the share of a wall's face behind which others take up its thickness. Their openings take up none."""
    faces = []
    for other in others:
        if _fills_thickness(wall, other, overlaps.shared_thickness(wall, other)):
            faces.append(overlaps.face_seen_on(wall, other))
    if not faces:
        return 0.0
    return float(wall.shape.face.intersection(shapely.union_all(faces)).area / wall.shape.face.area)


def _slab_share(slab: SlabPart, others: list[SlabPart]) -> float:
    """Return the share of a slab's area over which others take up its thickness."""
    outlines = []
    for other in others:
        shared_height = min(slab.top, other.top) - max(slab.bottom, other.bottom)
        if shared_height > MIN_SHARE_IN_PLACE * (slab.top - slab.bottom):
            outlines.append(other.footprint)
    if not outlines:
        return 0.0
    return float(slab.footprint.intersection(shapely.union_all(outlines)).area / slab.footprint.area)


def _fills_thickness(wall: Wall, other: Wall, shared: float) -> bool:
    """Return whether another wall takes up most of a wall's thickness, or is the named core of an unnamed wall."""
    share = shared / wall.shape.thickness
    is_core = other.known_material and not wall.known_material and shared > MIN_SHARE_IN_PLACE * other.shape.thickness
    return share > (MIN_CORE_SHARE if is_core else MIN_SHARE_IN_PLACE)


def _is_hollow(member: LinearPart) -> bool:
    """Return whether a member's section is a ring, or an open shell that encloses much air."""
    outline = member.shape.section.outline
    if outline is None:
        return False
    return outline.area < MAX_SHELL_SOLIDITY * outline.convex_hull.area and not outline.contains(outline.centroid)


def _size(part: LinearPart | Wall) -> float:
    """Return the mean of the two overall dimensions of a member's section, or of a wall's footprint."""
    if isinstance(part, Wall):
        return (part.length + part.shape.thickness) / 2
    return (part.shape.section.width + part.shape.section.depth) / 2


def _stiffness(part: Part) -> float:
    """Return a member's mean bending stiffness EI, or the axial stiffness E·t of a wall or slab."""
    if isinstance(part, LinearPart):
        section = part.shape.section
        return part.material.modulus * math.sqrt(section.inertia_y * section.inertia_z)
    return part.material.modulus * part.thickness


def _extent(part: Part) -> float:
    """Return the length of a member, or the area of a wall or slab."""
    if isinstance(part, LinearPart):
        return part.length
    return part.shape.face.area if isinstance(part, Wall) else part.footprint.area


def _identity(part: Part) -> tuple[int, str]:
    """Return a key that orders true copies. Either may stay, but it is the same one however the file is ordered."""
    guid = elements_of(part)[0].guid
    return len(guid), guid
