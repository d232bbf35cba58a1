"""Made-up files for mutants in the reading of pooled files, other layouts and pregnancy histories."""

import numpy as np
import pandas as pd

from tests.readers.survey.populations import DATES, SLOTS, birth_rows, moved, population


def _saved(frame, path):
    frame.to_csv(path, index=False, float_format="%.10g")
    return path


def pooled(folder):
    """Two surveys with the same codes. One has its own calendar and all-women factors."""
    wives = moved(population(500, wanted=3, seed=1), -92)
    wives = wives.assign(v000="ET7", awfactt=100 + wives.caseid % 30, awfactr=100 + wives.caseid % 50)
    return _saved(pd.concat([population(500).assign(v000="KE7"), wives]), folder / "pooled.csv")


def ipums(folder):
    """The women's dates are Gregorian, and their children's Ethiopian."""
    women = population(500)
    own = {
        "IDHSPID": "caseid",
        "PERWEIGHT": "v005",
        "IDHSPSU": "v021",
        "INTDATECMC": "v008",
        "DOBCMC": "v011",
    }
    births = {f"KIDDOBCMC_ET_{slot}": women[f"b3_{slot}"] - 92 for slot in SLOTS}
    extract = pd.DataFrame({name: women[column] for name, column in own.items()} | births)
    return _saved(extract.fillna(9999), folder / "extract.csv")


def pregnancies(folder):
    women = population(500)
    births = birth_rows(women)
    _saved(births.assign(outcome=np.where(births.index % 9, 1, 3)), folder / "pregnancies.csv")
    _saved(women.drop(columns=[*DATES, "v201"]), folder / "women.csv")
    study = '[survey]\nfile = "women.csv"\nbirths = { file = "pregnancies.csv", where = "outcome = 1" }\n'
    (folder / "study.toml").write_text(study)
    return folder / "study.toml"


LAYOUT_SURVEYS = {"pooled": pooled, "ipums": ipums, "pregnancies": pregnancies}
