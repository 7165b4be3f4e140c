"""`Solution.with_stiffness` gives the results of a fresh analysis, on the topology that it already has."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from builders.random_buildings import anything, gravity_and_wind, random_building
from builders.solver_kit import CHANNEL, EI, FIXED, HINGE, Kit, column, deviation
from tallsolver import BucklingError, LoadCase, Masses, MechanismError, solve, thin_walled_section

FACTORS = [[1, 1, 1], [1.2, -1, 0]]


def analyse(structure, cases, masses=None):
    masses = masses or Masses([(100, 4000)] * len(structure.floors))
    return solve(structure, cases, FACTORS, masses=masses, modes=4, member_curvature=True, tolerance=1e-10)


def building(seed):
    kit = random_building(seed)
    return kit.structure(), [*gravity_and_wind(kit, seed), anything(kit, seed)]


def topology_of(solution):
    return solution._problem.factorized.topology


def assert_same(solution, fresh):
    assert [mode.period for mode in solution.modes] == approx([mode.period for mode in fresh.modes])
    for ours, theirs in zip(solution.combinations, fresh.combinations, strict=True):
        assert (ours.buckling and ours.buckling.factor) == approx(theirs.buckling and theirs.buckling.factor)
        for a, b in ((ours.first_order, theirs.first_order), (ours.second_order, theirs.second_order)):
            for name in ("floors", "joints", "reactions", "bar_forces", "bar_extremes", "panel_forces", "core_forces"):
                expected = getattr(b, name)
                assert np.abs(getattr(a, name) - expected).max(initial=0) <= 1e-7 * np.abs(expected).max(initial=0)


def with_random_properties(structure, rng):
    def scale(part, *names):
        values = {name: getattr(part, name) for name in names}
        return replace(part, **{name: x * rng.uniform(0.7, 1.5, np.shape(x)) for name, x in values.items()})

    section = ("area", "inertia_y", "inertia_z", "torsion_constant", "shear_areas")
    return replace(
        structure,
        bars=scale(structure.bars, "modulus", "shear_modulus", *section, "rigid_ends", "springs"),
        panels=scale(structure.panels, "modulus", "shear_modulus", "thickness", "bending_factor"),
        cores=tuple(scale(core, "modulus", "shear_modulus", "bending_factor") for core in structure.cores),
        supports=scale(structure.supports, "springs"),
    )


@pytest.mark.parametrize("seed", range(4))
def test_random_properties_give_the_results_of_a_fresh_analysis(seed):
    structure, cases = building(seed)
    first = solution = analyse(structure, cases)
    flexibility = first.floor_flexibility()
    rng = np.random.default_rng(seed)
    for _ in range(2):
        changed = with_random_properties(structure, rng)
        solution = solution.with_stiffness(changed)
        fresh = analyse(changed, cases)
        assert topology_of(solution) is topology_of(first)
        assert_same(solution, fresh)
        assert deviation(solution.floor_flexibility(), fresh.floor_flexibility()) < 1e-8
        assert deviation(solution.floor_flexibility(), flexibility) > 1e-3
    assert_same(first.solve(cases, FACTORS, member_curvature=True, tolerance=1e-10), first)


def test_the_cases_and_masses_may_change_too():
    structure, cases = building(0)
    masses = Masses(joints=np.ones(len(structure.joints)))
    others = [cases[0], cases[2], cases[1]]
    solution = analyse(structure, cases).with_stiffness(structure, cases=others, masses=masses)
    assert_same(solution, analyse(structure, others, masses))


def test_it_repeats_the_latest_question():
    kit = column(levels=[4])
    structure = kit.structure()
    solution = solve(structure, []).solve([LoadCase(on_floors=[(1, 0, 0)])], [[3]], p_delta=False)
    stiffer = replace(structure, bars=replace(structure.bars, modulus=2 * structure.bars.modulus))
    (result,) = solution.with_stiffness(stiffer).combinations
    assert result.first_order.floors[0, 0] == approx(3 * 4**3 / (3 * 2 * EI))
    assert result.second_order is None


def test_storeys_that_were_identical_are_told_apart():
    kit = Kit(range(3, 49, 3))
    grid = [(x, y) for x in range(0, 16, 5) for y in range(0, 19, 6)]
    for level in range(3, 49, 3):
        for x, y in grid:
            kit.bar((x, y, level - 3), (x, y, level))
            for neighbour in {(x + 5, y), (x, y + 6)}.intersection(grid):
                kit.bar((x, y, level), (*neighbour, level))
    kit.fix_base()
    regular = kit.structure()
    cases = [LoadCase(on_floors=[(10, 5, 3)] * len(kit.floors))]
    irregular = with_random_properties(regular, np.random.default_rng(0))
    assert_same(solve(regular, cases).with_stiffness(irregular), solve(irregular, cases))
    assert_same(solve(irregular, cases).with_stiffness(regular), solve(regular, cases))


def test_releases_may_come_and_go():
    """With pinned bars only, the apex of this braced portal turns freely, which is harmless."""
    kit = Kit([4])
    for x in (0, 6):
        kit.bar((x, 0, 0), (x, 0, 4))
        kit.bar((x, 0, 4), (3, 0, 6))
    kit.bar((3, 4, 0), (3, 0, 6))
    kit.fix_base()
    rigid = kit.structure()
    springs = rigid.bars.springs.copy()
    springs[[1, 3, 4], 1, 3:] = 0
    pinned = replace(rigid, bars=replace(rigid.bars, springs=springs))
    cases = [kit.case({(3, 0, 6): (10, 5, -100)})]
    assert_same(solve(pinned, cases).with_stiffness(rigid), solve(rigid, cases))
    assert_same(solve(rigid, cases).with_stiffness(pinned), solve(pinned, cases))


def test_new_properties_can_make_the_structure_unstable():
    kit = column(levels=[4])
    structure = kit.structure()
    solution = solve(structure, [kit.case({(0, 0, 4): (1, 0, -1000)})])
    with pytest.raises(MechanismError):
        solution.with_stiffness(replace(structure, bars=replace(structure.bars, springs=[HINGE, FIXED])))
    with pytest.raises(BucklingError):
        solution.with_stiffness(replace(structure, bars=replace(structure.bars, inertia_y=1e-5)))
    with pytest.raises(ValueError, match="bar 0 has no modulus"):
        solution.with_stiffness(replace(structure, bars=replace(structure.bars, modulus=0)))


def test_another_core_section_or_a_support_spring_that_lets_go_gets_a_new_topology():
    structure, cases = building(1)
    solution = analyse(structure, cases)
    core = structure.cores[0]
    walls = tuple((i, j, thickness * (1 + i / 2)) for i, j, thickness in core.walls)
    section = thin_walled_section(structure.joints[list(core.bottom), :2], walls)
    thicker = replace(structure, cores=(replace(core, section=section, walls=walls), *structure.cores[1:]))
    springs = np.where(np.isinf(structure.supports.springs), np.inf, 0)
    freed = replace(structure, supports=replace(structure.supports, springs=springs))
    for changed in (thicker, freed):
        assert_same(solution.with_stiffness(changed), analyse(changed, cases))


def test_a_thickness_that_straightens_a_kink_gets_a_new_topology():
    kit = Kit([3])
    kit.panel((0, 0), (4, 0), 0, 3, thickness=0.2)
    kit.panel((4, 0), (5, 0.08), 0, 3, thickness=0.2)
    kit.fix_base()
    thin = kit.structure()
    thick = replace(thin, panels=replace(thin.panels, thickness=0.4))
    cases = [LoadCase(on_floors=[(100, 1, 0)])]
    solution = solve(thin, cases)
    changed = solution.with_stiffness(thick)
    assert topology_of(changed) is not topology_of(solution)
    assert_same(changed, solve(thick, cases))


def test_a_core_that_stops_warping_gets_a_new_topology():
    kit = Kit([3])
    kit.core(CHANNEL, [0, 3])
    kit.fix_base()
    structure = kit.structure()
    changed = replace(structure, cores=(replace(structure.cores[0], shear_modulus=1e25),))
    solution = solve(structure, [])
    assert topology_of(solution.with_stiffness(changed)) is not topology_of(solution)


@pytest.mark.parametrize(
    ("part", "name", "change", "message"),
    [
        (None, "joints", lambda joints: joints * [1, 1, 1.01], "Structure.joints"),
        (None, "floors", lambda floors: floors + 1, "Structure.floors"),
        (None, "joint_floors", lambda floors: np.minimum(floors, 2), "Structure.joint_floors"),
        (None, "cores", lambda cores: cores[:-1], "number of Structure.cores"),
        (None, "cores", lambda cores: (replace(cores[0], on_top=(1,)), *cores[1:]), "on_top of core 0"),
        ("bars", "joints", lambda joints: joints[:, ::-1], "Bars.joints"),
        ("bars", "z_axis", lambda axes: axes + 0.01, "Bars.z_axis"),
        ("bars", "offsets", lambda offsets: offsets + 0.01, "Bars.offsets"),
        ("bars", "planes", lambda planes: 0.0, "Bars.planes"),
        ("panels", "on_edges", lambda rows: rows[1:], "WallPanels.on_edges"),
        ("panels", "out_of_plane", np.logical_not, "WallPanels.out_of_plane"),
        ("supports", "springs", lambda springs: np.minimum(springs, 1e9), "Supports.springs"),
    ],
)
def test_another_geometry_or_connectivity_is_refused(part, name, change, message):
    structure = random_building(0).structure()
    owner = getattr(structure, part) if part else structure
    changed = replace(owner, **{name: change(getattr(owner, name))})
    with pytest.raises(ValueError, match=f"differs in .*{message}"):
        solve(structure, []).with_stiffness(replace(structure, **{part: changed}) if part else changed)


def test_joints_that_are_moved_in_place_are_refused():
    joints = np.array([(0, 0, 0), (0, 0, 4.0)])
    structure = replace(column().structure(), joints=joints)
    solution = solve(structure, [])
    joints[1, 2] = 5
    with pytest.raises(ValueError, match=r"Structure\.joints"):
        solution.with_stiffness(structure)


def test_the_new_solution_pickles_and_its_copy_has_no_stiffness():
    structure, cases = building(0)
    solution = analyse(structure, cases).with_stiffness(structure)
    copy = pickle.loads(pickle.dumps(solution))
    assert_same(copy, solution)
    with pytest.raises(ValueError, match="copy"):
        copy.with_stiffness(structure)
