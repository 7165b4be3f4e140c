"""Houses with a few columns, cavity walls and odd casings, each against the same building plainly written."""

from itertools import pairwise, product

import pytest
import shapely
from pytest import approx

from builders import clutter
from builders.site_kit import Site, upright
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.source.physical import PhysicalModel
from ifc2tall.pipeline import analyse_physical

STOREYS = list(pairwise((0, 2.9, 5.8)))
GRID = list(product((0, 6), (0, 5.5)))


def analysed(site, **options):
    job = {"cases": {"G": {"self_weight": True}}, "analysis": {"p_delta": False}, "model": options}
    model = PhysicalModel("site.ifc", (0.0, 0.0), tuple(site.elements))
    return analyse_physical(model, Job.model_validate(job), Notes())


def period(analysis):
    return analysis.modes[0].period


def doubts(analysis):
    return {warning.code: warning for warning in analysis.warnings if warning.doubt}


def modelled(analysis):
    return {guid for part in (*analysis.building.bars, *analysis.building.panels) for guid in part.guids}


def square(x, y, size):
    return shapely.box(x - size / 2, y - size / 2, x + size / 2, y + size / 2)


def ring(site, bounds, bottom, top, thickness):
    corners = shapely.box(*bounds).exterior.coords
    return [site.wall(a, b, bottom, top, thickness, material="Brick") for a, b in pairwise(corners)]


def house(columns=(), size=0.25, material="Concrete", balcony=0.0, thickness=0.25):
    """Return a brick house of 8 m by 7 m with some columns, and the GUIDs of its walls."""
    site, walls = Site(), []
    edge = thickness / 2
    for bottom, top in STOREYS:
        walls += ring(site, (0, 0, 8, 7), bottom, top - 0.2, thickness)
        site.slab((-edge, -edge - balcony, 8 + edge, 7 + edge + balcony), top, 0.2)
        for x, y in columns:
            site.column(x, y, bottom, top - 0.2, size, material=material)
    return site, set(walls)


@pytest.mark.parametrize(
    "style",
    [
        {"columns": list(product((2, 6), (2, 5))), "size": 0.3},
        {"columns": list(product((0.2, 4, 7.8), (-1.7, 8.7))), "balcony": 1.8},
        {"columns": list(product((0, 4, 8), (0, 7))), "size": 0.5, "material": "Brick"},
    ],
    ids=["inner columns", "balcony posts", "pilasters"],
)
def test_a_house_with_some_columns_stands_on_its_walls(style):
    site, walls = house(**style)
    analysis = analysed(site)
    assert walls <= modelled(analysis)
    assert period(analysis) == approx(period(analysed(house()[0])), rel=0.25)
    assert not doubts(analysis)


def test_masonry_on_the_cantilevers_of_a_flat_slab_is_infill():
    site, walls = house(list(product((0.8, 7.2), (0.8, 6.2))), size=0.35)
    analysis = analysed(site)
    assert walls.isdisjoint(modelled(analysis))
    assert not doubts(analysis)


def test_masonry_flush_with_slight_columns_may_be_confined():
    site, _ = house(list(product((0, 8), (0, 7))))
    doubt = doubts(analysed(site))["walls-may-bear"]
    bearing = analysed(site, include=list(doubt.elements))
    assert f"is {period(bearing):.3g} s instead" in doubt.message
    assert not doubts(bearing)
    assert not doubts(analysed(site, load_only=list(doubt.elements)))


@pytest.mark.parametrize("thickness", [0.15, 0.2])
def test_the_leaf_that_passes_the_floors_is_the_facing_though_it_is_no_weaker(thickness):
    site, walls = house(thickness=0.15)
    for bottom, top in STOREYS:
        ring(site, (-0.25, -0.25, 8.25, 7.25), bottom, top, thickness)
    assert {guid for panel in analysed(site).building.panels for guid in panel.guids} == walls


def flat_slab(section, material):
    site = Site()
    for bottom, top in STOREYS:
        site.slab((-0.5, -0.5, 6.5, 6), top, 0.24)
        for x, y in GRID:
            site.add("column", upright(section(x, y), bottom, top - 0.24), material)
    return site


def round_column(x, y):
    return shapely.Point(x, y).buffer(0.2, 6)


@pytest.mark.parametrize(("thickness", "material"), [(0.025, None), (0.05, "Brick"), (0.08, None), (0.115, "Brick")])
def test_a_casing_of_four_boards_is_no_structure(thickness, material):
    site = flat_slab(round_column, "Concrete")
    twin = analysed(site)
    for (bottom, top), (x, y) in product(STOREYS, GRID):
        inner, outer = 0.23, 0.23 + thickness
        for side in (-1, 1):
            across = shapely.box(x - outer, y + side * inner, x + outer, y + side * outer)
            along = shapely.box(x + side * inner, y - inner, x + side * outer, y + inner)
            for board in (across, along):
                site.add("column", upright(board, bottom, top - 0.24), material)
    analysis = analysed(site)
    assert modelled(analysis) == modelled(twin)
    assert period(analysis) == approx(period(twin), rel=0.05)
    assert not doubts(analysis)


def test_a_concrete_shell_clear_of_a_steel_column_does_not_stiffen_it():
    site = flat_slab(lambda x, y: square(x, y, 0.3) - square(x, y, 0.27), "Steel")
    twin = analysed(site)
    for (bottom, top), (x, y) in product(STOREYS, GRID):
        site.add("column", upright(square(x, y, 0.6) - square(x, y, 0.54), bottom, top - 0.24), "Precast concrete")
    assert period(analysed(site)) == approx(period(twin), rel=0.05)


def test_an_unnamed_block_round_an_unnamed_column_is_a_doubt_that_its_remedy_settles():
    site = flat_slab(lambda x, y: square(x, y, 0.3), None)
    twin = analysed(site)
    blocks = [site.column(x, y, 0, 5.56, 0.7, material=None) for x, y in GRID]
    assert f"is {period(twin):.3g} s instead" in doubts(analysed(site))["columns-may-be-casings"].message
    assert not doubts(analysed(site, include=blocks))
    assert not doubts(analysed(site, exclude=blocks))


def test_garden_walls_that_start_at_the_building_are_not_missed_by_the_audit():
    kinds = ["add_pergola", "add_garden_walls", "add_plinths", "add_foundations", "change_classes"]
    assert not clutter.doubts(clutter.analysed(clutter.cluttered_building(13, kinds)))
