"""The properties of a bar's section, from its dimensions or from its outline."""

from ifc2tall.model.sections.derived import rotate_section, with_flange
from ifc2tall.model.sections.outlines import forget_measured, section_of
from ifc2tall.model.sections.polygons import simplify_outline, triangles_of
from ifc2tall.model.sections.standard import SAME_OUTLINE_M, circle, measured_rectangle, rectangle

__all__ = [
    "SAME_OUTLINE_M",
    "circle",
    "forget_measured",
    "measured_rectangle",
    "rectangle",
    "rotate_section",
    "section_of",
    "simplify_outline",
    "triangles_of",
    "with_flange",
]
