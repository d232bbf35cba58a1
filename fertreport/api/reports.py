"""`fertreport run` from Python."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import pandas as pd

from fertreport.api.frames import comparisons_frame, estimates_frame
from fertreport.api.inputs import By, Data, Earlier, Overrides, dotted, earlier_paths, resolve
from fertreport.output.publish import Published
from fertreport.output.rebuild import rebuild
from fertreport.pipeline import run_study
from fertreport.settings.options import Options, comma_list


@dataclass(frozen=True, eq=False)
class RunResult:
    """A finished run: its folder, R's verdict as a sentence, and the command's exit status (0 or 3)."""

    out: Path
    verdict: str
    exit_status: int
    _published: Published = field(repr=False)

    @property
    def cautions(self) -> tuple[str, ...]:
        """Findings about the data that may make the headline wrong, each with its cure."""
        return self._published.cautions

    def to_frame(self) -> pd.DataFrame:
        """The rows of `results.csv`."""
        return estimates_frame(self._published.estimates)

    def validation(self) -> pd.DataFrame:
        """The rows of `validation.csv`."""
        return comparisons_frame(self._published.comparisons())


def run(
    data: Data,
    *,
    out: str | PathLike[str] = "out",
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    earlier: Earlier = None,
    only: str | Sequence[str] = (),
    settings: Overrides = None,
    formats: str | Sequence[str] = ("html", "pdf"),
    validate: str = "auto",
    jobs: int | None = None,
    scheduler: str | None = None,
    export_r: str | PathLike[str] | None = None,
    quiet: bool = False,
) -> RunResult:
    """Estimate, have R check, and write the reports, as `fertreport run` does.

    Raises `InputError` where the command would exit with 2, and warns where it would exit with 3.

    Args:
        data: A `Survey`, the path of a data file or a study file, or a frame.
        out: The output folder.
        by: The columns whose groups get reports. `[]` gives the whole sample alone.
        where: A condition that chooses the women, such as "v190 <= 2".
        characteristics: The columns of each table's background rows.
        earlier: Earlier surveys to compare with: data files, study files or output folders.
        only: The analyses to run. By default, all that the data allow.
        settings: Any keys of a study file, nested or dotted.
        formats: Any of html, pdf, docx, rtf, xlsx, tex and txt; or csv for the data files alone.
        validate: "auto" checks in R if R is there, "require" insists, and "off" does not.
        jobs: The number of worker processes.
        scheduler: The address of a Dask cluster to use in their place.
        export_r: A folder for R's check, to run by itself. It holds survey records.
        quiet: Print only warnings and cautions.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> done = fr.run(women, by=[], only="rates", formats="html", validate="off", quiet=True)
        >>> (done.out / "index.html").exists(), done.exit_status
        (True, 0)
    """
    export = None if export_r is None else Path(export_r)
    options = Options(Path(out), _names(formats), validate, jobs, scheduler, export, quiet)
    given, study, read = resolve(
        data,
        by,
        settings,
        only=_names(only),
        where=where,
        characteristics=characteristics,
        earlier=earlier_paths(earlier),
    )
    published = run_study(study, options, _names(only), given.study_file, read)
    return _finished(published)


def render(
    folder: str | PathLike[str],
    *,
    out: str | PathLike[str] | None = None,
    settings: Overrides = None,
    formats: str | Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    quiet: bool = False,
) -> RunResult:
    """Rebuild the reports of an output folder with no survey and no R, as `fertreport render` does.

    Args:
        folder: A folder that `run` wrote.
        out: Where to write. By default, the folder itself.
        settings: `title`, `source`, `organisation` and the keys of `[report]`. Any other is refused.
        formats: By default those of the run, or html and pdf if it wrote only data files.
        jobs: The number of worker processes.
        scheduler: The address of a Dask cluster to use in their place.
        quiet: Print only warnings and cautions.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=10)
        >>> stored = fr.run(women, by=[], only="rates", formats="csv", validate="off", quiet=True)
        >>> done = fr.render(stored.out, formats="txt", settings={"title": "Our survey"}, quiet=True)
        >>> (done.out / "report.txt").read_text(encoding="utf-8-sig").split()[:2]
        ['Our', 'survey']
    """
    options = Options(Path(out or folder), _names(formats), jobs=jobs, scheduler=scheduler, quiet=quiet)
    return _finished(rebuild(Path(folder), dotted(settings or {}), options))


def _finished(published: Published) -> RunResult:
    if published.exit_status:
        warnings.warn(published.verdict, stacklevel=3)
    return RunResult(published.out, published.verdict, published.exit_status, published)


def _names(names: str | Sequence[str]) -> tuple[str, ...]:
    return tuple(comma_list(names) if isinstance(names, str) else names)
