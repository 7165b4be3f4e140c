"""Put the page together: its sections, then the data and the script that draws it."""

from importlib.metadata import version

from markupsafe import Markup

from ifc2tall.model.run import Run
from ifc2tall.write.common import SharedTables
from ifc2tall.write.html import assets
from ifc2tall.write.html.contents import ReportContents
from ifc2tall.write.html.markup import fragment, tag
from ifc2tall.write.html.sections.assumptions import assumptions_section
from ifc2tall.write.html.sections.audit import audit_section
from ifc2tall.write.html.sections.checks import checks_section
from ifc2tall.write.html.sections.cores import cores_section
from ifc2tall.write.html.sections.design import design_section
from ifc2tall.write.html.sections.loads import loads_section
from ifc2tall.write.html.sections.model import model_section
from ifc2tall.write.html.sections.plans import plans_section
from ifc2tall.write.html.sections.results import results_section
from ifc2tall.write.html.sections.verdict import verdict_section

# The functions that write the sections, by the sections' ids. One that has nothing to show returns None.
_SECTIONS = {
    "verdict": verdict_section,
    "model": model_section,
    "audit": audit_section,
    "assumptions": assumptions_section,
    "plans": plans_section,
    "cores": cores_section,
    "loads": loads_section,
    "results": results_section,
    "checks": checks_section,
    "design": design_section,
}


def page_chunks(run: Run, common: SharedTables) -> list[bytes]:
    """Return the whole page, in chunks of UTF-8."""
    report = ReportContents(run, common)
    text = _page_text(report).encode(errors="replace")  # a file's name may hold bytes that are no text
    return [
        text,
        b'<script id="data" type="application/json">',
        report.script_data(),
        b"</script>\n",
        b"<script>",
        assets.script(),
        b"</script>\n</body>\n</html>\n",
    ]


def _page_text(report: ReportContents) -> Markup:
    """Return the page up to its scripts."""
    sections = {}
    for name, write_section in _SECTIONS.items():
        html = write_section(report)
        if html:
            sections[name] = html
    links = [tag("a", name.capitalize(), href=f"#{name}") for name in sections]
    return assets.template("page").format(
        policy=assets.security_policy(),
        version=version("ifc2tall"),
        name=report.building.name,
        styles=assets.styles(),
        links=Markup(" ").join(links),
        to_code=f" to {report.analysis.code}" if report.analysis.code else "",
        system="US customary" if report.units.customary else "SI",
        sections=fragment(sections.values()),
        licences=assets.licences(),
    )
