"""An iteration that reaches its limit of steps refuses the run, with a message and no traceback."""

import shutil

import pytest
from typer.testing import CliRunner

import ifc2tall
from ifc2tall.cli.commands import app
from ifc2tall.resources import resource_dir
from tallsolver.linalg import krylov

MODEL = resource_dir("samples") / "office.ifc"


@pytest.mark.parametrize(
    ("limit", "quantity"), [("MAX_LANCZOS_STEPS", "critical load"), ("MAX_SUBSPACE_STEPS", "modes of vibration")]
)
def test_the_run_is_refused(limit, quantity, monkeypatch):
    monkeypatch.setattr(krylov, limit, 2)
    monkeypatch.setattr(krylov, "_MAX_DENSE_SIZE", 0)
    with pytest.raises(ifc2tall.InputError, match=f"office.ifc: the iteration for the {quantity} did not converge"):
        ifc2tall.analyse(MODEL, {"analysis": {"modes": 1}})


def test_the_command_says_so_and_writes_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr(krylov, "MAX_LANCZOS_STEPS", 2)
    monkeypatch.chdir(tmp_path)
    shutil.copy(MODEL, tmp_path)
    result = CliRunner().invoke(app, ["run", "office.ifc"])
    assert result.exit_code == 2
    assert "did not converge in 2 steps" in " ".join(result.output.split())
    assert [path.name for path in tmp_path.iterdir()] == ["office.ifc"]
