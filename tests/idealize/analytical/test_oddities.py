"""Analysis models that other programs' habits make misleading."""

import math

import pytest
from pytest import approx

from builders.analysis_files import BENDING, FIXED, HINGE, E, Model

CORNERS = (0, 0), (6, 0), (6, 6), (0, 6)
CODE = {"code": "EN", "use": "office"}


def tower(storeys=2):
    """Return a model of four columns and a slab on each storey, under its own weight."""
    model = Model()
    for corner in CORNERS:
        model.column(corner, 3 * storeys)
    for storey in range(1, storeys + 1):
        model.slab((0, 0), (6, 6), 3 * storey)
    model.case(name="D", weight=(0, 0, -1), source="DEAD_LOAD_G")
    return model


def factors_on(name, outcome):
    """Return the factors with which a load case is combined."""
    return {one.factors[name] for one in outcome.analysis.combinations if name in one.factors}


def test_a_plain_model_draws_no_warning():
    assert tower().run().codes == {"continuum-not-applicable"}


@pytest.mark.parametrize("by_weight", [False, True])
def test_an_earthquake_is_no_live_load(by_weight):
    model, without = tower(), tower()
    load = [] if by_weight else [model.push((0, 0, 6), (50e3, 0, -5e3))]
    model.case(*load, name="E", source="EARTHQUAKE_E", weight=(0.1, 0, -0.03) if by_weight else None)
    outcome = model.run(CODE)
    assert factors_on("E", outcome) == {1, -1}  # EN 1990, 6.4.3.4
    masses = ([storey.weight for storey in one.analysis.storeys] for one in (outcome, without.run()))
    assert next(masses) == approx(next(masses))


def test_lateral_cases_of_no_kind_do_not_cancel():
    model = tower()
    for name, force in ("East", 50e3), ("West", -50e3):
        model.case(model.push((0, 0, 6), (force, 0, 0)), name=name)
    outcome = model.run(CODE)
    assert not any({"East", "West"} <= set(one.factors) for one in outcome.analysis.combinations)
    assert 1.5 in factors_on("West", outcome)
    assert "unclassed-case" in outcome.codes


def test_a_support_at_one_joint_of_a_floor_is_told():
    model = tower()
    model.node((0, 0, 3), (True, True, False, False, False, False))
    assert "support-on-floor" in model.run().codes


def test_a_column_that_ends_just_under_its_floor_shares_the_load_and_is_told():
    model = Model()
    for corner, height in zip(CORNERS, (3.998, 4, 4, 4), strict=True):
        model.column(corner, height, releases=(None, HINGE))
    model.case(model.push(model.slab((0, 0), (6, 6), 4), (40e3, 0, 0), at=(3, 3, 4)))
    outcome = model.run()
    assert outcome.response().reactions[:, 0] == approx([-10e3] * 4, rel=2e-3)
    assert any("by up to 2 mm" in text for text in outcome.analysis.assumptions)


def test_different_members_in_one_place_are_told():
    model = Model()
    model.column()
    model.column(sides=(0.2, 0.2))
    assert "coincident-members" in model.run().codes


@pytest.mark.parametrize("weight", [None, (0, -1, 0)])
def test_a_model_with_y_up_is_doubted(weight):
    model = Model()
    for z in (0,) if weight else (0, 6):
        model.node((0, 0, z), FIXED)
        model.bar((0, 0, z), (0, 3, z))
    model.case(model.push((0, 3, 0), (1e3, 0, 0)), weight=weight)
    assert "not-upright" in model.run().doubts


def test_a_plane_model_keeps_its_mass():
    """Two cantilevers, tied by a pinned beam, with 100 kN on each."""
    model = Model()
    model.model.PredefinedType = "IN_PLANE_LOADING_2D"
    model.column((0, 0))
    model.column((6, 0))
    model.bar((0, 0, 4), (6, 0, 4), releases=(HINGE, HINGE))
    model.case(*(model.push((x, 0, 4), (0, 0, -100e3)) for x in (0, 6)), source="DEAD_LOAD_G")
    period = 2 * math.pi * math.sqrt(100e3 / 9.81 / (3 * E * 0.4**4 / 12 / 4**3))
    assert model.run(BENDING).analysis.modes[0].period == approx(period, rel=1e-3)


def in_a_map(model, product, origin, target):
    """Move a product's representation into an IfcMappedItem."""
    new = model.file.create_entity
    (shape,) = product.Representation.Representations
    operator = new("IfcCartesianTransformationOperator3D", LocalOrigin=model.point(target))
    mapped = new("IfcMappedItem", new("IfcRepresentationMap", model.axes(origin), shape), operator)
    product.Representation.Representations = [new("IfcShapeRepresentation", model.context, None, None, [mapped])]


def test_topology_within_maps_is_placed_by_both_their_transforms():
    model = tower(storeys=1)
    for item in model.items:
        in_a_map(model, item, (1, 0, 0), (9, 20, 0))
    outcome = model.run()
    weight = 2500 * 9.81 * (4 * 0.16 * 3 + 36 * 0.2)
    assert outcome.reaction((10, 20, 0))[2] == approx(weight / 4, rel=1e-3)


def test_a_member_along_an_indexed_curve():
    model = Model()
    curve = model.file.createIfcIndexedPolyCurve(
        model.file.createIfcCartesianPointList3D([(0.0,) * 3, (0.0, 0.0, 4.0)])
    )
    model.node((0, 0, 0), FIXED)
    model.case(model.spread(model.bar((0, 0, 0), (0, 0, 4), edge=curve, joined=(True, False)), (1e3, 0, 0)))
    assert model.run().reaction((0, 0, 0))[4] == approx(-8e3)
