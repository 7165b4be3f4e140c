import errno
import os
from pathlib import Path

import pytest

from ifc2tall.common.errors import InputError
from ifc2tall.write import write_atomically


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture
def outputs(tmp_path):
    """Three files to write, of which the last two exist."""
    for name in "bc":
        (tmp_path / name).write_bytes(b"old")
    return {tmp_path / name: b"new" for name in "abc"}


def test_makes_folders_and_replaces_files(tmp_path, outputs):
    write_atomically((outputs | {tmp_path / "Térreo 1" / "x" / "d": [b"de", b"", b"ep"]}).items())
    assert contents(tmp_path) == dict.fromkeys("abc", b"new")
    assert contents(tmp_path / "Térreo 1" / "x") == {"d": b"deep"}


@pytest.mark.parametrize(("code", "remedy"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
def test_a_failing_disk_changes_nothing(tmp_path, outputs, monkeypatch, code, remedy):
    room = [1, 1]

    def fsync(_):
        if not room:
            raise OSError(code, os.strerror(code))
        room.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match=remedy):
        write_atomically(outputs.items())
    assert contents(tmp_path) == dict.fromkeys("bc", b"old")


@pytest.mark.parametrize("step", range(5))
def test_a_locked_file_at_any_step_changes_nothing(tmp_path, outputs, monkeypatch, step):
    replace, steps = Path.replace, iter(range(100))

    def locked(path, target):
        if next(steps) == step:
            raise PermissionError(errno.EACCES, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="open in another program"):
        write_atomically(outputs.items())
    assert contents(tmp_path) == dict.fromkeys("bc", b"old")


def test_a_write_protected_file_is_not_replaced(tmp_path, outputs, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, _: path.name != "c")  # an administrator may write to any file
    with pytest.raises(InputError, match="read-only"):
        write_atomically(outputs.items())
    assert contents(tmp_path) == dict.fromkeys("bc", b"old")


def test_a_folder_or_a_file_in_the_way_is_named(tmp_path, outputs):
    (tmp_path / "d").mkdir()
    with pytest.raises(InputError, match="a folder has that name"):
        write_atomically((outputs | {tmp_path / "d": b""}).items())
    with pytest.raises(InputError, match="a file stands where its folder should be"):
        write_atomically((outputs | {tmp_path / "b" / "e": b""}).items())
    assert contents(tmp_path) == dict.fromkeys("bc", b"old")


def test_a_fault_in_making_the_last_file_changes_nothing(tmp_path, outputs):
    def made():
        yield from list(outputs.items())[:2]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_atomically(made())
    assert contents(tmp_path) == dict.fromkeys("bc", b"old")
