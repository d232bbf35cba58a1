"""Writes a publication's reports, and the index to them."""

from collections import deque
from collections.abc import Mapping, Sequence
from concurrent.futures import Future
from pathlib import Path

from fertreport.document.fonts import missing_font_warning
from fertreport.executor import Executor
from fertreport.executor.progress import Progress
from fertreport.output.index import DATA_FILES, write_index
from fertreport.output.publication import PlannedReport, Publication
from fertreport.output.rendering import render, save
from fertreport.results.check_record import CheckRecord

MOST_REPORTS_QUEUED = 64


def planned_files(reports: Sequence[PlannedReport], formats: Sequence[str]) -> list[str]:
    return [*(f"{report.stem}.{name}" for report in reports for name in formats), *DATA_FILES.values()]


def write_reports(
    folder: Path,
    publication: Publication,
    formats: Sequence[str],
    record: CheckRecord,
    versions: Mapping[str, str],
    executor: Executor,
    progress: Progress,
) -> None:
    if not formats:
        return
    if lacking := missing_font_warning(_users_text(publication)):
        progress.warn(lacking)
    rendering: deque[Future[dict[str, bytes]]] = deque()
    with progress.stage("Writing reports", len(publication.reports)) as wrote_one:

        def save_rendered(leave: int) -> None:
            while rendering and (len(rendering) > leave or rendering[0].done()):
                save(rendering.popleft().result(), folder)
                wrote_one()

        for report in publication.reports:
            own = record
            if publication.results and report.parts is not None:
                own = record.of_groups(report.parts)
            document = report.build(own, versions)
            if report is publication.reports[0]:
                write_index(folder, document, publication.reports, formats)
            rendering.append(executor.submit_heavy(render, document, report.stem, formats))
            save_rendered(leave=MOST_REPORTS_QUEUED)
        save_rendered(leave=0)


def _users_text(publication: Publication) -> str:
    names = (report.heading + report.name for report in publication.reports)
    return publication.settings.model_dump_json() + "".join(names)
