"""Vlasov cores and wall panels, against the closed forms of non-uniform torsion and of cantilevers."""

import math
from dataclasses import replace
from decimal import Decimal, getcontext
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from builders.solver_kit import CHANNEL, FIXED, FX, FZ, INF, MY, MZ, VY, E, G, Kit, N
from tallsolver import LoadCase, thin_walled_section

TORQUE, SAINT_VENANT, WARPING, BIMOMENT = 5, 6, 7, 8
SECTION = thin_walled_section(CHANNEL, [(0, 1, 0.2), (1, 2, 0.2), (2, 3, 0.2)])
SHEAR_CENTRE = (-1.125, 0)


def tower(corners=CHANNEL, storeys=4, height=24, centre=SHEAR_CENTRE, walls=None, **given):
    """A Vlasov core, or one of panels with the options in `walls`."""
    levels = np.linspace(0, height, storeys + 1)
    kit = Kit(levels[1:], centre)
    if walls is None:
        kit.core(corners, levels, **given)
    else:
        for storey in pairwise(levels):
            for ends in pairwise(corners):
                kit.panel(*ends, *storey, **walls)
    kit.fix_base()
    return kit


def on_roof(kit, fx=0, fy=0, mz=0):
    return LoadCase(on_floors=[(0, 0, 0)] * (len(kit.floors) - 1) + [(fx, fy, mz)])


@pytest.mark.parametrize("slenderness", [1e-7, 1e-3, 0.03, 0.399, 0.401, 1, 10, 1e3, 1e5, 1e8])
def test_a_torque_on_top_for_any_ratio_of_torsion_to_warping(slenderness):
    """φ = T/GJ·(H − tanh(αH)/α) and B = −T·tanh(αH)/α, in 60 digits since the first cancels."""
    torsional = slenderness**2 / 24**2 * E * 14.175
    kit = tower(section=replace(SECTION, torsion_constant=torsional / G))
    response = kit.linear(on_roof(kit, mz=100))
    getcontext().prec = 60
    decay = (-Decimal(min(slenderness, 1e3))).exp()
    share = (1 - decay**2) / (1 + decay**2) / Decimal(slenderness)
    assert response.floors[-1] == approx([0, 0, 2400 / torsional * float(1 - share)], rel=1e-7, abs=1e-15)
    assert response.core_forces[0, 0, BIMOMENT] == approx(-2400 * float(share), rel=1e-7, abs=1e-4)
    assert response.core_forces[:, :, TORQUE] == approx(np.full((4, 2), 100))
    if slenderness < 1e6:
        assert response.core_forces[0, 0, [SAINT_VENANT, WARPING]] == approx([0, 100], abs=1e-6)
        assert response.core_forces[-1, 1, WARPING] == approx(100 * float(2 * decay / (1 + decay**2)), abs=1e-6)


def test_with_no_torsion_constant_a_core_twists_as_a_beam_bends():
    kit = tower(section=replace(SECTION, torsion_constant=0.0))
    response = kit.linear(on_roof(kit, mz=100))
    assert response.floors[-1, 2] == approx(100 * 24**3 / (3 * E * 14.175))
    assert response.core_forces[:, 0, BIMOMENT] == approx([-2400, -1800, -1200, -600])


@pytest.mark.parametrize("corners", [[(4, 0), (0, 0), (0, 2)], [(0, 0), (2, 0), (6, 0)]])
def test_with_no_warping_constant_a_core_twists_uniformly(corners):
    kit = tower(corners, centre=(0, 0) if corners[0][0] else (3, 0))
    if not corners[0][0]:  # a plane wall needs a column to hold it up
        for storey in pairwise(range(0, 25, 6)):
            kit.bar((3, 0, storey[0]), (3, 0, storey[1]), torsion_constant=0)
        kit.fix_base()
    response = kit.linear(on_roof(kit, mz=100))
    assert response.floors[-1] == approx([0, 0, 2400 / (G * 6 * 0.2**3 / 3)], abs=1e-9)
    assert response.core_forces[:, :, 5:] == approx(np.tile([100, 100, 0, 0], (4, 2, 1)), abs=1e-9)


def test_a_force_through_the_shear_centre_bends_without_twist():
    kit = tower()
    response = kit.linear(on_roof(kit, 10, 20))
    assert response.floors[-1] == approx([10 * 24**3 / (3 * E * 2.25), 20 * 24**3 / (3 * E * 14.4), 0], abs=1e-12)
    assert response.core_forces[0, 0] == approx([10, 20, 0, -480, 240, 0, 0, 0, 0], abs=1e-8)


def test_a_load_on_one_corner_is_an_axial_force_two_moments_and_a_bimoment():
    kit = tower()
    response = kit.linear(kit.case({(3, 3, 24): (0, 0, 100)}))
    assert response.core_forces[-1, 1, [0, 1, 2, 3, 4, 5, 8]] == approx([0, 0, 100, 300, -225, 0, -562.5], abs=1e-8)
    alpha = math.sqrt(G * 0.032 / (E * 14.175))
    assert response.core_forces[0, 0, BIMOMENT] == approx(-562.5 / math.cosh(24 * alpha))


@pytest.mark.parametrize("inertia", [1e-3, 1e3])
def test_a_lintel_restrains_warping(inertia):
    """Across the opening of a tube, its ends part by 2Ω·φ′: a spring of 12EI/L³·(2Ω)² on φ′, with Ω the area inside."""
    corners = [(3, 1), (3, 3), (-3, 3), (-3, -3), (3, -3), (3, -1)]
    kit = tower(corners, storeys=1, height=10)
    kit.bar((3, 1, 10), (3, -1, 10), inertia_y=inertia, torsion_constant=0)
    response, section = kit.linear(LoadCase(on_floors=[(0, 0, 100)])), kit.cores[0].section
    torsional, warping, spring = (
        G * section.torsion_constant,
        E * section.warping_constant,
        12 * E * inertia / 8 * 72**2,
    )
    alpha = math.sqrt(torsional / warping)
    # φ′ = T/GJ·(1 − cosh αz) + C·sinh αz, with E·Iw·φ″ = −spring·φ′ at the top.
    sinh, cosh, uniform = math.sinh(10 * alpha), math.cosh(10 * alpha), 100 / torsional
    constant = uniform * (warping * alpha * sinh - spring * (1 - cosh)) / (warping * alpha * cosh + spring * sinh)
    assert response.floors[0, 2] == approx(uniform * (10 - sinh / alpha) + constant * (cosh - 1) / alpha)
    rate = uniform * (1 - cosh) + constant * sinh
    assert response.core_forces[0, 1, BIMOMENT] == approx(spring * rate)
    assert abs(response.bar_forces[0, 0, 2]) == approx(spring * rate / 72)


def test_a_beam_from_the_middle_of_a_web_to_a_column_props_the_core():
    """An outrigger on the axis of symmetry, pinned to a rigid prop: one redundant force."""
    kit = tower(storeys=1, height=10)
    kit.bar((0, 0, 10), (-5, 0, 10), inertia_y=0.5)
    kit.support((-5, 0, 10), (0, 0, INF, 0, 0, 0))
    kit.cores[0] = replace(kit.cores[0], on_top=(kit.joint((0, 0, 10)),))
    response, bending = kit.linear(on_roof(kit, 100)), E * 2.25
    lift = 100 * 100 / (2 * bending) * 5.75
    prop = lift / (125 / (3 * E * 0.5) + 5.75**2 * 10 / bending + 10 / (E * 2.4))
    assert response.reactions[-1, FZ] == approx(-prop)
    assert response.floors[0, 0] == approx((1e5 / 3 - prop * 5.75 * 50) / bending)


def test_a_core_whose_walls_thin_with_height():
    kit = Kit([10, 20], SHEAR_CENTRE)
    kit.core(CHANNEL, [0, 10], 0.4, shear_modulus=1e-9)
    kit.core(CHANNEL, [10, 20], 0.2, shear_modulus=1e-9)
    kit.fix_base()
    flexibility = (1000 + 7000 / 2) / (3 * E)
    assert kit.linear(on_roof(kit, 10, 20, 30)).floors[1] == approx(
        flexibility * np.array([10 / 2.25, 20 / 14.4, 30 / 14.175])
    )


@pytest.mark.parametrize("upper", [CHANNEL[:3], CHANNEL[1:], [(1.5, 3), (0, 3), (0, -3), (1.5, -3)]])
def test_a_core_that_loses_walls_with_height_agrees_with_wall_panels(upper):
    """Below the change, the lost walls take up their share over some height, which a Vlasov bar leaves out."""
    lower = sorted({*CHANNEL, *upper}, key=lambda p: math.atan2(p[1], p[0] - 4) % math.tau)
    levels, roofs = range(0, 121, 3), []
    for vlasov in (True, False):
        kit = Kit(levels[1:])
        for corners, part in ((lower, levels[:21]), (upper, levels[20:])):
            if vlasov:
                kit.core(corners, part)
            for storey in () if vlasov else pairwise(part):
                for ends in pairwise(corners):
                    kit.panel(*ends, *storey, shear_factor=INF, out_of_plane=False)
        kit.fix_base()
        roofs.append(kit.linear(on_roof(kit, 10, 20, 30)).floors[-1])
    assert roofs[0] == approx(roofs[1], rel=0.02)


def test_a_closed_core_has_bredts_stiffness_but_its_panels_also_bend_between_floors():
    box = [(-2, -2), (2, -2), (2, 2), (-2, 2)]
    bar = tower(box, centre=(0, 0))
    bar.cores.clear()
    bar.core(box, range(0, 25, 6), walls=[(k, (k + 1) % 4, 0.2) for k in range(4)])
    panels = tower([*box, box[0]], centre=(0, 0), walls={"shear_factor": 1, "out_of_plane": False})
    bredt, bending = 4**3 * 0.2, G / E * (6 / 4) ** 2
    for kit, constant in ((bar, bredt), (panels, bredt / (1 + bending) + 16 * 0.2**3 / 3)):
        assert kit.linear(on_roof(kit, mz=100)).floors[-1, 2] == approx(2400 / (G * constant))


@pytest.mark.parametrize("shear_factor", [5 / 6, INF])
def test_a_wall_panel_is_a_timoshenko_cantilever_and_a_plate(shear_factor):
    kit = tower([(-2, 0), (2, 0)], centre=(0, 0), walls={"shear_factor": shear_factor})
    response = kit.linear(on_roof(kit, 100, 1))
    along = 100 * (24**3 / (3 * E * 0.2 * 64 / 12) + 24 / (G * 0.8 * shear_factor))
    assert response.floors[-1] == approx([along, 24**3 / (3 * E * 4 * 0.008 / 12), 0], abs=1e-9)
    assert response.panel_forces[0, 0, [VY, MZ]] == approx([100, 2400])
    assert response.reactions[:, FZ].sum() == approx(0, abs=1e-9)


def test_a_beam_on_a_walls_edge_turns_with_it():
    kit = tower([(-2, 0), (2, 0)], storeys=1, height=10, centre=(0, 0), walls={})
    kit.bar((1, 0, 10), (6, 0, 10))
    kit.on_edges.append((0, 1, kit.joint((1, 0, 10))))
    response = kit.linear(kit.case({(6, 0, 10): (0, 0, -10)}))
    turn = 60 * 10 / (E * 0.2 * 64 / 12)
    assert response.joints[kit.joint((1, 0, 10)), [FX, FZ, MY]] == approx([5 * turn, -100 / (E * 0.8) - turn, turn])


@pytest.mark.parametrize("walls", [None, {}])
def test_a_base_that_tilts_as_a_whole_strains_nothing(walls):
    kit = tower(walls=walls)
    places = np.array(list(kit.joints))[list(kit.supports)]
    turn = np.array([1e-3, 2e-3, 3e-3])
    moves = np.cross(turn, places - (*SHEAR_CENTRE, 0)) + np.array([0, 0, -0.02])
    response = kit.linear(LoadCase(settlements=np.hstack([moves, np.tile(turn, (4, 1))])))
    assert response.floors[-1] == approx([0.048, -0.024, 3e-3])
    assert np.abs(response.reactions).max() < 1e-5


@pytest.mark.parametrize("walls", [None, {"shear_factor": INF, "out_of_plane": False}])
def test_a_core_on_vertical_springs_rocks(walls):
    rigid, sprung = tower(walls=walls), tower(walls=walls)
    sprung.fix_base((INF, INF, 1e5, 0, 0, 0))
    response = sprung.linear(on_roof(sprung, 10))
    added = response.floors[-1, 0] - rigid.linear(on_roof(rigid, 10)).floors[-1, 0]
    assert added == approx(10 * 24**2 / (4 * 1e5 * 1.5**2), rel=1e-6 if walls is None else 2e-3)
    assert response.reactions[:, FZ] == approx([40, -40, -40, 40])


@pytest.mark.parametrize("walls", [None, {}])
def test_a_core_on_pinned_corners_is_held_against_rocking(walls):
    fixed, pinned = tower(walls=walls), tower(walls=walls)
    pinned.fix_base((*FIXED[:3], 0, 0, 0))
    expected = fixed.linear(on_roof(fixed, 10, 20, 30)).floors
    assert pinned.linear(on_roof(pinned, 10, 20, 30)).floors == approx(expected, rel=0.01)


@pytest.mark.parametrize("walls", [None, {}])
def test_a_warm_core_grows_or_pushes(walls):
    kit = tower(walls=walls)
    warm = LoadCase(core_strains=[2e-4] * len(kit.cores), panel_strains=[2e-4] * len(kit.panels))
    assert kit.linear(warm).joints[kit.joint((3, 3, 24)), :3] == approx([0, 0, 48e-4], abs=1e-12)
    for corner in CHANNEL:
        kit.support((*corner, 24), (0, 0, INF, 0, 0, 0))
    response = kit.linear(warm)
    assert response.core_forces[:1, 0, 2].sum() + response.panel_forces[:3, 0, N].sum() == approx(-E * 2.4 * 2e-4)


def test_one_corner_of_a_narrow_wall_settles_in_full():
    kit = tower([(0, 0), (0.5, 0)], storeys=50, height=200, walls={})
    response = kit.linear(LoadCase(settlements=[[0] * 6, [0, 0, -1e-3, 0, 0, 0]]))
    assert response.floors[-1, 0] == approx(0.4, rel=1e-3)
