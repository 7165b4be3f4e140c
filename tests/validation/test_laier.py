"""The twelve cases of J. E. Laier's thesis on the continuous-medium technique, in its units (kN with m or cm).

Expected values are those recomputed from the thesis's equations, where its printed ones hold misprints or were read
off charts. They are met within 0.1%.
"""

import math

import numpy as np
import pytest

from tallsolver.continuum import Load, Panel, Tower, Weight, coupled_walls, exposed_column, frame

ALONG_Y = math.pi / 2


def near(expected, rel=1e-3):
    """Return a value for comparison, within 0.1% by default."""
    return pytest.approx(expected, rel=rel)


def plane(height, *panels, **more):
    """Return a tower that sways along x only."""
    return Tower(height, panels, plane=True, **more)


def sway(tower, q, heights, weight=None):
    """Return the sways at these heights under a uniform load q."""
    return tower.sway(Load((q, 0)), weight).movements(heights)[:, 0]


def critical_load(tower, height, **place):
    """Return the total weight, uniform over the height, at which a tower buckles."""
    return tower.critical_load_factor(Weight(1 / height, **place))


def periods(tower, mass, count=3):
    """Return a tower's longest periods."""
    return [mode.period for mode in tower.modes(mass, count)]


def unit_panel(lam, inverse_mu2):
    """Return the panel with Laier's λ and 1/μ². With H = j = 1, λ² = s·μ² and μ² = 1 + 1/K0."""
    return Panel(1, lam**2 * inverse_mu2, inverse_mu2 / (1 - inverse_mu2) if inverse_mu2 < 1 else math.inf)


def test_frame_static():
    panel = frame(12.7, bays=1, columns=25.06 * 12.7, beams=19.31)
    heights = 12.7 * np.arange(1, 11)
    assert [panel.shear, panel.bending] == near([13.1712, 459.493])
    assert sway(plane(127, panel), 0.00035, heights) == near(
        [0.0231053, 0.0574852, 0.0893913, 0.117222, 0.140792, 0.160079, 0.175081, 0.185807, 0.192332, 0.195294]
    )
    # Without j the slope jumps at the base, which polynomials can only approach.
    assert sway(plane(127, Panel(shear=panel.shear)), 0.00035, 127) == near([0.2143], rel=4e-3)


def test_wall_second_order_creep():
    tower = plane(37.7, Panel(27.7e6 * 0.933))
    weight = Weight(47340 / 37.7)
    floors = 2.9 * np.array([1, 4, 7, 10, 13])
    assert critical_load(tower, 37.7) == near(142511)
    assert [tower.amplification(weight), tower.amplification(weight, creep=2.5)] == near([1.49742, 5.19293])
    assert sway(tower, 37.96, floors) == near([0.00416842, 0.0569295, 0.148258, 0.257118, 0.370886])
    assert sway(tower, 37.96, floors, weight) == near([0.00586008, 0.0825142, 0.218987, 0.383881, 0.556879])


def test_wall_with_its_weight_on_the_floors():
    """The same wall against a beam-element model."""
    tower = plane([2.9] * 13, Panel(27.7e6 * 0.933))
    assert tower.critical_load_factor(Weight(1 / 13, on_floors=True)) == near(127399, rel=3e-3)


def test_alpha_limit():
    tower = plane(1, Panel(1))
    weight = Weight(0.6**2)
    assert math.sqrt(critical_load(tower, 1)) == near(2.79953)
    assert 1 / tower.critical_load_factor(weight) == near(0.0459339)
    assert [tower.amplification(weight), tower.amplification(weight, creep=3)] == near([1.04815, 1.21101])


BUCKLING = {  # Table 3.2: c by λ, for 1/μ² = 0.76, 0.88, 0.96 and 1
    0.25: (1.0181, 1.02101, 1.02296, 1.02394),
    1: (1.2614, 1.31555, 1.35427, 1.37449),
    3: (2.32598, 2.92602, 3.51837, 3.9036),
    6: (3.27387, 5.05831, 7.73953, 10.0551),
    10: (3.75609, 6.62244, 13.1507, 22.0018),
    20: (4.05008, 7.8086, 20.3876, 71.2751),
}


@pytest.mark.parametrize("lam", BUCKLING)
def test_buckling_table(lam):
    found = [critical_load(plane(1, unit_panel(lam, column)), 1) / 7.837 for column in (0.76, 0.88, 0.96, 1)]
    assert found == near(BUCKLING[lam])


def test_frame_second_order():
    e = 27.7e6
    panel = frame(2.9, 8.75, columns=e * 0.00703, beams=e * 0.00229, axial=e * 0.15)
    tower = plane(37.7, panel)
    weight = Weight(5362.5 / 37.7)
    floors = 2.9 * np.array([1, 4, 7, 10, 13])
    assert [panel.bending, panel.shear, panel.overturning] == near([369515, 28461.5, 159059000])
    assert [critical_load(tower, 37.7), tower.amplification(weight)] == near([46958.4, 1.12892])
    assert sway(tower, 4.68966, floors) == near([0.00501318, 0.0404646, 0.0725362, 0.0934376, 0.103851])
    assert sway(tower, 4.68966, floors, weight) == near([0.00553601, 0.0457033, 0.0817925, 0.104628, 0.115761])


def test_flexible_base():
    tower = plane(37.7, Panel(25844100), base=1e7)
    assert critical_load(tower, 37.7) == near(117031)
    assert critical_load(plane(37.7, Panel(1e16), base=1e7), 37.7) == near(530504)
    assert sway(tower, 1, 37.7) == near([37.7**4 / 8 / 25844100 + 37.7**3 / 2 / 1e7])


PERIODS = {  # Table 4.1: a in T = a·H²·√(m/j), by λ
    0: (1.78702, 0.285152, 0.101839),
    1: (1.52867, 0.276104, 0.100821),
    4: (0.744192, 0.200644, 0.088531),
    6: (0.547188, 0.159817, 0.0776798),
    10: (0.356786, 0.111208, 0.0595556),
    20: (0.189478, 0.0618225, 0.0356404),
}


@pytest.mark.parametrize("lam", PERIODS)
def test_period_table(lam):
    assert periods(plane(1, unit_panel(lam, 1)), Weight(1)) == near(PERIODS[lam])


def test_period_table_participation():
    modes = plane(1, Panel(1)).modes(Weight(1))
    assert [mode.participation[0] for mode in modes] == near([0.613076, 0.1883, 0.0647322])
    assert [abs(mode.shape.movements(1)[0, 0]) for mode in modes] == near([2, 2, 2])


def test_panel_periods():
    wall = periods(plane(37.7, Panel(25.8e6)), Weight(125.57))
    assert 2 * math.pi / np.array(wall) == near([1.12133, 7.02728, 19.6766])
    for panel, expected in (
        (Panel(369161, 28468), [3.02298, 0.946403, 0.510277]),
        (Panel(369161, 28468, 159.3e6), [3.10616, 0.964268, 0.512442]),
        (Panel(369161, (10.46 / 37.7) ** 2 * 369161 / 1.1, 369161 / 0.1), [5.53547, 1.2801, 0.571528]),
    ):
        assert periods(plane(37.7, panel), Weight(14.22)) == near(expected)


def test_walls_3d():
    along_x = [Panel(4.5e6, at=(0, y)) for y in (0, 5)]
    along_y = [Panel(j, at=(x, 0), angle=ALONG_Y) for x, j in ((-5, 20.8e6), (0, 20.8e6), (0, 4.5e6), (5, 4.5e6))]
    tower = Tower(60, along_x + along_y)
    stiffness_centre = np.array([-1.61067, 2.5])
    shape = tower.sway(Load((0, 10)))
    assert shape.movements(60, at=stiffness_centre)[0, 1:] == near([0.320158, 0.046805])
    assert shape.shears(0)[:, 0, :2].sum(axis=1) == near([19.5021, -19.5021, 124.431, 304.717, 65.9243, 104.928])
    centre = stiffness_centre + np.array([2.44, -3.33])
    radius = math.sqrt(15.276)
    assert critical_load(tower, 60, centre=centre) == near(16359.1)
    assert critical_load(tower, 60, centre=centre, radius=radius) == near(15661.8)
    assert 1 / np.array(periods(tower, Weight(25, centre, radius), 7)) == near(
        [0.083386, 0.158137, 0.293745, 0.522562, 0.991007, 1.46322, 1.84084]
    )


FRAMES = (  # a point, the angle, s, j, K0 and s·μ²
    *(((x, 0), ALONG_Y, 42112, 3.55e9, 1.105e12, 42260) for x in (0, 2380)),
    *(((x, 0), ALONG_Y, 80380, 1.74e10, 1.851e15, 80380) for x in (720, 1660)),
    *(((x, 0), ALONG_Y, 28689, 2.93e9, 1.03e15, 28689) for x in (1015, 1365)),
    ((1190, 0), ALONG_Y, 40033, 1.63e9, 2.41e15, 40033),
    ((0, -185), 0, 25454, 2.44e8, 4.1e11, 25482),
    ((0, 0), 0, 402121, 1.04e10, 7.07e12, 402201),
    ((0, 497), 0, 487249, 9.52e9, 2.12e13, 487541),
    ((0, 940), 0, 190240, 2.24e9, 7.07e12, 190335),
    ((0, 667), 0, 9055, 1.92e8, 1.53e11, 9070),
    ((0, 1235), 0, 1695, 9.73e6, 5.7e10, 1696),
)


def with_mean_ratio(ratio):
    """Return the tower by the thesis's shortcut: every frame has one s/K0, and keeps its s·μ² = s + j·s/K0."""
    shears = [s_mu2 - j * ratio for *_, j, _, s_mu2 in FRAMES]
    return Tower(
        3600, [Panel(f[3], s, s / ratio if ratio else math.inf, *f[:2]) for f, s in zip(FRAMES, shears, strict=True)]
    )


def test_frames_3d():
    sections = np.array([[40, 25], [40, 75], [25, 35]])
    outer = 2500 * sections.prod(axis=1) * [1, 0, 1]  # Laier counts only the outer columns' areas
    first = frame(300, [497, 443], 2500 * sections[:, 0] * sections[:, 1] ** 3 / 12, 2500 * 12 * 50**3 / 12, outer)
    assert [first.shear, first.bending, first.overturning] == near([42112, 3.5533e9, 1.03087e12])

    rigid = with_mean_ratio(0)
    mean = with_mean_ratio(2.62e-8)
    own = Tower(3600, [Panel(j, s, k0, at, angle) for at, angle, s, j, k0, _ in FRAMES])
    tops = [t.sway(Load((0, 0.23324), (1190, 0))).movements(3600, (1190, 0))[0, 1] for t in (rigid, mean, own)]
    assert tops == near([3.57826, 3.93914, 3.69023])
    assert critical_load(rigid, 3600, centre=(1190, 306.647 + 149.73)) == near(603047)
    mass = Weight(0.0089, (1190, 306.647 + 149.73), math.sqrt(640067))
    assert periods(rigid, mass, 4)[::3] == near([2.05591, 0.637384])  # along Y
    assert periods(own, mass, 6) == near([2.081, 1.95373, 1.28215, 0.642754, 0.6174, 0.416752])


def test_coupled_walls():
    e = 25e6
    panel = coupled_walls(3, (e * 0.2 * 4**3 / 12,) * 2, (e * 0.8,) * 2, 6, lintel=e * 0.2 * 0.6**3 / 12, span=2)
    assert [panel.bending, panel.shear, panel.overturning] == near([53333300, 1620000, 360e6])
    assert sway(plane(60, panel), 10, 60) == near([0.0462521])


def test_temperature():
    found = exposed_column(10, 300, 400, 2800 * 30**4 / 12, 2800 * 900, beam=2800 * 12 * 40**3 / 12, strain=20e-5)
    assert [found.force[0], found.rise[-1]] == near([59.6164, 0.504459])
    assert [found.beam_shear[-1], found.distortion[-1]] == near([0.082623 * 300 * 0.504459, 0.504459 / 400])
    assert [found.force[-1], found.rise[0]] == pytest.approx([0, 0], abs=1e-9)
