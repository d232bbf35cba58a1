"""Wall time and peak memory of a command with all its child processes."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Thread

import psutil

FERTREPORT = str(Path(sys.executable).with_name("fertreport"))


@dataclass(frozen=True)
class Usage:
    seconds: float
    gigabytes: float


def usage_of(*command: object) -> Usage:
    """Memory is the resident sets summed over all processes, sampled, or one process's exact peak if more."""
    started, ended, peak = time.perf_counter(), Event(), [0]
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)

    def sample() -> None:
        with suppress(psutil.Error):
            root = psutil.Process(process.pid)
            while not ended.wait(0.1):
                with suppress(psutil.Error):
                    family = [root, *root.children(recursive=True)]
                    peak[0] = max(peak[0], sum(each.memory_info().rss for each in family))

    Thread(target=sample, daemon=True).start()
    _, status, resources = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    ended.set()
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    largest = resources.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Usage(seconds, max(peak[0], largest) / 1e9)


def median_usage(*command: object, repeats: int = 3) -> Usage:
    """The median time and the highest memory."""
    runs = sorted((usage_of(*command) for _ in range(repeats)), key=lambda run: run.seconds)
    return Usage(runs[len(runs) // 2].seconds, max(run.gigabytes for run in runs))
