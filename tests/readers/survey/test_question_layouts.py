"""The same women's answers in the files of MICS and IPUMS-DHS, as Python and R read them."""

import numpy as np
import pandas as pd
import pytest

from fertreport.analyses import load_analysis
from fertreport.studies.simulation.demo_answers import household_members
from fertreport.studies.simulation.demo_survey import demo_survey
from tests.analyses.in_memory import job_of
from tests.readers.surveys import survey_of
from tests.validation.agreement import assert_r_agrees

COMMON = ("marital_status", "age_at_marriage", "ever_born", "living_children", "pregnant")
MARSTAT = {10: "Never married", 21: "Married", 22: "Living together", 31: "Widowed", 32: "Divorced"}


@pytest.fixture(scope="module")
def women():
    frame = demo_survey(seed=8, clusters_per_stratum=4)
    return frame[frame.v024 == 1].reset_index(drop=True)


def mics(women, folder):
    ids = {"HH1": women.v021, "HH2": women.caseid, "LN": 1}
    own = {"WDOI": women.v008, "WDOB": women.v011, "wmweight": women.v005 / 1e6, "HH6": women.v025}
    answers = {
        "MSTATUS": women.v502.map({0: 3, 1: 1, 2: 2}),
        "MA1": women.v501.map({1: 1, 2: 2}).fillna(3),
        "MA6": women.v501.map({3: 1, 4: 2, 5: 3}),
        "WAGEM": women.v511,
        "CEB": women.v201,
        "CSURV": women.v218,
        "CP1": np.where(women.v213 == 1, 1, np.where(women.caseid % 9, 2, 8)),
        "Q9": women.v613,
    }
    pd.DataFrame(ids | own | answers).to_csv(folder / "wm.csv", index=False)
    wide = women.filter(regex="caseid|v021|^b")
    born = pd.wide_to_long(wide, ["b3", "b4", "b5", "b6", "b7"], "caseid", "bidx", "_", r"\d+")
    born = born.dropna(subset="b3").sort_index(ascending=[True, False]).reset_index()
    births = {"HH1": born.v021, "HH2": born.caseid, "LN": 1, "BH4C": born.b3, "BH3": born.b4}
    deaths = {"BH5": 2 - born.b5, "BH9U": born.b6 // 100, "BH9N": born.b6 % 100}
    pd.DataFrame(births | deaths).to_csv(folder / "bh.csv", index=False)
    people = household_members(women, np.random.default_rng(1))
    names = {"hv021": "HH1", "hv025": "HH6", "hv104": "HL4", "hv105": "HL6"}
    people[list(names)].rename(columns=names).assign(hhweight=people.hv005 / 1e6).to_csv(
        folder / "hl.csv", index=False
    )
    settings = {"survey.members.file": folder / "hl.csv", "survey.questions.ideal_children": "Q9"}
    return folder / "wm.csv", settings | {"characteristics": ["hh6"]}


def ipums(women, folder):
    names = {"v008": "intdatecmc", "v011": "dobcmc", "v021": "psu", "v022": "strata", "v201": "cheb"}
    names |= {"v218": "chebalive", "v213": "pregnant", "v613": "idealkid", "caseid": "caseid"}
    for dhs, own in (("b3", "kiddobcmc"), ("b4", "kidsex"), ("b5", "kidalive")):
        names |= {name: name.replace(dhs, own) for name in women.filter(like=f"{dhs}_")}
    frame = (
        women[list(names)]
        .rename(columns=names)
        .assign(
            perweight=women.v005 / 1e6,
            agefrstmar=women.v511.fillna(99),
            marstat=women.v501.map(dict(enumerate([*MARSTAT, 33]))),
        )
    )
    labels = {"marstat": MARSTAT | {33: "Separated/not living together"}}
    frame.to_stata(folder / "extract.dta", write_index=False, value_labels=labels)
    return folder / "extract.dta", {}


@pytest.mark.r
@pytest.mark.parametrize(("layout", "of_births"), [(mics, ("alive", "months_lived")), (ipums, ("alive",))])
def test_the_answers_are_those_of_the_dhs_file(women, layout, of_births, tmp_path, r_session):
    job, expected = job_of(*layout(women, tmp_path)), survey_of(women)
    for name in (*COMMON, "ideal_children"):
        np.testing.assert_array_equal(job.data.answers[name], expected.answers[name], name)
    for name in of_births:
        np.testing.assert_array_equal(job.data.births.answers[name], expected.births.answers[name], name)
    assert (job.data.members is not None) == (layout is mics)
    for analysis in map(load_analysis, ("nuptiality", "rates" if layout is mics else "preferences")):
        assert_r_agrees(job, analysis, analysis.estimate(job), r_session)
