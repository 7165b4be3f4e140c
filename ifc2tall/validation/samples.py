"""Runs each shipped sample that has a file of reference values, as `ifc2tall run` would."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ifc2tall.common.errors import Ifc2TallError, InputError
from ifc2tall.pipeline import run_analysis
from ifc2tall.read.job.job_file import read_job
from ifc2tall.resources import resource_dir
from ifc2tall.timing import Stages
from ifc2tall.validation.quantities import measure
from ifc2tall.validation.series import Series, ValidationCase


def sample_cases() -> Iterator[ValidationCase]:
    paths = sorted(resource_dir("samples").glob("*.reference.json"))
    if not paths:
        raise InputError(f"There are no reference values in {resource_dir('samples')}. Install ifc2tall again.")
    return map(sample_case, paths)


def sample_case(path: Path) -> ValidationCase:
    stated = json.loads(path.read_text(encoding="utf-8"))
    heading = stated["model"], stated["title"], stated["source"]
    try:
        return ValidationCase(
            *heading, [series for run in stated["runs"] for series in _run(path.parent / stated["model"], run)]
        )
    except Ifc2TallError as error:
        return ValidationCase(*heading, [], str(error))


def _run(model: Path, run: dict[str, Any]) -> Iterator[Series]:
    analysis = run_analysis(model, None, read_job(run["job"]), Stages()).analysis
    for series in run["series"]:
        result = (series["scale"] * measure(analysis, **series["quantity"])).tolist()
        for reference in series["references"]:
            source, values, tolerance = reference["source"], reference["values"], reference["tolerance_percent"]
            yield Series(series["name"], series["unit"], source, values, result, tolerance)
