"""How long `--help` takes."""

import subprocess
import sys

from benchmarks.measuring import Result, seconds
from benchmarks.processes import FERTREPORT


def measure() -> list[Result]:
    ours, peer = (
        seconds(lambda command=command: subprocess.run(command, capture_output=True, check=True), repeats=11)
        for command in ([FERTREPORT, "--help"], [sys.executable, "-c", "import numpy"])
    )
    times = f"{1000 * ours:.0f} ms", f"import numpy: {1000 * peer:.0f} ms"
    return [Result("fertreport --help", *times, f"{ours / peer:.2f} × the time", "≤ 2 ×", ours <= 2 * peer)]
