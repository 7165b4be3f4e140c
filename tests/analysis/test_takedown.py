"""Tributary areas, masses and wind faces against hand calculations."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import box

from builders.small_buildings import Sketch, frame, moved
from ifc2tall.analysis.loads.apply import apply_loads
from ifc2tall.analysis.loads.exposure import main_axis
from ifc2tall.analysis.loads.selection import choose_loading
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import DeadWeight, Floor, Role
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.read.job.job_file import read_job

UNIT = {"cases": {"Q": {"floor_load": "1 Pa"}}}
SELF = {"cases": {"G": {"self_weight": True}}}


class Loaded:
    """A building under a job's first case."""

    def __init__(self, building, job=UNIT):
        self.arrays = building_arrays(building)
        self.notes = Notes()
        loading = choose_loading(self.arrays, read_job(job), self.notes)
        self.cases, self.mass, _ = apply_loads(self.arrays, loading, self.notes)
        self.lines, self.on_joints = self.cases[0].on_bars, -self.cases[0].on_joints[:, 2]

    def moments(self, power=0):
        """∫ q·ξⁿ dx of each bar, by Gauss's rule."""
        points, weights = np.polynomial.legendre.leggauss(3)
        shapes = np.array([1 - points, 1 + points]) / 2
        values = (-self.lines.forces[..., 2] @ shapes * (self.lines.stretches @ shapes) ** power) @ weights / 2
        lengths = np.diff(self.lines.stretches)[:, 0] * self.arrays.bar_lengths[self.lines.bars]
        return np.bincount(self.lines.bars, values * lengths, len(self.arrays.bar_lengths))

    def total(self):
        """Return the whole downward load, on bars and joints."""
        return self.moments().sum() + self.on_joints.sum()

    def pieces(self, bar):
        """Return a bar's linear loads, each as its start, its end and its two downward ordinates."""
        rows = self.lines.bars == bar
        return np.column_stack([self.lines.stretches[rows], -self.lines.forces[rows, :, 2]])


def test_a_bay_gives_trapezoids_and_triangles():
    loaded = Loaded(frame().building())
    assert loaded.pieces(0) == approx(np.array([[0, 1 / 3, 0, 2], [1 / 3, 2 / 3, 2, 2], [2 / 3, 1, 2, 0]]), abs=1e-9)
    assert loaded.pieces(2) == approx(np.array([[0, 0.5, 0, 2], [0.5, 1, 2, 0]]), abs=1e-9)
    assert loaded.on_joints == approx(0, abs=1e-9)


@pytest.mark.parametrize(("long", "short"), [(7.3, 4.6), (5.45, 5.45), (9.1, 3.35), (8.0, 2.7)])
def test_fixed_end_moments_of_any_bay_are_the_tabulated_ones(long, short):
    """q·L²/12·(1 − 2α² + α³) for a trapezoid that rises over α·L; a triangle has α = 1/2."""
    loaded = Loaded(frame((0, long), (0, short)).building())
    found = loaded.moments(1) - 2 * loaded.moments(2) + loaded.moments(3)
    for bar, span in ((0, long), (2, short)):
        alpha = short / 2 / span
        assert loaded.moments()[bar] == approx(short / 2 * span * (1 - alpha), rel=3e-3)
        assert found[bar] * span == approx(short / 2 * span**2 / 12 * (1 - 2 * alpha**2 + alpha**3), rel=5e-3)


def test_a_cantilever_loads_its_edge_beam_and_an_opening_relieves_it():
    slab = box(0, -1.5, 6, 4).difference(box(2.5, 2.5, 3.5, 3.5))
    assert Loaded(frame(slab=slab).building()).moments()[:4] == approx([8 + 9, 8 - 1, 4, 4])


def test_an_overhanging_corner_goes_to_its_column():
    loaded = Loaded(frame(slab=box(-2, -2, 8, 6)).building())
    assert loaded.total() == approx(80, rel=1e-12)
    assert all(
        4 <= load <= 6.5 for load in loaded.on_joints[:4]
    )  # the 2 x 2 m corner, and at most the strips beside it


def test_a_flat_slab_loads_its_columns_by_their_panels():
    sketch = frame((0, 6, 10), (0, 5), beams=False)
    loads = Loaded(sketch.building()).on_joints
    assert [loads[sketch.joint(x, 0, 3)] for x in (0, 6, 10)] == approx([7.5, 12.5, 5])


def test_load_on_a_wall_keeps_its_place():
    sketch = Sketch(box(0, 0, 8, 3))
    sketch.wall((0, 0), (8, 0))
    sketch.slab(box(1, 0, 3, 3), 3.0)
    loads = Loaded(sketch.building()).on_joints
    assert [loads[sketch.joint(x, 0, 3)] for x in (0, 8)] == approx([4.5, 1.5])


def test_floor_load_acts_once_where_slabs_overlap_but_both_weigh():
    sketch = frame()
    sketch.slab(box(0, 0, 3, 4), 3.0)
    assert Loaded(sketch.building()).total() == approx(24)
    assert Loaded(sketch.building(), SELF).total() == approx(25e3 * (0.2 * 36 + 0.16 * (20 + 12)))


def test_a_floor_without_slab_is_loaded_on_its_outline_and_says_so():
    loaded = Loaded(replace(frame().building(), slabs=()))
    assert loaded.moments()[:4] == approx([8, 8, 4, 4])
    assert any("no slab on Level 1" in text for text in loaded.notes.assumptions)


def test_a_slab_on_the_ground_weighs_but_takes_no_floor_load():
    sketch = frame()
    sketch.slab(box(0, 0, 6, 4), 0.0)
    assert Loaded(sketch.building()).total() == approx(24)
    assert Loaded(sketch.building(), SELF).total() == approx(25e3 * (0.2 * 48 + 0.16 * 32))


def test_a_partition_midway_between_beams_is_shared_evenly():
    sketch = frame((0, 12), (0, 4))
    sketch.dead_weights.append(DeadWeight((4, 2), (8, 2), 3.0, 10e3, 0))
    added = Loaded(sketch.building(), SELF).moments() - Loaded(frame((0, 12), (0, 4)).building(), SELF).moments()
    assert added[:4] == approx([5e3, 5e3, 0, 0], abs=1e-3)


def hall():
    """Portal frames of 16 m at 4 m centres, under a pitched roof that is no floor."""
    sketch = Sketch(None, levels=())
    for y in (0, 4, 8):
        for x in (0, 16):
            sketch.bar((x, y, 5), (8, y, 7))
            sketch.bar((x, y, 0), (x, y, 5), Role.COLUMN)
    sketch.slab(box(0, 0, 16, 8), 5.0)
    return sketch.building()


def test_a_pitched_roof_loads_its_rafters_and_sways_with_their_joints():
    loaded = Loaded(hall())
    assert loaded.total() == approx(128)
    assert loaded.moments()[4] == approx(32, rel=0.1)  # the column's head takes what lies nearest to it
    assert loaded.mass.joints.sum() == approx(128)


def irregular(seed):
    """Return a frame on a random grid, with a skew beam, a wall, dead weights and an odd slab with an opening."""
    rng = np.random.default_rng(seed)
    xs, ys = (np.concatenate([[0], rng.integers(6, 16, 3).cumsum() / 2]).tolist() for _ in "xy")
    slab = shapely.Polygon([(-1, -1.5), (xs[-1] + 2, 0), (xs[-1], ys[-1]), (xs[1], ys[-1] + 1), (0, ys[2])])
    sketch = frame(xs, ys, (3.0, 6.5), slab.difference(box(1, 1, 2.5, 2)))
    sketch.bar((xs[1], ys[1], 3.0), (xs[2], ys[2], 3.0))
    sketch.wall((xs[2] + 1, 0.5), (xs[2] + 1, 2.5))
    sketch.dead_weights += [
        DeadWeight((0.5, 0.7), (xs[2], 4.1), 3.0, 8e4, 0),
        DeadWeight((1, 2.6), (1, 2.6), 4.4, 1e4, None),
    ]
    return sketch.building()


@pytest.mark.parametrize("seed", range(6))
def test_nothing_is_lost_and_a_turn_or_shift_changes_nothing(seed):
    building = irregular(seed)
    job = {"cases": {"G": {"self_weight": True, "floor_load": "2 kPa"}}}
    here, there = Loaded(building, job), Loaded(moved(building, 0.3 + seed, (310.7, -95.2)), job)
    weight = sum(25e3 * member.volume for member in (*building.bars, *building.panels)) + 9e4
    weight += sum(slab.weight + 2e3 * slab.outline.area for slab in building.slabs)
    assert here.total() == approx(weight, rel=1e-12)
    assert (here.lines.forces[..., 2] <= 0).all()
    for power in range(4):
        assert there.moments(power) == approx(here.moments(power), rel=1e-6)
    assert there.on_joints == approx(here.on_joints, abs=1e-9 * weight)
    assert there.mass.polar == approx(here.mass.polar, rel=1e-6)


def test_a_floors_mass_is_its_slab_its_beams_and_half_of_each_column():
    mass = Loaded(frame(levels=(3.0, 6.0)).building(), SELF).mass
    slab, beam, column = 25e3 * 0.2 * 24, 25e3 * 0.16, 25e3 * 0.16 * 3
    assert mass.floors == approx([slab + 20 * beam + 4 * column, slab + 20 * beam + 2 * column])
    assert mass.centres == approx(np.array([[3, 2], [3, 2]]))
    beams = 2 * beam * (6 * (36 / 12 + 4) + 4 * (16 / 12 + 9))
    assert mass.polar[0] == approx(slab * (36 + 16) / 12 + beams + 4 * column * 13)


def test_weight_between_floors_goes_to_them_by_the_lever_rule():
    sketch = frame(levels=(3.0, 6.0))
    sketch.bar((0, 0, 3), (0, 2, 4), volume=0.0)
    before = Loaded(sketch.building(), SELF).mass
    sketch.dead_weights.append(DeadWeight((0, 2), (0, 2), 4.0, 9e3, None))
    after = Loaded(sketch.building(), SELF).mass
    assert after.floors - before.floors == approx([6e3, 3e3])
    assert not after.joints.any()


def test_a_floor_without_mass_has_the_centre_of_its_outline():
    mass = Loaded(frame().building(), {"cases": {"X": {"storey_force": {"fx": "1 kN"}}}}).mass
    assert (mass.floors.tolist(), mass.centres.tolist()) == ([0], [[3, 2]])


@pytest.mark.parametrize(("turn", "axis"), [(0, 0), (27, 27), (80, -10), (200, 20)])
def test_the_main_axis_follows_the_grid_and_not_a_skew_beam(turn, axis):
    assert math.degrees(main_axis(building_arrays(moved(irregular(0), math.radians(turn), (5, 5))))) == approx(
        axis, abs=1e-6
    )


def test_wind_acts_on_each_storeys_own_width():
    building = frame((0, 6, 12), (0, 4), (4.0, 7.0)).building()
    building = replace(building, floors=(building.floors[0], Floor("Roof", 7.0, box(0, 0, 6, 4))))
    loaded = Loaded(building, None)
    wind_x, wind_y = (case.on_floors / 1e3 for case in loaded.cases[2:])
    assert wind_x[:, 0] == approx([4 * 3.5, 4 * 1.5])
    assert wind_y[:, 1] == approx([12 * 2 + 6 * 1.5, 6 * 1.5])
    assert wind_y[:, 2] + wind_y[:, 1] * loaded.mass.centres[:, 0] == approx([24 * 6 + 9 * 3, 9 * 3])


def test_a_storey_force_is_placed_in_world_coordinates():
    building = replace(frame().building(), origin=(1000.0, 2000.0))
    force = {"fx": "10 N", "fy": "20 N", "mz": "5 N*m", "at": ["1004 m", "2005 m"]}
    loaded = Loaded(building, {"cases": {"X": {"storey_force": force}}})
    assert loaded.cases[0].on_floors[0] == approx([10, 20, 5 + 1 * 20 - 3 * 10])
    assert not loaded.notes.warnings
    astray = Loaded(building, {"cases": {"X": {"storey_force": force | {"at": ["4 m", "5 m"]}}}})
    assert [(notice.code, notice.doubt) for notice in astray.notes.warnings] == [("force-off-building", True)]
