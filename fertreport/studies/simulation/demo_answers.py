"""The made-up women's other answers, and their households. Drawn after their lives, and to fit them."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fertreport.studies.simulation.population import GESTATION

Columns = dict[str, NDArray[Any]]

YES_NO = {0: "No", 1: "Yes"}
WANTED = {1: "Then", 2: "Later", 3: "Not at all"}
ANSWER_LABELS = {
    "v106": {0: "No education", 1: "Primary", 2: "Secondary", 3: "Higher"},
    "v190": {1: "Poorest", 2: "Poorer", 3: "Middle", 4: "Richer", 5: "Richest"},
    "v213": YES_NO,
    "v225": WANTED,
    "v226": {994: "In menopause", 995: "Before last birth"},
    "v405": YES_NO,
    "v406": YES_NO,
    "v501": dict(
        enumerate(("Never in union", "Married", "Living with partner", "Widowed", "Divorced", "Separated"))
    ),
    "v605": {
        1: "Wants within 2 years",
        2: "Wants after 2+ years",
        3: "Wants, unsure timing",
        4: "Undecided",
        5: "Wants no more",
        6: "Sterilized",
        7: "Declared infecund",
    },
    "v613": {96: "Non-numeric response"},
}
RECENT_MONTHS, RECENT_SLOTS = 60, 6


def with_answers(women: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Adds the columns of the standard tables, and changes none that is there."""
    ago = women.v008.to_numpy()[:, None] - women.filter(like="b3_").to_numpy()
    columns = _background(women, rng)
    columns |= _survival(ago, rng)
    living = np.nansum([values for name, values in columns.items() if name.startswith("b5_")], axis=0)
    ideal = np.clip(
        np.round(1.9 + 0.35 * women.v201 + 0.5 * (women.v025 == 2) + rng.normal(0, 0.9, len(women))), 0, 12
    )
    columns |= {"v218": living, "v613": np.where(rng.random(len(women)) < 0.04, 96, ideal).astype(int)}
    columns |= _present_state(women, ago[:, 0], rng)
    columns |= _wishes(women, ago, living, columns["v213"] == 1, ideal.to_numpy(), rng)
    return pd.concat([women, pd.DataFrame(columns, index=women.index)], axis=1)


def household_members(women: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Each woman, her living children under 15, and as many men and older people as a population has."""
    count = len(women)
    years = (women.v008.to_numpy()[:, None] - women.filter(like="b3_").to_numpy()) // 12
    mother, slot = np.nonzero((years < 15) & (women.filter(like="b5_").to_numpy() == 1))
    man, elder = np.flatnonzero(rng.random(count) < 0.95), np.flatnonzero(rng.random(count) < 0.5)
    kinds = [
        (np.arange(count), np.full(count, 2), women.v012.to_numpy()),
        (mother, women.filter(like="b4_").to_numpy()[mother, slot], years[mother, slot]),
        (man, np.ones(len(man)), women.v012.to_numpy()[man]),
        (elder, rng.integers(1, 3, len(elder)), np.minimum(50 + rng.exponential(12, len(elder)), 95)),
    ]
    home, sex, age = (np.concatenate(each).astype(int) for each in zip(*kinds, strict=True))
    place = {f"h{name}": women[name].to_numpy()[home] for name in ("v005", "v021", "v022", "v024", "v025")}
    present = (rng.random(len(home)) < 0.98).astype(int)
    return pd.DataFrame(place | {"hv103": present, "hv104": sex, "hv105": age})


def _background(women: pd.DataFrame, rng: np.random.Generator) -> Columns:
    """Those who are better off live in towns, marry later, and have fewer children for their age."""
    count, married_at = len(women), ((women.v509 - women.v011) // 12).to_numpy()
    more_children = (women.v201 - women.v201.groupby(women.v012 // 3).transform("mean")).to_numpy()
    lateness = np.clip(np.nan_to_num(married_at, nan=21) - 19, -5, 5)
    means = (women.v025 == 1).to_numpy() + 0.1 * lateness - 0.15 * more_children + rng.normal(0, 0.7, count)
    schooling = means - 0.025 * (women.v012.to_numpy() - 30) + rng.normal(0, 0.7, count)
    order = np.argsort(means)
    below = np.empty(count)
    below[order] = np.cumsum(women.v005.to_numpy()[order]) / women.v005.sum()
    in_union, formerly = rng.choice([1, 2], count, p=[0.88, 0.12]), rng.integers(3, 6, count)
    return {
        "v106": np.digitize(schooling, [-0.5, 0.5, 1.8]),
        "v190": 1 + np.digitize(below, [0.2, 0.4, 0.6, 0.8]),
        "v501": np.choose(women.v502.to_numpy(), [np.zeros(count, int), in_union, formerly]),
        "v511": married_at,
    }


def _survival(ago: NDArray[Any], rng: np.random.Generator) -> Columns:
    """Twins may die apart. An age at death is reported in months up to two years, and then in years."""
    lived = np.where(rng.random(ago.shape) < 0.07, np.floor(rng.exponential(11, ago.shape)), np.inf)
    dead, in_years = lived <= ago, lived >= 24
    lived = np.where(dead, lived, np.nan)
    columns = {
        "b5": np.where(np.isnan(ago), np.nan, ~dead),
        "b6": np.where(in_years, 300 + lived // 12, 200 + lived),
        "b7": np.where(in_years, lived // 12 * 12, lived),
    }
    return {
        f"{name}_{at + 1:02}": each[:, at] for name, each in columns.items() for at in range(ago.shape[1])
    }


def _present_state(women: pd.DataFrame, since_birth: NDArray[Any], rng: np.random.Generator) -> Columns:
    count, age = len(women), women.v012.to_numpy()
    amenorrhoeic = since_birth < rng.gamma(2.5, 3.8, count)
    # Those who bore a child in the last few years, or who have yet to, are the likeliest to be expecting.
    chance = np.where(np.isnan(since_birth), 0.4, np.where(since_birth < 48, 0.22, 0.03)) * np.clip(
        (47 - age) / 17, 0, 1
    )
    pregnant = (
        (women.v502 == 1).to_numpy() & ~amenorrhoeic & ~(since_birth < 6) & (rng.random(count) < chance)
    )
    months = np.where(pregnant, rng.integers(2, GESTATION + 1, count), np.nan)
    menopausal = (age > rng.normal(49, 4.5, count)) & ~(since_birth < 24)
    return {
        "v213": pregnant.astype(int),
        "v214": months,
        "v226": np.select(
            [pregnant, amenorrhoeic, menopausal], [months, 995, 994], rng.integers(0, 2, count)
        ),
        "v245": rng.binomial(women.v201 + (women.v502 > 0), 0.08),
        "v405": amenorrhoeic.astype(int),
        "v406": (since_birth < rng.gamma(1.5, 3.2, count)).astype(int),
    }


def _wishes(
    women: pd.DataFrame,
    ago: NDArray[Any],
    living: NDArray[Any],
    pregnant: NDArray[Any],
    ideal: NDArray[Any],
    rng: np.random.Generator,
) -> Columns:
    count, parity = len(women), women.v201.to_numpy()

    def wanted(order: NDArray[Any]) -> NDArray[Any]:
        return np.where(
            (order > ideal) & (rng.random(count) < 0.45), 3, rng.choice([1, 2], count, p=[0.82, 0.18])
        )

    enough = rng.choice([4, 5, 6, 7], count, p=[0.08, 0.8, 0.08, 0.04])
    more = rng.choice([1, 2, 3, 4], count, p=[0.33, 0.53, 0.06, 0.08])
    columns = {
        "v605": np.where(living + pregnant >= ideal, enough, more),
        "v225": np.where(pregnant, wanted(parity + 1), np.nan),
    }
    for at in range(min(RECENT_SLOTS, ago.shape[1])):
        answer = np.where(ago[:, at] < RECENT_MONTHS, wanted(parity - at), np.nan)
        is_twin = ago[:, at] == ago[:, at - 1] if at else False
        columns[f"m10_{at + 1}"] = np.where(is_twin, columns.get(f"m10_{at}", answer), answer)
    return columns
