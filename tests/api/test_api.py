import dataclasses
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import fertreport as fr

pytestmark = pytest.mark.own_workers
COUNTS = {"age": ["15-19", "20-24", "25-29"], "women": np.array([400, 300, 500]), "births": [20, 60, 50]}


@pytest.fixture(scope="module")
def survey(demo_study):
    return fr.read_survey(demo_study, by="v025", characteristics=[])


def value(result, measure, method, group="Total"):
    rows = result.to_frame().query(
        "measure == @measure and method == @method and group == @group and term == ''"
    )
    return rows.estimate.item()


def test_run_writes_what_the_command_writes(run, demo_study, tmp_path):
    command = run(demo_study, "--only", "rates", "--set", "rates.months=60")
    settings = {"rates": {"months": np.int64(60)}}
    done = fr.run(
        demo_study, out=tmp_path / "api", only="rates", settings=settings, formats="csv", validate="off"
    )
    assert (done.out / "results.csv").read_bytes() == (command.out / "results.csv").read_bytes()
    assert done.to_frame().columns.tolist() == list(command.results[0])
    assert done.validation().columns.tolist() == list(command.validation[0])
    assert (done.exit_status, value(done, "nrr", "ratio")) == (0, command.value("nrr", "ratio"))


def test_run_warns_where_the_command_exits_with_3(tmp_path, monkeypatch):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    with pytest.warns(UserWarning, match="not checked against R"):
        done = fr.run(COUNTS, out=tmp_path / "out", only="rates", formats="csv", validate="require")
    assert done.exit_status == 3


def test_frames_give_the_results_of_the_file(survey):
    women = fr.demo_survey(clusters_per_stratum=8)
    births = pd.wide_to_long(
        women.filter(regex="caseid|^b[34]"), ["b3", "b4"], "caseid", "slot", "_"
    ).dropna()
    apart = fr.read_survey(women.filter(regex="^[cv]"), births=births.reset_index())
    expected = value(fr.estimate_rates(survey), "grr", "ratio")
    assert value(fr.estimate_rates(women), "grr", "ratio") == expected
    assert value(fr.estimate_rates(apart, by="v025"), "grr", "ratio") == expected
    assert len(apart) == len(survey) == len(women)


def test_plain_arrays():
    assert value(fr.estimate_rates(COUNTS), "tfr", "ratio") == pytest.approx(1.75)
    assert value(fr.estimate_fecundability([0, 1, 2, 9]), "theta", "geometric") == pytest.approx(0.25)
    age = np.arange(12, 55)
    table = {"age": age, "order": 1, "rate": 0.9 * fr.Wald(700, 26).density(age + 0.5)}
    fits = fr.estimate_birth_order(table, model="wald").to_frame()
    assert fits.query("measure == 'mu'").estimate.item() == pytest.approx(26)


@pytest.mark.parametrize("name", [name for name in fr.__all__ if name.startswith("estimate_")])
def test_every_result_has_every_view(survey, name):
    result = getattr(fr, name)(survey)
    assert set(result.to_frame().group) == {"Total", "Urban", "Rural"}
    assert "Table 1.1" in result.summary()
    assert "Rural" in repr(result.summary("Rural"))
    assert "<table>" in result._repr_html_()
    if name in ("estimate_indicators", "estimate_nuptiality", "estimate_preferences"):
        with pytest.raises(fr.InputError, match="has no figure"):
            result.plot()
    else:
        assert result.plot()._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.notes = ()


@pytest.mark.r
def test_a_result_can_be_checked_in_r():
    assert set(fr.estimate_rates(COUNTS).validate().verdict) == {"agrees"}


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: fr.estimate_rates(COUNTS, month=3), 'Did you mean "months"'),
        (lambda: fr.estimate_rates(COUNTS | {"women": [1]}), "one length"),
        (lambda: fr.estimate_rates(7), "cannot be read"),
        (lambda: fr.estimate_history(COUNTS), "It needs a survey"),
        (lambda: fr.estimate_fecundability([1, -2]), "row 2"),
        (lambda: fr.read_survey(COUNTS), "not a survey"),
        (lambda: fr.estimate_rates(COUNTS).summary("North"), 'no group "North"'),
        (lambda: fr.estimate_rates(COUNTS).plot(5), "no figure 5"),
    ],
)
def test_mistakes_raise_input_error(call, said):
    with pytest.raises(fr.InputError, match=said):
        call()


def test_every_public_name_is_documented():
    assert all(getattr(fr, name).__doc__ for name in fr.__all__)


def test_the_command_starts_without_the_slow_libraries():
    code = "import sys, fertreport.cli.main as c; c.build_parser(); "
    code += "print({'numpy', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
