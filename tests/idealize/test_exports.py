"""Ways in which programs export a building, each against the same building modelled cleanly."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

from builders.site_kit import Site, bars_of, box, fate, members, upright, warned, weight
from ifc2tall import pipeline
from ifc2tall.analysis import analyse_building
from ifc2tall.common.errors import UnstableError
from ifc2tall.job import Job
from ifc2tall.model.building import Role
from ifc2tall.model.source.physical import Mesh
from ifc2tall.timing import Stages

XS, YS, LEVELS = (0, 6, 12), (0, 5), (0, 3, 6)
GRID = [(x, y) for x in XS for y in YS]
STOREYS = list(pairwise(LEVELS))


def solved(site, **options):
    """Idealize and analyse a site, with these keys of the job's [model] table."""
    building, notes = site.idealized(**options)
    return analyse_building(building, Job.model_validate({"model": options}), notes)


def periods(site, **options):
    """Return the first three natural periods of a site."""
    return [mode.period for mode in solved(site, **options).modes[:3]]


def shaped(profile, start, end):
    """Return a bar with this profile between two points."""
    return replace(box(start, end, 1, 1), profile=profile)


def with_bodies(site, family, bodies, **labels):
    """Add an element of several solids to the site, and return its GUID."""
    guid = site.add(family, bodies[0], **labels)
    site.elements[-1] = replace(site.elements[-1], bodies=tuple(bodies))
    return guid


def flared(x, y, *steps):
    """A square shaft through (height, half width) steps."""
    corners = [(x + i * half, y + j * half, z) for z, half in steps for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    last = len(corners) - 4
    sides = [(k, k - k % 4 + (k + 1) % 4) for k in range(last)]
    triangles = [triangle for a, b in sides for triangle in ((a, b, b + 4), (a, b + 4, a + 4))]
    triangles += [(0, 2, 1), (0, 3, 2), (last, last + 1, last + 2), (last, last + 2, last + 3)]
    return Mesh(np.array(corners, float), np.array(triangles))


def as_proxies(site, families, **changes):
    """Return the site with the elements of these families turned into proxies."""
    proxy = {"family": "proxy", "ifc_class": "IfcBuildingElementProxy", **changes}
    return Site([replace(e, **proxy) if e.family in families else e for e in site.elements])


def flat_slab(lay, **style):
    """Return a grid of columns with no beams, on which `lay(site, top)` lays each floor."""
    site = Site().frame(beams=False, slab=False, **style)
    for top in LEVELS[1:]:
        lay(site, top)
    return site


def strip_depths(site):
    """Return the distinct depths of the site's slab strips, sorted."""
    return sorted({round(bar.section.depth, 3) for bar in members(site.idealized()[0], Role.SLAB_STRIP)})


@pytest.mark.parametrize("cap", ["pads", "raft"])
def test_piles_that_come_as_columns_are_in_the_ground(cap):
    site = Site().frame()
    for bounds in [(x - 1, y - 1, x + 1, y + 1) for x, y in GRID] if cap == "pads" else [(-1, -1, 13, 6)]:
        site.slab(bounds, 0, 0.8)
    piles = [site.column(x + d, y + d, -9, -0.8, 0.35) for x, y in GRID for d in (-0.6, 0.6)]
    assert periods(site) == pytest.approx(periods(Site().frame()))
    assert set(warned(site.idealized()[1])["columns-as-piles"].elements) == set(piles)
    assert fate(site.idealized(include=piles)[0], piles[0]) == "structure"


def test_the_columns_of_a_high_basement_are_no_piles():
    assert len(Site().frame(levels=(-6, 0, 3)).idealized()[0].floors) == 2


def test_proxy_columns_under_a_wall_are_no_piles():
    site = Site().frame()
    site.wall((0, 0), (6, 0), 3, 6)
    assert periods(as_proxies(site, ["column"])) == pytest.approx(periods(site))


def test_a_stray_deep_below_does_not_move_the_base():
    site = Site().frame()
    stray = site.column(40, 3, -30, -27)
    building, notes = site.idealized()
    assert fate(building, stray) == "ignored"
    assert not notes.warnings


@pytest.mark.parametrize("family", ["column", "slab", "proxy", "in one piece"])
def test_columns_under_capitals_reach_their_floors(family):
    site = Site()
    for bottom, top in STOREYS:
        site.slab((0, 0, 12, 5), top, 0.2)
        for x, y in GRID:
            shaft = [(bottom, 0.2), (top - 0.8, 0.2)]
            head = (top - 0.2, 0.8)
            if family == "in one piece":
                site.add("column", flared(x, y, *shaft, head))
            else:
                site.add("column", flared(x, y, *shaft))
                site.add(family, flared(x, y, shaft[1], head))
    building, _ = site.idealized()
    assert [floor.elevation for floor in building.floors] == [3, 6]
    assert [building.joints[support.joint].at[2] for support in building.supports] == pytest.approx([0] * 6)
    capital = 0.6 / 3 * (0.4**2 + 0.4 * 1.6 + 1.6**2)
    assert weight(building) == pytest.approx(25e3 * 2 * (12 + 6 * (0.16 * 2.2 + capital)))


@pytest.mark.parametrize("family", ["slab", "proxy"])
def test_a_tapered_pad_of_any_class_is_a_foundation(family):
    site = Site().frame()
    for x, y in GRID:
        site.add(family, flared(x, y, (-0.9, 0.9), (-0.6, 0.9), (0, 0.25)))
    assert len(site.idealized()[0].foundations) == 6
    assert periods(site) == pytest.approx(periods(Site().frame()))


def test_a_strip_has_the_depth_of_the_slab_and_not_of_its_screed_or_of_one_pour():
    def lay(site, top):
        site.slab((0, 0, 12, 5), top + 0.05, 0.05, material=None)
        site.slab((0, 0, 12, 5), top, 0.14)
        site.slab((0, 0, 12, 5), top - 0.14, 0.06)

    assert strip_depths(flat_slab(lay)) == [0.2]


@pytest.mark.parametrize("by_openings", [False, True])
def test_a_ribbed_slab_bends_with_its_ribs(by_openings):
    def lay(site, top):
        if by_openings:
            coffers = [shapely.box(-1, k / 10 + 0.02, 13, k / 10 + 0.1) for k in range(50)]
            site.slab((0, 0, 12, 5), top, 0.4, openings=tuple(upright(c, top - 0.4, top - 0.1) for c in coffers))
        else:
            ribs = [upright(shapely.box(0, k / 10, 12, k / 10 + 0.02), top - 0.4, top - 0.1) for k in range(50)]
            with_bodies(site, "slab", [upright(shapely.box(0, 0, 12, 5), top - 0.1, top), *ribs])

    # For each metre of width: a flange of 0.1 m², and ribs of 0.06 m² whose centroid is 0.2 m lower.
    inertia = 0.1**3 / 12 + 0.2 * 0.3**3 / 12 + 0.1 * 0.06 / 0.16 * 0.2**2
    assert strip_depths(flat_slab(lay))[-1] == pytest.approx((12 * inertia) ** (1 / 3), rel=0.01)


def test_drop_panels_stiffen_a_strip_by_less_than_their_own_depth():
    def lay(site, top):
        site.slab((0, 0, 12, 5), top, 0.2)
        for x, y in GRID:
            site.slab((max(x - 1, 0), max(y - 1, 0), min(x + 1, 12), min(y + 1, 5)), top - 0.2, 0.15)

    assert all(0.21 < depth < 0.35 for depth in strip_depths(flat_slab(lay)))


def test_planks_are_slabs_whatever_their_class():
    cores = shapely.union_all([shapely.Point(x, 0).buffer(0.06, 3) for x in (-0.3, 0, 0.3)])
    section = shapely.box(-0.495, -0.1, 0.495, 0.1) - cores
    found = []
    for family in ("slab", "beam"):
        site = Site().frame(slab=False)
        for x, y, z in [(x, y + 0.5, top + 0.1) for x in XS[:-1] for y in range(5) for top in LEVELS[1:]]:
            site.add(family, shaped(section, (x + 0.02, y, z), (x + 5.98, y, z)))
        assert len(site.idealized()[0].slabs) == 20
        found.append(periods(site))
    assert found[0] == pytest.approx(found[1])


def test_a_ceiling_is_no_floor():
    site = Site().frame()
    ceiling = site.slab((0, 0, 12, 5), 2.35, 0.05, material=None)
    building, _ = site.idealized()
    assert (len(building.floors), fate(building, ceiling)) == (2, "load")


def test_a_landing_outside_the_floors_is_not_on_the_ground():
    site = Site().frame()
    for bottom, top in STOREYS:
        site.wall((6, 5), (6, 8), bottom, top)
    landing = site.slab((6, 6.5, 7.5, 8), 4.5)
    assert fate(site.idealized()[0], landing) == "load"


def test_beams_on_corbels_reach_their_columns():
    site = Site().frame(beams=False)
    for top in LEVELS[1:]:
        for x, y in GRID:
            if x < 12:
                site.beam((x + 0.45, y), (x + 5.55, y), top)
            if y == 0:
                site.beam((x, 0.45), (x, 4.55), top)
    assert periods(site) == pytest.approx(periods(Site().frame()), rel=0.02)


def box_core(site, gap=0.0, shift=0.0):
    """Add a square core whose walls stop `gap` short of its corners, shifted by `shift` above the first storey."""
    for bottom, top in STOREYS:
        d = shift * (bottom > 0)
        for y in (1, 4):
            site.wall((7 + gap + d, y + d), (10 - gap + d, y + d), bottom, top)
        for x in (7, 10):
            site.wall((x + d, 1 + gap + d), (x + d, 4 - gap + d), bottom, top)
    return site


def test_walls_between_columns_are_one_core():
    found = []
    for gap in (0.0, 0.35):
        site = box_core(Site().frame(), gap)
        for x, y in [(x, y) for x in (7, 10) for y in (1, 4)]:
            site.column(x, y, 0, 6, 0.7)
        found.append(solved(site))
    assert found[1].building.cores[0].section.torsion_constant == pytest.approx(4 * 9**2 * 0.2 / 12, rel=0.02)  # Bredt
    assert found[1].modes[0].period == pytest.approx(found[0].modes[0].period, rel=0.02)


def test_a_wall_just_beside_the_one_below_bears_on_it():
    building, notes = box_core(Site().frame(), shift=0.25).idealized()
    assert "on-slab" not in warned(notes)
    assert len(building.panels) == 8


def test_a_lintel_that_is_also_a_beam_counts_once():
    site = Site().frame()
    site.wall((1, 2.5), (5, 2.5), 0, 3, openings=[(1.4, 2.6, 0, 2.1)])
    beam = site.beam((2.15, 2.5), (3.85, 2.5), 3, 0.2, 0.9)
    assert [bar.guids for bar in members(site.idealized()[0], Role.COUPLING_BEAM)] == [(beam,)]


def test_walls_partly_on_foundation_walls_do_not_lever_the_reactions(shared):
    run = pipeline.run_analysis(shared / "real" / "revit-walls-bimcollab-str.ifczip", None, Job(), Stages())
    upwards = run.analysis.combinations[0].first_order.reactions[:, 2]
    assert abs(upwards).sum() == pytest.approx(upwards.sum(), rel=0.01)


@pytest.mark.parametrize(("size", "expected"), [(0.15, "structure"), (0.4, "load")])
def test_masonry_bears_where_its_columns_only_confine_it(size, expected):
    site = Site()
    for bottom, top in pairwise(range(0, 16, 3)):
        for x, y in GRID:
            site.column(x, y, bottom, top, size)
        walls = [site.wall((0, y), (12, y), bottom, top, material="Brick") for y in YS]
        site.slab((0, 0, 12, 5), top)
    assert fate(site.idealized()[0], walls[0]) == expected


def test_a_member_welded_from_three_elements_is_one_section():
    site = Site().frame()
    plates = [
        shapely.box(-0.1, 0.19, 0.1, 0.2),
        shapely.box(-0.1, -0.2, 0.1, -0.19),
        shapely.box(0, -0.19, 0.008, 0.19),
    ]
    guids = [site.add("beam", shaped(plate, (3, 0.15, 2.65), (3, 4.85, 2.65)), material="Steel") for plate in plates]
    (bar,) = bars_of(site.idealized()[0], guids[0])
    assert bar.guids == tuple(guids)
    assert bar.section.inertia_y == pytest.approx((0.2 * 0.4**3 - 0.192 * 0.38**3) / 12, rel=1e-3)


def test_a_filled_tube_has_the_stiffness_and_weight_of_both():
    site = Site().frame()
    inner = shapely.box(-0.14, -0.14, 0.14, 0.14)
    tube = site.add("column", shaped(shapely.box(-0.15, -0.15, 0.15, 0.15) - inner, (3, 0, 0), (3, 0, 3)), "Steel")
    site.add("column", shaped(inner, (3, 0, 0), (3, 0, 3)))
    (bar,) = bars_of(site.idealized()[0], tube)
    assert bar.material.modulus * bar.section.area == pytest.approx(210e9 * 0.0116 + 30e9 * 0.0784)
    assert bar.material.unit_weight * bar.volume == pytest.approx(3 * (78.5e3 * 0.0116 + 25e3 * 0.0784))


def test_a_pinned_cross_of_four_pieces_is_no_mechanism():
    site = Site().frame()
    for x, z in [(0, 0), (6, 0), (0, 3), (6, 3)]:
        site.brace((x, 0, z), (3, 0, 1.5), 0.06, material="Steel")
    assert periods(site, steel_joints="pinned") == pytest.approx(periods(site), rel=0.01)


def test_a_brace_that_ends_half_way_up_a_wall_is_joined_to_it():
    site = box_core(Site().frame())
    brace = site.brace((6, 0, 3), (7, 1, 4.6), material="Steel")
    assert fate(site.idealized()[0], brace) == "structure"


@pytest.mark.parametrize("families", [["beam"], ["beam", "column", "slab"]])
def test_proxies_without_a_material_are_members_by_their_shape_and_place(families):
    site = as_proxies(Site().frame(), families, layers=())
    assert periods(site) == pytest.approx(periods(Site().frame()))
    assert warned(site.idealized()[1])["proxies-as-structure"].doubt == ("column" in families)


def test_proxies_like_walls_bear_as_a_guess_until_the_job_includes_them():
    clean = box_core(Site().frame())
    site = as_proxies(clean, ["wall"], layers=())
    assert periods(site) == pytest.approx(periods(clean))
    assert "walls-may-not-bear" in {guess.code for guess in site.idealized()[1].guesses}
    included = site.idealized(include=["IfcBuildingElementProxy"])[1]
    assert "walls-may-not-bear" not in {guess.code for guess in included.guesses}


def test_a_whole_building_in_one_proxy():
    site = Site()
    with_bodies(site, "proxy", [element.bodies[0] for element in Site().frame().elements])
    assert periods(site) == pytest.approx(periods(Site().frame()))


@pytest.mark.parametrize("datum", [0.0, 100.0])
def test_columns_on_the_overhang_of_a_transfer_slab_are_not_founded(datum):
    site = Site().storey(XS, YS, 0, 4, beams=False, slab=False)
    site.slab((-2, -2, 14, 7), 4, 0.8)
    site.frame((-1.8, 6, 13.8), (-1.8, 6.8), (4, 7), beams=False)
    assert len(site.moved(0, np.array([0, 0, datum])).idealized()[0].supports) == 6


def test_ramps_and_movement_joints_are_warned_of():
    site = Site().frame().frame(xs=(12.43, 18.43, 24.43))
    site.add("slab", box((0, 8, 3), (12, 8, 5.8), 5, 0.2))
    assert {"movement-joint", "ramps-as-load"} <= set(warned(site.idealized()[1]))


def test_a_light_roof_that_buckles_under_placeholder_loads_gets_first_order_results_and_a_doubt():
    def solved(site, job):
        building, notes = site.idealized()
        return analyse_building(building, Job.model_validate(job), notes)

    site = Site()
    for x, y in GRID:
        site.column(x, y, 0, 6, size=0.04, material="Steel")
    for start, end in (((0, 0), (12, 0)), ((0, 5), (12, 5)), ((0, 0), (0, 5)), ((6, 0), (6, 5)), ((12, 0), (12, 5))):
        site.beam(start, end, 6, width=0.04, depth=0.15, material="Steel")
    analysis = solved(site, {})
    assert warned(analysis)["first-order-only"].doubt
    assert analysis.combinations[0].second_order is None
    with pytest.raises(UnstableError):
        solved(site, {"analysis": {"p_delta": True}})
    site.slab((0, 0, 12, 5), 6)
    with pytest.raises(UnstableError):
        solved(site, {})
