"""Made-up women of any level and timing of fertility, in the DHS layout, and ways to spoil their file."""

import numpy as np
import pandas as pd

SLOTS = [f"{slot:02}" for slot in range(1, 21)]
DATES = [f"b3_{slot}" for slot in SLOTS]
INTERVIEW = 1490


def population(women=3000, marry_at=19, wanted=7, chance=0.045, trend=lambda ago: 1, seed=0):
    """Each wife has a monthly `chance` of a birth, times `trend(months ago)`, until she has `wanted`."""
    rng = np.random.default_rng(seed)
    cluster = np.arange(women) * 60 // women
    interview = INTERVIEW + cluster % 5
    born = interview - rng.integers(15 * 12, 50 * 12, women)
    marriage = born + np.round(12 * (12 + rng.gamma(6, (marry_at - 12) / 6, women)))
    marriage[(marriage > interview) | (rng.random(women) < 0.03)] = np.nan
    limit = np.where(rng.random(women) < 0.03, 0, 1 + rng.poisson(wanted - 1, women))
    dates, parity, free = np.full((women, 20), np.nan), np.zeros(women, int), marriage + 9
    for month in range(int(born.min()) + 144, int(interview.max()) + 1):
        odds = chance * trend(INTERVIEW - month) * np.clip((49 - (month - born) / 12) / 14, 0, 1)
        gives = (month >= free) & (month <= interview) & (parity < limit) & (rng.random(women) < odds)
        dates[gives, parity[gives]] = month
        parity += gives
        free[gives] = month + 15
    frame = pd.DataFrame(
        {
            "caseid": np.arange(women),
            "v005": rng.integers(500_000, 1_500_000, women),
            "v008": interview,
            "v011": born,
            "v509": marriage,
            "v201": parity,
            "v021": cluster + 1,
            "v022": cluster // 10 + 1,
            "v024": cluster // 30 + 1,
        }
    )
    return with_dates(frame, dates)


def with_dates(women, dates):
    """The latest birth comes first."""
    return women.assign(**dict(zip(DATES, -np.sort(-dates, axis=1).T, strict=True)))


def months_ago(women):
    return women.v008.to_numpy()[:, None] - women[DATES].to_numpy()


def keeping(women, births):
    """With only the births marked, and no stated count to tell of the others."""
    return with_dates(women.drop(columns="v201"), np.where(births, women[DATES], np.nan))


def birth_order(women):
    return women.v201.to_numpy()[:, None] - np.arange(len(SLOTS))


def birth_rows(women):
    rows = women.melt("caseid", DATES, value_name="b3").dropna()
    return rows[["caseid", "b3"]].reset_index(drop=True)


def moved(women, months):
    return women.assign(**{name: women[name] + months for name in ("v008", "v011", "v509", *DATES)})
