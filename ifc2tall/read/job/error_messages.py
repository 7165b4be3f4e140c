"""Words the faults of a job for its author: each message names the key and the value, and gives a remedy."""

import json
import re
from collections.abc import Iterator
from typing import Any, TypeAlias, get_args, get_origin

from pydantic_core import ErrorDetails

from ifc2tall.job import Table
from ifc2tall.read.text import suggestion

KeyPath: TypeAlias = tuple[int | str, ...]  # the keys and list indices that lead from the top of a job to a value

_ANY_NAME = "NAME"  # in a path, it stands for a name that the user chooses, such as that of a load case
_WRITE_A_TABLE = "write a table, as [heading] or as { key = value }"
_REMEDY_BY_ERROR_TYPE = {
    "bool_type": "write true or false, without quotes",
    "float_type": "write a plain number, without quotes or a unit",
    "int_type": "write a whole number, without quotes",
    "string_type": "write a text in quotes",
    "string_too_short": "a name cannot be empty",
    "tuple_type": 'write a list, as ["...", "..."]',
    "too_short": "it is empty; give the factor on each load case, as { G = 1.0 }",
    "dict_type": _WRITE_A_TABLE,
    "model_type": _WRITE_A_TABLE,
}
_TABLE_EXAMPLES = {  # by the table's key, or that of its parent
    "storey_force": 'write it as { fx = "60 kN", fy = "0 kN" }',
    "storey_table": 'write it as { file = "forces.csv" }',
    "combinations": "give the factor on each load case, as { G = 1.4, Q = 1.4 }",
}
_KEYS_THAT_ADD_CASES = ("use", "loads", "wind", "earthquake")


def explain_error(error: ErrorDetails, root_class: type[Table]) -> str:
    """Return the message for one of pydantic's errors in validating a table of this class."""
    path = error["loc"]
    error_type = error["type"]
    value = error["input"]
    if error_type == "extra_forbidden":
        return f"{_dotted(path)} is not a known key. {_unknown_key_remedy(path, root_class)}"
    is_point_of_action = len(path) > 3 and path[3] == "at"  # as in cases.W.storey_force.at
    if is_point_of_action and error_type in ("missing", "too_long", "tuple_type"):
        return f'{_dotted(path[:4])} = {_format_value(value)}: write x and y, as ["11 m", "3 m"].'
    if error_type == "missing":
        return f"{_dotted(path)} is missing. Add it."
    if isinstance(value, dict):
        return f"{_dotted(path)}: {_value_remedy(error)}."
    return f"{_dotted(path)} = {_format_value(value)}: {_value_remedy(error)}."


def unknown_case_messages(data: dict[str, Any]) -> Iterator[str]:
    """Yield a message for each load case that a combination or the mass uses, and that the job does not define.

    This looks at the data before validation, so that these faults are reported together with the others. It is
    skipped where cases may come from the model or from a standard, since only the analysis knows those.
    """
    cases = [str(name) for name in _as_table(data.get("cases"))]
    if not cases or any(key in data for key in _KEYS_THAT_ADD_CASES):
        return
    factors_by_path = {}
    for combination, factors in _as_table(data.get("combinations")).items():
        factors_by_path["combinations", combination] = factors
    factors_by_path["analysis", "mass"] = _as_table(data.get("analysis")).get("mass")
    for path, factors in factors_by_path.items():
        for name in map(str, _as_table(factors)):
            if name not in cases:
                remedy = suggestion(name, cases) or f"Define [{_dotted(('cases', name))}], or use {', '.join(cases)}."
                yield f"{_dotted((*path, name))}: there is no such load case. {remedy}"


def _value_remedy(error: ErrorDetails) -> str:
    """Return the remedy for a value of the wrong type, or out of range."""
    if error["type"] == "float_type" and isinstance(error["input"], dict):
        return 'put a name with a point in quotes, as in "1.4G" = { G = 1.4 }'  # TOML read the point as nesting
    remedy = _REMEDY_BY_ERROR_TYPE.get(error["type"])
    if remedy is None:
        return error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if remedy == _WRITE_A_TABLE:
        for key in map(str, error["loc"][-2:]):
            if key in _TABLE_EXAMPLES:
                return _TABLE_EXAMPLES[key]
    return remedy


def _unknown_key_remedy(path: KeyPath, root_class: type[Table]) -> str:
    """Say under which heading an unknown key belongs, or else suggest a similar key, or else list the valid ones."""
    key = str(path[-1])
    parents = [part for part in path[:-1] if isinstance(part, str)]
    tables = list(_walk_tables(root_class, ()))
    enclosing_paths = [table_path for table_path, _ in tables if _is_prefix(table_path, parents)]
    current_path = max(enclosing_paths, key=len)

    for table_path, table in tables:
        if key in table.model_fields and table_path != current_path:
            return f"It belongs under [{_dotted(table_path)}]." if table_path else "It belongs at the top of the file."

    candidates = [table for table_path, table in tables if table_path == current_path]
    if len(parents) > len(current_path):
        # Where a key takes one of several tables, pydantic adds the tag of the chosen one to the path.
        candidates = [table for table in candidates if parents[-1] in _union_tags(table)] or candidates
    valid_keys = list(dict.fromkeys(name for table in candidates for name in table.model_fields if name != key))
    return suggestion(key, valid_keys) or f"The keys here are {', '.join(valid_keys)}."


def _walk_tables(annotation: Any, path: KeyPath) -> Iterator[tuple[KeyPath, type[Table]]]:
    """Yield the path and class of each table within a type annotation, at any depth."""
    origin = get_origin(annotation)
    if origin is None and isinstance(annotation, type) and issubclass(annotation, Table):
        yield path, annotation
        for name, field in annotation.model_fields.items():
            yield from _walk_tables(field.annotation, (*path, name))
    inner_path = (*path, _ANY_NAME) if origin is dict else path
    for argument in get_args(annotation):
        yield from _walk_tables(argument, inner_path)


def _is_prefix(table_path: KeyPath, keys: list[str]) -> bool:
    """Return whether a list of keys starts with the path of a table."""
    if len(table_path) > len(keys):
        return False
    return all(expected in (actual, _ANY_NAME) for expected, actual in zip(table_path, keys, strict=False))


def _union_tags(table: type[Table]) -> list[object]:
    """Return the tags that pydantic may give a table in a union: its class name, and its fields' literal values."""
    tags: list[object] = [table.__name__]
    for field in table.model_fields.values():
        tags += get_args(field.annotation)
    return tags


def _as_table(value: object) -> dict[str, Any]:
    """Return a value if it is a table, and an empty table otherwise."""
    return value if isinstance(value, dict) else {}


def _dotted(path: KeyPath) -> str:
    """Return a path as a dotted TOML key, without list indices."""
    names = [part for part in path if isinstance(part, str) and part != "[key]"]
    return ".".join(name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _format_value(name) for name in names)


def _format_value(value: object) -> str:
    """Return a value much as TOML writes it, cut to 80 characters."""
    text = json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    return text if len(text) <= 80 else f"{text[:77]}..."
