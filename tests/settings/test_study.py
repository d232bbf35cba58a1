from pathlib import Path

import pytest

from fertreport.errors import InputError
from fertreport.settings.study import load_study, parse_assignment


@pytest.fixture
def study(tmp_path):
    def load(text, *assignments, encoding="utf-8"):
        (tmp_path / "s.toml").write_bytes(text.encode(encoding))
        return load_study(tmp_path / "s.toml", dict(map(parse_assignment, assignments)))

    return load


def test_paths_are_relative_to_where_they_were_written(study, tmp_path):
    found = study("[survey]\nfile = 'data\\women.csv'", "rates.life_table=life.csv")
    assert found.survey.file == tmp_path / "data" / "women.csv"
    assert found.rates.life_table == Path("life.csv")


def test_set_overrides_one_key_with_toml_or_a_bare_string(study):
    found = study("by = 'a'\n[rates]\nwidth = 1", "rates.months=60", "rates.ages=[15, 44]", "title=A = b")
    assert (found.rates.width, found.rates.months, found.rates.ages) == (1, 60, (15, 44))
    assert (found.title, found.by) == ("A = b", ("a",))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_files_from_any_editor(encoding, end, study):
    assert study(f'title = "Côte"{end}seed = 2{end}', encoding=encoding).title == "Côte"


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("[rates]\nmonhts = 3", "s.toml, setting rates.monhts", 'Did you mean "months"?'),
        ("[rate]\nmonths = 3", "s.toml, setting rate", 'Did you mean "rates"?'),
        ("width = 1", "s.toml, setting width", '"rates.width"'),
        ("[survey]\nby = 'a'", "s.toml, setting survey.by", "above the first [section]"),
        ("[survey.births]\nfemale = {colum = 'a', values = 2}", "survey.births.female.colum", '"column"?'),
        ("[survey]\nbirth_date = {year = 'a', mont = 'b'}", "survey.birth_date.mont", '"month"?'),
        ("[survey]\nbirth_date = {year = 'a'}", "survey.birth_date.month", "is needed"),
        ("[groups.z]\ncolumn = 'a'\nvalues.b = 1\nlable = 'Z'", "groups.z.lable", '"label"?'),
        ("[survey]\nmissing = [[1]]", "setting survey.missing", "cannot be used"),
        ("[survey]\ncalendar = 'nepalese'", "survey.calendar", 'Did you mean "nepali"?'),
        ("[survey]\nencoding = 'windows'", "survey.encoding", "cp1252"),
        ("[rates]\nmonths = true", "rates.months", "should be a number"),
        ("[rates]\nmonths = 0", "rates.months", "0 cannot be used"),
        ("rates = 3", "setting rates", "should be a section"),
        ('[survey]\nfile = "data\\births.csv"', "survey.file", "forward slashes"),
        ('[survey]\nfile = "C:\\data.csv"', "s.toml", "forward slashes"),
        ("title = “A”", "s.toml", "straight quotes"),
        ("seed = 1\nseed = 2\n", "s.toml", "once"),
    ],
)
def test_a_mistake_gets_its_place_and_its_cure(text, place, words, study):
    with pytest.raises(InputError) as caught:
        study(text)
    assert caught.value.place.endswith(place)
    assert words in str(caught.value)


def test_mistakes_on_the_command_line_exit_with_2(run, demo_study):
    done = run(demo_study, "--set", "rates.monts=3")
    assert (done.status, done.stderr) == (
        2,
        'setting rates.monts: there is no such setting.\nDid you mean "months"?\n',
    )
    assert "not KEY=VALUE" in run(demo_study, "--set", "rates.months").stderr
    assert 'Did you mean "v024"?' in run(demo_study, "--by", "v024x").stderr
    assert not done.out.exists()


@pytest.mark.parametrize(
    "text",
    [
        "title = " + "[" * 5000 + "]" * 5000,
        "title = " + "[" * 100 + "]" * 100,
        "title = " + "{a = " * 5000 + "1" + "}" * 5000,
        "a." * 50_000 + "b = 1",
        "[" + "a." * 900 + "b]",
    ],
    ids=["lists", "fewer lists", "tables", "a dotted key", "a section"],
)
def test_settings_nested_too_deep_are_refused(text, tmp_path):
    (tmp_path / "deep.toml").write_text(text)
    with pytest.raises(InputError, match="nested more than 20 levels"):
        load_study(tmp_path / "deep.toml")
