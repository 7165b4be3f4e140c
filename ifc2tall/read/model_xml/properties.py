"""Materials and sections, by their ids."""

import math
from dataclasses import dataclass, replace

from shapely import Polygon

from ifc2tall.common import units
from ifc2tall.model.building import Material, Section
from ifc2tall.model.sections import circle, rectangle
from ifc2tall.read.model_xml.node import FACTOR, SIZE, Node
from ifc2tall.read.model_xml.regions import read_region

_MODULUS = (1e3, 1e18)
_PROPERTY = (0.0, 1e12)


@dataclass(frozen=True, slots=True)
class Properties:
    materials: dict[str, Material]
    sections: dict[str, Section]

    def material(self, node: Node, frame: Node | None = None) -> Material:
        """The member's own, or that of its plan, or the only one. The plan of a `frame` that repeats it comes first."""
        plans = (plan for user in (frame, node) if user for plan in user.element.iterancestors("plan"))
        for holder in (node.element, *plans):
            if (name := holder.get("material")) is not None:
                return node.of(holder).named("material", name.strip(), self.materials, "<material>")
        if len(self.materials) != 1:
            raise node.fault('it has no material; state a <material>, and name it with material="..."')
        return next(iter(self.materials.values()))

    def section(self, node: Node) -> Section:
        return node.named("section", node.word("section"), self.sections, "<rectangle>, <circle> or <section>")


def read_properties(root: Node) -> Properties:
    found = Properties({}, {})
    for node in root.children("material"):
        node.enter(found.materials, _material(node))
    for node in root.children("rectangle", "circle", "section"):
        node.enter(found.sections, _stated(node) if node.tag == "section" else _solid(node))
    return found


def shear_factor(node: Node, default: float) -> float:
    return math.inf if node.word("shear_factor") == "none" else node.number("shear_factor", default, (1e-6, 1e6))


def _material(node: Node) -> Material:
    if ("poisson" in node) == ("shear_modulus" in node):
        raise node.fault('give either poisson, such as poisson="0.2", or shear_modulus')
    modulus = node.size("modulus", units.STRESS, _MODULUS)
    from_moduli = modulus / (2 * node.size("shear_modulus", units.STRESS, _MODULUS, modulus)) - 1
    if "shear_modulus" in node and from_moduli < 0:
        raise node.fault("it is more than half the modulus; check both", "shear_modulus")
    return Material(
        node.text("name", node.word("id")),
        node.word("kind"),
        modulus,
        node.number("poisson", from_moduli, (0.0, 0.5)),
        node.size("unit_weight", units.UNIT_WEIGHT, (0.0, 1e9)),
        node.size("strength", units.STRESS, _MODULUS) or None,
        node.size("expansion", units.EXPANSION, (-1e-2, 1e-2), 1e-5),
    )


def _solid(node: Node) -> Section:
    if node.tag == "circle":
        plain = circle(node.size("diameter", units.LENGTH, SIZE))
    else:
        plain = rectangle(node.size("width", units.LENGTH, SIZE), node.size("depth", units.LENGTH, SIZE))
    shear_area = plain.area * shear_factor(node, 1.0) if "shear_factor" in node else plain.shear_area_y
    return replace(
        plain,
        name=node.text("name", plain.name),
        inertia_y=plain.inertia_y * node.number("inertia_y_factor", 1.0, FACTOR),
        inertia_z=plain.inertia_z * node.number("inertia_z_factor", 1.0, FACTOR),
        torsion_constant=plain.torsion_constant * node.number("torsion_factor", 1.0, FACTOR),
        shear_area_y=shear_area,
        shear_area_z=shear_area,
    )


def _stated(node: Node) -> Section:
    outline = read_region(node) if "outline" in node else None
    if not isinstance(outline, Polygon | None):
        raise node.fault("its holes cut it in pieces; leave the outline out", "outline")
    left, bottom, right, top = outline.bounds if outline else (0.0, 0.0, 0.0, 0.0)
    return Section(
        node.text("name", node.word("id")),
        node.size("area", units.AREA, _PROPERTY),
        node.size("inertia_y", units.INERTIA, _PROPERTY),
        node.size("inertia_z", units.INERTIA, _PROPERTY),
        node.size("torsion_constant", units.INERTIA, _PROPERTY),
        node.size("shear_area_y", units.AREA, (1e-12, 1e12), math.inf),
        node.size("shear_area_z", units.AREA, (1e-12, 1e12), math.inf),
        node.size("width", units.LENGTH, (0.0, SIZE[1]), right - left),
        node.size("depth", units.LENGTH, (0.0, SIZE[1]), top - bottom),
        outline,
    )
