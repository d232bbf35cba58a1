"""Age-specific, total and general fertility rates, and gross and net reproduction rates."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, divide, split_rows
from fertreport.estimators.design import ClusterTotals, Design
from fertreport.estimators.exposure import AgeGroups, Window, births_by_age, tally, woman_years
from fertreport.estimators.intervals import Support
from fertreport.estimators.ratios import Ratios, Summary, design_effect, estimate_ratios, jackknife_se

# The ages whose woman-years the GFR divides by, for each of its terms: DHS's form, and MICS's.
GFR_AGES = {"": AgeGroups((15, 45)), "15-49": AgeGroups((15, 50))}


@dataclass(frozen=True, eq=False)
class Tallies:
    """What each record adds to the rates (records × age groups). `gfr_exposure` follows `GFR_AGES`."""

    ages: AgeGroups
    births: sparse.csr_array
    daughters: sparse.csr_array
    exposure: sparse.csr_array
    all_births: sparse.csr_array
    gfr_exposure: sparse.csr_array

    def for_all_women(self, factor: Vector) -> "Tallies":
        """Inflate an ever-married sample's exposure, and only that, to all women."""
        scale = sparse.diags_array(factor)
        return replace(self, exposure=scale @ self.exposure, gfr_exposure=scale @ self.gfr_exposure)


def tally_window(
    born: Integers, mother: Integers, date: Integers, female: Mask, window: Window, ages: AgeGroups
) -> Tallies:
    """Births and woman-years in a window, by age at the time."""
    return Tallies(
        ages,
        births_by_age(born, mother, date, window, ages),
        births_by_age(born, mother[female], date[female], window, ages),
        woman_years(born, window, ages),
        tally(mother, np.where(window.holds(mother, date), 0, -1), len(born), 1),
        sparse.hstack([woman_years(born, window, each) for each in GFR_AGES.values()], "csr"),
    )


def tally_last_year(age: Integers, mother: Integers, female: Mask, ages: AgeGroups) -> Tallies:
    """Women by current age and their births of the last year, as Bhattacharyya counts them."""
    women, group = len(age), ages.index(age)
    return Tallies(
        ages,
        tally(mother, group[mother], women, len(ages)),
        tally(mother[female], group[mother[female]], women, len(ages)),
        tally(np.arange(women), group, women, len(ages)),
        tally(mother, np.zeros_like(mother), women, 1),
        sparse.hstack(
            [tally(np.arange(women), each.index(age), women, 1) for each in GFR_AGES.values()], "csr"
        ),
    )


@dataclass(frozen=True, eq=False)
class Rate:
    """One published figure: its summary, its design effect, and its unweighted and weighted base.

    `span` is the sum of the coefficients of the rates that it adds up.
    """

    summary: Summary
    deft: float
    woman_years: float
    weighted_woman_years: float
    support: Support
    span: float


@dataclass(frozen=True, eq=False)
class Rates:
    """One group's rates. `nrr` needs a life table."""

    ages: AgeGroups
    schedule: Ratios
    asfr: tuple[Rate, ...]
    tfr: Rate
    gfr: dict[str, Rate]
    grr: Rate
    nrr: Rate | None
    tfr_jackknife_se: float
    women: float
    clusters: float


def estimate_rates(
    design: Design,
    tallies: Tallies,
    codes: Integers | None = None,
    count: int = 1,
    years_lived: Vector | None = None,
    factor: Vector | None = None,
) -> list[Rates]:
    """The rates of each of `count` groups. `years_lived` is L_x/l_0; `factor`, the all-women factor."""
    codes = np.zeros(len(design.weight), int) if codes is None else codes
    counted = tallies if factor is None else tallies.for_all_women(factor)
    parts = (counted.births, counted.daughters, counted.exposure, counted.all_births, counted.gfr_exposure)
    values = sparse.hstack(parts, format="csr")
    copies = design.copies[design.cluster]
    members = sparse.csr_array((copies, (codes, np.arange(len(codes)))), shape=(count, len(codes)))
    unweighted = (members @ sparse.hstack((tallies.exposure, tallies.gfr_exposure), format="csr")).toarray()
    groups = zip(design.totals(values, codes, count), split_rows(codes, count), unweighted, strict=True)
    return [
        _group_rates(
            _Sample(totals, _simple_sample_squares(values[rows], design.weight[rows], copies[rows])),
            tallies.ages,
            # Twelfths do not add up exactly, and 124.999… must not fall below a limit of 125.
            np.round(12 * years) / 12,
            years_lived,
            copies[rows].sum(),
        )
        for totals, rows, years in groups
    ]


@dataclass(frozen=True, eq=False)
class _Sample:
    totals: ClusterTotals
    simple_squares: Matrix

    def measure(self, ratios: Ratios, coefficients: Vector, woman_years: Vector) -> Rate:
        summary, gradient, used = (
            ratios.summary(coefficients),
            ratios.gradient @ coefficients,
            coefficients > 0,
        )
        deft = float(design_effect(summary.estimate, summary.mse, gradient @ self.simple_squares @ gradient))
        bases = woman_years[used].sum(), ratios.denominator[used].sum()
        return Rate(summary, deft, *bases, ratios.support(coefficients), coefficients.sum())


def _simple_sample_squares(values: sparse.csr_array, weight: Vector, copies: Vector) -> Matrix:
    """S such that g′Sg is a ratio's variance in a simple random sample of as many women."""
    weight = weight * copies
    squares = (values.T @ values.multiply(weight[:, None])).toarray()
    return squares * divide(weight.sum(), copies.sum() - 1)


def _group_rates(
    sample: _Sample, ages: AgeGroups, woman_years: Vector, years_lived: Vector | None, women: float
) -> Rates:
    totals, widths, by_age = sample.totals, ages.widths.astype(float), woman_years[: len(ages)]
    births, daughters, exposure = np.arange(3 * len(ages)).reshape(3, -1)
    schedule = estimate_ratios(totals, births, exposure)
    female = estimate_ratios(totals, daughters, exposure)
    all_births, forms = exposure[-1] + 1, len(GFR_AGES)
    general = estimate_ratios(totals, np.full(forms, all_births), all_births + 1 + np.arange(forms))
    return Rates(
        ages,
        schedule,
        asfr=tuple(sample.measure(schedule, unit, by_age) for unit in np.eye(len(ages))),
        tfr=sample.measure(schedule, widths, by_age),
        gfr={
            term: sample.measure(general, unit, woman_years[-forms:])
            for term, unit in zip(GFR_AGES, np.eye(forms), strict=True)
        },
        grr=sample.measure(female, widths, by_age),
        nrr=None if years_lived is None else sample.measure(female, years_lived, by_age),
        tfr_jackknife_se=jackknife_se(totals, births, exposure, widths),
        women=women,
        clusters=totals.copies.sum(),
    )
