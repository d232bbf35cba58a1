import numpy as np
import pytest

from fertreport.errors import InputError
from fertreport.readers import read_dataset
from fertreport.report.english import ENGLISH
from fertreport.settings.study import load_study
from tests.schedule_files import AGES, long_lines, made_up_rates, write_by_order, write_hfd, write_lines

RATES = made_up_rates()


def read(path, **overrides):
    return read_dataset(load_study(path, overrides))


def only(path):
    (schedule,) = read(path).schedules.values()
    return schedule


def test_rows_may_come_in_any_order_and_totals_are_set_aside(tmp_path):
    lines = [*long_lines(RATES)[::-1], "20,Total,0.1"]
    path = write_lines(tmp_path / "t.csv", "Age,Order,Rate", lines)
    schedule = only(path)
    assert schedule.rates == pytest.approx(RATES)
    assert (schedule.orders, schedule.ages.edges[0]) == (["1", "2", "3", "4", "5+"], 12)
    assert list(read(path).about.set_aside.values()) == [1]


def test_rates_per_thousand_are_recognised(tmp_path):
    path = write_lines(tmp_path / "t.csv", "age,order,rate", long_lines(1000 * RATES))
    assert only(path).rates == pytest.approx(RATES)
    assert "per 1,000" in ENGLISH.phrase(read(path).about.notes[0])


def test_percentages_and_mixed_units_are_refused(tmp_path):
    with pytest.raises(InputError, match="too low for rates per 1,000"):
        read(write_lines(tmp_path / "t.csv", "age,order,rate", long_lines(100 * RATES)))
    lines = long_lines(1000 * RATES, "A,") + long_lines(1000 * RATES, "B,") + long_lines(RATES, "C,")
    with pytest.raises(InputError, match="too low for rates per 1,000"):
        read(write_lines(tmp_path / "t.csv", "country,age,order,rate", lines))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("22,1,-0.01", "row 12, column rate.*negative"),
        ("22,1,", "row 12, column rate.*missing"),
        ("22,1,58.5", "row 12, column rate.*more than one birth"),
        ("21,1,0.05", "row 12, column age.*repeated"),
        (None, "row 12, column age.*gap"),
        ("22-23,1,0.05", "row 13, column age.*overlap"),
        ("22,eldest,0.05", "row 12, column order.*not a birth order"),
    ],
)
def test_a_bad_row_is_named(tmp_path, line, message):
    lines = long_lines(RATES)
    lines[10:11] = [line] if line else []
    with pytest.raises(InputError, match=message):
        read(write_lines(tmp_path / "t.csv", "age,order,rate", lines))


@pytest.mark.parametrize(
    ("dropped", "message"),
    [(slice(44, 88), "row 46.*order 3 stands where order 2"), (slice(87, 88), "ages of order 2")],
)
def test_orders_must_be_complete(tmp_path, dropped, message):
    lines = long_lines(RATES)
    del lines[dropped]
    with pytest.raises(InputError, match=message):
        read(write_lines(tmp_path / "t.csv", "age,order,rate", lines))


def test_an_open_age_among_groups_has_no_width(tmp_path):
    with pytest.raises(InputError, match=r"row 4.*no end"):
        read(write_lines(tmp_path / "t.csv", "age,order,rate", ["20-24,1,0.1", "25-29,1,0.05", "30+,1,0.01"]))


def test_populations_are_told_apart_by_their_column_and_not_by_a_row_number(tmp_path):
    lines = long_lines(RATES, "North,") + long_lines(RATES / 2, "South,")
    numbered = [f"{number},{line}" for number, line in enumerate(lines)]
    table = read(write_lines(tmp_path / "t.csv", "id,area,age,order,rate", numbered))
    assert [(each.by, each.names) for each in table.groupings[1:]] == [("area", ("North", "South"))]


def test_a_repeated_age_is_not_taken_for_another_population(tmp_path):
    lines = [*long_lines(RATES, after=",final"), "22,1,0.05,revised"]
    with pytest.raises(InputError, match=r"row 222.*repeated"):
        read(write_lines(tmp_path / "t.csv", "age,order,rate,status", lines))


def test_the_three_kinds_of_database_file_agree(tmp_path):
    blocks = {("AAA", 2000): RATES, ("BBB", 2001): made_up_rates(0.8, 2)}
    write_hfd(tmp_path / "exposRR.txt", "Exposure", {key: [np.full(len(AGES), 1e5)] for key in blocks}, False)
    cumulative = {key: np.cumsum(rates, axis=1) - rates for key, rates in blocks.items()}
    for path in (
        write_by_order(tmp_path / "asfrRRbo.txt", "ASFR", blocks),
        write_by_order(tmp_path / "cpfrRRbo.txt", "CPFR", cumulative, open_ages=False),
        write_by_order(tmp_path / "birthsRRbo.txt", "B", {key: 1e5 * rates for key, rates in blocks.items()}),
    ):
        table = read(path)
        assert (table.groupings[1].by, table.groupings[1].names) == ("Code", ("AAA", "BBB"))
        assert table.schedules[1, 2001].rates[:, :43] == pytest.approx(blocks["BBB", 2001][:, :43])
        assert table.schedules[1, 2001].ages.edges[0] == 12


def test_births_need_exposures_for_every_row(tmp_path):
    path = write_by_order(tmp_path / "birthsRRbo.txt", "B", {("AAA", 2000): 1e5 * RATES})
    with pytest.raises(InputError, match=r"birth_order\.exposures"):
        read(path)
    other = write_hfd(tmp_path / "women.txt", "Exposure", {("AAA", 1999): [np.full(len(AGES), 1e5)]})
    with pytest.raises(InputError, match=r"row 4.*no exposure"):
        read(path, **{"birth_order.exposures": other})


def test_a_year_of_dots_is_set_aside(tmp_path):
    path = write_by_order(tmp_path / "a.txt", "ASFR", {("AAA", 2000): RATES, ("AAA", 2001): RATES * np.nan})
    assert list(read(path).schedules) == [(0, 2000)]


def test_falling_cumulative_rates_are_refused(tmp_path):
    cumulative = np.cumsum(RATES, axis=1) - RATES
    cumulative[1, 20] = 0.001
    with pytest.raises(InputError, match=r"row 24, column CPFR2.*negative rate"):
        read(write_by_order(tmp_path / "c.txt", "CPFR", {("AAA", 2000): cumulative}, open_ages=False))


def test_other_database_files_say_which_to_use(tmp_path):
    with pytest.raises(InputError, match="asfrRRbo"):
        read(write_hfd(tmp_path / "birthsRR.txt", "Total", {("AAA", 2000): [RATES.sum(0)]}))


def test_differenced_rates_stand_at_the_right_ages(real_data):
    """Austria in 2008 is in both files. Two cumulative values to 3 decimals give a rate to 0.001."""
    differenced = read(real_data / "hfd/cpfrRRbo.txt").schedules[0, 2008]
    direct = read(real_data / "hfd/twelve-countries.csv").schedules[0, 2008]
    assert differenced.rates == pytest.approx(direct.rates[:, :43], abs=0.00101)


def two_places(tmp_path, column, first_cell):
    """Their years differ, so that no age is repeated even if they are taken for one."""
    lines = long_lines(RATES, "Côte,2008,") + long_lines(made_up_rates(1.2), "Vale,2009,")
    lines[0] = lines[0].replace("Côte", first_cell)
    return write_lines(tmp_path / "t.csv", f"{column},year,age,order,rate", lines)


@pytest.mark.parametrize("column", ["country", "State"])
@pytest.mark.parametrize("spelling", ["Côte", "CÔTE ", "Co\u0302te"])
def test_a_population_is_one_however_its_name_is_typed(tmp_path, column, spelling):
    table = read(two_places(tmp_path, column, spelling))
    assert table.groupings[1].names == ("Côte", "Vale")
    assert table.schedules[0, 2008].rates == pytest.approx(RATES)


def test_a_misspelt_population_is_refused_with_its_row(tmp_path):
    with pytest.raises(InputError, match=r'row 2, column country: "Cote\." stands in this row alone'):
        read(two_places(tmp_path, "country", "Cote."))
