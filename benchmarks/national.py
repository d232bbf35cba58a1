"""Whole runs on a survey the size of India's, against the time that R's haven takes just to read it."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import Result, r_numbers
from benchmarks.processes import FERTREPORT, Usage, median_usage

# A program that takes OUT.dta [--copies N] [--states N] [--filler N] and writes such a survey.
MAKER = os.environ.get("NATIONAL_MAKER")
DATA_ONLY = ("--format", "csv", "--validate", "off")
RATES = ("--only", "rates", *DATA_ONLY)
READ = 'cat(system.time(haven::read_dta(commandArgs(TRUE)[1]))[["elapsed"]])'


def measure() -> Iterator[Result]:
    with TemporaryDirectory(prefix="fertreport-bench-") as name:
        folder = Path(name)

        def survey(name: str, *arguments: str) -> Path:
            maker = [MAKER] if MAKER else ["-m", "benchmarks.national_survey"]
            subprocess.run([sys.executable, *maker, folder / name, *arguments], check=True)
            return folder / name

        def run(file: Path, *arguments: str, repeats: int = 3) -> Usage:
            command = (FERTREPORT, "run", file, *arguments, "--out", folder / "out", "--quiet")
            return median_usage(*command, repeats=repeats)

        def result(job: str, usage: Usage, times: float, gigabytes: float) -> Result:
            return Result(
                job,
                f"{usage.seconds:.1f} s, {usage.gigabytes:.2f} GB",
                f"haven reads in {read:.1f} s",
                f"{usage.seconds / read:.2f} × the time",
                f"≤ {times:g} ×, {gigabytes:g} GB",
                usage.seconds <= times * read and usage.gigabytes <= gigabytes,
            )

        narrow = survey("narrow.dta")
        read = sorted(r_numbers(READ, str(narrow))[0] for _ in range(3))[1]
        states = run(narrow, *RATES)
        yield result("Rates, 36 states", states, 0.5, 1.5)
        yield result(
            "Rates, 36 states, wide file", run(survey("other.dta", "--filler", "5000"), *RATES), 1, 1.5
        )
        yield result("Rates, 707 districts", run(survey("other.dta", "--states", "707"), *RATES), 1, 2)
        yield result("Every analysis, data files only", run(narrow, *DATA_ONLY), 3, 2)
        whole = run(narrow, "--validate", "require", repeats=1)
        yield result("Every analysis, R, HTML and PDF", whole, 20, 4)

        small, large = (
            run(survey("other.dta", "--copies", copies), *DATA_ONLY).seconds for copies in ("9", "90")
        )
        job = "Every analysis, ten times the women"
        yield Result(
            job,
            f"{large:.1f} s",
            f"a tenth: {small:.1f} s",
            f"{large / small:.1f} × the time",
            "≤ 10 ×",
            large <= 10 * small,
        )
