"""The building as the wind sees it: its main axes, and the area of facade that belongs to each floor."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.common.notes import Notes
from ifc2tall.model.building_arrays import BuildingArrays

_PARALLEL_RAD = np.radians(2.03)  # members that differ by less follow one direction
_MIN_SPAN_M = 0.5  # in plan; a shorter member shows no direction
_MAX_PARAPET_M = 1.0  # what rises less above the highest floor catches no wind
_MIN_FACE_WIDTH_M = 0.5  # a narrower face is that of a plane frame or a single column, not of a building


@dataclass(frozen=True, slots=True, eq=False)
class ExposedFaces:
    """The forces from a wind pressure of 1 Pa, in one direction."""

    on_floors: Floats  # (floors, 3): fx, fy and mz at each floor's centre
    on_joints: Floats  # (joints, 2): fx and fy, on what stands above the highest floor
    mean_width: float  # m: the exposed area over the exposed height


def main_axis(arrays: BuildingArrays) -> float:
    """Return the direction of the grid that most beams and walls follow, by length: in rad from x, within ±45°."""
    wall_tops = arrays.points[arrays.panel_joints[:, 1], :2]
    lines = np.concatenate([arrays.bar_ends[..., :2], wall_tops])
    spans = lines[:, 1] - lines[:, 0]
    if np.linalg.norm(spans, axis=1).max(initial=0) < _MIN_SPAN_M:  # columns alone
        envelope = shapely.oriented_envelope(shapely.multipoints(arrays.points[:, :2]))
        box = shapely.get_coordinates(envelope)
        spans = np.diff(box, axis=0, append=box[:1])
    lengths = np.linalg.norm(spans, axis=1)
    # Four times the angle is the same for all four directions of a grid.
    angles = 4 * np.arctan2(spans[:, 1], spans[:, 0]) % (2 * np.pi)
    phasors = lengths * np.exp(1j * angles)

    # Sum the phasors within a window about each one. Three laps of the circle let a window wrap round.
    order = np.argsort(angles)
    laps = np.concatenate([angles[order] + shift for shift in (-2 * np.pi, 0, 2 * np.pi)])
    running_sums = np.concatenate([[0], np.cumsum(np.tile(phasors[order], 3))])
    window = 4 * _PARALLEL_RAD
    first, last = np.searchsorted(laps, [angles - window, angles + window])
    sums = running_sums[last] - running_sums[first]
    sizes = np.abs(sums)
    strongest = np.argmax(sizes >= (1 - 1e-9) * sizes.max())
    return round(float(np.angle(sums[strongest])) / 4, 12) + 0.0


def exposed_faces(arrays: BuildingArrays, centres: Floats, direction: float, ground: float) -> ExposedFaces:
    """Share out the area that faces a wind among the floors, and the joints above the highest floor.

    What stands above that floor is as wide as its joints there. Half of it goes to its upper joints, and half to
    the floor.

    Args:
        centres: (floors, 2), m: the points about which the torques are taken.
        direction: In which the wind blows, in rad from x.
        ground: The level, in m, below which nothing is exposed.
    """
    along = np.array([np.cos(direction), np.sin(direction)])
    on_floors, area = _floor_faces(arrays, centres, along, ground)
    on_joints = np.zeros((len(arrays.points), 2))
    roof_level = arrays.elevations.max(initial=ground)
    heights = arrays.points[:, 2] - roof_level
    min_height = _MAX_PARAPET_M if len(centres) else 0.0
    if heights.max() > min_height:
        across = (-along[1], along[0])
        width = np.ptp(arrays.points[heights > 1e-6, :2] @ across)
        half_area = width * heights.max() / 2
        is_upper = heights >= heights.max() / 2 - 1e-6
        is_roof = arrays.elevations == roof_level
        on_joints[is_upper] = half_area / is_upper.sum() * along
        on_floors[is_roof, :2] += half_area / max(is_roof.sum(), 1) * along
        area += 2 * half_area
    exposed_height = arrays.points[:, 2].max() - max(ground, arrays.base)
    return ExposedFaces(on_floors, on_joints, float(area / max(exposed_height, _MAX_PARAPET_M)))


def warn_of_no_wind_area(case: str, faces: ExposedFaces, notes: Notes) -> None:
    """Warn if the building has next to no width across the wind of a load case."""
    if faces.mean_width < _MIN_FACE_WIDTH_M:
        notes.warn(
            "no-wind-area",
            f"The wind of load case {case} is next to nothing, since the floors have no width across it, as in a plane "
            "frame. Add slabs as wide as the structure's share of the building, or give forces of your own in [cases].",
            doubt=True,
        )


def _floor_faces(arrays: BuildingArrays, centres: Floats, along: Floats, ground: float) -> tuple[Floats, float]:
    """Return the floors' forces (floors, 3) from a unit pressure, and the whole area.

    A storey is as wide as the floor over it. Half of its face goes to that floor, and half to the floor under it.
    """
    across = np.array([-along[1], along[0]])
    outlines = np.array([floor.outline for floor in arrays.building.floors], dtype=object)
    shadows = [_shadow(outline, across) for outline in outlines]
    tree = shapely.STRtree(shapely.convex_hull(outlines))
    faces = np.zeros((len(outlines) + 1, 2))  # area and its moment; the last row is the ground's
    for floor, shadow in enumerate(shadows):
        top = arrays.elevations[floor]
        overlapping = np.sort(tree.query(outlines[floor], "intersects"))
        lower = [other for other in overlapping if arrays.elevations[other] < top]
        # What the next floor down does not cover, as beside a mezzanine, reaches to the one after it.
        first = lower[-1] if lower else -1
        second = lower[-2] if len(lower) > 1 else -1
        covered = shadow if first < 0 else shadow.intersection(shadows[first])
        for under, part in ((first, covered), (second, shadow.difference(covered))):
            if part.area > 0:
                bottom = arrays.base if under < 0 else arrays.elevations[under]
                height = max(top - max(bottom, ground), 0.0)
                faces[[floor, under]] += part.area * height / 2 * np.array([1.0, part.centroid.x])
    areas, moments = faces[:-1].T
    torques = areas * (centres @ across) - moments
    return np.column_stack([areas[:, None] * along, torques]), float(faces[:, 0].sum())


def _shadow(outline: Region, across: Floats) -> BaseGeometry:
    """Return the projection of an outline across the wind, as strips of unit height that can be intersected."""
    projections = [shapely.get_coordinates(part) @ across for part in shapely.get_parts(outline) if not part.is_empty]
    return shapely.union_all([shapely.box(part.min(), 0, part.max(), 1) for part in projections])
