"""The examples of two dissertations, built straight from their case files, with the tolerances given there.

E. P. Becker, "Edifícios altos: interação tridimensional das peças de contraventamento", and R. M. da Silva, "Análise de
estruturas tridimensionais de edifícios altos com núcleos resistentes considerando o efeito P-Δ", both EESC-USP.
Each file in `published` holds an example's model, its printed tables, and the same series from an independent program.
"""

import json
import math
from itertools import pairwise

import numpy as np
import pytest

from builders.paths import PUBLISHED
from builders.solver_kit import INF, MY, MZ, VY, VZ, Kit, N, deviation
from tallsolver import LineLoads


class Example:
    def __init__(self, model, analysis):
        self.model, self.analysis, self.plan = model, analysis, model["nodes"]
        self.count = model["storeys"]["count"]
        self.levels = [k * model["storeys"]["height"] for k in range(self.count + 1)]
        self.kit = Kit(self.levels[1:], modulus=model["material"]["E"], shear_modulus=model["material"]["G"])
        self.columns, self.beams, self.walls, self.cores, self.line_loads = {}, {}, {}, {}, {}
        self.frames = {frame["id"]: frame for frame in model.get("frames", ())}
        for column in model.get("columns", ()):
            self._add_column(column)
        for frame in self.frames.values():
            self._add_beams(frame)
        for core in model.get("cores", ()):
            self._add_core(core)
        for lintel in model.get("lintels", ()):
            self._add_level(*lintel["nodes"], inertia_y=lintel["I"], torsion_constant=lintel["J"])
        self.kit.fix_base()
        result = self.kit.solve(self._case(), p_delta=analysis.get("p_delta", False), member_curvature=False)
        self.response = result.second_order or result.first_order

    def _direction(self, frame):
        span = np.subtract(self.plan[frame["nodes"][-1]], self.plan[frame["nodes"][0]])
        return span / np.linalg.norm(span)

    def _options(self, frames, kind):
        member = frames[0][kind]
        normals = [math.atan2(*self._direction(frame) * [1, -1]) for frame in frames]
        return {
            "planes": [*normals, INF][:2],
            "shear_areas": member["shear_area"] if kind + "s" in self.analysis.get("shear_deformation", ()) else INF,
            "rigid_ends": member["rigid_ends"] if self.analysis.get("rigid_joints") else 0,
        }

    def _add_column(self, column):
        node = column["node"]
        frames = [frame for frame in self.frames.values() if node in frame["nodes"]]
        given = self._options(frames, "column")
        for frame in frames:
            inertias = np.broadcast_to(frame["column"]["I"], len(frame["nodes"]))
            given["inertia_y" if self._direction(frame)[0] else "inertia_z"] = inertias[frame["nodes"].index(node)]
        if self.analysis.get("axially_rigid_joints"):
            given["axial_length"] = self.levels[1] - sum(column.get("axially_rigid_ends", ()))
        ends = pairwise((*self.plan[node], level) for level in self.levels)
        self.columns[node] = [self.kit.bar(*pair, area=column["area"], **given) for pair in ends]

    def _add_level(self, first, second, **given):
        return [self.kit.bar((*self.plan[first], z), (*self.plan[second], z), **given) for z in self.levels[1:]]

    def _add_beams(self, frame):
        for bay, nodes in enumerate(pairwise(frame["nodes"]), start=1):
            beams = self._add_level(*nodes, inertia_y=frame["beam"]["I"], **self._options([frame], "beam"))
            self.beams[frame["id"], bay] = beams
            if "beam_load_down" in frame:
                self.line_loads |= dict(zip(beams, self._by_floor(frame["beam_load_down"]), strict=True))

    def _add_core(self, core):
        corners = [self.plan[node] for node in core["polyline"]]
        if self.analysis["cores_as"] == "vlasov":
            self.cores[core["id"]] = len(self.kit.cores) + np.arange(self.count)
            self.kit.core(corners, self.levels, core["thickness"])
            return
        factor = core["shear_area_factor"] if "walls" in self.analysis.get("shear_deformation", ()) else INF
        for name, ends in zip(core["walls"], pairwise(corners), strict=True):
            self.walls[name] = [
                self.kit.panel(*ends, *storey, core["thickness"], shear_factor=factor, out_of_plane=False)
                for storey in pairwise(self.levels)
            ]

    def _by_floor(self, load):
        return np.array([load["typical"]] * (self.count - 1) + [load["roof"]])

    def _case(self):
        loads, on_floors, on_joints = self.model["loads"], np.zeros((self.count, 3)), {}
        for force in loads.get("floor_forces", ()):
            (c, s), (x, y) = force["direction"], force["through"]
            on_floors += np.outer(self._by_floor(force), [c, s, x * s - y * c])
        for torque in loads.get("floor_torques", ()):
            on_floors[:, 2] += self._by_floor(torque)
        for load in loads.get("node_loads_down", ()):
            for level, value in zip(self.levels[1:], self._by_floor(load), strict=True):
                on_joints |= {(*self.plan[node], level): (0, 0, -value) for node in load["nodes"]}
        lines = LineLoads(list(self.line_loads), forces=[[(0, 0, -q)] * 2 for q in self.line_loads.values()])
        return self.kit.case(on_joints, on_floors=on_floors, line_loads=lines)

    def series(self, kind, frame=None, node=None, member=None, wall=None, core=None, bay=None, **line):
        """The quantity in each storey, or None for one that is derived from the solver's results elsewhere."""
        floors, bars, panels = self.response.floors, self.response.bar_forces, self.response.panel_forces
        along_x = frame and self._direction(self.frames[frame])[0]  # a column's local z is x, and its y is −y
        match kind:
            case "sway":
                (c, s), (x, y) = line["direction"], line["point"]
                return floors @ [c, s, x * s - y * c]
            case "twist":
                return floors[:, 2]
            case "bimoment_foot" | "bimoment_top":
                return self.response.core_forces[self.cores[core], int(kind == "bimoment_top"), 8]
            case "compression":
                return -(panels[self.walls[member]] if member in self.walls else bars[self.columns[member]])[:, 0, N]
            case "column_foot_moment":
                return -bars[self.columns[node], 0, MY if along_x else MZ]
            case "frame_shear":
                return sum(bars[self.columns[node], 0, VZ] for node in self.frames[frame]["nodes"])
            case "beam_start_moment":
                return -bars[self.beams[frame, bay], 0, MY]
            case "beam_end_shear":
                return bars[self.beams[frame, bay], 2, VZ]
            case "wall_foot_moment" | "wall_shear":
                return panels[self.walls[wall], 0, VY if kind == "wall_shear" else MZ]
        return None


CASES = {
    "becker-1": ["vlasov"],
    "becker-2": ["vlasov"],
    "silva-1": ["case1", "case2", "case3", "case4", "case4_full_axial_length"],
    "silva-3": ["first_order", "second_order", "first_order_vlasov"],
    "silva-4": ["vlasov", "walls_no_shear", "walls_with_shear"],
}


@pytest.mark.parametrize(("name", "analysis"), [(name, each) for name, listed in CASES.items() for each in listed])
def test_example(name, analysis):
    case = json.loads((PUBLISHED / f"{name}.json").read_text(encoding="utf-8"))
    example, allowed = Example(case["model"], case["analyses"][analysis]), case["tolerance"]
    found = {
        title: series["scale"] * values
        for title, series in case["series"].items()
        if series["analysis"] == analysis and (values := example.series(**series["quantity"])) is not None
    }
    assert found
    assert example.response.residual < 1e-9
    closely = allowed[("second_order_" if analysis == "second_order" else "") + "against_recomputed_percent"]
    for title, values in found.items():
        assert 100 * deviation(values, case["recomputed"]["series"][title]) < closely, title
        if title in case["printed"]:
            assert 100 * deviation(values, case["printed"][title]) < allowed["against_printed_percent"][title], title
