"""Takes the papers' numbers, and then each reanalysis of a user's file, through R."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from fertreport.executor.progress import Progress
from fertreport.output.checking import check_parts
from fertreport.output.r_export import Export
from fertreport.results.check_record import CheckRecord, Omission, Validation
from fertreport.results.groups import Group
from fertreport.results.verdicts import COUNTS, Comparison
from fertreport.studies.replication.reanalysis import Reanalysis
from fertreport.studies.replication.review import Review
from fertreport.validation.recomputing import Recomputing
from r_bridge import RSession


def check_replication(
    reviews: Sequence[Review],
    runs: Sequence[Reanalysis],
    timeout: float | None,
    export: Export | None,
    progress: Progress,
) -> Validation:
    """With no `timeout`, nothing is sent to R."""
    papers = check_parts(
        {each.paper: partial(list, each.checks) for each in reviews}, timeout, export, progress
    )
    comparisons, omissions = list(papers.comparisons), list(papers.record.omissions)
    with (
        RSession(timeout or 0) as session,
        progress.stage("Checking your files in R", len(runs) if timeout else 0) as checked_one,
    ):
        for run in runs:
            outcomes = {run.analysis.name: run.outcome}
            sources = {"women": run.frame} if run.frame else None
            with Recomputing(
                run.job, [run.analysis], active=bool(timeout), session=session, sources=sources
            ) as r:
                found = r.compare(outcomes)
            if export:
                export.add_study(r, outcomes)
            comparisons += _comparisons(run, found)
            omissions += _omissions(run, found)
            checked_one()
    record = replace(CheckRecord.of(comparisons), omissions=tuple(omissions), versions=papers.record.versions)
    return Validation(comparisons, record)


def _comparisons(run: Reanalysis, found: Validation) -> Iterator[Comparison]:
    """Those of the paper's groups, named as in results.csv, and R's counts of the file's records."""
    names = {group: name for name, group in run.groups.items()}
    for each in found.comparisons:
        if each.key.analysis == COUNTS:
            yield each._replace(key=each.key._replace(analysis=run.name))
        elif name := names.get(Group(each.key.by, each.key.group)):
            yield each._replace(key=each.key._replace(analysis=run.name, by=run.by, group=name))


def _omissions(run: Reanalysis, found: Validation) -> Iterator[Omission]:
    names = {group: name for name, group in run.groups.items()}
    for each in found.record.omissions:
        if name := names.get(Group(each.by, each.group)):
            yield replace(each, analysis=run.name, by=run.by, group=name)
