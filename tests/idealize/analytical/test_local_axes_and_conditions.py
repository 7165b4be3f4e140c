"""Loads in local axes, placed profiles and conditions of connections. Expected values are statics or closed forms."""

import math

import pytest
from pytest import approx

from builders.analysis_files import E, Model

P = 1e4
CORNERS = (0, 0), (8, 0), (8, 6), (0, 6)


def table(**options):
    """Return a model of a slab on four columns, and the slab."""
    model = Model(**options)
    for corner in CORNERS:
        model.column(corner)
    return model, model.slab((0, 0), (8, 6), 4)


def single_forces(model, *forces):
    return [model.load("SingleForce", force) for force in forces]


@pytest.mark.parametrize("turn", [0.0, 0.5])
@pytest.mark.parametrize(("load", "along_y"), [((P, 0, 0), (0, 1, 0)), ((0, P, 0), (-1, 0, 0)), ((0, 0, P), (0, 0, 1))])
def test_a_local_line_load_on_a_slab_has_x_along_its_own_edge(load, along_y, turn):
    model, slab = table(turn=turn)
    model.case(model.spread(slab, load, local=True, **model.placed("Edge", model.edge((4, 1, 4), (4, 5, 4)))))
    x, y, z = (4 * P * component for component in along_y)
    expected = x * math.cos(turn) - y * math.sin(turn), x * math.sin(turn) + y * math.cos(turn), z
    assert model.run().resultant()[:3] == approx(expected, abs=1e-3)


def test_local_point_loads_along_an_edge_have_x_along_it():
    model, slab = table()
    values = model.file.createIfcStructuralLoadConfiguration(
        None, single_forces(model, *[(P, 0, 0)] * 2), [[1.0], [3.0]]
    )
    edge = model.placed("Edge", model.edge((4, 1, 4), (4, 5, 4)))
    model.case(model.action(slab, "IfcStructuralCurveAction", values, local=True, PredefinedType="DISCRETE", **edge))
    assert model.run().resultant()[:3] == approx((0, 2 * P, 0), abs=1e-3)


def test_a_local_pressure_on_part_of_a_slab_is_in_the_axes_of_its_own_plane():
    model, slab = table()
    patch = model.face([(3, 1, 4), (3, 3, 4), (2, 3, 4), (2, 1, 4)])
    model.case(model.press(slab, (P, 0, -P), local=True, **model.placed("Face", patch)))
    assert model.run().resultant()[:3] == approx((0, 2 * P, -2 * P), abs=1e-3)


def test_a_local_load_on_a_turned_node_follows_it_though_it_is_no_support():
    model = Model()
    top = model.node((0, 0, 4), ConditionCoordinateSystem=model.axes(x=(0, 1, 0)))
    model.column()
    model.case(model.push(top, (P, 0, 0), local=True))
    assert model.run().resultant()[:3] == approx((0, P, 0), abs=1e-3)


@pytest.mark.parametrize(("schema", "attribute"), [("IFC4", "Axis"), ("IFC4X3_ADD2", "AxisDirection")])
def test_a_curve_connection_has_its_own_axes_in_every_schema(schema, attribute):
    model, _ = table(schema=schema)
    model.bar((0, 0, 4), (0, 6, 4))
    edge = model.placed("Edge", model.edge((0, 0, 4), (0, 6, 4)))
    line = model.root("IfcStructuralCurveConnection", **edge, **{attribute: model.direction((1, 0, 0))})
    model.items.append(line)
    model.case(model.spread(line, (P, 0, 2 * P), local=True))
    assert model.run().resultant()[:3] == approx((12 * P, 6 * P, 0), abs=1e-3)


@pytest.mark.parametrize("length", [1.0, 1e-3])
def test_discrete_loads_lie_at_their_coordinates_in_the_plane_of_the_slab(length):
    model, slab = table(length=length)
    for start, end in zip(CORNERS, [*CORNERS[1:], CORNERS[0]], strict=True):
        model.bar((*start, 4), (*end, 4))
    slab.Representation.Representations[0].Items[0].FaceSurface.Position = model.axes((8, 0, 4), x=(0, 1, 0))
    locations = [[1 / length, 2 / length], [5 / length, 7 / length]]  # at (6, 1) and (1, 5)
    forces = single_forces(model, (P, 0, -P), (0, 3 * P, -P))
    values = model.file.createIfcStructuralLoadConfiguration(None, forces, locations)
    model.case(model.action(slab, "IfcStructuralSurfaceAction", values, PredefinedType="DISCRETE"))
    outcome = model.run()
    assert not outcome.doubts
    assert outcome.resultant()[[0, 1, 2, 5]] == approx((P, 3 * P, -2 * P, -1 * P + 1 * 3 * P))


@pytest.mark.parametrize(
    ("schema", "cardinal", "offset"), [("IFC4", None, 0.2), ("IFC2X3", None, 0.2), ("IFC4", 10, 0)]
)
def test_without_a_cardinal_point_the_profiles_origin_lies_on_the_line(schema, cardinal, offset):
    model = Model(schema)
    model.rectangle((0.4, 0.4)).Position = model.file.createIfcAxis2Placement2D(model.point((0, 0.2)))
    model.column(cardinal=cardinal)
    model.case(model.push((0, 0, 4), (0, 0, -1e6)))
    assert model.run().moved((0, 0, 4))[0] == approx(-1e6 * offset * 4**2 / (2 * E * 0.4**4 / 12), abs=1e-9)


def test_a_standard_shape_that_is_not_placed_has_its_centroid_on_the_line():
    model = Model()
    member = model.column(cardinal=None)
    tee = model.file.createIfcTShapeProfileDef("AREA", None, None, 0.4, 0.4, 0.1, 0.1)
    member.HasAssociations[0].RelatingMaterial.ForProfileSet = model.profile_set(tee)
    model.case(model.push((0, 0, 4), (0, 0, -1e5)))
    assert model.run().moved((0, 0, 4))[:2] == approx((0, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("ifc_class", "values", "expected"),
    [
        ("IfcFailureConnectionCondition", {"CompressionFailureX": 0.0}, {"one-way-member"}),
        ("IfcFailureConnectionCondition", {"TensionFailureZ": 0.0}, {"one-way-member"}),
        ("IfcFailureConnectionCondition", {"TensionFailureX": 5e4}, {"connection-limit"}),
        ("IfcFailureConnectionCondition", {"TensionFailureX": 0.0, "CompressionFailureX": 0.0}, set()),
        ("IfcSlippageConnectionCondition", {"SlippageX": 0.002}, {"connection-limit"}),
        ("IfcSlippageConnectionCondition", {"SlippageX": 0.0}, set()),
    ],
)
def test_a_connection_that_is_not_linear_is_named(ifc_class, values, expected):
    model = Model()
    member = model.column()
    member.ConnectedBy[0].AdditionalConditions = model.file.create_entity(ifc_class, **values)
    model.case(model.push((0, 0, 4), (P, 0, 0)))
    outcome = model.run()
    found = {one.code: one.elements for one in outcome.analysis.warnings if one.code.endswith(("-member", "-limit"))}
    assert found == dict.fromkeys(expected, (member.GlobalId,))
    assert outcome.doubts == expected - {"connection-limit"}
