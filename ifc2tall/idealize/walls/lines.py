"""Read walls that are in line and of one kind as one face, however the modeller divided them."""

import math

import numpy as np
import shapely

from ifc2tall.common.geometry import Region
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import neighbours
from ifc2tall.idealize.geometry.pairs import connected_groups
from ifc2tall.idealize.parts import Wall
from ifc2tall.idealize.tolerances import LEVEL_TOLERANCE_M, MODELLING_ERROR_M
from ifc2tall.idealize.walls.pieces import SAME_PLACE_M, Pier


class WallLine:
    """Walls in one straight line, with one material and one thickness.

    Attributes:
        main: The longest wall, from whose start and along which distances are measured.
        spans: For each wall, the distances at which it begins and ends.
        face: The elevation of all the walls, as (distance, z).
        weight_per_area: Of the face, in N/m².
    """

    def __init__(self, walls: list[Wall]) -> None:
        self.walls = walls
        self.main = max(walls, key=lambda wall: round(wall.length, 3))
        self.spans: list[tuple[float, float]] = []
        faces = []
        for wall in walls:
            start = plan.along(self.main.shape.start, self.main.heading, wall.shape.start)
            end = plan.along(self.main.shape.start, self.main.heading, wall.shape.end)
            faces.append(_place_face(wall.shape.face, start, end))
            self.spans.append((min(start, end), max(start, end)))
        self.face = plan.region(shapely.union_all(shapely.make_valid(faces), grid_size=1e-6))
        self.weight_per_area = sum(wall.weight for wall in walls) / (self.face.area or math.inf)

    def face_between(self, bottom: float, top: float) -> Region:
        """Return the part of the face between two elevations, without what only pokes in by an error of modelling."""
        left, _, right, _ = self.face.bounds
        storey = shapely.box(left - 1, bottom, right + 1, top)
        polygons = plan.polygons(self.face.intersection(storey))
        kept = [polygon for polygon in polygons if polygon.bounds[3] - polygon.bounds[1] > MODELLING_ERROR_M]
        return kept[0] if len(kept) == 1 else shapely.MultiPolygon(kept)

    def make_piece(self, start: float, end: float, bottom: float, top: float, area: float) -> Pier:
        """Return the piece between two distances and two elevations, with the weight of this area of the face."""
        elements = []
        for wall, (low, high) in zip(self.walls, self.spans, strict=True):
            shared_length = min(high, end) - max(low, start)
            shared_height = min(wall.top, top) - max(wall.bottom, bottom)
            if min(shared_length, shared_height) > SAME_PLACE_M:
                elements.append(wall.element)
        main = self.main
        return Pier(
            start=plan.step(main.shape.start, main.heading, start),
            end=plan.step(main.shape.start, main.heading, end),
            bottom=bottom,
            top=top,
            thickness=main.thickness,
            overall_thickness=main.shape.thickness,
            material=main.material,
            elements=tuple(elements) or (main.element,),
            weight=area * self.weight_per_area,
        )


def find_lines(walls: list[Wall], reach: float) -> list[WallLine]:
    """Gather walls of one material and thickness into straight lines, where they come within reach of each other."""
    pairs = neighbours(walls, reach, LEVEL_TOLERANCE_M).tolist()
    links = [(i, j) for i, j in pairs if _are_in_line(walls[i], walls[j])]
    lines = [WallLine(group) for group in connected_groups(walls, links)]
    return [line for line in lines if not line.face.is_empty]


def _are_in_line(a: Wall, b: Wall) -> bool:
    """Return whether two walls have one material, one thickness and one centre line."""
    if a.material != b.material or abs(a.thickness - b.thickness) > MODELLING_ERROR_M:
        return False
    return _lies_along(a, b) and _lies_along(b, a)


def _lies_along(wall: Wall, other: Wall) -> bool:
    """Return whether both ends of a wall are on the other's centre line, extended if need be."""
    ends = wall.shape.start, wall.shape.end
    return all(abs(plan.offset(other.shape.start, other.heading, end)) < SAME_PLACE_M for end in ends)


def _place_face(face: Region, start: float, end: float) -> Region:
    """Return a wall's face moved so that it runs from `start` towards `end` along its line, mirrored if need be."""
    scale = np.array([math.copysign(1.0, end - start), 1.0])
    shift = np.array([start, 0.0])
    return shapely.transform(face, lambda points: points * scale + shift)
