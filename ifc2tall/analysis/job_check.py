"""Looks up the standards that a job names, and checks that it gives them what they need. No model is needed."""

import json
from collections.abc import Iterator
from typing import TypeVar

from ifc2tall.codes import catalogue
from ifc2tall.codes.standards import CodeFamily, EarthquakeCode, WindCode
from ifc2tall.common.errors import InputError
from ifc2tall.job import Job
from ifc2tall.job.site import EarthquakeSpec, SiteSpec, WindSpec

SiteCode = TypeVar("SiteCode", WindCode, EarthquakeCode)

_COMMON_EARTHQUAKE_KEYS = ("method", "spectrum", "importance", "damping")
_PLAIN_STIFFNESS_KEYS = ("beams", "columns", "walls")


def code_family(job: Job) -> CodeFamily | None:
    """Return the family of standards that the job's `code` names, or None if it names none that is known."""
    return catalogue.find_standard(CodeFamily, job.code) if job.code else None


def generates_combinations(job: Job) -> bool:
    """Return whether the combinations are to be a code's: the job names a code and lists none of its own."""
    return job.code is not None and not job.combinations


def site_code(kind: type[SiteCode], spec: SiteSpec, job: Job) -> SiteCode:
    """Return the wind or earthquake standard of a site's table. The job must have passed `check_job`."""
    code = catalogue.find_standard(kind, _code_name(spec, job) or "")
    assert code is not None
    return code


def check_job(job: Job, name: str = "The job") -> None:
    """Check a job's keys against the standards that it names.

    Args:
        name: What the message calls the job.

    Raises:
        InputError: It lists every key that is missing, or that the chosen standard has no use for.
    """
    faults = [*_family_faults(job), *_stiffness_faults(job)]
    if not faults:
        for table, spec in _site_tables(job).items():
            if spec:
                faults += _site_faults(table, spec, job)
    if len(faults) == 1:
        raise InputError(f"{name}: {faults[0]}")
    if faults:
        raise InputError("\n  ".join([f"{name} has {len(faults)} faults:", *faults]))


def _site_tables(job: Job) -> dict[str, SiteSpec | None]:
    """Return every table of the job that may describe a wind or an earthquake, by its dotted key."""
    tables: dict[str, SiteSpec | None] = {"wind": job.wind, "earthquake": job.earthquake}
    for name, case in job.cases.items():
        tables[f"cases.{name}.wind"] = case.wind
        tables[f"cases.{name}.earthquake"] = case.earthquake
    return tables


def _family_faults(job: Job) -> Iterator[str]:
    """Yield a message if `code` or `use` is needed and missing, or if the code is not known."""
    keys = [key for key in ("code", "use", "loads", "wind", "earthquake") if getattr(job, key)]
    if not keys:
        return
    families = _list_choices(tuple(catalogue.standards(CodeFamily)))
    if job.code is None:
        yield f"code is missing, and {keys[0]} needs it. At the top of the file, write code = {families}."
    elif code_family(job) is None:
        yield f"code = {_format_value(job.code)} is not known. Write {families}."
    elif job.use is None:
        yield 'use is missing. At the top of the file, write the use of the floors, such as use = "office".'


def _stiffness_faults(job: Job) -> Iterator[str]:
    """Yield a message for each key of [stiffness] or [checks] that would not act on this job's combinations."""
    keys_set = job.stiffness.model_fields_set
    if generates_combinations(job):
        for key in _PLAIN_STIFFNESS_KEYS:
            if key in keys_set:
                yield (
                    f"stiffness.{key} does not act on a code's combinations. Take it out to use the code's factors, "
                    "or put it under [stiffness.ultimate], [stiffness.service] or [stiffness.earthquake]."
                )
        if job.checks.ultimate or job.checks.service:
            yield "checks.ultimate and checks.service name the job's own [combinations], and it has none."
    else:
        for key in sorted(keys_set - set(_PLAIN_STIFFNESS_KEYS)):
            yield f"[stiffness.{key}] acts only on a code's combinations. Give the factors directly under [stiffness]."


def _site_faults(table: str, spec: SiteSpec, job: Job) -> Iterator[str]:
    """Yield a message for each key of a wind or earthquake table that its standard lacks, refuses or does not know."""
    name = _code_name(spec, job)
    is_wind = isinstance(spec, WindSpec)
    code = (
        catalogue.find_standard(WindCode, name or "")
        if is_wind
        else catalogue.find_standard(EarthquakeCode, name or "")
    )
    if code is None:
        known = catalogue.standards(WindCode) if is_wind else catalogue.standards(EarthquakeCode)
        fault = f"= {_format_value(name)} is not known" if name else "is missing"
        yield f"{table}.code {fault}. Write {_list_choices(tuple(known))}."
        return
    needs = dict(code.required_keys)
    if isinstance(spec, EarthquakeSpec) and isinstance(code, EarthquakeCode) and spec.spectrum:
        needs = {key: form for key, form in needs.items() if key not in code.replaced_by_table}
    for key, form in needs.items():
        value = getattr(spec, key)
        if value is None:
            example = _list_choices(form) if isinstance(form, tuple) else f"{_format_value(form)}, with your own value"
            yield f"{table}.{key} is missing, and {code.name} needs it. Write {key} = {example}."
        elif isinstance(form, tuple) and value not in form:
            yield f"{table}.{key} = {_format_value(value)} is not in {code.name}. Write {_list_choices(form)}."
    common_keys = () if is_wind else _COMMON_EARTHQUAKE_KEYS
    keys = [*needs, *code.optional_keys, *common_keys, *SiteSpec.model_fields]
    for key in sorted(spec.model_fields_set - set(keys)):
        yield f"{table}.{key} is not a key of {code.name} here. Its keys are {', '.join(dict.fromkeys(keys))}."


def _code_name(spec: SiteSpec, job: Job) -> str | None:
    """Return the name of a site's standard: its own `code`, or else that of the job's family."""
    if spec.code is None and (family := code_family(job)):
        return family.wind if isinstance(spec, WindSpec) else family.earthquake
    return spec.code


def _list_choices(choices: tuple[str, ...]) -> str:
    """Return the choices in words, as in '"a", "b" or "c"'."""
    *others, last = map(_format_value, choices)
    return f"{', '.join(others)} or {last}" if others else last


def _format_value(value: object) -> str:
    """Return a value as it would be written in a job file, cut to fit a message."""
    return json.dumps(value, ensure_ascii=False)[:80]
