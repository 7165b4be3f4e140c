"""The ground: foundations, supports and site works, each against the same building modelled plainly."""

import random

import numpy as np
import pytest
import shapely

from builders.site_kit import Site, box, fate, rounded, upright, warned, weight

XS, YS = (0, 6, 12), (0, 5)
GRID = [(x, y) for x in XS for y in YS]
DATUMS = [0.0, 100.0]


def supports(building):
    """Return the places of the supports, sorted."""
    return sorted(rounded(building.joints[support.joint].at) for support in building.supports)


def support_levels(building, datum=0.0):
    """Return the distinct elevations of the supports over a datum, lowest first."""
    return sorted({round(z - datum, 3) for _, _, z in supports(building)})


def floor_levels(building, datum=0.0):
    """Return the elevations of the floors over a datum."""
    return [round(floor.elevation - datum, 3) for floor in building.floors]


def at(datum, site, **options):
    """Return the building and notes of a site that is raised by this much."""
    return site.moved(0, np.array([0, 0, datum])).idealized(**options)


def block(site, family, x, y, size, bottom, top, **labels):
    """Add a square block of any class."""
    outline = shapely.box(x - size / 2, y - size / 2, x + size / 2, y + size / 2)
    return site.add(family, upright(outline, bottom, top), **labels)


def room(site, bounds, bottom, top, *, slab=True, windows=False, **labels):
    """Add four walls, with a slab on them unless `slab` is false."""
    x0, y0, x1, y1 = bounds
    corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    openings = [(1.5, 3.5, bottom + 0.9, bottom + 2.2)] if windows else []
    walls = [site.wall(corners[n - 1], corners[n], bottom, top, openings=openings, **labels) for n in range(4)]
    if slab:
        site.slab((x0 - 0.1, y0 - 0.1, x1 + 0.1, y1 + 0.1), top, 0.2)
    return walls


def house_with_basement():
    """Return a house of two storeys over a basement."""
    site = Site()
    room(site, (0, 0, 9, 7), -3, 0)
    room(site, (0, 0, 9, 7), 0, 3, windows=True)
    room(site, (0, 0, 9, 7), 3, 6, windows=True)
    return site


def is_same(building, twin):
    """Return whether two buildings have the same supports, floors and weight."""
    is_alike = supports(building) == supports(twin) and floor_levels(building) == floor_levels(twin)
    return is_alike and weight(building) == pytest.approx(weight(twin))


@pytest.mark.parametrize("datum", DATUMS)
@pytest.mark.parametrize("family", ["foundation", "slab", "column", "beam", "proxy"])
def test_pads_of_any_class_and_at_any_depth_support_their_columns(family, datum):
    site = Site().frame(levels=(0, 3))
    site.elements = [element for element in site.elements if element.family != "column"]
    feet = dict(zip(GRID, (-0.3, -3.1, -0.6, -0.2, -2.6, -1.4), strict=True))
    pads = []
    for (x, y), foot in feet.items():
        site.column(x, y, foot, 3)
        pads.append(block(site, family, x, y, 1.6, foot - 0.6, foot))
    building, notes = at(datum, site)
    assert supports(building) == sorted(rounded((x, y, foot + datum)) for (x, y), foot in feet.items())
    assert floor_levels(building, datum) == [3]
    assert not notes.warnings
    assert {(pad.kind, pad.guids) for pad in building.foundations} == {("pad", (guid,)) for guid in pads}
    for pad in building.foundations:
        (index,) = pad.supports
        assert building.joints[building.supports[index].joint].at[2] == pytest.approx(pad.top)
        assert pad.outline.area == pytest.approx(1.6**2)


@pytest.mark.parametrize("datum", DATUMS)
@pytest.mark.parametrize("family", ["foundation", "column", "beam"])
def test_caps_on_piles_beside_a_deeper_retaining_wall(family, datum):
    site = Site().frame()
    for x, y in GRID:
        block(site, "slab", x, y, 1.9, -0.7, 0)
        for dx in (-0.6, 0.6):
            block(site, family, x + dx, y, 0.35, -8, -0.7)
    site.wall((-3, 6.5), (15, 6.5), -3, 1, 0.3)
    building, _ = at(datum, site)
    assert is_same(building, at(datum, Site().frame())[0])
    assert sorted(foundation.kind for foundation in building.foundations) == ["cap"] * 6 + ["pile"] * 12


@pytest.mark.parametrize("family", ["foundation", "slab", "beam", "wall"])
def test_strips_of_any_class_support_their_walls(family):
    site, twin = Site(), Site()
    for each in (site, twin):
        room(each, (0, 0, 9, 7), 0, 3)
    for bounds in [(-0.4, -0.4, 9.4, 0.4), (-0.4, 6.6, 9.4, 7.4), (-0.4, 0.4, 0.4, 6.6), (8.6, 0.4, 9.4, 6.6)]:
        site.add(family, upright(shapely.box(*bounds), -0.6, 0))
    building, _ = site.idealized()
    assert is_same(building, twin.idealized()[0])
    assert [foundation.kind for foundation in building.foundations] == ["strip"] * 4


def test_columns_stand_on_their_pedestals():
    site = Site().frame()
    for x, y in GRID:
        block(site, "column", x, y, 0.8, -1.2, 0)
        site.footing((x - 1, y - 1, x + 1, y + 1), -1.2)
    assert is_same(site.idealized()[0], Site().frame().idealized()[0])


@pytest.mark.parametrize("depth", [1.2, 1.6, 2.4])
def test_a_lift_pit_does_not_lift_the_slab_on_grade(depth):
    site = Site().frame()
    grade = site.slab((-0.2, -0.2, 12.2, 5.2), 0, 0.2)
    room(site, (7, 1, 9.2, 3.4), -depth, 0, slab=False)
    site.slab((6.8, 0.8, 9.4, 3.6), -depth, 0.3)
    for bottom in (0, 3):
        room(site, (7, 1, 9.2, 3.4), bottom, bottom + 3, slab=False)
    building, _ = site.idealized()
    assert (floor_levels(building), fate(building, grade)) == ([3, 6], "ignored")
    assert {(x, y, 0) for x, y in GRID} < set(supports(building))
    assert len(building.supports) == 10


@pytest.mark.parametrize("datum", DATUMS)
@pytest.mark.parametrize("rise", [0.8, 1.5, 3.0])
def test_columns_on_a_slope_are_all_supported(rise, datum):
    site = Site().frame(levels=(4, 7, 10))
    site.elements = [element for element in site.elements if element.family != "column"]
    for step, x in enumerate(XS):
        for y in YS:
            site.column(x, y, 4 - rise * (2 - step), 10)
    building, notes = at(datum, site)
    assert len(building.supports) == 6
    assert support_levels(building, datum) == pytest.approx([4 - 2 * rise, 4 - rise, 4])
    assert not notes.guesses


def test_a_floor_from_the_hillside_to_a_row_of_stilts_is_suspended():
    site = Site().frame(xs=(0, 6), levels=(3, 6))
    for y in YS:
        site.column(0, y, 0, 3)
        site.footing((5, y - 1, 7, y + 1), 2.8)
    deck = site.slab((0, 0, 6, 5), 3, 0.2)
    building, _ = site.idealized()
    assert (fate(building, deck), support_levels(building)) == ("structure", [0, 3])


@pytest.mark.parametrize("datum", DATUMS)
@pytest.mark.parametrize("in_one_piece", [True, False])
def test_a_house_stands_on_its_partial_basement_and_on_the_ground_beside_it(in_one_piece, datum):
    site = Site()
    room(site, (0, 0, 6, 7), -3, 0, slab=not in_one_piece)
    site.slab((-0.1 if in_one_piece else 6.1, -0.1, 15.1, 7.1), 0, 0.2)
    room(site, (0, 0, 15, 7), 0, 3, windows=True)
    inner = site.column(3, 3.5, 0, 3)
    site.column(8.5, 3.5, 0, 3)
    building, notes = at(datum, site)
    places = {(x, y, round(z - datum, 3)) for x, y, z in supports(building)}
    assert {(0, 0, -3), (6, 7, -3), (15, 0, 0), (15, 7, 0), (8.5, 3.5, 0)} <= places
    assert not any(x < 6 and z == 0 for x, _, z in places)
    assert inner in warned(notes)["on-slab"].elements
    assert not notes.guesses


def test_the_ground_in_the_corner_of_an_l_shaped_basement_holds_a_column():
    site = Site()
    corners = [(0, 0), (16, 0), (16, 6), (6, 6), (6, 16), (0, 16)]
    for index, corner in enumerate(corners):
        site.wall(corners[index - 1], corner, -3, 0)
    site.slab((0, 0, 16, 16), 0, 0.2)
    site.frame(xs=(0, 6, 9, 16), ys=(0, 6, 9, 16), levels=(0, 3))
    assert (9, 9, 0) in supports(site.idealized()[0])


@pytest.mark.parametrize("datum", DATUMS)
@pytest.mark.parametrize("overhang", [1.5, 3.5])
def test_an_upper_floor_that_cantilevers_has_no_support(overhang, datum):
    site = Site().frame(levels=(0, 4))
    for y in YS:
        site.beam((12.2, y), (12 + overhang, y), 4)
    site.slab((12, 0, 12 + overhang, 5), 4)
    site.frame(xs=(0, 6, 12 + overhang), levels=(4, 7))
    building, notes = at(datum, site)
    assert support_levels(building, datum) == [0]
    assert not notes.guesses


def test_columns_on_a_floor_far_beyond_the_storey_below_are_a_guess_that_the_base_level_settles():
    site = Site().frame(levels=(0, 4), slab=False).frame(xs=(0, 6, 12, 17), levels=(4, 7))
    site.slab((0, 0, 17, 5), 4)
    building, notes = site.idealized()
    (guess,) = notes.guesses
    assert (guess.code, len(guess.elements), support_levels(building)) == ("ground-level", 2, [0, 4])
    building, notes = site.idealized(**guess.alternative["model"])
    assert (support_levels(building), notes.guesses) == ([0], [])


@pytest.mark.parametrize("datum", DATUMS)
@pytest.mark.parametrize("span", [12, 40])
def test_what_hangs_under_a_roof_has_no_support(span, datum):
    site = Site().frame(xs=(0, span), levels=(0, 7))
    thirds = (span / 3, 2 * span / 3)
    chords = []
    for y in YS:
        chords.append(site.beam((thirds[0], y), (thirds[1], y), 4.6, 0.1, 0.1))
        for x, end in zip(thirds, (0, span), strict=True):
            site.column(x, y, 4.55, 6.8, 0.1)
            site.brace((x, y, 4.55), (end, y, 6.8), 0.1)
    site.wall((span / 2, 0), (span / 2, 5), 4.5, 7)
    building, _ = at(datum, site)
    assert (len(building.supports), support_levels(building, datum)) == (4, [0])
    assert {fate(building, chord) for chord in chords} == {"structure"}


def test_the_tips_of_overhanging_rafters_have_no_support():
    site = Site().frame(xs=(0, 8), levels=(0, 2.4))
    for y in YS:
        site.brace((-1.2, y, 1.5), (4, y, 5.4), 0.2)
        site.brace((9.2, y, 1.5), (4, y, 5.4), 0.2)
    assert support_levels(site.idealized()[0]) == [0]


@pytest.mark.parametrize("labels", [{"family": "foundation"}, {"family": "slab", "predefined_type": "BASESLAB"}])
def test_a_floor_that_the_file_calls_a_foundation_is_a_floor(labels):
    site = Site().frame(levels=(0, 3), slab=False, beams=False).frame(levels=(3, 6))
    twin = Site(list(site.elements))
    twin.slab((0, 0, 12, 5), 3, 0.3)
    site.add(body=upright(shapely.box(0, 0, 12, 5), 2.7, 3), **labels)
    assert is_same(site.idealized()[0], twin.idealized()[0])


def test_a_machine_base_on_the_roof_only_weighs():
    site = Site().frame()
    site.footing((2, 1, 4, 3), 6.5)
    building, _ = site.idealized()
    assert support_levels(building) == [0]
    assert weight(building) - weight(Site().frame().idealized()[0]) == pytest.approx(4 * 0.5 * 25e3)


@pytest.mark.parametrize("family", ["beam", "wall"])
@pytest.mark.parametrize("foot", [-0.3, -1.2])
def test_a_ring_of_plinth_panels_is_neither_a_floor_nor_a_tie(family, foot):
    site = Site().frame(levels=(foot, 6))
    corners = [(0, 0), (12, 0), (12, 5), (0, 5)]
    for index, corner in enumerate(corners):
        site.add(family, box((*corners[index - 1], 0.35), (*corner, 0.35), 0.16, 0.9))
    assert is_same(site.idealized()[0], Site().frame(levels=(foot, 6)).idealized()[0])


@pytest.mark.parametrize(("has_slab", "levels"), [(False, [3]), (True, [0, 3])])
def test_beams_clear_of_the_footings_tie_the_columns_and_are_a_floor_only_with_a_slab(has_slab, levels):
    site = Site().frame(levels=(-1.4, 0), slab=has_slab).frame(levels=(0, 3))
    ties = [element.guid for element in site.elements[:13] if element.family == "beam"]
    building, _ = site.idealized()
    assert (floor_levels(building), support_levels(building)) == (levels, [-1.4])
    assert {fate(building, tie) for tie in ties} == {"structure"}


@pytest.mark.parametrize(("foot", "levels"), [(-1.0, [0, 3]), (-0.5, [3])])
def test_a_base_slab_is_a_floor_if_its_beams_hold_it_clear_of_the_footings(foot, levels):
    site = Site().frame(levels=(foot, 0), slab=False).frame(levels=(0, 3))
    site.slab((0, 0, 12, 5), 0, predefined_type="BASESLAB")
    assert floor_levels(site.idealized()[0]) == levels


def test_a_wall_on_a_floor_over_a_crawl_space_has_no_support():
    site = Site().frame(levels=(-1.4, 0, 3))
    site.wall((6, 1), (6, 4), 0, 3)
    assert support_levels(site.idealized()[0]) == [-1.4]


def test_a_flat_slab_half_a_storey_over_the_ground_floor_is_a_floor():
    site = Site().frame()
    site.slab((-0.2, -0.2, 12.2, 5.2), 0)
    site.slab((6, 0, 12, 5), 1.6, 0.2)
    assert floor_levels(site.idealized()[0]) == [1.6, 3, 6]


@pytest.mark.parametrize("datum", [*DATUMS, 3.0, -50.0])
@pytest.mark.parametrize(("bottom", "top"), [(-0.15, 2.0), (-0.6, 0.9), (0.0, 2.9)])
def test_garden_walls_and_a_path_beside_a_basement_are_site_works(bottom, top, datum):
    site = house_with_basement()
    works = [site.wall((9.1, 0), (21, 0), bottom, top), site.wall((21, 0), (21, 9), bottom, top)]
    works.append(site.slab((9.1, -1.3, 22, -0.1), 0, 0.1))
    building, notes = at(datum, site)
    assert is_same(building, at(datum, house_with_basement())[0])
    assert {fate(building, guid) for guid in works} == {"ignored"}
    assert not notes.guesses
    assert not building.foundations


@pytest.mark.parametrize("material", ["Concrete", "Timber", "Aluminium"])
@pytest.mark.parametrize("has_roof", [False, True])
def test_a_canopy_that_stands_clear_adds_nothing(has_roof, material):
    site = Site().frame()
    for y in (1, 4):
        for x in (13.5, 17):
            site.column(x, y, 0, 2.8, 0.2, material=material)
        site.beam((13.5, y), (17, y), 3, 0.2, 0.2, material=material)
    if has_roof:
        site.slab((13.3, 0.5, 17.2, 4.5), 3.1, 0.1, material=material)
    assert is_same(site.idealized()[0], Site().frame().idealized()[0])


def test_the_job_can_keep_a_canopy():
    site = Site().frame()
    canopy = Site(list(site.elements)).storey((15, 18), (1, 4), 0, 3)
    assert len(canopy.idealized()[0].supports) == 6
    assert len(canopy.idealized(include=[canopy.elements[-1].guid])[0].supports) == 10


def test_a_second_building_and_a_wing_wall_are_no_site_works():
    site = Site().frame(levels=(0, 3, 6, 9, 12, 15, 18)).frame(xs=(20, 25))
    wing = site.wall((12.2, 0), (15, 0), 0, 3)
    building, _ = site.idealized()
    assert (len(building.floors), fate(building, wing)) == (8, "structure")


@pytest.mark.parametrize("thickness", [0.05, 0.2, 0.6])
def test_a_light_roof_on_bearing_walls_makes_the_top_storey(thickness):
    site = Site()
    room(site, (0, 0, 9, 7), 0, 3)
    walls = room(site, (0, 0, 9, 7), 3, 5.8, slab=False)
    site.slab((0, 0, 9, 7), 5.8 + thickness, thickness, material="Aluminium")
    building, _ = site.idealized()
    assert floor_levels(building) == pytest.approx([3, 5.9], abs=0.11)
    assert {fate(building, wall) for wall in walls} == {"structure"}


def test_separate_roofs_a_millimetre_apart_have_one_level():
    site = Site().frame(xs=(0, 6, 12, 18, 24), levels=(0, 3))
    site.frame(xs=(0, 6), levels=(3, 5.9993)).frame(xs=(18, 24), levels=(3, 6.0009))
    assert len({floor.elevation for floor in site.idealized()[0].floors}) == 2


@pytest.mark.parametrize("seed", range(12))
def test_every_column_on_a_pad_is_supported_wherever_the_model_lies(seed):
    rng = random.Random(seed)
    site = Site().frame(levels=(0, 3, 6))
    site.elements = [element for element in site.elements if element.family != "column"]
    feet = {place: -rng.choice([0.0, 0.5, 1.0, 1.5, 2.0, 3.0]) for place in GRID}
    family = rng.choice(["foundation", "slab", "column"])
    for (x, y), foot in feet.items():
        site.column(x, y, foot, 6)
        block(site, family, x, y, rng.choice([1.0, 1.5, 2.0]), foot - rng.choice([0.3, 0.5, 1.0]), foot)
    rng.shuffle(site.elements)
    datum = rng.choice([0.0, 1.5, -7.0, 250.0])
    building, _ = site.moved(rng.uniform(0, 360), np.array([5.0, -8.0, datum])).idealized()
    assert sorted(z - datum for _, _, z in supports(building)) == pytest.approx(sorted(feet.values()), abs=1e-5)
    assert floor_levels(building, datum) == [3, 6]


def test_purlins_at_several_heights_make_one_floor():
    site = Site()
    room(site, (0, 0, 9, 7), 0, 3)
    room(site, (0, 0, 9, 7), 3, 6.6, slab=False)
    for y, top in ((1.5, 5.9), (5.5, 5.9), (3.5, 6.6)):
        site.beam((0, y), (9, y), top, 0.2, 0.3, material="Timber")
    assert len(site.idealized()[0].floors) == 2


def test_long_columns_under_the_datum_may_be_piles_or_a_basement():
    site = Site().frame()
    site.slab((-0.2, -0.2, 12.2, 5.2), 0, 0.3)
    shafts = [site.column(x, y, -7, -0.3, 0.5) for x, y in GRID]
    building, notes = site.idealized()
    (guess,) = notes.guesses
    assert (guess.code, set(guess.elements), support_levels(building)) == ("piles-or-columns", set(shafts), [0])
    assert support_levels(site.idealized(**guess.alternative["model"])[0]) == [-7]
