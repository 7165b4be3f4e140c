"""Find a member's section from its profile: measured from the outline, and overridden by the stated properties."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import XY
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Section
from ifc2tall.model.sections import rotate_section, section_of
from ifc2tall.model.source.analytical import MemberProfile

_MAX_ALIGNED_ANGLE_RAD = math.radians(1)  # within which the principal axes are the profile's own
_CENTRED_M = 0.0012  # from the origin of a profile to the middle of its bounding box
_MAX_CREDIBLE_FACTOR = 30.0  # a stated property that differs more from the outline's is in the wrong unit
# The stated inertias are swapped if they match the outline's crosswise, and clearly differ from each other.
_SWAPPED_MATCH_RATIO = 0.1
_DISTINCT_INERTIA_RATIO = 0.25
_PROPERTY_WORDS = {"inertia_y": "inertia about y", "inertia_z": "inertia about z"}

# Where each IfcCardinalPointReference lies in the profile's bounding box, along the member's y and z: -1 and 1 are
# its sides, 0 is its middle, and None is the centroid. The points on the shear centre are taken on the centroid.
_LEFT, _RIGHT, _BOTTOM, _TOP, _MIDDLE = 1, -1, -1, 1, 0
_CARDINAL_POINTS: dict[int, tuple[int | None, int | None]] = {
    1: (_LEFT, _BOTTOM),
    2: (_MIDDLE, _BOTTOM),
    3: (_RIGHT, _BOTTOM),
    4: (_LEFT, _MIDDLE),
    5: (_MIDDLE, _MIDDLE),
    6: (_RIGHT, _MIDDLE),
    7: (_LEFT, _TOP),
    8: (_MIDDLE, _TOP),
    9: (_RIGHT, _TOP),
    **dict.fromkeys((11, 16), (None, _BOTTOM)),
    **dict.fromkeys((12, 17), (_LEFT, None)),
    **dict.fromkeys((13, 18), (_RIGHT, None)),
    **dict.fromkeys((14, 19), (None, _TOP)),
}


@dataclass(frozen=True, slots=True)
class ProfileSection:
    """A section on its principal axes, and how it lies in the member's y and z."""

    section: Section
    angle: float = 0.0  # from the member's y axis to the section's, towards z; within ±π/4, rad
    centroid: XY = (0.0, 0.0)  # m
    bounds: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)  # least y and z, then greatest y and z, m

    def centroid_offset(self, cardinal_point: int | None) -> XY:
        """Return the vector from a cardinal point to the centroid, in the member's y and z.

        Without a cardinal point, the profile's origin lies on the member's line. But a profile that is only centred on
        its origin, as IFC draws every standard shape, has not been placed: analysis programs mean its centroid.
        """
        if cardinal_point is None:
            min_y, min_z, max_y, max_z = self.bounds
            is_centred = math.hypot(min_y + max_y, min_z + max_z) / 2 < _CENTRED_M
            return (0.0, 0.0) if is_centred else self.centroid
        offset = [0.0, 0.0]
        for axis, side in enumerate(_CARDINAL_POINTS.get(cardinal_point, (None, None))):
            if side is not None:
                low = self.bounds[axis]
                high = self.bounds[axis + 2]
                position = (low * (1 - side) + high * (1 + side)) / 2
                offset[axis] = self.centroid[axis] - position
        return offset[0], offset[1]


def section_of_profile(profile: MemberProfile, notes: Notes) -> ProfileSection:
    """Return the section of a profile that has an outline, stated properties, or both."""
    if not profile.parts:
        return ProfileSection(_section_from_properties(profile, notes))
    if len(profile.parts) == 1:
        measured = _measure_outline(profile.parts[0], profile.name)
    else:
        measured = _measure_composite(profile)
    return replace(measured, section=_with_stated_properties(measured, profile, notes))


def interpolate_profile(start: MemberProfile, end: MemberProfile, fraction: float) -> MemberProfile:
    """Return the profile at a fraction of a tapered member's length. Outlines of different kinds change halfway."""
    if not start.parts or _vertex_counts(start) != _vertex_counts(end):
        return start if fraction < 0.5 else end
    first = shapely.get_coordinates(start.parts)
    last = shapely.get_coordinates(end.parts)
    parts = shapely.set_coordinates(np.array(start.parts, dtype=object), first + fraction * (last - first))
    return MemberProfile("", tuple(parts), modular_ratios=start.modular_ratios)


def _vertex_counts(profile: MemberProfile) -> list[list[int]]:
    """Return the number of vertices in each ring of each part of a profile."""
    return [shapely.get_num_coordinates(shapely.get_rings(part)).tolist() for part in profile.parts]


def _measure_outline(outline: Polygon, name: str) -> ProfileSection:
    """Measure an outline on the principal axes nearest to the member's, so that its releases keep their meaning."""
    section, centroid, angle = section_of(outline, name)
    quarter_turns = round(angle / (math.pi / 2))
    if quarter_turns % 4:
        section = rotate_section(section, -quarter_turns % 4)
    return ProfileSection(section, angle - quarter_turns * math.pi / 2, centroid, outline.bounds)


def _measure_composite(profile: MemberProfile) -> ProfileSection:
    """Measure parts that bend as one, such as two angles back to back, by the parallel axis theorem."""
    parts = [_measure_outline(outline, "") for outline in profile.parts]
    ratios = profile.modular_ratios or (1.0,) * len(parts)
    sections = [_transformed(part.section, ratio) for part, ratio in zip(parts, ratios, strict=True)]
    areas = np.array([section.area for section in sections])
    centroids = np.array([part.centroid for part in parts])
    centroid = areas @ centroids / areas.sum()
    inertia_z, inertia_y = (areas @ (centroids - centroid) ** 2).tolist()
    for part, section in zip(parts, sections, strict=True):
        cos_squared = math.cos(part.angle) ** 2
        inertia_y += cos_squared * section.inertia_y + (1 - cos_squared) * section.inertia_z
        inertia_z += cos_squared * section.inertia_z + (1 - cos_squared) * section.inertia_y
    min_y, min_z, max_y, max_z = shapely.total_bounds(profile.parts).tolist()
    composite = Section(
        name=profile.name or "composite",
        area=float(areas.sum()),
        inertia_y=inertia_y,
        inertia_z=inertia_z,
        torsion_constant=sum(section.torsion_constant for section in sections),
        shear_area_y=sum(section.shear_area_y for section in sections),
        shear_area_z=sum(section.shear_area_z for section in sections),
        width=max_y - min_y,
        depth=max_z - min_z,
    )
    y, z = centroid.tolist()
    return ProfileSection(composite, 0.0, (y, z), (min_y, min_z, max_y, max_z))


def _transformed(section: Section, modular_ratio: float) -> Section:
    """Return the section that is as stiff in another material, whose modulus is this one's over the modular ratio."""
    return replace(
        section,
        area=modular_ratio * section.area,
        inertia_y=modular_ratio * section.inertia_y,
        inertia_z=modular_ratio * section.inertia_z,
        torsion_constant=modular_ratio * section.torsion_constant,
        shear_area_y=modular_ratio * section.shear_area_y,
        shear_area_z=modular_ratio * section.shear_area_z,
    )


def _section_from_properties(profile: MemberProfile, notes: Notes) -> Section:
    """Return the section of a profile without an outline. Its size is a rectangle's of the same radii of gyration."""
    stated = profile.stated
    name = profile.name or "unnamed"
    area = stated["area"]
    inertia_y = stated["inertia_y"]
    inertia_z = stated["inertia_z"]
    if "torsion_constant" not in stated:
        notes.assume(f'The section "{name}" has no outline and no torsion constant: Saint-Venant\'s A⁴/40Ip is taken.')
    return Section(
        name=name,
        area=area,
        inertia_y=inertia_y,
        inertia_z=inertia_z,
        torsion_constant=stated.get("torsion_constant", area**4 / (40 * (inertia_y + inertia_z))),
        shear_area_y=stated.get("shear_area_y", math.inf),
        shear_area_z=stated.get("shear_area_z", math.inf),
        width=math.sqrt(12 * inertia_z / area),
        depth=math.sqrt(12 * inertia_y / area),
    )


def _with_stated_properties(measured: ProfileSection, profile: MemberProfile, notes: Notes) -> Section:
    """Return the measured section with the file's properties in place of its own, where those are credible."""
    section = measured.section
    is_about_other_axes = _is_stated_about_other_axes(measured, profile)
    accepted = {}
    for key, value in profile.stated.items():
        if is_about_other_axes and key.endswith(("_y", "_z")):
            continue
        ratio = value / getattr(section, key)
        if 1 / _MAX_CREDIBLE_FACTOR < ratio < _MAX_CREDIBLE_FACTOR:
            accepted[key] = value
        else:
            words = _PROPERTY_WORDS.get(key, key.replace("_", " "))
            message = f'The file gives the section "{section.name}" {ratio:.3g} times the {words} of its outline.'
            notes.warn("implausible-section", f"{message} The outline's is used.")
    if accepted:
        notes.assume("A section's properties are those that the file states, and otherwise those of its outline.")
    return replace(section, **accepted)  # type: ignore[arg-type]


def _is_stated_about_other_axes(measured: ProfileSection, profile: MemberProfile) -> bool:
    """Return whether the file's y and z are not the section's: its principal axes are turned, or the two swapped."""
    if abs(measured.angle) > _MAX_ALIGNED_ANGLE_RAD:
        return True
    stated_y = profile.stated.get("inertia_y", 0.0)
    stated_z = profile.stated.get("inertia_z", 0.0)
    inertias = (measured.section.inertia_y, measured.section.inertia_z)
    match_crosswise = np.allclose((stated_z, stated_y), inertias, rtol=_SWAPPED_MATCH_RATIO, atol=0)
    return match_crosswise and not math.isclose(stated_y, stated_z, rel_tol=_DISTINCT_INERTIA_RATIO)
