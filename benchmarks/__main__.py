"""Times ifc2tall and OpenSeesPy side by side, on the same building and combinations, once their sways agree.

Run it from the top of the checkout, on Linux or macOS, with the `oracles` extra installed.
"""

import argparse
import os
import platform
from collections import defaultdict
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks import product

FASTEST, USUAL_SET_UP = "factored once", "factored for each combination"
RUNS = 3  # of ifc2tall in each round, which take about as long as one of OpenSees


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("model", nargs="?", type=Path, help="frames on centre lines; by default a 60-storey tower")
    parser.add_argument("job", nargs="?", type=Path, help="the model's job, which lists its combinations")
    parser.add_argument("--tenfold", action="store_true", help="also run ifc2tall on a tower of 105,984 members")
    parser.add_argument("--rounds", type=int, default=5, help="the programs take turns so often, and medians count")
    given = parser.parse_args()
    if bool(given.model) != bool(given.job) or given.rounds < 1:
        parser.error("give a model together with its job, and at least one round")

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    helping = product.typical([product.run("--help") for _ in range(given.rounds)])
    print(f"ifc2tall --help: {helping.seconds['process']:.2f} s")
    # All else is done in another process, since a child's peak memory starts from its parent's.
    with TemporaryDirectory() as name, ProcessPoolExecutor(1) as aside:
        folder = Path(name)
        model, job = (given.model, given.job) if given.model else aside.submit(_tower, folder, False).result()
        usual = _compare(model, job, folder / "usual", given.rounds, aside)
        if given.tenfold:
            model, job = aside.submit(_tower, folder, True).result()
            large = _shown(model, [_time(model, job, folder / "tenfold") for _ in range(RUNS)])
            ratios = (f"{stage} {large.seconds[stage] / seconds:.1f}" for stage, seconds in usual.seconds.items())
            print(f"  times as long, with the factorization: {', '.join(ratios)}")


def _compare(model: Path, job: Path, folder: Path, rounds: int, aside: Executor) -> product.Timing:
    """A shared machine's speed changes from second to second, so neither program may pick its best moment."""
    runs, theirs = [], defaultdict(list)
    for number in range(rounds):
        runs += [_time(model, job, folder) for _ in range(RUNS)]
        results = next(folder.glob("*.results.json"))
        for set_up in (FASTEST, USUAL_SET_UP) if number == rounds // 2 else (FASTEST,):
            theirs[set_up].append(aside.submit(_opensees, model, job, results, set_up).result())
    ours = _shown(model, runs)
    for set_up, found in theirs.items():
        seconds, difference = map(median, zip(*found, strict=True))
        solve, process = (seconds / ours.seconds[stage] for stage in ("solve", "process"))
        print(f"OpenSees, {set_up}: {seconds:.2f} s, with sways within {difference:.3%}")
        print(f"  ifc2tall is {solve:.1f} times as fast in `solve`, and {process:.1f} times as a whole process")
    return ours


def _time(model: Path, job: Path, folder: Path) -> product.Timing:
    return product.run("run", model, "--config", job, "-o", folder, "--timings")


def _shown(model: Path, runs: list[product.Timing]) -> product.Timing:
    timing = product.typical(runs)
    stages = ", ".join(f"{stage} {seconds:.3f} s" for stage, seconds in timing.seconds.items())
    print(f"ifc2tall on {model.name}: {stages}; peak memory {timing.megabytes:.0f} MB", flush=True)
    return timing


def _tower(folder: Path, tenfold: bool) -> tuple[Path, Path]:
    from benchmarks import towers

    return towers.write_tower(folder, *(towers.TENFOLD if tenfold else towers.USUAL))


def _opensees(model: Path, job: Path, results: Path, set_up: str) -> tuple[float, float]:
    from benchmarks.comparison import time_opensees

    return time_opensees(model, job, results, set_up)


if __name__ == "__main__":
    main()
