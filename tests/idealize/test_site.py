"""Structure that looks like a foundation or a site work, and feet that look as if the ground reached them."""

import numpy as np
import pytest

from builders.site_kit import Site, box, fate, warned
from idealize.test_ground import GRID, XS, YS, at, block, floor_levels, is_same, room, support_levels

STEEL = "Steel S355"


def guesses(notes):
    """Return the codes of the guesses."""
    return [guess.code for guess in notes.guesses]


def house_on_columns(foot, head, size):
    """Return a storey of walls on a slab, which columns hold up."""
    site = Site()
    for x, y in GRID:
        site.column(x, y, foot, head, size)
    site.slab((-0.2, -0.2, 12.2, 5.2), head, 0.25)
    room(site, (0, 0, 12, 5), head, head + 3, windows=True)
    return site


@pytest.mark.parametrize("depth", [0.3, 0.55, 1.2])
def test_anchor_bolts_under_a_column_are_no_columns(depth):
    site = Site().frame()
    for x, y in GRID[:4]:
        for dx in (-0.25, 0.25):
            site.column(x + dx, y, -depth, 0.1, 0.03, material=STEEL)
            site.brace((x + dx, y, -depth), (x + dx, y + 0.1, -depth - 0.05), 0.03, material=STEEL)
    assert is_same(site.idealized()[0], Site().frame().idealized()[0])


def test_slender_columns_that_stand_at_the_datum_are_no_piles():
    building, notes = house_on_columns(0, 9.2, 0.3).idealized()
    assert support_levels(building) == [0]
    assert "piles-or-columns" not in guesses(notes)


def test_long_columns_under_walls_are_piles_only_by_a_guess():
    site = house_on_columns(-6, 0, 0.4)
    (guess,) = site.idealized()[1].guesses
    assert guess.code == "piles-or-columns"
    assert support_levels(site.idealized(**guess.alternative["model"])[0]) == [-6]


def test_a_building_wholly_under_the_datum_keeps_its_long_columns():
    building, _ = at(-50, house_on_columns(0, 6, 0.4))
    assert support_levels(building, -50) == [0]


def raft_on_piles():
    """Return a frame on a raft, whose piles are columns, far apart."""
    site = Site().frame()
    site.slab((-1, -1, 13, 6), 0, 0.8)
    for x in (0, 4, 8, 12):
        for y in YS:
            site.column(x, y, -9, -0.8, 0.6)
    return site


def test_long_piles_under_a_raft_at_the_datum_are_no_guess():
    building, notes = raft_on_piles().idealized()
    assert (support_levels(building), guesses(notes)) == ([0], [])


def test_long_piles_under_a_raft_far_from_the_datum_are_a_guess():
    (guess,) = at(100, raft_on_piles())[1].guesses
    building, _ = at(100, raft_on_piles(), **guess.alternative["model"])
    assert support_levels(building, 100) == [0]


@pytest.mark.parametrize("datum", [0, 100])
def test_a_blind_core_is_no_basement_that_would_settle_the_ground(datum):
    site = Site()
    for bottom in (0, 4):
        room(site, (4, 3, 8, 7), bottom, bottom + 4, slab=False)
        site.slab((-1, -1, 13, 11), bottom + 4, 0.4)
    for x in (-0.8, 12.8):
        site.column(x, -0.8, 4, 8)
    (guess,) = at(datum, site)[1].guesses
    assert support_levels(at(datum, site, **guess.alternative["model"])[0], datum) == [0]


def test_a_floor_that_juts_out_of_a_half_sunk_basement_is_a_guess():
    site = Site()
    room(site, (0, 0, 12, 10), -3, 1.2)
    room(site, (0, 0, 14, 10), 1.2, 4.2, windows=True)
    site.slab((12.1, -0.1, 14.1, 10.1), 1.2, 0.2)
    assert "ground-level" in guesses(site.idealized()[1])


def test_a_missing_row_of_columns_is_a_doubt_where_the_others_have_pads():
    site = Site().storey(XS[:2], YS, 0, 3, slab=False).frame(levels=(3, 6))
    site.slab((0, 0, 12, 5), 3)
    for x, y in GRID[:4]:
        block(site, "foundation", x, y, 2, -0.5, 0)
    assert warned(site.idealized()[1])["guessed-supports"].doubt


@pytest.mark.parametrize(("foot", "floors"), [(0, [1.7, 4.7]), (-1.7, [3])])
def test_a_low_flat_slab_is_a_floor_over_the_datum_and_on_grade_at_it(foot, floors):
    site = Site().frame(levels=(foot, foot + 1.7, foot + 4.7), beams=False)
    assert floor_levels(site.idealized()[0]) == floors


def test_a_house_beside_a_heavier_building_is_no_site_work():
    site = Site().frame(xs=(0, 6, 12, 18), ys=(0, 6, 12), levels=np.arange(0, 13, 3))
    walls = room(site, (22, 0, 31, 9), 0, 3, windows=True)
    assert {fate(site.idealized()[0], wall) for wall in walls} == {"structure"}


def test_a_light_frame_of_several_levels_is_no_site_work():
    site = Site().frame(xs=(0, 6, 12, 18), ys=(0, 6, 12))
    site.frame(xs=(22, 25), ys=(0, 3), levels=(0, 4, 8), slab=False)
    assert len(site.idealized()[0].supports) == 12 + 4


def test_a_tall_narrow_footing_on_a_raft_is_no_pile():
    site = Site().frame()
    site.footing((-1, -1, 13, 6), -1.9)
    for x, y in GRID:
        block(site, "foundation", x, y, 0.4, -1.9, 0)
    assert sorted(foundation.kind for foundation in site.idealized()[0].foundations) == ["pad"] * 6 + ["raft"]


@pytest.mark.parametrize("datum", [0, 100])
@pytest.mark.parametrize("family", ["proxy", "member"])
def test_ground_floor_columns_of_another_class_are_no_piles(family, datum):
    site = Site().frame(levels=(3, 6))
    site.slab((-0.2, -0.2, 12.2, 5.2), 3, 0.25)
    for x, y in GRID:
        site.add(family, box((x, y, 0), (x, y, 2.75), 0.4, 0.4))
    assert support_levels(at(datum, site)[0], datum) == [0]


def test_paired_columns_under_a_transfer_slab_are_no_piles_without_a_guess():
    site = Site()
    for x in (0, 1.5, 8, 9.5):
        for y in YS:
            site.column(x, y, 0, 6)
    site.slab((-0.5, -0.5, 10, 5.5), 6.5, 0.5)
    room(site, (0, 0, 9.5, 5), 6.5, 9.5, windows=True)
    assert support_levels(site.idealized()[0]) == [0]
    assert "piles-or-columns" in guesses(at(100, site)[1])


@pytest.mark.parametrize(("foot", "is_guess"), [(0, True), (-1.8, False)])
def test_a_wall_that_ends_over_the_datum_between_columns_may_hang(foot, is_guess):
    site = Site().frame(levels=(foot, 4, 7))
    site.wall((0, -0.3), (12, -0.3), foot + 1.8, 7)
    assert ("ground-level" in guesses(site.idealized()[1])) == is_guess


@pytest.mark.parametrize("length", [7.5, 12])
def test_a_pergola_that_touches_the_building_only_through_a_garden_wall_is_a_site_work(length):
    site = Site().frame()
    site.wall((12.2, 0), (12 + length, 0), 0, 1.8)
    for x in (16, 19):
        for y in (0.17, 3):
            site.column(x, y, 0, 2.6, 0.14, material="Timber")
        site.beam((x, 0.1), (x, 3.1), 2.8, 0.1, 0.2, material="Timber")
    site.beam((16, 0.17), (19, 0.17), 2.8, 0.1, 0.2, material="Timber")
    assert is_same(site.idealized()[0], Site().frame().idealized()[0])
