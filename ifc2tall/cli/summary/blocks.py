"""The pieces of a summary as plain values, so that one which recurs is laid out once. rich does the layout."""

from typing import NamedTuple, TypeAlias

from rich.table import Column, Table
from rich.text import Text

from ifc2tall.cli.terminal import plain

Line: TypeAlias = tuple[str, str, str]  # a label, a text, and a style for the label

LABEL_WIDTH = 10


class Words(NamedTuple):
    text: str
    style: str = ""

    def __rich__(self) -> Text:
        """As a Text, so that rich looks for no markup in it."""
        return Text(plain(self.text), self.style, overflow="fold")


class Labelled(NamedTuple):
    lines: tuple[Line, ...]

    def __rich__(self) -> Table:
        grid = Table.grid(Column(width=LABEL_WIDTH, no_wrap=True), Column(overflow="fold"))
        for label, text, style in self.lines:
            grid.add_row(*_texts(Words(label, style), Words(text)))
        return grid


class Checks(NamedTuple):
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
    """A table would convert each cell anew whenever it measures it."""
    return [cell.__rich__() for cell in cells]
