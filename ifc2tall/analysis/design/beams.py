"""The design of beams and coupling beams, as rectangles without flanges, in bending and shear."""

from collections.abc import Sequence

import numpy as np

from ifc2tall.analysis.design.bars import BarTable
from ifc2tall.analysis.design.beam_cages import beam_cages, steel_volume
from ifc2tall.analysis.design.beam_forces import BeamForces
from ifc2tall.analysis.design.beam_steel import BeamSteel, reinforce_beams
from ifc2tall.analysis.design.findings import STRUTS_CRUSHED, TORSION_MATTERS, Findings
from ifc2tall.analysis.design.member_lengths import BeamSpans
from ifc2tall.codes.nbr6118 import flexure, shear
from ifc2tall.codes.nbr6118.materials import STEEL_DENSITY_KG_M3, fcd, fyd
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.building import Role
from ifc2tall.model.results.design import BeamSection, MemberDesign, Status

_SECTION_NAMES = ("start", "span", "end")
_CHECK_NAMES = ("bending",) * 6 + ("shear", "maximum steel")  # bending is checked on two faces at three sections
_SIGNIFICANT_SHARE = 0.1  # of a resistance, from which a force that the design leaves out matters
_DEEP_BEAM_SPAN_TO_DEPTH = 3  # under it plane sections do not stay plane
_DEEP_COUPLING_BEAM_SPAN_TO_DEPTH = 2


def design_beams(
    table: BarTable,
    beams: Ints,
    forces: BeamForces,
    spans: BeamSpans,
    combination_names: Sequence[str],
    spec: DesignSpec,
    findings: Findings,
) -> dict[int, MemberDesign]:
    """Reinforce and check these beams. Return their designs by bar number, and add what is wrong to `findings`."""
    width, depth = table.upright_sizes[beams].T
    steel = reinforce_beams(forces.moments, forces.shear, width, depth, table.fck[beams], spec)
    section_areas = steel.bars.area.sum(axis=0)
    ratios, combinations = _utilizations(forces, steel, flexure.MAX_STEEL_RATIO * width * depth)
    _flag_failures(beams, steel, ratios, findings)
    _flag_effects_left_out(table, beams, forces, spans, section_areas.min(axis=0) * fyd(spec.fyk), findings)
    cages, cage_indices = beam_cages(steel, width, depth, spec)
    volumes = steel_volume(steel, cages, cage_indices, spec) * table.arrays.bar_lengths[beams]

    # Lists of plain numbers, by beam.
    governing_checks = ratios.argmax(axis=0)
    checks = governing_checks.tolist()
    governing_combinations = np.choose(governing_checks, combinations).tolist()
    utilizations = ratios.max(axis=0).tolist()
    heaviest_sections = section_areas.argmax(axis=0).tolist()
    masses = (volumes * STEEL_DENSITY_KG_M3).tolist()
    shears = forces.shear.tolist()
    section_cages = cage_indices.T.tolist()
    moments = forces.moments.T.tolist()
    required_areas = steel.required_areas.T.tolist()

    designs = {}
    for row, bar in enumerate(beams.tolist()):
        by_section = zip(_SECTION_NAMES, section_cages[row], moments[row], required_areas[row], strict=True)
        sections = tuple(
            BeamSection(name, cages[cage], tuple(face_moments), tuple(face_areas))
            for name, cage, face_moments, face_areas in by_section
        )
        heaviest = sections[heaviest_sections[row]]
        designs[bar] = MemberDesign(
            *findings.verdict(bar),
            utilization=utilizations[row],
            check=_CHECK_NAMES[checks[row]],
            combination=combination_names[governing_combinations[row]],
            steel_area=heaviest.cage.groups["top"].area + heaviest.cage.groups["bottom"].area,
            required_area=sum(heaviest.required),
            steel_mass=masses[row],
            shear=shears[row],
            cage=heaviest.cage,
            sections=sections,
        )
    return designs


def _utilizations(forces: BeamForces, steel: BeamSteel, max_steel_area: Floats) -> tuple[Floats, Ints]:
    """Return the (checks, beams) demand over resistance, and the combination for each, in the order of their names.

    The maximum steel counts only where it is exceeded, and goes with the combination of the greatest moment.
    """
    in_bending = (forces.moments / steel.resisting_moments).reshape(6, -1)
    in_shear = forces.shear / np.minimum(steel.strut_resistance, steel.shear_resistance)
    of_max_steel = steel.bars.area.sum(axis=0).max(axis=0) / max_steel_area
    ratios = np.vstack([in_bending, in_shear, np.where(of_max_steel > 1, of_max_steel, 0.0)])

    moment_combinations = forces.moment_combinations.reshape(6, -1)
    of_greatest_moment = np.choose(forces.moments.reshape(6, -1).argmax(axis=0), moment_combinations)
    return ratios, np.vstack([moment_combinations, forces.shear_combinations, of_greatest_moment])


def _flag_failures(beams: Ints, steel: BeamSteel, ratios: Floats, findings: Findings) -> None:
    """Mark the beams for which no sufficient reinforcement was found as failed."""
    *fails_bending, fails_shear, has_too_much_steel = ratios > 1 + 1e-8
    lacks_room = ~steel.bars.fit.all(axis=(0, 1)) | np.any(fails_bending, axis=0)
    # The steel of a beam that has not converged is not final, so its other checks say nothing.
    for fails, reason in (
        (fails_shear, STRUTS_CRUSHED),
        (has_too_much_steel, "the beam needs more than 4 % of steel"),
        (lacks_room, "the bars that the beam needs do not fit in it"),
    ):
        findings.add(beams[fails & steel.converged], Status.FAILED, reason)
    findings.add(beams[~steel.converged], Status.FAILED, "the choice of the beam's bars and stirrups did not converge")


def _flag_effects_left_out(
    table: BarTable, beams: Ints, forces: BeamForces, spans: BeamSpans, yield_force: Floats, findings: Findings
) -> None:
    """Mark deep beams, and those with torsion, axial force or lateral bending that matters, as incomplete.

    `yield_force` is that of the bars in each beam's lightest section, in N.
    """
    width, depth = table.upright_sizes[beams].T
    fck = table.fck[beams]
    span = spans.length[beams] * np.where(spans.cantilever[beams], 2, 1)
    is_coupling = table.has_role(Role.COUPLING_BEAM)[beams]
    min_span_to_depth = np.where(is_coupling, _DEEP_COUPLING_BEAM_SPAN_TO_DEPTH, _DEEP_BEAM_SPAN_TO_DEPTH)
    is_deep = span < min_span_to_depth * depth - 1e-3
    has_torsion = forces.torque > shear.negligible_torque(width * depth, 2 * (width + depth), fck)
    has_tension = forces.tension > _SIGNIFICANT_SHARE * yield_force
    has_compression = forces.compression > _SIGNIFICANT_SHARE * fcd(fck) * width * depth
    bends_laterally = forces.lateral_moment > _SIGNIFICANT_SHARE * yield_force * width / 3
    for matters, reason in (
        (is_deep, "it is a deep beam, which needs a strut-and-tie check"),
        (has_torsion, TORSION_MATTERS),
        (has_tension | has_compression, "the beam's axial force matters and is not designed for"),
        (bends_laterally, "sideways bending matters and is not designed for"),
    ):
        findings.add(beams[matters], Status.INCOMPLETE, reason)
