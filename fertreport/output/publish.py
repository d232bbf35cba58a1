"""Has R check a publication, and writes it. Each report is rendered as soon as R is done with its part."""

from collections.abc import Hashable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

from fertreport.document.templates import Wording
from fertreport.document.writers import FORMATS, write_document
from fertreport.errors import InputError, suggest
from fertreport.executor import Executor
from fertreport.options import Options
from fertreport.output.data_files import write_results, write_validation
from fertreport.output.folder import staged
from fertreport.output.index import write_index
from fertreport.output.manifest import describe_inputs, python_versions, write_manifest
from fertreport.output.publication import Publication
from fertreport.progress import Progress
from fertreport.report.verdict import verdict_sentence
from fertreport.results import Estimate
from fertreport.validation import Comparison, Verdict, run_check
from r_bridge import RSession

DATA_ONLY = "csv"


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
    r = nullcontext() if options.validate == "off" else RSession(settings.r_timeout)
    with staged(options.out) as folder, r as session, ThreadPoolExecutor(1) as hasher:
        inputs = hasher.submit(describe_inputs, publication.inputs)
        comparisons = _check_and_render(publication, folder, formats, session, executor, progress)
        verdict = Verdict.of(comparisons)
        sentence = verdict_sentence(verdict, Wording(settings.report))
        write_results(publication.estimates, folder / "results.csv")
        write_validation(comparisons, folder / "validation.csv")
        if formats:
            write_index(folder, publication, formats, sentence, not verdict.all_agree)
        r_versions = session.versions if session else {}
        write_manifest(folder, settings, inputs.result(), r_versions, verdict, publication.manifest)
    failed = verdict.differs or (options.validate == "require" and verdict.unchecked)
    return Published(options.out, publication.estimates, comparisons, sentence, 3 if failed else 0)


def _check_and_render(
    publication: Publication,
    folder: Path,
    formats: Sequence[str],
    session: RSession | None,
    executor: Executor,
    progress: Progress,
) -> list[Comparison]:
    waiting = list(publication.reports) if formats else []
    checked: dict[Hashable, list[Comparison]] = {}
    rendering: list[Future[None]] = []
    with (
        progress.stage("Checking in R", len(publication.checks) if session else 0) as checked_one,
        progress.stage("Writing reports", len(waiting)) as wrote_one,
    ):
        for part, checks in publication.checks.items():
            checked[part] = [comparison for check in checks() for comparison in run_check(check, session)]
            checked_one()
            versions = python_versions() | (session.versions if session else {})
            for report in [each for each in waiting if all(part in checked for part in each.parts)]:
                waiting.remove(report)
                document = report.build([each for part in report.parts for each in checked[part]], versions)
                rendering.append(
                    executor.submit_heavy(write_document, document, folder / report.stem, formats)
                )
                rendering[-1].add_done_callback(lambda done: None if done.cancelled() else wrote_one())
        for future in rendering:
            future.result()
    return [comparison for comparisons in checked.values() for comparison in comparisons]
