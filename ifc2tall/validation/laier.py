"""Laier's worked examples of the continuum method, which need no building."""

from collections.abc import Iterator

from ifc2tall.validation.laier_examples import TOLERANCE, laier_figures
from ifc2tall.validation.series import Series, ValidationCase

_SOURCE = 'Laier, "Análise de Estruturas de Edifícios pela Técnica do Meio Contínuo", EESC-USP.'


def laier_cases() -> Iterator[ValidationCase]:
    series = [
        Series(f"{example.removeprefix('Laier, ')}, {name}", unit, "recomputed", [wanted], [found], 100 * TOLERANCE)
        for example, name, unit, found, wanted in laier_figures()
    ]
    yield ValidationCase("continuum", "four worked examples of the continuum method", _SOURCE, series)
