"""Write a set of output files whole or not at all."""

import errno
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from ifc2tall.common.errors import InputError

# A large file comes in chunks, since to join them would take as much memory again.
Content: TypeAlias = bytes | Sequence[bytes]

_BUFFER_BYTES = 1 << 23  # after each write the thread waits some milliseconds for its turn, so writes must be few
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


def join_chunks(content: Content) -> bytes:
    """Return a file's content in one piece."""
    return content if isinstance(content, bytes) else b"".join(content)


def write_atomically(files: Iterable[tuple[Path, Content]]) -> None:
    """Write all the files, making their folders, or leave the earlier files as they were.

    Each is first written as a draft under a temporary name in its own folder, and then renamed. So a run that is
    killed leaves no half-written output.

    Raises:
        InputError: A file cannot be written. The message says what to do about it.
    """
    backups = []
    with ExitStack() as undo:
        drafts = _write_drafts(files, undo)
        # A viewer may hold any one of the earlier files, so all are moved aside before the first is replaced.
        for path in drafts:
            with _explain_errors(path):
                if os.path.lexists(path):
                    backup = _temporary_path(path)
                    backups.append(backup)
                    undo.callback(_restore, backup, path)  # beforehand, as Ctrl-C may come between any two lines
                    path.replace(backup)
        for path, draft in drafts.items():
            with _explain_errors(path):
                undo.callback(_discard, path)
                draft.replace(path)
        undo.pop_all()
    for backup in backups:
        _discard(backup)


@contextmanager
def _explain_errors(path: Path) -> Iterator[None]:
    """Turn an OSError into an InputError that names the file and a remedy."""
    try:
        yield
    except OSError as error:
        general_remedy = f"{error.strerror or error}. Check the path, or {_ELSEWHERE}."
        remedy = _REMEDIES.get(error.errno or 0, general_remedy)
        raise InputError(f"Cannot write {path}: {remedy}") from error


def _write_drafts(files: Iterable[tuple[Path, Content]], undo: ExitStack) -> dict[Path, Path]:
    """Write each file under a temporary name, and return those names by the final path.

    A second thread does the writing, so that the next file is made while one goes to the disk.
    """
    drafts = {}
    writes = []
    with ThreadPoolExecutor(1) as pool:
        for path, content in files:
            draft = _temporary_path(path)
            drafts[path] = draft
            undo.callback(_discard, draft)
            writes.append(pool.submit(_write_draft, path, draft, content))
        for write in writes:
            write.result()
    return drafts


def _write_draft(path: Path, draft: Path, content: Content) -> None:
    """Write one draft through to the disk, unless `path` is something that it may not replace."""
    chunks = [content] if isinstance(content, bytes) else content
    with _explain_errors(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with draft.open("xb", buffering=_BUFFER_BYTES) as stream:
            stream.writelines(chunks)
            stream.flush()
            os.fsync(stream.fileno())  # a full network disk may not say so before this


def _temporary_path(path: Path) -> Path:
    """Return a new hidden name in the folder of `path`."""
    return path.with_name(f".ifc2tall-{uuid.uuid4().hex[:12]}.tmp")


def _restore(backup: Path, path: Path) -> None:
    """Move an earlier file back to its place, if that can be done."""
    with suppress(OSError):
        backup.replace(path)


def _discard(path: Path) -> None:
    """Delete a file, if that can be done."""
    with suppress(OSError):
        path.unlink()
