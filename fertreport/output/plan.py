"""Which reports a study has, and where they go."""

from functools import partial
from pathlib import PurePosixPath

from fertreport.output.house_files import HOUSE
from fertreport.output.names import file_names
from fertreport.output.publication import PlannedReport
from fertreport.output.rendering import FIGURES
from fertreport.report.assemble import Reports
from fertreport.report.front_page import key_figure


def plan_reports(reports: Reports) -> list[PlannedReport]:
    results, say = reports.results, reports.say
    heading, name = say("report.index.main"), say("report.index.all_groups")
    planned = [PlannedReport(PurePosixPath("report"), heading, name, None, partial(reports.document, None))]
    first = next(iter(reports.indicators(None)), None)
    folders = file_names((grouping.by for grouping in results.groupings), [FIGURES, HOUSE])
    for grouping, folder in zip(results.groupings, folders, strict=True):
        for group, file in zip(grouping.groups, file_names(grouping.names), strict=True):
            planned.append(
                PlannedReport(
                    PurePosixPath(folder, file),
                    reports.label(grouping),
                    reports.name(group),
                    results.groups_shown(group),
                    partial(reports.document, group),
                    first and key_figure(first, group),
                )
            )
    return planned
