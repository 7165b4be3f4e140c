"""Reads and writes the standard streams, and words failures for them.

Names from a model reach the terminal as text, whatever they hold and whatever it can show.
"""

import os
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ifc2tall.common.errors import Ifc2TallError, InputError

STANDARD_INPUT = "-"
_SPELT_OUT = {
    "γ": "gamma_",
    "√": "sqrt",
    "·": "*",
    "×": "x",
    "°": " deg",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    "−": "-",
    "–": "-",
    "’": "'",
}


def terminal_text(text: str, stream: TextIO | None = None) -> str:
    """Return the text without control characters, and with what the stream cannot encode spelt out.

    The stream is standard output by default.
    """
    encoding = getattr(stream or sys.stdout, "encoding", None) or "ascii"
    return "".join(_shown(character, encoding) for character in text)


def _shown(character: str, encoding: str) -> str:
    """Return what stands for one character on a stream of this encoding."""
    if not character.isprintable():
        return " " if character.isspace() else "?"
    try:
        character.encode(encoding)
    except UnicodeEncodeError:
        unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return _SPELT_OUT.get(character) or unaccented or _greek_name(character) or "?"
    return character


def _greek_name(character: str) -> str:
    """Return the name of a Greek letter, such as "alpha", or nothing for any other character."""
    match unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split():
        case ["GREEK", size, "LETTER", name]:
            return name.capitalize() if size == "CAPITAL" else name.lower()
    return ""


def print_error(message: str) -> None:
    """Print an error message to standard error."""
    lines = f"Error: {message}".split("\n")
    print("\n".join(terminal_text(line, sys.stderr) for line in lines), file=sys.stderr, flush=True)


def print_bytes(content: bytes) -> None:
    """Write bytes to standard output as they are, so that a redirected file is the same on every system."""
    with reader_may_leave():
        sys.stdout.flush()
        sys.stdout.buffer.write(content)


@contextmanager
def reader_may_leave() -> Iterator[None]:
    """Run a block that prints, and ignore a reader that closes the pipe early, as `head` does.

    That must not change the exit code, of which 1 means that a limit is exceeded.
    """
    try:
        yield
        sys.stdout.flush()
    except (BrokenPipeError, SystemExit) as error:
        cause = error.__context__ if isinstance(error, SystemExit) else error  # rich exits on a broken pipe
        if not isinstance(cause, BrokenPipeError):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def named_model(argument: str) -> tuple[Path | bytes, str | None]:
    """Return the path or the piped content that a MODEL argument means, and a name for messages if it is no file."""
    if argument != STANDARD_INPUT:
        return Path(argument), None
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("- stands for standard input, but nothing is piped into it. Name a file instead.")
    return sys.stdin.buffer.read(), "standard input"


def failure(error: BaseException, name: str = "") -> tuple[int, str]:
    """Return the exit code and the message for whatever stopped the work on the model of this name."""
    if isinstance(error, Ifc2TallError):
        return error.exit_code, str(error)
    if os.environ.get("IFC2TALL_TRACEBACK"):
        raise error
    where = f"{name}: " if name else ""
    if isinstance(error, MemoryError):
        return 2, f"{where}there is not enough memory. Close other programs, lower --jobs, or export less of the model."
    if isinstance(error, OSError):
        return 2, f"{where}{error}"
    return 2, (
        f"{where}ifc2tall stopped on a fault of its own ({type(error).__name__}: {str(error)[:200]}). Please report "
        "it, with the model if you can. Set the environment variable IFC2TALL_TRACEBACK=1 to see where it arose."
    )
