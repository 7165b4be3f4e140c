"""Write materials and sections as lines of an XML model."""

import math

from ifc2tall.model.building import Material, Section
from ifc2tall.model.sections import circle, rectangle
from ifc2tall.write.model_xml.syntax import Attributes, element, element_with_outline, factor, lengths, number, quantity

_MIN_MODULUS_PA = 1e3  # what bears no load may have no modulus, but the XML model demands one
_MAX_POISSON_RATIO = 0.5  # above it, as for timber, the shear modulus is written in its place
_DEFAULT_EXPANSION_PER_K = 1e-5
_MIN_SIDE_M = 1e-4  # a section with a smaller side has no known size


def material_lines(material_id: str, material: Material) -> list[str]:
    """Return a <material>. What has its default value is left out."""
    is_isotropic = material.poisson <= _MAX_POISSON_RATIO
    has_default_expansion = material.expansion == _DEFAULT_EXPANSION_PER_K
    attributes = {
        "id": material_id,
        "name": material.name if material.name != material_id else None,
        "kind": material.kind,
        "modulus": quantity(max(material.modulus, _MIN_MODULUS_PA), "GPa"),
        "poisson": number(material.poisson) if is_isotropic else None,
        "shear_modulus": None if is_isotropic else quantity(material.shear_modulus, "GPa"),
        "unit_weight": quantity(material.unit_weight, "kN/m^3"),
        "strength": quantity(material.strength, "MPa") if material.strength else None,
        "expansion": None if has_default_expansion else quantity(material.expansion, "/K"),
    }
    return element("material", attributes)


def section_lines(section_id: str, section: Section) -> list[str]:
    """Return a <rectangle>, a <circle> or a general <section>.

    The first two are written by their sizes, so that all their properties follow when those are edited.
    """
    if min(section.width, section.depth) > _MIN_SIDE_M:
        plain_rectangle = rectangle(section.width, section.depth)
        if _has_same_shape(section, plain_rectangle):
            sizes = {"width": lengths(section.width), "depth": lengths(section.depth)}
            return element("rectangle", {"id": section_id, **sizes, **_property_factors(section, plain_rectangle)})
        plain_circle = circle(section.depth)
        if _has_same_shape(section, plain_circle):
            sizes = {"diameter": lengths(section.depth)}
            return element("circle", {"id": section_id, **sizes, **_property_factors(section, plain_circle)})

    attributes = {
        "id": section_id,
        "name": section.name if section.name != section_id else None,
        "area": quantity(section.area, "m^2"),
        "inertia_y": quantity(section.inertia_y, "m^4"),
        "inertia_z": quantity(section.inertia_z, "m^4"),
        "torsion_constant": quantity(section.torsion_constant, "m^4"),
        "shear_area_y": quantity(section.shear_area_y, "m^2") if math.isfinite(section.shear_area_y) else None,
        "shear_area_z": quantity(section.shear_area_z, "m^2") if math.isfinite(section.shear_area_z) else None,
        "width": lengths(section.width),
        "depth": lengths(section.depth),
    }
    return element_with_outline("section", attributes, section.outline)


def _has_same_shape(section: Section, plain: Section) -> bool:
    """Tell whether a section has the outline and area of a plain one, and one shear area for both directions."""
    if section.outline is None or plain.outline is None or section.shear_area_y != section.shear_area_z:
        return False
    return math.isclose(section.area, plain.area, rel_tol=1e-11) and section.outline.equals(plain.outline)


def _property_factors(section: Section, plain: Section) -> Attributes:
    """Return the factors by which a section's properties differ from those of its plain shape, and any other name."""
    shear_factor = section.shear_area_y / plain.area
    plain_shear_factor = plain.shear_area_y / plain.area
    return {
        "inertia_y_factor": factor(section.inertia_y / plain.inertia_y),
        "inertia_z_factor": factor(section.inertia_z / plain.inertia_z),
        "torsion_factor": factor(section.torsion_constant / plain.torsion_constant),
        "shear_factor": "none" if math.isinf(shear_factor) else factor(shear_factor, plain_shear_factor),
        "name": section.name if section.name != plain.name else None,
    }
