"""Presents Laier's worked examples of the continuum method as a validation case. They need no building model."""

from collections.abc import Iterator

from ifc2tall.validation.laier_examples import TOLERANCE, laier_figures
from ifc2tall.validation.series import ReferenceSeries, ValidationCase

_SOURCE = 'Laier, "Análise de Estruturas de Edifícios pela Técnica do Meio Contínuo", EESC-USP.'


def laier_cases() -> Iterator[ValidationCase]:
    """Yield one case, with a series of one value for each figure of the examples."""
    all_series = []
    for figure in laier_figures():
        series = ReferenceSeries(
            name=f"{figure.example.removeprefix('Laier, ')}, {figure.name}",
            unit=figure.unit,
            source="recomputed",
            reference=[figure.reference],
            result=[figure.result],
            tolerance=100 * TOLERANCE,
        )
        all_series.append(series)
    yield ValidationCase("continuum", "four worked examples of the continuum method", _SOURCE, all_series)
