"""Makes reports of small buildings, and reads them back."""

import base64
import json

import lxml.html
import numpy as np
import shapely

from builders.paths import ROOT
from builders.small_buildings import Sketch, analysed
from ifc2tall.model.building import Role
from ifc2tall.model.run import Run
from ifc2tall.read.job.job_file import read_job
from ifc2tall.write.common import SharedTables
from ifc2tall.write.html import report_chunks

SAMPLES = ROOT / "samples"
PUSHED = {"cases": {"X": {"storey_force": {"fx": "10 kN"}}}, "combinations": {"X": {"X": 1.0}}}


def run_of(building, job=None):
    return Run(analysed(building, job), read_job(job), None, None)


def cantilevers(levels=(3.0, 6.0)):
    """Four columns that only the floors join."""
    sketch = Sketch(shapely.box(0, 0, 6, 4), levels)
    for level in levels:
        sketch.slab(shapely.box(0, 0, 6, 4), level)
    for x, y in ((0, 0), (6, 0), (6, 4), (0, 4)):
        for bottom, top in zip((0.0, *levels), levels, strict=False):
            sketch.bar((x, y, bottom), (x, y, top), Role.INDIVIDUAL_COLUMN)
    return sketch


class Report:
    """A report as a program without JavaScript finds it."""

    def __init__(self, run):
        self.html = b"".join(report_chunks(run, SharedTables(run.analysis)))
        self.tree = lxml.html.fromstring(self.html)
        self.data = json.loads(self.tree.get_element_by_id("data").text, object_hook=_unpacked)

    def text(self, section):
        return " ".join(self.tree.get_element_by_id(section).text_content().split())

    def table(self, title):
        """The cells of the table whose title starts so."""
        rows = self.tree.xpath("//details[starts-with(summary, $title)]//tr[td]", title=title)
        return [[" ".join(cell.text_content().split()) for cell in row] for row in rows]

    def chart(self, title, number=0):
        """A chart of the combination with that number, and its curves' values by their names."""
        sets = [sets[min(number, len(sets) - 1)] for sets in self.data["charts"].values()]
        chart = next(chart for charts in sets for chart in charts if chart["title"] == title)
        return chart, {curve["name"]: curve["values"] for curve in chart["curves"]}


def _unpacked(entry):
    return np.frombuffer(base64.b64decode(entry["base64"]), f"<{entry['array']}") if "array" in entry else entry
