"""Compare the stresses in bars and wall panels under self-weight with the strength of their material."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ifc2tall.analysis.audit.self_weight import SelfWeightState
from ifc2tall.analysis.audit.strengths import MAX_STRESS_RATIO, RESERVE, TRANSFER_STRESS_RATIO, strengths
from ifc2tall.analysis.audit.transfers import Footprint
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.model.building import Bar, Role, WallPanel
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.audit import record_failure, record_pass

_ROLE_WORDS = {Role.INDIVIDUAL_COLUMN: "column", Role.COUPLING_BEAM: "lintel", Role.CORE: "wall"}


def audit_bars(state: SelfWeightState, footprints: list[Footprint], notes: Notes) -> None:
    """Screen the columns, beams, braces and lintels. A slab strip is no real section, and is left out."""
    arrays = state.arrays
    bars = arrays.bars
    forces = np.abs(state.bar_extremes).max(axis=1, initial=0.0)
    normal = forces[:, 0] / bars.per_bar(lambda bar: bar.section.area or math.inf)
    bending_y = forces[:, 4] / bars.per_bar(lambda bar: _section_modulus(bar, bar.section.inertia_y, bar.section.depth))
    bending_z = forces[:, 5] / bars.per_bar(lambda bar: _section_modulus(bar, bar.section.inertia_z, bar.section.width))
    shear = np.hypot(forces[:, 1], forces[:, 2]) / bars.per_bar(lambda bar: bar.section.area or math.inf)
    stresses = np.column_stack([normal, np.hypot(bending_y, bending_z), shear])
    stresses[bars.has_role(Role.SLAB_STRIP)] = 0.0
    limits = _strength_table(bars.samples)[bars.kinds]
    members = _with_transfers(arrays, footprints)
    is_masonry = bars.per_bar(lambda bar: bar.material.kind == "masonry") > 0  # whose bounds are low already
    is_at_foot = np.isin(arrays.bar_joints, [joint for footprint in footprints for joint in footprint.joints])
    limits[is_at_foot.any(axis=1) & bars.has_role(Role.BEAM) & ~is_masonry, :3] *= TRANSFER_STRESS_RATIO
    _record("bar_stress", members, stresses, limits, arrays.bar_ends.mean(axis=1), state, notes)


def _with_transfers(arrays: BuildingArrays, footprints: list[Footprint]) -> list[Bar]:
    """Return the bars, with those at the foot of a transfer also naming the elements of that column or wall."""
    bars = list(arrays.building.bars)
    for footprint in footprints:
        for number in np.flatnonzero(np.isin(arrays.bar_joints, footprint.joints).any(axis=1)).tolist():
            bars[number] = replace(bars[number], guids=bars[number].guids + footprint.transfer.guids)
    return bars


def audit_walls(state: SelfWeightState, notes: Notes) -> None:
    """Screen the wall panels for the forces in their own plane."""
    arrays = state.arrays
    panels = arrays.building.panels
    corners = arrays.points[arrays.panel_joints]
    lengths = np.linalg.norm(corners[:, 0, 1] - corners[:, 0, 0], axis=1)
    areas = lengths * [panel.thickness for panel in panels]
    forces = np.abs(state.panel_forces).max(axis=1, initial=0.0)
    stresses = np.column_stack([forces[:, 0], 6 * forces[:, 5] / lengths, forces[:, 1]]) / areas[:, None]
    limits = _strength_table(panels)
    limits[:, 1] = np.maximum(limits[:, 0], limits[:, 1])  # a wall's own compression keeps its joints closed
    limits[:, 3] = RESERVE
    _record("wall_stress", panels, stresses, limits, corners.mean(axis=(1, 2)), state, notes)


def _section_modulus(bar: Bar, inertia: float, depth: float) -> float:
    """Return I/c in m³. A section that is given without its size is taken as a rectangle, and a strut does not bend."""
    if not (0 < inertia < math.inf and 0 < bar.section.area < math.inf):
        return math.inf
    return inertia / (depth / 2 or math.sqrt(3 * inertia / bar.section.area))


def _strength_table(members: Sequence[Bar | WallPanel]) -> Floats:
    """Return the members' strengths in compression, bending and shear and their reserve in bending, (members, 4)."""
    rows = [strengths(member.material) for member in members]
    return np.reshape([(row.axial, row.bending, row.shear, row.bending_reserve) for row in rows], (-1, 4))


def _record(
    name: str,
    members: Sequence[Bar | WallPanel],
    stresses: Floats,
    limits: Floats,
    middles: Floats,
    state: SelfWeightState,
    notes: Notes,
) -> None:
    """Record the greatest ratio of stress to strength, from (members, 3): axial, bending and shear."""
    shares = stresses / limits[:, :3]
    ratios = _interaction(shares)
    greatest = ratios.max(initial=0.0)
    if greatest <= MAX_STRESS_RATIO:
        record_pass(notes, name, greatest, MAX_STRESS_RATIO)
        return
    faulty = np.flatnonzero(ratios > MAX_STRESS_RATIO)
    reserves = np.full(shares.shape, RESERVE)
    reserves[:, 1] = limits[:, 3]
    past_reserve = _interaction(shares / reserves)
    faulty = faulty[np.argsort(-past_reserve[faulty], kind="stable")]
    worst = members[faulty[0]]
    noun = _ROLE_WORDS.get(worst.role, worst.role.value)
    action = int(shares[faulty[0]].argmax())
    message = (
        f"Under self-weight alone, {pluralize(len(faulty), 'member')} would be overstressed. The worst is a "
        f"{worst.material.kind} {noun} at {state.place(middles[faulty[0]])}, with "
        f"{stresses[faulty[0], action] / 1e6:.3g} MPa {('axially', 'in bending', 'in shear')[action]} against "
        f"{limits[faulty[0], action] / 1e6:.3g} MPa. Check whether something that carries it is missing from the "
        "model (model.include), and check its size and material."
    )
    guids = [guid for number in faulty.tolist() for guid in members[number].guids]
    record_failure(notes, name, greatest, MAX_STRESS_RATIO, message, guids, doubt=past_reserve.max() > 1)


def _interaction(shares: Floats) -> Floats:
    """Return one ratio for each row of the shares of the axial, bending and shear strength that are used.

    Concrete and masonry bend best under some compression, so the first two do not simply add.
    """
    return np.asarray(np.maximum(np.hypot(shares[:, 0], shares[:, 1]), shares[:, 2]))
