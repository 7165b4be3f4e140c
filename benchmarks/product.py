"""ifc2tall as its user runs it: a process of its own, from the model to all three files."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean


@dataclass(frozen=True)
class Timing:
    seconds: dict[str, float]  # of each stage, and of the whole "process"
    megabytes: float  # the peak of its resident memory


def averaged(runs: list[Timing]) -> Timing:
    """The mean time of each stage, and the most memory."""
    seconds = {stage: fmean(each.seconds[stage] for each in runs) for stage in runs[0].seconds}
    return Timing(seconds, max(each.megabytes for each in runs))


def run(*arguments: str | Path) -> Timing:
    start, command = time.perf_counter(), [sys.executable, "-m", "ifc2tall", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8") as process:
        assert process.stderr
        messages = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(messages)
    lines = (json.loads(line) for line in messages.splitlines() if line.startswith("{"))
    stages: dict[str, float] = next(lines, {})
    stages = {stage: stages[stage] for stage in ("read", "idealize", "solve", "write") if stage in stages}
    return Timing({**stages, "process": seconds}, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
