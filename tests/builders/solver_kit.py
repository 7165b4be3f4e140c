"""Shorthand for building the solver's arrays one part at a time, in kN and m."""

import math
from dataclasses import fields

import numpy as np

from tallsolver import Bars, Core, LoadCase, Structure, Supports, WallPanels, solve, thin_walled_section

INF = math.inf
E, G = 30e6, 12.5e6
FIXED, PINNED = (INF,) * 6, (INF, INF, INF, 0, 0, 0)
HINGE = (INF, INF, INF, INF, 0, 0)
FX, FY, FZ, MX, MY, MZ = N, VY, VZ, T, _, _ = range(6)
SQUARE = {"area": 0.16, "inertia_y": 0.4**4 / 12, "inertia_z": 0.4**4 / 12, "torsion_constant": 0.0036}
EI, EA, GJ = E * 0.4**4 / 12, E * 0.16, G * 0.0036
CHANNEL = [(3, 3), (0, 3), (0, -3), (3, -3)]

_BAR_SHAPES = {"joints": 2, "z_axis": 3, "shear_areas": 2, "offsets": (2, 3), "rigid_ends": 2, "springs": (2, 6)}
_BAR_SHAPES["planes"] = 2


class Kit:
    """A structure under construction.

    Joints are made where parts end. One at the height of a floor follows it, unless `on_floors` says otherwise.
    """

    def __init__(self, levels=(), centre=(0, 0), modulus=E, shear_modulus=G):
        self.floors = [(*centre, level) for level in levels]
        self.material = {"modulus": modulus, "shear_modulus": shear_modulus}
        self.joints, self.supports, self.on_floors = {}, {}, {}
        self.bars, self.panels, self.on_edges, self.cores = [], [], [], []

    def joint(self, place):
        """Return the index of the joint at a point, which is added if it is new."""
        return self.joints.setdefault(tuple(round(float(x), 12) for x in place), len(self.joints))

    def support(self, place, springs=FIXED):
        """Support the joint at a point."""
        self.supports[self.joint(place)] = springs

    def fix_base(self, springs=FIXED):
        """Support every joint at z = 0."""
        for place in list(self.joints):
            if place[2] == 0:
                self.support(place, springs)

    def bar(self, start, end, **given):
        """Add a bar and return its index. By default it is 0.4 m square, with local z up, or along x in a column."""
        z_axis = (1, 0, 0) if tuple(start[:2]) == tuple(end[:2]) else (0, 0, 1)
        joints = self.joint(start), self.joint(end)
        self.bars.append({"joints": joints, "z_axis": z_axis, **self.material, **SQUARE, **given})
        return len(self.bars) - 1

    def panel(self, first, second, bottom, top, thickness=0.2, **given):
        """Add a wall panel between two points in plan and two levels, and return its index."""
        corners = [self.joint((*point, level)) for level in (bottom, top) for point in (first, second)]
        self.panels.append({"corners": corners, "thickness": thickness, **self.material, **given})
        return len(self.panels) - 1

    def core(self, corners, levels, thickness=0.2, walls=None, section=None, **given):
        """Add a Vlasov core and return its section. By default its walls run from corner to corner."""
        walls = tuple(walls or ((k, k + 1, thickness) for k in range(len(corners) - 1)))
        section = section or thin_walled_section(corners, walls)
        ends = [tuple(self.joint((*corner, level)) for corner in corners) for level in levels]
        for k in range(len(levels) - 1):
            self.cores.append(Core(section, ends[k], ends[k + 1], walls, **{**self.material, **given}))
        return section

    def structure(self):
        """Return the structure of the parts added so far."""
        floor_at = {round(floor[2], 12): index for index, floor in enumerate(self.floors)}
        return Structure(
            joints=list(self.joints),
            supports=Supports(list(self.supports), list(self.supports.values())),
            bars=Bars(**_columns(Bars, self.bars, _BAR_SHAPES)),
            panels=WallPanels(**_columns(WallPanels, self.panels, {"corners": 4}), on_edges=self.on_edges),
            cores=tuple(self.cores),
            floors=self.floors,
            joint_floors=[self.on_floors.get(k, floor_at.get(p[2], -1)) for p, k in self.joints.items()],
        )

    def case(self, on_joints=None, **given):
        """Return a load case. `on_joints` maps points to the first few of fx, fy, fz, mx, my, mz."""
        forces = np.zeros((len(self.joints), 6))
        for place, values in (on_joints or {}).items():
            forces[self.joint(place), : len(values)] += values
        return LoadCase(on_joints=forces, **given)

    def solve(self, *cases, **options):
        """Return the result for the sum of the cases."""
        return solve(self.structure(), cases, [[1] * len(cases)], **options).combinations[0]

    def linear(self, *cases):
        """Return the first-order response to the sum of the cases, having checked its equilibrium."""
        response = self.solve(*cases, p_delta=False, critical_loads=False).first_order
        assert response.residual < 1e-9
        return response


def _columns(kind, rows, shapes):
    """Turn one dict for each member into one list for each field of a dataclass, with that class's defaults."""
    defaults = {field.name: field.default for field in fields(kind)}
    names = {name for row in rows for name in row}
    return {
        name: [np.broadcast_to(row.get(name, defaults[name]), shapes.get(name, ())) for row in rows] for name in names
    }


def column(height=4, pieces=1, levels=(), **given):
    """Return a kit with a cantilever on the origin."""
    kit = Kit(levels)
    for k in range(pieces):
        kit.bar((0, 0, height * k / pieces), (0, 0, height * (k + 1) / pieces), **given)
    kit.fix_base()
    return kit


def deviation(found, expected):
    """Return the largest difference, as a share of the largest expected value."""
    return np.abs(np.subtract(found, expected)).max() / np.abs(expected).max()
