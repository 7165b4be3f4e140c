"""Cores as Vlasov bars and as wall panels, against thin-walled theory and against each other."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from shapely import box

import ifc2tall
from builders.small_buildings import SQUARE, Sketch, analysed, moved
from ifc2tall.idealize.assemble.cores import with_cores
from ifc2tall.model.building import Role
from ifc2tall.model.load_cases import FloorAction, ModelLoadCase, ModelLoads, TemperatureChange

E, G, STOREYS, H = 30e9, 12.5e9, 10, 30.0
CHANNEL = ((3, 0), (0, 0), (0, 6), (3, 6))  # Iw = 14.175, J = 0.032, shear centre at (−1.125, 3)
TUBE = ((0, 0), (6, 0), (6, 3), (0, 3), (0, 0))  # J = 14.4
ANGLE = ((4, 0), (0, 0), (0, 4))
BOTH = pytest.mark.parametrize("walls", ["vlasov", "panels"])


def core(line):
    """Return the sketch of a core whose walls follow a line of points."""
    sketch = Sketch(box(0, 0, 6, 6), [H * (n + 1) / STOREYS for n in range(STOREYS)])
    for side in pairwise(line):
        sketch.wall(*side)
    return sketch


def loaded(building, walls, force=(0, 0, 0), at=None, shear=False, frames="space", **loads):
    """Analyse a core with one of the two wall models, under a force on its top floor."""
    case = ModelLoadCase("A", "wind", on_floors=(FloorAction(STOREYS - 1, force, at),), **loads)
    building = replace(with_cores(building), loading=ModelLoads((case,)))
    return analysed(building, {"model": {"walls": walls, "shear_deformation": shear, "frames": frames}})


@pytest.mark.parametrize(("walls", "rel"), [("vlasov", 1e-9), ("panels", 0.04)])  # panels also bend as plates
def test_a_channel_under_a_torque_follows_vlasovs_cantilever(walls, rel):
    torque, alpha = 1e6, math.sqrt(G * 0.032 / (E * 14.175))
    analysis = loaded(core(CHANNEL).building(), walls, (0, 0, torque))
    response, section = analysis.combinations[0].first_order, analysis.building.cores[0].section
    assert response.floors[-1, 2] == approx(torque / (G * 0.032) * (H - math.tanh(alpha * H) / alpha), rel=rel)
    (own,) = response.cores
    to_top = H - np.array([(s.bottom, s.top) for s in analysis.core_storeys[0]])
    bimoment = -torque / alpha * np.sinh(alpha * to_top) / math.cosh(alpha * H)
    warping = torque * np.cosh(alpha * to_top) / math.cosh(alpha * H)
    assert own.forces[..., 5] == approx(np.full((STOREYS, 2), torque))
    assert own.forces[..., 8] == approx(bimoment, abs=rel * abs(bimoment).max())
    assert own.forces[..., 7] == approx(warping, abs=rel * torque)
    assert own.forces[..., 6] == approx(torque - warping, abs=rel * torque)
    stresses = bimoment[..., None] * section.sectorial / 14.175
    assert own.stresses == approx(stresses, abs=rel * abs(stresses).max())


@BOTH
def test_a_force_through_the_shear_centre_gives_naviers_stress_and_the_flange_shears(walls):
    force, inertia = 1e6, 0.2 * 6**3 / 12 + 2 * 0.6 * 9
    analysis = loaded(core(CHANNEL).building(), walls, (0, force, 0), (-1.125, 3.0))
    response, rel = analysis.combinations[0].first_order, 1e-9 if walls == "vlasov" else 0.02
    arms = np.array(analysis.building.cores[0].section.corners)[:, 1] - 3
    assert response.cores[0].stresses[5, 0] == approx(-force * H / 2 * arms / inertia, rel=rel)
    flange = force * 1.125 / 6  # the couple of the flanges' shears is what moves the shear centre
    assert response.panel_forces[5::STOREYS, 0, 1] == approx([flange, force, flange], rel=rel)


@BOTH
def test_a_tube_carries_its_torque_as_bredts_shear_flow(walls):
    rel = 0.005  # the walls' own bt³/3 is 0.3% of Bredt's constant
    response = loaded(core(TUBE).building(), walls, (0, 0, 1e6), shear=True, frames="plane").combinations[0].first_order
    assert response.panel_forces[5::STOREYS, 0, 1] == approx(1e6 / 36 * np.array([6, 3, 6, 3]), rel=rel)
    assert response.cores[0].forces[5, 0, 6] == approx(1e6, rel=rel)
    assert response.drifts[5, 2] == approx(1e6 * 3 / (G * 14.4), rel=rel)


def test_a_tube_of_panels_without_shear_deformation_is_warned_of():
    for walls, count in (("panels", 1), ("vlasov", 0)):
        assert sum(w.code == "rigid-cell" for w in loaded(core(TUBE).building(), walls, (0, 0, 1)).warnings) == count


def test_an_angle_has_no_warping():
    response = loaded(core(ANGLE).building(), "vlasov", (0, 0, 1e4)).combinations[0].first_order
    assert response.floors[-1, 2] == approx(1e4 * H / (G * 8 * 0.2**3 / 3))
    assert response.cores[0].forces[..., 7:] == approx(0, abs=1e-3)
    assert response.panel_forces[..., 3] == approx(5e3)


@pytest.mark.parametrize("line", [CHANNEL, TUBE, ANGLE, ((0, 0), (4, 1), (5, 4), (2, 6), (0, 5))])
@BOTH
def test_the_panels_balance_the_loads_however_the_site_is_turned(line, walls):
    force = tuple(np.random.default_rng(len(line)).normal(0, 1e5, 3))
    building = moved(core(line).building(), 0.7, (5, -9))
    analysis = loaded(building, walls, force, shear=True, self_weight=1.0)
    first, second = analysis.combinations[0].first_order, analysis.combinations[0].second_order
    assert first.shares[:, 0, :2] == approx(np.tile(force[:2], (STOREYS, 1)))
    assert second.shares[-1, 0, :3] == approx(force, rel=1e-5)
    (x, y), base = analysis.building.cores[0].section.centroid, second.cores[0].forces[0, 0]
    feet = np.array([building.joints[support.joint].at for support in building.supports]) - (x, y, 0)
    moments = np.cross(feet, second.reactions[:, :3]) + second.reactions[:, 3:]
    assert base[3:5] == approx(-moments.sum(axis=0)[:2], rel=1e-5)
    assert second.panel_forces[::STOREYS, 0, 0].sum() == approx(base[2])


def test_lintels_restrain_warping_as_in_the_continuum_formula():
    """They add 4·A²·12EI/(l³·h) to GJ, with A the area that the walls and lintels enclose."""
    sketch = core(((3, 2), (3, 0), (0, 0), (0, 6), (3, 6), (3, 4)))
    for z in sketch.levels:
        section = replace(SQUARE, inertia_y=2e-4 / (2 if z == H else 1), torsion_constant=0.0)
        sketch.bar((3, 2, z), (3, 4, z), Role.COUPLING_BEAM, section=section)
    analysis = loaded(sketch.building(), "vlasov", (0, 0, 1e6))
    section = analysis.building.cores[0].section
    rigidity = G * section.torsion_constant + 4 * 18**2 * 12 * E * 2e-4 / (2**3 * 3)
    alpha = math.sqrt(rigidity / (E * section.warping_constant))
    twist = analysis.combinations[0].first_order.floors[-1, 2]
    assert twist == approx(1e6 / rigidity * (H - math.tanh(alpha * H) / alpha), rel=0.005)


@BOTH
def test_an_evenly_heated_core_grows_freely(walls):
    analysis = loaded(
        core(CHANNEL).building(), walls, heatings=(TemperatureChange(30.0, (), tuple(range(3 * STOREYS))),)
    )
    assert analysis.combinations[0].first_order.joints[:, 2].max() == approx(30e-5 * H)
    assert [storey.vlasov for storey in analysis.core_storeys[0]] == [walls == "vlasov"] * STOREYS


def test_a_storey_that_cannot_be_a_bar_stays_panels_and_says_so():
    sketch = core(CHANNEL)
    plain = loaded(sketch.building(), "vlasov", (1e5, 1e5, 0))
    sketch.panels[3] = replace(sketch.panels[3], material=replace(sketch.panels[3].material, modulus=1.001 * E))
    mixed = loaded(sketch.building(), "vlasov", (1e5, 1e5, 0), heatings=(TemperatureChange(1e-6, (), (7,)),))
    assert [n for n, storey in enumerate(mixed.core_storeys[0]) if not storey.vlasov] == [3, 7]
    first, second = (notice.message for notice in mixed.warnings if notice.code == "core-as-panels")
    assert "+12.00 m, because its walls differ in modulus" in first
    assert "load case A heats its walls unequally" in second
    assert mixed.combinations[0].first_order.floors[-1] == approx(
        plain.combinations[0].first_order.floors[-1], rel=0.01
    )


def test_both_wall_models_agree_on_core20(shared):
    push = {"at": ["15 m", "6 m"]}
    cases = {"X": {"storey_force": {"fx": "90 kN", **push}}, "Y": {"storey_force": {"fy": "90 kN", **push}}}
    roofs = []
    for walls in ("vlasov", "panels"):
        model = {"walls": walls, "shear_deformation": False, "rigid_joints": False, "slab_strips": False}
        results = ifc2tall.analyse(
            shared / "buildings" / "core20-clean.ifc", {"model": model, "cases": cases}
        ).to_dict()
        x, y = (results["combinations"][case]["first_order"]["storeys"][-1] for case in cases)
        roofs.append([x["ux"], y["uy"], x["rz"], y["rz"]])
        assert {storey["walls"] for storey in results["model"]["cores"][0]["storeys"]} == {walls}
    assert roofs[0][:2] == approx(roofs[1][:2], rel=0.002)
    assert roofs[0][2:] == approx(roofs[1][2:], rel=0.015)
