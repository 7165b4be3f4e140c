"""Turn prisms and meshes into closed triangulated solids whose normals point outwards.

Exporters write meshes with unwelded vertices, missing faces, repeated faces and mixed winding. All are mended here.
"""

from collections import Counter, defaultdict
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.geometry.contact import close_points
from ifc2tall.idealize.geometry.pairs import connected_roots
from ifc2tall.idealize.shapes.regions import polygons_of
from ifc2tall.idealize.shapes.solid import Solid
from ifc2tall.model.sections import SAME_OUTLINE_M, triangles_of
from ifc2tall.model.source.physical import Body, Mesh, Prism

Triangle = list[int]  # three vertex numbers
Edge = tuple[int, int]  # from one vertex to another


def solids_of(body: Body) -> list[Solid]:
    """Return the separate solids of a body. A flat sheet gives a solid without volume."""
    solids = _solids_of_prism(body) if isinstance(body, Prism) else _solids_of_mesh(body)
    return [solid if solid.volume >= 0 else Solid(solid.corners[:, ::-1]) for solid in solids]


def _solids_of_prism(prism: Prism) -> list[Solid]:
    """Return a solid for each polygon of a prism's profile, or none if the prism is not finite."""
    axes = np.array([prism.x_axis, prism.y_axis, prism.sweep])
    if not (np.isfinite(axes).all() and np.isfinite(prism.origin).all()):
        return []
    solids = []
    for local_corners in _unit_prisms(prism.profile):
        from_origin = (local_corners[:, :, :, None] * axes).sum(axis=2)
        solids.append(Solid(from_origin + prism.origin))
    return solids


@lru_cache(maxsize=1024)
def _unit_prisms(profile: Polygon) -> list[Floats]:
    """Return the (m, 3, 3) triangles of each polygon of a profile, extruded from z = 0 to z = 1."""
    if not np.isfinite(shapely.get_coordinates(profile)).all():
        return []
    prisms = []
    for polygon in polygons_of(profile):
        cap_triangles = shapely.orient_polygons(triangles_of(polygon))
        cap = shapely.get_coordinates(cap_triangles).reshape(-1, 4, 2)[:, :3]
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.orient_polygons(polygon))]
        starts = np.vstack([ring[:-1] for ring in rings])
        ends = np.vstack([ring[1:] for ring in rings])
        # The bottom, the top, and the lower and upper triangles of the sides.
        groups = [
            cap[:, ::-1],
            cap,
            np.stack([starts, ends, ends], axis=1),
            np.stack([starts, ends, starts], axis=1),
        ]
        group_heights = [[0, 0, 0], [1, 1, 1], [0, 0, 1], [0, 1, 1]]
        heights = np.repeat(group_heights, [len(group) for group in groups], axis=0)
        prisms.append(np.dstack([np.concatenate(groups), heights]))
    return prisms


def _solids_of_mesh(mesh: Mesh) -> list[Solid]:
    """Split a mesh into its connected shells, and close each."""
    is_finite = np.asarray(np.isfinite(mesh.vertices).all(axis=1))
    vertices = np.where(is_finite[:, None], mesh.vertices, 0.0)
    triangles = []
    if len(mesh.triangles):
        finite_triangles = mesh.triangles[is_finite[mesh.triangles].all(axis=1)]
        triangles = _without_degenerate(finite_triangles)
    # Only an open mesh is welded, so that solids that are closed as they stand stay apart where they touch.
    if _boundary_edges(triangles):
        coincident = np.column_stack(close_points(vertices, vertices, SAME_OUTLINE_M)[:2])
        welded_vertex = connected_roots(len(vertices), coincident)
        triangles = _without_degenerate(welded_vertex[triangles])
    links = [(a, other) for a, b, c in triangles for other in (b, c)]
    component = _component_roots(len(vertices), links)
    shells = defaultdict(list)
    for triangle in triangles:
        shells[component[triangle[0]]].append(triangle)
    return _merge_cavities([_close_shell(vertices, shell) for shell in shells.values()])


def _without_degenerate(triangles: Ints) -> list[Triangle]:
    """Return the triangles that have three different vertices."""
    return [triangle for triangle in triangles.tolist() if len(set(triangle)) == 3]


def _component_roots(count: int, links: list[Edge]) -> list[int]:
    """Return the lowest vertex of each vertex's connected component, by union-find with path halving.

    Plain lists are faster than arrays for the few triangles that most meshes have.
    """
    parent = list(range(count))
    for a, b in links:
        while parent[a] != a:
            parent[a] = parent[parent[a]]
            a = parent[a]
        while parent[b] != b:
            parent[b] = parent[parent[b]]
            b = parent[b]
        parent[max(a, b)] = min(a, b)
    for vertex in range(count):
        parent[vertex] = parent[parent[vertex]]
    return parent


def _edges(triangle: Triangle) -> tuple[Edge, ...]:
    """Return a triangle's directed edges."""
    a, b, c = triangle
    return (a, b), (b, c), (c, a)


def _boundary_edges(triangles: list[Triangle]) -> list[Edge]:
    """Return the directed edges that no opposite edge cancels. A closed, consistently wound surface has none."""
    counts = Counter(edge for triangle in triangles for edge in _edges(triangle))
    boundary = []
    for (a, b), count in counts.items():
        surplus = count - counts.get((b, a), 0)
        if surplus > 0:
            boundary += [(a, b)] * surplus
    return boundary


def _close_shell(vertices: Floats, triangles: list[Triangle]) -> Solid:
    """Return the solid of one connected surface, wound consistently and with its holes filled."""
    shell = Solid(vertices[triangles])
    is_closed = not _boundary_edges(triangles)
    distinct = list({frozenset(triangle): triangle for triangle in triangles}.values())
    # A face may be given twice: from both sides, which cancels the volume, or from one, which doubles it.
    is_doubled = 2 * len(distinct) <= len(triangles)
    if is_closed and not is_doubled and abs(shell.volume) > 1e-12:
        return shell
    if is_doubled or is_closed:
        triangles = distinct
    triangles = _wind_consistently(vertices, triangles)
    return Solid(vertices[triangles + _fill_holes(len(vertices), triangles)])


def _fill_holes(vertex_count: int, triangles: list[Triangle]) -> list[Triangle]:
    """Return a fan of triangles over each loop of boundary edges."""
    boundary = _boundary_edges(triangles)
    loop_of = _component_roots(vertex_count, boundary)
    loops = defaultdict(list)
    for a, b in boundary:
        loops[loop_of[a]].append((a, b))
    fans = []
    for edges in loops.values():
        apex = edges[0][1]
        fans += [[b, a, apex] for a, b in edges if apex not in (a, b)]
    return fans


def _wind_consistently(vertices: Floats, triangles: list[Triangle]) -> list[Triangle]:
    """Return the triangles with neighbours wound the same way.

    If any had to be reversed, the file's winding says nothing, and each patch is made to face away from the middle.
    """
    wound, patches = _spread_winding(triangles)
    if all(wound[number] == triangle for number, triangle in enumerate(triangles)):
        return triangles
    middle = vertices[triangles].mean(axis=(0, 1))
    outward = []
    for patch in patches:
        patch_triangles = [wound[number] for number in patch]
        if np.linalg.det(vertices[patch_triangles] - middle).sum() >= 0:
            outward += patch_triangles
        else:
            outward += [triangle[::-1] for triangle in patch_triangles]
    return outward


def _spread_winding(triangles: list[Triangle]) -> tuple[dict[int, Triangle], list[list[int]]]:
    """Spread a winding breadth first across the edges that exactly two triangles share.

    Returns:
        The rewound triangles by number, and the numbers in each patch that such edges connect.
    """
    triangles_at_edge = defaultdict(list)
    for number, triangle in enumerate(triangles):
        for a, b in _edges(triangle):
            triangles_at_edge[min(a, b), max(a, b)].append(number)
    wound: dict[int, Triangle] = {}
    patches = []
    for seed, triangle in enumerate(triangles):
        if seed in wound:
            continue
        wound[seed] = triangle
        patch = [seed]
        for number in patch:  # the patch grows as it is walked
            for a, b in _edges(wound[number]):
                sharing = triangles_at_edge[min(a, b), max(a, b)]
                other = sum(sharing) - number
                if len(sharing) != 2 or other in wound:
                    continue
                neighbour = triangles[other]
                # Neighbours that are wound alike run along their common edge in opposite senses.
                wound[other] = neighbour[::-1] if (a, b) in _edges(neighbour) else neighbour
                patch.append(other)
        patches.append(patch)
    return wound, patches


def _merge_cavities(shells: list[Solid]) -> list[Solid]:
    """Merge into the largest shell its cavities, which are the shells inside it that are wound against it."""
    if len(shells) < 2:
        return shells
    outer = max(shells, key=lambda shell: abs(shell.volume))
    cavities = [shell for shell in shells if shell.volume * outer.volume < 0 and _contains(outer, shell)]
    separate = [shell for shell in shells if shell is not outer and shell not in cavities]
    return [Solid.concatenate([outer, *cavities]), *separate]


def _contains(outer: Solid, inner: Solid) -> bool:
    """Return whether sample points just inside the inner solid's corners all lie within the outer solid.

    A surface subtends a solid angle of 4π at a point inside it, and 0 outside. Each triangle's part is from
    Van Oosterom and Strackee, "The Solid Angle of a Plane Triangle".
    """
    stride = max(1, len(inner.points) // 7)
    for corner in inner.points[::stride]:
        viewpoint = 0.99 * corner + 0.01 * inner.centre
        a, b, c = (outer.corners - viewpoint).transpose(1, 0, 2)
        length_a, length_b, length_c = np.linalg.norm([a, b, c], axis=2)
        numerator = np.linalg.det(np.stack([a, b, c], axis=1))
        denominator = (
            length_a * length_b * length_c
            + (a * b).sum(axis=1) * length_c
            + (b * c).sum(axis=1) * length_a
            + (c * a).sum(axis=1) * length_b
        )
        half_solid_angle = np.arctan2(numerator, denominator).sum()
        if abs(half_solid_angle) < np.pi:
            return False
    return True
