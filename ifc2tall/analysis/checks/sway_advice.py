"""What to stiffen first: each member group's share of a sway, by virtual work with a unit force in its place."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

import tallsolver
from ifc2tall.analysis.checks import StoreyResponse
from ifc2tall.analysis.checks.sway import checked_motion, top_floors
from ifc2tall.analysis.solve.system import AnalysisContext
from ifc2tall.analysis.storeys.corners import at_corners
from ifc2tall.common.geometry import Floats
from ifc2tall.model.building import Role
from ifc2tall.model.building_arrays import BuildingArrays
from ifc2tall.model.results.bracing import Advice, Sway, SwayShare
from ifc2tall.model.results.checks import Check

_NO_SWAY = 1e-12  # m
_TIE = 1 - 1e-9  # so that round-off does not choose between the corners of a symmetric building
_GROUPS = {role: f"{role.replace('_', ' ').capitalize()}s" for role in Role}


def advise(setup: AnalysisContext, pushes: Sequence[StoreyResponse], checks: Sequence[Check]) -> Advice | None:
    """For the top sway, under the wind or the earthquake, whichever comes nearer to its limit.

    The shares sum to the sway in second order too, as the deformations are compatible whatever caused them.
    """
    if not len(setup.centres):
        return None
    push = _governing(pushes, checks)
    motion = push.sway if push.quakes else checked_motion(push)
    if (of := _worst_corner(setup, push, motion)) is None:
        return None
    (dx, dy), unit = of.direction, np.zeros_like(motion)
    unit[of.floor] = dx, dy, (of.point - setup.centres[of.floor]) @ (dy, -dx)
    work = _work(push, unit)
    of_panels = _of_panels(setup, work)
    shares = [*_bar_shares(setup.layout, work.bars), *_wall_shares(setup, of_panels)]
    if of_supports := float(work.supports.sum()):
        shares.append(SwayShare("Supports", "support", of_supports, None, 0.0))
    shares.sort(key=lambda share: -round(share.sway / _NO_SWAY))
    return Advice(of, float(np.sum(unit * motion)), tuple(shares), work.bars.sum(axis=1), of_panels)


def _governing(pushes: Sequence[StoreyResponse], checks: Sequence[Check]) -> StoreyResponse:
    """Without a check on sway, the combination that sways most."""
    sways = [check for check in checks if check.name in ("top_sway", "earthquake_drift")]
    if sways:
        name = max(sways, key=lambda check: check.value / max(check.limit, _NO_SWAY)).combination
        return next(push for push in pushes if push.name == name)
    return max(pushes, key=lambda push: round(float(np.abs(push.response.floors[:, :2]).max()) / _NO_SWAY))


def _worst_corner(setup: AnalysisContext, push: StoreyResponse, motion: Floats) -> Sway | None:
    """That of a tower's top which sways most for its height, in the direction in which it moves."""
    moves = at_corners(motion, setup.corners)
    sizes = np.linalg.norm(moves, axis=2)
    ratios = np.nan_to_num(sizes / top_floors(setup)[:, None])
    floor, corner = divmod(int(np.argmax(ratios >= _TIE * ratios.max())), ratios.shape[1])
    if sizes[floor, corner] < _NO_SWAY:
        return None
    x, y = (setup.centres[floor] + setup.corners[floor, corner]).tolist()
    dx, dy = (moves[floor, corner] / sizes[floor, corner]).tolist()
    return Sway(push.name, floor, (x, y), (dx, dy))


def _work(push: StoreyResponse, unit: Floats) -> tallsolver.Work:
    """On the same motion as is checked."""
    result, on = push.solved.result, push.solved.factored
    parts = [] if push.quakes else [(1.0, result.second_order or result.first_order)]
    if push.quakes or push.wind_only:
        parts.append((1.0, on.first_order([tallsolver.LoadCase(push.lateral)])[0]))
    if push.wind_only:
        parts.append((-1.0, result.first_order))
    works = [(sign, on.solution.virtual_work(unit, response)) for sign, response in parts]
    sums = (np.sum([sign * getattr(w, field.name) for sign, w in works], axis=0) for field in fields(tallsolver.Work))
    return tallsolver.Work(*sums)


def _bar_shares(layout: BuildingArrays, work: Floats) -> list[SwayShare]:
    """By role and section."""
    bars, groups, shares = layout.bars, dict[tuple[Role, str], int](), []
    numbers = bars.each(lambda bar: groups.setdefault((bar.role, bar.section.name), len(groups)))
    order = np.argsort(numbers, kind="stable")
    for (role, section), own in zip(groups, np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1), strict=False):
        (axial, rest), name = work[own].sum(axis=0).tolist(), f"{_GROUPS[role]} {section}".strip()
        volume = float(bars.volumes[own].sum())
        shares.append(SwayShare(name, role.value, axial + rest, axial, volume, tuple(own.tolist())))
    return shares


def _wall_shares(setup: AnalysisContext, work: Floats) -> list[SwayShare]:
    volumes = np.array([panel.volume for panel in setup.layout.building.panels])
    return [
        SwayShare(part.name, part.kind, float(work[own].sum()), None, float(volumes[own].sum()), panels=part.panels)
        for part in setup.bracings
        if (own := list(part.panels))
    ]


def _of_panels(setup: AnalysisContext, work: tallsolver.Work) -> Floats:
    """(panels,). A Vlasov storey's work is spread evenly over its panels."""
    of_panels = np.zeros(len(setup.layout.panel_joints))
    of_panels[setup.cores.panels] = work.panels.sum(axis=1)
    for storey, own in zip(setup.cores.vlasov, work.cores, strict=True):
        of_panels[list(storey.panels)] = own.sum() / len(storey.panels)
    return of_panels
