import json
import math
import re
from dataclasses import replace

import jsonschema
import numpy as np
import pytest

from builders.paths import ROOT
from ifc2tall.model.building import Joint, Role
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.write.json import layout
from ifc2tall.write.json.document import results_dict, results_json
from ifc2tall.write.rounding import round_array

SCHEMA = json.loads((ROOT / "schemas" / "results.schema.json").read_text(encoding="utf-8"))


def first_order_only(analysis):
    return replace(analysis, combinations=tuple(replace(c, second_order=None) for c in analysis.combinations))


@pytest.mark.parametrize("full", [False, True])
def test_the_text_is_the_dict_and_obeys_the_schema(analysis, full):
    for variant in (analysis, first_order_only(analysis), replace(analysis, combinations=(), modes=())):
        text = results_json(variant, full)
        assert json.loads(text) == results_dict(variant, full)
        jsonschema.validate(json.loads(text), SCHEMA)
        assert not re.search(rb"NaN|Infinity|-0\.0\b", text)


def test_points_are_in_world_coordinates(analysis):
    results = results_dict(analysis)
    assert results["model"]["storeys"][0]["centre"] == [500004, 7000001]
    assert results["model"]["cores"][0]["shear_centre"] == [500003.5, 7000001]
    assert results["combinations"]["G"]["first_order"]["reactions"][3]["at"] == [500008, 7000000, 0]
    column, beam, _, wall = results["members"]
    assert (beam["start"], beam["end"]) == ([500000, 7000000, 2.7], [500004, 7000000, 2.7])
    assert (wall["start"], wall["end"]) == ([500004, 7000001, 0], [500004, 7000001, 3])
    assert (column["z_axis"], wall["z_axis"]) == ([1, 0, 0], [-1, 0, 0])


def test_shares_and_core_forces_are_in_the_last_order_and_with_full_in_both(analysis):
    combination, response = results_dict(analysis)["combinations"]["G+X"], analysis.combinations[1].second_order
    last = combination["second_order"]
    assert "bracings" not in combination["first_order"]
    assert "bracings" in results_dict(analysis, True)["combinations"]["G+X"]["first_order"]
    assert "bracings" in results_dict(first_order_only(analysis))["combinations"]["G+X"]["first_order"]
    for key, totals in last["storey_forces"].items():
        assert totals == pytest.approx(np.sum([bracing[key] for bracing in last["bracings"]], axis=0))
    assert last["bracings"][1]["fy"] == pytest.approx(response.shares[:, 1, 1])
    assert last["cores"][0]["bimoment"] == pytest.approx(response.cores[0].forces[..., 8])
    assert last["cores"][0]["stresses"] == pytest.approx(response.cores[0].stresses)


def test_the_advice_names_its_point_and_members(analysis):
    results = results_dict(analysis)
    assert results["advice"]["point"] == [500008, 7000000]
    assert results["model"]["storeys"][0]["rigidity_centre"] == [500003, 7000001.5]
    for share in results["advice"]["shares"]:
        assert [results["members"][number]["role"] for number in share["members"]] == [share["role"]]


def test_the_base_is_the_sum_of_the_reactions(analysis):
    response = results_dict(analysis)["combinations"]["G+X"]["second_order"]
    for key, total in response["base"].items():
        assert total == pytest.approx(sum(reaction[key] for reaction in response["reactions"]), rel=1e-8)


@pytest.mark.parametrize("order", ["first_order", "second_order"])
def test_the_envelope_bounds_the_highest_order(analysis, order):
    for member in results_dict(first_order_only(analysis) if order == "first_order" else analysis, True)["members"]:
        for column, bounds in enumerate(member["envelope"].values()):
            found = [(row[column], name) for name, orders in member["forces"].items() for row in orders[order]]
            assert (bounds["min"], bounds["min_combination"]) == min(found)
            assert (bounds["max"], bounds["max_combination"]) == max(found)


def counts_with(analysis, role, lines):
    """The counts when the three bars have one role and run between the given points."""
    building = analysis.building
    points = list(dict.fromkeys(point for line in lines for point in line))
    ends = [[len(building.joints) + points.index(point) for point in line] for line in lines]
    bars = tuple(replace(building.bars[2], role=role, start=a, end=b, z_axis=(1.0, 1.0, 1.0)) for a, b in ends)
    changed = replace(building, joints=(*building.joints, *map(Joint, points)), bars=bars)
    return results_dict(replace(analysis, arrays=building_arrays(changed)))["model"]["counts"]


@pytest.mark.parametrize(("upper", "lines"), [(0.03, 1), (0.3, 2)])
def test_columns_over_each_other_count_once(analysis, upper, lines):
    columns = [((0, 0, 0), (0, 0, 3)), ((upper, 0, 3), (upper, 0, 6)), ((upper, 0, 6), (2, 0, 9))]
    assert counts_with(analysis, Role.INDIVIDUAL_COLUMN, columns)["individual_columns"] == lines


def test_a_lintel_in_two_bars_counts_once(analysis):
    lintels = [((0, 0, 3), (1, 0, 3)), ((1, 0, 3), (2, 0, 3)), ((0, 0, 6), (2, 0, 6))]
    assert counts_with(analysis, Role.COUPLING_BEAM, lintels)["coupling_beams"] == 2


def test_rounding_keeps_ten_digits():
    random = np.random.default_rng(2)
    values = random.normal(size=2000) * 10.0 ** random.integers(-8, 15, 2000)
    assert round_array(values).tolist() == [float(f"{value:.9e}") for value in values]


def test_a_result_that_is_no_number_is_never_written(analysis):
    with pytest.raises(ValueError, match="finite"):
        results_json(replace(analysis, modes=(replace(analysis.modes[0], period=math.nan),)))


NAMES = ["Térreo", "層 🏢", "a\x7f\n", "half \ud83c", '100%b, "%s" \\']


def test_the_text_is_ascii_and_reads_back():
    document = {"names": NAMES, "rows": [{name: 1e-7, "x": [1e22, name]} for name in NAMES]}
    text = b"".join(layout.dump_json(document))
    assert text.isascii() and b"\x7f" not in text
    assert json.loads(text) == layout.parse_json(text) == document


def test_arrays_and_iterators_are_laid_out_as_lists():
    entries = [{"k": k} for k in range(150)]
    lazy = {"a": {"b": np.eye(2)}, "entries": iter(entries), "none": iter(())}
    text = b"".join(layout.dump_json(lazy))
    assert text == b"".join(layout.dump_json({"a": {"b": [[1.0, 0.0], [0.0, 1.0]]}, "entries": entries, "none": []}))
    assert b'\n    {"k":63},\n    {"k":64},\n' in text


@pytest.mark.parametrize("name", NAMES)
def test_any_name_of_a_combination_reaches_each_envelope(analysis, name):
    only = replace(analysis.combinations[0], name=name)
    for member in results_dict(replace(analysis, combinations=(only,)), True)["members"]:
        axial = [row[0] for row in member["forces"][name]["second_order"]]
        assert member["envelope"]["n"] == {
            "min": min(axial),
            "min_combination": name,
            "max": max(axial),
            "max_combination": name,
        }
