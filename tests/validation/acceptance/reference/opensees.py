"""The building in OpenSees: Timoshenko bars, shells, rigid floors and a fixed base."""

import numpy as np
import openseespy.opensees as ops
import shapely

from samples.generator.description import CONCRETE

from .mesh import meshed
from .sections import properties

MESH_SIZE = 0.25  # m; at 0.5 the lintels of a core are too stiff, and it twists 7% less


class Model:
    """Each floor has three degrees of freedom, in the order of `floors`: two sways at `point`, and a twist."""

    def __init__(self, building, floors, point):
        mesh = meshed(building, MESH_SIZE)
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for place, node in mesh.numbers.items():
            ops.node(node, *place)
        self.supports = {place: node for place, node in mesh.numbers.items() if place[2] == 0}
        for node in self.supports.values():
            ops.fix(node, 1, 1, 1, 1, 1, 1)
        _add_bars(mesh)
        _add_shells(mesh)
        self.masters = [_add_floor(mesh, slab, point, index) for index, slab in enumerate(floors)]
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("Mumps")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        ops.timeSeries("Constant", 1)

    def displacements(self, loads):
        ops.pattern("Plain", 1, 1)
        for master, (fx, fy, mz) in zip(self.masters, np.reshape(loads, (-1, 3)).tolist(), strict=True):
            ops.load(master, fx, fy, 0.0, 0.0, 0.0, mz)
        if ops.analyze(1):
            raise RuntimeError("OpenSees could not solve the building")
        ops.remove("loadPattern", 1)
        return np.array([ops.nodeDisp(master, dof) for master in self.masters for dof in (1, 2, 6)])

    def flexibility(self):
        return np.column_stack([self.displacements(load) for load in np.eye(3 * len(self.masters))])

    def reactions(self, loads):
        self.displacements(loads)
        ops.reactions()
        return [
            {"at": list(place[:2]), **dict(zip(("fx", "fy", "fz", "mx", "my"), ops.nodeReaction(node), strict=False))}
            for place, node in self.supports.items()
        ]


def _add_bars(mesh):
    for tag, (nodes, bar) in enumerate(mesh.bars, start=1):
        section, modulus = properties(bar.section), bar.material.modulus
        ops.geomTransf("Linear", tag, *bar.across)  # local z runs along the width, local y along the depth
        elastic = modulus, modulus / (2 + 2 * bar.material.poisson), section.area, section.torsion
        bending = section.inertia_width, section.inertia_depth, section.shear_depth, section.shear_width
        ops.element("ElasticTimoshenkoBeam", tag, *nodes, *elastic, *bending, tag)


def _add_shells(mesh):
    sections = {thickness: tag for tag, thickness in enumerate(sorted({t for _, t in mesh.shells}), start=1)}
    for thickness, tag in sections.items():
        ops.section("ElasticMembranePlateSection", tag, CONCRETE.modulus, CONCRETE.poisson, thickness, 0.0)
    for tag, (nodes, thickness) in enumerate(mesh.shells, start=len(mesh.bars) + 1):
        ops.element("ASDShellQ4", tag, *nodes, sections[thickness])


def _add_floor(mesh, slab, point, index):
    """Lintels are left out of the rigid floor, which would otherwise act as their flange."""
    master = len(mesh.numbers) + index + 1
    ops.node(master, *map(float, point), slab.level)
    ops.fix(master, 0, 0, 1, 1, 1, 0)
    tied = [
        node
        for (x, y, z), node in mesh.numbers.items()
        if z == slab.level and node not in mesh.over_openings and shapely.intersects_xy(slab.outline, x, y)
    ]
    ops.rigidDiaphragm(3, master, *tied)
    return master
