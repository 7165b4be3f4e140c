"""Number new entities: consecutive references such as "#7", and consecutive GlobalIds, as columns of STEP text."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ifc2tall.write.ifc.columns import Texts, join_columns


class TextCounter:
    """Hands out consecutive texts from an endless series of blocks, after skipping some of the first block."""

    def __init__(self, blocks: Iterator[Texts], skip: int) -> None:
        self._blocks = blocks
        self._unused = next(blocks)[skip:]

    def take(self, number: int) -> Texts:
        """Return the next `number` texts."""
        pieces = [self._unused]
        available = len(self._unused)
        while available < number:
            block = next(self._blocks)
            pieces.append(block)
            available += len(block)
        texts = np.concatenate(pieces) if len(pieces) > 1 else self._unused
        self._unused = texts[number:]
        return texts[:number]

    def take_one(self) -> str:
        """Return the next text as a string."""
        return bytes(self.take(1)[0]).decode()


def reference_counter(first: int) -> TextCounter:
    """Return a counter of entity references, which starts at "#7" if `first` is 7."""
    thousands, remainder = divmod(first, 1000)
    return TextCounter(_reference_blocks(thousands), skip=remainder)


def guid_counter(prefix: str) -> TextCounter:
    """Return a counter of quoted GlobalIds: the prefix, and seven hexadecimal digits that count from 1."""
    last_digits = np.array([b"%03x'" % number for number in range(0x1000)])
    blocks = (join_columns([f"'{prefix}{block:04x}", last_digits]) for block in count())
    return TextCounter(blocks, skip=1)


def _reference_blocks(first_thousand: int) -> Iterator[Texts]:
    """Yield the references a thousand at a time."""
    last_digits = np.array([b"%03d" % number for number in range(1000)])
    for thousands in count(first_thousand):
        if thousands:
            yield join_columns([f"#{thousands}", last_digits])
        else:
            yield join_columns(["#", np.arange(1000).astype("S3")])
