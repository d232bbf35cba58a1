"""Has R check a publication, and writes it. Each report is rendered as soon as R is done with its part."""

from collections import deque
from collections.abc import Hashable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from fertreport.document.fonts import missing_font_warning
from fertreport.document.wording import Wording
from fertreport.document.writers import FORMATS
from fertreport.errors import InputError, suggest
from fertreport.executor import Executor
from fertreport.executor.progress import Progress
from fertreport.output.checking import Checking
from fertreport.output.data_files import write_results, write_validation
from fertreport.output.folder import staged
from fertreport.output.index import DATA_FILES, write_index
from fertreport.output.manifest import describe_inputs, describe_run, python_versions, write_manifest
from fertreport.output.publication import Publication
from fertreport.output.r_export import exporting
from fertreport.output.rendering import render, save
from fertreport.report.verdict import verdict_sentence
from fertreport.results.rows import Estimate
from fertreport.results.verdicts import Comparison, Verdict
from fertreport.settings.options import Options

DATA_ONLY = "csv"
MOST_REPORTS_QUEUED = 64


@dataclass(frozen=True)
class Published:
    out: Path
    estimates: Sequence[Estimate]
    comparisons: Sequence[Comparison]
    verdict: str
    exit_status: int


def report_formats(options: Options, progress: Progress) -> list[str]:
    """The formats to write, checked before any long work begins."""
    for name in options.formats:
        if name not in FORMATS and name != DATA_ONLY:
            raise InputError(
                "--format", f'there is no format "{name}".', suggest(name, [*FORMATS, DATA_ONLY])
            )
    formats = [name for name in FORMATS if name in options.formats]
    if "pdf" in formats:
        from fertreport.document.writers.pdf import pango_problem

        if problem := pango_problem():
            cure = 'Run "fertreport doctor" for the command that installs Pango.'
            if formats == ["pdf"]:
                raise InputError("--format pdf", f"PDF needs the Pango library ({problem}).", cure)
            progress.warn(f"No PDF was written, because the Pango library is missing. {cure}")
            formats.remove("pdf")
    return formats


def publish(
    publication: Publication, options: Options, formats: Sequence[str], executor: Executor, progress: Progress
) -> Published:
    settings = publication.settings
    planned = [f"{report.stem}.{name}" for report in publication.reports for name in formats]
    if formats and (lacking := missing_font_warning(_users_text(publication))):
        progress.warn(lacking)
    with ExitStack() as stack:
        folder = stack.enter_context(staged(options.out, progress, [*planned, *DATA_FILES.values()]))
        export = stack.enter_context(exporting(options.export_r, progress)) if options.export_r else None
        checking = stack.enter_context(Checking(publication, options.validate != "off", export))
        inputs = stack.enter_context(ThreadPoolExecutor(1)).submit(describe_inputs, publication.inputs)
        comparisons = _check_and_render(publication, folder, formats, checking, executor, progress)
        verdict = Verdict.of(comparisons)
        sentence = verdict_sentence(verdict, Wording(settings.report))
        write_results(publication.estimates, folder / "results.csv")
        write_validation(comparisons, folder / "validation.csv")
        if formats:
            write_index(folder, publication, formats, sentence, not verdict.all_agree)
        run = describe_run(settings, inputs.result(), checking.versions, verdict)
        write_manifest(folder, {**run, **publication.manifest})
    failed = verdict.differs or (options.validate == "require" and verdict.unchecked)
    return Published(options.out, publication.estimates, comparisons, sentence, 3 if failed else 0)


def _users_text(publication: Publication) -> str:
    names = (report.heading + report.name for report in publication.reports)
    return publication.settings.model_dump_json() + "".join(names)


def _check_and_render(
    publication: Publication,
    folder: Path,
    formats: Sequence[str],
    checking: Checking,
    executor: Executor,
    progress: Progress,
) -> list[Comparison]:
    waiting = list(publication.reports) if formats else []
    checked: dict[Hashable, list[Comparison]] = {}
    rendering: deque[Future[dict[str, bytes]]] = deque()
    with (
        progress.stage("Checking in R", len(publication.checks) if checking.active else 0) as checked_one,
        progress.stage("Writing reports", len(waiting)) as wrote_one,
    ):

        def save_rendered(leave: int) -> None:
            while rendering and (len(rendering) > leave or rendering[0].done()):
                save(rendering.popleft().result(), folder)
                wrote_one()

        for part, comparisons in checking:
            checked[part] = comparisons
            checked_one()
            versions = python_versions() | checking.versions
            for report in [each for each in waiting if all(part in checked for part in each.parts)]:
                waiting.remove(report)
                document = report.build([each for part in report.parts for each in checked[part]], versions)
                # The report on every part is ready last and takes longest. At the back, it would run alone.
                longest = len(report.parts) == len(publication.checks)
                rendering.append(
                    executor.submit_heavy(render, document, report.stem, formats, urgent=longest)
                )
            save_rendered(leave=MOST_REPORTS_QUEUED)
        save_rendered(leave=0)
    return [comparison for part in publication.checks for comparison in checked[part]]
