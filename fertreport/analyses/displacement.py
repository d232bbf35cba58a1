"""Births that were dated too early, as when interviewers spare themselves the questions on young children.

The analysis of quality reports them, and that of current rates warns where they leave its window.
"""

from dataclasses import dataclass

import numpy as np

from fertreport.analyses.window import current_window
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Matrix
from fertreport.estimators.design import ClusterTotals
from fertreport.estimators.exposure import Window
from fertreport.estimators.intervals import Support, t_test
from fertreport.estimators.ratios import estimate_ratios
from fertreport.results.measures.quality import WINDOW
from fertreport.results.months import century_month
from fertreport.results.notes import Note
from fertreport.settings.study import Study

YEARS_SHOWN = 10
# DHS asks its long questions of births since January this many years before fieldwork began. No survey looks
# back much further, and what older years show is a preference for round dates and ages.
USUAL_CUT_OFF, EARLIEST_CUT_OFF = 5, 6
# Over the two years before a boundary and the two after it. If a share d of the third year's births is moved
# to the second, the first sum over the second is d. A steady rise or fall in births adds nothing to it.
SURPLUS, MIDDLE = np.array([-1 / 3, 1, -1, 1 / 3]), np.array([0, 1, 1, 0])
# The levels of the tests behind a note and a caution.
NOTE_LEVEL, CAUTION_LEVEL = 0.05, 0.001
LEAST_NOTED = 0.05
# The share of the window's births from which their loss is a caution.
GRAVE_LOSS = 0.05


@dataclass(frozen=True)
class Boundary:
    """The start of a calendar year, or of the window. `share` of the next year's births are dated before it.

    `births` are the unweighted ones of the year on each side. `in_window` is how many more months of the
    later year than of the earlier lie in the window of the current rates, as a share of that window.
    """

    term: str
    share: float
    se: float
    support: Support
    births: float
    in_window: float

    @property
    def loss(self) -> float:
        """The share by which the current rates fall short."""
        return self.share * self.in_window


def whole_years(survey: Survey) -> range:
    """The latest Gregorian years of which every woman reported every birth: those shown, and two before."""
    interview = survey.interview + survey.calendar_offset
    stop = 1900 + (int(interview.min()) - 1) // 12
    first = stop - YEARS_SHOWN - 2
    if survey.history_months is not None:
        first = max(first, 1901 + (int(interview.max()) - survey.history_months - 2) // 12)
    return range(first, stop)


def year_index(survey: Survey, years: range) -> Integers:
    """Each birth's place in `years`, or −1."""
    assert survey.births is not None
    return _band(survey.births.date + survey.calendar_offset - century_month(years.start, 1), len(years))


def boundaries(survey: Survey, study: Study) -> list[Boundary]:
    """Every recent boundary that has two whole years of births on each side, for the whole sample."""
    if survey.births is None:
        return []
    window, years, found = current_window(survey, study.rates), whole_years(survey), []
    # Women interviewed in the same month share a window.
    _, one_of_each, women = np.unique(survey.interview, return_index=True, return_counts=True)
    windows = Window(window.start[one_of_each], window.stop[one_of_each])
    months = float(women @ (windows.stop - windows.start))

    def months_inside(year: int) -> float:
        start = century_month(year, 1) - survey.calendar_offset
        return float(
            women @ np.maximum(np.minimum(windows.stop, start + 12) - np.maximum(windows.start, start), 0)
        )

    totals, counts = _by_cluster(survey, year_index(survey, years), len(years))
    for at in range(max(len(years) - EARLIEST_CUT_OFF, 2), len(years) - 1):
        in_window = (months_inside(years[at]) - months_inside(years[at] - 1)) / months
        around = slice(at - 2, at + 2)
        found.append(_boundary(survey, str(years[at]), totals[:, around], counts[around], in_window))
    since_start = survey.interview - window.start
    if since_start.min() >= 24 and (
        survey.history_months is None or since_start.max() + 24 <= survey.history_months
    ):
        band = _band(survey.births.date - window.start[survey.births.mother] + 24, 4)
        found.append(_boundary(survey, WINDOW, *_by_cluster(survey, band, 4), 12 * len(survey) / months))
    return found


def displaced(
    tested: list[Boundary], survey: Survey, study: Study, level: float = NOTE_LEVEL
) -> list[Boundary]:
    """The boundaries across which births were moved beyond chance.

    The usual cut-off is tested on its own. The others are a search, and are held to Bonferroni's bound.
    """
    usual = str(whole_years(survey).stop - USUAL_CUT_OFF)
    return [
        each
        for each in tested
        if each.share >= LEAST_NOTED
        and each.births >= study.limits.women[1]
        and each.support.clusters >= study.limits.clusters
        and t_test(each.share, each.se, each.support.freedom)
        < (level if each.term == usual else level / len(tested))
    ]


def window_remarks(survey: Survey, study: Study) -> tuple[list[Note], list[Note]]:
    """The notes and the cautions for the current rates: one remark at most, on the worst boundary."""
    tested = boundaries(survey, study)
    if grave := [
        each for each in displaced(tested, survey, study, CAUTION_LEVEL) if abs(each.loss) >= GRAVE_LOSS
    ]:
        return [], [_remark("quality.displacement.caution", grave)]
    mild = [each for each in displaced(tested, survey, study) if each.loss]
    return [_remark("quality.displacement.note", mild)] if mild else [], []


def _remark(key: str, found: list[Boundary]) -> Note:
    worst = max(found, key=lambda each: abs(each.loss))
    year = None if worst.term == WINDOW else int(worst.term)
    return Note(key, year=year, share=100 * worst.share, loss=100 * worst.loss)


def _band(months: Integers, bands: int) -> Integers:
    return np.where((months >= 0) & (months < 12 * bands), months // 12, -1)


def _by_cluster(survey: Survey, band: Integers, bands: int) -> tuple[Matrix, Integers]:
    """Weighted births (clusters × bands), and the unweighted births of each band."""
    assert survey.births is not None
    design, inside = survey.design, band >= 0
    mother, band, clusters = survey.births.mother[inside], band[inside], len(design.stratum)
    cells = design.cluster[mother].astype(np.int64) * bands + band
    totals = (
        np.bincount(cells, design.weight[mother], clusters * bands).astype(float).reshape(clusters, bands)
    )
    return totals, np.bincount(band, minlength=bands)


def _boundary(survey: Survey, term: str, totals: Matrix, counts: Integers, in_window: float) -> Boundary:
    sums = ClusterTotals(survey.design, np.arange(len(totals)), totals @ np.column_stack([SURPLUS, MIDDLE]))
    ratio = estimate_ratios(sums, np.array([0]), np.array([1]))
    share = ratio.at(0)
    return Boundary(term, share.estimate, share.se, ratio.supports[0], float(counts @ MIDDLE), in_window)
