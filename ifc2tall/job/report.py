"""The job's table [report]: how results are shown."""

from typing import Literal

from pydantic import Field

from ifc2tall.job.fields import Table


class ReportSpec(Table):
    """How results are shown. The JSON results are always in SI."""

    units: Literal["SI", "US"] = Field(default="SI", description='or "US": US customary')
