"""Faults that users of similar tools have met. Expected values are closed forms, with E = 30 GPa and no shear strain.

Column A is a 4 m cantilever of 0.4 x 0.4 m, and column B one of 3 m and 0.2 x 0.6 m. H is 10 kN at the top.
"""

import ifcopenshell
import pytest
from pytest import approx

import ifc2tall
from builders.analysis_files import BENDING, FIXED, Model

H = (10e3, 0, 0)


def column_b(model, axis=(1, 0, 0)):
    """Add a rectangular cantilever column with a load at its top, and return the model."""
    model.column(height=3, sides=(0.2, 0.6), axis=axis)
    model.case(model.push((0, 0, 3), H))
    return model


def test_the_class_of_an_item_decides_and_not_its_label():
    assert column_b(Model("IFC2X3", labelled=False)).run().moved((0, 0, 3))[0] == approx(0.8333e-3, rel=1e-3)


def test_a_local_point_load_along_a_member():
    model = Model()
    model.node((0, 0, 0), FIXED)
    model.case(model.push(model.bar((0, 0, 0), (0, 4, 0)), (100e3, 0, 0), at=(0, 2, 0), local=True))
    assert model.run().reaction((0, 0, 0)) == approx([0, -100e3, 0, 0, 0, 0], abs=1e-3)


def test_floors_are_where_the_placements_put_them():
    def tower(height):
        model = Model(origin=(0, 0, height))
        for x, y in (0, 0), (6, 0), (6, 6), (0, 6):
            model.column((x, y), 6)
        for z in 3, 6:
            model.root(
                "IfcBuildingStorey",
                Name=f"At {z}",
                Elevation=float(z),
                ObjectPlacement=model.file.createIfcLocalPlacement(model.placement, model.axes((0, 0, z))),
            )
            model.slab((0, 0), (6, 6), z)
        model.case(model.push((0, 0, 6), H))
        return model.run()

    low, high = tower(0), tower(100)
    assert [(floor.name, floor.elevation) for floor in high.building.floors] == [("At 3", 103), ("At 6", 106)]
    assert high.response().floors == approx(low.response().floors, rel=1e-9)


def test_each_item_is_placed_by_its_own_placement():
    model = Model()
    first = model.column()
    model.node((6, 0, 0), FIXED)
    second = model.bar((0, 0, 0), (0, 0, 4), joined=(False, False))
    second.Representation = first.Representation
    second.ObjectPlacement = model.file.createIfcLocalPlacement(model.placement, model.axes((6, 0, 0)))
    assert sorted(model.run().points.tolist()) == [[0, 0, 0], [0, 0, 4], [6, 0, 0], [6, 0, 4]]


def test_density_is_in_kilograms():
    model = Model()
    model.column()
    model.case(weight=(0, 0, -1))
    assert model.run().reaction((0, 0, 0))[2] == approx(15.70e3, rel=1e-3)


@pytest.mark.parametrize("length", [1.0, 1e-3])
def test_results_are_written_in_the_units_of_the_file(length):
    file = column_b(Model(length=length), axis=(0, 1, 0)).finished()
    results = ifc2tall.analyse(file, BENDING)
    assert results.to_dict()["combinations"]["A"]["first_order"]["storeys"][0]["ux"] == approx(7.5e-3)
    results.add_to(written := ifcopenshell.file.from_string(file.to_string()))
    moves = [one.DisplacementX or 0 for one in written.by_type("IfcStructuralLoadSingleDisplacement")]
    stations = [one.AppliedLoad.Locations[-1][0] for one in written.by_type("IfcStructuralCurveReaction")]
    assert (max(moves), max(stations)) == approx((7.5e-3 / length, 3 / length))


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
@pytest.mark.parametrize(("axis", "sway"), [((1, 0, 0), 0.8333e-3), ((0, 1, 0), 7.5e-3)])
def test_a_section_is_turned_by_its_axis(schema, axis, sway):
    assert column_b(Model(schema), axis).run().moved((0, 0, 3))[0] == approx(sway, rel=1e-3)


@pytest.mark.parametrize("model", [{}, {"length": 1e-3, "force": 1e3}, {"schema": "IFC2X3"}])
def test_an_end_spring_is_neither_fixed_nor_free(model):
    model = Model(**model)
    model.column(releases=((True, True, True, True, 10e6, 10e6), None))
    model.case(model.push((0, 0, 4), H))
    assert model.run().moved((0, 0, 4))[0] == approx(19.333e-3, rel=1e-4)


@pytest.mark.parametrize("way", ["two points", "a point and distances"])
def test_an_eccentricity_however_it_is_stated(way):
    model = Model()
    column = model.column(joined=(True, False))
    rest = (model.vertex((0.2, 0, 4)),) if way == "two points" else (None, 0.0, 0.0, -0.2)
    model.join(
        column,
        (0.2, 0, 4),
        eccentricity=model.file.createIfcConnectionPointEccentricity(model.vertex((0, 0, 4)), *rest),
    )
    model.case(model.push((0.2, 0, 4), (0, 0, -1000e3)))
    assert model.run().reaction((0, 0, 0)) == approx([0, 0, 1000e3, 0, -200e3, 0], abs=1e-3)
