from math import nan

import numpy as np
import pytest

from fertreport.results.groups import TOTAL
from fertreport.results.measures.rates import TFR
from fertreport.results.rows import Estimate, Key
from fertreport.studies.simulation.coverage.sampling import population
from fertreport.studies.simulation.coverage.study import CoverageSettings
from fertreport.studies.simulation.coverage.targets import ESTIMATES, TESTS
from fertreport.studies.simulation.coverage.trials import analyse, is_impossible

SMALL = {"population_clusters": 200}


def test_weights_are_unequal_and_undo_the_unequal_chances():
    whole, rng = population(1, 200, 4), np.random.default_rng(1)

    def share_unmarried(women, weight):
        return np.average(np.isnan(women.marriage), weights=weight)

    women = whole.draw(2000, [rng]).women
    assert women.design.weight.max() / women.design.weight.min() == pytest.approx(4, rel=0.1)
    truth = share_unmarried(whole.women, whole.women.design.weight)
    assert share_unmarried(women, women.design.weight) == pytest.approx(truth, abs=0.004)
    assert abs(share_unmarried(women, None) - truth) > 0.004


def test_all_women_factors_restore_the_women_who_never_married():
    sample = population(1, 200, 4).draw(6, [np.random.default_rng(1)])
    wives = sample.ever_married()
    assert len(wives) < len(sample.women)
    assert wives.design.weight @ wives.all_women_factor("") == pytest.approx(sample.women.design.weight.sum())


@pytest.mark.parametrize("target", ESTIMATES[::4], ids=lambda t: t.name)
def test_a_sample_among_others_gets_the_rows_that_it_would_get_alone(target):
    plan = CoverageSettings(**SMALL).plan
    study, together = plan.studies([target])[target.run], plan.draw(20, [0, 1])
    among = target.row(analyse(target.run, study, together), together.groups[1])
    alone = target.row(analyse(target.run, study, plan.draw(20, [1])), TOTAL)
    assert among[1:6] == pytest.approx(alone[1:6], nan_ok=True)
    # The survey's age limits are judged from all its women.
    assert set(among.flags) ^ set(alone.flags) <= {"truncated"}


def test_design_intervals_cover_where_normal_ones_do_not(simulate):
    def study(intervals):
        done = simulate("coverage", analyses="rates", sizes=6, samples=80, intervals=intervals, **SMALL)
        assert done.results
        return done

    design, normal = study("design"), study("normal")
    for name in ("tfr", "gfr", "ever_born"):
        assert design.value("coverage", "all", "6", scenario=name) >= 0.9
    assert design.value("marked", "all", "6", scenario="gfr") == 1
    assert design.value("impossible_limits", "all", "6") == 0
    assert normal.value("coverage", "all", "6", scenario="gfr") < 0.9
    assert normal.value("impossible_limits", "all", "6") > 0


@pytest.mark.r
def test_every_estimate_and_test_is_followed_and_r_agrees(simulate):
    done = simulate("coverage", "--validate", "require", "--format", "html", sizes=100, samples=2, **SMALL)
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert done.value("impossible_limits", "all", "100") == 0
    for measure, targets in (("coverage", ESTIMATES), ("rejection", TESTS)):
        unanswered = {
            t.name for t in targets if not done.value(measure, "all", "100", scenario=t.name, field="n")
        }
        assert unanswered <= {"wives_childless", "wives_begun_childbearing"}
    assert done.value("marked", "all", "100", scenario="tfr") == 0
    assert "Too few samples gave unmarked intervals" in done.html()


@pytest.mark.parametrize(("lower", "impossible"), [(-0.1, True), (0, False), (nan, False)])
def test_a_negative_limit_of_a_rate_is_impossible(lower, impossible):
    assert is_impossible(Estimate(Key(*"abcdefg"), 1, 1, lower, 2, measure=TFR)) == impossible


def test_an_unknown_analysis_is_refused(simulate):
    done = simulate("coverage", analyses="rate")
    assert done.status == 2 and "Choose from rates" in done.stderr
