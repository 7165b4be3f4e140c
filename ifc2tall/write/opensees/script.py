"""Assemble the script's text: tables of plain numbers, then the code that builds and solves them."""

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job, ModelSpec
from ifc2tall.model.building import Building
from ifc2tall.model.building_arrays import BuildingArrays, building_arrays
from ifc2tall.model.load_arrays import LoadCaseArrays
from ifc2tall.model.stiffness_factors import StiffnessFactors
from ifc2tall.write.members import all_members
from ifc2tall.write.opensees.bars import BarSpans, add_bars
from ifc2tall.write.opensees.loads import nodal_loads
from ifc2tall.write.opensees.mesh import WORLD_X, WORLD_Y, Row, ScriptMesh, joint_node, stiffness_group, ten_digits
from ifc2tall.write.opensees.walls import add_walls

ScriptCombination = tuple[str, dict[str, float], StiffnessFactors]  # its name, its factors by case, and its stiffness

_HEAD = '''"""An idealized building for OpenSeesPy, written by ifc2tall. Run with Python, it prints the sways.

Units are m and N. Add ORIGIN to a node's x and y for its place in the model that this came from.
"""

import math

import openseespy.opensees as ops
'''


def opensees_script(
    building: Building,
    job: Job,
    floor_centres: Floats,
    cases: Sequence[LoadCaseArrays],
    combinations: Sequence[ScriptCombination],
    notes: Notes,
) -> bytes:
    """Return an OpenSeesPy script of a building. Names become ASCII string literals, so none can be code.

    Args:
        building: The idealized building.
        job: Gives the options of the model and of P-Δ.
        floor_centres: (floors, 2): the points at which the floors' loads act.
        cases: The static load cases.
        combinations: One is left out unless all its loads are forces, and among the `cases`.
        notes: Is warned of each way in which the script differs from what ifc2tall solves.

    Raises:
        InputError: Every combination is left out.
    """
    cases, combinations, left_out = _select_loads(cases, combinations)
    if not combinations:
        raise InputError(
            f"{building.name}: every combination has a spectrum, a settlement or a temperature, which an OpenSeesPy "
            "script cannot hold. Give --config a job with a combination of forces alone."
        )
    differences = list(_differences(building, job.model, left_out))
    for difference in differences:
        notes.warn("script-differs", difference)

    geometry = building_arrays(building)
    mesh = ScriptMesh(nodes=list(geometry.points))
    spans = add_bars(mesh, geometry, job.model)
    add_walls(mesh, building)
    supports = _add_supports(mesh, building)
    floor_nodes = []
    for centre, floor in zip(floor_centres, building.floors, strict=True):
        floor_nodes.append(mesh.add_node(np.append(centre, floor.elevation)))
    floors = _floor_rows(geometry, floor_nodes)

    printable_differences = [ascii(difference)[1:-1] for difference in differences]
    parts = [
        _HEAD,
        f"MODEL = {building.name!a}",
        f"ORIGIN = {ten_digits(building.origin)}",
        f"P_DELTA = {job.analysis.p_delta}",
        f"MEMBER_CURVATURE = {job.analysis.member_curvature!a}",
        f"DIFFERENCES = {printable_differences!a}  # from what ifc2tall solves",
        f"JOINTS = {len(building.joints)}  # the first nodes\n",
        _table("NODES", "x, y, z; numbered from 1", map(ten_digits, mesh.nodes)),
        _table("SUPPORTS", "node, and which of its six movements are fixed", supports),
        _table("FLOORS", "name, the node at its centre, the nodes that sway with it", floors),
        _table("BARS", "two nodes, group, local z, E, G, A, J, Iy, Iz, Avy, Avz", mesh.bars),
        _table("LINKS", "rigid arms and ends, and the walls' edges: two nodes, local z, EA, GJ, EIy, EIz", mesh.links),
        _table("SPRINGS", "two nodes, local x, local y, six stiffnesses", mesh.springs),
        _table("SHELLS", "four nodes, group, E, G, thickness", mesh.shells),
        _cases_table(cases, mesh, spans, floor_nodes),
        _combinations_table(building, combinations),
        files(__package__).joinpath("solution.py.txt").read_text(encoding="ascii"),
    ]
    return "\n".join(parts).encode("ascii")


def _select_loads(
    cases: Sequence[LoadCaseArrays], combinations: Sequence[ScriptCombination]
) -> tuple[list[LoadCaseArrays], list[ScriptCombination], list[str]]:
    """Return the cases and combinations that the script can hold, and the names of the other combinations."""
    force_cases = set()
    for case in cases:
        if not (case.settlements.any() or case.bar_heating.any() or case.panel_heating.any()):
            force_cases.add(case.name)
    selected = []
    left_out = []
    used_cases: set[str] = set()
    for combination in combinations:
        name, factors, _ = combination
        if force_cases.issuperset(factors):
            selected.append(combination)
            used_cases.update(factors)
        else:
            left_out.append(name)
    return [case for case in cases if case.name in used_cases], selected, left_out


def _differences(building: Building, options: ModelSpec, left_out: Sequence[str]) -> Iterator[str]:
    """Yield a sentence on the job's options that the script does not follow, and one on the combinations left out."""
    not_followed = []
    if options.frames == "plane":
        not_followed.append('model.frames = "plane"')
    if options.walls == "vlasov" and building.cores:
        not_followed.append('model.walls = "vlasov"')
    if options.wall_edges == "corners" and building.cores:
        not_followed.append('model.wall_edges = "corners"')
    if not options.shear_deformation and building.panels:
        not_followed.append("model.shear_deformation = false in walls")
    if not_followed:
        yield (
            f"The script is a space frame with shell walls, and does not follow {list_names(not_followed, 4)}. "
            "For a like-for-like check, run ifc2tall with a job that sets this otherwise."
        )
    if left_out:
        names = list_names([f'"{name}"' for name in left_out])
        yield f"The script leaves out {names}: it holds no spectrum, settlement or temperature."


def _add_supports(mesh: ScriptMesh, building: Building) -> list[Row]:
    """Return the rows of SUPPORTS. An elastic support adds to the mesh a fixed node, and a spring to that."""
    rows: list[Row] = []
    for support in building.supports:
        node = joint_node(support.joint)
        is_rigid = np.isinf(support.springs)
        if is_rigid.any():
            rows.append((node, *map(int, is_rigid)))
        springs = np.where(is_rigid, 0.0, support.springs)
        if springs.any():
            ground = mesh.add_node(mesh.point(node))
            mesh.springs.append((ground, node, WORLD_X, WORLD_Y, ten_digits(springs)))
            rows.append((ground, 1, 1, 1, 1, 1, 1))
    return rows


def _floor_rows(geometry: BuildingArrays, floor_nodes: list[int]) -> list[Row]:
    """Return the rows of FLOORS, which are rigid diaphragms. A joint that a support holds in plan is in none."""
    rows: list[Row] = []
    for index, floor in enumerate(geometry.building.floors):
        joints = np.flatnonzero(geometry.joint_floors == index).tolist()
        rows.append((floor.name, floor_nodes[index], [joint_node(joint) for joint in joints]))
    return rows


def _cases_table(cases: Sequence[LoadCaseArrays], mesh: ScriptMesh, spans: BarSpans, floor_nodes: list[int]) -> str:
    """Return the text of CASES: the nodal loads, by the name of the case."""
    text = "# node, fx, fy, fz, mx, my, mz\nCASES = {\n"
    for case in cases:
        rows = _row_lines(nodal_loads(case, mesh, spans, floor_nodes), indent=8)
        text += f"    {case.name!a}: [\n{rows}    ],\n"
    return text + "}\n"


def _combinations_table(building: Building, combinations: Sequence[ScriptCombination]) -> str:
    """Return the text of COMBINATIONS: the factors on the cases and on each group's stiffness, by name."""
    member_of_group = {stiffness_group(member): member for member in all_members(building)}
    text = "# the factors on the load cases, and those on the stiffness of each group\nCOMBINATIONS = {\n"
    for name, factors, stiffness in combinations:
        load_factors = {case: float(factor) for case, factor in factors.items()}
        stiffness_factors = {group: stiffness.for_member(member) for group, member in member_of_group.items()}
        text += f"    {name!a}: (\n        {load_factors!a},\n        {stiffness_factors!a},\n    ),\n"
    return text + "}\n\n"


def _table(name: str, columns: str, rows: Iterable[Row]) -> str:
    """Return the assignment of a list of rows, under a comment that names its columns."""
    return f"# {columns}\n{name} = [\n{_row_lines(rows, indent=4)}]\n"


def _row_lines(rows: Iterable[Row], indent: int) -> str:
    """Return a line of Python for each row."""
    margin = " " * indent
    return "".join(f"{margin}{row!a},\n" for row in rows)
