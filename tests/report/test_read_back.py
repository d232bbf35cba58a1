"""Holds each printed cell to the row of results.csv that its title, stub and column head name."""

import re
from importlib import import_module
from math import isnan

import pytest

from fertreport.analyses import ANALYSES
from fertreport.cli.main import main
from tests.report.read_back.reading import CHOSEN, NO_ROW, TOTAL, cells_of
from tests.support import read_rows

KEY = ("by", "group", "scenario", "measure", "term", "method")
NUMBERS = ("estimate", "se", "lower", "upper", "n")
REPORTS = {"report": TOTAL, "v025/rural": ("v025", "Rural")}


def fault(cell, named, rows):
    """What is wrong with a cell, or None."""
    group, method = named.group or cell.group, named.method
    if method == CHOSEN:
        choices = (rows.get((*group, "", "chosen", named.term, each)) for each in ("wald", "pk1", "observed"))
        method = next((each["method"] for each in choices if each and each["estimate"] == "1"), "")
    row = rows.get((*group, named.scenario, named.measure, named.term, method))
    if row is None:
        return None if cell.text in "–—" else f"there is no row {named}"
    numbers, flags = {name: float(row[name] or "nan") for name in NUMBERS}, row["flag"].split(";")
    value = named.scale * (named.part(numbers) if callable(named.part) else numbers[named.part])
    if cell.text in "–—":
        return None if isnan(value) else f"the row has {value}"
    if cell.text == "*":
        return None if "too-few-cases" in flags else "the row is not withheld"
    is_small = "few-cases" in flags or "few-clusters" in flags
    if named.part == "estimate" and ("too-few-cases" in flags or is_small != ("(" in cell.text)):
        return f"the row has the flags {flags}"
    digits = cell.text.strip("[()]†‡¶§").replace(",", "").replace("−", "-")
    if digits.startswith("<"):
        return None if value < float(digits[1:]) else f"the row has {value}"
    decimals, exponent = re.fullmatch(r"-?\d+(?:\.(\d+))?(?:E([-+]?\d+))?", digits).groups()
    half_step = 0.5 * 10 ** (int(exponent or 0) - len(decimals or ""))
    return None if abs(float(digits) - value) <= half_step * (1 + 1e-9) else f"the row has {value}"


@pytest.mark.parametrize("analysis", ANALYSES)
def test_each_cell_is_the_row_that_its_words_name(analysis, demo_study, tmp_path):
    rules = import_module(f"tests.report.read_back.{analysis}").RULES
    arguments = f"--only {analysis} --by v025 --characteristics v024 --format html --validate off --jobs 1"
    assert main(["run", str(demo_study), *arguments.split(), *rules.arguments, "--out", str(tmp_path)]) == 0
    rows = {tuple(row[name] for name in KEY): row for row in read_rows(tmp_path / "results.csv")}
    groups = dict.fromkeys(key[:2] for key in rows)

    faults, used, held = {}, set(), 0
    for report, subject in REPORTS.items():
        for cell in cells_of((tmp_path / f"{report}.html").read_text(encoding="utf-8"), subject, groups):
            if (rule := rules.rule_for(cell.title)) is None:
                faults[cell.title] = "no rule reads this table"
                continue
            used.add(rule)
            try:
                named = rule(cell)
            except (LookupError, StopIteration):
                faults.setdefault(cell.title, f"its rule cannot read {cell}")
                continue
            if named != NO_ROW:
                held += 1
                if problem := fault(cell, named, rows):
                    faults.setdefault(cell.title, f"{cell}: {problem}")
    assert not faults, "\n".join(f"{title}: {problem}" for title, problem in faults.items())
    assert used == {rule for _, rule in rules.by_title}
    assert held > 20
