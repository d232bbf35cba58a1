"""An analysis and its chapter, without a run's folder."""

from dataclasses import replace

from pydantic import TypeAdapter

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job
from fertreport.document.table import Table
from fertreport.readers import read_dataset
from fertreport.report.chapters import load_chapter
from fertreport.report.english import ENGLISH
from fertreport.report.view import View
from fertreport.settings.study import load_study


def job_of(path, overrides=None, **changes):
    """`changes` replace fields of the data as read."""
    study = load_study(path, overrides)
    return Job(study, replace(read_dataset(study), **changes))


def saved(frame, folder, name="women.csv"):
    frame.to_csv(folder / name, index=False)
    return folder / name


class Chaptered:
    def __init__(self, job, name):
        self.job, self.name = job, name
        self.outcome = load_analysis(name).estimate(job)
        stored = TypeAdapter(load_chapter(name).details_type)
        assert stored.validate_json(stored.dump_json(self.outcome.details)) == self.outcome.details
        self.results = self.outcome.results
        self.notes = " ".join(map(ENGLISH.phrase, self.outcome.notes))

    def group(self, name):
        groups = (group for grouping in self.job.data.all_groupings for group in grouping.groups)
        return next(group for group in groups if group.name == name)

    def row(self, measure, term="", method=None, scenario="", group="Total"):
        return self.results.get(self.group(group), measure, term, method, scenario)

    def part(self, part, focus=None):
        """One of the chapter's methods, such as "findings", for the main report or a group's own."""
        data, group = self.job.data, self.group(focus) if focus else None
        view = View(self.name, self.job.study, self.results, data.groupings[1:], group, ENGLISH, "")
        view = replace(view, characteristics=data.characteristics)
        return list(getattr(load_chapter(self.name), part)(view, self.outcome.details))

    def table(self, title, focus=None, part="blocks"):
        """The first whose title starts so."""
        tables = (each for each in self.part(part, focus) if isinstance(each, Table))
        return next(each for each in tables if each.title.startswith(title))
