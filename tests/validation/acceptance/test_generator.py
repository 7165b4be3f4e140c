"""The generated files are valid IFC and hold the building described, as IfcOpenShell's kernel sees them."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.shape
import ifcopenshell.validate
import pytest

import ifc2tall
from builders.paths import ROOT
from samples.generator.description import Building, Opening, Rectangle
from samples.generator.dialects import DIALECTS
from samples.generator.ifc import write_ifc
from samples.generator.layout import ring, storeys
from samples.generator.samples import frame, office

SAMPLES = ROOT / "samples"


def hut():
    building = Building("hut")
    for storey in storeys(building, [3.0, 3.0]):
        storey.wall((0, 0), (4, 0), 0.2, Opening(0.5, 1.0, 2.0), Opening(2.0, 1.0, 1.0, 1.0))
        storey.wall((0, 0), (0, 5), 0.2)
        storey.column((8, 0), Rectangle(0.4, 0.6))
        storey.column((8, 5), Rectangle(0.4, 0.6), turn=90)
        storey.beams([(4, 0), (8, 0), (8, 5), (0, 5)], Rectangle(0.2, 0.5))
        storey.slab(ring((0, 8), (0, 5)), edge=0, thickness=0.2)
    return building


def faults(path, express_rules=False):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(path), log, express_rules=express_rules)
    return log.statements


def volume(path, kind):
    file, settings = ifcopenshell.open(path), ifcopenshell.geom.settings()
    shapes = [ifcopenshell.geom.create_shape(settings, element) for element in file.by_type(kind)]
    return sum(ifcopenshell.util.shape.get_volume(shape.geometry) for shape in shapes)


@pytest.mark.parametrize("describe", [office, frame])
def test_samples_are_what_the_script_writes(describe, tmp_path):
    write_ifc(describe(), DIALECTS["clean"], tmp_path / "new.ifc")
    shipped = SAMPLES / f"{describe.__name__}.ifc"
    assert (tmp_path / "new.ifc").read_text(encoding="ascii") == shipped.read_text(encoding="ascii")
    assert faults(shipped) == []


@pytest.mark.parametrize("name", ["office", "frame"])
def test_samples_run_with_their_jobs_and_without_warnings(name):
    assert ifc2tall.analyse(SAMPLES / f"{name}.ifc", SAMPLES / f"{name}.toml").to_dict()["warnings"] == []


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_is_valid_and_has_the_volumes_found_by_hand(dialect, tmp_path):
    style, path = DIALECTS[dialect], tmp_path / "hut.ifc"
    write_ifc(hut(), style, path)
    height = 2.8 if style.under_slabs else 3.0
    partition = 1.2 * 0.1 * 2.8 if style.clutter else 0.0
    spans = 3.8 + 4.5 + 7.6 if style.beams_to_faces else 4 + 5 + 8
    assert faults(path, express_rules=dialect == "clean") == []  # the rules take seconds to load
    assert volume(path, "IfcColumn") == pytest.approx(4 * 0.24 * height)
    assert volume(path, "IfcWall") == pytest.approx(2 * (0.2 * (9 * height - 3) + partition))
    assert volume(path, "IfcBeam") == pytest.approx(2 * 0.1 * spans)
    assert volume(path, "IfcSlab") == pytest.approx(16.0)
