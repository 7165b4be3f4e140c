"""An analysis model gives the same fates, floors, supports and periods however it is placed, numbered or rounded."""

from functools import cache
from itertools import pairwise, product

import pytest
from pytest import approx

import ifc2tall
from builders.analysis_files import Model
from builders.disturb import differences
from builders.disturb_analytical import DISTURBANCES, outcome, without_loads
from ifc2tall.common.notes import Notes
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.analytical import read_analytical

BIM2FEM = "exports/bim2fem-steel-analytical.ifczip"


def read(file):
    return without_loads(read_analytical(open_ifc(file, "model", Notes()), "analytical", Notes()))


@cache
def small_building(has_slabs):
    """Return a frame with a copied beam and a wall in unlike strips. Its levels lie halfway between centimetres."""
    model = Model()
    grid = [(0, 0), (6, 0), (6, 5), (0, 5)]
    for bottom, top in pairwise([0, 3.005, 6.015]):
        for start, end in pairwise([*grid, grid[0]]):
            model.bar((*start, bottom), (*start, top), sides=(0.3, 0.5))
            model.bar((*start, top), (*end, top), sides=(0.3, 0.5))
        model.bar((0, 0, top), (6, 0, top), sides=(0.3, 0.5))
        strips = (bottom, bottom + 1, 0.3), (bottom + 1, top - 0.5, 0.25), (top - 0.5, top, 0.2)
        for (low, high, thickness), y in product(strips, (1, 2.5)):
            model.wall((0, y), (0, y + 1.5), low, high, thickness=thickness)
        if has_slabs:
            model.slab((0, 0), (3, 5), top)
            model.slab((3, 0), (6, 5), top)
    analytical = read(model.finished())
    return analytical, outcome(analytical)


@pytest.mark.parametrize("has_slabs", [True, False])
@pytest.mark.parametrize("kind", DISTURBANCES)
@pytest.mark.parametrize("seeds", [[0], pytest.param(range(1, 9), marks=pytest.mark.exhaustive)])
def test_a_small_building_is_invariant(kind, has_slabs, seeds):
    model, before = small_building(has_slabs)
    assert len(before.building.floors) == 2
    for seed in seeds:
        assert differences(before, outcome(*DISTURBANCES[kind](model, seed))) == []


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "name",
    [
        "real/constructivity-portal-reactions.ifc",
        "real/axisvm-steel-hall.ifc",
        "real/etabs-rc-tower-19-floors.ifc",
        "exports/revit-nist-steel-analysis.ifczip",
        BIM2FEM,
    ],
)
def test_a_real_export_is_invariant(shared, name):
    model = read(shared / name)
    before = outcome(model)
    for seed, (kind, disturb) in enumerate(DISTURBANCES.items()):
        assert differences(before, outcome(*disturb(model, seed))) == [], kind


@pytest.mark.exhaustive
def test_a_converted_model_in_concrete_has_the_periods_of_the_solids_that_it_was_made_from(shared):
    concrete = {"materials": {"S355": {"kind": "concrete", "modulus": "30 GPa", "unit_weight": "25 kN/m^3"}}}
    converted = ifc2tall.analyse(shared / BIM2FEM, concrete)._analysis
    solids = ifc2tall.analyse(shared / "real/revit-steel-frame-core-3-floors.ifc")._analysis
    assert len(converted.building.supports) == len(solids.building.supports)
    assert [mode.period for mode in converted.modes[:3]] == approx([mode.period for mode in solids.modes[:3]], rel=0.03)
