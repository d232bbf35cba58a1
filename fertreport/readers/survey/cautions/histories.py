"""Whether birth histories are whole, and if not, what they can still support."""

from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Integers, Mask
from fertreport.readers.survey.cautions.sample import Sample, barren_clusters, clearly_above, clearly_below
from fertreport.readers.survey.cautions.timeline import RECENT, Cliff, Timeline, find_cliff, timeline_of
from fertreport.results.notes import Note

# Fewer births than this share, or than this number, do not move a rate enough to matter.
MATERIAL_SHARE, MATERIAL_BIRTHS = 0.02, 20
# In a whole history the largest family is rare, and rarer by far than the next.
FEWEST_AT_CAP, HEAP_AT_CAP = 40, 0.4
# Of the mothers. A stated count that agrees with the histories is outweighed only by a large heap.
SHARE_AT_CAP, SHARE_AT_CAP_DESPITE_COUNT = 0.03, 0.2
SHORTEST_INTERVAL, LONG_INTERVAL = 9, 60
# Births so far ÷ those that current rates imply. Rises and falls of fertility have given 0.7 to 2.2.
LOWEST_PARITY_RATIO, HIGHEST_PARITY_RATIO = 0.5, 3.5
MOST_IMPOSSIBLE_INTERVALS, IMPOSSIBLE_INTERVAL = 0.03, 6
RECENT_GAP, MONTHS_BEFORE_GAP, LONGEST_GAP = 0.3, 24, 120
CLIFF, SHEER_CLIFF, WIDE_AGES = 0.4, 0.1, 24
# Months since a first birth, for most mothers of 35 or more.
LONG_AGO = 132


@dataclass(frozen=True)
class Reach:
    """What is wrong with the histories, and for how many `months` they are whole. None withholds nothing."""

    caution: Note
    months: int | None = None
    first_births_known: bool = True
    lacks_recent_births: bool = False

    def agrees_with(self, months: int) -> bool:
        """Whether histories that are said to be whole for so many months only would look like this."""
        return not self.lacks_recent_births and (self.months is None or self.months >= months)


def find_reach(sample: Sample, timeline: Timeline, stated_in: str, all_women: bool) -> Reach | None:
    """The one likeliest reason for missing births, since each also shows the signs of those after it.

    Unless the rows are `all_women`, current rates are inflated and say little about the past.
    """
    if capped := _capped(sample):
        return capped
    # In a narrow range of ages, a rise in fertility cannot be told from the women's growing older.
    judged = all_women and np.ptp(sample.age) >= WIDE_AGES
    if cliff := find_cliff(timeline, CLIFF if judged else SHEER_CLIFF):
        return Reach(_short_history(cliff), cliff.months, first_births_known=False)
    if months := _one_earlier_birth(sample):
        return Reach(Note("cautions.one_earlier_birth", months=months), months, first_births_known=False)
    if partial := _short_in_some_clusters(sample):
        return partial
    if gap := _recent_gap(sample):
        return Reach(gap, lacks_recent_births=True)
    if shortfall := _against_stated(sample, stated_in, fewer=True):
        return Reach(shortfall)
    return _against_current_rates(timeline) if judged else None


def surplus_births(sample: Sample, stated_in: str) -> Note | None:
    return _against_stated(sample, stated_in, fewer=False) or _impossible_intervals(sample)


def _short_history(cliff: Cliff) -> Note:
    expected = float(f"{cliff.expected:.2g}")
    return Note("cautions.short_history", months=cliff.months, found=cliff.found, expected=expected)


def _short_in_some_clusters(sample: Sample) -> Reach | None:
    """One region, or the clusters outside a subsample, had a shorter questionnaire."""
    mothers = np.flatnonzero(sample.parity)
    began_long_ago = np.zeros(len(sample), bool)
    began_long_ago[mothers] = sample.ago[sample.first_row[mothers]] > LONG_AGO
    has_births = np.bincount(sample.cluster, sample.parity) > 0
    short = barren_clusters(sample, (sample.age >= 35) & has_births[sample.cluster], began_long_ago)
    if short is None or not (
        cliff := find_cliff(timeline_of(sample.keep(short[sample.cluster])), SHEER_CLIFF)
    ):
        return None
    caution = Note("cautions.in_clusters", clusters=short.sum(), caution=_short_history(cliff))
    return Reach(caution, cliff.months, first_births_known=False)


def _capped(sample: Sample) -> Reach | None:
    """Histories that hold only a few births of each woman: her last, her first, or both."""
    if not len(sample.date):
        return None
    twins = np.bincount(sample.mother[sample.intervals == 0], minlength=len(sample))
    deliveries = sample.parity - twins
    most = int(deliveries.max())
    at_cap = sample.parity >= most
    short = sample.stated > sample.parity
    # Young women have had no time for more.
    sizes = np.bincount(deliveries[sample.age >= 25], minlength=most + 1)
    share = SHARE_AT_CAP if np.isnan(sample.stated).all() else SHARE_AT_CAP_DESPITE_COUNT
    fewest = max(FEWEST_AT_CAP, share * sizes[1:].sum())
    if _is_material((sample.stated - sample.parity)[short].sum(), sample) and at_cap[short].mean() > 0.8:
        cut = short & at_cap
    elif sizes[most] >= fewest and (most == 1 or sizes[most] >= HEAP_AT_CAP * sizes[most - 1]):
        cut = at_cap
    else:
        return None
    evidence = {"most": most, "women": at_cap.sum()}
    older = cut & (sample.age >= np.percentile(sample.age[cut], 60))
    oldest, first = sample.first_row[cut], sample.first_row[older]
    if most > 1 and np.mean(sample.intervals[first + 1] > LONG_INTERVAL + 12) > 0.3:
        months = _whole_for(sample, oldest + 1)
        return Reach(Note("cautions.first_and_latest_births", months=months, **evidence), months)
    few_reach_it = cut.sum() < 0.2 * (sample.parity > 0).sum()
    are_first = _are_first_births(sample, older)
    if most > 1 and sample.latest_first:
        are_first = are_first and not few_reach_it and _started_earlier(sample, older)
    if not are_first:
        months = _whole_for(sample, oldest)
        return Reach(Note("cautions.latest_births", months=months, **evidence), months, False)
    # A limit that few women reach leaves rates a little low, which the caution says.
    return Reach(
        Note("cautions.earliest_births", **evidence),
        None if few_reach_it else 0,
        most == 1 or not sample.latest_first,
    )


def _are_first_births(sample: Sample, women: Mask) -> bool:
    """Whether these women's oldest recorded births came early in life, or early in marriage."""
    date = sample.date[sample.first_row[women]]
    since_marriage = date - sample.marriage[women]
    if np.isnan(since_marriage).mean() < 0.5:
        return bool(np.nanmedian(since_marriage) < 42)
    return bool(np.median(date - sample.born[women]) < 12 * 24)


def _started_earlier(sample: Sample, women: Mask) -> bool:
    """Women with many births start earlier than other mothers do, unless their first ones are left out."""
    others = ~women & (sample.parity > 0) & (sample.age >= sample.age[women].min())
    if not others.any():
        return False
    own, theirs = (sample.date[sample.first_row[each]] - sample.born[each] for each in (women, others))
    return bool(np.percentile(own, 90) < np.percentile(theirs, 75))


def _one_earlier_birth(sample: Sample) -> int | None:
    """The reach of a recent history to which one older birth, the first or the last, was added."""
    later = sample.intervals > 0
    if later.sum() < FEWEST_AT_CAP:
        return None
    months = int(sample.ago[later].max())
    older = np.count_nonzero(sample.ago > months + LONG_INTERVAL)
    if older < max(FEWEST_AT_CAP, 0.1 * np.count_nonzero(sample.parity)):
        return None
    return min(months, int(sample.interview.min() - sample.date[later].min()))


def _whole_for(sample: Sample, oldest: Integers) -> int:
    """The months, in whole years, that would lack few births even if one came before each of these rows."""
    births = np.cumsum(np.bincount(sample.ago))
    preceded = np.bincount(sample.ago[oldest], minlength=len(births))
    spread = LONG_INTERVAL - SHORTEST_INTERVAL
    intervals = np.append(np.zeros(SHORTEST_INTERVAL), np.full(spread, 1 / spread))
    missing = np.cumsum(np.convolve(preceded, intervals)[: len(births)])
    too_many = np.flatnonzero(missing > MATERIAL_SHARE * births)
    return max(int(too_many[0] - 1 if len(too_many) else len(births)) // 12, 1) * 12


def _is_material(births: float, sample: Sample) -> bool:
    return births >= MATERIAL_BIRTHS and births > MATERIAL_SHARE * len(sample.date)


def _against_stated(sample: Sample, column: str, fewer: bool) -> Note | None:
    difference = sample.stated - sample.parity if fewer else sample.parity - sample.stated
    # The highest count may stand for "this many or more".
    differs = (difference > 0) & (fewer or sample.stated < np.fmax.reduce(sample.stated))
    if not _is_material(births := difference[differs].sum(), sample):
        return None
    key = "cautions.fewer_than_stated" if fewer else "cautions.more_than_stated"
    return Note(key, column=column, women=differs.sum(), births=births, stated=np.nansum(sample.stated))


def _recent_gap(sample: Sample) -> Note | None:
    """Histories that end before the interview does. Older women are left out, whose births do tail off."""
    recent = np.flatnonzero(sample.ago <= LONGEST_GAP + MONTHS_BEFORE_GAP)
    ago = sample.ago[recent[sample.age[sample.mother[recent]] < 40]]
    births = np.cumsum(np.bincount(ago[ago > 0], minlength=LONGEST_GAP + MONTHS_BEFORE_GAP + 1))
    for months in range(LONGEST_GAP, 1, -1):
        if months > RECENT and births[months]:
            continue
        expected = months * (births[months + MONTHS_BEFORE_GAP] - births[months]) / MONTHS_BEFORE_GAP
        low = births[months] < RECENT_GAP * expected and clearly_below(births[months], 0.6 * expected)
        if low and births[months] - births[months - 1] < RECENT_GAP * expected / months:
            return Note("cautions.recent_gap", months=months, found=births[months], expected=round(expected))
    return None


def _against_current_rates(timeline: Timeline) -> Reach | None:
    """Brass's comparison of parities with cumulated rates, over all ages together."""
    recent, found, implied = (
        timeline.observed[:, : RECENT + 1].sum(),
        timeline.observed.sum(),
        timeline.expected.sum(),
    )
    if not recent:
        return None
    # The recent births are the smaller count, and so the one that chance moves.
    if clearly_above(recent, recent * found / implied / LOWEST_PARITY_RATIO):
        return Reach(Note("cautions.low_parity", percent=100 * found / implied))
    if clearly_below(recent, recent * found / implied / HIGHEST_PARITY_RATIO):
        return Reach(Note("cautions.high_parity", times=found / implied), lacks_recent_births=True)
    return None


def _impossible_intervals(sample: Sample) -> Note | None:
    """Losses are recalled best, and often asked about only, for the last five years."""
    intervals = sample.intervals[sample.ago <= 60]
    count, total = ((intervals > 0) & (intervals <= IMPOSSIBLE_INTERVAL)).sum(), (intervals > 0).sum()
    if count < MATERIAL_BIRTHS or count <= MOST_IMPOSSIBLE_INTERVALS * total:
        return None
    return Note("cautions.impossible_intervals", count=count, percent=100 * count / total)
