"""Pieces that several sections share."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from markupsafe import Markup, escape

from ifc2tall.common.wording import pluralize
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import Content, joined, tag

Row: TypeAlias = Sequence[str | float | None]

TEXT = "text"  # the kind of a column of words, which stand to the left
_MOST_OPEN_ROWS = 25
_MOST_ELEMENTS = 30


def section(name: str, title: str, *content: Content) -> Markup:
    return tag("section", tag("h2", title), content, id=name)


def table(report: Contents, columns: Mapping[str, str], rows: Iterable[Row]) -> Markup:
    """`columns` gives each heading its kind of quantity. A number is written in its unit, and a text as it is."""
    units, heads, openings = report.units, [], []
    for title, kind in columns.items():
        symbol = "" if kind == TEXT else units.symbol(kind)
        heads.append(tag("th", title, symbol and tag("span", symbol), class_=kind == TEXT and TEXT))
        openings.append('<td class="text">' if kind == TEXT else "<td>")

    def cell(opening: str, kind: str, value: str | float | None) -> str:
        return f"{opening}{escape(value) if isinstance(value, str) else units.figure(value, kind)}</td>"

    lines = (Markup("".join(map(cell, openings, columns.values(), row))) for row in rows)
    return tag("table", tag("thead", tag("tr", heads)), (tag("tr", line) for line in lines))


def folded(title: str, *content: Content, is_open: bool = False) -> Markup:
    """On paper it is always open."""
    return tag("details", tag("summary", title), tag("div", content, class_="wide"), class_="printed", open=is_open)


def folded_table(
    report: Contents, title: str, columns: Mapping[str, str], rows: Iterable[Row], note: str = ""
) -> Markup:
    """A short one starts open."""
    rows = list(rows)
    below = note and tag("p", note, class_="note")
    return folded(title, table(report, columns, rows), below, is_open=len(rows) <= _MOST_OPEN_ROWS)


def remarked(text: str, remark: str) -> Markup:
    return joined(text, tag("small", remark))


def badge(text: str, tone: str) -> Markup:
    return tag("span", text, class_=f"status {tone}")


def tile(title: str, value: str, remark: str) -> Markup:
    return tag("div", tag("dt", title), tag("dd", value), tag("dd", remark))


def show(link: int, text: str = "Show") -> Markup:
    """A button that leads to the 3D view."""
    return tag("button", text, class_="link", data_parts=link)


def chart_place(report: Contents, place: str) -> Markup | None:
    return tag("div", id=place, class_="charts drawings three") if place in report.charts else None


def point(report: Contents, local: Sequence[float] | None) -> str:
    """Its x and y in world coordinates, without the unit."""
    if local is None:
        return "–"
    return "; ".join(report.units.figure(local[k] + report.building.origin[k], "length") for k in (0, 1))


def element_list(report: Contents, guids: Sequence[str]) -> Markup:
    items = [_element(report, guid) for guid in guids[:_MOST_ELEMENTS]]
    more = tag("li", "The JSON results list them all.") if len(guids) > _MOST_ELEMENTS else None
    return tag("details", tag("summary", pluralize(len(guids), "element")), tag("ul", items, more, class_="elements"))


def _element(report: Contents, guid: str) -> Markup:
    element = report.elements.get(guid)
    return tag("li", tag("code", guid), " ", remarked(f"{element.name} ", element.ifc_class) if element else None)
