"""Which standards a job names, and whether it gives them what they need. None of this needs the model."""

import json
from collections.abc import Iterator
from typing import TypeVar

from ifc2tall.codes import catalogue
from ifc2tall.codes.standards import EarthquakeCode, Family, WindCode
from ifc2tall.common.errors import InputError
from ifc2tall.job import Job
from ifc2tall.job.site import EarthquakeSpec, SiteSpec, WindSpec

SiteCode = TypeVar("SiteCode", WindCode, EarthquakeCode)

_ANY_EARTHQUAKE = ("method", "spectrum", "importance", "damping")
_PLAIN_FACTORS = ("beams", "columns", "walls")


def family_of(job: Job) -> Family | None:
    return catalogue.named(Family, job.code) if job.code else None


def generates_combinations(job: Job) -> bool:
    return job.code is not None and not job.combinations


def site_code(kind: type[SiteCode], spec: SiteSpec, job: Job) -> SiteCode:
    """For a job that has passed `check_job`."""
    code = catalogue.named(kind, _code_name(spec, job) or "")
    assert code is not None
    return code


def check_job(job: Job, name: str = "The job") -> None:
    """Raises InputError with every key that is missing, or that the chosen standard has no use for."""
    faults = [*_family_faults(job), *_stiffness_faults(job)]
    if not faults:
        sites: dict[str, SiteSpec | None] = {"wind": job.wind, "earthquake": job.earthquake}
        for case, spec in job.cases.items():
            sites |= {f"cases.{case}.wind": spec.wind, f"cases.{case}.earthquake": spec.earthquake}
        faults = [fault for place, spec in sites.items() if spec for fault in _site_faults(place, spec, job)]
    if len(faults) == 1:
        raise InputError(f"{name}: {faults[0]}")
    if faults:
        raise InputError("\n  ".join([f"{name} has {len(faults)} faults:", *faults]))


def _family_faults(job: Job) -> Iterator[str]:
    if not (keys := [key for key in ("code", "use", "loads", "wind", "earthquake") if getattr(job, key)]):
        return
    families = _either(tuple(catalogue.standards(Family)))
    if job.code is None:
        yield f"code is missing, and {keys[0]} needs it. At the top of the file, write code = {families}."
    elif family_of(job) is None:
        yield f"code = {_shown(job.code)} is not known. Write {families}."
    elif job.use is None:
        yield 'use is missing. At the top of the file, write the use of the floors, such as use = "office".'


def _stiffness_faults(job: Job) -> Iterator[str]:
    given = job.stiffness.model_fields_set
    if generates_combinations(job):
        for key in (key for key in _PLAIN_FACTORS if key in given):
            yield (
                f"stiffness.{key} does not act on a code's combinations. Take it out to use the code's factors, "
                "or put it under [stiffness.ultimate], [stiffness.service] or [stiffness.earthquake]."
            )
        if job.checks.ultimate or job.checks.service:
            yield "checks.ultimate and checks.service name the job's own [combinations], and it has none."
    else:
        for key in sorted(given - set(_PLAIN_FACTORS)):
            yield f"[stiffness.{key}] acts only on a code's combinations. Give the factors directly under [stiffness]."


def _site_faults(place: str, spec: SiteSpec, job: Job) -> Iterator[str]:
    name, is_wind = _code_name(spec, job), isinstance(spec, WindSpec)
    code = catalogue.named(WindCode, name or "") if is_wind else catalogue.named(EarthquakeCode, name or "")
    if code is None:
        known = catalogue.standards(WindCode) if is_wind else catalogue.standards(EarthquakeCode)
        fault = f"= {_shown(name)} is not known" if name else "is missing"
        yield f"{place}.code {fault}. Write {_either(tuple(known))}."
        return
    needs = dict(code.needs)
    if isinstance(spec, EarthquakeSpec) and isinstance(code, EarthquakeCode) and spec.spectrum:
        needs = {key: form for key, form in needs.items() if key not in code.replaced_by_table}
    for key, form in needs.items():
        value = getattr(spec, key)
        if value is None:
            example = _either(form) if isinstance(form, tuple) else f"{_shown(form)}, with your own value"
            yield f"{place}.{key} is missing, and {code.name} needs it. Write {key} = {example}."
        elif isinstance(form, tuple) and value not in form:
            yield f"{place}.{key} = {_shown(value)} is not in {code.name}. Write {_either(form)}."
    keys = [*needs, *code.takes, *(() if is_wind else _ANY_EARTHQUAKE), *SiteSpec.model_fields]
    for key in sorted(spec.model_fields_set - set(keys)):
        yield f"{place}.{key} is not a key of {code.name} here. Its keys are {', '.join(dict.fromkeys(keys))}."


def _code_name(spec: SiteSpec, job: Job) -> str | None:
    if spec.code is None and (family := family_of(job)):
        return family.wind if isinstance(spec, WindSpec) else family.earthquake
    return spec.code


def _either(choices: tuple[str, ...]) -> str:
    return " or ".join(filter(None, (", ".join(map(_shown, choices[:-1])), _shown(choices[-1]))))


def _shown(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)[:80]
