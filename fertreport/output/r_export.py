"""`--export-r`: the R scripts, the data that they were given, and the values that they should find."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from fertreport.analyses.expectations import Check
from fertreport.executor.progress import Progress
from fertreport.output.folder import staged
from fertreport.output.manifest import write_manifest
from fertreport.results.csv_files import as_text
from fertreport.results.rows import Key
from r_bridge import SCRIPTS
from r_bridge.export import export_call, write_table

README = """This folder holds records about single women. Share it only as the survey's terms allow.

To check the report's estimates again, install R with survey, VGAM and mcmc, and run:

    Rscript validate.R

scripts/  the R code that recomputes the estimates
checks/   for each call: its arguments (call.R and the CSV files that it reads), and the values in the
          report (reported.csv), which are read only for the comparison
"""


@contextmanager
def exporting(out: Path, progress: Progress) -> Iterator[Callable[[Check], None]]:
    """Yields the function that adds a check to the export."""
    numbers = count(1)
    with staged(out, progress, ["validate.R", "README.txt"]) as folder:

        def export(check: Check) -> None:
            if check.call is None or not check.expectations:
                return
            own = folder / "checks" / f"{next(numbers):05}-{check.expectations[0].key.analysis}"
            export_call(check.call, own)
            rows = [(*as_text(each.key), *each[1:]) for each in check.expectations]
            names = (*Key._fields, "statistic", "python", "tolerance", "slack")
            write_table(dict(zip(names, zip(*rows, strict=True), strict=True)), own / "reported.csv")

        yield export
        (folder / "scripts").mkdir()
        for script in SCRIPTS.glob("*.R"):
            shutil.copyfile(script, folder / ("" if script.name == "validate.R" else "scripts") / script.name)
        (folder / "README.txt").write_text(README, encoding="utf-8")
        write_manifest(folder, {})
    progress.say(f"Exported the R checks to {out}. It holds survey records.")
