"""Loads that a model states itself, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import box

from builders.analysis_files import BENDING
from builders.small_buildings import SQUARE, Sketch, analysed, frame
from ifc2tall import InputError
from ifc2tall.model.building import RIGID, Role, Support
from ifc2tall.model.load_cases import (
    FloorAction,
    JointAction,
    LineAction,
    ModelLoadCase,
    ModelLoads,
    PointAction,
    Settlement,
    SlabAction,
    TemperatureChange,
)

EI, EA, SPAN = 64e6, 4.8e9, 6.0


def stating(building, *cases, **more):
    """Return the building with load cases that the model states itself."""
    return replace(building, loading=ModelLoads(cases, **more))


def fixed_beam(**loads):
    """Two bars between two fixed ends."""
    sketch = Sketch(None, ())
    sketch.bar((0, 0, 0), (SPAN / 2, 0, 0))
    sketch.bar((SPAN / 2, 0, 0), (SPAN, 0, 0))
    building = replace(sketch.building(), supports=(Support(0), Support(2)))
    return analysed(stating(building, ModelLoadCase("A", "variable", **loads)), BENDING).combinations[0].first_order


def test_a_point_load_in_a_span_gives_the_fixed_end_moments():
    force, a, b = 40e3, 1.5, 4.5
    response = fixed_beam(on_bars=(PointAction(0, 0.5, (0, 0, -force, 0, 0, 0)),))
    assert response.reactions[:, 4] == approx([-force * a * b**2 / SPAN**2, force * a**2 * b / SPAN**2])
    assert response.bar_extremes[0, 0, 4] == approx(-2 * force * a**2 * b**2 / SPAN**3)


def test_line_and_joint_loads_add_up():
    down = ((0, 0, -9e3),) * 2
    response = fixed_beam(
        on_bars=(LineAction(0, down), LineAction(1, down, (0, 0.3)), LineAction(1, down, (0.3, 1))),
        on_joints=(JointAction(1, (0, 0, -5e3, 0, 0, 0)),) * 2,
    )
    assert response.joints[1, 2] == approx(-9e3 * SPAN**4 / 384 / EI - 1e4 * SPAN**3 / 192 / EI)


def test_a_settlement_bends_a_fixed_beam():
    response = fixed_beam(settlements=(Settlement(1, (0, 0, -0.01, 0, 0, 0)),))
    assert response.reactions[0, [2, 4]] == approx([12 * EI * 0.01 / SPAN**3, -6 * EI * 0.01 / SPAN**2])


def test_heating_is_restrained():
    response = fixed_beam(heatings=(TemperatureChange(20.0, (0, 1), (), (0.0, 50.0)),))
    # The hotter +z side is held back, so it is compressed.
    assert response.bar_forces[..., [0, 4]] == approx(np.broadcast_to([-EA * 2e-4, -EI * 5e-4], (2, 3, 2)))


def test_a_settlement_where_the_support_is_free_is_refused():
    building = frame().building()
    supports = (Support(building.supports[0].joint, (*RIGID[:3], 0, 0, 0)), *building.supports[1:])
    case = ModelLoadCase("S", "permanent", settlements=(Settlement(0, (0, 0, 0, 0.01, 0, 0)),))
    with pytest.raises(InputError, match=r"load case S.*about x, where it is free"):
        analysed(stating(replace(building, supports=supports), case))


def test_slab_pressures_load_their_own_slab_and_count_in_the_mass():
    sketch = frame((0, 6, 12), (0, 4))
    sketch.slabs.clear()
    for outline in (box(0, 0, 6, 4), box(6, 0, 12, 4)):
        sketch.slab(outline, 3.0)
    live = ModelLoadCase("Q", "variable", on_slabs=(SlabAction(0, 3e3), SlabAction(1, 1e3)))
    suction = ModelLoadCase("W", "wind", on_slabs=(SlabAction(1, -2e3),))
    analysis = analysed(stating(sketch.building(), live, suction))
    assert [c.name for c in analysis.combinations] == ["Q", "Q+W"]
    assert [c.first_order.reactions[:, 2].sum() for c in analysis.combinations] == approx([96e3, 48e3])
    assert (analysis.storeys[0].weight, *analysis.storeys[0].centre) == approx((96e3, 4.5, 2))


def test_loads_on_bars_are_mass_at_their_own_place():
    triangle = LineAction(0, ((0, 0, 0), (0, 0, -2e3)))  # 6 kN at (4, 0)
    case = ModelLoadCase("G", "permanent", on_bars=(triangle, PointAction(1, 0.25, (0, 0, -6e3, 0, 0, 0))))
    (storey,) = analysed(stating(frame().building(), case)).storeys
    assert (storey.weight, *storey.centre) == approx((12e3, (4 + 1.5) / 2, 2))


def test_gamma_z_counts_lateral_loads_on_bars():
    sketch = Sketch(box(0, 0, 6, 4), (4.0,))
    for x, y in ((0, 0), (6, 0), (0, 4), (6, 4)):
        sketch.column(x, y)
    wind = tuple(LineAction(bar, ((1e3, 0, 0),) * 2) for bar in range(4))
    cases = ModelLoadCase("G", "permanent", floor_load=1e5), ModelLoadCase("W", "wind", on_bars=wind)
    gamma = analysed(stating(sketch.building(), *cases), BENDING).combinations[1].gamma_z
    assert gamma == approx(1 / (1 - 24e5 * 1e3 * 4**4 / 8 / EI / (4 * 1e3 * 4**2 / 2)))


WEIGHT = ModelLoadCase("D", "permanent", self_weight=2.0)
PUSH = ModelLoadCase("P", "wind", on_floors=(FloorAction(0, (1e4, 0, 500), (3.0, 5.0)),))
STATED = stating(frame().building(), WEIGHT, PUSH, combinations=(("U", {"D": 1.4, "P": 1.0}),), mass={"D": 0.5})
OWN_WEIGHT = 25e3 * (24 * 0.2 + 0.16 * (20 + 6))  # with the upper half of the columns


def test_stated_cases_leave_no_placeholders():
    analysis = analysed(STATED)
    assert [c.name for c in analysis.combinations] == ["U"]
    assert analysis.cases[1].on_floors[0] == approx([1e4, 0, 500 - 3 * 1e4])
    assert analysis.storeys[0].weight == approx(OWN_WEIGHT)
    assert not analysis.placeholders
    assert not any("placeholder" in text for text in analysis.assumptions)
    assert analysed(frame().building()).placeholders


def test_a_job_replaces_only_what_it_gives():
    analysis = analysed(STATED, {"combinations": {"V": {"P": 2, "D": 1}}})
    assert ([c.name for c in analysis.combinations], analysis.storeys[0].weight) == (["V"], approx(OWN_WEIGHT))
    analysis = analysed(STATED, {"analysis": {"mass": {"D": 1}}})
    assert ([c.name for c in analysis.combinations], analysis.storeys[0].weight) == (["U"], approx(2 * OWN_WEIGHT))
    analysis = analysed(STATED, {"cases": {"L": {"floor_load": "1 kPa"}}})
    assert ([c.name for c in analysis.combinations], analysis.storeys[0].weight) == (["L"], approx(24e3))


def test_an_unknown_case_is_refused_with_those_of_the_model():
    with pytest.raises(InputError, match=r'combination "V" names G.*Use D, P'):
        analysed(STATED, {"combinations": {"V": {"G": 1}}})


def test_a_bars_axial_length_and_a_panels_shear_factor_count():
    sketch = Sketch(box(0, 0, 4, 4))
    sketch.column(0, 4, axial_length=2.0)
    sketch.wall((0, 0), (4, 0))
    sketch.panels[0] = replace(sketch.panels[0], shear_factor=0.5)
    press = ModelLoadCase("N", "permanent", on_joints=(JointAction(1, (0, 0, -1e6, 0, 0, 0)),))
    push = ModelLoadCase("V", "wind", on_floors=(FloorAction(0, (1e6, 0, 0), (2.0, 0.0)),))
    job = {"model": {"wall_edges": "corners"}, "analysis": {"p_delta": False}}
    response = analysed(stating(sketch.building(), press, push), job).combinations[1].first_order
    assert response.joints[1, 2] == approx(-1e6 * 2.0 / EA)
    flexibility = 3**3 / (3 * 30e9 * 0.2 * 4**3 / 12) + 3 / (12.5e9 * 0.5 * 0.8)
    assert response.joints[4, 0] == approx(1e6 * flexibility, rel=0.005)  # the column helps a little


def test_a_brace_past_its_euler_load_is_named():
    sketch = frame()
    brace = sketch.bar((0, 0, 0), (6, 0, 3), Role.BRACE, section=replace(SQUARE, inertia_z=1e-5))
    euler = math.pi**2 * 30e9 * 1e-5 / 45
    for force, named in ((-2 * euler, [(f"guid{brace}",)]), (-0.5 * euler, []), (2 * euler, [])):
        case = ModelLoadCase("W", "wind", on_floors=(FloorAction(0, (force, 0, 0), (0.0, 0.0)),))
        warnings = analysed(stating(sketch.building(), case)).warnings
        assert [notice.elements for notice in warnings if notice.code == "slender-brace"] == named
