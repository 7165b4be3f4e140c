"""The pieces of HTML from which the sections are built: tables, folding boxes, badges, tiles and buttons."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from markupsafe import Markup, escape

from ifc2tall.common.wording import pluralize
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import Content, fragment, tag
from ifc2tall.write.html.units import DisplayUnits

Row: TypeAlias = Sequence[str | float | None]  # numbers are in SI, and None is shown as a dash

TEXT = "text"  # the kind of a column of words, which stand to the left
_MAX_ROWS_UNFOLDED = 25
_MAX_LISTED_ELEMENTS = 30


def section(section_id: str, title: str, *content: Content) -> Markup:
    """Return a section of the page under its heading."""
    return tag("section", tag("h2", title), content, id=section_id)


def table(report: ReportContents, columns: Mapping[str, str], rows: Iterable[Row]) -> Markup:
    """Return a table. `columns` gives each heading its kind of quantity, as units.py names it, or TEXT."""
    units = report.units
    headings = [_column_heading(title, kind, units) for title, kind in columns.items()]
    lines = []
    for row in rows:
        cells = [_cell(value, kind, units) for value, kind in zip(row, columns.values(), strict=True)]
        lines.append(tag("tr", Markup("".join(cells))))
    return tag("table", tag("thead", tag("tr", headings)), lines)


def folding_box(title: str, *content: Content, is_open: bool = False) -> Markup:
    """Return content that the reader can fold away under its title. On paper it is always open."""
    return tag("details", tag("summary", title), tag("div", content, class_="wide"), class_="printed", open=is_open)


def folding_table(
    report: ReportContents, title: str, columns: Mapping[str, str], rows: Iterable[Row], note: str = ""
) -> Markup:
    """Return a table in a folding box, with any note under it. A short one starts open."""
    rows = list(rows)
    footnote = tag("p", note, class_="note") if note else None
    return folding_box(title, table(report, columns, rows), footnote, is_open=len(rows) <= _MAX_ROWS_UNFOLDED)


def with_remark(text: str, remark: str) -> Markup:
    """Return text followed by a remark in small print."""
    return fragment(text, tag("small", remark))


def badge(text: str, tone: str) -> Markup:
    """Return a coloured label. The tone is a class of the style sheet, such as "passed", "incomplete" or "failed"."""
    return tag("span", text, class_=f"status {tone}")


def tile(title: str, value: str, remark: str) -> Markup:
    """Return one headline figure, for a description list."""
    return tag("div", tag("dt", title), tag("dd", value), tag("dd", remark))


def show_button(link: int, text: str = "Show") -> Markup:
    """Return a button that leads to the 3D view. `link` is from `link_to_elements` or `link_to_members`."""
    return tag("button", text, class_="link", data_parts=link)


def chart_place(report: ReportContents, place: str) -> Markup | None:
    """Return the empty element into which the script draws a set of plots, or None if there are none."""
    return tag("div", id=place, class_="charts drawings three") if place in report.charts else None


def format_point(report: ReportContents, local_point: Sequence[float] | None) -> str:
    """Return a point's x and y in world coordinates, without the unit, or a dash for None."""
    if local_point is None:
        return "–"
    origin_x, origin_y = report.building.origin
    x = report.units.figure(local_point[0] + origin_x, "length")
    y = report.units.figure(local_point[1] + origin_y, "length")
    return f"{x}; {y}"


def element_list(report: ReportContents, guids: Sequence[str]) -> Markup:
    """Return a folded list of elements, which is cut short if it is long."""
    items = [_element_item(report, guid) for guid in guids[:_MAX_LISTED_ELEMENTS]]
    if len(guids) > _MAX_LISTED_ELEMENTS:
        items.append(tag("li", "The JSON results list them all."))
    summary = tag("summary", pluralize(len(guids), "element"))
    return tag("details", summary, tag("ul", items, class_="elements"))


def _column_heading(title: str, kind: str, units: DisplayUnits) -> Markup:
    """Return a column's heading, with its unit if it has one."""
    if kind == TEXT:
        return tag("th", title, class_=TEXT)
    symbol = units.symbol(kind)
    return tag("th", title, tag("span", symbol) if symbol else None)


def _cell(value: str | float | None, kind: str, units: DisplayUnits) -> str:
    """Return the HTML of a cell: a number in the unit of its column, or a text as it is."""
    opening = '<td class="text">' if kind == TEXT else "<td>"
    text = escape(value) if isinstance(value, str) else units.figure(value, kind)
    return f"{opening}{text}</td>"


def _element_item(report: ReportContents, guid: str) -> Markup:
    """Return a list item with an element's GlobalId, and its name and class if they are known."""
    element = report.elements.get(guid)
    description = with_remark(f"{element.name} ", element.ifc_class) if element else None
    return tag("li", tag("code", guid), " ", description)
