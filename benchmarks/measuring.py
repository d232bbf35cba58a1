"""What the benchmarks share."""

import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Result:
    """`ours` and `peer` say what was measured. `met` is None where there is no target."""

    job: str
    ours: str
    peer: str
    ratio: str
    target: str = ""
    met: bool | None = None


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time of `work`."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return median(times)


def r_numbers(script: str, *arguments: str) -> list[float]:
    """The numbers that an R script prints. It times itself, so that R's start is not counted."""
    run = subprocess.run(
        ["Rscript", "-", *arguments], input=script, capture_output=True, text=True, check=True
    )
    return [float(word) for word in run.stdout.split()]
