import pytest

from fertreport.studies.simulation.demo_files import write_demo
from fertreport.studies.simulation.demo_survey import demo_survey
from fertreport.studies.simulation.population import REGIONS, true_tfr
from tests.support import Run


def test_the_seed_decides_the_survey():
    assert demo_survey(3, 2).equals(demo_survey(3, 2))
    assert not demo_survey(3, 2).equals(demo_survey(4, 2))


def test_estimates_find_the_true_tfr(run, tmp_path):
    done = run(write_demo(tmp_path), "--only", "rates")
    for region, name in [(None, "Total"), (0, REGIONS[0].name), (4, REGIONS[4].name)]:
        estimate, se = (done.value("tfr", "ratio", group=name, field=field) for field in ("estimate", "se"))
        assert estimate == pytest.approx(true_tfr(region, women=15_000), abs=3 * se)


def test_demo_reports_say_that_they_are_made_up(tmp_path, capsys):
    done = Run.of(["demo", "--only", "rates", "--by", "", "--format", "html"], tmp_path, capsys)
    assert done.status == 0
    assert "simulated; not real data" in done.html()
