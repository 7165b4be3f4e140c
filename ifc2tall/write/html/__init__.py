"""The report: one HTML file that opens offline."""

from ifc2tall.model.run import Run
from ifc2tall.write.common import Common


def report_chunks(run: Run, common: Common) -> list[bytes]:
    from ifc2tall.write.html.page import page_of  # late: a run without a report needs none of its modules

    return page_of(run, common)
