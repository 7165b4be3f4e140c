"""The structure, as arrays. Any consistent units will do; z is up.

Parts refer to joints and floors by index. Every array may be given as a list, and a value that is the same for all
members may be given once.
"""

# ruff: noqa: RUF009
import math
from dataclasses import dataclass, field

from tallsolver.arrays import Bools, Floats, Ints, conform, default
from tallsolver.thin_walled import ThinWalledSection


@dataclass(frozen=True, eq=False)
class Bars:
    """Straight Timoshenko bars. The axis runs between the joints' places plus the offsets, which are rigid arms.

    Local x runs from start to end, z is the part of `z_axis` at right angles to x, and y = z × x.
    """

    joints: Ints = default(())  # (bars, 2): start and end
    z_axis: Floats = default((0.0, 0.0, 1.0))  # (bars, 3)
    modulus: Floats = default(0.0)  # (bars,), as are the next five
    shear_modulus: Floats = default(0.0)
    area: Floats = default(0.0)
    inertia_y: Floats = default(0.0)  # for bending in the x-z plane
    inertia_z: Floats = default(0.0)
    torsion_constant: Floats = default(0.0)
    shear_areas: Floats = default(math.inf)  # (bars, 2): along y and z; infinite for no shear deformation
    offsets: Floats = default(0.0)  # (bars, 2, 3), in world axes
    rigid_ends: Floats = default(0.0)  # (bars, 2): lengths of the axis that stretch, but neither bend nor twist
    springs: Floats = default(math.inf)  # (bars, 2, 6): local, at the ends of the flexible length; zero releases
    axial_length: Floats = default(0.0)  # (bars,): the L of EA/L; zero for the length of the axis
    # (bars, 2): the normals of up to two plane frames that hold the bar, as angles from x in plan; infinite for none.
    # A bar of a plane frame bends in its frames' planes only, and has no torsional stiffness.
    planes: Floats = default(math.inf)
    # (bars,): whether P-δ acts within it. If not, as for a slender brace, it never buckles between its ends.
    bows: Bools = default(True)

    def __post_init__(self) -> None:
        conform(self, int, joints=(2,))
        conform(self, float, len(self), z_axis=(3,), modulus=(), shear_modulus=(), area=(), inertia_y=(), inertia_z=())
        conform(self, float, len(self), torsion_constant=(), shear_areas=(2,), offsets=(2, 3), rigid_ends=(2,))
        conform(self, float, len(self), springs=(2, 6), axial_length=(), planes=(2,))
        conform(self, bool, len(self), bows=())

    def __len__(self) -> int:
        return len(self.joints)


@dataclass(frozen=True, eq=False)
class WallPanels:
    """Upright plane walls between two levels: a bar on the centre line, between edges that stay straight.

    Local x runs upwards, y along the wall from its first corner to its second, and z = x × y across it.
    """

    corners: Ints = default(())  # (panels, 4): bottom first, bottom second, top first, top second
    thickness: Floats = default(0.0)  # (panels,), as are the next five
    modulus: Floats = default(0.0)
    shear_modulus: Floats = default(0.0)
    shear_factor: Floats = default(5 / 6)  # shear area over area; infinite for no shear deformation
    bending_factor: Floats = default(1.0)  # on the bending stiffness in and across the plane, for cracking
    out_of_plane: Bools = default(True)  # whether it bends across its plane as a plate
    # (any, 3): a panel, its edge (0 bottom, 1 top), and a joint that moves with that edge, on a rigid arm if need be
    on_edges: Ints = default(())
    # Whether it is joined to others of its kind along their common upright edges. Yagui's are at the corners only.
    continuous: Bools = default(False)
    # The share of its height between the lintels at its sides. Their forces enter over the rest, not at a point.
    clear_share: Floats = default(1.0)

    def __post_init__(self) -> None:
        conform(self, int, corners=(4,), on_edges=(3,))
        conform(self, float, len(self), thickness=(), modulus=(), shear_modulus=(), shear_factor=(), bending_factor=())
        conform(self, float, len(self), clear_share=())
        conform(self, bool, len(self), out_of_plane=(), continuous=())

    def __len__(self) -> int:
        return len(self.corners)


@dataclass(frozen=True, eq=False)
class Core:
    """One storey of an upright thin-walled bar in Vlasov's theory: seven unknowns at each end, no shear deformation.

    The joints at each end move as points of the section: rigidly, plus the warping −ω·φ′. Storeys that share their
    joints are continuous, whether or not their sections are the same.
    """

    section: ThinWalledSection  # in world x and y
    bottom: tuple[int, ...]  # the joint at each of the section's corners
    top: tuple[int, ...]
    walls: tuple[tuple[int, int, float], ...]  # two corners and a thickness, as given to `thin_walled_section`
    modulus: float
    shear_modulus: float
    bending_factor: float = 1.0  # on the inertias and the warping constant, for cracking
    on_bottom: tuple[int, ...] = ()  # other joints, which move with the nearest point of a wall
    on_top: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "walls", tuple((int(i), int(j), float(t)) for i, j, t in self.walls))


@dataclass(frozen=True, eq=False)
class Supports:
    joints: Ints = default(())  # (supports,)
    springs: Floats = default(math.inf)  # (supports, 6): in world axes; infinite where rigid, zero where free

    def __post_init__(self) -> None:
        conform(self, int, joints=())
        conform(self, float, len(self), springs=(6,))

    def __len__(self) -> int:
        return len(self.joints)


@dataclass(frozen=True, eq=False)
class Structure:
    """Joints, the floors that hold them rigidly in plan, members and supports.

    A joint that a rigid support holds horizontally does not follow its floor.
    """

    joints: Floats  # (joints, 3)
    supports: Supports
    bars: Bars = field(default_factory=Bars)
    panels: WallPanels = field(default_factory=WallPanels)
    cores: tuple[Core, ...] = ()
    floors: Floats = default(())  # (floors, 3): the centre, where a floor's displacements, loads and mass are
    joint_floors: Ints = default(-1)  # (joints,): the floor with which each sways and twists, or −1

    def __post_init__(self) -> None:
        conform(self, float, joints=(3,), floors=(3,))
        conform(self, int, len(self.joints), joint_floors=())


@dataclass(frozen=True, eq=False)
class Masses:
    """What vibrates. All of it moves horizontally only."""

    floors: Floats = default(())  # (floors, 2): mass, and polar inertia about the floor's centre; or empty
    joints: Floats = default(())  # (joints,), or empty

    def __post_init__(self) -> None:
        conform(self, float, floors=(2,), joints=())
