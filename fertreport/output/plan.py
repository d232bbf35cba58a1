"""Which reports a study has, and where they go."""

from functools import partial
from pathlib import PurePosixPath

from fertreport.output.house_files import HOUSE
from fertreport.output.names import file_names
from fertreport.output.publication import PlannedReport
from fertreport.output.rendering import FIGURES
from fertreport.report.assemble import Reports


def plan_reports(reports: Reports) -> list[PlannedReport]:
    results, say = reports.results, reports.say
    main = partial(reports.document, None)
    planned = [PlannedReport(PurePosixPath("report"), "Main report", "All groups", None, main)]
    folders = file_names((grouping.by for grouping in results.groupings), [FIGURES, HOUSE])
    for grouping, folder in zip(results.groupings, folders, strict=True):
        for group, name in zip(grouping.groups, file_names(grouping.names), strict=True):
            stem, build = PurePosixPath(folder, name), partial(reports.document, group)
            heading = say.phrase(grouping.label)
            planned.append(PlannedReport(stem, heading, group.name, results.groups_shown(group), build))
    return planned
