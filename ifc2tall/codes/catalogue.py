"""Finds standards by name. A module or package in `codes` adds its own by listing them in its STANDARDS."""

import importlib
import pkgutil
from functools import cache
from typing import TypeVar

from ifc2tall import codes
from ifc2tall.codes.standards import CodeFamily, EarthquakeCode, WindCode

Standard = TypeVar("Standard", CodeFamily, WindCode, EarthquakeCode)


def standards(kind: type[Standard]) -> dict[str, Standard]:
    """Return all standards of one kind, by name."""
    return {standard.name: standard for standard in _discover() if isinstance(standard, kind)}


def find_standard(kind: type[Standard], name: str) -> Standard | None:
    """Return the standard of this kind and name, or None. Letter case and spaces do not matter."""
    for known_name, standard in standards(kind).items():
        if _normalize(known_name) == _normalize(name):
            return standard
    return None


def _normalize(name: str) -> str:
    """Return a name in capitals, without spaces."""
    return "".join(name.upper().split())


@cache
def _discover() -> tuple[object, ...]:
    """Import every module of `codes`, in alphabetical order, and return the standards that they list."""
    modules = pkgutil.iter_modules(codes.__path__, f"{codes.__name__}.")
    discovered: list[object] = []
    for name in sorted(module.name for module in modules):
        discovered += getattr(importlib.import_module(name), "STANDARDS", ())
    return tuple(discovered)
