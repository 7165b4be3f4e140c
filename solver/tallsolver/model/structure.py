"""The structure, as arrays. Any consistent units will do; z is up.

Parts refer to joints and floors by index. Every array may be given as a list, and a value that is the same for all
members may be given once.
"""

# ruff: noqa: RUF009
import math
from dataclasses import dataclass, field

from tallsolver.arrays import Bools, Floats, Ints, coerce_fields, default
from tallsolver.thin_walled import ThinWalledSection


@dataclass(frozen=True, eq=False)
class Bars:
    """Columns, beams and braces, as straight Timoshenko bars. A value that is the same for all may be given once.

    A bar's axis runs between its joints plus its offsets. Local x runs from start to end, z is the part of `z_axis` at
    right angles to x, and y = z × x.

    Attributes:
        joints: (bars, 2): the start and end joints.
        z_axis: (bars, 3): a vector in the local x-z plane. The default points up, so a column needs another.
        modulus: (bars,): Young's modulus E.
        shear_modulus: (bars,): G.
        area: (bars,): the area of the cross-section.
        inertia_y: (bars,): the second moment of area for bending in the x-z plane.
        inertia_z: (bars,): that for bending in the x-y plane.
        torsion_constant: (bars,): Saint-Venant's constant J.
        shear_areas: (bars, 2): along y and z. Infinite, the default, means no shear deformation.
        offsets: (bars, 2, 3): rigid arms from the joints to the ends of the axis, in world axes.
        rigid_ends: (bars, 2): lengths at the start and end of the axis that stretch, but neither bend nor twist.
        springs: (bars, 2, 6): the stiffness of springs at both ends of the flexible length, along and about the local
            axes. Zero is a release. Infinite, the default, is rigid.
        axial_length: (bars,): the L of EA/L. Zero, the default, stands for the length of the axis.
        planes: (bars, 2): the normals of up to two plane frames that hold the bar, as angles from x in plan, in
            radians; infinite for none. A bar of a plane frame bends in its frames' planes only, and has no torsional
            stiffness.
        bows: (bars,): whether P-δ may act within it. If not, as for a slender brace, it never buckles between its ends.
    """

    joints: Ints = default(())
    z_axis: Floats = default((0.0, 0.0, 1.0))
    modulus: Floats = default(0.0)
    shear_modulus: Floats = default(0.0)
    area: Floats = default(0.0)
    inertia_y: Floats = default(0.0)
    inertia_z: Floats = default(0.0)
    torsion_constant: Floats = default(0.0)
    shear_areas: Floats = default(math.inf)
    offsets: Floats = default(0.0)
    rigid_ends: Floats = default(0.0)
    springs: Floats = default(math.inf)
    axial_length: Floats = default(0.0)
    planes: Floats = default(math.inf)
    bows: Bools = default(True)

    def __post_init__(self) -> None:
        coerce_fields(self, int, joints=(2,))
        count = len(self)
        coerce_fields(self, float, count, z_axis=(3,), modulus=(), shear_modulus=(), area=())
        coerce_fields(self, float, count, inertia_y=(), inertia_z=(), torsion_constant=(), shear_areas=(2,))
        coerce_fields(self, float, count, offsets=(2, 3), rigid_ends=(2,), springs=(2, 6), axial_length=(), planes=(2,))
        coerce_fields(self, bool, count, bows=())

    def __len__(self) -> int:
        return len(self.joints)


@dataclass(frozen=True, eq=False)
class WallPanels:
    """Upright plane walls between two levels. A value that is the same for all may be given once.

    Each is Yagui's panel: a bar on the centre line, between a bottom and a top edge that stay straight. Panels that
    share corners form a core. Local x runs upwards, y along the wall from its first corner to its second, and
    z = x × y across it.

    Attributes:
        corners: (panels, 4): the joints at the bottom first, bottom second, top first and top second corner.
        thickness: (panels,).
        modulus: (panels,): Young's modulus E.
        shear_modulus: (panels,): G.
        shear_factor: (panels,): the shear area over the area. Infinite means no shear deformation.
        bending_factor: (panels,): a factor on each panel's own bending stiffness, in its plane and across it. It
            leaves the axial stiffness as it is. A core of joined panels bends mostly by stretching them, so the factor
            hardly softens it: on a 20-storey channel, 0.5 gives 1.15 times the sway, against 2.00 with `Core`. To
            model the cracking of joined panels, scale `modulus` instead.
        out_of_plane: (panels,): whether it bends across its plane as a plate. Yagui's own panel does not.
        on_edges: (any, 3): a panel, its edge (0 bottom, 1 top), and a joint that moves with that edge, on a rigid arm
            if need be.
        continuous: (panels,): whether it is joined to other continuous panels all along their common upright edges.
            Yagui's own panels are joined at the corners only.
        clear_share: (panels,): the share of its height that lies between the lintels at its sides. Their forces enter
            over the rest, not at a point.
    """

    corners: Ints = default(())
    thickness: Floats = default(0.0)
    modulus: Floats = default(0.0)
    shear_modulus: Floats = default(0.0)
    shear_factor: Floats = default(5 / 6)
    bending_factor: Floats = default(1.0)
    out_of_plane: Bools = default(True)
    on_edges: Ints = default(())
    continuous: Bools = default(False)
    clear_share: Floats = default(1.0)

    def __post_init__(self) -> None:
        coerce_fields(self, int, corners=(4,), on_edges=(3,))
        count = len(self)
        coerce_fields(self, float, count, thickness=(), modulus=(), shear_modulus=())
        coerce_fields(self, float, count, shear_factor=(), bending_factor=(), clear_share=())
        coerce_fields(self, bool, count, out_of_plane=(), continuous=())

    def __len__(self) -> int:
        return len(self.corners)


@dataclass(frozen=True, eq=False)
class Core:
    """One storey of an upright thin-walled bar in Vlasov's theory, without shear deformation.

    Each end has seven degrees of freedom: the usual six, and the rate of twist φ′. The joints at an end move as points
    of the section: rigidly, plus the warping −ω·φ′. Storeys that share their joints are continuous, whether or not
    their sections are the same.

    Attributes:
        section: What `thin_walled_section` gives for the corners in world x and y.
        bottom: The joint at each of the section's corners, at the bottom.
        top: The same at the top.
        walls: Two corners and a thickness for each wall, as given to `thin_walled_section`.
        modulus: Young's modulus E.
        shear_modulus: G.
        bending_factor: A factor on the inertias and the warping constant, for cracking.
        on_bottom: Other joints at the bottom, each of which moves with the nearest point of a wall.
        on_top: The same at the top.
    """

    section: ThinWalledSection
    bottom: tuple[int, ...]
    top: tuple[int, ...]
    walls: tuple[tuple[int, int, float], ...]
    modulus: float
    shear_modulus: float
    bending_factor: float = 1.0
    on_bottom: tuple[int, ...] = ()
    on_top: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        walls = tuple((int(i), int(j), float(thickness)) for i, j, thickness in self.walls)
        object.__setattr__(self, "walls", walls)


@dataclass(frozen=True, eq=False)
class Supports:
    """Rigid and elastic supports. A joint may have one at most.

    Attributes:
        joints: (supports,): the supported joint.
        springs: (supports, 6): the stiffness along and about the world axes. Infinite, the default, is rigid, and zero
            is free.
    """

    joints: Ints = default(())
    springs: Floats = default(math.inf)

    def __post_init__(self) -> None:
        coerce_fields(self, int, joints=())
        coerce_fields(self, float, len(self), springs=(6,))

    def __len__(self) -> int:
        return len(self.joints)


@dataclass(frozen=True, eq=False)
class Structure:
    """Joints, the floors that hold them rigidly in plan, members and supports.

    Any consistent units will do, and z is up. Parts refer to joints and floors by index, and every array may be given
    as a list.

    Attributes:
        joints: (joints, 3): x, y and z.
        supports: The rigid and elastic supports.
        bars: The columns, beams and braces.
        panels: The wall panels.
        cores: One `Core` for each storey of each Vlasov core.
        floors: (floors, 3): each floor's centre, to which its displacements, loads and mass refer.
        joint_floors: (joints,): the floor with which each joint sways and twists, or −1 for none. A joint that a rigid
            support holds horizontally does not follow its floor.
    """

    joints: Floats
    supports: Supports
    bars: Bars = field(default_factory=Bars)
    panels: WallPanels = field(default_factory=WallPanels)
    cores: tuple[Core, ...] = ()
    floors: Floats = default(())
    joint_floors: Ints = default(-1)

    def __post_init__(self) -> None:
        coerce_fields(self, float, joints=(3,), floors=(3,))
        coerce_fields(self, int, len(self.joints), joint_floors=())


@dataclass(frozen=True, eq=False)
class Masses:
    """Lumped masses for the modes of vibration. They move horizontally only. An empty array stands for zeros.

    Attributes:
        floors: (floors, 2): each floor's mass, and its polar moment of inertia about the floor's centre.
        joints: (joints,): the mass at each joint.
    """

    floors: Floats = default(())
    joints: Floats = default(())

    def __post_init__(self) -> None:
        coerce_fields(self, float, floors=(2,), joints=())
