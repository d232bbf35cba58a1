"""MICS and IPUMS-DHS files need no settings, and give what the same women give in DHS's layout."""

import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.readers.forms import plain_csv, read
from tests.readers.surveys import fact

MICS = {"v005": "wmweight", "v008": "WDOI", "v011": "WDOB", "v509": "WDOM", "v021": "PSU", "v022": "stratum"}
IPUMS = {
    "caseid": "IDHSPID",
    "v005": "PERWEIGHT",
    "v008": "INTDATECMC",
    "v011": "DOBCMC",
    "v012": "AGE",
    "v021": "IDHSPSU",
    "v022": "IDHSSTRATA",
    "v024": "GEO_ZZ2024",
    "v502": "CURRMARR",
    "v509": "MAR1STCMC",
}


def mics(women, folder):
    women = women.assign(v005=women.v005 / 1e6, HH1=women.v021, HH2=women.caseid // 2, LN=women.caseid % 2)
    wm = women.rename(columns=MICS).assign(HH7=women.v024, MSTATUS=women.v502.replace(0, 3))
    not_interviewed = pd.DataFrame({"HH1": 1.0, "HH2": [900.0, 901.0], "LN": 1.0, "wmweight": [0, np.nan]})
    pyreadstat.write_sav(pd.concat([wm.filter(regex="^[^bvc]"), not_interviewed]), folder / "wm.sav")
    bh = pd.wide_to_long(women, ["b3", "b4"], "caseid", "line", "_").dropna(subset="b3")
    pyreadstat.write_sav(
        bh.rename(columns={"b3": "BH4C", "b4": "BH3"}).filter(regex="^[A-Z]"), folder / "bh.sav"
    )
    return folder / "wm.sav"


def mics_zip(women, folder):
    mics(women, folder)
    with zipfile.ZipFile(folder / "mics.zip", "w") as archive:
        for name, member in (("wm", "wm"), ("bh", "bh"), ("bh", "hh")):
            archive.write(folder / f"{name}.sav", f"SPSS Datasets/{member}.sav")
    return folder / "mics.zip"


def ipums(women, folder, country=""):
    dated = ["v509", *women.filter(like="b3")]
    extract = women.assign(v005=women.v005 / 1e6).fillna(dict.fromkeys(dated, 9999))
    extract = extract.fillna(9).rename(columns=IPUMS).filter(regex="^[^v]")
    names = extract.columns.str.replace("b3", "KIDDOBCMC").str.replace("b4", "KIDSEX")
    return plain_csv(extract.set_axis(names.str.replace("CMC", f"CMC{country}"), axis=1), folder)


@pytest.mark.parametrize(("form", "layout"), [(mics, "MICS"), (mics_zip, "MICS"), (ipums, "IPUMS")])
def test_the_same_women_give_the_same_rates(form, layout, women, run, tmp_path):
    def rows(path, out):
        return [row | {"by": ""} for row in run(path, "--only", "rates", out=tmp_path / out).results]

    expected = rows(plain_csv(women, tmp_path), "dhs")
    path = form(women, tmp_path)
    assert rows(path, "other") == expected
    survey = read(path)
    assert fact(survey, "Layout").startswith(layout)
    assert survey.about.notes == ()
    assert (survey.currently_married == (women.v502 == 1)).all()
    np.testing.assert_array_equal(survey.marriage, women.v509)


def test_ipums_names_the_calendar_in_its_columns(women, tmp_path):
    assert read(ipums(women, tmp_path, "_ET")).calendar_offset == 92


@pytest.mark.parametrize(
    ("file", "women", "births", "girls"),
    [
        ("dhs-model/ZZIR62FL.dta", 8348, 23666, True),
        ("dhs-model/ever-married.csv", 3014, 7869, False),
        ("nsfg-2002/study.toml", 7643, 9353, True),
        ("wfs-colombia/study.toml", 5378, 14432, True),
    ],
)
def test_real_surveys_are_read_whole(file, women, births, girls, real_data):
    survey = read(real_data / file)
    assert (len(survey), len(survey.births.date), survey.births.female.any()) == (women, births, girls)
    assert (survey.about.notes, survey.about.set_aside) == ((), {})


def test_facts_name_columns_with_their_labels(real_data):
    survey = read(real_data / "dhs-model/ZZIR62FL.dta")
    assert fact(survey, "Strata") == "27, from v022, “Sample strata for sampling errors”"
