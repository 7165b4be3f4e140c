"""Turn the file's supports at nodes, along lines and under rafts into springs at joints."""

import math
from dataclasses import dataclass, field
from typing import cast

import numpy as np
import shapely
from scipy.spatial import KDTree

from ifc2tall.common.geometry import XYZ, Floats
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.idealize.analytical.classify import ClassifiedMembers
from ifc2tall.idealize.analytical.connectivity import free_bases, member_joints
from ifc2tall.idealize.analytical.extents import hull_extent, point_extents
from ifc2tall.idealize.analytical.missing_supports import guess_supported_joints
from ifc2tall.idealize.analytical.tolerances import SAME_POINT_M
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.supports import PINNED
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.parts import Context
from ifc2tall.model.building import RIGID, Springs
from ifc2tall.model.source.analytical import AnalyticalModel, Connection
from ifc2tall.model.source.analytical_geometry import distances_along, local_axes, nearest_on, xyz

# The springs that stand for a line support.
_MAX_SPRING_SPACING_M = 1.0
_MIN_SPRING_INTERVALS = 8
_MIN_TRIBUTARY_LENGTH_M = 1e-3  # keeps a rigid support rigid where joints coincide

_PERPENDICULAR_COSINE = 0.005  # below this, a support's axis has no component along a global one
_MAX_PLANE_THICKNESS_M = 0.023  # of a model that counts as lying in one vertical plane
_OUT_OF_PLANE_RESTRAINT = (0.0, math.inf, 0.0, math.inf, 0.0, math.inf)  # for the plane of local x and z


@dataclass(eq=False)
class JointSupports:
    """The six spring stiffnesses (N/m and N·m/rad; infinite if rigid) at each supported joint."""

    aligned: dict[int, Springs] = field(default_factory=dict)  # in global axes, by joint
    skew: list[tuple[int, Springs, Floats]] = field(default_factory=list)  # a joint, its springs, their (3, 3) axes

    @property
    def joints(self) -> set[int]:
        """The joints that have a support of either kind."""
        return {*self.aligned, *(joint for joint, _, _ in self.skew)}

    def add(self, joint: int, springs: Springs, axes: Floats | None = None) -> None:
        """Add springs to a joint. They act along the rows of `axes`, or else along the global axes."""
        if axes is not None:
            global_springs = _in_global_axes(springs, axes)
            if global_springs is None:
                self.skew.append((joint, springs, axes))
                return
            springs = global_springs
        earlier = self.aligned.get(joint, (0.0,) * 6)
        self.aligned[joint] = cast(Springs, tuple(a + b for a, b in zip(earlier, springs, strict=True)))


def _in_global_axes(springs: Springs, axes: Floats) -> Springs | None:
    """Return the same support as springs along the global axes, or None if those would be coupled.

    They are not coupled if all local axes that have a component along one global axis are equally stiff.
    """
    has_component = np.abs(axes) > _PERPENDICULAR_COSINE  # (local axis, global axis)
    contributing = [np.flatnonzero(column).tolist() for column in has_component.T]
    global_springs = []
    for stiffnesses in (springs[:3], springs[3:]):
        for local in contributing:
            if len({stiffnesses[axis] for axis in local}) > 1:
                return None
            global_springs.append(stiffnesses[local[0]])
    return cast(Springs, tuple(global_springs))


def support_points(model: AnalyticalModel, members: ClassifiedMembers, snap: float) -> list[tuple[Connection, XYZ]]:
    """Return each point at which a support needs a joint, with that support.

    A line gets a row of points if it is elastic or lies under a beam. A rigid line under a wall needs only its corners.
    """
    supports = [connection for connection in model.connections if connection.springs]
    points = [(node, xyz(node.points[0])) for node in supports if node.dimension == 0]
    lines = [support for support in supports if support.dimension == 1]
    beams = [part for part in members.linear_parts if part.is_level]
    line_extents = [hull_extent(line.points) for line in lines]
    under_beams = {lines[number] for number, _ in touching(line_extents, beams, 0.0, snap).tolist()}
    for line in lines:
        is_elastic = any(0 < stiffness < math.inf for stiffness in line.springs or ())
        if is_elastic or line in under_beams:
            points += [(line, xyz(point)) for point in _divide_line(line.points)]
    return points


def _divide_line(path: Floats) -> Floats:
    """Return evenly spaced (n, 3) points along a path, with both its ends."""
    vertex_stations = distances_along(path)
    length = vertex_stations[-1]
    intervals = max(math.ceil((length - SAME_POINT_M) / _MAX_SPRING_SPACING_M), _MIN_SPRING_INTERVALS)
    stations = np.linspace(0, length, intervals + 1)
    return np.column_stack([np.interp(stations, vertex_stations, coordinates) for coordinates in path.T])


def find_supports(
    model: AnalyticalModel,
    joint_of_support: dict[Connection, int],
    members: ClassifiedMembers,
    skeleton: Skeleton,
    context: Context,
) -> JointSupports:
    """Return the supports at the joints: the file's, as the job's `base_level` and `supports` change them."""
    options = context.job.model
    linear_parts = members.linear_parts
    joints = sorted(member_joints(linear_parts, skeleton))
    points = np.array([skeleton.coordinates[joint] for joint in joints])
    supports, idle = _apply_file_supports(model, joint_of_support, joints, points, skeleton, context.snap)
    bases = list(free_bases(linear_parts, skeleton))
    idle = _fix_bases_on_rafts(idle, bases, members, supports, skeleton, context)
    if options.base_level is not None:
        highest_fixed = options.base_level + context.snap
        _fix_up_to(highest_fixed, joints, supports, skeleton)
        idle = [support for support in idle if support.points[:, 2].min() > highest_fixed]
    if idle:
        names = list_names([f'"{support.name}"' if support.name else support.guid for support in idle])
        message = f"The supports {names} hold no column, beam or wall, and are left out."
        context.notes.warn("idle-support", message, (support.guid for support in idle), doubt=not members.excluded)
    if not supports.joints:
        supports.aligned = dict.fromkeys(guess_supported_joints(members, skeleton, context), RIGID)
    if options.supports == "pinned":
        wall_joints = skeleton.wall_joints
        for joint, springs in supports.aligned.items():
            if springs == RIGID and joint not in wall_joints:
                supports.aligned[joint] = PINNED
        context.notes.assume("The fixed supports of columns are taken as pinned (model.supports).")
    if model.is_plane:
        _restrain_out_of_plane(joints, points, supports, context)
    return supports


def _fix_up_to(elevation: float, joints: list[int], supports: JointSupports, skeleton: Skeleton) -> None:
    """Fix those of the joints that lie at or under an elevation."""
    for joint in joints:
        if skeleton.coordinates[joint][2] <= elevation:
            supports.aligned[joint] = RIGID


def _apply_file_supports(
    model: AnalyticalModel,
    joint_of_support: dict[Connection, int],
    joints: list[int],
    points: Floats,
    skeleton: Skeleton,
    snap: float,
) -> tuple[JointSupports, list[Connection]]:
    """Put the supports at nodes and along lines on the members' joints, which lie at the (n, 3) points.

    Returns:
        The supported joints, and the idle supports, which hold none.
    """
    tree = KDTree(points)
    joint_set = set(joints)
    wall_joints = skeleton.wall_joints
    supports = JointSupports()
    idle = []
    for support in _distinct_supports(model):
        assert support.springs is not None
        if support.dimension == 0 and joint_of_support[support] in joint_set:
            supports.add(joint_of_support[support], support.springs, support.axes)
            continue
        tributary = _tributary_lengths(support, points, tree, snap) if support.dimension == 1 else []
        for row, length in tributary:
            springs = _lumped_springs(support.springs, length, on_wall=joints[row] in wall_joints)
            supports.add(joints[row], springs, support.axes)
        if not tributary:
            idle.append(support)
    return supports, idle


def _distinct_supports(model: AnalyticalModel) -> list[Connection]:
    """Return each support once. Some programs write one twice: on its node, and as a node of its own."""
    supports = [connection for connection in model.connections if connection.springs]
    centres = np.reshape([support.points.mean(axis=0) for support in supports], (-1, 3))
    repeated = set()
    for first, second in KDTree(centres).query_pairs(SAME_POINT_M):
        one, other = supports[first], supports[second]
        if one.springs == other.springs and one.points.shape == other.points.shape:
            gaps = [np.abs(one.points - points).max() for points in (other.points, other.points[::-1])]
            if min(gaps) < SAME_POINT_M:
                repeated.add(second)
    return [support for number, support in enumerate(supports) if number not in repeated]


def _tributary_lengths(line: Connection, points: Floats, tree: KDTree, snap: float) -> list[tuple[int, float]]:
    """Return the row of each point that lies on a line, with the length of the line (m) that is nearest to it."""
    line_length = distances_along(line.points)[-1]
    on_line = []
    for row in tree.query_ball_point(line.points[0], line_length + snap):
        station, gap = nearest_on(line.points, points[row])
        if gap <= snap:
            on_line.append((station, row))
    on_line.sort()
    stations = np.array([station for station, _ in on_line])
    midpoints = (stations[1:] + stations[:-1]) / 2
    lengths = np.diff([0.0, *midpoints, line_length]).tolist()
    return [(row, max(length, _MIN_TRIBUTARY_LENGTH_M)) for (_, row), length in zip(on_line, lengths, strict=False)]


def _lumped_springs(springs: Springs, length: float, *, on_wall: bool) -> Springs:
    """Return the springs of a length of line support, from its stiffnesses for each metre.

    A wall's edge that cannot translate can only turn about itself, so the stiffness about it serves for all axes.
    """
    x, y, z, about_line, _, _ = springs
    if on_wall and math.isinf(min(x, y, z)):
        springs = (x, y, z, about_line, about_line, about_line)
    return cast(Springs, tuple(stiffness * length for stiffness in springs))


def _fix_bases_on_rafts(
    idle: list[Connection],
    bases: list[int],
    members: ClassifiedMembers,
    supports: JointSupports,
    skeleton: Skeleton,
    context: Context,
) -> list[Connection]:
    """Fix the columns and walls that stand on a supported slab, since slabs do not bend here.

    Returns:
        The supports that are still idle.
    """
    slabs = list(members.slab_members)
    support_extents = [hull_extent(support.points) for support in idle]
    supports_and_slabs = touching(support_extents, slabs, context.snap).tolist()
    rafts = list(dict.fromkeys(slabs[slab] for _, slab in supports_and_slabs))
    base_extents = point_extents([skeleton.coordinates[joint] for joint in bases])
    bases_and_rafts = touching(base_extents, rafts, context.snap).tolist()
    if not bases_and_rafts:
        return idle
    fixed = {bases[base]: RIGID for base, _ in bases_and_rafts}
    supports.aligned |= fixed
    loaded_rafts = [rafts[raft] for _, raft in bases_and_rafts]
    message = (
        f"Fixed, since they stand on a slab that lies on supports: {pluralize(len(fixed), 'base')} of columns and "
        "walls. The bending of that slab and any springs under it are left out, so the building sways less than it "
        "will."
    )
    context.notes.warn("rigid-raft", message, (raft.element.guid for raft in loaded_rafts))
    raft_levels = np.array([raft.top for raft in loaded_rafts])
    under_rafts = {
        support for support, slab in supports_and_slabs if np.abs(raft_levels - slabs[slab].top).min() < context.snap
    }
    return [support for number, support in enumerate(idle) if number not in under_rafts]


def _restrain_out_of_plane(joints: list[int], points: Floats, supports: JointSupports, context: Context) -> None:
    """Restrain every joint out of plane, if the joints' (n, 3) points do lie in one vertical plane."""
    hull = shapely.MultiPoint(points[:, :2]).convex_hull.simplify(0.01)
    corners = shapely.get_coordinates(hull)
    from_first = corners - corners[0]
    along = from_first[np.linalg.norm(from_first, axis=1).argmax()]
    axes = local_axes(np.append(along if along.any() else (1.0, 0.0), 0.0))
    if np.ptp(points @ axes[1]) < _MAX_PLANE_THICKNESS_M:
        for joint in joints:
            supports.add(joint, _OUT_OF_PLANE_RESTRAINT, axes)
        context.notes.assume("The file declares a plane model, so every joint is held across that plane.")
