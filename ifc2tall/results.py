"""What `ifc2tall.analyse` returns."""

import os
import threading
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import ifcopenshell
import numpy as np
import pint

from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.formats.outputs import chosen_formats, contents, free_stems, write_outputs
from ifc2tall.model.results import key_figures
from ifc2tall.model.results.analysis import Combination
from ifc2tall.model.run import Run
from ifc2tall.read import open_ifc
from ifc2tall.timing import collector_paused
from ifc2tall.write import add_results, results_dict

_REGISTRY = threading.Lock()  # pint fills its registry on first use, and fails in a second thread meanwhile


class Results:
    """The results of one analysis. Quantities are of pint's application registry, like any `pint.Quantity`."""

    def __init__(self, run: Run, path: Path | None) -> None:
        self._run, self._analysis = run, run.analysis
        self._path = path.absolute() if path else None
        # The caller may go on changing an open file, and these results belong to it as it is now.
        self._as_analysed: str | None = run.source.file.to_string() if run.source.text is None else None

    def __repr__(self) -> str:
        analysis = self._analysis
        return (
            f"<Results of {analysis.building.name}: {len(analysis.storeys)} floors, "
            f"{len(analysis.combinations)} combinations, {len(analysis.warnings)} warnings>"
        )

    @property
    def combinations(self) -> tuple[str, ...]:
        """Their names."""
        return tuple(combination.name for combination in self._analysis.combinations)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Their messages, with those first that cast doubt on the whole result."""
        return tuple(notice.message for notice in sorted(self._analysis.warnings, key=lambda notice: not notice.doubt))

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Each default that was used and each repair that was made."""
        return self._analysis.assumptions

    @property
    def weight(self) -> "pint.Quantity[float]":
        """The sum of the storeys' weights, from the load cases that make up the mass."""
        return _quantity(float(sum(storey.weight for storey in self._analysis.storeys)), "N")

    @property
    def periods(self) -> "pint.Quantity[Any]":
        """An array, longest first."""
        return _quantity(np.array([mode.period for mode in self._analysis.modes]), "s")

    def sway(self, combination: str | None = None, *, second_order: bool | None = None) -> "pint.Quantity[float]":
        """The largest horizontal movement of any joint, in one combination or in the worst.

        By default it is of second order if the job has P-Δ on.
        """
        chosen = self._chosen(combination)
        if second_order and chosen[0].second_order is None:
            raise InputError("There are no second-order results. Set [analysis] p_delta = true in the job.")
        if second_order is False:
            chosen = [replace(combination, second_order=None) for combination in chosen]
        return _quantity(max(map(key_figures.largest_sway, chosen)), "m")

    def critical_load_factor(self, combination: str | None = None) -> float | None:
        """That of one combination, or the lowest. None without vertical load."""
        factors = (c.critical_load_factor for c in self._chosen(combination))
        return min((float(factor) for factor in factors if factor is not None), default=None)

    def to_dict(self, *, full: bool = False) -> dict[str, Any]:
        """What the results file holds: plain numbers in SI. With `full`, member forces for every combination."""
        return results_dict(self._analysis, full)

    def write(
        self, directory: str | os.PathLike[str] = ".", *, only: str | Iterable[str] | None = None, full: bool = False
    ) -> list[Path]:
        """Write the results files, all or none, and return their paths. `only` picks from json, ifc, html and csv."""
        folder, inputs = Path(directory), [self._path] if self._path else []
        (stem,) = free_stems([self._path.stem if self._path else "model"], folder, inputs)
        run, formats = self._run, chosen_formats(only)
        if "ifc" in formats and self._as_analysed and self._as_analysed != run.source.file.to_string():
            run = replace(run, source=open_ifc(self._as_analysed.encode(), run.source.name, Notes()))
        with collector_paused():
            return write_outputs(contents(run, formats, full), formats, folder, stem)

    def add_to(self, ifc_file: ifcopenshell.file, *, full: bool = False) -> None:
        """Add the analysis model and its results to an open copy of the model, in place of any earlier ones."""
        if not isinstance(ifc_file, ifcopenshell.file):
            raise InputError(f"add_to takes an open ifcopenshell.file, not {type(ifc_file).__name__}.")
        ours = {element.guid for element in self._analysis.building.elements}
        theirs = {one.GlobalId for kind in ("IfcElement", "IfcStructuralMember") for one in ifc_file.by_type(kind)}
        if ours and theirs and ours.isdisjoint(theirs):
            raise InputError(
                f"add_to was given another model: it has none of the elements of {self._run.source.name}. Give it the "
                "file that was analysed, or a copy."
            )
        add_results(self._analysis, open_ifc(ifc_file, self._run.source.name, Notes()), full)

    def _chosen(self, name: str | None) -> list[Combination]:
        chosen = [combination for combination in self._analysis.combinations if name in (None, combination.name)]
        if not chosen:
            raise InputError(f'There is no combination "{name}". Choose from {", ".join(self.combinations)}.')
        return chosen


def _quantity(value: Any, unit: str) -> "pint.Quantity[Any]":
    with _REGISTRY:
        return pint.Quantity(value, unit)
