"""What design needs to know of each bar, as arrays."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ifc2tall.codes.nbr6118.materials import WEAKEST
from ifc2tall.common.geometry import Floats
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.building import Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.analysis import Combination, Response

Mask: TypeAlias = NDArray[np.bool_]

BEAMS = Role.BEAM, Role.COUPLING_BEAM
N, VY, VZ, T, MY, MZ = range(6)
_ALIKE = 0.015  # enough for chamfers, and for a circle drawn as a polygon


@dataclass(frozen=True, slots=True, eq=False)
class BarTable:
    layout: BuildingArrays
    roles: NDArray[np.str_]
    axes: Floats  # (bars, 3, 3): local x, y and z
    rigid_ends: Floats  # (bars, 2)
    sizes: Floats  # (bars, 2): width along y and depth along z, of the bare section
    rectangular: Mask
    circular: Mask
    concrete: Mask
    fck: Floats
    fck_unknown: Mask  # the model does not give it

    def has_role(self, *roles: Role) -> Mask:
        return np.isin(self.roles, [role.value for role in roles])


def bar_table(layout: BuildingArrays, spec: DesignSpec, rigid_joints: bool) -> BarTable:
    bars = layout.building.bars
    rows = [(b.section.width, b.section.depth, b.section.area, b.section.inertia_z, *b.rigid_ends) for b in bars]
    width, depth, area, inertia, *rigid = np.array(rows, dtype=float).reshape(-1, 6).T
    stated = np.array([bar.material.strength or 0.0 for bar in bars])
    round_area = np.pi / 4 * width**2
    return BarTable(
        layout=layout,
        roles=np.array([bar.role.value for bar in bars], dtype=str),
        axes=layout.bar_axes,
        rigid_ends=np.column_stack(rigid) * rigid_joints,
        sizes=np.column_stack([width, depth]),
        rectangular=_alike(area, width * depth),
        circular=_alike(width, depth) & _alike(area, round_area) & _alike(np.sqrt(16 * inertia / area), width),
        concrete=np.array([bar.material.kind == "concrete" for bar in bars], dtype=bool),
        fck=np.where(stated > 0, stated, spec.fck or WEAKEST),
        fck_unknown=stated <= 0,
    )


def response_of(combination: Combination) -> Response:
    return combination.second_order or combination.first_order


def _alike(value: Floats, other: Floats) -> Mask:
    return np.asarray(np.abs(value - other) < _ALIKE * other)
