"""The design of beams and coupling beams, as bare rectangles in bending and shear."""

from collections.abc import Iterator, Sequence

import numpy as np

from ifc2tall.analysis.design.bars import BarTable
from ifc2tall.analysis.design.beam_cages import beam_cages, steel_volume
from ifc2tall.analysis.design.beam_forces import BeamForces
from ifc2tall.analysis.design.beam_steel import BeamSteel, reinforce
from ifc2tall.analysis.design.findings import CRUSHED, TORSION, Findings
from ifc2tall.analysis.design.runs import Spans
from ifc2tall.analysis.design.scope import upright_sizes
from ifc2tall.codes.nbr6118 import flexure, shear
from ifc2tall.codes.nbr6118.materials import STEEL_DENSITY, fcd, fyd
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.building import Role
from ifc2tall.model.results.design import BeamSection, MemberDesign, Status

_PLACES = "start", "span", "end"
_CHECKS = ("bending",) * 6 + ("shear", "maximum steel")
_MATTERS = 0.1  # of a resistance, from which a force that is left out counts


def design_beams(
    table: BarTable,
    beams: Ints,
    forces: BeamForces,
    spans: Spans,
    names: Sequence[str],
    spec: DesignSpec,
    findings: Findings,
) -> Iterator[tuple[int, MemberDesign]]:
    """Each beam, with its number among the Building's bars."""
    width, depth = upright_sizes(table)[1][beams].T
    steel = reinforce(forces.moments, forces.shear, width, depth, table.fck[beams], spec)
    areas = steel.bars.area.sum(axis=0)
    ratios, combinations = _checks(forces, steel, flexure.MOST_STEEL * width * depth)
    _find_failures(beams, steel, ratios, findings)
    _find_left_out(table, beams, forces, spans, areas.min(axis=0) * fyd(spec.fyk), findings)
    cages, cage_of = beam_cages(steel, width, depth, spec)
    check = ratios.argmax(axis=0)
    columns = (
        beams,
        ratios.max(axis=0),
        check,
        np.choose(check, combinations),
        areas.argmax(axis=0),
        steel_volume(steel, cages, cage_of, spec) * table.layout.bar_lengths[beams] * STEEL_DENSITY,
        forces.shear,
        cage_of.T,
        forces.moments.T,
        steel.required.T,
    )
    for bar, ratio, which, combination, most, mass, force, own, moments, required in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        cage = cages[own[most]]
        member = MemberDesign(
            *findings.verdict(bar),
            utilization=ratio,
            check=_CHECKS[which],
            combination=names[combination],
            steel_area=cage.groups["top"].area + cage.groups["bottom"].area,
            required_area=sum(required[most]),
            steel_mass=mass,
            shear=force,
            cage=cage,
            sections=tuple(
                BeamSection(_PLACES[n], cages[own[n]], tuple(moments[n]), tuple(required[n])) for n in range(3)
            ),
        )
        yield bar, member


def _checks(forces: BeamForces, steel: BeamSteel, most_steel: Floats) -> tuple[Floats, Ints]:
    """(checks, beams): demand over resistance, and the combination. Maximum steel counts only where it is exceeded."""
    bending = (forces.moments / steel.resisting_moments).reshape(6, -1)
    shearing = forces.shear / np.minimum(steel.strut_resistance, steel.shear_resistance)
    crowding = steel.bars.area.sum(axis=0).max(axis=0) / most_steel
    by_moment = forces.moment_combinations.reshape(6, -1)
    greatest = np.choose(forces.moments.reshape(6, -1).argmax(axis=0), by_moment)
    ratios = np.vstack([bending, shearing, np.where(crowding > 1, crowding, 0.0)])
    return ratios, np.vstack([by_moment, forces.shear_combinations, greatest])


def _find_failures(beams: Ints, steel: BeamSteel, ratios: Floats, findings: Findings) -> None:
    *bending, crushed, crowded = ratios > 1 + 1e-8
    unfit = ~steel.bars.fit.all(axis=(0, 1)) | np.any(bending, axis=0)
    findings.add(beams[crushed], Status.FAILED, CRUSHED)
    findings.add(beams[crowded], Status.FAILED, "the beam needs more than 4 % of steel")
    findings.add(beams[unfit], Status.FAILED, "the bars that the beam needs do not fit in it")


def _find_left_out(
    table: BarTable, beams: Ints, forces: BeamForces, spans: Spans, yield_force: Floats, findings: Findings
) -> None:
    """`yield_force` is that of the bars in the lightest section."""
    (width, depth), fck = upright_sizes(table)[1][beams].T, table.fck[beams]
    span = spans.length[beams] * np.where(spans.cantilever[beams], 2, 1)
    deep = span < np.where(table.has_role(Role.COUPLING_BEAM)[beams], 2, 3) * depth - 1e-3
    axial = (forces.tension > _MATTERS * yield_force) | (forces.compression > _MATTERS * fcd(fck) * width * depth)
    for mask, reason in (
        (deep, "it is a deep beam, which needs a strut-and-tie check"),
        (forces.torque > shear.negligible_torque(width * depth, 2 * (width + depth), fck), TORSION),
        (axial, "the beam's axial force matters and is not designed for"),
        (forces.sideways > _MATTERS * yield_force * width / 3, "sideways bending matters and is not designed for"),
    ):
        findings.add(beams[mask], Status.INCOMPLETE, reason)
