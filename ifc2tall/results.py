"""The class `Results`, which `ifc2tall.analyse` returns: the main figures with units, and the writing of files."""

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
from ifc2tall.common.notes import Notes, doubts_first
from ifc2tall.formats.outputs import chosen_formats, free_stems, output_contents, write_outputs
from ifc2tall.model.results import key_figures
from ifc2tall.model.results.analysis import Combination
from ifc2tall.model.run import Run
from ifc2tall.model.source.ifc_file import IfcSource
from ifc2tall.read import open_ifc
from ifc2tall.timing import COLLECTOR_PAUSED
from ifc2tall.write import add_results, results_dict

_PINT_LOCK = threading.Lock()  # pint fills its registry on first use, and fails in a second thread meanwhile


class Results:
    """The results of one analysis.

    Quantities are of pint's application registry, like any `pint.Quantity`. The object can be pickled, to pass it
    between processes that have the same version of ifc2tall. To keep results, write the JSON file.
    """

    def __init__(self, run: Run, path: Path | None) -> None:
        self._run = run
        self._analysis = run.analysis
        self._path = path.absolute() if path else None
        # The caller may go on changing an open file, and these results belong to it as it is now.
        self._text_as_analysed: str | None = None
        if run.source.text is None:
            self._text_as_analysed = run.source.file.to_string()

    def __repr__(self) -> str:
        analysis = self._analysis
        return (
            f"<Results of {analysis.building.name}: {len(analysis.storeys)} floors, "
            f"{len(analysis.combinations)} combinations, {len(analysis.warnings)} warnings>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # An open IFC file cannot be pickled, so its text travels in its place.
        source = self._run.source
        text_only = IfcSource(source.name, self._text_as_analysed or source.text, None, {})
        return _unpickle_results, (replace(self._run, source=text_only), self._path)

    @property
    def combinations(self) -> tuple[str, ...]:
        """The names of the load combinations."""
        return tuple(combination.name for combination in self._analysis.combinations)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The messages of the warnings, with those first that cast doubt on the whole result."""
        return tuple(notice.message for notice in doubts_first(self._analysis.warnings))

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Each default that was used and each repair that was made, in words."""
        return self._analysis.assumptions

    @property
    def weight(self) -> "pint.Quantity[float]":
        """The sum of the storeys' weights, from the load cases that make up the mass."""
        return _quantity(float(self._analysis.weight), "N")

    @property
    def periods(self) -> "pint.Quantity[Any]":
        """The natural periods as an array, longest first."""
        seconds = np.array([mode.period for mode in self._analysis.modes])
        return _quantity(seconds, "s")

    def sway(self, combination: str | None = None, *, second_order: bool | None = None) -> "pint.Quantity[float]":
        """Return the largest horizontal displacement of any joint.

        Args:
            combination: The name of one combination; by default the worst of all.
            second_order: Whether P-Δ is included; by default it is, if the job has P-Δ on.

        Raises:
            InputError: There is no such combination, or second order is asked for and the job has P-Δ off.
        """
        selected = self._select(combination)
        if second_order and selected[0].second_order is None:
            raise InputError("There are no second-order results. Set [analysis] p_delta = true in the job.")
        if second_order is False:
            selected = [replace(each, second_order=None) for each in selected]
        metres = max(key_figures.largest_sway(each) for each in selected)
        return _quantity(metres, "m")

    def critical_load_factor(self, combination: str | None = None) -> float | None:
        """Return the factor on the loads at which the building buckles, or None without vertical load.

        Args:
            combination: The name of one combination; by default the one with the lowest factor.

        Raises:
            InputError: There is no such combination.
        """
        factors = [each.critical_load_factor for each in self._select(combination)]
        return min((float(factor) for factor in factors if factor is not None), default=None)

    def to_dict(self, *, full: bool = False) -> dict[str, Any]:
        """Return what the JSON results file holds, as plain numbers in SI.

        Args:
            full: Give member forces for every combination, and not only their envelopes.
        """
        return results_dict(self._analysis, full)

    def write(
        self, directory: str | os.PathLike[str] = ".", *, only: str | Iterable[str] | None = None, full: bool = False
    ) -> list[Path]:
        """Write the results files, all or none, and return their paths.

        Args:
            directory: The folder for the files, which are named after the model.
            only: Which to write, from json, ifc, html and csv; by default the first three.
            full: Write member forces for every combination, and not only their envelopes.

        Raises:
            InputError: A format is unknown, or a file cannot be written.
        """
        folder = Path(directory)
        inputs = [self._path] if self._path else []
        wanted_stem = self._path.stem if self._path else "model"
        (stem,) = free_stems([wanted_stem], folder, inputs)
        formats = chosen_formats(only)
        run = self._run_as_analysed() if "ifc" in formats else self._run
        with COLLECTOR_PAUSED:
            return write_outputs(output_contents(run, formats, full), formats, folder, stem)

    def add_to(self, ifc_file: ifcopenshell.file, *, full: bool = False) -> None:
        """Add the analysis model and its results to an open IFC file, in place of any earlier ones.

        Args:
            ifc_file: The model that was analysed, or a copy of it. It is changed.
            full: Add member forces for every combination.

        Raises:
            InputError: It is no open IFC file, or it is another model.
        """
        if not isinstance(ifc_file, ifcopenshell.file):
            raise InputError(f"add_to takes an open ifcopenshell.file, not {type(ifc_file).__name__}.")
        name = self._run.source.name
        analysed_guids = {element.guid for element in self._analysis.building.elements}
        entities = [*ifc_file.by_type("IfcElement"), *ifc_file.by_type("IfcStructuralMember")]
        file_guids = {entity.GlobalId for entity in entities}
        if analysed_guids and file_guids and analysed_guids.isdisjoint(file_guids):
            raise InputError(
                f"add_to was given another model: it has none of the elements of {name}. Give it the "
                "file that was analysed, or a copy."
            )
        add_results(self._analysis, open_ifc(ifc_file, name, Notes()), full)

    def _run_as_analysed(self) -> Run:
        """Return the run with its IFC file as it was analysed, even if the caller has changed the file since."""
        text = self._text_as_analysed
        if text is None or text == self._run.source.file.to_string():
            return self._run
        return _with_reopened_source(self._run, text)

    def _select(self, name: str | None) -> list[Combination]:
        """Return the combination of this name, or all of them for None."""
        selected = [combination for combination in self._analysis.combinations if name in (None, combination.name)]
        if not selected:
            raise InputError(f'There is no combination "{name}". Choose from {", ".join(self.combinations)}.')
        return selected


def _with_reopened_source(run: Run, step_text: str) -> Run:
    """Return the run with an IFC file that is parsed anew from this text."""
    source = open_ifc(step_text.encode(), run.source.name, Notes())
    return replace(run, source=source)


def _unpickle_results(run: Run, path: Path | None) -> Results:
    """Rebuild pickled results, whose IFC file is only its text."""
    return Results(_with_reopened_source(run, run.source.text or ""), path)


def _quantity(value: Any, unit: str) -> "pint.Quantity[Any]":
    """Return a quantity of pint's application registry."""
    with _PINT_LOCK:
        return pint.Quantity(value, unit)
