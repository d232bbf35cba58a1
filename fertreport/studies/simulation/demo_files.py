"""The demo's input files: the survey, its households, an earlier round, a life table and a study file."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from fertreport.errors import InputError
from fertreport.studies.simulation.demo_answers import household_members
from fertreport.studies.simulation.demo_survey import (
    VALUE_LABELS,
    VARIABLE_LABELS,
    demo_survey,
    earlier_survey,
)

MARK = "# Written by fertreport demo. Every woman in this survey is made up."
EARLIER = "made-up-earlier-survey.dta"
STUDY = """\
title = "Fertility in a made-up country, 2024"
source = "Made-up demonstration survey (simulated; not real data)"
by = ["v024"]
characteristics = ["v025", "v024", "v106", "v190"]

[survey]
file = "made-up-survey.dta"

[survey.members]
file = "made-up-members.dta"

[rates]
life_table = "made-up-life-table.csv"

[indicators.secondary_schooling]
label = "Women aged 20-24 with secondary or higher education"
share = "v106 >= 'Secondary'"
among = "v012 between 20 and 24"
"""


def write_demo(
    folder: Path, seed: int = 1, clusters_per_stratum: int = 36, with_earlier: bool = False
) -> Path:
    """Returns the study file."""
    study = folder / "made-up-study.toml"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        women = demo_survey(seed, clusters_per_stratum)
        _save(women, folder / "made-up-survey.dta")
        _save(household_members(women, np.random.default_rng(seed)), folder / "made-up-members.dta")
        if with_earlier:
            _save(earlier_survey(seed), folder / EARLIER)
        (folder / "made-up-life-table.csv").write_text(_life_table(), encoding="utf-8")
        earlier = f'earlier = "{EARLIER}"\n' if with_earlier else ""
        study.write_text(f"{MARK}\n{earlier}{STUDY}", encoding="utf-8")
    except OSError as error:
        cure = "Choose a folder with room that you can write to."
        raise InputError(str(folder), f"the demo cannot be written: {error.strerror}.", cure) from error
    return study


def _save(frame: pd.DataFrame, path: Path) -> None:
    frame.to_stata(
        path,
        write_index=False,
        version=118,
        data_label="Made-up survey; not real data",
        time_stamp=datetime(2024, 7, 1),
        variable_labels={name: label for name, label in VARIABLE_LABELS.items() if name in frame},
        value_labels={name: labels for name, labels in VALUE_LABELS.items() if name in frame},
    )


def _life_table() -> str:
    """Siler's hazard: a falling term for childhood, a constant, and a rising term for old age."""
    ages = np.arange(101)
    hazard = 0.035 * np.exp(-1.1 * ages) + 0.001 + 0.00004 * np.exp(0.095 * ages)
    survivors = 100_000 * np.exp(-np.concatenate([[0], np.cumsum(hazard)]))
    lived = (survivors[:-1] + survivors[1:]) / 2
    return "age,lx,Lx\n" + "".join(f"{age},{survivors[age]:.0f},{lived[age]:.0f}\n" for age in ages)
