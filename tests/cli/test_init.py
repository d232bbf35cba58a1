import re

import pandas as pd
import pytest

from fertreport.cli.main import main
from fertreport.settings.study import load_study
from tests.readers.forms import plain_csv, small_survey, stata
from tests.readers.survey.test_forms import COUNTS
from tests.readers.survey.test_layouts import ipums, mics
from tests.readers.tables import ordinary


def init(path, *arguments):
    return main(["init", str(path), *map(str, arguments)])


@pytest.mark.parametrize("form", [stata, mics, ipums, lambda _, folder: plain_csv(COUNTS, folder)])
def test_the_study_gives_what_the_file_gives(form, run, tmp_path):
    path = form(small_survey(), tmp_path)
    (tmp_path / "studies").mkdir()
    assert init(path, "--out", study := tmp_path / "studies" / "a.toml") == 0
    assert "# The analysis rates can be run." in study.read_text(encoding="utf-8")
    direct = run(path, "--only", "rates", out=tmp_path / "direct")
    assert run(study, "--only", "rates", "--set", "characteristics=[]").results == direct.results


def test_it_says_what_was_recognised_and_what_is_lacking(tmp_path):
    assert init(plain_csv(small_survey().drop(columns=["v509", "v022"]), tmp_path)) == 0
    text = (tmp_path / "study.toml").read_text(encoding="utf-8")
    for expected in ('weight = "v005"', '# marriage_date = "…"', "from v024 × v025", "fecundability needs"):
        assert expected in text


def test_an_unknown_survey_gets_a_form_that_works_once_filled_in(run, tmp_path):
    women = small_survey().rename(columns={"v008": "seen", "v011": 'born\n"on"'})
    assert init(plain_csv(women, tmp_path)) == 0
    study = tmp_path / "study.toml"
    text = study.read_text(encoding="utf-8")
    assert "seen" in text
    assert run(study).status == 2
    for key, name in {"interview_date": "seen", "birth_date": 'born "on"', "date": "b3_??"}.items():
        text = re.sub(f'# {key} = "…"', f"{key} = '{name}'", text)
    study.write_text(text, encoding="utf-8")
    assert run(study, "--only", "rates").value("tfr", "ratio") > 1


def test_a_fault_in_the_data_is_written_down(tmp_path):
    assert init(plain_csv(small_survey().assign(v005=-1), tmp_path)) == 0
    assert "column v005" in (tmp_path / "study.toml").read_text(encoding="utf-8")


def test_nothing_is_overwritten_and_bad_input_writes_nothing(tmp_path, capsys):
    assert init(plain_csv(pd.DataFrame({"hv001": [1], "hv005": [1]}), tmp_path)) == 2
    assert init(tmp_path / "absent.dta") == 2
    assert not (tmp_path / "study.toml").exists()
    (tmp_path / "study.toml").write_text("mine")
    assert init(path := plain_csv(COUNTS, tmp_path)) == 2
    assert (tmp_path / "study.toml").read_text() == "mine"
    assert init(path, "--out", tmp_path / "no folder" / "a.toml") == 2
    assert "cannot be written" in capsys.readouterr().err


def test_the_usual_characteristics_are_written_out(tmp_path):
    assert init(plain_csv(small_survey(), tmp_path)) == 0
    study = load_study(tmp_path / "study.toml")
    assert (study.by, study.characteristics[:2]) == (("v024",), ("v025", "v024"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ordinary.COUNTS["French"], "“Femmes” as the women"),
        (ordinary.BY_YEAR, 'by = ["country*year"]'),
        (ordinary.SERIES, "# year = 2015"),
        (ordinary.REFUSED["swapped"][0], "row 2, column births"),
    ],
    ids=["counts", "rates", "schedules", "a faulty table"],
)
def test_a_table_gets_no_settings_of_a_survey(text, expected, tmp_path):
    assert init(ordinary.save(tmp_path, "table", text)) == 0
    written = (tmp_path / "study.toml").read_text(encoding="utf-8")
    assert expected in written
    assert "interview_date" not in written
    assert load_study(tmp_path / "study.toml").survey.file.name == "table.csv"
