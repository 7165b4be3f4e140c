"""Walls and slabs act the same however the file divides them: into strips, members, faces, bounds or triangles."""

from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx

from builders.analysis_files import FIXED, E, Model

LENGTH, STOREY, PUSH = 4.0, 3.0, 1e5
PLAN = [(0, 0), (LENGTH, 0), (LENGTH, LENGTH), (0, LENGTH)]


def cells(start, end, levels, columns=1):
    """Return the rectangles of a grid over a wall between two points in plan."""
    stations = np.linspace(start, end, columns + 1).tolist()
    return [
        [(*a, low), (*b, low), (*b, high), (*a, high)]
        for (a, b), (low, high) in product(pairwise(stations), pairwise(levels))
    ]


def triangles(rectangles):
    """Return two triangles for each rectangle, wound opposite ways."""
    return [triangle for a, b, c, d in rectangles for triangle in ([a, b, c], [a, d, c])]


def poly_face(model, loops, bound_class="IfcFaceOuterBound"):
    """Create an IfcFace with a bound for each loop."""
    new = model.file.create_entity
    return new("IfcFace", [new(bound_class, new("IfcPolyLoop", [*map(model.point, loop)]), True) for loop in loops])


def mesh_items(model, loops, form):
    """Return the representation items of a mesh in one of the forms that programs write."""
    new = model.file.create_entity
    if form in ("IfcFaceOuterBound", "IfcFaceBound"):
        return [poly_face(model, loops, form)]
    if form in ("IfcTriangulatedFaceSet", "IfcPolygonalFaceSet"):
        points = new("IfcCartesianPointList3D", (np.vstack(loops) / model.length).tolist())
        indices = (np.arange(3 * len(loops)).reshape(-1, 3) + 1).tolist()
        if form == "IfcTriangulatedFaceSet":
            return [new(form, points, CoordIndex=indices)]
        return [new(form, points, Faces=[new("IfcIndexedPolygonalFace", face) for face in indices])]
    faces = [poly_face(model, [loop]) for loop in loops]
    if form == "IfcShellBasedSurfaceModel":
        return [new(form, [new("IfcOpenShell", faces)])]
    return faces if form == "IfcFace" else [new(form, faces)]


def add_mesh(model, loops, form):
    """Add one surface member that is a mesh."""
    member = model.surface(loops[0])
    member.Representation.Representations[0].Items = mesh_items(model, loops, form)
    return member


def box(add_wall, storeys=1, length=1.0):
    """Solve four walls under slabs, pushed at the roof. `add_wall` takes the model and a wall's ends in plan."""
    model = Model(length=length)
    for start, end in pairwise([*PLAN, PLAN[0]]):
        add_wall(model, start, end)
        model.line_support((*start, 0), (*end, 0))
    for storey in range(1, storeys + 1):
        roof = model.slab(PLAN[0], PLAN[2], storey * STOREY)
    model.case(model.press(roof, (PUSH / LENGTH**2, 0, 0)), weight=(0, 0, -1))
    return model.run()


def assert_same(outcome, twin, rel=1e-6):
    assert outcome.doubts == twin.doubts == set()
    assert {element.fate for element in outcome.building.elements} == {"structure"}
    assert outcome.resultant()[:3] == approx(twin.resultant()[:3], rel=rel, abs=1e-3)
    assert outcome.response().floors[:, 0] == approx(twin.response().floors[:, 0], rel=rel)


@pytest.fixture(scope="module")
def plain():
    return box(lambda model, start, end: model.wall(start, end, 0, STOREY))


@pytest.mark.parametrize(
    "form",
    [
        "IfcFaceOuterBound",
        "IfcFaceBound",
        "IfcFace",
        "IfcOpenShell",
        "IfcShellBasedSurfaceModel",
        "IfcTriangulatedFaceSet",
        "IfcPolygonalFaceSet",
    ],
)
def test_a_mesh_is_the_union_of_its_pieces(plain, form):
    meshed = box(lambda model, *ends: add_mesh(model, triangles(cells(*ends, [0, 1, 3], 2)), form), length=1e-3)
    assert_same(meshed, plain)


def test_the_bounds_of_one_face_may_lie_in_several_planes(plain):
    def add_all_at_once(model, start, _):
        if start == PLAN[0]:
            loops = [cell for ends in pairwise([*PLAN, PLAN[0]]) for cell in cells(*ends, [0, STOREY])]
            add_mesh(model, triangles(loops), "IfcFaceOuterBound")

    assert_same(box(add_all_at_once), plain)


@pytest.mark.parametrize("form", ["gap in the mesh", "inner bound across the mesh", "outer bound within another"])
def test_an_opening_stays_open(form):
    def add_wall(model, start, end, form):
        grid = cells(start, end, [0, 1, 2.2, 3], 3)
        window, (whole,) = grid[4], cells(start, end, [0, 3])
        if form == "plain":
            model.surface(whole, window)
        elif form == "gap in the mesh":
            add_mesh(model, triangles([cell for cell in grid if cell is not window]), "IfcFaceOuterBound")
        elif form == "outer bound within another":
            add_mesh(model, [whole, window], "IfcFaceOuterBound")
        else:
            (face,) = add_mesh(model, triangles([whole]), "IfcFaceOuterBound").Representation[2][0].Items
            face.Bounds += poly_face(model, [window], "IfcFaceBound").Bounds

    outcome, twin = (box(lambda *wall, one=one: add_wall(*wall, one)) for one in (form, "plain"))
    assert_same(outcome, twin, rel=1e-5)
    assert -outcome.resultant()[2] == approx((4 * (12 - 1.6) + 16) * 0.2 * 2500 * 9.81, rel=1e-3)


def test_the_skin_of_a_plate_counts_once(plain):
    def add_wall(model, start, end):
        (middle,) = np.array(cells(start, end, [0, STOREY]))
        across = 0.1 * np.cross(middle[1] - middle[0], (0, 0, 1)) / LENGTH
        front, back = middle + across, middle - across
        edges = [[front[n - 1], front[n], back[n], back[n - 1]] for n in range(4)]
        add_mesh(model, triangles([front, back, *edges]), "IfcTriangulatedFaceSet")

    assert_same(box(add_wall), plain)


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.exhaustive)])
def test_pieces_that_are_members_of_their_own_may_miss_by_a_millimetre(plain, seed):
    chance = np.random.default_rng(seed)

    def add_wall(model, start, end):
        pieces = cells(start, end, [0, 0.5, 1.2, 2.6, 3], 3)
        for piece in triangles(pieces) if seed % 2 else pieces:
            model.surface((piece + chance.uniform(-1e-3, 1e-3, 3)).tolist())

    assert_same(box(add_wall), plain, rel=0.01)


def test_a_wall_through_several_storeys_is_divided_at_each_floor():
    def strips(levels):
        return box(lambda model, *ends: [model.surface(cell) for cell in cells(*ends, levels)], storeys=3)

    by_storey = strips([0, 3, 6, 9])
    assert_same(strips([0, 9]), by_storey)
    assert_same(strips([0, 1, 4.5, 5, 8.7, 9]), by_storey)
    assert_same(strips(np.arange(0, 9.1, 0.5).tolist()), by_storey)


@pytest.mark.parametrize("levels", [[0, 1.5, 3], [0, 1, 2, 3], [0, 0.4, 3], [0, 2.4, 3], [0, 0.4, 0.8, 1.2, 1.6, 3]])
@pytest.mark.parametrize("has_slab", [True, False])
def test_stacked_strips_of_different_thickness_act_in_series(levels, has_slab):
    thicknesses = np.linspace(0.3, 0.2, len(levels) - 1)
    model = Model()
    for cell, thickness in zip(cells((0, 0), (LENGTH, 0), levels), thicknesses, strict=True):
        top = model.surface(cell, thickness=float(thickness))
    model.line_support((0, 0, 0), (LENGTH, 0, 0), FIXED)
    if has_slab:
        model.slab((0, -1), (LENGTH, 1), 3)
    along_top = model.placed("Edge", model.edge((0, 0, 3), (LENGTH, 0, 3)))
    model.case(model.spread(top, (0, 0, -1e5), **along_top))
    model.case(name="Weight", weight=(0, 0, -1))
    outcome = model.run()
    assert {element.fate for element in outcome.building.elements} == {"structure"}
    shortening = 1e5 / E * (np.diff(levels) / thicknesses).sum()
    assert -outcome.response("Weight+A").joints[:, 2].min() + outcome.response("Weight").joints[:, 2].min() == approx(
        shortening, rel=0.06
    )
    volume = sum(panel.volume for panel in outcome.building.panels)
    assert volume == approx(LENGTH * np.diff(levels) @ thicknesses, rel=1e-3)


@pytest.mark.parametrize("upstand", [0.3, 1.0])
def test_a_low_wall_on_a_floor_carries_the_columns_that_stand_on_it(upstand):
    def add_wall(model, start, end):
        model.wall(start, end, 0, STOREY + upstand)
        model.bar((*start, STOREY + upstand), (*start, 2 * STOREY))

    outcome = box(add_wall, storeys=2)
    assert {element.fate for element in outcome.building.elements} == {"structure"}
    assert not outcome.doubts
    assert outcome.resultant()[0] == approx(PUSH)


def test_a_parapet_weighs_and_casts_no_doubt(plain):
    outcome = box(lambda model, start, end: model.wall(start, end, 0, STOREY + 1.2))
    assert not outcome.doubts
    assert outcome.resultant()[2] - plain.resultant()[2] == approx(-16 * 1.2 * 0.2 * 2500 * 9.81, rel=1e-3)
