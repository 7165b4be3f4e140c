"""Small physical models made of boxes, for the rules of idealization."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely

from ifc2tall.common.notes import Notes
from ifc2tall.idealize import idealize
from ifc2tall.job import Job
from ifc2tall.model.source.physical import Element, Layer, PhysicalModel, Prism, StoredMaterial, StoreyLabel

UP = np.array([0.0, 0.0, 1.0])


def prism(profile, *vectors):
    return Prism(profile, *(tuple(map(float, vector)) for vector in vectors))


def box(start, end, width, depth):
    """A bar between two points. Its depth is upwards, or along y if the bar is upright."""
    start, sweep = np.array(start, float), np.subtract(end, start).astype(float)
    across = np.cross(UP, sweep)
    x_axis = across / np.linalg.norm(across) if np.linalg.norm(across) > 1e-9 else np.array([1.0, 0.0, 0.0])
    y_axis = np.cross(sweep / np.linalg.norm(sweep), x_axis)
    return prism(shapely.box(-width / 2, -depth / 2, width / 2, depth / 2), start, x_axis, y_axis, sweep)


def upright(outline, bottom, top):
    return prism(outline, bottom * UP, np.array([1.0, 0.0, 0.0]), np.array([0.0, 1.0, 0.0]), (top - bottom) * UP)


@dataclass
class Site:
    elements: list = field(default_factory=list)
    storeys: list = field(default_factory=list)

    def add(self, family, body, material="Concrete", name=None, **labels):
        guid = f"{family}-{len(self.elements)}"
        layers = (Layer(StoredMaterial(material)),) if material else ()
        ifc_class = {"foundation": "IfcFooting", "proxy": "IfcBuildingElementProxy"}.get(family, f"Ifc{family.title()}")
        self.elements.append(Element(guid, ifc_class, family, name or guid, (body,), layers=layers, **labels))
        return guid

    def column(self, x, y, bottom, top, size=0.4, **labels):
        return self.add("column", box((x, y, bottom), (x, y, top), size, size), **labels)

    def beam(self, start, end, top, width=0.3, depth=0.5, **labels):
        return self.add("beam", box((*start, top - depth / 2), (*end, top - depth / 2), width, depth), **labels)

    def brace(self, start, end, size=0.15, **labels):
        return self.add("member", box(start, end, size, size), **labels)

    def slab(self, bounds, top, thickness=0.15, **labels):
        return self.add("slab", upright(shapely.box(*bounds), top - thickness, top), **labels)

    def footing(self, bounds, top):
        return self.add("foundation", upright(shapely.box(*bounds), top - 0.5, top))

    def wall(self, start, end, bottom, top, thickness=0.2, openings=(), **labels):
        """An opening is (from, to) along the wall, then its bottom and top."""
        line = shapely.LineString([start, end])
        cuts = tuple(
            upright(shapely.LineString(line.interpolate([a, b])).buffer(thickness, cap_style="flat"), low, high)
            for a, b, low, high in openings
        )
        body = upright(line.buffer(thickness / 2, cap_style="flat"), bottom, top)
        return self.add("wall", body, openings=cuts, **labels)

    def storey(self, xs, ys, bottom, top, *, beams=True, slab=True, short=0.0):
        """A grid of columns under a floor. Columns stop `short` of its level, and beams at the columns' faces."""
        for x in xs:
            for y in ys:
                self.column(x, y, bottom, top - short)
        for y in ys if beams else ():
            for a, b in pairwise(xs):
                self.beam((a + 0.2, y), (b - 0.2, y), top)
        for x in xs if beams else ():
            for a, b in pairwise(ys):
                self.beam((x, a + 0.2), (x, b - 0.2), top)
        if slab:
            self.slab((xs[0], ys[0], xs[-1], ys[-1]), top)
        return self

    def frame(self, xs=(0, 6, 12), ys=(0, 5), levels=(0, 3, 6), **style):
        for bottom, top in pairwise(levels):
            self.storey(xs, ys, bottom, top, **style)
        return self

    def moved(self, degrees, shift):
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        turn = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])

        def move(prisms):
            return tuple(
                prism(p.profile, turn @ p.origin + shift, turn @ p.x_axis, turn @ p.y_axis, turn @ p.sweep)
                for p in prisms
            )

        return Site([replace(e, bodies=move(e.bodies), openings=move(e.openings)) for e in self.elements])

    def idealized(self, **options):
        """The building and its notes, with these keys of the job's [model] table."""
        model = PhysicalModel(
            "site.ifc", (0.0, 0.0), tuple(self.elements), tuple(StoreyLabel(*s) for s in self.storeys)
        )
        notes = Notes()
        return idealize(model, Job.model_validate({"model": options}), notes), notes


def members(building, role):
    return [member for member in (*building.bars, *building.panels) if member.role == role]


def bars_of(building, guid):
    return [bar for bar in building.bars if guid in bar.guids]


def ends(building, bar):
    return [rounded(building.joints[joint].at) for joint in (bar.start, bar.end)]


def rounded(at):
    return tuple(round(value, 6) + 0.0 for value in at)


def fate(building, guid):
    return next(element.fate for element in building.elements if element.guid == guid)


def warned(notes):
    return {warning.code: warning for warning in notes.warnings}


def weight(building):
    own = sum(member.volume * member.material.unit_weight for member in (*building.bars, *building.panels))
    return own + sum(load.weight for load in (*building.slabs, *building.dead_weights))
