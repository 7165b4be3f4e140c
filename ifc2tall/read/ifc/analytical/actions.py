"""Structural actions as forces in world axes, for each unit of true length or area, at their places."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.analytical import (
    Action,
    AreaLoad,
    Connection,
    CurveMember,
    LineLoad,
    Movement,
    OwnWeight,
    PointLoad,
    SurfaceMember,
    Warming,
)
from ifc2tall.model.source.analytical_geometry import distances_along, local_axes, nearest_on
from ifc2tall.read.ifc.analytical.connections import ON
from ifc2tall.read.ifc.analytical.context import ReadingContext, guid_of
from ifc2tall.read.ifc.analytical.members import MemberReader
from ifc2tall.read.ifc.analytical.topology import SAME
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, ShapeError, attributes, instances, members

BESIDE = 1.0  # a point load is no further than this from its member
_CURVED = {"SINUS": lambda share: np.sin(np.pi * share), "PARABOLA": lambda share: 4 * share * (1 - share)}
_LINE_UNITS, _POINT_UNITS = ("LINEARFORCEUNIT", "LINEARMOMENTUNIT"), ("FORCEUNIT", "TORQUEUNIT")


class ActionReader:
    def __init__(
        self, context: ReadingContext, read: MemberReader, connections: list[Connection], numbers: dict[int, int]
    ) -> None:
        self.context, self.members, self.connections, self._numbers = context, read, connections, numbers
        self._known: dict[int, list[Action]] = {}
        self._items = {
            action.id(): item
            for relation in instances(context.source.file, "IfcRelConnectsStructuralActivity")
            for item in members(relation.get_argument(4))
            for action in members(relation.get_argument(5))
        }

    def is_foreign(self, action: Entity) -> bool:
        """Whether it acts on an item of another analysis model."""
        item = self._items.get(action.id())
        return bool(item and item.is_a("IfcStructuralItem") and not self._target(item))

    def of(self, action: Entity) -> list[Action]:
        if action.id() not in self._known:
            self._known[action.id()] = []
            target = self._target(self._items.get(action.id()))
            try:
                self._known[action.id()] = _Reading(action, target, self).loads()
            except (ShapeError, *MALFORMED) as error:
                why = error if isinstance(error, ShapeError) else "a value is missing or of the wrong kind"
                self.context.remark("unread-load", f"Loads left out, since {why}: {{}}.", action, doubt=True)
        return self._known[action.id()]

    def _target(self, item: Entity | None) -> dict[str, Any]:
        if item is not None and item.id() in self._numbers:
            return {"connection": self._numbers[item.id()]}
        return {"members": self.members.indices[item.id()]} if item and item.id() in self.members.indices else {}


class _Reading:
    """Of one action."""

    def __init__(self, action: Entity, target: dict[str, Any], actions: ActionReader) -> None:
        self._action, self._given, self._context = action, attributes(action), actions.context
        self._topology, self._on = actions.context.topology, {"guid": guid_of(action), **target}
        self._connection: Connection | None = (
            actions.connections[target["connection"]] if "connection" in target else None
        )
        self._indices: tuple[int, ...] = target.get("members", ())
        self._parts = [actions.members.found[n] for n in self._indices]
        self._face_axes = actions.members.face_axes
        self._is_local = self._given["GlobalOrLocal"] == "LOCAL_COORDS"
        self._is_projected = self._given.get("ProjectedOrTrue") == "PROJECTED_LENGTH" and not self._is_local

    def loads(self) -> list[Action]:
        if any(part.element.fault for part in self._parts):
            raise ShapeError("their members cannot be read")
        load = self._given["AppliedLoad"]
        values = members(load.Values) if load.is_a("IfcStructuralLoadConfiguration") else (load,)
        values += members(self._given.get("SubsequentAppliedLoads"))
        first, context = values[0], self._context
        if first.is_a("IfcStructuralLoadSingleForce"):
            return [*self._points(load, [context.values(value, *_POINT_UNITS) for value in values])]
        if first.is_a("IfcStructuralLoadLinearForce"):
            return [*self._lines(load, np.array([context.values(value, *_LINE_UNITS) for value in values]))]
        if first.is_a("IfcStructuralLoadPlanarForce"):
            return [*self._areas(np.array([context.values(value, "PLANARFORCEUNIT") for value in values]))]
        if first.is_a("IfcStructuralLoadTemperature") and self._parts:
            changes = [context.values(value, "THERMODYNAMICTEMPERATUREUNIT") for value in values]
            return [Warming(**self._on, changes=np.mean(changes, axis=0))]
        if first.is_a("IfcStructuralLoadSingleDisplacement") and self._connection:
            moved = context.values(first, "LENGTHUNIT", "PLANEANGLEUNIT")
            return [Movement(**self._on, displacement=_in_world(moved, self._axes(self._connection.points[0])))]
        if len(first) == 1 and self._parts:
            context.notes.assume("An action on a member that states no value stands for that member's own weight.")
            return [OwnWeight(**self._on)]
        raise ShapeError(f"an {first.is_a()} is not applied to that kind of item")

    def _path(self) -> Floats:
        """The action's own edge, or else its item's."""
        own = self._topology.path(self._action)
        return self._item_path() if own is None else own

    def _item_path(self) -> Floats:
        if self._connection is not None and self._connection.dimension == 1:
            return self._connection.points
        paths = [part.path for part in self._parts if isinstance(part, CurveMember)]
        if not paths:
            raise ShapeError("the file does not say where they act")
        return np.vstack([paths[0][:1], *(path[1:] for path in paths)])

    def _axes(self, at: Floats) -> Floats:
        """Those in which the values are given, as rows."""
        if not self._is_local:
            return self._topology.global_axes
        if curves := [part for part in self._parts if isinstance(part, CurveMember)]:
            part = min(curves, key=lambda part: nearest_on(part.path, at)[1])
            piece = int(np.searchsorted(distances_along(part.path)[1:-1], nearest_on(part.path, at)[0]))
            return local_axes(part.path[piece + 1] - part.path[piece], part.z_axis)
        if self._parts:
            return self._face_axes[self._indices[0]]
        own = None if self._connection is None else self._connection.axes
        return self._topology.global_axes if own is None else own

    def _points(self, load: Entity, forces: list[Floats]) -> Iterator[PointLoad]:
        if load.is_a("IfcStructuralLoadConfiguration"):
            places = _at(self._path(), self._locations(load, self._path(), len(forces)))
        elif self._connection is not None and self._connection.dimension == 0:
            places = self._connection.points
        else:
            places = self._place()[None]
        for at, force in zip(places, forces, strict=True):
            yield PointLoad(**self._on, at=at, force=_in_world(force, self._axes(at)))

    def _place(self) -> Floats:
        """Its vertex, or the origin of its placement. Some programs give that in the axes of the member."""
        at = self._topology.vertex(self._action)
        if at is None and self._given["ObjectPlacement"] is None:
            raise ShapeError("the file does not say where they act")
        at = self._topology.placed(self._action, np.zeros(3)) if at is None else at
        if not any(isinstance(part, CurveMember) for part in self._parts):
            return at
        path, (along, *across) = self._item_path(), at + self._topology.origin
        if (gap := nearest_on(path, at)[1]) > ON and not any(across) and 0 <= along < distances_along(path)[-1] + ON:
            return np.asarray(_at(path, np.array([along]))[0])
        if gap > BESIDE:
            raise ShapeError("they lie away from their members")
        return at

    def _lines(self, load: Entity, values: Floats) -> Iterator[LineLoad]:
        path = self._path()
        corners = distances_along(path)
        if shape := _CURVED.get(self._given.get("PredefinedType") or ""):
            shares = np.linspace(0, 1, 25)
            places, values = shares * corners[-1], shape(shares)[:, None] * values[np.abs(values).sum(axis=1).argmax()]
        elif len(values) == 1:
            places, values = corners[[0, -1]], values[[0, 0]]
        else:
            places = self._locations(load, path, len(values))
        if places[0] > places[-1]:
            places, values = places[::-1], values[::-1]
        if places[0] < -0.01 or places[-1] > corners[-1] + 0.01:
            self._context.remark(
                "load-off-member", "Loads that reach past their member are cut off there: {}.", self._action
            )
        for (low, first), (high, last) in pairwise(zip(places, values, strict=True)):
            stops = np.unique(np.clip(corners, low, high))
            for stretch in pairwise(np.clip(stops, 0, corners[-1])):
                if stretch[1] - stretch[0] > SAME:
                    shares = (np.array(stretch)[:, None] - low) / (high - low)
                    yield self._line(_at(path, np.array(stretch)), first + shares * (last - first))

    def _line(self, ends: Floats, values: Floats) -> LineLoad:
        axes = self._axes(ends.mean(axis=0))
        if self._is_projected:  # each component, on the length that is seen along it
            seen = np.sqrt(np.maximum(1 - (axes @ (ends[1] - ends[0]) / math.dist(*ends)) ** 2, 0))
            values = values * [*seen, 1, 1, 1]
        return LineLoad(**self._on, ends=ends, forces=_in_world(values, axes))

    def _locations(self, load: Entity, path: Floats, count: int) -> Floats:
        """Along the path, for each value. Without any, the values are evenly spaced."""
        length = distances_along(path)[-1]
        if load.is_a("IfcStructuralLoadConfiguration") and load.Locations:
            return np.array([location[0] * self._context.metres for location in load.Locations])
        aspect = self._given.get("VaryingAppliedLoadLocation")
        points = [item for shape in (aspect.ShapeRepresentations if aspect else ()) for item in shape.Items]
        if len(points) != count:
            return np.linspace(0, length, count)
        if all(point.is_a("IfcPointOnCurve") for point in points):  # programs scale the parameter as they please
            given = np.array([point.PointParameter for point in points])
            is_whole = np.allclose(given[[0, -1]], (0, 1)) or given.max() <= 1 < length / self._context.metres
            return np.asarray(given * (length if is_whole else self._context.metres))
        placed = self._topology.placed(self._action, np.array([self._topology.point(point) for point in points]))
        return np.array([nearest_on(path, point)[0] for point in placed])

    def _areas(self, values: Floats) -> Iterator[AreaLoad]:
        if np.ptp(values, axis=0).any():
            text = "Loads that vary over a surface are taken as even, at the mean of their values: {}."
            self._context.remark("evened-load", text, self._action, doubt=True)
        regions = [(self._indices, *face) for face in self._topology.faces(self._action)]
        if not regions and not any(isinstance(part, SurfaceMember) for part in self._parts):
            raise ShapeError("the file does not say where they act")
        for indices, loops, own in regions or [((n,), (), self._face_axes[n]) for n in self._indices]:
            on_face = self._face_axes.get(indices[0], own) if indices else own
            axes = on_face if self._is_local else self._topology.global_axes
            pressure = values.mean(axis=0) * (np.abs(axes @ own[2]) if self._is_projected else 1.0)
            yield AreaLoad(guid=self._on["guid"], members=indices, loops=loops, pressure=pressure @ axes)


def _at(path: Floats, distances: Floats) -> Floats:
    corners = distances_along(path)
    return np.column_stack([np.interp(distances, corners, coordinates) for coordinates in path.T])


def _in_world(values: Floats, axes: Floats) -> Floats:
    return np.asarray((values.reshape(-1, 3) @ axes).reshape(values.shape))
