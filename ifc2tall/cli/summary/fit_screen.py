"""Keeps the summary within one screen, by leaving out first what matters least. A doubt is never left out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cache
from itertools import chain

from rich.cells import cell_len, set_cell_size
from rich.console import Console, ConsoleOptions, RenderResult
from rich.segment import Segment

from ifc2tall.cli.summary.blocks import Block

_SCREEN_LINES = 30


class Shortening(IntEnum):
    """How far the summary is shortened. Each step includes those before it."""

    NONE = auto()
    SHORT_NAMES = auto()
    FIRST_SENTENCES = auto()  # of warnings
    NO_GAPS = auto()
    ONE_LINE_WARNINGS = auto()
    FEW_FINDINGS = auto()
    FEW_CHECKS = auto()
    SHORT_DOUBTS = auto()
    NO_WARNINGS = auto()


@dataclass(frozen=True, slots=True)
class OneScreen:
    """A summary that rich prints in the fullest version that fits the screen, or else in the briefest."""

    version: Callable[[Shortening], Sequence[Block]]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        @cache
        def lines(block: Block, width: int) -> list[list[Segment]]:
            return console.render_lines(block, options.update_width(width), pad=False, new_lines=True)

        page = max(options.max_width, 80)  # a narrow window wraps more, and is no reason to say less
        for shortening in Shortening:
            blocks = self.version(shortening)
            if sum(len(lines(block, page)) for block in blocks) <= _SCREEN_LINES:
                break
        for block in blocks:
            yield from chain.from_iterable(lines(block, options.max_width))


def first_sentence(text: str) -> str:
    """Return the first sentence of a message. A point within a name, as in the storey "03. Roof", ends none."""
    for stop in re.finditer(r"(?<!\d)\.(?= [A-Z])", text):
        head = text[: stop.end()]
        if head.count("(") == head.count(")") and head.count('"') % 2 == 0:
            return head
    return text


def clipped(text: str, width: int, keep: int = 0) -> str:
    """Return the text cut to a width in terminal cells, with "..." before its last `keep` characters."""
    if cell_len(text) <= width:
        return text
    end = f"...{text[len(text) - keep :]}"
    return set_cell_size(text, width - cell_len(end)).rstrip() + end
