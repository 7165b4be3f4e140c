import io
import shutil
import sys
from dataclasses import dataclass

import pytest

from ifc2tall.cli.commands import run_command
from ifc2tall.resources import resource_dir


@dataclass
class Finished:
    code: int
    out: str
    err: str


@pytest.fixture
def model(tmp_path, monkeypatch):
    """The sample frame, alone in the current folder."""
    monkeypatch.chdir(tmp_path)
    return shutil.copyfile(resource_dir("samples") / "frame.ifc", tmp_path / "frame.ifc")


@pytest.fixture
def command(monkeypatch):
    """Runs the command line in this process, on streams of a given encoding."""

    def run(*arguments, stdin=b"", encoding="utf-8"):
        streams = [io.TextIOWrapper(io.BytesIO(content), encoding) for content in (stdin, b"", b"")]
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as stop:
            for name, stream in zip(("stdin", "stdout", "stderr"), streams, strict=True):
                patch.setattr(sys, name, stream)
            patch.setattr(sys, "argv", ["ifc2tall", *map(str, arguments)])
            for variable in ("IFC2TALL_TRACEBACK", "FORCE_COLOR"):
                patch.delenv(variable, raising=False)
            patch.setenv("COLUMNS", "100")
            run_command()
        for stream in streams[1:]:
            stream.seek(0)
        return Finished(stop.value.code, streams[1].read(), streams[2].read())

    return run
