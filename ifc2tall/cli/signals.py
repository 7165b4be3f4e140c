"""Handles Ctrl+C and other signals to stop, so that a run clears up its unfinished files first."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # Windows has the last, and lacks the one before it


class Stopped(SystemExit):
    """Raised in the main thread when a signal asks the command to stop."""


@contextmanager
def stoppable() -> Iterator[None]:
    """Run a block that a signal ends by an exception, and tell the user if it does."""
    numbers = [getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)]
    for number in numbers:
        if signal.getsignal(number) is not signal.SIG_IGN:  # as `nohup` asks
            signal.signal(number, _stop)
    try:
        yield
    except Stopped:
        with suppress(OSError):
            print("Stopped before the end. No file is left half-written.", file=sys.stderr)
        raise


def _stop(number: int, _: object) -> None:
    """Turn a signal into an exception, with the exit code that shells give it."""
    signal.signal(number, signal.SIG_DFL)  # a second one does not wait
    raise Stopped(128 + number)
