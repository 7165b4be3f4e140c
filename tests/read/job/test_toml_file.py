"""The slips of someone who types a job file for the first time, each with its own remedy."""

import pytest

from ifc2tall import InputError
from ifc2tall.read.job.job_file import read_job

SLIPS = {
    "[wind]\n[wind]": "there twice",
    "version = 1\nversion = 1": "there twice",
    "code = EN": "text in quotes",
    "[model]\nexclude = [IfcWall]": "text in quotes",
    'code: "EN"': "key = value",
    "wind": "square brackets",
    "[wind": "with ]",
    'code = "EN\nuse = "office"': "second quote",
    "// a remark": "with #",
    "[cases.Dead load]": '[cases."Dead load"]',
    "[materials.C30/37]": '[cases."Dead load"]',
    "[combinations]\nG+W = { G = 1 }": '"G+W"',
    "[combinations]\nU = 1.4G + 1.4Q": "{ G = 1.4, Q = 1.4 }",
    '[combinations]\nU = "1.4G + 1.4Q"': "{ G = 1.4, Q = 1.4 }",
    "[combinations]\n1.4G = { G = 1.4 }": '"1.4G"',
    "[stiffness]\nbeams = .4": "zero before",
    "[stiffness]\nbeams = 40%": "0.4 for 40%",
    "[checks]\ntop_sway = 1/500": '"1/500"',
    "[analysis]\np_delta = yes": "true or false",
    "[cases.W]\nstorey_force = { fx = 60 kN }": "quantity in quotes",
    '[cases.W]\nstorey_force = "60 kN"': "{ fx =",
    '[cases.W]\nstorey_force = { fx = "1 kN",\nfy = "1 kN" }': "one line",
    '[cases.W]\nstorey_force = { fx = "1 kN"; fy = "1 kN" }': "commas",
    '[cases.W]\nstorey_table = "f.csv"': "{ file =",
    '[cases.W]\nstorey_table = { file = "C:\\Users\\f.csv" }': "/ in place of",
    '[cases.W]\nstorey_table = { file = "data\\tunnel.csv" }': "/ in place of",
    "ISO-10303-21;\nHEADER;": "no job file",
    "{\\rtf1 code}": "no job file",
}


@pytest.mark.parametrize(("text", "remedy"), SLIPS.items())
def test_a_slip_gets_its_remedy(tmp_path, text, remedy):
    (path := tmp_path / "job.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        read_job(path)
    assert remedy in str(refusal.value).rpartition("\n")[2]


def test_a_job_that_notepad_saved_as_text_is_named(tmp_path):
    (tmp_path / "job.toml.txt").write_text("", encoding="utf-8")
    with pytest.raises(InputError, match=r"Did you mean .*job\.toml\.txt"):
        read_job(tmp_path / "job.toml")
