"""Runs the continuum method on an analysed building, and warns if it does not apply or if it disagrees.

The method smears the floors over the height, so that the building becomes one continuous cantilever (Laier, Análise de
Estruturas de Edifícios pela Técnica do Meio Contínuo). A "panel" in it is a whole frame, wall or core, with stiffnesses
in bending and in shear. It shares no assembly with the discrete model, and so is a check on it.
"""

import math
from dataclasses import replace

import numpy as np

import tallsolver
from ifc2tall.analysis.continuum import comparison, scope
from ifc2tall.analysis.continuum.links import brace_links
from ifc2tall.analysis.continuum.loads import floor_masses
from ifc2tall.analysis.continuum.panels import BracingPanels, bracing_panels
from ifc2tall.analysis.continuum.storeys import ContinuumStoreys, find_storeys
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


class _OutOfScopeError(Exception):
    """The method does not apply, for the reason in the message."""


def second_opinion(
    analysis: Analysis,
    job: Job,
    notes: Notes,
    *,
    arrays: BuildingArrays,
    structure: tallsolver.Structure,
    weights: LumpedWeights,
    solution: tallsolver.Solution,
) -> Continuum | None:
    """Analyse the building as a continuum, and compare the results with the discrete ones.

    Args:
        analysis: The discrete results, with their load cases and combinations.
        job: Gives the stiffness factors and model options for walls.
        notes: Takes a warning if the methods disagree, or if the continuum does not apply.
        arrays: The building's geometry.
        structure: Gives only the members' properties.
        weights: The weights that make up the mass.
        solution: Gives only the discrete sway to compare with.

    Returns:
        The continuum's figures and panels, or None where the method does not apply.
    """
    try:
        with np.errstate(all="ignore"):
            continuum = _analyse(analysis, job, arrays, structure, weights, solution)
    except _OutOfScopeError as error:
        reason = str(error)
    except tallsolver.MechanismError:
        reason = "some storey is braced by something other than walls, braces, and beams between columns"
    except Exception as error:  # a check must not cost the user the results that it checks
        reason = f"its equations could not be solved for this building ({type(error).__name__})"
    else:
        _warn_of_disagreement(continuum.comparisons, notes)
        return continuum
    notes.warn("continuum-not-applicable", f"The continuum method gives no second opinion: {reason}.")
    return None


def _analyse(
    analysis: Analysis,
    job: Job,
    arrays: BuildingArrays,
    structure: tallsolver.Structure,
    weights: LumpedWeights,
    solution: tallsolver.Solution,
) -> Continuum:
    """Build and solve the continuum. Raises _OutOfScopeError as soon as a check of its scope fails."""
    _refuse_if(scope.check_storey_count(len(arrays.elevations)))
    if structure.cores:
        walls, closed_cell_walls = _vlasov_walls(analysis, job, arrays)
    else:
        walls = structure.panels
        closed_cell_walls = np.zeros(0, dtype=np.int64)
    stack = find_storeys(arrays, structure.bars, walls)
    _refuse_if(scope.check_single_stack(stack))
    _refuse_if(scope.check_storey_count(stack.count))
    braces = brace_links(stack)
    _refuse_if(scope.check_regularity(stack, braces))
    panels = bracing_panels(stack, braces, closed_cell_walls)
    _refuse_if(scope.check_outriggers(stack, panels))

    stiffnesses = zip(panels.bending, panels.shear, panels.overturning, panels.direct_shear, strict=True)
    tower = Tower(stack.heights, [SpacePanel(*matrices) for matrices in stiffnesses])
    modes = tower.modes(floor_masses(stack, weights), comparison.COMPARED_MODES)
    periods = tuple(mode.period for mode in modes)
    comparisons = comparison.compare_periods(periods, analysis.modes)
    if analysis.combinations:
        loading = comparison.continuum_loading(stack, weights.centres, analysis.cases, analysis.combinations)
        comparisons += comparison.compare_sways(tower, stack, weights.centres, loading, solution)
        comparisons += comparison.compare_critical_loads(tower, stack, loading)
    return Continuum(periods, tuple(comparisons), _describe_panels(tower, stack, panels, weights.centres))


def _refuse_if(reason: str | None) -> None:
    """Raise _OutOfScopeError if a check gave a reason."""
    if reason:
        raise _OutOfScopeError(reason)


def _vlasov_walls(analysis: Analysis, job: Job, arrays: BuildingArrays) -> tuple[tallsolver.WallPanels, Ints]:
    """Return all wall panels, with those of open cores rigid in shear; and the panels of cores with closed cells."""
    stiffness = analysis.combinations[0].stiffness if analysis.combinations else None
    walls = wall_panels(arrays, job, stiffness)
    shear_factors = walls.shear_factor.copy()
    core_panels: list[int] = []
    for core in arrays.building.cores:
        has_closed_cell = len(core.section.walls) >= len(core.section.corners)  # an open section has a wall fewer
        shear_factors[list(core.panels)] = 1.0 if has_closed_cell else math.inf
        core_panels += core.panels
    in_cores = np.array(core_panels, dtype=np.int64)
    return replace(walls, shear_factor=shear_factors), in_cores[np.isfinite(shear_factors[in_cores])]


def _describe_panels(
    tower: Tower, stack: ContinuumStoreys, panels: BracingPanels, centres: Floats
) -> tuple[EquivalentPanel, ...]:
    """Return each panel's stiffnesses in its lowest storey, without those that take no part, such as a stair's."""
    shares = _moment_shares(tower, centres[stack.floors] - stack.origin)
    is_present = np.asarray((panels.bending + panels.shear + panels.direct_shear).any(axis=(2, 3)))
    total_shear = panels.shear + panels.direct_shear
    described = []
    for number in np.flatnonzero(is_present.any(axis=1) & shares.any(axis=1)).tolist():
        lowest = (number, int(is_present[number].argmax()))
        described.append(
            EquivalentPanel(
                name=panels.grouping.names[number],
                bending=_along_x_and_y(np.diag(panels.bending[lowest])),
                shear=_along_x_and_y(np.diag(total_shear[lowest])),
                overturning=_along_x_and_y(np.diag(panels.overturning[lowest])),
                torsion=float(panels.direct_shear[lowest][2, 2]),
                moment_shares=_along_x_and_y(shares[number]),
            )
        )
    return tuple(sorted(described, key=_by_kind_and_number))


def _moment_shares(tower: Tower, centres: Floats) -> Floats:
    """Return the (panels, 2) shares of the base moment, under a unit force along x or y at every floor's centre."""
    by_direction = []
    for axis, force in enumerate(np.eye(2)):
        shape = tower.sway(Load(force, centres, on_floors=True))
        by_direction.append(shape.moments(0.0)[:, 0, axis])
    moments = np.column_stack(by_direction)
    shares: Floats = np.round(moments / moments.sum(axis=0), 6) + 0.0  # adding zero turns −0 into 0
    if not np.isfinite(shares).all():
        raise ArithmeticError
    return shares


def _by_kind_and_number(panel: EquivalentPanel) -> tuple[str, int, str]:
    """Return a sort key that puts "Wall 2" before "Wall 10"."""
    return panel.name.rstrip("0123456789"), len(panel.name), panel.name


def _along_x_and_y(values: Floats) -> XY:
    """Return the first two values, without the round-off that a plane panel has across its plane."""
    sizes = np.abs(values[:2])
    x, y = np.where(sizes > 1e-9 * sizes.max(), values[:2], 0.0).tolist()
    return x, y


def _warn_of_disagreement(comparisons: tuple[Comparison, ...], notes: Notes) -> None:
    """Give one warning for all the figures that differ by more than their tolerance."""
    differences = [_describe_difference(figure) for figure in comparisons if not figure.agrees]
    if differences:
        notes.warn(
            "continuum-disagrees",
            f"The continuum method differs by more than it can explain in {list_names(differences)}. Look "
            "for members that are not joined, a soft storey, or a part that the floors do not hold. An irregular "
            "building can differ without being modelled wrongly.",
        )


def _describe_difference(figure: Comparison) -> str:
    """Return a figure's name and its two values, to three digits."""
    subject, scale, unit = {
        "period": (f"the period of {figure.of}", 1, " s"),
        "top_sway": (f'the top sway under "{figure.of}"', 1e3, " mm"),
        "critical_load_factor": (f'the critical load factor of "{figure.of}"', 1, ""),
    }[figure.quantity]
    continuum = float(f"{scale * figure.continuum:.3g}")
    discrete = float(f"{scale * figure.discrete:.3g}")
    return f"{subject} ({continuum:g}{unit} against {discrete:g}{unit})"
