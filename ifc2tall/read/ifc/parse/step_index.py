"""Finds the entities of a STEP text and their references, in arrays. It reads no values: IfcOpenShell does that."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ifc2tall.model.source.ifc_file import Hashes, Numbers, Statements

_Places = NDArray[np.int64]
_DATA = re.compile(r"ENDSEC\s*;\s*(?:/\*[^']*?\*/\s*)*+DATA\s*;\s*(?=#)")
_NEXT = re.compile(r";\s*(?=#)")
_PIECE = 1 << 18  # characters scanned at a time, so that the arrays stay in the processor's cache
_MOST_DIGITS = 10
_HASH, _QUOTE, _SLASH, _BLANK, _EQUALS, _COMMA, _CLOSE, _ZERO = b"#'/ =,)0"
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], dtype=np.uint64)


class _NotPlainError(Exception):
    pass


def scan(text: str) -> Statements | None:
    """Of a text in ASCII. None if it holds comments, or anything else that could mislead the scan."""
    data = _DATA.search(text)
    if data is None or ("\\" in text and "\\S\\'" in text):  # that quote ends no string
        return None
    try:
        found = [_scanned(piece) for piece in _pieces(text, data.end(), text.rfind("ENDSEC"))]
    except _NotPlainError:
        return None
    if not found:
        return None
    numbers, contents, forms, counts, references = map(np.concatenate, zip(*found, strict=True))
    columns = [numbers, contents, forms, np.cumsum(counts) - counts, counts]
    if not (numbers[1:] > numbers[:-1]).all():
        order = np.argsort(numbers)
        columns = [column[order] for column in columns]
        if not np.diff(columns[0]).all():
            return None
    return Statements._make([*columns, references])


def mixed(values: Hashes, places: _Places) -> Hashes:
    """A hash of each value at its place, such that a sum of them is a hash of the sequence. This is SplitMix64."""
    bits = places.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    bits += values
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    bits ^= bits >> np.uint64(31)
    return bits


def runs(counts: _Places) -> tuple[_Places, _Places]:
    """For runs of these lengths, end to end: where each begins, and each member's place in its run."""
    starts = np.cumsum(counts) - counts
    return starts, np.arange(counts.sum()) - np.repeat(starts, counts)


def _pieces(text: str, start: int, stop: int) -> Iterator[str]:
    """Of whole statements."""
    while start < stop:
        end, quotes = start, 0
        while end < stop and (end == start or quotes % 2):
            cut = _NEXT.search(text, max(end, start + _PIECE), stop)
            further = cut.end() if cut else stop
            end, quotes = further, quotes + text.count("'", end, further)
        yield text[start:end]
        start = end


def _scanned(piece: str) -> tuple[Numbers, Hashes, Hashes, _Places, Numbers]:
    """The text is cut into stretches at each # and quote, and those are hashed without the entities' numbers."""
    letters = np.frombuffer(piece.encode() + bytes(2 * _MOST_DIGITS), dtype=np.uint8)
    marks = np.flatnonzero((letters == _HASH) | (letters == _QUOTE))
    is_quote = letters.take(marks) == _QUOTE
    in_string = np.logical_xor.accumulate(is_quote)
    if in_string[-1] or ("/" in piece and _has_comment(letters, marks, in_string)):
        raise _NotPlainError
    numbered = np.flatnonzero(~(is_quote | in_string))
    starts = marks.copy()
    numbers, after = _numbers(letters, marks[numbered] + 1)
    starts[numbered] = after
    following = letters.take(after + (letters.take(after) == _BLANK))
    defines = following == _EQUALS
    if not defines[0] or not (defines | (following == _COMMA) | (following == _CLOSE)).all():
        raise _NotPlainError
    heads = numbered[defines]
    stretches = _hashed(letters, starts, np.append(marks[1:], len(piece)) - starts)
    stretches = mixed(stretches, runs(np.diff(heads, append=len(marks)))[1])
    contents, forms = np.add.reduceat(stretches, heads), np.add.reduceat(stretches * ~in_string, heads)
    counts = np.diff(np.flatnonzero(defines), append=len(defines)) - 1
    return numbers[defines], contents, forms, counts, numbers[~defines]


def _has_comment(letters: NDArray[np.uint8], marks: _Places, in_string: NDArray[np.bool_]) -> bool:
    slashes = np.flatnonzero(letters == _SLASH)
    return not in_string[np.searchsorted(marks, slashes) - 1].all()


def _numbers(letters: NDArray[np.uint8], starts: _Places) -> tuple[Numbers, _Places]:
    """The whole numbers that begin at these places, and the places after them."""
    numbers, places = np.zeros_like(starts), starts.copy()
    for _ in range(_MOST_DIGITS):
        digits = letters.take(places) - _ZERO
        if not (going := digits < 10).any():
            break
        numbers = np.where(going, numbers * 10 + digits, numbers)
        places += going
    return numbers, places


def _hashed(letters: NDArray[np.uint8], starts: _Places, lengths: _Places) -> Hashes:
    """Each stretch, none of them empty, eight letters at a time."""
    words: Hashes = np.ndarray(len(letters) - 7, dtype="<u8", buffer=letters, strides=(1,))
    counts = (lengths + 7) >> 3
    firsts, places = runs(counts)
    taken = words[np.repeat(starts, counts) + 8 * places]
    taken[firsts + counts - 1] &= _FIRST_BYTES[lengths - 8 * (counts - 1)]
    return np.add.reduceat(mixed(taken, places), firsts)
