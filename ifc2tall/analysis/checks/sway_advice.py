"""Tells what to stiffen first: each member group's share of the top sway, by virtual work (the unit-load method)."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

import tallsolver
from ifc2tall.analysis.checks import StoreyResponse
from ifc2tall.analysis.checks.sway import checked_motion, tower_heights
from ifc2tall.analysis.solve.context import AnalysisContext
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.floor_motion import FloorMotion
from ifc2tall.model.results.bracing import Advice, Sway, SwayShare
from ifc2tall.model.results.checks import Check

_NO_SWAY_M = 1e-12
_TIE_RATIO = 1 - 1e-9  # so that round-off does not choose between the corners of a symmetric building
_GROUP_NAMES = {role: f"{role.replace('_', ' ').capitalize()}s" for role in Role}


def advise(context: AnalysisContext, responses: Sequence[StoreyResponse], checks: Sequence[Check]) -> Advice | None:
    """Divide the top sway among the members, under the wind or the earthquake, whichever comes nearer to its limit.

    The shares sum to the sway in second order too, as the deformations are compatible whatever caused them.

    Returns:
        None if no floor sways.
    """
    if not len(context.centres):
        return None
    response = _governing_response(responses, checks)
    motion = response.sway if response.seismic_terms else checked_motion(response)
    corner = _worst_corner(context, response, motion)
    if corner is None:
        return None

    # A unit force at that corner, in the direction in which it moves.
    dx, dy = corner.direction
    arm = corner.point - context.centres[corner.floor]
    unit_load = np.zeros_like(motion.at_centres)
    unit_load[corner.floor] = dx, dy, arm @ (dy, -dx)
    work = _virtual_work(response, unit_load)

    panel_work = _panel_work(context, work)
    shares = [*_bar_shares(context.arrays, work.bars), *_wall_shares(context, panel_work)]
    support_work = float(work.supports.sum())
    if support_work:
        shares.append(SwayShare("Supports", "support", support_work, axial=None, volume=0.0))
    shares.sort(key=lambda share: -round(share.sway / _NO_SWAY_M))
    sway = float(np.sum(unit_load * motion.at_centres))
    return Advice(corner, sway, tuple(shares), work.bars.sum(axis=1), panel_work)


def _governing_response(responses: Sequence[StoreyResponse], checks: Sequence[Check]) -> StoreyResponse:
    """Return the combination that is nearest to a limit on sway. Without such a check, the one that sways most."""
    sway_checks = [check for check in checks if check.name in ("top_sway", "earthquake_drift")]
    if sway_checks:
        nearest = max(sway_checks, key=lambda check: check.value / max(check.limit, _NO_SWAY_M))
        return next(response for response in responses if response.name == nearest.combination)

    def rounded_sway(response: StoreyResponse) -> int:
        return round(float(np.abs(response.final.floors[:, :2]).max()) / _NO_SWAY_M)

    return max(responses, key=rounded_sway)


def _worst_corner(context: AnalysisContext, response: StoreyResponse, motion: FloorMotion) -> Sway | None:
    """Return the corner of a tower's top that sways most for its height, with the direction in which it moves."""
    moves = motion.at(context.corners)
    sways = np.linalg.norm(moves, axis=2)
    ratios = np.nan_to_num(sways / tower_heights(context)[:, None])
    first_largest = int(np.argmax(ratios >= _TIE_RATIO * ratios.max()))
    floor, corner = divmod(first_largest, ratios.shape[1])
    if sways[floor, corner] < _NO_SWAY_M:
        return None
    x, y = (context.centres[floor] + context.corner_arms[floor, corner]).tolist()
    dx, dy = (moves[floor, corner] / sways[floor, corner]).tolist()
    return Sway(response.name, floor, (x, y), (dx, dy))


def _virtual_work(response: StoreyResponse, unit_load: Floats) -> tallsolver.Work:
    """Return each member's work, of the forces from `unit_load` on the deformations of the motion that is checked.

    That motion is usually the combination's whole response. Under an earthquake it is the first-order response to the
    lateral forces alone. Where a code limits the sway from wind only, it is that response plus what P-Δ adds to the
    combination (second order less first order), so that the lean under gravity is left out.
    """
    result = response.solved.result
    factorized = response.solved.factorized
    parts = []
    if not response.seismic_terms:
        parts.append((1.0, result.second_order or result.first_order))
    if response.seismic_terms or response.wind_only:
        [lateral_alone] = factorized.first_order([tallsolver.LoadCase(response.lateral)])
        parts.append((1.0, lateral_alone))
    if response.wind_only:
        parts.append((-1.0, result.first_order))

    works = [(sign, factorized.solution.virtual_work(unit_load, part)) for sign, part in parts]
    totals = {}
    for field in fields(tallsolver.Work):
        terms = [sign * getattr(work, field.name) for sign, work in works]
        totals[field.name] = np.sum(terms, axis=0)
    return tallsolver.Work(**totals)


def _bar_shares(arrays: BuildingArrays, work: Floats) -> list[SwayShare]:
    """Sum the bars' `work` (bars, 2), the axial part and the rest, by role and section."""
    groups: dict[tuple[Role, str], int] = {}
    labels = arrays.bars.per_bar(lambda bar: groups.setdefault((bar.role, bar.section.name), len(groups)))
    order = np.argsort(labels, kind="stable")
    group_starts = np.flatnonzero(np.diff(labels[order])) + 1
    shares = []
    for (role, section), bars in zip(groups, np.split(order, group_starts), strict=False):
        axial, rest = work[bars].sum(axis=0).tolist()
        name = f"{_GROUP_NAMES[role]} {section}".strip()
        volume = float(arrays.bars.volumes[bars].sum())
        shares.append(SwayShare(name, role.value, axial + rest, axial, volume, tuple(bars.tolist())))
    return shares


def _wall_shares(context: AnalysisContext, work: Floats) -> list[SwayShare]:
    """Sum the panels' `work` (panels,) by wall and core."""
    volumes = np.array([panel.volume for panel in context.arrays.building.panels])
    shares = []
    for bracing in context.bracings:
        panels = list(bracing.panels)
        if panels:
            sway = float(work[panels].sum())
            volume = float(volumes[panels].sum())
            shares.append(SwayShare(bracing.name, bracing.kind, sway, axial=None, volume=volume, panels=bracing.panels))
    return shares


def _panel_work(context: AnalysisContext, work: tallsolver.Work) -> Floats:
    """Return the work of each of the building's panels. A Vlasov storey's is spread evenly over its panels."""
    panel_work = np.zeros(len(context.arrays.panel_joints))
    panel_work[context.cores.panels] = work.panels.sum(axis=1)  # those that are solved as panels
    for storey, storey_work in zip(context.cores.vlasov, work.cores, strict=True):
        panel_work[list(storey.panels)] = storey_work.sum() / len(storey.panels)
    return panel_work
