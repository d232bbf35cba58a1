"""A table that gives rates alone. They are added up, and have no sampling error."""

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.rates_sample import ages_of_table, refuse_end
from fertreport.data.rate_table import RateTable
from fertreport.errors import InputError
from fertreport.results.details.ages import AgeRows
from fertreport.results.details.rates import RatesDetails
from fertreport.results.details.window import CurrentPeriod
from fertreport.results.measures.rates import ASFR, TFR
from fertreport.results.notes import Note
from fertreport.results.rows import INCOMPLETE, NO_EXPOSURE, Results


def add_up(job: Job, table: RateTable) -> Outcome[RatesDetails]:
    refuse_end(job.study.rates)
    ages, rows = ages_of_table(table.ages, job.study.rates), []
    first = table.ages.edges.index(ages.edges[0])
    if ages.edges != table.ages.edges[first : first + len(ages.edges)]:
        cause = "rates cannot be merged into wider age groups without the numbers of women."
        raise InputError("setting rates.width", cause, "Leave it out to use the table's own groups.")
    for group in (group for grouping in table.all_groupings for group in grouping.groups):
        if (given := table.rates_of(group)) is None:
            continue
        record, rates = job.recorder("rates", group), given[first : first + len(ages)]
        for term, rate in zip(ages.labels, rates, strict=True):
            record.add(ASFR, rate, term=term, flags=(NO_EXPOSURE,) if np.isnan(rate) else ())
        lacking = np.isnan(rates)
        total = np.nan if lacking.all() else np.nansum(ages.widths * rates)
        record.add(TFR, total, flags=(INCOMPLETE,) if lacking.any() else ())
        rows += record.rows
    details = RatesDetails(AgeRows(ages.edges, ages.labels), CurrentPeriod(12), ("tfr",), "rates")
    return Outcome(Results(rows), details, (Note("rates.notes.rates_alone"),))
