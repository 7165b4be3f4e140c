"""Actions on curve members, load cases and combinations. Expected values follow from statics."""

import math

import pytest
from pytest import approx

from builders.analysis_files import BENDING, FIXED, E, Model
from ifc2tall.common.errors import InputError


def cantilever(end=(4, 0, 0), **options):
    """Return a model of one cantilever from the origin, and its member."""
    model = Model(**options)
    model.node((0, 0, 0), FIXED)
    return model, model.bar((0, 0, 0), end)


@pytest.mark.parametrize(
    ("options", "force"),
    [({}, (0, 0, -5e3)), ({"ProjectedOrTrue": "PROJECTED_LENGTH"}, (0, 0, -4e3)), ({"local": True}, (3e3, 0, -4e3))],
)
def test_true_projected_and_local_loads_on_a_rafter(options, force):
    model, rafter = cantilever((4, 0, 3))
    model.case(model.spread(rafter, (0, 0, -1e3), **options))
    assert model.run().resultant()[:3] == approx(force, abs=1e-6)


@pytest.mark.parametrize(
    ("kind", "values", "places", "total", "centre"),
    [
        ("LINEAR", (0, 6), (1, 4), 9, 3),
        ("POLYGONAL", (0, 6, 0), (0, 1, 4), 12, 5 / 3),
        ("EQUIDISTANT", (0, 6, 6), None, 18, 22 / 9),
        ("PARABOLA", (6,), None, 16, 2),
        ("SINUS", (6,), None, 48 / math.pi, 2),
        ("DISCRETE", (2, 6), (1, 3), 8, 2.5),
    ],
)
def test_loads_that_vary_along_a_member_that_is_cut_by_another(kind, values, places, total, centre):
    model, beam = cantilever(length=1e-3)
    model.bar((2.5, 0, 0), (2.5, 1, 0))
    loads = [
        model.load("SingleForce" if kind == "DISCRETE" else "LinearForce", (0, 0, -1e3 * value)) for value in values
    ]
    load = model.file.createIfcStructuralLoadConfiguration(None, loads, places and [[1e3 * at] for at in places])
    model.case(model.action(beam, "IfcStructuralCurveAction", load, PredefinedType=kind))
    assert model.run().resultant()[[2, 4]] == approx([-1e3 * total, 1e3 * total * centre], rel=2e-3)


def test_a_spread_torque():
    model, beam = cantilever()
    model.case(model.spread(beam, (0, 0, 0, 1e3, 0, 0)))
    assert model.run().resultant() == approx([0, 0, 0, 4e3, 0, 0], abs=1e-6)


def test_a_varying_load_of_ifc2x3_on_an_edge_of_its_own():
    model, beam = cantilever(schema="IFC2X3")
    later = {"SubsequentAppliedLoads": [model.load("LinearForce", (0, 0, -6e3))]}
    placed = model.placed("Edge", model.edge((4, 0, 0), (1, 0, 0)))
    first = model.load("LinearForce", (0, 0, 0))
    model.case(model.action(beam, "IfcStructuralLinearActionVarying", first, **placed, **later))
    assert model.run().resultant()[[2, 4]] == approx([-9e3, 18e3])


def test_a_point_load_that_is_placed_in_the_axes_of_its_member():
    model, beam = cantilever((0, 4, 0))
    placement = model.file.createIfcLocalPlacement(None, model.axes((3, 0, 0)))
    model.case(model.push(beam, (0, 0, -1e3), ObjectPlacement=placement))
    assert model.run().resultant()[2:4] == approx([-1e3, -3e3])


def test_warming_and_settlement_of_a_fixed_beam():
    model, beam = cantilever()
    end = model.node((4, 0, 0), FIXED)
    warming = model.file.createIfcStructuralLoadTemperature(None, 20.0, 0.0, 8.0)
    sinking = model.file.createIfcStructuralLoadSingleDisplacement(None, 0.0, 0.0, -0.01)
    model.case(model.action(beam, "IfcStructuralLinearAction", warming), name="T")
    model.case(model.action(end, "IfcStructuralPointAction", sinking), name="S")
    outcome, rigidity = model.run(), E * 0.4**4 / 12
    assert outcome.reaction((0, 0, 0), "T")[[0, 4]] == approx([E * 0.16 * 20e-5, rigidity * 8e-5 / 0.4])
    assert outcome.reaction((0, 0, 0), "S")[2] == approx(12 * rigidity * 0.01 / 4**3)


def test_self_weight_may_act_sideways():
    model, _ = cantilever()
    model.case(weight=(0, 0.1, -1.5))
    force = model.run().resultant()
    assert force[1:3] == approx([0.1 * 15.7e3, -1.5 * 15.7e3], rel=1e-3)


def test_factors_and_coefficients_multiply():
    model, _ = cantilever()
    inner = model.group("Part", "LOAD_GROUP", [model.push((4, 0, 0), (1e3, 0, 0))], Coefficient=2.0)
    first = model.case(inner, Coefficient=3.0)
    second = model.case(model.push((4, 0, 0), (0, 1e3, 0)), name="B", weight=(0, 0, -1), Coefficient=2.0)
    both = model.group("Both", "LOAD_COMBINATION", [(1.5, first), second])
    model.group("Nested", "LOAD_COMBINATION", [(2.0, both), (-1.0, first)], Coefficient=0.5)
    outcome = model.run()
    assert outcome.resultant("Both")[:3] == approx([9e3, 2e3, -15.7e3], rel=1e-3)
    assert outcome.resultant("Nested")[:3] == approx([6e3, 2e3, -15.7e3], rel=1e-3)


def test_combinations_of_ifc2x3_and_its_empty_dead_load_case():
    model, _ = cantilever(schema="IFC2X3")
    cases = model.case(name="G", source="DEAD_LOAD_G"), model.case(model.push((4, 0, 0), (1e3, 0, 0)))
    parts = [
        model.group(None, "LOAD_COMBINATION_GROUP", [c], Coefficient=f) for c, f in zip(cases, (1.35, 1.5), strict=True)
    ]
    model.group("ULS", "LOAD_COMBINATION", parts)
    assert model.run().resultant("ULS")[:3] == approx([1.5e3, 0, -1.35 * 15.7e3], rel=1e-3)


def test_without_combinations_each_case_goes_with_the_permanent_ones():
    model, _ = cantilever()
    model.case(name="G", weight=(0, 0, -1))
    model.case(model.push((4, 0, 0), (0, 0, -1e3)), name="Q", source="LIVE_LOAD_Q")
    model.case(model.push((4, 0, 0), (0, 1e3, 0)), name="W", source="WIND_W")
    model.push((4, 0, 0), (1e3, 0, 0))
    assert [one.name for one in model.run().analysis.combinations] == ["G", "G+Q", "G+Q+W", "G+Ungrouped loads"]
    assert model.run(BENDING | {"combinations": {"Mine": {"W": 2.0}}}).resultant()[:3] == approx([0, 2e3, 0], abs=1e-6)


def test_what_is_missing_from_the_loads_is_a_doubt():
    model, beam = cantilever()
    cases = model.case(name="Wind"), model.case(model.push(beam, (1e3, 0, 0)), weight=(0, 0, -1))
    model.group("Both", "LOAD_COMBINATION", cases)
    assert model.run().doubts == {"empty-case", "unread-load"}


def test_groups_that_hold_each_other_are_refused():
    model, _ = cantilever()
    inner = model.group("Inner", "LOAD_GROUP", [])
    model.root("IfcRelAssignsToGroup", RelatedObjects=[model.case(inner)], RelatingGroup=inner)
    with pytest.raises(InputError, match="cycle"):
        model.run()


def test_a_second_case_of_self_weight_is_not_added_to_the_first():
    model, _ = cantilever()
    model.case(name="G", weight=(0, 0, -1)), model.case(name="Again", weight=(0, 0, -1))
    outcome = model.run()
    assert [outcome.resultant(one.name)[2] for one in outcome.analysis.combinations] == approx([-15.7e3] * 2, rel=1e-3)
