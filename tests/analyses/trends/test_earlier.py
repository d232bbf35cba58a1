import json
import shutil
from math import hypot

import pytest

import fertreport as fr
from fertreport.cli.main import main
from fertreport.studies.simulation.demo_survey import VALUE_LABELS, demo_histories, earlier_survey
from tests.readers.survey.populations import moved, population

REGIONS = VALUE_LABELS["v024"]


def save(frame, path, regions=REGIONS):
    labels = {"v024": regions, "v025": VALUE_LABELS["v025"]}
    frame.to_stata(path, write_index=False, version=118, value_labels=labels)
    return path


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Then, the regions had other codes, one had another name, and one was spelt without its accents."""
    folder = tmp_path_factory.mktemp("rounds")
    now = demo_histories(1, 6).assign(v000="ZZ8")
    then = earlier_survey(1, 6).filter(regex="^(caseid|v00|v01|v02|v201|v50[29]|b[34]_)").assign(v000="ZZ5")
    names = {6 - code: name for code, name in REGIONS.items()} | {2: "COTE D'EMERAUDE", 1: "Old Capital"}
    save(now, folder / "now.dta")
    save(then, folder / "plain.dta")
    save(then.assign(v024=6 - then.v024), folder / "then.dta", names)
    save(then[then.v012 < 40].assign(v000="YY5"), folder / "young.dta")
    then.to_csv(folder / "codes.csv", index=False)
    for name in ("then", "now"):
        fr.run(
            folder / f"{name}.dta",
            out=folder / f"{name}-out",
            only="rates",
            formats="csv",
            validate="off",
            quiet=True,
        )
    return folder


@pytest.fixture
def compare(files, run):
    def invoke(earlier, *more):
        only = () if "--only" in more else ("--only", "trends")
        return run(files / "now.dta", "--earlier", files / earlier, *only, *more)

    return invoke


def changes(done, field="estimate"):
    return {row["group"]: float(row[field]) for row in done.results if row["measure"] == "tfr_change"}


def test_a_change_is_now_less_then_for_groups_of_the_same_name(files, compare):
    done = compare("then.dta")
    then, now = (
        fr.estimate_rates(files / name)
        .to_frame()
        .query("measure == 'tfr' and method == 'ratio'")
        .set_index("group")
        for name in ("plain.dta", "now.dta")
    )
    matched = now.index.drop("Capital Territory")
    assert changes(done) == pytest.approx(dict((now.estimate - then.estimate)[matched]))
    assert changes(done, "se") == pytest.approx(
        {each: hypot(now.se[each], then.se[each]) for each in matched}
    )
    assert "no change: Capital Territory." in done.stderr
    assert "(2008): Old Capital." in done.stderr


def test_a_folder_gives_what_its_file_gives_at_any_ages(compare):
    ages = ("--set", "rates.ages=[20, 39]")
    expected = [changes(compare("then.dta", *ages), field) for field in ("estimate", "se")]
    done = compare("then-out", *ages)
    assert [changes(done), changes(done, "se")] == list(map(pytest.approx, expected))
    assert "R did not check all of them" in done.stderr
    assert "compared at ages 20-39" in done.stderr


def test_a_folder_of_the_first_release_is_read_and_an_edit_is_told(files, compare, tmp_path):
    old = shutil.copytree(files / "then-out", tmp_path / "old")
    manifest = json.loads((old / "manifest.json").read_bytes())
    del manifest["checked"], manifest["settings"]["where"]
    (old / "manifest.json").write_text(json.dumps(manifest | {"format_version": 1}))
    (old / "aggregates.json").unlink()
    assert "does not record its dates" in compare(old).stderr
    (old / "report.txt").write_text("Fieldwork      February 2008 to June 2008")
    (old / "results.csv").write_bytes((old / "results.csv").read_bytes() + b"\n")
    done = compare(old)
    assert "does not record its dates" not in done.stderr
    assert "were changed after its run" in done.stderr
    assert changes(done) == pytest.approx(changes(compare("then.dta")))


@pytest.mark.parametrize(
    ("later", "earlier", "more", "told"),
    [
        ("now.dta", "now.dta", (), "is the same file"),
        ("now.dta", "now-out", (), "was made from the same file"),
        ("then.dta", "now.dta", (), "this is the later survey"),
        ("then.dta", "now-out", (), "this is the later survey"),
        ("now.dta", ".", (), "not the output folder of a study"),
        ("now.dta", "missing.dta", (), "earlier survey"),
        ("now.dta", "then.dta", ("--where", "v024 = 1"), 'that of "Northern Highlands" was "Old Capital"'),
        ("now.dta", "then.dta", ("--where", "v999 = 1"), "must hold in both surveys"),
    ],
)
def test_what_is_no_earlier_survey_is_refused(files, run, later, earlier, more, told):
    done = run(files / later, "--earlier", files / earlier, "--only", "trends", *more)
    assert (done.status, told in done.stderr) == (2, True), done.stderr


def test_a_folder_of_rates_alone_is_refused(compare, tmp_path):
    table = {"age": ["20-24", "25-29"], "rate": [0.2, 0.1]}
    fr.run(table, out=tmp_path / "given", only="rates", formats="csv", validate="off", quiet=True)
    assert "made from rates alone" in compare(tmp_path / "given").stderr


def test_another_country_and_other_ages_are_told(compare):
    done = compare("young.dta")
    assert "comes from another country" in done.stderr
    assert "compared at ages 15-39" in done.stderr


def test_a_condition_holds_in_both_surveys_or_is_a_caution(compare):
    urban = changes(compare("then.dta", "--by", "v025"))["Urban"]
    assert changes(compare("then.dta", "--where", "v025 = 1"))["Total"] == pytest.approx(urban)
    assert "(2008) is not restricted" in compare("then-out", "--where", "v025 = 1").stderr


def test_codes_are_never_matched(compare):
    assert list(changes(done := compare("codes.csv"))) == ["Total"]
    assert "have codes and no names" in done.stderr
    merged = ("--set", 'groups.zone={column="v024", values={North=[1, 2], South=[3, 4, 5]}}', "--by", "zone")
    assert list(changes(compare("plain.dta", *merged))) == ["Total", "North", "South"]
    assert list(changes(done := compare("then.dta", *merged))) == ["Total"]
    assert "mean other things" in done.stderr


def test_render_rebuilds_the_comparison_and_a_fact_sheet_has_the_earlier_column(files, compare, tmp_path):
    done = compare("then.dta", "--earlier", files / "young.dta", "--only", "rates,trends", "--format", "txt")
    assert main(["render", str(done.out), "--out", str(tmp_path / "again"), "--jobs", "1"]) == 0
    for name in ("report.txt", "v024/capital-territory.txt"):
        assert (tmp_path / "again" / name).read_bytes() == (done.out / name).read_bytes()
    assert main(["render", str(done.out), "--set", "report.kind=factsheet", "--jobs", "1"]) == 0
    sheet = (done.out / "report.txt").read_text(encoding="utf-8-sig")
    assert "Earlier surveys" in sheet
    assert f"{done.value('tfr_earlier', 'ratio', scenario='then'):.2f}" in sheet


@pytest.mark.r
def test_r_agrees_on_files_and_folders(files, compare):
    more = [each for name in ("then-out", "young.dta", "codes.csv") for each in ("--earlier", files / name)]
    done = compare("then.dta", *more, "--only", "rates,trends", "--validate", "require")
    assert [row for row in done.validation if row["verdict"] != "agrees"][:5] == []
    assert {"survey::svyglm", "glm.fit"} <= {row["r_function"] for row in done.validation}


@pytest.mark.r
def test_r_agrees_on_a_lone_group_and_on_a_median_that_has_not_moved(run, tmp_path):
    now = population(400)
    fr.run(
        moved(now, -60),
        out=tmp_path / "then",
        by=[],
        only="rates,nuptiality",
        formats="csv",
        validate="off",
        quiet=True,
    )
    now.assign(v025=1).to_csv(tmp_path / "now.csv", index=False)
    more = ("--by", "", "--characteristics", "v025", "--only", "history,nuptiality,trends")
    done = run(tmp_path / "now.csv", "--earlier", tmp_path / "then", *more, "--validate", "require")
    assert [row for row in done.validation if row["verdict"] != "agrees"][:5] == []
    assert "age_at_first_marriage_change" in {row["measure"] for row in done.validation}
