"""Copied members, sections without a direction, and models without supports."""

import math

import numpy as np
import pytest
from pytest import approx

from builders.analysis_files import BENDING, HINGE, E, Model

P = 1e4
SWAY = P * 4**3 / (3 * E * 0.4**4 / 12)  # of the builder's column
ANALYTICAL = {**BENDING, "model": {**BENDING["model"], "view": "analytical"}}


def fates(outcome):
    return [element.fate for element in outcome.building.elements]


@pytest.mark.parametrize("ends", [[(0, 4)], [(4, 0)], [(0, 4), (0, 4)], [(0, 2), (2, 4)], [(0.001, 3.999)]])
def test_copies_give_neither_stiffness_nor_weight(ends):
    model = Model()
    model.column()
    for low, high in ends:
        model.bar((0, 0, low), (0, 0, high))
    model.case(model.push((0, 0, 4), (P, 0, 0)), weight=(0, 0, -1))
    outcome = model.run()
    assert fates(outcome) == ["structure"] + ["ignored"] * len(ends)
    assert outcome.moved((0, 0, 4))[0] == approx(SWAY)
    assert outcome.resultant()[2] == approx(-0.64 * 2500 * 9.81)
    assert "duplicates" in outcome.codes


def test_the_loads_on_a_copy_act_on_the_member_that_is_kept():
    model = Model()
    model.column()
    copy = model.column()
    slabs = [model.slab((-1, -1), (1, 1), 4) for _ in range(2)]
    model.case(model.spread(copy, (P, 0, 0)), model.press(slabs[1], (0, 0, -P)))
    outcome = model.run()
    assert fates(outcome) == ["structure", "ignored"] * 2
    assert outcome.resultant()[:3] == approx((4 * P, 0, -4 * P), abs=1e-3)


def test_the_job_may_keep_a_copy():
    model = Model()
    model.column()
    copy = model.column()
    model.case(model.push((0, 0, 4), (P, 0, 0)))
    outcome = model.run({**BENDING, "model": {**BENDING["model"], "include": [copy.GlobalId]}})
    assert outcome.moved((0, 0, 4))[0] == approx(SWAY / 2)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({}, {"sides": (0.2, 0.2)}),
        ({"sides": (0.2, 0.6)}, {"sides": (0.2, 0.6), "axis": (0, 1, 0)}),
        ({"cardinal": 2}, {"cardinal": 2, "axis": (-1, 0, 0)}),
    ],
)
def test_members_that_differ_on_one_line_are_no_copies(first, second):
    model = Model()
    model.column(**first)
    model.column(**second)
    assert fates(model.run()) == ["structure"] * 2


def test_of_a_rigid_member_and_its_released_copy_the_rigid_one_is_kept():
    model = Model()
    model.column(releases=(HINGE, None))
    model.column()
    model.case(model.push((0, 0, 4), (P, 0, 0)))
    assert model.run().moved((0, 0, 4))[0] == approx(SWAY)


def add_solid(model, profile, turn=0.0, at=(0, 0, 0)):
    """Add an IfcColumn whose profile's x is turned from the world's."""
    position = model.axes(at, x=(math.cos(turn), math.sin(turn), 0))
    solid = model.file.createIfcExtrudedAreaSolid(profile, position, model.direction((0, 0, 1)), 4.0)
    body = model.file.createIfcShapeRepresentation(model.context, "Body", "SweptSolid", [solid])
    shape = model.file.createIfcProductDefinitionShape(None, None, [body])
    model.root("IfcColumn", ObjectPlacement=model.placement, Representation=shape)


@pytest.mark.parametrize("degrees", [0, 90, 35])
@pytest.mark.parametrize("shape", ["rectangle", "I with a square outline"])
def test_a_section_without_a_direction_is_turned_as_its_solid(shape, degrees):
    model = Model()
    member = model.column()
    member.Axis = None
    profile, strong_inertia = model.rectangle((0.2, 0.6)), 0.2 * 0.6**3 / 12
    if shape != "rectangle":
        profile = model.file.createIfcIShapeProfileDef("AREA", None, None, 0.3, 0.3, 0.01, 0.02)
        strong_inertia = (0.3**4 - 0.29 * 0.26**3) / 12
    member.HasAssociations[0].RelatingMaterial.ForProfileSet = model.profile_set(profile)
    turn = math.radians(degrees)
    add_solid(model, profile, turn)
    along_depth = np.array([-math.sin(turn), math.cos(turn), 0])
    model.case(model.push((0, 0, 4), P * along_depth))
    outcome = model.run()
    assert outcome.moved((0, 0, 4))[:3] == approx(along_depth * P * 4**3 / (3 * E * strong_inertia), abs=1e-8)
    assert "no-local-axis" not in outcome.codes


def test_a_solid_of_another_shape_gives_no_direction():
    model = Model()
    model.column(sides=(0.2, 0.6)).Axis = None
    add_solid(model, model.rectangle((0.4, 0.4)))
    assert "no-local-axis" in model.run(ANALYTICAL).codes


def test_a_model_without_supports_and_loads_gives_way_to_the_solids():
    model = Model()
    model.bar((0, 0, 0), (0, 0, 4))
    add_solid(model, model.rectangle((0.4, 0.4)))
    outcome = model.run({})
    assert [element.ifc_class for element in outcome.building.elements] == ["IfcColumn"]
    assert "analysis-model-unused" in outcome.codes
    assert "guessed-supports" in model.run(ANALYTICAL).codes


def test_a_model_of_slabs_alone_gives_way_to_the_solids():
    model = Model()
    model.case(model.press(model.slab((-1, -1), (1, 1), 4), (0, 0, -P)))
    add_solid(model, model.rectangle((0.4, 0.4)))
    assert "analysis-model-unused" in model.run({}).codes


@pytest.mark.parametrize(("rise", "is_joined"), [(0.18, True), (0.55, False)])
def test_a_beam_that_ends_within_the_depth_of_a_girder_bears_on_it(rise, is_joined):
    model = Model()
    for at in (0, 0), (0, 6):
        model.column(at)
    model.column((5, 3), height=4 + rise)
    model.bar((0, 0, 4), (0, 6, 4))
    joist = model.bar((5, 3, 4 + rise), (0, 3, 4 + rise))
    model.case(model.spread(joist, (0, 0, -P)))
    assert (model.run().reaction((0, 0, 0))[2] > P) == is_joined


def stepped_frame(pad_side=None):
    """Return four columns without supports under a slab. Two start 2 m higher, on pads if those have a size."""
    model = Model()
    for x, y in (0, 0), (8, 0), (8, 6), (0, 6):
        model.bar((x, y, x / 4), (x, y, 6))
        if x and pad_side:
            model.slab((x - pad_side / 2, y - pad_side / 2), (x + pad_side / 2, y + pad_side / 2), 2, thickness=0.5)
    model.slab((0, 0), (8, 6), 6)
    return model


def support_levels(outcome):
    return sorted(outcome.points[support.joint, 2] for support in outcome.building.supports)


@pytest.mark.parametrize("pad_side", [1.2, 3.0, None])
def test_without_supports_every_foot_on_the_ground_is_fixed(pad_side):
    outcome = stepped_frame(pad_side).run({})
    assert support_levels(outcome) == approx([0, 0, 2, 2])
    assert [floor.elevation for floor in outcome.building.floors] == approx([6])
    assert outcome.doubts == (set() if pad_side else {"guessed-supports"})


def test_a_column_on_a_floor_gets_no_support():
    model = stepped_frame(1.2)
    model.bar((0, 0, 6), (8, 0, 6), sides=(0.4, 0.8))
    model.bar((4, 0, 6), (4, 0, 9))
    model.bar((4, 3, 6), (4, 3, 9))
    assert support_levels(model.run({})) == approx([0, 0, 2, 2])


@pytest.mark.parametrize(("thickness", "is_doubted"), [(0.3, True), (0.02, False)])
def test_a_thick_slab_of_steel_is_doubted(thickness, is_doubted):
    model = Model()
    model.material.Name = "S355"
    model.material.HasProperties[0].Properties[0].NominalValue = model.file.createIfcReal(210e3)
    model.column()
    model.slab((-1, -1), (1, 1), 4, thickness=thickness)
    assert ("solid-steel" in model.run().doubts) == is_doubted
