"""Decide which elements may be structure, by the job's lists, their type and their material, and make their parts."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.classify.by_shape import PartBuilder
from ifc2tall.idealize.classify.proxies import separate_solids, structural_proxies
from ifc2tall.idealize.classify.repeated import Prototype
from ifc2tall.idealize.classify.selection import select_elements
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.buildups import split_by_material
from ifc2tall.idealize.materials.kinds import substance_from_label, substance_from_name
from ifc2tall.idealize.materials.properties import Materials, bearing_layer
from ifc2tall.idealize.parts import Context, Parts
from ifc2tall.idealize.shapes.forms import translation_key
from ifc2tall.model.sections import forget_measured
from ifc2tall.model.source.physical import Element

# Parts of these assemblies, and elements of these predefined types, are load only.
FITTINGS = ("IfcStair", "IfcRamp", "IfcCurtainWall", "IfcRailing", "IfcWindow", "IfcDoor")
FITTING_TYPES = (
    "MULLION",
    "STRINGER",
    "LANDING",
    "STUD",
    "PARTITIONING",
    "MOVABLE",
    "PARAPET",
    "PLUMBINGWALL",
    "CURTAIN_PANEL",
)

DOUBTFUL_SHARE_WITHOUT_GEOMETRY = 0.1  # of the elements: with more missing, the result may not be the building's


def classify_elements(
    elements: tuple[Element, ...], materials: Materials, context: Context
) -> tuple[Parts, set[Element]]:
    """Return the parts that the elements become, and the elements that the job declares to be structure."""
    forget_measured()
    excluded = select_elements("exclude", elements, context)
    load_only = select_elements("load_only", elements, context)
    included = select_elements("include", elements, context)
    pinned = select_elements("pinned", elements, context)
    excluded -= included
    load_only -= included

    builder = PartBuilder(context, materials, Parts(), included, pinned)
    classifier = _ElementClassifier(context, builder)
    without_geometry = []
    for element in elements:
        if element in excluded:
            context.ledger.record([element], Fate.IGNORED, "excluded by the job")
        elif element.left_out and not (element.bodies and element in included):
            context.ledger.record([element], Fate.IGNORED, element.left_out)
        elif not element.bodies:
            context.ledger.record([element], Fate.IGNORED, element.fault or "it has no geometry")
            if element.family != "proxy":
                without_geometry.append(element)
        elif element in load_only:
            builder.add_as_load(element, "the job takes it as load only")
        else:
            classifier.add(element)
    classifier.add_undecided_proxies()

    builder.warn_of_blocks()
    materials.warn_of_unused(layer for element in elements for layer in element.layers)
    materials.warn_of_sheets(element for element in elements if element not in excluded and not element.left_out)
    if without_geometry:
        count = len(without_geometry)
        message = f"{pluralize(count, 'element')} had no usable geometry: neither stiffness nor weight is counted."
        is_doubtful = count > DOUBTFUL_SHARE_WITHOUT_GEOMETRY * len(elements)
        context.notes.warn("no-geometry", message, guids(without_geometry), doubt=is_doubtful)
    builder.warn_of_rods()
    return builder.parts, included


@dataclass
class _ElementClassifier:
    """Classifies elements one by one, and hands them to the builder as structure or as load."""

    context: Context
    builder: PartBuilder
    undecided_proxies: list[Element] = field(default_factory=list)  # not known to be of concrete or steel
    prototypes: dict[Hashable, Prototype] = field(default_factory=dict)

    def add(self, element: Element) -> None:
        """Add an element's parts. If it is a shifted copy of an earlier one, copy that one's parts."""
        if element.body_materials:
            for piece in self._register(element, split_by_material(element)):
                self._classify(piece)
            return
        if element.family in ("proxy", "foundation"):
            self._classify(element)
            return
        parts = self.builder.parts
        form, origin = translation_key(element)
        # This is all that `_classify` and the builder ask of a member.
        key = (
            form,
            element.family,
            id(element.layers),
            element.labels,
            element.part_of,
            element.predefined_type,
            element.load_bearing,
            element in self.builder.included,
            element in self.builder.pinned,
        )
        if prototype := self.prototypes.get(key):
            prototype.copy_to(origin, element, parts)
            return
        member_count = len(parts.frame_members)
        wall_count = len(parts.walls)
        slab_count = len(parts.slabs)
        covering_count = len(parts.load_only_slabs)
        self._classify(element)
        members = parts.frame_members[member_count:]
        walls = parts.walls[wall_count:]
        slabs = parts.slabs[slab_count:]
        if (members or walls or slabs) and len(parts.load_only_slabs) == covering_count:
            self.prototypes[key] = Prototype(origin, members, walls, slabs)

    def _classify(self, element: Element) -> None:
        """Add an element as a foundation, as load or as structure, or put it aside as an undecided proxy."""
        is_proxy = element.family == "proxy"
        is_included = element in self.builder.included
        if is_proxy and not (is_included or element.load_bearing or self._is_concrete_or_steel(element)):
            self.context.ledger.record([element], Fate.IGNORED, "a proxy of no structural material")
            self.undecided_proxies.append(element)
        elif element.family == "foundation":
            self.builder.add_foundation(element)
        elif not is_included and (reason := self._reason_for_load_only(element)):
            self.builder.add_as_load(element, reason)
        elif is_proxy:
            self.builder.add(self._split_proxy(element))
        else:
            self.builder.add([element])

    def _reason_for_load_only(self, element: Element) -> str | None:
        """Return why an element's assembly, type or material makes it load only, if one does."""
        if element.part_of.startswith(FITTINGS):
            return f"part of an {element.part_of}"
        if element.predefined_type in FITTING_TYPES:
            return f"its type is {element.predefined_type}"
        if self.builder.material(element).kind == "other":
            return "its material bears no load"
        if element.family == "plate" and not element.load_bearing and self.builder.materials.is_guessed(element):
            return "a plate of no structural material"
        return None

    def add_undecided_proxies(self) -> None:
        """Add those undecided proxies whose shape and place show them to be members. Call it after all the others."""
        parts = self.builder.parts
        proxies = [proxy for proxy in self.undecided_proxies if not proxy.part_of.startswith(FITTINGS)]
        proxies = [proxy for proxy in proxies if self._material_may_bear(proxy)]
        if not parts.columns and not parts.walls:
            proxies = [piece for proxy in proxies for piece in self._split_proxy(proxy)]
        self.builder.add(structural_proxies(proxies, parts, self.context))

    def _split_proxy(self, proxy: Element) -> list[Element]:
        """Split a proxy that holds a whole building into its solids."""
        return self._register(proxy, separate_solids(proxy))

    def _register(self, whole: Element, pieces: list[Element]) -> list[Element]:
        """Return the pieces of an element, after letting them take its place in the ledger and the job's lists."""
        if pieces != [whole]:
            wholes = self.context.ledger.wholes
            wholes.update(dict.fromkeys(pieces, wholes.get(whole, whole)))
            for selection in (self.builder.included, self.builder.pinned):
                if whole in selection:
                    selection.update(pieces)
        return pieces

    def _material_may_bear(self, element: Element) -> bool:
        """Return whether an element's material is unknown, or has the name of a structural one."""
        layer = bearing_layer(element.layers)
        if layer is None or not self.builder.materials.is_recognised(layer.material):
            return True
        substance = substance_from_name(layer.material.name)
        return substance is not None and substance.kind != "other"

    def _is_concrete_or_steel(self, element: Element) -> bool:
        """Return whether an element's material or its labels say that it is of concrete or steel."""
        layer = bearing_layer(element.layers)
        has_known_material = layer is not None and self.builder.materials.is_recognised(layer.material)
        if not has_known_material and not any(substance_from_label(label) for label in element.labels):
            return False
        return self.builder.material(element).kind in ("concrete", "steel")
