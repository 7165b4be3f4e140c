"""The family of test buildings, each as an IFC file with its job and its expected values in world axes."""

import json
from pathlib import Path

from samples.generator.description import CONCRETE, STEEL
from samples.generator.ifc import write_ifc
from samples.generator.samples import frame, office

from .cores import CORES
from .frames import FRAMES

FAMILY = {describe.__name__: describe for describe in (frame, *FRAMES, office, *CORES)}
EXPECTED = Path(__file__).with_name("expected")

PUSH, POINT, FLOOR_LOAD = 60e3, (11.0, 3.0), 3e3  # off centre, so that every building twists

# Those for walls allow for a bar model against shells.
FRAME_TOLERANCE = {"sway": 0.02, "twist": 0.04, "amplification": 0.10, "period": 0.03, "critical_load_factor": 0.06}
WALL_TOLERANCE = {"sway": 0.05, "twist": 0.20, "amplification": 0.15, "period": 0.08, "critical_load_factor": 0.12}

JOB = """\
[model]
rigid_joints = false
shear_deformation = true
slab_strips = false

[stiffness]
beams = 1.0
columns = 1.0
walls = 1.0

[analysis]
p_delta = true
member_curvature = false
mass = { G = 1.0 }
modes = 3

[combinations]
G = { G = 1.0 }
"G+X" = { G = 1.0, X = 1.0 }
"G+Y" = { G = 1.0, Y = 1.0 }
"""


def export(name, dialect, stem):
    """Writes STEM.ifc and STEM.toml, and returns their paths and the expected values."""
    building, model, job = FAMILY[name](), stem.with_suffix(".ifc"), stem.with_suffix(".toml")
    write_ifc(building, dialect, model)
    job.write_text(_job(dialect), encoding="utf-8")
    values = json.loads((EXPECTED / f"{name}.json").read_text(encoding="utf-8"))
    return model, job, {"tolerance": WALL_TOLERANCE if building.walls else FRAME_TOLERANCE, **_placed(values, dialect)}


def _job(dialect):
    tables = [JOB]
    for material in (CONCRETE, STEEL):
        tables.append(
            f'[materials.{material.name.lower()}]\nmodulus = "{material.modulus / 1e9:g} GPa"\n'
            f'poisson = {material.poisson}\nunit_weight = "{material.unit_weight / 1e3:g} kN/m^3"\n'
        )
    tables.append(f'[cases.G]\nself_weight = true\nfloor_load = "{FLOOR_LOAD:g} Pa"\n')
    x, y = dialect.placed(*POINT)
    for case, (fx, fy) in (("X", dialect.turned(PUSH, 0)), ("Y", dialect.turned(0, PUSH))):
        force = f'fx = "{fx:.3f} N", fy = "{fy:.3f} N", at = ["{x:.4f} m", "{y:.4f} m"]'
        tables.append(f"[cases.{case}]\nstorey_force = {{ {force} }}\n")
    return "\n".join(tables)


def _placed(values, dialect):
    values["point"] = dialect.placed(*values["point"])
    values["centres"] = [dialect.placed(*centre) for centre in values["centres"]]
    for orders in values["sway"].values():
        for order, rows in orders.items():
            orders[order] = [(*dialect.turned(ux, uy), rz) for ux, uy, rz in rows]
    for support in values.get("reactions", ()):
        support["at"] = dialect.placed(*support["at"])
        for x, y in (("fx", "fy"), ("mx", "my")):
            support[x], support[y] = dialect.turned(support[x], support[y])
    if core := values.get("core"):
        core["shear_centre"] = dialect.placed(*core["shear_centre"])
    return values
