"""Mechanisms are refused with their place, sound structures never are, and senseless input names its row."""

import math
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx

from builders.solver_kit import CHANNEL, EI, FIXED, FX, HINGE, INF, PINNED, Kit, column
from tallsolver import (
    Bars,
    BucklingError,
    LineLoads,
    LoadCase,
    Masses,
    MechanismError,
    PointLoads,
    Structure,
    Supports,
    solve,
)

TOP = (0, 0, 4)


def frame(weak_storey=None, angle=0.0, **given):
    """Four columns and five floors. The columns of one storey take other properties."""
    kit, (c, s) = Kit(range(3, 16, 3)), (math.cos(angle), math.sin(angle))
    plan = [(x * c - y * s, x * s + y * c) for x, y in ((0, 0), (6, 0), (6, 4), (0, 4), (0, 0))]
    for storey, (low, high) in enumerate(pairwise(range(0, 16, 3))):
        for a, b in pairwise(plan):
            kit.bar((*a, low), (*a, high), z_axis=(c, s, 0), **(given if storey == weak_storey else {}))
            kit.bar((*a, high), (*b, high))
    kit.fix_base()
    return kit


def refused(kit, *cases):
    with pytest.raises(MechanismError) as caught:
        kit.solve(*cases or [LoadCase()])
    return caught.value.place


@pytest.mark.parametrize("angle", [0, 0.3])
@pytest.mark.parametrize("storey", [0, 2, 4])
def test_a_storey_of_pinned_columns_sways(storey, angle):
    place = refused(frame(storey, angle, springs=(*FIXED[:4], 0, INF)))
    assert (place.floor, place.direction, set(place.bars)) == (storey, "x", set(range(8 * storey, 8 * storey + 8, 2)))
    assert f"floor {storey}, in x, bars" in str(place)


def test_a_floor_on_a_column_without_torsion_twists():
    place = refused(column(levels=[4], torsion_constant=0))
    assert (place.floor, place.direction) == (0, "twist")


def test_parallel_plane_frames_do_not_hold_a_floor_across_them():
    kit = frame()
    kit.bars = [{**bar, "planes": (math.pi / 2, INF)} for k, bar in enumerate(kit.bars) if k % 4 != 3]
    assert refused(kit).direction == "y"


def test_a_hinged_cantilever_falls():
    kit = frame()
    hinged = kit.bar((6, 0, 9), (8, 0, 9), springs=[HINGE, FIXED])
    place = refused(kit)
    assert (place.floor, place.direction, place.joints, place.bars) == (None, "z", (kit.joint((8, 0, 9)),), (hinged,))


def test_a_part_in_mid_air_and_a_structure_without_supports():
    kit = frame()
    loose = kit.bar((20, 0, 1), (25, 0, 1))
    assert refused(kit).bars == (loose,)
    kit = frame()
    kit.supports.clear()
    refused(kit)


def test_a_free_rotation_is_a_mechanism_only_under_a_moment():
    kit = column(springs=[FIXED, HINGE])
    assert kit.linear(kit.case({TOP: (10,)})).joints[1, FX] == approx(640 / (3 * EI))
    assert refused(kit, kit.case({TOP: (0, 0, 0, 0, 5, 0)})).direction == "rotation about y"


def test_a_load_on_a_joint_or_floor_that_nothing_holds():
    kit = column(levels=[4, 8])
    kit.joint((5, 5, 5))
    assert kit.linear(kit.case({TOP: (10,)})).floors[0, 0] == approx(640 / (3 * EI))
    assert refused(kit, kit.case({(5, 5, 5): (0, 0, -1)})).joints == (2,)
    assert refused(kit, LoadCase(on_floors=[(0, 0, 0), (1, 0, 0)])).floor == 1


def test_a_bar_that_cannot_hand_on_its_own_load():
    kit = frame()
    sliding = kit.bar((0, 0, 3), (6, 4, 3), springs=(INF, INF, 0, INF, INF, INF))
    assert refused(kit, LoadCase(line_loads=LineLoads([sliding], forces=(0, 0, -1)))).bars == (sliding,)


def test_a_core_on_rollers_and_a_wall_that_cannot_bend_across():
    kit = Kit([4])
    kit.core(CHANNEL, [0, 4])
    kit.fix_base((0, INF, INF, 0, 0, 0))
    assert refused(kit).direction == "x"
    kit = Kit([4])
    kit.panel((0, 0), (4, 0), 0, 4, out_of_plane=False)
    kit.fix_base()
    place = refused(kit)
    assert (place.direction, place.panels) == ("y", (0,))


@pytest.mark.parametrize("contrast", [1e-8, 1e8])
def test_a_very_stiff_or_soft_storey_is_no_mechanism(contrast):
    kit = Kit()
    kit.bar((0, 0, 0), (0, 0, 2))
    kit.bar((0, 0, 2), TOP, modulus=30e6 * contrast, shear_modulus=12.5e6 * contrast)
    kit.fix_base()
    response = kit.solve(kit.case({TOP: (1,)})).first_order
    assert response.joints[2, FX] == approx((56 + 8 / contrast) / (3 * EI))


@pytest.mark.parametrize("seed", range(40))
def test_a_random_truss_is_refused_exactly_if_its_equilibrium_matrix_lacks_rank(seed):
    rng, kit = np.random.default_rng(seed), Kit()
    places = [*product((0, 4), (0, 4), (0,)), *map(tuple, rng.integers(1, 5, (4, 3)) + np.outer(range(4), [0, 0, 4]))]
    pairs = [(a, b) for b in range(4, 8) for a in range(b)]
    equilibrium = np.zeros((8, 3, 14))
    for bar, (a, b) in enumerate(rng.permutation(pairs)[:14]):
        kit.bar(places[a], places[b], springs=HINGE, torsion_constant=0, z_axis=(1, math.e, 0))
        span = np.subtract(places[b], places[a])
        equilibrium[[a, b], :, bar] = np.outer([-1, 1], span / np.linalg.norm(span))
    kit.fix_base(PINNED)
    equilibrium, forces = equilibrium[4:].reshape(12, 14), rng.normal(size=(4, 3))
    case = kit.case(dict(zip(places[4:], forces, strict=True)))
    if np.linalg.matrix_rank(equilibrium) < 12:
        refused(kit, case)
    else:
        assert equilibrium @ kit.linear(case).bar_forces[:, 0, 0] == approx(forces.ravel())


def test_the_soft_storey_is_named_when_a_building_buckles():
    kit = frame(2, inertia_z=1e-5)
    with pytest.raises(BucklingError, match=r"combination 0 buckles at 0\.\d+ times its loads: floor 2, in y"):
        kit.solve(kit.case({(x, y, 15): (0, 0, -500) for x in (0, 6) for y in (0, 4)}))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"joints": (0, 7)}, "bar 0 ends at an unknown joint"),
        ({"joints": (0, 0)}, "bar 0 has no flexible length"),
        ({"rigid_ends": 2}, "bar 0 has no flexible length"),
        ({"area": -1}, "bar 0 has a negative"),
        ({"area": math.nan}, "Bars.area holds a NaN"),
        ({"modulus": 0}, "bar 0 has no modulus"),
        ({"shear_areas": 0}, "bar 0 has no shear stiffness"),
        ({"z_axis": (0, 0, 1)}, "bar 0 lies along its z_axis"),
        ({"springs": -1}, "bar 0 has a negative spring"),
    ],
)
def test_a_senseless_bar(given, message):
    kit = column()
    kit.bars[0] |= given
    with pytest.raises(ValueError, match=message):
        kit.solve(LoadCase())


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cases": [LoadCase(on_joints=np.zeros((3, 6)))]}, "on_joints has 3 rows, but needs 2"),
        ({"cases": [LoadCase(line_loads=LineLoads([1]))]}, "line load 0 is on an unknown bar"),
        ({"cases": [LoadCase(line_loads=LineLoads([0], (0.6, 0.4)))]}, "ends before it starts"),
        ({"cases": [LoadCase(point_loads=PointLoads([0], 1.5))]}, "point load 0 lies outside its bar"),
        ({"cases": [LoadCase(settlements=[(0, 0, 0, 0, 0, INF)])]}, "not finite"),
        ({"factors": [[1, 2]]}, "1 columns"),
        ({"masses": Masses(joints=[0, -1])}, "joint 1 has a negative mass"),
        ({"member_curvature": "yes"}, "member_curvature must be"),
        ({"structure": Structure([], Supports())}, "no joints"),
    ],
)
def test_senseless_arguments(given, message):
    with pytest.raises(ValueError, match=message):
        solve(**{"structure": column().structure(), "cases": [LoadCase()], **given})


def test_senseless_walls():
    kit = Kit()
    kit.core(CHANNEL, [0, 4])
    kit.panel((5, 0), (9, 0), 0, 4)
    sound = kit.structure()
    for change, message in (
        ({"cores": (replace(sound.cores[0], top=(4, 5, 6)),)}, "core 0 needs one bottom and one top joint"),
        ({"cores": (replace(sound.cores[0], walls=((0, 9, 0.2),)),)}, "core 0 has a wall"),
        ({"cores": (replace(sound.cores[0], top=(5, 4, 6, 7)),)}, "core 0 is not upright"),
        ({"joints": sound.joints + np.array([50, 0, 0])}, "core 0 has a section that was not measured"),
        ({"panels": replace(sound.panels, corners=[8, 9, 11, 10])}, "panel 0 has no width"),
        ({"panels": replace(sound.panels, clear_share=0)}, "panel 0 has a clear_share"),
    ):
        with pytest.raises(ValueError, match=message):
            solve(replace(sound, **change), [])
    with pytest.raises(ValueError, match=r"Bars\.z_axis has the shape"):
        Bars([(0, 1)], z_axis=(0, 1))
