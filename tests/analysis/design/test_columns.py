"""Whole columns, from their loads to their bars. The moments of the 20 × 50 cm one are as in test_column_rules."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx

from builders.design_kit import GUIDE, PIVOT, Rig, column
from ifc2tall.codes.nbr6118.resistance import ColumnSection, interaction_surface
from ifc2tall.model.building import Role
from ifc2tall.model.results.design import Status
from ifc2tall.model.sections import circle, rectangle, section_of

SECTION = rectangle(0.2, 0.5)


def test_minimum_moments_and_second_order_about_the_weak_axis():
    (member,) = column(1400e3).members()
    assert member.status is Status.PASSED
    assert member.check == "axial force and bending"
    assert member.column.axial == approx(1400e3)
    assert member.column.slenderness == approx((20.785, 51.962), rel=1e-4)
    assert member.column.moments == approx((1400e3 * 0.03, 53.9327e3), rel=1e-4)


@pytest.mark.parametrize("levels", [(0.0, 3.0), (0.0, 0.4, 1.9, 3.0)])
@pytest.mark.parametrize("awry", [False, True])
def test_single_and_double_curvature_however_the_column_is_cut(levels, awry):
    """MA = 40 and MB = ±30 kN·m. In double curvature αb = 0.4 and λ1 = 67, so second order is left out."""
    for foot, expected in ((-30e3, 60.5327e3), (30e3, 40e3)):
        rig = column(1400e3, levels=levels, mx=40e3).push((0, 0, 0), mx=foot)
        if awry:  # upside down, with its local axes swapped
            last = rig.bars[-1]
            rig.bars[-1] = replace(last, start=last.end, end=last.start, section=rectangle(0.5, 0.2), z_axis=(0, 1, 0))
        members = rig.members(analysis={"p_delta": False, "modes": 0})
        for member, bar in zip(members, rig.bars, strict=True):
            assert member.column.effective_lengths == approx((3, 3))
            assert member.column.moments[int(bar.section.width < 0.3)] == approx(expected, rel=1e-4)


def test_a_load_between_the_ends_sets_alpha_b_to_one():
    (member,) = column(1400e3).press(0, 0.5, fy=48e3).members()
    assert member.column.moments[1] == approx(36e3 + 24.5327e3, rel=1e-4)


def test_a_beam_between_floors_braces_in_its_own_direction_and_a_bracket_does_not():
    rig = column(300e3, rectangle(0.4, 0.4), levels=(0.0, 2.0, 6.0)).bar((0, 0, 2), (4, 0, 2), SECTION)
    assert [m.column.effective_lengths for m in rig.members()[:2]] == [(6, 6), (6, 6)]
    assert [m.column.effective_lengths for m in rig.hold((4, 0, 2)).members()[:2]] == [(2, 6), (4, 6)]


def test_a_free_head_doubles_the_length():
    rig = Rig().bar((0, 0, 0), (0, 0, 3), rectangle(0.4, 0.4), Role.COLUMN).hold((0, 0, 0))
    analysis = rig.push((0, 0, 3), fz=-1000e3, fx=20e3).analysis()
    (member,) = analysis.design.members
    foot = abs(analysis.combinations[0].second_order.bar_forces[0, 0, 4])
    assert foot > 60e3
    assert member.column.effective_lengths == (6, 6)
    assert member.column.moments[0] == approx(0.9 * foot + 1000e3 * 3.6 * 0.005 / 0.4)
    (member,) = rig.members((4.0,), analysis={"p_delta": False, "modes": 0})
    assert "P-Δ" in member.reason


def test_a_thin_column_has_its_forces_raised():
    (member,) = column(200e3, rectangle(0.14, 0.4)).members()
    assert member.column.axial == approx(250e3)


def test_a_column_in_tension_is_a_tie():
    (member,) = column(-500e3).members()
    assert member.status is Status.PASSED
    assert member.column.moments == approx((0, 0), abs=1e-3)
    assert member.required_area == approx(500e3 * 1.15 / 500e6)


def test_the_lighter_combination_can_govern():
    rig = column(400e3, rectangle(0.4, 0.4))
    (member,) = rig.members((1.0, -1.0))
    assert (member.combination, member.column.axial) == ("U2", approx(-400e3))


def test_ties_carry_the_shear_of_a_short_column():
    (member,) = column(500e3, rectangle(0.4, 0.4), levels=(0.0, 0.6), my=180e3).members()
    ties = member.cage.stirrups
    d = 0.37 - member.cage.stirrups.diameter - member.cage.groups["main"].diameter / 2
    needed = (300e3 - 0.6 * 1.2825e6 * 0.4 * d) / (0.9 * d * 500e6 / 1.15)
    assert member.status is Status.PASSED
    assert member.shear == approx(300e3)
    assert 1 <= ties.legs * math.pi / 4 * ties.diameter**2 / ties.spacing / needed < 1.15


ANGLE = section_of(shapely.box(0, 0, 0.6, 0.6) - shapely.box(0.2, 0.2, 0.6, 0.6))[0]
TUBE = section_of(shapely.box(0, 0, 0.6, 0.6) - shapely.box(0.161, 0.161, 0.439, 0.439))[0]  # with a circle's area


@pytest.mark.parametrize(
    ("rig", "status", "reason"),
    [
        (column(3200e3), Status.FAILED, "too weak"),
        (column(100e3, rectangle(0.4, 0.4), levels=(0.0, 0.2), my=150e3), Status.FAILED, "struts"),
        (column(10e3, rectangle(0.12, 0.4)), Status.FAILED, "14 cm"),
        (column(10e3, rectangle(0.15, 0.2)), Status.FAILED, "360 cm²"),
        (column(10e3).press(0, 0.5, mz=30e3), Status.INCOMPLETE, "torsion"),
        (column(10e3, levels=(0.0, 2.7, 5.4)), Status.NOT_DESIGNED, "over 90"),
        (column(10e3, rectangle(0.2, 1.1)), Status.NOT_DESIGNED, "wall-column"),
        (column(10e3, ANGLE), Status.NOT_DESIGNED, "rectangle or circle"),
        (column(10e3, TUBE), Status.NOT_DESIGNED, "rectangle or circle"),
    ],
)
def test_what_fails_or_lies_outside_says_why(rig, status, reason):
    member = rig.members()[0]
    assert member.status is status
    assert reason in member.reason


def test_a_slender_column_that_changes_section_is_incomplete():
    rig = column(100e3, levels=(0.0, 1.0, 3.0))
    rig.bars[0] = replace(rig.bars[0], section=rectangle(0.4, 0.5))
    assert {member.status for member in rig.members()} == {Status.INCOMPLETE}


def test_bars_that_no_column_may_have():
    (member,) = column(100e3).members(design={"bar_diameters": ["8 mm", "32 mm"]})
    assert member.status is Status.FAILED
    assert member.cage is None


def test_the_required_area_is_just_enough_and_the_bars_give_it():
    random = np.random.default_rng(7)
    rig = Rig()
    sections = [rectangle(0.3, 0.6), circle(0.5), rectangle(0.8, 0.8)]
    for n, (axial, mx, my) in enumerate(random.uniform((-0.2, -0.1, -0.1), (1.9, 0.1, 0.1), (45, 3))):
        section = sections[n % 3]
        force = section.area * 25e6 / 1.4
        rig.bar((n, 0, 0), (n, 0, 3), section, Role.COLUMN).hold((n, 0, 0), PIVOT).hold((n, 0, 3), GUIDE)
        rig.push((n, 0, 3), fz=-axial * force, mx=mx * force * section.width, my=my * force * section.depth)
    members = rig.members()
    assert {member.status for member in members} == {Status.PASSED, Status.FAILED}
    assert all((member.utilization <= 1) == (member.status is Status.PASSED) for member in members)
    for member in (member for member in members if member.status is Status.PASSED):
        cage = member.cage
        check = member.column
        shape = ColumnSection(cage.width, cage.depth, cage.circular)
        count = len(cage.bar_positions)
        least = max(0.004 * shape.area, 0.15 * check.axial * 1.15 / 500e6)
        assert least * (1 - 1e-9) <= member.required_area <= member.steel_area <= 0.04 * shape.area
        resisted = interaction_surface(
            shape, cage.bar_positions[:, :2], np.full(count, member.required_area / count), 25e6
        )
        (ratio,) = resisted.utilization(*np.array([[check.axial, *check.moments]]).T)
        assert ratio < 1.001
        assert ratio > 0.98 or member.required_area == approx(least)
