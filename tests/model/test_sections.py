import math

import numpy as np
import pytest
import shapely
from shapely import Point, Polygon, affinity, box

from builders.analysis_files import Model
from ifc2tall.model.sections import circle, rectangle, rotate_section, section_of, with_flange

OUTLINES = {
    "I": box(-0.1, -0.2, 0.1, 0.2) - box(0.004, -0.187, 1, 0.187) - box(-1, -0.187, -0.004, 0.187),
    "angle": box(0, 0, 0.1, 0.15) - box(0.01, 0.01, 1, 1),
    "channel": box(0, 0, 0.08, 0.2) - box(0.006, 0.011, 1, 0.189),
    "thick L": box(0, 0, 0.6, 0.8) - box(0.25, 0.25, 1, 1),
    "T": box(-0.5, 0.45, 0.5, 0.6) | box(-0.15, 0, 0.15, 0.5),
    "tube": box(0, 0, 0.2, 0.3) - box(0.008, 0.008, 0.192, 0.292),
    "pipe": Point(0, 0).buffer(0.1, 8) - Point(0, 0).buffer(0.094, 8),
    "holed": box(0, 0, 0.5, 0.7) - Point(0.2, 0.3).buffer(0.1, 4),
    "triangle": Polygon([(0, 0), (0.5, 0), (0.1, 0.4)]),
}


def noisy(outline, degrees):
    random = np.random.default_rng(3)
    rings = []
    for ring in shapely.get_rings(affinity.rotate(outline.segmentize(0.07), degrees, origin=(0, 0))):
        points = shapely.get_coordinates(ring)[:-1]
        rings.append(points + random.uniform(-2e-6, 2e-6, points.shape))
    return Polygon(rings[0], rings[1:])


@pytest.mark.parametrize(("ratio", "factor"), [(1, 0.1406), (2, 0.229), (5, 0.291), (10, 0.312)])
def test_torsion_of_a_rectangle(ratio, factor):
    """Saint-Venant's factors in J = k·b·t³, as the textbooks list them."""
    assert rectangle(0.2, 0.2 * ratio).torsion_constant == pytest.approx(factor * ratio * 0.2**4, rel=2e-3)


def test_rectangle_and_circle():
    section = rectangle(0.2, 0.6)
    assert (section.inertia_y, section.inertia_z, section.shear_area_z) == pytest.approx((0.0036, 0.0004, 0.1))
    assert rotate_section(section, 1) == rectangle(0.6, 0.2)
    assert (circle(2).torsion_constant, circle(2).shear_area_y) == pytest.approx((math.pi / 2, 0.9 * math.pi))


@pytest.mark.parametrize("degrees", [0, 17, 45, 90, 160])
def test_rectangles_and_circles_are_recognised(degrees):
    for width, depth, period in ((0.3, 0.6, 180), (0.4, 0.4, 90), (0.4, 0.401, 180), (0.00635, 0.1, 180)):
        section, _, angle = section_of(noisy(box(1, 2, 1 + width, 2 + depth), degrees))
        assert section is section_of(box(0, 0, width, depth))[0]
        assert (section.width, section.depth) == pytest.approx((width, depth), abs=6e-5)
        assert math.remainder(math.degrees(angle) - degrees, period) == pytest.approx(0, abs=0.01)
    assert section_of(noisy(Point(3, 1).buffer(0.25, 4), degrees))[0] == circle(0.5)


@pytest.mark.parametrize("name", OUTLINES)
def test_a_turned_and_noisy_outline_is_the_same_section(name):
    for degrees in (33, 200):
        outline = noisy(OUTLINES[name], degrees)
        section, centroid, angle = section_of(outline)
        assert section is section_of(OUTLINES[name])[0]
        placed = affinity.translate(affinity.rotate(section.outline, angle, (0, 0), use_radians=True), *centroid)
        assert shapely.hausdorff_distance(placed, outline) < 1e-4


@pytest.mark.parametrize("name", OUTLINES)
def test_against_sectionproperties(name):
    pytest.importorskip("sectionproperties", reason="needs the oracle sectionproperties")
    from sectionproperties.analysis import Section
    from sectionproperties.pre import Geometry

    section = section_of(OUTLINES[name])[0]
    oracle = Section(Geometry(section.outline).create_mesh(section.area / 150))
    oracle.calculate_geometric_properties()
    oracle.calculate_warping_properties()
    assert (section.inertia_y, section.inertia_z) == pytest.approx(oracle.get_ic()[:2])
    assert abs(oracle.get_ic()[2]) < 1e-4 * section.inertia_y  # principal to within 1e-4 radians
    found = (section.torsion_constant, section.shear_area_y, section.shear_area_z)
    assert found == pytest.approx((oracle.get_j(), *oracle.get_as()), rel=0.03)


@pytest.mark.parametrize(("depth", "below"), [(0.6, 0.0), (0.5, 0.1), (0.45, 0.15)])
def test_a_flange_counts_once_however_far_the_web_reaches_into_it(depth, below):
    web = rectangle(0.3, depth)
    flange, stem = 1.2 * 0.15, 0.3 * 0.45
    inertia = flange * 0.15**2 / 12 + stem * 0.45**2 / 12 + flange * stem / (flange + stem) * 0.3**2
    section = with_flange(web, 1.2, 0.15, below)
    assert section.inertia_y == pytest.approx(inertia)
    assert (section.area, section.inertia_z, section.outline) == (web.area, web.inertia_z, web.outline)


def test_an_outline_without_area_is_refused():
    with pytest.raises(ValueError, match="area"):
        section_of(Polygon([(0, 0), (1, 1), (2, 2)]))


def test_a_model_does_not_get_the_sections_of_one_analysed_before():
    """Within one model, webs that differ by 0.05 mm would be taken for noise."""
    for web in (0.008, 0.00805):
        model = Model()
        model.column(sides=model.file.createIfcIShapeProfileDef("AREA", "I", None, 0.2, 0.4, web, 0.02))
        (bar,) = model.run().building.bars
        assert bar.section.area == pytest.approx(2 * 0.2 * 0.02 + 0.36 * web)
