"""Real exports, against the counts and volumes that IfcOpenShell's kernel gave for them.

The HHS office is left out: seven of its walls are open surfaces, whose signed volume depends on the origin.
"""

import json
from collections import Counter

import pytest

from ifc2tall.common.notes import Notes
from ifc2tall.idealize.shapes import bulk
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.physical import read_physical


@pytest.mark.parametrize(
    "name",
    [
        "revit-rc-frame-9-floors.ifc",
        "revit-rc-frame-rebar-2-floors.ifc",
        "revit-steel-frame-core-3-floors.ifc",
        "revit-rc-shear-walls-7-floors.ifc",
        "allplan-ifc2x-terrace.ifczip",
        "tecnometal-steel-braced.ifc",
        "axisvm-steel-hall.ifc",
        "sketchup-ifc4x3-house.ifc",
        "xbim-four-walls.ifcxml",
    ],
)
def test_counts_and_volumes(shared, name):
    manifest = json.loads((shared / "real" / "manifest.json").read_text(encoding="utf-8"))
    expected = next(entry for entry in manifest if entry["file"] == name)
    elements = read_physical(open_ifc(shared / "real" / name, None, Notes()), Notes()).elements
    counts = Counter(element.family for element in elements)
    for family in ("column", "beam", "wall", "slab"):
        assert counts[family] == expected["counts"][f"Ifc{family.title()}"]
        if expected.get("volume_m3"):
            volume = sum(bulk(element).volume for element in elements if element.family == family)
            assert volume == pytest.approx(expected["volume_m3"][f"{family}s"], rel=0.01, abs=0.005)
