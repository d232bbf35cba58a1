import os
import signal
from dataclasses import replace

import psutil
import pytest

from fertreport.analyses.expectations import Check, Expectation
from fertreport.estimators.ratios import Ratios
from fertreport.results.rows import Key
from fertreport.validation.comparison import run_check
from r_bridge import RCall, RSession

TOTAL_RATES = ("--only", "rates", "--by", "", "--format", "html")


@pytest.mark.r
def test_an_estimate_bent_by_one_per_cent_differs(run, demo_study, monkeypatch):
    honest = Ratios.summary

    def bent(self, coefficients):
        summary = honest(self, coefficients)
        return replace(summary, estimate=1.01 * summary.estimate)

    monkeypatch.setattr(Ratios, "summary", bent)
    done = run(demo_study, *TOTAL_RATES, "--validate", "auto")
    tfr = {
        r["statistic"]: r["verdict"]
        for r in done.validation
        if (r["measure"], r["method"]) == ("tfr", "ratio")
    }
    assert (done.status, tfr) == (3, {"estimate": "differs", "se": "agrees"})
    assert "R disagrees" in done.html()
    assert "Comparisons on which R disagreed" in done.html()


@pytest.mark.parametrize(("validate", "status"), [("auto", 0), ("require", 3), ("off", 0)])
def test_without_r_the_report_is_written_and_says_so(
    run, demo_study, monkeypatch, tmp_path, validate, status
):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    done = run(demo_study, *TOTAL_RATES, "--validate", validate)
    assert (done.status, done.verdicts) == (status, {"not-run"})
    assert "not checked against R" in done.html()


@pytest.mark.r
def test_r_killed_in_mid_run_costs_only_the_remaining_checks(run, demo_study, monkeypatch):
    honest = RSession.call

    def kill_after(self, call):
        answer = honest(self, call)
        os.kill(self.pid, signal.SIGKILL)
        return answer

    monkeypatch.setattr(RSession, "call", kill_after)
    done = run(demo_study, "--only", "rates", "--by", "v025", "--format", "html", "--validate", "auto")
    assert (done.status, done.verdicts) == (0, {"agrees", "not-run"})
    assert "not checked against R (R stopped unexpectedly)" in done.html("v025/rural")


@pytest.mark.r
def test_a_large_total_is_checked_in_a_second_r_with_the_same_result(run, demo_study, monkeypatch, tmp_path):
    arguments = ("--only", "rates", "--by", "v025", "--format", "html", "--validate", "require")
    one = run(demo_study, *arguments, out=tmp_path / "one")
    honest, processes = RSession.call, set()

    def noting(self, call):
        answer = honest(self, call)
        processes.add(self.pid)
        return answer

    monkeypatch.setattr(RSession, "call", noting)
    monkeypatch.setattr("fertreport.pipeline.LARGE_SAMPLE", 1000)
    two = run(demo_study, *arguments, out=tmp_path / "two")
    assert (two.status, two.validation, two.html("v025/rural")) == (0, one.validation, one.html("v025/rural"))
    assert len(processes) == 2
    assert not any(map(psutil.pid_exists, processes))


@pytest.mark.r
@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ('answer("tfr", "", "ratio", "estimate", 2, "sum")', "agrees"),
        ('answer("tfr", "", "ratio", "estimate", 2.0000001, "sum")', "differs"),
        ('answer("tfr", "", "ratio", "estimate", 2.1, "sum", slack = 0.2)', "agrees"),
        ('answer("tfr", "", "ratio", "estimate", NA, "sum")', "r-failed"),
        ('answer("grr", "", "ratio", "estimate", 2, "sum")', "r-failed"),
        ('stop("did not converge")', "r-failed"),
    ],
)
def test_verdicts(r_session, tmp_path, body, verdict):
    (tmp_path / "check.R").write_text(f"check <- function() {body}")
    expected = Expectation(Key("rates", "", "Total", "", "tfr", "", "ratio"), "estimate", 2.0, 1e-8)
    (comparison,) = run_check(Check(RCall(str(tmp_path / "check.R"), "check", {}), [expected]), r_session)
    assert comparison.verdict == verdict
