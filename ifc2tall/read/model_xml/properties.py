"""Reads the materials and cross-sections of an XML model."""

import math
from dataclasses import dataclass, replace

from shapely import Polygon

from ifc2tall.common import units
from ifc2tall.model.building import Material, Section
from ifc2tall.model.sections import circle, rectangle
from ifc2tall.read.model_xml.node import FACTOR_RANGE, SIZE_RANGE_M, XmlNode
from ifc2tall.read.model_xml.regions import read_region

# Bounds in SI, far outside real use.
_STRESS_RANGE = (1e3, 1e18)  # of moduli and strengths
_POISSON_RANGE = (0.0, 0.5)
_UNIT_WEIGHT_RANGE = (0.0, 1e9)
_EXPANSION_RANGE = (-1e-2, 1e-2)
_SECTION_PROPERTY_RANGE = (0.0, 1e12)
_SHEAR_AREA_RANGE = (1e-12, 1e12)
_SHEAR_FACTOR_RANGE = (1e-6, 1e6)
_EXTENT_RANGE = (0.0, SIZE_RANGE_M[1])

_DEFAULT_EXPANSION_PER_K = 1e-5  # that of concrete


@dataclass(frozen=True, slots=True)
class PropertyTables:
    """The materials and sections, by id."""

    materials: dict[str, Material]
    sections: dict[str, Section]

    def material(self, node: XmlNode, frame: XmlNode | None = None) -> Material:
        """Return a member's material: its own, or that of its plan, or the model's only one.

        Where a `frame` repeats the members of another, its own plan comes before theirs.
        """
        elements = [node.element]
        if frame:
            elements += frame.element.iterancestors("plan")
        elements += node.element.iterancestors("plan")
        for element in elements:
            name = element.get("material")
            if name is not None:
                return node.wrap(element).look_up("material", name.strip(), self.materials, "<material>")
        if len(self.materials) != 1:
            raise node.error('it has no material; state a <material>, and name it with material="..."')
        return next(iter(self.materials.values()))

    def section(self, node: XmlNode) -> Section:
        """Return the section that a member names."""
        return node.look_up("section", node.word("section"), self.sections, "<rectangle>, <circle> or <section>")


def read_properties(root: XmlNode) -> PropertyTables:
    """Read the <material>, <rectangle>, <circle> and <section> elements."""
    tables = PropertyTables(materials={}, sections={})
    for node in root.children("material"):
        node.register(tables.materials, _read_material(node))
    for node in root.children("rectangle", "circle", "section"):
        section = _read_general_section(node) if node.tag == "section" else _read_solid_section(node)
        node.register(tables.sections, section)
    return tables


def read_shear_factor(node: XmlNode, default: float) -> float:
    """Return the ratio of shear area to area. "none" gives infinity, which is no shear deformation."""
    if node.word("shear_factor") == "none":
        return math.inf
    return node.number("shear_factor", default, _SHEAR_FACTOR_RANGE)


def _read_material(node: XmlNode) -> Material:
    """Read a <material>, which gives either Poisson's ratio or the shear modulus."""
    if ("poisson" in node) == ("shear_modulus" in node):
        raise node.error('give either poisson, such as poisson="0.2", or shear_modulus')
    modulus = node.quantity("modulus", units.STRESS, _STRESS_RANGE)
    if "shear_modulus" in node:
        shear_modulus = node.quantity("shear_modulus", units.STRESS, _STRESS_RANGE)
        poisson = modulus / (2 * shear_modulus) - 1
        if poisson < 0:
            raise node.error("it is more than half the modulus; check both", "shear_modulus")
    else:
        poisson = node.number("poisson", 0.0, _POISSON_RANGE)
    return Material(
        name=node.text("name", node.word("id")),
        kind=node.word("kind"),
        modulus=modulus,
        poisson=poisson,
        unit_weight=node.quantity("unit_weight", units.UNIT_WEIGHT, _UNIT_WEIGHT_RANGE),
        strength=node.quantity("strength", units.STRESS, _STRESS_RANGE) or None,
        expansion=node.quantity("expansion", units.EXPANSION, _EXPANSION_RANGE, _DEFAULT_EXPANSION_PER_K),
    )


def _read_solid_section(node: XmlNode) -> Section:
    """Read a <rectangle> or a <circle>, with any factors on its properties."""
    if node.tag == "circle":
        gross = circle(node.quantity("diameter", units.LENGTH, SIZE_RANGE_M))
    else:
        width = node.quantity("width", units.LENGTH, SIZE_RANGE_M)
        depth = node.quantity("depth", units.LENGTH, SIZE_RANGE_M)
        gross = rectangle(width, depth)
    shear_area = gross.area * read_shear_factor(node, 1.0) if "shear_factor" in node else gross.shear_area_y
    return replace(
        gross,
        name=node.text("name", gross.name),
        inertia_y=gross.inertia_y * node.number("inertia_y_factor", 1.0, FACTOR_RANGE),
        inertia_z=gross.inertia_z * node.number("inertia_z_factor", 1.0, FACTOR_RANGE),
        torsion_constant=gross.torsion_constant * node.number("torsion_factor", 1.0, FACTOR_RANGE),
        shear_area_y=shear_area,
        shear_area_z=shear_area,
    )


def _read_general_section(node: XmlNode) -> Section:
    """Read a <section>, which states its properties. Any outline gives its default width and depth."""
    outline = read_region(node) if "outline" in node else None
    if not isinstance(outline, Polygon | None):
        raise node.error("its holes cut it in pieces; leave the outline out", "outline")
    left, bottom, right, top = outline.bounds if outline else (0.0, 0.0, 0.0, 0.0)
    return Section(
        name=node.text("name", node.word("id")),
        area=node.quantity("area", units.AREA, _SECTION_PROPERTY_RANGE),
        inertia_y=node.quantity("inertia_y", units.INERTIA, _SECTION_PROPERTY_RANGE),
        inertia_z=node.quantity("inertia_z", units.INERTIA, _SECTION_PROPERTY_RANGE),
        torsion_constant=node.quantity("torsion_constant", units.INERTIA, _SECTION_PROPERTY_RANGE),
        shear_area_y=node.quantity("shear_area_y", units.AREA, _SHEAR_AREA_RANGE, default=math.inf),
        shear_area_z=node.quantity("shear_area_z", units.AREA, _SHEAR_AREA_RANGE, default=math.inf),
        width=node.quantity("width", units.LENGTH, _EXTENT_RANGE, default=right - left),
        depth=node.quantity("depth", units.LENGTH, _EXTENT_RANGE, default=top - bottom),
        outline=outline,
    )
