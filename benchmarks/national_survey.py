"""Writes a made-up Stata survey the size of India's NFHS-5, from copies of one demo sample."""

from argparse import ArgumentParser

import numpy as np
import pandas as pd

from fertreport.studies.simulation.demo_survey import VALUE_LABELS, demo_histories, demo_survey

# A DHS recode has this many columns for each child, whether or not any woman fills them.
BIRTH_COLUMNS = [f"{name}_{child:02}" for child in range(1, 21) for name in ("bord", "b0", "b3", "b4")]


def national_survey(copies: int, states: int, filler: int, fuller: bool) -> pd.DataFrame:
    sample = (demo_survey if fuller else demo_histories)(clusters_per_stratum=30)
    sample = sample.reindex(columns=[*sample.columns.difference(BIRTH_COLUMNS), *BIRTH_COLUMNS])
    sample = sample.astype({name: "Int32" if sample[name].max() > 100 else "Int8" for name in sample})
    women = pd.concat([sample] * copies, ignore_index=True)
    cluster = sample.v021.to_numpy(int) + 300 * np.arange(copies)[:, None] - 1
    stratum = cluster.ravel() // 10
    rng = np.random.default_rng(1)
    state = rng.permutation(np.arange(stratum.max() + 1) % states + 1)[stratum]
    women = women.assign(caseid=women.index, v021=cluster.ravel() + 1, v022=stratum + 1, v024=state)
    unused = pd.DataFrame(rng.integers(0, 9, (len(women), filler), dtype="int8")).add_prefix("s")
    return pd.concat([women, unused], axis=1)


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("out")
    parser.add_argument("--copies", type=int, default=86)
    parser.add_argument("--states", type=int, default=36)
    parser.add_argument("--filler", type=int, default=0)
    parser.add_argument("--fuller", action="store_true", help="with the columns of the standard tables")
    arguments = parser.parse_args()
    labels = VALUE_LABELS | {"v024": {code: f"State {code}" for code in range(1, arguments.states + 1)}}
    women = national_survey(arguments.copies, arguments.states, arguments.filler, arguments.fuller)
    labels = {name: each for name, each in labels.items() if name in women}
    women.to_stata(arguments.out, write_index=False, version=118, value_labels=labels)
