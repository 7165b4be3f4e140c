"""A run that is killed, or cannot write: the input and the earlier results stay whole."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

OUTPUTS = "frame.results.json", "frame.results.ifc", "frame.report.html"
# The command, sent a signal just before the nth call of a function of os.
KILLED = """
import itertools, os, signal, sys
from ifc2tall.cli import main
sent, name, nth, calls = signal.Signals[sys.argv.pop(1)], sys.argv.pop(1), int(sys.argv.pop(1)), itertools.count(1)
real = getattr(os, name)
setattr(os, name, lambda *a, **k: os.kill(os.getpid(), sent) if next(calls) == nth else real(*a, **k))
main()
"""


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def signalled(name, call, nth):
    return subprocess.run([sys.executable, "-c", KILLED, name, call, str(nth), "run", "frame.ifc"], capture_output=True)


@pytest.fixture
def before(model):
    """The model, and the results of an earlier run."""
    for name in OUTPUTS:
        Path(name).write_bytes(b"earlier")
    return folder()


def test_a_disk_that_fills_up_halfway(before, command):
    resource = pytest.importorskip("resource", reason="needs a limit on the size of files, which Windows lacks")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (700_000, limits[1]))  # room for the JSON results, and not for all
    try:
        run = command("run", "frame.ifc")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (run.code, run.out, folder()) == (2, "", before)
    assert "the disk is full" in run.err


def test_a_read_only_folder(before, command, monkeypatch):
    """An administrator may write anywhere, so the system's refusal is put in."""
    real = Path.open

    def refusing(path, mode="r", *more, **named):
        if "r" not in mode:
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return real(path, mode, *more, **named)

    monkeypatch.setattr(Path, "open", refusing)
    for arguments in (("run", "frame.ifc", "--only", "json"), ("convert", "frame.ifc", "-o", "frame.xml")):
        run = command(*arguments)
        assert (run.code, run.out, folder()) == (2, "", before)
        assert "read-only" in run.err


@pytest.mark.exhaustive
@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs a signal that cannot be caught")
@pytest.mark.parametrize(("call", "nth"), [("fsync", 1), ("fsync", 3), ("replace", 2), ("replace", 5)])
def test_a_killed_run_leaves_each_output_as_it_was_or_whole_or_absent(before, call, nth):
    killed, left = signalled("SIGKILL", call, nth), folder()
    assert (killed.returncode, left["frame.ifc"]) == (-signal.SIGKILL, before["frame.ifc"])
    assert subprocess.run([sys.executable, "-m", "ifc2tall", "run", "frame.ifc"], capture_output=True).returncode == 0
    allowed = {name: {b"earlier"} if call == "fsync" else {b"earlier", None, folder()[name]} for name in OUTPUTS}
    assert [name for name in OUTPUTS if left.get(name) not in allowed[name]] == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process that signals itself")
@pytest.mark.parametrize(("name", "call", "nth"), [("SIGTERM", "fsync", 1), ("SIGINT", "replace", 5)])
def test_a_stopped_run_says_so_and_changes_nothing(before, name, call, nth):
    stopped = signalled(name, call, nth)
    assert (stopped.returncode, folder()) == (128 + signal.Signals[name], before)
    assert stopped.stderr == b"Stopped before the end. No file is left half-written.\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows reports a closed pipe in another way")
def test_a_reader_that_leaves_does_not_change_the_exit_code(model):
    inlet, outlet = os.pipe()
    os.close(inlet)
    command = [sys.executable, "-m", "ifc2tall", "run", model, "--only", "json"]
    run = subprocess.run(command, stdout=outlet, stderr=subprocess.PIPE)
    os.close(outlet)
    assert (run.returncode, run.stderr, Path(OUTPUTS[0]).exists()) == (0, b"", True)
