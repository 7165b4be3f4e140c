"""Curve members, their joints and their supports, against the closed forms of beam theory."""

import math

import numpy as np
import pytest
from pytest import approx

from builders.analysis_files import BENDING, FIXED, HINGE, PINNED, E, Model
from ifc2tall.common.errors import UnstableError

EI = E * 0.4**4 / 12
P = 10e3
DOWN = (0, 0, -P)


def with_options(**options):
    """Return the usual job with these keys added to its `model` table."""
    return BENDING | {"model": BENDING["model"] | options}


@pytest.mark.parametrize("left", [True, False])
def test_a_hinge_is_the_same_on_either_member(left):
    model = Model()
    model.node((0, 0, 0), FIXED), model.node((10, 0, 0), FIXED)
    first = model.bar((0, 0, 0), (5, 0, 0), releases=(None, HINGE if left else None))
    second = model.bar((5, 0, 0), (10, 0, 0), releases=(None if left else HINGE, None))
    model.case(*(model.spread(bar, (0, 0, -9e3)) for bar in (first, second)))
    assert model.run().reaction((0, 0, 0))[[2, 4]] == approx([45e3, -112.5e3])


@pytest.mark.parametrize("in_global_terms", [False, True])
def test_a_release_is_turned_by_the_axes_of_its_relation(in_global_terms):
    model = Model()
    model.node((0, 0, 0), FIXED), model.node((0, 6, 0), FIXED)
    beam = model.bar((0, 0, 0), (0, 6, 0), joined=(True, False))
    if in_global_terms:
        model.join(beam, (0, 6, 0), (True,) * 4 + (False, True), ConditionCoordinateSystem=model.axes(x=(0, 1, 0)))
    else:
        model.join(beam, (0, 6, 0), (True,) * 5 + (False,), ConditionCoordinateSystem=model.axes(z=(0, 1, 0)))
    model.case(model.spread(beam, DOWN))
    assert model.run().reaction((0, 6, 0))[2] == approx(3 / 8 * P * 6)


def test_pin_jointed_members_make_a_truss():
    model = Model()
    for foot in (-3, 0, 0), (3, 0, 0), (0, 3, 0):
        model.node(foot, FIXED)
        model.bar(foot, (0, 0, 4), PredefinedType="PIN_JOINED_MEMBER")
    model.case(model.push((0, 0, 4), DOWN))
    assert model.run().reaction((3, 0, 0)) == approx([-3 / 8 * P, 0, P / 2, 0, 0, 0], abs=1e-3)


@pytest.mark.parametrize(("point", "moments"), [(10, (0, 0)), (8, (0, 0.3)), (1, (0.1, -0.3)), (6, (-0.1, 0))])
def test_a_cardinal_point_sets_the_centroid_off_the_line(point, moments):
    """With local z along x, local y is −y. The load acts on the line, so the column bends by its arm."""
    model = Model()
    model.column(sides=(0.2, 0.6), cardinal=point)
    model.case(model.push((0, 0, 4), DOWN))
    about_x, about_y = P * 4 * np.array(moments) / (E * np.array([0.6 * 0.2**3, 0.2 * 0.6**3]) / 12)
    assert model.run().moved((0, 0, 4))[3:5] == approx([about_x, about_y], abs=1e-12)


def test_distances_move_a_member_that_is_drawn_between_its_nodes():
    model = Model()
    column = model.column(joined=(False, False))
    for z in 0, 4:
        arm = model.file.createIfcConnectionPointEccentricity(model.vertex((0, 0, z)), None, 0.0, 0.0, 0.2)
        model.join(column, (0, 0, z), eccentricity=arm)
    model.case(model.push((0, 0, 4), DOWN))
    assert model.run().moved((0, 0, 4))[4] == approx(-P * 0.2 * 4 / EI)


@pytest.mark.parametrize(("rigid", "cubes"), [(True, 4**3 - 1**3), (False, 4**3)])
def test_a_member_that_stops_short_of_its_node_has_a_rigid_end(rigid, cubes):
    model = Model()
    model.join(model.column(height=3, joined=(True, False)), (0, 0, 4))
    model.case(model.push((0, 0, 4), (P, 0, 0)))
    assert model.run(with_options(rigid_joints=rigid)).moved((0, 0, 4))[0] == approx(P * cubes / 3 / EI)


def test_a_member_that_tapers():
    """A cantilever whose depth doubles towards its root deflects (ln 2 − 5/8)·P·L³/EI, with I at the tip."""
    model = Model()
    model.column(sides=(0.4, 0.8), to=(0.4, 0.4))
    model.case(model.push((0, 0, 4), (P, 0, 0)))
    assert model.run().moved((0, 0, 4))[0] == approx((math.log(2) - 5 / 8) * P * 4**3 / EI, rel=0.02)


@pytest.mark.parametrize("forwards", [True, False])
def test_a_quarter_circle(forwards):
    """Its tip deflects π·P·R³/4EI, and a little more by its axial strain."""
    model = Model()
    model.node((5, 0, 0), FIXED)
    circle = model.file.createIfcCircle(model.axes(z=(0, -1 if forwards else 1, 0)), 5.0)
    edge = model.file.createIfcEdgeCurve(model.vertex((5, 0, 0)), model.vertex((0, 0, 5)), circle, forwards)
    model.bar((5, 0, 0), (0, 0, 5), axis=(0, 1, 0), edge=edge)
    model.case(model.push((0, 0, 5), DOWN))
    assert model.run().moved((0, 0, 5))[2] == approx(-math.pi * P * 5**3 / 4 / EI, rel=5e-3)


def test_a_subdivided_member_is_its_parts_with_the_nodes_and_loads_of_the_whole():
    model = Model()
    model.node((0, 0, 0), FIXED)
    whole = model.bar((0, 0, 0), (0, 0, 4))
    lower = model.bar((0, 0, 0), (0, 0, 2), (0.8, 0.4), joined=(False, False))
    upper = model.bar((0, 0, 2), (0, 0, 4), joined=(False, False))
    model.root("IfcRelAggregates", RelatingObject=whole, RelatedObjects=[lower, upper])
    model.case(model.spread(whole, (P, 0, 0)))
    outcome = model.run()
    assert outcome.moved((0, 0, 4))[0] == approx(P / 8 / EI * (2**4 + (4**4 - 2**4) / 2))
    assert {one.guid for one in outcome.building.elements} == {whole.GlobalId, lower.GlobalId, upper.GlobalId}


def test_stated_properties_prevail_and_need_no_outline():
    for outline in True, False:
        model = Model(length=1e-3)
        profile = model.rectangle((0.4, 0.4)) if outline else model.file.createIfcProfileDef("AREA", "Bare")
        values = {"CrossSectionArea": 0.16e6, "MomentOfInertiaY": 1e9, "MomentOfInertiaZ": 2e9}
        singles = [
            model.file.createIfcPropertySingleValue(k, None, model.file.createIfcReal(v)) for k, v in values.items()
        ]
        model.file.createIfcProfileProperties("Pset_ProfileMechanical", None, singles, profile)
        model.column(sides=profile)
        model.case(model.push((0, 0, 4), (P, P, 0)))
        assert model.run().moved((0, 0, 4))[:2] == approx(P * 4**3 / 3 / E / np.array([1e-3, 2e-3]))


def test_an_angle_bends_about_its_principal_axes():
    """With local y along −y and z along x, a load along z moves the tip by (Iz, −Iyz)/(Iy·Iz − Iyz²) along z and y."""
    model = Model()
    model.column(sides=model.file.createIfcLShapeProfileDef("AREA", None, None, 0.6, 0.4, 0.2))
    model.case(model.push((0, 0, 4), (P, 0, 0)))
    about_y = 0.2 * 0.6**3 / 12 + 0.12 * 0.05**2 + 0.2**4 / 12 + 0.04 * 0.15**2
    about_z = 0.6 * 0.2**3 / 12 + 0.12 * 0.05**2 + 0.2**4 / 12 + 0.04 * 0.15**2
    product = -(0.12 * 0.05**2 + 0.04 * 0.15**2)
    expected = P * 4**3 / 3 / E * np.array([about_z, product]) / (about_y * about_z - product**2)
    assert model.run().moved((0, 0, 4))[:2] == approx(expected, rel=1e-4)


@pytest.mark.parametrize("gap", [0.0, 0.1])
def test_members_that_meet_between_their_ends_are_joined(gap):
    model = Model()
    model.node((0, 0, 0), FIXED)
    model.bar((0, 0, 0), (6, 0, 0))
    model.bar((4, gap, 0), (4, 2, 0), joined=(False, False))
    model.case(model.push((4, 2, 0), DOWN))
    outcome = model.run()
    assert outcome.reaction((0, 0, 0)) == approx([0, 0, P, 2 * P, -4 * P, 0], abs=1e-3)
    assert ("gaps-closed" in outcome.codes) == bool(gap)


def test_a_member_that_reaches_nothing_is_named_and_still_weighs():
    model = Model()
    model.column()
    stray = model.bar((1, 0, 4), (3, 0, 4))
    model.case(weight=(0, 0, -1))
    outcome = model.run()
    assert outcome.resultant()[2] == approx(-6 * 0.16 * 2500 * 9.81, rel=1e-3)
    assert "unconnected" in outcome.doubts
    assert [one.fate for one in outcome.building.elements if one.guid == stray.GlobalId] == ["load"]


def test_a_roller_on_a_slope_pushes_across_it():
    model = Model()
    model.node((0, 0, 0), (True, True, True, True, False, True))
    slope = model.axes(z=(-0.5, 0, math.sqrt(0.75)), x=(math.sqrt(0.75), 0, 0.5))
    model.node((6, 0, 0), (False, True, True, False, False, False), ConditionCoordinateSystem=slope)
    model.case(model.push(model.bar((0, 0, 0), (6, 0, 0)), DOWN, at=(3, 0, 0)))
    assert model.run().reaction((6, 0, 0)) == approx([-P / 2 / math.sqrt(3), 0, P / 2, 0, 0, 0], abs=1e-2)


def test_a_beam_on_an_elastic_line_support():
    """Hetényi's long beam under a point load sinks by P·β/2k, with β⁴ = k/4EI."""
    model = Model(length=1e-3)
    model.line_support((0, 0, 0), (40, 0, 0), (1e7, 1e7, 4e6, 1e6, False, False))
    model.case(model.push(model.bar((0, 0, 0), (40, 0, 0)), DOWN, at=(20, 0, 0)))
    assert model.run().moved((20, 0, 0))[2] == approx(-P * (1e6 / EI) ** 0.25 / 8e6, rel=5e-3)


def portal(model, support):
    """Add a portal frame on these supports with a lateral load, and return its beam."""
    for x in 0, 6:
        model.column((x, 0))
        model.node((x, 0, 0), support)
    beam = model.bar((0, 0, 4), (6, 0, 4), Name="Beam")
    model.case(model.push((0, 0, 4), (P, 0, 0)))
    return beam


def test_a_model_declared_plane_is_held_across_its_plane():
    model = Model()
    portal(model, PINNED)
    with pytest.raises(UnstableError, match="mechanism"):
        model.run()
    model.model.PredefinedType = "IN_PLANE_LOADING_2D"
    assert model.run().reaction((6, 0, 0))[2] == approx(P * 4 / 6)


def test_the_job_pins_members_by_the_class_of_what_they_stand_for():
    model = Model()
    beam = portal(model, FIXED)
    model.root("IfcRelAssignsToProduct", RelatedObjects=[beam], RelatingProduct=model.root("IfcBeam"))
    assert model.run(with_options(pinned=["IfcBeam"])).moved((0, 0, 4))[0] == approx(P / 2 * 4**3 / 3 / EI, rel=3e-3)
    assert model.run(with_options(exclude=["Bea*"])).moved((0, 0, 4))[0] == approx(P * 4**3 / 3 / EI)
    softer = with_options(exclude=["Beam"]) | {
        "stiffness": {"columns": 0.5},
        "materials": {"Concrete": {"modulus": "15 GPa"}},
    }
    assert model.run(softer).moved((0, 0, 4))[0] == approx(4 * P * 4**3 / 3 / EI)


def test_a_model_without_supports_is_fixed_at_its_feet_with_a_warning():
    model = Model()
    model.bar((0, 0, 0), (0, 0, 4))
    model.case(model.push((0, 0, 4), (P, 0, 0)))
    outcome = model.run()
    assert outcome.moved((0, 0, 4))[0] == approx(P * 4**3 / 3 / EI)
    assert "guessed-supports" in outcome.codes


def test_a_column_that_lacks_its_support_is_a_doubt():
    model = Model()
    portal(model, FIXED)
    model.node((6, 0, 0)).AppliedCondition = None
    assert "no-support" in model.run().doubts
    assert "no-support" not in model.run(with_options(base_level="0 m")).codes


def test_the_base_level_of_the_job_fixes_columns_where_they_pass_it():
    model = Model()
    model.column(height=5)
    model.case(model.push((0, 0, 5), (P, 0, 0)))
    assert model.run(with_options(base_level="1 m")).moved((0, 0, 5))[0] == approx(P * 4**3 / 3 / EI)


def test_a_support_that_is_written_twice_counts_once():
    model = Model()
    model.column()
    springs = (True, True, 1e6, True, True, True)
    model.node((0, 0, 0), springs), model.node((0, 0, 1e-9), springs)
    model.case(model.push((0, 0, 4), DOWN))
    assert model.run().moved((0, 0, 0))[2] == approx(-P / 1e6)


def test_a_beam_with_every_rotation_released_spans_simply():
    model = Model()
    model.node((0, 0, 0), FIXED), model.node((6, 0, 0), FIXED)
    ball = (True, True, True, False, False, False)
    model.case(model.spread(model.bar((0, 0, 0), (6, 0, 0), releases=(ball, ball)), DOWN))
    assert model.run().reaction((0, 0, 0)) == approx([0, 0, 3 * P, 0, 0, 0], abs=1e-6)


def test_a_purlin_that_lies_on_its_rafters_is_joined_to_them():
    model = Model()
    for y in 0, 4:
        model.node((0, y, 0), FIXED)
        model.bar((0, y, 0), (3, y, 0))
    model.case(model.spread(model.bar((2, 0, 0.4), (2, 4, 0.4)), DOWN))
    assert model.run().reaction((0, 0, 0))[[2, 4]] == approx([2 * P, -4 * P])
