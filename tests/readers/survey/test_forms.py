"""However a survey or a table is saved, it gives the same results.csv."""

import datetime
import re
from dataclasses import fields

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from fertreport.readers import frame_source, read_dataset
from fertreport.settings.study import Study
from tests.readers import forms
from tests.readers.forms import FORMS, REGIONS, SEXES, UNIONS, named, plain_csv, read

COUNTS = pd.DataFrame(
    [
        (name, size, f"{age}-{age + 4}", 40.0 + age, float(births), float(births // 2))
        for name, size in (("Côte d’Or", 5200.5), ("North, upper", 9000.0))
        for age, births in zip(range(15, 50, 5), (3, 12, 14, 9, 6, 2, 1), strict=True)
    ],
    columns=["stratum", "population", "age", "women", "births", "daughters"],
)
WAITS = pd.DataFrame(
    [
        (name, str(cycles) if cycles < 7 else ">6", float(count))
        for name in ("Côte d’Or", "North, upper")
        for cycles, count in enumerate((90, 45, 27, 18, 12, 9, 60), 1)
    ],
    columns=["place", "cycles", "count"],
)
SCHEDULES = pd.DataFrame(
    [
        (float(age), order, round(level * np.exp(-(np.log((age - 12) / peak) ** 2) / 0.2), 5))
        for order, level, peak in (("1", 0.08, 11), ("2", 0.06, 14), ("3+", 0.04, 18))
        for age in range(15, 50)
    ],
    columns=["age", "order", "rate"],
)
BY_ORDER = SCHEDULES.pivot(index="age", columns="order", values="rate").reset_index()
BY_ORDER = BY_ORDER.set_axis(["Age", "ASFR1", "ASFR2", "ASFR3p"], axis=1).assign(Year=2015.0)
TABLES = {
    "counts": (COUNTS, ["--only", "rates", "--by", "stratum"]),
    "waits": (WAITS, ["--by", "place"]),
    "schedules": (SCHEDULES, ["--set", "birth_order.model=wald"]),
    "schedules by order": (BY_ORDER, ["--set", "birth_order.model=wald"]),
}
ALL_FORMS = [
    *(pytest.param(form, id=name) for name, form in FORMS.items()),
    pytest.param(forms.rds, id="rds", marks=pytest.mark.r),
    pytest.param(forms.sas7bdat, id="sas7bdat", marks=pytest.mark.r),
]


@pytest.fixture(scope="module")
def clean():
    """The results of each clean file, which is run once."""
    return {}


def assert_same_results(run, tmp_path, clean, kind, frame, path, arguments):
    if kind not in clean:
        (tmp_path / "clean").mkdir()
        clean[kind] = run(plain_csv(frame, tmp_path / "clean"), *arguments, out=tmp_path / "first").results
        assert len(clean[kind]) > 10
    assert run(path, *arguments).results == clean[kind]


def assert_same_survey(found, expected):
    """Also in the columns that `rates` does not use."""
    for name in ("interview", "born", "marriage", "currently_married"):
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name), name)
    for part in ("births", "design"):
        # Where the file keeps each birth is what differs between forms.
        for field in (each for each in fields(getattr(expected, part)) if each.name != "origin"):
            ours, theirs = (getattr(getattr(each, part), field.name) for each in (found, expected))
            np.testing.assert_array_equal(ours, theirs, field.name)
    assert not found.about.set_aside


@pytest.fixture(scope="module")
def clean_survey(_women, tmp_path_factory):
    return read(plain_csv(named(_women), tmp_path_factory.mktemp("clean")))


def labels_for_codes(women, folder):
    sexes = {name: women[name].map(SEXES) for name in women if name.startswith("b4")}
    return plain_csv(named(women).assign(v502=women.v502.map(UNIONS), **sexes), folder)


def labelled(writer, name):
    def save(women, folder):
        writer(women, str(folder / name), variable_value_labels={"v024": REGIONS, "v502": UNIONS})
        return folder / name

    return save


def renamed(replacement):
    def save(women, folder):
        return plain_csv(
            named(women).rename(columns=lambda name: re.sub(r"_(\d\d)", replacement, name)), folder
        )

    return save


def with_dates(women, spell):
    """Each date gets a day, of which some are past the 12th."""

    def date(cmc):
        years, month = divmod(int(cmc) - 1, 12)
        return spell(datetime.date(1900 + years, month + 1, 1 + int(cmc) % 28))

    dated = [name for name in women if name in ("v008", "v011", "v509") or name.startswith("b3")]
    return named(women).assign(**{name: women[name].map(date, na_action="ignore") for name in dated})


def dates_as(pattern):
    return lambda women, folder: plain_csv(with_dates(women, lambda day: day.strftime(pattern)), folder)


def years_and_months(women, folder):
    pairs = {"v008": ("v007", "v006"), "v011": ("v010", "v009"), "v509": ("v508", "v507")}
    pairs |= {name: (f"b2{name[2:]}", f"b1{name[2:]}") for name in women if name.startswith("b3")}
    split = named(women).drop(columns=list(pairs))
    for name, (year, month) in pairs.items():
        split[year], split[month] = 1900 + (women[name] - 1) // 12, (women[name] - 1) % 12 + 1
    return plain_csv(split, folder)


def births_in_a_second_file(women, folder):
    births = pd.wide_to_long(women.filter(regex="caseid|^b"), ["b3", "b4"], "caseid", "bidx", "_").dropna()
    births = births.reset_index().assign(caseid=lambda each: each.caseid.map("{:05.0f}".format))
    forms.text_form("births.csv")(births, folder)
    forms.stata(named(women).filter(regex="^[^b]"), folder)
    (folder / "study.toml").write_text('[survey]\nfile = "data.dta"\nbirths.file = "births.csv"')
    return folder / "study.toml"


SURVEY_FORMS = {
    "labels for codes": labels_for_codes,
    "Stata value labels": labelled(pyreadstat.write_dta, "data.dta"),
    "SPSS value labels": labelled(pyreadstat.write_sav, "data.sav"),
    "B3$01": renamed(r"$\1"),
    "b3.01": renamed(r".\1"),
    "b3_1": renamed(lambda match: f"_{int(match[1])}"),
    "unscaled weights": lambda women, folder: plain_csv(named(women).assign(v005=women.v005 / 1e6), folder),
    "weights with decimal commas": lambda women, folder: FORMS["semicolons and decimal commas"](
        named(women).assign(v005=women.v005 / 1e6), folder
    ),
    **{pattern: dates_as(pattern) for pattern in ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d%b%Y", "%Y%m%d")},
    **{pattern: dates_as(pattern) for pattern in ("%B %Y", "%Y-%m", "%m.%Y", "%Y-%m-%d %H:%M:%S")},
    "Excel dates": lambda women, folder: forms.excel(with_dates(women, lambda day: day), folder),
    "Parquet dates": lambda women, folder: forms.parquet(with_dates(women, lambda day: day), folder),
    "years and months": years_and_months,
    "births in a second file": births_in_a_second_file,
}


@pytest.mark.parametrize("form", ALL_FORMS)
def test_a_survey_in_any_format(form, women, run, tmp_path, clean, clean_survey):
    path = form(named(women), tmp_path)
    assert_same_results(run, tmp_path, clean, "survey", named(women), path, ["--only", "rates"])
    assert_same_survey(read(path), clean_survey)


@pytest.mark.parametrize("form", SURVEY_FORMS)
def test_a_survey_however_it_is_coded(form, women, run, tmp_path, clean, clean_survey):
    path = SURVEY_FORMS[form](women, tmp_path)
    assert_same_results(run, tmp_path, clean, "survey", named(women), path, ["--only", "rates"])
    assert_same_survey(read(path), clean_survey)


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("form", ALL_FORMS)
def test_a_table_in_any_format(form, kind, run, tmp_path, clean):
    frame, arguments = TABLES[kind]
    assert_same_results(run, tmp_path, clean, kind, frame, form(frame, tmp_path), arguments)


@pytest.mark.parametrize("dash", ["–", " - ", " to ", " TO ", "‑"])
def test_age_groups_however_they_are_written(dash, run, tmp_path, clean):
    path = plain_csv(COUNTS.assign(age=COUNTS.age.str.replace("-", dash)), tmp_path)
    assert_same_results(run, tmp_path, clean, "counts", COUNTS, path, TABLES["counts"][1])


@pytest.mark.parametrize(
    "change",
    [
        lambda women: women,
        lambda women: women.convert_dtypes(),
        lambda women: women.astype(object),
        lambda women: women.astype("category"),
        lambda women: women.set_index("v021"),
        lambda women: women.assign(v502=women.v502 == 1),
        lambda women: women.assign(v502=women.v502.map(UNIONS).astype("category")),
        lambda women: with_dates(women, pd.Timestamp),
        lambda women: with_dates(women, lambda day: pd.Timestamp(day, tz="Asia/Tokyo")),
        lambda women: with_dates(women, lambda day: pd.Period(day, "M")),
        lambda women: with_dates(women, lambda day: day),
    ],
)
def test_a_pandas_frame_of_any_types(change, women, clean_survey):
    survey = read_dataset(Study(), frame_source(change(women), "my women"))
    assert_same_survey(survey, clean_survey)
    assert survey.about.files[0].name == "my women"


def test_groups_keep_the_order_of_a_categorical(women):
    regions = pd.Categorical(women.v024.map({1: "A", 2: "B"}), ["unused", "B", "A"])
    survey = read_dataset(Study(), frame_source(women.assign(v024=regions)))
    assert survey.grouping("v024").names == ("B", "A")
    assert (survey.grouping("v024").codes == (women.v024 == 1)).all()
