"""What holds for any building: equilibrium, reciprocity, and the same answer in other axes, units or numbering."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from builders.random_buildings import anything, gravity_and_wind, random_building
from builders.solver_kit import EI, FIXED, column, deviation
from tallsolver import LineLoads, LoadCase, Masses, PointLoads, Supports, solve, thin_walled_section

SEEDS = range(3)


def loaded(seed):
    kit = random_building(seed)
    kit.supports = {joint: (*s[:3], s[3], s[3], s[5]) for joint, s in kit.supports.items()}  # the same in any axes
    return kit.structure(), [*gravity_and_wind(kit, seed), anything(kit, seed)]


def solved(structure, cases, mass=1.0, length=1.0, **options):
    masses = Masses([(100 * mass, 4000 * mass * length**2)] * len(structure.floors))
    return solve(structure, cases, [[1, 1, 1]], masses=masses, tolerance=1e-10, **options)


def resultant(places, forces):
    return np.concatenate([forces[:, :3].sum(axis=0), (np.cross(places, forces[:, :3]) + forces[:, 3:]).sum(axis=0)])


def applied(structure, case):
    ends = structure.joints[structure.bars.joints] + structure.bars.offsets
    total = resultant(structure.joints, case.on_joints)
    total += resultant(structure.floors, np.insert(case.on_floors, [2, 2, 2], 0, axis=1))
    start, span = ends[:, 0], ends[:, 1] - ends[:, 0]
    lines, points = case.line_loads, case.point_loads
    total += resultant(start[points.bars] + points.at[:, None] * span[points.bars], points.forces)
    extent = np.diff(lines.stretches) * np.linalg.norm(span[lines.bars], axis=1, keepdims=True)
    for end, weights in enumerate(([2 / 3, 1 / 3], [1 / 3, 2 / 3])):  # a trapezium is two triangles
        places = start[lines.bars] + (lines.stretches @ weights)[:, None] * span[lines.bars]
        total += resultant(places, np.pad(lines.forces[:, end] * extent / 2, ((0, 0), (0, 3))))
    return total


@pytest.mark.parametrize("seed", SEEDS)
def test_the_reactions_balance_the_loads(seed):
    structure, cases = loaded(seed)
    response = solve(structure, cases[2:], p_delta=False).combinations[0].first_order
    reactions = resultant(structure.joints[structure.supports.joints], response.reactions)
    assert deviation(-reactions, applied(structure, cases[2])) < 1e-9
    assert response.residual < 1e-11


@pytest.mark.parametrize("curvature", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_second_order_keeps_the_sum_of_the_forces(seed, curvature):
    result = solved(*loaded(seed), member_curvature=curvature).combinations[0]
    first, second = (response.reactions[:, :3].sum(axis=0) for response in (result.first_order, result.second_order))
    assert deviation(second, first) < 1e-10
    assert result.second_order.residual < 1e-11


def test_the_residual_shows_a_wrong_solution(monkeypatch):
    from tallsolver.system.elastic import ElasticStiffness

    exact = ElasticStiffness.solve
    monkeypatch.setattr(ElasticStiffness, "solve", lambda self, loads: 0.99 * exact(self, loads))
    kit = column()
    assert kit.solve(kit.case({(0, 0, 4): (10,)})).first_order.residual == approx(0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_reciprocity(seed):
    structure, _ = loaded(seed)
    forces = np.random.default_rng(seed).normal(size=(2, len(structure.joints), 6))
    first, second = solve(structure, [LoadCase(on_joints=each) for each in forces], p_delta=False).combinations
    assert (forces[0] * second.first_order.joints).sum() == approx((forces[1] * first.first_order.joints).sum(), 1e-9)


def transformed(structure, cases, angle=0.0, shift=(0, 0, 0), length=1.0, force=1.0):
    """The same building turned about z and shifted, in units in which lengths and forces are so many times greater."""
    c, s = math.cos(angle), math.sin(angle)
    turn, stress = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]), force / length**2
    moments = np.repeat([1, length], 3)

    def turned(values):
        return (values.reshape(-1, 3) @ turn).reshape(values.shape)

    def scaled(record, **factors):
        return replace(record, **{name: getattr(record, name) * factor for name, factor in factors.items()})

    joints, elastic = turned(structure.joints) * length + shift, {"modulus": stress, "shear_modulus": stress}
    bars = replace(structure.bars, z_axis=turned(structure.bars.z_axis), offsets=turned(structure.bars.offsets))
    bars = scaled(bars, **elastic, area=length**2, shear_areas=length**2, offsets=length, rigid_ends=length)
    bars = scaled(bars, **dict.fromkeys(("inertia_y", "inertia_z", "torsion_constant"), length**4))
    walls = tuple((a, b, thickness * length) for a, b, thickness in structure.cores[0].walls)
    section = thin_walled_section(joints[list(structure.cores[0].bottom), :2], walls)
    moved = replace(
        structure,
        joints=joints,
        floors=turned(structure.floors) * length + shift,
        bars=scaled(bars, springs=force / length * moments**2),
        panels=scaled(structure.panels, **elastic, thickness=length),
        cores=tuple(scaled(replace(core, section=section, walls=walls), **elastic) for core in structure.cores),
        supports=Supports(structure.supports.joints, structure.supports.springs * force / length * moments**2),
    )
    return moved, [
        replace(
            case,
            on_floors=turned(case.on_floors) * force * [1, 1, length],
            on_joints=turned(case.on_joints) * force * moments,
            line_loads=LineLoads(lines.bars, lines.stretches, turned(lines.forces) * force / length),
            point_loads=PointLoads(points.bars, points.at, turned(points.forces) * force * moments),
            settlements=turned(case.settlements) * length / moments,
            bar_strains=case.bar_strains / [1, length, length],
        )
        for case in cases
        for lines, points in [(case.line_loads, case.point_loads)]
    ]


@pytest.mark.parametrize(
    "change",
    [{"angle": 0.9}, {"shift": (5e5, 6e6, 800)}, {"length": 1e3, "force": 1e3}, {"length": 1e-2, "force": 1e-6}],
)
@pytest.mark.parametrize("seed", SEEDS)
def test_axes_and_units_change_nothing(seed, change):
    length, force = change.get("length", 1), change.get("force", 1)
    before = solved(*loaded(seed), member_curvature=bool(seed))
    after = solved(*transformed(*loaded(seed), **change), force / length, length, member_curvature=bool(seed))
    units = force * np.repeat([1, length], 3)
    one, other = before.combinations[0], after.combinations[0]
    for a, b in ((one.first_order, other.first_order), (one.second_order, other.second_order)):
        assert deviation(b.bar_forces / units, a.bar_forces) < 1e-6
        assert deviation(b.bar_extremes / units, a.bar_extremes) < 1e-6
        assert deviation(b.panel_forces / units, a.panel_forces) < 1e-6
        assert deviation(b.core_forces[:, :, 8] / force / length**2, a.core_forces[:, :, 8]) < 1e-6
        assert deviation(b.reactions[:, 2] / force, a.reactions[:, 2]) < 1e-6
        assert deviation(b.floors[:, 2], a.floors[:, 2]) < 1e-6
    assert other.buckling.factor == approx(one.buckling.factor)
    assert [mode.period for mode in after.modes] == approx([mode.period for mode in before.modes])


@pytest.mark.parametrize("curvature", [False, True])
def test_a_bar_may_run_either_way(curvature):
    structure, cases = loaded(0)
    bars, lines, points = structure.bars, cases[2].line_loads, cases[2].point_loads
    ends = {name: getattr(bars, name)[:, ::-1] for name in ("joints", "offsets", "rigid_ends", "springs")}
    reversed_loads = replace(
        cases[2],
        line_loads=LineLoads(lines.bars, 1 - lines.stretches[:, ::-1], lines.forces[:, ::-1]),
        point_loads=replace(points, at=1 - points.at),
        bar_strains=cases[2].bar_strains * [1, -1, 1],
    )
    one = solved(structure, cases, member_curvature=curvature).combinations[0].second_order
    other = solved(
        replace(structure, bars=replace(bars, **ends)), [*cases[:2], reversed_loads], member_curvature=curvature
    )
    other = other.combinations[0].second_order
    assert deviation(other.joints, one.joints) < 1e-8
    assert deviation(other.bar_forces[:, ::-1] * [1, 1, -1, 1, 1, -1], one.bar_forces) < 1e-8


def test_a_combination_does_not_depend_on_its_neighbours():
    structure, cases = loaded(1)
    factors = [[1, 1, 1], [1.4, 0, 0], [1.2, -1, 0.5], [0, 0, 0], [1, -1, 1]]
    together = solve(structure, cases, factors, tolerance=1e-10).combinations
    for row, result in zip(factors, together, strict=True):
        alone = solve(structure, cases, [row], tolerance=1e-10).combinations[0]
        assert result.second_order.bar_extremes == approx(alone.second_order.bar_extremes, abs=1e-5)
        assert (result.buckling and result.buckling.factor) == approx(alone.buckling and alone.buckling.factor)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_parts_shares_add_up_to_the_sway(seed):
    structure, cases = loaded(seed)
    solution = solved(structure, cases)
    virtual = np.random.default_rng(seed).normal(size=(len(structure.floors), 3))
    for response in (solution.combinations[0].first_order, solution.combinations[0].second_order):
        work = solution.virtual_work(virtual, response)
        total = work.bars.sum() + work.panels.sum() + work.cores.sum() + work.supports.sum()
        assert total == approx((virtual * response.floors).sum(), rel=1e-9)


def test_the_flexibility_and_the_shares_of_a_cantilever_on_a_spring():
    kit = column(8, 2, levels=(4, 8))
    kit.support((0, 0, 0), (*FIXED[:4], 1e4, FIXED[5]))
    solution = solve(kit.structure(), [LoadCase(on_floors=[(0, 0, 0), (1, 0, 0)])])
    expected = [np.diag([z**3 / (3 * EI) + z**2 / 1e4, z**3 / (3 * EI), z / 45_000]) for z in (4, 8)]
    assert solution.floor_flexibility() == approx(np.array(expected))
    work = solution.virtual_work([(0, 0, 0), (1, 0, 0)], solution.combinations[0].first_order)
    assert work.bars == approx(np.array([[0, 448 / (3 * EI)], [0, 64 / (3 * EI)]]))
    assert work.supports == approx([64 / 1e4])


def test_a_solution_passes_between_processes():
    solution = solved(*loaded(0))
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy.combinations[0].second_order.bar_forces == solution.combinations[0].second_order.bar_forces).all()
    with pytest.raises(ValueError, match="copy"):
        copy.floor_flexibility()


def test_further_questions_get_the_answers_of_a_fresh_analysis():
    structure, cases = loaded(2)
    fresh, first = (
        solved(structure, cases),
        solve(structure, [], masses=Masses([(100, 4000)] * len(structure.floors)), modes=0),
    )
    again = first.solve(cases, [[1, 1, 1]], tolerance=1e-10).combinations[0]
    assert (again.second_order.bar_forces == fresh.combinations[0].second_order.bar_forces).all()
    assert [mode.period for mode in first.find_modes(6)[:3]] == approx([mode.period for mode in fresh.modes])
    swayed = first.solve(cases[1:2]).combinations[0].first_order.floors
    assert deviation(first.floor_displacements([cases[1].on_floors] * 2), [swayed] * 2) < 1e-10
