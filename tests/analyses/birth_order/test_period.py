import csv
import re
from dataclasses import replace

import numpy as np
import pytest

from fertreport.analyses.base import Job
from fertreport.analyses.birth_order.analysis import ANALYSIS
from fertreport.readers import read_dataset
from fertreport.results.groups import TOTAL
from fertreport.results.measures.birth_order import MEAN_AGE
from fertreport.settings.study import load_study
from tests.schedule_files import AGES, long_lines, made_up_rates, write_by_order, write_hfd, write_lines

RATES = made_up_rates()
# Pasupuleti and Chattopadhyay, Table 11: c, λ and μ of each Wald curve, for the orders up to 4.
TABLE_11 = {
    "Austria": [(0.498, 953.6, 30.23), (0.174, 1254.8, 32.29), (0.051, 1478, 33.63)],
    "Canada": [(0.585, 1048.9, 31), (0.222, 1151.6, 31.84), (0.072, 1145.2, 32.31)],
    "Finland": [(0.632, 1034.8, 30.62), (0.279, 1330.6, 32.48), (0.097, 1282.9, 33.2)],
    "Hungary": [(0.059, 579, 32.54)],
    "Netherlands": [
        (0.83, 1069.8, 29.27),
        (0.643, 1613.6, 31.59),
        (0.224, 2025.3, 33.19),
        (0.057, 2079, 34.25),
    ],
    "Russia": [(0.799, 654.5, 23.77), (0.538, 903.8, 29.53), (0.148, 1115, 32.36), (0.039, 1263.7, 33.64)],
    "Slovakia": [(0.161, 753.6, 31.95), (0.058, 500.7, 31.43)],
    "Slovenia": [(0.758, 1062.3, 28.02), (0.546, 1707, 30.84), (0.16, 2077, 33.16), (0.039, 2157.3, 34.91)],
    "Sweden": [(0.685, 1326.9, 31.44), (0.25, 1716, 33.51), (0.068, 1745.9, 34.7)],
    "USA": [(0.372, 687.8, 29.86), (0.151, 844.3, 30.89)],
}


def settings(**values):
    return [word for key, value in values.items() for word in ("--set", f"birth_order.{key}={value}")]


def text_of(html):
    return " ".join(re.sub(r"<(svg|style).*?</\1>|<[^>]+>", " ", html, flags=re.DOTALL).split())


@pytest.fixture
def plain(tmp_path):
    return write_lines(tmp_path / "plain.csv", "age,order,rate", long_lines(RATES))


@pytest.fixture
def countries(tmp_path):
    """Births are put off by 0.2 years a year. BBB's series ends a year before the others."""
    blocks = {
        (code, year): made_up_rates(level, level + 0.2 * (year - 2000))
        for code, level in {"AAA": 1, "BBB": 0.8, "CCC": 0.7}.items()
        for year in range(2000, 2003 if code == "BBB" else 2004)
    }
    women = {key: [np.full(len(AGES), 3e5 if key[0] == "AAA" else 1e5)] for key in blocks}
    write_hfd(tmp_path / "exposRR.txt", "Exposure", women)
    return write_by_order(tmp_path / "asfrRRbo.txt", "ASFR", blocks)


def merged_study(countries, extra=""):
    study = countries.with_name("study.toml")
    groups = '[groups.zone]\ncolumn = "Code"\nvalues = { West = ["AAA", "BBB"], East = "CCC" }'
    study.write_text(f'by = "zone"\n[survey]\nfile = "{countries.name}"\n{groups}\n{extra}')
    return study


def test_table_11_is_reproduced(run, real_data):
    done = run(real_data / "hfd/twelve-countries.csv", "--by", "country", *settings(age_offset=0))
    for country, curves in TABLE_11.items():
        for order, printed in enumerate(curves, 5 - len(curves)):
            found = [done.value(name, "wald", str(order), country) for name in ("c", "lambda", "mu")]
            assert found == pytest.approx(printed, rel=0.02 if country == "USA" else 0.01, abs=0.0005)
    assert done.value("igf", "pk1", "1", "Hungary") == pytest.approx(98.5, abs=0.05)
    assert done.value("c", "pk1", "1", "USA") < 1
    assert "at-bound" in done.row("m", "pk1", "1", "USA")["flag"]


@pytest.mark.parametrize("year", [2006, 2007, 2008])
def test_tempo_adjusted_totals_match_the_databases(run, real_data, year):
    """The tolerance is what rounding both files to 3 decimals can explain.

    A rounded value is off by a uniform error with variance u² = 0.001²/12. The mean age is
    55.5 − Σ C(x)/c over the cumulative values C, so each of those between 0 and c adds u²/c² to its
    variance, and the error in c itself adds (its years from the mean to the last birth)²·u²/c². The shift
    r is half a difference of two means, and c/(1 − r) moves by c/(1 − r)² for each unit of r. Three and a
    half standard deviations of that are allowed, and the most that rounding can do to the two totals.
    """
    done = run(real_data / "hfd/cpfrRRbo.txt", *settings(tempo="true", year=year, model="observed"))

    def rows_of(name):
        return [line.split() for line in (real_data / "hfd" / name).read_text().splitlines()[3:]]

    def variance_of_mean(code, year, order):
        rows = (row for row in cumulative if row[:2] == [code, str(year)])
        values = np.array([float(row[4 + order]) for row in rows])
        rising = values[(values > 0) & (values < values[-1])] / values[-1]
        return (len(rising) + (rising.sum() + 1) ** 2) * 0.001**2 / 12 / values[-1] ** 2

    cumulative = rows_of("cpfrRRbo.txt")
    published = [row for row in rows_of("adjtfrRRbo.txt") if row[1] == str(year)]
    assert len(published) == 12
    for code, _, total, *by_order in published:
        allowed = []
        for at, term in enumerate(["1", "2", "3", "4", "5+"]):
            c, r = (
                done.value("c", "unadjusted", term, code),
                done.value("tempo_shift", "observed", term, code),
            )
            spread = np.sqrt(sum(variance_of_mean(code, year + step, at) for step in (-1, 1))) / 2
            allowed.append(3.5 * spread * c / (1 - r) ** 2 + 0.0005 / (1 - r) + 0.0005)
            adjusted = done.value("c", "observed", term, code)
            assert adjusted == pytest.approx(float(by_order[at]), abs=allowed[-1]), (code, term)
        assert done.value("tfr", "observed", "", code) == pytest.approx(
            float(total), abs=np.hypot.reduce(allowed)
        )


@pytest.mark.r
def test_r_agrees_on_the_twelve_countries(run, real_data):
    done = run(real_data / "hfd/twelve-countries.csv", "--by", "country", "--validate", "require")
    assert (done.status, done.verdicts) == (0, {"agrees"})


def test_each_country_has_its_own_latest_year_and_there_is_no_total(run, countries):
    done = run(countries, "--format", "html")
    assert {row["group"] for row in done.results} == {"AAA", "BBB", "CCC"}
    assert done.value("mu", "wald", "1", "AAA") == pytest.approx(26.6, abs=0.01)
    assert done.value("mu", "wald", "1", "BBB") == pytest.approx(26.2, abs=0.01)
    text = text_of(done.html())
    assert all(words in text for words in ("No total is given", "2002–2003", "Likeness of groups"))
    assert not re.search(r"\b(nan|None)\b", text)
    assert "analysis of variance" in text_of(done.html("code/bbb"))


def test_a_country_without_the_year_is_flagged_and_a_year_that_none_has_is_an_error(run, countries):
    assert run(countries, *settings(year=2003)).row("tfr", "selected", "", "BBB")["flag"] == "no-such-year"
    done = run(countries, *settings(year=1990))
    assert done.status == 2
    assert "2000 to 2003" in done.stderr


def test_tempo_divides_every_order_and_needs_both_neighbours(run, countries):
    done = run(countries, *settings(tempo="true", year=2001))
    assert done.value("c", "wald", "1", "AAA") == pytest.approx(0.85 / 0.8, rel=2e-3)
    assert done.value("c", "observed", "5+", "AAA") == pytest.approx(0.04 / 0.8, rel=2e-2)
    assert done.row("children", "selected", "0", "AAA")["flag"] == "impossible"
    failed = run(countries, *settings(tempo="true", year=2002))
    assert failed.status == 2
    assert all(words in failed.stderr for words in ("BBB", "2003", "2000 to 2002"))


def test_merged_countries_are_not_pooled_without_exposures(run, countries):
    done = run(merged_study(countries))
    assert done.row("tfr", "selected", "", "West")["flag"] == "not-pooled"
    assert done.value("c", "wald", "1", "East") == pytest.approx(0.7 * 0.85, rel=1e-3)


@pytest.mark.r
def test_merged_countries_are_pooled_by_exposure(run, countries):
    study = merged_study(countries, '[birth_order]\nexposures = "exposRR.txt"\nyear = 2001\ntempo = true')
    done = run(study, "--validate", "require")
    assert done.value("c", "unadjusted", "1", "West") == pytest.approx(0.85 * 3.8 / 4, rel=1e-3)
    assert done.value("c", "unadjusted", "1") == pytest.approx(0.85 * 4.5 / 5, rel=1e-3)
    assert (done.status, done.verdicts) == (0, {"agrees"})


def test_years_can_be_the_groups(run, tmp_path):
    lines = long_lines(RATES, "2000,") + long_lines(RATES / 2, "2001,")
    done = run(write_lines(tmp_path / "t.csv", "year,age,order,rate", lines), "--by", "year")
    totals = [done.value("tfr", "observed", "", year) for year in ("2000", "2001")]
    assert totals == pytest.approx([RATES.sum(), RATES.sum() / 2])


@pytest.mark.r
def test_five_year_rates_per_thousand_with_every_curve(run, tmp_path):
    lines = [
        f"{age}-{age + 4},{order + 1},{1000 * RATES[order, age - 12 : age - 7].mean():.1f}"
        for order in range(2)
        for age in range(15, 50, 5)
    ]
    path = write_lines(tmp_path / "t.csv", "age,order,rate", lines)
    done = run(path, "--validate", "require", "--format", "html", *settings(model='["gamma", "beta"]'))
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert done.value("lambda", "wald", "1") == pytest.approx(900, rel=0.01)
    assert (done.value("chosen", "gamma", "1"), done.value("chosen", "beta", "2")) == (1, 1)
    assert "no-open-order" in done.row("tfr", "selected")["flag"]
    assert "divided by 1,000" in text_of(done.html())


@pytest.mark.r
def test_impossible_empty_and_unfittable_orders(run, tmp_path):
    rates = RATES * [[1.3], [1], [0], [0], [0]]
    rates[2, 20] = 0.01
    path = write_lines(tmp_path / "t.csv", "age,order,rate", long_lines(rates))
    done = run(path, "--validate", "require", "--format", "html")
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert done.value("children", "selected", "0") == pytest.approx(1 - 1.3 * 0.85, abs=1e-3)
    assert (done.value("c", "selected", "3"), done.row("c", "selected", "3")["flag"]) == (0.01, "fit-failed")
    assert (done.value("c", "selected", "4"), done.row("c", "wald", "4")["flag"]) == (0, "too-few-births")
    text = text_of(done.html())
    assert "No probability can be given" in text
    assert "−0.105" not in text


def test_ages_reached_in_the_year_are_half_a_year_younger(plain):
    study = load_study(plain)
    table = read_dataset(study)
    reached = {key: replace(each, age_shift=-0.5) for key, each in table.schedules.items()}
    before, after = (
        ANALYSIS.estimate(Job(study, each)) for each in (table, replace(table, schedules=reached))
    )
    for method in ("observed", "pk1"):
        usual, shifted = (each.results.get(TOTAL, MEAN_AGE, "1", method).estimate for each in (before, after))
        assert usual - shifted == pytest.approx(0.5)


def test_fewer_orders_leave_the_rest_in_the_total(run, plain):
    done = run(plain, *settings(orders=2, model="observed"))
    assert done.value("children", "selected", "2+") == pytest.approx(RATES[1].sum())
    assert done.value("tfr", "selected") == pytest.approx(RATES.sum())


def test_models_can_be_named_order_by_order(run, plain):
    with (run(plain, *settings(**{"model.2": "pk1"})).out / "results.csv").open() as file:
        chosen = [
            r["method"] for r in csv.DictReader(file) if r["measure"] == "chosen" and float(r["estimate"])
        ]
    assert chosen == ["wald", "pk1", "wald", "wald"]


@pytest.mark.parametrize(
    "setting", ["model=walt", "model.first=wald", "model.9=wald", "tempo=true", "year=2000"]
)
def test_settings_that_cannot_apply_are_errors(run, plain, setting):
    done = run(plain, "--set", f"birth_order.{setting}")
    assert done.status == 2
    assert "birth_order." in done.stderr
