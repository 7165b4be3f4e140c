"""Build HTML. Every string is escaped unless it is `Markup`, so that a name in a model stays text."""

from collections.abc import Iterable
from typing import TypeAlias

from markupsafe import Markup, escape

Content: TypeAlias = "str | Iterable[Content] | None"  # nested to any depth; None stands for nothing

# A new line after one of these would show as a space.
_INLINE_TAGS = frozenset(("a", "button", "code", "option", "select", "small", "span", "strong", "td", "th"))


def tag(name: str, /, *content: Content, **attributes: str | int | bool) -> Markup:
    """Return an element. `class_` gives the attribute class and `data_plan` data-plan. False leaves one out."""
    attribute_text = "".join(_attribute(key, value) for key, value in attributes.items() if value is not False)
    line_end = "" if name in _INLINE_TAGS else "\n"
    return Markup(f"<{name}{attribute_text}>{_flatten(content)}</{name}>{line_end}")


def fragment(*content: Content) -> Markup:
    """Return pieces of content one after the other, with no element round them."""
    return Markup(_flatten(content))


def _flatten(content: Content) -> str:
    """Return any content as HTML."""
    if content is None:
        return ""
    if isinstance(content, str):
        return escape(content)
    return "".join(map(_flatten, content))


def _attribute(key: str, value: str | int | bool) -> str:
    """Return one attribute with a space before it. True gives the bare name."""
    name = key.rstrip("_").replace("_", "-")
    return f" {name}" if value is True else f' {name}="{escape(value)}"'
