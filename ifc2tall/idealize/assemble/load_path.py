"""Keep as structure only what has a load path to a support. The weight of the rest is still carried, as load."""

from collections.abc import Collection
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ifc2tall.common.arrays import int_rows
from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.assemble.members import spaced_stations
from ifc2tall.idealize.connect.skeleton import Skeleton
from ifc2tall.idealize.connect.stations import Stations
from ifc2tall.idealize.geometry.pairs import connected_roots
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.parts import Context, LinearPart, Parts
from ifc2tall.idealize.walls.piers import Pier
from ifc2tall.model.source.physical import Element

Mask: TypeAlias = NDArray[np.bool_]

UNCONNECTED_REASON = "nothing joins it to the supports"
DOUBTFUL_UNCONNECTED_SHARE = 0.1  # of the members' weight: with more unconnected, the result may not be the building's

# A beam that is held at one point, and exceeds both of these, cannot be a cantilever.
MAX_CANTILEVER_M = 6.07
MAX_CANTILEVER_LENGTH_TO_DEPTH = 15.3


def keep_connected(
    parts: Parts, skeleton: Skeleton, supported: Collection[int], floor_joints: Collection[int], context: Context
) -> Stations:
    """Turn into load the members and panels that reach no support, impossible cantilevers, and stubs.

    Args:
        parts: Its frame members are changed in place.
        skeleton: Its panels are changed in place.
        supported: The joints with supports.
        floor_joints: The joints that a diaphragm holds.
        context: Receives the warning and the elements' fates.

    Returns:
        The stations of the frame members that stay, which all have two or more.
    """
    members = parts.frame_members  # as they are now: the stations refer to this list, and `parts` gets new ones
    stations = spaced_stations(members)
    is_grounded = _grounded_joints(stations, skeleton, supported)
    kept_rows = is_grounded[stations.joints]
    unconnected = _select(members, stations.count(kept_rows) == 0)
    _drop_unconnected(unconnected, is_grounded, parts, skeleton, context)

    is_bearing = skeleton.joint_mask([*supported, *skeleton.wall_joints])
    is_too_long = _impossible_cantilevers(members, stations, kept_rows, is_bearing)
    parts.demote(_select(members, is_too_long), "held at one point only, and too slender to be a cantilever")
    kept_rows &= ~is_too_long[stations.members]

    is_anchored = is_bearing | skeleton.joint_mask(floor_joints)
    trimmed_rows = _trim_free_ends(stations, kept_rows, is_anchored)
    for row in np.flatnonzero(kept_rows & ~trimmed_rows).tolist():
        member = members[stations.members[row]]
        del member.stations[int(stations.joints[row])]
    stubs = [member for member in parts.frame_members if not member.stations]
    parts.demote(stubs, "a stub or post that joins no two members")
    return stations.select(trimmed_rows)


def _select(members: list[LinearPart], mask: Mask) -> list[LinearPart]:
    """Return the members at which the mask is true."""
    return [members[index] for index in np.flatnonzero(mask).tolist()]


def _grounded_joints(stations: Stations, skeleton: Skeleton, supported: Collection[int]) -> Mask:
    """Return, for each joint, whether members and walls lead from it to a support.

    A diaphragm carries no vertical load, so it is no link here.
    """
    wall_links: list[tuple[int, int]] = []
    for panel in skeleton.panels:
        wall_links += pairwise(panel.bottom.joints + panel.top.joints)
    member_links = stations.joints[stations.span_rows[:, None] + (0, 1)]
    links = np.concatenate([member_links, int_rows(wall_links, 2)])
    roots = connected_roots(len(skeleton.coordinates), links)
    is_supported_root = skeleton.joint_mask(roots[list(supported)])
    return is_supported_root[roots]


def _drop_unconnected(
    members: list[LinearPart], is_grounded: Mask, parts: Parts, skeleton: Skeleton, context: Context
) -> None:
    """Turn into load, with a warning, these members and the panels that are not grounded. Proxies are dropped."""
    piers = [panel.pier for panel in skeleton.panels if not is_grounded[panel.top.corners[0]]]
    if not members and not piers:
        return
    total_weight = sum(member.weight for member in parts.frame_members)
    total_weight += sum(panel.pier.weight for panel in skeleton.panels)
    skeleton.panels = [panel for panel in skeleton.panels if is_grounded[panel.top.corners[0]]]

    proxies = [member for member in members if member.elements[0].family == "proxy"]
    parts.drop(proxies)  # furniture and site objects come as proxies too
    proxy_elements = [element for proxy in proxies for element in proxy.elements]
    context.ledger.record(proxy_elements, Fate.IGNORED, "a proxy that touches no member")

    members = [member for member in members if member.elements[0].family != "proxy"]
    parts.demote(members, UNCONNECTED_REASON)
    parts.load_only += [pier.as_load(UNCONNECTED_REASON) for pier in piers]
    unconnected: list[LinearPart | Pier] = [*members, *piers]
    elements = [element for part in unconnected if part.weight > 0 for element in part.elements]
    share = sum(part.weight for part in unconnected) / (total_weight or 1.0)
    if elements:
        _warn_of_unconnected(elements, share, context)


def _held_rows(stations: Stations, kept_rows: Mask, is_anchored: Mask) -> Mask:
    """Return which of the kept rows have a joint that is anchored, or that another member has too."""
    member_counts = np.bincount(stations.joints[kept_rows], minlength=len(is_anchored))
    is_held = (member_counts > 1) | is_anchored
    return np.asarray(kept_rows & is_held[stations.joints])


def _impossible_cantilevers(members: list[LinearPart], stations: Stations, kept_rows: Mask, is_bearing: Mask) -> Mask:
    """Return, for each member, whether it is a beam that is held at one point and is too long to cantilever from it.

    Such a beam must lie on something that is not in the model.
    """
    held_rows = _held_rows(stations, kept_rows, is_bearing)
    is_held_once = stations.count(held_rows) == 1
    rows = held_rows & is_held_once[stations.members]
    is_too_long = np.zeros(len(members), dtype=bool)
    for index, distance in zip(stations.members[rows].tolist(), stations.distances[rows].tolist(), strict=True):
        member = members[index]
        max_length = max(MAX_CANTILEVER_M, MAX_CANTILEVER_LENGTH_TO_DEPTH * member.shape.section.depth)
        overhang = max(distance, member.length - distance)
        is_too_long[index] = member.is_level and overhang > max_length
    return is_too_long


def _trim_free_ends(stations: Stations, kept_rows: Mask, is_anchored: Mask) -> Mask:
    """Return the kept rows without the free ends, which are removed until none is left.

    Posts and stubs that end in the air stiffen nothing, and would only add modes of their own.
    """
    while True:
        held_rows = _held_rows(stations, kept_rows, is_anchored)
        spans_two_joints = stations.count(held_rows) > 1
        held_rows &= spans_two_joints[stations.members]
        if np.array_equal(held_rows, kept_rows):
            return kept_rows
        kept_rows = held_rows


def _warn_of_unconnected(elements: list[Element], share: float, context: Context) -> None:
    """Warn of the unconnected elements, which make up this share of the members' weight."""
    element_guids = guids(elements)
    example = elements[0]
    message = (
        f"Not joined to the rest, and so counted as weight only: {pluralize(len(element_guids), 'element')}, "
        f"{share:.1%} of the members' weight, such as {example.name} ({example.guid}). "
        "Close the gaps, or raise model.snap."
    )
    context.notes.warn("unconnected", message, element_guids, doubt=share > DOUBTFUL_UNCONNECTED_SHARE)
