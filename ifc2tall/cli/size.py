"""`ifc2tall size`: sway, periods and critical load from a few stiffnesses, before any model exists."""

import math
from collections.abc import Iterator
from pathlib import Path

from ifc2tall.analysis.continuum.estimate import size
from ifc2tall.cli.terminal import emit, plain
from ifc2tall.job.estimate import Sized, Sizing
from ifc2tall.read.job.job_file import read_table
from ifc2tall.resources import resource_dir


def size_building(file: Path | None) -> None:
    """Without a file, prints one to start from."""
    if file is None:
        emit((resource_dir("samples") / "sizing.toml").read_bytes())
    else:
        print("\n".join(map(plain, _lines(size(read_table(file, Sizing), str(file))))))


def _lines(sized: Sized) -> Iterator[str]:
    winds = sized.winds
    rows = [
        ("", "Wind along x", "Wind along y"),
        ("Top sway, first order", *(f"{1e3 * wind.first_order:.1f} mm" for wind in winds)),
        ("Top sway, second order", *(f"{1e3 * wind.second_order:.1f} mm" for wind in winds)),
        ("", *(f"H/{sized.height / wind.second_order:.0f}" for wind in winds)),
        ("Top twist", *(f"{round(math.degrees(wind.twist), 4) + 0.0:.4f} deg" for wind in winds)),
        *(
            (f"Base moment, {name}", *(f"{round(wind.moments[name] / 1e3):,} kN·m" for wind in winds))
            for name in winds[0].moments
        ),
    ]
    width = max(len(row[0]) for row in rows)
    yield f"{'Height and weight':{width}}  {sized.height:g} m, {sized.weight / 1e3:,.0f} kN"
    yield f"{'Periods':{width}}  {', '.join(f'{period:.3g} s' for period in sized.periods)}"
    yield f"{'Critical load factor':{width}}  {sized.critical_load_factor:.3g}"
    yield ""
    yield from (f"{name:{width}}  {x:>16}  {y:>16}" for name, x, y in rows)
    yield ""
    yield "An estimate by the continuum method, without load factors. Sways are at the corner that moves most."
