"""A survey set against one earlier survey, at the ages and for the groups that both have."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import nan

import numpy as np

from fertreport.analyses.base import Job
from fertreport.analyses.earlier import EarlierSurvey, Schedule
from fertreport.analyses.schedules import covered_ages, fieldwork_of, recorded_rates, schedules_of
from fertreport.analyses.trends import doubts
from fertreport.analyses.trends.changes import Changes, Side
from fertreport.analyses.trends.matching import Matches, compared_groupings, match_groups
from fertreport.analyses.trends.periods import rate_period, window_end
from fertreport.analyses.window import current_months, is_recorded
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Mask
from fertreport.estimators.exposure import AgeGroups, Coverage, Window, age_span
from fertreport.results.details.ages import AgeRows
from fertreport.results.details.trends import SurveyComparison
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.preferences import MEAN_IDEAL
from fertreport.results.measures.trends import ASFR, HEADLINES, SAME_PERIOD, TFR, Compared, Headline
from fertreport.results.months import year_span
from fertreport.results.notes import Note
from fertreport.results.rows import Estimate, Results
from fertreport.settings.rates import RatesSettings

MOST_LISTED = 30


@dataclass(frozen=True, eq=False)
class Comparison:
    """The later survey is tallied in the earlier one's age groups, which a folder cannot change."""

    job: Job
    survey: Survey
    earlier: EarlierSurvey

    @cached_property
    def rates(self) -> RatesSettings | None:
        return recorded_rates(self.survey, self.job.study.rates)

    @cached_property
    def matches(self) -> Matches:
        return match_groups(self.survey, self.earlier)

    @cached_property
    def common(self) -> Mask:
        """Of the earlier survey's age groups."""
        assert self.rates
        ages, (first, last) = self.earlier.ages, self.rates.ages
        asked = (np.array(ages.edges[:-1]) >= first) & (np.array(ages.edges[1:]) <= last + 1)
        return self.earlier.covered & asked & covered_ages(self.survey, self.rates, ages)

    @property
    def is_possible(self) -> bool:
        return self.rates is not None and bool(self.common.any())

    @cached_property
    def ages(self) -> AgeGroups:
        return _span(self.earlier.ages, self.common)

    @cached_property
    def same_ages(self) -> bool:
        assert self.rates
        own = AgeGroups.regular(*self.rates.ages, self.rates.width)
        ours = _span(own, covered_ages(self.survey, self.rates, own))
        return _term(ours) == _term(_span(self.earlier.ages, self.earlier.covered)) == _term(self.ages)

    @cached_property
    def name(self) -> str:
        """Its years, unless they are unknown or do not tell it from another survey."""
        dates = [fieldwork_of(self.survey), *(each.fieldwork for each in self.job.earlier)]
        spans, own = [year_span(*each) for each in dates if each], self.earlier.fieldwork
        return year_span(*own) if own and spans.count(year_span(*own)) == 1 else self.earlier.name

    @cached_property
    def recalled(self) -> tuple[RatesSettings, AgeGroups] | None:
        """The earlier window in this survey's histories, and the ages at which it is seen whole."""
        survey, earlier = self.survey, self.earlier
        end = window_end(earlier.rates, earlier.fieldwork)
        if end is None or end >= fieldwork_of(survey).first or earlier.rates.exposure != "window":
            return None
        window = Window.before(survey.interview, earlier.rates.months, end=end - survey.calendar_offset)
        coverage = Coverage.of(survey.born, survey.interview, window, earlier.ages)
        whole = self.common & coverage.reached & ~coverage.truncated
        if not (is_recorded(survey, window) and whole.any()):
            return None
        year, month = divmod(end - 1, 12)
        rates = earlier.rates.model_copy(update={"end": f"{1900 + year}-{month + 1:02}"})
        return rates.model_copy(update={"ages": (earlier.ages.edges[0], earlier.ages.edges[-1] - 1)}), _span(
            earlier.ages, whole
        )

    @cached_property
    def shared_headlines(self) -> list[Headline]:
        return [each for each in HEADLINES.values() if all(self._headline_rows(each, TOTAL))]

    @cached_property
    def headlines(self) -> list[Headline]:
        same_women = self.earlier.ever_married == bool(self.survey.all_women_factors)
        return [
            each
            for each in self.shared_headlines
            if (self.same_ages or not each.spans_ages) and (same_women or each.measure != MEAN_IDEAL)
        ]

    @cached_property
    def rows(self) -> list[Estimate]:
        assert self.rates
        groupings = [each for each in compared_groupings(self.survey) if self._matched(each)]
        now, rows = schedules_of(self.survey, self.rates, self.ages, groupings), list[Estimate]()
        for grouping in groupings:
            rows += self._total_rows(TFR, "", grouping, self.ages, now)
            rows += self._age_rows(grouping, now)
            rows += (row for each in self.headlines for row in self._headline(each, grouping, now))
        if self.recalled:
            rates, ages = self.recalled
            recalled = schedules_of(self.survey, rates, ages, groupings)
            for grouping in groupings:
                rows += self._total_rows(SAME_PERIOD, _term(ages), grouping, ages, recalled)
        return rows

    @property
    def _changes(self) -> Changes:
        return Changes(self.job, self.earlier.name, self.earlier.verdict is not None)

    def _matched(self, grouping: Grouping) -> dict[Group, Schedule]:
        pairs = self.matches.pairs
        return {group: self.earlier.schedules[pairs[group]] for group in grouping.groups if group in pairs}

    def _total_rows(
        self,
        measures: Compared,
        term: str,
        grouping: Grouping,
        ages: AgeGroups,
        now: Mapping[Group, Schedule],
    ) -> list[Estimate]:
        first, limits = self.earlier.ages.edges.index(ages.edges[0]), self.job.study.limits.woman_years
        sides = {
            group: (Side.of_total(then, first, ages, limits), Side.of_total(now[group], 0, ages, limits))
            for group, then in self._matched(grouping).items()
        }
        return self._changes.rows(measures, term, sides)

    def _age_rows(self, grouping: Grouping, now: Mapping[Group, Schedule]) -> Iterator[Estimate]:
        first, limits = self.earlier.ages.edges.index(self.ages.edges[0]), self.job.study.limits.woman_years
        for at, term in enumerate(self.ages.labels):
            sides = {
                group: (Side.of_age(then, first + at, limits), Side.of_age(now[group], at, limits))
                for group, then in self._matched(grouping).items()
            }
            yield from self._changes.rows(ASFR, term, sides, tested=False)

    def _headline_rows(self, headline: Headline, group: Group) -> tuple[Estimate | None, Estimate | None]:
        then, now = (
            each.get(headline.analysis, Results(())) for each in (self.earlier.headlines, self.job.estimated)
        )
        return (
            then.get(self.matches.pairs[group], headline.measure, headline.term),
            now.get(group, headline.measure, headline.term),
        )

    def _headline(
        self, headline: Headline, grouping: Grouping, now: Mapping[Group, Schedule]
    ) -> list[Estimate]:
        """Rows keep no degrees of freedom, so a group has those of its woman-years."""
        sides = {}
        for group, schedule in self._matched(grouping).items():
            earlier, later = self._headline_rows(headline, group)
            if earlier and later:
                if self.earlier.verdict:
                    # A folder's limits may be of another level or kind.
                    earlier = earlier._replace(lower=nan, upper=nan)
                sides[group] = Side.of_row(earlier, schedule.support), Side.of_row(later, now[group].support)
        return self._changes.rows(headline.compared, headline.term, sides)

    @property
    def details(self) -> SurveyComparison:
        assert self.rates
        ours = fieldwork_of(self.survey)
        return SurveyComparison(
            self.earlier.name,
            self.name,
            year_span(*ours),
            rate_period(self.earlier.rates, self.earlier.fieldwork),
            rate_period(self.rates, ours).name,
            AgeRows(self.ages.edges, self.ages.labels),
            self.same_ages,
            _term(self.recalled[1]) if self.recalled else "",
            tuple(each.measure.name for each in self.headlines),
            tuple(self._group_notes()),
            self.earlier.verdict,
        )

    @property
    def cautions(self) -> list[Note]:
        return list(doubts.cautions(self.earlier, self.survey, self.job.study, self.matches, self.name))

    @property
    def notes(self) -> Iterator[Note]:
        earlier = self.earlier
        if not (self.rates and self.is_possible):
            yield self._note("no_ages" if self.rates else "no_window")
            return
        yield from earlier.notes
        if _term(self.ages) != "15-49" or not self.same_ages:
            yield self._note("ages", first=self.ages.edges[0], last=self.ages.edges[-1] - 1)
        then_months, now_months = current_months(earlier.rates), current_months(self.rates)
        if then_months != now_months:
            yield self._note("windows", then_months=then_months, now_months=now_months)
        if earlier.rates.exposure != self.rates.exposure:
            yield self._note("exposure")
        if self.headlines != self.shared_headlines:
            yield self._note("headlines_left_out")
        yield from self._group_notes()
        if earlier.verdict:
            yield earlier.verdict

    def _group_notes(self) -> Iterator[Note]:
        matches = self.matches
        for key, groups in (("only_now", matches.only_now), ("only_then", matches.only_then)):
            if groups:
                yield self._listing(key, groups)
        if matches.only_now or matches.only_then:
            yield Note("trends.notes.by_name")
        for key, groupings in (("no_column", matches.absent), ("codes", matches.unnamed)):
            if groupings:
                yield self._note(key, labels=[each.label for each in groupings])
        for each in matches.recoded:
            yield self._note("recoded", column=each.column, setting=each.setting)
        for ours, theirs in matches.columns.items():
            if ours.casefold() != theirs.casefold():
                yield self._note("other_column", column=ours, other=theirs)

    def _listing(self, key: str, groups: Sequence[Group]) -> Note:
        names = [group.name for group in groups[:MOST_LISTED]]
        return self._note(key, names=names, more=len(groups) - len(names))

    def _note(self, key: str, **values: object) -> Note:
        return Note(f"trends.notes.{key}", then=self.name, **values)


def _span(ages: AgeGroups, chosen: Mask) -> AgeGroups:
    at = np.flatnonzero(chosen)
    return AgeGroups(ages.edges[at[0] : at[-1] + 2]) if len(at) else ages


def _term(ages: AgeGroups) -> str:
    return age_span(ages.edges[0], ages.edges[-1])
