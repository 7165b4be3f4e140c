"""Which view of a file is analysed; and the model that ifc2tall writes, read back."""

import ifcopenshell
import numpy as np
import pytest
from pytest import approx

import ifc2tall
from builders.analysis_files import Model, Outcome
from builders.paths import ROOT
from ifc2tall.common.errors import InputError

OFFICE = ROOT / "samples" / "office.ifc"
ANALYTICAL = {"model": {"view": "analytical"}}


def classes(outcome):
    """Return the IFC classes of the elements that were analysed."""
    return {element.ifc_class for element in outcome.building.elements}


def both_views(columns=2, sides=(0.4, 0.4)):
    """Two columns as solids, with some of them as curve members."""
    model = Model()
    for x in 0, 6:
        solid = model.file.createIfcExtrudedAreaSolid(
            model.rectangle((0.4, 0.4)), model.axes((x, 0, 0)), model.direction((0, 0, 1)), 4.0
        )
        body = model.file.createIfcShapeRepresentation(model.context, "Body", "SweptSolid", [solid])
        shape = model.file.createIfcProductDefinitionShape(None, None, [body])
        model.root("IfcColumn", ObjectPlacement=model.placement, Representation=shape)
    for x in (0, 6)[:columns]:
        model.column((x, 0), sides=sides)
    return model


@pytest.mark.parametrize(("view", "read"), [("auto", "IfcStructuralCurveMember"), ("physical", "IfcColumn")])
def test_only_one_view_counts(view, read):
    outcome = both_views().run({"model": {"view": view}, "cases": {"G": {"self_weight": True}}})
    assert classes(outcome) == {read}
    assert outcome.resultant()[2] == approx(-2 * 0.64 * 25e3, rel=0.02)


def test_an_empty_or_unusable_model_gives_way_with_a_reason():
    empty, bare = both_views(columns=0).run({}), both_views(sides=None).run({})
    assert classes(empty) == classes(bare) == {"IfcColumn"}
    assert any("has no members" in text for text in empty.analysis.assumptions)
    assert any("it has no section" in warning.message for warning in bare.analysis.warnings)


@pytest.mark.parametrize(("model", "words"), [({"columns": 0}, "no analysis model"), ({"sides": None}, "no section")])
def test_the_view_that_the_job_demands_is_refused_if_it_cannot_be_had(model, words):
    with pytest.raises(InputError, match=words):
        both_views(**model).run(ANALYTICAL)


def test_one_faulty_member_is_named_and_does_not_stop_the_run():
    model = both_views()
    faulty = model.bar((0, 0, 4), (6, 0, 4), Name="Odd")
    faulty.Representation.Representations[0].Items[0].EdgeEnd = None
    outcome = model.run(ANALYTICAL)
    assert [one.elements for one in outcome.analysis.warnings if one.code == "unread-member"] == [(faulty.GlobalId,)]
    assert outcome.building.elements[-1].fate == "ignored"


def test_of_several_models_the_largest_is_taken():
    model = both_views()
    model.finished()
    model.model = model.root("IfcStructuralAnalysisModel", Name="Spare", PredefinedType="LOADING_3D")
    model.case(model.push(model.column((20, 0)), (1e3, 0, 0), at=(20, 0, 4)), name="Elsewhere")
    outcome = model.run()
    assert (len(outcome.building.bars), outcome.building.loading.cases) == (2, ())
    assert "several-models" in outcome.codes


def with_results(file, job):
    """Return a copy of a file with ifc2tall's analysis model and results added."""
    copy = ifcopenshell.file.from_string(file.to_string())
    ifc2tall.analyse(file, job).add_to(copy)
    return copy


def test_earlier_results_are_passed_over_for_the_model_that_they_came_from():
    model = both_views()
    model.case(model.push((0, 0, 4), (1e3, 0, 0)))
    first = model.run({})
    again = Outcome(with_results(model.file, {}), {})
    assert again.building == first.building


def test_the_written_model_gives_the_same_sway_and_periods():
    source = ifcopenshell.open(OFFICE)
    first, written = Outcome(source, {}), with_results(source, {})
    assert "IfcColumn" in classes(Outcome(written, {"analysis": {"p_delta": False, "modes": 0}}))
    again = Outcome(written, ANALYTICAL)
    assert classes(again) == {"IfcStructuralCurveMember", "IfcStructuralSurfaceMember"}
    # The slabs' mass now lies on the beams that carry them, which changes its polar inertia a little.
    assert [m.period for m in again.analysis.modes] == approx([m.period for m in first.analysis.modes], rel=0.03)
    for before, after in zip(first.analysis.combinations, again.analysis.combinations, strict=True):
        sways = before.second_order.floors
        assert after.name == before.name
        assert after.second_order.floors == approx(sways, abs=1e-6 * np.abs(sways).max())
    assert "lost-weight" not in again.doubts


def test_loads_in_place_of_those_that_hold_the_written_models_slabs_are_doubted():
    written = with_results(ifcopenshell.open(OFFICE), {})
    assert "lost-weight" in Outcome(written, ANALYTICAL | {"cases": {"G": {"self_weight": True}}}).doubts
