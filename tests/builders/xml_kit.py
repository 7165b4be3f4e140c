"""Small XML models, written in a few lines and run as a user's would be."""

from pathlib import Path

from ifc2tall.common.notes import Notes
from ifc2tall.formats.xml import from_xml
from ifc2tall.pipeline import run_analysis
from ifc2tall.read.job.job_file import read_job
from ifc2tall.resources import resource_dir
from ifc2tall.timing import Stages

SAMPLES = resource_dir("samples")
# It uses every element of format version 1, and must be read for ever.
EVERYTHING = Path(__file__).with_name("version-1.xml")

E, G = 30e9, 12.5e9
HEAD = (
    '<material id="c" kind="concrete" modulus="30 GPa" poisson="0.2" unit_weight="25 kN/m^3"/>'
    '<rectangle id="s" width="40 cm" depth="40 cm"/>'
)
EA, EI = E * 0.16, 64e6  # of section s
PLAIN = {"model": {"shear_deformation": False}, "analysis": {"p_delta": False, "modes": 0}}


def model(body):
    """Return a model with material c, section s and this body, which starts in line 2."""
    return f'<building version="1">{HEAD}\n{body}</building>'.encode()


def read(body, job=None, notes=None):
    """Read a model, given as its body or as the bytes of a whole file."""
    data = body if isinstance(body, bytes) else model(body)
    return from_xml(data, "m.xml", read_job(job), Notes() if notes is None else notes)


def run(body, job=PLAIN):
    """Analyse a model, given as its body or as the bytes of a whole file."""
    return run_analysis(body if isinstance(body, bytes) else model(body), "m.xml", read_job(job), Stages()).analysis


def first_order(body, job=PLAIN):
    """Analyse a model, and return the first-order response to its last combination."""
    return run(body, job).combinations[-1].first_order


def case(*loads):
    """Return a variable load case A with these loads."""
    return f'<case name="A" kind="variable">{"".join(loads)}</case>'
