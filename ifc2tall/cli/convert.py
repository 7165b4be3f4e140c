"""The command `ifc2tall convert`: writes the idealized model in another format, without solving it."""

from collections.abc import Callable
from pathlib import Path

from ifc2tall.analysis import check_job
from ifc2tall.cli.terminal import named_model, terminal_text
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes, doubts_first
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.formats.convert import to_ifc, to_opensees
from ifc2tall.formats.xml import to_xml
from ifc2tall.job import Job
from ifc2tall.model.run import IdealizedModel
from ifc2tall.pipeline import read_and_idealize, weigh_guesses_for_export
from ifc2tall.read.job.job_file import read_job
from ifc2tall.timing import Stages
from ifc2tall.write import write_atomically

# By suffix. Each is given the model, the job as the user wrote it, and the notes of the idealization.
_WRITERS: dict[str, Callable[[IdealizedModel, Job, Notes], bytes]] = {
    ".xml": to_xml,
    ".ifc": to_ifc,
    ".py": to_opensees,
}


def convert_model(model: str, output: Path, config: Path | None) -> None:
    """Idealize a model, write it in the format that the output's suffix names, and print what was written."""
    writer = _WRITERS.get(output.suffix.lower())
    if writer is None:
        raise InputError(f"{output}: its suffix picks the format. End the name with {' or '.join(_WRITERS)}.")
    source, name = named_model(model)
    for path in (source, config):
        if isinstance(path, Path) and _is_same_file(path, output):
            raise InputError(f"{output} is an input of this command, and is never changed. Choose another name.")
    job = read_job(config)
    check_job(job, config.name if config else "The job")

    notes = Notes()
    idealized = read_and_idealize(source, name, job, notes, Stages())
    weigh_guesses_for_export(idealized, notes)
    write_atomically([(output, writer(idealized, job, notes))])

    building = idealized.building
    counts = [
        pluralize(len(building.floors), "floor"),
        pluralize(len(building.bars), "bar"),
        pluralize(len(building.panels), "wall panel"),
        pluralize(len(building.slabs), "slab"),
    ]
    print(terminal_text(f"Written {output}: {list_names(counts)}."))
    for warning in doubts_first(notes.warnings):
        label = "Doubt" if warning.doubt else "Warning"
        print(terminal_text(f"{label}: {warning.message}"))


def _is_same_file(first: Path, second: Path) -> bool:
    """Tell whether both paths lead to one existing file."""
    return first.exists() and second.exists() and second.samefile(first)
