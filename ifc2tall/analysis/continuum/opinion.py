"""From the idealized building to the continuum's figures, and the warnings that come of them."""

import math
from dataclasses import replace

import numpy as np

import tallsolver
from ifc2tall.analysis.continuum import comparison, scope
from ifc2tall.analysis.continuum.links import brace_links
from ifc2tall.analysis.continuum.loads import mass_of
from ifc2tall.analysis.continuum.panels import Panels, panels_of
from ifc2tall.analysis.continuum.stack import ContinuumStoreys, stack_of
from ifc2tall.analysis.loads.mass import LumpedWeights
from ifc2tall.analysis.solve.solver_input import wall_panels
from ifc2tall.common.geometry import XY, Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.job import Job
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.analysis import Analysis
from ifc2tall.model.results.continuum import Comparison, Continuum, EquivalentPanel
from tallsolver.continuum import Load, SpacePanel, Tower

_PERIODS = 3


class _OutOfScopeError(Exception):
    """Says why the method does not apply."""


def second_opinion(
    analysis: Analysis,
    job: Job,
    notes: Notes,
    *,
    layout: BuildingArrays,
    structure: tallsolver.Structure,
    weights: LumpedWeights,
    solution: tallsolver.Solution,
) -> Continuum | None:
    """None, with a warning, where the method does not apply.

    The `structure` gives only the members' properties, and the `solution` only the sway to compare with.
    """
    try:
        with np.errstate(all="ignore"):
            found = _opinion(analysis, job, layout, structure, weights, solution)
    except _OutOfScopeError as error:
        reason = str(error)
    except tallsolver.MechanismError:
        reason = "some storey is braced by something other than walls, braces, and beams between columns"
    except Exception as error:  # a check must not cost the user the results that it checks
        reason = f"its equations could not be solved for this building ({type(error).__name__})"
    else:
        _warn_of([figure for figure in found.comparisons if not figure.agrees], notes)
        return found
    notes.warn("continuum-not-applicable", f"The continuum method gives no second opinion: {reason}.")
    return None


def _opinion(
    analysis: Analysis,
    job: Job,
    layout: BuildingArrays,
    structure: tallsolver.Structure,
    weights: LumpedWeights,
    solution: tallsolver.Solution,
) -> Continuum:
    _refuse(scope.too_low(len(layout.elevations)))
    walls, unsheared = (
        _vlasov_walls(analysis, job, layout) if structure.cores else (structure.panels, np.zeros(0, dtype=np.int64))
    )
    stack = stack_of(layout, structure.bars, walls)
    _refuse(scope.several_stacks(stack) or scope.too_low(stack.count))
    braces = brace_links(stack)
    _refuse(scope.irregular(stack, braces))
    panels = panels_of(stack, braces, unsheared)
    _refuse(scope.outrigger(stack, panels))
    stiffnesses = zip(panels.bending, panels.shear, panels.overturning, panels.direct_shear, strict=True)
    tower = Tower(stack.heights, [SpacePanel(*parts) for parts in stiffnesses])

    periods = tuple(mode.period for mode in tower.modes(mass_of(stack, weights), _PERIODS))
    figures = comparison.compare_periods(periods, analysis.modes)
    if combinations := analysis.combinations:
        actions = comparison.actions_of(stack, weights.centres, analysis.cases, combinations)
        figures += comparison.compare_sways(tower, stack, weights.centres, actions, solution)
        figures += comparison.compare_critical_loads(tower, stack, actions)
    return Continuum(periods, tuple(figures), _described(tower, stack, panels, weights.centres))


def _vlasov_walls(analysis: Analysis, job: Job, layout: BuildingArrays) -> tuple[tallsolver.WallPanels, Ints]:
    """All the panels, where cores shear only round their closed cells, and the panels of cores with such cells."""
    stiffness = analysis.combinations[0].stiffness if analysis.combinations else None
    walls, cores = wall_panels(layout, job, stiffness), layout.building.cores
    factors = walls.shear_factor.copy()
    for core in cores:
        factors[list(core.panels)] = 1.0 if len(core.section.walls) >= len(core.section.corners) else math.inf
    in_cores = np.array([number for core in cores for number in core.panels], dtype=np.int64)
    return replace(walls, shear_factor=factors), in_cores[np.isfinite(factors[in_cores])]


def _refuse(reason: str | None) -> None:
    if reason:
        raise _OutOfScopeError(reason)


def _described(tower: Tower, stack: ContinuumStoreys, panels: Panels, centres: Floats) -> tuple[EquivalentPanel, ...]:
    """Without those that take no part, such as the stringers of a stair."""
    at = centres[stack.floors] - stack.origin
    moments = np.column_stack(
        [tower.sway(Load(push, at, on_floors=True)).moments(0.0)[:, 0, way] for way, push in enumerate(np.eye(2))]
    )
    present = np.asarray((panels.bending + panels.shear + panels.direct_shear).any(axis=(2, 3)))
    shares = np.round(moments / moments.sum(axis=0), 6) + 0.0
    if not np.isfinite(shares).all():
        raise ArithmeticError
    found = []
    for number in np.flatnonzero(present.any(axis=1) & shares.any(axis=1)).tolist():
        lowest = number, int(present[number].argmax())
        stiffnesses = (panels.bending, panels.shear + panels.direct_shear, panels.overturning)
        bending, shear, overturning = (_pair(np.diag(part[lowest])) for part in stiffnesses)
        torsion = float(panels.direct_shear[lowest][2, 2])
        found.append(
            EquivalentPanel(panels.owners.names[number], bending, shear, overturning, torsion, _pair(shares[number]))
        )
    return tuple(sorted(found, key=lambda panel: (panel.name.rstrip("0123456789"), len(panel.name), panel.name)))


def _pair(values: Floats) -> XY:
    """Along x and y, without what rounding leaves across a plane panel."""
    x, y = np.where(np.abs(values[:2]) > 1e-9 * np.abs(values[:2]).max(), values[:2], 0.0).tolist()
    return x, y


def _warn_of(figures: list[Comparison], notes: Notes) -> None:
    if figures:
        notes.warn(
            "continuum-disagrees",
            f"The continuum method differs by more than it can explain in {list_names(list(map(_in_words, figures)))}. Look "
            "for members that are not joined, a soft storey, or a part that the floors do not hold. An irregular "
            "building can differ without being modelled wrongly.",
        )


def _in_words(figure: Comparison) -> str:
    what, scale, unit = {
        "period": (f"the period of {figure.of}", 1, " s"),
        "top_sway": (f'the top sway under "{figure.of}"', 1e3, " mm"),
        "critical_load_factor": (f'the critical load factor of "{figure.of}"', 1, ""),
    }[figure.quantity]
    ours, theirs = (float(f"{scale * value:.3g}") for value in (figure.continuum, figure.discrete))
    return f"{what} ({ours:g}{unit} against {theirs:g}{unit})"
