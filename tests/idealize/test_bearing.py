"""What bears and what only weighs, each case against the same building plainly written."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest
import shapely

from builders import disturb
from builders.site_kit import Site, bars_of, box, fate, upright, warned, weight
from ifc2tall.model.source.physical import PhysicalModel

XS, YS, LEVELS = (0, 6, 12), (0, 5), (0, 3, 6)
GRID = [(x, y) for x in XS for y in YS]
STOREYS = list(pairwise(LEVELS))


def model_of(site):
    return PhysicalModel("site.ifc", (0.0, 0.0), tuple(site.elements))


def periods(site):
    """Return the three longest periods of a site."""
    found = disturb.outcome(model_of(site)).periods
    assert len(found) == 3
    return found


def fates(site, guids):
    """Return the distinct fates of some of a site's elements. A load that the ground takes counts as a load."""
    entries = [entry for entry in site.idealized()[0].elements if entry.guid in guids]
    return {"load" if "ground" in (entry.reason or "") else entry.fate for entry in entries}


def guesses(site, **options):
    """Return the guesses about walls, by code."""
    return {guess.code: guess for guess in site.idealized(**options)[1].guesses if guess.code.startswith("walls-")}


def changed(site, guids, **changes):
    """Return the site with some of its elements changed."""
    return Site([replace(element, **changes) if element.guid in guids else element for element in site.elements])


def of_family(site, family):
    return [element.guid for element in site.elements if element.family == family]


def square(x, y, size):
    return shapely.box(x - size / 2, y - size / 2, x + size / 2, y + size / 2)


def ring(site, bounds, bottom, top, thickness=0.24, material="Brick", **labels):
    """Add four walls round a rectangle, and return their GUIDs."""
    corners = shapely.box(*bounds).exterior.coords
    return [site.wall(a, b, bottom, top, thickness, material=material, **labels) for a, b in pairwise(corners)]


def house(**labels):
    """Return a house of masonry with a short concrete stair wall, and the GUIDs of the masonry."""
    site = Site()
    walls = []
    for bottom, top in STOREYS:
        walls += ring(site, (0, 0, 9, 8), bottom, top - 0.2, **labels)
        site.wall((3, 4), (6, 4), bottom, top - 0.2)
        site.slab((-0.12, -0.12, 9.12, 8.12), top, 0.2)
    return site, walls


# Infill.


@pytest.mark.parametrize(("clearance", "top"), [(1.5, 7.2), (0.6, 6.0), (0.6, 3.0)])
def test_a_pergola_round_a_house_is_no_frame(clearance, top):
    site, walls = house()
    corners = shapely.box(-clearance, -clearance, 9 + clearance, 8 + clearance).exterior.coords
    for start, end in pairwise(corners):
        site.column(*start, 0, top)
        site.beam(start, end, top)
        site.beam(start, (min(max(start[0], -0.1), 9.1), min(max(start[1], -0.1), 8.1)), top, 0.1, 0.2)
    assert fates(site, walls) == {"structure"}
    assert not guesses(site)


def test_a_few_columns_in_a_house_are_no_frame():
    site, walls = house()
    for x, y in ((2, 2), (2, 6), (4, 2)):
        site.column(x, y, 0, 2.8, 0.3)
    assert fates(site, walls) == {"structure"}


def test_a_wing_on_masonry_bears_beside_a_frame_with_infill():
    site = Site().frame(xs=(0, 6, 12, 18, 24), ys=(0, 6, 12), levels=(0, 3))
    infill = [site.wall((x + 0.2, y), (x + 5.8, y), 0, 2.5, material="Brick") for x in (0, 6, 12, 18) for y in (0, 12)]
    site.slab((24, 0, 30, 6), 3)
    wing = [site.wall(a, b, 0, 2.85, material="Brick") for a, b in pairwise([(24.2, 0), (30, 0), (30, 6), (24.2, 6)])]
    assert fates(site, infill) == {"load"}
    assert fates(site, wing) == {"structure"}


@pytest.mark.parametrize("flag", [None, False, True])
def test_masonry_in_the_bays_of_a_frame_is_infill_and_no_guess(flag):
    site = Site().frame()
    walls = [site.wall((0.2, 0), (5.8, 0), z, z + 2.5, material="Brick", load_bearing=flag) for z in (0, 3)]
    site.beam((2, 0), (4, 0), 2.3, 0.2, 0.2)  # a lintel is no floor
    assert fates(site, walls) == {"load"}
    assert not guesses(site)


def test_masonry_under_a_bearing_wall_bears_where_no_frame_would_take_it():
    site = Site()
    spine = []
    for bottom, top in STOREYS:
        ring(site, (0, 0, 7, 7), bottom, top - 0.2, material="Brick" if bottom else "Concrete")
        spine.append(site.wall((0, 3), (7, 3), bottom, top - 0.2, material="Brick"))
        site.slab((0, 0, 7, 7), top, 0.2)
    assert fates(site, spine) == {"structure"}


def test_studs_in_a_timber_wall_are_no_frame():
    site = Site()
    walls = ring(site, (0, 0, 6, 6), 0, 2.8, material="Timber")
    for x, y in shapely.box(0, 0, 6, 6).exterior.segmentize(1.5).coords[1:]:
        site.column(x, y, 0, 2.8, 0.12, material="Timber")
    site.slab((0, 0, 6, 6), 3, 0.2, material="Timber")
    assert fates(site, walls) == {"structure"}


@pytest.mark.parametrize("roof", ["Aluminium", "Mineral wool", "MAT-7", None])
@pytest.mark.parametrize("thickness", [0.12, 0.24])
def test_walls_under_a_light_roof_bear(roof, thickness):
    site = Site().frame(levels=(0, 3))
    walls = ring(site, (0, 0, 12, 5), 3, 5.8, thickness)
    site.slab((0, 0, 12, 5), 6, 0.2, material=roof)
    assert fates(site, walls) == {"structure"}


def test_a_facing_leaf_only_weighs_with_the_pieces_that_pass_openings():
    site, walls = house()
    leaf = [site.wall((0, -0.3), (9, -0.3), 0, 6, 0.1, material="Brick", load_bearing=True)]
    leaf.append(site.wall((9, -0.3), (10.5, -0.3), 0, 6, 0.1, material="Brick", load_bearing=True))
    assert fates(site, leaf) == {"load"}
    assert fates(site, walls) == {"structure"}


# Flags.


def with_shear_wall(flags, material="Concrete"):
    """Return a frame with a stack of walls that have these flags, and their GUIDs. A wall elsewhere is affirmed."""
    levels = range(0, 3 * len(flags) + 1, 3)
    site = Site().frame(levels=levels)
    site.wall((12, 1), (12, 2), 0, 2.5, load_bearing=True)
    stack = zip(levels, flags, strict=False)
    return site, [site.wall((2, 2.5), (5, 2.5), z, z + 2.85, material=material, load_bearing=flag) for z, flag in stack]


@pytest.mark.parametrize("material", ["Concrete", None])
@pytest.mark.parametrize("slip", range(3))
def test_one_wrong_flag_does_not_drop_a_stack(slip, material):
    site, _ = with_shear_wall([storey != slip for storey in range(3)], material)
    assert periods(site) == pytest.approx(periods(with_shear_wall([True] * 3)[0]))


def test_concrete_that_is_denied_but_built_against_its_floors_is_a_guess():
    site, walls = with_shear_wall([False] * 3)
    assert fates(site, walls) == {"load"}
    guess = guesses(site)["walls-may-bear"]
    assert guess.alternative == {"model": {"include": tuple(walls)}}
    assert not guesses(site, include=walls)
    assert not guesses(site, load_only=walls)


def test_unflagged_walls_of_unknown_material_in_a_frame_are_a_guess():
    site, walls = with_shear_wall([None] * 2, None)
    assert fates(site, walls) == {"structure"}
    assert guesses(site)["walls-may-not-bear"].alternative == {"model": {"load_only": tuple(walls)}}


def test_denied_walls_bear_if_the_floor_stands_on_them():
    site, walls = house(load_bearing=False)
    site.wall((1, 1), (2, 1), 0, 2.8, material="Brick", load_bearing=True)
    assert fates(site, walls) == {"structure"}
    assert not guesses(site)


@pytest.mark.parametrize("beams", [True, False])
def test_a_denied_column_that_carries_a_floor_bears(beams):
    clean = Site().frame(beams=beams)
    odd = clean.column(3, 2.5, 0, 2.85, 0.3)
    site = changed(clean, [element.guid for element in clean.elements], load_bearing=True)
    site = changed(site, [odd, "column-0", *of_family(site, "beam")[:1]], load_bearing=False)
    assert periods(site) == pytest.approx(periods(clean))


def test_a_denied_post_that_carries_nothing_only_weighs():
    site = Site().frame()
    site = changed(site, of_family(site, "column"), load_bearing=True)
    post = site.column(3, 2.5, 3, 5.4, 0.2, load_bearing=False)
    assert fates(site, [post]) == {"load"}


# Casings.


def encased(material, family, is_hollow, heights, column_material="Concrete", **labels):
    """Return a frame with a lining of 25 mm round each column, and the GUIDs of the columns and of the casings."""
    site = Site().frame()
    columns = of_family(site, "column")
    if column_material is None:
        site = changed(site, columns, layers=())
    casings = []
    for x, y in GRID:
        outline = square(x, y, 0.45) - square(x, y, 0.4) if is_hollow else square(x, y, 0.45)
        casings += [site.add(family, upright(outline, bottom, top), material, **labels) for bottom, top in heights]
    return site, columns, casings


def random_casings(seed):
    rng = random.Random(seed)
    return encased(
        material=rng.choice(["Gypsum board", "Default", None, "Timber", "Brick"]),
        family=rng.choice(["column", "member", "beam", "proxy", "wall", "slab"]),
        is_hollow=rng.random() < 0.5,
        heights=rng.choice([[(0, 6)], [(0, 5.5)], STOREYS, [(0, 2.5), (3, 5.5)]]),
        column_material=rng.choice(["Concrete", "Concrete", None]),
        load_bearing=rng.choice([None, False]),
    )


@pytest.mark.parametrize("seed", range(24))
def test_columns_bear_and_their_casings_do_not(seed):
    site, columns, casings = random_casings(seed)
    building, _ = site.idealized()
    assert {fate(building, guid) for guid in columns} == {"structure"}
    assert not any(entry.fate == "structure" for entry in building.elements if entry.guid in casings)
    lining = 6 * 6 * (0.45**2 - 0.4**2) * 25e3
    assert -1 < weight(building) - weight(Site().frame().idealized()[0]) < lining + 1


def test_a_solid_casing_weighs_without_the_column_in_it():
    site, _, _ = encased("Gypsum board", "column", False, [(3, 5.5)])
    lining = 6 * 2.5 * (0.45**2 - 0.4**2) * 9e3
    assert weight(site.idealized()[0]) - weight(Site().frame().idealized()[0]) == pytest.approx(lining)


def test_a_concrete_wall_stays_in_place_of_the_unnamed_solid_round_it():
    site = Site().frame()
    envelope = site.wall((1, 2.5), (5, 2.5), 0, 6, 0.3, material=None)
    cores = [site.wall((1, 2.5), (5, 2.5), bottom, top) for bottom, top in STOREYS]
    assert fates(site, cores) == {"structure"}
    assert fates(site, [envelope]) == {"ignored"}


def test_a_ramp_that_is_there_twice_weighs_once():
    site = Site().frame()
    ramps = [site.add("slab", box((0, 8, 3), (12, 8, 5.8), 5, 0.2)) for _ in range(2)]
    assert fates(site, ramps) == {"load", "ignored"}


# What is no member.


@pytest.mark.parametrize(
    ("width", "depth", "material"),
    [
        (0.25, 0.001, "Concrete"),
        (0.25, 0.001, None),
        (0.2, 0.01, "Steel"),
        (0.018, 0.4, "Timber"),
        (0.2, 0.04, "Concrete"),
    ],
)
def test_foils_strips_and_boards_are_no_beams(width, depth, material):
    site = Site().frame(beams=False)
    strip = site.beam((0, 0), (6, 0), 2.85, width, depth, material=material, load_bearing=True)
    building, notes = site.idealized()
    assert fate(building, strip) == "load"
    assert not notes.warnings
    assert periods(site) == pytest.approx(periods(Site().frame(beams=False)), rel=0.01)


def test_a_bearing_pad_is_no_member():
    site = Site().frame()
    assert fates(site, [site.beam((-0.1, 0), (0.1, 0), 3.0, 0.15, 0.01, material="Steel")]) == {"load"}


@pytest.mark.parametrize(
    ("family", "material"), [("proxy", None), ("proxy", "Concrete"), ("member", None), ("column", None)]
)
@pytest.mark.parametrize("beams", [True, False])
def test_fins_on_a_facade_are_no_columns(family, material, beams):
    site = Site().frame(beams=beams)
    edge = -0.15 if beams else 0.0
    outlines = [shapely.box(x, edge - 0.4, x + 0.25, edge) for x in (2, 3.5, 8)]
    fins = [site.add(family, upright(outline, 0, 6), material) for outline in outlines]
    building, notes = site.idealized()
    assert not any(bars_of(building, fin) for fin in fins)
    assert not notes.warnings
    assert not notes.guesses


def test_columns_outside_the_edge_of_a_slab_that_needs_them_are_no_fins():
    site = Site()
    columns = [site.column(x, y, 0, 3, material=None) for x in XS for y in (-0.2, 5.2)]
    site.slab((0, 0, 12, 5), 3)
    assert fates(site, columns) == {"structure"}


# Classes.


@pytest.mark.parametrize("material", ["Concrete", None])
@pytest.mark.parametrize(
    ("family", "given_as"),
    [
        ("column", "beam"),
        ("column", "member"),
        ("column", "proxy"),
        ("column", "slab"),
        ("beam", "column"),
        ("beam", "proxy"),
        ("wall", "slab"),
        ("wall", "proxy"),
        ("wall", "beam"),
        ("wall", "plate"),
        ("slab", "wall"),
        ("slab", "proxy"),
    ],
)
def test_a_wrong_class_gives_the_same_structure(family, given_as, material):
    clean = Site().frame()
    for bottom, top in STOREYS:
        clean.wall((1, 2.5), (5, 2.5), bottom, top - 0.15)
    guids = of_family(clean, family)[::2] if family in ("column", "beam") else of_family(clean, family)
    changes = {} if material else {"layers": (), "load_bearing": given_as == "plate" or None}
    assert periods(changed(clean, guids, family=given_as, **changes)) == pytest.approx(periods(clean), rel=1e-3)


def test_a_cupboard_and_a_duct_are_left_out():
    site = Site().frame()
    site.add("proxy", upright(shapely.box(1, 1, 4, 1.5), 0, 2.2), None)
    site.add("proxy", box((0.15, 2, 2.5), (5.85, 2, 2.5), 0.4, 0.3), None)
    assert periods(site) == pytest.approx(periods(Site().frame()))
    assert not site.idealized()[1].warnings


# Plates.


def test_a_steel_plate_wall_bears():
    site = Site().frame()
    outline = shapely.box(0.2, -0.004, 5.8, 0.004)
    plates = [site.add("plate", upright(outline, bottom, top - 0.5), "Steel") for bottom, top in STOREYS]
    building, _ = site.idealized()
    assert {guid for panel in building.panels for guid in panel.guids} == set(plates)
    assert [panel.thickness for panel in building.panels] == pytest.approx([0.008] * 2)


@pytest.mark.parametrize("depth", [0.4, 1.5])
def test_a_girder_of_plates_is_one_member_and_its_stiffeners_only_weigh(depth):
    site = Site().frame()
    top = 2.85
    sizes = [(top - 0.01, 0.3, 0.02), (top - depth + 0.01, 0.3, 0.02), (top - depth / 2, 0.01, depth - 0.04)]
    plates = [site.add("plate", box((3, 0.15, z), (3, 4.85, z), w, d), "Steel") for z, w, d in sizes]
    stiffener = site.add("plate", upright(shapely.box(3.005, 2, 3.15, 2.01), top - depth + 0.02, top - 0.02), "Steel")
    building, _ = site.idealized()
    (bar,) = bars_of(building, plates[0])
    assert bar.section.inertia_y == pytest.approx((0.3 * depth**3 - 0.29 * (depth - 0.04) ** 3) / 12, rel=1e-3)
    assert fate(building, stiffener) == "load"


@pytest.mark.parametrize("material", ["Glass", None])
def test_glazing_only_weighs(material):
    site = Site().frame()
    pane = site.add("plate", upright(shapely.box(0.2, -0.012, 5.8, 0.012), 3, 5.5), material)
    building, notes = site.idealized()
    assert fate(building, pane) == "load"
    assert "unread-shape" not in warned(notes)


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", range(6))
def test_the_verdicts_do_not_depend_on_axes_order_or_a_millimetre(seed):
    site, _, _ = random_casings(seed)
    site.column(6, 5, 0, 3)  # a copy
    for bottom, top in STOREYS:
        site.wall((0.2, 0), (5.8, 0), bottom, top - 0.5, material="Brick")
        site.wall((3, 0.15), (3, 4.85), bottom, top - 0.15, 0.1, material=None)
    before = disturb.outcome(model_of(site))
    for change in disturb.DISTURBANCES.values():
        assert disturb.differences(before, disturb.outcome(change(model_of(site), seed))) == []
