"""P-Δ, P-δ and critical loads, against Timoshenko and Gere, "Theory of Elastic Stability"."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from builders.solver_kit import CHANNEL, EI, FIXED, FX, HINGE, INF, MY, VZ, E, G, Kit, column
from tallsolver import BucklingError, LineLoads, LoadCase, PointLoads, solve

TOP = (0, 0, 4)
EULER = math.pi**2 * EI / 16


def pushed(kit, load, **options):
    return kit.solve(kit.case({TOP: (10, 0, -load)}), **options)


def strut(foot=(INF, INF, INF, 0, 0, INF), head=(INF, INF, 0, 0, 0, 0), **given):
    kit = column(**given)
    kit.support((0, 0, 0), foot)
    kit.support(TOP, head)
    return kit


@pytest.mark.parametrize("levels", [(), (4,)])
def test_member_forces_hold_the_second_order(levels):
    result = pushed(column(levels=levels), 4000, member_curvature=True)
    response = result.second_order
    assert response.joints[1, FX] == approx(10 / 4000 * (4 * math.tan(1) - 4), rel=1e-6)
    assert -response.bar_forces[0, :, MY] == approx([40 * math.tan(1), 40 * math.sin(0.5) / math.cos(1), 0], abs=1e-4)
    assert response.reactions[0, [FX, MY]] == approx([-10, -40 * math.tan(1)])
    assert response.bar_forces[0, :, VZ] == approx([10] * 3)
    assert result.first_order.bar_forces[0, 0, MY] == approx(-40)
    assert result.buckling.factor == approx(EULER / 4 / 4000)
    assert response.residual < 1e-9


def test_without_curvature_a_cantilevers_critical_load_is_a_fifth_too_high():
    result = pushed(column(), 4000, member_curvature=False)
    assert result.buckling.factor == approx(3 * EI / 16 / 4000)
    assert result.buckling.factor * 4000 / (EULER / 4) == approx(1.216, abs=1e-3)
    assert result.second_order.joints[1, FX] == approx(10 / (3 * EI / 64 - 1000))


def test_curvature_comes_on_by_itself_in_the_combinations_that_need_it():
    kit = column()
    solution = solve(kit.structure(), [kit.case({TOP: (0, 0, -4000)}), kit.case({TOP: (10,)})], [[0.99, 1], [1.4, 1.4]])
    light, heavy = solution.combinations
    assert (light.member_curvature, heavy.member_curvature, heavy.slenderest_bar) == (False, True, 0)
    assert (light.slenderness, heavy.slenderness) == approx((math.sqrt(0.99), math.sqrt(1.4)))
    assert light.second_order.joints[1, FX] == approx(10 / (3 * EI / 64 - 990))
    assert heavy.second_order.reactions[0, MY] == approx(-115.9, abs=0.05)  # neither added (56.0) nor scaled (87.2)


@pytest.mark.parametrize("lateral", [10, 0])
@pytest.mark.parametrize("critical_loads", [True, False])
def test_a_buckled_structure_gets_no_answer(lateral, critical_loads):
    kit = column(levels=[4], inertia_z=1.0)
    with pytest.raises(BucklingError) as caught:
        solve(kit.structure(), [kit.case({TOP: (lateral, 0, -12000)})], [[0.1], [1]], critical_loads=critical_loads)
    error = caught.value
    assert (error.combination, error.factor) == (1, approx(EULER / 4 / 12000))
    assert (error.place.floor, error.place.direction, error.place.bars) == (0, "x", (0,))


def test_in_first_order_a_factor_below_one_is_only_reported():
    result = pushed(column(), 12000, p_delta=False)
    assert (result.second_order, result.buckling.factor) == (None, approx(EULER / 4 / 12000))


@pytest.mark.parametrize(
    ("foot", "head", "factor"),
    [(HINGE, HINGE, 1), (FIXED, HINGE, 4.493409**2 / math.pi**2), (FIXED, FIXED, 4)],
)
def test_eulers_loads(foot, head, factor):
    released = strut(FIXED, (INF, INF, 0, INF, INF, INF), springs=[foot, head])
    supported = strut((INF, INF, INF, *foot[4:], INF), (INF, INF, 0, *head[4:], 0))
    for kit in (released, supported):
        assert pushed(kit, 1000, member_curvature=True).buckling.factor == approx(factor * EULER / 1000, rel=1e-3)


def test_a_bar_that_buckles_between_its_ends_is_named():
    with pytest.raises(BucklingError) as caught:
        pushed(strut(inertia_y=1.0), 50_000)
    assert (caught.value.factor, caught.value.place.direction, caught.value.place.bars) == (
        approx(EULER / 5e4),
        "y",
        (0,),
    )


def test_shear_lowers_eulers_load_as_engesser_has_it():
    found = pushed(strut(shear_areas=0.01), 1000, member_curvature=True).buckling.factor
    assert found == approx(1 / (1 / EULER + 1 / (G * 0.01)) / 1000)


def test_a_rigid_end_and_a_spring_under_a_cantilever():
    with_end = pushed(column(rigid_ends=(0, 1)), 1000, member_curvature=True).buckling.factor
    assert with_end == approx(EI * brentq(lambda k: k * math.tan(3 * k) - 1, 0.01, 0.52) ** 2 / 1000)
    sprung = pushed(column(springs=[(*FIXED[:4], 1e4, 1e4), FIXED]), 1000, member_curvature=True).buckling.factor
    assert sprung == approx(EI * brentq(lambda k: k * math.tan(4 * k) - 1e4 / EI, 0.01, 0.39) ** 2 / 1000)


def test_span_loads_on_a_beam_column():
    kit, u = strut(), 2 * math.sqrt(20_000 / EI)
    axial = kit.case({TOP: (0, 0, -20_000)})
    spread = kit.solve(axial, LoadCase(line_loads=LineLoads([0], forces=(5, 0, 0)))).second_order
    assert spread.bar_extremes[0, 1, MY] == approx(10 * 2 * (1 / math.cos(u) - 1) / u**2, rel=1e-5)
    pointed = kit.solve(axial, LoadCase(point_loads=PointLoads([0], 0.5, (10, 0, 0, 0, 0, 0)))).second_order
    assert pointed.bar_extremes[0, 1, MY] == approx(10 * math.tan(u) / u, rel=1e-3)
    bowed = kit.solve(axial, LoadCase(bar_strains=[(0, 0, 1e-3)])).second_order
    assert bowed.bar_forces[0, 1, MY] == approx(EI * 1e-3 * (1 / math.cos(u) - 1), rel=1e-5)


def test_tension_stiffens():
    result = pushed(column(), -4000, member_curvature=True)
    assert result.second_order.joints[1, FX] == approx(10 / 4000 * (4 - 4 * math.tanh(1)))
    assert result.buckling is None


def test_a_column_under_its_own_weight():
    kit = column(pieces=20)
    result = kit.solve(LoadCase(line_loads=LineLoads(range(20), forces=(0, 0, -100))), member_curvature=True)
    assert result.buckling.factor == approx(7.8373 * EI / 64 / 100, rel=2e-3)


def test_a_leaning_base_is_pushed_further_by_the_weight():
    kit = column()
    tilt = LoadCase(settlements=[(0, 0, 0, 0, 0.0025, 0)])
    response = kit.solve(kit.case({TOP: (0, 0, -4000)}), tilt, member_curvature=True).second_order
    assert response.reactions[0, [FX, MY]] == approx([0, -40 * math.tan(1)], abs=1e-4)


def test_weights_far_from_the_centre_soften_twist():
    """Four leaning columns round a shaft: sway and twist each have their own critical load."""
    kit = column(levels=[4])
    corners = [(x, y, 4) for x in (-3, 3) for y in (-4, 4)]
    for x, y, _ in corners:
        kit.bar((x, y, 0), (x, y, 4), springs=HINGE, torsion_constant=0)
    kit.fix_base()
    result = kit.solve(kit.case(dict.fromkeys(corners, (0, 0, -100)), on_floors=[(10, 0, 5)]))
    twisting = G * 0.0036 / 4
    assert result.second_order.floors[0] == approx([10 / (3 * EI / 64 - 100), 0, 5 / (twisting - 2500)], abs=1e-12)
    assert result.buckling.factor == approx(twisting / 2500)
    assert np.abs(result.buckling.floors[0]) == approx([0, 0, 0.2], abs=1e-6)


def test_axial_forces_are_iterated_to_the_tolerance():
    """A prop leans on a cantilever through a sloping strut, whose force grows with the sway that it causes."""
    kit = column(levels=[4], inertia_z=1.0, torsion_constant=1.0)
    kit.bar((3, 0, 0), TOP, springs=HINGE, area=1e-3)
    kit.fix_base()
    case = kit.case({TOP: (2000, 0, -9000)})
    sways = [kit.solve(case, member_curvature=False, tolerance=t).second_order.floors[0, 0] for t in (1e-3, 1e-12)]
    assert sways[0] == approx(sways[1], rel=1e-3)
    response = kit.solve(case, member_curvature=False, tolerance=1e-12).second_order
    assert response.residual < 1e-12
    assert response.reactions[:, :3].sum(axis=0) == approx([-2000, 0, 9000], abs=1e-6)


@pytest.mark.parametrize("vlasov", [True, False])
def test_a_channel_buckles_by_bending_and_twisting_together(vlasov):
    """Weight on the centroid of a cantilever that is braced in x. Panels put it at their edges, which is softer."""
    levels = np.linspace(0, 60, 31)
    kit = Kit(levels[1:])
    if vlasov:
        kit.core(CHANNEL, levels)
    for k in range(30):
        for side in () if vlasov else range(3):
            kit.panel(*CHANNEL[side : side + 2], *levels[k : k + 2], shear_factor=INF, out_of_plane=False)
        kit.bar((-1.125, 0, levels[k]), (-1.125, 0, levels[k + 1]), inertia_y=1e3, inertia_z=1e-9, torsion_constant=0)
    kit.fix_base()
    shares = dict(zip(((*corner, 60) for corner in CHANNEL), (1 / 8, 3 / 8, 3 / 8, 1 / 8), strict=True))
    found = kit.solve(kit.case({at: (0, 0, -1000 * share) for at, share in shares.items()})).buckling.factor
    offset = 1.875
    polar = offset**2 + ((14.4 + 2.25) / 2.4 if vlasov else 9 + 0.75 * 0.75**2 + 0.25 * 2.25**2)
    bending, twisting = math.pi**2 * E * 14.4 / 120**2, (G * 0.032 + math.pi**2 * E * 14.175 / 120**2) / polar
    roots = np.roots([1 - offset**2 / polar, -(bending + twisting), bending * twisting])
    assert found == approx(roots.min() / 1000, rel=2e-3)


def test_a_brace_that_does_not_bow_neither_buckles_nor_switches_curvature_on():
    kit = column(levels=[4])
    kit.bar((3, 0, 0), TOP, springs=HINGE, area=1e-4, inertia_y=1e-12, inertia_z=1e-12, torsion_constant=0)
    kit.fix_base()
    with pytest.raises(BucklingError) as caught:
        pushed(kit, 1000)
    assert caught.value.place.bars == (1,)
    kit.bars[1]["bows"] = False
    result = pushed(kit, 1000)
    assert (result.member_curvature, result.slenderest_bar) == (False, 0)
    assert pushed(kit, 1000, member_curvature=True).buckling.factor == approx(EULER / 4 / 1000, rel=1e-3)
