"""A file that is parsed ahead gives what opening it in the usual way gives."""

import pytest

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.parse.background import parse_ahead
from ifc2tall.resources import resource_dir

FRAME = (resource_dir("samples") / "frame.ifc").read_bytes()


def test_the_source_and_the_notes_are_the_same(tmp_path):
    path, early, usual = tmp_path / "frame.ifc", Notes(), Notes()
    path.write_bytes(FRAME.replace(b"'IFC4'", b"'IFC4X2_RC1'"))
    with parse_ahead(path) as ahead:
        source = ahead.wait(early)
    expected = open_ifc(path, None, usual)
    assert (source.name, source.text, source.units) == (expected.name, expected.text, expected.units)
    assert early == usual != Notes()


def test_damage_is_told_when_the_file_is_asked_for(tmp_path):
    path = tmp_path / "cut.ifc"
    path.write_bytes(FRAME[: len(FRAME) // 2])
    with parse_ahead(path) as ahead, pytest.raises(InputError, match=r"cut\.ifc"):
        ahead.wait(Notes())


@pytest.mark.parametrize("name", ["becker-1.xml", "missing.ifc", "."])
def test_anything_else_is_left_for_the_usual_way(name):
    with parse_ahead(resource_dir("samples") / name) as ahead:
        assert ahead is None
