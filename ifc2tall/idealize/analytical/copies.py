"""Find the members that are copies of others in the same place, and hand their loads to the ones that are kept."""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.affinity import scale

from ifc2tall.common.geometry import Floats
from ifc2tall.idealize.analytical.tolerances import SAME_POINT_M
from ifc2tall.model.building import RIGID
from ifc2tall.model.source.analytical import (
    Action,
    AnalyticalModel,
    AreaLoad,
    CurveMember,
    LineLoad,
    PointLoad,
    SurfaceMember,
)
from ifc2tall.model.source.analytical_geometry import local_axes, nearest_on

_PARALLEL_COSINE = 0.999  # between the local z axes of a member and its copy
_SAME_OUTLINE_M = 1e-4


def find_copies(model: AnalyticalModel, candidates: Collection[int]) -> dict[int, int]:
    """Return the member that each copy repeats, both by their index, among the candidates.

    A copy has the other's material and its section or thickness, and lies wholly within it. Members that differ, as
    the steel and the concrete of a composite column do, are no copies. Of equal ones, the first GUID is kept.
    """
    by_kind: dict[Hashable, list[int]] = defaultdict(list)
    for number in candidates:
        by_kind[_kind(model.members[number])].append(number)
    originals: dict[int, int] = {}
    for numbers in by_kind.values():
        numbers.sort(key=lambda number: model.members[number].element.guid)
        members = [model.members[number] for number in numbers]
        originals |= {numbers[copy]: numbers[kept] for copy, kept in _copies_among(members, model).items()}
    return originals


def _kind(member: CurveMember | SurfaceMember) -> Hashable:
    """Return what a member has in common with any copy of it."""
    materials = tuple(layer.material for layer in member.element.layers)
    if isinstance(member, SurfaceMember):
        return materials, round(member.thickness, 6)
    outlines: list[Hashable] = []
    for profile in filter(None, (member.profile, member.end_profile)):
        outlines += [part.wkb for part in profile.parts]
        outlines += sorted(profile.stated.items())
    return materials, member.cardinal_point or 10, member.pinned, member.one_way, *outlines


def _points(member: CurveMember | SurfaceMember) -> Floats:
    """Return the (n, 3) corners of a member's path or of all its loops."""
    return member.path if isinstance(member, CurveMember) else np.vstack(member.loops)


def _copies_among(members: list[CurveMember | SurfaceMember], model: AnalyticalModel) -> dict[int, int]:
    """Return the place in the list of the member that each copy repeats. The members are all of one kind."""
    corners = [_points(member) for member in members]
    centres = np.array([points.mean(axis=0) for points in corners])
    radii = [np.linalg.norm(points - centre, axis=1).max() for points, centre in zip(corners, centres, strict=True)]
    originals: dict[int, int] = {}
    tree = KDTree(centres)
    for host, member in enumerate(members):
        if host in originals:
            continue
        for other in tree.query_ball_point(centres[host], radii[host] + SAME_POINT_M):
            could_fit = radii[other] < radii[host] + SAME_POINT_M
            if other != host and other not in originals and could_fit and _lies_within(members[other], member, model):
                originals[other] = host
    for copy in originals:  # a member with copies of its own may lie within a longer one
        while originals[copy] in originals:
            originals[copy] = originals[originals[copy]]
    return originals


def _lies_within(
    member: CurveMember | SurfaceMember, host: CurveMember | SurfaceMember, model: AnalyticalModel
) -> bool:
    """Return whether a face has another's corners, or a curve member lies along another and acts as that does."""
    if isinstance(member, SurfaceMember) or isinstance(host, SurfaceMember):
        corners, host_corners = _points(member), _points(host)
        is_near = math.dist(corners.min(axis=0), host_corners.min(axis=0)) < 2 * SAME_POINT_M
        return is_near and _are_among(corners, host_corners) and _are_among(host_corners, corners)
    middles = (member.path[1:] + member.path[:-1]) / 2
    if any(nearest_on(host.path, point)[1] > SAME_POINT_M for point in (*member.path, *middles)):
        return False
    return _has_same_section(member, host) and _has_same_releases(member, host, model)


def _are_among(points: Floats, others: Floats) -> bool:
    """Return whether each of (n, 3) points coincides with one of the others."""
    distances, _ = KDTree(others).query(points)
    return bool(np.max(distances) < SAME_POINT_M)


def _has_same_section(member: CurveMember, host: CurveMember) -> bool:
    """Return whether two members on one line fill the same space. Two angles back to back do not."""
    along = member.path[1] - member.path[0]
    own_axes = local_axes(along, member.z_axis)
    host_along = along if len(host.path) > 2 else host.path[1] - host.path[0]
    turn = own_axes[1:] @ local_axes(host_along, host.z_axis)[1:].T  # from the member's y and z to the host's
    if abs(turn[1, 1]) < _PARALLEL_COSINE:
        return False
    assert member.profile is not None
    signs = np.sign(np.diag(turn))
    if (signs > 0).all():
        return True
    if member.end_profile or member.cardinal_point not in _symmetric_cardinal_points(signs):
        return False
    outlines = shapely.union_all(member.profile.parts)
    if outlines.is_empty:
        return True
    pivot = (0.0, 0.0) if member.cardinal_point is None else outlines.centroid
    return bool(outlines.hausdorff_distance(scale(outlines, signs[0], signs[1], origin=pivot)) < _SAME_OUTLINE_M)


def _symmetric_cardinal_points(signs: Floats) -> tuple[int | None, ...]:
    """Return the cardinal points that stay in place when a symmetric section's y or z is reversed, by their signs."""
    central = (None, 5, 10, 15)
    if (signs < 0).all():
        return central
    return (*central, 2, 8, 11, 14, 16, 19) if signs[0] < 0 else (*central, 4, 6, 12, 13, 17, 18)


def _has_same_releases(member: CurveMember, host: CurveMember, model: AnalyticalModel) -> bool:
    """Return whether a member is rigid at no node at which the other is released, so that it adds no restraint."""
    for release in host.attachments:
        node = model.connections[release.connection].points[0]
        for attachment in member.attachments if release.springs != RIGID else ():
            is_same_node = math.dist(node, model.connections[attachment.connection].points[0]) < SAME_POINT_M
            if is_same_node and attachment.springs != release.springs:
                return False
    return True


def with_loads_on_originals(model: AnalyticalModel, originals: dict[int, int]) -> AnalyticalModel:
    """Return the model with the forces on copies moved to the members that they repeat."""
    if not originals:
        return model

    def moved(action: Action) -> Action:
        if not isinstance(action, PointLoad | LineLoad | AreaLoad) or originals.keys().isdisjoint(action.members):
            return action
        members = dict.fromkeys(originals.get(member, member) for member in action.members)
        return replace(action, members=tuple(members))

    cases = []
    for case in model.cases:
        cases.append(replace(case, actions=tuple((factor, moved(action)) for factor, action in case.actions)))
    return replace(model, cases=tuple(cases))
