"""The analysis model for the page's scripts."""

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Region
from ifc2tall.model.building import Building, FramePanel, Section
from ifc2tall.write.html.packing import Data
from ifc2tall.write.members import ROLES, MemberArrays


def model_data(building: Building, members: MemberArrays) -> Data:
    bars, panels = building.bars, building.panels
    return {
        "origin": building.origin,
        "points": members.geometry.points,
        "supports": members.geometry.supports,
        "barJoints": members.geometry.bar_joints,
        "barEnds": members.geometry.bar_ends,
        "zAxes": members.bar_z_axes,
        "panelJoints": members.panel_loops,
        "thicknesses": members.thicknesses,
        "roleNames": ROLES,
        "roles": members.roles,
        "names": [part.name for parts in (bars, panels) for part in parts],
        "guids": [part.guids for parts in (bars, panels) for part in parts],
        "sections": list(map(_section, members.sections)),
        "sectionOf": members.section_of,
        "materials": [material.name or material.kind for material in members.materials],
        "materialOf": members.material_of,
        "frames": list(map(_frame, building.frames)),
        "cores": [{"name": core.name, "members": [len(bars) + k for k in core.panels]} for core in building.cores],
        "elements": [(e.guid, e.ifc_class, e.name, e.fate, e.reason) for e in building.elements],
    }


def outline_of(section: Section) -> Polygon:
    """For drawing. A section that is known by its properties alone is shown as the rectangle of the same radii."""
    if section.outline is not None:
        return section.outline
    width = section.width or (12 * section.inertia_z / section.area) ** 0.5
    depth = section.depth or (12 * section.inertia_y / section.area) ** 0.5
    return shapely.box(-width / 2, -depth / 2, width / 2, depth / 2)


def rings_of(region: Region, smoothing: float = 0.0) -> list[list[list[float]]]:
    """The closed rings of a region, each outline before its holes, to a tenth of a millimetre."""
    rings = shapely.get_rings(shapely.get_parts(region.simplify(smoothing)))
    return [(shapely.get_coordinates(ring).round(4) + 0.0).tolist() for ring in rings]


def _frame(frame: FramePanel) -> Data:
    return {"name": frame.name, "members": frame.bars, "direction": np.subtract(frame.end, frame.start).tolist()}


def _section(section: Section) -> Data:
    return {
        "name": section.name,
        "width": section.width,
        "depth": section.depth,
        "area": section.area,
        "inertias": (section.inertia_y, section.inertia_z),
        "rings": rings_of(outline_of(section)),
    }
