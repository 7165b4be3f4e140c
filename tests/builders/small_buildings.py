"""Small idealized buildings, put together by hand."""

import math
from dataclasses import replace
from itertools import pairwise

import shapely
from shapely import affinity

from ifc2tall.analysis import analyse_building
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Bar, Building, Floor, Joint, Material, Role, Section, Slab, Support, WallPanel
from ifc2tall.read.job.job_file import read_job

CONCRETE = Material("concrete", "concrete", 30e9, 0.2, 25e3)
SQUARE = Section("0.4 x 0.4", 0.16, 0.4**4 / 12, 0.4**4 / 12, 0.1406 * 0.4**4, 0.16 / 1.2, 0.16 / 1.2, 0.4, 0.4)


class Sketch:
    """Members between points. Joints at z = 0 are fixed, and those at a floor's level belong to it."""

    def __init__(self, outline, levels=(3.0,)):
        self.floors = [Floor(f"Level {n + 1}", level, outline) for n, level in enumerate(levels)]
        self.levels = list(levels)
        self.joints, self.bars, self.panels, self.slabs, self.dead_weights = {}, [], [], [], []

    def joint(self, *at):
        return self.joints.setdefault(tuple(map(float, at)), len(self.joints))

    def bar(self, start, end, role=Role.BEAM, **more):
        z_axis = (1.0, 0.0, 0.0) if start[:2] == end[:2] else (0.0, 0.0, 1.0)
        number, volume = len(self.bars), SQUARE.area * math.dist(start, end)
        bar = Bar(role, self.joint(*start), self.joint(*end), SQUARE, CONCRETE, z_axis, volume, (f"guid{number}",))
        self.bars.append(replace(bar, name=f"B{number}", **more))
        return number

    def column(self, x, y, **more):
        for bottom, top in pairwise([0.0, *self.levels]):
            self.bar((x, y, bottom), (x, y, top), Role.COLUMN, **more)

    def wall(self, first, second, thickness=0.2):
        for levels in pairwise([0.0, *self.levels]):
            bottom, top = ((self.joint(*first, z), self.joint(*second, z)) for z in levels)
            volume = math.dist(first, second) * thickness * (levels[1] - levels[0])
            self.panels.append(WallPanel(Role.WALL, bottom, top, thickness, CONCRETE, volume))

    def slab(self, outline, level, thickness=0.2):
        self.slabs.append(Slab(outline, level, thickness, CONCRETE, outline.area * thickness * 25e3, self.floor(level)))

    def floor(self, z):
        return self.levels.index(z) if z in self.levels else None

    def building(self):
        joints = tuple(Joint(at, self.floor(at[2])) for at in self.joints)
        supports = tuple(Support(number) for at, number in self.joints.items() if at[2] == 0)
        parts = self.bars, self.panels, supports, self.slabs, self.dead_weights
        return Building("sketch.ifc", (0.0, 0.0), tuple(self.floors), joints, *map(tuple, parts))


def frame(xs=(0, 6), ys=(0, 4), levels=(3.0,), slab=None, beams=True):
    """A grid of columns, with beams and a slab on every level. Beams along x come first."""
    outline = shapely.box(xs[0], ys[0], xs[-1], ys[-1]) if slab is None else slab
    sketch = Sketch(outline, levels)
    for z in levels:
        spans = [((a, y, z), (b, y, z)) for y in ys for a, b in pairwise(xs)]
        spans += [((x, a, z), (x, b, z)) for x in xs for a, b in pairwise(ys)]
        for span in spans if beams else ():
            sketch.bar(*span)
        sketch.slab(outline, z)
    for x in xs:
        for y in ys:
            sketch.column(x, y)
    return sketch


def moved(building, angle, shift):
    """Turned about the origin, then shifted in plan."""
    c, s = math.cos(angle), math.sin(angle)

    def turn(v):
        return (c * v[0] - s * v[1], s * v[0] + c * v[1], *v[2:])

    def point(p):
        x, y, *z = turn(p)
        return (x + shift[0], y + shift[1], *z)

    def outlined(parts):
        return tuple(replace(p, outline=affinity.affine_transform(p.outline, [c, -s, s, c, *shift])) for p in parts)

    return replace(
        building,
        floors=outlined(building.floors),
        slabs=outlined(building.slabs),
        joints=tuple(replace(joint, at=point(joint.at)) for joint in building.joints),
        bars=tuple(replace(bar, z_axis=turn(bar.z_axis)) for bar in building.bars),
        dead_weights=tuple(replace(d, start=point(d.start), end=point(d.end)) for d in building.dead_weights),
    )


def analysed(building, job=None):
    return analyse_building(building, read_job(job), Notes())
