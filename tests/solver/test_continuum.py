"""What the thesis has no example of, against closed forms, and the properties that any elastic structure has."""

import doctest
import math
import re

import numpy as np
import pytest
from pytest import approx

import tallsolver.continuum
from builders.paths import ROOT
from tallsolver import BucklingError, MechanismError
from tallsolver.continuum import Load, Panel, SpacePanel, Tower, Weight, core, exposed_column, frame, lintel_torsion

PUSH = Load((1, 0))


def at_top(count, value):
    """Return values by storey that are zero but for the top one."""
    return np.multiply.outer(np.arange(count) == count - 1, value)


def test_a_wall_that_shears():
    tower = Tower(30, [Panel(shear=2e3, overturning=5e5)], plane=True)
    assert tower.sway(PUSH).movements()[0, 0] == approx(30**4 / 8 / 5e5 + 30**2 / 2 / 2e3, rel=2e-3)


@pytest.mark.parametrize(
    "rigidities", [np.repeat([9.0, 4.0, 1.0], 4), np.geomspace(8, 1, 40), 3.0 + (-1) ** np.arange(30)]
)
def test_stiffness_that_varies_with_height(rigidities):
    """The unit-load method on a cantilever with a force at its tip."""
    count = len(rigidities)
    arms = np.arange(count, -1, -1.0)
    found = Tower([1] * count, [Panel(rigidities)], plane=True).sway(Load(at_top(count, (1, 0)), on_floors=True))
    exact = (-np.diff(arms**3) / 3 / rigidities).sum()
    # Only the eleven largest steps end a piece, so one in every storey leaves the polynomials too stiff.
    assert found.movements()[-1, 0] == approx(exact, rel=1e-3 if count != 30 else 0.03)


def test_a_wall_that_stops_below_the_top():
    tower = Tower([3] * 10, [Panel(shear=100), Panel([1e12] * 6 + [0] * 4)], plane=True)
    assert tower.sway(PUSH).movements()[-1, 0] == approx(12**2 / 2 / 100, rel=0.015)


def test_a_core_in_mixed_torsion():
    """Vlasov's cantilever under a torque at its tip."""
    height = 40
    warping = 3e8
    torsion = 2e5 + lintel_torsion(3, lintel=900, span=2, enclosed_area=20)
    assert torsion == approx(2e5 + 12 * 900 / 8 / 3 * 1600)
    k = math.sqrt(torsion / warping)
    tower = Tower(height, [core((1e7, 2e7), warping, torsion, at=(3, 4), angle=0.3)])
    moves = tower.sway(Load((0, 0), torque=1, on_floors=True)).movements(at=(3, 4))[0]
    assert moves == approx([0, 0, (height - math.tanh(k * height) / k) / torsion], rel=1e-6, abs=1e-14)


def test_a_core_buckles_in_twist():
    """Without warping stiffness, a weight on top does so at G·It/r²."""
    tower = Tower(40, [core((1e12, 1e12), torsion=5e4)])
    assert tower.critical_load_factor(Weight(1, radius=5, on_floors=True)) == approx(5e4 / 25)


def test_a_sudden_force_on_one_damped_mass():
    tower = Tower(10, [Panel(4e4)], plane=True)
    times = np.arange(200) * 0.02
    ratio = 0.05
    mass = Weight(3, on_floors=True)
    force = Load((1, 0), on_floors=True)
    omega = math.sqrt(120 / 3)
    damped = math.sqrt(120 / 3 * (1 - ratio**2))
    swing = np.cos(damped * times) + ratio * omega / damped * np.sin(damped * times)
    assert [mode.period for mode in tower.modes(mass)] == approx([2 * math.pi / omega])
    found = tower.response(force, mass, np.ones(200), 0.02, ratio)[:, 0]
    assert found == approx((1 - np.exp(-ratio * omega * times) * swing) / 120, abs=1e-9)


@pytest.mark.parametrize(("root", "participation"), [(1.87510, 1.56598), (4.69409, 0.867872)])
def test_a_wall_in_resonance(root, participation):
    """The tip of a mode swings by Γ·p/(m·ω²·2ξ), and ξ grows in proportion to ω."""
    omega = root**2
    ratio = 0.002 * root**2 / 1.8751**2
    step = 2 * math.pi / omega / 40
    times = np.arange(0, 7 / ratio / omega, step)
    found = Tower(1, [Panel(1)], plane=True).response(PUSH, Weight(1), np.sin(omega * times), step, damping=0.002)
    amplitude = 2 * abs(
        np.mean((found[:, 0] * np.exp(1j * omega * times))[-1000:])
    )  # without the first mode's transient
    assert amplitude == approx(participation / omega**2 / 2 / ratio, rel=0.02)


def random_tower(seed, turn=0.0, shift=(0.0, 0.0), metre=1.0):
    """Return a tower with its load and weight, turned, shifted, and in another unit of length."""
    rng = np.random.default_rng(seed)
    rotation = np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]])

    def point():
        return tuple(metre * (rotation @ rng.uniform(-10, 10, 2) + shift))

    taper = np.repeat([1.0, 0.5], 6)
    sizes = rng.uniform(1, 5, (5, 3)) * (1e6 * metre**2, 1e5, 1e8 * metre**2)
    panels = [Panel(j * taper, s * taper, k0, point(), turn + rng.uniform(0, 3)) for j, s, k0 in sizes]
    panels.append(core((2e7 * metre**2, 3e7 * metre**2), 1e8 * metre**4, 1e6 * metre**2, at=point(), angle=turn))
    tower = Tower(metre * np.tile([4, 3], 6), panels, base=1e9 * metre)
    return tower, Load(rotation @ (30, 10), point(), on_floors=True), Weight(2e3, point(), 6 * metre, True)


@pytest.mark.parametrize("seed", range(4))
def test_the_same_after_a_turn_a_shift_and_a_change_of_unit(seed):
    def figures(tower, load, weight, metre):
        *sway, twist = tower.sway(load, weight).movements(at=weight.centre)[-1]
        periods = [mode.period / math.sqrt(metre) for mode in tower.modes(weight)]
        return [math.hypot(*sway) / metre, twist, tower.critical_load_factor(weight), *periods]

    assert figures(*random_tower(seed, 0.7, (300, -80), 100), 100) == approx(figures(*random_tower(seed), 1), rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_panels_carry_the_load(seed):
    tower = random_tower(seed)[0]
    shape = tower.sway(Load((3, -2), at=(1, 5), torque=4))
    height = 42
    z = np.array([0.15, 0.3, 0.7]) * height
    load = np.array([3, -2, 4 - 2 - 15])
    assert shape.shears(z).sum(axis=0) == approx(np.outer(height - z, load), rel=0.01)
    assert shape.moments(z).sum(axis=0) == approx(np.outer((height - z) ** 2 / 2, load), rel=1e-3)


def test_reciprocity():
    tower = random_tower(7)[0]
    floors = np.eye(12)
    first = tower.sway(Load(np.outer(floors[4], (1, 0)), at=(2, 3), on_floors=True))
    second = tower.sway(Load((0, 0), torque=floors[10], on_floors=True))
    assert first.movements()[10, 2] == approx(second.movements(at=(2, 3))[4, 0])


@pytest.mark.parametrize(
    ("panels", "direction"),
    [([Panel(1), Panel(1, at=(0, 5))], "y"), ([Panel(1, at=(4, 4), angle=a) for a in (0, 1, 2)], "twist")],
)
def test_a_mechanism_is_refused(panels, direction):
    with pytest.raises(MechanismError, match=f"in {direction}"):
        Tower(10, panels)


def test_a_weight_past_the_critical_load_is_refused():
    tower = Tower(1, [Panel(1)], plane=True)
    with pytest.raises(BucklingError, match=r"0\.784 times"):
        tower.sway(PUSH, Weight(10))
    with pytest.raises(BucklingError):
        tower.amplification(Weight(10))
    assert tower.critical_load_factor(Weight(-1)) == tower.critical_load_factor(Weight(0)) == math.inf
    assert tower.modes(Weight(0)) == ()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Tower([3, 0], [Panel(1)]), "positive heights"),
        (lambda: Tower(3, []), "at least one panel"),
        (lambda: Tower(3, [Panel(-1)]), "bending must"),
        (lambda: Tower(3, [Panel(math.nan)]), "bending must"),
        (lambda: Tower(3, [Panel(1, math.inf)]), "may be infinite"),
        (lambda: Tower([3, 3], [Panel([1, 1, 1])]), "by storey"),
        (lambda: Tower(3, [SpacePanel(-np.eye(3))]), "cannot be negative"),
        (lambda: Tower(3, [Panel(1)], base=0), "base must"),
        (lambda: Tower(3, [Panel(1)], plane=True).sway(Load(5)), "force must"),
        (lambda: Tower(3, [Panel(1)], plane=True).sway(PUSH).movements(4), "between 0 and 3"),
        (lambda: Tower(3, [Panel(1)], plane=True).modes(Weight(-1)), "cannot be negative"),
        (lambda: frame(3, [5, 5], [1, 1], 1), "columns needs one value or 3"),
        (lambda: exposed_column(10, 3, 0, 1, 1, 1, 1e-4), "positive"),
    ],
)
def test_input_that_makes_no_sense(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_the_examples_print_what_they_show(capsys):
    page = (ROOT / "docs" / "continuum.md").read_text(encoding="utf-8")
    code, printed = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", page, re.DOTALL).groups()
    exec(code, {})
    assert capsys.readouterr().out == printed
    assert doctest.testmod(tallsolver.continuum) == (0, 3)
