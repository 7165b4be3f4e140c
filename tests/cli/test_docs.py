"""Each command, Python example, job, printed output and link in the README and the manual."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import ifc2tall
from builders.paths import ROOT
from ifc2tall.analysis import check_job
from ifc2tall.read.job.job_file import read_job

MANUAL = sorted(page.relative_to(ROOT).as_posix() for page in (ROOT / "docs").rglob("*.md"))
PAGES = ["README.md", "CONTRIBUTING.md", "samples/README.md", *MANUAL]

# Every text block on these pages is quoted from what their commands print, or from the results that those write.
PAGES_WITH_OUTPUT = [
    "docs/tutorial.md",
    "docs/how-to/batch.md",
    "docs/how-to/check-with-opensees.md",
    "docs/how-to/settle-a-doubt.md",
]

# In each of two storeys, two columns belong to a frame panel and two to none.
MIXED_COLUMNS = """<building version="1">
  <material id="C30" kind="concrete" modulus="30 GPa" poisson="0.2" unit_weight="25 kN/m^3"/>
  <rectangle id="square" width="50 cm" depth="50 cm"/>
  <grid x="0 6 m" y="0 5 m"/>
  <storeys count="2" height="3 m"/>
  <plan>
    <column at="A1 B1 A2 B2" section="square"/>
    <beam through="A1 B1" section="square"/>
    <slab through="A1 B1 B2 A2" thickness="18 cm"/>
  </plan>
</building>"""


def text(page):
    """Return the Markdown of a page."""
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    """Return the page's fenced code blocks in one language."""
    return re.findall(f"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


def commands(page):
    """Return the page's ifc2tall commands, in order."""
    steps = re.split(r"\n|&&", "".join(blocks(page, "sh")))
    return [step.strip() for step in steps if step.strip().startswith("ifc2tall ")]


def on_one_line(words):
    """Return the words with single spaces, since the summary wraps to the width of the terminal."""
    return " ".join(words.split())


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page) or blocks(page, "python")])
def test_commands_and_examples_run(page, model, command):
    shutil.copytree(ROOT / "samples", "samples")
    for name in ("model.ifc", "tower.ifc"):  # these stand for the reader's own files
        shutil.copyfile(model, name)
    jobs = blocks(page, "toml") or blocks("README.md", "toml")
    Path("job.toml").write_text(jobs[0], encoding="utf-8")

    outputs = []
    for line in commands(page):
        line, _, target = line.partition(" > ")
        run = command(*shlex.split(line, comments=True)[1:])
        assert run.code == 0, f"{line}\n{run.err}"
        outputs.append(run.out)
        if target:
            Path(target.split()[0]).write_text(run.out, encoding="utf-8")
    variables = {}  # a later example may continue an earlier one
    for example in blocks(page, "python"):
        exec(compile(example, page, "exec"), variables)

    if page in PAGES_WITH_OUTPUT:
        outputs += [report.read_text(encoding="utf-8") for report in Path().rglob("*.report.html")]
        output = on_one_line(" ".join(outputs))
        for quotation in blocks(page, "text"):
            assert on_one_line(quotation) in output


def test_the_results_example_finds_the_columns_outside_frame_panels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tower.xml").write_text(MIXED_COLUMNS, encoding="utf-8")
    ifc2tall.analyse("tower.xml").write(only="json")
    variables = {}
    exec(blocks("docs/results.md", "python")[0], variables)
    roles = sorted(column["role"] for column in variables["columns"])
    assert roles == ["column"] * 4 + ["individual_column"] * 4


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")])
def test_jobs_are_valid(page):
    for block in blocks(page, "toml"):
        job = read_job(tomllib.loads(block))
        check_job(job)
        assert job.model_fields_set


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_the_files_that_are_named_exist(page):
    for path in re.findall(r"`((?:tests|ifc2tall|solver|schemas|samples)/[\w./-]+)`", text(page)):
        assert (ROOT / path).exists(), path
