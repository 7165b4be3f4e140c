"""Which elements may be structure, by the job, their type and their material. Of copies, one is judged for all."""

from collections.abc import Hashable
from dataclasses import dataclass, field

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.classify.by_shape import Measurer
from ifc2tall.idealize.classify.proxies import separate_solids, structural_proxies
from ifc2tall.idealize.classify.repeated import Original
from ifc2tall.idealize.classify.selection import selected
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.kinds import substance_in_label, substance_named
from ifc2tall.idealize.materials.properties import Materials, bearing_layer
from ifc2tall.idealize.parts import Context, Parts
from ifc2tall.idealize.shapes.forms import form_of
from ifc2tall.model.sections import forget_measured
from ifc2tall.model.source.physical import Element

FITTINGS = ("IfcStair", "IfcRamp", "IfcCurtainWall", "IfcRailing", "IfcWindow", "IfcDoor")
FITTING_TYPES = ("MULLION", "STRINGER", "LANDING", "STUD", "PARTITIONING", "MOVABLE", "PARAPET", "PLUMBINGWALL")


def sort_elements(elements: tuple[Element, ...], context: Context) -> tuple[Parts, set[Element]]:
    """The parts, and the elements that the job declares to be structure."""
    forget_measured()
    chosen = {key: selected(key, elements, context) for key in ("exclude", "load_only", "include", "pinned")}
    measurer = Measurer(context, Materials(context.job, context.notes), Parts(), chosen["include"], chosen["pinned"])
    sorter = _Sorter(context, measurer)
    excluded, weighed = (chosen[key] - chosen["include"] for key in ("exclude", "load_only"))
    failed = []
    for element in elements:
        if element in excluded:
            context.ledger.record([element], Fate.IGNORED, "excluded by the job")
        elif not element.bodies:
            context.ledger.record([element], Fate.IGNORED, element.fault or "it has no geometry")
            failed += [element] if element.family != "proxy" else []
        elif element in weighed:
            measurer.weigh(element, "the job takes it as load only")
        else:
            sorter.sort(element)
    sorter.sort_plain_proxies()
    measurer.warn_of_blocks()
    measurer.materials.warn_of_unused(layer for element in elements for layer in element.layers)
    if failed:
        message = (
            f"{pluralize(len(failed), 'element')} had no usable geometry: neither stiffness nor weight is counted."
        )
        context.notes.warn("no-geometry", message, guids(failed), doubt=len(failed) > 0.1 * len(elements))
    measurer.warn_of_ties()
    return measurer.parts, chosen["include"]


@dataclass
class _Sorter:
    context: Context
    measurer: Measurer
    plain: list[Element] = field(default_factory=list)  # proxies that are not known to be of concrete or steel
    originals: dict[Hashable, Original] = field(default_factory=dict)

    def sort(self, element: Element) -> None:
        if element.family in ("proxy", "foundation"):
            self._judge(element)
            return
        (form, at), measurer = form_of(element), self.measurer
        # Besides its form, this is all that `_judge` asks of a member.
        labels = element.family, id(element.layers), element.labels, element.part_of, element.predefined_type
        kind, parts = (form, labels, element in measurer.included, element in measurer.pinned), measurer.parts
        if original := self.originals.get(kind):
            original.copy_to(at, element, parts)
            return
        sticks, walls, plates, coverings = len(parts.sticks), len(parts.walls), len(parts.plates), len(parts.coverings)
        self._judge(element)
        made = Original(at, parts.sticks[sticks:], parts.walls[walls:], parts.plates[plates:])
        if (made.sticks or made.walls or made.plates) and len(parts.coverings) == coverings:
            self.originals[kind] = made

    def _judge(self, element: Element) -> None:
        forced = element in self.measurer.included
        if element.family == "proxy" and not (forced or element.load_bearing or self._is_of_structural_stuff(element)):
            self.context.ledger.record([element], Fate.IGNORED, "a proxy of no structural material")
            self.plain.append(element)
        elif element.family == "foundation":
            self.measurer.add_foundation(element)
        elif not forced and element.part_of.startswith(FITTINGS):
            self.measurer.weigh(element, f"part of an {element.part_of}")
        elif not forced and element.predefined_type in FITTING_TYPES:
            self.measurer.weigh(element, f"its type is {element.predefined_type}")
        elif not forced and self.measurer.material(element).kind == "other":
            self.measurer.weigh(element, "its material bears no load")
        else:
            self.measurer.add(self._pieces(element) if element.family == "proxy" else [element])

    def sort_plain_proxies(self) -> None:
        plain = [proxy for proxy in self.plain if not proxy.part_of.startswith(FITTINGS) and self._may_bear(proxy)]
        if not self.measurer.parts.columns and not self.measurer.parts.walls:
            plain = [piece for proxy in plain for piece in self._pieces(proxy)]
        self.measurer.add(structural_proxies(plain, self.measurer.parts, self.context))

    def _pieces(self, proxy: Element) -> list[Element]:
        if len(pieces := separate_solids(proxy)) > 1:
            self.context.ledger.wholes.update(dict.fromkeys(pieces, proxy))
            for chosen in (self.measurer.included, self.measurer.pinned):
                chosen.update(pieces if proxy in chosen else ())
        return pieces

    def _may_bear(self, element: Element) -> bool:
        layer = bearing_layer(element.layers)
        if layer is None or not self.measurer.materials.is_recognised(layer.material):
            return True
        substance = substance_named(layer.material.name)
        return substance is not None and substance.kind != "other"

    def _is_of_structural_stuff(self, element: Element) -> bool:
        layer = bearing_layer(element.layers)
        is_told = layer is not None and self.measurer.materials.is_recognised(layer.material)
        if not is_told and not any(substance_in_label(label) for label in element.labels):
            return False
        return self.measurer.material(element).kind in ("concrete", "steel")
