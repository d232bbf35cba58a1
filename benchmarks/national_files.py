"""Surveys the size of India's, and runs on them set against the time that R's haven takes to read one."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.measuring import Result, r_numbers
from benchmarks.processes import FERTREPORT, Usage, median_usage

# A program that takes OUT.dta [--copies N] [--states N] [--filler N] [--fuller] and writes such a survey.
MAKER = os.environ.get("NATIONAL_MAKER")
DATA_ONLY = ("--format", "csv", "--validate", "off")
READ = 'cat(system.time(haven::read_dta(commandArgs(TRUE)[1]))[["elapsed"]])'


@dataclass(frozen=True)
class NationalFile:
    path: Path

    @property
    def out(self) -> Path:
        return self.path.with_name("out")

    @cached_property
    def read_seconds(self) -> float:
        return median(r_numbers(READ, str(self.path))[0] for _ in range(3))

    def run(self, *arguments: str, repeats: int = 1) -> Usage:
        command = (FERTREPORT, "run", self.path, *arguments, "--out", self.out, "--quiet")
        return median_usage(*command, repeats=repeats)

    def render(self, *arguments: str) -> Usage:
        """Of the folder that the last run wrote."""
        return median_usage(FERTREPORT, "render", self.out, *arguments, "--quiet", repeats=1)

    def result(self, job: str, usage: Usage, times: float | None, gigabytes: float | None) -> Result:
        """`times` and `gigabytes` are the targets."""
        ratio = usage.seconds / self.read_seconds
        targets = [(f"{times:g} ×", ratio <= times)] if times else []
        targets += [(f"{gigabytes:g} GB", usage.gigabytes <= gigabytes)] if gigabytes else []
        return Result(
            job,
            f"{usage.seconds:.1f} s, {usage.gigabytes:.2f} GB",
            f"haven reads in {self.read_seconds:.1f} s",
            f"{ratio:.2f} × the time",
            "≤ " + ", ".join(target for target, _ in targets),
            all(met for _, met in targets) if targets else None,
        )


@contextmanager
def national_file(*arguments: str) -> Iterator[NationalFile]:
    with TemporaryDirectory(prefix="fertreport-bench-") as folder:
        maker = [MAKER] if MAKER else ["-m", "benchmarks.national_survey"]
        subprocess.run([sys.executable, *maker, Path(folder, "women.dta"), *arguments], check=True)
        yield NationalFile(Path(folder, "women.dta"))
