"""The steps of design, in order."""

import numpy as np

from ifc2tall.analysis.design.bars import BarTable, bar_table
from ifc2tall.analysis.design.beam_forces import beam_forces
from ifc2tall.analysis.design.beams import design_beams
from ifc2tall.analysis.design.columns import design_columns
from ifc2tall.analysis.design.findings import Findings, warn_of
from ifc2tall.analysis.design.runs import find_lifts, find_spans
from ifc2tall.analysis.design.scope import covered, lacks_sway, ultimate_combinations
from ifc2tall.codes.nbr6118.materials import MPA, WEAKEST
from ifc2tall.common.geometry import Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.job import Job
from ifc2tall.job.design import DesignSpec
from ifc2tall.model.results.analysis import Analysis, Combination
from ifc2tall.model.results.design import Design, MemberDesign, Status

CODE = "NBR 6118:2014"


def design_members(analysis: Analysis, job: Job, notes: Notes) -> Design | None:
    """None unless the job has the table [design]. Raises InputError if the run has no ultimate combination."""
    if (spec := job.design) is None:
        return None
    building, findings = analysis.building, Findings()
    combinations = ultimate_combinations(analysis, job, spec, notes)
    names = tuple(combination.name for combination in combinations)
    table = bar_table(analysis.arrays, spec, job.model.rigid_joints)
    beams, columns = covered(table, spec, findings)
    both = np.concatenate([beams, columns])
    _find_missing_effects(combinations, both, findings)
    spans, designed = find_spans(table), dict[int, MemberDesign]()
    if len(beams):
        forces = beam_forces(table, beams, analysis.cases, combinations)
        designed.update(design_beams(table, beams, forces, spans, names, spec, findings))
    if len(columns):
        designed.update(design_columns(table, columns, find_lifts(table, spans), combinations, spec, findings))
    count = len(building.bars) + len(building.panels)
    members = tuple(designed.get(member) or MemberDesign(*findings.verdict(member)) for member in range(count))
    _note_settings(table, both, names, spec, notes)
    _note_other_code(analysis, notes)
    warn_of(members, building, notes)
    return Design(CODE, names, members)


def _find_missing_effects(combinations: list[Combination], bars: Ints, findings: Findings) -> None:
    if any(map(lacks_sway, combinations)):
        findings.add(bars, Status.INCOMPLETE, "the building sways enough to need P-Δ, which is switched off")
    if any(combination.spectral is not None for combination in combinations):
        findings.add(bars, Status.INCOMPLETE, "the forces from a response spectrum are not designed for")


def _note_other_code(analysis: Analysis, notes: Notes) -> None:
    if analysis.code not in (None, "NBR"):
        notes.warn(
            "design-other-code",
            f"Members are designed to {CODE}, for the loads of {analysis.code}. The factors on loads and on strengths "
            "of two codes do not go together, so take the steel as a guide to sizes only.",
        )


def _note_settings(table: BarTable, bars: Ints, names: tuple[str, ...], spec: DesignSpec, notes: Notes) -> None:
    notes.assume(
        f"Design is preliminary, to {CODE}, for {list_names(names)}, with fyk = {spec.fyk / MPA:g} MPa, "
        f"{spec.cover * 1e3:g} mm of cover and {spec.aggregate * 1e3:g} mm aggregate. It leaves out cracking, "
        "deflection, anchorage, joints and fire. Set the keys of [design] to change it."
    )
    unknown = [table.layout.building.bars[bar] for bar in bars[table.fck_unknown[bars]].tolist()]
    if unknown and spec.fck is None:
        notes.warn(
            "design-fck-unknown",
            f"The model gives no strength for {list_names(sorted({bar.material.name for bar in unknown}))}, so design takes "
            f"the weakest class, C{WEAKEST / MPA:g}, for {pluralize(len(unknown), 'member')}. Set [design] fck.",
            (guid for bar in unknown for guid in bar.guids),
        )
    if spec.fck and not unknown and (others := sorted(set(table.fck[bars].round(-5).tolist()) - {round(spec.fck, -5)})):
        notes.warn(
            "unused-job-key",
            f"The job's design.fck had no effect: the model gives {list_names([f'{fck / MPA:g} MPa' for fck in others])}. "
            "To overrule that, give the material a strength under [materials.NAME].",
        )
    if (table.fck[bars] > 40 * MPA).any():
        notes.assume("Design does not lower the stress in concrete above C40, as the 2023 edition of NBR 6118 does.")
