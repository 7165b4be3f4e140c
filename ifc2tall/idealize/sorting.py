"""What each element is: a stick, a wall, a slab, a footing or only a weight. Geometry outranks the class."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from ifc2tall.idealize import plan
from ifc2tall.idealize.copies import Original
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials import Materials, bearing_layer
from ifc2tall.idealize.parts import SLOPING, Burden, Context, Footing, Parts, Piece, Plate, Stick, Wall
from ifc2tall.idealize.proxies import separate_solids, structural_proxies
from ifc2tall.idealize.selection import selected
from ifc2tall.idealize.shapes import bar_shapes, bulk, slab_shapes, wall_shapes
from ifc2tall.idealize.shapes.forms import form_of
from ifc2tall.idealize.shapes.kinds import BarShape, SlabShape, WallShape
from ifc2tall.idealize.substances import substance_in_label, substance_named
from ifc2tall.model.building import Material, Role
from ifc2tall.model.notes import Fate
from ifc2tall.model.sections import forget_measured
from ifc2tall.model.solids import Element
from ifc2tall.model.wording import counted

FITTINGS = ("IfcStair", "IfcRamp", "IfcCurtainWall", "IfcRailing", "IfcWindow", "IfcDoor")
FITTING_TYPES = ("MULLION", "STRINGER", "LANDING", "STUD", "PARTITIONING", "MOVABLE", "PARAPET", "PLUMBINGWALL")
FLAT = math.radians(3)  # a slab laid to falls is still a floor
LEVEL = math.radians(5)
PLUMB = math.radians(10)  # any member this upright is a column
RAKING = math.radians(60)  # what the file calls a column stays one up to this tilt
THINNEST_SLAB = 0.045
LEAST_AREA = 1.5e-4  # of a section: smaller ones are bolts, anchor rods and starter bars
SHORTEST = 0.02
SHORTEST_TIE = 2.0


def sort_elements(elements: tuple[Element, ...], context: Context) -> tuple[Parts, set[Element]]:
    """The parts, and the elements that the job declares to be structure."""
    forget_measured()
    chosen = {key: selected(key, elements, context) for key in ("exclude", "load_only", "include", "pinned")}
    sorter = _Sorter(context, Materials(context.job, context.notes), Parts(), chosen["include"], chosen["pinned"])
    excluded, weighed = (chosen[key] - chosen["include"] for key in ("exclude", "load_only"))
    failed = []
    for element in elements:
        if element in excluded:
            context.ledger.record([element], Fate.IGNORED, "excluded by the job")
        elif not element.bodies:
            context.ledger.record([element], Fate.IGNORED, element.fault or "it has no geometry")
            failed += [element] if element.family != "proxy" else []
        elif element in weighed:
            sorter.weigh(element, "the job takes it as load only")
        else:
            sorter.sort(element)
    sorter.sort_plain_proxies()
    sorter.warn_of_blocks()
    sorter.materials.warn_of_unused(layer for element in elements for layer in element.layers)
    if failed:
        message = f"{counted(len(failed), 'element')} had no usable geometry: neither stiffness nor weight is counted."
        context.notes.warn("no-geometry", message, guids(failed), doubt=len(failed) > 0.1 * len(elements))
    if sorter.ties:
        message = (
            f"Diagonal rods or cables under {LEAST_AREA * 1e4:g} cm² only weigh: {counted(len(sorter.ties), 'element')}"
            ". To count them as braces, list one of each cross under model.include, since they take tension only."
        )
        context.notes.warn("rods-as-load", message, guids(sorter.ties))
    return sorter.parts, chosen["include"]


@dataclass
class _Sorter:
    context: Context
    materials: Materials
    parts: Parts
    included: set[Element]
    pinned: set[Element]
    ties: list[Element] = field(default_factory=list)  # too slight to count, yet they may brace the building
    plain: list[Element] = field(default_factory=list)  # proxies that are not known to be of concrete or steel
    blocks: list[Element] = field(default_factory=list)  # of no shape that can be given a stiffness
    originals: dict[Hashable, Original] = field(default_factory=dict)

    def sort(self, element: Element) -> None:
        if element.family in ("proxy", "foundation"):
            self._judge(element)
            return
        form, at = form_of(element)
        # Besides its form, this is all that `_judge` asks of a member.
        labels = element.family, id(element.layers), element.labels, element.part_of, element.predefined_type
        kind, parts = (form, labels, element in self.included, element in self.pinned), self.parts
        if original := self.originals.get(kind):
            original.copy_to(at, element, parts)
            return
        sticks, walls, plates, coverings = len(parts.sticks), len(parts.walls), len(parts.plates), len(parts.coverings)
        self._judge(element)
        made = Original(at, parts.sticks[sticks:], parts.walls[walls:], parts.plates[plates:])
        if (made.sticks or made.walls or made.plates) and len(parts.coverings) == coverings:
            self.originals[kind] = made

    def _judge(self, element: Element) -> None:
        forced = element in self.included
        if element.family == "proxy" and not (forced or element.load_bearing or self._is_of_structural_stuff(element)):
            self.context.ledger.record([element], Fate.IGNORED, "a proxy of no structural material")
            self.plain.append(element)
        elif element.family == "foundation":
            self._sort_foundation(element)
        elif not forced and element.part_of.startswith(FITTINGS):
            self.weigh(element, f"part of an {element.part_of}")
        elif not forced and element.predefined_type in FITTING_TYPES:
            self.weigh(element, f"its type is {element.predefined_type}")
        elif not forced and self._material(element).kind == "other":
            self.weigh(element, "its material bears no load")
        else:
            self._sort_by_shape(self._pieces(element) if element.family == "proxy" else [element])

    def sort_plain_proxies(self) -> None:
        plain = [proxy for proxy in self.plain if not proxy.part_of.startswith(FITTINGS) and self._may_bear(proxy)]
        if not self.parts.columns and not self.parts.walls:
            plain = [piece for proxy in plain for piece in self._pieces(proxy)]
        self._sort_by_shape(structural_proxies(plain, self.parts, self.context))

    def warn_of_blocks(self) -> None:
        members: list[Stick | Wall] = [*self.parts.sticks, *self.parts.walls]
        large = [
            block for block in self.blocks if (whole := bulk(block)).top - whole.bottom > 2.0 and whole.volume > 0.2
        ]
        if large and members:
            share = sum(bulk(block).volume for block in large) / sum(member.shape.volume for member in members)
            message = (
                f"Neither a bar, a wall nor a slab, and so counted as weight only: {counted(len(large), 'element')}, "
                f"such as {large[0].name} ({large[0].guid}). If they bear load, model them as simple members; if "
                "they are no part of the building, list them under model.exclude."
            )
            self.context.notes.warn("unread-shape", message, guids(large), doubt=share > 0.1)

    def _pieces(self, proxy: Element) -> list[Element]:
        if len(pieces := separate_solids(proxy)) > 1:
            self.context.ledger.wholes.update(dict.fromkeys(pieces, proxy))
            for chosen in (self.included, self.pinned):
                chosen.update(pieces if proxy in chosen else ())
        return pieces

    def _sort_by_shape(self, elements: list[Element]) -> None:
        for element in elements:
            if not self._measure(element):
                self._sort_block(element)

    def weigh(self, element: Element, reason: str) -> None:
        if element.family == "slab" and (slabs := slab_shapes(element)):
            self.parts.coverings += [(self._plate(element, shape), reason) for shape in slabs]
        elif element.family == "wall" and (walls := wall_shapes(element)):
            self.parts.weigh([self._wall(element, shape) for shape in walls], reason)
        else:
            whole = bulk(element)
            at, weight = whole.centre[:2], whole.volume * self._unit_weight(element)
            self.parts.burdens.append(Burden((element,), at, at, whole.bottom, whole.top, weight, reason))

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
        material = self._material(element, "steel" if _looks_like_steel(shapes[0]) else "concrete")
        for shape in shapes:
            role = _role(shape, element.family)
            if role is not Role.BEAM and shape.start[2] > shape.end[2]:
                shape = replace(shape, start=shape.end, end=shape.start)
            pinned = element in self.pinned or (
                material.kind == "steel" and role is not Role.COLUMN and self.context.job.model.steel_joints == "pinned"
            )
            self.parts.sticks.append(Stick(role, shape, material, (Piece(element),), pinned, name=element.name))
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

    def _sort_foundation(self, element: Element) -> None:
        """Some programs export cores as footings: a thin wall higher than a storey is a wall."""
        whole = bulk(element)
        walls = wall_shapes(element) if whole.top - whole.bottom > 2.5 and element.ifc_class != "IfcPile" else []
        if walls and all(plan.gap(wall.start, wall.end) > 3 * wall.thickness for wall in walls):
            self.parts.walls += [self._wall(element, shape) for shape in walls]
        else:
            self._add_footing(element)

    def _sort_block(self, element: Element) -> None:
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
        return Wall(element, shape, self._material(element), thickness, weight, known)

    def _plate(self, element: Element, shape: SlabShape) -> Plate:
        thickness, weight = _bearing_thickness(element, shape.thickness), shape.volume * self._unit_weight(element)
        return Plate(element, shape, self._material(element), thickness, weight)

    def _material(self, element: Element, fallback: str = "concrete") -> Material:
        layer = bearing_layer(element.layers)
        return self.materials.resolve(layer.material if layer else None, element.labels, fallback)

    def _unit_weight(self, element: Element) -> float:
        """The mean over the layers."""
        layers = [layer for layer in element.layers if layer.thickness]
        if len(layers) < 2:
            return self._material(element).unit_weight
        bearing = bearing_layer(element.layers)
        weights = [
            (
                self._material(element) if layer is bearing else self.materials.resolve(layer.material, (), "concrete")
            ).unit_weight
            * (layer.thickness or 0.0)
            for layer in layers
        ]
        return sum(weights) / sum(layer.thickness or 0.0 for layer in layers)

    def _may_bear(self, element: Element) -> bool:
        layer = bearing_layer(element.layers)
        if layer is None or not self.materials.is_recognised(layer.material):
            return True
        substance = substance_named(layer.material.name)
        return substance is not None and substance.kind != "other"

    def _is_of_structural_stuff(self, element: Element) -> bool:
        layer = bearing_layer(element.layers)
        is_told = layer is not None and self.materials.is_recognised(layer.material)
        if not is_told and not any(substance_in_label(label) for label in element.labels):
            return False
        return self._material(element).kind in ("concrete", "steel")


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
