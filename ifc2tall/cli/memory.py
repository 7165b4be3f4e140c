"""Has memory ready before it is needed. Only with glibc, which is the usual C library on Linux.

The system hands out memory page by page as it is first written to, and glibc gives freed arrays straight back. For a
tall building that takes a tenth of the run, while the second core has nothing to do.
"""

import ctypes
import mmap
import platform
import threading
from pathlib import Path
from typing import Any

_PER_BYTE = 16  # of the model's file: about what the arrays of a run take
_MOST = 128 << 20
_LARGEST_KEPT = 32 << 20  # glibc's own limit for one block
_STEP = 4 << 20  # the other threads cannot map memory during one step
_TRIM_THRESHOLD, _TOP_PAD, _MMAP_THRESHOLD, _POPULATE_WRITE = -1, -2, -3, 23


def prepare_memory(model: Path) -> None:
    try:
        size = min(_PER_BYTE * model.stat().st_size, _MOST)
    except (OSError, ValueError):  # the reader will say why
        return
    if size < _LARGEST_KEPT or platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    libc.malloc.restype = libc.sbrk.restype = ctypes.c_void_p
    for option, value in ((_TRIM_THRESHOLD, 2 * size), (_MMAP_THRESHOLD, _LARGEST_KEPT), (_TOP_PAD, size)):
        libc.mallopt(option, value)
    start = libc.sbrk(0) // mmap.PAGESIZE * mmap.PAGESIZE
    libc.free(ctypes.c_void_p(libc.malloc(_LARGEST_KEPT // 2)))  # which makes the heap grow by its pad
    threading.Thread(target=_populate, args=(libc, start, min(start + size, libc.sbrk(0))), daemon=True).start()


def _populate(libc: Any, start: int, stop: int) -> None:
    """It changes no content, so the memory may be in use meanwhile. An older system refuses, which does no harm."""
    for first in range(start, stop - _STEP, _STEP):
        libc.madvise(ctypes.c_void_p(first), _STEP, _POPULATE_WRITE)
