"""The default limit of each check, by its name. They hold where the job names no code, or its code is silent."""

from dataclasses import replace

from ifc2tall.codes import aci318
from ifc2tall.codes.criteria import Limit
from ifc2tall.codes.nbr6118 import stability

LIMITS = {
    "top_sway": Limit(1 / 500, "common practice"),  # of the building's height
    "storey_drift": Limit(1 / 300, "common practice"),  # of the storey's height
    "gamma_z": stability.GAMMA_Z,
    "stability_index": replace(aci318.STABILITY_INDEX, binding=False),
    "critical_load_factor": Limit(3.0, "common practice"),
    # On a storey's largest drift over the mean of its two ends.
    "torsional_irregularity": Limit(
        1.2,
        "ASCE 7 table 12.3-1",
        binding=False,
        remark="one end drifts much more than the other; stiffen the perimeter",
    ),
    # On a storey's stiffness over that of the one above. The limit is that of an extremely soft storey.
    "soft_storey": Limit(0.6, "ASCE 7 table 12.3-2", remark="softer than the storeys above", irregular=0.7),
    "uplift": Limit(0.0, "no tension on a foundation", remark="add weight, or anchor it and set [checks] uplift"),
}
