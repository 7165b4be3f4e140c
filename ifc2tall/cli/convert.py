"""`ifc2tall convert`: the idealized model, without solving it."""

from collections.abc import Callable
from pathlib import Path

from ifc2tall.analysis import check_job
from ifc2tall.cli.terminal import named_model, plain
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.formats.convert import to_ifc, to_opensees
from ifc2tall.formats.xml import to_xml
from ifc2tall.job import Job
from ifc2tall.model.run import Idealized
from ifc2tall.pipeline import read_and_idealize
from ifc2tall.read.job.job_file import read_job
from ifc2tall.timing import Stages
from ifc2tall.write import write_whole

# By suffix. Each is given the model, the job as the user wrote it, and the notes of the idealization.
TARGETS: dict[str, Callable[[Idealized, Job, Notes], bytes]] = {".xml": to_xml, ".ifc": to_ifc, ".py": to_opensees}


def convert_model(model: str, output: Path, config: Path | None) -> None:
    if (target := TARGETS.get(output.suffix.lower())) is None:
        raise InputError(f"{output}: its suffix picks the format. End the name with {' or '.join(TARGETS)}.")
    source, name = named_model(model)
    for path in (source, config):
        if isinstance(path, Path) and path.exists() and output.exists() and output.samefile(path):
            raise InputError(f"{output} is an input of this command, and is never changed. Choose another name.")
    job, notes = read_job(config), Notes()
    check_job(job, config.name if config else "The job")
    found = read_and_idealize(source, name, job, notes, Stages())
    write_whole([(output, target(found, job, notes))])
    building = found.building
    parts = {"floor": building.floors, "bar": building.bars, "wall panel": building.panels, "slab": building.slabs}
    print(plain(f"Written {output}: {list_names([pluralize(len(things), noun) for noun, things in parts.items()])}."))
    for warning in sorted(notes.warnings, key=lambda warning: not warning.doubt):
        print(plain(f"{'Doubt' if warning.doubt else 'Warning'}: {warning.message}"))
