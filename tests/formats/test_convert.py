"""`ifc2tall convert` to XML: the same numbers, and edits that take effect."""

import math
import re
from dataclasses import fields, is_dataclass

import numpy as np
import pytest
from lxml import etree
from pytest import approx

from builders.xml_kit import EVERYTHING, SAMPLES, model, read
from ifc2tall import InputError
from ifc2tall.cli.convert import convert_model
from ifc2tall.common.notes import Fate, Notes
from ifc2tall.pipeline import run_analysis
from ifc2tall.read.job.job_file import read_job
from ifc2tall.timing import Stages


def converted(path, job, folder):
    convert_model(str(path), folder / "model.xml", job)
    return folder / "model.xml"


def leaves(thing):
    """Every value in it, so that a field which the XML model does not hold is noticed."""
    if is_dataclass(thing):
        thing = tuple(getattr(thing, field.name) for field in fields(thing))
    if isinstance(thing, tuple):
        for part in thing:
            yield from leaves(part)
    else:
        yield getattr(thing, "area", thing)


def is_same(a, b):
    return a == b or (isinstance(a, float) and math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9))


def assert_same_numbers(path, job, folder):
    first, again = (
        run_analysis(p, None, read_job(job), Stages()).analysis for p in (path, converted(path, job, folder))
    )
    assert [mode.period for mode in again.modes] == approx([mode.period for mode in first.modes], rel=1e-6)
    for a, b in zip(first.combinations, again.combinations, strict=True):
        assert b.critical_load_factor == approx(a.critical_load_factor, rel=1e-6)
        for name in ("floors", "joints", "reactions", "bar_forces", "panel_forces"):
            wanted, found = (getattr(c.second_order or c.first_order, name) for c in (a, b))
            np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-6 * np.abs(wanted).max(initial=1e-6))
    structure = ("origin", "floors", "joints", "bars", "panels", "supports", "foundations")
    for field in (*structure, "slabs", "dead_weights", "envelope", "elements"):
        wanted, found = (list(leaves(getattr(analysis.building, field))) for analysis in (first, again))
        assert len(found) == len(wanted), field
        assert [pair for pair in zip(found, wanted, strict=True) if not is_same(*pair)][:3] == [], field
    assert sorted((w.code, w.doubt) for w in again.warnings) == sorted((w.code, w.doubt) for w in first.warnings)


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    return converted(SAMPLES / "office.ifc", None, tmp_path_factory.mktemp("office")).read_text(encoding="utf-8")


def test_an_ifc_model_and_its_xml_give_the_same_numbers(tmp_path):
    assert_same_numbers(SAMPLES / "office.ifc", SAMPLES / "office.toml", tmp_path)


@pytest.mark.parametrize("path", [EVERYTHING, SAMPLES / "silva-3.xml"], ids=lambda path: path.stem)
def test_plans_and_loads_are_written_out_as_single_parts(path, tmp_path):
    assert_same_numbers(path, None, tmp_path)


@pytest.mark.parametrize(
    "name",
    ["buildings/core20-site", "real/revit-steel-frame-core-3-floors", "real/constructivity-portal-reactions"],
)
def test_other_programs_files_give_the_same_numbers(shared, name, tmp_path):
    job = shared / f"{name}.toml"
    assert_same_numbers(shared / f"{name}.ifc", job if job.exists() else None, tmp_path)


def test_a_thicker_wall_changes_its_core_and_its_weight(office):
    before, after = (
        read(text.encode()).building for text in (office, office.replace('thickness="0.25 m"', 'thickness="50 cm"'))
    )
    assert after.cores[0].section.area == approx(2 * before.cores[0].section.area)
    assert after.cores[0].section.torsion_constant == approx(8 * before.cores[0].section.torsion_constant)
    assert after.panels[0].volume == approx(2 * before.panels[0].volume)


def test_a_deeper_beam_with_a_flange_is_stiffer_and_heavier(office):
    edited = office.replace('width="0.25 m" depth="0.6 m"', 'width="0.25 m" depth="1.2 m"')
    before, after = (
        next(
            bar
            for bar in read(text.encode()).building.bars
            if bar.section.name == "250x600" or (bar.section.depth == 1.2 and bar.role == "beam")
        )
        for text in (office, edited)
    )
    assert (after.section.inertia_y, after.volume) == approx((8 * before.section.inertia_y, 2 * before.volume))


def test_a_deleted_column_takes_its_foot_along_and_is_listed_as_ignored(office):
    guid = re.search(r'<bar id="B1" .*guids="([^"]+)"/>', office)
    before, after = (read(text.encode()).building for text in (office, office.replace(guid[0], "")))
    assert (len(after.joints), len(after.supports)) == (len(before.joints) - 1, len(before.supports) - 1)
    assert [element.fate for element in after.elements if element.guid == guid[1]] == [Fate.IGNORED]


def test_what_the_job_built_in_is_not_applied_again(tmp_path):
    (job := tmp_path / "job.toml").write_text('[model]\nsupports = "pinned"\n[materials.Concrete]\nmodulus = "20 GPa"')
    edited = converted(SAMPLES / "frame.ifc", job, tmp_path).read_bytes().replace(b'"20 GPa"', b'"24 GPa"')
    building = read(edited, job, notes := Notes()).building
    assert (building.bars[0].material.modulus, notes.warnings) == (approx(24e9), [])
    assert any("frame.ifc" in text for text in notes.assumptions)


def test_names_stay_text(tmp_path):
    name = "\"/><bar id='x'/> --> &amp; <!-- \t ção"
    root = etree.fromstring(
        model('<point id="P" at="0 0"/><storeys height="3 m"/><plan><column at="P" section="s"/></plan>')
    )
    for element in root.iter("column", "material", "rectangle"):
        element.set("name", name)
    (path := tmp_path / "names.xml").write_bytes(etree.tostring(root))
    (bar,) = read(converted(path, None, tmp_path).read_bytes()).building.bars
    assert bar.name == bar.section.name == bar.material.name == name


@pytest.mark.parametrize(("output", "words"), [("own.xml", "never changed"), ("model.txt", r"\.xml")])
def test_an_output_that_cannot_be_written_is_refused(tmp_path, output, words):
    (path := tmp_path / "own.xml").write_bytes(EVERYTHING.read_bytes())
    with pytest.raises(InputError, match=words):
        convert_model(str(path), tmp_path / output, None)
    assert [found.read_bytes() for found in tmp_path.iterdir()] == [EVERYTHING.read_bytes()]
