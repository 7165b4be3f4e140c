"""Bars in first order, against the closed forms of beam theory."""

import math

import numpy as np
import pytest
from pytest import approx

from builders.solver_kit import (
    EA,
    EI,
    FIXED,
    FX,
    FZ,
    GJ,
    HINGE,
    INF,
    MX,
    MY,
    MZ,
    PINNED,
    VY,
    VZ,
    E,
    G,
    Kit,
    N,
    T,
    column,
)
from tallsolver import LineLoads, LoadCase, PointLoads

TOP = (0, 0, 4)


def beam(start=FIXED, end=FIXED, span=6, **given):
    kit = Kit()
    kit.bar((0, 0, 0), (span, 0, 0), **given)
    kit.support((0, 0, 0), start)
    kit.support((span, 0, 0), end)
    return kit


def simple_beam(**given):
    return beam((INF, INF, INF, INF, 0, 0), (0, INF, INF, 0, 0, 0), **given)


def downwards(bars, first, second=None, stretch=(0, 1)):
    forces = [(0, 0, -first), (0, 0, -(first if second is None else second))]
    return LoadCase(line_loads=LineLoads(bars, stretch, forces))


def test_a_cantilever_in_all_six_directions_with_a_shear_area_for_each_axis():
    kit = column(inertia_z=2 * EI / E, shear_areas=(0.1, 0.05))
    response = kit.linear(kit.case({TOP: (10, 20, -30, 0, 0, 5)}))
    sway = 10 * (64 / (3 * EI) + 4 / (G * 0.05)), 20 * (64 / (6 * EI) + 4 / (G * 0.1))
    assert response.joints[1] == approx([*sway, -120 / EA, -20 * 8 / (2 * EI), 10 * 8 / EI, 20 / GJ])
    assert response.reactions[0] == approx([-10, -20, 30, 80, -40, -5])
    assert response.bar_forces[0] == approx(np.array([[-30, -20, 10, 5, -10 * x, -20 * x] for x in (4, 2, 0)]))


def test_shear_deformation_is_switched_bar_by_bar():
    kit = Kit()
    kit.bar((0, 0, 0), (0, 0, 1), shear_areas=0.1)
    kit.bar((0, 0, 1), TOP)
    kit.fix_base()
    assert kit.linear(kit.case({TOP: (10,)})).joints[2, FX] == approx(640 / (3 * EI) + 10 / (G * 0.1))


def test_rigid_ends_stretch_but_do_not_bend_and_axial_length_sets_the_stretch():
    for axial_length, stretched in ((0, 4), (2.5, 2.5)):
        kit = column(rigid_ends=(0.5, 1), shear_areas=0.1, axial_length=axial_length)
        response = kit.linear(kit.case({TOP: (10, 0, 100, 0, 0, 1)}))
        sway = 10 * ((3.5**3 - 1) / (3 * EI) + 2.5 / (G * 0.1))
        assert response.joints[1, [FX, FZ, MZ]] == approx([sway, 100 * stretched / EA, 2.5 / GJ])
        assert response.bar_forces[0, 0, MY] == approx(-40)


def test_an_offset_is_a_rigid_arm():
    kit = Kit()
    kit.bar((0, 0, 0), (0.2, 0, 4), z_axis=(1, 0, 0), offsets=[(0, 0, 0), (-0.2, 0, 0)])
    kit.fix_base()
    response = kit.linear(kit.case({(0.2, 0, 4): (0, 0, -1000)}))
    assert response.reactions[0] == approx([0, 0, 1000, 0, -200, 0], abs=1e-9)
    assert response.joints[1, [FX, FZ]] == approx([200 * 8 / EI, -4000 / EA - 0.2 * 800 / EI])


def test_a_spring_under_a_column_acts_alike_in_the_bar_and_in_the_support():
    in_bar, in_support = column(springs=[(INF, INF, INF, INF, 1e4, INF), FIXED]), column()
    in_support.support((0, 0, 0), (INF, INF, INF, INF, 1e4, INF))
    for kit in (in_bar, in_support):
        response = kit.linear(kit.case({TOP: (10,)}))
        assert (response.joints[1, FX], response.reactions[0, MY]) == approx((0.058 / 3, -40))


@pytest.mark.parametrize("end", [0, 1])
def test_each_end_spring_adds_its_own_flexibility(end):
    springs = [FIXED, FIXED]
    springs[end] = (1e5, 2e4, 3e4, 4e3, 5e3, 6e3)
    kit, loads = column(springs=springs), {TOP: (10, 20, 30, 2, 3, 5)}
    added = kit.linear(kit.case(loads)).joints[1] - column().linear(kit.case(loads)).joints[1]
    lever = 4 * (1 - end)
    about_x, about_y = (2 - 20 * lever) / 6e3, (3 + 10 * lever) / 5e3
    assert added == approx([10 / 3e4 + about_y * lever, 20 / 2e4 - about_x * lever, 3e-4, about_x, about_y, 5 / 4e3])


@pytest.mark.parametrize("hinges", [(HINGE, FIXED), (FIXED, HINGE), (HINGE, HINGE)])
def test_a_hinge_does_not_depend_on_the_bar_that_carries_it(hinges):
    kit = Kit()
    kit.bar((0, 0, 0), (5, 0, 0), springs=[FIXED, hinges[0]])
    kit.bar((5, 0, 0), (10, 0, 0), springs=[hinges[1], FIXED])
    kit.support((0, 0, 0))
    kit.support((10, 0, 0))
    response = kit.linear(downwards([0, 1], 9))
    assert response.reactions[:, [FZ, MY]] == approx(np.array([[45, -112.5], [45, 112.5]]))
    assert response.bar_forces[[0, 1], [2, 0], MY] == approx([0, 0], abs=1e-9)


def test_span_extremes_of_a_propped_cantilever():
    response = beam(springs=[FIXED, HINGE]).linear(downwards([0], 10))
    assert response.bar_extremes[0, :, MY] == approx([-9 * 360 / 128, 360 / 8])
    assert response.bar_extremes[0, :, VZ] == approx([-37.5, 22.5])


def test_a_triangular_load():
    response = simple_beam().linear(downwards([0], 0, 12))
    assert response.reactions[:, FZ] == approx([12, 24])
    assert response.bar_extremes[0, 0, MY] == approx(-12 * 36 / (9 * math.sqrt(3)))
    assert response.joints[:, MY] == approx(np.array([7, -8]) * 12 * 216 / (360 * EI))
    assert beam().linear(downwards([0], 0, 12)).bar_forces[0, ::2, MY] == approx([12 * 36 / 30, 12 * 36 / 20])


def test_a_load_on_half_of_a_clamped_beam():
    response = beam().linear(downwards([0], 10, stretch=(0, 0.5)))
    assert response.bar_forces[0, ::2, MY] == approx([11 * 360 / 192, 5 * 360 / 192])


def test_a_load_over_rigid_ends_reaches_the_joint_centres():
    response = beam(rigid_ends=0.5).linear(downwards([0], 10))
    assert response.bar_forces[0, :2, MY] == approx([250 / 12 + 25 * 0.5 + 10 * 0.5**2 / 2, -250 / 24])


def test_point_forces_and_a_torque_on_a_clamped_beam():
    response = beam().linear(LoadCase(point_loads=PointLoads([0], 1 / 3, (30, 27, -54, 9, 0, 0))))
    assert response.reactions == approx(np.array([[-20, -20, 40, -6, -48, -24], [-10, -7, 14, -3, 24, 12]]))
    assert response.bar_extremes[0, :, MY] == approx([-2 * 54 * 4 * 16 / 216, 48])
    assert response.bar_extremes[0][:, [N, VY, T]] == approx(np.array([[-10, -7, -3], [20, 20, 6]]))


@pytest.mark.parametrize("axis", [MY, MZ])
def test_a_point_moment_makes_the_moment_jump(axis):
    response = simple_beam().linear(LoadCase(point_loads=PointLoads([0], 1 / 3, 18 * np.eye(6)[axis])))
    assert response.bar_extremes[0, :, axis] == approx([-12, 6])
    assert response.joints[0, axis] == approx(18 * (3 * 16 - 36) / (36 * EI))


@pytest.mark.parametrize("at", [0, 0.3, 1])
def test_a_point_load_on_a_bar_acts_as_it_would_on_a_joint_there(at):
    forces, given = (3, -5, 7, 2, -4, 6), {"shear_areas": 0.02}
    on_bar = beam(end=(0, 0, 1e3, 0, 1e4, 0), **given).linear(LoadCase(point_loads=PointLoads([0], at, forces)))
    kit, places = Kit(), [(x, 0, 0) for x in (0, 1.8, 6)]
    kit.bar(*places[:2], **given)
    kit.bar(*places[1:], **given)
    kit.support(places[0])
    kit.support(places[2], (0, 0, 1e3, 0, 1e4, 0))
    on_joint = kit.linear(kit.case({(6 * at, 0, 0): forces}))
    assert on_bar.reactions == approx(on_joint.reactions, abs=1e-9)
    assert on_bar.joints[1] == approx(on_joint.joints[2], abs=1e-14)


def test_self_weight_on_a_sloping_bar():
    kit = Kit()
    kit.bar((0, 0, 0), (3, 0, 4))
    kit.fix_base()
    response = kit.linear(downwards([0], 4))
    assert response.bar_forces[0, 0, [N, VZ, MY]] == approx([-16, -12, 30])
    along, across = -3.2 * 25 / (2 * EA), 2.4 * 625 / (8 * EI)
    assert response.joints[1, [FX, FZ]] == approx([0.6 * along + 0.8 * across, 0.8 * along - 0.6 * across])


@pytest.mark.parametrize("pinning", [{"springs": HINGE}, {"inertia_y": 0, "inertia_z": 0}])
def test_a_pinned_bay_with_a_diagonal(pinning):
    kit = Kit([4])
    kit.bar((0, 0, 0), (3, 0, 4), area=0.002, torsion_constant=0, **pinning)
    for x in (0, 3):
        kit.bar((x, 0, 0), (x, 0, 4), springs=[(INF, INF, INF, INF, 0, INF), FIXED])
    kit.fix_base()
    response = kit.linear(LoadCase(on_floors=[(60, 0, 0)]))
    assert response.bar_forces[:, 0, N] == approx([100, 0, -80], abs=1e-9)
    assert response.floors[0, 0] == approx((100**2 * 5 / (E * 0.002) + 80**2 * 4 / EA) / 60)


@pytest.mark.parametrize("angle", [0, 0.6])
def test_a_rigidly_jointed_diagonal_of_a_plane_frame(angle):
    """Silva's k_hh, with the joint's rise and rotation held. A column that bends across the frame holds the floor."""
    c, s = math.cos(angle), math.sin(angle)
    kit = Kit([4])
    kit.bar((0, 0, 0), (3 * c, 3 * s, 4), planes=(angle + math.pi / 2, INF))
    kit.bar((0, 0, 0), TOP, z_axis=(c, s, 0), inertia_y=0)
    kit.fix_base()
    kit.support((3 * c, 3 * s, 4), (0, 0, INF, INF, INF, 0))
    response = kit.linear(LoadCase(on_floors=[(100 * c - s, 100 * s + c, 0)]))
    along, across = 100 / (EA / 5 * 0.36 + 12 * EI / 125 * 0.64), 64 / (3 * EI)
    assert response.floors[0] == approx([along * c - across * s, along * s + across * c, 0], abs=1e-12)
    assert response.bar_forces[0][:, [VY, T, MZ]] == approx(np.zeros((3, 3)), abs=1e-9)


def test_frames_meet_at_any_angle_on_an_individual_column():
    """Becker's column: the beam of a frame at an angle restrains its rotation about that frame's normal only."""
    c, s = math.cos(0.7), math.sin(0.7)
    kit = column()
    kit.bar(TOP, (5 * c, 5 * s, 4), planes=(0.7 + math.pi / 2, INF), area=0)
    kit.support((5 * c, 5 * s, 4))
    kit.support(TOP, (0, 0, INF, 0, 0, 0))
    response = kit.linear(kit.case({TOP: (0, 0, 0, 10, 0, 0)}))
    normal = np.array([-s, c])
    stiffness = EI / 4 * np.eye(2) + 4 * EI / 5 * np.outer(normal, normal)
    assert response.joints[1, [MX, MY]] == approx(np.linalg.solve(stiffness, [10, 0]))


def test_a_settlement_of_one_end_of_a_clamped_beam():
    response = beam().linear(LoadCase(settlements=[[0] * 6, [0, 0, -0.01, 0, 0, 0]]))
    shear, moment = 12 * EI * 0.01 / 216, 6 * EI * 0.01 / 36
    assert response.reactions[:, [FZ, MY]] == approx(np.array([[shear, -moment], [-shear, -moment]]))
    assert response.joints[1, FZ] == -0.01


def test_the_ground_settles_under_a_spring():
    response = beam(end=(0, 0, 500, 0, 0, 0)).linear(LoadCase(settlements=[[0] * 6, [0, 0, -0.01, 0, 0, 0]]))
    pull = 0.01 / (1 / 500 + 216 / (3 * EI))
    assert response.reactions[:, FZ] == approx([pull, -pull])
    assert response.joints[1, FZ] == approx(-0.01 + pull / 500)


def test_a_tilt_of_its_base_strains_no_cantilever():
    response = column(levels=[4]).linear(LoadCase(settlements=[[0.01, 0, 0, 0, 0.002, 0.003]]))
    assert response.floors[0] == approx([0.018, 0, 0.003])
    assert np.abs(response.bar_forces).max() < 1e-9


def test_temperature_in_a_held_and_in_a_free_bar():
    warm = LoadCase(bar_strains=[(3e-4, 2e-4, 1e-4)])
    held = beam().linear(warm)
    assert held.bar_forces[0] == approx(np.array([[-EA * 3e-4, 0, 0, 0, -EI * 1e-4, EI * 2e-4]] * 3), abs=1e-9)
    free = beam(end=(0,) * 6).linear(warm)
    assert free.joints[1, :3] == approx([6 * 3e-4, -18 * 2e-4, -18 * 1e-4])
    assert np.abs(free.bar_forces).max() < 1e-9
    propped = beam(springs=[FIXED, (0, INF, INF, INF, 0, 0)]).linear(warm)
    assert propped.bar_forces[0, 0, [N, MY]] == approx([0, -1.5 * EI * 1e-4], abs=1e-9)


def test_a_top_that_lies_off_its_floor_still_follows_it():
    kit = Kit([4])
    for x, y, z in ((-3, -3, 4), (3, -3, 4), (3, 3, 4), (-3, 3, 3.998)):
        kit.bar((x, y, 0), (x, y, z), springs=[FIXED, HINGE])
    kit.fix_base()
    kit.on_floors[kit.joint((-3, 3, 3.998))] = 0
    response = kit.linear(LoadCase(on_floors=[(40, 0, 0)]))
    assert response.reactions[:, FX] == approx([-10] * 4, rel=0.002)
    assert response.floors[0, 0] == approx(0.01 / 3, rel=0.002)


def test_a_three_hinged_tripod_needs_no_restraint_of_its_joints_rotations():
    kit = Kit()
    for angle in (0, 2 * math.pi / 3, 4 * math.pi / 3):
        kit.bar((3 * math.cos(angle), 3 * math.sin(angle), 0), TOP, springs=[HINGE, (INF, INF, INF, 0, 0, 0)])
    kit.fix_base(PINNED)
    response = kit.linear(kit.case({TOP: (0, 0, -120)}))
    assert response.bar_forces[:, 0, N] == approx([-50] * 3)
    assert response.joints[1, FZ] == approx(-3 * 50**2 * 5 / EA / 120)
