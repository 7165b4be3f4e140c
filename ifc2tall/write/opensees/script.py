"""The script's text: tables of plain numbers, then the code that builds and solves them."""

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job, ModelSpec
from ifc2tall.model.building import Building
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.stiffness_factors import StiffnessFactors
from ifc2tall.write.opensees.bars import add_bars
from ifc2tall.write.opensees.loads import nodal_loads
from ifc2tall.write.opensees.mesh import Row, WallMesh, figures, group
from ifc2tall.write.opensees.walls import add_walls
from ifc2tall.write.placing import joint_points

Recipe = tuple[str, dict[str, float], StiffnessFactors]  # a combination's name, load factors and stiffness

_HEAD = '''"""An idealized building for OpenSeesPy, written by ifc2tall. Run with Python, it prints the sways.

Units are m and N. Add ORIGIN to a node's x and y for its place in the model that this came from.
"""

import math

import openseespy.opensees as ops
'''


def opensees_script(
    building: Building,
    job: Job,
    centres: Floats,
    cases: Sequence[LoadCaseArrays],
    recipes: Sequence[Recipe],
    notes: Notes,
) -> bytes:
    """`centres` are the floors', where their loads act. Names become ASCII string literals, so none can be code.

    A combination is left out unless all its loads are forces, and among the `cases`.
    """
    cases = [c for c in cases if not (c.settlements.any() or c.bar_heating.any() or c.panel_heating.any())]
    names = {case.name for case in cases}
    left_out = [name for name, factors, _ in recipes if not names.issuperset(factors)]
    if not (combinations := [recipe for recipe in recipes if recipe[0] not in left_out]):
        raise InputError(
            f"{building.name}: every combination has a spectrum, a settlement or a temperature, which an OpenSeesPy "
            "script cannot hold. Give --config a job with a combination of forces alone."
        )
    cases = [case for case in cases if any(case.name in factors for _, factors, _ in combinations)]
    differences = list(_differences(building, job.model, left_out))
    for difference in differences:
        notes.warn("script-differs", difference)
    mesh = WallMesh(list(joint_points(building)))
    spans = add_bars(mesh, building, job.model)
    add_walls(mesh, building)
    supports = list(_supports(mesh, building))
    masters = [mesh.node(np.append(at, floor.elevation)) for at, floor in zip(centres, building.floors, strict=True)]
    loads = (f"    {case.name!a}: {_rows(nodal_loads(case, mesh, spans, masters), 8)}    ],\n" for case in cases)
    parts = [
        _HEAD,
        f"MODEL = {building.name!a}\nORIGIN = {figures(building.origin)}\nP_DELTA = {job.analysis.p_delta}",
        f"MEMBER_CURVATURE = {job.analysis.member_curvature!a}",
        f"DIFFERENCES = {[ascii(difference)[1:-1] for difference in differences]!a}  # from what ifc2tall solves",
        f"JOINTS = {len(building.joints)}  # the first nodes\n",
        _table("NODES", "x, y, z; numbered from 1", map(figures, mesh.nodes)),
        _table("SUPPORTS", "node, and which of its six movements are fixed", supports),
        _table("FLOORS", "name, the node at its centre, the nodes that sway with it", _floors(building, masters)),
        _table("BARS", "two nodes, group, local z, E, G, A, J, Iy, Iz, Avy, Avz", mesh.bars),
        _table("LINKS", "rigid arms and ends, and the walls' edges: two nodes, local z, EA, GJ, EIy, EIz", mesh.links),
        _table("SPRINGS", "two nodes, local x, local y, six stiffnesses", mesh.springs),
        _table("SHELLS", "four nodes, group, E, G, thickness", mesh.shells),
        f"# node, fx, fy, fz, mx, my, mz\nCASES = {{\n{''.join(loads)}}}\n",
        "# the factors on the load cases, and those on the stiffness of each group",
        f"COMBINATIONS = {{\n{''.join(_combinations(building, combinations))}}}\n\n",
        files(__package__).joinpath("solution.py.txt").read_text(encoding="ascii"),
    ]
    return "\n".join(parts).encode("ascii")


def _differences(building: Building, options: ModelSpec, left_out: Sequence[str]) -> Iterator[str]:
    lacks = ['model.frames = "plane"'] * (options.frames == "plane")
    lacks += ['model.walls = "vlasov"'] * (options.walls == "vlasov" and bool(building.cores))
    lacks += ['model.wall_edges = "corners"'] * (options.wall_edges == "corners" and bool(building.cores))
    lacks += ["model.shear_deformation = false in walls"] * (not options.shear_deformation and bool(building.panels))
    if lacks:
        yield (
            f"The script is a space frame with shell walls, and does not follow {list_names(lacks, 4)}. For a like-for-like "
            "check, run ifc2tall with a job that sets this otherwise."
        )
    if left_out:
        names = list_names([f'"{name}"' for name in left_out])
        yield f"The script leaves out {names}: it holds no spectrum, settlement or temperature."


def _combinations(building: Building, combinations: Sequence[Recipe]) -> Iterator[str]:
    one_of_each = {group(member): member for members in (building.bars, building.panels) for member in members}
    for name, factors, stiffness in combinations:
        cracking = {label: stiffness.of(member) for label, member in one_of_each.items()}
        plain = {case: float(factor) for case, factor in factors.items()}
        yield f"    {name!a}: (\n        {plain!a},\n        {cracking!a},\n    ),\n"


def _supports(mesh: WallMesh, building: Building) -> Iterator[Row]:
    for support in building.supports:
        node, rigid = support.joint + 1, np.isinf(support.springs)
        if rigid.any():
            yield node, *map(int, rigid)
        if (springs := np.where(rigid, 0.0, support.springs)).any():
            ground = mesh.node(mesh.place(node))
            mesh.springs.append((ground, node, (1, 0, 0), (0, 1, 0), figures(springs)))
            yield ground, *[1] * 6


def _floors(building: Building, centres: list[int]) -> Iterator[Row]:
    held = {support.joint for support in building.supports if np.isinf(support.springs[:2]).any()}
    nodes: list[list[int]] = [[] for _ in centres]
    for number, joint in enumerate(building.joints):
        if joint.floor is not None and number not in held:
            nodes[joint.floor].append(number + 1)
    return zip((floor.name for floor in building.floors), centres, nodes, strict=True)


def _table(name: str, columns: str, rows: Iterable[Row]) -> str:
    return f"# {columns}\n{name} = {_rows(rows, 4)}]\n"


def _rows(rows: Iterable[Row], indent: int) -> str:
    return "[\n" + "".join(f"{' ' * indent}{row!a},\n" for row in rows)
