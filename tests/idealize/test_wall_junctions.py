"""Wall panels keep the line, length and weight of their walls, whatever meets them and however they are disturbed."""

import cmath
import math
import random
from itertools import pairwise

import pytest

from builders.disturb import DISTURBANCES, differences, outcome
from builders.site_kit import Site, fate, rounded, weight
from builders.wall_sites import box, model_of, random_walls
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.pipeline import read_and_idealize
from ifc2tall.timing import Stages


def edges(building, panel):
    """Return a panel's bottom and top edge as complex vectors in plan."""
    points = [complex(*building.joints[joint].at[:2]) for joint in (*panel.bottom, *panel.top)]
    return points[1] - points[0], points[3] - points[2]


def largest_turn(building):
    """Return the largest angle in degrees between an edge of a panel and the nearer of the x and y axes."""
    vectors = [edge for panel in building.panels for edge in edges(building, panel)]
    return max(abs(math.degrees(cmath.phase(vector**4))) / 4 for vector in vectors)


def with_floors(site, storeys=3):
    for storey in range(storeys):
        site.slab((-1, -3, 7, 4), 3 * storey + 3)
    return site


def top_lines(building, level=3):
    lines = [sorted(rounded(building.joints[joint].at) for joint in panel.top) for panel in building.panels]
    return sorted((start[:2], end[:2]) for start, end in lines if start[2] == level)


def test_two_walls_that_meet_a_third_nearly_opposite_each_other_keep_their_lines():
    site = with_floors(Site())
    site.wall((0, -0.1), (0, 0.4), 0, 9)
    site.wall((0.1, 0), (0.8, 0), 0, 9)
    site.wall((0.175, -2), (0.175, 0), 0, 9)
    building, _ = site.idealized()
    assert top_lines(building) == [((0, 0), (0, 0.4)), ((0, 0), (0.8, 0)), ((0.175, -2), (0.175, 0))]
    assert [len(core.panels) for core in building.cores] == [9]


@pytest.mark.parametrize("offset", [0.025, 0.05, 0.15])
def test_walls_that_butt_out_of_line_bend_as_one(offset):
    def period(offset):
        site = with_floors(Site())
        site.wall((0, 0), (1.5, 0), 0, 9)
        site.wall((1.5, offset), (3, offset), 0, 9)
        site.wall((6, -2), (6, 3), 0, 9)
        site.wall((-0.8, -2), (-0.8, 3), 0, 9)
        run = outcome(model_of(site))
        assert largest_turn(run.building) < 1e-6
        return run.periods[0]

    assert period(offset) == pytest.approx(period(0.0), rel=0.05)


def test_walls_that_cross_share_one_corner():
    site = with_floors(Site())
    site.wall((0, 0), (4, 0), 0, 9)
    site.wall((2, -2), (2, 2), 0, 9)
    building, _ = site.idealized()
    assert top_lines(building) == [((0, 0), (2, 0)), ((2, -2), (2, 0)), ((2, 0), (2, 2)), ((2, 0), (4, 0))]


def test_the_stem_of_a_tee_is_on_both_edges_of_the_flange_in_every_storey():
    site = with_floors(Site())
    site.wall((0, 0), (6, 0), 0, 9)
    site.wall((2, 0.1), (2, 3), 0, 9)
    flanges = [panel for panel in site.idealized()[0].panels if panel.on_top]
    assert [len(panel.on_bottom) for panel in flanges] == [1, 1, 1]


def test_a_short_pier_is_not_stretched_to_the_corners_under_it():
    site = with_floors(Site(), 2)
    site.wall((0, 0), (0.7, 0), 0, 3)
    site.wall((0.1, 0), (0.6, 0), 3, 6)
    site.wall((6, -2), (6, 3), 0, 6)
    building, _ = site.idealized()
    lengths = sorted(abs(edge) for panel in building.panels for edge in edges(building, panel))
    assert lengths[:4] == pytest.approx([0.5, 0.5, 0.7, 0.7])


def stair_head_with_screens(*corners):
    """Return the fates of walls from corner to corner, on a roof beside a stair head."""
    site = box(0.0, 2.2, storeys=1)
    for start, end in (((0, 0), (2, 0)), ((2, 0), (2, 4)), ((2, 4), (0, 4)), ((0, 4), (0, 0))):
        site.wall(start, end, 3, 5.35)
    site.slab((-0.1, -0.1, 2.1, 4.1), 5.5)
    screens = [site.wall(start, end, 3, 5.5) for start, end in pairwise(corners)]
    building, _ = site.idealized()
    return [fate(building, screen) for screen in screens]


def test_the_far_legs_of_a_screen_wall_only_weigh():
    assert stair_head_with_screens((2, 0), (8, 0), (8, 4), (6, 4)) == ["structure", "load", "load"]


def test_a_wall_that_closes_a_cell_stays_without_a_floor():
    assert stair_head_with_screens((2, 0), (8, 0), (8, 4), (2, 4)) == ["structure"] * 3


@pytest.mark.parametrize("seed", [0, 5, *(pytest.param(n, marks=pytest.mark.exhaustive) for n in range(6, 18))])
def test_random_walls_keep_their_shape_and_weight_and_ignore_disturbances(seed):
    site, volume = random_walls(random.Random(seed))
    model = model_of(site)
    before = outcome(model)
    building = before.building
    assert largest_turn(building) < 0.6
    for panel in building.panels:
        bottom, top = edges(building, panel)
        assert abs(bottom) == pytest.approx(abs(top), rel=0.055, abs=0.017)
    assert weight(building) == pytest.approx(25e3 * (volume + 3 * 45 * 0.2), rel=1e-4)
    for disturb in DISTURBANCES.values():
        assert differences(before, outcome(disturb(model, seed))) == []


@pytest.mark.exhaustive
def test_no_panel_of_a_real_building_of_straight_shear_walls_is_skew(shared):
    path = shared / "real" / "revit-rc-shear-walls-7-floors.ifc"
    building = read_and_idealize(path, None, Job(), Notes(), Stages()).building
    assert largest_turn(building) < 0.6


def test_walls_under_two_roofs_at_nearly_one_level_hold_both():
    site = box(0.0, 2.2, storeys=1)
    for left, level in ((0, 6.0), (6, 6.05)):
        for x in (left, left + 2):
            site.wall((x, 0.1), (x, 3.9), 3, level - 0.2)
        site.wall((left - 0.1, 4), (left + 2.1, 4), 3, level - 0.2)
        site.slab((left - 0.1, -0.1, left + 2.1, 4.1), level, 0.2)
    site.wall((-0.1, 0), (8.1, 0), 3, 4.5)
    building, _ = site.idealized()
    assert [floor.elevation for floor in building.floors] == pytest.approx([3, 6, 6.05])


def test_a_first_course_of_its_own_belongs_to_the_wall_over_it():
    site = with_floors(Site(), 2)
    site.wall((6, -2), (6, 3), 0, 6)
    course = [site.wall((0, 0), (4, 0), bottom, top) for bottom, top in ((0, 3), (3, 3.4), (3.4, 6))][1]
    assert fate(site.idealized()[0], course) == "structure"
