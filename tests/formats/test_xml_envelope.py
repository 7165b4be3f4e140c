"""The envelope, the ground level and the foundations in an XML model, and slips of unit that it refuses at once."""

from dataclasses import replace

import pytest
import shapely
from pytest import approx

from builders.site_kit import Site
from builders.xml_kit import read, run
from ifc2tall import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import Envelope, Foundation
from ifc2tall.write.model_xml.document import model_xml

GRID = '<grid x="0 6 m" y="0 5 m"/><storeys count="3" height="3 m"/>'
PLAN = '<plan><column at="A1 B1 A2 B2" section="s"/><slab through="A1 B1 B2 A2" thickness="0.1 m"/></plan>'
FIRST_ORDER = {"analysis": {"p_delta": False, "modes": 0}}
GABLE = '<block corners="0 0 9; 6 0 9; 3 0 11 m"/>'


def building_of(body):
    return read(body).building


def wind_area(body):
    (case,) = (case for case in run(body, FIRST_ORDER).cases if case.name == "WY")
    return case.on_floors[:, 1].sum() / 1e3


def test_a_typed_envelope_adds_its_gable_and_buries_a_storey():
    assert building_of(GRID + PLAN).envelope is None
    assert wind_area(GRID + PLAN) == approx(6 * 7.5)
    assert wind_area(f'{GRID}{PLAN}<envelope ground_level="3 m">{GABLE}</envelope>') == approx(6 * 6 + 6)


@pytest.mark.parametrize("envelope", [None, Envelope(), Envelope((((0, 0, 6), (12, 0, 6), (1 / 3, 0, 8)),), 0.0)])
def test_the_envelope_and_the_foundations_are_read_as_they_were_written(envelope):
    building, _ = Site().frame().idealized()
    ring = shapely.box(-1, -1, 13, 6).difference(shapely.box(1, 1, 11, 4))
    foundations = (Foundation("strip", ring, -0.5, 0.0, (4, 1), ("a", "b")), Foundation("pile", ring, -9.0, -0.5))
    building = replace(building, envelope=envelope, foundations=foundations)
    again = building_of(model_xml(building, {}, {}, Notes(), with_frames=False))
    assert again.envelope == envelope
    assert [replace(found, outline=ring) for found in again.foundations] == list(foundations)
    assert all(found.outline.equals(ring) for found in again.foundations)


@pytest.mark.parametrize(
    ("element", "remedy"),
    [
        ('<envelope><block corners="0 0 9; 6 0 9; 3 0 m"/></envelope>', "three or more corners"),
        ('<envelope><block corners="0 0 9000; 6000 0 9000; 3000 0 11000 m"/></envelope>', "check its unit"),
        ('<envelope ground_level="120 m"/>', "the structure lies between"),
        ("<envelope/><envelope/>", "merge the two"),
        ('<foundation kind="pad" bottom="0" top="-1 m"/>', "under the bottom"),
        ('<foundation kind="pad" bottom="-1 m" top="0" supports="Z9"/>', "Z9"),
    ],
)
def test_a_faulty_envelope_or_foundation_is_refused_with_its_line(element, remedy):
    with pytest.raises(InputError, match=f"line 2.*{remedy}"):
        read(GRID + PLAN + element)


@pytest.mark.parametrize("slip", [("0 6 m", "0 6000 m"), ('"3 m"', '"300 m"')])
def test_a_grid_or_a_height_in_the_wrong_unit_is_refused(slip):
    beams = '<plan><beam through="A1 B1" section="s"/></plan>'
    with pytest.raises(InputError, match="Check the unit"):
        run(GRID.replace(*slip) + PLAN + beams)


def test_a_flat_slab_on_a_grid_in_the_wrong_unit_is_refused():
    with pytest.raises(InputError, match="Check the unit"):
        run(GRID.replace("0 6 m", "0 6000 m") + PLAN)


def test_the_first_fault_in_a_list_of_storeys_is_the_one_reported():
    with pytest.raises(InputError, match="there are 3 storeys"):
        read(GRID + PLAN.replace("<plan>", '<plan storeys="9 a b c d e f g h">'))
