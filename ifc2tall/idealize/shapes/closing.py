"""Turns prisms and the meshes that exporters write into closed solids, wound outwards."""

from collections import Counter, defaultdict
from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.idealize.geometry.contact import close_points
from ifc2tall.idealize.geometry.pairs import leaders
from ifc2tall.idealize.shapes.regions import parts
from ifc2tall.idealize.shapes.solid import Solid
from ifc2tall.model.sections import NOISE, triangles_of
from ifc2tall.model.source.physical import Body, Mesh, Prism

Triangle = list[int]


def solids_of(body: Body) -> list[Solid]:
    """The separate solids of a body. A sheet is one without volume."""
    solids = _swept(body) if isinstance(body, Prism) else _closed(body)
    return [solid if solid.volume >= 0 else Solid(solid.corners[:, ::-1]) for solid in solids]


def _swept(prism: Prism) -> list[Solid]:
    axes = np.array([prism.x_axis, prism.y_axis, prism.sweep])
    if not (np.isfinite(axes).all() and np.isfinite(prism.origin).all()):
        return []
    return [Solid((unit[:, :, :, None] * axes).sum(axis=2) + prism.origin) for unit in _unit_prisms(prism.profile)]


@lru_cache(maxsize=1024)
def _unit_prisms(profile: Polygon) -> list[Floats]:
    if not np.isfinite(shapely.get_coordinates(profile)).all():
        return []
    prisms = []
    for part in parts(profile):
        pieces = shapely.orient_polygons(triangles_of(part))
        cap = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.orient_polygons(part))]
        a, b = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
        flat = [cap[:, ::-1], cap, np.stack([a, b, b], axis=1), np.stack([a, b, a], axis=1)]
        heights = np.repeat([[0, 0, 0], [1, 1, 1], [0, 0, 1], [0, 1, 1]], [len(group) for group in flat], axis=0)
        prisms.append(np.dstack([np.concatenate(flat), heights]))
    return prisms


def _closed(mesh: Mesh) -> list[Solid]:
    finite = np.asarray(np.isfinite(mesh.vertices).all(axis=1))
    vertices = np.where(finite[:, None], mesh.vertices, 0.0)
    triangles = _proper(mesh.triangles[finite[mesh.triangles].all(axis=1)]) if len(mesh.triangles) else []
    if _rim(triangles):  # solids that are closed as they stand stay apart where they touch
        pairs = np.column_stack(close_points(vertices, vertices, NOISE)[:2])
        triangles = _proper(leaders(len(vertices), pairs)[triangles])
    group = _groups(len(vertices), [(a, other) for a, b, c in triangles for other in (b, c)])
    shells = defaultdict(list)
    for triangle in triangles:
        shells[group[triangle[0]]].append(triangle)
    return _with_cavities([_shell(vertices, shell) for shell in shells.values()])


def _proper(triangles: Ints) -> list[Triangle]:
    return [triangle for triangle in triangles.tolist() if len(set(triangle)) == 3]


def _groups(count: int, pairs: list[tuple[int, int]]) -> list[int]:
    """As `leaders`, whose arrays cost too much for the few triangles that most meshes have."""
    leader = list(range(count))
    for a, b in pairs:
        while leader[a] != a:
            leader[a] = a = leader[leader[a]]
        while leader[b] != b:
            leader[b] = b = leader[leader[b]]
        leader[max(a, b)] = min(a, b)
    for number in range(count):
        leader[number] = leader[leader[number]]
    return leader


def _edges(triangle: Triangle) -> tuple[tuple[int, int], ...]:
    a, b, c = triangle
    return (a, b), (b, c), (c, a)


def _rim(triangles: list[Triangle]) -> list[tuple[int, int]]:
    """The edges that no edge runs back along."""
    counts = Counter(edge for triangle in triangles for edge in _edges(triangle))
    return [(a, b) for (a, b), count in counts.items() for _ in range(count - counts.get((b, a), 0))]


def _shell(vertices: Floats, triangles: list[Triangle]) -> Solid:
    """One connected surface, wound one way, with a fan over each hole."""
    shell = Solid(vertices[triangles])
    rim = _rim(triangles)
    once = list({frozenset(triangle): triangle for triangle in triangles}.values())
    # Each face given twice: from both sides, which cancels the volume, or from one, which doubles it.
    if not rim and 2 * len(once) > len(triangles) and abs(shell.volume) > 1e-12:
        return shell
    if 2 * len(once) <= len(triangles) or not rim:
        triangles = once
    triangles = _wound_alike(vertices, triangles)
    rim = _rim(triangles)
    loop = _groups(len(vertices), rim)
    holes = defaultdict(list)
    for a, b in rim:
        holes[loop[a]].append((b, a))
    fans = [[b, a, edges[0][0]] for edges in holes.values() for b, a in edges if edges[0][0] not in (a, b)]
    return Solid(vertices[triangles + fans])


def _wound_alike(vertices: Floats, triangles: list[Triangle]) -> list[Triangle]:
    """Spread one winding over each patch of triangles that meet in pairs."""
    users = defaultdict(list)
    for number, triangle in enumerate(triangles):
        for a, b in _edges(triangle):
            users[min(a, b), max(a, b)].append(number)
    wound: dict[int, Triangle] = {}
    patches = []
    for seed, triangle in enumerate(triangles):
        if seed in wound:
            continue
        wound[seed] = triangle
        patches.append(patch := [seed])
        for number in patch:
            for a, b in _edges(wound[number]):
                pair = users[min(a, b), max(a, b)]
                if len(pair) == 2 and (other := sum(pair) - number) not in wound:
                    wound[other] = triangles[other][:: -1 if (a, b) in _edges(triangles[other]) else 1]
                    patch.append(other)
    if all(wound[number] == triangle for number, triangle in enumerate(triangles)):
        return triangles
    # The given winding says nothing, so each patch is made to face away from the middle.
    middle = vertices[triangles].mean(axis=(0, 1))
    result = []
    for patch in patches:
        own = [wound[number] for number in patch]
        outwards = np.linalg.det(vertices[own] - middle).sum() >= 0
        result += own if outwards else [triangle[::-1] for triangle in own]
    return result


def _with_cavities(shells: list[Solid]) -> list[Solid]:
    """A shell within the largest one and wound against it is a hollow in it."""
    if len(shells) < 2:
        return shells
    outer = max(shells, key=lambda shell: abs(shell.volume))
    cavities = [shell for shell in shells if shell.volume * outer.volume < 0 and _surrounds(outer, shell)]
    return [Solid.of([outer, *cavities]), *(shell for shell in shells if shell is not outer and shell not in cavities)]


def _surrounds(outer: Solid, inner: Solid) -> bool:
    """Whether its surface fills the whole view from points just within the other's corners."""
    for corner in inner.points[:: max(1, len(inner.points) // 7)]:
        a, b, c = (outer.corners - (0.99 * corner + 0.01 * inner.centre)).transpose(1, 0, 2)
        la, lb, lc = np.linalg.norm([a, b, c], axis=2)
        below = la * lb * lc + (a * b).sum(axis=1) * lc + (b * c).sum(axis=1) * la + (c * a).sum(axis=1) * lb
        if abs(np.arctan2(np.linalg.det(np.stack([a, b, c], axis=1)), below).sum()) < np.pi:
            return False
    return True
