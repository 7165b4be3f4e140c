"""Raises ValueError for input that makes no sense, before any of it is used. Messages name the part and its row."""

from collections.abc import Sequence

import numpy as np

from tallsolver.arrays import Bools, Floats, Ints, cross, norm
from tallsolver.elements.bar import bar_spans
from tallsolver.model.loads import LoadCase
from tallsolver.model.structure import Core, Masses, Structure

MAX_CORE_LEAN_TO_SIZE = 0.25  # a top corner further from above its bottom one is taken for a slip in their order
MAX_CENTROID_DISTANCE_TO_SIZE = 1.25  # a centroid further from a corner was measured in other axes


def check_structure(structure: Structure) -> None:
    """Check the joints, floors, supports and members."""
    joints, supports = structure.joints, structure.supports
    if not len(joints):
        raise ValueError("the structure has no joints")
    _require(np.isfinite(joints), "joint", "has no finite place")
    _require(np.isfinite(structure.floors), "floor", "has no finite centre")
    _require(_is_index(structure.joint_floors + 1, len(structure.floors) + 1), "joint", "is on an unknown floor")
    _require(_is_index(supports.joints, len(joints)), "support", "is at an unknown joint")
    _require(np.bincount(supports.joints, minlength=1) < 2, "joint", "has two supports")
    _require(supports.springs >= 0, "support", "has a negative spring")
    _check_bars(structure)
    _check_panels(structure)
    for index, core in enumerate(structure.cores):
        fault = _core_fault(core, joints)
        if fault:
            raise ValueError(f"core {index} {fault}")


def check_cases(structure: Structure, cases: Sequence[LoadCase], factors: Floats) -> None:
    """Check the load cases against the structure, and the (combinations, cases) factors against the cases."""
    if factors.ndim != 2 or factors.shape[1] != len(cases) or not np.isfinite(factors).all():
        raise ValueError(f"factors must be finite, with a row for each combination and {len(cases)} columns")
    bar_count = len(structure.bars)
    row_counts = {
        "on_floors": len(structure.floors),
        "on_joints": len(structure.joints),
        "settlements": len(structure.supports),
        "bar_strains": bar_count,
        "panel_strains": len(structure.panels),
        "core_strains": len(structure.cores),
    }
    for index, case in enumerate(cases):
        for name, count in row_counts.items():
            _check_rows(f"case {index}: {name}", getattr(case, name), count)
        lines, points = case.line_loads, case.point_loads
        _check_bar_loads(f"case {index}: line load", lines.bars, lines.stretches, lines.forces, bar_count)
        _check_bar_loads(f"case {index}: point load", points.bars, points.at, points.forces, bar_count)
        _require(np.diff(lines.stretches) >= -1e-9, f"case {index}: line load", "ends before it starts")


def check_masses(structure: Structure, masses: Masses) -> None:
    """Check that the masses match the floors and joints, and that none is negative."""
    _check_rows("Masses.floors", masses.floors, len(structure.floors))
    _check_rows("Masses.joints", masses.joints, len(structure.joints))
    _require(masses.floors >= 0, "floor", "has a negative mass")
    _require(masses.joints >= 0, "joint", "has a negative mass")


def _require(valid: Bools, kind: str, fault: str) -> None:
    """Raise ValueError for the first row in which anything is not valid."""
    if not valid.all():
        raise ValueError(f"{kind} {np.argwhere(~valid)[0, 0]} {fault}")


def _is_index(indices: Ints, count: int) -> Bools:
    """Mark the indices that lie within a list of `count` items."""
    return (indices >= 0) & (indices < count)


def _is_magnitude(*columns: Floats) -> Bools:
    """Mark the values that are finite and not negative, in a table of these columns."""
    table = np.column_stack(columns)
    return np.isfinite(table) & (table >= 0)


def _check_bars(structure: Structure) -> None:
    """Check the bars' joints, properties and axes."""
    bars = structure.bars
    _require(_is_index(bars.joints, len(structure.joints)), "bar", "ends at an unknown joint")
    moduli = (bars.modulus, bars.shear_modulus)
    section = (bars.area, bars.inertia_y, bars.inertia_z, bars.torsion_constant)
    lengths = (bars.rigid_ends, bars.axial_length)
    _require(_is_magnitude(*moduli, *section, *lengths), "bar", "has a negative or infinite property")
    _require(bars.modulus > 0, "bar", "has no modulus")
    resists_shear = np.isinf(bars.shear_areas) | (bars.shear_modulus[:, None] > 0)
    resists_shear &= bars.shear_areas > 0
    _require(resists_shear, "bar", "has no shear stiffness: for no shear deformation, give inf")
    _require(bars.springs >= 0, "bar", "has a negative spring")
    _require(np.isfinite(bars.offsets), "bar", "has an infinite offset")
    span = bar_spans(structure)
    length = norm(span)
    _require(length * (1 - 1e-9) > bars.rigid_ends.sum(axis=1), "bar", "has no flexible length")
    _require(norm(cross(span, bars.z_axis)) > 1e-6 * length * norm(bars.z_axis), "bar", "lies along its z_axis")


def _check_panels(structure: Structure) -> None:
    """Check the panels' joints, properties and shapes."""
    panels = structure.panels
    _require(_is_index(panels.corners, len(structure.joints)), "panel", "has a corner at an unknown joint")
    properties = (panels.thickness, panels.modulus, panels.shear_modulus, panels.bending_factor)
    _require(_is_magnitude(*properties), "panel", "has a negative or infinite property")
    _require(np.column_stack([*properties, panels.shear_factor]) > 0, "panel", "has a property that is not positive")
    _require((panels.clear_share > 0) & (panels.clear_share <= 1), "panel", "has a clear_share outside (0, 1]")
    corners = structure.joints[panels.corners]
    _require(corners[:, 2:, 2] > corners[:, :2, 2], "panel", "has a top corner that is not above the bottom one")
    bottom = corners[:, 1, :2] - corners[:, 0, :2]
    top = corners[:, 3, :2] - corners[:, 2, :2]
    _require((bottom * top).sum(axis=1) > 0, "panel", "has no width, or its edges run in opposite directions")
    limits = np.array([len(panels), 2, len(structure.joints)])
    _require((panels.on_edges >= 0) & (panels.on_edges < limits), "on_edges row", "names no panel, edge or joint")


def _core_fault(core: Core, joints: Floats) -> str | None:
    """Return what is wrong with a core, if anything."""
    corner_count = len(core.section.sectorial)
    if not len(core.bottom) == len(core.top) == corner_count:
        return "needs one bottom and one top joint for each corner of its section"
    known_corners = all(0 <= min(i, j) <= max(i, j) < corner_count for i, j, _ in core.walls)
    thick = all(thickness > 0 for _, _, thickness in core.walls)
    if not (core.walls and known_corners and thick):
        return "has a wall with an unknown corner or no thickness"
    its_joints = np.array([*core.bottom, *core.top, *core.on_bottom, *core.on_top])
    if not _is_index(its_joints, len(joints)).all():
        return "has an unknown joint"
    bottom, top = joints[np.array([core.bottom, core.top])]
    if not (top[:, 2] > bottom[:, 2]).all():
        return "has a top joint that is not above the bottom one"
    if not all(0 < value < np.inf for value in (core.modulus, core.shear_modulus, core.bending_factor)):
        return "has a property that is not positive"
    plan = bottom[:, :2]
    size = np.ptp(plan, axis=0).max()
    if norm(top[:, :2] - plan).max() > MAX_CORE_LEAN_TO_SIZE * size:
        return "is not upright, or its top joints are in another order"
    if np.abs(plan - core.section.centroid).max() > MAX_CENTROID_DISTANCE_TO_SIZE * size:
        return "has a section that was not measured where its joints are"
    return None


def _check_rows(name: str, values: Floats, count: int) -> None:
    """Check that an array is empty, or has `count` finite rows."""
    if len(values) not in (0, count):
        raise ValueError(f"{name} has {len(values)} rows, but needs {count} or none")
    _require(np.isfinite(values), f"{name}, row", "is not finite")


def _check_bar_loads(kind: str, bars: Ints, shares: Floats, forces: Floats, bar_count: int) -> None:
    """Check that loads are finite and lie within known bars."""
    _require(_is_index(bars, bar_count), kind, "is on an unknown bar")
    _require(np.abs(shares - 0.5) <= 0.5 + 1e-9, kind, "lies outside its bar")
    _require(np.isfinite(forces), kind, "is not finite")
