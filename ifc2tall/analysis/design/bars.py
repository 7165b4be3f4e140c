"""What design needs to know of the building's bars (its line members), as arrays."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ifc2tall.codes.nbr6118.materials import MIN_FCK_PA
from ifc2tall.common.geometry import Floats
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.building import Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.analysis import Combination, Response

Mask: TypeAlias = NDArray[np.bool_]

BEAMS = Role.BEAM, Role.COUPLING_BEAM
N, VY, VZ, T, MY, MZ = range(6)  # the order of the section forces
_SHAPE_TOLERANCE = 0.015  # relative: enough for chamfers, and for a circle drawn as a polygon


@dataclass(frozen=True, slots=True, eq=False)
class BarTable:
    """The geometry, shape and concrete of every bar. Arrays are (bars,) unless they say otherwise."""

    arrays: BuildingArrays
    roles: NDArray[np.str_]
    axes: Floats  # (bars, 3, 3) local x, y and z
    rigid_ends: Floats  # (bars, 2) lengths, in m
    sizes: Floats  # (bars, 2) the width along y and the depth along z in m, without any flange
    rectangular: Mask  # whether the section is a solid rectangle
    circular: Mask  # whether it is a solid circle
    concrete: Mask
    fck: Floats  # in Pa
    fck_unknown: Mask  # whether the model lacks it, so that it is the job's or the weakest class

    def has_role(self, *roles: Role) -> Mask:
        """Return whether each bar has one of these roles."""
        return np.isin(self.roles, [role.value for role in roles])

    @property
    def lies_on_side(self) -> Mask:
        """Whether each bar's local y, and not its z, is the nearer to the vertical."""
        return np.asarray(np.abs(self.axes[:, 1, 2]) > np.abs(self.axes[:, 2, 2]))

    @property
    def upright_sizes(self) -> Floats:
        """The (bars, 2) width and depth of each beam as it stands, in m."""
        return np.where(self.lies_on_side[:, None], self.sizes[:, ::-1], self.sizes)


def bar_table(arrays: BuildingArrays, spec: DesignSpec, rigid_joints: bool) -> BarTable:
    """Tabulate the bars, and tell solid rectangles and circles by their area and inertia."""
    bars = arrays.building.bars
    sections = [bar.section for bar in bars]
    rows = [(section.width, section.depth, section.area, section.inertia_z) for section in sections]
    width, depth, area, inertia = np.array(rows, dtype=float).reshape(-1, 4).T
    rigid_ends = np.array([bar.rigid_ends for bar in bars], dtype=float).reshape(-1, 2)
    model_fck = np.array([bar.material.strength or 0.0 for bar in bars])

    has_circle_area = _is_close(area, np.pi / 4 * width**2)
    has_circle_inertia = _is_close(np.sqrt(16 * inertia / area), width)
    return BarTable(
        arrays=arrays,
        roles=np.array([bar.role.value for bar in bars], dtype=str),
        axes=arrays.bar_axes,
        rigid_ends=rigid_ends if rigid_joints else np.zeros_like(rigid_ends),
        sizes=np.column_stack([width, depth]),
        rectangular=_is_close(area, width * depth),
        circular=_is_close(width, depth) & has_circle_area & has_circle_inertia,
        concrete=np.array([bar.material.kind == "concrete" for bar in bars], dtype=bool),
        fck=np.where(model_fck > 0, model_fck, spec.fck or MIN_FCK_PA),
        fck_unknown=model_fck <= 0,
    )


def design_response(combination: Combination) -> Response:
    """Return a combination's second-order results if it has them, and otherwise those of first order."""
    return combination.second_order or combination.first_order


def _is_close(value: Floats, reference: Floats) -> Mask:
    """Return whether a section's property is that of an ideal shape, within the tolerance."""
    return np.asarray(np.abs(value - reference) < _SHAPE_TOLERANCE * reference)
