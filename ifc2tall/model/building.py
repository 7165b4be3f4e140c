"""The idealized building: floors, joints, bars, wall panels, cores, supports and what only weighs.

The parts refer to each other by their index in the Building's tuples, and all numbers are in SI. No part is ever
changed. Joints and bars are not frozen, only because that makes them slow to create.
"""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias

import numpy as np
from shapely import Polygon

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XY, XYZ, ZERO, Floats, Ints, Region
from ifc2tall.common.notes import ElementFate
from ifc2tall.model.load_cases import ModelLoads

# Stiffness along x, y, z and about x, y, z: infinite where rigid, zero where free.
Springs: TypeAlias = tuple[float, float, float, float, float, float]
RIGID: Springs = (math.inf,) * 6


class Role(StrEnum):
    """What a bar or a wall panel does in the structure."""

    COLUMN = "column"  # of a frame panel
    INDIVIDUAL_COLUMN = "individual_column"
    BEAM = "beam"
    BRACE = "brace"
    COUPLING_BEAM = "coupling_beam"
    SLAB_STRIP = "slab_strip"
    WALL = "wall"  # a panel of a plane wall
    CORE = "core"  # a panel of a core


COLUMNS = Role.COLUMN, Role.INDIVIDUAL_COLUMN


@dataclass(frozen=True, slots=True)
class Material:
    """A linear elastic, isotropic material. Moduli and strengths are in Pa, and the unit weight in N/m³."""

    name: str
    kind: str  # "concrete", "steel", "masonry", "timber" or "other" (which bears no load)
    modulus: float
    poisson: float
    unit_weight: float
    strength: float | None = None  # fck or fy
    expansion: float = 1e-5  # for each K

    @property
    def shear_modulus(self) -> float:
        """G = E / 2(1 + ν), in Pa."""
        return self.modulus / (2 * (1 + self.poisson))


@dataclass(frozen=True, slots=True)
class Section:
    """A bar's section on its principal axes y and z. A rectangle has inertia_y = width·depth³/12."""

    name: str
    area: float
    inertia_y: float
    inertia_z: float
    torsion_constant: float
    shear_area_y: float  # infinite: no shear deformation
    shear_area_z: float
    width: float = 0.0  # overall, along y
    depth: float = 0.0  # overall, along z
    outline: Polygon | None = None  # in (y, z) about the centroid, without any flange lent by a slab


@dataclass(frozen=True, slots=True)
class Floor:
    """A floor that is rigid in its plane. Two towers have two floors at one elevation."""

    name: str
    elevation: float
    outline: Region


@dataclass(slots=True, unsafe_hash=True)
class Joint:
    """A point where members meet, with six degrees of freedom."""

    at: XYZ
    floor: int | None = None  # the floor with which it sways and twists


@dataclass(slots=True, unsafe_hash=True)
class Bar:
    """A straight member. Its axis runs between its joints' places plus the offsets, which are rigid arms.

    Local x runs from start to end, z is the part of `z_axis` at right angles to x, and y = z × x.
    """

    role: Role
    start: int
    end: int
    section: Section
    material: Material
    z_axis: XYZ
    volume: float  # in m³, of the material that makes up its self-weight
    guids: tuple[str, ...] = ()
    name: str = ""
    offsets: tuple[XYZ, XYZ] = (ZERO, ZERO)  # in world axes
    rigid_ends: XY = (0.0, 0.0)  # lengths of the axis that do not bend, if the job has rigid joints; they do stretch
    springs: tuple[Springs, Springs] = (RIGID, RIGID)  # in local axes, at the ends of the flexible length
    axial_length: float | None = None  # the L of EA/L, where that is not the length of the axis


@dataclass(frozen=True, slots=True)
class WallPanel:
    """A plane, upright piece of wall between two levels, whose top and bottom edges stay straight.

    Local x runs upwards, y along the wall from its first corner to its second, and z = x × y across it.
    """

    role: Role
    bottom: tuple[int, int]  # corners
    top: tuple[int, int]  # the corners over those
    thickness: float
    material: Material
    volume: float
    guids: tuple[str, ...] = ()
    name: str = ""
    on_bottom: tuple[int, ...] = ()  # other joints that move with the edge, on a rigid arm if they lie beside it
    on_top: tuple[int, ...] = ()
    shear_factor: float = 5 / 6  # shear area over area; infinite: no shear deformation
    clear_height_share: float = 1.0  # of its height: that of the openings beside it, if lintels span them


@dataclass(frozen=True, slots=True)
class CoreSection:
    """The sectorial properties of a thin-walled section, on its centre line and through its openings."""

    area: float
    centroid: XY
    shear_centre: XY
    principal_angle: float  # from x to the axis about which the inertia is greatest
    inertias: XY  # greatest and least
    torsion_constant: float
    warping_constant: float
    corners: tuple[XY, ...]
    sectorial: tuple[float, ...]  # the sectorial coordinate at each corner
    walls: tuple[tuple[int, int, float], ...]  # two corners and a thickness


@dataclass(frozen=True, slots=True)
class Core:
    """Walls that touch and are not in one plane, over a range of storeys in which their section is the same."""

    name: str  # the ranges of one core share it
    bottom: float
    top: float
    section: CoreSection
    panels: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class FramePanel:
    """Collinear beams with their columns and the braces in their plane. A column may be in several."""

    name: str
    start: XY
    end: XY
    bars: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Support:
    """A restraint of one joint: rigid, elastic or free in each of its six degrees of freedom."""

    joint: int
    springs: Springs = RIGID  # in world axes


@dataclass(frozen=True, slots=True)
class Foundation:
    """A solid that passes load to the ground. It has no stiffness or weight of its own in the analysis."""

    kind: str  # "pad", "strip", "cap", "raft", "pile", "ground_beam" or "slab_on_grade"
    outline: Region  # in plan
    bottom: float
    top: float
    supports: tuple[int, ...] = ()  # those that stand on it
    guids: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Slab:
    """A slab as load: its own weight, and the area on which floor loads act."""

    outline: Region  # in plan, less its openings; where slabs overlap, the floor load acts once
    elevation: float  # of the floor or the level of beams that carries it
    thickness: float  # of the bearing layer
    material: Material
    weight: float  # of all its layers, in N
    floor: int | None
    guids: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class DeadWeight:
    """Something that only weighs, such as a partition, spread evenly along a line in plan or lying at one point."""

    start: XY
    end: XY
    elevation: float  # of the floor or the level of beams that carries it
    weight: float  # in N
    floor: int | None
    guids: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Envelope:
    """The outside of the building, as far as the floors' outlines do not tell it, and the ground around it.

    The wind acts on each storey's outline and on these blocks, and once where they hide each other.
    """

    # Each is the convex solid between its corners: cladding, a parapet, a gable, a roof with the space under it.
    blocks: tuple[tuple[XYZ, ...], ...] = ()
    ground_level: float | None = None  # None if the model does not show it


@dataclass(frozen=True, slots=True)
class Building:
    """The structure that is analysed, with the fate of each element of its file and any loads that the file states."""

    name: str  # of the file, for messages
    origin: XY  # the world position of the local origin
    floors: tuple[Floor, ...]  # above the base, lowest first
    joints: tuple[Joint, ...]
    bars: tuple[Bar, ...]
    panels: tuple[WallPanel, ...]
    supports: tuple[Support, ...]
    slabs: tuple[Slab, ...] = ()
    dead_weights: tuple[DeadWeight, ...] = ()
    cores: tuple[Core, ...] = ()
    frames: tuple[FramePanel, ...] = ()
    elements: tuple[ElementFate, ...] = ()
    loading: ModelLoads = field(default_factory=ModelLoads)
    foundations: tuple[Foundation, ...] = ()
    envelope: Envelope | None = None  # None if only the structure is known, as in an analytical model


def exposed_top(building: Building) -> float:
    """Return the elevation of the top of the face that takes wind. With an envelope, a mast does not count."""
    if building.envelope is None:
        return max(joint.at[2] for joint in building.joints)
    levels = [floor.elevation for floor in building.floors]
    levels += [z for block in building.envelope.blocks for _, _, z in block]
    return max(levels or [joint.at[2] for joint in building.joints])


def joint_coordinates(building: Building) -> Floats:
    """Return the coordinates of the joints, shape (joints, 3)."""
    return float_rows([joint.at for joint in building.joints], 3)


def bar_joints(building: Building) -> Ints:
    """Return the start and end joint of each bar, shape (bars, 2)."""
    starts = [bar.start for bar in building.bars]
    ends = [bar.end for bar in building.bars]
    return np.column_stack([starts, ends]).astype(np.int64)
