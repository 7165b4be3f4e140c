"""Name the structural analysis view in the header of a file that receives results."""

import re
from typing import Any

from ifc2tall.common.step_escapes import quote_string
from ifc2tall.write.ifc import step

_VIEW = "StructuralAnalysisView"
_VIEW_DEFINITION = re.compile(r"ViewDefinition\s*\[([^\]]*)\]", re.IGNORECASE)


def description_with_view(file: Any) -> tuple[str, ...]:
    """Return the lines of an open file's FILE_DESCRIPTION, with the view added to those that it names."""
    lines = [line for line in _stated(file, "description", tuple) or () if line and isinstance(line, str)]
    for number, line in enumerate(lines):
        if found := _VIEW_DEFINITION.search(line):
            views = found[1].strip()
            if _VIEW.lower() not in views.lower():
                views = f"{views}, {_VIEW}" if views else _VIEW
                lines[number] = line[: found.start(1)] + views + line[found.end(1) :]
            return tuple(lines)
    return (f"ViewDefinition [{_VIEW}]", *lines)


def restate_description(file: Any, text: str) -> tuple[int, int, str]:
    """Return the start, the end and the new text of the FILE_DESCRIPTION in a file's text. Zeros if it can stay."""
    lines = description_with_view(file)
    statement = step.find_header_statement(text, "FILE_DESCRIPTION")
    if statement is None or lines == _stated(file, "description", tuple):
        return 0, 0, ""
    level = quote_string(_stated(file, "implementation_level", str) or "2;1")
    return (
        statement.start(),
        statement.end(),
        f"\nFILE_DESCRIPTION({step.aggregate(map(quote_string, lines))},{level});",
    )


def _stated(file: Any, attribute: str, kind: type) -> Any:
    """Return an attribute of FILE_DESCRIPTION, or None if it is unset or of the wrong kind."""
    try:
        value = getattr(file.header.file_description, attribute)
    except RuntimeError:
        return None
    return value if isinstance(value, kind) else None
