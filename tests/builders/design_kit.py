"""Single members and small frames with stated loads, designed by the way that a user's model takes."""

import math
from dataclasses import replace
from itertools import pairwise

from ifc2tall.analysis import analyse_building
from ifc2tall.common.notes import Notes
from ifc2tall.model.building import RIGID, Bar, Building, Joint, Material, Role, Support
from ifc2tall.model.load_cases import JointAction, LineAction, ModelLoadCase, ModelLoads, PointAction
from ifc2tall.model.sections import rectangle
from ifc2tall.read.job.job_file import read_job

C25 = Material("C25", "concrete", 28e9, 0.2, 25e3, 25e6)
HINGE = (math.inf,) * 4 + (0.0, 0.0)  # of a beam along x
GUIDE = (math.inf, math.inf, 0.0, 0.0, 0.0, math.inf)  # of a column's head
PIVOT = (math.inf, math.inf, math.inf, 0.0, 0.0, math.inf)  # of a column's foot


class Rig:
    """Members between points, in one load case whose values are design values."""

    def __init__(self):
        self.joints, self.bars, self.supports, self.on_joints, self.on_bars = {}, [], [], [], []

    def joint(self, at):
        return self.joints.setdefault(tuple(map(float, at)), len(self.joints))

    def bar(self, start, end, section, role=Role.BEAM, load=0.0, **more):
        z_axis = (1.0, 0.0, 0.0) if start[:2] == end[:2] else (0.0, 0.0, 1.0)
        bar = Bar(role, self.joint(start), self.joint(end), section, C25, z_axis, 0.0, (f"guid{len(self.bars)}",))
        if load:
            self.on_bars.append(LineAction(len(self.bars), ((0.0, 0.0, -load),) * 2))
        self.bars.append(replace(bar, **more))
        return self

    def hold(self, at, springs=RIGID):
        self.supports.append(Support(self.joint(at), springs))
        return self

    def push(self, at, **forces):
        self.on_joints.append(JointAction(self.joint(at), _six(forces)))
        return self

    def press(self, bar, at, **forces):
        self.on_bars.append(PointAction(bar, at, _six(forces)))
        return self

    def analysis(self, factors=(1.0,), design=None, **job):
        case = ModelLoadCase("D", "permanent", on_joints=tuple(self.on_joints), on_bars=tuple(self.on_bars))
        loading = ModelLoads((case,), tuple((f"U{n + 1}", {"D": factor}) for n, factor in enumerate(factors)))
        joints, supports = tuple(map(Joint, self.joints)), tuple(self.supports)
        building = Building("rig.xml", (0.0, 0.0), (), joints, tuple(self.bars), (), supports, loading=loading)
        settings = {"model": {"shear_deformation": False}, "analysis": {"modes": 0, "member_curvature": False}}
        return analyse_building(building, read_job(settings | job | {"design": design or {}}), Notes())

    def members(self, *arguments, **job):
        return self.analysis(*arguments, **job).design.members


def beam(load=0.0, span=6.0, width=0.2, depth=0.4, ends=RIGID, **more):
    rig = Rig().bar((0, 0, 0), (span, 0, 0), more.pop("section", rectangle(width, depth)), load=load, **more)
    return rig.hold((0, 0, 0), ends).hold((span, 0, 0), ends)


def column(axial, section=None, levels=(0.0, 3.0), **head):
    """Hinged at both ends. Its depth lies along x."""
    rig = Rig()
    for bottom, top in pairwise(levels):
        rig.bar((0, 0, bottom), (0, 0, top), section or rectangle(0.2, 0.5), Role.COLUMN)
    return rig.hold((0, 0, 0), PIVOT).hold((0, 0, levels[-1]), GUIDE).push((0, 0, levels[-1]), fz=-axial, **head)


def _six(forces):
    return tuple(float(forces.get(name, 0)) for name in ("fx", "fy", "fz", "mx", "my", "mz"))
