"""Compares the product's results with published and independently computed values, for `ifc2tall validate`."""

from collections.abc import Callable, Iterable, Iterator

from ifc2tall.validation.laier import laier_cases
from ifc2tall.validation.samples import sample_cases
from ifc2tall.validation.series import ValidationCase

__all__ = ["ValidationCase", "all_cases"]

_SUITES: tuple[Callable[[], Iterable[ValidationCase]], ...] = (sample_cases, laier_cases)


def all_cases() -> Iterator[ValidationCase]:
    """Yield every validation case. Each is solved only when it is asked for."""
    for suite in _SUITES:
        yield from suite()
