"""Nodes, bars and shells of a described building."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise, product

import numpy as np
import shapely

NEAR = 1e-4
# A bar grips the wall along one line, a real beam over its whole depth. This factor on the part within the wall
# makes the two agree; without it a beam couples a quarter less than the same beam meshed as shells.
GRIP = 10


@dataclass
class Mesh:
    numbers: dict = field(default_factory=dict)  # of the nodes, from 1, by place
    bars: list = field(default_factory=list)  # (two nodes, Bar)
    shells: list = field(default_factory=list)  # (four nodes, thickness)
    over_openings: set = field(default_factory=set)  # nodes within the span of a lintel

    def node(self, point):
        return self.numbers.setdefault(tuple(round(value, 5) + 0.0 for value in point), len(self.numbers) + 1)


def meshed(building, size):
    mesh, bars = Mesh(), building.columns + building.beams + building.braces
    ends = [point for bar in bars for point in (bar.start, bar.end)]
    _add_walls(mesh, building.walls, ends, size)
    for point in ends:
        mesh.node(point)
    stubs = [stub for beam in building.beams for stub in _stubs(beam, building.walls, size)]
    points = np.array(list(mesh.numbers))
    for bar in bars + stubs:
        along = (points - bar.start) @ bar.axis
        aside = np.linalg.norm(points - bar.start - np.outer(along, bar.axis), axis=1)
        on_bar = np.flatnonzero((aside < NEAR) & (along > -NEAR) & (along < bar.length + NEAR))
        mesh.bars += [(nodes, bar) for nodes in pairwise((on_bar[np.argsort(along[on_bar])] + 1).tolist())]
    return mesh


def _stubs(beam, walls, size):
    """A beam is carried on, by its depth or more, into a wall in whose plane it lies: one node would be a hinge."""
    reach, material = beam.section.depth + size, replace(beam.material, modulus=GRIP * beam.material.modulus)
    for end, beyond in ((beam.start, beam.at(-reach)), (beam.end, beam.at(beam.length + reach))):
        stub = shapely.LineString([end[:2], beyond[:2]])
        if any(wall.top == end[2] and wall.line.buffer(NEAR).contains(stub) for wall in walls):
            yield replace(beam, start=end, end=beyond, material=material)


def _divided(stations, size):
    stations = sorted({round(station, 6) for station in stations})
    pieces = (np.linspace(a, b, math.ceil((b - a) / size - NEAR) + 1)[1:].tolist() for a, b in pairwise(stations))
    return [stations[0], *(station for piece in pieces for station in piece)]


def _add_walls(mesh, walls, bar_ends, size):
    """Every wall is cut at the same places in plan and the same heights, so that the meshes match."""
    marks, heights = {point[:2] for point in bar_ends}, set()
    for wall in walls:
        marks |= {wall.start, wall.end}
        heights |= {wall.bottom, wall.top}
        for hole in wall.openings:
            marks |= {wall.at(hole.offset), wall.at(hole.offset + hole.width)}
            heights |= {wall.bottom + hole.sill, wall.bottom + hole.sill + hole.height}
    marks = shapely.points(list(marks))
    for wall in walls:
        stations = _divided(shapely.line_locate_point(wall.line, marks[shapely.dwithin(wall.line, marks, NEAR)]), size)
        levels = _divided([z for z in heights if wall.bottom <= z <= wall.top], size)
        for (a, b), (low, high) in product(pairwise(stations), pairwise(levels)):
            holes = _openings_at(wall, (a + b) / 2)
            if not any(0 < (low + high) / 2 - wall.bottom - hole.sill < hole.height for hole in holes):
                nodes = [mesh.node((*wall.at(s), z)) for s, z in ((a, low), (b, low), (b, high), (a, high))]
                mesh.shells.append((nodes, wall.thickness))
        mesh.over_openings |= {mesh.node((*wall.at(s), wall.top)) for s in stations if _openings_at(wall, s)}


def _openings_at(wall, station):
    return [hole for hole in wall.openings if NEAR < station - hole.offset < hole.width - NEAR]
