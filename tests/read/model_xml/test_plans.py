"""What plans expand to, and how a model's settings meet the job's."""

import pytest
from lxml import etree
from pytest import approx

from builders.xml_kit import EVERYTHING, SAMPLES, read, run
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Role
from ifc2tall.resources import resource_dir

GRID = '<grid x="0 4 8 m" y="0 3 6 m"/><storeys count="3" height="3 m"/>'
COLUMNS = '<column at="A1 C1 A3 C3" section="s"/>'


def plan(members, more="", notes=None):
    """Read a model with one plan of these members."""
    return read(f"{GRID}<plan>{members}</plan>{more}", notes=notes).building


def test_silva_3_fits_on_two_screens():
    assert len((SAMPLES / "silva-3.xml").read_text(encoding="utf-8").splitlines()) <= 60


def test_a_model_of_format_version_1_runs_and_is_in_equilibrium():
    analysis = run(EVERYTHING.read_bytes(), None)
    building = analysis.building
    assert [floor.name for floor in building.floors] == [
        "Canopy",
        "Floor 1",
        *(f"Floor {n}.{t}" for n in "23" for t in "AB"),
    ]
    assert {core.name for core in building.cores} == {"Lift"}
    assert max(found.second_order.residual for found in analysis.combinations) < 1e-8
    # 20 kN on each of five floors and 1 kN/m on a column of 4 m + 21 ft; 8 kN on two floors and 3 kN on three joints.
    base = analysis.combinations[0].first_order.reactions[:, :2].sum(axis=0)
    assert base == approx([0.84e3 * (100 + 4 + 21 * 0.3048), 0.84e3 * (16 + 9)])


def test_that_model_uses_every_element_of_the_schema():
    schema = etree.parse(resource_dir("schemas") / "model.xsd")
    used = {element.tag for element in etree.parse(EVERYTHING).iter(etree.Element)}
    assert used == {element.get("name") for element in schema.iter("{*}element")}


def test_beams_that_cross_are_joined():
    building = plan(COLUMNS + '<beam through="A1 C3" section="s"/><beam through="A3 C1" section="s"/>')
    middle = [n for n, joint in enumerate(building.joints) if joint.at == approx((4, 3, 3))]
    assert sum(middle[0] in (bar.start, bar.end) for bar in building.bars) == 4


def test_a_column_stands_on_the_beam_below_it():
    notes = Notes()
    upper = '<plan storeys="2-3"><column at="B1" section="s"/></plan>'
    building = plan(COLUMNS + '<beam through="A1 C1" section="s"/>', upper, notes)
    assert sum(bar.role is Role.BEAM for bar in building.bars) == 6
    assert (len(building.supports), notes.warnings) == (4, [])


@pytest.mark.parametrize(
    ("more", "doubt"),
    [
        ('<plan storeys="2"><column at="B2" section="s"/></plan>', True),
        ('<point id="P" at="7.95 0 m"/><plan><beam through="A1 P" section="s"/></plan>', False),
    ],
)
def test_a_member_that_stops_in_the_air_is_warned_of(more, doubt):
    plan(COLUMNS, more, notes := Notes())
    assert [(warning.code, warning.doubt) for warning in notes.warnings] == [("loose-end", doubt)]


def test_a_joint_on_the_wrong_floor_is_warned_of():
    mast = '<joint id="tip" at="0 0 12 m" floor="2"/><bar role="column" from="A1@top" to="tip" section="s"/>'
    plan(COLUMNS, mast, notes := Notes())
    assert [warning.message[:20] for warning in notes.warnings] == ["Joint tip lies 6.0 m"]


def test_a_point_with_a_top_slopes_its_column_and_stretches_its_beams():
    building = plan(
        '<column at="A1 P" section="s"/><beam through="A1 P" section="s"/>', '<point id="P" at="7 0 m" top="4 0 m"/>'
    )
    assert [building.joints[bar.end].at for bar in building.bars if bar.role is Role.BEAM] == [
        (6, 0, 3),
        (5, 0, 6),
        (4, 0, 9),
    ]


def test_a_frame_takes_the_columns_on_its_line_but_for_individual_ones():
    building = plan(
        '<column at="B1" section="s"/><column at="C1" section="s" individual="true"/>'
        '<frame id="F" through="A1 C1"><columns section="s"/><beams section="s"/></frame>'
    )
    assert {bar.name: bar.role for bar in building.bars if bar.role is not Role.BEAM} == {
        "A1": Role.COLUMN,
        "B1": Role.COLUMN,
        "C1": Role.INDIVIDUAL_COLUMN,
    }
    assert [(frame.name, frame.start, frame.end, len(frame.bars)) for frame in building.frames] == [
        ("F", (0, 0), (8, 0), 12)
    ]


def test_a_frame_puts_no_column_in_a_wall_and_a_lintel_is_known():
    building = plan(
        '<wall through="C1 C3" thickness="20 cm"/>'
        '<frame id="F" through="A2 C2"><columns section="s"/><beams section="s"/>'
        '</frame><wall through="A1 P" thickness="20 cm"/><wall through="B1 C1" thickness="20 cm"/>'
        '<beam through="P B1" section="s"/>',
        '<point id="P" at="3 0 m"/>',
    )
    roles = [bar.role for bar in building.bars]
    assert [roles.count(role) for role in (Role.COLUMN, Role.BEAM, Role.COUPLING_BEAM)] == [3, 3, 3]
    assert all(building.joints[joint].at[:2] == (8, 3) for panel in building.panels for joint in panel.on_top)


def test_a_core_that_thins_with_height_keeps_its_name():
    building = read(
        GRID
        + "".join(
            f'<plan storeys="{storeys}"><core id="Lift" through="A1 A2 B2 B1" thickness="{thickness} cm"/></plan>'
            for storeys, thickness in (("1", 30), ("2-top", 20))
        )
    ).building
    assert [(core.name, core.top, core.section.area) for core in building.cores] == [
        ("Lift", 3, approx(3)),
        ("Lift", 9, approx(2)),
    ]


def test_the_jobs_keys_overrule_the_models_settings():
    body = '<settings walls="vlasov" p_delta="false" modes="5"/><stiffness beams="0.4" walls="0.7"/>'
    body += f"{GRID}<plan>{COLUMNS}</plan>"
    job = read(body, {"analysis": {"p_delta": True}, "stiffness": {"beams": 1.0}}).job
    assert (job.model.walls, job.analysis.p_delta, job.analysis.modes) == ("vlasov", True, 5)
    assert (job.stiffness.beams, job.stiffness.walls) == (1.0, 0.7)


def test_the_job_sets_a_material_by_name_and_is_told_of_keys_without_effect():
    job = {"materials": {"C": {"modulus": "21 GPa"}, "steel": {"poisson": 0.3}}, "model": {"supports": "pinned"}}
    building = read(f"{GRID}<plan>{COLUMNS}</plan>", job, notes := Notes()).building
    assert building.bars[0].material.modulus == approx(21e9)
    assert "materials.steel.poisson and model.supports had no effect" in notes.warnings[0].message


def test_a_job_may_combine_the_models_cases():
    analysis = run((SAMPLES / "silva-3.xml").read_bytes(), {"combinations": {"C": {"G": 1.0, "W": 1.4}}})
    assert analysis.combinations[0].first_order.reactions[:, 0].sum() == approx(-1.4 * 14.5 * 51e3)
