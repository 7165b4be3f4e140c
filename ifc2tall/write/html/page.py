"""Puts the page together: its sections, then the data and the script that draws it."""

from importlib.metadata import version

from markupsafe import Markup

from ifc2tall.model.run import Run
from ifc2tall.write.common import Common
from ifc2tall.write.html import assets
from ifc2tall.write.html.contents import Contents
from ifc2tall.write.html.markup import joined, tag
from ifc2tall.write.html.sections.assumptions import assumptions_section
from ifc2tall.write.html.sections.checks import checks_section
from ifc2tall.write.html.sections.cores import cores_section
from ifc2tall.write.html.sections.design import design_section
from ifc2tall.write.html.sections.loads import loads_section
from ifc2tall.write.html.sections.model import model_section
from ifc2tall.write.html.sections.plans import plans_section
from ifc2tall.write.html.sections.results import results_section
from ifc2tall.write.html.sections.verdict import verdict_section

# By their id. One that has nothing to show gives None.
_SECTIONS = {
    "verdict": verdict_section,
    "model": model_section,
    "assumptions": assumptions_section,
    "plans": plans_section,
    "cores": cores_section,
    "loads": loads_section,
    "results": results_section,
    "checks": checks_section,
    "design": design_section,
}


def page_of(run: Run, common: Common) -> list[bytes]:
    report = Contents(run, common)
    text = _text(report).encode(errors="replace")  # a file's name may hold bytes that are no text
    data = b'<script id="data" type="application/json">', report.data(), b"</script>\n"
    return [text, *data, b"<script>", assets.script(), b"</script>\n</body>\n</html>\n"]


def _text(report: Contents) -> Markup:
    sections = {name: html for name, section in _SECTIONS.items() if (html := section(report))}
    return assets.template("page").format(
        policy=assets.security_policy(),
        version=version("ifc2tall"),
        name=report.building.name,
        styles=assets.styles(),
        links=Markup(" ").join(tag("a", name.capitalize(), href=f"#{name}") for name in sections),
        to_code=f" to {report.analysis.code}" if report.analysis.code else "",
        system="US customary" if report.units.customary else "SI",
        sections=joined(sections.values()),
        licences=assets.licences(),
    )
