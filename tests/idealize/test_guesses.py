"""Guesses are solved the other way: one that matters is a doubt with both figures, and any other an assumption."""

import re

import pytest

from builders.site_kit import Site
from ifc2tall.common.errors import UnstableError
from ifc2tall.common.notes import Guess, Notes
from ifc2tall.guesses import MAX_WEIGHED_GUESSES, job_with, note_unweighed_guesses
from ifc2tall.job import Job
from ifc2tall.model.source.physical import PhysicalModel
from ifc2tall.pipeline import analyse_physical
from ifc2tall.read.job.job_file import read_job

CENTRE_LINES = {"rigid_joints": False, "shear_deformation": False, "slab_strips": False}
CORNERS = [(0, 0), (6, 0), (6, 6), (0, 6)]


def steel_table(beam_depth):
    """A slab on four slender steel columns, with beams between their heads."""
    site = Site()
    for start, end in zip(CORNERS, CORNERS[1:] + CORNERS[:1], strict=True):
        site.column(*start, 0, 3, 0.15, material="Steel")
        site.beam(start, end, 3, 0.1, beam_depth, material="Steel")
    site.slab((0, 0, 6, 6), 3)
    return site


def analysed(site, guesses=(), **job):
    model = PhysicalModel("site.ifc", (0.0, 0.0), tuple(site.elements))
    return analyse_physical(model, read_job(job), Notes(guesses=list(guesses)))


def doubts(analysis):
    return {warning.code: warning for warning in analysis.warnings if warning.doubt}


def guess(alternative, share=0.5, code="trial"):
    return Guess(code, f"It is taken one way ({code})", "it is the other", alternative, "Say which.", share, ("a",))


def test_joints_that_double_the_period_are_a_doubt_with_both_figures():
    """Stiff beams give the columns 12EI/h³, and pinned ones 3EI/h³."""
    analysis = analysed(steel_table(beam_depth=0.6), model=CENTRE_LINES)
    doubt = doubts(analysis)["steel-joints"]
    pinned, rigid = map(float, re.search(r"first period is ([\d.]+) s instead of ([\d.]+) s", doubt.message).groups())
    assert pinned / rigid == pytest.approx(2.0, rel=0.03)
    assert rigid == pytest.approx(analysis.modes[0].period, rel=0.005)
    assert "model.steel_joints" in doubt.message and len(doubt.elements) == 4


@pytest.mark.parametrize("joints", ["rigid", "pinned"])
def test_the_key_settles_the_doubt_either_way(joints):
    assert not doubts(analysed(steel_table(0.6), model={"steel_joints": joints}))


def test_joints_that_hardly_matter_beside_walls_are_an_assumption():
    site = steel_table(0.3)
    for start, end in [((1, 0.5), (5, 0.5)), ((1, 5.5), (5, 5.5)), ((0.5, 1), (0.5, 5)), ((5.5, 1), (5.5, 5))]:
        site.wall(start, end, 0, 3)
    analysis = analysed(site)
    assert not doubts(analysis)
    assert any("If they are pinned, the periods change by up to" in text for text in analysis.assumptions)


def test_a_way_in_which_the_building_could_not_stand_is_ruled_out():
    analysis = analysed(steel_table(0.6), model={"supports": "pinned"})
    assert "steel-joints" not in doubts(analysis)
    assert any("If they are pinned, the building could not stand" in text for text in analysis.assumptions)


def test_a_small_change_that_decides_a_check_is_a_doubt():
    """A modulus 5% lower moves the period by 2.6%, and the sway by 5.3%."""
    site = Site().frame()
    stiff = {"concrete": {"modulus": "30 GPa"}}
    softer = guess({"materials": {"concrete": {"modulus": "28.5 GPa"}}})
    sway = next(check.value for check in analysed(site, materials=stiff).checks if check.name == "top_sway")
    near, far = ({"top_sway": margin * sway / 6.0} for margin in (1.02, 1.2))
    assert (
        "the check of top sway fails" in doubts(analysed(site, [softer], materials=stiff, checks=near))["trial"].message
    )
    assert not doubts(analysed(site, [softer], materials=stiff, checks=far))


def test_only_the_largest_guesses_are_solved_and_the_others_are_told():
    softer = {"materials": {"concrete": {"modulus": "10 GPa"}}}
    shares = {"slight": 0.01, "fair": 0.2} | {f"large {n}": 0.5 for n in range(MAX_WEIGHED_GUESSES)}
    analysis = analysed(Site().frame(), [guess(softer, share, code) for code, share in shares.items()])
    assert set(doubts(analysis)) == set(shares) - {"slight", "fair"}
    assert "fair" in {warning.code for warning in analysis.warnings}
    assert any("(slight). This was not tried" in text for text in analysis.assumptions)


def test_a_model_that_is_not_solved_still_tells_of_its_guesses():
    notes = Notes(guesses=[guess({})])
    note_unweighed_guesses(notes)
    assert [(warning.code, warning.doubt) for warning in notes.warnings] == [("trial", False)]


def test_a_structure_that_cannot_stand_names_its_largest_guess():
    with pytest.raises(UnstableError, match=r"This may come from a guess: It is taken one way \(trial\)\. Say which"):
        analysed(steel_table(0.6), [guess({})], model={"supports": "pinned", "steel_joints": "pinned"})


def test_the_other_way_keeps_what_the_user_has_set():
    job = Job.model_validate({"model": {"include": ["a"], "snap": "0.3 m"}, "materials": {"steel": {"poisson": 0.25}}})
    other = job_with(
        job, {"model": {"include": ["b"], "base_level": "1 m"}, "materials": {"steel": {"modulus": "1 GPa"}}}
    )
    assert (other.model.include, other.model.snap, other.model.base_level) == (("a", "b"), 0.3, 1.0)
    assert (other.materials["steel"].poisson, other.materials["steel"].modulus) == (0.25, 1e9)
