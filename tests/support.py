"""Helpers for tests that drive the command."""

import csv
import os
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pytest

from fertreport.cli.main import main

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs fork, signals, locks or symbolic links")
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def program(name):
    """The path of a program that a test needs."""
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


@dataclass
class Run:
    status: int
    out: Path
    stdout: str
    stderr: str

    @classmethod
    def of(cls, arguments, out, capsys):
        arguments = [str(argument) for argument in arguments]
        for flag, value in {"--format": "csv", "--validate": "off", "--jobs": "1", "--out": str(out)}.items():
            arguments += [] if flag in arguments else [flag, value]
        status = main(arguments)
        return cls(status, out, *capsys.readouterr())

    @cached_property
    def results(self):
        assert self.status in (0, 3), self.stderr
        return read_rows(self.out / "results.csv")

    @cached_property
    def validation(self):
        assert self.status in (0, 3), self.stderr
        return read_rows(self.out / "validation.csv")

    @property
    def verdicts(self):
        return {row["verdict"] for row in self.validation}

    def row(self, measure, method, term="", group="Total", scenario="", **other):
        wanted = {
            "measure": measure,
            "method": method,
            "term": term,
            "group": group,
            "scenario": scenario,
        } | other
        (found,) = (row for row in self.results if wanted.items() <= row.items())
        return found

    def value(self, measure, method, term="", group="Total", scenario="", field="estimate", **other):
        return float(self.row(measure, method, term, group, scenario, **other)[field])

    def html(self, name="report"):
        return (self.out / f"{name}.html").read_text(encoding="utf-8")
