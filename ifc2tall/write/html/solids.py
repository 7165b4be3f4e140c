"""The physical model, which the 3D view shows faintly round the analysis model, as prisms and meshes.

A solid's owner is the index of its element in `Building.elements`, or −1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.arrays import float_rows
from ifc2tall.common.geometry import XYZ, Floats, Ints
from ifc2tall.model.building import Building
from ifc2tall.model.source.physical import Body, Mesh, PhysicalModel, Prism
from ifc2tall.write.html.model import section_outline
from ifc2tall.write.html.packing import Data
from ifc2tall.write.members import MemberArrays

BodyType = TypeVar("BodyType", Prism, Mesh)

_MAX_TRIANGLES = 250_000  # of all meshes, which then take about 6 MB
_PROFILE_TOLERANCE_M = 0.002  # the fillets of steel profiles lose their facets
_UNIT_SQUARE = shapely.box(-0.5, -0.5, 0.5, 0.5)
_BOX_CORNERS = np.indices((2, 2, 2)).reshape(3, -1).T
_BOX_FACES = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])
_BOX_TRIANGLES = _BOX_FACES[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


@dataclass(frozen=True, slots=True, eq=False)
class _PrismTable:
    """Prisms as placements of shared profiles."""

    profiles: Sequence[Polygon]
    profile_of: Ints  # (prisms,): indices into `profiles`
    placements: Floats  # (prisms, 4, 3): the origin, the profile's two axes and the sweep
    owners: Ints  # (prisms,)


def solids_data(building: Building, members: MemberArrays, physical: PhysicalModel | None) -> Data:
    """Return the elements' bodies and openings. Without a physical model, the members and slabs stand in for it."""
    index_by_guid = {element.guid: index for index, element in enumerate(building.elements)}
    elements = physical.elements if physical else ()
    owners = np.array([index_by_guid.get(element.guid, -1) for element in elements], dtype=int)
    bodies = [element.bodies for element in elements]
    openings = [element.openings for element in elements]
    if physical:
        tables = [_tabulate_prisms(*_select_bodies(Prism, bodies, owners))]
    else:
        tables = [_bar_prisms(members), _panel_prisms(members), _slab_prisms(building, index_by_guid)]
    opening_table = _tabulate_prisms(*_select_bodies(Prism, openings, owners))
    return {
        "physical": physical is not None,
        "prisms": [_prisms_data(table) for table in tables],
        "openings": _prisms_data(opening_table),
        "meshes": _meshes_data(*_select_bodies(Mesh, bodies, owners)),
    }


def _select_bodies(
    body_type: type[BodyType], bodies_by_element: Sequence[Sequence[Body]], owners: Ints
) -> tuple[list[BodyType], Ints]:
    """Return the bodies of one type from all the elements, and the owner of each. `owners` has one for each element."""
    bodies = list(chain.from_iterable(bodies_by_element))
    body_owners = owners.repeat(np.fromiter(map(len, bodies_by_element), int))
    is_selected = [isinstance(body, body_type) for body in bodies]
    selected = [body for body in bodies if isinstance(body, body_type)]
    return selected, body_owners[np.array(is_selected, dtype=bool)]


def _tabulate_prisms(prisms: Sequence[Prism], owners: Ints) -> _PrismTable:
    """Return prisms of the physical model as a table. Those that share a profile object share its entry."""
    profiles = {id(prism.profile): prism.profile for prism in prisms}
    profile_index = {profile_id: index for index, profile_id in enumerate(profiles)}
    vectors: list[XYZ] = []
    for prism in prisms:
        vectors += (prism.origin, prism.x_axis, prism.y_axis, prism.sweep)
    return _PrismTable(
        profiles=list(profiles.values()),
        profile_of=np.array([profile_index[id(prism.profile)] for prism in prisms], dtype=int),
        placements=float_rows(vectors, 3).reshape(-1, 4, 3),
        owners=owners,
    )


def _bar_prisms(members: MemberArrays) -> _PrismTable:
    """Return each bar as its section swept along its axis."""
    geometry = members.geometry
    starts = geometry.bar_ends[:, 0]
    sweeps = geometry.bar_ends[:, 1] - starts
    y_axes = np.cross(members.bar_z_axes, geometry.bar_axes[:, 0])
    return _PrismTable(
        profiles=[section_outline(section) for section in members.sections],
        profile_of=members.section_of,
        placements=np.stack([starts, y_axes, members.bar_z_axes, sweeps], axis=1),
        owners=np.full(len(starts), -1),
    )


def _panel_prisms(members: MemberArrays) -> _PrismTable:
    """Return each wall panel as a unit square, stretched to its length and thickness and swept upwards."""
    first, second, _, over_first = members.geometry.points[members.panel_loops.T]
    along = second - first
    across = np.cross([0.0, 0.0, 1.0], along)
    across *= (members.thicknesses / np.linalg.norm(across, axis=1))[:, None]
    return _PrismTable(
        profiles=[_UNIT_SQUARE],
        profile_of=np.zeros(len(first), dtype=int),
        placements=np.stack([(first + second) / 2, along, across, over_first - first], axis=1),
        owners=np.full(len(first), -1),
    )


def _slab_prisms(building: Building, index_by_guid: dict[str, int]) -> _PrismTable:
    """Return each polygon of each slab, swept down from the slab's elevation."""
    vectors: list[XYZ] = []
    owners = []
    for slab in building.slabs:
        origin = (0, 0, slab.elevation)
        sweep = (0, 0, -slab.thickness)
        vectors += [origin, (1, 0, 0), (0, 1, 0), sweep]
        owners.append(index_by_guid.get(slab.guids[0], -1) if slab.guids else -1)
    outlines = np.array([slab.outline for slab in building.slabs], dtype=object)
    polygons, slab_of_polygon = shapely.get_parts(outlines, return_index=True)
    return _PrismTable(
        profiles=list(polygons),
        profile_of=np.arange(len(polygons)),
        placements=float_rows(vectors, 3).reshape(-1, 4, 3)[slab_of_polygon],
        owners=np.array(owners, dtype=int)[slab_of_polygon],
    )


def _prisms_data(table: _PrismTable) -> Data:
    """Return a table of prisms, with the corners of all its profiles in one array, ring by ring."""
    profiles = shapely.simplify(np.array(table.profiles, dtype=object), _PROFILE_TOLERANCE_M)
    rings, profile_of_ring = shapely.get_rings(profiles, return_index=True)
    return {
        "corners": shapely.get_coordinates(rings),
        "ringSizes": shapely.get_num_coordinates(rings),
        "ringCounts": np.bincount(profile_of_ring, minlength=len(profiles)),
        "profileOf": table.profile_of,
        "placements": table.placements,
        "owners": table.owners,
    }


def _meshes_data(meshes: Sequence[Mesh], owners: Ints) -> Data:
    """Return the meshes in joined arrays. Past the page's budget of triangles, the finest are shown as boxes."""
    triangle_counts = np.array([len(mesh.triangles) for mesh in meshes], dtype=int)
    coarsest_first = np.argsort(triangle_counts, kind="stable")
    sorted_counts = triangle_counts[coarsest_first]
    over_budget = np.cumsum(sorted_counts) > _MAX_TRIANGLES
    boxed = coarsest_first[over_budget & (sorted_counts > len(_BOX_TRIANGLES))]
    shown = list(meshes)
    for index in boxed:
        shown[index] = _bounding_box(meshes[index])

    vertices = [mesh.vertices for mesh in shown]
    triangles = [mesh.triangles for mesh in shown]
    return {
        "vertices": np.concatenate([np.zeros((0, 3)), *vertices]),
        "triangles": np.concatenate([np.zeros((0, 3), dtype=int), *triangles]),
        "sizes": np.array([(len(mesh.vertices), len(mesh.triangles)) for mesh in shown], dtype=int),
        "owners": owners,
        "boxed": len(boxed),
    }


def _bounding_box(mesh: Mesh) -> Mesh:
    """Return the box round a mesh, along the world's axes."""
    corners = np.where(_BOX_CORNERS, mesh.vertices.max(axis=0), mesh.vertices.min(axis=0))
    return Mesh(corners, _BOX_TRIANGLES)
