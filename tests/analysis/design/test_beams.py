"""Whole beams, from their loads to their bars. Moments are those of the textbook cases."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from builders.design_kit import C25, HINGE, Rig, beam
from ifc2tall.analysis.design import beam_steel
from ifc2tall.codes.nbr6118.flexure import required_steel
from ifc2tall.model.building import RIGID, Role
from ifc2tall.model.load_cases import LineAction
from ifc2tall.model.results.design import Status
from ifc2tall.model.sections import circle, rectangle, with_flange

Q = 1.4 * 25.375e3
P = 1.4 * 76.125e3


def moments(member):
    """Return the hogging and sagging moments at the start, in the span and at the end, in kN·m."""
    return np.array([section.moments for section in member.sections]) / 1e3


def test_patricio_fixed_beam():
    (member,) = beam(Q, depth=0.5).press(0, 0.5, fz=-P).members()
    assert moments(member) == approx(np.array([[186.51, 0], [0, 133.22], [186.51, 0]]), abs=0.01)
    assert (member.status, member.reason, member.shear) == (Status.PASSED, None, approx(3 * Q + P / 2))
    assert 0.85 < member.utilization <= 1
    assert member.required_area <= member.steel_area


def test_patricio_pinned_beam_is_too_small():
    (member,) = beam(Q, ends=HINGE).press(0, 0.5, fz=-P).members()
    assert moments(member)[1, 1] == approx(319.73, abs=0.01)
    assert member.status is Status.FAILED
    assert "4 %" in member.reason
    assert member.utilization > 1


def test_patricio_single_reinforcement():
    """With two bars of 16 mm the effective depth is the thesis's 35.7 cm."""
    (member,) = beam(ends=HINGE).press(0, 0.5, fz=-35e3).members(design={"bar_diameters": ["16 mm"]})
    assert member.sections[1].required == approx((0, 3.6495e-4), rel=1e-4)
    assert str(member.sections[1].cage) == "top 2 Ø16, bottom 2 Ø16; stirrups Ø5 at 190 mm"  # 2.05 cm²/m at least


def test_the_effective_depth_is_that_of_the_layers():
    """Patricio's doubly reinforced section: seven bars of 16 mm lie in layers of 4 and 3."""
    design = {"bar_diameters": ["16 mm"], "aggregate": "16 mm"}
    (member,) = beam(span=12, ends=HINGE).press(0, 0.5, fz=-52.5e3).members(design=design)
    section = member.sections[1]
    assert np.unique(section.cage.bar_positions[:, 1].round(4), return_counts=True)[1].tolist() == [4, 3, 3]
    assert section.required[::-1] == approx(np.array(required_steel(157.5e3, 0.2, 0.341571, 0.043, 25e6)), rel=1e-5)


def test_the_envelope_takes_each_face_from_its_own_combination():
    (member,) = beam(10e3).members((1.0, -2.0, 0.5))
    assert moments(member) == approx(np.array([[30, 60], [30, 15], [30, 60]]))
    assert member.shear == approx(60e3)
    assert member.combination == "U2"


def test_ends_are_designed_where_the_rigid_lengths_end():
    rig = beam(12e3, span=7, rigid_ends=(0.5, 0.5))
    assert moments(rig.members()[0]) == approx(np.array([[36, 0], [0, 18], [36, 0]]))  # as a span of 6 m
    assert moments(rig.members(model={"rigid_joints": False})[0])[0, 0] == approx(49)


def test_moments_at_the_faces_under_a_triangle_and_a_couple():
    rig = beam(ends=HINGE, rigid_ends=(0.6, 1.2)).press(0, 0.5, my=-6e3)
    rig.on_bars.append(LineAction(0, ((0, 0, 0), (0, 0, -36e3))))
    exact = [36 * x - x**3 + x - 6 * (x > 3) for x in (0.6, 4.8)]
    assert moments(rig.members()[0])[[0, 2], 1] == approx(exact)


@pytest.mark.parametrize(
    ("z_axis", "sizes"), [((0, 0, -1), (0.2, 0.4)), ((0, 1, 0), (0.4, 0.2)), ((0, -1, 0), (0.4, 0.2))]
)
def test_top_is_up_whatever_the_local_axes(z_axis, sizes):
    (upright,) = beam(20e3).press(0, 0.3, fz=-9e3).members()
    (turned,) = beam(20e3, section=rectangle(*sizes), z_axis=z_axis).press(0, 0.3, fz=-9e3).members()
    assert moments(turned) == approx(moments(upright))
    assert str(turned.cage) == str(upright.cage)


def test_a_flange_is_not_counted():
    bare, flanged = (beam(20e3, section=with_flange(rectangle(0.2, 0.4), b, 0.1, 0.0)).members()[0] for b in (0, 1.0))
    assert flanged.status is Status.PASSED
    assert flanged.required_area == approx(bare.required_area)


def test_a_span_in_several_bars_is_not_a_deep_beam():
    rig = Rig().hold((0, 0, 0)).hold((6, 0, 0))
    for start, end in ((0, 0.5), (5.5, 0.5), (5.5, 6)):
        rig.bar((start, 0, 0), (end, 0, 0), rectangle(0.2, 0.6), load=10e3)
    assert {member.status for member in rig.members()} == {Status.PASSED}
    rig.hold((0.5, 0, 0))
    assert [member.status for member in rig.members()] == [Status.INCOMPLETE, Status.PASSED, Status.PASSED]


def test_a_cantilever_counts_twice_its_length():
    (member,) = Rig().bar((0, 0, 0), (1, 0, 0), rectangle(0.2, 0.6), load=32e3).hold((0, 0, 0)).members()
    assert member.status is Status.PASSED
    assert moments(member)[:, 0] == approx([16, 9, 0])


def test_a_deep_section_has_skin_bars_and_all_its_steel_is_weighed():
    (member,) = beam(width=0.3, depth=1.0).members(design={"bar_diameters": ["10 mm"]})
    groups = member.cage.groups
    stirrups = member.cage.stirrups
    assert groups["skin"].area >= 2 * 0.001 * 0.3
    assert len(member.cage.bar_positions) == 4 + groups["skin"].count
    length = (
        6 * len(member.cage.bar_positions) * 0.01**2 + 6 / stirrups.spacing * 2 * (0.24 + 0.94) * stirrups.diameter**2
    )
    assert member.steel_mass == approx(7850 * math.pi / 4 * length)


@pytest.mark.parametrize(
    ("rig", "status", "reason"),
    [
        (beam(400e3, span=2.5, depth=0.5), Status.FAILED, "struts"),
        (beam(45e3, width=0.12, ends=HINGE), Status.FAILED, "do not fit"),
        (beam(1e3, width=0.1), Status.FAILED, "12 cm"),
        (beam(1e3, width=0.5, depth=0.08), Status.FAILED, "no room"),
        (beam(1e3).press(0, 0.5, mx=20e3), Status.INCOMPLETE, "torsion"),
        (beam(1e3).press(0, 0.5, fx=60e3), Status.INCOMPLETE, "axial force"),
        (beam(1e3).press(0, 0.5, fy=10e3), Status.INCOMPLETE, "sideways"),
        (beam(1e3, span=1.5, depth=0.8, role=Role.COUPLING_BEAM), Status.INCOMPLETE, "deep beam"),
        (beam(1e3, section=circle(0.4)), Status.NOT_DESIGNED, "rectangle"),
        (beam(1e3, role=Role.SLAB_STRIP), Status.NOT_DESIGNED, "slabs"),
        (beam(1e3, role=Role.BRACE), Status.NOT_DESIGNED, "braces"),
        (beam(1e3, material=replace(C25, kind="steel")), Status.NOT_DESIGNED, "not of concrete"),
        (beam(1e3, material=replace(C25, strength=15e6)), Status.NOT_DESIGNED, "C20 to C90"),
    ],
)
def test_what_fails_or_lies_outside_says_why(rig, status, reason):
    analysis = rig.analysis()
    (member,) = analysis.design.members
    assert member.status is status
    assert reason in member.reason
    (warning,) = (w for w in analysis.warnings if w.code == f"design-{status.value.replace('_', '-')}")
    assert warning.elements == ("guid0",)


def test_a_beam_whose_bars_have_not_converged_fails_and_others_pass(monkeypatch):
    """The light beam's bars are final in the second pass, but the heavy one's layers still lower its depth."""
    rig = Rig()
    for y, load in ((0, 1e3), (1, 60e3)):
        rig.bar((0, y, 0), (6, y, 0), rectangle(0.2, 0.5), load=load)
        rig.hold((0, y, 0)).hold((6, y, 0))
    assert [member.status for member in rig.members()] == [Status.PASSED, Status.PASSED]

    monkeypatch.setattr(beam_steel, "MAX_PASSES", 2)
    analysis = rig.analysis()
    light, heavy = analysis.design.members
    assert light.status is Status.PASSED
    assert heavy.status is Status.FAILED
    assert heavy.reason == "the choice of the beam's bars and stirrups did not converge"
    assert "design-failed" in {warning.code for warning in analysis.warnings}


def test_every_passed_beam_resists_its_forces_with_the_bars_as_drawn():
    """Checked by a plain stress block from the places of the bars, up to C50."""
    random = np.random.default_rng(6)
    rig = Rig()
    for n, (width, depth, load) in enumerate(random.uniform((0.14, 0.25, 0.02), (0.9, 1.2, 1), (150, 3)).round(2)):
        rig.bar((0, n, 0), (6, n, 0), rectangle(width, depth), load=load * 3e6 * width * depth**2)
        rig.hold((0, n, 0)).hold((6, n, 0), RIGID if n % 2 else HINGE)
    members = rig.members((1.0, -0.3))
    assert {member.status for member in members} == {Status.PASSED, Status.FAILED}
    assert all((member.utilization <= 1) == (member.status is Status.PASSED) for member in members)
    for member in (member for member in members if member.status is Status.PASSED):
        for section in member.sections:
            cage = section.cage
            fyd = 500e6 / 1.15
            top = cage.groups["top"]
            bottom = cage.groups["bottom"]
            levels = (
                cage.bar_positions[: top.count, 1].mean(),
                -cage.bar_positions[top.count :][: bottom.count, 1].mean(),
            )
            for face, (moment, bars, other) in enumerate(
                zip(section.moments, (top, bottom), (bottom, top), strict=True)
            ):
                d = cage.depth / 2 + levels[face]
                d2 = cage.depth / 2 - levels[1 - face]
                x = np.linspace(1e-4, 0.45 * d, 2000)
                concrete = 0.68 * cage.width * x * 25e6 / 1.4
                steel = other.area * np.clip(735e6 * (1 - d2 / x), 0, fyd)
                resisted = concrete * (d - 0.4 * x) + np.minimum(steel, bars.area * fyd - concrete) * (d - d2)
                assert resisted[concrete <= bars.area * fyd].max() >= 0.998 * moment
            assert top.area + bottom.area <= 0.04 * cage.width * cage.depth
        area = cage.stirrups.legs * math.pi / 4 * cage.stirrups.diameter**2 / cage.stirrups.spacing
        assert (0.6 * 1.2825e6 * cage.width + 0.9 * area * fyd) * d >= 0.999 * member.shear
