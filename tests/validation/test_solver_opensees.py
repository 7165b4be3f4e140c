"""Seeded random buildings against OpenSeesPy, in displacements, member forces and periods."""

import math
from itertools import count, pairwise

import numpy as np
import pytest

from builders.random_buildings import gravity_and_wind, random_frame
from builders.solver_kit import deviation
from tallsolver import Masses, solve

ops = pytest.importorskip("openseespy.opensees", reason="needs the oracle OpenSeesPy")


class Reference:
    """The structure with each bar that leaves its floor cut into so many pieces, under the sum of the cases."""

    def __init__(self, structure, cases, transformation, pieces=1):
        self.structure, self.tags = structure, count(1)
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.joints = [self._node(place) for place in structure.joints]
        self.floors = [self._node(place) for place in structure.floors]
        self.elements = [self._bar(index, transformation, pieces) for index in range(len(structure.bars))]
        for index, master in enumerate(self.floors):
            ops.fix(master, 0, 0, 1, 1, 1, 0)
            ops.rigidDiaphragm(3, master, *(np.flatnonzero(structure.joint_floors == index) + 1).tolist())
        for joint, springs in zip(structure.supports.joints, structure.supports.springs, strict=True):
            self._support(joint, springs)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for case in cases:
            self._load(case)
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.test("NormDispIncr", 1e-11, 50)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        assert ops.analyze(1) == 0

    def _node(self, place):
        ops.node(tag := next(self.tags), *place.tolist())
        return tag

    def _bar(self, index, transformation, pieces):
        bars = self.structure.bars
        start, end = self.structure.joints[bars.joints[index]]
        inner = np.linspace(start, end, (1 if start[2] == end[2] else pieces) + 1)[1:-1]
        nodes = [self.joints[bars.joints[index, 0]], *map(self._node, inner), self.joints[bars.joints[index, 1]]]
        e, g, area, j = (float(x[index]) for x in (bars.modulus, bars.shear_modulus, bars.area, bars.torsion_constant))
        iy, iz, tags = float(bars.inertia_y[index]), float(bars.inertia_z[index]), []
        for ends in pairwise(nodes):
            tags.append(tag := next(self.tags))
            ops.geomTransf(transformation, tag, *bars.z_axis[index].tolist())
            if np.isfinite(bars.shear_areas[index]).all():
                ops.section("Elastic", tag, e, area, iz, iy, g, j, *(bars.shear_areas[index] / area).tolist())
                ops.beamIntegration("Lobatto", tag, tag, 3)
                ops.element("forceBeamColumn", tag, *ends, tag, tag)
            else:
                y, z = (np.array([ends[0] == nodes[0], 2 * (ends[1] == nodes[-1])]) @ (bars.springs[index] == 0))[4:]
                releases = "-releasey", int(y), "-releasez", int(z)
                ops.element("elasticBeamColumn", tag, *ends, area, e, g, j, iy, iz, tag, *releases)
        return tags

    def _support(self, joint, springs):
        ops.fix(self.joints[joint], *np.isinf(springs).astype(int).tolist())
        for axis in np.flatnonzero(np.isfinite(springs) & (springs > 0)).tolist():
            ops.fix(tag := self._node(self.structure.joints[joint]), *[1] * 6)
            ops.uniaxialMaterial("Elastic", tag, float(springs[axis]))
            ops.element("zeroLength", tag, tag, self.joints[joint], "-mat", tag, "-dir", axis + 1)

    def _load(self, case):
        for node, forces in zip(self.joints, case.on_joints.tolist(), strict=False):
            ops.load(node, *forces)
        for node, (fx, fy, mz) in zip(self.floors, case.on_floors.tolist(), strict=False):
            ops.load(node, fx, fy, 0.0, 0.0, 0.0, mz)
        for bar, forces in zip(case.line_loads.bars, case.line_loads.forces, strict=True):
            ops.eleLoad("-ele", *self.elements[bar], "-type", "-beamUniform", 0.0, float(forces[0, 2]))

    def deviations(self, response):
        """Of each kind of value, as a share of the largest of its kind."""
        moves = np.array([ops.nodeDisp(node) for node in self.joints])
        ends = [(ops.eleForce(tags[0])[:6], ops.eleForce(tags[-1])[6:]) for tags in self.elements]
        spans = np.diff(self.structure.joints[self.structure.bars.joints], axis=1)[:, 0]
        y = np.cross(self.structure.bars.z_axis, spans)
        axes = np.stack([spans, y, np.cross(spans, y)], axis=2)
        local = np.reshape(ends, (-1, 4, 3)) @ (axes / np.linalg.norm(axes, axis=1, keepdims=True))
        forces = local.reshape(-1, 2, 6) * [[-1], [1]]
        return [
            *(deviation(response.joints[:, axis], moves[:, axis]) for axis in range(6)),
            *(deviation(response.bar_forces[:, ::2, axis], forces[:, :, axis]) for axis in range(6)),
        ]


def building(seed, gravity):
    kit = random_frame(seed)
    structure, (weight, wind) = kit.structure(), gravity_and_wind(kit, seed)
    return structure, [weight] * gravity + [wind]


@pytest.mark.parametrize("seed", range(12))
def test_first_order(seed):
    structure, cases = building(seed, 1)
    response = solve(structure, cases, [[1, 1]], p_delta=False).combinations[0].first_order
    assert max(Reference(structure, cases, "Linear").deviations(response)) < 1e-6


@pytest.mark.parametrize(("curvature", "pieces"), [(False, 1), (True, 4)])
@pytest.mark.parametrize("seed", range(6))
def test_second_order(seed, curvature, pieces):
    """The weights are tripled, so that first order would miss by several times the tolerance."""
    structure, cases = building(seed, 3)
    result = solve(structure, cases, [[1] * 4], member_curvature=curvature).combinations[0]
    reference = Reference(structure, cases, "PDelta", pieces)
    assert max(reference.deviations(result.second_order)) < 0.01
    assert max(reference.deviations(result.first_order)) > 0.05


@pytest.mark.parametrize("seed", range(3))
def test_periods(seed):
    structure, _ = building(seed, 0)
    reference = Reference(structure, [], "Linear")
    for master in reference.floors:
        ops.mass(master, 200.0, 200.0, 0.0, 0.0, 0.0, 9000.0)
    modes = solve(structure, [], masses=Masses([(200, 9000)] * len(reference.floors)), modes=4).modes
    assert [mode.period for mode in modes] == pytest.approx([math.tau / math.sqrt(value) for value in ops.eigen(4)])
