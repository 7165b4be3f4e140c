"""Defines the commands and their options. The docstrings of the commands are their help texts."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ifc2tall import __version__
from ifc2tall.cli.terminal import STANDARD_INPUT, failure, print_bytes, print_error
from ifc2tall.resources import resource_dir

app = typer.Typer(
    name="ifc2tall",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Schema(StrEnum):
    """The formats whose schema can be printed."""

    MODEL = "model"
    JOB = "job"
    RESULTS = "results"


def run_command() -> None:
    """Run the command that the arguments name. Any failure ends as a message and an exit code."""
    try:
        app(prog_name="ifc2tall")
    except Exception as error:
        code, message = failure(error)
        print_error(message)
        sys.exit(code)


def _print_version(asked: bool) -> None:
    """Print the version and exit, if `--version` was given."""
    if asked:
        print(f"ifc2tall {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Analysis of tall buildings straight from a BIM model: IFC in, P-Delta results out.

    Start with: ifc2tall run model.ifc
    """


@app.command()
def run(
    models: Annotated[list[str], typer.Argument(metavar="MODEL", help="IFC files or XML models; - is standard input.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")] = Path(),
    config: Annotated[
        Path | None, typer.Option(metavar="JOB.toml", help="The job file. Without one, the loads are placeholders.")
    ] = None,
    only: Annotated[str | None, typer.Option(metavar="json,ifc,html", help="Write only these files.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the results instead of the summary.")] = False,
    full: Annotated[bool, typer.Option("--full", help="Write member forces for every combination.")] = False,
    csv: Annotated[bool, typer.Option("--csv", help="Also write tables of storeys, reactions and members.")] = False,
    check: Annotated[bool, typer.Option("--check", help="Exit with 1 if a limit is exceeded.")] = False,
    timings: Annotated[bool, typer.Option("--timings", help="Print each stage's seconds to standard error.")] = False,
    jobs: Annotated[int, typer.Option(min=1, metavar="N", help="Run this many models at once.")] = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run them on this Dask cluster.")] = None,
) -> None:
    """Analyse models and write their results.

    Writes MODEL.results.json, MODEL.results.ifc and MODEL.report.html, and prints a summary. Exits with 0 if analysed,
    2 for input that cannot be used, and 3 if the structure cannot stand.
    """
    from ifc2tall.read.ifc.parse.background import parse_ahead

    # A single file is parsed on a second core while the rest of the program is imported.
    is_one_file = len(models) == 1 and models != [STANDARD_INPUT] and scheduler is None
    with parse_ahead(Path(models[0]) if is_one_file else None) as ahead:
        from ifc2tall.analysis import check_job
        from ifc2tall.cli.batch.run import run_all
        from ifc2tall.cli.batch.task import Options
        from ifc2tall.formats.outputs import chosen_formats
        from ifc2tall.read.job.job_file import read_job

        formats = chosen_formats(only)
        if csv:
            formats = chosen_formats([*formats, "csv"])
        job = read_job(config)
        check_job(job, config.name if config else "The job")
        options = Options(job=job, formats=formats, full=full, print_json=json, timings=timings, check=check)
        exit_code = run_all(models, config, options, output, jobs, scheduler, ahead)
        raise typer.Exit(exit_code)


@app.command()
def convert(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="An IFC file or an XML model; - is standard input.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help="Its suffix picks the format.")],
    config: Annotated[Path | None, typer.Option(metavar="JOB.toml", help="The job file.")] = None,
) -> None:
    """Idealize a model without solving it.

    OUT is .xml for a model that you can edit and run, .ifc for an analysis model, or .py for an OpenSeesPy script.
    """
    from ifc2tall.cli.convert import convert_model

    convert_model(model, output, config)


@app.command()
def validate() -> None:
    """Run the sample buildings against their reference values.

    Exits with 1 if one is missed.
    """
    from ifc2tall.cli.validate import validate_samples

    raise typer.Exit(validate_samples())


@app.command()
def size(
    file: Annotated[Path | None, typer.Argument(metavar="FILE.toml", help="The building's bracing.")] = None,
) -> None:
    """Estimate sway, periods and critical load from a few sizes, before any model exists.

    Without FILE, prints one to start from: ifc2tall size > sizing.toml
    """
    from ifc2tall.cli.size import size_building

    size_building(file)


@app.command()
def init(
    model: Annotated[str | None, typer.Argument(metavar="MODEL", help="List its materials and storeys too.")] = None,
) -> None:
    """Print a commented job file with every default.

    Save it with: ifc2tall init model.ifc > job.toml
    """
    from ifc2tall.cli.init import job_template

    print_bytes(job_template(model).encode())


@app.command()
def schema(name: Annotated[Schema, typer.Argument(metavar="NAME", help="model, job or results.")]) -> None:
    """Print the XSD of the XML model, or the JSON Schema of the job or the results."""
    file = "model.xsd" if name is Schema.MODEL else f"{name.value}.schema.json"
    print_bytes((resource_dir("schemas") / file).read_bytes())
