"""Shares of the storey shear, drifts, centres of rigidity, plane frames and the advice."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from shapely import box

from builders.small_buildings import SQUARE, Sketch, analysed, frame, moved
from ifc2tall.idealize.assemble.cores import with_cores
from ifc2tall.idealize.assemble.frames import with_frames
from ifc2tall.model.building import Floor, Joint, Role
from ifc2tall.model.load_cases import FloorAction, ModelLoadCase, ModelLoads, Settlement

EI, EA = 64e6, 4.8e9
BENDING = {"shear_deformation": False}


def pushed(building, forces, at=None, weight=0.0, settlements=(), **model):
    """Analyse a building under one row of fx, fy and mz for each floor."""
    actions = tuple(FloorAction(floor, tuple(force), at) for floor, force in enumerate(forces))
    case = ModelLoadCase("A", "wind", weight, on_floors=actions, settlements=settlements)
    return analysed(replace(with_frames(with_cores(building)), loading=ModelLoads((case,))), {"model": model})


def shares(analysis):
    """Return the first-order shares of the storey shear, by the bracing's name."""
    response = analysis.combinations[0].first_order
    return {bracing.name: response.shares[:, n] for n, bracing in enumerate(analysis.bracings)}


def cantilevers(stiff=1.0):
    """Return one floor on four columns, of which the two at x = 6 are `stiff` times as stiff."""
    sketch = Sketch(box(0, 0, 6, 4), (4.0,))
    for x, y in ((0, 0), (6, 0), (0, 4), (6, 4)):
        inertia = SQUARE.inertia_y * (stiff if x else 1)
        sketch.column(x, y, section=replace(SQUARE, name=f"at {x}", inertia_y=inertia, inertia_z=inertia))
    return sketch


def mixed():
    """Frames that cross, one of them skew, a core, a wall, a lone column upside down and a brace in no frame."""
    sketch = frame((0, 6, 12), (0, 5), (3.0, 6.0, 10.0))
    for low, high in ((0, 3), (3, 6), (6, 10)):
        sketch.bar((0, 0, high), (6, 5, high))
        sketch.bar((15, 2, high), (15, 2, low), Role.COLUMN)
    sketch.bar((15, 2, 0), (12, 5, 3), Role.BRACE)
    for side in (((2, 7), (2, 9)), ((2, 9), (5, 9)), ((8, 8), (11, 9))):
        sketch.wall(*side)
    return sketch.building()


@pytest.mark.parametrize("model", [{}, {"walls": "vlasov"}, {"frames": "plane"}])
@pytest.mark.parametrize("angle", [0.0, 2.1])
def test_the_shares_sum_to_the_loads_above(model, angle):
    forces = np.random.default_rng(3).normal(0, 1e5, (3, 3))
    analysis = pushed(moved(mixed(), angle, (0, 0)), forces, (1.0, 2.0), weight=1.0, **model)
    assert [b.kind for b in analysis.bracings] == ["frame"] * 6 + ["core", "wall", "columns", "other"]
    above = np.cumsum(forces[::-1], axis=0)[::-1]
    arms = np.array([(1.0, 2.0)]) - [storey.centre for storey in analysis.storeys]
    torques = above[:, 2] + arms[:, 0] * above[:, 1] - arms[:, 1] * above[:, 0]
    levers = np.triu(np.array([3, 6, 10]) - np.array([[0], [3], [6]]))
    wanted = np.column_stack([above[:, :2], torques, -levers @ forces[:, 1], levers @ forces[:, 0]])
    combination = analysis.combinations[0]
    assert combination.first_order.shares.sum(axis=1) == approx(wanted, abs=1e-3)
    assert combination.second_order.shares.sum(axis=1)[:, :2] == approx(above[:, :2], abs=1e-3)


def test_a_corner_column_gives_each_frame_the_shear_along_it():
    found = shares(pushed(frame().building(), [(1e4, 6e3, 0)], (3.0, 2.0)))
    wanted = [(5e3, 0, 1e4), (5e3, 0, -1e4), (0, 3e3, -9e3), (0, 3e3, 9e3)]
    assert np.array([found[f"Frame {n}"][0, :3] for n in (1, 2, 3, 4)]) == approx(np.array(wanted), abs=1e-6)


def test_two_towers_have_their_own_shear_and_load_the_podium_together():
    sketch = Sketch(box(0, 0, 30, 4), (3.0,))
    for x, tops in ((0, (3, 6, 9)), (4, (3, 6, 9)), (26, (3, 7)), (30, (3, 7))):
        for y in (0, 4):
            for bottom, top in zip((0, *tops), tops, strict=False):
                sketch.bar((x, y, bottom), (x, y, top), Role.COLUMN)
    building, levels = sketch.building(), [3.0, 6.0, 7.0, 9.0]
    joints = tuple(Joint(j.at, levels.index(j.at[2]) if j.at[2] else None) for j in building.joints)
    floors = tuple(Floor(f"{z}", z, box(26, 0, 30, 4) if z == 7 else box(0, 0, 30 if z == 3 else 4, 4)) for z in levels)
    analysis = pushed(
        replace(building, joints=joints, floors=floors), [(1, 0, 0), (10, 0, 0), (100, 0, 0), (1e3, 0, 0)]
    )
    assert [(storey.below, storey.height) for storey in analysis.storeys] == [(None, 3), (0, 3), (0, 4), (1, 3)]
    totals = shares(analysis)["Individual columns"]
    assert totals[:, 0] == approx([1111, 1010, 100, 1000])
    assert totals[:, 4] == approx([3 + 60 + 700 + 9000, 30 + 6000, 400, 3000])


def test_drifts_are_those_of_the_joints():
    building = frame((0, 6, 10), (0, 5), (3.0, 6.0)).building()
    response = pushed(building, [(1e4, 0, 0), (2e4, 1e4, 9e4)]).combinations[0].first_order
    moves = {joint.at: move[:2] for joint, move in zip(building.joints, response.joints, strict=True)}
    for floor, z in enumerate((3.0, 6.0)):
        drifts = [move - moves[x, y, z - 3] for (x, y, level), move in moves.items() if level == z]
        assert response.worst_drifts[floor] == approx(max(drifts, key=np.linalg.norm))


def test_the_centre_of_rigidity_is_the_centroid_of_the_stiffnesses():
    (storey,) = pushed(cantilevers(stiff=3.0).building(), [(1e4, 0, 0)], **BENDING).storeys
    assert storey.rigidity_centre == approx((4.5, 2.0))


def test_a_force_at_the_centre_of_rigidity_does_not_twist_its_floor():
    forces = [(0, 0, 0), (3e4, -5e4, 0), (0, 0, 0)]
    off = pushed(mixed(), forces)
    on = pushed(mixed(), forces, off.storeys[1].rigidity_centre)
    twists = [analysis.combinations[0].first_order.floors[1, 2] for analysis in (on, off)]
    assert abs(twists[0]) < 1e-8 * abs(twists[1])


def test_plane_frames_resist_only_in_their_plane():
    sketch = Sketch(box(0, 0, 6, 4))
    for y in (0, 4):
        sketch.bar((0, y, 3), (6, y, 3))
        for x in (0, 6):
            sketch.column(x, y)
    sketch.column(3, 2)
    found = shares(pushed(sketch.building(), [(0, 1e4, 0)], (3.0, 2.0), frames="plane", **BENDING))
    assert [own[0, 1] for own in found.values()] == approx([0, 0, 1e4], abs=1e-6)


def test_a_plane_portal_has_the_closed_form_stiffness_in_twist_too():
    building = frame((0, 6), (0, 6)).building()
    slim = tuple(replace(bar, section=replace(SQUARE, area=1e4)) for bar in building.bars)
    response = pushed(replace(building, bars=slim), [(1e4, 0, 1e4)], frames="plane", **BENDING).combinations[0]
    ratio = (EI / 6) / (EI / 3)
    portal = 24 * EI / 3**3 * (6 * ratio + 1) / (6 * ratio + 4)
    assert response.first_order.floors[0, ::2] == approx([1e4 / (2 * portal), 1e4 / (4 * portal * 9)], rel=1e-6)


def test_a_beam_across_a_plane_frame_finds_a_column_that_holds_it():
    sketch = frame((0, 6, 12), (0, 4))
    del sketch.bars[5]  # the middle columns are now in one frame only
    sketch.bar((6, 0, 3), (6, -2, 3))
    analysis = pushed(sketch.building(), [(0, 0, 0)], weight=1.0, frames="plane")
    assert analysis.combinations[0].first_order.residual < 1e-9


def test_the_advice_shares_a_sway_as_the_strain_energy_is_shared():
    advice = pushed(cantilevers(stiff=3.0).building(), [(0, 1e4, 0)], (4.5, 2.0), **BENDING).advice
    sway = 1e4 * 4**3 / (3 * 8 * EI)
    assert (advice.sway, *advice.governing_sway.direction) == approx((sway, 0, 1))
    # A unit force at a corner also twists the floor, which shifts work from one side to the other.
    twist = (advice.governing_sway.point[0] - 4.5) / (
        2 * (4.5**2 + 4) + 6 * (1.5**2 + 4) + 4 * 12.5e9 * SQUARE.torsion_constant * 16 / 3 / EI
    )
    found = {share.name: share.sway / sway for share in advice.shares}
    assert found == approx({"Individual columns at 0": 0.25 - 9 * twist, "Individual columns at 6": 0.75 + 9 * twist})


def test_the_advice_finds_the_stretching_of_a_truss():
    sketch = frame((0, 4), (0, 5), beams=False)
    for y in (0, 5):
        sketch.bar((0, y, 0), (4, y, 3), Role.BRACE)
    sketch.bars = [replace(bar, section=replace(SQUARE, inertia_y=1e-7, inertia_z=1e-7)) for bar in sketch.bars]
    brace, column = pushed(sketch.building(), [(2e3, 0, 0)], (2.0, 2.5)).advice.shares
    assert (brace.role, brace.axial, column.axial) == (
        "brace",
        approx(brace.sway, rel=1e-4),
        approx(column.sway, rel=1e-4),
    )
    assert (brace.sway, column.sway) == approx((1e3 * 1.25**2 * 5 / EA, 1e3 * 0.75**2 * 3 / EA), rel=1e-3)


@pytest.mark.parametrize("walls", ["panels", "vlasov"])
def test_the_advice_sums_to_the_largest_sway_in_second_order_with_settlements(walls):
    forces, sunk = np.random.default_rng(5).normal(0, 1e5, (3, 3)), (Settlement(0, (0, 0, -0.01, 0, 0, 0)),)
    analysis = pushed(mixed(), forces, weight=5.0, settlements=sunk, walls=walls)
    advice, moves = analysis.advice, analysis.combinations[0].second_order.joints
    assert advice.sway == approx(max(math.hypot(*move[:2]) for move in moves))
    assert sum(share.sway for share in advice.shares) == approx(advice.sway, rel=1e-8)
    (supports,) = (share.sway for share in advice.shares if share.role == "support")
    assert advice.bars.sum() + advice.panels.sum() + supports == approx(advice.sway, rel=1e-8)


def test_a_buckled_shape_and_a_mode_carry_their_joints():
    building = cantilevers().building()
    analysis = analysed(building, {"cases": {"G": {"floor_load": "50 kPa"}}, "analysis": {"member_curvature": False}})
    shape, mode = analysis.combinations[0].buckling, analysis.modes[0]
    assert np.hypot(*shape.joints[:, :2].T).max() == approx(1)
    assert mode.joints[1::2, :2] == approx(np.tile(mode.shape[0, :2], (4, 1)), abs=1e-12)
