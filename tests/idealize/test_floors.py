"""Floors, the base and the fate of elements."""

import pytest

from builders.site_kit import Site, fate, members, warned, weight


def test_floors_are_where_the_slabs_are_and_storeys_only_name_them():
    site = Site().frame(levels=(100, 103, 106))
    site.storeys = [("Ground", 100), ("Sill", 100.9), ("First", 102.95), ("Ceiling", 104.6)]
    building, _ = site.idealized()
    assert [(floor.name, floor.elevation) for floor in building.floors] == [("First", 103), ("Floor at 106.00 m", 106)]


def test_slabs_at_slightly_different_heights_are_one_floor():
    site = Site().frame(levels=(0, 3), slab=False)
    site.slab((0, 0, 8, 5), 3)
    site.slab((8, 0, 12, 5), 2.8)
    building, notes = site.idealized()
    assert [floor.elevation for floor in building.floors] == [3]
    assert any("0.200 m" in assumption for assumption in notes.assumptions)


def test_a_column_head_that_is_2_mm_low_is_on_the_floor():
    site = Site()
    for number, (x, y) in enumerate([(0, 0), (6, 0), (6, 6), (0, 6)]):
        site.column(x, y, 0, 4 - 0.002 * (number == 2))
    site.slab((0, 0, 6, 6), 4)
    building, _ = site.idealized()
    assert [joint.floor for joint in building.joints if joint.at[2] > 1] == [0] * 4


def test_a_landing_only_weighs():
    site = Site().frame()
    landing = site.slab((0, 0, 2.4, 1.5), 4.5)
    building, _ = site.idealized()
    assert len(building.floors) == 2
    assert fate(building, landing) == "load"


def test_a_split_level_has_a_floor_at_each_height():
    site = Site().frame(xs=(0, 6), levels=(0, 3, 6))
    for bottom, top in ((0, 1.5), (1.5, 4.5)):
        for y in (0, 5):
            site.column(12, y, bottom, top)
            site.beam((6.2, y), (11.8, y), top)
        site.slab((6, 0, 12, 5), top)
    building, _ = site.idealized()
    assert [floor.elevation for floor in building.floors] == [1.5, 3, 4.5, 6]
    assert len(building.supports) == 6


def test_two_towers_on_a_podium_keep_their_own_floors_and_heights():
    site = Site().frame(xs=(0, 6, 12, 18, 24, 30), levels=(0, 4))
    site.frame(xs=(0, 6), levels=(4, 7, 10)).frame(xs=(24, 30), levels=(4, 7.2, 10))
    building, _ = site.idealized()
    assert [floor.elevation for floor in building.floors] == [4, 7, 7.2, 10, 10]
    assert len({floor.name for floor in building.floors}) == 5


def test_a_setback_leaves_a_smaller_floor():
    building, _ = Site().frame(levels=(0, 3)).frame(xs=(0, 6), levels=(3, 6)).idealized()
    assert [round(floor.outline.area) for floor in building.floors] == [60, 30]
    assert len(building.supports) == 6


def test_beams_without_a_slab_make_a_floor_and_say_so():
    building, notes = Site().frame(slab=False).idealized()
    assert [floor.elevation for floor in building.floors] == [3, 6]
    assert "no-slab" in warned(notes)


def test_foundations_at_several_depths():
    site = Site().frame(xs=(0, 6), levels=(0, 3))
    pads = [site.footing((11, y - 1, 13, y + 1), -2) for y in (0, 5)]
    for y in (0, 5):
        site.column(12, y, -2, 3)
        site.beam((6.2, y), (11.8, y), 3)
    building, notes = site.idealized()
    assert sorted(building.joints[support.joint].at[2] for support in building.supports) == [-2, -2, 0, 0, 0, 0]
    assert fate(building, pads[0]) == "ignored"
    assert len(warned(notes)["guessed-supports"].elements) == 4


def test_a_slab_on_grade_and_ground_beams_are_not_a_floor():
    site = Site().frame()
    grade = site.slab((-1, -1, 13, 6), 0, thickness=0.3)
    tie = site.beam((0, 0), (12, 0), -0.3)
    building, _ = site.idealized()
    assert [floor.elevation for floor in building.floors] == [3, 6]
    assert (fate(building, grade), fate(building, tie)) == ("ignored", "ignored")


def test_the_job_sets_the_base_level():
    building, _ = Site().frame(levels=(-3, 0, 3, 6)).idealized(base_level="0 m")
    assert [floor.elevation for floor in building.floors] == [3, 6]
    assert {building.joints[support.joint].at[2] for support in building.supports} == {0}
    assert weight(building) == pytest.approx(weight(Site().frame().idealized()[0]))


def test_a_slab_that_nothing_holds_casts_doubt_and_still_weighs():
    site = Site().frame()
    before = weight(site.idealized()[0])
    site.slab((0, 0, 12, 5), 9)
    building, notes = site.idealized()
    assert len(building.floors) == 2
    assert warned(notes)["floating-slab"].doubt
    assert weight(building) - before == pytest.approx(60 * 0.15 * 25e3)


def test_the_job_excludes_by_class_guid_material_or_name():
    site = Site().frame()
    extra = [site.column(x, 0, 0, 3, name=f"Post {x}") for x in (1, 2)]
    extra += [site.column(3, 0, 0, 3, material="Old concrete"), site.wall((6, 0.2), (6, 4.8), 0, 3)]
    building, notes = site.idealized(exclude=[extra[0], "post [2]", "Old concrete", "IfcWall", "IfcRoof"])
    assert [fate(building, guid) for guid in extra] == ["ignored"] * 4
    assert len(members(building, "column")) == 12
    assert "IfcRoof" in warned(notes)["unmatched-selection"].message


def test_every_element_has_a_fate_and_a_reason_unless_it_is_structure():
    site = Site().frame()
    site.wall((1, 2), (5, 2), 3, 5.85, thickness=0.1, material="Plasterboard")
    site.footing((-1, -1, 1, 1), 0)
    site.column(3, 2, 3, 4, part_of="IfcRailing")
    building, _ = site.idealized()
    assert [element.guid for element in building.elements] == [element.guid for element in site.elements]
    assert [element.fate for element in building.elements[-3:]] == ["load", "ignored", "load"]
    assert all((element.fate == "structure") != bool(element.reason) for element in building.elements)


def test_a_downstand_wall_under_the_first_floor_is_a_beam_and_no_foundation():
    site = Site().frame()
    downstand = site.wall((0, 2.5), (12, 2.5), 2.3, 3)
    building, notes = site.idealized()
    assert {building.joints[support.joint].at[2] for support in building.supports} == {0}
    assert sum(downstand in bar.guids for bar in building.bars) == 2
    assert not notes.warnings


def test_a_column_that_ends_in_the_air_amid_others_has_no_support():
    site = Site().frame()
    hanging = site.column(3, 2.5, 2, 3)
    building, _ = site.idealized()
    assert (len(building.supports), fate(building, hanging)) == (6, "load")
