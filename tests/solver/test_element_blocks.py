"""A new type of element needs only its own two classes, and a line in the list of types."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from builders.random_buildings import anything, gravity_and_wind, random_building
from builders.solver_kit import EI, column, deviation
from tallsolver import LoadCase, MechanismError, solve
from tallsolver.arrays import UP, dofs_of, scatter, selection
from tallsolver.elements.base import AxialLines, ElementBlock, ElementGeometry
from tallsolver.system import topology

HEIGHT = 4.0
SWAY_STIFFNESS = 3 * EI / HEIGHT**3  # of the cantilever


def add_spring_type(monkeypatch, joints, stiffness, misfit=0.0, position=0):
    """Register one upright spring between two joints. It is longer than the gap by `misfit`, in every case."""
    ends = np.array([joints])

    class SpringGeometry(ElementGeometry):
        name = "springs"
        basic_per_element = 1

        def __init__(self, structure, nodes):
            super().__init__(structure, nodes)
            self.joints = ends.ravel()
            elongation = np.concatenate([-UP, np.zeros(3), UP, np.zeros(3)])
            self.deformation = scatter(elongation[None, None], dofs_of(ends), nodes.dof_count)
            spans = np.diff(structure.joints[ends], axis=1)[:, 0]
            self.axial_lines = AxialLines(ends, np.zeros_like(spans), spans, may_tilt=np.array([False]))

        def layout(self, structure):
            return {"the springs' joints": ends}

        def with_stiffness(self, structure):
            first = np.array([0])
            return SpringBlock(self, stiffness=selection(first, 1, stiffness), tension=selection(first, 1))

    class SpringBlock(ElementBlock):
        def initial_deformations(self, case):
            return np.array([misfit])

    types = list(topology.ELEMENT_TYPES)
    types.insert(position, SpringGeometry)
    monkeypatch.setattr(topology, "ELEMENT_TYPES", tuple(types))


def cantilever_and_prop():
    """Return a cantilever under a floor, and the joints of a prop beside it, in the plane of the floor's centre."""
    kit = column(HEIGHT, levels=[HEIGHT], torsion_constant=1e3)
    prop = (kit.joint((5, 0, 0)), kit.joint((5, 0, HEIGHT)))
    kit.fix_base()
    return kit, prop


@pytest.mark.parametrize("position", [0, 2, 4])
def test_a_spring_that_leans_on_a_cantilever_meets_the_closed_form(monkeypatch, position):
    kit, prop = cantilever_and_prop()
    stiffness, misfit, weight, wind = 2e5, 0.003, 3000.0, 10.0
    add_spring_type(monkeypatch, prop, stiffness, misfit, position)
    case = kit.case({(5, 0, HEIGHT): (wind, 0, -weight)})
    solution = solve(kit.structure(), [case], tolerance=1e-10)
    (result,) = solution.combinations

    first, second = result.first_order, result.second_order
    assert first.joints[prop[1], 2] == approx(misfit - weight / stiffness)
    assert first.floors[0, 0] == approx(wind / SWAY_STIFFNESS)
    assert second.floors[0, 0] == approx(wind / (SWAY_STIFFNESS - weight / HEIGHT))
    assert result.buckling.factor == approx(SWAY_STIFFNESS * HEIGHT / weight, rel=1e-4)
    for response in (first, second):
        assert response._block_forces["springs"] == approx(np.array([[-weight]]))
        assert response.reactions[1, 2] == approx(weight)
        assert abs(response.bar_forces[0, 0, 4]) == approx(SWAY_STIFFNESS * response.floors[0, 0] * HEIGHT)
        assert response.residual < 1e-9


def test_the_bars_share_of_a_sway_leaves_that_of_a_new_element(monkeypatch):
    """A spring under the end of a rigid arm restrains the top of a cantilever."""
    kit = column(HEIGHT, levels=[HEIGHT])
    arm, stiffness = 2.0, 1e4
    kit.bar((0, 0, HEIGHT), (arm, 0, HEIGHT), inertia_y=1e4)
    kit.bars[0]["area"] = 1e4
    prop = (kit.joint((arm, 0, 0)), kit.joint((arm, 0, HEIGHT)))
    kit.fix_base()
    add_spring_type(monkeypatch, prop, stiffness)
    solution = solve(kit.structure(), [LoadCase(on_floors=[(1, 0, 0)])])
    response = solution.combinations[0].first_order

    work = solution.virtual_work([(1, 0, 0)], response)
    force = HEIGHT**2 / (2 * EI) / (HEIGHT / EI + 1 / (stiffness * arm**2)) / arm
    assert response.floors[0, 0] - work.bars.sum() == approx(force**2 / stiffness, rel=1e-5)


def test_a_new_element_that_can_move_freely_is_a_mechanism(monkeypatch):
    kit, prop = cantilever_and_prop()
    kit.on_floors[prop[1]] = -1
    add_spring_type(monkeypatch, prop, 1e5)
    with pytest.raises(MechanismError) as raised:
        solve(kit.structure(), [])
    assert raised.value.place.joints == (prop[1],)


@pytest.mark.parametrize("curvature", [False, True])
def test_the_order_of_the_blocks_changes_nothing(monkeypatch, curvature):
    kit = random_building(1)
    cases = [*gravity_and_wind(kit, 1), anything(kit, 1)]
    options = {"member_curvature": curvature, "tolerance": 1e-10}
    usual = kit.solve(*cases, **options)
    monkeypatch.setattr(topology, "ELEMENT_TYPES", topology.ELEMENT_TYPES[::-1])
    other = kit.solve(*cases, **options)
    assert other.buckling.factor == approx(usual.buckling.factor)
    assert (other.slenderness, other.slenderest_bar) == approx((usual.slenderness, usual.slenderest_bar))
    for order in ("first_order", "second_order"):
        for name in ("joints", "reactions", "bar_forces", "bar_extremes", "panel_forces", "core_forces"):
            assert deviation(getattr(getattr(other, order), name), getattr(getattr(usual, order), name)) < 1e-7


def test_a_joint_can_lie_on_a_floor_without_following_it(monkeypatch):
    """Without the diaphragm, a beam stretches between two columns, and still takes no part in P-Δ."""
    number_nodes = topology.number_nodes

    def release_last_joint(structure):
        nodes = number_nodes(structure)
        diaphragm_of = nodes.diaphragm_of.copy()
        diaphragm_of[nodes.joint_count - 1] = -1
        return replace(nodes, diaphragm_of=diaphragm_of)

    monkeypatch.setattr(topology, "number_nodes", release_last_joint)
    kit = column(HEIGHT, levels=[HEIGHT])
    kit.bar((5, 0, 0), (5, 0, HEIGHT))
    kit.bar((0, 0, HEIGHT), (5, 0, HEIGHT), area=1e-3, inertia_y=0)
    kit.fix_base()
    solution = solve(kit.structure(), [LoadCase(on_floors=[(1, 0, 0)])], p_delta=False)
    sways = solution.combinations[0].first_order.joints[[1, 3], 0]
    axial_stiffness = kit.material["modulus"] * 1e-3 / 5
    assert sways[1] / sways[0] == approx(axial_stiffness / (axial_stiffness + SWAY_STIFFNESS))
    assert solution._problem.factorized.assembly.bars.geometry.p_delta_bars.tolist() == [0, 1]
