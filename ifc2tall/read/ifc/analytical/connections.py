"""Connections with their supports, and the releases and eccentricities with which members are joined to them."""

import math
from typing import cast

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import RIGID, Springs
from ifc2tall.model.source.analytical import Attachment, Connection
from ifc2tall.model.source.analytical_geometry import local_axes
from ifc2tall.read.ifc.analytical.context import ReadingContext, guid_of, name_of, number
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, ShapeError, attributes, place, unwrapped

ON = 0.002  # a node this near a point lies on it
_UNITS = {
    "IfcBoundaryNodeCondition": ("LINEARSTIFFNESSUNIT", "ROTATIONALSTIFFNESSUNIT"),
    "IfcBoundaryEdgeCondition": ("MODULUSOFLINEARSUBGRADEREACTIONUNIT", "MODULUSOFROTATIONALSUBGRADEREACTIONUNIT"),
    "IfcBoundaryFaceCondition": ("MODULUSOFSUBGRADEREACTIONUNIT",),
}


def read_connection(entity: Entity, context: ReadingContext) -> Connection | None:
    """None, with a warning, if it has no place."""
    try:
        points, dimension, axes = _place(entity, context)
        springs = _springs(entity.get_argument(7), 0.0, context)
    except (ShapeError, *MALFORMED):
        text = "Left out, since their place cannot be read: the connections {}. Any support or load there is lost."
        context.remark("unread-connection", text, entity, doubt=entity.get_argument(7) is not None)
        return None
    springs = springs if springs and any(springs) else None
    return Connection(guid_of(entity), name_of(entity), points, dimension, springs, axes if springs else None)


def _place(entity: Entity, context: ReadingContext) -> tuple[Floats, int, Floats]:
    topology = context.topology
    if entity.is_a("IfcStructuralSurfaceConnection"):
        loops, axes = topology.faces(entity)[0]
        return loops[0], 2, axes
    if entity.is_a("IfcStructuralCurveConnection"):
        if (path := topology.path(entity)) is None:
            raise ShapeError
        axis = attributes(entity).get("Axis")
        return path, 1, local_axes(path[1] - path[0], np.zeros(3) if axis is None else topology.turned(entity, axis))
    point = topology.vertex(entity)
    if point is None and entity.get_argument(5) is None:
        raise ShapeError
    turn = topology.placements.frame(entity.get_argument(8) if len(entity) > 8 else None)[:3, :3].T
    return (topology.placed(entity, np.zeros(3)) if point is None else point)[None], 0, turn @ topology.global_axes


def _springs(condition: Entity | None, unset: float, context: ReadingContext) -> Springs | None:
    if condition is None:
        return None
    units = next((kinds for kind, kinds in _UNITS.items() if condition.is_a(kind)), None)
    if units is None:
        raise ShapeError(f"{place(condition)} is no boundary condition")
    springs = [unset] * 6
    for n in range(3 * len(units)):
        value = unwrapped(condition.get_argument(1 + n))
        size = number(value)
        if isinstance(value, bool):
            springs[n] = math.inf if value else 0.0
        elif size is not None:  # -1 is IFC2X3's word for rigid, and some programs keep to it in IFC4
            springs[n] = math.inf if size < 0 else size and size * context.unit(units[n // 3])
        else:
            context.notes.assume(
                "A stiffness that the file leaves unset is free at a support and rigid at a member's end."
            )
    return cast(Springs, tuple(springs))


def read_attachment(relation: Entity, connection: int, axes: Floats | None, context: ReadingContext) -> Attachment:
    """`axes` are those of a curve member at that place."""
    springs = _springs(relation.get_argument(6), math.inf, context) or RIGID
    system = relation.get_argument(9)
    if system is not None and axes is not None and springs != RIGID:
        turn = context.topology.placements.frame(system)[:3, :3].T
        # Some programs give the member's own axes here, in global terms, where the standard asks for a turn from them.
        if not np.allclose(turn @ context.topology.global_axes, axes, atol=1e-3):
            springs = _turned(springs, turn, relation, context)
    return Attachment(connection, springs, (number(relation.get_argument(8)) or 0.0) * context.metres)


def _turned(springs: Springs, turn: Floats, relation: Entity, context: ReadingContext) -> Springs:
    """Each of the member's axes takes the spring of the turned axis that is nearest to it."""
    nearest = np.abs(turn).argmax(axis=0).tolist()
    mixed = [np.flatnonzero(column > 0.02).tolist() for column in np.abs(turn).T]
    if any(len({springs[first + n] for n in axes}) > 1 for axes in mixed for first in (0, 3)):
        text = "Releases that lie askew to their member are taken about its nearest axes: {}."
        context.remark("skew-release", text, relation.get_argument(4))
    return cast(Springs, tuple(springs[first + n] for first in (0, 3) for n in nearest))


def stated_arm(relation: Entity, node: Floats, axes: Floats, context: ReadingContext) -> Floats:
    """The eccentricity from a node to its member. Two points prevail over the distances, which are in local axes."""
    constraint = relation.get_argument(10) if relation.is_a() == "IfcRelConnectsWithEccentricity" else None
    if constraint is None or not constraint.is_a("IfcConnectionPointGeometry"):
        return np.zeros(3)
    topology, ends = context.topology, (constraint.get_argument(0), constraint.get_argument(1))
    if all(end is not None and end.is_a() in ("IfcVertexPoint", "IfcCartesianPoint") for end in ends):
        on_member, on_node = (topology.placed(relation.get_argument(4 + n), topology.point(ends[n])) for n in (0, 1))
        if math.dist(on_node, node) < ON:  # else they are in each item's own axes, and say nothing of the gap
            return np.asarray(on_member - on_node)
    if not constraint.is_a("IfcConnectionPointEccentricity"):
        return np.zeros(3)
    return np.asarray([(number(constraint.get_argument(n)) or 0.0) * context.metres for n in (2, 3, 4)] @ axes)
