"""Pitched roofs on a masonry house, from the IFC file to the results. Weights and areas are closed forms."""

import math

import numpy as np
import pytest
from pytest import approx

import ifc2tall
from builders.step_files import StepFile

LENGTH = 8.0
BREADTH = 6.0
RISE = 2.0
DEPTH = 0.3  # of the roof, measured upright
SLOPE_AREA = 2 * LENGTH * math.hypot(BREADTH / 2, RISE)


def house(roof_class=None, material=None, tail=None):
    """One storey, 3 m high, under a concrete slab. The ridge of its roof runs along x."""
    step = StepFile()
    walls = [step.box(LENGTH, 0.2, 2.8, (0, y, 0)) for y in (-2.9, 2.9)]
    walls += [step.box(0.2, BREADTH - 0.4, 2.8, (x, 0, 0)) for x in (-3.9, 3.9)]
    step.made_of(step.material("Brick"), *(step.product("IFCWALL", wall) for wall in walls))
    step.made_of(step.material("Concrete"), step.product("IFCSLAB", step.box(LENGTH, BREADTH, 0.2, (0, 0, 2.8))))
    for eaves in (-3, 3) if roof_class else ():
        outline = step.polyline((eaves, 3), (0, 3 + RISE), (0, 3 + RISE + DEPTH), (eaves, 3 + DEPTH), (eaves, 3))
        profile = step.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})")
        placement = step.placement((-LENGTH / 2, 0, 0), z=(1, 0, 0), x=(0, 1, 0))
        slope = step.product(roof_class, step.extrusion(profile, LENGTH), placement=placement, tail=tail)
        if material:
            step.made_of(step.material(material), slope)
    return step


def analysed(step, folder, job=None):
    path = folder / "house.ifc"
    path.write_text(step.text())
    return ifc2tall.analyse(path, job)


def codes(results, *, doubts=False):
    return {warning["code"] for warning in results.to_dict()["warnings"] if warning["doubt"] or not doubts}


def wind(results):
    """In kN, which under the placeholder is an area in m²."""
    loads = results.to_dict()["cases"]["WY"]["on_floors"]
    return math.hypot(sum(loads["fx"]), sum(loads["fy"])) / 1e3


@pytest.mark.parametrize(
    ("material", "kilopascals"),
    [
        ("Copper", 0.5),
        ("Titanzink", 0.5),
        ("Polycarbonate", 0.5),
        ("Dachziegel", 1.2),
        ("Slate", 1.2),
        ("Bitumen", 1.2),
    ],
)
def test_a_thick_roof_of_a_covering_weighs_as_a_light_roof(material, kilopascals, tmp_path):
    bare = analysed(house(), tmp_path)
    roofed = analysed(house("IFCSLAB", material), tmp_path)
    weight = (roofed.weight - bare.weight).m_as("kN")
    assert kilopascals * SLOPE_AREA < weight < 1.2 * kilopascals * SLOPE_AREA  # its edges count as surface too
    assert "sheet-not-solid" in codes(roofed)
    assert not codes(roofed, doubts=True)


def test_a_heavy_roof_of_unknown_material_is_a_doubt(tmp_path):
    assert codes(analysed(house("IFCSLAB", "Default"), tmp_path), doubts=True) == {"unknown-material"}


def test_the_results_file_keeps_the_envelope(tmp_path):
    first = analysed(house("IFCSLAB", "Copper"), tmp_path)
    first.write(tmp_path)
    again = ifc2tall.analyse(tmp_path / "house.results.ifc", {"model": {"view": "analytical"}})
    written, read = (results._analysis.building.envelope for results in (first, again))
    assert read.ground_level == written.ground_level
    assert len(read.blocks) == len(written.blocks) > 0
    assert np.concatenate(read.blocks) == approx(np.concatenate(written.blocks))


@pytest.mark.parametrize(
    ("roof_class", "tail"),
    [("IFCCOVERING", "$,.ROOFING."), ("IFCCURTAINWALL", None), ("IFCBUILDINGELEMENTPROXY", None)],
)
def test_a_roof_that_is_no_structure_and_no_load_takes_wind(roof_class, tail, tmp_path):
    results = analysed(house(roof_class, "Aluminium", tail), tmp_path)
    assert wind(results) == approx(LENGTH * (1.5 + RISE + DEPTH))


def test_a_thick_steel_deck_is_no_error_of_weight(tmp_path):
    step = house()
    step.lines[step.lines.index("IFCMATERIAL('Concrete',$,$)")] = "IFCMATERIAL('Steel',$,$)"
    results = analysed(step, tmp_path)
    assert "sheet-not-solid" in codes(results)
    assert "audit-weight-error" not in codes(results)


def test_a_guess_that_changes_the_weight_is_a_doubt_whatever_the_periods(tmp_path):
    warnings = analysed(house("IFCSLAB", "Default"), tmp_path).warnings
    assert any("the weight is" in warning for warning in warnings)
