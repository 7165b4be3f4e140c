"""Solids of known dimensions, each measured as a prism and as the kinds of mesh that exporters write."""

import math

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, Polygon, affinity, box

from builders.site_kit import prism
from ifc2tall.idealize.shapes import bar_shapes, bulk, slab_shapes, wall_shapes
from ifc2tall.idealize.shapes.meshes import solids_of
from ifc2tall.model.source.physical import Element, Mesh

X, Y, Z = np.eye(3)
I_SHAPE = box(-0.1, -0.2, 0.1, 0.2) - box(0.005, -0.185, 1, 0.185) - box(-1, -0.185, -0.005, 0.185)
ANGLE = box(0, 0, 0.1, 0.15) - box(0.01, 0.01, 1, 1)
TUBE = box(-0.1, -0.15, 0.1, 0.15) - box(-0.09, -0.14, 0.09, 0.14)


def upwards(plan, bottom, top):
    """Return a plan extruded along z."""
    return prism(plan, (0, 0, bottom), X, Y, (top - bottom) * Z)


def sideways(elevation, near, far):
    """Return an elevation in (x, z) extruded along y."""
    return prism(elevation, (0, near, 0), X, Z, (far - near) * Y)


def lengthwise(section, first, last):
    """Return a section in (y, z) extruded along x."""
    return prism(section, (first, 0, 0), Y, Z, (last - first) * X)


def element(family, bodies, openings=()):
    """Return an element of a family with these bodies and openings."""
    return Element("guid", "IfcBuildingElement", family, "", tuple(bodies), tuple(openings))


def band(points, width):
    """Return the outline of a strip along a polyline."""
    return LineString(points).buffer(width / 2, cap_style="flat", join_style="mitre")


def arc(radius, degrees, steps):
    """Return points on an arc about the origin."""
    return [(radius * math.cos(a), radius * math.sin(a)) for a in np.radians(np.linspace(0, degrees, steps + 1))]


def triangles(body):
    """Return the (m, 3, 3) triangles of a body."""
    return np.concatenate([solid.corners for solid in solids_of(body)])


def loose(corners):
    """Return a mesh whose triangles share no vertices."""
    return Mesh(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3))


class Export:
    """One way to write the same solids: as prisms or as triangles, in place or turned and shifted."""

    def __init__(self, kind, angle=0.0, shift=(0.0, 0.0)):
        c, s = math.cos(angle), math.sin(angle)
        self.kind, self.turn, self.shift = kind, np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]), np.array([*shift, 0])
        self.tolerance = 2e-4 if kind == "noisy" else 1e-6

    def __call__(self, family, *bodies, openings=()):
        moved = [self.moved(body) for body in bodies]
        if self.kind != "prism":
            moved = [self.meshed(body) for body in moved]
        return element(family, moved, map(self.moved, openings))

    def moved(self, body):
        axes = np.array([body.x_axis, body.y_axis, body.sweep]) @ self.turn
        return prism(body.profile, body.origin @ self.turn + self.shift, *axes)

    def meshed(self, body):
        corners, random = triangles(body), np.random.default_rng(1)
        if self.kind == "open":  # and inside out
            corners = corners[1:, ::-1]
        if self.kind == "jumbled":
            flip = random.random(len(corners)) < 0.5
            corners[flip] = corners[flip, ::-1]
        if self.kind == "noisy":
            corners = corners + random.uniform(-1e-6, 1e-6, corners.shape)
        return loose(random.permutation(corners))

    def back(self, point):
        return ((np.array([*point, 0.0][:3]) - self.shift) @ self.turn.T)[: len(point)]

    def near(self, expected, tolerance=0.0):
        return pytest.approx(expected, abs=max(tolerance, self.tolerance), rel=self.tolerance)

    def assert_lines(self, shapes, expected, tolerance=0.0):
        found = [np.array([self.back(shape.start), self.back(shape.end)]) for shape in shapes]
        assert len(found) == len(expected), found
        for line in expected:
            error = min(abs(ends[::way] - line).max() for ends in found for way in (1, -1))
            assert error < max(tolerance, self.tolerance), (line, found)


@pytest.fixture(params=["prism in place", "prism", "mesh", "jumbled", "open", "noisy"])
def export(request):
    """Return each way of writing solids in turn."""
    return Export("prism") if request.param == "prism in place" else Export(request.param, 2.1, (310.0, -170.0))


def test_bulk_of_a_wall_with_a_door(export):
    door = sideways(box(1, -1, 2, 2), -1, 1)
    found = bulk(export("wall", upwards(box(0, 0, 5, 0.2), 0, 3), openings=[door, door]))
    assert found.volume == export.near(13 * 0.2)
    assert export.back(found.centre) == export.near([(15 * 2.5 - 2 * 1.5) / 13, 0.1, (15 * 1.5 - 2) / 13])
    assert (*found.size, found.bottom, found.top, found.hull.area) == export.near((5, 3, 0.2, 0, 3, 1))


@pytest.mark.parametrize(
    "body",
    [
        lengthwise(box(-0.15, 0, 0.15, 0.6), 0, 6),
        upwards(box(0, -0.15, 6, 0.15), 0, 0.6),
        sideways(box(0, 0, 6, 0.6), -0.15, 0.15),
        sideways(box(0, 0, 6, 0.6) - box(0, 0.4, 0.5, 1), -0.15, 0.15),
        sideways(box(0, 0, 6, 0.6) - Point(3, 0.3).buffer(0.1), -0.15, 0.15),
        upwards(Polygon([(0, -0.15), (6, -0.15), (5.7, 0.15), (0.3, 0.15)]), 0, 0.6),
    ],
    ids=["along", "upwards", "sideways", "coped", "holed", "mitred"],
)
def test_a_beam_is_the_same_however_it_is_drawn(export, body):
    [bar] = bar_shapes(export("beam", body))
    export.assert_lines([bar], [[(0, 0, 0.3), (6, 0, 0.3)]])
    assert (bar.section.name, bar.section.width, bar.section.depth) == ("300x600", 0.3, 0.6)
    assert bar.z_axis == export.near((0, 0, 1))
    assert bar.volume == export.near(body.profile.area * np.linalg.norm(body.sweep))


@pytest.mark.parametrize("outline", [I_SHAPE, affinity.rotate(I_SHAPE, 90), TUBE, ANGLE], ids=["I", "H", "tube", "L"])
def test_a_steel_beam_with_end_plates(export, outline):
    plates = [lengthwise(box(-0.2, -0.25, 0.2, 0.25), x, x + 0.02) for x in (0, 4.98)]
    [bar] = bar_shapes(export("beam", lengthwise(outline, 0.02, 4.98), *plates))
    [plain] = bar_shapes(export("beam", lengthwise(outline, 0, 5)))
    y, z = outline.centroid.coords[0]
    export.assert_lines([bar, plain], [[(0, y, z), (5, y, z)]] * 2)
    assert bar.section is plain.section
    assert bar.volume == export.near(outline.area * 4.96 + 0.008)
    for shape in (bar, plain):
        along = np.subtract(shape.end, shape.start) / 5
        rebuilt = shapely.get_coordinates(shape.section.outline) @ [np.cross(shape.z_axis, along), shape.z_axis]
        rebuilt = np.array([export.back(point)[1:] for point in rebuilt + shape.start])
        assert shapely.distance(shapely.points(rebuilt), outline.boundary).max() < 2e-4
        assert shape.z_axis[2] > 0.7


def test_a_stub_column_is_upright_and_a_short_deep_beam_is_level(export):
    for plan in (box(-0.3, -0.2, 0.3, 0.2), Point(0, 0).buffer(0.3), I_SHAPE):
        export.assert_lines(bar_shapes(export("column", upwards(plan, 0, 0.1))), [[(0, 0, 0), (0, 0, 0.1)]])
    beam = export("beam", upwards(box(0, -0.1, 0.5, 0.1), 0, 1.2))
    export.assert_lines(bar_shapes(beam), [[(0, 0, 0.6), (0.5, 0, 0.6)]])


def test_a_column_hollowed_out_by_its_walls_keeps_its_section(export):
    cut = sideways(box(-0.15, 0, 0.15, 3) - box(-0.1, 0, 0.1, 2.8), -0.2, 0.2)
    [bar] = bar_shapes(export("column", cut))
    assert (bar.section.name, bar.volume) == ("300x400", export.near(0.4 * (0.9 - 0.56)))
    [bar] = bar_shapes(export("column", upwards(I_SHAPE, 0.03, 3), upwards(I_SHAPE.envelope, 0, 0.03)))
    assert bar.section.area == pytest.approx(I_SHAPE.area, rel=1e-3)


def test_a_skin_left_by_a_join_is_not_the_section(export):
    [bar] = bar_shapes(export("beam", upwards(box(0, 0, 6, 0.0003) | box(2, 0, 4, 0.2), 0, 0.6)))
    assert bar.section.name == "200x600"


def test_a_column_keeps_its_turn(export):
    [bar] = bar_shapes(export("column", upwards(affinity.rotate(box(-0.1, -0.3, 0.1, 0.3), 30), 0, 3)))
    assert (bar.section.width, bar.section.depth) == (0.2, 0.6)
    assert abs(export.turn @ bar.z_axis @ (-0.5, 0.75**0.5, 0)) == export.near(1)


def test_a_round_column_that_leans_between_level_cuts(export):
    ellipse = affinity.scale(Point(0, 0).buffer(0.25), 5 / 4, 1)
    [bar] = bar_shapes(export("column", prism(ellipse, (0, 0, 0), X, Y, (3, 0, 4))))
    assert bar.section.name == "D500"
    assert export.turn @ np.subtract(bar.end, bar.start) == export.near(np.array([0.6, 0, 0.8]) * (5 + 0.375))


def test_a_tapered_column_has_its_middle_section(export):
    [bar] = bar_shapes(export("column", sideways(Polygon([(-0.4, 0), (0.4, 0), (0.2, 4), (-0.2, 4)]), -0.15, 0.15)))
    export.assert_lines([bar], [[(0, 0, 0), (0, 0, 4)]])
    assert bar.section.area == pytest.approx(0.18, rel=1e-3)


def test_pieces_in_line_and_layers_are_one_bar(export):
    pieces = [lengthwise(box(-0.15, 0, 0.15, 0.6), x, x + 5.5) for x in (0, 6, 12)]
    layers = [lengthwise(box(-0.15, low, 0.15, high), 0, 17.5) for low, high in ((0, 0.4), (0.4, 0.6))]
    for bodies in (pieces, layers):
        [bar] = bar_shapes(export("beam", *bodies))
        export.assert_lines([bar], [[(0, 0, 0.3), (17.5, 0, 0.3)]])
        assert bar.section.name == "300x600"


def test_a_cranked_beam_and_a_portal_give_their_bars(export):
    for line in ([(0, 0), (3, 0), (6, 2), (8, 2)], [(0, 0), (0, 3), (6, 3), (6, 0)]):
        bars = bar_shapes(export("beam", sideways(band(line, 0.4), -0.1, 0.1)))
        points = [(x, 0, z) for x, z in line]
        export.assert_lines(bars, [points[k : k + 2] for k in range(3)])
        assert {bar.section.name for bar in bars} == {"200x400"}


def test_a_curved_beam_is_a_chain_of_chords(export):
    plan = Polygon(arc(5.15, 90, 24) + arc(4.85, 90, 24)[::-1])
    bars = bar_shapes(export("beam", upwards(plan, 0, 0.6)))
    ends = np.array([export.back(end) for bar in bars for end in (bar.start, bar.end)])
    assert 6 <= len(bars) <= 12
    assert np.hypot(ends[:, 0], ends[:, 1]) == pytest.approx(5, abs=0.01)
    assert len(np.unique(ends.round(3) + 0.0, axis=0)) == len(bars) + 1
    assert [bar.section.area for bar in bars] == pytest.approx([0.18] * len(bars), rel=0.01)
    assert sum(bar.volume for bar in bars) == export.near(plan.area * 0.6)


def test_a_truss_gives_its_bars(export):
    lines = [[(0, 0), (8, 0)], [(2, 2), (6, 2)], [(0, 0), (2, 2)], [(2, 2), (4, 0)], [(4, 0), (6, 2)], [(6, 2), (8, 0)]]
    expected = [[(x, 0, z) for x, z in line] for line in lines]
    bands = [band(line, 0.1) for line in lines]
    gusset = sideways(box(3.8, 0, 4.2, 0.3), 0.05, 0.06)
    export.assert_lines(bar_shapes(export("beam", *(sideways(b, -0.05, 0.05) for b in bands), gusset)), expected)
    export.assert_lines(bar_shapes(export("beam", sideways(shapely.union_all(bands), -0.05, 0.05))), expected, 0.01)


@pytest.mark.parametrize(
    "bodies",
    [
        [upwards(box(0, -0.1, 5, 0.1), 0, 3)],
        [sideways(box(0, 0, 5, 3), -0.1, 0.1)],
        [upwards(Polygon([(-0.1, -0.1), (5.1, -0.1), (4.9, 0.1), (0.1, 0.1)]), 0, 3)],
        [upwards(box(0, -0.1, 5.2, 0.1) - box(5, -0.05, 6, 1), 0, 3)],
        [upwards(box(0, -0.1, 5, 0.1) | box(2, 0, 2.4, 0.25), 0, 3)],
        [upwards(box(0, -0.1, 5, 0.1) - box(2, 0.05, 2.1, 1), 0, 3)],
        [upwards(box(0, -0.1, 5, 0.02), 0, 3), upwards(box(0, 0.02, 5, 0.1), 0, 3)],
        [upwards(box(0, -0.1, 5, -0.03), 0, 3), upwards(box(0, 0.03, 5, 0.1), 0, 3)],
        [lengthwise(box(-0.1, 0, 0.1, 3) | box(0, 2, 0.3, 2.3), 0, 5)],
    ],
    ids=["plan", "elevation", "mitred", "notched", "pilaster", "chased", "layers", "cavity", "ledge"],
)
def test_a_wall_is_the_same_however_it_is_drawn(export, bodies):
    window, recess = sideways(box(0.5, 1, 1.5, 2), -1, 1), sideways(box(3, 1, 4, 2), 0.02, 1)
    built = export("wall", *bodies, openings=[window, recess])
    [wall] = wall_shapes(built)
    export.assert_lines([wall], [[(0, 0), (5, 0)]])
    assert (wall.thickness, wall.face.area, wall.volume) == export.near((0.2, 14, bulk(built).volume))


def test_a_gable_with_a_door_cut_in_its_body(export):
    elevation = Polygon([(0, 0), (6, 0), (6, 3), (3, 5), (0, 3)]) - box(1, 0, 2, 2.1)
    [wall] = wall_shapes(export("wall", sideways(elevation, -0.1, 0.1)))
    face = wall.face if export.back(wall.start)[0] < 3 else affinity.scale(wall.face, -1, 1, origin=(3, 0))
    assert shapely.hausdorff_distance(face, elevation) < export.tolerance


@pytest.mark.parametrize("family", ["wall", "column", "foundation"])
@pytest.mark.parametrize(
    "lines",
    [
        [[(0, 0), (4, 0)], [(0, 0), (0, 3)]],
        [[(0, 0), (4, 0)], [(2, 0), (3, 3)]],
        [[(-2, 0), (2, 0)], [(0, -2), (0, 2)]],
        [[(0, 0), (6, 0)], [(6, 0), (6, 3)], [(6, 3), (0, 3)], [(0, 3), (0, 0)], [(2, 0), (2, 3)]],
    ],
    ids=["L", "skew T", "cross", "two cells"],
)
def test_legs_meet_where_their_centre_lines_cross(export, family, lines):
    plan = shapely.line_merge(shapely.MultiLineString(lines)).buffer(0.1, cap_style="flat", join_style="mitre")
    walls = wall_shapes(export(family, upwards(plan, 0, 3)))
    export.assert_lines(walls, lines)
    assert [wall.thickness for wall in walls] == export.near([0.2] * len(lines))
    assert sum(wall.volume for wall in walls) == export.near(3 * plan.area)


def test_a_meshed_wall_with_windows_is_the_same_at_every_turn():
    body = sideways(box(0, 0, 5.3, 3.3) - box(0.9, 0.1, 1.75, 2.7) - box(3, 1, 4.1, 2), 0, 0.1)
    for step in range(40):
        export = Export("mesh", 0.37 * step, (40 + step, 90))
        [wall] = wall_shapes(export("wall", body))
        assert (wall.face.area, wall.thickness) == export.near((body.profile.area, 0.1))


def test_a_wall_that_steps_in_thickness(export):
    walls = wall_shapes(export("wall", upwards(box(0, 0, 3, 0.2) | box(3, 0, 6, 0.3), 0, 3)))
    export.assert_lines(walls, [[(0, 0.1), (3, 0.1)], [(3, 0.15), (6, 0.15)]])


@pytest.mark.parametrize(("degrees", "outer", "inner"), [(90, 24, 24), (90, 19, 17), (360, 48, 48)])
def test_a_curved_wall_is_a_chain_of_chords(export, degrees, outer, inner):
    outside, inside = arc(4.1, degrees, outer), arc(3.9, degrees, inner)
    plan = Polygon(outside[:-1], [inside[:-1]]) if degrees == 360 else Polygon(outside + inside[::-1])
    walls = wall_shapes(export("wall", upwards(plan, 0, 3)))
    lengths = [math.dist(wall.start, wall.end) for wall in walls]
    assert max(lengths) < 4 * math.radians(16) and len(walls) <= degrees / 7
    assert sum(lengths) == pytest.approx(4 * math.radians(degrees), rel=0.01)
    assert sum(wall.face.area * wall.thickness for wall in walls) == pytest.approx(3 * plan.area, rel=0.01)


@pytest.mark.parametrize(
    "bodies",
    [
        [upwards(box(0, 0, 8, 6), 2.8, 3)],
        [sideways(box(0, 2.8, 8, 3), 0, 6)],
        [upwards(box(0, 0, 8, 6), 2.8, 2.95), upwards(box(0, 0, 8, 6), 2.95, 3)],
        [upwards(box(0, 0, 8, 6), 2.8, 3), upwards(box(3, 2, 5, 4), 2.6, 2.8)],
        [sideways(shapely.union_all([box(0, 2.8, 8, 3), *(box(x, 2.5, x + 0.2, 3) for x in range(8))]), 0, 6)],
        [sideways(box(0, 2.8, 8, 3) | box(0, 2.8, 0.2, 3.5), 0, 6)],
        [sideways(box(0, 2.8, 8, 3) - shapely.union_all([Point(x, 2.9).buffer(0.06, 2) for x in range(1, 8)]), 0, 6)],
    ],
    ids=["plan", "section", "layers", "drop panel", "ribs", "kerb", "hollow core"],
)
def test_a_slab_is_the_same_however_it_is_drawn(export, bodies):
    built = export("slab", *bodies, openings=[upwards(box(1, 1, 2, 3), 2, 4), upwards(box(6, 1, 7, 3), 2.95, 4)])
    [slab] = slab_shapes(built)
    assert (slab.outline.area, slab.bottom, slab.top, slab.thickness, slab.slope) == export.near((46, 2.8, 3, 0.2, 0))
    assert slab.volume == export.near(bulk(built).volume)


def test_a_pitched_roof_and_a_split_level_give_a_plate_each(export):
    roof = Polygon([(0, 3), (4, 6), (8, 3), (8, 2.75), (4, 5.75), (0, 2.75)])
    found = [(s.outline.area, s.slope, s.thickness, s.top) for s in slab_shapes(export("slab", sideways(roof, 0, 5)))]
    assert found == [export.near((20, math.atan(0.75), 0.2, 6))] * 2
    split = box(0, 2.8, 4, 3) | box(3.8, 2.8, 4, 4) | box(3.8, 3.8, 9, 4)
    found = sorted((s.top, s.thickness, s.outline.area) for s in slab_shapes(export("slab", sideways(split, 0, 5))))
    assert found == [export.near((3, 0.2, 19)), export.near((4, 0.2, 26))]


def test_a_slab_laid_to_falls_has_its_mean_thickness(export):
    [slab] = slab_shapes(export("slab", sideways(Polygon([(0, 0), (8, 0), (8, 0.3), (0, 0.2)]), 0, 5)))
    assert (slab.outline.area, slab.thickness) == export.near((40, 0.25), 1e-4)


def test_what_is_not_of_a_kind_gives_no_shape(export):
    plate, panel, post = box(0, 0, 8, 6), box(0, 0, 5, 0.2), box(0, 0, 0.4, 0.4)
    for family in ("proxy", "wall", "beam", "column"):
        assert wall_shapes(export(family, upwards(plate, 0, 0.2))) == []
        assert bar_shapes(export(family, upwards(plate, 0, 0.2))) == []
    for family in ("proxy", "slab"):
        assert slab_shapes(export(family, upwards(panel, 0, 3))) == []
        assert slab_shapes(export(family, upwards(post, 0, 6))) == []
        assert wall_shapes(export(family, upwards(post, 0, 6))) == []


def test_solids_that_touch_in_one_mesh_and_faces_given_twice():
    lower, upper = (triangles(upwards(box(0, 0, 0.4, 0.5), z, z + 2)) for z in (0, 2))
    whole = triangles(upwards(box(0, 0, 0.4, 0.5), 0, 4))
    for corners in ([lower, upper], [whole, whole], [whole, whole[:, ::-1]]):
        [bar] = bar_shapes(element("column", [loose(np.concatenate(corners))]))
        assert (bar.section.name, bar.volume, bar.top) == ("400x500", pytest.approx(0.8), 4)


def test_a_sealed_hollow_is_no_matter():
    outside, inside = upwards(box(0, 0, 0.3, 0.3), 0, 3), upwards(box(0.01, 0.01, 0.29, 0.29), 0.01, 2.99)
    [bar] = bar_shapes(element("column", [loose(np.concatenate([triangles(outside), triangles(inside)[:, ::-1]]))]))
    assert (bar.volume, bar.section.area) == pytest.approx((0.27 - 0.28**2 * 2.98, 0.09 - 0.28**2))


def degenerate_bodies():
    """Yield bodies that are flat, empty, invalid or not finite."""
    square, random = box(0, 0, 1, 1), np.random.default_rng(5)
    yield from (upwards(square, 0, height) for height in (0, 1e-9, math.nan))
    yield prism(square, (0, 0, 0), X, Y, X)
    yield prism(square, (0, 0, 0), X, X, Z)
    for outline in (Polygon(), Polygon([(0, 0), (1, 1), (2, 2)]), Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])):
        yield upwards(outline, 0, 1)
    yield Mesh(np.zeros((0, 3)), np.zeros((0, 3), dtype=int))
    yield from (loose(np.full((2, 3, 3), value)) for value in (0.0, math.nan))
    yield loose(np.array([[X, Y, Z]]))
    yield upwards(box(0, 0, 1e-4, 1e-4), 0, 1e-3)
    for _ in range(4):
        points = random.integers(0, 3, (9, 3)) * random.choice([0.01, 1, 5], 3)
        yield Mesh(points, random.integers(0, 9, (14, 3)))
        yield upwards(Polygon(points[:, :2]), 0, 3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("family", ["column", "beam", "wall", "slab"])
def test_degenerate_geometry_is_measured_without_raising(family):
    for body in degenerate_bodies():
        for openings in ([], [upwards(box(-99, -99, 99, 99), -99, 99)], [upwards(Polygon(), 0, 1)]):
            built = element(family, [body], openings)
            assert 0 <= bulk(built).volume < math.inf
            for measure in (bar_shapes, wall_shapes, slab_shapes):
                if shapes := measure(built):
                    assert sum(shape.volume for shape in shapes) == pytest.approx(bulk(built).volume)
