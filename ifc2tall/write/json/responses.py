"""The results file's `modes` and `combinations`: displacements, reactions and storey forces."""

from ifc2tall.common.geometry import Floats
from ifc2tall.model.results.analysis import WORLD_FORCES, Analysis, BuckledShape, Combination, Mode, Response
from ifc2tall.write.json.bracing import bracing_tables, storey_tables
from ifc2tall.write.json.entries import FLOOR_DOFS, JOINT_DOFS, Entry, by_name, by_point, by_row
from ifc2tall.write.rounding import round_number, round_or_none, to_world

_BASE_FORCES = WORLD_FORCES[:3]


class ResponseEntries:
    """Makes the entries of an analysis's modes and combinations. With `full`, they have every joint's displacements."""

    def __init__(self, analysis: Analysis, full: bool) -> None:
        self._analysis = analysis
        self._full = full
        self._joint_points = to_world(analysis.building, analysis.arrays.points)
        self._support_points = self._joint_points[analysis.arrays.supports]

    def mode(self, mode: Mode) -> Entry:
        """Return a mode of vibration."""
        return {
            "period": round_number(mode.period),
            "participation": by_name(FLOOR_DOFS, mode.participation),
            "shape": by_row(FLOOR_DOFS, mode.shape),
            **self._joint_table(mode.joints),
        }

    def combination(self, combination: Combination) -> Entry:
        """Return a combination's factors, its stability, and its results in each order."""
        stiffness = combination.stiffness
        stiffness_factors = [stiffness.beams, stiffness.columns, stiffness.walls, stiffness.slabs]
        second_order = combination.second_order
        entry: Entry = {
            "factors": by_name(list(combination.factors), list(combination.factors.values())),
            "limit_state": combination.limit_state,
            "stiffness": by_name(("beams", "columns", "walls", "slabs"), stiffness_factors),
            "critical_load_factor": round_or_none(combination.critical_load_factor),
            "buckling_shape": self._buckling_shape(combination.buckling) if combination.buckling else None,
            "gamma_z": round_or_none(combination.gamma_z),
            "first_order": self._static(combination.first_order, is_highest_order=second_order is None),
            "second_order": self._static(second_order, is_highest_order=True) if second_order else None,
        }
        if combination.spectral is not None and combination.spectral_base is not None:
            entry["spectral"] = self._spectral(combination.spectral, combination.spectral_base)
        return entry

    def _buckling_shape(self, shape: BuckledShape) -> Entry:
        """Return the displacements of a buckled shape."""
        return {"storeys": by_row(FLOOR_DOFS, shape.floors), **self._joint_table(shape.joints)}

    def _static(self, response: Response, *, is_highest_order: bool) -> Entry:
        """Return the results of one order. Unless the file is full, only the highest has the bracings and cores."""
        entry = {
            "base": by_name(_BASE_FORCES, response.reactions[:, :3].sum(axis=0)),
            "residual": round_number(response.residual),
            "storeys": by_row(FLOOR_DOFS, response.floors),
            **storey_tables(response),
            "reactions": by_point(self._support_points, WORLD_FORCES, response.reactions),
            **self._joint_table(response.joints),
        }
        if is_highest_order or self._full:
            entry.update(bracing_tables(self._analysis, response))
        return entry

    def _spectral(self, response: Response, base_forces: Floats) -> Entry:
        """Return the unsigned results of a response spectrum.

        Sums of unsigned results mean nothing. So the base forces are the spectrum's own, and there are no storey
        forces and no residual.
        """
        entry = self._static(response, is_highest_order=True)
        entry["base"] = by_name(_BASE_FORCES, base_forces)
        del entry["storey_forces"], entry["residual"]
        return entry

    def _joint_table(self, displacements: Floats) -> Entry:
        """Return the key `joints` with each joint's displacements, or nothing unless the file is full."""
        if not self._full:
            return {}
        return {"joints": by_point(self._joint_points, JOINT_DOFS, displacements)}
