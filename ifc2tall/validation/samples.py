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
from ifc2tall.validation.series import ReferenceSeries, ValidationCase


def sample_cases() -> Iterator[ValidationCase]:
    """Return a case for each `*.reference.json` among the samples, solved as it is asked for."""
    paths = sorted(resource_dir("samples").glob("*.reference.json"))
    if not paths:
        raise InputError(f"There are no reference values in {resource_dir('samples')}. Install ifc2tall again.")
    return map(sample_case, paths)


def sample_case(path: Path) -> ValidationCase:
    """Solve the runs that one reference file describes, and return their series. A refusal is a failed case."""
    reference = json.loads(path.read_text(encoding="utf-8"))
    heading = reference["model"], reference["title"], reference["source"]
    series: list[ReferenceSeries] = []
    try:
        for run in reference["runs"]:
            series.extend(_solve_run(path.parent / reference["model"], run))
    except Ifc2TallError as error:
        return ValidationCase(*heading, series=[], failure=str(error))
    return ValidationCase(*heading, series=series)


def _solve_run(model: Path, run: dict[str, Any]) -> Iterator[ReferenceSeries]:
    """Analyse the model with one job, and yield each of its series beside each of its references."""
    analysis = run_analysis(model, None, read_job(run["job"]), Stages()).analysis
    for series in run["series"]:
        result = (series["scale"] * measure(analysis, **series["quantity"])).tolist()
        for reference in series["references"]:
            yield ReferenceSeries(
                name=series["name"],
                unit=series["unit"],
                source=reference["source"],
                reference=reference["values"],
                result=result,
                tolerance=reference["tolerance_percent"],
            )
