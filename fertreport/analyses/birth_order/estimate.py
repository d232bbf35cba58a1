"""From a survey or a table of schedules to the rows of the birth-order analysis."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from math import nan

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.birth_order.rows import GroupRows, too_few_births, unadjusted
from fertreport.analyses.birth_order.samples import Samples, cohort_samples, period_samples
from fertreport.data.schedules import Schedules
from fertreport.data.survey import Survey
from fertreport.document.wording import Wording, in_sentence
from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask, Matrix
from fertreport.estimators.birth_order.cohort import COHORT_AGES
from fertreport.estimators.birth_order.curves import CURVES
from fertreport.estimators.birth_order.orders import ALWAYS_FITTED, SELECTED, OrderFits, derive, fit_orders
from fertreport.estimators.birth_order.schedules import AgeCells
from fertreport.results.groups import TOTAL
from fertreport.results.rows import Estimate, Results
from fertreport.settings.birth_order import BirthOrderSettings


@dataclass(frozen=True)
class BirthOrderDetails:
    """`models` are the curves that were fitted, and `wanted` is the setting for each order."""

    samples: Samples
    settings: BirthOrderSettings
    models: tuple[str, ...]
    wanted: tuple[str, ...]
    from_survey: bool

    @property
    def terms(self) -> list[str]:
        return [str(order + 1) for order in range(self.samples.orders)]

    @property
    def family_sizes(self) -> list[str]:
        return ["0", *self.terms[:-1], f"{self.terms[-1]}+"]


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
    details = BirthOrderDetails(samples, settings, models, wanted, isinstance(data, Survey))

    items = [
        (AgeCells.of(each.ages, settings.age_offset), each.rates, ~too_few_births(each, job.study)[:k])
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
        elif group != TOTAL or details.from_survey:
            record.add_untyped("tfr", "", SELECTED, nan, flags=[samples.lacking[group]])
        rows += record.rows
    return Outcome(Results(rows), details, tuple(_notes(job, details)))


def _fit(
    wanted: tuple[str, ...], models: tuple[str, ...], item: tuple[AgeCells, Matrix, Mask]
) -> list[OrderFits]:
    cells, rates, enough = item
    return fit_orders(cells, rates, wanted, models, enough)


def _notes(job: Job, details: BirthOrderDetails) -> Iterator[str]:
    data, samples, say = job.data, details.samples, Wording(job.study.report)
    if isinstance(data, Survey):
        if data.all_women_factors:
            shared = [in_sentence(str(g.label)) for g in data.groupings if g.by not in data.all_women_factors]
            yield say("birth_order.notes.ever_married", labels=shared)
        if TOTAL not in samples.of:
            yield say("birth_order.lacking.no-women", names=[], min_age=details.settings.min_age)
        elif (ages := samples.of[TOTAL].ages) != COHORT_AGES:
            yield say("birth_order.notes.age_limit", last=ages.labels[-1])
        return
    for reason in dict.fromkeys(samples.lacking.values()):
        if names := [
            group.name for group, why in samples.lacking.items() if why == reason and group != TOTAL
        ]:
            yield say(f"birth_order.lacking.{reason}", names=names, year=details.settings.year)
    periods = {group: sample.period for group, sample in samples.of.items() if sample.period}
    if not all(period.schedule.open_ended for period in periods.values()):
        yield say("birth_order.notes.no_open_order")
    if names := [group.name for group, period in periods.items() if unadjusted(period).any()]:
        yield say("birth_order.notes.not_adjusted", names=names)
