"""How near the building is to buckling: γz, α, the storeys' Q and θ, and the critical load."""

from collections.abc import Iterator, Sequence

import numpy as np

from ifc2tall.analysis.checks.limits import Limits
from ifc2tall.analysis.checks.storey_response import StoreyResponse
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.codes.nbr6118 import stability as nbr
from ifc2tall.common.wording import list_names
from ifc2tall.model.building import COLUMNS
from ifc2tall.model.results.checks import Check

_MEASURES = ("gamma_z", "alpha", "stability_index")


def stability_checks(
    setup: AnalysisContext, pushes: Sequence[StoreyResponse], limits: Limits
) -> Iterator[Check | None]:
    ultimate = [push for push in pushes if "ultimate" in push.planned.checked_as]
    pushed = [push for push in ultimate if push.is_lateral and push.vertical.any() and not push.quakes]
    wanted = {*(limits.family.stability if limits.family else _MEASURES), *filter(limits.is_set, _MEASURES)}
    storeys = len(np.unique(setup.layout.elevations.round(1)))
    if "gamma_z" in wanted:
        yield _gamma_z(pushed, storeys, limits)
    if "alpha" in wanted:
        yield _alpha(setup, [push for push in pushes if "service" in push.planned.checked_as], storeys, limits)
    if "stability_index" in wanted:
        yield limits.by_storey("stability_index", [(push, push.stability_index) for push in pushed])
    if shaken := [push for push in pushes if push.quakes and push.vertical.any()]:
        limit = min((push.quakes[0][1].load.theta_limit for push in shaken), key=lambda limit: limit.value)
        yield limits.by_storey("theta", [(push, push.theta) for push in shaken], limits.of("theta", limit))
    factors = [
        (push, factor) for push in ultimate if (factor := push.solved.combination.critical_load_factor) is not None
    ]
    yield limits.overall("critical_load_factor", factors)


def _gamma_z(pushes: list[StoreyResponse], storeys: int, limits: Limits) -> Check | None:
    if storeys < nbr.LEAST_STOREYS:
        if limits.family:
            limits.notes.warn(
                "gamma-z-out-of-range",
                f"γz holds from {nbr.LEAST_STOREYS} storeys, and the building has {storeys}, so it is not checked.",
            )
        return None
    # Beside an imperfection alone, the sway under gravity would swamp it.
    real = [push for push in pushes if "wind" in push.kinds or "imperfection" not in push.kinds]
    endless = [push.name for push in real if push.solved.combination.gamma_z is None]
    if endless and limits.family:
        limits.notes.warn(
            "gamma-z-out-of-range",
            f"γz holds while ΔM is less than M1, which it is not in {list_names(endless)}, so these are not checked. The "
            "building leans under its weight, or is near buckling: go by Q and the critical load factor.",
        )
    return limits.overall("gamma_z", [(push, value) for push in real if (value := push.solved.combination.gamma_z)])


def _alpha(setup: AnalysisContext, pushes: list[StoreyResponse], storeys: int, limits: Limits) -> Check | None:
    """The equivalent cantilever has the sway of the highest floor under the same forces."""
    heights, values = setup.layout.elevations - setup.layout.base, []
    for push in pushes:
        if push.is_lateral and push.characteristic > 0:
            height = float(heights[-1])
            bending = heights**2 * (3 * height - heights) / 6 @ push.lateral[:, :2]
            if (work := float(bending @ push.sway[-1, :2])) > 0:
                values.append((push, nbr.alpha(height, push.characteristic, float(bending @ bending) / work)))
    building = setup.layout.building
    frames = any(bar.role in COLUMNS for bar in building.bars)
    limit = nbr.alpha_limit(storeys, walls=bool(building.panels), frames=frames)
    return limits.overall("alpha", values, limits.of("alpha", limit))
