"""The results IFC of an XML model shows the building, as IfcOpenShell reads it."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.validate
import numpy as np
import pytest
from pytest import approx

import ifc2tall
from builders.xml_kit import EVERYTHING, PLAIN, case, model


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    ifc2tall.analyse(EVERYTHING).write(folder := tmp_path_factory.mktemp("solids"))
    return ifcopenshell.open(folder / "version-1.results.ifc")


def test_it_is_valid_ifc4(written):
    ifcopenshell.validate.validate(written, log := ifcopenshell.validate.json_logger())
    assert (written.schema, log.statements) == ("IFC4", [])


def test_each_bar_and_panel_is_linked_to_its_solid(written):
    links = written.by_type("IfcRelAssignsToProduct")
    linked = {member for link in links for member in link.RelatedObjects if link.RelatingProduct.Representation}
    members = [m for m in written.by_type("IfcStructuralMember") if m.ObjectType != "ifc2tall:rigid_floor"]
    assert members and linked >= set(members)


@pytest.mark.parametrize(
    ("name", "volume", "low", "high"),
    [
        ("Poste nº 1", 76e-4 * 3, (-4.1, -0.1, -1), (-3.9, 0.1, 2)),
        ("screen", 0.2 * 2 * 3, (-8.1, 0, -1), (-7.9, 2, 2)),
        ("C1", 0.24 * 4, (11.7, -0.2, -1), (12.3, 0.2, 3)),
        ("link", 0.15 * 2, (14.375, 4, 2.4), (14.625, 6, 3)),
    ],
)
def test_a_solid_has_its_size_and_its_place_in_the_world(written, name, volume, low, high):
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    element = next(element for element in written.by_type("IfcElement") if element.Name == name)
    shape = ifcopenshell.geom.create_shape(settings, element)
    corners = np.reshape(shape.geometry.verts, (-1, 3)) - (500e3, 200e3, 0)
    assert np.array([corners.min(axis=0), corners.max(axis=0)]) == approx(np.array([low, high]), abs=1e-6)
    assert np.linalg.det(corners[np.reshape(shape.geometry.faces, (-1, 3))]).sum() / 6 == approx(volume, rel=1e-5)


def test_a_run_on_the_results_takes_the_model_and_not_its_picture(tmp_path):
    """Column A of 20 GPa on a spring: H·L³/(3·EI) + H·L²/k."""
    body = '<point id="A" at="0 0 m"/><storeys height="4 m"/><plan><column at="A" section="s"/></plan>'
    body += '<support at="A" ry="10000 kN*m/rad"/>' + case('<joint_force at="A" fx="10 kN"/>')
    (path := tmp_path / "m.xml").write_bytes(model(body).replace(b"30 GPa", b"20 GPa"))
    sizes = []
    for _ in range(3):
        results = ifc2tall.analyse(path, PLAIN)
        assert results.sway().m_as("mm") == approx(5 + 16)
        (path,) = results.write(tmp_path, only="ifc")
        sizes.append(len(list(ifcopenshell.open(path))))
    assert "XML model" in results.warnings[0]
    assert sizes[0] >= sizes[1] == sizes[2]
