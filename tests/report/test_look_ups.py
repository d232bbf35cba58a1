"""A mistyped term or scenario finds no row for any group, and would print a dash in its place."""

from collections import defaultdict

from fertreport.analyses.base import Job
from fertreport.pipeline import analyse
from fertreport.readers import read_dataset
from fertreport.report.assemble import Reports
from fertreport.report.house import read_house_style
from fertreport.results.check_record import CheckRecord
from fertreport.results.rows import Results
from fertreport.settings.study import load_study
from fertreport.studies.simulation.demo_files import write_demo

ABSENT_MEASURES = {
    # The made-up survey does not say which dates were imputed.
    "complete_dates",
    "imputed_share",
    # A median from current status has no DEFT.
    "months_abstaining_deft",
    "months_amenorrhoeic_deft",
    "months_insusceptible_deft",
}
RIGHTLY_EMPTY = {
    # Teenagers are too young for a median.
    ("age_at_first_birth", "term", "15-19"),
    ("age_at_first_birth_deft", "term", "15-19"),
    ("age_at_first_marriage", "term", "15-19"),
    # No interval leads to a first birth.
    ("birth_interval", "term", "0-1"),
    # A year's ratio needs the years on both sides of it.
    ("year_ratio", "term", "2023"),
    ("year_ratio", "term", ""),
}


def test_every_look_up_finds_a_row_for_some_group(tmp_path, monkeypatch):
    overrides = {"by": ["v025"], "characteristics": ["v106"], "marital.draws": 1000}
    study = load_study(write_demo(tmp_path), overrides)
    results = analyse(Job(study, read_dataset(study))).results
    reports = Reports(results, read_house_style(study))
    found, honest = defaultdict(bool), Results.get

    def noting(self, group, measure, term="", method=None, scenario=""):
        row = honest(self, group, measure, term, method, scenario)
        # Each name is judged alone, since some pairs are rightly empty: the old, in an early period.
        for name in (("term", term), ("method", measure.method(method)), ("scenario", scenario)):
            found[measure.name, *name] |= row is not None
        return row

    monkeypatch.setattr(Results, "get", noting)
    for focus in (None, *results.groupings[0].groups):
        reports.document(focus, CheckRecord(), {})
    assert len(found) > 500
    never_found = {look_up for look_up in found if not found[look_up]}
    assert {each for each in never_found if each[0] not in ABSENT_MEASURES} == RIGHTLY_EMPTY
