"""The command `ifc2tall init`: makes a commented job file. Unedited, it gives the results of a run without one."""

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ifc2tall.cli.terminal import named_model, terminal_text
from ifc2tall.job import Job, Stiffness, Table, placeholders
from ifc2tall.job.checks import ChecksSpec
from ifc2tall.job.design import DesignSpec
from ifc2tall.job.loading import LoadsSpec
from ifc2tall.job.site import EarthquakeSpec, WindSpec

if TYPE_CHECKING:
    from ifc2tall.model.building import Building, Material

_HEAD = """\
# A job for ifc2tall. Run it with: ifc2tall run MODEL --config THIS_FILE
# Every key is optional. A quantity is a text with its unit. To use a line that starts with #, take the # away.
version = 1

# As it stands, the loads are the model's own or placeholders. For a verdict, take the # from code, use, [wind] and the
# keys of your wind code, and enter the values of your site: those shown are examples.
# code = "NBR"               # or "EN", "ASCE 7-16", "ASCE 7-22"
# use = "office"             # or "residential", "retail", "assembly", "storage", "parking"
"""
_MATERIALS = """\
# [materials.concrete]       # or steel, masonry, timber: fills in what the file does not say
# modulus = "30 GPa"
# poisson = 0.2
# unit_weight = "25 kN/m^3"
# strength = "30 MPa"
"""
_LOADS = f"""\
# Load cases of your own. With neither these nor a code, the loads are placeholders: G and Q as below, and WX and WY,
# which are {placeholders.WIND / 1e3:g} kPa on each storey's outline along the main axes.

# [cases.G]
# self_weight = true
# floor_load = "{placeholders.FINISHES / 1e3:g} kPa"       # on every slab above the base

# [cases.Q]
# floor_load = "{placeholders.OFFICE / 1e3:g} kPa"

# [cases.WX]                 # on every floor, at its centre; add mz = "... kN*m" or at = ["... m", "... m"]
# storey_force = {{ fx = "60 kN", fy = "0 kN" }}

# [cases.WY]
# storey_force = {{ fx = "0 kN", fy = "60 kN" }}

# A case may instead read its forces from a file with the headings Storey, Fx (kN), Fy (kN), Mz (kN*m),
# as in storey_table = {{ file = "forces.csv", at = ["0 m", "0 m"] }}

# [combinations]             # without any: the code's, else the gravity cases alone and with each lateral case
# "G+Q" = {{ G = 1.0, Q = 1.0 }}
# "G+Q+WX" = {{ G = 1.0, Q = 1.0, WX = 1.0 }}
# "G+Q+WY" = {{ G = 1.0, Q = 1.0, WY = 1.0 }}
"""
# For the keys whose default is no plain value. "table.key" counts before "key".
_EXAMPLES = {
    **dict.fromkeys(("base_level", "ground_level", "altitude"), '"0 m"'),
    **dict.fromkeys(("top_sway", "storey_drift", "imperfection"), '"1/500"'),
    **dict.fromkeys(("period", "approximate_period"), '"1.5 s"'),
    **dict.fromkeys(("partitions", "facade"), '"0 kPa"'),
    **dict.fromkeys(("ultimate", "service", "combinations"), '["G+Q+WX"]'),
    "mass": "{ " + ", ".join(f"{case} = {factor}" for case, factor in placeholders.MASS.items()) + " }",
    "finishes": f'"{placeholders.FINISHES / 1e3:g} kPa"',
    "live": '"2.5 kPa"',
    "live_by_storey": '{ "Roof" = "1 kPa" }',
    "direction": '"0 deg"',
    "eccentricity": "0.05",
    "wind.code": '"NBR 6123:2023"',
    "speed": '"35 m/s"',
    "category": '"IV"',
    "terrain": '"III"',
    "exposure": '"B"',
    "drag": "[1.3, 1.1]",
    "wind.damping": "0.02",
    "gust_factor": "1.0",
    "earthquake.code": '"EN 1998-1"',
    "spectrum": '[["0 s", "0.2 g"], ["0.5 s", "0.5 g"], ["4 s", "0.05 g"]]',
    "acceleration": '"0.15 g"',
    "ground": '"B"',
    "behaviour": "3.0",
    "sds": '"1.0 g"',
    "sd1": '"0.6 g"',
    "s1": '"0.5 g"',
    "tl": '"8 s"',
    "r": "8",
    "cd": "5.5",
    "redundancy": "1.3",
    "earthquake_drift": "0.005",
    "gamma_z": "1.3",
    "alpha": "0.6",
    "stability_index": "0.25",
    "theta": "0.2",
    "critical_load_factor": "3",
    "torsional_irregularity": "1.2",
    "soft_storey": "0.7",
    "uplift": '"0 kN"',
    "fck": '"30 MPa"',
    "fyk": '"500 MPa"',
    "cover": '"30 mm"',
    "aggregate": '"19 mm"',
    "bar_diameters": '["12.5 mm", "16 mm", "20 mm"]',
}
_CRACKING = (
    "# With a code, put these under [stiffness.ultimate], [stiffness.service] or [stiffness.earthquake] instead.\n"
)


def job_template(model: str | None) -> str:
    """Return the text of the job file. With a model, it also lists that model's floors and materials."""
    building = None
    job = Job()
    if model is not None:
        building, job = _read_model(model)

    sections = [_HEAD]
    sections.append(_table("wind", WindSpec()))
    sections.append(_table("earthquake", EarthquakeSpec()))
    sections.append(_table("loads", LoadsSpec()))
    if building:
        sections.append("".join(_floor_comments(building)))
    sections.append(_table("checks", ChecksSpec()))
    sections.append(_table("model", job.model, active=True))
    sections.append(_table("stiffness", Stiffness()) + _CRACKING)
    sections.append(_MATERIALS)
    if building:
        sections.extend(_material_tables(building))
    sections.append(_table("analysis", job.analysis, active=True))
    sections.append(_table("design", DesignSpec()))
    sections.append(_table("report", job.report))
    sections.append(_LOADS)
    return "\n".join(sections)


def _read_model(argument: str) -> tuple["Building", Job]:
    """Return the idealized building, and a job with any settings that the model states."""
    from ifc2tall.common.notes import Notes
    from ifc2tall.pipeline import read_and_idealize
    from ifc2tall.timing import Stages

    model, name = named_model(argument)
    idealized = read_and_idealize(model, name, Job(), Notes(), Stages())
    return idealized.building, idealized.job


def _table(heading: str, values: Table, *, active: bool = False) -> str:
    """Return one table of the job with its values. Unless it is `active`, all of it is commented out."""
    spec = type(values)
    heading_line = f"[{heading}]" if active else f"# [{heading}]"
    lines = [_commented(heading_line, spec.__doc__)]
    # The table's own keys come before those that it shares with others.
    for key in sorted(spec.model_fields, key=lambda key: key not in spec.__annotations__):
        value = getattr(values, key)
        if isinstance(value, Table):
            continue
        if key == "snap":
            value = f"{value:g} m"
        example = _EXAMPLES.get(f"{heading}.{key}") or _EXAMPLES.get(key)
        line = f"{key} = {example or json.dumps(value)}"
        if example or value is None or not active:
            line = f"# {line}"
        lines.append(_commented(line, spec.model_fields[key].description))
    return "".join(lines)


def _commented(line: str, comment: str | None) -> str:
    """Return a line of the file, with its comment in a column to the right."""
    return f"{line:<28} # {comment}\n" if comment else f"{line}\n"


def _floor_comments(building: "Building") -> Iterator[str]:
    """Yield comment lines that list the floors, from the top down."""
    yield f"# The floors of {terminal_text(building.name)}:\n"
    for floor in reversed(building.floors):
        yield f"# {floor.elevation:+9.2f} m  {floor.outline.area:8.0f} m2  {terminal_text(floor.name)}\n"


def _material_tables(building: "Building") -> Iterator[str]:
    """Yield a commented-out table for each structural material of the model, with the values that it was given."""
    used: dict[str, Material] = {}
    for parts in (building.bars, building.panels, building.slabs):
        for part in parts:
            used.setdefault(part.material.name, part.material)
    for name, material in sorted(used.items()):
        if name and material.kind != "other":
            yield (
                _commented(f"# [materials.{_toml_key(name)}]", f"taken as {material.kind}, with these values")
                + f'# modulus = "{material.modulus / 1e9:.6g} GPa"\n'
                + f"# poisson = {round(material.poisson, 6)}\n"
                + f'# unit_weight = "{material.unit_weight / 1e3:.6g} kN/m^3"\n'
            )


def _toml_key(name: str) -> str:
    """Return any name as a quoted TOML key."""
    characters = "".join(_toml_character(character) for character in name)
    return f'"{characters}"'


def _toml_character(character: str) -> str:
    """Return the character itself where it is safe in a TOML string, and else its escape."""
    survives_output = character.isascii() or _output_is_utf8()
    if character.isprintable() and character not in '"\\' and survives_output:
        return character
    code = ord(character)
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def _output_is_utf8() -> bool:
    """Tell whether standard output is UTF-8.

    If not, a shell may garble all but ASCII on the way to a file, and a material's name would match nothing.
    """
    return (sys.stdout.encoding or "").lower().replace("-", "") == "utf8"
