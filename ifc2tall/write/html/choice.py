"""Choose the combinations whose plots and deformed shapes the page holds, so that it stays small enough to open."""

from ifc2tall.model.results.analysis import Analysis, Combination
from ifc2tall.model.results.key_figures import largest_sway

_BUDGET_BYTES = 6e6  # for the shapes and plots of all combinations
_BYTES_PER_JOINT = 8  # of one combination's deformed shape
_BYTES_PER_FLOOR = 450  # of its plots


def ranked_sways(analysis: Analysis) -> dict[str, float]:
    """Return each combination's sway by its name, largest first. Those equal to six digits keep their order."""
    sways = {combination.name: largest_sway(combination) for combination in analysis.combinations}
    names = sorted(sways, key=lambda name: -float(f"{sways[name]:.6g}"))
    return {name: sways[name] for name in names}


def shown_combinations(analysis: Analysis, ranked_names: list[str]) -> list[Combination]:
    """Return all combinations in their order, or past the budget those that govern a check or sway most."""
    building = analysis.building
    bytes_each = _BYTES_PER_JOINT * len(building.joints) + _BYTES_PER_FLOOR * len(building.floors)
    capacity = int(_BUDGET_BYTES / bytes_each)
    shown = {check.combination for check in analysis.checks}
    shown.update(ranked_names[:1])
    for name in ranked_names:
        if len(shown) < capacity:
            shown.add(name)
    return [combination for combination in analysis.combinations if combination.name in shown]
