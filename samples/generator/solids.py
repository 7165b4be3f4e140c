"""Converts a building's centre lines into the solids that a modeller would draw."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import affinity

from .description import CONCRETE, STEEL, Bar, Building, Material, Opening, Point3, Rectangle, Section, Slab, Wall
from .dialects import Dialect

TOLERANCE = 1e-6
UP = (0.0, 0.0, 1.0)
PLASTERBOARD = Material("Plasterboard", 2e9, 0.2, 8e3)
LONGEST_RUN = 4  # storeys or spans in one element


@dataclass(frozen=True)
class Solid:
    """A profile swept from `origin` along `axis`, with the profile's x along `across`."""

    kind: str  # the IFC class
    level: float  # of the storey that contains it
    profile: Section | shapely.Polygon
    origin: Point3
    axis: Point3
    across: Point3
    length: float
    material: Material = CONCRETE
    openings: tuple[Opening, ...] = ()  # offsets count from the end of the solid
    load_bearing: bool = True


def solids(building: Building, dialect: Dialect) -> Iterator[Solid]:
    """Yield the solid of every element of a building, detailed as the dialect asks."""
    columns = building.columns
    beams = building.beams
    if dialect.run_through:
        columns = _join_collinear(columns)
        beams = _join_collinear(beams)
    for column in columns:
        cut = _soffit_depth(building, column.end[2], dialect) / column.axis[2]
        yield _bar_solid("IfcColumn", column, column.start[2], 0.0, cut)
    for beam in beams:
        yield _beam_solid(building, beam, dialect)
    for brace in building.braces:
        cuts = _end_cuts(building, brace) if dialect.under_slabs else (0.0, 0.0)
        yield _bar_solid("IfcMember", brace, brace.start[2], *cuts)
    for wall in building.walls:
        yield _wall_solid(building, wall, dialect)
    for slab in building.slabs:
        yield _slab_solid(slab)
        if dialect.clutter:
            yield _partition(building, slab)


def _join_collinear(bars: list[Bar]) -> list[Bar]:
    """Join bars of one section that follow each other in a line, at most `LONGEST_RUN` at a time."""
    runs: list[tuple[Bar, int]] = []  # each joined bar, and the number of bars in it
    open_ends: dict[object, int] = {}
    for bar in bars:
        kind = (bar.section, bar.turn, tuple(round(value, 6) for value in bar.axis))
        index = open_ends.pop((kind, bar.start), None)
        if index is None or runs[index][1] == LONGEST_RUN:
            index = len(runs)
            runs.append((bar, 1))
        else:
            run, count = runs[index]
            runs[index] = (replace(run, end=bar.end), count + 1)
        open_ends[kind, bar.end] = index
    return [bar for bar, _ in runs]


def _slab_thickness(building: Building, level: float) -> float:
    """Return the thickness (m) of the thickest slab at a level."""
    return max(slab.thickness for slab in building.slabs if slab.level == level)


def _soffit_depth(building: Building, level: float, dialect: Dialect) -> float:
    """Return how far (m) under a floor the columns and walls that carry it end."""
    return _slab_thickness(building, level) if dialect.under_slabs else 0.0


def _bar_solid(kind: str, bar: Bar, level: float, start_cut: float, end_cut: float) -> Solid:
    """Return a bar's solid, shortened at each end by a cut (m)."""
    length = bar.length - start_cut - end_cut
    return Solid(kind, level, bar.section, bar.at(start_cut), bar.axis, bar.across, length, bar.material)


def _beam_solid(building: Building, beam: Bar, dialect: Dialect) -> Solid:
    """Return a beam's solid. A concrete beam has its top at the floor level; a steel one lies under the slab."""
    level = beam.start[2]
    cuts = _end_cuts(building, beam) if dialect.beams_to_faces else (0.0, 0.0)
    solid = _bar_solid("IfcBeam", beam, level, *cuts)
    drop = beam.section.outline().bounds[3]  # half the depth
    if beam.material == STEEL:
        drop += _slab_thickness(building, level)
    x, y, _ = solid.origin
    return replace(solid, origin=(x, y, level - drop))


def _end_cuts(building: Building, bar: Bar) -> tuple[float, float]:
    """Return the lengths (m) of a bar that lie within its supports, at its start and at its end."""
    line = shapely.LineString([bar.start[:2], bar.end[:2]])
    cuts = []
    for point in (bar.start, bar.end):
        overlaps = [line.intersection(outline).length for outline in _support_outlines(building, bar, point)]
        cut_in_plan = max(overlaps, default=0.0)
        cuts.append(cut_in_plan * bar.length / line.length)
    return cuts[0], cuts[1]


def _support_outlines(building: Building, bar: Bar, point: Point3) -> Iterator[shapely.Geometry]:
    """Yield the outlines in plan of the columns, walls and girders on which a bar ends at `point`."""
    plan_point = shapely.Point(point[:2])
    for column in building.columns:
        rises_from_column_foot = column.start == point and point[2] < bar.end[2]
        if column.end == point or rises_from_column_foot:
            outline = affinity.rotate(column.section.outline().convex_hull, column.turn or 0.0, origin=(0, 0))
            yield affinity.translate(outline, *point[:2])
    for wall in building.walls:
        if wall.top == point[2] and wall.line.distance(plan_point) < TOLERANCE:
            yield _with_butt_joints(building, wall).line.buffer(wall.thickness / 2, cap_style="flat")
    for girder in building.beams:
        crosses = girder.start[2] == point[2] and abs(np.dot(girder.across, bar.axis)) > TOLERANCE
        if crosses and point not in (girder.start, girder.end):
            line = shapely.LineString([girder.start[:2], girder.end[:2]])
            if line.distance(plan_point) < TOLERANCE:
                yield line.buffer(girder.section.outline().bounds[2], cap_style="flat")


def _with_butt_joints(building: Building, wall: Wall) -> Wall:
    """Return a wall lengthened or shortened to form butt joints.

    At a corner the wall described first runs on, and the other stops at its face.
    """
    storey = [other for other in building.walls if other.top == wall.top]
    extensions = [0.0, 0.0]
    for end, point in enumerate((wall.start, wall.end)):
        for other in storey:
            perpendicular = abs(np.dot(wall.axis, other.axis)) < TOLERANCE
            if perpendicular and other.line.distance(shapely.Point(point)) < TOLERANCE:
                runs_on = point in (other.start, other.end) and storey.index(wall) < storey.index(other)
                extensions[end] = other.thickness / 2 * (1 if runs_on else -1)
    openings = tuple(replace(opening, offset=opening.offset + extensions[0]) for opening in wall.openings)
    new_start = wall.at(-extensions[0])
    new_end = wall.at(wall.length + extensions[1])
    return replace(wall, start=new_start, end=new_end, openings=openings)


def _wall_solid(building: Building, wall: Wall, dialect: Dialect) -> Solid:
    """Return a wall's solid: its rectangle in plan, extruded upwards."""
    wall = _with_butt_joints(building, wall)
    height = wall.top - wall.bottom - _soffit_depth(building, wall.top, dialect)
    return Solid(
        kind="IfcWall",
        level=wall.bottom,
        profile=Rectangle(wall.length, wall.thickness),
        origin=(*wall.at(wall.length / 2), wall.bottom),
        axis=UP,
        across=(*wall.axis, 0.0),
        length=height,
        openings=wall.openings,
    )


def _slab_solid(slab: Slab) -> Solid:
    """Return a slab's solid: its outline, extruded upwards from its soffit."""
    return Solid(
        kind="IfcSlab",
        level=slab.level,
        profile=slab.outline,
        origin=(0, 0, slab.level - slab.thickness),
        axis=UP,
        across=(1, 0, 0),
        length=slab.thickness,
    )


def _partition(building: Building, slab: Slab) -> Solid:
    """Return a short, light partition under a corner of the slab, clear of the structure."""
    x, y = min(slab.outline.exterior.coords)[:2]
    bottom = 0.0
    for other in building.slabs:
        if other.level < slab.level and other.outline.intersects(slab.outline):
            bottom = max(bottom, other.level)
    height = slab.level - slab.thickness - bottom
    return Solid(
        kind="IfcWall",
        level=bottom,
        profile=Rectangle(1.2, 0.1),
        origin=(x + 2.0, y + 1.6, bottom),
        axis=UP,
        across=(1, 0, 0),
        length=height,
        material=PLASTERBOARD,
        load_bearing=False,
    )
