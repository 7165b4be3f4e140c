"""Designs all of a building's members, and records the assumptions and warnings that go with the design."""

import numpy as np

from ifc2tall.analysis.design.bars import BarTable, bar_table
from ifc2tall.analysis.design.beam_forces import beam_forces
from ifc2tall.analysis.design.beams import design_beams
from ifc2tall.analysis.design.columns import design_columns
from ifc2tall.analysis.design.findings import Findings, warn_of_findings
from ifc2tall.analysis.design.member_lengths import find_beam_spans, find_unbraced_lengths
from ifc2tall.analysis.design.scope import designable_members, lacks_p_delta, ultimate_combinations
from ifc2tall.codes.nbr6118.materials import MIN_FCK_PA, MPA
from ifc2tall.common.geometry import Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.job import Job
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.results.analysis import Analysis, Combination
from ifc2tall.model.results.design import Design, MemberDesign, Status

CODE = "NBR 6118:2014"
_LOWER_STRESS_IN_2023_ABOVE_PA = 40 * MPA


def design_members(analysis: Analysis, job: Job, notes: Notes) -> Design | None:
    """Choose the reinforcement of the concrete beams and columns, and give every member a status.

    Returns:
        The design of each bar and wall panel, or None if the job has no table [design].

    Raises:
        InputError: The run has no ultimate combination, or the job names one that it lacks.
    """
    spec = job.design
    if spec is None:
        return None
    combinations = ultimate_combinations(analysis, job, spec, notes)
    names = tuple(combination.name for combination in combinations)
    table = bar_table(analysis.arrays, spec, job.model.rigid_joints)
    findings = Findings()
    beams, columns = designable_members(table, spec, findings)
    designable = np.concatenate([beams, columns])
    _flag_missing_effects(combinations, designable, findings)

    spans = find_beam_spans(table)
    designs: dict[int, MemberDesign] = {}
    if len(beams):
        forces = beam_forces(table, beams, analysis.cases, combinations)
        designs |= design_beams(table, beams, forces, spans, names, spec, findings)
    if len(columns):
        unbraced = find_unbraced_lengths(table, spans)
        designs |= design_columns(table, columns, unbraced, combinations, spec, findings)

    building = analysis.building
    member_count = len(building.bars) + len(building.panels)
    members = tuple(designs.get(member) or MemberDesign(*findings.verdict(member)) for member in range(member_count))
    _note_settings(names, spec, notes)
    _note_concrete_strength(table, designable, spec, notes)
    _warn_of_other_code(analysis, notes)
    warn_of_findings(members, building, notes)
    return Design(CODE, names, members)


def _flag_missing_effects(combinations: list[Combination], bars: Ints, findings: Findings) -> None:
    """Mark all the bars as incomplete if their forces lack P-Δ that matters, or a response spectrum's part."""
    if any(lacks_p_delta(combination) for combination in combinations):
        findings.add(bars, Status.INCOMPLETE, "the building sways enough to need P-Δ, which is switched off")
    if any(combination.spectral is not None for combination in combinations):
        findings.add(bars, Status.INCOMPLETE, "the forces from a response spectrum are not designed for")


def _note_settings(combination_names: tuple[str, ...], spec: DesignSpec, notes: Notes) -> None:
    """Record what the design is based on, and what it leaves out."""
    notes.assume(
        f"Design is preliminary, to {CODE}, for {list_names(combination_names)}, with fyk = {spec.fyk / MPA:g} MPa, "
        f"{spec.cover * 1e3:g} mm of cover and {spec.aggregate * 1e3:g} mm aggregate. It leaves out cracking, "
        "deflection, anchorage, joints and fire. Set the keys of [design] to change it."
    )


def _note_concrete_strength(table: BarTable, bars: Ints, spec: DesignSpec, notes: Notes) -> None:
    """Warn if a strength had to be guessed or if the job's had no effect, and note the use of strong concrete."""
    building = table.arrays.building
    without_fck = [building.bars[bar] for bar in bars[table.fck_unknown[bars]].tolist()]
    if without_fck and spec.fck is None:
        materials = sorted({bar.material.name for bar in without_fck})
        notes.warn(
            "design-fck-unknown",
            f"The model gives no strength for {list_names(materials)}, so design takes the weakest class, "
            f"C{MIN_FCK_PA / MPA:g}, for {pluralize(len(without_fck), 'member')}. Set [design] fck.",
            (guid for bar in without_fck for guid in bar.guids),
        )
    if spec.fck and not without_fck:
        model_strengths = set(table.fck[bars].round(-5).tolist())  # to 0.1 MPa
        other_strengths = sorted(model_strengths - {round(spec.fck, -5)})
        if other_strengths:
            listed = list_names([f"{fck / MPA:g} MPa" for fck in other_strengths])
            notes.warn(
                "unused-job-key",
                f"The job's design.fck had no effect: the model gives {listed}. "
                "To overrule that, give the material a strength under [materials.NAME].",
            )
    if (table.fck[bars] > _LOWER_STRESS_IN_2023_ABOVE_PA).any():
        notes.assume("Design does not lower the stress in concrete above C40, as the 2023 edition of NBR 6118 does.")


def _warn_of_other_code(analysis: Analysis, notes: Notes) -> None:
    """Warn if the loads were factored by a family of standards other than NBR."""
    if analysis.code not in (None, "NBR"):
        notes.warn(
            "design-other-code",
            f"Members are designed to {CODE}, for the loads of {analysis.code}. The factors on loads and on strengths "
            "of two codes do not go together, so take the steel as a guide to sizes only.",
        )
