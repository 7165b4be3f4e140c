"""Refusal of input that makes no sense, before any of it is used."""

from collections.abc import Sequence

import numpy as np

from tallsolver.arrays import Bools, Floats, Ints, cross, norm
from tallsolver.elements.bar import bar_spans
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Masses, Structure


def require(holds: Bools, kind: str, fault: str) -> None:
    """Name the first row in which something does not hold."""
    if not holds.all():
        raise ValueError(f"{kind} {np.argwhere(~holds)[0, 0]} {fault}")


def _within(indices: Ints, count: int) -> Bools:
    return (indices >= 0) & (indices < count)


def _sizes(*values: Floats) -> Bools:
    stacked = np.column_stack(values)
    return np.isfinite(stacked) & (stacked >= 0)


def check_structure(structure: Structure) -> None:
    joints, supports = structure.joints, structure.supports
    if not len(joints):
        raise ValueError("the structure has no joints")
    require(np.isfinite(joints), "joint", "has no finite place")
    require(np.isfinite(structure.floors), "floor", "has no finite centre")
    require(_within(structure.joint_floors + 1, len(structure.floors) + 1), "joint", "is on an unknown floor")
    require(_within(supports.joints, len(joints)), "support", "is at an unknown joint")
    require(np.bincount(supports.joints, minlength=1) < 2, "joint", "has two supports")
    require(supports.springs >= 0, "support", "has a negative spring")
    _check_bars(structure)
    _check_panels(structure)
    _check_cores(structure)


def _check_bars(structure: Structure) -> None:
    bars = structure.bars
    require(_within(bars.joints, len(structure.joints)), "bar", "ends at an unknown joint")
    sizes = bars.modulus, bars.shear_modulus, bars.area, bars.inertia_y, bars.inertia_z, bars.torsion_constant
    require(_sizes(*sizes, bars.rigid_ends, bars.axial_length), "bar", "has a negative or infinite property")
    require(bars.modulus > 0, "bar", "has no modulus")
    shears = np.isinf(bars.shear_areas) | (bars.shear_modulus[:, None] > 0)
    require(shears & (bars.shear_areas > 0), "bar", "has no shear stiffness: for no shear deformation, give inf")
    require(bars.springs >= 0, "bar", "has a negative spring")
    require(np.isfinite(bars.offsets), "bar", "has an infinite offset")
    span = bar_spans(structure)
    require(norm(span) * (1 - 1e-9) > bars.rigid_ends.sum(axis=1), "bar", "has no flexible length")
    require(norm(cross(span, bars.z_axis)) > 1e-6 * norm(span) * norm(bars.z_axis), "bar", "lies along its z_axis")


def _check_panels(structure: Structure) -> None:
    panels = structure.panels
    require(_within(panels.corners, len(structure.joints)), "panel", "has a corner at an unknown joint")
    sizes = panels.thickness, panels.modulus, panels.shear_modulus, panels.bending_factor
    require(_sizes(*sizes), "panel", "has a negative or infinite property")
    require(np.column_stack([*sizes, panels.shear_factor]) > 0, "panel", "has a property that is not positive")
    require((panels.clear_share > 0) & (panels.clear_share <= 1), "panel", "has a clear_share outside (0, 1]")
    corners = structure.joints[panels.corners]
    require(corners[:, 2:, 2] > corners[:, :2, 2], "panel", "has a top corner that is not above the bottom one")
    bottom, top = corners[:, 1, :2] - corners[:, 0, :2], corners[:, 3, :2] - corners[:, 2, :2]
    require((bottom * top).sum(axis=1) > 0, "panel", "has no width, or its edges run in opposite directions")
    limits = np.array([len(panels), 2, len(structure.joints)])
    require((panels.on_edges >= 0) & (panels.on_edges < limits), "on_edges row", "names no panel, edge or joint")


def _check_cores(structure: Structure) -> None:
    for index, core in enumerate(structure.cores):
        joints = np.array([*core.bottom, *core.top, *core.on_bottom, *core.on_top])
        if not len(core.bottom) == len(core.top) == len(core.section.sectorial):
            raise ValueError(f"core {index} needs one bottom and one top joint for each corner of its section")
        if not core.walls or not all(
            0 <= min(i, j) <= max(i, j) < len(core.bottom) and t > 0 for i, j, t in core.walls
        ):
            raise ValueError(f"core {index} has a wall with an unknown corner or no thickness")
        if not _within(joints, len(structure.joints)).all():
            raise ValueError(f"core {index} has an unknown joint")
        if not (structure.joints[list(core.top), 2] > structure.joints[list(core.bottom), 2]).all():
            raise ValueError(f"core {index} has a top joint that is not above the bottom one")
        if not all(0 < value < np.inf for value in (core.modulus, core.shear_modulus, core.bending_factor)):
            raise ValueError(f"core {index} has a property that is not positive")
        bottom, top = structure.joints[np.array([core.bottom, core.top]), :2]
        size = np.ptp(bottom, axis=0).max()
        if norm(top - bottom).max() > size / 4:
            raise ValueError(f"core {index} is not upright, or its top joints are in another order")
        if np.abs(bottom - core.section.centroid).max() > 1.25 * size:
            raise ValueError(f"core {index} has a section that was not measured where its joints are")


def _check_rows(name: str, values: Floats, count: int) -> None:
    if len(values) not in (0, count):
        raise ValueError(f"{name} has {len(values)} rows, but needs {count} or none")
    require(np.isfinite(values), f"{name}, row", "is not finite")


def check_cases(structure: Structure, cases: Sequence[LoadCase], factors: Floats) -> None:
    if factors.ndim != 2 or factors.shape[1] != len(cases) or not np.isfinite(factors).all():
        raise ValueError(f"factors must be finite, with a row for each combination and {len(cases)} columns")
    counts = {
        "on_floors": len(structure.floors),
        "on_joints": len(structure.joints),
        "settlements": len(structure.supports),
        "bar_strains": len(structure.bars),
        "panel_strains": len(structure.panels),
        "core_strains": len(structure.cores),
    }
    for index, case in enumerate(cases):
        for name, count in counts.items():
            _check_rows(f"case {index}: {name}", getattr(case, name), count)
        lines, points = case.line_loads, case.point_loads
        for kind, bars, shares, forces in (
            (f"case {index}: line load", lines.bars, lines.stretches, lines.forces),
            (f"case {index}: point load", points.bars, points.at, points.forces),
        ):
            require(_within(bars, len(structure.bars)), kind, "is on an unknown bar")
            require(np.abs(shares - 0.5) <= 0.5 + 1e-9, kind, "lies outside its bar")
            require(np.isfinite(forces), kind, "is not finite")
        require(np.diff(lines.stretches) >= -1e-9, f"case {index}: line load", "ends before it starts")


def check_masses(structure: Structure, masses: Masses) -> None:
    _check_rows("Masses.floors", masses.floors, len(structure.floors))
    _check_rows("Masses.joints", masses.joints, len(structure.joints))
    require(masses.floors >= 0, "floor", "has a negative mass")
    require(masses.joints >= 0, "joint", "has a negative mass")
