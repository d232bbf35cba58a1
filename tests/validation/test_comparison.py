from dataclasses import replace

import psutil
import pytest

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job
from fertreport.analyses.expectations import Check, Expectation, Recomputation
from fertreport.estimators.ratios import Ratios
from fertreport.readers import read_dataset
from fertreport.results.rows import Key
from fertreport.settings.study import load_study
from fertreport.validation.comparison import run_check
from fertreport.validation.recomputing import Recomputing, validate
from r_bridge import RCall, RSession
from tests.mutants import surveys

pytestmark = pytest.mark.own_workers
TOTAL_RATES = ("--only", "rates", "--by", "", "--format", "html")


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    return surveys.dhs(tmp_path_factory.mktemp("survey"))


@pytest.mark.r
def test_an_estimate_bent_by_one_per_cent_differs(run, survey, monkeypatch):
    honest = Ratios.summary

    def bent(self, coefficients):
        summary = honest(self, coefficients)
        return replace(summary, estimate=1.01 * summary.estimate)

    monkeypatch.setattr(Ratios, "summary", bent)
    done = run(survey, *TOTAL_RATES, "--validate", "auto")
    tfr = {
        r["statistic"]: r["verdict"]
        for r in done.validation
        if (r["measure"], r["method"]) == ("tfr", "ratio")
    }
    assert (done.status, tfr["se"], tfr["n"]) == (3, "agrees", "agrees")
    assert {name for name in tfr if tfr[name] == "differs"} == {"estimate", "lower", "upper"}
    assert "R disagrees" in done.html()
    assert "Comparisons on which R disagreed" in done.html()


@pytest.mark.parametrize(("mode", "status"), [("auto", 0), ("require", 3), ("off", 0)])
def test_without_r_the_report_is_written_and_says_so(run, survey, monkeypatch, tmp_path, mode, status):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    done = run(survey, *TOTAL_RATES, "--validate", mode)
    assert (done.status, done.verdicts) == (status, {"not-run"})
    assert "not checked against R" in done.html()


@pytest.mark.r
@pytest.mark.parametrize(
    ("body", "reason"),
    [("tools::pskill(Sys.getpid(), 9)", "stopped unexpectedly"), ("repeat {}", "no answer")],
)
def test_a_crash_or_hang_in_r_costs_only_the_remaining_checks(
    run, survey, monkeypatch, tmp_path, body, reason
):
    (tmp_path / "fatal.R").write_text(f"fatal <- function(...) {body}")
    fatal = Recomputation(str(tmp_path / "fatal.R"), "fatal")
    monkeypatch.setattr(load_analysis("quality"), "recomputations", lambda job: [fatal])
    honest = RSession.call

    def impatient(self, call):
        self.timeout = 1 if call.arguments.get("fun") == "fatal" and "repeat" in body else 300
        return honest(self, call)

    monkeypatch.setattr(RSession, "call", impatient)
    done = run(survey, "--only", "rates,quality", "--by", "", "--format", "txt", "--validate", "auto")
    verdicts = {(row["analysis"], row["verdict"]) for row in done.validation}
    assert (done.status, verdicts) == (0, {("data", "agrees"), ("rates", "agrees"), ("quality", "not-run")})
    report = " ".join((done.out / "report.txt").read_text().split())
    assert reason in report.partition("were not checked against R (")[2][:40]
    assert "Values that R did not check" in report


@pytest.mark.r
def test_two_r_processes_give_what_one_gives_and_both_end(survey, r_session):
    study = load_study(survey, {"by": ["v025"]})
    job, analyses = Job(study, read_dataset(study)), [load_analysis("rates"), load_analysis("quality")]
    with Recomputing(job, analyses) as r:
        outcomes = {each.name: each.estimate(job) for each in analyses}
        two = r.compare(outcomes)
        processes = {session.pid for session in r._sessions}
    one = validate(job, dict(zip(analyses, outcomes.values(), strict=True)), r_session)
    assert two.comparisons == one.comparisons
    assert two.record.verdict.all_agree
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
