"""Where a building's weight lies, and the mass and storey P-Δ matrices that follow from it."""

from itertools import pairwise

import numpy as np
import shapely

from samples.generator.description import CONCRETE

from .sections import properties

GRAVITY = 9.80665
CELL = 0.25  # m, the grid on which weight is sampled


def weights(building, floor_load, *, on_supports):
    """Rows of (x, y, z, weight). Overlaps count twice, and half of each bar or wall goes to each of its ends.

    As mass, a slab stays where it is. As load it goes to the nearest column or wall under it (`on_supports`).
    """
    rows = []
    for bar in building.columns + building.braces + building.beams:
        weight = properties(bar.section).area * bar.length * bar.material.unit_weight
        rows += [(*bar.start, weight / 2), (*bar.end, weight / 2)]
    for wall in building.walls:
        rows += _wall(wall)
    for slab in building.slabs:
        cells = _cells(slab.outline)
        places = (
            _on_supports(building, slab, cells) if on_supports else shapely.get_coordinates(shapely.centroid(cells))
        )
        loads = shapely.area(cells) * (floor_load + slab.thickness * CONCRETE.unit_weight)
        rows += np.column_stack([places, np.full(len(cells), slab.level), loads]).tolist()
    return np.array(rows)


def _wall(wall):
    for a, b in pairwise(np.linspace(0, wall.length, round(wall.length / CELL) + 1)):
        voids = sum(h.height * max(0, min(b, h.offset + h.width) - max(a, h.offset)) for h in wall.openings)
        weight = ((b - a) * (wall.top - wall.bottom) - voids) * wall.thickness * CONCRETE.unit_weight
        yield from ((*wall.at((a + b) / 2), z, weight / 2) for z in (wall.bottom, wall.top))


def _cells(outline):
    left, front, right, back = outline.bounds
    x, y = (grid.ravel() for grid in np.meshgrid(np.arange(left, right, CELL), np.arange(front, back, CELL)))
    cells = shapely.intersection(shapely.box(x, y, x + CELL, y + CELL), outline)
    return cells[shapely.area(cells) > 0]


def _on_supports(building, slab, cells):
    supports = [wall.line for wall in building.walls if wall.top == slab.level]
    supports += [shapely.Point(column.end[:2]) for column in building.columns if column.end[2] == slab.level]
    under = shapely.GeometryCollection([support for support in supports if support.intersects(slab.outline)])
    return shapely.get_coordinates(shapely.shortest_line(under, shapely.centroid(cells)))[::2]


def floor_inertias(rows, floors, point):
    """For each floor, the 3 by 3 matrix of its weight for sway at `point` and twist."""
    inertias = []
    for slab in floors:
        level = rows[rows[:, 2] == slab.level]
        x, y, _, weight = level[shapely.intersects_xy(slab.outline.buffer(1e-6), level[:, :2])].T
        one, zero = np.ones_like(x), np.zeros_like(x)
        along_x, along_y = np.array([one, zero, point[1] - y]), np.array([zero, one, x - point[0]])
        inertias.append((along_x * weight) @ along_x.T + (along_y * weight) @ along_y.T)
    return inertias


def geometric_stiffness(inertias, floors):
    """Each storey is softened by the weight that stands on it, over its height."""
    matrix, carried = np.zeros((3 * len(floors), 3 * len(floors))), [inertia.copy() for inertia in inertias]
    for index, slab in reversed(list(enumerate(floors))):
        drift, height = np.zeros(len(floors)), slab.level
        drift[index] = 1
        if under := [i for i in range(index) if floors[i].outline.intersects(slab.outline)]:
            drift[under[-1]], height = -1, slab.level - floors[under[-1]].level
            carried[under[-1]] += carried[index]
        matrix += np.kron(np.outer(drift, drift), carried[index]) / height
    return matrix
