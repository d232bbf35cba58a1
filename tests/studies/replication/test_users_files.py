"""`--hfd` on real schedules, and `--nfhs` on a made-up survey with India's states."""

from pathlib import Path

import numpy as np
import pytest

from fertreport.studies.simulation.demo_survey import FIRST_INTERVIEW, VALUE_LABELS, demo_histories

STUDIES = Path(__file__).parents[3] / "reports"
STATES = {
    1: "[jm] jammu and kashmir",
    2: "[hp] himachal pradesh",
    3: "[pj] punjab",
    5: "[uc] uttaranchal",
    6: "[hr] haryana",
    7: "[dl] delhi",
    8: "[rj] rajasthan",
    9: "[up] uttar pradesh",
    10: "[bh] bihar",
    11: "[sk] sikkim",
    12: "[ar] arunachal pradesh",
    13: "[na] nagaland",
    14: "[mn] manipur",
    15: "[mz] mizoram",
    16: "[tr] tripura",
    17: "[mg] meghalaya",
    18: "[as] assam",
    19: "[wb] west bengal",
    20: "[jh] jharkhand",
    21: "[or] orissa",
    22: "[ch] chhattisgarh",
    23: "[mp] madhya pradesh",
    24: "[gj] gujarat",
    27: "[mh] maharashtra",
    28: "[ap] andhra pradesh",
    29: "[ka] karnataka",
    30: "[go] goa",
    32: "[ke] kerala",
    33: "[tn] tamil nadu",
}
EAG = [5, 8, 9, 10, 20, 21, 22, 23]


def write_india(path, year=2006, labels=STATES, clusters=90):
    women = demo_histories(clusters_per_stratum=clusters)
    dates = ["v008", "v011", "v509", *women.filter(like="b3_")]
    women[dates] -= FIRST_INTERVIEW - 12 * (year - 1900) - 1
    codes = np.array([*STATES, *EAG * 4])
    women["v024"] = codes[women["v021"] % len(codes)]
    women.to_stata(
        path,
        write_index=False,
        value_labels={"v025": VALUE_LABELS["v025"], "v502": VALUE_LABELS["v502"], "v024": labels},
    )
    return path


@pytest.fixture(scope="module")
def india(tmp_path_factory):
    return write_india(tmp_path_factory.mktemp("india") / "IAIR52FL.DTA")


@pytest.mark.r
def test_the_indian_tables_come_from_the_users_file(replicate, india, run):
    done = replicate("--nfhs", india, validate="require")
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert {row["analysis"] for row in done.validation} >= {
        "nfhs_marital",
        "nfhs_fecundability",
        "nfhs_birth_order",
    }
    # Made-up women cannot give India's numbers.
    for paper, exhibit in (("pasupuleti", "table-1"), ("maheshwari", "sample"), ("verma", "table-1")):
        assert done.judged[paper][exhibit] == "differs"

    def from_study(name):
        return run(STUDIES / f"nfhs3-{name}.toml", "--set", f"survey.file={india}")

    theta = done.ours("maheshwari", "sample", "nfhs")["Uttar Pradesh", "theta_ml", ""]
    assert float(theta["estimate"]) == from_study("uttar-pradesh").value("theta", "ml", group="Uttar Pradesh")
    total = done.ours("verma", "table-3", "nfhs")["Bihar", "ml", "rho=1"]
    assert float(total["estimate"]) == from_study("eag-states").value("tmfr", "ml", "", "Bihar", "rho=1")
    first = done.ours("pasupuleti", "table-9", "nfhs")["Central", "c", "1"]
    assert float(first["estimate"]) == from_study("six-regions").value("c", "wald", "1", "Central")


@pytest.mark.parametrize(
    ("change", "said"),
    [({"year": 2016}, "interviews are from 2016"), ({"labels": STATES | {9: "delhi"}}, 'labelled "delhi"')],
)
def test_another_round_of_the_survey_is_refused(replicate, tmp_path, change, said):
    done = replicate("--nfhs", write_india(tmp_path / "other.dta", clusters=8, **change))
    assert done.status == 2
    assert said in done.stderr


def test_a_survey_is_refused_as_schedules(replicate, india):
    done = replicate("--hfd", india)
    assert done.status == 2
    assert "not a table of rates" in done.stderr


def test_real_schedules_give_table_11(replicate, real_data):
    done = replicate("--hfd", real_data / "hfd/twelve-countries.csv")
    refits = done.ours("pasupuleti", "table-11", "hfd")
    assert {refits["Netherlands", name, "1"]["flag"] for name in ("c", "mu")} == {"reproduced"}
    assert float(refits["Netherlands", "lambda", "1"]["estimate"]) == pytest.approx(1069.8, abs=0.1)
    assert refits["Estonia", "c", "1"]["flag"] == "differs"
    assert "Hungary, order 1 (98.5 against 97.9)" in " ".join(done.html().split())
