"""The report: one HTML file that opens offline.

The modules of `sections` write its text and tables. The others prepare data, from which the JavaScript in `scripts`
draws the plots, the plans and the 3D view. `page` puts it all together.
"""

from ifc2tall.model.run import Run
from ifc2tall.write.common import SharedTables


def report_chunks(run: Run, common: SharedTables) -> list[bytes]:
    """Return the report of a run, in chunks of UTF-8."""
    from ifc2tall.write.html.page import page_chunks  # late: a run without a report needs none of its modules

    return page_chunks(run, common)
