"""Has R check a publication, and writes its folder."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from fertreport.executor import Executor
from fertreport.executor.progress import Progress
from fertreport.output.checking import check_parts
from fertreport.output.folder import staged
from fertreport.output.formats import report_formats
from fertreport.output.house_files import copy_house_files
from fertreport.output.manifest import (
    CHECKED_FILES,
    describe_inputs,
    describe_run,
    hashes,
    python_versions,
    write_manifest,
)
from fertreport.output.publication import Publication
from fertreport.output.r_export import exporting
from fertreport.output.reports import planned_files, write_reports
from fertreport.report.english import ENGLISH
from fertreport.report.verdict import verdict_sentence
from fertreport.results.check_record import store_record
from fertreport.results.csv_files import RESULTS, VALIDATION, write_results, write_validation
from fertreport.results.rows import Estimate
from fertreport.results.store import store
from fertreport.results.verdicts import Comparison
from fertreport.settings.options import Options

__all__ = ["Published", "publish", "report_formats"]


@dataclass(frozen=True)
class Published:
    """`comparisons` is a function, since a folder that is rebuilt has them only on disk."""

    out: Path
    estimates: Sequence[Estimate]
    comparisons: Callable[[], Sequence[Comparison]]
    verdict: str
    exit_status: int
    cautions: tuple[str, ...] = ()


def publish(
    publication: Publication, options: Options, formats: Sequence[str], executor: Executor, progress: Progress
) -> Published:
    settings = publication.settings
    with (
        staged(options.out, progress, planned_files(publication.reports, formats)) as folder,
        ExitStack() as stack,
    ):
        export = stack.enter_context(exporting(options.export_r, progress)) if options.export_r else None
        inputs = stack.enter_context(ThreadPoolExecutor(1)).submit(describe_inputs, publication.inputs)
        if callable(publication.checks):
            validation = publication.checks(export, progress)
        else:
            timeout = None if options.validate == "off" else settings.r_timeout
            validation = check_parts(publication.checks, timeout, export, progress)
        comparisons, record = validation.comparisons, validation.record
        verdict, r_versions = record.verdict, dict(record.versions)

        write_results(publication.estimates, folder / RESULTS)
        write_validation(comparisons, folder / VALIDATION)
        manifest = {**describe_run(settings, inputs.result(), r_versions, verdict), **publication.manifest}
        if publication.results:
            store(publication.results, folder)
            store_record(record, folder)
            copy_house_files(settings.report, folder)
            manifest |= {"formats": list(formats), "checked": hashes(folder, CHECKED_FILES)}

        versions = python_versions() | r_versions
        write_reports(folder, publication, formats, record, versions, executor, progress)
        write_manifest(folder, manifest)
    failed = verdict.differs or (options.validate == "require" and verdict.unchecked)
    sentence, cautions = verdict_sentence(record, ENGLISH), tuple(manifest.get("cautions", ()))
    return Published(
        options.out, publication.estimates, lambda: comparisons, sentence, 3 if failed else 0, cautions
    )
