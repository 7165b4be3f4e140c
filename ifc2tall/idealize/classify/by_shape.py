"""Turn elements into frame members, walls, slabs, footings or dead weights by their shape, which outranks the class."""

import math
from dataclasses import dataclass, field, replace

import shapely

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.guesses import likely_kind
from ifc2tall.idealize.materials.properties import Materials
from ifc2tall.idealize.parts import (
    SLOPING_SLAB_REASON,
    Context,
    Footing,
    LinearPart,
    LoadOnlyPart,
    Parts,
    Piece,
    SlabPart,
    Wall,
)
from ifc2tall.idealize.shapes import bar_shapes, bulk, slab_shapes, wall_shapes
from ifc2tall.idealize.shapes.kinds import BarShape, Bulk, SlabShape, WallShape
from ifc2tall.idealize.tolerances import MAX_BAR_BREADTH_M, MIN_STOREY_HEIGHT_M
from ifc2tall.model.building import Material, Role
from ifc2tall.model.source.physical import Element

# The roles of bars.
MAX_COLUMN_TILT_RAD = math.radians(10.3)  # any bar this upright is a column
MAX_RAKING_COLUMN_TILT_RAD = math.radians(60.7)  # what the file calls a column stays one up to this tilt
MAX_BEAM_SLOPE_RAD = math.radians(5.2)
MAX_BEAM_RISE_M = 0.613  # with more, its ends are not at one floor

# What counts as a bar.
MIN_BAR_LENGTH_M = 0.0213
MIN_SECTION_AREA_M2 = 1.47e-4  # smaller sections are bolts, anchor rods and starter bars
MIN_BRACING_ROD_LENGTH_M = 1.97
MIN_SHEET_BREADTH_TO_THICKNESS = 4.9  # of a broad "bar" that is really a wall or a slab

# Hardware is not measured: there is much of it, and its shapes are intricate.
MAX_HARDWARE_LENGTH_M = 0.613
MAX_HARDWARE_THICKNESS_M = 0.027

MAX_UPRIGHT_SLAB_BREADTH_M = 1.013  # a high "slab" that is narrower is a column

LOOSE_PLATE_REASON = "a plate that is part of no member"
MIN_PLATE_SLAB_AREA_M2 = 1.93
MIN_PLATE_WALL_LENGTH_M = 1.213  # a narrower upright plate is a flange or a web

# A proxy is a wall's pier if it is upright, and has a solid, elongated rectangle for its section.
MAX_PIER_LEAN_M = 0.0117
MIN_PIER_THICKNESS_M = 0.097
MIN_PIER_BREADTH_TO_THICKNESS = 3.97
MIN_PIER_SOLIDITY = 0.9

MAX_FLOOR_SLOPE_RAD = math.radians(3.1)  # a slab laid to falls is still a floor
MIN_SLAB_BREADTH_TO_THICKNESS = 6.3  # if it slopes
MIN_SLAB_THICKNESS_M = 0.0447  # a thinner one is a finish, unless it is of steel or timber

# A "footing" that is this high and this elongated in plan is a wall.
MIN_FOUNDATION_WALL_HEIGHT_M = 2.03
MIN_FOUNDATION_WALL_LENGTH_TO_THICKNESS = 3.07

MIN_PAD_AREA_M2 = 0.33
MIN_REPORTED_BLOCK_VOLUME_M3 = 0.2
DOUBTFUL_BLOCK_SHARE = 0.1  # of the members' volume: with more unread, the result may not be the building's


@dataclass
class PartBuilder:
    """Measures the elements that it is given, and adds to `parts` what each turns out to be."""

    context: Context
    materials: Materials
    parts: Parts
    included: set[Element]  # that the job declares to be structure
    pinned: set[Element]  # that the job declares to have pinned ends
    rods: list[Element] = field(default_factory=list)  # too slight to count, yet they may brace the building
    blocks: list[Element] = field(default_factory=list)  # of no shape that can be given a stiffness

    def add(self, elements: list[Element]) -> None:
        """Add the elements as structure, as far as their shapes allow."""
        for element in elements:
            if element not in self.included and _is_hardware(bulk(element)):
                self._add_hardware(element)
            elif not self._add_by_shape(element):
                self._add_block(element)

    def add_as_load(self, element: Element, reason: str) -> None:
        """Add only the weight of an element: over a slab's area, along a wall, or else at its centre."""
        if element.family == "slab" and (slabs := slab_shapes(element)):
            for shape in slabs:
                self.parts.load_only_slabs.append((self._make_slab(element, shape), reason))
        elif element.family == "wall" and (walls := wall_shapes(element)):
            self.parts.add_as_load([self._make_wall(element, shape) for shape in walls], reason)
        else:
            self._add_point_load(element, reason)

    def add_foundation(self, element: Element) -> None:
        """Add a foundation as a footing, or as a wall if it is thin and high: some files give cores as footings."""
        walls = []
        if _height(element) > MIN_FOUNDATION_WALL_HEIGHT_M and element.ifc_class != "IfcPile":
            walls = wall_shapes(element)
        ratio = MIN_FOUNDATION_WALL_LENGTH_TO_THICKNESS
        if walls and all(plan.gap(wall.start, wall.end) > ratio * wall.thickness for wall in walls):
            self.parts.walls += [self._make_wall(element, shape) for shape in walls]
        else:
            self._add_footing(element)

    def material(self, element: Element, fallback: str = "concrete") -> Material:
        """Return the material of an element's bearing layer, which is of the `fallback` kind if nothing tells."""
        return self.materials.of(element, fallback)

    def warn_of_blocks(self) -> None:
        """Warn of storey-high elements that became load only because their shape could not be read."""
        members: list[LinearPart | Wall] = [*self.parts.frame_members, *self.parts.walls]
        large = []
        for block in self.blocks:
            if _height(block) > MIN_STOREY_HEIGHT_M and bulk(block).volume > MIN_REPORTED_BLOCK_VOLUME_M3:
                large.append(block)
        if large and members:
            member_volume = sum(member.shape.volume for member in members)
            share = sum(bulk(block).volume for block in large) / member_volume
            message = (
                f"Neither a bar, a wall nor a slab, and so counted as weight only: {pluralize(len(large), 'element')}, "
                f"such as {large[0].name} ({large[0].guid}). If they bear load, model them as simple members; if "
                "they are no part of the building, list them under model.exclude."
            )
            self.context.notes.warn("unread-shape", message, guids(large), doubt=share > DOUBTFUL_BLOCK_SHARE)

    def warn_of_rods(self) -> None:
        """Warn of the diagonal rods and cables that became load only."""
        if self.rods:
            message = (
                f"Diagonal rods or cables under {MIN_SECTION_AREA_M2 * 1e4:.1f} cm² only weigh: "
                f"{pluralize(len(self.rods), 'element')}. To count them as braces, list one of each cross under "
                "model.include, since they take tension only."
            )
            self.context.notes.warn("rods-as-load", message, guids(self.rods))

    def _add_by_shape(self, element: Element) -> bool:
        """Try the shape that the element's class promises, then the others. Return whether one fits."""
        if element.family == "slab":
            whole = bulk(element)
            is_high = whole.top - whole.bottom > MIN_STOREY_HEIGHT_M
            if is_high and whole.size[1] < MAX_UPRIGHT_SLAB_BREADTH_M and self._add_members(element):
                return True
            return self._add_slabs(element) or (is_high and self._add_walls(element))
        if element.family == "wall":
            return self._add_walls(element) or self._add_members(element) or self._add_slabs(element)
        if element.family == "plate":
            return self._add_plate(element)
        return self._add_members(element) or self._add_walls(element) or self._add_slabs(element)

    def _add_plate(self, element: Element) -> bool:
        """Add a plate as a wall if it is storey-high and broad, or else as a bar that may be welded into a member."""
        whole = bulk(element)
        is_broad = whole.size[1] > MIN_PLATE_WALL_LENGTH_M
        if is_broad and whole.top - whole.bottom > MIN_STOREY_HEIGHT_M:
            shapes = wall_shapes(replace(element, family="wall"))  # which may then be of any thickness
            self.parts.walls += [self._make_wall(element, shape) for shape in shapes]
            if shapes:
                return True
        is_floor_unit = is_broad or self.material(element).kind != "steel"
        if is_floor_unit and whole.hull.area > MIN_PLATE_SLAB_AREA_M2 and self._add_slabs(element):
            return True
        if not self._add_members(element):
            self.add_as_load(element, LOOSE_PLATE_REASON)
        return True

    def _add_point_load(self, element: Element, reason: str) -> None:
        """Add the weight of an element at its centre in plan."""
        whole = bulk(element)
        centre = whole.centre[:2]
        weight = whole.volume * self.materials.mean_unit_weight(element)
        self.parts.load_only.append(LoadOnlyPart((element,), centre, centre, whole.bottom, whole.top, weight, reason))

    def _add_hardware(self, element: Element) -> None:
        """Add the weight of a small part, at its centre."""
        if element.family == "proxy":
            self.context.ledger.record([element], Fate.IGNORED, "a proxy that is too small to be a member")
        else:
            self._add_point_load(element, "too slight to be a structural member")

    def _add_members(self, element: Element) -> bool:
        """Add an element as frame members, or as load if it is very slight. Return whether it has the shape of bars."""
        shapes = [shape for shape in bar_shapes(element) if _length(shape) > MIN_BAR_LENGTH_M]
        if not shapes or any(_is_wall_or_slab(shape, element.family) for shape in shapes):
            return False
        largest_area = max(shape.section.area for shape in shapes)
        if largest_area < MIN_SECTION_AREA_M2 and element not in self.included:
            self.add_as_load(element, "too slight to be a structural member")
            if any(_is_long_diagonal(shape) for shape in shapes):
                self.rods.append(element)
            return True
        material = self.material(element, likely_kind(shapes[0].section))
        is_pinned_steel = material.kind == "steel" and self.context.job.model.steel_joints == "pinned"
        for shape in shapes:
            role = _role(shape, element.family)
            if role is not Role.BEAM and shape.start[2] > shape.end[2]:
                shape = replace(shape, start=shape.end, end=shape.start)
            pinned = element in self.pinned or (is_pinned_steel and role is not Role.COLUMN)
            member = LinearPart(role, shape, material, (Piece(element),), pinned, name=element.name)
            self.parts.frame_members.append(member)
        return True

    def _add_walls(self, element: Element) -> bool:
        """Add an element as walls. Return whether it has that shape."""
        walls = [self._make_wall(element, shape) for shape in wall_shapes(element)]
        self.parts.walls += walls
        return bool(walls)

    def _add_slabs(self, element: Element) -> bool:
        """Add an element as slabs, of which sloping and very thin ones are load. Return whether it has that shape."""
        slabs = [self._make_slab(element, shape) for shape in slab_shapes(element)]
        if all(_is_tapered_block(slab.shape) for slab in slabs):
            return False
        for slab in slabs:
            if slab.shape.slope > MAX_FLOOR_SLOPE_RAD:
                self.parts.load_only_slabs.append((slab, SLOPING_SLAB_REASON))
            elif _depth(slab.shape) < MIN_SLAB_THICKNESS_M and slab.material.kind not in ("steel", "timber"):
                self.parts.load_only_slabs.append((slab, "too thin to be a floor"))
            else:
                self.parts.slabs.append(slab)
        return True

    def _add_block(self, element: Element) -> None:
        """Deal with an element that is neither a bar, a wall nor a slab."""
        if element.predefined_type == "BASESLAB" or self._is_like_a_pad(element):
            self._add_footing(element)
        elif element.family == "proxy":
            self.context.ledger.record([element], Fate.IGNORED, "a proxy that is neither a bar, a wall nor a slab")
        else:
            self.add_as_load(element, "its shape is neither a bar, a wall nor a slab")
            self.blocks.append(element)

    def _is_like_a_pad(self, element: Element) -> bool:
        """Return whether a block is of concrete and broader than high. If it proves off the ground, it becomes load."""
        whole = bulk(element)
        height = whole.top - whole.bottom
        is_squat = height < MIN_STOREY_HEIGHT_M and whole.hull.area > max(MIN_PAD_AREA_M2, height**2)
        return is_squat and self.material(element).kind == "concrete"

    def _add_footing(self, element: Element) -> None:
        """Add an element as a footing, which supports what stands on it."""
        whole = bulk(element)
        slabs = slab_shapes(element)  # a ring of strip footings does not fill its hull
        footprint = plan.region(shapely.union_all([slab.outline for slab in slabs])) if slabs else whole.hull
        weight = whole.volume * self.materials.mean_unit_weight(element)
        as_slabs = tuple(self._make_slab(element, slab) for slab in slabs if slab.slope <= MAX_FLOOR_SLOPE_RAD)
        self.parts.footings.append(Footing(footprint, whole.bottom, whole.top, (element,), weight, as_slabs))
        self.context.ledger.record([element], Fate.IGNORED, "a foundation, which is taken as a support")

    def _make_wall(self, element: Element, shape: WallShape) -> Wall:
        """Return a wall with the stiffness of its bearing layer and the weight of all its layers."""
        known_material = self.materials.is_known(element)
        thickness = round(shape.thickness * self.materials.bearing_share(element), 5)
        weight = shape.volume * self.materials.mean_unit_weight(element)
        return Wall(element, shape, self.material(element), thickness, weight, known_material)

    def _make_slab(self, element: Element, shape: SlabShape) -> SlabPart:
        """Return a slab with the stiffness of its bearing layer and the weight of all its layers."""
        thickness = round(shape.thickness * self.materials.bearing_share(element), 5)
        weight = shape.volume * self.materials.mean_unit_weight(element)
        return SlabPart(element, shape, self.material(element), thickness, weight)


def _height(element: Element) -> float:
    """Return an element's overall height."""
    whole = bulk(element)
    return whole.top - whole.bottom


def _is_tapered_block(shape: SlabShape) -> bool:
    """Return whether what measures as a sloping slab is too thick for its size to be one, as a tapered pad is."""
    is_stocky = math.sqrt(shape.outline.area) < MIN_SLAB_BREADTH_TO_THICKNESS * shape.thickness
    return is_stocky and shape.slope > MAX_FLOOR_SLOPE_RAD


def _depth(shape: SlabShape) -> float:
    """Return a slab's thickness, or its mean thickness with any ribs if that is more."""
    return max(shape.thickness, shape.volume / shape.outline.area)


def _length(shape: BarShape) -> float:
    """Return the length of a bar's axis."""
    return math.dist(shape.start, shape.end)


def _role(shape: BarShape, family: str) -> Role:
    """Return whether a bar is a column, a beam or a brace, by its tilt from the vertical."""
    rise = abs(shape.end[2] - shape.start[2])
    tilt = math.atan2(plan.gap(shape.start, shape.end), rise)
    max_column_tilt = MAX_RAKING_COLUMN_TILT_RAD if family == "column" else MAX_COLUMN_TILT_RAD
    if tilt < max_column_tilt:
        return Role.COLUMN
    if tilt > math.pi / 2 - MAX_BEAM_SLOPE_RAD and rise < MAX_BEAM_RISE_M:
        return Role.BEAM
    return Role.BRACE


def _is_long_diagonal(shape: BarShape) -> bool:
    """Return whether a bar, whatever its class, lies like a brace and is long enough to be one."""
    return _role(shape, family="") is Role.BRACE and _length(shape) > MIN_BRACING_ROD_LENGTH_M


def _is_wall_or_slab(shape: BarShape, family: str) -> bool:
    """Return whether a bar is really a wall or a slab: it is broad and thin, or an upright proxy like a pier."""
    section = shape.section
    thickness, breadth = sorted((section.width, section.depth))
    is_upright_proxy = family == "proxy" and plan.gap(shape.start, shape.end) < MAX_PIER_LEAN_M
    if is_upright_proxy and MIN_PIER_THICKNESS_M <= thickness <= breadth / MIN_PIER_BREADTH_TO_THICKNESS:
        return section.area > MIN_PIER_SOLIDITY * thickness * breadth
    return breadth > MAX_BAR_BREADTH_M and section.area < breadth**2 / MIN_SHEET_BREADTH_TO_THICKNESS


def _is_hardware(whole: Bulk) -> bool:
    """Return whether an element is small, and flat or slight: a pad, a packer, an anchor or a cast-in channel."""
    length, _, thickness = whole.size
    is_slight = thickness < MAX_HARDWARE_THICKNESS_M or whole.volume < MIN_SECTION_AREA_M2 * length
    return length < MAX_HARDWARE_LENGTH_M and is_slight
