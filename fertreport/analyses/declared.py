"""Shares and means that are declared as expressions, and estimated for all groups from cluster totals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import nan

import numpy as np
import polars as pl
from scipy import sparse

from fertreport.analyses.recorder import estimate_flags
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.estimators.arrays import Matrix
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.results.measure import Measure
from fertreport.results.measures.standard import deft_of, term_of
from fertreport.results.notes import Note
from fertreport.settings.limits import Limits

# Where the all-women factors supply over half a denominator, an error that takes them as known means little.
MOST_FACTOR = 2 + 1e-9

Parts = Mapping[str, pl.Expr]


@dataclass(frozen=True, eq=False)
class Categories:
    """A distribution. `place` is each record's index into `names`.

    `unseen` is the category of the women whom an ever-married sample leaves out.
    """

    place: pl.Expr
    names: Sequence[str]
    unseen: str | None = None


@dataclass(frozen=True, eq=False)
class Indicators:
    """Shares and means over one denominator: the records `among`, less those that lack an answer.

    `name` is the table's key in the wording. The `total` is estimated for every background group, unless
    `by_background` is false. `parts` of it, such as ages, are for the groups that get reports, unless
    `parts_by_background`. With `of_all_women`, the all-women factors multiply the denominator.
    """

    name: str
    base: Measure
    among: pl.Expr
    values: Mapping[Measure, pl.Expr | Categories]
    parts: Parts = field(default_factory=dict)
    total: str = ""
    by_background: bool = True
    parts_by_background: bool = False
    of_all_women: bool = False

    def possible(self, records: pl.DataFrame) -> dict[Measure, pl.Expr | Categories]:
        """The values for which the records have all the columns."""
        has = set(records.columns).issuperset
        return {m: v for m, v in self.values.items() if has(_columns(self.among)) and has(_columns(v))}

    def lacking(self, records: pl.DataFrame) -> list[str]:
        """The columns without which nothing can be estimated."""
        first = next(iter(self.values.values()))
        needed = dict.fromkeys((*_columns(self.among), *_columns(first)))
        return [] if self.possible(records) else [name for name in needed if name not in records]


def spans(value: pl.Expr, limits: Mapping[str, tuple[int, int]]) -> dict[str, pl.Expr]:
    return {name: value.is_between(low, high) for name, (low, high) in limits.items()}


def needs_note(columns: Iterable[str]) -> Note:
    """Completes "it needs …"."""
    return Note("questions.needs", names=[Note(f"questions.names.{name}") for name in dict.fromkeys(columns)])


def record_indicators(
    declared: Indicators, records: pl.DataFrame, groupings: Sequence[GroupRecorders], limits: Limits
) -> list[Note]:
    """`records` are women or births, with the column `woman`. The notes tell of what was left out."""
    table = Note(f"{declared.name}.name")
    if lacking := declared.lacking(records):
        return [Note("standard.left_out", table=table, needs=needs_note(lacking))]
    tally = Tally(declared, records, len(groupings[0].domains.codes))
    for groups in groupings:
        if groups.has_reports or declared.by_background:
            tally.record_total(groups, limits)
        if groups.has_reports or declared.parts_by_background:
            tally.record_parts(groups, limits)
    if not tally.answered.height and not tally.unanswered:
        return [Note("standard.nobody", table=table)]
    return [Note("standard.unanswered", table=table, count=tally.unanswered)] if tally.unanswered else []


class Tally:
    """Each woman's numerators and denominators, made once and then summed for each grouping."""

    def __init__(self, declared: Indicators, records: pl.DataFrame, women: int) -> None:
        self.declared, self.women = declared, women
        possible = declared.possible(records)
        needed = {name for value in possible.values() for name in _columns(value)}
        among = records.filter(declared.among)
        self.answered = among.drop_nulls(list(needed))
        self.unanswered = among.height - self.answered.height
        self.columns: list[tuple[Measure, str, pl.Expr]] = []
        self.unseen: list[int] = []
        for measure, value in possible.items():
            if isinstance(value, Categories):
                self.unseen += [
                    len(self.columns) + at for at, n in enumerate(value.names) if n == value.unseen
                ]
                self.columns += [(measure, name, value.place == at) for at, name in enumerate(value.names)]
            else:
                self.columns.append((measure, "", value))
        self.parts = {
            name: part for name, part in declared.parts.items() if set(records.columns) >= set(_columns(part))
        }

    @cached_property
    def total(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        return self.by_woman([pl.lit(True)])

    @cached_property
    def of_parts(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        return self.by_woman(list(self.parts.values()))

    def by_woman(self, parts: Sequence[pl.Expr]) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Numerators (women × the columns of each part in turn), and denominators (women × parts)."""
        values = [value.cast(pl.Float64).alias(str(at)) for at, (*_, value) in enumerate(self.columns)]
        tops, bottoms = [], []
        for part in parts:
            own = self.answered.filter(part)
            entries = np.ones(own.height), (own["woman"].to_numpy(), np.arange(own.height))
            adder = sparse.coo_array(entries, shape=(self.women, own.height))
            tops.append(sparse.csc_array(adder @ sparse.csr_array(own.select(values).to_numpy())))
            bottoms.append(sparse.csc_array(adder.sum(axis=1)[:, None]))
        return sparse.hstack(tops, "csc").tocsr(), sparse.hstack(bottoms, "csc").tocsr()

    def record_total(self, groups: GroupRecorders, limits: Limits) -> None:
        top, records = self.total
        found, counts = self._record(groups, [self.declared.total], top, records, limits)
        simple = [at for at, (_, category, _) in enumerate(self.columns) if not category]
        if not (groups.has_reports and simple):
            return
        defts = found.design_effects(top, self._bottom(groups, records)[:, [0] * len(self.columns)])
        for group, record in enumerate(groups.recorders):
            for at in simple if counts[group, 0] else ():
                deft = deft_of(self.columns[at][0])
                record.add(deft, defts[group, at], term=self.declared.total, n=counts[group, 0])

    def record_parts(self, groups: GroupRecorders, limits: Limits) -> None:
        if self.parts:
            self._record(groups, list(self.parts), *self.of_parts, limits)

    def _bottom(self, groups: GroupRecorders, records: sparse.csr_array) -> sparse.csr_array:
        return groups.domains.for_all_women(records) if self.declared.of_all_women else records

    def _record(
        self,
        groups: GroupRecorders,
        parts: Sequence[str],
        top: sparse.csr_array,
        records: sparse.csr_array,
        limits: Limits,
    ) -> tuple[DomainRatios, Matrix]:
        """Also gives each part's unweighted size, which is 0 if it has no standard errors."""
        domains, width = groups.domains, len(self.columns)
        tops, bases = domains.cell_totals(top), domains.cell_totals(self._bottom(groups, records))
        # The never-married are known only through the factors, whose own error the file does not give.
        inferred = self.unseen if self.declared.of_all_women and (domains.factor != 1).any() else []
        for at in inferred:
            tops[:, at::width] += bases - domains.cell_totals(records)
        found = DomainRatios.of_cells(domains, tops, np.repeat(bases, width, axis=1))
        mostly_inferred = domains.by_group(bases) > MOST_FACTOR * domains.weighted(records)
        counts, supports = domains.unweighted(records), domains.supports(bases)
        for group, part in zip(*np.nonzero(counts), strict=True):
            record, n, support = groups.recorders[group], counts[group, part], supports[group][part]
            record.add(self.declared.base, found.base[group, part * width], term=parts[part], n=n)
            for at, (measure, category, _) in enumerate(self.columns):
                value, se = found.value[group, part * width + at], found.se[group, part * width + at]
                flags = estimate_flags(value, se, n, limits.women)
                term, se = (
                    term_of(parts[part], category),
                    nan if at in inferred or mostly_inferred[group, part] else se,
                )
                record.add(measure, value, se, term=term, n=n, support=support, flags=flags)
        return found, np.where(mostly_inferred, 0, counts)


def _columns(value: pl.Expr | Categories) -> list[str]:
    return (value.place if isinstance(value, Categories) else value).meta.root_names()
