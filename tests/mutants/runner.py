"""Tries one mutant in a copy of the source."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

from tests.mutants.catalogue import ROOT
from tests.mutants.surveys import SURVEYS

CAUGHT, MISSED, BROKEN = "caught", "MISSED", "BROKEN"
SOURCE = ("fertreport", "r_bridge", "templates")
PASSED, FAILED = "passed", "failed"


class Runner:
    """A mutant is caught if its trial passes without it and, with it, R disagrees or the test fails.

    A crash is no catch: it would not have reached a reader.
    """

    def __init__(self, folder):
        self._folder, self._lock = folder, Lock()
        self._data, self._sound = {}, {}

    def judge(self, mutant):
        """The outcome, and a remark on it."""
        try:
            planted = mutant.planted()
        except (LookupError, OSError) as error:
            return BROKEN, str(error)
        if mutant.trial not in self._sound:
            self._sound[mutant.trial] = self._try(mutant.trial, {})
        ended, remark = self._sound[mutant.trial]
        if ended != PASSED:
            return BROKEN, f"its trial does not pass without it: {remark}"
        ended, remark = self._try(mutant.trial, {mutant.file: planted})
        return {PASSED: MISSED, FAILED: CAUGHT}.get(ended, BROKEN), remark

    def _try(self, trial, changes):
        with TemporaryDirectory(dir=self._folder) as scratch:
            copy = Path(scratch, "project")
            for name in (*SOURCE, *(["tests"] if trial.test else [])):
                shutil.copytree(ROOT / name, copy / name)
            shutil.copy(ROOT / "pyproject.toml", copy)
            if trial.test and (ROOT.parent / "shared").is_dir():
                Path(scratch, "shared").symlink_to(ROOT.parent / "shared")
            for name, text in changes.items():
                (copy / name).write_text(text, encoding="utf-8")
            return self._test(trial, copy) if trial.test else self._run(trial, copy)

    def _test(self, trial, copy):
        done = _python(copy, "pytest", "-q", "-x", "-rf", "--tb=line", "-p", "no:cacheprovider", trial.test)
        # Status 1 also stands for an error in a fixture, or an exception that is no failed assertion.
        failed = "FAILED" in done.stdout and "assert" in done.stdout.lower()
        return PASSED if done.returncode == 0 else FAILED if failed else BROKEN, _last_line(done.stdout)

    def _run(self, trial, copy):
        options = ("--format", "csv", "--validate", "require", "--jobs", "1", "--quiet", "--out", "out")
        only = ("--only", trial.only) if trial.only else ()
        done = _python(copy, "fertreport", "run", self._input(trial.data), *only, *trial.args, *options)
        if done.returncode not in (0, 3):
            return BROKEN, _last_line(done.stderr)
        with (copy / "out" / "validation.csv").open(encoding="utf-8") as file:
            verdicts = [row["verdict"] for row in csv.DictReader(file)]
        remark = f"R disagrees with {verdicts.count('differs'):,} of {len(verdicts):,}"
        if done.returncode == 0:
            return PASSED, remark
        return (FAILED, remark) if "differs" in verdicts else (BROKEN, _last_line(done.stdout + done.stderr))

    def _input(self, name):
        with self._lock:
            if name in SURVEYS and name not in self._data:
                (folder := self._folder / name).mkdir()
                self._data[name] = SURVEYS[name](folder)
        return self._data.get(name, ROOT / name)


def _python(copy, *arguments):
    environment = os.environ | {"PYTHONPATH": str(copy), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, cwd=copy, env=environment, capture_output=True, errors="replace")


def _last_line(text):
    return (text.strip().splitlines() or [""])[-1][:200]
