"""Writes a set of output files whole or not at all."""

import errno
import os
import sys
import uuid
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from ifc2tall.common.errors import InputError

# A large file comes in chunks, since to join them would take as much memory again.
Content: TypeAlias = bytes | Sequence[bytes]

_BUFFER = 1 << 23  # bytes. After each write the thread waits some milliseconds for its turn, so writes must be few
_ELSEWHERE = "choose another output folder"
_FULL = f"the disk is full. Free some space, or {_ELSEWHERE}."
_DENIED = f"it is read-only, or open in another program. Close it there, or {_ELSEWHERE}."
_NO_FOLDER = f"a file stands where its folder should be. Move that file, or {_ELSEWHERE}."
_REMEDIES = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: _FULL,
    errno.EACCES: _DENIED,
    errno.EPERM: _DENIED,
    errno.EBUSY: _DENIED,
    errno.EROFS: f"the disk is read-only. Please {_ELSEWHERE}.",
    errno.EEXIST: _NO_FOLDER,
    errno.ENOTDIR: _NO_FOLDER,
    errno.EISDIR: f"a folder has that name. Rename the folder, or {_ELSEWHERE}.",
    errno.ENAMETOOLONG: f"the path is too long. Shorten the model's name, or {_ELSEWHERE}.",
}


def joined(content: Content) -> bytes:
    return content if isinstance(content, bytes) else b"".join(content)


def write_whole(files: Iterable[tuple[Path, Content]]) -> None:
    """Write all the files, making their folders, or raise InputError and leave the earlier files as they were.

    Each is written beside its place under a temporary name first, so a killed run leaves no half-written output.
    """
    earlier = []
    with ExitStack() as undo:
        drafts = _drafts(files, undo)
        # A viewer may hold any one of the earlier files, so all are moved aside before the first is replaced.
        for path in drafts:
            with _explained(path):
                if os.path.lexists(path):
                    earlier.append(_temporary(path))
                    undo.callback(_put_back, earlier[-1], path)  # beforehand, as Ctrl-C may come between any two lines
                    path.replace(earlier[-1])
        for path, draft in drafts.items():
            with _explained(path):
                undo.callback(_discard, path)
                draft.replace(path)
        undo.pop_all()
    for path in earlier:
        _discard(path)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, f"{error.strerror or error}. Check the path, or {_ELSEWHERE}.")
        raise InputError(f"Cannot write {path}: {remedy}") from error


def _drafts(files: Iterable[tuple[Path, Content]], undo: ExitStack) -> dict[Path, Path]:
    """While one file goes to the disk, the next one is made."""
    drafts, writing = {}, []
    with ThreadPoolExecutor(1) as pool:
        for path, content in files:
            drafts[path] = _temporary(path)
            undo.callback(_discard, drafts[path])
            writing.append(pool.submit(_write_draft, path, drafts[path], content))
        for each in writing:
            each.result()
    return drafts


def _write_draft(path: Path, draft: Path, content: Content) -> None:
    with _explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with draft.open("xb", buffering=_BUFFER) as stream:
            stream.writelines([content] if isinstance(content, bytes) else content)
            stream.flush()
            os.fsync(stream.fileno())  # a full network disk may not say so before this
    _uncache(path)


def _uncache(path: Path) -> None:
    """Most of the time to delete a large file goes on its copy in memory, which can be dropped beforehand."""
    if sys.platform == "linux" and path.is_file():
        with suppress(OSError), path.open("rb") as stream:
            os.posix_fadvise(stream.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def _temporary(path: Path) -> Path:
    return path.with_name(f".ifc2tall-{uuid.uuid4().hex[:12]}.tmp")


def _put_back(moved: Path, path: Path) -> None:
    with suppress(OSError):
        moved.replace(path)


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
