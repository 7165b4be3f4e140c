"""The blocks of a summary: a line of words, labelled lines, and the table of checks.

They are hashable values, so that a block which recurs in shorter versions is laid out once. rich does the layout.
"""

from typing import NamedTuple, TypeAlias

from rich.table import Column, Table
from rich.text import Text

from ifc2tall.cli.terminal import terminal_text

Line: TypeAlias = tuple[str, str, str]  # a label, a text, and a style for the label

LABEL_WIDTH = 10


class Words(NamedTuple):
    """A text with a style of rich's, such as "bold red"."""

    text: str
    style: str = ""

    def __rich__(self) -> Text:
        # As a Text, so that rich looks for no markup in it.
        return Text(terminal_text(self.text), self.style, overflow="fold")


class Labelled(NamedTuple):
    """Lines of text, each with a label in a column to its left."""

    lines: tuple[Line, ...]

    def __rich__(self) -> Table:
        grid = Table.grid(Column(width=LABEL_WIDTH, no_wrap=True), Column(overflow="fold"))
        for label, text, style in self.lines:
            grid.add_row(*_texts(Words(label, style), Words(text)))
        return grid


class Checks(NamedTuple):
    """The table of checks: name, value, limit, result, combination and storey."""

    rows: tuple[tuple[Words, ...], ...]

    def __rich__(self) -> Table:
        table = Table(box=None, pad_edge=False, padding=(0, 1, 0, 0), header_style="bold")
        for heading in ("Check", "Value", "Limit", ""):
            table.add_column(Text(heading), justify="right" if heading in ("Value", "Limit") else "left", no_wrap=True)
        for heading in ("Combination", "Storey"):
            table.add_column(Text(heading), overflow="fold")
        for row in self.rows:
            table.add_row(*_texts(*row))
        return table


Block: TypeAlias = Words | Labelled | Checks


def _texts(*cells: Words) -> list[Text]:
    """Convert cells to rich's Text once, as a table would convert each anew whenever it measures it."""
    return [cell.__rich__() for cell in cells]
