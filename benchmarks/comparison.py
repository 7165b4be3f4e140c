"""OpenSees on the very structure and combinations that ifc2tall solves."""

import json
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np

import ifc2tall
from benchmarks import opensees
from tallsolver import LoadCase, Structure
from tallsolver.factorized import FactorizedStructure

AGREEMENT = 0.01  # of the largest sway or twist


def time_opensees(model: Path, job: Path, results: Path, set_up: str) -> tuple[float, float]:
    """Its seconds, and by how much its floors' displacements differ from those in the results file."""
    structure, cases, factors, ours = _solved(model, job, results)
    seconds, theirs = opensees.analyse(structure, cases, factors, set_up)
    reach = np.array([1, 1, np.ptp(structure.joints[:, :2], axis=0).max()])  # turns a twist into a sway
    difference = float(np.abs((theirs - ours) * reach).max() / np.abs(ours * reach).max())
    if not difference <= AGREEMENT:
        raise SystemExit(f"The sways differ by {difference:.1%}, so the times would not be comparable.")
    return seconds, difference


@cache
def _solved(model: Path, job: Path, results: Path) -> tuple[Structure, list[LoadCase], np.ndarray, np.ndarray]:
    """What the solver is given, and the floors' displacements that the command has written."""
    with mock.patch.object(
        FactorizedStructure, "combinations", autospec=True, side_effect=FactorizedStructure.combinations
    ) as solving:
        ifc2tall.analyse(model, job)
    largest_call = max(solving.call_args_list, key=lambda call: np.size(call.args[2]))
    factorized, cases, factors, _ = largest_call.args
    structure = factorized.assembly.structure
    if lacking := opensees.unsupported(structure, cases):
        raise SystemExit(f"The comparison is for frames on centre lines, and this model has {lacking}.")
    combinations = json.loads(results.read_text(encoding="utf-8"))["combinations"].values()
    if len(combinations) != len(factors) or not all(each.get("second_order") for each in combinations):
        raise SystemExit("The job must list its combinations, and have P-Δ on.")
    storeys = [each["second_order"]["storeys"] for each in combinations]
    ours = np.array([[(floor["ux"], floor["uy"], floor["rz"]) for floor in floors] for floors in storeys])
    return structure, list(cases), np.asarray(factors), ours
