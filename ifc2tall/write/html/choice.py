"""Which combinations the page can show, and which it shows first."""

from ifc2tall.model.results.analysis import Analysis, Combination
from ifc2tall.model.results.key_figures import sway

_ALLOWANCE = 6e6  # bytes, for the shapes and plots of all combinations
_BYTES_A_JOINT, _BYTES_A_FLOOR = 8, 450


def ranked_sways(analysis: Analysis) -> dict[str, float]:
    """By the name of the combination, from that which sways most. Of those that tie, the first leads."""
    sways = {combination.name: _sway_of(combination) for combination in analysis.combinations}
    return dict(sorted(sways.items(), key=lambda pair: -float(f"{pair[1]:.6g}")))


def shown_combinations(analysis: Analysis, ranked: list[str]) -> list[Combination]:
    """All of them, in their order; or, past the allowance, those that govern a check and those that sway most."""
    building = analysis.building
    room = int(_ALLOWANCE / (_BYTES_A_JOINT * len(building.joints) + _BYTES_A_FLOOR * len(building.floors)))
    kept = {*ranked[:1], *(check.combination for check in analysis.checks)}
    kept.update([name for name in ranked if name not in kept][: max(room - len(kept), 0)])
    return [combination for combination in analysis.combinations if combination.name in kept]


def _sway_of(combination: Combination) -> float:
    """In second order if that was found, with the peak of any response spectrum added."""
    static = sway(combination.second_order or combination.first_order)
    return static + sway(combination.spectral) if combination.spectral else static
