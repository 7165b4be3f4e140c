"""A run that is told to stop clears up its unfinished files first, and says so."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # Windows has the last, and lacks the one before it


class Stopped(SystemExit):
    pass


@contextmanager
def stoppable() -> Iterator[None]:
    for number in (getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)):
        if signal.getsignal(number) is not signal.SIG_IGN:  # as `nohup` asks
            signal.signal(number, _stop)
    try:
        yield
    except Stopped:
        with suppress(OSError):
            print("Stopped before the end. No file is left half-written.", file=sys.stderr)
        raise


def _stop(number: int, _: object) -> None:
    signal.signal(number, signal.SIG_DFL)  # a second one does not wait
    raise Stopped(128 + number)
