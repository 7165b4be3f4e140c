"""The properties of a bar's section, from its dimensions or from its outline."""

from ifc2tall.model.sections.derived import turned, with_flange
from ifc2tall.model.sections.outlines import forget_measured, section_of
from ifc2tall.model.sections.polygons import simplified, triangles_of
from ifc2tall.model.sections.standard import NOISE, circle, measured_rectangle, rectangle

__all__ = [
    "NOISE",
    "circle",
    "forget_measured",
    "measured_rectangle",
    "rectangle",
    "section_of",
    "simplified",
    "triangles_of",
    "turned",
    "with_flange",
]
