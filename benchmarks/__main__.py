"""Times ifc2tall and OpenSeesPy side by side, on the same building and combinations, once their sways agree.

Run it from the top of the checkout, on Linux or macOS, with the `oracles` extra installed.
"""

import argparse
import os
import platform
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks import product

FASTEST, USUAL_SET_UP = "factored once", "factored for each combination"
RUNS = 3  # of ifc2tall in each turn, which take about as long as one of OpenSees


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("model", nargs="?", type=Path, help="frames on centre lines; by default a 60-storey tower")
    parser.add_argument("job", nargs="?", type=Path, help="the model's job, which lists its combinations")
    parser.add_argument("--tenfold", action="store_true", help="also run ifc2tall on a tower of 105,984 members")
    parser.add_argument("--rounds", type=int, default=10, help="the programs take turns so often")
    given = parser.parse_args()
    if bool(given.model) != bool(given.job) or given.rounds < 1:
        parser.error("give a model together with its job, and at least one round")

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    helping = product.averaged([product.run("--help") for _ in range(given.rounds)])
    print(f"ifc2tall --help: {helping.seconds['process']:.2f} s")
    # All else is done in another process, since a child's peak memory starts from its parent's.
    with TemporaryDirectory() as name, ProcessPoolExecutor(1) as aside:
        folder = Path(name)
        model, job = (given.model, given.job) if given.model else aside.submit(_tower, folder, False).result()
        usual = _compare(model, job, folder / "usual", given.rounds, aside)
        if given.tenfold:
            model, job = aside.submit(_tower, folder, True).result()
            large = _turn(model, job, folder / "tenfold")
            print(f"{model.name}, mean: {_figures(large)}")
            ratios = (f"{stage} {large.seconds[stage] / seconds:.1f}" for stage, seconds in usual.seconds.items())
            print(f"  times as long, with the factorization: {', '.join(ratios)}")


def _compare(model: Path, job: Path, folder: Path, rounds: int, aside: Executor) -> product.Timing:
    """Others on a shared machine slow it down from second to second, so each program has turns of equal length.

    The quickest turn is the least disturbed one. The mean tells what the disturbance does.
    """
    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(_turn(model, job, folder))
        results = next(folder.glob("*.results.json"))
        seconds, difference = aside.submit(_opensees, model, job, results, FASTEST).result()
        theirs.append(seconds)
    print(f"{model.name}: the sways agree within {difference:.3%}")
    mean = product.averaged(ours)
    for title, timing, seconds in (
        ("Quickest turn", min(ours, key=lambda turn: turn.seconds["process"]), min(theirs)),
        ("Mean", mean, fmean(theirs)),
    ):
        print(f"{title}: {_figures(timing)}")
        _print_ratios(FASTEST, seconds, timing)
    _print_ratios(USUAL_SET_UP, aside.submit(_opensees, model, job, results, USUAL_SET_UP).result()[0], mean)
    return mean


def _turn(model: Path, job: Path, folder: Path) -> product.Timing:
    return product.averaged(
        [product.run("run", model, "--config", job, "-o", folder, "--timings") for _ in range(RUNS)]
    )


def _figures(timing: product.Timing) -> str:
    stages = ", ".join(f"{stage} {seconds:.3f} s" for stage, seconds in timing.seconds.items())
    return f"{stages}; peak memory {timing.megabytes:.0f} MB"


def _print_ratios(set_up: str, seconds: float, ours: product.Timing) -> None:
    solve, process = (seconds / ours.seconds[stage] for stage in ("solve", "process"))
    print(f"  OpenSees, {set_up}: {seconds:.2f} s, {solve:.1f} times `solve` and {process:.1f} times the process")


def _tower(folder: Path, tenfold: bool) -> tuple[Path, Path]:
    from benchmarks import towers

    return towers.write_tower(folder, *(towers.TENFOLD if tenfold else towers.USUAL))


def _opensees(model: Path, job: Path, results: Path, set_up: str) -> tuple[float, float]:
    from benchmarks.comparison import time_opensees

    return time_opensees(model, job, results, set_up)


if __name__ == "__main__":
    main()
