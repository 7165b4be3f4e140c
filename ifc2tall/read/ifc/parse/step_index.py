"""Indexes the statements of a STEP text: the id, the references and two hashes of each entity.

A STEP file (ISO 10303-21) defines one entity in each statement:

    #12=IFCRECTANGLEPROFILEDEF(.AREA.,'C30x50',#11,0.3,0.5);

`index_statements` records for this one its id, 12; its references, [11]; and

- the *content* hash, of its text without the ids: `=IFCRECTANGLEPROFILEDEF(.AREA.,'C30x50',,0.3,0.5);`
- the *form* hash, which also leaves out what its strings say.

`entity_graph` uses the index to follow references and to find identical entities for a whole building at a time.
No value is interpreted here: IfcOpenShell does that.

A tall building has hundreds of thousands of statements, so the scan has no Python loop over them. It works on the
text as an array of bytes:

1. Find every `#` and every quote. A running parity of the quotes tells which of these *marks* lie in strings.
2. Read the id after each `#` outside strings. One that is followed by `=` defines an entity, and the others are
   references.
3. Cut the text into *segments*, each from one mark to the next, without the ids. Hash each segment.
4. Add up the hashes of each statement's segments, mixed with their positions so that order matters.

The index only saves time. Where a text holds anything that could mislead this simple scan, such as a comment, there
is no index, and the readers fetch every entity from IfcOpenShell.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifc2tall.model.source.ifc_file import Hashes, Numbers, Statements

_Indices = NDArray[np.int64]
_Bytes = NDArray[np.uint8]

_DATA_SECTION_START = re.compile(r"ENDSEC\s*;\s*(?:/\*[^']*?\*/\s*)*+DATA\s*;\s*(?=#)")
_STATEMENT_BOUNDARY = re.compile(r";\s*(?=#)")
_CHUNK_LENGTH = 1 << 18  # characters scanned at a time, so that the arrays stay in the processor's cache
_MAX_ID_DIGITS = 10
_NUMBER_SIGN, _QUOTE, _SLASH, _SPACE, _EQUALS, _COMMA, _CLOSING_BRACKET, _ZERO = b"#'/ =,)0"
_BYTE_MASKS = np.array([256**count - 1 for count in range(9)], dtype=np.uint64)  # [n] keeps a word's first n bytes


class _CannotIndexError(Exception):
    """The text holds something that the scan could misread."""


class _ChunkIndex(NamedTuple):
    """The index of the n statements in a chunk of text, in the order of the text."""

    ids: Numbers  # (n,)
    content_hashes: Hashes  # (n,)
    form_hashes: Hashes  # (n,)
    reference_counts: _Indices  # (n,)
    references: Numbers  # the ids that the statements refer to, end to end


def index_statements(text: str) -> Statements | None:
    """Index the DATA section of a STEP text, which must be ASCII.

    Returns:
        The statements in the order of their ids. None if there are none, or if the text holds a comment, an id that
        is defined twice, or anything else that could mislead the scan.
    """
    data_section = _DATA_SECTION_START.search(text)
    if data_section is None:
        return None
    if "\\" in text and "\\S\\'" in text:  # the quote in this escape does not end a string
        return None
    try:
        chunks = _split_into_chunks(text, data_section.end(), text.rfind("ENDSEC"))
        indexes = [_index_chunk(chunk) for chunk in chunks]
    except _CannotIndexError:
        return None
    if not indexes:
        return None

    ids, content_hashes, form_hashes, counts, references = map(np.concatenate, zip(*indexes, strict=True))
    first_references = np.cumsum(counts) - counts
    columns = [ids, content_hashes, form_hashes, first_references, counts]
    is_sorted = (ids[1:] > ids[:-1]).all()
    if not is_sorted:
        order = np.argsort(ids)
        if not np.diff(ids[order]).all():  # an id is defined twice
            return None
        columns = [column[order] for column in columns]
    return Statements._make([*columns, references])


def hash_with_position(values: Hashes, positions: _Indices) -> Hashes:
    """Hash each value together with its position, so that the sum of the results is a hash of the sequence.

    This is the mixing function of SplitMix64 (Steele, Lea and Flood, "Fast splittable pseudorandom number
    generators"). All arithmetic wraps round at 2⁶⁴.
    """
    bits = positions.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    bits += values
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> np.uint64(shift)
        bits *= np.uint64(factor)
    bits ^= bits >> np.uint64(31)
    return bits


def group_layout(sizes: _Indices) -> tuple[_Indices, _Indices]:
    """Lay groups of these sizes end to end, and return where each starts and each member's position in its group.

    Sizes [2, 3] give the starts [0, 2] and the positions [0, 1, 0, 1, 2].
    """
    starts = np.cumsum(sizes) - sizes
    positions = np.arange(sizes.sum()) - np.repeat(starts, sizes)
    return starts, positions


def _split_into_chunks(text: str, start: int, stop: int) -> Iterator[str]:
    """Yield `text[start:stop]` in chunks of whole statements."""
    while start < stop:
        end = start
        quote_count = 0
        while end < stop:
            boundary = _STATEMENT_BOUNDARY.search(text, max(end, start + _CHUNK_LENGTH), stop)
            next_end = boundary.end() if boundary else stop
            quote_count += text.count("'", end, next_end)
            end = next_end
            if quote_count % 2 == 0:  # otherwise this boundary lies in a string
                break
        yield text[start:end]
        start = end


def _index_chunk(chunk: str) -> _ChunkIndex:
    """Index a chunk of whole statements, by the four steps in the module's description."""
    padding = bytes(2 * _MAX_ID_DIGITS)  # so that reading an id or an 8-byte word never runs off the end
    characters = np.frombuffer(chunk.encode() + padding, dtype=np.uint8)

    # 1. An opening quote counts as in the string, and a closing one as outside it.
    marks = np.flatnonzero((characters == _NUMBER_SIGN) | (characters == _QUOTE))
    is_quote = characters.take(marks) == _QUOTE
    in_string = np.logical_xor.accumulate(is_quote)
    if in_string[-1]:
        raise _CannotIndexError
    if "/" in chunk and _has_comment(characters, marks, in_string):
        raise _CannotIndexError

    # 2. After at most one space, an id must be followed by "=", "," or ")".
    id_marks = np.flatnonzero(~(is_quote | in_string))
    ids, id_ends = _read_integers(characters, marks[id_marks] + 1)
    has_space = characters.take(id_ends) == _SPACE
    next_character = characters.take(id_ends + has_space)
    is_definition = next_character == _EQUALS
    is_reference = (next_character == _COMMA) | (next_character == _CLOSING_BRACKET)
    if not is_definition[0] or not (is_definition | is_reference).all():
        raise _CannotIndexError

    # 3. There is one segment for each mark.
    segment_starts = marks.copy()
    segment_starts[id_marks] = id_ends
    segment_ends = np.append(marks[1:], len(chunk))
    segment_hashes = _hash_segments(characters, segment_starts, segment_ends - segment_starts)

    # 4. Each statement starts at the mark of its definition.
    first_segments = id_marks[is_definition]
    _, positions = group_layout(np.diff(first_segments, append=len(marks)))
    segment_hashes = hash_with_position(segment_hashes, positions)
    ids_per_statement = np.diff(np.flatnonzero(is_definition), append=len(ids))
    return _ChunkIndex(
        ids=ids[is_definition],
        content_hashes=np.add.reduceat(segment_hashes, first_segments),
        form_hashes=np.add.reduceat(segment_hashes * ~in_string, first_segments),
        reference_counts=ids_per_statement - 1,
        references=ids[is_reference],
    )


def _has_comment(characters: _Bytes, marks: _Indices, in_string: NDArray[np.bool_]) -> bool:
    """Return whether any slash lies outside a string, where it can only belong to a comment."""
    slashes = np.flatnonzero(characters == _SLASH)
    preceding_marks = np.searchsorted(marks, slashes) - 1
    return not in_string[preceding_marks].all()


def _read_integers(characters: _Bytes, starts: _Indices) -> tuple[Numbers, _Indices]:
    """Read the integers that start at these indices, digit by digit. Return them, and the index after each."""
    values = np.zeros_like(starts)
    cursors = starts.copy()
    for _ in range(_MAX_ID_DIGITS):
        digits = characters.take(cursors) - _ZERO  # unsigned, so any other character gives 10 or more
        is_digit = digits < 10
        if not is_digit.any():
            break
        values = np.where(is_digit, values * 10 + digits, values)
        cursors += is_digit
    return values, cursors


def _hash_segments(characters: _Bytes, starts: _Indices, lengths: _Indices) -> Hashes:
    """Hash each segment of text as a sequence of 8-byte words. No segment may be empty."""
    # With a stride of one byte, entry i of this view is the word that starts at character i.
    word_at: Hashes = np.ndarray(len(characters) - 7, dtype="<u8", buffer=characters, strides=(1,))
    word_counts = (lengths + 7) >> 3
    first_words, positions = group_layout(word_counts)
    words = word_at[np.repeat(starts, word_counts) + 8 * positions]
    # A segment's last word reaches past its end, so the excess is masked.
    last_words = first_words + word_counts - 1
    bytes_in_last_word = lengths - 8 * (word_counts - 1)
    words[last_words] &= _BYTE_MASKS[bytes_in_last_word]
    return np.add.reduceat(hash_with_position(words, positions), first_words)
