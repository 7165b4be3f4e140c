"""The building as the wind sees it: its main axes, and the forces that a pressure on its faces puts on the floors."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from ifc2tall.analysis.loads.envelope_faces import Face, envelope_faces
from ifc2tall.analysis.loads.storey_faces import GROUND, StoreyFace, floor_level, storey_faces
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import exposed_top
from ifc2tall.model.building_arrays import BuildingArrays

_PARALLEL_RAD = np.radians(2.03)  # members that differ by less follow one direction
_MIN_SPAN_M = 0.507  # in plan; a shorter member shows no direction
_MAX_PARAPET_M = 1.0  # without an envelope, what rises less above the highest floor catches no wind
_MIN_FACE_WIDTH_M = 0.5  # a narrower face is that of a plane frame or a single column, not of a building
_MIN_SPREAD_M = 0.253  # the radius of gyration that joints need to take a moment as a couple of forces
_MIN_RISING_SINE = 0.49  # of the slope of a bar that carries a floor
_MIN_STOREY_M = 2.03  # a lower space under the ground is that of the foundations
_DATUM_M = 1.53  # a ground this near to z = 0 may have been read from the datum alone
_MIN_NOTED_MOMENT_M3 = 0.1  # area times height


@dataclass(frozen=True, slots=True, eq=False)
class WindForces:
    """The forces of a wind in one direction."""

    on_floors: Floats  # (floors, 3): fx, fy and mz at each floor's centre
    on_joints: Floats  # (joints, 3): fx, fy and fz
    full_width_torques: (
        Floats | None
    )  # (floors,): if each face's force acted its width off its middle; needs an envelope


@dataclass(frozen=True, slots=True, eq=False)
class _Share:
    """The part of a face that goes to one floor, or to some joints, with its forces under a pressure of 1 Pa."""

    level: float  # at which its pressure is taken
    floor: int  # which takes its torque, and its force if `on_floor`; GROUND for none
    area: float
    middle: float | None  # its place across the wind; None at the floor's centre
    width: float  # of the whole face
    on_floor: bool = True
    joints: dict[int, Floats] = field(default_factory=dict)  # the forces (3,) on joints


@dataclass(frozen=True, slots=True, eq=False)
class ExposedFaces:
    """What faces a wind from one direction, shared out among the floors and the joints above them."""

    arrays: BuildingArrays
    along: Floats  # (2,): the direction of the wind
    shares: list[_Share]
    mean_width: float  # m: the exposed area over the exposed height
    lost_moments: dict[int, float]  # by floor: area times height of what stands on it, if no couple can keep that

    @property
    def levels(self) -> Floats:
        """The elevations at which the pressure is needed."""
        return np.array([share.level for share in self.shares])

    def forces(self, pressures: Floats | float, centres: Floats) -> WindForces:
        """Return the forces from the pressures at the `levels`, with the torques about the `centres` (floors, 2)."""
        on_floors = np.zeros((len(centres), 3))
        on_joints = np.zeros((len(self.arrays.points), 3))
        full_width_torques = np.zeros(len(centres))
        middles = centres @ (-self.along[1], self.along[0])
        for share, pressure in zip(self.shares, np.broadcast_to(pressures, len(self.shares)), strict=True):
            force = pressure * share.area
            for joint, unit_force in share.joints.items():
                on_joints[joint] += pressure * unit_force
            if share.floor != GROUND:
                full_width_torques[share.floor] += force * share.width
                if share.on_floor:
                    arm = 0.0 if share.middle is None else middles[share.floor] - share.middle
                    on_floors[share.floor] += force * np.array([*self.along, arm])
        return WindForces(on_floors, on_joints, full_width_torques if self.arrays.building.envelope else None)


def main_axis(arrays: BuildingArrays) -> float:
    """Return the direction of the grid that most beams and walls follow, by length: in rad from x, within ±45°."""
    wall_tops = arrays.points[arrays.panel_joints[:, 1], :2]
    lines = np.concatenate([arrays.bar_ends[..., :2], wall_tops])
    spans = lines[:, 1] - lines[:, 0]
    if np.linalg.norm(spans, axis=1).max(initial=0) < _MIN_SPAN_M:  # columns alone
        envelope = shapely.oriented_envelope(shapely.multipoints(arrays.points[:, :2]))
        box = shapely.get_coordinates(envelope)
        spans = np.diff(box, axis=0, append=box[:1])
    lengths = np.linalg.norm(spans, axis=1)
    # Four times the angle is the same for all four directions of a grid.
    angles = 4 * np.arctan2(spans[:, 1], spans[:, 0]) % (2 * np.pi)
    phasors = lengths * np.exp(1j * angles)

    # Sum the phasors within a window about each one. Three laps of the circle let a window wrap round.
    order = np.argsort(angles)
    laps = np.concatenate([angles[order] + shift for shift in (-2 * np.pi, 0, 2 * np.pi)])
    running_sums = np.concatenate([[0], np.cumsum(np.tile(phasors[order], 3))])
    window = 4 * _PARALLEL_RAD
    first, last = np.searchsorted(laps, [angles - window, angles + window])
    sums = running_sums[last] - running_sums[first]
    sizes = np.abs(sums)
    strongest = np.argmax(sizes >= (1 - 1e-9) * sizes.max())
    return round(float(np.angle(sums[strongest])) / 4, 12) + 0.0


def exposed_faces(arrays: BuildingArrays, direction: float, ground: float) -> ExposedFaces:
    """Share out the area that faces a wind among the floors, and the joints above them.

    Args:
        direction: In which the wind blows, in rad from x.
        ground: The level, in m, below which nothing is exposed.
    """
    along = np.array([np.cos(direction), np.sin(direction)])
    across = np.array([-along[1], along[0]])
    ground = max(ground, arrays.base)
    storeys = storey_faces(arrays, across)
    shares: list[_Share] = []
    lost_moments: dict[int, float] = {}
    if arrays.building.envelope is None:
        shares += [share for storey in storeys for share in _halves(storey, arrays, ground)]
        shares += _over_highest_floor(arrays, along, ground)
        area = sum(share.area for share in shares)
    else:
        faces = envelope_faces(arrays, storeys, across, ground)
        for face in faces:
            shares += _by_lever_rule(face, arrays, along, lost_moments)
        area = sum(face.area for face in faces)
    mean_width = area / max(exposed_top(arrays.building) - ground, _MAX_PARAPET_M)
    return ExposedFaces(arrays, along, shares, float(mean_width), lost_moments)


def note_faces(case: str, faces: ExposedFaces, notes: Notes) -> None:
    """Warn if the building has next to no width across the wind of a load case, or if some of its moment is lost."""
    if faces.mean_width < _MIN_FACE_WIDTH_M:
        notes.warn(
            "no-wind-area",
            f"The wind of load case {case} is next to nothing, since the floors have no width across it, as in a plane "
            "frame. Add slabs as wide as the structure's share of the building, or give forces of your own in [cases].",
            doubt=True,
        )
    if faces.lost_moments:
        names = list_names([faces.arrays.building.floors[floor].name for floor in faces.lost_moments])
        notes.warn(
            "wind-moment-lost",
            f"The wind of load case {case} on what stands on {names} acts at that floor's level, since its columns "
            f"and walls lie in one line. The overturning moment is short by {sum(faces.lost_moments.values()):,.1f} "
            "kN·m for each kPa of pressure.",
        )


def note_ground(arrays: BuildingArrays, remedy: str, notes: Notes) -> None:
    """Say from which level the wind acts when the job does not give it. The `remedy` tells how to give it."""
    envelope = arrays.building.envelope
    if envelope is None:
        notes.assume(f"The wind acts from the lowest support, at {arrays.base:+.2f} m. For basements, {remedy}.")
    elif envelope.ground_level is None:
        notes.assume(
            f"The model does not show the ground, so the wind acts from the lowest support, at {arrays.base:+.2f} m, "
            f"which is on the safe side. For basements, {remedy}."
        )
    else:
        notes.assume(
            f"The wind acts from {envelope.ground_level:+.2f} m up, as the model shows the ground to be at least that "
            f"high, by a slab on grade, footings, site works or basement walls. For another level, {remedy}."
        )
        depth = envelope.ground_level - arrays.base
        if depth > _MIN_STOREY_M and abs(envelope.ground_level) < _DATUM_M:
            message = (
                f"The {depth:.2f} m under {envelope.ground_level:+.2f} m are taken as a basement, and take no wind. "
                f"If they stand free, and the model merely has its zero at an upper floor, {remedy}."
            )
            notes.warn("buried-storeys", message)


def _halves(storey: StoreyFace, arrays: BuildingArrays, ground: float) -> list[_Share]:
    """Give half of a storey's exposed face to the floor over it, and half to the floor under it."""
    height = max(floor_level(arrays, storey.over) - max(floor_level(arrays, storey.under), ground), 0.0)
    shares = []
    for left, right in storey.stretches:
        for floor in (storey.over, storey.under):
            width = right - left
            shares.append(_Share(floor_level(arrays, floor), floor, width * height / 2, (left + right) / 2, width))
    return shares


def _over_highest_floor(arrays: BuildingArrays, along: Floats, ground: float) -> list[_Share]:
    """Take the structure above the highest floor as a rectangle, half on its upper joints and half on the floor."""
    roof_level = float(arrays.elevations.max(initial=ground))
    heights = arrays.points[:, 2] - roof_level
    if heights.max() <= (_MAX_PARAPET_M if len(arrays.elevations) else 0.0):
        return []
    across = (-along[1], along[0])
    width = float(np.ptp(arrays.points[heights > 1e-6, :2] @ across))
    half_area = width * heights.max() / 2
    upper = np.flatnonzero(heights >= heights.max() / 2 - 1e-6).tolist()
    area = half_area / len(upper)
    force = area * np.append(along, 0.0)
    shares = [_Share(arrays.points[joint, 2], GROUND, area, None, width, joints={joint: force}) for joint in upper]
    roofs = np.flatnonzero(arrays.elevations == roof_level).tolist() or [GROUND]
    return shares + [_Share(roof_level, floor, half_area / len(roofs), None, width) for floor in roofs]


def _by_lever_rule(face: Face, arrays: BuildingArrays, along: Floats, lost_moments: dict[int, float]) -> list[_Share]:
    """Share a face between what holds it below and above, so that its force, torque and overturning moment are kept.

    A face with nothing above it is a cantilever. Its moment is added to `lost_moments` if no couple can take it.
    """
    bottom = floor_level(arrays, face.under)
    moment = face.area * (face.level - bottom)
    if face.over is not None:
        top = floor_level(arrays, face.over)
        upper_area = moment / (top - bottom)
        upper = _Share(top, face.over, upper_area, face.middle, face.width)
    elif face.joints:
        points = arrays.points[list(face.joints)]
        top = float(points[:, 2].mean())
        upper_area = moment / (top - bottom)
        fractions = _fractions(points[:, :2] @ (-along[1], along[0]), face.middle)
        forces = dict(zip(face.joints, np.outer(upper_area * fractions, (*along, 0.0)), strict=True))
        upper = _Share(top, face.under, upper_area, face.middle, face.width, on_floor=False, joints=forces)
    else:
        couple = _couple(arrays, face.under, moment * along)
        if not couple and moment > _MIN_NOTED_MOMENT_M3:
            lost_moments[face.under] = lost_moments.get(face.under, 0.0) + moment
        return [_Share(face.level, face.under, face.area, face.middle, face.width, joints=couple)]
    return [upper, _Share(bottom, face.under, face.area - upper_area, face.middle, face.width)]


def _fractions(places: Floats, resultant: float) -> Floats:
    """Divide a unit force among some places on a line, linearly, so that it acts at `resultant` if they are spread."""
    arms = places - places.mean()
    fractions = np.full(len(places), 1 / len(places))
    if arms.std() > _MIN_SPREAD_M:
        fractions += arms * (resultant - places.mean()) / (arms @ arms)
    return fractions


def _couple(arrays: BuildingArrays, floor: int, moment: Floats) -> dict[int, Floats]:
    """Return vertical forces on the heads of a floor's columns and walls that add up to an overturning moment.

    The `moment` (2,) is a horizontal force times its height. The result is empty if the heads give it no lever arm.
    """
    is_rising = np.abs(arrays.bar_axes[:, 0, 2]) > _MIN_RISING_SINE
    rising = arrays.bar_joints[is_rising]
    bar_heads = rising[np.arange(len(rising)), arrays.points[rising, 2].argmax(axis=1)]
    heads = np.union1d(bar_heads, arrays.panel_joints[:, 1])
    heads = heads[arrays.joint_floors[heads] == floor]
    if not len(heads):
        return {}
    arms = arrays.points[heads, :2] - arrays.points[heads, :2].mean(axis=0)
    inertias, axes = np.linalg.eigh(arms.T @ arms)
    is_spread = inertias > len(heads) * _MIN_SPREAD_M**2
    components = moment @ axes
    if np.linalg.norm(components[~is_spread]) > 0.01 * np.linalg.norm(moment):
        return {}
    downwards = arms @ axes[:, is_spread] @ (components[is_spread] / inertias[is_spread])
    return dict(zip(heads.tolist(), np.outer(downwards, (0.0, 0.0, -1.0)), strict=True))
