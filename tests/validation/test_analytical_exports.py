"""Exports of ETABS, AxisVM and Constructivity."""

import json

import ifcopenshell
import numpy as np
import pytest
from pytest import approx

from builders.analysis_files import Outcome

POUND, INCH = 4.44822162, 0.0254


def test_the_portal_gives_its_stored_reactions(shared):
    outcome = Outcome(shared / "real" / "constructivity-portal-reactions.ifc", None)
    left, right = (outcome.reaction((x * INCH, 0, 0)) / POUND for x in (0, 192))
    assert (left[2], right[2]) == approx((2278.5, 7321.5), rel=0.005)
    assert (left[0], right[0]) == approx((1422.7, -1422.7), rel=0.03)


def test_the_hall_is_counted_once_and_carries_its_loads(shared):
    outcome = Outcome(shared / "real" / "axisvm-steel-hall.ifc", {"analysis": {"p_delta": False}})
    assert [one.fate for one in outcome.building.elements] == ["structure"] * 176
    assert len(outcome.building.supports) == 6
    assert not outcome.doubts
    permanent = outcome.resultant("Permanent")[2]
    assert outcome.resultant("Permanent+Knotenlasten")[2] - permanent == approx(-6 * 15e3)
    assert outcome.resultant("Permanent+Einzellast 1")[2] - permanent == approx(-3 * 5e3)


@pytest.fixture(scope="module")
def tower(shared):
    """Return the path of the 19-storey ETABS export."""
    return shared / "real" / "etabs-rc-tower-19-floors.ifc"


def test_the_tower_is_within_the_ranges_of_opensees(tower):
    references = tower.parent / "references"
    expected = json.loads((references / f"{tower.stem}.expected.json").read_text())
    outcome = Outcome(tower, references / f"{tower.stem}.toml")
    found = [-outcome.resultant()[2], *(mode.period for mode in outcome.analysis.modes)]
    for value, (least, most) in zip(found, [expected["weight"], *expected["periods"]], strict=True):
        assert least < value < most
    assert sum(end[4] == 0 for bar in outcome.building.bars for end in bar.springs) == 271
    assert len(outcome.building.floors) == 19


def test_the_tower_carries_the_sum_of_its_own_loads(tower):
    def total(name):
        """Straight from the file, in N and mm."""
        (group,) = (g for g in file.by_type("IfcStructuralLoadGroup", include_subtypes=False) if g.Name == name)
        for action in group.IsGroupedBy[0].RelatedObjects:
            shape = action.AssignedToStructuralItem[0].RelatingElement.Representation.Representations[0].Items[0]
            if shape.is_a("IfcEdge"):
                yield action.AppliedLoad[3] * np.linalg.norm(np.subtract(*(end[0][0] for end in shape)))
            else:
                a, b, c, d = np.array([edge.EdgeElement.EdgeStart[0][0] for edge in shape.Bounds[0].Bound.EdgeList])
                yield action.AppliedLoad[3] * np.linalg.norm(np.cross(c - a, d - b)) / 2

    file = ifcopenshell.open(tower)
    combinations = {name: {name: 1.0} for name in ("Live", "Extra_dead")}
    outcome = Outcome(tower, {"analysis": {"p_delta": False, "modes": 0}, "combinations": combinations})
    assert len(outcome.building.loading.combinations) == 17
    for name in combinations:
        assert outcome.resultant(name)[2] == approx(sum(total(name)), rel=1e-6)
