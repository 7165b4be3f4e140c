"""Reads a job from a TOML file or a mapping, validates it, and reports all its faults at once."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from pydantic import ValidationError

from ifc2tall.common.errors import InputError
from ifc2tall.job import Job, Table
from ifc2tall.read.job.error_messages import explain_error, unknown_case_messages
from ifc2tall.read.job.toml_file import read_toml

JobSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Job | None
AnyTable = TypeVar("AnyTable", bound=Table)


def read_job(source: JobSource) -> Job:
    """Return a validated job, with the storey tables that it names.

    Args:
        source: The path of a TOML file, a mapping with the same keys, a job that is returned as it is, or None for
            the defaults. Storey tables are looked for beside the file, or for a mapping, in the working folder.

    Raises:
        InputError: With every fault of the job and its remedy.
    """
    if source is None:
        return Job()
    if isinstance(source, Job):
        return source
    if isinstance(source, Mapping):
        job = _validate(_as_dicts(source), "The job", Job)
        folder = Path()
    elif isinstance(source, str | os.PathLike):
        job = read_table(Path(source), Job)
        folder = Path(source).parent
    else:
        raise InputError(f"A job is the path of a TOML file or a mapping, not {type(source).__name__}.")
    _load_storey_tables(job, folder)
    return job


def read_table(path: Path, table_class: type[AnyTable]) -> AnyTable:
    """Read a TOML file and validate it as a job, or as another class of table. Raise InputError with its faults."""
    return _validate(read_toml(path), str(path), table_class)


def _load_storey_tables(job: Job, folder: Path) -> None:
    """Read the CSV file of each load case that names one, into the job."""
    for case in job.cases.values():
        if table := case.storey_table:
            from ifc2tall.read.job.storey_table import read_storey_table

            table.fill(read_storey_table(folder / table.file, table.decimal))


def _as_dicts(value: Any) -> Any:
    """Convert nested mappings of any class to dicts."""
    if not isinstance(value, Mapping):
        return value
    return {key: _as_dicts(item) for key, item in value.items()}


def _validate(data: dict[str, Any], name: str, table_class: type[AnyTable]) -> AnyTable:
    """Build a table from plain data, or raise InputError with all its faults. `name` is what messages call it."""
    faults = list(unknown_case_messages(data)) if table_class is Job else []
    try:
        table = table_class.model_validate(data)
    except ValidationError as error:
        faults = [explain_error(details, table_class) for details in error.errors()] + faults
    else:
        if not faults:
            return table
    faults = list(dict.fromkeys(faults))
    if len(faults) == 1:
        raise InputError(f"{name}: {faults[0]}")
    raise InputError("\n  ".join([f"{name} has {len(faults)} faults:", *faults]))
