"""Rebuilds the reports of an output folder, with no survey and no R."""

import shutil
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fertreport.errors import InputError, suggest
from fertreport.executor import open_executor
from fertreport.executor.progress import Progress
from fertreport.output.folder import staged
from fertreport.output.formats import report_formats
from fertreport.output.house_files import HOUSE, house_paths
from fertreport.output.manifest import CHECKED_FILES, listed_files, write_manifest
from fertreport.output.plan import plan_reports
from fertreport.output.publication import Publication
from fertreport.output.publish import Published
from fertreport.output.remarks import say_cautions, say_house_remarks
from fertreport.output.reports import planned_files, write_reports
from fertreport.output.stored_run import StoredRun, read_stored_run
from fertreport.report.assemble import Reports
from fertreport.report.english import ENGLISH
from fertreport.report.house import read_house_style
from fertreport.report.verdict import verdict_sentence
from fertreport.results.csv_files import VALIDATION, read_validation
from fertreport.results.study_results import StudyResults
from fertreport.settings.options import Options
from fertreport.settings.study import Study, check_settings

# These change how results are shown, and never a result.
PRESENTATION = ("title", "source", "organisation", "report")


def rebuild(source: Path, overrides: Mapping[str, Any], options: Options) -> Published:
    """With no formats in `options`, those of the run are written again."""
    _refuse_other_settings(overrides)
    progress = Progress(options.quiet)
    stored = read_stored_run(source)
    results = _restyled(stored.results, overrides, source)
    wanted = options.formats or tuple(stored.manifest.get("formats") or Options.formats)
    formats = report_formats(replace(options, formats=wanted), progress, results.study.report)
    reports = Reports(results, read_house_style(results.study, results.groupings))
    say_cautions(results, progress)
    say_house_remarks(reports, progress)
    if stored.edited:
        progress.warn(
            f"{' and '.join(stored.edited)} changed after the run, so the reports do not claim R's agreement."
        )

    planned = plan_reports(reports)
    publication = Publication(reports.title, results.study, (), (), {}, planned, results=results)
    with (
        open_executor(options, progress) as executor,
        staged(options.out, progress, planned_files(planned, formats)) as folder,
    ):
        _hand_on(source, folder)
        write_reports(folder, publication, formats, stored.record, stored.versions, executor, progress)
        write_manifest(folder, _manifest(stored, results.study, overrides))
    sentence, cautions = (
        verdict_sentence(stored.record, ENGLISH),
        tuple(map(ENGLISH.phrase, results.cautions)),
    )
    status = 3 if stored.record.verdict.differs else 0
    comparisons = partial(read_validation, options.out / VALIDATION)
    return Published(options.out, stored.results.estimates, comparisons, sentence, status, cautions)


def _refuse_other_settings(overrides: Mapping[str, Any]) -> None:
    for key in overrides:
        section = key.split(".")[0]
        if section in Study.model_fields and section not in PRESENTATION:
            raise InputError(
                f"setting {key}",
                "this would change the estimates or their check, and render only rebuilds the reports.",
                "Give it to `fertreport run`. Render takes title, source, organisation and report.*.",
            )


def _restyled(results: StudyResults, overrides: Mapping[str, Any], folder: Path) -> StudyResults:
    """The run's own settings, under those given now. Those of an earlier render play no part."""
    study = results.study
    written = study.model_dump(include=set(PRESENTATION), exclude_unset=True)
    written["report"] = written.get("report", {}) | house_paths(study.report, folder)
    chosen = check_settings(Study, written, overrides, "settings")
    study = study.model_copy(update={name: getattr(chosen, name) for name in PRESENTATION})
    listed = study.report.chapters if study.report.chapters != results.study.report.chapters else ()
    for name in listed:
        if name not in results.analyses:
            cause = f'this folder has no results of an analysis "{name}".'
            raise InputError("setting report.chapters", cause, suggest(name, results.analyses))
    analyses = {name: results.analyses[name] for name in listed or results.analyses}
    return replace(results, study=study, analyses=analyses)


def _hand_on(source: Path, folder: Path) -> None:
    house = (name for name in listed_files(source) if name.parts[0] == HOUSE and (source / name).is_file())
    for name in (*map(Path, CHECKED_FILES), *house):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, folder / name)


def _manifest(stored: StoredRun, study: Study, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The run's, which keeps the hashes that R's verdict was given on."""
    dropped = ("files", "rendered_with", "edited")
    manifest = {key: value for key, value in stored.manifest.items() if key not in dropped}
    if overrides:
        manifest["rendered_with"] = study.model_dump(mode="json", include=set(PRESENTATION))
    if stored.edited:
        manifest["edited"] = list(stored.edited)
    return manifest
