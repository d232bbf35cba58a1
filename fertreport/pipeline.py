"""Read, estimate, check, write."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path, PurePosixPath

from fertreport.analyses import ANALYSES, load_analysis
from fertreport.analyses.base import Job
from fertreport.data.dataset import Dataset
from fertreport.errors import InputError, suggest
from fertreport.executor import open_executor
from fertreport.executor.progress import Progress
from fertreport.output.names import file_names
from fertreport.output.publication import PlannedReport, Publication
from fertreport.output.publish import Published, publish, report_formats
from fertreport.readers import read_dataset
from fertreport.report.assemble import Analysed
from fertreport.report.chapters import load_chapter
from fertreport.report.chapters.rates.tfr_map import mismatches
from fertreport.report.english import ENGLISH
from fertreport.report.house import read_house_style
from fertreport.report.provenance import data_remarks, data_summary
from fertreport.results.groups import TOTAL
from fertreport.settings.options import Options
from fertreport.settings.study import Study

# From this many records on, the whole sample keeps R busy for longer than a second R takes to start.
LARGE_SAMPLE = 100_000


def run_study(
    study: Study,
    options: Options,
    only: Sequence[str] = (),
    study_file: Path | None = None,
    data: Dataset | None = None,
) -> Published:
    """`data` saves reading the study's file, if that has been done."""
    only = _chosen(study, only)
    progress = Progress(options.quiet)
    formats = report_formats(options, progress)
    data = read_dataset(study, only=only) if data is None else data
    for line in (data_summary(data.about, ENGLISH), *data_remarks(data.about, ENGLISH)):
        progress.say(line)
    with open_executor(options, progress) as executor:
        analysed = analyse(Job(study, data, executor), only)
        for line in _remarks(analysed):
            progress.say(line)
        return publish(_publication(analysed, study_file), options, formats, executor, progress)


def analyse(job: Job, only: Sequence[str] = ()) -> Analysed:
    """Estimate the analyses named, in that order, or else all that the data allow."""
    house = read_house_style(job.study, job.data.groupings[1:])
    chapters = [load_analysis(name) for name in only or ANALYSES]
    left_out = {chapter.name: needs for chapter in chapters if (needs := chapter.needs(job.data))}
    if left_out and (only or len(left_out) == len(chapters)):
        name, needs = next(iter(left_out.items()))
        cause = f"the analysis {name} cannot be run on this file."
        raise InputError(job.data.about.files[0].name, cause, f"It needs {ENGLISH.phrase(needs)}.")
    outcomes = {
        load_chapter(chapter.name): chapter.estimate(job)
        for chapter in chapters
        if chapter.name not in left_out
    }
    return Analysed(job, outcomes, left_out, house)


def _chosen(study: Study, only: Sequence[str]) -> list[str]:
    """The analyses asked for, in the study's order of chapters. Empty if none were named."""
    listed = study.report.chapters
    for place, names in (("--only", only), ("setting report.chapters", listed)):
        for name in names:
            if name not in ANALYSES:
                raise InputError(place, f'there is no analysis "{name}".', suggest(name, ANALYSES))
    return [name for name in dict.fromkeys((*listed, *ANALYSES)) if name in (only or listed)]


def _remarks(analysed: Analysed) -> Iterator[str]:
    yield from analysed.notes
    yield from analysed.left_out_sentences
    if analysed.house.regions:
        yield from mismatches(analysed.house.regions, analysed.say)
    elif analysed.job.study.report.map:
        yield analysed.say("map.no_groups")


def _publication(analysed: Analysed, study_file: Path | None) -> Publication:
    job, outcomes = analysed.job, analysed.outcomes
    data = job.data

    comparative = partial(analysed.document, None)
    reports = [PlannedReport(PurePosixPath("report"), "Main report", "All groups", data.groups, comparative)]
    groupings = data.groupings[1:]
    for grouping, folder in zip(groupings, file_names((g.by for g in groupings), ["figures"]), strict=True):
        for group, name in zip(grouping.groups, file_names(grouping.names), strict=True):
            build = partial(analysed.document, group)
            reports.append(
                PlannedReport(
                    PurePosixPath(folder, name),
                    analysed.say.phrase(grouping.label),
                    group.name,
                    (TOTAL, group),
                    build,
                )
            )
    return Publication(
        title=analysed.title,
        settings=job.study,
        inputs=[*filter(None, [study_file]), *analysed.files, *analysed.house.files],
        estimates=analysed.estimates,
        checks={group: partial(analysed.checks, group) for group in data.groups},
        reports=reports,
        manifest={
            "analyses": [chapter.name for chapter in outcomes],
            "left_out": {name: ENGLISH.phrase(needs) for name, needs in analysed.left_out.items()},
            "data": {ENGLISH.phrase(label): ENGLISH.phrase(text) for label, text in data.about.facts},
            "set_aside": {ENGLISH.phrase(why): count for why, count in data.about.set_aside.items()},
            "cautions": [
                ENGLISH.phrase(each)
                for each in (*data.about.cautions, *(c for o in outcomes.values() for c in o.cautions))
            ],
        },
        large_part=TOTAL if groupings and len(data.rows(TOTAL)) >= LARGE_SAMPLE else None,
    )
