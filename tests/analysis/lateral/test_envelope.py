"""The wind on the whole envelope and above the ground. The expected areas and moments are closed forms."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from pytest import approx

from builders.site_kit import Site, prism, upright
from ifc2tall.analysis.steps.load import load
from ifc2tall.analysis.steps.prepare import prepare
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.building import Envelope, exposed_top

XS = (0, 6, 12)
YS = (0, 8)
LENGTH = 12.4  # of the slabs, along x
BREADTH = 8.4
NBR = {"code": "NBR", "use": "office", "wind": {"speed": "40 m/s", "category": "II", "drag": 1.0}}


def block(levels=(0, 3, 6), xs=XS, site=None):
    """A frame whose slabs are flush with its columns."""
    site = site or Site()
    for bottom, top in pairwise(levels):
        site.storey(xs, YS, bottom, top, slab=False)
        site.slab((xs[0] - 0.2, -0.2, xs[-1] + 0.2, 8.2), top)
    return site


def ring(site, bottom, top, bounds=(-0.1, -0.1, 12.1, 8.1), **labels):
    """Four walls, 0.2 m thick, whose outer faces lie 0.1 m beyond the bounds."""
    x0, y0, x1, y1 = bounds
    for y in (y0, y1):
        site.wall((x0 - 0.1, y), (x1 + 0.1, y), bottom, top, **labels)
    for x in (x0, x1):
        site.wall((x, y0 + 0.1), (x, y1 - 0.1), bottom, top, **labels)
    return site


def pitched_roof(site, eaves, rise):
    """Two thin slopes over the slab, with the ridge along x."""
    for edge in (-0.2, 8.2):
        profile = shapely.Polygon([(edge, eaves), (4, eaves + rise), (4, eaves + rise - 0.1), (edge, eaves - 0.1)])
        site.add("slab", prism(profile, (-0.2, 0, 0), (0, 1, 0), (0, 0, 1), (LENGTH, 0, 0)), material="Timber")
    return site


def cases(building, job=None, notes=None):
    notes = notes or Notes()
    return prepare(load(building, Job.model_validate(job or {}), notes), notes).cases


def resultant(building, case="WY", job=None):
    """The force in kN, and its overturning moment about z = 0 in kN·m. Under the placeholder these are areas."""
    loads = cases(building, job)[case]
    axis = "XY".index(case[1])
    points = np.array([joint.at for joint in building.joints])
    levels = np.array([floor.elevation for floor in building.floors])
    assert loads.on_joints[:, 2].sum() == approx(0, abs=1e-6)
    force = loads.on_floors[:, axis].sum() + loads.on_joints[:, axis].sum()
    moment = levels @ loads.on_floors[:, axis] + points[:, 2] @ loads.on_joints[:, axis]
    return force / 1e3, (moment - points[:, axis] @ loads.on_joints[:, 2]) / 1e3


def built(site):
    return site.idealized()[0]


def test_a_plain_building_has_no_blocks_and_the_wind_of_its_floors():
    building = built(block())
    assert building.envelope == Envelope()
    assert resultant(building) == approx((LENGTH * 4.5, LENGTH * 18))
    assert resultant(building) == approx(resultant(replace(building, envelope=None)))


@pytest.mark.parametrize("height", [0.6, 1.1, 3.0])
def test_walls_on_the_roof_add_their_force_and_their_moment(height):
    building = built(ring(block(), 6, 6 + height, predefined_type="PARAPET"))
    top = 6 + height
    assert exposed_top(building) == approx(top)
    assert resultant(building) == approx((LENGTH * (top - 1.5), LENGTH * top**2 / 2))
    assert resultant(building, "WX") == approx((BREADTH * (top - 1.5), BREADTH * top**2 / 2))


def test_a_screen_off_the_middle_twists_the_roof():
    site = block()
    site.wall((0, 4), (4, 4), 6, 8, material="Glass")
    building = built(site)
    plain = cases(replace(building, envelope=Envelope()))["WY"].on_floors
    centre = load(building, Job(), Notes()).weights.centres[1]
    added = cases(building)["WY"].on_floors - plain
    assert added == approx(np.array([[0, 0, 0], [0, 8e3, 8e3 * (2 - centre[0])]]), abs=1e-3)


def test_a_pitched_roof_is_a_rectangle_from_the_side_and_a_triangle_from_its_end():
    building = built(pitched_roof(block(), 6, 2.4))
    assert resultant(building)[0] == approx(LENGTH * (4.5 + 2.4))
    gable = BREADTH * 2.4 / 2
    assert resultant(building, "WX") == approx((BREADTH * 4.5 + gable, BREADTH * 18 + gable * 6.8))


def test_the_space_under_a_light_roof_is_enclosed():
    site = block()
    site.slab((-0.2, -0.2, 12.2, 8.2), 9, thickness=0.02, material="Glass")
    assert resultant(built(site)) == approx((LENGTH * 7.5, LENGTH * 81 / 2))


def test_cladding_beyond_the_slabs_widens_every_storey():
    site = ring(block(), 0, 6, bounds=(-0.6, -0.6, 12.6, 8.6), material="Glass")
    assert resultant(built(site)) == approx((13.4 * 4.5, 13.4 * 18))


def test_narrow_panels_side_by_side_are_a_wall_but_a_mast_or_a_railing_is_none():
    site = block()
    for x in (0, 12):
        site.column(x, 0, 6, 14, size=0.2)
    site.add("member", upright(shapely.box(5, 5, 5.6, 5.6), 6, 10), material="Glass")
    site.wall((0, 8), (12, 8), 6, 7, material="Glass", part_of="IfcRailing")
    building = built(site)
    assert exposed_top(building) == 6
    assert resultant(building)[0] == approx(LENGTH * 4.5)
    for x in np.arange(2, 5, 0.6):
        site.add("member", upright(shapely.box(x, 2, x + 0.6, 2.1), 6, 8), material="Glass")
    assert resultant(built(site))[0] == approx(LENGTH * 4.5 + 3 * 2)


def test_rafters_take_the_wind_of_their_roof_at_their_joints():
    site = block()
    for x in XS:
        for y in YS:
            site.brace((x, y, 6), (x, 4, 9))
    building = built(site)
    assert resultant(building) == approx((LENGTH * 4.5 + 12 * 3, LENGTH * 18 + 36 * 7.5), rel=0.01)
    assert cases(building)["WY"].on_joints[:, 1].sum() == approx(18e3, rel=0.03)


def test_each_tower_takes_the_wind_on_its_parapet_and_a_podium_hides_nothing_twice():
    site = block((0, 3), xs=(0, 6, 12, 18, 24, 30))
    block((3, 6, 9, 12), xs=(0, 6), site=site)
    block((3, 6), xs=(24, 30), site=site)
    bare = built(site)
    site.wall((30, -0.2), (30, 8.2), 6, 7, material="Glass")  # behind the higher tower
    site.wall((15, -0.2), (15, 8.2), 3, 4, material="Glass")  # on the podium, between the towers
    assert resultant(built(site), "WX")[0] - resultant(bare, "WX")[0] == approx(BREADTH * 1)


def test_a_code_takes_the_pressure_at_the_height_of_each_face_and_the_torque_from_its_width():
    site = block((0, 5, 10))
    site.wall((4, 4), (8, 4), 10, 14, material="Glass")
    loads = cases(built(site), NBR)
    first, second, screen = (0.613 * (40 * (z / 10) ** 0.085) ** 2 for z in (5, 10, 12))
    assert loads["WY"].on_floors[:, 1] == approx([first * LENGTH * 5, second * LENGTH * 2.5 + screen * 16])
    assert loads["TY"].on_floors[1, 2] == approx(0.075 * (second * LENGTH**2 * 2.5 + screen * 16 * 4))


def test_the_moment_that_a_plane_frame_cannot_take_as_a_couple_is_stated():
    site = Site().frame(ys=(0,), slab=False)
    for level in (3, 6):
        site.slab((0, -1, 12, 1), level)
    site.wall((0, 0), (12, 0), 6, 8, material="Glass")
    building = site.idealized()[0]
    notes = Notes()
    load(building, Job(), notes)
    (warning,) = (warning for warning in notes.warnings if warning.code == "wind-moment-lost")
    assert "WY" in warning.message
    assert "24.0 kN·m" in warning.message


def house(levels=(-3, 0, 3), openings=()):
    """Walls on a plan of 9 m by 7 m. The openings are in the south wall of the lowest storey."""
    site = Site()
    for bottom, top in pairwise(levels):
        site.wall((0, 0.1), (9, 0.1), bottom, top, openings=openings if bottom == levels[0] else ())
        site.wall((0, 6.9), (9, 6.9), bottom, top)
        for x in (0.1, 8.9):
            site.wall((x, 0.2), (x, 6.8), bottom, top)
        site.slab((0, 0, 9, 7), top, thickness=0.2)
    return site


@pytest.mark.parametrize("openings", [(), [(1, 2.2, -1.1, -0.4)], [(1, 2, -3, -0.9)]], ids=["blind", "light", "door"])
def test_a_buried_storey_is_warned_of_until_the_job_gives_the_ground(openings):
    building = built(house(openings=openings))
    for wind, count in ({}, 1), ({"ground_level": "0 m"}, 0):
        notes = Notes()
        cases(building, NBR | {"wind": NBR["wind"] | wind}, notes)
        assert [warning.code for warning in notes.warnings].count("buried-storeys") == count


def test_a_blind_storey_under_the_datum_is_buried_unless_the_job_says_otherwise():
    building = built(house())
    assert building.envelope.ground_level == 0
    assert resultant(building) == approx((9 * 3, 9 * 4.5))
    pressure = 0.613 * (40 * 0.5**0.085) ** 2 / 1e3  # the same up to 5 m
    assert resultant(building, job=NBR)[0] == approx(pressure * 27)
    job = NBR | {"wind": NBR["wind"] | {"ground_level": "-1 m"}}
    assert resultant(building, job=job)[0] == approx(pressure * (27 + 9 * 2.5 / 3))


@pytest.mark.parametrize(
    "site",
    [
        house(openings=[(1, 4, -2.2, -0.6), (5, 8, -2.2, -0.6)]),
        house(openings=[(1, 2, -2.1, -0.9)]),
        house((0, 3, 6)),
        block((-3, 0, 3)),
    ],
    ids=["windows", "one-small-window", "above-the-datum", "open-frame"],
)
def test_where_the_ground_is_not_shown_the_wind_acts_from_the_supports_and_says_so(site):
    building = built(site)
    notes = Notes()
    load(building, Job(), notes)
    assert building.envelope.ground_level is None
    assert any("does not show the ground" in text for text in notes.assumptions)


@pytest.mark.parametrize("seed", range(3))
def test_the_wind_is_the_same_after_a_turn_and_shifts_of_a_millimetre(seed):
    random = np.random.default_rng(seed)
    site = ring(block(), 3, 7, bounds=(-0.5, -0.5, 12.5, 8.5), material="Glass")
    pitched_roof(site, 7, 2)
    expected = resultant(built(site), "WX")[0]
    for element in site.elements:
        shift = random.uniform(-1e-3, 1e-3, 3)
        element.bodies = tuple(replace(body, origin=tuple(body.origin + shift)) for body in element.bodies)
    angle = random.uniform(-40, 40)
    force = resultant(built(site.moved(angle, (100, -50, 0))), "WX")[0]
    assert force / math.cos(math.radians(angle)) == approx(expected, rel=2e-3)


def test_tie_beams_without_a_slab_take_no_floor_load():
    site = Site()
    site.storey(XS, YS, -1.5, 0, slab=False)
    building = built(block(site=site))
    loads = cases(building)["Q"]
    lengths = [math.dist(building.joints[bar.start].at, building.joints[bar.end].at) for bar in building.bars]
    lines = loads.on_bars
    on_bars = (np.take(lengths, lines.bars) * np.diff(lines.stretches)[:, 0]) @ lines.forces[..., 2].mean(axis=1)
    assert -on_bars - loads.on_joints[:, 2].sum() == approx(2 * 2.5e3 * LENGTH * BREADTH, rel=0.01)


def fenced(site, foot, sides=4):
    """Garden walls along some sides of a plan of about 12 m by 8 m."""
    corners = [(-4, -4), (16, -4), (16, 12), (-4, 12), (-4, -4)]
    for start, end in pairwise(corners[: sides + 1]):
        site.wall(start, end, foot, foot + 1.8)
    return site


def test_a_slab_on_grade_shows_the_ground_over_deep_pads():
    site = block((-1.5, 3, 6))
    site.slab((-0.2, -0.2, 12.2, 8.2), 0)
    building = built(site)
    assert building.envelope.ground_level == approx(0)
    # The whole moment about the supports, of a face from 0 to 6 m.
    force, moment = resultant(building)
    assert moment + 1.5 * force == approx(LENGTH * 6 * 4.5)


def test_garden_walls_all_round_bury_an_open_storey_but_one_on_one_side_does_not():
    assert built(fenced(block((97, 100, 103)), 100)).envelope.ground_level == approx(100)
    assert built(fenced(block((97, 100, 103)), 100, sides=1)).envelope.ground_level is None


def test_a_garden_wall_beside_a_blind_basement_shows_the_ground_unless_a_path_lies_lower():
    site = fenced(house((97, 100, 103)), 100, sides=1)
    assert built(site).envelope.ground_level == approx(100)
    site.slab((0, 8, 9, 10), 97, thickness=0.1)
    assert built(site).envelope.ground_level == approx(97)


def test_garden_walls_take_no_wind():
    site = house()
    site.slab((9, -1.2, 22, 0), 0, thickness=0.1)
    for y in (0.1, 6.9):
        site.wall((9, y), (21, y), -0.15, 2)
    assert resultant(built(site)) == approx(resultant(built(house())))
