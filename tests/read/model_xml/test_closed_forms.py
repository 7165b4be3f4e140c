"""From XML to results, for what the theses' examples leave out. Each expected value is a closed form."""

import math

import numpy as np
import pytest
from pytest import approx

from builders.xml_kit import EA, EI, PLAIN, E, G, case, first_order, read, run
from ifc2tall import UnstableError

COLUMN = '<point id="P" at="0 0"/><storeys height="4 m"/><plan><column at="P" section="s"/></plan>'
CURVED = PLAIN | {"analysis": {"member_curvature": True, "modes": 0}}
BEAM = """<joint id="a" at="0 0 0"/><joint id="b" at="5 0 0 m"/><joint id="c" at="10 0 0 m"/><support at="a c"/>
<bar id="left" role="beam" from="a" to="b" section="s" {}/>
<bar id="right" role="beam" from="b" to="c" section="s" {}/>"""


def core(points, through, storeys='count="10" height="3 m"'):
    """Return the body of a model with one core through these points."""
    named = "".join(f'<point id="{n}" at="{x!r} {y!r} m"/>' for n, (x, y) in enumerate(points))
    return f'{named}<storeys {storeys}/><plan><core through="{through}" thickness="20 cm"/></plan>'


@pytest.mark.parametrize(("pattern", "diagonals"), [("rising", 1), ("falling", 1), ("cross", 2)])
def test_a_pinned_bay_sways_as_its_diagonals_and_columns_stretch(pattern, diagonals):
    """By virtual work on a 3-4-5 truss. Each of two frames takes 100 kN, and a wall holds the floor across them."""
    response = first_order(
        f"""<settings frames="plane"/><grid x="0 4 m" y="0 5 m"/><point id="Q" at="2 1 m"/><point id="R" at="2 4 m"/>
        <storeys height="3 m"/><plan><wall through="Q R" thickness="20 cm"/>
        <frame id="F" through="A1 B1"><columns section="s" pinned="both"/><beams section="s" pinned="both"/>
        <diagonals section="s" pinned="both" pattern="{pattern}"/></frame><frame id="H" through="A2 B2" like="F"/>
        </plan>{case('<joint_force at="A1 A2" fx="100 kN"/>')}"""
    )
    assert response.floors[0, 0] == approx(100e3 * (1.25**2 * 5 + 0.75**2 * 3) / EA / diagonals)


def test_a_settlement_bends_a_clamped_beam():
    reactions = first_order(BEAM.format("", "") + case('<settlement at="c" uz="-1 cm"/>')).reactions
    assert reactions[0, [2, 4]] == approx([12 * EI * 0.01 / 10**3, -6 * EI * 0.01 / 10**2])


def test_a_warm_beam_pushes_its_supports_and_a_gradient_bends_them():
    loads = case('<temperature on="left right" change="36 degF" gradient_z="10 K/m"/>')
    reactions = first_order(BEAM.format("", "") + loads).reactions
    assert np.abs(reactions[0, [0, 4]]) == approx([EA * 1e-5 * 20, EI * 1e-5 * 10])


def test_an_angle_has_no_warping_and_twists_uniformly():
    body = core([(3, 0), (0, 0), (0, 2)], "0 1 2") + case('<floor_force storeys="top" mz="10 kN*m"/>')
    analysis = run('<settings walls="vlasov"/>' + body)
    assert analysis.building.cores[0].section.warping_constant == approx(0, abs=1e-12)
    assert analysis.combinations[0].first_order.floors[:, 2] == approx(
        10e3 * np.arange(3, 31, 3) / (G * 5 * 0.2**3 / 3)
    )


@pytest.mark.parametrize("hinges", [('pinned="end"', ""), ("", 'pinned="start"')])
def test_a_hinge_does_not_depend_on_the_bar_that_carries_it(hinges):
    response = first_order(BEAM.format(*hinges) + case('<line_load on="left right" fz="-9 kN/m"/>'))
    assert np.abs(response.reactions[:, [2, 4]]) == approx(np.array([[45e3, 112.5e3]] * 2))
    assert response.bar_forces[0, 2, 4] == approx(0, abs=1e-3)


def test_a_spring_under_a_column():
    body = COLUMN + '<support at="P" ry="10000 kN*m/rad"/>' + case('<floor_force fx="10 kN"/>')
    assert first_order(body).floors[0, 0] == approx(10e3 * (4**3 / 3 / EI + 4**2 / 1e7))


@pytest.mark.parametrize(("factor", "sway", "moments"), [(1, 5.574e-3, [62.30e3, 35.49e3]), (1.4, None, [115.9e3])])
def test_second_order_forces_come_from_the_factored_loads(factor, sway, moments):
    loads = case('<joint_force at="P" fx="10 kN" fz="-4000 kN"/>')
    combination = f'<combination name="C"><use case="A" factor="{factor}"/></combination>'
    response = run(COLUMN + loads + combination, CURVED).combinations[0].second_order
    assert np.abs(response.bar_forces[0, : len(moments), 4]) == approx(moments, rel=5e-4)
    assert sway is None or response.floors[0, 0] == approx(sway, rel=5e-4)


def test_a_buckled_column_gets_no_answer():
    with pytest.raises(UnstableError, match=r"0\.82"):  # 9,870 kN over 12,000 kN
        run(COLUMN + case('<joint_force at="P" fx="10 kN" fz="-12000 kN"/>'), CURVED)


def test_a_head_a_little_under_its_floor_sways_with_it():
    parts = '<floor id="F" level="4 m"/>'
    for n, (x, y, z) in enumerate([(0, 0, 3.998), (5, 0, 4), (5, 5, 4), (0, 5, 4)]):
        parts += f"""<joint id="f{n}" at="{x} {y} 0 m"/><joint id="h{n}" at="{x} {y} {z} m" floor="F"/>
            <support at="f{n}"/><bar role="column" from="f{n}" to="h{n}" section="s"/>"""
    analysis = run(parts + case('<floor_force fx="40 kN" at="2.5 2.5 m"/>'))
    assert analysis.combinations[0].first_order.reactions[:, 0] == approx([-10e3] * 4, rel=2e-3)
    assert any("2 mm" in text for text in analysis.assumptions)


def test_a_channels_section():
    section = read(core([(3, 3), (0, 3), (0, -3), (3, -3)], "0 1 2 3")).building.cores[0].section
    assert (section.warping_constant, section.torsion_constant) == approx((14.175, 0.032))
    assert section.shear_centre == approx((-1.125, 0))


def test_a_box_that_is_open_by_round_off_is_closed():
    corners = [complex(*point) * np.exp(1j * math.pi / 6) for point in [(-3, -1.5), (3, -1.5), (3, 1.5), (-3, 1.5)]]
    points = [(float(z.real), float(z.imag)) for z in (*corners, corners[0] + 1e-6)]
    section = read(core(points, "0 1 2 3 4")).building.cores[0].section
    assert (section.torsion_constant, *section.shear_centre) == approx((14.4, 0, 0), abs=1e-6)


@pytest.mark.parametrize(("angle", "sway"), [("0", 0.8333e-3), ("90 deg", 7.5e-3)])
def test_a_columns_depth_lies_along_x_until_it_is_turned(angle, sway):
    body = f"""<rectangle id="B" width="20 cm" depth="60 cm"/><point id="P" at="0 0"/><storeys height="3 m"/>
        <plan><column at="P" section="B" angle="{angle}"/></plan>{case('<floor_force fx="10 kN"/>')}"""
    assert first_order(body).floors[0, 0] == approx(sway, rel=1e-4)


def test_shear_deformation_is_switched_for_each_member():
    job, push = {"analysis": PLAIN["analysis"]}, case('<floor_force fx="10 kN"/>')
    stiff = COLUMN.replace('section="s"', 'section="s" shear_deformation="false"')
    sways = [first_order(body + push, job).floors[0, 0] for body in (COLUMN, stiff)]
    assert sways == approx([10e3 * (64 / 3 / EI + 4 / (G * 0.16 * 5 / 6)), 10e3 * 64 / 3 / EI])


def test_loads_lie_where_they_are_stated_on_a_beam_that_others_cut():
    """A simple span of 8 m, cut at 2 m by a cantilever that carries nothing."""
    loads = '<line_load on="main" fz="0 -6 kN/m" from="1 m" to="50 %"/><point_load on="main" at="6 m" fz="-8 kN"/>'
    reactions = first_order(
        f"""<grid x="0 2 8 m" y="0 1 m"/><storeys height="3 m"/><plan><column at="A1 C1" section="s"/>
        <beam id="main" through="A1 C1" section="s" pinned="both"/><beam through="B1 B2" section="s"/></plan>
        {case(loads)}"""
    ).reactions
    assert reactions[:, 2] == approx([9e3 * 5 / 8 + 8e3 * 2 / 8, 9e3 * 3 / 8 + 8e3 * 6 / 8])


def test_a_wall_with_a_web_that_ends_in_its_middle_bends_as_a_tee():
    """A flange of 4 m and a web of 3 m, 0.2 m thick: the centroid lies 9/14 m from the flange."""
    body = """<settings walls="vlasov"/><grid x="0 3 m" y="-2 0 2 m"/><storeys count="10" height="3 m"/>
        <plan><wall through="A1 A3" thickness="20 cm"/><wall through="A2 B2" thickness="20 cm"/></plan>"""
    inertia = 0.2 * 3**3 / 3 - 1.4 * (9 / 14) ** 2
    floors = first_order(body + case('<floor_force storeys="top" fx="100 kN" at="0 0"/>')).floors
    assert floors[-1, 0] == approx(100e3 * 30**3 / (3 * E * inertia))


def test_self_weight_slabs_and_dead_weights_reach_the_ground():
    body = """<grid x="0 5 m" y="0 4 m"/><storeys count="2" height="3 m"/><plan><column at="A1 B1 B2" section="s"/>
        <beam through="A1 B1 B2" section="s" weight_factor="0.5"/><wall through="A2 B2" thickness="10 cm"/>
        <slab through="A1 B1 B2 A2" thickness="10 cm" added_weight="1 kPa"><hole outline="1 1; 2 1; 2 2; 1 2 m"/></slab>
        <weight from="1 3 m" total="7 kN"/></plan>
        <case name="G" kind="permanent" self_weight="true" floor_load="2 kPa"/>"""
    storey = 25e3 * (0.16 * 9 + 0.5 * 0.16 * 9 + 0.1 * 15) + 19 * (2.5e3 + 1e3 + 2e3) + 7e3
    assert first_order(body).reactions[:, 2].sum() == approx(2 * storey)


def test_stiff_springs_prop_a_floor_and_a_rigid_support_is_warned_of():
    body = '<grid x="0 5 m" y="0"/><storeys height="3 m"/><plan><column at="A1 B1" section="s"/></plan>'
    body += case('<floor_force fx="10 kN"/>')
    propped, pinned = (run(f'{body}<support at="A1@1" {how}/>') for how in ('ux="1e9 kN/m" uy="1e9 kN/m"', ""))
    assert propped.combinations[0].first_order.reactions[-1, 0] == approx(-10e3, rel=1e-3)
    warned = ["support-on-floor" in [warning.code for warning in found.warnings] for found in (propped, pinned)]
    assert warned == [False, True]
