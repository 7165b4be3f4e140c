"""Builds HTML. Every string is escaped unless it is `Markup`, so that a name in a model stays text."""

from collections.abc import Iterable
from typing import TypeAlias

from markupsafe import Markup, escape

Content: TypeAlias = "str | Iterable[Content] | None"

# A new line after one of these would show as a space.
_INLINE = frozenset(("a", "button", "code", "option", "select", "small", "span", "strong", "td", "th"))


def tag(name: str, /, *content: Content, **attributes: str | int | bool) -> Markup:
    """An element. `class_` gives the attribute class and `data_plan` data-plan; one that is False is left out."""
    opening = "".join(_attribute(key, value) for key, value in attributes.items() if value is not False)
    return Markup(f"<{name}{opening}>{_text(content)}</{name}>" + ("" if name in _INLINE else "\n"))


def joined(*content: Content) -> Markup:
    return Markup(_text(content))


def _text(content: Content) -> str:
    if content is None:
        return ""
    return escape(content) if isinstance(content, str) else "".join(map(_text, content))


def _attribute(key: str, value: str | int | bool) -> str:
    name = key.rstrip("_").replace("_", "-")
    return f" {name}" if value is True else f' {name}="{escape(value)}"'
