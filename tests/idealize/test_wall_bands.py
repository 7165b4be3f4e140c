"""The bands of wall between openings couple the piers beside them, and weigh."""

import numpy as np
import pytest

from builders.site_kit import Site, bars_of, fate, members, weight
from builders.wall_sites import THREE_BAYS, box, model_of
from ifc2tall.analysis import analyse_building
from ifc2tall.common.notes import Notes
from ifc2tall.idealize import idealize
from ifc2tall.job import Job

UNCRACKED = Job.model_validate(
    {
        "analysis": {"p_delta": False, "mass": {"G": 1.0}, "modes": 3},
        "cases": {"G": {"self_weight": True}},
        "combinations": {"G": {"G": 1.0}},
        "materials": {"Concrete": {"modulus": "30 GPa", "poisson": 0.2, "unit_weight": "25 kN/m^3"}},
    }
)
STAGGERED = ((2.2, 3.8), (5.6, 7.2)), ((1.0, 2.6), (4.4, 6.0))


def period_in_x(site):
    """Return the period of the mode that moves the floors most along x."""
    notes = Notes()
    modes = analyse_building(idealize(model_of(site), UNCRACKED, notes), UNCRACKED, notes).modes
    return max(modes, key=lambda mode: abs(np.asarray(mode.shape)[:, 0].sum())).period


def bands(building):
    """Return the level and the depth of each coupling beam, sorted."""
    beams = members(building, "coupling_beam")
    return sorted((building.joints[bar.start].at[2], round(bar.section.depth, 3)) for bar in beams)


def stair_tower():
    """The box, with windows that pass its floors."""
    site = Site()
    windows = [(start, end, floor + 2, floor + 4) for floor in (0, 3, 6, 9) for start, end in THREE_BAYS]
    for y in (0, 4):
        site.wall((-0.1, y), (8.1, y), 0, 15, openings=windows)
    for x in (0, 8):
        site.wall((x, 0.1), (x, 3.9), 0, 15)
    for level in range(3, 16, 3):
        site.slab((0.1, 0.1, 7.9, 3.9), level, 0.12)
    return site


# The periods are those of meshes of solid bricks through the same solids, extrapolated from two sizes.
@pytest.mark.parametrize(
    ("site", "period"),
    [
        (box(1.0, 2.8), 0.1235),
        (box(0.9, 2.3), 0.1072),
        (box(0.0, 2.2), 0.1507),
        (box(1.0, 2.8, STAGGERED), 0.0826),
        (stair_tower(), 0.1221),
    ],
    ids=["windows to the slab", "windows", "doors", "staggered", "windows that pass the floors"],
)
def test_a_perforated_box_has_the_period_of_its_solids(site, period):
    assert period_in_x(site) == pytest.approx(period, rel=0.15)


def test_the_wall_under_windows_that_reach_the_slab_couples_with_that_slab_and_weighs():
    building, _ = box(1.0, 2.8, storeys=3).idealized()
    assert bands(building) == [(3, 1.2)] * 6 + [(6, 1.2)] * 6
    walls = 0.2 * (24 * 2.8 - 6 * 1.6 * 1.8)
    assert weight(building) == pytest.approx(3 * 25e3 * (walls + 8.2 * 4.2 * 0.2))


def test_sills_as_walls_of_their_own_give_the_same_period():
    site = Site()
    limits = [-0.1, *(limit - 0.1 for bay in THREE_BAYS for limit in bay), 8.1]
    for floor in (0, 3, 6):
        for y in (0, 4):
            for index in range(7):
                height = 1.0 if index % 2 else 2.8
                site.wall((limits[index], y), (limits[index + 1], y), floor, floor + height)
        for x in (0, 8):
            site.wall((x, 0.1), (x, 3.9), floor, floor + 2.8)
        site.slab((-0.1, -0.1, 8.1, 4.1), floor + 3, 0.2)
    assert period_in_x(site) == pytest.approx(period_in_x(box(1.0, 2.8, storeys=3)), rel=1e-6)


def test_a_thinner_sill_between_piers_couples_them():
    site = box(0.0, 2.8, storeys=2)
    sill = site.wall((0.9, 0.025), (2.5, 0.025), 3, 4, thickness=0.15, load_bearing=True)
    (bar,) = bars_of(site.idealized(include=[sill])[0], sill)
    assert (bar.role, bar.section.width, bar.section.depth) == ("coupling_beam", pytest.approx(0.15), 1.2)


@pytest.mark.parametrize(("head", "depth"), [(2.8, 1.2), (2.2, 1.8)])
def test_a_parapet_couples_the_piers_under_it(head, depth):
    site = box(0.0, head, storeys=1)
    bare_weight = weight(site.idealized()[0])
    parapet = site.wall((-0.1, 0), (8.1, 0), 3, 4)
    building, _ = site.idealized()
    assert [bar.section.depth for bar in bars_of(building, parapet)] == pytest.approx([depth] * 3)
    assert weight(building) - bare_weight == pytest.approx(25e3 * 8.2 * 0.2)


def test_a_sill_as_wide_as_its_wall_spans_between_the_cross_walls():
    building, _ = box(1.2, 2.8, bays=[[(0.2, 8.0)]], storeys=2).idealized()
    beams = members(building, "coupling_beam")
    assert [sorted(building.joints[joint].at[0] for joint in (bar.start, bar.end)) for bar in beams] == [
        pytest.approx([0, 8])
    ] * 2
    assert bands(building) == [(3, 1.4)] * 2


def test_a_sill_that_is_held_at_one_end_only_weighs():
    site = box(0.0, 2.2, storeys=2)
    site.slab((8.1, -0.1, 10, 4.1), 3, 0.2)
    balustrade = site.wall((8.1, 0), (10, 0), 3, 4)
    assert fate(site.idealized()[0], balustrade) == "load"


def test_the_sills_of_the_lowest_storey_shorten_its_piers():
    building, _ = box(1.2, 2.8, storeys=1).idealized()
    assert {panel.clear_height_share for panel in building.panels} == {0.6, 1.0}


def test_a_narrow_jamb_carries_its_lintel():
    site = box(0.0, 2.2, storeys=1)
    wall = site.wall((2.85, 0.1), (2.85, 3), 0, 2.8, openings=[(1.0, 2.82, 0, 2.2)])
    building, _ = site.idealized()
    assert {bar.role for bar in bars_of(building, wall)} == {"coupling_beam"}
    assert (2.85, 3, 0) in [pytest.approx(building.joints[support.joint].at) for support in building.supports]
