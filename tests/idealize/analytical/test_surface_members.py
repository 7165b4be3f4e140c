"""Walls and slabs. Expected values are closed forms, or the same structure modelled another way."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx

from builders.analysis_files import BENDING, FIXED, E, Model
from ifc2tall.common.errors import InputError

P = 100e3
WEIGHT = 2500 * 9.80665
CORNERS = (0, 0), (6, 0), (6, 6), (0, 6)


def shear_wall(cuts_along, cuts_up, support=FIXED):
    """Return a cantilever wall, meshed at these coordinates, with a lateral load at its top."""
    model = Model()
    model.line_support((0, 0, 0), (4, 0, 0), support)
    for (left, right), (low, high) in product(pairwise(cuts_along), pairwise(cuts_up)):
        model.wall((left, 0), (right, 0), low, high)
    model.case(model.push((0, 0, 12), (P / 2, 0, 0)), model.push((4, 0, 12), (P / 2, 0, 0)))
    return model


@pytest.mark.parametrize("mesh", [((0, 4), (0, 12)), ((0, 1, 2, 3, 4), range(13))])
def test_a_wall_is_a_cantilever_however_it_is_meshed(mesh):
    outcome = shear_wall(*mesh).run({"analysis": {"p_delta": False}})
    bending, shear = P * 12**3 / (3 * E * 0.2 * 4**3 / 12), P * 12 / (E / 2.4 * 0.8 * 5 / 6)
    assert outcome.moved((0, 0, 12))[0] == approx(bending + shear, rel=0.01)
    assert {one.fate for one in outcome.building.elements} == {"structure"}


def test_a_wall_rocks_on_an_elastic_line_support():
    springs = shear_wall((0, 4), (0, 12), (True, True, 1e8, True, False, False)).run().moved((0, 0, 12))[0]
    fixed = shear_wall((0, 4), (0, 12)).run().moved((0, 0, 12))[0]
    assert springs - fixed == approx(P * 12**2 / (1e8 * 4**3 / 12), rel=0.04)


def core(model, pieces):
    """A box of four storeys, with a door in each storey of one wall."""
    for start, end in pairwise([*CORNERS, CORNERS[0]]):
        model.line_support((*start, 0), (*end, 0))
        if start != (0, 0):
            model.wall(start, end, 0, 12)
    doors = [[(2, 0, z), (4, 0, z), (4, 0, z + 2.2), (2, 0, z + 2.2)] for z in (0, 3, 6, 9)]
    for z in (0, 3, 6, 9) if pieces else ():
        (
            model.wall((0, 0), (2, 0), z, z + 3),
            model.wall((4, 0), (6, 0), z, z + 3),
            model.wall((2, 0), (4, 0), z + 2.2, z + 3),
        )
    if not pieces:
        model.wall((0, 0), (6, 0), 0, 12, *doors)
    slabs = [model.slab((0, 0), (6, 6), z) for z in (3, 6, 9, 12)]
    model.case(*(model.press(slab, (1e3, 0, 0)) for slab in slabs), weight=(0, 0, -1))
    return model.run()


def test_openings_give_the_same_piers_and_lintels_as_separate_faces():
    whole, pieces = core(Model(), pieces=False), core(Model(), pieces=True)
    assert whole.response().floors == approx(pieces.response().floors, rel=1e-6, abs=1e-12)
    assert [bar.role for bar in whole.building.bars] == ["coupling_beam"] * 4
    assert [one.section.area for one in whole.building.cores] == approx([22 * 0.2])
    volume = 0.2 * (24 * 12 - 4 * 2 * 2.2 + 4 * 36)
    assert whole.resultant()[:3] == approx([4 * 36e3, 0, -volume * WEIGHT], rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_same_answer_in_any_place_turn_and_units(seed):
    random = np.random.default_rng(seed)
    origin, turn = random.uniform(-1, 1, 3) * (5e5, 5e6, 100), random.uniform(0, math.tau)
    plain = core(Model(), pieces=False)
    moved = core(Model(length=1e-3, force=1e3, origin=origin.round(3), turn=turn), pieces=False)
    assert [mode.period for mode in moved.analysis.modes] == approx([m.period for m in plain.analysis.modes], rel=1e-4)
    sways = [outcome.response().floors[:, :2] @ (1, 1j) for outcome in (plain, moved)]
    assert sways[1] == approx(sways[0] * np.exp(1j * turn), rel=1e-4)


def table(model, slab=True, heights=(4,)):
    """Add four columns with a slab at each height, and return the slabs."""
    for corner in CORNERS:
        model.column(corner, heights[-1])
    return [model.slab((0, 0), (6, 6), z) for z in heights if slab]


def test_a_flat_slab_joins_its_columns_by_strips_unless_the_job_says_not():
    model = Model()
    model.case(model.press(table(model)[0], (P / 36, 0, 0)))
    cantilevers = P / 4 * 4**3 / (3 * E * 0.4**4 / 12)
    bare = model.run(BENDING | {"model": {"shear_deformation": False, "slab_strips": False}})
    assert bare.response().floors[0, 0] == approx(cantilevers)
    outcome = model.run()
    assert sum(bar.role == "slab_strip" for bar in outcome.building.bars) == 4
    assert cantilevers / 4 < outcome.response().floors[0, 0] < 0.9 * cantilevers


def test_loads_on_a_slab_keep_their_resultant():
    model = Model()
    (slab,) = table(model)
    part = model.placed("Face", model.face([(0, 0, 4), (2, 0, 4), (2, 6, 4), (0, 6, 4)]))
    line = model.placed("Edge", model.edge((1, 3, 4), (5, 3, 4)))
    model.case(model.press(slab, (0, 0, -1e3), **part), name="Part")
    model.case(model.spread(slab, (0, 2e3, -1e3), **line), name="Line")
    model.case(model.push(slab, (0, 0, -P), at=(2, 2.5, 4)), name="Point")
    model.case(model.press(slab, (0, 0, 1e3)), name="Suction")
    outcome = model.run()
    sums = [outcome.resultant(name)[1:3] for name in ("Part", "Line", "Point", "Suction")]
    assert np.array(sums) == approx(np.array([[0, -12e3], [8e3, -4e3], [0, -P], [0, 36e3]]), abs=1e-3)
    assert outcome.reaction((0, 0, 0), "Part")[2] > 3 * outcome.reaction((6, 0, 0), "Part")[2]


def in_two_faces(model, member, *loops):
    """Replace a surface member's face by one for each loop."""
    member.Representation.Representations[0].Items = [model.face(loop) for loop in loops]
    return member


def test_a_load_on_part_of_a_slab_reaches_all_its_faces_and_no_further():
    model = Model()
    halves = ([(x, 0, 4), (x + 3, 0, 4), (x + 3, 6, 4), (x, 6, 4)] for x in (0, 3))
    slab = in_two_faces(model, table(model)[0], *halves)
    for name, right in (("Within", 5), ("Beyond", 8)):
        part = model.placed("Face", model.face([(1, 0, 4), (right, 0, 4), (right, 6, 4), (1, 6, 4)]))
        model.case(model.press(slab, (0, 0, -1e3), **part), name=name)
    outcome = model.run()
    assert [outcome.resultant(name)[2] for name in ("Within", "Beyond")] == approx([-24e3, -30e3])
    (cut,) = (warning for warning in outcome.analysis.warnings if warning.code == "load-off-member")
    assert "Beyond" in cut.message


def test_a_wall_of_several_faces_is_warmed_once():
    model = Model()
    model.line_support((0, 0, 0), (4, 0, 0))
    halves = ([(x, 0, 0), (x + 2, 0, 0), (x + 2, 0, 3), (x, 0, 3)] for x in (0, 2))
    wall = in_two_faces(model, model.wall((0, 0), (4, 0), 0, 3), *halves)
    model.case(
        model.action(wall, "IfcStructuralPlanarAction", model.file.createIfcStructuralLoadTemperature(None, 20.0))
    )
    assert model.run().moved((0, 0, 3))[2] == approx(20 * 1e-5 * 3)


def test_loads_on_a_wall_keep_their_resultant():
    model = Model()
    model.line_support((0, 0, 0), (4, 0, 0))
    wall = model.wall((0, 0), (4, 0), 0, 3)
    top = model.placed("Edge", model.edge((0, 0, 3), (2, 0, 3)))
    model.case(model.press(wall, (0, 0, 1e3), local=True), model.spread(wall, (0, 0, -5e3), **top))
    assert model.run().resultant() == approx([0, -12e3, -10e3, 18e3, 10e3, -24e3], abs=1e-3)


def test_a_support_at_a_floor_holds_the_whole_floor():
    model = Model()
    model.case(model.press(table(model)[0], (P / 36, 0, 0)))
    for y in 0, 6:
        model.node((6, y, 4), (True, False, False, False, False, False))
    assert model.run().reaction((6, 0, 4))[0] == approx(-P / 2, rel=1e-4)


def test_a_pitched_roof_weighs_and_takes_snow_on_plan():
    model = Model()
    table(model, slab=False)
    roof = model.surface([(0, 0, 4), (6, 0, 4), (6, 6, 6.5), (0, 6, 6.5)])
    model.case(model.press(roof, (0, 0, -1e3), ProjectedOrTrue="PROJECTED_LENGTH"), weight=(0, 0, -1))
    outcome = model.run()
    assert outcome.resultant()[2] == approx(-36e3 - (39 * 0.2 + 16 * 0.16) * WEIGHT, rel=1e-3)
    assert "sloping-surface" in outcome.codes


@pytest.mark.parametrize(("heights", "floors"), [((4,), 0), ((4, 8), 2)])
def test_levels_of_beams_are_floors_in_a_frame_of_several_storeys(heights, floors):
    model = Model()
    table(model, slab=False, heights=heights)
    for z, (start, end) in product(heights, pairwise([*CORNERS, CORNERS[0]])):
        model.bar((*start, z), (*end, z))
    outcome = model.run()
    assert (len(outcome.building.floors), "no-slab" in outcome.codes) == (floors, bool(floors))
    pushed = model.run(BENDING | {"cases": {"X": {"storey_force": {"fx": "10 kN"}}}})
    assert pushed.resultant()[0] == approx(10e3 * len(heights))


def test_two_towers_have_their_own_floors():
    model = Model()
    for shift in 0, 12:
        for x, y in CORNERS:
            model.column((x + shift, y))
        model.slab((shift, 0), (shift + 6, 6), 4)
    assert [floor.elevation for floor in model.run().building.floors] == [4, 4]


def test_what_stands_on_a_supported_raft_is_fixed():
    model = Model()
    for corner in CORNERS:
        model.bar((*corner, 0), (*corner, 4))
    model.slab((0, 0), (6, 6), 4)
    raft = model.slab((-1, -1), (7, 7), 0)
    soil = model.condition((1e7, 1e7, 1e7), "IfcBoundaryFaceCondition", per=2)
    placed = {"ObjectPlacement": raft.ObjectPlacement, "Representation": raft.Representation}
    model.items.append(model.root("IfcStructuralSurfaceConnection", AppliedCondition=soil, **placed))
    model.case(weight=(0, 0, -1))
    outcome = model.run()
    assert outcome.resultant()[2] == approx(-(100 * 0.2 + 16 * 0.16) * WEIGHT, rel=1e-3)
    assert "rigid-raft" in outcome.codes
    assert not outcome.doubts


def test_a_wall_that_is_curved_in_plan():
    model = Model()
    arc = [(5 * math.cos(angle), 5 * math.sin(angle)) for angle in np.linspace(0, math.pi / 2, 7)]
    model.surface([*((*at, 0) for at in arc[::-1]), *((*at, 3) for at in arc)])
    model.case(weight=(0, 0, -1))
    outcome = model.run()
    assert len(outcome.building.panels) == 6
    assert outcome.resultant()[2] == approx(-2.5 * math.pi * 3 * 0.2 * WEIGHT, rel=5e-3)


def test_slabs_alone_are_refused():
    model = Model()
    model.slab((0, 0), (6, 6), 0)
    with pytest.raises(InputError, match="0 curve members and 1 surface member"):
        model.run()
