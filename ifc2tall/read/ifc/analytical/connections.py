"""Read connections with their supports, and the releases and eccentricities with which members are joined to them."""

import math
from dataclasses import dataclass, field
from typing import cast

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import RIGID, Springs
from ifc2tall.model.source.analytical import Attachment, Connection
from ifc2tall.model.source.analytical_geometry import local_axes
from ifc2tall.read.ifc.analytical.context import ReadingContext, finite_number, guid_of, name_of
from ifc2tall.read.ifc.parse.entities import MALFORMED_DATA_ERRORS, Entity, ShapeError, entity_label, unwrap

ON_NODE_M = 0.002  # a point this near to a node lies on it
_PERPENDICULAR_COSINE = 0.02  # below this, a turned axis has no component along one of the member's
_STIFFNESS_UNITS = {  # of the translational springs and of any rotational ones
    "IfcBoundaryNodeCondition": ("LINEARSTIFFNESSUNIT", "ROTATIONALSTIFFNESSUNIT"),
    "IfcBoundaryEdgeCondition": ("MODULUSOFLINEARSUBGRADEREACTIONUNIT", "MODULUSOFROTATIONALSUBGRADEREACTIONUNIT"),
    "IfcBoundaryFaceCondition": ("MODULUSOFSUBGRADEREACTIONUNIT",),
}


@dataclass(eq=False)
class ConnectionTable:
    """The connections that could be read."""

    connections: list[Connection] = field(default_factory=list)
    index_by_id: dict[int, int] = field(default_factory=dict)  # into that list, by the entity's number in the file


def read_connections(items: list[Entity], context: ReadingContext) -> ConnectionTable:
    """Read the IfcStructuralConnections among a model's items."""
    table = ConnectionTable()
    for item in items:
        connection = _read_connection(item, context) if item.is_a("IfcStructuralConnection") else None
        if connection:
            table.index_by_id[item.id()] = len(table.connections)
            table.connections.append(connection)
    return table


def _read_connection(entity: Entity, context: ReadingContext) -> Connection | None:
    """Read one connection with its support. If it is unreadable, warn and return None."""
    condition = entity.get_argument(7)  # AppliedCondition
    try:
        points, dimension, axes = _read_geometry(entity, context)
        springs = _read_springs(condition, 0.0, context)
    except (ShapeError, *MALFORMED_DATA_ERRORS):
        text = "Left out, since their place cannot be read: the connections {}. Any support or load there is lost."
        context.flag("unread-connection", text, entity, doubt=condition is not None)
        return None
    is_support = springs is not None and any(springs)
    return Connection(guid_of(entity), name_of(entity), points, dimension, springs if is_support else None, axes)


def _read_geometry(entity: Entity, context: ReadingContext) -> tuple[Floats, int, Floats]:
    """Return a connection's (n, 3) points, its dimension (0, 1 or 2), and the (3, 3) axes of its springs and loads."""
    topology = context.topology
    if entity.is_a("IfcStructuralSurfaceConnection"):
        face = topology.faces(entity)[0]
        return face.loops[0], 2, face.axes
    if entity.is_a("IfcStructuralCurveConnection"):
        path = topology.path(entity)
        if path is None:
            raise ShapeError
        axis = entity.get_argument(8) if len(entity) > 8 else None  # Axis in IFC4, AxisDirection in IFC4X3
        z_axis = np.zeros(3) if axis is None else topology.world_direction(entity, axis)
        return path, 1, local_axes(path[1] - path[0], z_axis)
    point = topology.vertex(entity)
    if point is None:
        if entity.get_argument(5) is None:  # ObjectPlacement
            raise ShapeError
        point = topology.world_points(entity, np.zeros(3))
    system = entity.get_argument(8) if len(entity) > 8 else None  # ConditionCoordinateSystem, since IFC4
    return point[None], 0, _axes_of(system, context) @ topology.global_axes


def _axes_of(system: Entity | None, context: ReadingContext) -> Floats:
    """Return the axes of an IfcAxis2Placement3D as the rows of a (3, 3) array."""
    return context.topology.placements.frame(system)[:3, :3].T


def _read_springs(condition: Entity | None, unset: float, context: ReadingContext) -> Springs | None:
    """Return the six stiffnesses of an IfcBoundaryCondition in SI, with `unset` for those that it does not give."""
    if condition is None:
        return None
    units = next((kinds for ifc_class, kinds in _STIFFNESS_UNITS.items() if condition.is_a(ifc_class)), None)
    if units is None:
        raise ShapeError(f"{entity_label(condition)} is no boundary condition")
    springs = [unset] * 6
    for dof in range(3 * len(units)):
        value = unwrap(condition.get_argument(1 + dof))  # after the Name
        stiffness = finite_number(value)
        if isinstance(value, bool):
            springs[dof] = math.inf if value else 0.0
        elif stiffness is None:
            context.notes.assume(
                "A stiffness that the file leaves unset is free at a support and rigid at a member's end."
            )
        elif stiffness < 0:  # -1 means rigid in IFC2X3, and some programs keep to that in IFC4
            springs[dof] = math.inf
        elif stiffness == 0:  # which needs no unit
            springs[dof] = stiffness
        else:
            springs[dof] = stiffness * context.unit(units[dof // 3])
    return cast(Springs, tuple(springs))


def read_attachment(relation: Entity, connection: int, axes: Floats | None, context: ReadingContext) -> Attachment:
    """Read the release and the rigid length in an IfcRelConnectsStructuralMember.

    Args:
        relation: The relation.
        connection: The index of its connection.
        axes: The (3, 3) local axes of a curve member at that connection, or None if the springs need no turning.
        context: The state of the reading.
    """
    springs = _read_springs(relation.get_argument(6), math.inf, context) or RIGID  # AppliedCondition
    system = relation.get_argument(9)  # ConditionCoordinateSystem
    if system is not None and axes is not None and springs != RIGID:
        rotation = _axes_of(system, context)
        # Some programs give the member's own axes here, in global terms, where the standard asks for a turn from them.
        repeats_member_axes = np.allclose(rotation @ context.topology.global_axes, axes, atol=1e-3)
        if not repeats_member_axes:
            springs = _in_member_axes(springs, rotation, relation, context)
    supported_length = finite_number(relation.get_argument(8)) or 0.0  # SupportedLength
    one_way, is_limited = _read_additional_conditions(relation.get_argument(7))  # AdditionalConditions
    return Attachment(connection, springs, supported_length * context.metres, one_way, is_limited)


def _read_additional_conditions(condition: Entity | None) -> tuple[bool, bool]:
    """Return whether a connection takes a force one way only, and whether it slips or fails at a stated force.

    Zeros for both tension and compression are taken as unset, since programs write zero for what they do not know.
    """
    if condition is None or not condition.is_a("IfcStructuralConnectionCondition"):
        return False, False
    values = [finite_number(condition.get_argument(position)) for position in range(1, len(condition))]
    if not condition.is_a("IfcFailureConnectionCondition"):
        return False, any(values)
    in_tension, in_compression = values[:3], values[3:]
    one_way = any(limits.count(0.0) == 1 for limits in zip(in_tension, in_compression, strict=True))
    return one_way, any(values)


def _in_member_axes(springs: Springs, rotation: Floats, relation: Entity, context: ReadingContext) -> Springs:
    """Give each of the member's axes the spring of the nearest turned axis, and warn if that is not exact."""
    cosines = np.abs(rotation)  # (turned axis, member's axis)
    member_springs = []
    is_exact = True
    for stiffnesses in (springs[:3], springs[3:]):
        for column in cosines.T:
            member_springs.append(stiffnesses[int(column.argmax())])
            contributing = np.flatnonzero(column > _PERPENDICULAR_COSINE).tolist()
            if len({stiffnesses[axis] for axis in contributing}) > 1:
                is_exact = False
    if not is_exact:
        text = "Releases that lie askew to their member are taken about its nearest axes: {}."
        context.flag("skew-release", text, relation.get_argument(4))  # RelatingStructuralMember
    return cast(Springs, tuple(member_springs))


def read_eccentricity(relation: Entity, node: Floats, axes: Floats, context: ReadingContext) -> Floats:
    """Return the (3,) vector from a node to its member, in world axes (m), or zero if the relation states none.

    A pair of points prevails over the three distances, which are along the member's (3, 3) local axes.
    """
    if relation.is_a() != "IfcRelConnectsWithEccentricity":
        return np.zeros(3)
    constraint = relation.get_argument(10)  # ConnectionConstraint
    if constraint is None or not constraint.is_a("IfcConnectionPointGeometry"):
        return np.zeros(3)
    topology = context.topology
    member_point = constraint.get_argument(0)  # PointOnRelatingElement
    node_point = constraint.get_argument(1)  # PointOnRelatedElement
    if _is_explicit_point(member_point) and _is_explicit_point(node_point):
        member = relation.get_argument(4)  # RelatingStructuralMember
        connection = relation.get_argument(5)  # RelatedStructuralConnection
        on_member = topology.world_points(member, topology.local_point(member_point))
        on_node = topology.world_points(connection, topology.local_point(node_point))
        if math.dist(on_node, node) < ON_NODE_M:  # else they are in each item's own axes, and say nothing of the gap
            return np.asarray(on_member - on_node)
    if not constraint.is_a("IfcConnectionPointEccentricity"):
        return np.zeros(3)
    distances = [finite_number(constraint.get_argument(position)) or 0.0 for position in (2, 3, 4)]  # in x, y and z
    return np.asarray([distance * context.metres for distance in distances] @ axes)


def _is_explicit_point(point: Entity | None) -> bool:
    """Return whether a point is given by its coordinates."""
    return point is not None and point.is_a() in ("IfcVertexPoint", "IfcCartesianPoint")
