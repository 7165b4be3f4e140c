import csv
import json
import os
import socket
from pathlib import Path

import pytest

JOB = """\
[cases.G]
self_weight = true
[cases.X]
storey_force = { fx = "%s kN" }
[combinations]
'=cmd|"x";@y' = { G = 1, X = 1 }
"""


def table(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream, quoting=csv.QUOTE_NONNUMERIC))


def test_tables_hold_the_results_and_no_formula(model, command):
    Path("job.toml").write_text(JOB % 10, encoding="utf-8")
    assert command("run", model, "--config", "job.toml", "--only", "json", "--csv", "--full").code == 0
    results = json.loads(Path("frame.results.json").read_bytes())
    storeys, reactions, members = (table(f"frame.{name}.csv") for name in ("storeys", "reactions", "members"))
    assert {row["combination"] for row in storeys} == {"'=cmd|\"x\";'@y"}
    (combination,) = results["combinations"].values()
    assert storeys[-1]["ux [m]"] == combination["second_order"]["storeys"][-1]["ux"]
    shear = sum(row["fx [N]"] for row in reactions if row["order"] == "first_order")
    assert shear == pytest.approx(-10e3 * len(results["model"]["storeys"]))
    first = [row for row in members if row["member"] == 0]
    assert [row["at"] for row in first] == ["min", "max", *["start", "middle", "end"] * 2]
    assert first[0]["n [N]"] == pytest.approx(min(row["n [N]"] for row in first[-3:]))


def test_a_cluster_gives_the_same_files_without_a_shared_folder(model, command, tmp_path_factory):
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    assert command("run", model.name, "-o", "here", "--only", "json").code == 0
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        with cluster.get_client() as client:
            client.run(os.chdir, str(tmp_path_factory.mktemp("elsewhere")))
        models = model.name, "none.ifc", model.name
        run = command("run", *models, "-o", "there", "--only", "json", "--scheduler", cluster.scheduler_address)
    assert (run.code, run.err.count("Error")) == (2, 1)
    here, there, again = (
        json.loads(Path(f"{stem}.results.json").read_bytes()) for stem in ("here/frame", "there/frame", "there/frame-2")
    )
    assert there == again
    assert there["modes"][0]["period"] == pytest.approx(here["modes"][0]["period"])


def test_a_scheduler_that_does_not_answer_is_named(model, command, monkeypatch):
    pytest.importorskip("distributed", reason="needs the cluster extra")
    monkeypatch.setattr("ifc2tall.cli.batch.workers._CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        run = command("run", model, "--scheduler", address)
    assert run.code == 2
    assert f"No Dask scheduler answers at {address}" in run.err
