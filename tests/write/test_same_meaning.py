"""A results file means what its input meant, whichever units that left out, and its header names the added view."""

import math
from dataclasses import replace

import ifcopenshell
import numpy as np
import pytest
from pytest import approx

from builders.analysis_files import BENDING, Model, Outcome
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Envelope
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.analytical import read_analytical
from ifc2tall.write import add_results, results_ifc

WEDGE = (0, 0, 3), (4, 0, 3), (0, 2, 3), (0, 1, 4.5), (4, 2, 3), (4, 1, 4.5)


def with_results(file, outcome):
    """Return the results file of a run, opened again."""
    source = open_ifc(file.to_string().encode(), "model.ifc", Notes())
    return ifcopenshell.file.from_string(results_ifc(outcome.analysis, source).decode())


def sprung_table(schema, length, has_force_unit, in_degrees):
    """Return a model with springs, stated section properties, a turned section and every kind of load."""
    model = Model(schema, length, force=1e3 if has_force_unit else 1.0)
    new = model.file.create_entity
    (assignment,) = model.file.by_type("IfcUnitAssignment")
    if in_degrees:
        radian = new("IfcSIUnit", None, "PLANEANGLEUNIT", None, "RADIAN")
        factor = new("IfcMeasureWithUnit", new("IfcPlaneAngleMeasure", math.pi / 180), radian)
        dimensions = new("IfcDimensionalExponents", *[0] * 7)
        assignment.Units += (new("IfcConversionBasedUnit", dimensions, "PLANEANGLEUNIT", "DEGREE", factor),)
    columns = [model.bar((x, 0, 0), (x, 0, 4), sides=(0.3, 0.5)) for x in (0, 6)]
    slab = model.slab((0, -1), (6, 1), 4)
    line = model.placed("Edge", model.edge((6, 0, 0), (6, 1, 0)))
    edge_support = model.root("IfcStructuralCurveConnection", **line)
    model.items.append(edge_support)
    nodes = [model.node(at) for at in ((0, 0, 0), (0, 0, 4))]
    area = 0.1 / length**2
    if model.old:
        for relation in model.file.by_type("IfcRelAssociatesProfileProperties"):
            relation.RelatingProfileProperties.CrossSectionArea = area
            relation.ProfileOrientation = new("IfcPlaneAngleMeasure", 30.0)
    else:
        values = {"CrossSectionArea": area, "MomentOfInertiaY": 0.002 / length**4}
        singles = [new("IfcPropertySingleValue", name, None, new("IfcReal", value)) for name, value in values.items()]
        new("IfcProfileProperties", "Pset_ProfileMechanical", None, singles, model.rectangle((0.3, 0.5)))
    if not has_force_unit:  # then all that holds a force is in newtons and metres
        assignment.Units = [unit for unit in assignment.Units if unit.UnitType != "FORCEUNIT"]
        model.length = 1.0
    springs = (1e8, 1e8, 1e9, 1e8, 1e8, 1e8)
    nodes[0].AppliedCondition = model.condition(springs)
    edge_support.AppliedCondition = model.condition(springs, "IfcBoundaryEdgeCondition", per=1)
    point_load = model.push(nodes[1], (1e4, 0, 0, 0, 5e3, 0))
    model.case(point_load, model.spread(columns[1], (0, 1e3, 0, 0, 0, 1e3)), model.press(slab, (0, 0, -2e3)))
    return model


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
@pytest.mark.parametrize("length", [1.0, 1e-3])
@pytest.mark.parametrize(("has_force_unit", "in_degrees"), [(True, True), (True, False), (False, False)])
def test_a_run_on_the_results_gives_the_first_runs_numbers(schema, length, has_force_unit, in_degrees):
    model = sprung_table(schema, length, has_force_unit, in_degrees)
    first = model.run()
    again = Outcome(with_results(model.file, first), BENDING)
    assert np.array_equal(again.response().joints, first.response().joints)
    assert again.codes == first.codes
    assert ("no-force-unit" in again.codes) != has_force_unit


@pytest.mark.parametrize("envelope", [None, Envelope(), Envelope((WEDGE, WEDGE[:4]), ground_level=0.5)])
def test_the_written_model_keeps_the_envelope_that_takes_the_wind(analysis, host, schema, envelope):
    building = replace(analysis.building, envelope=envelope)
    text = results_ifc(replace(analysis, arrays=building_arrays(building)), host(schema, "mm")).decode()
    model = read_analytical(host(text=text), "analytical", Notes())
    assert (model.envelope is None) == (envelope is None)
    if envelope is not None:
        assert model.envelope.ground_level == envelope.ground_level
        shift = np.append(np.subtract(model.origin, building.origin), 0)
        for written, block in zip(model.envelope.blocks, envelope.blocks, strict=True):
            assert written + shift == approx(np.array(block), abs=1e-6)


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ("('ViewDefinition [ReferenceView_V1.2]')", ["ViewDefinition [ReferenceView_V1.2, StructuralAnalysisView]"]),
        ("/* a; b */ ('It''s', 'ViewDefinition[A,B]')", ["It's", "ViewDefinition[A,B, StructuralAnalysisView]"]),
        ("('ViewDefinition [StructuralAnalysisView]')", ["ViewDefinition [StructuralAnalysisView]"]),
        ("('Something else')", ["ViewDefinition [StructuralAnalysisView]", "Something else"]),
        ("()", ["ViewDefinition [StructuralAnalysisView]"]),
        ("$", ["ViewDefinition [StructuralAnalysisView]"]),
    ],
)
def test_the_header_names_the_added_view(analysis, host, stated, expected):
    source = host(text=host().text.replace("('ViewDefinition [StructuralAnalysisView]')", stated))
    written = host(text=results_ifc(analysis, source).decode())
    assert results_ifc(analysis, written).decode() == written.text
    add_results(analysis, source)
    for file in (written.file, source.file):
        assert list(file.header.file_description.description) == expected
