"""The analysis model as data for the page's scripts, in local coordinates. Members are numbered with the bars first."""

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Region
from ifc2tall.model.building import Building, Core, FramePanel, Section
from ifc2tall.write.html.packing import Data
from ifc2tall.write.members import ROLES, MemberArrays, all_members


def model_data(building: Building, members: MemberArrays) -> Data:
    """Return the joints, members, sections, frames and cores, and what became of each element of the input."""
    geometry = members.geometry
    bars_and_panels = all_members(building)
    return {
        "origin": building.origin,
        "points": geometry.points,
        "supports": geometry.supports,
        "barJoints": geometry.bar_joints,
        "barEnds": geometry.bar_ends,
        "zAxes": members.bar_z_axes,
        "panelJoints": members.panel_loops,
        "thicknesses": members.thicknesses,
        "roleNames": ROLES,
        "roles": members.roles,
        "names": [member.name for member in bars_and_panels],
        "guids": [member.guids for member in bars_and_panels],
        "sections": [_section_data(section) for section in members.sections],
        "sectionOf": members.section_of,
        "materials": [material.name or material.kind for material in members.materials],
        "materialOf": members.material_of,
        "frames": [_frame_data(frame) for frame in building.frames],
        "cores": [_core_data(core, len(building.bars)) for core in building.cores],
        "elements": [(e.guid, e.ifc_class, e.name, e.fate, e.reason) for e in building.elements],
    }


def section_outline(section: Section) -> Polygon:
    """Return a section's outline for drawing. Without one, it is the rectangle with the same radii of gyration."""
    if section.outline is not None:
        return section.outline
    width = section.width or (12 * section.inertia_z / section.area) ** 0.5
    depth = section.depth or (12 * section.inertia_y / section.area) ** 0.5
    return shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)


def region_rings(region: Region, tolerance: float = 0.0) -> list[list[list[float]]]:
    """Return the closed rings of a simplified region, each outline before its holes, to a tenth of a millimetre."""
    polygons = shapely.get_parts(region.simplify(tolerance))
    rings = []
    for ring in shapely.get_rings(polygons):
        corners = shapely.get_coordinates(ring).round(4) + 0.0
        rings.append(corners.tolist())
    return rings


def _frame_data(frame: FramePanel) -> Data:
    """Return a frame panel's name, members and direction in plan."""
    return {"name": frame.name, "members": frame.bars, "direction": np.subtract(frame.end, frame.start).tolist()}


def _core_data(core: Core, bar_count: int) -> Data:
    """Return a core's name and members."""
    return {"name": core.name, "members": [bar_count + panel for panel in core.panels]}


def _section_data(section: Section) -> Data:
    """Return a section's sizes, main properties and outline."""
    return {
        "name": section.name,
        "width": section.width,
        "depth": section.depth,
        "area": section.area,
        "inertias": (section.inertia_y, section.inertia_z),
        "rings": region_rings(section_outline(section)),
    }
