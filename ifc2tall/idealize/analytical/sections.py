"""A member's section from its profile: measured from the outline, with the stated properties in their place."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import XY
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Section
from ifc2tall.model.sections import section_of, turned
from ifc2tall.model.source.analytical import Profile

ALIGNED = math.radians(1)  # within which the principal axes are the profile's own
CREDIBLE = 30.0  # a stated property further than this factor from the outline's is in the wrong unit
_WORDS = {"inertia_y": "inertia about y", "inertia_z": "inertia about z"}
# For each cardinal point, its place across the profile's box: +1 is IFC's left or top, and None the centroid's.
_CARDINAL: dict[int, tuple[int | None, int | None]] = {
    **{1 + 3 * row + column: (1 - column, row - 1) for row in range(3) for column in range(3)},
    **dict.fromkeys((11, 16), (None, -1)),
    **dict.fromkeys((12, 17), (1, None)),
    **dict.fromkeys((13, 18), (-1, None)),
    **dict.fromkeys((14, 19), (None, 1)),
}


@dataclass(frozen=True, slots=True)
class Shaped:
    section: Section
    angle: float = 0.0  # from the member's y axis to the section's, towards z; within 45°
    centroid: XY = (0.0, 0.0)
    box: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)

    def shift(self, cardinal_point: int) -> XY:
        """From that point to the centroid, in the member's y and z."""
        y, z = (
            0.0 if side is None else self.centroid[n] - (self.box[n] * (1 - side) + self.box[n + 2] * (1 + side)) / 2
            for n, side in enumerate(_CARDINAL.get(cardinal_point, (None, None)))
        )
        return y, z


def shaped(profile: Profile, notes: Notes) -> Shaped:
    if not profile.parts:
        return Shaped(_from_properties(profile, notes))
    found = _measured(profile.parts[0], profile.name) if len(profile.parts) == 1 else _composite(profile)
    return replace(found, section=_as_stated(found, profile, notes))


def between(start: Profile, end: Profile, share: float) -> Profile:
    """Of a member that tapers. Outlines of different kinds change halfway."""
    rings = [[shapely.get_num_coordinates(shapely.get_rings(p)).tolist() for p in one.parts] for one in (start, end)]
    if not start.parts or rings[0] != rings[1]:
        return start if share < 0.5 else end
    first, last = (shapely.get_coordinates(one.parts) for one in (start, end))
    parts = shapely.set_coordinates(np.array(start.parts, dtype=object), first + share * (last - first))
    return Profile("", tuple(parts))


def _measured(outline: Polygon, name: str) -> Shaped:
    """On the principal axes that are nearest to the member's, so that its releases keep their meaning."""
    section, centroid, angle = section_of(outline, name)
    quarters = round(angle / (math.pi / 2))
    section = turned(section, -quarters % 4) if quarters % 4 else section
    return Shaped(section, angle - quarters * math.pi / 2, centroid, outline.bounds)


def _composite(profile: Profile) -> Shaped:
    """Parts that bend as one, such as two angles back to back."""
    parts = [_measured(part, "") for part in profile.parts]
    areas, places = np.array([part.section.area for part in parts]), np.array([part.centroid for part in parts])
    y, z = (centroid := areas @ places / areas.sum()).tolist()
    about_z, about_y = (areas @ (places - centroid) ** 2).tolist()
    for part in parts:
        share, own = math.cos(part.angle) ** 2, part.section
        about_y += share * own.inertia_y + (1 - share) * own.inertia_z
        about_z += share * own.inertia_z + (1 - share) * own.inertia_y
    sums = [sum(getattr(p.section, key) for p in parts) for key in ("torsion_constant", "shear_area_y", "shear_area_z")]
    left, bottom, right, top = box = tuple(shapely.total_bounds(profile.parts).tolist())
    name = profile.name or "composite"
    section = Section(name, float(areas.sum()), about_y, about_z, sums[0], sums[1], sums[2], right - left, top - bottom)
    return Shaped(section, 0.0, (y, z), box)


def _from_properties(profile: Profile, notes: Notes) -> Section:
    """Its width and depth are those of a rectangle with the same radii of gyration."""
    stated, name = profile.stated, profile.name or "unnamed"
    area, about_y, about_z = stated["area"], stated["inertia_y"], stated["inertia_z"]
    if "torsion_constant" not in stated:
        notes.assume(f'The section "{name}" has no outline and no torsion constant: Saint-Venant\'s A⁴/40Ip is taken.')
    return Section(
        name,
        area,
        about_y,
        about_z,
        stated.get("torsion_constant", area**4 / (40 * (about_y + about_z))),
        stated.get("shear_area_y", math.inf),
        stated.get("shear_area_z", math.inf),
        math.sqrt(12 * about_z / area),
        math.sqrt(12 * about_y / area),
    )


def _as_stated(found: Shaped, profile: Profile, notes: Notes) -> Section:
    section, stated = found.section, dict(profile.stated)
    about_y, about_z = stated.get("inertia_y", 0.0), stated.get("inertia_z", 0.0)
    swapped = np.allclose((about_z, about_y), (section.inertia_y, section.inertia_z), rtol=0.1, atol=0)
    if abs(found.angle) > ALIGNED or (swapped and not math.isclose(about_y, about_z, rel_tol=0.25)):
        stated = {key: value for key, value in stated.items() if key[-2:] not in ("_y", "_z")}  # about other axes
    for key, value in list(stated.items()):
        ratio, word = value / getattr(section, key), _WORDS.get(key, key.replace("_", " "))
        if not 1 / CREDIBLE < ratio < CREDIBLE:
            del stated[key]
            message = f'The file gives the section "{section.name}" {ratio:.3g} times the {word} of its outline.'
            notes.warn("implausible-section", f"{message} The outline's is used.")
    if stated:
        notes.assume("A section's properties are those that the file states, and otherwise those of its outline.")
    return replace(section, **stated)  # type: ignore[arg-type]
