"""Solids against closed forms, and against IfcOpenShell's kernel, which shares no code with the direct reading."""

import math

import ifcopenshell.geom
import numpy as np
import pytest
from pytest import approx

from builders.step_files import StepFile, extent, listed, reals, volume
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.physical import Mesh, Prism
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.geometry.measures import volume_of


def assert_as_kernel(step, tolerance=2e-3):
    """Check that the solids read agree with those of IfcOpenShell's geometry kernel."""
    element = step.read().elements[0]
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("mesher-linear-deflection", 1e-4)
    settings.set("mesher-angular-deflection", 0.1)
    file = open_ifc(step.text().encode(), None, Notes()).file
    shape = ifcopenshell.geom.create_shape(settings, file.by_guid(element.guid))
    mesh = Mesh(np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3)))
    assert volume(element) == approx(volume_of(mesh), rel=tolerance)
    assert extent(element) == approx(np.array([mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)]), abs=2e-3)
    return element, mesh


def centroid(mesh):
    """Return the centroid of a closed mesh."""
    corners = mesh.vertices[mesh.triangles]
    cones = np.linalg.det(corners)
    return cones @ corners.sum(axis=1) / (4 * cones.sum())


PARAMETRIC = [
    "IFCRECTANGLEPROFILEDEF({},200.,600.)",
    "IFCROUNDEDRECTANGLEPROFILEDEF({},200.,600.,50.)",
    "IFCRECTANGLEHOLLOWPROFILEDEF({},200.,100.,6.,6.,12.)",
    "IFCCIRCLEPROFILEDEF({},200.)",
    "IFCCIRCLEHOLLOWPROFILEDEF({},200.,10.)",
    "IFCELLIPSEPROFILEDEF({},300.,100.)",
    "IFCISHAPEPROFILEDEF({},150.,300.,7.1,10.7,15.,$,$)",
    "IFCLSHAPEPROFILEDEF({},150.,90.,10.,12.,6.,$)",
    "IFCLSHAPEPROFILEDEF({},100.,$,10.,$,$,$)",
    "IFCTSHAPEPROFILEDEF({},120.,100.,10.,12.,10.,4.,2.,$,$)",
    "IFCUSHAPEPROFILEDEF({},200.,75.,8.5,11.5,11.5,6.,0.08)",
    "IFCCSHAPEPROFILEDEF({},200.,75.,3.,20.,4.)",
    "IFCTRAPEZIUMPROFILEDEF({},400.,200.,300.,50.)",
]


@pytest.mark.parametrize("profile", PARAMETRIC, ids=lambda profile: profile[3:12])
def test_parametric_profiles_agree_with_the_kernel(profile):
    step = StepFile(prefix=".MILLI.", units=["IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)"])
    area = step.add(profile.format(f".AREA.,$,{step.plane_axes((30, -20), (3, 4))}"))
    step.product("IFCBEAM", step.extrusion(area, 2000))
    element, mesh = assert_as_kernel(step)
    (prism,) = element.bodies
    axes = np.array([prism.x_axis, prism.y_axis, prism.sweep])
    middle = (*prism.profile.centroid.coords[0], 0.5) @ axes + prism.origin
    assert middle == approx(centroid(mesh), abs=1e-4)


def area_of(step, profile):
    """Return the area of a profile as it is read."""
    step.product("IFCBEAM", step.extrusion(profile, 1))
    element = step.read().elements[-1]
    assert all(isinstance(body, Prism) for body in element.bodies)
    return volume(element)


@pytest.mark.parametrize(
    ("schema", "profile", "area"),
    [
        ("IFC4", "IFCCIRCLEPROFILEDEF({},0.2)", math.pi * 0.04),
        # Z 200 of DIN 1027, whose width includes the web: 38.7 cm²
        ("IFC4", "IFCZSHAPEPROFILEDEF({},0.2,0.08,0.01,0.013,0.013,0.0065)", 0.00382 + (2 - math.pi / 2) * 1.2675e-4),
        # IPE 300, whose tabulated area is 53.8 cm²
        ("IFC2X3", "IFCISHAPEPROFILEDEF({},0.15,0.3,0.0071,0.0107,0.015)", 0.00518806 + (4 - math.pi) * 0.015**2),
        ("IFC2X3", "IFCASYMMETRICISHAPEPROFILEDEF({},0.3,0.5,0.01,0.02,$,0.2,0.03,$,$)", 0.006 + 0.006 + 0.0045),
        ("IFC4", "IFCASYMMETRICISHAPEPROFILEDEF({},0.3,0.5,0.01,0.02,$,0.2,0.03,$,$,$,$,$)", 0.006 + 0.006 + 0.0045),
    ],
)
def test_profiles_have_their_exact_area(schema, profile, area):
    step = StepFile(schema)
    assert area_of(step, step.add(profile.format(f".AREA.,$,{step.plane_axes()}"))) == approx(area, rel=1e-6)


@pytest.mark.parametrize("order", ["(1,2,3)),IFCLINEINDEX((3,1)", "(3,2,1)),IFCLINEINDEX((1,3)"])
def test_indexed_curve_with_an_arc(order):
    step = StepFile()
    points = step.add("IFCCARTESIANPOINTLIST2D(((1.,0.),(0.,1.),(-1.,0.)))")
    curve = step.add(f"IFCINDEXEDPOLYCURVE({points},(IFCARCINDEX({order})),$)")
    assert area_of(step, step.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{curve})")) == approx(math.pi / 2, rel=2e-3)


@pytest.mark.parametrize(("sense", "share"), [(".T.", 0.25), (".F.", 0.75)])
@pytest.mark.parametrize("trim", ["radians", "degrees", "undeclared degrees", "points"])
def test_trimmed_arcs_in_any_unit(trim, sense, share):
    step = StepFile()
    if trim == "degrees":
        radian = step.add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)")
        factor = step.add(f"IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE({math.pi / 180}),{radian})")
        step.declare(step.add(f"IFCCONVERSIONBASEDUNIT($,.PLANEANGLEUNIT.,'degree',{factor})"))
    ends = [f"IFCPARAMETERVALUE({value})" for value in (0.0, math.pi / 2 if trim == "radians" else 90.0)]
    ends = [step.point(1, 0), step.point(0, 1)] if trim == "points" else ends
    circle = step.add(f"IFCCIRCLE({step.plane_axes()},1.)")
    arc = step.add(f"IFCTRIMMEDCURVE({circle},({ends[0]}),({ends[1]}),{sense},.UNSPECIFIED.)")
    parts = [(".T.", arc), (".F.", step.polyline((1, 0), (0, 0), (0, 1)))]
    segments = [step.add(f"IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,{same},{curve})") for same, curve in parts]
    outline = step.add(f"IFCCOMPOSITECURVE({listed(segments)},.F.)")
    profile = step.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})")
    assert area_of(step, profile) == approx(math.pi * share, rel=2e-3)


def test_voids_composites_derived_and_centre_line_profiles():
    step = StepFile()
    outer, inner = step.polyline((0, 0), (4, 0), (4, 2), (0, 2), (0, 0)), step.polyline((1, 1), (2, 1), (2, 1.5))
    holed = step.add(f"IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,{outer},({inner}))")
    assert area_of(step, holed) == approx(7.75)
    doubling = step.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR2D($,$,{step.point(9, 0)},2.)")
    derived = step.add(f"IFCDERIVEDPROFILEDEF(.AREA.,$,{holed},{doubling},$)")
    assert area_of(step, step.add(f"IFCCOMPOSITEPROFILEDEF(.AREA.,$,({holed},{derived}),$)")) == approx(5 * 7.75)
    assert extent(step.read().elements[-1]) == approx(np.array([[0, 0, 0], [17, 4, 1]]))
    assert area_of(step, step.add(f"IFCMIRROREDPROFILEDEF(.AREA.,$,{holed},*,$)")) == approx(7.75)
    assert extent(step.read().elements[-1])[:, 0] == approx([-4, 0])
    line = step.polyline((0, 0), (2, 0), (2, 1))
    assert area_of(step, step.add(f"IFCCENTERLINEPROFILEDEF(.AREA.,$,{line},0.1)")) == approx(0.3)


def test_equal_profiles_are_one_object_wherever_they_lie():
    step = StepFile()
    for x in (0, 7.3):
        outline = step.polyline((x, 0), (x + 0.2, 0), (x + 0.2, 0.6), (x, 0.6), (x, 0))
        step.product("IFCBEAM", step.extrusion(step.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})"), 3))
    first, second = step.read().elements
    assert first.bodies[0].profile is second.bodies[0].profile
    assert extent(second)[:, 0] == approx([7.3, 7.5])


@pytest.mark.parametrize("seed", range(6))
def test_oblique_extrusions_in_nested_scaled_and_mirrored_maps_agree_with_the_kernel(seed):
    random = np.random.default_rng(seed)
    step = StepFile()
    item = step.box(0.3, 0.5, 2, at=random.normal(size=3), along=(0.3, 0.1, 1))
    for _ in range(2):
        x, y, z = (
            step.direction(axis) for axis in np.linalg.qr(random.normal(size=(3, 3)))[0] * random.choice([-1, 1])
        )
        a, b, c = random.uniform(0.5, 2, 3)
        to = step.point(*random.normal(size=3))
        operator = step.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM({x},{y},{to},{a},{z},{b},{c})")
        item = step.mapped(item, operator=operator)
    site = step.placement(random.normal(size=3), x=(1, 2, 0))
    step.product("IFCMEMBER", item, placement=step.placement(*random.normal(size=(3, 3)), within=site))
    (prism,) = assert_as_kernel(step, 1e-6)[0].bodies
    axes = np.array([prism.x_axis, prism.y_axis])
    assert axes @ axes.T == approx(np.eye(2))


def test_a_map_is_placed_by_its_origin_and_target():
    step = StepFile()
    step.product("IFCCOLUMN", step.mapped(step.box(0.4, 0.4, 3), origin=(0, 1, 0), to=(6, 0, 0)))
    assert extent(assert_as_kernel(step)[0]) == approx(np.array([[5.8, 0.8, 0], [6.2, 1.2, 3]]))


def test_an_axis_along_x_takes_y_as_its_reference():
    step = StepFile()
    step.product("IFCBEAM", step.box(0.2, 0.6, 5), placement=step.placement(z=(1, 0, 0)))
    assert extent(step.read().elements[0]) == approx(np.array([[0, -0.1, -0.3], [5, 0.1, 0.3]]))


def test_placement_on_a_grid():
    step = StepFile()
    lines = [step.polyline((0, 5), (10, 5)), step.polyline((6, 0), (6, 10))]
    u, v = (step.add(f"IFCGRIDAXIS($,{line},.T.)") for line in lines)
    step.rooted("IFCGRID", f"$,$,$,{step.placement((100, 0, 3))},$,({u}),({v}),$,$")
    crossing = step.add(f"IFCVIRTUALGRIDINTERSECTION(({u},{v}),(1.,0.))")
    step.product("IFCCOLUMN", step.box(0.4, 0.4, 3), placement=step.add(f"IFCGRIDPLACEMENT({crossing},$)"))
    assert extent(step.read().elements[0]).mean(axis=0) == approx([106, 6, 4.5])


def clipped(step, solid, at, normal):
    """Add a solid that is clipped by a half space."""
    plane = step.add(f"IFCPLANE({step.axes(at, normal)})")
    return step.add(f"IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{step.add(f'IFCHALFSPACESOLID({plane},.F.)')})")


@pytest.mark.parametrize("far", [(0, 0, 0), (331_254.123456, 7_394_816.654321, 760)])
@pytest.mark.parametrize(("prefix", "unit"), [("$", 1), (".MILLI.", 1000)])
def test_a_clipped_wall_with_an_opening_keeps_its_precision_on_a_far_site(far, prefix, unit):
    step = StepFile(prefix=prefix)
    placement = step.placement(np.multiply(far, unit))
    gable = clipped(step, step.box(4 * unit, 0.2 * unit, 5 * unit), (0, 0, 3 * unit), (1, 0, 2))
    wall = step.product("IFCWALL", gable, placement=placement)
    step.opening(wall, step.box(unit, unit, unit), placement=step.placement((0, 0, unit), within=placement))
    model = step.read()
    (element,) = model.elements
    assert not element.openings
    assert volume(element) == approx(0.2 * (12 - 1), rel=1e-7)
    assert extent(element) + np.append(model.origin, 0) - far == approx(
        np.array([[-2, -0.1, 0], [2, 0.1, 4]]), abs=1e-7
    )
    assert abs(extent(element)[:, :2]).max() < 10
    assert any(far) or model.origin == (0, 0)


def test_equal_solids_with_different_openings_stay_different():
    step = StepFile()
    for x in (0, 0, 2):
        beam = step.product("IFCBEAM", step.box(4, 0.2, 1))
        step.opening(beam, step.box(0.5, 1, 0.5), placement=step.placement((x, 0, 0.2)))
    assert [volume(element) for element in step.read().elements] == approx([0.75, 0.75, 0.775])


def test_prism_openings_of_a_wall_are_handed_on_unless_they_are_for_reference():
    step = StepFile()
    wall = step.product("IFCWALL", step.box(4, 0.2, 3))
    step.opening(wall, step.box(1, 1, 2))
    step.opening(wall, step.box(1, 1, 1), label="'Reference'")
    (element,) = step.read().elements
    assert (volume(element), [volume_of(opening) for opening in element.openings]) == (approx(2.4), [approx(2)])


def test_a_faulty_opening_is_warned_of():
    step, notes = StepFile(), Notes()
    step.opening(step.product("IFCWALL", step.box(4, 0.2, 3)), step.box(1, 1, 0))
    (element,) = step.read(notes).elements
    assert [(warning.code, warning.elements) for warning in notes.warnings] == [("opening-not-cut", (element.guid,))]


# An L-shaped block with a square hole through it: 3 m² less 0.25 m², and 2 m high.
RING, HOLE = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], [(0.25, 0.25), (0.25, 0.75), (0.75, 0.75), (0.75, 0.25)]
POINTS = [(x, y, z) for z in (0, 2) for x, y in RING + HOLE]
LOOPS = [list(range(6)), list(range(6, 10))]
FACES = [[loop[::-1] for loop in LOOPS], [[n + 10 for n in loop] for loop in LOOPS]] + [
    [[a, b, b + 10, a + 10]] for loop in LOOPS for a, b in zip(loop, loop[1:] + loop[:1], strict=True)
]


def brep(step):
    """Add a faceted Brep."""
    points, faces = [step.point(*at) for at in POINTS], []
    for face in FACES:
        loops = [step.add(f"IFCPOLYLOOP({listed([points[n] for n in loop[::-1]])})") for loop in face[::-1]]
        faces.append(step.add(f"IFCFACE({listed([step.add(f'IFCFACEBOUND({loop},.F.)') for loop in loops])})"))
    return step.add(f"IFCFACETEDBREP({step.add(f'IFCCLOSEDSHELL({listed(faces)})')})")


def face_set(step):
    """Add a polygonal face set."""
    points, faces = step.add(f"IFCCARTESIANPOINTLIST3D({listed(map(reals, POINTS[::-1]))})"), []
    for face in FACES:
        outer, *holes = (listed([str(n + 1) for n in loop]) for loop in face)
        faces.append(
            step.add(f"IFCINDEXEDPOLYGONALFACE{f'WITHVOIDS({outer},({holes[0]}))' if holes else f'({outer})'}")
        )
    return step.add(f"IFCPOLYGONALFACESET({points},$,{listed(faces)},{listed(map(str, range(20, 0, -1)))})")


@pytest.mark.parametrize("make", [brep, face_set])
def test_concave_faces_with_holes_are_wound_outwards_even_in_a_mirror(make):
    step = StepFile()
    mirror = f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,{step.direction((0, -1, 0))},{step.point(0, 0, 0)},$,$)"
    step.product("IFCWALL", step.mapped(make(step), operator=step.add(mirror)))
    (mesh,) = step.read().elements[0].bodies
    a, b, c = mesh.vertices[mesh.triangles].transpose(1, 0, 2)
    assert np.sum(a * np.cross(b, c)) / 6 == approx(5.5)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == approx(5.5 + 2 * 10)
    assert mesh.vertices[:, 1].min() == -2


def test_a_revolved_solid_goes_through_the_kernel():
    step = StepFile(prefix=".MILLI.", units=["IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)"])
    profile = step.add(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,{step.plane_axes((5000, 0))},200.,600.)")
    axis = step.add(f"IFCAXIS1PLACEMENT({step.point(0, 0, 0)},{step.direction((0, 1, 0))})")
    step.product("IFCBEAM", step.add(f"IFCREVOLVEDAREASOLID({profile},{step.axes()},{axis},1.5)"))
    assert volume(step.read().elements[0]) == approx(0.12 * 5 * 1.5, rel=2e-3)


def test_failed_geometry_is_reported_and_the_rest_is_read():
    step = StepFile()
    points = step.add("IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)))")
    faulty = [
        step.box(0.4, 0.4, 0),
        step.box(0, 0.4, 3),
        step.box(0.4, 0.4, 3, along=(0, 0, 0)),
        step.box(0.4, 0.4, 3, at=(1e15, 0, 0)),
        step.extrusion("$", 3),
        step.add(f"IFCTRIANGULATEDFACESET({points},$,$,((1,2,9)),$)"),
        clipped(step, "$", (0, 0, 1), (0, 0, 1)),
    ]
    for item in (*faulty, step.box(1, 1, 1)):
        step.product("IFCCOLUMN", item)
    *failed, sound = step.read().elements
    assert [element.fault.startswith("its geometry failed") and not element.bodies for element in failed] == [True] * 7
    assert (sound.fault, volume(sound)) == (None, approx(1))
