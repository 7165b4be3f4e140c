"""The physical model that the 3D view shows as a ghost. Prisms go as placements of shared profiles."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter
from typing import TypeVar

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.model.building import Building
from ifc2tall.model.source.physical import Body, Mesh, PhysicalModel, Prism
from ifc2tall.write.html.model import outline_of
from ifc2tall.write.html.packing import Data
from ifc2tall.write.members import MemberArrays

Kind = TypeVar("Kind", Prism, Mesh)

_MOST_TRIANGLES = 250_000  # of all meshes, which then take about 6 MB
_SMOOTHING = 0.002  # m: fillets of steel profiles lose their facets
_BOX_CORNERS = np.indices((2, 2, 2)).reshape(3, -1).T
_BOX_FACES = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])
_SQUARE = shapely.box(-0.5, -0.5, 0.5, 0.5)


@dataclass(frozen=True, slots=True, eq=False)
class _Prisms:
    profiles: Sequence[Polygon]
    profile_of: Ints
    placements: Floats  # (prisms, 4, 3): the origin, the profile's two axes and the sweep
    owners: Ints  # places in Building.elements, or −1


def solids_data(building: Building, members: MemberArrays, physical: PhysicalModel | None) -> Data:
    """Without a physical model, the members' own sections and the slabs stand in for it."""
    place = {element.guid: number for number, element in enumerate(building.elements)}
    elements = physical.elements if physical else ()
    owners = np.array([place.get(element.guid, -1) for element in elements], dtype=int)
    bodies = _owned([element.bodies for element in elements], owners)
    if physical:
        prisms = [_gathered(*_of_kind(Prism, *bodies))]
    else:
        prisms = [_of_bars(members), _of_panels(members), _of_slabs(building, place)]
    openings = _gathered(*_of_kind(Prism, *_owned([element.openings for element in elements], owners)))
    return {
        "physical": physical is not None,
        "prisms": list(map(_prisms_data, prisms)),
        "openings": _prisms_data(openings),
        "meshes": _meshes_data(*_of_kind(Mesh, *bodies)),
    }


def _owned(bodies: Sequence[Sequence[Body]], owners: Ints) -> tuple[list[Body], Ints]:
    """The bodies of all the owners, and the owner of each."""
    return list(chain.from_iterable(bodies)), owners.repeat(np.fromiter(map(len, bodies), int))


def _of_kind(kind: type[Kind], bodies: list[Body], owners: Ints) -> tuple[list[Kind], Ints]:
    chosen = [body for body in bodies if isinstance(body, kind)]
    if len(chosen) in (0, len(bodies)):
        return chosen, owners[: len(chosen)]
    return chosen, owners[[isinstance(body, kind) for body in bodies]]


def _gathered(prisms: Sequence[Prism], owners: Ints) -> _Prisms:
    profiles = {id(prism.profile): prism.profile for prism in prisms}
    place = {key: number for number, key in enumerate(profiles)}
    profile_of = np.array([place[id(prism.profile)] for prism in prisms], dtype=int)
    vectors = chain.from_iterable(map(attrgetter("origin", "x_axis", "y_axis", "sweep"), prisms))
    return _Prisms(list(profiles.values()), profile_of, float_rows(vectors, 3).reshape(-1, 4, 3), owners)


def _of_bars(members: MemberArrays) -> _Prisms:
    starts, sweeps = members.geometry.bar_ends[:, 0], members.geometry.bar_ends[:, 1] - members.geometry.bar_ends[:, 0]
    y_axes = np.cross(members.bar_z_axes, sweeps / np.linalg.norm(sweeps, axis=1, keepdims=True))
    placements = np.stack([starts, y_axes, members.bar_z_axes, sweeps], axis=1)
    return _Prisms(list(map(outline_of, members.sections)), members.section_of, placements, np.full(len(starts), -1))


def _of_panels(members: MemberArrays) -> _Prisms:
    first, second, _, over_first = members.geometry.points[members.panel_loops.T]
    across = np.cross([0.0, 0.0, 1.0], second - first)
    across *= (members.thicknesses / np.linalg.norm(across, axis=1))[:, None]
    placements = np.stack([(first + second) / 2, second - first, across, over_first - first], axis=1)
    return _Prisms([_SQUARE], np.zeros(len(first), dtype=int), placements, np.full(len(first), -1))


def _of_slabs(building: Building, place: dict[str, int]) -> _Prisms:
    slabs = building.slabs
    parts, slab_of = shapely.get_parts(np.array([slab.outline for slab in slabs], dtype=object), return_index=True)
    axes = [(0, 0, slab.elevation, 1, 0, 0, 0, 1, 0, 0, 0, -slab.thickness) for slab in slabs]
    owners = np.array([place.get(slab.guids[0], -1) if slab.guids else -1 for slab in slabs], dtype=int)
    return _Prisms(list(parts), np.arange(len(parts)), float_rows(axes, 3).reshape(-1, 4, 3)[slab_of], owners[slab_of])


def _prisms_data(prisms: _Prisms) -> Data:
    plain = shapely.simplify(np.array(prisms.profiles, dtype=object), _SMOOTHING)
    rings, profile_of_ring = shapely.get_rings(plain, return_index=True)
    return {
        "corners": shapely.get_coordinates(rings),
        "ringSizes": shapely.get_num_coordinates(rings),
        "ringCounts": np.bincount(profile_of_ring, minlength=len(plain)),
        "profileOf": prisms.profile_of,
        "placements": prisms.placements,
        "owners": prisms.owners,
    }


def _meshes_data(given: Sequence[Mesh], owners: Ints) -> Data:
    """Past the page's allowance of triangles, the finest meshes are shown as boxes."""
    sizes = np.array([len(mesh.triangles) for mesh in given], dtype=int)
    order = np.argsort(sizes, kind="stable")
    too_fine = set(order[(np.cumsum(sizes[order]) > _MOST_TRIANGLES) & (sizes[order] > 12)].tolist())
    meshes = [_box(mesh) if number in too_fine else mesh for number, mesh in enumerate(given)]
    return {
        "vertices": np.concatenate([np.zeros((0, 3)), *(mesh.vertices for mesh in meshes)]),
        "triangles": np.concatenate([np.zeros((0, 3), dtype=int), *(mesh.triangles for mesh in meshes)]),
        "sizes": np.array([(len(mesh.vertices), len(mesh.triangles)) for mesh in meshes], dtype=int),
        "owners": owners,
        "boxed": len(too_fine),
    }


def _box(mesh: Mesh) -> Mesh:
    corners = np.where(_BOX_CORNERS, mesh.vertices.max(axis=0), mesh.vertices.min(axis=0))
    return Mesh(corners, _BOX_FACES[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))
