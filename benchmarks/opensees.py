"""The solver's input as an OpenSeesPy model, with one step of the analysis for each combination."""

import time

import numpy as np
import openseespy.opensees as ops

from tallsolver import LoadCase, Structure
from tallsolver.elements.bar import local_axes

SET_UPS = {
    "factored for each combination": ("ModifiedNewton",),
    "factored once": ("ModifiedNewton", "-factoronce"),
}
TOLERANCE = 1e-4  # on the last correction, as a share of the first


def unsupported(structure: Structure, cases: list[LoadCase]) -> str | None:
    bars = structure.bars
    if len(structure.panels) or structure.cores:
        return "walls"
    if bars.offsets.any() or bars.rigid_ends.any() or np.isfinite(bars.springs).any() or np.isfinite(bars.planes).any():
        return "rigid joints, releases or plane frames"
    if (np.isfinite(structure.supports.springs) & (structure.supports.springs > 0)).any():
        return "elastic supports"
    if any(len(case.point_loads.bars) or case.settlements.any() or case.bar_strains.any() for case in cases):
        return "point loads, settlements or temperature"
    return None


def analyse(structure: Structure, cases: list[LoadCase], factors: np.ndarray, set_up: str) -> tuple[float, np.ndarray]:
    """The seconds for all combinations with their member forces, and the (combinations, floors, 3) displacements."""
    floors = _build(structure)
    for tag, case in enumerate(cases, start=1):
        ops.timeSeries("Path", tag, "-dt", 1.0, "-values", 0.0, *factors[:, tag - 1].tolist(), 0.0)
        ops.pattern("Plain", tag, tag)
        _load(structure, case, floors)
    ops.constraints("Transformation")
    ops.numberer("Plain")  # Mumps has an ordering of its own
    ops.system("Mumps")
    ops.test("RelativeNormDispIncr", TOLERANCE, 100)
    ops.algorithm(*SET_UPS[set_up])
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.initialize()

    start, sways = time.perf_counter(), []
    for _ in factors:
        if ops.analyze(1):
            raise RuntimeError("OpenSees did not converge")
        sways.append([[ops.nodeDisp(floor, dof) for dof in (1, 2, 6)] for floor in floors])
        for tag in range(1, len(structure.bars) + 1):
            ops.eleResponse(tag, "localForce")
    return time.perf_counter() - start, np.array(sways)


def _build(structure: Structure) -> list[int]:
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, place in enumerate([*structure.joints.tolist(), *structure.floors.tolist()], start=1):
        ops.node(tag, *place)
    for joint, springs in zip(structure.supports.joints.tolist(), structure.supports.springs, strict=True):
        ops.fix(joint + 1, *np.isinf(springs).astype(int).tolist())
    floors = [len(structure.joints) + floor + 1 for floor in range(len(structure.floors))]
    for floor, master in enumerate(floors):
        ops.fix(master, 0, 0, 1, 1, 1, 0)
        ops.rigidDiaphragm(3, master, *(np.flatnonzero(structure.joint_floors == floor) + 1).tolist())

    bars = structure.bars
    sizes = bars.modulus, bars.shear_modulus, bars.area, bars.torsion_constant, bars.inertia_y, bars.inertia_z
    table = np.column_stack([*sizes, np.minimum(bars.shear_areas, 1e9)]).tolist()
    leans = np.diff(structure.joints[bars.joints, 2])[:, 0] != 0
    for tag, (ends, values) in enumerate(zip((bars.joints + 1).tolist(), table, strict=True), start=1):
        ops.geomTransf("PDelta" if leans[tag - 1] else "Linear", tag, *bars.z_axis[tag - 1].tolist())
        ops.element("ElasticTimoshenkoBeam", tag, *ends, *values, tag, *(["-geomNonlinear"] if leans[tag - 1] else []))
    return floors


def _load(structure: Structure, case: LoadCase, floors: list[int]) -> None:
    """The loads on a bar become one uniform load with the same sum, which is the least work for OpenSees."""
    for joint in np.flatnonzero(case.on_joints.any(axis=1)).tolist():
        ops.load(joint + 1, *case.on_joints[joint].tolist())
    for floor, (fx, fy, mz) in zip(floors, case.on_floors.tolist(), strict=False):
        ops.load(floor, fx, fy, 0.0, 0.0, 0.0, mz)
    lines, uniform = case.line_loads, np.zeros((len(structure.bars), 3))
    np.add.at(uniform, lines.bars, lines.forces.mean(axis=1) * np.diff(lines.stretches))
    local = np.einsum("bij,bj->bi", local_axes(structure)[0], uniform)
    for bar in np.flatnonzero(local.any(axis=1)).tolist():
        ops.eleLoad("-ele", bar + 1, "-type", "-beamUniform", *local[bar, [1, 2, 0]].tolist())
