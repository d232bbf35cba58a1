"""`--export-r`: the R scripts, the data that they start from, and the values that they should find."""

import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from math import isnan, nan
from pathlib import Path
from typing import Any

from fertreport.analyses.base import Analysis, Outcome
from fertreport.analyses.expectations import EXACT, Check, Expectation
from fertreport.executor.progress import Progress
from fertreport.output.folder import staged
from fertreport.output.manifest import write_manifest
from fertreport.results.csv_files import as_text
from fertreport.results.rows import Estimate, Key
from fertreport.results.verdicts import STATISTICS
from fertreport.validation.recomputing import Recomputing, r_call
from fertreport.validation.rows import data_counts
from r_bridge import SCRIPTS, RCall, Record
from r_bridge.export import CallWriter, write_table

README = """This folder holds records about single women. Share it only as the survey's terms allow.

To check the report's estimates again, install R with haven, readxl, survey, VGAM and mcmc, and run:

    Rscript validate.R

scripts/  the R code that reads the data and recomputes the estimates
data/     copies of the files that the study read
told/     what R was told about those files: the choices made in opening them, or their raw columns
checks/   for each analysis: the call with its settings (call.R), and the values in the report (reported.csv),
          which are read only for the comparison
"""


class Export:
    def __init__(self, folder: Path) -> None:
        self._folder, self._writer, self._numbers = folder, CallWriter(folder), count(1)
        self._told = count(1)

    def add(self, check: Check) -> None:
        if check.call and check.expectations:
            self._add(check.expectations[0].key.analysis, check.call, check.expectations)

    def add_study(self, r: Recomputing, outcomes: Mapping[str, Outcome[Any]]) -> None:
        files = (*r.job.data.about.files, *(path for each in outcomes.values() for path in each.files))
        for path in filter(Path.is_file, files):
            self._writer.copy(path)
        for call in r.told(files):
            self._writer.write(call, self._folder / "told" / f"{next(self._told):05}")
        counts = [Expectation(row.key, "estimate", row.estimate, 0) for row in data_counts(r.job.data)]
        self._add("data", RCall("study.R", "hold_study", {"settings": r.handover.settings}), counts)
        for analysis in r.analyses:
            requests = {str(at): r_call(each).arguments for at, each in enumerate(r.asked[analysis.name], 1)}
            call = RCall("study.R", "recompute_all", {"requests": Record(requests)})
            self._add(analysis.name, call, list(_expectations(analysis, outcomes[analysis.name].results)))

    def _add(self, name: str, call: RCall, expectations: Sequence[Expectation]) -> None:
        own = self._folder / "checks" / f"{next(self._numbers):05}-{name}"
        self._writer.write(call, own)
        rows = [(*as_text(each.key), *each[1:]) for each in expectations]
        names = (*Key._fields, "statistic", "python", "tolerance", "slack")
        write_table({name: [row[at] for row in rows] for at, name in enumerate(names)}, own / "reported.csv")


def _expectations(analysis: Analysis[Any], rows: Iterable[Estimate]) -> Iterator[Expectation]:
    """A statistic that R is not held to has no tolerance."""
    for row in rows:
        for statistic, value in (
            *zip(STATISTICS, row[1:6], strict=True),
            *((flag, 1.0) for flag in row.flags),
        ):
            if analysis.unchecked(row, statistic):
                yield Expectation(row.key, statistic, value, nan)
            elif not isnan(value):
                tolerance = analysis.tolerance(row, statistic) if statistic in STATISTICS else EXACT
                yield Expectation(row.key, statistic, value, *tolerance)


@contextmanager
def exporting(out: Path, progress: Progress) -> Iterator[Export]:
    with staged(out, progress, ["validate.R", "README.txt"]) as folder:
        yield Export(folder)
        for script in SCRIPTS.rglob("*.R"):
            copy = folder / ("" if script.name == "validate.R" else "scripts") / script.relative_to(SCRIPTS)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(script, copy)
        (folder / "README.txt").write_text(README, encoding="utf-8")
        write_manifest(folder, {})
    progress.say(f"Exported the R checks to {out}. It holds survey records.")
