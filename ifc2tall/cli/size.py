"""The command `ifc2tall size`: prints sway, periods and critical load from a few sizes, before any model exists."""

import math
from collections.abc import Iterator
from pathlib import Path

from ifc2tall.analysis.continuum.estimate import estimate_building
from ifc2tall.cli.terminal import print_bytes, terminal_text
from ifc2tall.job.estimate import Sizing, SizingEstimate, WindEstimate
from ifc2tall.read.job.job_file import read_table
from ifc2tall.resources import resource_dir


def size_building(file: Path | None) -> None:
    """Print the estimate for a sizing file. Without a file, print one to start from."""
    if file is None:
        print_bytes((resource_dir("samples") / "sizing.toml").read_bytes())
        return
    estimate = estimate_building(read_table(file, Sizing), str(file))
    print("\n".join(terminal_text(line) for line in _lines(estimate)))


def _lines(estimate: SizingEstimate) -> Iterator[str]:
    """Yield the lines of the printed estimate: the figures of the whole, then a column for each wind."""
    labels = ["", "Top sway, first order", "Top sway, second order", "", "Top twist"]
    labels += [f"Base moment, {name}" for name in estimate.winds[0].moments]
    along_x = ["Wind along x", *_wind_column(estimate.winds[0], estimate.height)]
    along_y = ["Wind along y", *_wind_column(estimate.winds[1], estimate.height)]
    width = max(len(label) for label in labels)
    periods = ", ".join(f"{period:.3g} s" for period in estimate.periods)

    yield f"{'Height and weight':{width}}  {estimate.height:g} m, {estimate.weight / 1e3:,.0f} kN"
    yield f"{'Periods':{width}}  {periods}"
    yield f"{'Critical load factor':{width}}  {estimate.critical_load_factor:.3g}"
    yield ""
    for label, x_text, y_text in zip(labels, along_x, along_y, strict=True):
        yield f"{label:{width}}  {x_text:>16}  {y_text:>16}"
    yield ""
    yield "An estimate by the continuum method, without load factors. Sways are at the corner that moves most."


def _wind_column(wind: WindEstimate, height: float) -> list[str]:
    """Return the figures under one wind as texts: sways, twist and the base moment of each panel."""
    twist_deg = round(math.degrees(wind.twist), 4) + 0.0  # the sum turns −0 into 0
    return [
        f"{1e3 * wind.first_order:.1f} mm",
        f"{1e3 * wind.second_order:.1f} mm",
        f"H/{height / wind.second_order:.0f}",
        f"{twist_deg:.4f} deg",
        *(f"{round(moment / 1e3):,} kN·m" for moment in wind.moments.values()),
    ]
