"""Elements as sticks, walls, slabs, footings or mere weights, by their shape. Geometry outranks the class."""

import math
from dataclasses import dataclass, field, replace

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.properties import Materials, bearing_layer
from ifc2tall.idealize.parts import SLOPING, Context, Footing, LinearPart, LoadOnlyPart, Parts, Piece, SlabPart, Wall
from ifc2tall.idealize.shapes import bar_shapes, bulk, slab_shapes, wall_shapes
from ifc2tall.idealize.shapes.kinds import BarShape, SlabShape, WallShape
from ifc2tall.model.building import Material, Role
from ifc2tall.model.source.physical import Element

FLAT = math.radians(3)  # a slab laid to falls is still a floor
LEVEL = math.radians(5)
PLUMB = math.radians(10)  # any member this upright is a column
RAKING = math.radians(60)  # what the file calls a column stays one up to this tilt
THINNEST_SLAB = 0.045
LEAST_AREA = 1.5e-4  # of a section: smaller ones are bolts, anchor rods and starter bars
SHORTEST = 0.02
SHORTEST_TIE = 2.0


@dataclass
class Measurer:
    """Adds to the parts what each element that it is given turns out to be."""

    context: Context
    materials: Materials
    parts: Parts
    included: set[Element]
    pinned: set[Element]
    ties: list[Element] = field(default_factory=list)  # too slight to count, yet they may brace the building
    blocks: list[Element] = field(default_factory=list)  # of no shape that can be given a stiffness

    def add(self, elements: list[Element]) -> None:
        for element in elements:
            if not self._measure(element):
                self._add_block(element)

    def weigh(self, element: Element, reason: str) -> None:
        if element.family == "slab" and (slabs := slab_shapes(element)):
            self.parts.coverings += [(self._plate(element, shape), reason) for shape in slabs]
        elif element.family == "wall" and (walls := wall_shapes(element)):
            self.parts.weigh([self._wall(element, shape) for shape in walls], reason)
        else:
            whole = bulk(element)
            at, weight = whole.centre[:2], whole.volume * self._unit_weight(element)
            self.parts.burdens.append(LoadOnlyPart((element,), at, at, whole.bottom, whole.top, weight, reason))

    def warn_of_blocks(self) -> None:
        members: list[LinearPart | Wall] = [*self.parts.sticks, *self.parts.walls]
        large = [
            block for block in self.blocks if (whole := bulk(block)).top - whole.bottom > 2.0 and whole.volume > 0.2
        ]
        if large and members:
            share = sum(bulk(block).volume for block in large) / sum(member.shape.volume for member in members)
            message = (
                f"Neither a bar, a wall nor a slab, and so counted as weight only: {pluralize(len(large), 'element')}, "
                f"such as {large[0].name} ({large[0].guid}). If they bear load, model them as simple members; if "
                "they are no part of the building, list them under model.exclude."
            )
            self.context.notes.warn("unread-shape", message, guids(large), doubt=share > 0.1)

    def warn_of_ties(self) -> None:
        if self.ties:
            message = (
                f"Diagonal rods or cables under {LEAST_AREA * 1e4:g} cm² only weigh: "
                f"{pluralize(len(self.ties), 'element')}. To count them as braces, list one of each cross under "
                "model.include, since they take tension only."
            )
            self.context.notes.warn("rods-as-load", message, guids(self.ties))

    def _measure(self, element: Element) -> bool:
        """Try the shape that the class promises, then the others."""
        if element.family == "slab":
            return self._add_plates(element) or (
                bulk(element).top - bulk(element).bottom > 2.0 and self._add_walls(element)
            )
        if element.family == "wall":
            return self._add_walls(element) or self._add_sticks(element)
        return self._add_sticks(element) or self._add_walls(element) or self._add_plates(element)

    def _add_sticks(self, element: Element) -> bool:
        shapes = [shape for shape in bar_shapes(element) if math.dist(shape.start, shape.end) > SHORTEST]
        if not shapes or any(_is_too_broad(shape, element.family) for shape in shapes):
            return False
        if max(shape.section.area for shape in shapes) < LEAST_AREA and element not in self.included:
            self.weigh(element, "too slight to be a structural member")
            if any(_role(s, "") is Role.BRACE and math.dist(s.start, s.end) > SHORTEST_TIE for s in shapes):
                self.ties.append(element)
            return True
        material = self.material(element, "steel" if _looks_like_steel(shapes[0]) else "concrete")
        for shape in shapes:
            role = _role(shape, element.family)
            if role is not Role.BEAM and shape.start[2] > shape.end[2]:
                shape = replace(shape, start=shape.end, end=shape.start)
            pinned = element in self.pinned or (
                material.kind == "steel" and role is not Role.COLUMN and self.context.job.model.steel_joints == "pinned"
            )
            self.parts.sticks.append(LinearPart(role, shape, material, (Piece(element),), pinned, name=element.name))
        return True

    def _add_walls(self, element: Element) -> bool:
        walls = [self._wall(element, shape) for shape in wall_shapes(element)]
        self.parts.walls += walls
        return bool(walls)

    def _add_plates(self, element: Element) -> bool:
        plates = [self._plate(element, shape) for shape in slab_shapes(element)]
        for plate in plates:
            if plate.shape.slope > FLAT:
                self.parts.coverings.append((plate, SLOPING))
            elif plate.shape.thickness < THINNEST_SLAB and plate.material.kind not in ("steel", "timber"):
                self.parts.coverings.append((plate, "too thin to be a floor"))
            else:
                self.parts.plates.append(plate)
        return bool(plates)

    def add_foundation(self, element: Element) -> None:
        """Some programs export cores as footings: a thin wall higher than a storey is a wall."""
        whole = bulk(element)
        walls = wall_shapes(element) if whole.top - whole.bottom > 2.5 and element.ifc_class != "IfcPile" else []
        if walls and all(plan.gap(wall.start, wall.end) > 3 * wall.thickness for wall in walls):
            self.parts.walls += [self._wall(element, shape) for shape in walls]
        else:
            self._add_footing(element)

    def _add_block(self, element: Element) -> None:
        if element.predefined_type == "BASESLAB":
            self._add_footing(element)
        elif element.family == "proxy":
            self.context.ledger.record([element], Fate.IGNORED, "a proxy that is neither a bar, a wall nor a slab")
        else:
            self.weigh(element, "its shape is neither a bar, a wall nor a slab")
            self.blocks.append(element)

    def _add_footing(self, element: Element) -> None:
        whole = bulk(element)
        plates = slab_shapes(element)  # a ring of strip footings does not fill its hull
        footprint = plates[0].outline if len(plates) == 1 else whole.hull
        self.parts.footings.append(Footing(footprint, whole.bottom, whole.top))
        self.context.ledger.record([element], Fate.IGNORED, "a foundation, which is taken as a support")

    def _wall(self, element: Element, shape: WallShape) -> Wall:
        layer = bearing_layer(element.layers)
        known = layer is not None and self.materials.is_recognised(layer.material)
        thickness, weight = _bearing_thickness(element, shape.thickness), shape.volume * self._unit_weight(element)
        return Wall(element, shape, self.material(element), thickness, weight, known)

    def _plate(self, element: Element, shape: SlabShape) -> SlabPart:
        thickness, weight = _bearing_thickness(element, shape.thickness), shape.volume * self._unit_weight(element)
        return SlabPart(element, shape, self.material(element), thickness, weight)

    def material(self, element: Element, fallback: str = "concrete") -> Material:
        layer = bearing_layer(element.layers)
        return self.materials.resolve(layer.material if layer else None, element.labels, fallback)

    def _unit_weight(self, element: Element) -> float:
        """The mean over the layers."""
        layers = [layer for layer in element.layers if layer.thickness]
        if len(layers) < 2:
            return self.material(element).unit_weight
        bearing = bearing_layer(element.layers)
        weights = [
            (
                self.material(element) if layer is bearing else self.materials.resolve(layer.material, (), "concrete")
            ).unit_weight
            * (layer.thickness or 0.0)
            for layer in layers
        ]
        return sum(weights) / sum(layer.thickness or 0.0 for layer in layers)


def _bearing_thickness(element: Element, overall: float) -> float:
    layer, whole = bearing_layer(element.layers), sum(layer.thickness or 0.0 for layer in element.layers)
    return round(overall * (layer.thickness / whole if layer and layer.thickness else 1.0), 5)


def _role(shape: BarShape, family: str) -> Role:
    tilt = math.atan2(plan.gap(shape.start, shape.end), abs(shape.end[2] - shape.start[2]))
    if tilt < (RAKING if family == "column" else PLUMB):
        return Role.COLUMN
    is_level = tilt > math.pi / 2 - LEVEL and abs(shape.end[2] - shape.start[2]) < 0.6
    return Role.BEAM if is_level else Role.BRACE


def _is_too_broad(shape: BarShape, family: str) -> bool:
    """A "column" or "beam" over 2.4 m broad and thin is a wall or a slab. So is an upright proxy like a wall's pier."""
    section = shape.section
    thin, broad = sorted((section.width, section.depth))
    if family == "proxy" and plan.gap(shape.start, shape.end) < 0.01 and 0.1 <= thin <= broad / 4:
        return section.area > 0.9 * thin * broad
    return broad > 2.4 and section.area < broad**2 / 5


def _looks_like_steel(shape: BarShape) -> bool:
    """Thin plates or a slender rod: no concrete member has these."""
    outline = shape.section.outline
    return outline is not None and 2 * outline.area / outline.length < 0.035
