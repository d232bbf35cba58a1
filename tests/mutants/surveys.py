"""The small made-up files that mutants are tried on. Each function writes one, and returns what to run."""

import numpy as np

from fertreport.studies.simulation.demo_files import write_demo
from fertreport.studies.simulation.demo_survey import VALUE_LABELS, demo_survey
from tests.mutants.layout_surveys import LAYOUT_SURVEYS


def women():
    """About 900 in three regions, with twins, a region of few clusters and a stratum of one."""
    frame = demo_survey(seed=5, clusters_per_stratum=6)
    last = frame.v021[frame.v022 == 6].min()
    frame = frame[frame.v021 <= last].reset_index(drop=True)
    twins = frame.b3_02.notna() & (frame.index % 20 == 0)
    frame.loc[twins, "b3_02"] = frame.b3_01[twins]
    # A few of the older mothers gave birth before 12, and a third of the women's dates were imputed.
    early = frame.index[(frame.v012 >= 43) & frame.b3_01.notna() & frame.b3_02.isna()][:2]
    frame.loc[early, "b3_01"] = frame.v011[early] + 140
    return frame.assign(v014=np.where(frame.index % 3 == 0, 6, 1))


def saved(frame, path):
    labels = {name: each for name, each in VALUE_LABELS.items() if name in frame}
    frame.to_stata(path, write_index=False, version=118, value_labels=labels)
    return path


def dhs(folder):
    return saved(women(), folder / "women.dta")


def ever_married(folder):
    frame = women()
    factors = {}
    for name, by in (("awfactt", []), ("awfactr", ["v024"]), ("awfactu", ["v025"])):
        share = (frame.v502 > 0).groupby([frame.v012 // 3, *(frame[each] for each in by)]).transform("mean")
        factors[name] = np.round(100 / share.clip(lower=0.05))
    return saved(frame.assign(v020=1, **factors)[frame.v502 > 0], folder / "wives.dta")


def untidy(folder):
    """A text file with dates as days, a few impossible records, and the births in a file of their own."""
    frame = women()
    frame.loc[5, "v005"] = 0
    slots = [name[3:] for name in frame if name.startswith("b3_")]
    births = [
        (row.caseid, int(row[f"b3_{slot}"]), int(row[f"b4_{slot}"]))
        for _, row in frame.astype(object).iterrows()
        for slot in slots
        if not np.isnan(row[f"b3_{slot}"])
    ]
    births += [(mother, int(frame.v008.max()) + 1, 1) for mother in frame.caseid[10:14]]

    def day(code):
        return f"{1 + code % 28}/{(code - 1) % 12 + 1}/{1900 + (code - 1) // 12}"

    lines = "".join(f"{mother};{day(date)};{'MF'[sex - 1]}\n" for mother, date, sex in births)
    (folder / "births.csv").write_text("caseid;b3;b4\n" + lines)
    frame[[name for name in frame if name.startswith(("v", "caseid"))]].to_csv(
        folder / "women.csv", index=False
    )
    (folder / "study.toml").write_text('[survey]\nfile = "women.csv"\nbirths.file = "births.csv"\n')
    return folder / "study.toml"


SURVEYS = {
    **LAYOUT_SURVEYS,
    "dhs": dhs,
    "ever-married": ever_married,
    "untidy": untidy,
    "two-rounds": lambda folder: write_demo(folder, clusters_per_stratum=6, with_earlier=True),
    "demo": lambda folder: write_demo(folder, clusters_per_stratum=6),
}
