"""Read IfcStructuralActions as loads in SI units and world axes, for each unit of true length or area."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.analytical import (
    Action,
    AreaLoad,
    Connection,
    CurveMember,
    ImposedDisplacement,
    LineLoad,
    PointLoad,
    SelfWeightLoad,
    TemperatureLoad,
)
from ifc2tall.model.source.analytical_geometry import distances_along, local_axes, nearest_on
from ifc2tall.read.ifc.analytical.connections import ON_NODE_M, ConnectionTable
from ifc2tall.read.ifc.analytical.context import ReadingContext, guid_of
from ifc2tall.read.ifc.analytical.members import MemberReader
from ifc2tall.read.ifc.analytical.meshes import TopologyFace
from ifc2tall.read.ifc.analytical.topology import SAME_VERTEX_M
from ifc2tall.read.ifc.parse.entities import (
    MALFORMED_DATA_ERRORS,
    Entity,
    ShapeError,
    attributes,
    entities_in,
    instances,
)

_MAX_LOAD_OFFSET_M = 1.0  # of a point load from its member
_MAX_OVERHANG_M = 0.01  # of a line load past its member's ends, that is cut off without a warning
_CURVED_LOAD_PIECES = 24  # the straight pieces that stand for a sine or a parabola
_CURVED_DISTRIBUTIONS = {  # the part of the peak value, at each fraction of the length
    "SINUS": lambda fraction: np.sin(np.pi * fraction),
    "PARABOLA": lambda fraction: 4 * fraction * (1 - fraction),
}
_POINT_UNITS = ("FORCEUNIT", "TORQUEUNIT")
_LINE_UNITS = ("LINEARFORCEUNIT", "LINEARMOMENTUNIT")
_NO_POSITION = "the file does not say where they act"


class _ActionTarget(NamedTuple):
    """What an action is applied to, by index in the analysis model: members, a connection, or nothing."""

    members: tuple[int, ...] = ()
    connection: int | None = None


class ActionReader:
    """Reads each action once, however many load cases hold it."""

    def __init__(self, context: ReadingContext, member_reader: MemberReader, table: ConnectionTable) -> None:
        self._context = context
        self._member_reader = member_reader
        self._table = table
        self._loads_by_id: dict[int, list[Action]] = {}
        self._item_by_action_id = {}
        for relation in instances(context.source.file, "IfcRelConnectsStructuralActivity"):
            for item in entities_in(relation.get_argument(4)):  # RelatingElement
                for action in entities_in(relation.get_argument(5)):  # RelatedStructuralActivity
                    self._item_by_action_id[action.id()] = item

    def is_in_other_model(self, action: Entity) -> bool:
        """Return whether an action is applied to an item of another analysis model."""
        item = self._item_by_action_id.get(action.id())
        return bool(item and item.is_a("IfcStructuralItem") and self._target(item) is None)

    def loads_of(self, action: Entity) -> list[Action]:
        """Return the loads that an action consists of. If it is unreadable, warn and return none."""
        if action.id() not in self._loads_by_id:
            target = self._target(self._item_by_action_id.get(action.id())) or _ActionTarget()
            try:
                loads = _ActionDecoder(action, target, self._context, self._member_reader, self._table).loads()
            except (ShapeError, *MALFORMED_DATA_ERRORS) as error:
                reason = error if isinstance(error, ShapeError) else "a value is missing or of the wrong kind"
                self._context.flag("unread-load", f"Loads left out, since {reason}: {{}}.", action, doubt=True)
                loads = []
            self._loads_by_id[action.id()] = loads
        return self._loads_by_id[action.id()]

    def _target(self, item: Entity | None) -> _ActionTarget | None:
        """Return what an item has been read as, or None if it is no part of this model."""
        if item is None:
            return None
        if item.id() in self._table.index_by_id:
            return _ActionTarget(connection=self._table.index_by_id[item.id()])
        if item.id() in self._member_reader.indices_by_id:
            return _ActionTarget(members=self._member_reader.indices_by_id[item.id()])
        return None


class _ActionDecoder:
    """Turns one action into loads. Its methods raise ShapeError with a clause that says why they cannot."""

    def __init__(
        self,
        action: Entity,
        target: _ActionTarget,
        context: ReadingContext,
        member_reader: MemberReader,
        table: ConnectionTable,
    ) -> None:
        self._action = action
        self._attributes = attributes(action)
        self._guid = guid_of(action)
        self._context = context
        self._topology = context.topology
        self._member_indices = target.members
        self._connection_index = target.connection
        self._connection: Connection | None = None
        if target.connection is not None:
            self._connection = table.connections[target.connection]
        self._members = [member_reader.members[index] for index in target.members]
        self._curve_members = [member for member in self._members if isinstance(member, CurveMember)]
        self._faces = {index: member_reader.faces[index] for index in target.members if index in member_reader.faces}
        self._is_local = self._attributes["GlobalOrLocal"] == "LOCAL_COORDS"
        self._is_projected = self._attributes.get("ProjectedOrTrue") == "PROJECTED_LENGTH" and not self._is_local

    def loads(self) -> list[Action]:
        """Return the action's loads, by the class of its first value."""
        if any(member.element.fault for member in self._members):
            raise ShapeError("their members cannot be read")
        load = self._attributes["AppliedLoad"]
        values = entities_in(load.Values) if load.is_a("IfcStructuralLoadConfiguration") else (load,)
        values += entities_in(self._attributes.get("SubsequentAppliedLoads"))  # IFC2X3's way to vary a load
        first = values[0]
        if first.is_a("IfcStructuralLoadSingleForce"):
            return [*self._point_loads(load, self._components(values, *_POINT_UNITS))]
        if first.is_a("IfcStructuralLoadLinearForce"):
            return [*self._line_loads(load, self._components(values, *_LINE_UNITS))]
        if first.is_a("IfcStructuralLoadPlanarForce"):
            return [*self._area_loads(self._components(values, "PLANARFORCEUNIT"))]
        if first.is_a("IfcStructuralLoadTemperature") and self._members:
            changes = self._components(values, "THERMODYNAMICTEMPERATUREUNIT").mean(axis=0)
            return [TemperatureLoad(guid=self._guid, members=self._member_indices, changes=changes)]
        if first.is_a("IfcStructuralLoadSingleDisplacement") and self._connection:
            components = self._context.load_components(first, "LENGTHUNIT", "PLANEANGLEUNIT")
            displacement = _to_world(components, self._axes_at(self._connection.points[0]))
            return [ImposedDisplacement(guid=self._guid, connection=self._connection_index, displacement=displacement)]
        has_only_a_name = len(first) == 1
        if has_only_a_name and self._members:
            self._context.notes.assume(
                "An action on a member that states no value stands for that member's own weight."
            )
            return [SelfWeightLoad(guid=self._guid, members=self._member_indices)]
        raise ShapeError(f"an {first.is_a()} is not applied to that kind of item")

    def _components(self, values: tuple[Entity, ...], *unit_kinds: str) -> Floats:
        """Return a row of components in SI for each value, three for each kind of unit."""
        return np.array([self._context.load_components(value, *unit_kinds) for value in values])

    def _path(self) -> Floats:
        """Return the (n, 3) points of the action's own edge, or else of its item's."""
        path = self._topology.path(self._action)
        return self._item_path() if path is None else path

    def _item_path(self) -> Floats:
        """Return the (n, 3) points of the curve connection or of the curve members, end to end."""
        if self._connection is not None and self._connection.dimension == 1:
            return self._connection.points
        paths = [member.path for member in self._curve_members]
        if not paths:
            raise ShapeError(_NO_POSITION)
        return np.vstack([paths[0][:1], *(path[1:] for path in paths)])

    def _axes_at(self, point: Floats, tangent: Floats | None = None) -> Floats:
        """Return the axes in which the values are given at a point, as the rows of a (3, 3) array.

        Local axes are those of the item. But a load along an edge on a surface, or along a connection, has x along
        its (3,) tangent, and takes only z from the item.
        """
        if not self._is_local:
            return self._topology.global_axes
        if self._curve_members:
            nearest = min(self._curve_members, key=lambda member: nearest_on(member.path, point)[1])
            return local_axes(_tangent_near(nearest.path, point), nearest.z_axis)
        axes = self._topology.global_axes
        if self._faces:
            axes = self._nearest_face(point).axes
        elif self._connection is not None and self._connection.axes is not None:
            axes = self._connection.axes
            if self._connection.dimension == 1:
                tangent = _tangent_near(self._connection.points, point)
        return axes if tangent is None else local_axes(tangent, axes[2])

    def _nearest_face(self, point: Floats) -> TopologyFace:
        """Return the face of the action's members to whose plane a point is nearest."""
        return min(self._faces.values(), key=lambda face: abs((point - face.loops[0][0]) @ face.axes[2]))

    def _points_on_surface(self, locations: tuple[tuple[float, ...], ...]) -> Floats:
        """Return the (n, 3) points at pairs of coordinates on the action's own face, or else on its member's."""
        faces = self._topology.faces(self._action) or list(self._faces.values())
        if not faces:
            raise ShapeError(_NO_POSITION)
        origin, *directions = faces[0].surface
        return np.asarray(origin + self._context.metres * np.array(locations) @ directions)

    def _point_loads(self, load: Entity, forces: Floats) -> Iterator[PointLoad]:
        """Yield a point load for each row of (n, 6) forces."""
        is_configuration = load.is_a("IfcStructuralLoadConfiguration")
        own_path = None
        if is_configuration and self._action.is_a("IfcStructuralSurfaceAction"):
            if not load.Locations:
                raise ShapeError(_NO_POSITION)
            points = self._points_on_surface(load.Locations)
        elif is_configuration:
            own_path = self._path()
            points = _points_at(own_path, self._stations(load, own_path, len(forces)))
        elif self._connection is not None and self._connection.dimension == 0:
            points = self._connection.points
        else:
            points = self._position()[None]
        for point, force in zip(points, forces, strict=True):
            tangent = None if own_path is None else _tangent_near(own_path, point)
            yield PointLoad(
                guid=self._guid,
                members=self._member_indices,
                connection=self._connection_index,
                at=point,
                force=_to_world(force, self._axes_at(point, tangent)),
            )

    def _position(self) -> Floats:
        """Return where a single point load acts: at its vertex, or at the origin of its placement."""
        point = self._topology.vertex(self._action)
        if point is None:
            if self._attributes["ObjectPlacement"] is None:
                raise ShapeError(_NO_POSITION)
            point = self._topology.world_points(self._action, np.zeros(3))
        if not self._curve_members:
            return point
        path = self._item_path()
        _, gap = nearest_on(path, point)
        # Some programs give the point in the member's axes, as (distance along it, 0, 0).
        x, y, z = point + self._topology.origin
        is_a_station = y == 0 and z == 0 and 0 <= x < distances_along(path)[-1] + ON_NODE_M
        if gap > ON_NODE_M and is_a_station:
            return np.asarray(_points_at(path, np.array([x]))[0])
        if gap > _MAX_LOAD_OFFSET_M:
            raise ShapeError("they lie away from their members")
        return point

    def _line_loads(self, load: Entity, values: Floats) -> Iterator[LineLoad]:
        """Yield a linearly varying load between each two of the (n, 6) values, cut at the corners of the path."""
        path = self._path()
        corners = distances_along(path)
        length = corners[-1]
        stations, values = self._distribution(load, path, values)
        if stations[0] < -_MAX_OVERHANG_M or stations[-1] > length + _MAX_OVERHANG_M:
            text = "Loads that reach past their member are cut off there: {}."
            self._context.flag("load-off-member", text, self._action)
        for (low, at_low), (high, at_high) in pairwise(zip(stations, values, strict=True)):
            bounds = np.unique(np.clip(corners, low, high))
            for first, last in pairwise(np.clip(bounds, 0, length)):
                if last - first > SAME_VERTEX_M:
                    end_stations = np.array([first, last])
                    fractions = (end_stations[:, None] - low) / (high - low)
                    intensities = at_low + fractions * (at_high - at_low)
                    yield self._straight_line_load(_points_at(path, end_stations), intensities)

    def _distribution(self, load: Entity, path: Floats, values: Floats) -> tuple[Floats, Floats]:
        """Return rising (n,) stations along the path, and the (n, 6) values between which the load is linear."""
        length = distances_along(path)[-1]
        curve = _CURVED_DISTRIBUTIONS.get(self._attributes.get("PredefinedType") or "")
        if curve:
            fractions = np.linspace(0, 1, _CURVED_LOAD_PIECES + 1)
            peak = values[np.abs(values).sum(axis=1).argmax()]
            return fractions * length, curve(fractions)[:, None] * peak
        if len(values) == 1:
            return np.array([0.0, length]), values[[0, 0]]
        stations = self._stations(load, path, len(values))
        if stations[0] > stations[-1]:
            return stations[::-1], values[::-1]
        return stations, values

    def _straight_line_load(self, ends: Floats, intensities: Floats) -> LineLoad:
        """Return the load between (2, 3) ends, from the (2, 6) intensities in the file's terms."""
        axes = self._axes_at(ends.mean(axis=0), ends[1] - ends[0])
        if self._is_projected:  # each force acts on the length that is seen along it
            cosines = axes @ (ends[1] - ends[0]) / math.dist(*ends)
            sines = np.sqrt(np.maximum(1 - cosines**2, 0))
            intensities = intensities * [*sines, 1, 1, 1]
        return LineLoad(
            guid=self._guid,
            members=self._member_indices,
            connection=self._connection_index,
            ends=ends,
            forces=_to_world(intensities, axes),
        )

    def _stations(self, load: Entity, path: Floats, count: int) -> Floats:
        """Return the distance along the path (m) of each value. If the file gives none, they are evenly spaced."""
        metres = self._context.metres
        length = distances_along(path)[-1]
        if load.is_a("IfcStructuralLoadConfiguration") and load.Locations:
            return np.array([location[0] * metres for location in load.Locations])
        aspect = self._attributes.get("VaryingAppliedLoadLocation")  # IFC2X3's
        shapes = aspect.ShapeRepresentations if aspect else ()
        points = [item for shape in shapes for item in shape.Items]
        if len(points) != count:
            return np.linspace(0, length, count)
        if all(point.is_a("IfcPointOnCurve") for point in points):
            # Some programs give a fraction of the length, and others a distance.
            parameters = np.array([point.PointParameter for point in points])
            spans_unit_range = np.allclose(parameters[[0, -1]], (0, 1))
            are_fractions = spans_unit_range or parameters.max() <= 1 < length / metres
            return np.asarray(parameters * (length if are_fractions else metres))
        local_points = np.array([self._topology.local_point(point) for point in points])
        world_points = self._topology.world_points(self._action, local_points)
        return np.array([nearest_on(path, point)[0] for point in world_points])

    def _area_loads(self, values: Floats) -> Iterator[AreaLoad]:
        """Yield the mean of (n, 3) pressures on each of the action's own faces, or else on each whole member."""
        if np.ptp(values, axis=0).any():
            text = "Loads that vary over a surface are taken as even, at the mean of their values: {}."
            self._context.flag("evened-load", text, self._action, doubt=True)
        pressure = values.mean(axis=0)
        faces = self._topology.faces(self._action)
        if faces:
            for face in faces:
                yield self._area_load(self._member_indices, face, pressure)
        elif self._faces:
            for index, face in self._faces.items():
                yield self._area_load((index,), face._replace(loops=()), pressure)
        else:
            raise ShapeError(_NO_POSITION)

    def _area_load(self, member_indices: tuple[int, ...], face: TopologyFace, pressure: Floats) -> AreaLoad:
        """Return the load on one face. A local pressure is in the axes of that face's plane, or else of its member."""
        if not self._is_local:
            axes = self._topology.global_axes
        elif self._faces and face.loops and not face.has_stated_plane:
            axes = self._nearest_face(face.loops[0].mean(axis=0)).axes
        else:
            axes = face.axes
        if self._is_projected:  # each component acts on the area that is seen along it
            pressure = pressure * np.abs(axes @ face.axes[2])
        return AreaLoad(guid=self._guid, members=member_indices, loops=face.loops, pressure=pressure @ axes)


def _tangent_near(path: Floats, point: Floats) -> Floats:
    """Return the (3,) vector along the piece of a path that is nearest to a point."""
    station, _ = nearest_on(path, point)
    piece = int(np.searchsorted(distances_along(path)[1:-1], station))
    return np.asarray(path[piece + 1] - path[piece])


def _points_at(path: Floats, stations: Floats) -> Floats:
    """Return the (n, 3) points at distances along a path."""
    corners = distances_along(path)
    return np.column_stack([np.interp(stations, corners, coordinates) for coordinates in path.T])


def _to_world(values: Floats, axes: Floats) -> Floats:
    """Rotate each three successive components from these axes to the world's."""
    return np.asarray((values.reshape(-1, 3) @ axes).reshape(values.shape))
