"""R's own reading of a file gives the survey that Python's gives. A false alarm is a fault."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from fertreport.readers import frame_source, read_dataset
from fertreport.settings.study import Study, check_settings, load_study
from r_bridge import RCall
from tests.mutants import surveys
from tests.mutants.layout_surveys import LAYOUT_SURVEYS
from tests.readers import forms
from tests.readers.surveys import long_births
from tests.validation.fingerprint import assert_r_reads_alike

pytestmark = pytest.mark.r


@pytest.fixture(scope="module")
def women():
    frame = forms.small_survey()
    return frame[frame.filter(regex=r"^(caseid|v0\d\d|v201|v50[29]|b[34]_\d\d)$").columns]


@pytest.fixture
def alike(r_session):
    """Returns the keys of the notes on raw columns. Settings have __ for a dot."""

    def check(data, births=None, **settings):
        settings = {key.replace("__", "."): value for key, value in settings.items()}
        if isinstance(data, pd.DataFrame):
            study, source = check_settings(Study, {}, settings, "settings"), frame_source(data)
        else:
            study, source = load_study(data, settings), None
        survey = read_dataset(study, source, None if births is None else frame_source(births, "births"))
        return [note.key for note in assert_r_reads_alike(study, survey, r_session)]

    return check


@pytest.mark.parametrize("form", forms.FORMS)
def test_r_opens_every_format_but_parquet_itself(alike, women, form, tmp_path):
    expected = ["validation.raw.format"] if form == "Parquet" else []
    assert alike(forms.FORMS[form](forms.named(women), tmp_path)) == expected


@pytest.mark.parametrize("form", [forms.rds, forms.sas7bdat])
def test_r_opens_what_r_wrote(alike, women, form, tmp_path):
    assert alike(form(forms.named(women), tmp_path)) == []


@pytest.mark.parametrize("name", LAYOUT_SURVEYS)
def test_other_layouts(alike, name, tmp_path):
    assert alike(LAYOUT_SURVEYS[name](tmp_path)) == []


@pytest.mark.parametrize("name", ["dhs", "ever-married", "untidy"])
def test_factors_lonely_strata_and_records_set_aside(alike, name, tmp_path):
    assert alike(surveys.SURVEYS[name](tmp_path), by=["v024", "v024*v025"], characteristics=["v025"]) == []


@pytest.mark.parametrize(
    "written", ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d%b%Y", "%B %Y", "%Y%m", "%Ym%m", None]
)
def test_dates(alike, women, written):
    def days(codes):
        dates = pd.to_datetime({"year": 1900 + (codes - 1) // 12, "month": (codes - 1) % 12 + 1, "day": 17})
        return dates.dt.strftime(written) if written else dates

    dates = {name: days(women[name]) for name in women.filter(regex="v008|v011|v509|b3_")}
    assert alike(women.assign(**dates)) == ["validation.raw.frame"]


def test_spss_months_and_declared_missing_values(alike, women, tmp_path):
    first_days = np.datetime64("1899-12") + women.v011.to_numpy(int).astype("timedelta64[M]")
    seconds = (first_days - np.datetime64("1582-10-14T00:00:00")).astype(float)
    frame, path = women.assign(v011=seconds, v509=women.v509.fillna(77)), tmp_path / "data.sav"
    pyreadstat.write_sav(frame, str(path), variable_format={"v011": "MOYR8"}, missing_ranges={"v509": [77]})
    assert alike(path) == []


def test_without_haven_r_is_given_raw_columns(alike, r_session, women, tmp_path):
    (tmp_path / "hide.R").write_text("""work <- function(hidden) {
      if (hidden) assign("requireNamespace", function(name, ...) name != "haven", environment(need_package))
      else rm("requireNamespace", envir = environment(need_package))
      data.frame()
    }""")
    r_session.call(RCall(str(tmp_path / "hide.R"), "work", {"hidden": True}))
    try:
        assert alike(surveys.dhs(tmp_path)) == ["validation.raw.package"]
    finally:
        r_session.call(RCall(str(tmp_path / "hide.R"), "work", {"hidden": False}))


def test_stata_months_and_labels_in_a_code_page(alike, women, tmp_path):
    pyreadstat.write_dta(
        women.assign(v011=women.v011 - 721), str(tmp_path / "old.dta"), version=12,
        variable_format={"v011": "%tm"}, variable_value_labels={"v024": {1: "Côte d’Or", 2: "São Tomé"}},
    )  # fmt: skip
    assert alike(tmp_path / "old.dta") == []


@pytest.mark.parametrize("rows_at_a_time", [100, 160])
def test_a_large_stata_file_is_read_in_parts(r_session, women, tmp_path, rows_at_a_time):
    frame = women[:320].assign(v005=women.v005.mask(women.index == 250, 0.5))
    pyreadstat.write_dta(frame, str(tmp_path / "data.dta"), variable_value_labels={"v024": forms.REGIONS})
    (tmp_path / "work.R").write_text("""work <- function(path, size) {
      part <- function(...) lapply(haven::read_dta(path, ...), compact)
      data.frame(same = identical(in_parts(part, size), part()))
    }""")
    call = RCall(str(tmp_path / "work.R"), "work", {"path": tmp_path / "data.dta", "size": rows_at_a_time})
    assert r_session.call(call) == {"same": [True]}


def test_quotation_marks_line_breaks_and_remarks_in_text(alike, women, tmp_path):
    header, *rows = women.to_csv(index=False).splitlines()
    remarks = ["5'2\"", '"two\nlines, and ""more"""', *["none"] * len(rows)]
    rows = [f"{remark},{row}" for remark, row in zip(remarks, rows, strict=False)]
    lines = [f"remark,{header}", *rows[:9], "", "Second team", *rows[9:], "Source: made up, in 2024"]
    (tmp_path / "typed.csv").write_text("\n".join(lines))
    assert alike(tmp_path / "typed.csv", by=["remark"]) == []


def test_pooled_surveys_keep_their_own_calendars_strata_and_factors(alike, women):
    dates = women.filter(regex="v008|v011|v509|b3_") - 92
    ethiopia = women.assign(v000="ET7", awfactt=100 + women.v012, awfactr=200 - women.v012, **dates)
    pooled = pd.concat([women.assign(v000="KE8", awfactt=0, awfactr=0), ethiopia], ignore_index=True)
    alike(pooled, by=["v024"], characteristics=["v025"])


def test_an_ipums_extract_in_two_calendars(alike, women):
    names = {"v008": "INTDATECMC", "v011": "DOBCMC"} | {
        n: f"KIDDOBCMC{n[2:]}" for n in women.filter(like="b3_")
    }
    ethiopian = women.v024 == 1
    extract = women[["v005", "v021"]].set_axis(["PERWEIGHT", "IDHSPSU"], axis=1).assign(SAMPLE=women.v024)
    for name, own in names.items():
        extract[own] = women[name].mask(ethiopian, 9999)
        extract[own.replace("CMC", "CMC_ET")] = (women[name] - 92).where(ethiopian, 9999)
    alike(extract)


def test_live_births_and_imputed_dates_beside_the_mother_or_apart(alike, women):
    rng = np.random.default_rng(1)
    codes = {
        f"{stem}{n[2:]}": rng.integers(1, 4, len(women))
        for n in women.filter(like="b3_")
        for stem in ("p32", "b10")
    }
    alike(women.assign(v014=women.v012 % 3, **codes), survey__births__where="p32 < 3 or v012 > 40")
    mothers, births = women.drop(columns=women.filter(regex="b[34]_")), long_births(women)
    births = births[1] if isinstance(births, tuple) else births
    alike(mothers, births.assign(b10=rng.integers(1, 4, len(births))), survey__births__where="b10 != 2")


@pytest.mark.parametrize(
    "where",
    [
        "v024 = 'zone  2' and not v502 in (0, 2)",
        'v024 ne "Zone 2" | v012 between 20 and 24 & v509 is not null',
        "not v008 - v509 < 60",
        "2 * (v012 - -1) / v201 >= 20 or v509 is missing",
        "v502 <= 'currently married' and v012 not between 30 and 34",
        "`v025` == v502 or 1 = v201",
    ],
)
def test_conditions(alike, women, where, tmp_path):
    labels = {"v024": forms.REGIONS, "v502": forms.UNIONS}
    pyreadstat.write_dta(women, str(tmp_path / "data.dta"), variable_value_labels=labels)
    groups = {"wed": {"column": "v502", "values": {"Ever": [1, "Formerly married"]}}}
    alike(tmp_path / "data.dta", where=where, groups=groups, by=["wed*v025"])
