"""Each command, Python example, job and link in the README and the manual."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from builders.paths import ROOT
from ifc2tall.analysis import check_job
from ifc2tall.read.job.job_file import read_job

PAGES = ["README.md", "samples/README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(f"^```{language}\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


def commands(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    lines += re.findall(r"(?m)^    (ifc2tall .*)", text(page))
    return [step.strip() for line in lines for step in line.split("&&") if step.strip().startswith("ifc2tall ")]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page) or blocks(page, "python")])
def test_commands_and_examples_run(page, model, command):
    shutil.copytree(ROOT / "samples", "samples")
    for name in ("model.ifc", "tower.ifc"):  # these stand for the reader's own files
        shutil.copyfile(model, name)
    Path("job.toml").write_text(blocks("README.md", "toml")[0], encoding="utf-8")
    for line in commands(page):
        line, _, target = line.partition(" > ")
        run = command(*shlex.split(line, comments=True)[1:])
        assert run.code == 0, f"{line}\n{run.err}"
        if target:
            Path(target.split()[0]).write_text(run.out, encoding="utf-8")
    for example in blocks(page, "python"):
        exec(compile(example, page, "exec"), {})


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
