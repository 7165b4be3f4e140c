"""The building as the wind sees it: its main axes, and the face that belongs to each floor."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ifc2tall.common.geometry import Floats, Region
from ifc2tall.common.notes import Notes
from ifc2tall.model.building_arrays import BuildingArrays

_PARALLEL = np.radians(2.03)
_PARAPET = 1.0  # m; what rises less above the highest floor catches no wind
_NARROWEST = 0.5  # m; a narrower face is that of a plane frame or a stick, not of a building


@dataclass(frozen=True, slots=True, eq=False)
class Faces:
    """The forces from a unit pressure."""

    on_floors: Floats  # (floors, 3): fx, fy and mz at each floor's centre
    on_joints: Floats  # (joints, 2)
    mean_width: float


def main_axis(layout: BuildingArrays) -> float:
    """The angle from x, within ±45°, of the pair of directions at right angles that most beams and walls follow."""
    lines = np.concatenate([layout.bar_ends[..., :2], layout.points[layout.panel_joints[:, 1], :2]])
    spans = lines[:, 1] - lines[:, 0]
    if np.linalg.norm(spans, axis=1).max(initial=0) < 0.5:  # columns alone
        box = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(layout.points[:, :2])))
        spans = np.diff(box, axis=0, append=box[:1])
    lengths = np.linalg.norm(spans, axis=1)
    # Four times the angle is the same for all four directions of a grid.
    turns = 4 * np.arctan2(spans[:, 1], spans[:, 0]) % (2 * np.pi)
    order = np.argsort(turns)
    around = np.concatenate([turns[order] + shift for shift in (-2 * np.pi, 0, 2 * np.pi)])
    running = np.concatenate([[0], np.cumsum(np.tile((lengths * np.exp(1j * turns))[order], 3))])
    first, last = np.searchsorted(around, [turns - 4 * _PARALLEL, turns + 4 * _PARALLEL])
    bundles = running[last] - running[first]
    strongest = np.argmax(np.abs(bundles) >= (1 - 1e-9) * np.abs(bundles).max())
    return round(float(np.angle(bundles[strongest])) / 4, 12) + 0.0


def exposed_faces(layout: BuildingArrays, centres: Floats, direction: float, ground: float) -> Faces:
    """For a wind that blows in a direction. What stands above the highest floor is as wide as its joints there."""
    along = np.array([np.cos(direction), np.sin(direction)])
    on_floors, area = _floor_faces(layout, centres, along, ground)
    level, on_joints = layout.elevations.max(initial=ground), np.zeros((len(layout.points), 2))
    heights = layout.points[:, 2] - level
    if heights.max() > (_PARAPET if len(centres) else 0.0):
        half = np.ptp(layout.points[heights > 1e-6, :2] @ (-along[1], along[0])) * heights.max() / 2
        upper, highest = heights >= heights.max() / 2 - 1e-6, layout.elevations == level
        on_joints[upper] = half / upper.sum() * along
        on_floors[highest, :2] += half / max(highest.sum(), 1) * along
        area += 2 * half
    exposed = layout.points[:, 2].max() - max(ground, layout.base)
    return Faces(on_floors, on_joints, float(area / max(exposed, _PARAPET)))


def doubt_bare_face(case: str, faces: Faces, notes: Notes) -> None:
    if faces.mean_width < _NARROWEST:
        notes.warn(
            "no-wind-area",
            f"The wind of load case {case} is next to nothing, since the floors have no width across it, as in a plane "
            "frame. Add slabs as wide as the structure's share of the building, or give forces of your own in [cases].",
            doubt=True,
        )


def _floor_faces(layout: BuildingArrays, centres: Floats, along: Floats, ground: float) -> tuple[Floats, float]:
    """The forces on the floors, and the whole area.

    A storey is as wide as the floor over it. Half of its face goes to that floor, and half to the floor under it.
    """
    across = np.array([-along[1], along[0]])
    outlines = np.array([floor.outline for floor in layout.building.floors], dtype=object)
    shadows = [_shadow(outline, across) for outline in outlines]
    tree = shapely.STRtree(shapely.convex_hull(outlines))
    faces = np.zeros((len(outlines) + 1, 2))  # area and its moment; the last row is the ground's
    for floor, shadow in enumerate(shadows):
        top = layout.elevations[floor]
        lower = [k for k in np.sort(tree.query(outlines[floor], "intersects")) if layout.elevations[k] < top]
        # What the next floor down does not cover, as beside a mezzanine, reaches to the one after it.
        first, second = [*reversed(lower), -1, -1][:2]
        covered = shadow if first < 0 else shadow.intersection(shadows[first])
        for under, part in ((first, covered), (second, shadow.difference(covered))):
            if part.area > 0:
                height = max(top - max(layout.base if under < 0 else layout.elevations[under], ground), 0.0)
                faces[[floor, under]] += part.area * height / 2 * np.array([1.0, part.centroid.x])
    areas, moments = faces[:-1].T
    return np.column_stack([areas[:, None] * along, areas * (centres @ across) - moments]), float(faces[:, 0].sum())


def _shadow(outline: Region, across: Floats) -> BaseGeometry:
    """The stretches that an outline covers across the wind, as strips of unit height."""
    places = [shapely.get_coordinates(part) @ across for part in shapely.get_parts(outline) if not part.is_empty]
    return shapely.union_all([shapely.box(part.min(), 0, part.max(), 1) for part in places])
