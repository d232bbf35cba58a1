"""From a survey or a table of schedules to the rows of the birth-order analysis."""

from collections.abc import Iterator
from functools import partial
from math import nan

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.birth_order.drawings import group_curves, linkage
from fertreport.analyses.birth_order.rows import GroupRows, too_few_births, unadjusted
from fertreport.analyses.birth_order.samples import Samples, cohort_samples, period_samples
from fertreport.data.schedules import Schedules
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask, Matrix
from fertreport.estimators.birth_order.cohort import COHORT_AGES
from fertreport.estimators.birth_order.curves import CURVES
from fertreport.estimators.birth_order.orders import ALWAYS_FITTED, OrderFits, derive, fit_orders
from fertreport.estimators.birth_order.schedules import AgeCells
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measures.birth_order import OBSERVED, SELECTED, SHORT_HISTORY, TFR
from fertreport.results.notes import Note
from fertreport.results.rows import Estimate, Results


def estimate(job: Job) -> Outcome[BirthOrderDetails]:
    data, settings = job.data, job.study.birth_order
    if isinstance(data, Survey):
        samples = cohort_samples(data, settings)
    else:
        assert isinstance(data, Schedules)
        samples = period_samples(data, settings)
    k = samples.orders
    if isinstance(settings.model, dict) and (last := max(map(int, settings.model), default=0)) > k:
        cause = f"it names a model for order {last}, and the last order fitted is {k}."
        raise InputError("setting birth_order.model", cause, "Leave that order out.")
    wanted = tuple(settings.model_of(order + 1) for order in range(k))
    models = tuple(name for name in CURVES if name in (*ALWAYS_FITTED, *settings.also_fit, *wanted))

    items = [
        (each.cells(settings.age_offset), each.rates, ~too_few_births(each, job.study)[:k])
        for each in samples.of.values()
    ]
    fitted = job.executor.map(partial(_fit, wanted, models), items, "Fitting birth-order curves")
    fits = dict(zip(samples.of, fitted, strict=True))
    rows: list[Estimate] = []
    for group in data.groups:
        record = job.recorder("birth_order", group)
        if sample := samples.of.get(group):
            quantities = list(derive(fits[group], sample.rates[k:].sum(0)))
            GroupRows(record, job.study, sample, fits[group]).add_all(quantities)
        elif group != TOTAL or isinstance(data, Survey):
            for method in (OBSERVED, SELECTED):
                record.add(TFR, nan, method=method, flags=[samples.lacking[group]])
        rows += record.rows
    results = Results(rows)
    details = BirthOrderDetails(
        settings,
        models,
        wanted,
        from_survey=isinstance(data, Survey),
        grouped_ages=any(sample.ages.widths.max() > 1 for sample in samples.of.values()),
        curves={group: group_curves(sample, fits[group]) for group, sample in samples.of.items()},
        lacking=samples.lacking,
        linkages={each.by: tree for each in data.groupings[1:] if (tree := linkage(results, each, k))},
    )
    return Outcome(results, details, tuple(_notes(job, samples)))


def _fit(
    wanted: tuple[str, ...], models: tuple[str, ...], item: tuple[AgeCells, Matrix, Mask]
) -> list[OrderFits]:
    cells, rates, enough = item
    return fit_orders(cells, rates, wanted, models, enough)


def _notes(job: Job, samples: Samples) -> Iterator[Note]:
    data, settings = job.data, job.study.birth_order
    if isinstance(data, Survey):
        if data.history_months is not None:
            yield Note(f"birth_order.lacking.{SHORT_HISTORY}")
            return
        if data.all_women_factors:
            shared = [g.label for g in data.groupings if g.by not in data.all_women_factors]
            yield Note("birth_order.notes.ever_married", labels=shared)
        if TOTAL not in samples.of:
            yield Note("birth_order.lacking.no-women", names=[], min_age=settings.min_age)
        elif (ages := samples.of[TOTAL].ages) != COHORT_AGES:
            yield Note("birth_order.notes.age_limit", last=ages.labels[-1])
        return
    for reason in dict.fromkeys(samples.lacking.values()):
        if names := [
            group.name for group, why in samples.lacking.items() if why == reason and group != TOTAL
        ]:
            yield Note(f"birth_order.lacking.{reason}", names=names, year=settings.year)
    periods = {group: sample.period for group, sample in samples.of.items() if sample.period}
    if any(period.schedule.age_shift for period in periods.values()):
        yield Note("birth_order.notes.age_reached")
    if not all(period.schedule.open_ended for period in periods.values()):
        yield Note("birth_order.notes.no_open_order")
    if names := [group.name for group, period in periods.items() if unadjusted(period).any()]:
        yield Note("birth_order.notes.not_adjusted", names=names)
