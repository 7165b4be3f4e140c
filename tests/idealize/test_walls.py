"""Walls, cores and coupling beams. Sectorial values are the closed forms for a channel and a box."""

import math
import random

import numpy as np
import pytest

from builders.site_kit import Site, bars_of, ends, fate, members, rounded, warned, weight
from ifc2tall.analysis import analyse_building
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.write.counts import count_parts

LEVELS = (0, 3, 6, 9)


def floors(site, bounds=(-3, -3, 9, 6)):
    """Add a slab at each level above the base, and return the site."""
    for level in LEVELS[1:]:
        site.slab(bounds, level)
    return site


def channel(short=0.0):
    """Web 6 m and flanges 3 m on centre lines; the flanges butt against the web."""
    site = floors(Site())
    for bottom in LEVELS[:-1]:
        site.wall((-0.1, 0), (6.1, 0), bottom, bottom + 3 - short)
        for x in (0, 6):
            site.wall((x, 0.1), (x, 3), bottom, bottom + 3 - short)
    return site


def shaft(openings):
    """Return the channel closed by a fourth wall with these openings."""
    site = channel()
    site.wall((0.1, 3), (5.9, 3), 0, 9, openings=openings)
    return site


def corners(building, panel):
    """Return the points of a panel's top corners, sorted."""
    return sorted(rounded(building.joints[joint].at) for joint in panel.top)


@pytest.mark.parametrize("short", [0.0, 0.15])
def test_a_channel_is_one_core_with_its_sectorial_properties(short):
    building, _ = channel(short).idealized()
    (core,) = building.cores
    assert (core.bottom, core.top, len(core.panels), len(building.supports)) == (0, 9, 9, 4)
    section = core.section
    assert (section.area, section.warping_constant, section.torsion_constant) == pytest.approx((2.4, 14.175, 0.032))
    assert section.shear_centre == pytest.approx((3, -1.125))


def test_a_turned_box_is_closed():
    (core,) = shaft([]).moved(30, (7, -4, 0)).idealized()[0].cores
    assert core.section.torsion_constant == pytest.approx(4 * 18**2 * 0.2 / 18)


def test_stacked_doors_split_the_wall_and_leave_coupling_beams():
    building, _ = shaft([(1.9, 3.4, z, z + 2.1) for z in LEVELS[:-1]]).idealized()
    lintels = members(building, "coupling_beam")
    assert [sorted(ends(building, bar)) for bar in lintels] == [[(2, 3, z), (3.5, 3, z)] for z in LEVELS[1:]]
    assert {(bar.section.width, bar.section.depth) for bar in lintels} == {(0.2, 0.9)}
    assert building.cores[0].section.area == pytest.approx(0.2 * (18 - 1.5))


def test_a_door_in_a_corner_has_its_lintel_on_the_other_wall():
    building, _ = shaft([(0, 1.2, z, z + 2.1) for z in LEVELS[:-1]]).idealized()
    assert sorted(ends(building, members(building, "coupling_beam")[0])) == [(0, 3, 3), (1.3, 3, 3)]


def test_a_spandrel_reaches_from_one_window_to_the_next():
    site = floors(Site())
    site.wall((0, 0), (6, 0), 0, 9, openings=[(2, 4, z + 1, z + 2.4) for z in LEVELS[:-1]])
    building, _ = site.idealized()
    assert [bar.section.depth for bar in members(building, "coupling_beam")] == pytest.approx([1.6, 1.6, 0.6])
    assert (len(members(building, "wall")), building.cores) == (6, ())
    assert weight(building) == pytest.approx(25e3 * (0.2 * (54 - 3 * 2.8) + 3 * 108 * 0.15))


def test_piers_and_lintels_as_separate_elements_are_one_wall():
    site = floors(Site())
    for z in LEVELS[:-1]:
        site.wall((0, 0), (2, 0), z, z + 3)
        site.wall((2, 0), (4, 0), z + 2.2, z + 3)
        site.wall((4, 0), (6, 0), z, z + 3)
    building, _ = site.idealized()
    assert [bar.section.depth for bar in members(building, "coupling_beam")] == pytest.approx([0.8] * 3)
    assert len(building.supports) == 4


def test_a_duct_does_not_split_a_wall():
    building, _ = shaft([(2, 2.6, 1.5, 2.1)]).idealized()
    assert (len(building.panels), members(building, "coupling_beam")) == (12, [])


def test_a_core_that_changes_has_a_range_for_each_section():
    building, _ = shaft([(1.9, 3.4, 0, 2.1)]).idealized()
    assert [(core.name, core.bottom, core.top) for core in building.cores] == [("Core 1", 0, 3), ("Core 1", 3, 9)]


def test_a_wall_that_ends_on_another_moves_with_its_edge():
    site = floors(Site())
    site.wall((0, 0), (6, 0), 0, 9)
    site.wall((2, 0.1), (2, 4), 0, 9)
    building, _ = site.idealized()
    flange = next(panel for panel in building.panels if corners(building, panel) == [(0, 0, 3), (6, 0, 3)])
    assert [rounded(building.joints[joint].at) for joint in flange.on_top] == [(2, 0, 3)]
    assert building.cores[0].section.shear_centre == pytest.approx((2, 0))


def test_beams_end_on_a_wall_in_its_plane_rigidly_and_across_it_softly():
    site = channel()
    for x, y in ((3, -3), (9, 0)):
        site.column(x, y, 0, 9)
    across_guid = site.beam((3, -2.8), (3, -0.1), 3)
    in_plane_guid = site.beam((6.1, 0), (8.8, 0), 3)
    building, _ = site.idealized()
    (across,) = bars_of(building, across_guid)
    (in_plane,) = bars_of(building, in_plane_guid)
    assert ends(building, across)[1] == (3, 0, 3)
    assert ends(building, in_plane)[0] == (6, 0, 3)
    assert math.isfinite(across.springs[1][4])
    assert math.isinf(in_plane.springs[0][4])


def test_a_wall_on_a_beam_is_carried_by_it():
    site = Site().frame()
    site.wall((1.5, 0), (4.5, 0), 3, 5.5)
    building, _ = site.idealized()
    (panel,) = building.panels
    on_beams = {joint for bar in members(building, "beam") for joint in (bar.start, bar.end)}
    assert on_beams >= {*panel.bottom, *panel.top}
    assert len(building.supports) == 6


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ({"material": "Brick", "load_bearing": True}, "load"),  # infill in a whole frame
        ({"material": "Plasterboard"}, "load"),
        ({"material": None, "thickness": 0.1}, "load"),
        ({"material": None, "load_bearing": False}, "load"),
        ({"material": None}, "structure"),
        ({"material": "Concrete", "load_bearing": False}, "structure"),  # no wall is flagged, so flags say nothing
    ],
)
def test_which_walls_in_a_frame_bear(labels, expected):
    site = Site().frame()
    walls = [site.wall((0.2, 0), (5.8, 0), z, z + 2.5, **labels) for z in (0, 3)]
    assert fate(site.idealized()[0], walls[1]) == expected
    assert fate(site.idealized(load_only=["IfcWall"])[0], walls[1]) == "load"


def test_walls_that_the_floors_need_bear_whatever_their_flag():
    site = floors(Site(), (0, 0, 6, 6))
    for start, end in (((0, 0), (6, 0)), ((6, 0), (6, 6)), ((6, 6), (0, 6)), ((0, 6), (0, 0))):
        site.wall(start, end, 0, 9, material="Brick", load_bearing=False)
    building, notes = site.idealized()
    assert len(members(building, "core")) == 12
    assert len(warned(notes)["walls-as-structure"].elements) == 4


def test_a_parapet_only_weighs():
    site = channel()
    parapet = site.wall((-3, -3), (9, -3), 9, 10.1)
    building, _ = site.idealized()
    assert fate(building, parapet) == "load"
    assert [(load.floor, round(load.weight)) for load in building.dead_weights] == [(2, round(12 * 1.1 * 0.2 * 25e3))]


def random_site(rng):
    """A frame, a shaft with doors that need not stack, and a wall that changes length from storey to storey."""
    doors = []
    for z in LEVELS[:-1]:
        start = rng.choice([0.9, 1.9, 3.3])
        doors.append((start, start + 1.2, z, z + 2.2))
    site = shaft(doors).frame(xs=(-3, 3, 9), ys=(-3, 6), levels=LEVELS, slab=False)
    for z in LEVELS[:-1]:
        site.wall((-3, rng.uniform(-1.5, 0.5)), (-3, rng.uniform(2, 4.5)), z, z + 2.5)
        x = rng.uniform(1, 2.2)
        site.beam((x, -2.85), (x, -0.1), z + 3)
    return site


@pytest.mark.parametrize("seed", range(4))
def test_a_turn_and_a_shift_change_neither_weight_nor_periods(seed):
    rng = random.Random(seed)
    site = random_site(rng)
    moved = site.moved(rng.uniform(0, 360), np.array([rng.uniform(-500, 500) for _ in range(3)]))
    here, there = (analyse_building(each.idealized()[0], Job(), Notes()) for each in (site, moved))
    assert weight(there.building) == pytest.approx(weight(here.building), rel=1e-6)
    assert [mode.period for mode in there.modes] == pytest.approx([mode.period for mode in here.modes], rel=1e-4)
    assert max(combination.first_order.residual for combination in there.combinations) < 1e-8


def test_a_long_strip_of_wall_that_is_held_at_one_end_only_weighs():
    site = Site().frame(xs=(0, 18))
    strip = site.wall((0, 2.5), (14, 2.5), 2.3, 3)
    building, _ = site.idealized()
    assert fate(building, strip) == "load"
    assert not bars_of(building, strip)


@pytest.mark.parametrize(("framed", "expected"), [(True, "ignored"), (False, "structure")])
def test_thin_walls_without_a_flag_bear_only_where_nothing_else_does(framed, expected):
    site = Site().frame(levels=(0, 3)) if framed else Site()
    if not framed:
        site.slab((0, 0, 12, 5), 3)
    corners = [(0.5, 0.5), (11.5, 0.5), (11.5, 4.5), (0.5, 4.5)]
    walls = [site.wall(corners[n - 1], corners[n], 0, 2.85, thickness=0.1) for n in range(4)]
    building, _ = site.idealized()
    assert {fate(building, wall) for wall in walls} == {expected}


def round_core(facets, open_facets=0):
    """Return the building and notes of a polygonal core, 5 m across, with a door in its first `open_facets`."""
    site = Site()
    angles = np.linspace(0, 2 * math.pi, facets + 1)
    corners = 2.5 * np.column_stack([np.cos(angles), np.sin(angles)])
    for bottom in (0, 3):
        for n in range(facets):
            door = [(0, 9, bottom, bottom + 2.2)] if n < open_facets else []
            site.wall(corners[n], corners[n + 1], bottom, bottom + 3, openings=door)
        site.slab((-3, -3, 3, 3), bottom + 3)
    return site.idealized()


def test_a_round_core_is_one_closed_cell():
    building, notes = round_core(24)
    assert building.cores[0].section.torsion_constant == pytest.approx(2 * math.pi * 2.5**3 * 0.2, rel=0.03)
    assert not notes.warnings


def test_a_door_over_several_facets_has_one_lintel_and_a_warning():
    building, notes = round_core(20, open_facets=2)
    assert count_parts(building)["coupling_beams"] == 2
    assert list(warned(notes)) == ["curved-lintels"]


def test_a_wall_in_pieces_shorter_than_thick_casts_doubt():
    assert warned(round_core(100)[1])["wall-fragments"].doubt


def test_a_deeper_plinth_beside_a_wall_leaves_its_supports_at_its_foot():
    site = Site()
    for start, end in [((0, 0), (8, 0)), ((8, 0), (8, 6)), ((8, 6), (0, 6)), ((0, 6), (0, 0))]:
        site.wall(start, end, 0, 2.8)
    site.slab((0, 0, 8, 6), 3, 0.2)
    site.wall((0, -0.15), (8, -0.15), -0.5, 0.4, 0.14)
    building, _ = site.idealized()
    assert {building.joints[support.joint].at[2] for support in building.supports} == {0.0}
