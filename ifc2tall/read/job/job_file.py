"""Reads a job from a TOML file or a mapping, and explains all its faults at once."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ifc2tall.common.errors import InputError
from ifc2tall.job import Job, Table
from ifc2tall.read.job.toml_file import read_toml
from ifc2tall.read.text import suggestion

JobSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Job | None
Key: TypeAlias = tuple[int | str, ...]
AnyTable = TypeVar("AnyTable", bound=Table)

_A_TABLE = "write a table, as [heading] or as { key = value }"
_REMEDIES = {
    "bool_type": "write true or false, without quotes",
    "float_type": "write a plain number, without quotes or a unit",
    "int_type": "write a whole number, without quotes",
    "string_type": "write a text in quotes",
    "string_too_short": "a name cannot be empty",
    "tuple_type": 'write a list, as ["...", "..."]',
    "too_short": "it is empty; give the factor on each load case, as { G = 1.0 }",
    "dict_type": _A_TABLE,
    "model_type": _A_TABLE,
}
_TABLES = {  # by their key, or that of their parent
    "storey_force": 'write it as { fx = "60 kN", fy = "0 kN" }',
    "storey_table": 'write it as { file = "forces.csv" }',
    "combinations": "give the factor on each load case, as { G = 1.4, Q = 1.4 }",
}


def read_job(source: JobSource) -> Job:
    """The job in a file or a mapping; the defaults for None. Raises InputError."""
    if source is None or isinstance(source, Job):
        return source or Job()
    if isinstance(source, Mapping):
        return _with_tables(_checked(_plain(source), "The job", Job), Path())
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A job is the path of a TOML file or a mapping, not {type(source).__name__}.")
    return _with_tables(read_table(Path(source), Job), Path(source).parent)


def read_table(path: Path, kind: type[AnyTable]) -> AnyTable:
    """A TOML file that holds a job, or another table that is written like one."""
    return _checked(read_toml(path), str(path), kind)


def _with_tables(job: Job, folder: Path) -> Job:
    for table in (case.storey_table for case in job.cases.values() if case.storey_table):
        from ifc2tall.read.job.storey_table import read_storey_table

        table.fill(read_storey_table(folder / table.file, table.decimal))
    return job


def _plain(value: Any) -> Any:
    return {key: _plain(item) for key, item in value.items()} if isinstance(value, Mapping) else value


def _checked(data: dict[str, Any], name: str, kind: type[AnyTable]) -> AnyTable:
    faults = list(_unknown_cases(data)) if kind is Job else []
    try:
        table = kind.model_validate(data)
    except ValidationError as error:
        faults = [*(_fault(fault, kind) for fault in error.errors()), *faults]
    else:
        if not faults:
            return table
    faults = list(dict.fromkeys(faults))
    if len(faults) == 1:
        raise InputError(f"{name}: {faults[0]}")
    raise InputError("\n  ".join([f"{name} has {len(faults)} faults:", *faults]))


def _fault(error: ErrorDetails, top: type[Table]) -> str:
    key, kind = error["loc"], error["type"]
    if kind == "extra_forbidden":
        return f"{_dotted(key)} is not a known key. {_known_keys(key, top)}"
    if "at" in key[3:4] and kind in ("missing", "too_long", "tuple_type"):
        return f'{_dotted(key[:4])} = {_shown(error["input"])}: write x and y, as ["11 m", "3 m"].'
    if kind == "missing":
        return f"{_dotted(key)} is missing. Add it."
    remedy = _REMEDIES.get(kind) or error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    if remedy == _A_TABLE:
        remedy = next((_TABLES[part] for part in map(str, key[-2:]) if part in _TABLES), remedy)
    elif kind == "float_type" and isinstance(error["input"], dict):
        remedy = 'put a name with a point in quotes, as in "1.4G" = { G = 1.4 }'
    value = "" if isinstance(error["input"], dict) else f" = {_shown(error['input'])}"
    return f"{_dotted(key)}{value}: {remedy}."


def _known_keys(key: Key, top: type[Table]) -> str:
    place, word = [part for part in key[:-1] if isinstance(part, str)], str(key[-1])
    tables = list(_tables(top, ()))
    around = [(home, table) for home, table in tables if _leads_to(home, place)]
    here = max((home for home, _ in around), key=len)
    rivals = [table for home, table in around if home == here]
    # Where a key takes one of several tables, pydantic adds the tag of the chosen one to the place.
    chosen = [table for table in rivals if place[len(here) :] and place[-1] in _tags(table)] or rivals
    known = list(dict.fromkeys(name for table in chosen for name in table.model_fields if name != word))
    if homes := [home for home, table in tables if word in table.model_fields and home != here]:
        return f"It belongs under [{_dotted(homes[0])}]." if homes[0] else "It belongs at the top of the file."
    return suggestion(word, known) or f"The keys here are {', '.join(known)}."


def _tables(annotation: Any, home: Key) -> Iterator[tuple[Key, type[Table]]]:
    """Each kind of table in a job, with its place. NAME stands for a name of the user's."""
    if get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Table):
        yield home, annotation
        for name, field in annotation.model_fields.items():
            yield from _tables(field.annotation, (*home, name))
    for part in get_args(annotation):
        yield from _tables(part, (*home, "NAME") if get_origin(annotation) is dict else home)


def _leads_to(home: Key, place: list[str]) -> bool:
    return len(home) <= len(place) and all(a in (b, "NAME") for a, b in zip(home, place, strict=False))


def _tags(table: type[Table]) -> list[object]:
    return [table.__name__, *(tag for field in table.model_fields.values() for tag in get_args(field.annotation))]


def _unknown_cases(data: dict[str, Any]) -> Iterator[str]:
    """Looks at the data as given, so that these faults are told together with the others.

    The cases of a model, and those that a standard makes, are known only to the analysis.
    """
    cases = [str(name) for name in _table(data.get("cases"))]
    if not cases or any(key in data for key in ("use", "loads", "wind", "earthquake")):
        return
    users = {("combinations", name): row for name, row in _table(data.get("combinations")).items()}
    for key, factors in {**users, ("analysis", "mass"): _table(data.get("analysis")).get("mass")}.items():
        for name in map(str, _table(factors)):
            if name not in cases:
                remedy = suggestion(name, cases) or f"Define [{_dotted(('cases', name))}], or use {', '.join(cases)}."
                yield f"{_dotted((*key, name))}: there is no such load case. {remedy}"


def _table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _dotted(key: Key) -> str:
    names = [part for part in key if isinstance(part, str) and part != "[key]"]
    return ".".join(name if re.fullmatch(r"[\w-]+", name, re.ASCII) else _shown(name) for name in names)


def _shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    return text if len(text) <= 80 else f"{text[:77]}..."
