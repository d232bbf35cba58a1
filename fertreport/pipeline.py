"""Read, estimate, check, store, render."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fertreport.analyses import ANALYSES, load_analysis
from fertreport.analyses.analysed import Analysed
from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.data.dataset import Dataset
from fertreport.earlier import read_earlier
from fertreport.errors import InputError, suggest
from fertreport.executor import open_executor
from fertreport.executor.progress import Progress
from fertreport.output.checking import check_study
from fertreport.output.plan import plan_reports
from fertreport.output.publication import Publication
from fertreport.output.publish import Published, publish, report_formats
from fertreport.output.remarks import say_cautions, say_house_remarks, say_notes
from fertreport.readers import read_dataset
from fertreport.report.assemble import Reports
from fertreport.report.english import ENGLISH
from fertreport.report.house import read_house_style
from fertreport.report.provenance import data_remarks, data_summary
from fertreport.results.notes import Phrase
from fertreport.results.study_results import StudyResults
from fertreport.settings.options import Options
from fertreport.settings.study import Study
from fertreport.validation.recomputing import Recomputing

# Each holds its own copy of the data.
MOST_R_PROCESSES = 2


def run_study(
    study: Study,
    options: Options,
    only: Sequence[str] = (),
    study_file: Path | None = None,
    read: Callable[[], Dataset] | None = None,
) -> Published:
    """`read` gives the data in place of the study's file."""
    only = _chosen(study, only)
    progress = Progress(options.quiet)
    formats = report_formats(options, progress, study.report)
    # First, so that two surveys are never in memory together.
    earlier = read_earlier(study, only, options.out)
    data = read() if read else read_dataset(study, only=only)
    for line in (data_summary(data.about, ENGLISH), *data_remarks(data.about, ENGLISH)):
        progress.say(line)
    house = read_house_style(study, data.groupings[1:])
    with open_executor(options, progress) as executor, ExitStack() as stack:
        job = Job(study, data, executor, earlier)
        analyses, left_out = _possible(job, only)
        processes = min(options.jobs or MOST_R_PROCESSES, MOST_R_PROCESSES)
        r = Recomputing(job, analyses, active=options.validate != "off", processes=processes)
        stack.enter_context(r)
        analysed = _estimated(job, analyses, left_out)
        reports = Reports(analysed.results, house)
        say_notes(analysed.results, progress)
        say_house_remarks(reports, progress)
        say_cautions(analysed.results, progress)
        publication = _publication(analysed, reports, study_file, r)
        return publish(publication, options, formats, executor, progress)


def analyse(job: Job, only: Sequence[str] = ()) -> Analysed:
    """Estimate the analyses named, in that order, or else all that the data allow."""
    return _estimated(job, *_possible(job, only))


def _estimated(job: Job, analyses: Sequence[Analysis[Any]], left_out: Mapping[str, Phrase]) -> Analysed:
    """In the usual order, whatever that of the chapters, since trends draws on the rows before it."""
    outcomes: dict[str, Outcome[Any]] = {}
    for analysis in sorted(analyses, key=lambda each: ANALYSES.index(each.name)):
        estimated = {name: outcome.results for name, outcome in outcomes.items()}
        outcomes[analysis.name] = analysis.estimate(replace(job, estimated=estimated))
    return Analysed(job, {each.name: outcomes[each.name] for each in analyses}, left_out)


def _possible(job: Job, only: Sequence[str]) -> tuple[list[Analysis[Any]], dict[str, Phrase]]:
    """The analyses that can be run, and what each of the others needs."""
    analyses = [load_analysis(name) for name in only or ANALYSES]
    analyses = [each for each in analyses if only or each.is_called_for(job.study)]
    left_out = {analysis.name: needs for analysis in analyses if (needs := analysis.needs(job.data))}
    if left_out and (only or len(left_out) == len(analyses)):
        name, needs = next(iter(left_out.items()))
        cause = f"the analysis {name} cannot be run on this file."
        raise InputError(job.data.about.files[0].name, cause, f"It needs {ENGLISH.phrase(needs)}.")
    return [each for each in analyses if each.name not in left_out], left_out


def _chosen(study: Study, only: Sequence[str]) -> list[str]:
    """The analyses asked for, in the study's order of chapters. Empty if none were named."""
    listed = study.report.chapters
    for place, names in (("--only", only), ("setting report.chapters", listed)):
        for name in names:
            if name not in ANALYSES:
                raise InputError(place, f'there is no analysis "{name}".', suggest(name, ANALYSES))
    return [name for name in dict.fromkeys((*listed, *ANALYSES)) if name in (only or listed)]


def _publication(
    analysed: Analysed, reports: Reports, study_file: Path | None, r: Recomputing
) -> Publication:
    results = analysed.results
    return Publication(
        title=reports.title,
        settings=results.study,
        inputs=[*filter(None, [study_file]), *analysed.files, *reports.house.files],
        estimates=results.estimates,
        checks=partial(check_study, r, analysed.outcomes),
        reports=plan_reports(reports),
        manifest=_described(results),
        results=results,
    )


def _described(results: StudyResults) -> dict[str, Any]:
    about, words = results.about, ENGLISH.phrase
    return {
        "analyses": list(results.analyses),
        "left_out": {name: words(needs) for name, needs in results.left_out.items()},
        "data": {words(label): words(text) for label, text in about.facts},
        "set_aside": {words(reason): count for reason, count in about.set_aside.items()},
        "cautions": list(map(words, results.cautions)),
    }
