"""An analysis that sums all that a survey's reader gives, so that R's reading is held to Python's."""

from pathlib import Path

import numpy as np

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Recomputation, Tolerance
from fertreport.results.groups import TOTAL
from fertreport.results.rows import Estimate, Key, Results
from tests.validation.agreement import assert_r_agrees


class Fingerprint(Analysis):
    # Under this name R reads the flags of imputed dates too.
    name = "quality"

    def needs(self, data):
        return None

    def recomputations(self, job):
        return [Recomputation(str(Path(__file__).with_suffix(".R")), "fingerprint")]

    def tolerance(self, row, statistic):
        return Tolerance(1e-11, 1e-11 * abs(row.estimate) if statistic == "se" else 0)

    def estimate(self, job):
        survey = job.data
        rows = [
            Estimate(Key(self.name, *TOTAL, "", "set_aside", reason.key.rpartition(".")[2], ""), count)
            for reason, count in survey.about.set_aside.items()
        ]
        for grouping in survey.all_groupings:
            factor = survey.all_women_factor(grouping.by)
            values = _values(survey) | {"factor": 1 if factor is None else factor}
            columns = np.column_stack([np.broadcast_to(each, len(survey)) for each in values.values()])
            each_group = survey.design.totals(columns.astype(float), grouping.codes, len(grouping.names))
            for group, totals in zip(grouping.groups, each_group, strict=True):
                errors, n = np.sqrt(np.diag(totals.covariance)), len(survey.rows(group))
                for name, total, se in zip(values, totals.total, errors, strict=True):
                    rows.append(Estimate(Key(self.name, *group, "", name, "", ""), total, se, n=n))
        return Outcome(Results(rows), None)


def _values(survey):
    births = survey.births

    def known(values):
        return -2 if values is None else np.nan_to_num(values.astype(float), nan=-1)

    def of_births(name):
        if births is None:
            return 0
        return np.bincount(births.mother, known(getattr(births, name)) * births.order, len(survey))

    return {
        "interview": survey.interview + survey.calendar_offset,
        "age": survey.interview - survey.born,
        "marriage": known(survey.marriage),
        "cohabitation": known(survey.cohabitation),
        "conception": known(survey.first_conception),
        "married": known(survey.currently_married),
        "dates": of_births("date"),
        "girls": of_births("female"),
        "sexes": of_births("sex_known"),
        "complete": of_births("complete"),
        "born_complete": known(survey.complete_dates.get("born")),
        "marriage_complete": known(survey.complete_dates.get("marriage")),
    }


def assert_r_reads_alike(study, survey, session):
    """Returns the notes on any raw columns that R was given."""
    job, analysis = Job(study, survey), Fingerprint()
    return assert_r_agrees(job, analysis, analysis.estimate(job), session).record.raw_columns
