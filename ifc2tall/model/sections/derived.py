"""Sections made from another: turned by right angles, or with a slab as its flange."""

from dataclasses import replace
from functools import lru_cache

import shapely
from shapely import affinity

from ifc2tall.model.building import Section
from ifc2tall.model.sections.polygons import second_moments
from ifc2tall.model.sections.standard import SAME_OUTLINE_M, measured_rectangle, rectangle, shape_name


@lru_cache(maxsize=4096)
def rotate_section(section: Section, quarters: int) -> Section:
    """Return the same section on axes that are turned by one, two or three right angles, from y towards z."""
    if quarters == 3:  # by way of the half turn, so that a symmetric section has one turned form
        return rotate_section(rotate_section(section, 2), 1)
    outline = section.outline
    if outline is not None:
        outline = affinity.rotate(outline, -90 * quarters, origin=(0, 0))
        if shapely.hausdorff_distance(outline, section.outline) < SAME_OUTLINE_M:
            return section
    if quarters == 2:
        return replace(section, outline=outline)
    if section == rectangle(section.width, section.depth):
        return measured_rectangle(section.depth, section.width)
    named = section.name != shape_name(section.width, section.depth)
    return replace(
        section,
        name=section.name if named else shape_name(section.depth, section.width),
        inertia_y=section.inertia_z,
        inertia_z=section.inertia_y,
        shear_area_y=section.shear_area_z,
        shear_area_z=section.shear_area_y,
        width=section.depth,
        depth=section.width,
        outline=outline,
    )


@lru_cache(maxsize=4096)
def with_flange(
    section: Section, flange_width: float, flange_thickness: float, web_top_below_flange_top: float
) -> Section:
    """Return the section with the inertia_y of the T that it forms with a slab. Any overlap counts once.

    Args:
        section: The web.
        flange_width: The effective width of the slab, in m, centred on the web.
        flange_thickness: That of the slab, in m.
        web_top_below_flange_top: How far the top of the web lies under the top of the slab, in m.
    """
    if flange_width <= 0 or flange_thickness <= 0:
        return section
    half_width = section.width / 2
    half_depth = section.depth / 2
    web = section.outline or shapely.box(-half_width, -half_depth, half_width, half_depth)
    left, _, right, top = web.bounds
    top += web_top_below_flange_top
    middle = (left + right) / 2
    flange = shapely.box(middle - flange_width / 2, top - flange_thickness, middle + flange_width / 2, top)
    outside_web = flange - web if web.area else flange
    added = [part for part in shapely.get_parts(outside_web) if part.area]
    area = section.area + sum(part.area for part in added)
    first_moment = sum(part.area * part.centroid.y for part in added)
    inertia = section.inertia_y + sum(second_moments(part)[0] for part in added)
    return replace(section, inertia_y=inertia - first_moment**2 / area)
