"""What the terminal is told about the results."""

from fertreport.executor.progress import Progress
from fertreport.report.assemble import Reports, left_out_sentences
from fertreport.report.english import ENGLISH
from fertreport.report.names import unused_names
from fertreport.results.study_results import StudyResults


def say_notes(results: StudyResults, progress: Progress) -> None:
    for line in (*map(ENGLISH.phrase, results.notes), *left_out_sentences(results, ENGLISH)):
        progress.say(line)


def say_cautions(results: StudyResults, progress: Progress) -> None:
    for caution in results.cautions:
        progress.warn(ENGLISH("report.caution", text=caution))


def say_house_remarks(reports: Reports, progress: Progress) -> None:
    results = reports.results
    breakdowns = (*results.groupings, *results.characteristics)
    for line in unused_names(results.study.report.names, breakdowns, reports.say):
        progress.warn(line)
    if regions := reports.house.regions:
        for line in ENGLISH.each("map.mismatches", undrawn=regions.undrawn, spare=list(regions.spare)):
            progress.say(line)
    elif reports.results.study.report.map:
        progress.say(ENGLISH("map.no_groups"))
