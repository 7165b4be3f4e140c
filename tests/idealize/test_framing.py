"""Columns, beams and braces meet where their solids do. Expected places and counts follow from the plans by hand."""

import pytest

from builders.site_kit import Site, bars_of, box, ends, fate, members, rounded, warned, weight
from ifc2tall.common.errors import InputError


def test_members_that_stop_at_faces_meet_on_centre_lines():
    building, notes = Site().frame(short=0.5).idealized()
    assert [floor.elevation for floor in building.floors] == [3, 6]
    assert {rounded(joint.at) for joint in building.joints} == {
        (x, y, z) for x in (0, 6, 12) for y in (0, 5) for z in (0, 3, 6)
    }
    assert (len(members(building, "column")), len(members(building, "beam")), len(building.supports)) == (12, 14, 6)
    assert len(building.frames) == 5
    assert not notes.warnings


def test_members_that_run_through_are_cut_at_every_joint():
    site = Site()
    columns = [site.column(x, y, 0, 9) for x in (0, 6, 12) for y in (0, 5)]
    for level in (3, 6, 9):
        through = [site.beam((-0.2, y), (12.2, y), level) for y in (0, 5)]
        site.slab((0, 0, 12, 5), level)
    building, _ = site.idealized(slab_strips=False)
    assert [len(bars_of(building, guid)) for guid in (*columns, *through)] == [3] * 6 + [2] * 2
    assert len(building.joints) == 24


def test_a_column_in_short_pieces_is_one_bar_of_all_of_them():
    site = Site().frame(levels=(0, 3))
    pieces = [site.column(3, 0, tenth / 10, (tenth + 1) / 10) for tenth in range(30)]
    building, _ = site.idealized()
    (bar,) = bars_of(building, pieces[12])
    assert ends(building, bar) == [(3, 0, 0), (3, 0, 3)]
    assert set(bar.guids) == set(pieces)


def test_a_splice_between_floors_joins_the_two_sections():
    site = Site().frame()
    lower = site.column(3, 0, 0, 4.2, size=0.5)
    upper = site.column(3, 0, 4.2, 6, size=0.3)
    building, _ = site.idealized()
    assert ends(building, bars_of(building, lower)[-1]) == [(3, 0, 3), (3, 0, 4.2)]
    assert bars_of(building, upper)[0].start == bars_of(building, lower)[-1].end


def test_a_column_on_a_transfer_beam_splits_it_and_is_no_support():
    site = Site().frame(xs=(0, 12), levels=(0, 4), beams=False).frame(levels=(4, 7))
    transfer = [site.beam((0.2, y), (11.8, y), 4, width=0.6, depth=1.8) for y in (0, 5)]
    building, _ = site.idealized(slab_strips=False)
    assert [ends(building, bar) for bar in bars_of(building, transfer[0])] == [
        [(0, 0, 4), (6, 0, 4)],
        [(6, 0, 4), (12, 0, 4)],
    ]
    assert len(building.supports) == 4


def test_a_column_that_starts_inside_a_deep_beam_is_not_founded_in_the_air():
    site = Site().frame(xs=(0, 12), levels=(0, 4, 7), beams=False)
    site.beam((0.2, 0), (11.8, 0), 4, width=0.6, depth=1.8)
    planted = site.column(6, 0, 2.2, 7)
    building, _ = site.idealized()
    assert [ends(building, bar) for bar in bars_of(building, planted)] == [[(6, 0, 4), (6, 0, 7)]]
    assert len(building.supports) == 4


def test_a_beam_on_beams_and_a_cantilever():
    site = Site().frame(xs=(0, 6), levels=(0, 3))
    secondary = site.beam((2, 0.15), (2, 7), 3, depth=0.4)
    site.slab((0, 5, 6, 7), 3)
    building, _ = site.idealized()
    assert [ends(building, bar) for bar in bars_of(building, secondary)] == [
        [(2, 0, 3), (2, 5, 3)],
        [(2, 5, 3), (2, 7, 3)],
    ]
    assert len(members(building, "beam")) == 8


def test_joists_on_top_of_girders_are_one_floor_at_the_top_of_the_slab():
    site = Site().frame(xs=(0, 6), levels=(0, 3), slab=False)
    joists = [site.beam((x, 0), (x, 5), 3.6, width=0.1, depth=0.6) for x in (2, 4)]
    site.slab((0, 0, 6, 5), 3.75)
    building, _ = site.idealized()
    assert [floor.elevation for floor in building.floors] == [3.75]
    assert [ends(building, bar) for bar in bars_of(building, joists[0])] == [[(2, 0, 3.75), (2, 5, 3.75)]]


def test_a_column_that_is_flush_with_one_face_keeps_its_eccentricity():
    site = Site().frame()
    site.column(3, 0, 0, 3, size=0.6)
    upper = site.column(3.15, 0, 3, 6, size=0.3)
    building, _ = site.idealized()
    (bar,) = bars_of(building, upper)
    assert ends(building, bar) == [(3, 0, 3), (3.15, 0, 6)]
    assert bar.offsets[0] == pytest.approx((0.15, 0, 0))


def test_braces_that_stop_at_gussets_reach_the_joints_and_the_middle_of_a_beam():
    site = Site().frame()
    diagonal = site.brace((0.45, 0, 0.2), (5.5, 0, 2.5))
    chevron = [site.brace((x, 5, 3.1), (apex, 5, 5.5)) for x, apex in ((0.3, 2.8), (5.7, 3.2))]
    building, _ = site.idealized()
    assert [ends(building, bar) for bar in bars_of(building, diagonal)] == [[(0, 0, 0), (6, 0, 3)]]
    left, right = (bars_of(building, guid)[0] for guid in chevron)
    assert left.end == right.end
    assert building.joints[left.end].at == pytest.approx((3, 5, 6), abs=0.1)
    assert (ends(building, left)[0], ends(building, right)[0]) == ((0, 5, 3), (6, 5, 3))
    assert len(building.supports) == 6


def test_a_sloping_column_has_a_joint_at_each_floor():
    site = Site().frame()
    sloping = site.add("column", box((1, 0, 0), (4, 0, 6), 0.3, 0.3))
    building, _ = site.idealized()
    assert [ends(building, bar) for bar in bars_of(building, sloping)] == [
        [(1, 0, 0), (2.5, 0, 3)],
        [(2.5, 0, 3), (4, 0, 6)],
    ]


def test_a_flat_slab_has_strips_along_the_grid_and_individual_columns():
    site = Site().frame(ys=(0, 6, 12), levels=(0, 3), beams=False)
    building, _ = site.idealized()
    widths = sorted(round(strip.section.width, 3) for strip in members(building, "slab_strip"))
    assert widths == [0.4 + 6 / 6] * 8 + [2 * 0.4 + 6 / 3] * 4
    assert len(members(building, "individual_column")) == 9
    assert not members(site.idealized(slab_strips=False)[0], "slab_strip")


def test_a_column_on_a_slab_alone_is_carried_by_strips_and_warned_of():
    site = Site().frame()
    planted = site.column(3, 2.5, 3, 6)
    building, notes = site.idealized(slab_strips=False)
    foot = bars_of(building, planted)[0].start
    assert sum(strip.start == foot for strip in members(building, "slab_strip")) == 4
    assert warned(notes)["on-slab"].elements == (planted,)


def test_a_beam_takes_a_flange_on_each_side_that_has_slab():
    building, _ = Site().frame(levels=(0, 3)).idealized()
    inner = next(bar for bar in building.bars if ends(building, bar) == [(6, 0, 3), (6, 5, 3)])
    web = 0.3 * 0.5
    flanges = 2 * 0.06 * 5 * 0.15
    apart = 0.25 - 0.075
    inertia = web * 0.5**2 / 12 + flanges * 0.15**2 / 12 + web * flanges / (web + flanges) * apart**2
    assert inner.section.inertia_y == pytest.approx(inertia, rel=1e-3)
    assert inner.rigid_ends == pytest.approx((0.2 - 0.3 * 0.5,) * 2)


def test_what_cannot_be_joined_is_named_and_still_weighs():
    site = Site().frame()
    before = weight(site.idealized()[0])
    stray = site.beam((2, 2), (4, 2), 4.5)
    building, notes = site.idealized()
    assert fate(building, stray) == "load"
    assert warned(notes)["unconnected"].elements == (stray,)
    assert weight(building) - before == pytest.approx(2 * 0.3 * 0.5 * 25e3)


def test_copies_and_casings_count_once():
    site = Site().frame()
    before = weight(site.idealized()[0])
    copy = site.column(6, 5, 0, 3)
    casing = site.column(0, 0, 0, 3, size=0.6, load_bearing=False)
    building, notes = site.idealized()
    assert set(warned(notes)["duplicates"].elements) == {copy, casing}
    assert weight(building) == pytest.approx(before)


def test_pinned_members_and_supports():
    site = Site().frame()
    beam = site.beam((2, 0.15), (2, 4.85), 3, name="Joist 7")
    building, _ = site.idealized(pinned=["joist*"], supports="pinned")
    assert [springs[4:] for springs in bars_of(building, beam)[0].springs] == [(0, 0), (0, 0)]
    assert {support.springs[3:5] for support in building.supports} == {(0, 0)}


@pytest.mark.parametrize("kept", ["slab", "beam"])
def test_a_model_with_nothing_upright_is_refused(kept):
    site = Site([element for element in Site().frame().elements if element.family == kept])
    with pytest.raises(InputError, match=r"site\.ifc: no building structure"):
        site.idealized()


def test_rod_bracing_only_weighs_until_the_job_includes_it():
    site = Site().frame()
    rod = site.brace((0, 0, 0), (6, 0, 3), size=0.01, material="Steel")
    building, notes = site.idealized()
    assert warned(notes)["rods-as-load"].elements == (rod,)
    assert not members(building, "brace")
    assert len(members(site.idealized(include=[rod])[0], "brace")) == 1
