"""The benchmark compares like with like. Nothing here depends on a time."""

import json

import pytest

import ifc2tall
from builders.paths import ROOT

pytest.importorskip("openseespy.opensees", reason="needs the oracle OpenSeesPy")


def test_opensees_is_timed_only_if_its_sways_agree(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.comparison import time_opensees
    from benchmarks.opensees import SET_UPS
    from benchmarks.towers import write_tower

    model, job = write_tower(tmp_path, 6, 3)
    document, results = ifc2tall.analyse(model, job).to_dict(), tmp_path / "results.json"
    results.write_text(json.dumps(document), encoding="utf-8")
    assert len(document["combinations"]) == 24
    assert [time_opensees(model, job, results, set_up)[1] < 1e-3 for set_up in SET_UPS] == [True, True]

    document["combinations"]["C01"]["second_order"]["storeys"][-1]["ux"] *= 1.05
    (wrong := tmp_path / "wrong.json").write_text(json.dumps(document), encoding="utf-8")
    with pytest.raises(SystemExit, match="sways differ"):
        time_opensees(model, job, wrong, "factored once")
